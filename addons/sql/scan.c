/* Streaming all arcs and nodes. */
#include "sql/reader.h"

/* Rows come ordered by their first cell, so only one list is held at a time. */
static netcentral_status stream_arc(void *job, const char *const *cells) {
    nci_sql_reader *r = job;
    nci_name_table *table = &r->db->names;
    uint64_t from, to;
    NCI_TRY(nci_name_table_add(r->ctx, table, cells[0], r->right, &from));
    NCI_TRY(nci_name_table_add(r->ctx, table, cells[1], r->db->bipartite && !r->right, &to));
    if (r->count > 0 && r->arcs[0].from != from)
        NCI_TRY(nci_sql_reply_lists(r));
    if (++r->rows % 65536 == 0)
        NCI_TRY(netcentral_context_poll(r->ctx, "reading the table", r->rows, 0));
    return nci_sql_parse_arc(r, cells, from, to);
}

static netcentral_status stream_node(void *job, const char *const *cells) {
    nci_sql_reader *r = job;
    uint64_t node;
    NCI_TRY(nci_sql_keep_label(r, cells, &node));
    return netcentral_reply_neighbors(r->reply, node, &node, NULL, 0);
}

static netcentral_status stream(nci_sql_reader *r) {
    nci_sql_database *db = r->db;
    for (int right = 0; right <= db->bipartite; right++) {
        int ends = nci_sql_ends_to_read(db, right, NETCENTRAL_OUT);
        if (!ends)
            continue;
        nci_string sql = {0};
        nci_sql_select_arcs(db, ends, false, false, &sql);
        nci_string_print(&sql, " ORDER BY 1");
        r->right = right;
        NCI_TRY(nci_sql_run_scan(r->ctx, db, nci_string_take(&sql), stream_arc, r));
        NCI_TRY(nci_sql_reply_lists(r));
    }
    const nci_sql_column *label = db->node_label.name ? &db->node_label : &db->node_id;
    if (db->nodes.from)
        NCI_TRY(
            nci_sql_run_scan(r->ctx, db, nci_sql_select_nodes(db, label, false), stream_node, r));
    db->has_all_labels = true;
    return NETCENTRAL_OK;
}

netcentral_status nci_sql_scan(void *user, netcentral_reply *reply) {
    nci_sql_reader r = nci_sql_reader_new(user, reply, false);
    NCI_TRY(nci_sql_begin(r.ctx, r.db));
    netcentral_status status = stream(&r);
    nci_sql_reader_free(&r);
    return nci_sql_end(r.db, status);
}
