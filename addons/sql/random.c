/* Uniform nodes, by rejection wherever the schema allows. In order of preference:
 *  - Integers between the least and the greatest id, kept if an index knows them.
 *  - Row addresses. In a node table each row is a node. In an edge table a row stands for a node
 *    only if it is that node's first, so that a hub is no likelier than a leaf.
 *  - One scan for all ids. */
#include "sql/database.h"

#include "base/number.h"

#include <stdio.h>

enum { BY_ID, BY_ADDRESS, BY_SCAN };

enum {
    LEAST_SAMPLE = 256, /* a call costs a request, so it brings many nodes */
    MAX_PROBES = 16384, /* in one statement */
    FAIR_TRIAL = 2048,  /* probes before a strategy may be dropped */
    PROBE_SIZE = 48
};

/* The most probes per node that each strategy may take. */
static const uint64_t patience[] = {[BY_ID] = 64, [BY_ADDRESS] = 4096};

typedef struct draw {
    nci_sql_database *db;
    netcentral_context *ctx;
    netcentral_reply *reply;
    uint64_t seed, next;
    size_t given;
    nci_id_table found[2]; /* by end: from a probe's hash to 1 + the node there */
} draw;

/* The ends whose nodes are drawn; 0 if a node table has them. */
static int ends_to_draw(const nci_sql_database *db) {
    if (db->nodes.from)
        return 0;
    return db->symmetric || (db->bipartite && db->directed) ? NCI_SQL_SOURCES : NCI_SQL_BOTH;
}

static bool are_indexed(const nci_sql_database *db, int ends) {
    return (!(ends & NCI_SQL_SOURCES) || db->ends[NCI_SQL_SOURCE].indexed) &&
           (!(ends & NCI_SQL_TARGETS) || db->ends[NCI_SQL_TARGET].indexed);
}

static netcentral_status find_ids(netcentral_context *ctx, nci_sql_database *db) {
    int ends = ends_to_draw(db);
    nci_sql_range *range = &db->range, other;
    if (!ends && db->node_id.indexed)
        return nci_sql_find_range(ctx, db, &db->nodes, db->node_id.quoted, range);
    if (!ends || !are_indexed(db, ends) || (ends == NCI_SQL_BOTH && db->bipartite))
        return NETCENTRAL_OK;
    NCI_TRY(nci_sql_find_range(ctx, db, &db->edges, db->ends[NCI_SQL_SOURCE].quoted, range));
    if (ends == NCI_SQL_SOURCES || range->count == 0)
        return NETCENTRAL_OK;
    NCI_TRY(nci_sql_find_range(ctx, db, &db->edges, db->ends[NCI_SQL_TARGET].quoted, &other));
    int64_t last = (int64_t)((uint64_t)range->first + range->count - 1);
    int64_t other_last = (int64_t)((uint64_t)other.first + other.count - 1);
    range->first = other.first < range->first ? other.first : range->first;
    last = other_last > last ? other_last : last;
    range->count = other.count ? (uint64_t)last - (uint64_t)range->first + 1 : 0;
    return NETCENTRAL_OK;
}

static netcentral_status find_addresses(netcentral_context *ctx, nci_sql_database *db) {
    int ends = ends_to_draw(db);
    const nci_sql_relation *relation = ends ? &db->edges : &db->nodes;
    if (!relation->table || !are_indexed(db, ends))
        return NETCENTRAL_OK;
    return db->driver->find_addresses(ctx, db, relation, &db->range);
}

static netcentral_status take_listed(void *job, const char *const *cells) {
    draw *d = job;
    nci_id_list *all = &d->db->all_nodes;
    uint64_t node;
    NCI_TRY(nci_name_table_add(d->ctx, &d->db->names, cells[0], cells[1][0] == '1', &node));
    if (all->count % 65536 == 0)
        NCI_TRY(netcentral_context_poll(d->ctx, "listing the nodes", all->count, 0));
    return nci_id_list_add(d->ctx, all, node);
}

static netcentral_status list_nodes(draw *d) {
    nci_sql_database *db = d->db;
    int ends = ends_to_draw(db);
    if (!db->warned_of_listing)
        nci_notice(d->ctx, ends
                               ? "drawing uniform nodes takes a scan of all edges; a `node_table`, "
                                 "or a table with an index on each end, would spare it"
                               : "drawing uniform nodes takes a scan of all nodes; a plain table, "
                                 "or an index on dense integer ids, would spare it");
    db->warned_of_listing = true;
    nci_string sql = {0};
    for (int end = NCI_SQL_SOURCE; end <= (ends == NCI_SQL_BOTH); end++) {
        const nci_sql_column *column = ends ? &db->ends[end] : &db->node_id;
        nci_string_print(&sql, end ? " UNION SELECT " : "SELECT DISTINCT ");
        db->driver->add_key(db, column, 'r', &sql);
        nci_string_print(&sql, ", %d FROM %s AS r WHERE r.%s IS NOT NULL", end && db->bipartite,
                         ends ? db->edges.from : db->nodes.from, column->quoted);
        if (ends)
            nci_sql_fill_column(&sql, " AND @ IS NOT NULL", &db->ends[!end], 'r');
    }
    db->all_nodes.count = 0;
    NCI_TRY(nci_sql_run_scan(d->ctx, db, nci_string_take(&sql), take_listed, d));
    if (db->all_nodes.count == 0)
        return nci_fail(d->ctx, NETCENTRAL_ERROR_DATA, "the database has no %s",
                        ends ? "edges" : "nodes");
    db->range.count = db->all_nodes.count;
    return nci_sql_sort(d->ctx, db->all_nodes.ids, db->all_nodes.count, sizeof(uint64_t),
                        nci_compare_integers);
}

static void next_strategy(nci_sql_database *db) {
    db->strategy++;
    db->has_range = false;
    db->probes = db->hits = 0;
}

/* Finds what to draw from, in the first strategy from the current one on that has a range. */
static netcentral_status find_range(draw *d) {
    nci_sql_database *db = d->db;
    for (;; next_strategy(db)) {
        db->range = (nci_sql_range){0};
        netcentral_status status = db->strategy == BY_ID        ? find_ids(d->ctx, db)
                                   : db->strategy == BY_ADDRESS ? find_addresses(d->ctx, db)
                                                                : list_nodes(d);
        if (status != NETCENTRAL_OK) {
            db->strategy = BY_ID;
            db->probes = db->hits = 0;
            return status;
        }
        if (db->range.count > 0)
            break;
    }
    db->has_range = true;
    return NETCENTRAL_OK;
}

/* Appends a condition that no row has the node of `key` in this column: none before row r, or none
 * at all. A row of the edge table counts only if its other end, `far`, is not NULL. */
static void add_no_row(const nci_sql_database *db, const nci_sql_column *column,
                       const nci_sql_column *far, const char *key, bool before, nci_string *sql) {
    nci_string_print(sql, " AND (SELECT 1 FROM %s AS e WHERE ",
                     far ? db->edges.from : db->nodes.from);
    db->driver->add_match(db, column, 'e', key, sql);
    if (far)
        nci_sql_fill_column(sql, " AND @ IS NOT NULL", far, 'e');
    if (before)
        nci_sql_fill(sql, " AND e.@ < r.@", db->driver->address);
    nci_string_print(sql, " LIMIT 1) IS NULL");
}

/* Appends the node in this column of row r, or NULL if an earlier row has it. A node that is a
 * source anywhere is left to its rows as a source. */
static void select_if_first(const nci_sql_database *db, const nci_sql_column *column,
                            const nci_sql_column *far, nci_string *sql) {
    nci_string phrase = {0};
    db->driver->add_key(db, column, 'r', &phrase);
    char *key = nci_string_take(&phrase);
    sql->failed |= !key;
    if (!key)
        return;
    nci_sql_fill_column(sql, "CASE WHEN @ IS NOT NULL", far ? far : column, 'r');
    if (far == &db->ends[NCI_SQL_SOURCE] && !db->bipartite)
        add_no_row(db, far, column, key, false, sql);
    if (column->indexed)
        add_no_row(db, column, far, key, true, sql);
    nci_string_print(sql, " THEN %s END", key);
    free(key);
}

/* A statement for the nodes of each row, by end, and its address. */
static char *select_by_address(const nci_sql_database *db) {
    const char *address = db->driver->address;
    int ends = ends_to_draw(db);
    nci_string sql = {0};
    nci_string_print(&sql, "SELECT ");
    for (int end = NCI_SQL_SOURCE; end <= NCI_SQL_TARGET; end++) {
        if (ends & 1 << end)
            select_if_first(db, &db->ends[end], &db->ends[!end], &sql);
        else if (end == NCI_SQL_SOURCE)
            select_if_first(db, &db->node_id, NULL, &sql);
        else
            nci_string_print(&sql, "NULL");
        nci_string_print(&sql, ", ");
    }
    nci_string_print(&sql, "r.%s FROM %s AS r WHERE r.%s %s", address,
                     ends ? db->edges.from : db->nodes.from, address, db->driver->among_addresses);
    return nci_string_take(&sql);
}

static netcentral_status take_hit(void *job, const char *const *cells) {
    draw *d = job;
    const char *tried = cells[d->db->strategy == BY_ADDRESS ? 2 : 0];
    for (int end = NCI_SQL_SOURCE; end <= NCI_SQL_TARGET; end++) {
        uint64_t node;
        if (!cells[end] || !tried)
            continue;
        NCI_TRY(
            nci_name_table_add(d->ctx, &d->db->names, cells[end], end && d->db->bipartite, &node));
        NCI_TRY(nci_id_table_set(d->ctx, &d->found[end], nci_addon_hash(tried, strlen(tried)),
                                 node + 1));
    }
    return NETCENTRAL_OK;
}

/* Where types bind no value, an id may lie between two integers and never be drawn. This looks
 * just above each of the integers in the set. */
static netcentral_status find_fraction(draw *d, const char *values, bool *found) {
    nci_sql_database *db = d->db;
    int ends = ends_to_draw(db);
    nci_string sql = {0};
    nci_string_print(&sql, "SELECT 1 FROM %s WHERE ", db->asked);
    for (int end = NCI_SQL_SOURCE; end <= (ends == NCI_SQL_BOTH); end++) {
        nci_string_print(&sql, "%sEXISTS (SELECT 1 FROM %s AS e WHERE ", end ? " OR " : "",
                         ends ? db->edges.from : db->nodes.from);
        nci_sql_fill_column(&sql, "@ > a.value + 0 AND @ < a.value + 1)",
                            ends ? &db->ends[end] : &db->node_id, 'e');
    }
    nci_string_print(&sql, " LIMIT 1");
    return nci_sql_holds(d->ctx, db, nci_string_take(&sql), values, found);
}

static netcentral_status try_values(draw *d, const char *values, bool *unfit) {
    nci_sql_database *db = d->db;
    if (db->strategy == BY_ADDRESS)
        return nci_sql_run(d->ctx, db, select_by_address(db), values, take_hit, d);
    if (!db->only_integers)
        NCI_TRY(find_fraction(d, values, unfit));
    return *unfit ? NETCENTRAL_OK
                  : nci_sql_run(d->ctx, db, nci_sql_select_present(db, ends_to_draw(db), true),
                                values, take_hit, d);
}

static const char *print_probe(const draw *d, uint64_t index, char text[PROBE_SIZE]) {
    const nci_sql_database *db = d->db;
    uint64_t offset = nci_addon_below(d->seed, index, db->range.count);
    int64_t number = (int64_t)((uint64_t)db->range.first + offset);
    if (db->strategy == BY_ADDRESS)
        db->driver->print_address(db, number, text, PROBE_SIZE);
    else
        snprintf(text, PROBE_SIZE, "%" PRId64, number);
    return text;
}

/* Hits are given in the order of the probes, repeats included, whatever the order of the rows. */
static netcentral_status probe(draw *d, size_t missing) {
    nci_sql_database *db = d->db;
    uint64_t count = (missing + missing / 4 + 8) * (db->probes + 1) / (db->hits + 1);
    count = count < MAX_PROBES ? count : MAX_PROBES;
    char text[PROBE_SIZE];
    nci_string set = {0};
    for (uint64_t i = 0; i < count; i++)
        nci_sql_set_add(db, &set, print_probe(d, d->next + i, text));
    char *values = nci_sql_set_take(db, &set);
    if (!values)
        return ADDON_NO_MEMORY(d->ctx);
    bool unfit = false;
    netcentral_status status = try_values(d, values, &unfit);
    free(values);
    if (unfit) {
        next_strategy(db);
        return status;
    }
    for (uint64_t i = 0; status == NETCENTRAL_OK && i < count; i++, db->probes++) {
        print_probe(d, d->next++, text);
        for (int end = NCI_SQL_SOURCE; status == NETCENTRAL_OK && end <= NCI_SQL_TARGET; end++) {
            uint64_t hit = nci_id_table_get(&d->found[end], nci_addon_hash(text, strlen(text)));
            status = hit ? netcentral_reply_node(d->reply, hit - 1) : status;
            d->given += hit != 0;
            db->hits += hit != 0;
        }
    }
    nci_id_table_free(&d->found[NCI_SQL_SOURCE]);
    nci_id_table_free(&d->found[NCI_SQL_TARGET]);
    return status;
}

static bool is_too_sparse(const nci_sql_database *db) {
    return db->strategy != BY_SCAN && db->probes >= FAIR_TRIAL &&
           db->probes > (db->hits + 4) * patience[db->strategy];
}

static netcentral_status draw_nodes(draw *d, size_t wanted) {
    nci_sql_database *db = d->db;
    while (d->given < wanted) {
        if (is_too_sparse(db))
            next_strategy(db);
        if (!db->has_range)
            NCI_TRY(find_range(d));
        if (db->strategy != BY_SCAN) {
            NCI_TRY(probe(d, wanted - d->given));
            continue;
        }
        uint64_t place = nci_addon_below(d->seed, d->next++, db->all_nodes.count);
        NCI_TRY(netcentral_reply_node(d->reply, db->all_nodes.ids[place]));
        d->given++;
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_sql_random_nodes(void *user, uint64_t seed, size_t wanted,
                                       netcentral_reply *reply) {
    draw d = {.db = user, .ctx = netcentral_reply_context(reply), .reply = reply, .seed = seed};
    NCI_TRY(nci_sql_begin(d.ctx, d.db));
    return nci_sql_end(d.db, draw_nodes(&d, wanted < LEAST_SAMPLE ? LEAST_SAMPLE : wanted));
}
