/* Degrees, lists and names, a batch per statement, and the stream of all rows. */
#include "sql/database.h"

#include "os/text.h"

#include <stdio.h>

enum { MANY_ROWS = 250000, REPLY_LENGTH = 1024 };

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
    nci_id_table open; /* the nodes asked about: to WAITING, PRESENT or ANSWERED */
    arc *arcs;
    size_t count, capacity;
    netcentral_charge *charge;
    uint64_t rows;
} reader;

enum { WAITING = 1, PRESENT, ANSWERED };

static reader new_reader(void *user, netcentral_reply *reply, bool right) {
    return (reader){
        .db = user, .ctx = netcentral_reply_context(reply), .reply = reply, .right = right};
}

static void free_reader(reader *r) {
    nci_id_table_free(&r->open);
    nci_addon_free(r->arcs, &r->charge);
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
        nci_notice(r->ctx,
                   "no index starts with the column %s, so each batch of look-ups scans all "
                   "edges; create one on (%s, %s)",
                   db->ends[end].quoted, db->ends[end].quoted, db->ends[!end].quoted);
    }
}

/* Appends a statement for the arcs (a, b, w) that leave those ends, of the set's nodes or of all.
 * A self-loop comes once. Counting rows needs no second column, so that an index suffices. */
static void select_arcs(const nci_sql_database *db, int ends, bool of_set, bool only_rows,
                        nci_string *sql) {
    const nci_sql_driver *driver = db->driver;
    const char *before = of_set && ends == NCI_SQL_BOTH ? driver->before_key : "";
    for (int end = NCI_SQL_SOURCE; end <= NCI_SQL_TARGET; end++) {
        const nci_sql_column *near = &db->ends[end], *far = &db->ends[!end];
        bool second = end == NCI_SQL_TARGET && ends == NCI_SQL_BOTH;
        if (!(ends & 1 << end))
            continue;
        nci_string_print(sql, "%sSELECT %s", second ? " UNION ALL " : "", before);
        driver->add_key(db, near, 'e', sql);
        nci_string_print(sql, " AS a");
        if (!only_rows) {
            nci_string_print(sql, ", %s", before);
            driver->add_key(db, far, 'e', sql);
            nci_string_print(sql, " AS b");
        }
        if (!only_rows && db->weight.name)
            nci_string_print(sql, ", e.%s AS w", db->weight.quoted);
        nci_string_print(sql, " FROM %s AS e WHERE ", db->edges.from);
        if (of_set)
            driver->add_among(db, near, 'e', sql);
        else
            nci_sql_fill_column(sql, "@ IS NOT NULL", near, 'e');
        if (second) {
            nci_string_print(sql, " AND %s", driver->before_key);
            driver->add_key(db, near, 'e', sql);
            nci_string_print(sql, " <> %s", driver->before_key);
            driver->add_key(db, far, 'e', sql);
        } else if (!only_rows) {
            nci_sql_fill_column(sql, " AND @ IS NOT NULL", far, 'e');
        }
    }
}

static netcentral_status hold(reader *r, arc item) {
    NCI_TRY(ADDON_RESERVE(r->ctx, r->arcs, r->count, r->capacity, r->charge));
    r->arcs[r->count++] = item;
    return NETCENTRAL_OK;
}

static netcentral_status add_arc(reader *r, const char *const *cells, uint64_t from, uint64_t to) {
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
    return hold(r, (arc){from, to, weight});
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
    NCI_TRY(nci_sql_sort(r->ctx, r->arcs, r->count, sizeof *r->arcs, compare_arcs));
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

/* A database may match "007" to 7, or ignore case. Only a node under its own name counts, and
 * moves on to `state`. */
static netcentral_status recognise(reader *r, const char *name, uint64_t state, uint64_t *node,
                                   bool *asked) {
    NCI_TRY(nci_name_table_add(r->ctx, &r->db->names, name, r->right, node));
    uint64_t before = nci_id_table_get(&r->open, *node);
    *asked = before != 0;
    return *asked && before < state ? nci_id_table_set(r->ctx, &r->open, *node, state)
                                    : NETCENTRAL_OK;
}

static netcentral_status take_arc(void *job, const char *const *cells) {
    reader *r = job;
    uint64_t from, to;
    bool asked;
    NCI_TRY(recognise(r, cells[0], ANSWERED, &from, &asked));
    if (!asked)
        return NETCENTRAL_OK;
    NCI_TRY(
        nci_name_table_add(r->ctx, &r->db->names, cells[1], r->db->bipartite && !r->right, &to));
    return add_arc(r, cells, from, to);
}

/* A degree is held as an arc from its node. */
static netcentral_status take_degree(void *job, const char *const *cells) {
    reader *r = job;
    uint64_t node;
    bool asked;
    NCI_TRY(recognise(r, cells[0], ANSWERED, &node, &asked));
    if (!asked)
        return NETCENTRAL_OK;
    if (!nci_name_table_is_integer(cells[1]) || cells[1][0] == '-')
        return nci_fail(r->ctx, NETCENTRAL_ERROR_FORMAT,
                        "the node %.80s has the degree %.40s, which is not a count", cells[0],
                        cells[1]);
    return hold(r, (arc){node, strtoull(cells[1], NULL, 10), 0});
}

/* Counts come for the nodes that the database takes for the same, too. Those among them that have
 * a stored degree keep it. */
static netcentral_status take_count(void *job, const char *const *cells) {
    reader *r = job;
    uint64_t node;
    NCI_TRY(nci_name_table_add(r->ctx, &r->db->names, cells[0], r->right, &node));
    return nci_id_table_get(&r->open, node) == WAITING ? take_degree(job, cells) : NETCENTRAL_OK;
}

static netcentral_status take_present(void *job, const char *const *cells) {
    uint64_t node;
    bool asked;
    return cells[0] ? recognise(job, cells[0], PRESENT, &node, &asked) : NETCENTRAL_OK;
}

/* Runs the statement on the nodes that are still waiting. */
static netcentral_status ask(reader *r, const uint64_t *nodes, size_t count, char *sql,
                             nci_sql_row_fn visit) {
    nci_sql_database *db = r->db;
    nci_string set = {0};
    for (size_t i = 0; i < count; i++) {
        char digits[NCI_NAME_DIGITS];
        const char *name = nci_name_table_name(&db->names, nodes[i], digits);
        if (name && nci_id_table_get(&r->open, nodes[i]) == WAITING &&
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

static netcentral_status begin(reader *r, const uint64_t *nodes, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (nci_name_table_is_right(nodes[i]) == r->right)
            NCI_TRY(nci_id_table_set(r->ctx, &r->open, nodes[i], WAITING));
    return NETCENTRAL_OK;
}

static netcentral_status find_present(reader *r, const uint64_t *nodes, size_t count) {
    const nci_sql_database *db = r->db;
    if (db->nodes.from)
        NCI_TRY(ask(r, nodes, count, nci_sql_select_present(db, 0, false), take_present));
    return ask(r, nodes, count, nci_sql_select_present(db, ends_of_side(db, r->right), false),
               take_present);
}

/* A node without a row has no arcs if it exists, and is gone if not. */
static netcentral_status answer_rest(reader *r, const uint64_t *nodes, size_t count, bool degrees) {
    NCI_TRY(find_present(r, nodes, count));
    for (size_t i = 0; i < count; i++) {
        uint64_t state = nci_id_table_get(&r->open, nodes[i]);
        if (state == WAITING)
            NCI_TRY(netcentral_reply_gone(r->reply, nodes[i]));
        else if (state == PRESENT && degrees)
            NCI_TRY(netcentral_reply_degree(r->reply, nodes[i], 0));
        else if (state == PRESENT)
            NCI_TRY(netcentral_reply_neighbors(r->reply, nodes[i], nodes, NULL, 0));
    }
    return NETCENTRAL_OK;
}

static netcentral_status count_rows(reader *r, const uint64_t *nodes, size_t count, int ends) {
    nci_sql_database *db = r->db;
    if (ends != NCI_SQL_BOTH)
        NCI_TRY(nci_sql_find_unique(r->ctx, db));
    bool unique = ends == NCI_SQL_BOTH ? db->unique_edges : db->unique_rows;
    nci_string sql = {0};
    nci_string_print(&sql, "SELECT a, count(%s) FROM (", unique ? "*" : "DISTINCT b");
    select_arcs(db, ends, true, unique, &sql);
    nci_string_print(&sql, ") AS x GROUP BY a");
    size_t first = r->count; /* those before are stored degrees */
    NCI_TRY(ask(r, nodes, count, nci_string_take(&sql), take_count));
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

/* A statement for the ids of the node table, of the set or all, each with this column. */
static char *select_nodes(const nci_sql_database *db, const nci_sql_column *column, bool of_set) {
    nci_string sql = {0};
    nci_string_print(&sql, "SELECT ");
    db->driver->add_key(db, &db->node_id, 'n', &sql);
    nci_string_print(&sql, ", n.%s FROM %s AS n WHERE ", column->quoted, db->nodes.from);
    if (of_set) {
        db->driver->add_among(db, &db->node_id, 'n', &sql);
        nci_sql_fill_column(&sql, " AND @ IS NOT NULL", column, 'n');
    } else {
        nci_sql_fill_column(&sql, "@ IS NOT NULL", &db->node_id, 'n');
    }
    return nci_string_take(&sql);
}

static netcentral_status read_degrees(reader *r, const uint64_t *nodes, size_t count,
                                      int32_t direction) {
    const nci_sql_database *db = r->db;
    int ends = ends_to_read(db, r->right, direction);
    if (db->node_degree.name && (direction == NETCENTRAL_IN || !db->directed))
        NCI_TRY(ask(r, nodes, count, select_nodes(db, &db->node_degree, true), take_degree));
    if (ends)
        NCI_TRY(count_rows(r, nodes, count, ends));
    NCI_TRY(nci_sql_sort(r->ctx, r->arcs, r->count, sizeof *r->arcs, compare_arcs));
    for (size_t i = 0; i < r->count; i++) {
        const arc *held = &r->arcs[i];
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

static netcentral_status read_lists(reader *r, const uint64_t *nodes, size_t count,
                                    int32_t direction) {
    int ends = ends_to_read(r->db, r->right, direction);
    if (ends) {
        nci_string sql = {0};
        select_arcs(r->db, ends, true, false, &sql);
        warn_of_scans(r, ends);
        NCI_TRY(ask(r, nodes, count, nci_string_take(&sql), take_arc));
        NCI_TRY(give_lists(r));
    }
    return answer_rest(r, nodes, count, false);
}

typedef netcentral_status (*side_fn)(reader *r, const uint64_t *nodes, size_t count,
                                     int32_t direction);

static netcentral_status by_side(void *user, const uint64_t *nodes, size_t count, int32_t direction,
                                 netcentral_reply *reply, side_fn read) {
    NCI_TRY(nci_sql_begin(netcentral_reply_context(reply), user));
    netcentral_status status = NETCENTRAL_OK;
    for (int right = 0; right <= 1 && status == NETCENTRAL_OK; right++) {
        reader r = new_reader(user, reply, right);
        status = begin(&r, nodes, count);
        if (status == NETCENTRAL_OK && r.open.count > 0)
            status = read(&r, nodes, count, direction);
        free_reader(&r);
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

/* A user may write a value as the database prints it, such as 7.0 for the node 7. */
static netcentral_status find_printed(reader *r, const char *from, const nci_sql_column *column,
                                      const char *text, uint64_t *node, bool *found) {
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

static netcentral_status find_name(reader *r, const char *name, uint64_t *node, bool *found) {
    nci_sql_database *db = r->db;
    NCI_TRY(nci_name_table_add(r->ctx, &db->names, name, r->right, node));
    NCI_TRY(begin(r, node, 1));
    netcentral_status status = find_present(r, node, 1);
    NCI_TRY(status == NETCENTRAL_ERROR_DATA ? NETCENTRAL_OK : status);
    *found = nci_id_table_get(&r->open, *node) == PRESENT;
    for (int end = NCI_SQL_SOURCE; end <= NCI_SQL_TARGET && !*found; end++)
        if (ends_of_side(db, r->right) & 1 << end)
            NCI_TRY(find_printed(r, db->edges.from, &db->ends[end], name, node, found));
    return *found || !db->nodes.from
               ? NETCENTRAL_OK
               : find_printed(r, db->nodes.from, &db->node_id, name, node, found);
}

static netcentral_status find_on_side(void *user, const char *name, bool right,
                                      netcentral_reply *reply, uint64_t *node, bool *found) {
    reader r = new_reader(user, reply, right);
    NCI_TRY(nci_sql_begin(r.ctx, r.db));
    netcentral_status status = find_name(&r, name, node, found);
    free_reader(&r);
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

static netcentral_status keep_label(reader *r, const char *const *cells, uint64_t *node) {
    nci_sql_database *db = r->db;
    NCI_TRY(nci_name_table_add(r->ctx, &db->names, cells[0], false, node));
    return db->node_label.name && cells[1]
               ? nci_name_table_set_label(r->ctx, &db->labels, *node, cells[1])
               : NETCENTRAL_OK;
}

static netcentral_status take_label(void *job, const char *const *cells) {
    uint64_t node;
    return keep_label(job, cells, &node);
}

static netcentral_status read_label(reader *r, uint64_t node) {
    nci_sql_database *db = r->db;
    NCI_TRY(begin(r, &node, 1));
    NCI_TRY(nci_sql_begin(r->ctx, db));
    return nci_sql_end(db, ask(r, &node, 1, select_nodes(db, &db->node_label, true), take_label));
}

netcentral_status nci_sql_attribute(void *user, uint64_t node, const char *key,
                                    netcentral_reply *reply) {
    nci_sql_database *db = user;
    if (!db->node_label.name || strcmp(key, "label") != 0)
        return NETCENTRAL_OK;
    if (!db->has_all_labels && !nci_name_table_label(&db->labels, node)) {
        reader r = new_reader(user, reply, false);
        netcentral_status status = read_label(&r, node);
        free_reader(&r);
        /* A cancelled call still shows what it found, if without names. */
        if (status != NETCENTRAL_CANCELLED)
            NCI_TRY(status);
    }
    return nci_addon_reply_text(reply, nci_name_table_label(&db->labels, node));
}

/* Rows come ordered by their first cell, so only one list is held at a time. */
static netcentral_status stream_arc(void *job, const char *const *cells) {
    reader *r = job;
    nci_name_table *table = &r->db->names;
    uint64_t from, to;
    NCI_TRY(nci_name_table_add(r->ctx, table, cells[0], r->right, &from));
    NCI_TRY(nci_name_table_add(r->ctx, table, cells[1], r->db->bipartite && !r->right, &to));
    if (r->count > 0 && r->arcs[0].from != from)
        NCI_TRY(give_lists(r));
    if (++r->rows % 65536 == 0)
        NCI_TRY(netcentral_context_poll(r->ctx, "reading the table", r->rows, 0));
    return add_arc(r, cells, from, to);
}

static netcentral_status stream_node(void *job, const char *const *cells) {
    reader *r = job;
    uint64_t node;
    NCI_TRY(keep_label(r, cells, &node));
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
        NCI_TRY(nci_sql_run_scan(r->ctx, db, nci_string_take(&sql), stream_arc, r));
        NCI_TRY(give_lists(r));
    }
    const nci_sql_column *label = db->node_label.name ? &db->node_label : &db->node_id;
    if (db->nodes.from)
        NCI_TRY(nci_sql_run_scan(r->ctx, db, select_nodes(db, label, false), stream_node, r));
    db->has_all_labels = true;
    return NETCENTRAL_OK;
}

netcentral_status nci_sql_scan(void *user, netcentral_reply *reply) {
    reader r = new_reader(user, reply, false);
    NCI_TRY(nci_sql_begin(r.ctx, r.db));
    netcentral_status status = stream(&r);
    free_reader(&r);
    return nci_sql_end(r.db, status);
}
