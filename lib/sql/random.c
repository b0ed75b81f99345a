/* Uniform nodes, by rejection wherever the schema allows. In order of preference:
 *  - Integers between the least and the greatest id, kept if an index knows them.
 *  - Row addresses. In a node table each row is a node. In an edge table a row stands for a node
 *    only if it is that node's first, so that a hub is no likelier than a leaf.
 *  - One scan for all ids. */
#include "database.h"

#include <stdio.h>

enum { UNDECIDED, BY_ID, BY_ADDRESS, BY_SCAN };

enum {
    LEAST_SAMPLE = 256, /* a call costs a request, so it brings a good many */
    MAX_PROBES = 16384, /* in one statement */
    FAIR_TRIAL = 2048,  /* probes before a way is judged */
    PROBE_SIZE = 48
};

/* The most probes per node that each way may take. */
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
    ADDON_TRY(nci_sql_find_range(ctx, db, &db->edges, db->ends[NCI_SQL_SOURCE].quoted, range));
    if (ends == NCI_SQL_SOURCES || range->count == 0)
        return NETCENTRAL_OK;
    ADDON_TRY(nci_sql_find_range(ctx, db, &db->edges, db->ends[NCI_SQL_TARGET].quoted, &other));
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
    ADDON_TRY(nci_sql_meet(d->ctx, d->db, cells[0], cells[1][0] == '1', &node));
    if (all->count % 65536 == 0)
        ADDON_TRY(netcentral_context_poll(d->ctx, "listing the nodes", all->count, 0));
    return nci_id_list_add(all, node) ? NETCENTRAL_OK : ADDON_NO_MEMORY(d->ctx);
}

static int compare_ids(const void *left, const void *right) {
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

static netcentral_status list_nodes(draw *d) {
    nci_sql_database *db = d->db;
    int ends = ends_to_draw(db);
    const char *from = ends ? db->edges.from : db->nodes.from;
    const char *first = ends ? db->ends[NCI_SQL_SOURCE].quoted : db->node_id.quoted;
    const char *second = db->ends[NCI_SQL_TARGET].quoted;
    nci_addon_notice(d->ctx,
                     ends ? "drawing uniform nodes takes a scan of all edges; a `node_table`, "
                            "or a table with an index on each end, would spare it"
                          : "drawing uniform nodes takes a scan of all nodes; a plain table, "
                            "or an index on dense integer ids, would spare it");
    nci_string sql = {0};
    nci_string_print(&sql, "SELECT DISTINCT r.%s, 0 FROM %s AS r WHERE r.%s IS NOT NULL", first,
                     from, first);
    if (ends == NCI_SQL_BOTH)
        nci_string_print(&sql, " UNION SELECT r.%s, %d FROM %s AS r WHERE r.%s IS NOT NULL", second,
                         db->bipartite, from, second);
    db->all_nodes.count = 0;
    ADDON_TRY(nci_sql_run_scan(d->ctx, db, nci_string_take(&sql), take_listed, d));
    if (db->all_nodes.count == 0)
        return ADDON_FAIL(d->ctx, NETCENTRAL_ERROR_DATA, "the database has no %s",
                          ends ? "edges" : "nodes");
    qsort(db->all_nodes.ids, db->all_nodes.count, sizeof(uint64_t), compare_ids);
    return NETCENTRAL_OK;
}

static netcentral_status try_next_way(draw *d) {
    nci_sql_database *db = d->db;
    int way = db->way;
    db->range = (nci_sql_range){0};
    while (db->range.count == 0 && way < BY_SCAN) {
        way++;
        netcentral_status status = way == BY_ID        ? find_ids(d->ctx, db)
                                   : way == BY_ADDRESS ? find_addresses(d->ctx, db)
                                                       : list_nodes(d);
        if (status != NETCENTRAL_OK) {
            db->way = UNDECIDED;
            return status;
        }
    }
    db->way = way;
    db->probes = db->hits = 0;
    return NETCENTRAL_OK;
}

/* Appends the node at this end of row r, or NULL if an earlier row has it. A node that is a source
 * anywhere is left to its rows as a source. */
static void select_if_first(const nci_sql_database *db, int end, nci_string *sql) {
    const char *column = db->ends[end].quoted, *address = db->driver->address;
    nci_string_print(sql, ", CASE WHEN ");
    if (end == NCI_SQL_TARGET && !db->bipartite)
        nci_string_print(sql, "(SELECT 1 FROM %s AS e WHERE e.%s = r.%s LIMIT 1) IS NULL AND ",
                         db->edges.from, db->ends[NCI_SQL_SOURCE].quoted, column);
    nci_string_print(sql,
                     "(SELECT 1 FROM %s AS e WHERE e.%s = r.%s AND e.%s < r.%s LIMIT 1) IS NULL "
                     "THEN r.%s END",
                     db->edges.from, column, column, address, address, column);
}

static char *select_by_address(const nci_sql_database *db) {
    const char *address = db->driver->address;
    int ends = ends_to_draw(db);
    nci_string sql = {0};
    nci_string_print(&sql, "SELECT r.%s", address);
    if (!ends)
        nci_string_print(&sql, ", r.%s", db->node_id.quoted);
    for (int end = NCI_SQL_SOURCE; end <= NCI_SQL_TARGET; end++)
        if (ends & 1 << end)
            select_if_first(db, end, &sql);
    nci_string_print(&sql, " FROM %s AS r WHERE r.%s %s", ends ? db->edges.from : db->nodes.from,
                     address, db->driver->among_addresses);
    return nci_string_take(&sql);
}

static netcentral_status take_hit(void *job, const char *const *cells) {
    draw *d = job;
    for (int end = NCI_SQL_SOURCE; end <= NCI_SQL_TARGET; end++) {
        const char *name = d->db->way == BY_ADDRESS ? cells[1 + end] : end ? NULL : cells[0];
        uint64_t node;
        if (!name)
            continue;
        ADDON_TRY(nci_sql_meet(d->ctx, d->db, name, end && d->db->bipartite, &node));
        if (!nci_id_table_set(&d->found[end], nci_addon_hash(cells[0], strlen(cells[0])), node + 1))
            return ADDON_NO_MEMORY(d->ctx);
    }
    return NETCENTRAL_OK;
}

static const char *print_probe(const draw *d, uint64_t index, char text[PROBE_SIZE]) {
    const nci_sql_database *db = d->db;
    uint64_t offset = nci_addon_below(d->seed, index, db->range.count);
    int64_t number = (int64_t)((uint64_t)db->range.first + offset);
    if (db->way == BY_ADDRESS)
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
    char *sql =
        db->way == BY_ID ? nci_sql_select_present(db, ends_to_draw(db)) : select_by_address(db);
    netcentral_status status = nci_sql_run(d->ctx, db, sql, values, take_hit, d);
    free(values);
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

static bool is_hopeless(const nci_sql_database *db) {
    if (db->way == UNDECIDED || db->way == BY_SCAN)
        return db->way == UNDECIDED;
    return db->probes >= FAIR_TRIAL && db->probes > (db->hits + 4) * patience[db->way];
}

netcentral_status nci_sql_random_nodes(void *user, uint64_t seed, size_t wanted,
                                       netcentral_reply *reply) {
    nci_sql_database *db = user;
    draw d = {.db = db, .ctx = netcentral_reply_context(reply), .reply = reply, .seed = seed};
    wanted = wanted < LEAST_SAMPLE ? LEAST_SAMPLE : wanted;
    while (d.given < wanted) {
        if (is_hopeless(db))
            ADDON_TRY(try_next_way(&d));
        if (db->way != BY_SCAN) {
            ADDON_TRY(probe(&d, wanted - d.given));
            continue;
        }
        uint64_t place = nci_addon_below(seed, d.next++, db->all_nodes.count);
        ADDON_TRY(netcentral_reply_node(reply, db->all_nodes.ids[place]));
        d.given++;
    }
    return NETCENTRAL_OK;
}
