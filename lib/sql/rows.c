/* Degrees, lists and names, a batch per statement, and the stream of all rows. */
#include "database.h"

#include <stdio.h>

enum { MANY_ROWS = 250000 };

typedef struct arc {
    uint64_t from, to;
    double weight;
} arc;

/* Rows about the nodes of one side. */
typedef struct reader {
    nci_sql_database *db;
    netcentral_context *ctx;
    netcentral_reply *reply;
    bool right;
    nci_id_table open; /* the nodes asked about: to WAITING or ANSWERED */
    arc *arcs;
    size_t count, capacity;
    uint64_t rows;
} reader;

enum { WAITING = 1, ANSWERED };

static reader new_reader(void *user, netcentral_reply *reply, bool right) {
    return (reader){
        .db = user, .ctx = netcentral_reply_context(reply), .reply = reply, .right = right};
}

static void free_reader(reader *r) {
    nci_id_table_free(&r->open);
    free(r->arcs);
}

/* The ends at which a node of this side can stand. */
static int ends_of_side(const nci_sql_database *db, bool right) {
    return !db->bipartite ? NCI_SQL_BOTH : right ? NCI_SQL_TARGETS : NCI_SQL_SOURCES;
}

static int ends_to_read(const nci_sql_database *db, bool right, int32_t direction) {
    int ends = ends_of_side(db, right);
    if (db->directed)
        return ends & (direction == NETCENTRAL_IN ? NCI_SQL_TARGETS : NCI_SQL_SOURCES);
    return db->symmetric ? NCI_SQL_SOURCES : ends;
}

static void warn_of_scans(const reader *r, int ends) {
    nci_sql_database *db = r->db;
    for (int end = NCI_SQL_SOURCE; end <= NCI_SQL_TARGET; end++) {
        if (!(ends & 1 << end) || db->ends[end].indexed || db->warned[end])
            continue;
        db->warned[end] = true;
        nci_addon_notice(r->ctx,
                         "no index starts with the column %s, so each batch of look-ups scans all "
                         "edges; create one on (%s, %s)",
                         db->ends[end].quoted, db->ends[end].quoted, db->ends[!end].quoted);
    }
}

/* Appends a statement for the arcs (a, b, w) that leave those ends, of the set's nodes or of all.
 * A self-loop comes once. Counting rows needs no second column, so that an index suffices. */
static void select_arcs(const nci_sql_database *db, int ends, bool of_set, bool only_rows,
                        nci_string *sql) {
    for (int end = NCI_SQL_SOURCE; end <= NCI_SQL_TARGET; end++) {
        const char *near = db->ends[end].quoted, *far = db->ends[!end].quoted;
        bool second = end == NCI_SQL_TARGET && ends == NCI_SQL_BOTH;
        if (!(ends & 1 << end))
            continue;
        nci_string_print(sql, "%sSELECT e.%s AS a", second ? " UNION ALL " : "", near);
        if (!only_rows)
            nci_string_print(sql, ", e.%s AS b", far);
        if (!only_rows && db->weight.name)
            nci_string_print(sql, ", e.%s AS w", db->weight.quoted);
        nci_string_print(sql, " FROM %s AS e WHERE e.%s %s", db->edges.from, near,
                         of_set ? db->among : "IS NOT NULL");
        if (second)
            nci_string_print(sql, " AND e.%s <> e.%s", near, far);
        else if (!only_rows)
            nci_string_print(sql, " AND e.%s IS NOT NULL", far);
    }
}

static netcentral_status add_arc(reader *r, const char *const *cells, uint64_t from, uint64_t to) {
    const nci_sql_database *db = r->db;
    double weight = 1;
    if (db->weight.name) {
        char *end = NULL;
        weight = cells[2] ? strtod_l(cells[2], &end, db->plain_locale) : 0;
        if (!end || end == cells[2] || *end)
            return ADDON_FAIL(r->ctx, NETCENTRAL_ERROR_FORMAT,
                              "the edge between %.80s and %.80s has the weight %.40s, which is not "
                              "a number",
                              cells[0], cells[1], cells[2] ? cells[2] : "NULL");
    }
    if (!ADDON_GROW(r->arcs, r->count, r->capacity))
        return ADDON_NO_MEMORY(r->ctx);
    r->arcs[r->count++] = (arc){from, to, weight};
    return NETCENTRAL_OK;
}

/* By weight too, so that sums do not depend on the order of rows. */
static int compare_arcs(const void *left, const void *right) {
    const arc *a = left, *b = right;
    if (a->from != b->from)
        return a->from < b->from ? -1 : 1;
    if (a->to != b->to)
        return a->to < b->to ? -1 : 1;
    return (a->weight > b->weight) - (a->weight < b->weight);
}

/* Answers with the arcs held, one list per node in rising order, with repeats merged. */
static netcentral_status give_lists(reader *r) {
    if (r->count == 0)
        return NETCENTRAL_OK;
    qsort(r->arcs, r->count, sizeof *r->arcs, compare_arcs);
    uint64_t *targets = malloc(r->count * sizeof *targets);
    double *weights = malloc(r->count * sizeof *weights);
    netcentral_status status = targets && weights ? NETCENTRAL_OK : ADDON_NO_MEMORY(r->ctx);
    for (size_t i = 0; status == NETCENTRAL_OK && i < r->count;) {
        uint64_t from = r->arcs[i].from;
        size_t length = 0;
        for (; i < r->count && r->arcs[i].from == from; i++) {
            if (length == 0 || targets[length - 1] != r->arcs[i].to) {
                targets[length] = r->arcs[i].to;
                weights[length++] = 0;
            }
            weights[length - 1] += r->arcs[i].weight;
        }
        status = netcentral_reply_neighbors(r->reply, from, targets,
                                            r->db->weight.name ? weights : NULL, length);
    }
    free(targets);
    free(weights);
    r->count = 0;
    return status;
}

/* A database may match "007" to 7, or ignore case. Only a node under its own name counts. */
static netcentral_status recognise(reader *r, const char *name, uint64_t *node, bool *asked) {
    ADDON_TRY(nci_sql_meet(r->ctx, r->db, name, r->right, node));
    *asked = nci_id_table_get(&r->open, *node) != 0;
    return !*asked || nci_id_table_set(&r->open, *node, ANSWERED) ? NETCENTRAL_OK
                                                                  : ADDON_NO_MEMORY(r->ctx);
}

static netcentral_status take_arc(void *job, const char *const *cells) {
    reader *r = job;
    uint64_t from, to;
    bool asked;
    ADDON_TRY(recognise(r, cells[0], &from, &asked));
    ADDON_TRY(nci_sql_meet(r->ctx, r->db, cells[1], r->db->bipartite && !r->right, &to));
    return asked ? add_arc(r, cells, from, to) : NETCENTRAL_OK;
}

/* A degree is held as an arc from its node. */
static netcentral_status take_degree(void *job, const char *const *cells) {
    reader *r = job;
    uint64_t node;
    bool asked;
    ADDON_TRY(recognise(r, cells[0], &node, &asked));
    if (!asked)
        return NETCENTRAL_OK;
    if (!nci_roster_is_integer(cells[1]) || cells[1][0] == '-')
        return ADDON_FAIL(r->ctx, NETCENTRAL_ERROR_FORMAT,
                          "the node %.80s has the degree %.40s, which is not a count", cells[0],
                          cells[1]);
    if (!ADDON_GROW(r->arcs, r->count, r->capacity))
        return ADDON_NO_MEMORY(r->ctx);
    r->arcs[r->count++] = (arc){node, strtoull(cells[1], NULL, 10), 0};
    return NETCENTRAL_OK;
}

static netcentral_status take_present(void *job, const char *const *cells) {
    reader *r = job;
    uint64_t node;
    return cells[0] ? nci_sql_meet(r->ctx, r->db, cells[0], r->right, &node) : NETCENTRAL_OK;
}

static bool is_waiting(const reader *r, uint64_t node) {
    return nci_id_table_get(&r->open, node) == WAITING;
}

/* Runs the statement on the nodes that are still waiting, or only on those never seen in a row. */
static netcentral_status ask(reader *r, const uint64_t *nodes, size_t count, bool only_strangers,
                             char *sql, nci_sql_row_fn visit) {
    nci_sql_database *db = r->db;
    nci_string set = {0};
    for (size_t i = 0; i < count; i++) {
        char digits[NCI_ROSTER_DIGITS];
        const char *name = nci_roster_name(&db->roster, nodes[i], digits);
        if (name && is_waiting(r, nodes[i]) &&
            (!db->only_integers || nci_roster_is_integer(name)) &&
            !(only_strangers && nci_id_table_get(&db->present, nodes[i])))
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

static netcentral_status begin(reader *r, const uint64_t *nodes, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (nci_roster_is_right(nodes[i]) == r->right &&
            !nci_id_table_set(&r->open, nodes[i], WAITING))
            return ADDON_NO_MEMORY(r->ctx);
    return NETCENTRAL_OK;
}

static netcentral_status look_for_strangers(reader *r, const uint64_t *nodes, size_t count) {
    const nci_sql_database *db = r->db;
    if (db->nodes.from)
        ADDON_TRY(ask(r, nodes, count, true, nci_sql_select_present(db, 0), take_present));
    return ask(r, nodes, count, true, nci_sql_select_present(db, ends_of_side(db, r->right)),
               take_present);
}

/* A node without a row has no arcs if it exists, and is gone if not. */
static netcentral_status answer_rest(reader *r, const uint64_t *nodes, size_t count, bool degrees) {
    ADDON_TRY(look_for_strangers(r, nodes, count));
    for (size_t i = 0; i < count; i++) {
        if (!is_waiting(r, nodes[i]))
            continue;
        if (!nci_id_table_get(&r->db->present, nodes[i]))
            ADDON_TRY(netcentral_reply_gone(r->reply, nodes[i]));
        else if (degrees)
            ADDON_TRY(netcentral_reply_degree(r->reply, nodes[i], 0));
        else
            ADDON_TRY(netcentral_reply_neighbors(r->reply, nodes[i], nodes, NULL, 0));
    }
    return NETCENTRAL_OK;
}

static netcentral_status count_rows(reader *r, const uint64_t *nodes, size_t count, int ends) {
    nci_sql_database *db = r->db;
    bool unique = ends == NCI_SQL_BOTH ? db->unique_edges : db->unique_rows;
    nci_string sql = {0};
    nci_string_print(&sql, "SELECT a, count(%s) FROM (", unique ? "*" : "DISTINCT b");
    select_arcs(db, ends, true, unique, &sql);
    nci_string_print(&sql, ") AS x GROUP BY a");
    size_t first = r->count; /* those before are stored degrees */
    ADDON_TRY(ask(r, nodes, count, false, nci_string_take(&sql), take_degree));
    if (r->count > first)
        warn_of_scans(r, ends);
    uint64_t before = db->rows_compared;
    for (size_t i = first; !unique && i < r->count; i++)
        db->rows_compared += r->arcs[i].to;
    if (before < MANY_ROWS && db->rows_compared >= MANY_ROWS)
        nci_addon_notice(r->ctx, "degrees are counted slowly, as rows may repeat an edge; if none "
                                 "does, say so with `unique`");
    return NETCENTRAL_OK;
}

static netcentral_status read_degrees(reader *r, const uint64_t *nodes, size_t count,
                                      int32_t direction) {
    const nci_sql_database *db = r->db;
    int ends = ends_to_read(db, r->right, direction);
    const char *id = db->node_id.quoted, *stored = db->node_degree.quoted;
    if (stored && (direction == NETCENTRAL_IN || !db->directed))
        ADDON_TRY(ask(r, nodes, count, false,
                      nci_addon_format("SELECT n.%s, n.%s FROM %s AS n WHERE n.%s %s AND n.%s IS "
                                       "NOT NULL",
                                       id, stored, db->nodes.from, id, db->among, stored),
                      take_degree));
    if (ends)
        ADDON_TRY(count_rows(r, nodes, count, ends));
    if (r->count > 0)
        qsort(r->arcs, r->count, sizeof *r->arcs, compare_arcs);
    /* SQLite may count a node twice: as a number, and as text. */
    for (size_t i = 0; i < r->count; i++) {
        if (i + 1 < r->count && r->arcs[i + 1].from == r->arcs[i].from)
            r->arcs[i + 1].to += r->arcs[i].to;
        else
            ADDON_TRY(netcentral_reply_degree(r->reply, r->arcs[i].from, r->arcs[i].to));
    }
    return answer_rest(r, nodes, count, true);
}

static netcentral_status read_lists(reader *r, const uint64_t *nodes, size_t count,
                                    int32_t direction) {
    int ends = ends_to_read(r->db, r->right, direction);
    if (ends) {
        nci_string sql = {0};
        select_arcs(r->db, ends, true, false, &sql);
        warn_of_scans(r, ends);
        ADDON_TRY(ask(r, nodes, count, false, nci_string_take(&sql), take_arc));
        ADDON_TRY(give_lists(r));
    }
    return answer_rest(r, nodes, count, false);
}

typedef netcentral_status (*side_fn)(reader *r, const uint64_t *nodes, size_t count,
                                     int32_t direction);

static netcentral_status by_side(void *user, const uint64_t *nodes, size_t count, int32_t direction,
                                 netcentral_reply *reply, side_fn read) {
    netcentral_status status = NETCENTRAL_OK;
    for (int right = 0; right <= 1 && status == NETCENTRAL_OK; right++) {
        reader r = new_reader(user, reply, right);
        status = begin(&r, nodes, count);
        if (status == NETCENTRAL_OK && r.open.count > 0)
            status = read(&r, nodes, count, direction);
        free_reader(&r);
    }
    return status;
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

static netcentral_status find_on_side(void *user, const char *name, bool right,
                                      netcentral_reply *reply, uint64_t *node, bool *found) {
    reader r = new_reader(user, reply, right);
    netcentral_status status = nci_roster_add(&r.db->roster, name, right, node)
                                   ? begin(&r, node, 1)
                                   : ADDON_NO_MEMORY(r.ctx);
    if (status == NETCENTRAL_OK)
        status = look_for_strangers(&r, node, 1);
    free_reader(&r);
    *found = nci_id_table_get(&r.db->present, *node) != 0;
    return status == NETCENTRAL_ERROR_DATA ? NETCENTRAL_OK : status;
}

netcentral_status nci_sql_find(void *user, const char *name, netcentral_reply *reply) {
    const nci_sql_database *db = user;
    bool sides[2] = {true, false};
    uint64_t nodes[2] = {0};
    if (db->bipartite)
        name = nci_roster_sides(name, &sides[0], &sides[1]);
    for (int right = 0; right <= 1; right++)
        if (sides[right])
            ADDON_TRY(find_on_side(user, name, right, reply, &nodes[right], &sides[right]));
    if (sides[0] && sides[1])
        return ADDON_FAIL(netcentral_reply_context(reply), NETCENTRAL_ERROR_DATA,
                          "both sides have a node %.80s: write left: or right: before it", name);
    return sides[0] || sides[1] ? netcentral_reply_node(reply, nodes[sides[1]]) : NETCENTRAL_OK;
}

static char *select_labels(const nci_sql_database *db, const char *condition) {
    const char *id = db->node_id.quoted;
    return nci_addon_format("SELECT n.%s, n.%s FROM %s AS n WHERE n.%s %s", id,
                            db->node_label.name ? db->node_label.quoted : id, db->nodes.from, id,
                            condition);
}

static netcentral_status keep_label(reader *r, const char *const *cells, uint64_t *node) {
    nci_roster *roster = &r->db->roster;
    bool kept =
        nci_roster_add(roster, cells[0], false, node) &&
        (!r->db->node_label.name || !cells[1] || nci_roster_set_label(roster, *node, cells[1]));
    return kept ? NETCENTRAL_OK : ADDON_NO_MEMORY(r->ctx);
}

static netcentral_status take_label(void *job, const char *const *cells) {
    uint64_t node;
    return keep_label(job, cells, &node);
}

netcentral_status nci_sql_attribute(void *user, uint64_t node, const char *key,
                                    netcentral_reply *reply) {
    nci_sql_database *db = user;
    if (!db->node_label.name || strcmp(key, "label") != 0)
        return NETCENTRAL_OK;
    if (!db->has_all_labels && !nci_roster_label(&db->roster, node)) {
        reader r = new_reader(user, reply, false);
        netcentral_status status = begin(&r, &node, 1);
        if (status == NETCENTRAL_OK)
            status = ask(&r, &node, 1, false, select_labels(db, db->among), take_label);
        free_reader(&r);
        /* A cancelled call still shows what it found, if without names. */
        if (status != NETCENTRAL_CANCELLED)
            ADDON_TRY(status);
    }
    return nci_addon_reply_text(reply, nci_roster_label(&db->roster, node));
}

/* Rows come ordered by their first cell, so only one list is held at a time. */
static netcentral_status stream_arc(void *job, const char *const *cells) {
    reader *r = job;
    nci_roster *roster = &r->db->roster;
    uint64_t from, to;
    if (!nci_roster_add(roster, cells[0], r->right, &from) ||
        !nci_roster_add(roster, cells[1], r->db->bipartite && !r->right, &to))
        return ADDON_NO_MEMORY(r->ctx);
    if (r->count > 0 && r->arcs[0].from != from)
        ADDON_TRY(give_lists(r));
    if (++r->rows % 65536 == 0)
        ADDON_TRY(netcentral_context_poll(r->ctx, "reading the table", r->rows, 0));
    return add_arc(r, cells, from, to);
}

static netcentral_status stream_node(void *job, const char *const *cells) {
    reader *r = job;
    uint64_t node;
    ADDON_TRY(keep_label(r, cells, &node));
    return netcentral_reply_neighbors(r->reply, node, &node, NULL, 0);
}

static netcentral_status stream(reader *r) {
    nci_sql_database *db = r->db;
    for (int right = 0; right <= db->bipartite; right++) {
        int ends = ends_to_read(db, right, NETCENTRAL_OUT);
        if (!ends)
            continue;
        nci_string sql = {0};
        select_arcs(db, ends, false, false, &sql);
        nci_string_print(&sql, " ORDER BY 1");
        r->right = right;
        ADDON_TRY(nci_sql_run_scan(r->ctx, db, nci_string_take(&sql), stream_arc, r));
        ADDON_TRY(give_lists(r));
    }
    if (db->nodes.from)
        ADDON_TRY(nci_sql_run_scan(r->ctx, db, select_labels(db, "IS NOT NULL"), stream_node, r));
    db->has_all_labels = true;
    return NETCENTRAL_OK;
}

netcentral_status nci_sql_scan(void *user, netcentral_reply *reply) {
    reader r = new_reader(user, reply, false);
    netcentral_status status = stream(&r);
    free_reader(&r);
    return status;
}
