/* The PostgreSQL driver. A set is an array, and a row's address is its ctid. Rows come one at a
 * time, and every wait for them can be cancelled.
 *
 * A pooler may give the connection to another client between transactions. So each setting lasts
 * for one transaction, no statement has a name, and every transaction is rolled back. */
#include "sql/postgresql.h"

#include <poll.h>
#include <stdio.h>

enum { SMALLEST_ROW = 28, SETTLE_SECONDS = 2, CONNECTION_BYTES = 65536 };

static netcentral_status fail_result(netcentral_context *ctx, const PGresult *result) {
    const char *state = PQresultErrorField(result, PG_DIAG_SQLSTATE);
    const char *cause = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
    netcentral_status status = NETCENTRAL_ERROR_BACKEND;
    if (state && (strcmp(state, "42P01") == 0 || strcmp(state, "42703") == 0))
        status = NETCENTRAL_ERROR_NOT_FOUND;
    else if (state && strncmp(state, "22", 2) == 0)
        status = NETCENTRAL_ERROR_DATA;
    return nci_pg_fail(ctx, status, cause ? cause : PQresultErrorMessage(result));
}

/* Sets *result to NULL after the last one. */
static netcentral_status next_result(netcentral_context *ctx, PGconn *connection,
                                     PGresult **result) {
    *result = NULL;
    while (PQisBusy(connection)) {
        NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
        if (nci_pg_is_ready(connection, POLLIN) && !PQconsumeInput(connection))
            return nci_pg_fail(ctx, NETCENTRAL_ERROR_BACKEND, PQerrorMessage(connection));
    }
    *result = PQgetResult(connection);
    return NETCENTRAL_OK;
}

static void interrupt(PGconn *connection) {
    char ignored[256];
    PGcancel *cancel =
        PQtransactionStatus(connection) == PQTRANS_ACTIVE ? PQgetCancel(connection) : 0;
    if (cancel)
        PQcancel(cancel, ignored, sizeof ignored);
    PQfreeCancel(cancel);
}

/* Drops what the server still sends and leaves the transaction, or else closes the connection.
 * This also follows a cancel, so a time limit bounds it. */
static void drain_results(nci_sql_database *db) {
    nci_pg_session *s = db->connection;
    nci_pg_drop_inherited(s);
    PGconn *connection = s->connection;
    double deadline = nci_os_now() + SETTLE_SECONDS;
    bool sound = connection != NULL;
    while (sound && PQtransactionStatus(connection) != PQTRANS_IDLE) {
        if (PQstatus(connection) != CONNECTION_OK || nci_os_now() > deadline)
            sound = false;
        else if (PQtransactionStatus(connection) != PQTRANS_ACTIVE)
            sound = PQsendQuery(connection, "ROLLBACK");
        else if (PQisBusy(connection))
            sound = !nci_pg_is_ready(connection, POLLIN) || PQconsumeInput(connection);
        else
            PQclear(PQgetResult(connection));
    }
    s->in_transaction = false;
    if (sound)
        return;
    PQfinish(connection);
    s->connection = NULL;
    s->longest_row = 0;
    netcentral_charge_set(&db->charge, NULL, 0);
}

/* libpq holds a row in its result, and in a buffer that doubles and does not shrink. */
static netcentral_status visit_row(netcentral_context *ctx, nci_sql_database *db,
                                   const PGresult *result, nci_sql_row_fn visit, void *job) {
    nci_pg_session *s = db->connection;
    const char *cells[NCI_SQL_MAX_CELLS] = {0};
    size_t bytes = 1;
    for (int i = 0; i < NCI_SQL_MAX_CELLS && i < PQnfields(result); i++) {
        cells[i] = PQgetisnull(result, 0, i) ? NULL : PQgetvalue(result, 0, i);
        bytes += (size_t)PQgetlength(result, 0, i);
    }
    if (bytes > s->longest_row) {
        NCI_TRY(netcentral_charge_set(&db->charge, ctx, CONNECTION_BYTES + 3 * (uint64_t)bytes));
        s->longest_row = bytes;
    }
    return visit(job, cells);
}

/* Reads the results of what was sent, if it was. A failure ends the transaction. */
static netcentral_status receive(netcentral_context *ctx, nci_sql_database *db, bool sent,
                                 nci_sql_row_fn visit, void *job) {
    PGconn *connection = ((nci_pg_session *)db->connection)->connection;
    netcentral_status status = NETCENTRAL_OK;
    bool refused = !sent;
    if (sent)
        PQsetSingleRowMode(connection);
    else
        status = nci_pg_fail(ctx, NETCENTRAL_ERROR_BACKEND, PQerrorMessage(connection));
    while (status == NETCENTRAL_OK) {
        PGresult *result;
        status = next_result(ctx, connection, &result);
        if (status == NETCENTRAL_OK && !result)
            return NETCENTRAL_OK;
        refused = result && PQresultStatus(result) == PGRES_FATAL_ERROR;
        if (refused)
            status = fail_result(ctx, result);
        else if (result && visit && PQresultStatus(result) == PGRES_SINGLE_TUPLE)
            status = visit_row(ctx, db, result, visit, job);
        PQclear(result);
    }
    if (!refused)
        interrupt(connection);
    drain_results(db);
    return status;
}

/* Hubs mislead the planner into scanning for a few nodes, so where there are indexes, statements
 * about a set of nodes are made to use them. */
static bool should_avoid_scans(const nci_sql_database *db) {
    return db->ends[NCI_SQL_SOURCE].indexed && db->ends[NCI_SQL_TARGET].indexed && !db->reads_all;
}

static netcentral_status keep_version(void *job, const char *const *cells) {
    *(uint64_t *)job = cells[0] ? nci_addon_hash(cells[0], strlen(cells[0])) : 0;
    return NETCENTRAL_OK;
}

/* The version is the snapshot, which any commit on the server changes. With less than 64 MB, the
 * rows of a few hubs overflow the bitmap that finds them. Names of reals need all their digits. */
#define BEGIN                                                                                      \
    "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL jit = off; "                       \
    "SET LOCAL extra_float_digits = 3; SELECT txid_current_snapshot(), set_config('work_mem', "    \
    "greatest(65536, pg_size_bytes(current_setting('work_mem')) / 1024)::text, true); "
#define SHUN_SCANS "SET LOCAL enable_seqscan = off"

static netcentral_status begin(netcentral_context *ctx, nci_sql_database *db, uint64_t *version) {
    nci_pg_session *s = db->connection;
    drain_results(db);
    if (!s->connection)
        NCI_TRY(nci_pg_connect(ctx, s));
    s->in_transaction = true;
    s->shuns_scans = should_avoid_scans(db);
    bool sent = PQsendQuery(s->connection, s->shuns_scans ? BEGIN SHUN_SCANS : BEGIN);
    return receive(ctx, db, sent, keep_version, version);
}

/* The answer is read before the next transaction, which spares a round trip. */
static void end(nci_sql_database *db) {
    nci_pg_session *s = db->connection;
    if (s->in_transaction && !PQsendQuery(s->connection, "ROLLBACK"))
        drain_results(db);
    s->in_transaction = false;
}

static netcentral_status execute(netcentral_context *ctx, nci_sql_database *db, bool shun_scans,
                                 const char *sql, const char *parameter, nci_sql_row_fn visit,
                                 void *job) {
    nci_pg_session *s = db->connection;
    uint64_t version;
    if (!s->in_transaction) /* the caller goes on after a failure */
        NCI_TRY(begin(ctx, db, &version));
    const char *setting = shun_scans ? SHUN_SCANS : "SET LOCAL enable_seqscan TO DEFAULT";
    if (s->shuns_scans != shun_scans)
        NCI_TRY(receive(ctx, db, PQsendQuery(s->connection, setting), NULL, NULL));
    s->shuns_scans = shun_scans;
    bool sent =
        PQsendQueryParams(s->connection, sql, parameter != NULL, NULL, &parameter, NULL, NULL, 0);
    return receive(ctx, db, sent, visit, job);
}

static netcentral_status query(netcentral_context *ctx, nci_sql_database *db, const char *sql,
                               const char *parameter, nci_sql_row_fn visit, void *job) {
    return execute(ctx, db, should_avoid_scans(db), sql, parameter, visit, job);
}

static netcentral_status connect_server(netcentral_context *ctx, nci_sql_database *db,
                                        const char *where) {
    /* libpq's own complaint would quote the password. */
    PQconninfoOption *parsed = PQconninfoParse(where, NULL);
    if (!parsed)
        return nci_pg_fail(ctx, NETCENTRAL_ERROR_ARGUMENT,
                           "the connection string is malformed; in a URI, special characters are "
                           "escaped with %");
    PQconninfoFree(parsed);
    nci_pg_session *s = db->connection = calloc(1, sizeof *s);
    return s && (s->where = strdup(where)) ? nci_pg_connect(ctx, s) : ADDON_NO_MEMORY(ctx);
}

static void disconnect(nci_sql_database *db) {
    nci_pg_session *s = db->connection;
    if (!s)
        return;
    drain_results(db);
    PQfinish(s->connection);
    free(s->where);
    free(s);
}

static void add_value(nci_string *set, const char *value) {
    nci_string_add(set, "\"", 1);
    for (const char *c = value; *c; c++) {
        nci_string_add(set, "\\", *c == '"' || *c == '\\');
        nci_string_add(set, c, 1);
    }
    nci_string_add(set, "\"", 1);
}

/* Runs a query on the catalogue with `t` as the relation's row of pg_class, and `names` as the
 * array of the relation's name and up to two more. */
static netcentral_status query_catalogue(netcentral_context *ctx, nci_sql_database *db,
                                         const nci_sql_relation *relation, const char *first,
                                         const char *second, const char *expression, char **value) {
    nci_string set = {0};
    nci_sql_set_add(db, &set, relation->from);
    nci_sql_set_add(db, &set, first);
    nci_sql_set_add(db, &set, second);
    char *names = nci_sql_set_take(db, &set);
    char *sql = names ? nci_addon_format("SELECT %s FROM (SELECT $1::text[] AS names) AS p, "
                                         "pg_class AS t WHERE t.oid = names[1]::regclass",
                                         expression)
                      : NULL;
    netcentral_status status = nci_sql_value(ctx, db, sql, names, value);
    free(names);
    return status;
}

static netcentral_status inspect_plan(void *job, const char *const *cells) {
    int *signs = job;
    const char *plan = cells[0] ? cells[0] : "";
    signs[0] += strstr(plan, "Index Cond") != NULL;
    signs[1] += strstr(plan, "Seq Scan") != NULL;
    return NETCENTRAL_OK;
}

/* For a view or a query, only the plan can tell. */
static netcentral_status query_planner(netcentral_context *ctx, nci_sql_database *db,
                                       const nci_sql_relation *relation, nci_sql_column *column) {
    nci_string text = {0};
    nci_string_print(&text, "EXPLAIN SELECT 1 FROM %s AS r WHERE ", relation->from);
    char key[64];
    snprintf(key, sizeof key, "(SELECT a.value FROM %s)", db->asked);
    nci_pg_add_match(db, column, 'r', key, &text);
    char *sql = nci_string_take(&text);
    int signs[2] = {0};
    netcentral_status status =
        sql ? execute(ctx, db, true, sql, "{}", inspect_plan, signs) : ADDON_NO_MEMORY(ctx);
    free(sql);
    column->indexed = signs[0] > 0 && signs[1] == 0;
    return status;
}

static netcentral_status find_index(netcentral_context *ctx, nci_sql_database *db,
                                    const nci_sql_relation *relation, nci_sql_column *column) {
    char *answer = NULL;
    if (relation->table)
        NCI_TRY(query_catalogue(
            ctx, db, relation, column->name, "",
            "CASE WHEN t.relkind IN ('r', 'm') THEN EXISTS (SELECT FROM pg_index AS i, "
            "pg_attribute "
            "AS c WHERE i.indrelid = t.oid AND i.indisvalid AND i.indpred IS NULL AND c.attrelid = "
            "t.oid AND c.attnum = i.indkey[0] AND c.attname = names[2]) END",
            &answer));
    if (!answer)
        return query_planner(ctx, db, relation, column);
    column->indexed = answer[0] == 't';
    free(answer);
    return NETCENTRAL_OK;
}

static netcentral_status find_unique(netcentral_context *ctx, nci_sql_database *db, bool *unique) {
    char *answer;
    NCI_TRY(query_catalogue(
        ctx, db, &db->edges, db->ends[0].name, db->ends[1].name,
        "(t.relkind = 'p' OR NOT t.relhassubclass) AND EXISTS (SELECT FROM pg_index AS i WHERE "
        "i.indrelid = t.oid AND i.indisunique AND i.indisvalid AND i.indpred IS NULL AND "
        "(i.indkey::int2[])[0:i.indnkeyatts - 1] <@ ARRAY(SELECT c.attnum FROM pg_attribute AS c "
        "WHERE c.attrelid = t.oid AND c.attname IN (names[2], names[3])))",
        &answer));
    *unique = answer && answer[0] == 't';
    free(answer);
    return NETCENTRAL_OK;
}

/* Every block is given as many numbers as the fullest one could have rows. */
static netcentral_status find_addresses(netcentral_context *ctx, nci_sql_database *db,
                                        const nci_sql_relation *relation, nci_sql_range *range) {
    char *answer, *rest;
    NCI_TRY(query_catalogue(ctx, db, relation, "", "",
                            "CASE WHEN t.relkind IN ('r', 'm') AND NOT t.relhassubclass THEN "
                            "pg_relation_size(t.oid) || ' ' || current_setting('block_size') END",
                            &answer));
    if (!answer)
        return NETCENTRAL_OK;
    uint64_t bytes = strtoull(answer, &rest, 10), block_size = strtoull(rest, NULL, 10);
    free(answer);
    db->rows_per_block = block_size / SMALLEST_ROW;
    *range = (nci_sql_range){0, block_size ? bytes / block_size * db->rows_per_block : 0};
    return NETCENTRAL_OK;
}

static void print_address(const nci_sql_database *db, int64_t number, char *text, size_t size) {
    snprintf(text, size, "(%" PRIu64 ",%" PRIu64 ")", (uint64_t)number / db->rows_per_block,
             (uint64_t)number % db->rows_per_block + 1);
}

const nci_sql_driver nci_postgresql_driver = {
    .connect = connect_server,
    .disconnect = disconnect,
    .begin = begin,
    .end = end,
    .query = query,
    .inspect_types = nci_pg_inspect_types,
    .add_key = nci_pg_add_key,
    .add_among = nci_pg_add_among,
    .add_match = nci_pg_add_match,
    .before_key = "",
    .add_printed_as = nci_pg_add_printed_as,
    .find_index = find_index,
    .find_unique = find_unique,
    .find_addresses = find_addresses,
    .print_address = print_address,
    .address = "ctid",
    .among_addresses = "= ANY($1::tid[])",
    .brackets = "{}",
    .add_value = add_value,
};
