#include "sql/reader.h"

#include "base/order.h"
#include "os/text.h"

enum { REPLY_LENGTH = 1024 };

nci_sql_reader nci_sql_reader_new(void *user, netcentral_reply *reply, bool right) {
    return (nci_sql_reader){
        .db = user, .ctx = netcentral_reply_context(reply), .reply = reply, .right = right};
}

void nci_sql_reader_free(nci_sql_reader *r) {
    nci_id_table_free(&r->states);
    nci_addon_free(r->arcs, &r->charge);
}

netcentral_status nci_sql_append_arc(nci_sql_reader *r, nci_sql_arc item) {
    NCI_TRY(ADDON_RESERVE(r->ctx, r->arcs, r->count, r->capacity, r->charge));
    r->arcs[r->count++] = item;
    return NETCENTRAL_OK;
}

netcentral_status nci_sql_parse_arc(nci_sql_reader *r, const char *const *cells, uint64_t from,
                                    uint64_t to) {
    const nci_sql_database *db = r->db;
    double weight = 1;
    if (db->weight.name) {
        char *end = NULL;
        weight = cells[2] ? nci_os_strtod(cells[2], &end) : 0;
        if (!end || end == cells[2] || *end)
            return nci_fail(r->ctx, NETCENTRAL_ERROR_FORMAT,
                            "the edge between %.80s and %.80s has the weight %.40s, which is not "
                            "a number",
                            cells[0], cells[1], cells[2] ? cells[2] : "NULL");
    }
    return nci_sql_append_arc(r, (nci_sql_arc){from, to, weight});
}

/* By weight too, so that sums do not depend on the order of rows. */
static int compare_arcs(const void *left, const void *right) {
    const nci_sql_arc *a = left, *b = right;
    if (a->from != b->from)
        return NCI_COMPARE(a->from, b->from);
    if (a->to != b->to)
        return NCI_COMPARE(a->to, b->to);
    return NCI_COMPARE(a->weight, b->weight);
}

netcentral_status nci_sql_sort_arcs(nci_sql_reader *r) {
    return nci_sql_sort(r->ctx, r->arcs, r->count, sizeof *r->arcs, compare_arcs);
}

netcentral_status nci_sql_reply_lists(nci_sql_reader *r) {
    NCI_TRY(nci_sql_sort_arcs(r));
    uint64_t targets[REPLY_LENGTH];
    double weights[REPLY_LENGTH];
    for (size_t i = 0; i < r->count;) {
        uint64_t from = r->arcs[i].from;
        size_t length = 0;
        for (; i < r->count && r->arcs[i].from == from; i++) {
            if (length == 0 || targets[length - 1] != r->arcs[i].to) {
                if (length == REPLY_LENGTH)
                    break;
                targets[length] = r->arcs[i].to;
                weights[length++] = 0;
            }
            weights[length - 1] += r->arcs[i].weight;
        }
        NCI_TRY(netcentral_reply_neighbors(r->reply, from, targets,
                                           r->db->weight.name ? weights : NULL, length));
    }
    r->count = 0;
    return NETCENTRAL_OK;
}

netcentral_status nci_sql_match_node(nci_sql_reader *r, const char *name, uint64_t state,
                                     uint64_t *node, bool *asked) {
    NCI_TRY(nci_name_table_add(r->ctx, &r->db->names, name, r->right, node));
    uint64_t before = nci_id_table_get(&r->states, *node);
    *asked = before != 0;
    return *asked && before < state ? nci_id_table_set(r->ctx, &r->states, *node, state)
                                    : NETCENTRAL_OK;
}

static netcentral_status take_present(void *job, const char *const *cells) {
    uint64_t node;
    bool asked;
    return cells[0] ? nci_sql_match_node(job, cells[0], NCI_SQL_PRESENT, &node, &asked)
                    : NETCENTRAL_OK;
}

netcentral_status nci_sql_run_on_waiting(nci_sql_reader *r, const uint64_t *nodes, size_t count,
                                         char *sql, nci_sql_row_fn visit) {
    nci_sql_database *db = r->db;
    nci_string set = {0};
    for (size_t i = 0; i < count; i++) {
        char digits[NCI_NAME_DIGITS];
        const char *name = nci_name_table_name(&db->names, nodes[i], digits);
        if (name && nci_id_table_get(&r->states, nodes[i]) == NCI_SQL_WAITING &&
            (!db->only_integers || nci_sql_is_integer(name)))
            nci_sql_set_add(db, &set, name);
    }
    bool empty = set.length == 0;
    char *values = nci_sql_set_take(db, &set);
    netcentral_status status = values ? NETCENTRAL_OK : ADDON_NO_MEMORY(r->ctx);
    if (values && !empty)
        status = nci_sql_run(r->ctx, db, sql, values, visit, r);
    else
        free(sql);
    free(values);
    return status;
}

netcentral_status nci_sql_mark_waiting(nci_sql_reader *r, const uint64_t *nodes, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (nci_name_table_is_right(nodes[i]) == r->right)
            NCI_TRY(nci_id_table_set(r->ctx, &r->states, nodes[i], NCI_SQL_WAITING));
    return NETCENTRAL_OK;
}

netcentral_status nci_sql_find_present(nci_sql_reader *r, const uint64_t *nodes, size_t count) {
    const nci_sql_database *db = r->db;
    if (db->nodes.from)
        NCI_TRY(nci_sql_run_on_waiting(r, nodes, count, nci_sql_select_present(db, 0, false),
                                       take_present));
    return nci_sql_run_on_waiting(
        r, nodes, count, nci_sql_select_present(db, nci_sql_ends_of_side(db, r->right), false),
        take_present);
}

netcentral_status nci_sql_keep_label(nci_sql_reader *r, const char *const *cells, uint64_t *node) {
    nci_sql_database *db = r->db;
    NCI_TRY(nci_name_table_add(r->ctx, &db->names, cells[0], false, node));
    return db->node_label.name && cells[1]
               ? nci_name_table_set_label(r->ctx, &db->labels, *node, cells[1])
               : NETCENTRAL_OK;
}
