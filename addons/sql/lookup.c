/* Degrees and lists, a batch of nodes per statement. */
#include "sql/reader.h"

enum { MANY_ROWS = 250000 };

static void warn_of_scans(const nci_sql_reader *r, int ends) {
    nci_sql_database *db = r->db;
    for (int end = NCI_SQL_SOURCE; end <= NCI_SQL_TARGET; end++) {
        if (!(ends & 1 << end) || db->ends[end].indexed || db->warned[end])
            continue;
        db->warned[end] = true;
        nci_notice(r->ctx,
                   "no index starts with the column %s, so each batch of look-ups scans all "
                   "edges; create one on (%s, %s)",
                   db->ends[end].quoted, db->ends[end].quoted, db->ends[!end].quoted);
    }
}

static netcentral_status take_arc(void *job, const char *const *cells) {
    nci_sql_reader *r = job;
    uint64_t from, to;
    bool asked;
    NCI_TRY(nci_sql_match_node(r, cells[0], NCI_SQL_ANSWERED, &from, &asked));
    if (!asked)
        return NETCENTRAL_OK;
    NCI_TRY(
        nci_name_table_add(r->ctx, &r->db->names, cells[1], r->db->bipartite && !r->right, &to));
    return nci_sql_parse_arc(r, cells, from, to);
}

/* A degree is held as an arc from its node. */
static netcentral_status take_degree(void *job, const char *const *cells) {
    nci_sql_reader *r = job;
    uint64_t node;
    bool asked;
    NCI_TRY(nci_sql_match_node(r, cells[0], NCI_SQL_ANSWERED, &node, &asked));
    if (!asked)
        return NETCENTRAL_OK;
    if (!nci_name_table_is_integer(cells[1]) || cells[1][0] == '-')
        return nci_fail(r->ctx, NETCENTRAL_ERROR_FORMAT,
                        "the node %.80s has the degree %.40s, which is not a count", cells[0],
                        cells[1]);
    return nci_sql_append_arc(r, (nci_sql_arc){node, strtoull(cells[1], NULL, 10), 0});
}

/* Counts come for the nodes that the database takes for the same, too. Those among them that have
 * a stored degree keep it. */
static netcentral_status take_count(void *job, const char *const *cells) {
    nci_sql_reader *r = job;
    uint64_t node;
    NCI_TRY(nci_name_table_add(r->ctx, &r->db->names, cells[0], r->right, &node));
    return nci_id_table_get(&r->states, node) == NCI_SQL_WAITING ? take_degree(job, cells)
                                                                 : NETCENTRAL_OK;
}

/* A node without a row has no arcs if it exists, and is gone if not. */
static netcentral_status answer_rest(nci_sql_reader *r, const uint64_t *nodes, size_t count,
                                     bool degrees) {
    NCI_TRY(nci_sql_find_present(r, nodes, count));
    for (size_t i = 0; i < count; i++) {
        uint64_t state = nci_id_table_get(&r->states, nodes[i]);
        if (state == NCI_SQL_WAITING)
            NCI_TRY(netcentral_reply_gone(r->reply, nodes[i]));
        else if (state == NCI_SQL_PRESENT && degrees)
            NCI_TRY(netcentral_reply_degree(r->reply, nodes[i], 0));
        else if (state == NCI_SQL_PRESENT)
            NCI_TRY(netcentral_reply_neighbors(r->reply, nodes[i], nodes, NULL, 0));
    }
    return NETCENTRAL_OK;
}

static netcentral_status count_rows(nci_sql_reader *r, const uint64_t *nodes, size_t count,
                                    int ends) {
    nci_sql_database *db = r->db;
    if (ends != NCI_SQL_BOTH)
        NCI_TRY(nci_sql_find_unique(r->ctx, db));
    bool unique = ends == NCI_SQL_BOTH ? db->unique_edges : db->unique_rows;
    nci_string sql = {0};
    nci_string_print(&sql, "SELECT a, count(%s) FROM (", unique ? "*" : "DISTINCT b");
    nci_sql_select_arcs(db, ends, true, unique, &sql);
    nci_string_print(&sql, ") AS x GROUP BY a");
    size_t first = r->count; /* those before are stored degrees */
    NCI_TRY(nci_sql_run_on_waiting(r, nodes, count, nci_string_take(&sql), take_count));
    if (r->count > first)
        warn_of_scans(r, ends);
    uint64_t before = db->rows_compared;
    for (size_t i = first; !unique && i < r->count; i++)
        db->rows_compared += r->arcs[i].to;
    if (before < MANY_ROWS && db->rows_compared >= MANY_ROWS)
        nci_notice(r->ctx, "degrees are counted slowly, as rows may repeat an edge; if none "
                           "does, say so with `unique`");
    return NETCENTRAL_OK;
}

static netcentral_status read_degrees(nci_sql_reader *r, const uint64_t *nodes, size_t count,
                                      int32_t direction) {
    const nci_sql_database *db = r->db;
    int ends = nci_sql_ends_to_read(db, r->right, direction);
    if (db->node_degree.name && (direction == NETCENTRAL_IN || !db->directed))
        NCI_TRY(nci_sql_run_on_waiting(
            r, nodes, count, nci_sql_select_nodes(db, &db->node_degree, true), take_degree));
    if (ends)
        NCI_TRY(count_rows(r, nodes, count, ends));
    NCI_TRY(nci_sql_sort_arcs(r));
    for (size_t i = 0; i < r->count; i++) {
        const nci_sql_arc *held = &r->arcs[i];
        char digits[NCI_NAME_DIGITS];
        if (i == 0 || held[-1].from != held->from)
            NCI_TRY(netcentral_reply_degree(r->reply, held->from, held->to));
        else if (held[-1].to != held->to)
            return nci_fail(r->ctx, NETCENTRAL_ERROR_FORMAT,
                            "the node table gives %.80s the degrees %" PRIu64 " and %" PRIu64,
                            nci_name_table_name(&db->names, held->from, digits), held[-1].to,
                            held->to);
    }
    return answer_rest(r, nodes, count, true);
}

static netcentral_status read_lists(nci_sql_reader *r, const uint64_t *nodes, size_t count,
                                    int32_t direction) {
    int ends = nci_sql_ends_to_read(r->db, r->right, direction);
    if (ends) {
        nci_string sql = {0};
        nci_sql_select_arcs(r->db, ends, true, false, &sql);
        warn_of_scans(r, ends);
        NCI_TRY(nci_sql_run_on_waiting(r, nodes, count, nci_string_take(&sql), take_arc));
        NCI_TRY(nci_sql_reply_lists(r));
    }
    return answer_rest(r, nodes, count, false);
}

typedef netcentral_status (*side_fn)(nci_sql_reader *r, const uint64_t *nodes, size_t count,
                                     int32_t direction);

static netcentral_status by_side(void *user, const uint64_t *nodes, size_t count, int32_t direction,
                                 netcentral_reply *reply, side_fn read) {
    NCI_TRY(nci_sql_begin(netcentral_reply_context(reply), user));
    netcentral_status status = NETCENTRAL_OK;
    for (int right = 0; right <= 1 && status == NETCENTRAL_OK; right++) {
        nci_sql_reader r = nci_sql_reader_new(user, reply, right);
        status = nci_sql_mark_waiting(&r, nodes, count);
        if (status == NETCENTRAL_OK && r.states.count > 0)
            status = read(&r, nodes, count, direction);
        nci_sql_reader_free(&r);
    }
    return nci_sql_end(user, status);
}

netcentral_status nci_sql_degrees(void *user, const uint64_t *nodes, size_t count,
                                  int32_t direction, netcentral_reply *reply) {
    return by_side(user, nodes, count, direction, reply, read_degrees);
}

netcentral_status nci_sql_lists(void *user, const uint64_t *nodes, const uint64_t *cursors,
                                size_t count, int32_t direction, netcentral_reply *reply) {
    (void)cursors; /* lists are given whole */
    return by_side(user, nodes, count, direction, reply, read_lists);
}
