/* The SQLite driver. A set is a JSON array, and a row's address is its rowid. */
#include "database.h"

#include <sqlite3.h>

#include <stdio.h>

enum { STEPS_PER_POLL = 20000, BUSY_NAP_MS = 20, BUSY_NAPS = 500, REAL_SIZE = 40 };

static netcentral_status connect_file(netcentral_context *ctx, nci_sql_database *db,
                                      const char *path) {
    /* With a folder in front, no name is taken for a URI or for ":memory:". */
    char *file = nci_addon_format("%s%s", path[0] == '/' ? "" : "./", path);
    if (!file)
        return ADDON_NO_MEMORY(ctx);
    sqlite3 *connection = NULL;
    int code = sqlite3_open_v2(file, &connection, SQLITE_OPEN_READONLY, NULL);
    free(file);
    db->connection = connection;
    if (code == SQLITE_NOMEM)
        return ADDON_NO_MEMORY(ctx);
    if (code != SQLITE_OK) {
        int cause = sqlite3_system_errno(connection);
        return ADDON_FAIL(ctx, NETCENTRAL_ERROR_IO, "cannot open %s: %s", path,
                          cause ? strerror(cause) : sqlite3_errstr(code));
    }
    sqlite3_db_config(connection, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
    return NETCENTRAL_OK;
}

static void disconnect(nci_sql_database *db) {
    sqlite3_close(db->connection);
}

static int is_cancelled(void *ctx) {
    return netcentral_context_poll(ctx, NULL, 0, 0) != NETCENTRAL_OK;
}

static int wait_for_writer(void *ctx, int naps) {
    sqlite3_sleep(BUSY_NAP_MS);
    return naps < BUSY_NAPS && !is_cancelled(ctx);
}

static netcentral_status fail(netcentral_context *ctx, sqlite3 *connection) {
    ADDON_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
    const char *cause = sqlite3_errmsg(connection);
    int code = sqlite3_errcode(connection);
    if (code == SQLITE_NOMEM)
        return ADDON_NO_MEMORY(ctx);
    if (code == SQLITE_IOERR)
        return ADDON_FAIL(ctx, NETCENTRAL_ERROR_IO, "cannot read %s: %s",
                          sqlite3_db_filename(connection, "main"), cause);
    netcentral_status status = NETCENTRAL_ERROR_BACKEND;
    if (code == SQLITE_NOTADB || code == SQLITE_CORRUPT)
        status = NETCENTRAL_ERROR_FORMAT;
    else if (strncmp(cause, "no such ", 8) == 0)
        status = NETCENTRAL_ERROR_NOT_FOUND;
    return ADDON_FAIL(ctx, status, "%s: %s", sqlite3_db_filename(connection, "main"), cause);
}

/* A plan's row has four cells, of which the last matters. */
static netcentral_status visit_row(netcentral_context *ctx, sqlite3_stmt *statement,
                                   nci_sql_row_fn visit, void *job) {
    const char *cells[NCI_SQL_MAX_CELLS] = {0};
    char reals[NCI_SQL_MAX_CELLS][REAL_SIZE];
    int first = sqlite3_stmt_isexplain(statement) ? 3 : 0;
    for (int i = 0; i < NCI_SQL_MAX_CELLS && first + i < sqlite3_column_count(statement); i++) {
        int type = sqlite3_column_type(statement, first + i);
        if (type == SQLITE_FLOAT) {
            cells[i] = sqlite3_snprintf(REAL_SIZE, reals[i], "%!.17g",
                                        sqlite3_column_double(statement, first + i));
        } else if (type != SQLITE_NULL) {
            cells[i] = (const char *)sqlite3_column_text(statement, first + i);
            if (type != SQLITE_BLOB && !cells[i])
                return ADDON_NO_MEMORY(ctx);
            if (type == SQLITE_BLOB ||
                strlen(cells[i]) != (size_t)sqlite3_column_bytes(statement, first + i))
                return ADDON_FAIL(ctx, NETCENTRAL_ERROR_FORMAT,
                                  "a column holds binary data; a `query` can turn it into text "
                                  "with hex()");
        }
    }
    return visit(job, cells);
}

static netcentral_status step(netcentral_context *ctx, sqlite3_stmt *statement,
                              const char *parameter, nci_sql_row_fn visit, void *job) {
    int code =
        parameter ? sqlite3_bind_text(statement, 1, parameter, -1, SQLITE_STATIC) : SQLITE_OK;
    if (code == SQLITE_OK)
        while ((code = sqlite3_step(statement)) == SQLITE_ROW)
            ADDON_TRY(visit_row(ctx, statement, visit, job));
    return code == SQLITE_DONE ? NETCENTRAL_OK : fail(ctx, sqlite3_db_handle(statement));
}

static netcentral_status query(netcentral_context *ctx, nci_sql_database *db, const char *sql,
                               const char *parameter, nci_sql_row_fn visit, void *job) {
    sqlite3 *connection = db->connection;
    sqlite3_progress_handler(connection, STEPS_PER_POLL, is_cancelled, ctx);
    sqlite3_busy_handler(connection, wait_for_writer, ctx);
    sqlite3_stmt *statement = NULL;
    const char *rest = "";
    netcentral_status status;
    if (sqlite3_prepare_v2(connection, sql, -1, &statement, &rest) != SQLITE_OK)
        status = fail(ctx, connection);
    else if (*rest)
        status = ADDON_FAIL(ctx, NETCENTRAL_ERROR_OPTION, "a query must be a single SELECT");
    else
        status = step(ctx, statement, parameter, visit, job);
    sqlite3_finalize(statement);
    sqlite3_progress_handler(connection, 0, NULL, NULL);
    sqlite3_busy_handler(connection, NULL, NULL);
    return status;
}

static netcentral_status choose_phrases(netcentral_context *ctx, nci_sql_database *db) {
    (void)ctx;
    db->asked = strdup("json_each(?1) AS a");
    db->among = strdup("IN (SELECT value FROM json_each(?1))");
    db->integer_test = "typeof(v) = 'integer'";
    return NETCENTRAL_OK;
}

/* A skip-scan or an index built for the occasion reads everything too. */
static netcentral_status judge_plan(void *job, const char *const *cells) {
    nci_sql_column *column = job;
    const char *plan = cells[0] ? cells[0] : "";
    if (strncmp(plan, "SCAN", 4) == 0 || strstr(plan, "ANY(") || strstr(plan, "AUTOMATIC"))
        column->indexed = false;
    return NETCENTRAL_OK;
}

static netcentral_status find_index(netcentral_context *ctx, nci_sql_database *db,
                                    const nci_sql_relation *relation, nci_sql_column *column) {
    column->indexed = true;
    char *sql = nci_addon_format("EXPLAIN QUERY PLAN SELECT 1 FROM %s AS r WHERE r.%s = ?1",
                                 relation->from, column->quoted);
    return nci_sql_run(ctx, db, sql, NULL, judge_plan, column);
}

static void add_text(nci_string *set, const char *value) {
    nci_string_add(set, "\"", 1);
    for (const char *c = value; *c; c++) {
        if ((unsigned char)*c < ' ' || *c == '"' || *c == '\\')
            nci_string_print(set, "\\u%04x", *c);
        else
            nci_string_add(set, c, 1);
    }
    nci_string_add(set, "\"", 1);
}

static bool is_decimal(const char *value) {
    const char *digits = value + (*value == '-');
    size_t whole = strspn(digits, "0123456789");
    if (whole == 0 || (whole > 1 && *digits == '0') || digits[whole] != '.')
        return false;
    const char *fraction = digits + whole + 1;
    return *fraction && !fraction[strspn(fraction, "0123456789")];
}

/* A column without a type may hold a number either way. */
static void add_value(nci_string *set, const char *value) {
    if (nci_roster_is_integer(value) || is_decimal(value))
        nci_string_print(set, "%s,", value);
    add_text(set, value);
}

static netcentral_status find_unique(netcentral_context *ctx, nci_sql_database *db, bool *unique) {
    const char *names[] = {db->edges.table, db->ends[0].name, db->ends[1].name};
    nci_string set = {0};
    for (size_t i = 0; i < ADDON_LENGTH(names); i++) {
        nci_string_add(&set, i ? "," : "[", 1);
        add_text(&set, names[i]);
    }
    char *values = nci_sql_set_take(db, &set);
    char *sql = strdup(
        "SELECT 1 FROM pragma_index_list(json_extract(?1, '$[0]')) AS l "
        "WHERE l.\"unique\" AND NOT l.partial AND NOT EXISTS (SELECT 1 FROM "
        "pragma_index_info(l.name) AS c WHERE c.name IS NULL OR c.name COLLATE NOCASE NOT IN "
        "(json_extract(?1, '$[1]'), json_extract(?1, '$[2]')))");
    netcentral_status status = nci_sql_holds(ctx, db, sql, values, unique);
    free(values);
    return status;
}

/* Views and tables WITHOUT ROWID have none. */
static netcentral_status find_addresses(netcentral_context *ctx, nci_sql_database *db,
                                        const nci_sql_relation *relation, nci_sql_range *range) {
    netcentral_status status = nci_sql_find_range(ctx, db, relation, db->driver->address, range);
    return status == NETCENTRAL_ERROR_NOT_FOUND ? NETCENTRAL_OK : status;
}

static void print_address(const nci_sql_database *db, int64_t number, char *text, size_t size) {
    (void)db;
    snprintf(text, size, "%" PRId64, number);
}

const nci_sql_driver nci_sqlite_driver = {
    .connect = connect_file,
    .disconnect = disconnect,
    .query = query,
    .choose_phrases = choose_phrases,
    .find_index = find_index,
    .find_unique = find_unique,
    .find_addresses = find_addresses,
    .print_address = print_address,
    .address = "_rowid_",
    .among_addresses = "IN (SELECT value FROM json_each(?1))",
    .brackets = "[]",
    .add_value = add_value,
};
