/* Finding a node by its name, and reading its label. */
#include "sql/reader.h"

/* A user may write a value as the database prints it, such as 7.0 for the node 7. */
static netcentral_status find_printed(nci_sql_reader *r, const char *from,
                                      const nci_sql_column *column, const char *text,
                                      uint64_t *node, bool *found) {
    nci_sql_database *db = r->db;
    nci_string sql = {0};
    nci_string_print(&sql, "SELECT ");
    db->driver->add_key(db, column, 'e', &sql);
    nci_string_print(&sql, " FROM %s AS e WHERE ", from);
    if (!db->driver->add_printed_as(column, text, &sql)) {
        nci_string_free(&sql);
        return NETCENTRAL_OK;
    }
    nci_string_print(&sql, " LIMIT 1");
    char *name;
    netcentral_status status = nci_sql_value(r->ctx, db, nci_string_take(&sql), text, &name);
    *found = name != NULL;
    if (name)
        status = nci_name_table_add(r->ctx, &db->names, name, r->right, node);
    free(name);
    return status == NETCENTRAL_ERROR_DATA ? NETCENTRAL_OK : status;
}

static netcentral_status find_name(nci_sql_reader *r, const char *name, uint64_t *node,
                                   bool *found) {
    nci_sql_database *db = r->db;
    NCI_TRY(nci_name_table_add(r->ctx, &db->names, name, r->right, node));
    NCI_TRY(nci_sql_mark_waiting(r, node, 1));
    netcentral_status status = nci_sql_find_present(r, node, 1);
    NCI_TRY(status == NETCENTRAL_ERROR_DATA ? NETCENTRAL_OK : status);
    *found = nci_id_table_get(&r->states, *node) == NCI_SQL_PRESENT;
    for (int end = NCI_SQL_SOURCE; end <= NCI_SQL_TARGET && !*found; end++)
        if (nci_sql_ends_of_side(db, r->right) & 1 << end)
            NCI_TRY(find_printed(r, db->edges.from, &db->ends[end], name, node, found));
    return *found || !db->nodes.from
               ? NETCENTRAL_OK
               : find_printed(r, db->nodes.from, &db->node_id, name, node, found);
}

static netcentral_status find_on_side(void *user, const char *name, bool right,
                                      netcentral_reply *reply, uint64_t *node, bool *found) {
    nci_sql_reader r = nci_sql_reader_new(user, reply, right);
    NCI_TRY(nci_sql_begin(r.ctx, r.db));
    netcentral_status status = find_name(&r, name, node, found);
    nci_sql_reader_free(&r);
    return nci_sql_end(r.db, status);
}

netcentral_status nci_sql_find(void *user, const char *name, netcentral_reply *reply) {
    const nci_sql_database *db = user;
    bool sides[2] = {true, false};
    uint64_t nodes[2] = {0};
    if (db->bipartite)
        name = nci_name_table_sides(name, &sides[0], &sides[1]);
    for (int right = 0; right <= 1; right++)
        if (sides[right])
            NCI_TRY(find_on_side(user, name, right, reply, &nodes[right], &sides[right]));
    if (sides[0] && sides[1])
        return nci_fail(netcentral_reply_context(reply), NETCENTRAL_ERROR_DATA,
                        "both sides have a node %.80s: write left: or right: before it", name);
    return sides[0] || sides[1] ? netcentral_reply_node(reply, nodes[sides[1]]) : NETCENTRAL_OK;
}

static netcentral_status take_label(void *job, const char *const *cells) {
    uint64_t node;
    return nci_sql_keep_label(job, cells, &node);
}

static netcentral_status read_label(nci_sql_reader *r, uint64_t node) {
    nci_sql_database *db = r->db;
    NCI_TRY(nci_sql_mark_waiting(r, &node, 1));
    NCI_TRY(nci_sql_begin(r->ctx, db));
    return nci_sql_end(db, nci_sql_run_on_waiting(r, &node, 1,
                                                  nci_sql_select_nodes(db, &db->node_label, true),
                                                  take_label));
}

netcentral_status nci_sql_attribute(void *user, uint64_t node, const char *key,
                                    netcentral_reply *reply) {
    nci_sql_database *db = user;
    if (!db->node_label.name || strcmp(key, "label") != 0)
        return NETCENTRAL_OK;
    if (!db->has_all_labels && !nci_name_table_label(&db->labels, node)) {
        nci_sql_reader r = nci_sql_reader_new(user, reply, false);
        netcentral_status status = read_label(&r, node);
        nci_sql_reader_free(&r);
        /* A cancelled call still shows what it found, if without names. */
        if (status != NETCENTRAL_CANCELLED)
            NCI_TRY(status);
    }
    return nci_addon_reply_text(reply, nci_name_table_label(&db->labels, node));
}
