/* The PostgreSQL driver. A set is an array, and a row's address is its ctid. Rows come one at a
 * time, and every wait can be cancelled. Each statement is its own read-only transaction, so a
 * long run holds back no vacuum. */
#include "database.h"

#include <libpq-fe.h>

#include <poll.h>
#include <stdio.h>

enum { GLANCE_MS = 50, CONNECT_SECONDS = 30, SMALLEST_ROW = 28 };

static netcentral_status fail(netcentral_context *ctx, netcentral_status status,
                              const char *cause) {
    return ADDON_FAIL(ctx, status, "PostgreSQL: %.*s", (int)strcspn(cause, "\n"), cause);
}

static netcentral_status fail_result(netcentral_context *ctx, const PGresult *result) {
    const char *state = PQresultErrorField(result, PG_DIAG_SQLSTATE);
    const char *cause = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
    netcentral_status status = NETCENTRAL_ERROR_BACKEND;
    if (state && (strcmp(state, "42P01") == 0 || strcmp(state, "42703") == 0))
        status = NETCENTRAL_ERROR_NOT_FOUND;
    else if (state && strncmp(state, "22", 2) == 0)
        status = NETCENTRAL_ERROR_DATA;
    return fail(ctx, status, cause ? cause : PQresultErrorMessage(result));
}

static bool is_ready(PGconn *connection, short events) {
    struct pollfd socket = {PQsocket(connection), events, 0};
    return poll(&socket, 1, GLANCE_MS) > 0;
}

/* Sets *result to NULL after the last one. */
static netcentral_status next_result(netcentral_context *ctx, PGconn *connection,
                                     PGresult **result) {
    *result = NULL;
    while (PQisBusy(connection)) {
        ADDON_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
        if (is_ready(connection, POLLIN) && !PQconsumeInput(connection))
            return fail(ctx, NETCENTRAL_ERROR_BACKEND, PQerrorMessage(connection));
    }
    *result = PQgetResult(connection);
    return NETCENTRAL_OK;
}

/* Stops the running statement. What it still sends is dropped before the next one. */
static void interrupt(PGconn *connection) {
    char ignored[256];
    PGcancel *cancel =
        PQtransactionStatus(connection) == PQTRANS_ACTIVE ? PQgetCancel(connection) : 0;
    if (cancel)
        PQcancel(cancel, ignored, sizeof ignored);
    PQfreeCancel(cancel);
}

static netcentral_status drain(netcentral_context *ctx, PGconn *connection) {
    PGresult *result;
    do {
        ADDON_TRY(next_result(ctx, connection, &result));
        PQclear(result);
    } while (result);
    return NETCENTRAL_OK;
}

static netcentral_status visit_row(const PGresult *result, nci_sql_row_fn visit, void *job) {
    const char *cells[NCI_SQL_MAX_CELLS] = {0};
    for (int i = 0; i < NCI_SQL_MAX_CELLS && i < PQnfields(result); i++)
        cells[i] = PQgetisnull(result, 0, i) ? NULL : PQgetvalue(result, 0, i);
    return visit(job, cells);
}

static netcentral_status execute(netcentral_context *ctx, PGconn *connection, const char *sql,
                                 const char *parameter, nci_sql_row_fn visit, void *job) {
    ADDON_TRY(drain(ctx, connection));
    if (!PQsendQueryParams(connection, sql, parameter != NULL, NULL, &parameter, NULL, NULL, 0))
        return fail(ctx, NETCENTRAL_ERROR_BACKEND, PQerrorMessage(connection));
    PQsetSingleRowMode(connection);
    for (;;) {
        PGresult *result;
        netcentral_status status = next_result(ctx, connection, &result);
        if (status == NETCENTRAL_OK && !result)
            return NETCENTRAL_OK;
        bool refused = result && PQresultStatus(result) == PGRES_FATAL_ERROR;
        if (refused)
            status = fail_result(ctx, result);
        else if (result && visit && PQresultStatus(result) == PGRES_SINGLE_TUPLE)
            status = visit_row(result, visit, job);
        PQclear(result);
        if (status != NETCENTRAL_OK && !refused)
            interrupt(connection);
        ADDON_TRY(status);
    }
}

typedef struct session {
    PGconn *connection;
    bool shuns_scans;
} session;

static netcentral_status shun_scans(netcentral_context *ctx, session *s, bool shun) {
    if (s->shuns_scans != shun)
        ADDON_TRY(execute(ctx, s->connection,
                          shun ? "SET enable_seqscan = off" : "RESET enable_seqscan", NULL, NULL,
                          NULL));
    s->shuns_scans = shun;
    return NETCENTRAL_OK;
}

/* Hubs mislead the planner into scanning for a few nodes, so where there are indexes, statements
 * about a set of nodes are made to use them. */
static netcentral_status query(netcentral_context *ctx, nci_sql_database *db, const char *sql,
                               const char *parameter, nci_sql_row_fn visit, void *job) {
    session *s = db->connection;
    bool indexed = db->ends[NCI_SQL_SOURCE].indexed && db->ends[NCI_SQL_TARGET].indexed;
    ADDON_TRY(shun_scans(ctx, s, indexed && !db->reads_all));
    return execute(ctx, s->connection, sql, parameter, visit, job);
}

static void ignore_notice(void *user, const char *text) {
    (void)user, (void)text;
}

static netcentral_status await_connection(netcentral_context *ctx, PGconn *connection) {
    PostgresPollingStatusType state = PGRES_POLLING_WRITING;
    for (int glances = 0; state != PGRES_POLLING_OK; glances++) {
        if (PQstatus(connection) == CONNECTION_BAD)
            return fail(ctx, NETCENTRAL_ERROR_IO, PQerrorMessage(connection));
        if (glances > CONNECT_SECONDS * 1000 / GLANCE_MS)
            return fail(ctx, NETCENTRAL_ERROR_IO, "the server does not answer");
        ADDON_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
        if (is_ready(connection, state == PGRES_POLLING_READING ? POLLIN : POLLOUT))
            state = PQconnectPoll(connection);
    }
    return NETCENTRAL_OK;
}

static netcentral_status connect_server(netcentral_context *ctx, nci_sql_database *db,
                                        const char *where) {
    /* libpq's own complaint would quote the password. */
    PQconninfoOption *parsed = PQconninfoParse(where, NULL);
    if (!parsed)
        return fail(ctx, NETCENTRAL_ERROR_ARGUMENT,
                    "the connection string is malformed; in a URI, special characters are escaped "
                    "with %");
    PQconninfoFree(parsed);
    const char *keys[] = {"fallback_application_name", "dbname", "client_encoding", NULL};
    const char *values[] = {"netcentral", where, "UTF8", NULL};
    session *s = db->connection = calloc(1, sizeof *s);
    if (!s || !(s->connection = PQconnectStartParams(keys, values, 1)))
        return ADDON_NO_MEMORY(ctx);
    PQsetNoticeProcessor(s->connection, ignore_notice, NULL);
    ADDON_TRY(await_connection(ctx, s->connection));
    /* With less than 64 MB, the rows of a few hubs overflow the bitmap that finds them. */
    return execute(ctx, s->connection,
                   "SELECT set_config('default_transaction_read_only', 'on', false), "
                   "set_config('jit', 'off', false), set_config('work_mem', greatest(65536, "
                   "pg_size_bytes(current_setting('work_mem')) / 1024)::text, false)",
                   NULL, NULL, NULL);
}

static void disconnect(nci_sql_database *db) {
    session *s = db->connection;
    if (s)
        PQfinish(s->connection);
    free(s);
}

/* The set has the type that both ends have in common. */
static netcentral_status choose_phrases(netcentral_context *ctx, nci_sql_database *db) {
    char *type, *sql = nci_addon_format(
                    "SELECT format_type(pg_typeof((SELECT coalesce(e.%s, e.%s) FROM %s AS e "
                    "LIMIT 0)), -1)",
                    db->ends[0].quoted, db->ends[1].quoted, db->edges.from);
    netcentral_status status = nci_sql_value(ctx, db, sql, NULL, &type);
    if (status == NETCENTRAL_ERROR_BACKEND)
        return ADDON_FAIL(ctx, status, "%s; `source` and `target` need a common type",
                          netcentral_context_message(ctx));
    ADDON_TRY(status);
    const char *name = type ? type : "text";
    db->only_integers =
        !strcmp(name, "smallint") || !strcmp(name, "integer") || !strcmp(name, "bigint");
    db->integer_test = db->only_integers ? "true" : NULL;
    name = db->only_integers ? "bigint" : name;
    db->asked = nci_addon_format("unnest($1::%s[]) AS a(value)", name);
    db->among = nci_addon_format("= ANY($1::%s[])", name);
    free(type);
    return NETCENTRAL_OK;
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
static netcentral_status ask_catalogue(netcentral_context *ctx, nci_sql_database *db,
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

static netcentral_status judge_plan(void *job, const char *const *cells) {
    int *signs = job;
    const char *plan = cells[0] ? cells[0] : "";
    signs[0] += strstr(plan, "Index Cond") != NULL;
    signs[1] += strstr(plan, "Seq Scan") != NULL;
    return NETCENTRAL_OK;
}

/* For a view or a query, only the plan can tell. */
static netcentral_status ask_planner(netcentral_context *ctx, nci_sql_database *db,
                                     const nci_sql_relation *relation, nci_sql_column *column) {
    session *s = db->connection;
    ADDON_TRY(shun_scans(ctx, s, true));
    char *sql =
        nci_addon_format("EXPLAIN SELECT 1 FROM %s AS r WHERE r.%s = (SELECT a.value FROM %s)",
                         relation->from, column->quoted, db->asked);
    int signs[2] = {0};
    netcentral_status status =
        sql ? execute(ctx, s->connection, sql, "{}", judge_plan, signs) : ADDON_NO_MEMORY(ctx);
    free(sql);
    column->indexed = signs[0] > 0 && signs[1] == 0;
    return status;
}

static netcentral_status find_index(netcentral_context *ctx, nci_sql_database *db,
                                    const nci_sql_relation *relation, nci_sql_column *column) {
    char *answer = NULL;
    if (relation->table)
        ADDON_TRY(ask_catalogue(
            ctx, db, relation, column->name, "",
            "CASE WHEN t.relkind IN ('r', 'm') THEN EXISTS (SELECT FROM pg_index AS i, "
            "pg_attribute "
            "AS c WHERE i.indrelid = t.oid AND i.indisvalid AND i.indpred IS NULL AND c.attrelid = "
            "t.oid AND c.attnum = i.indkey[0] AND c.attname = names[2]) END",
            &answer));
    if (!answer)
        return ask_planner(ctx, db, relation, column);
    column->indexed = answer[0] == 't';
    free(answer);
    return NETCENTRAL_OK;
}

static netcentral_status find_unique(netcentral_context *ctx, nci_sql_database *db, bool *unique) {
    char *answer;
    ADDON_TRY(ask_catalogue(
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
    ADDON_TRY(ask_catalogue(ctx, db, relation, "", "",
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
    .query = query,
    .choose_phrases = choose_phrases,
    .find_index = find_index,
    .find_unique = find_unique,
    .find_addresses = find_addresses,
    .print_address = print_address,
    .address = "ctid",
    .among_addresses = "= ANY($1::tid[])",
    .brackets = "{}",
    .add_value = add_value,
};
