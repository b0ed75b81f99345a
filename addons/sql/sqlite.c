/* The SQLite driver. A set is a JSON array, and a row's address is its rowid. */
#include "sql/sqlite.h"

#include <stdio.h>

enum { STEPS_PER_POLL = 20000, BUSY_NAP_MS = 20, BUSY_NAPS = 500, LONG_ROW = 65536 };

static netcentral_status open_file(netcentral_context *ctx, nci_sql_database *db, const char *file,
                                   const char *shown) {
    nci_sqlite_session *s = db->connection;
    s->process = nci_os_process_id();
    db->has_version = false; /* each connection counts its own */
    int code = sqlite3_open_v2(file, &s->connection, SQLITE_OPEN_READONLY, NULL);
    if (code == SQLITE_OK)
        code = nci_sqlite_add_functions(s->connection);
    if (code == SQLITE_OK) {
        sqlite3_db_config(s->connection, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
        return NETCENTRAL_OK;
    }
    int cause = sqlite3_system_errno(s->connection);
    sqlite3_close(s->connection);
    s->connection = NULL;
    if (code == SQLITE_NOMEM)
        return ADDON_NO_MEMORY(ctx);
    return nci_fail(ctx, NETCENTRAL_ERROR_IO, "cannot open %s: %s", shown,
                    cause ? strerror(cause) : sqlite3_errstr(code));
}

static netcentral_status connect_file(netcentral_context *ctx, nci_sql_database *db,
                                      const char *path) {
    db->asked = "json_each(?1) AS a";
    db->integer_test = "typeof(v) = 'integer'";
    nci_sqlite_session *s = db->connection = calloc(1, sizeof *s);
    /* With a folder in front, no name is taken for a URI or for ":memory:". */
    char *file = s ? nci_addon_format("%s%s", path[0] == '/' ? "" : "./", path) : NULL;
    netcentral_status status = file ? open_file(ctx, db, file, path) : ADDON_NO_MEMORY(ctx);
    free(file);
    NCI_TRY(status);
    s->path = strdup(sqlite3_db_filename(s->connection, "main"));
    return s->path ? NETCENTRAL_OK : ADDON_NO_MEMORY(ctx);
}

static void disconnect(nci_sql_database *db) {
    nci_sqlite_session *s = db->connection;
    if (!s)
        return;
    sqlite3_close(s->connection);
    free(s->path);
    free(s);
}

/* A child inherits none of its parent's locks, but does inherit SQLite's record of them, which a
 * new connection to the file would trust. So the old one is closed first. That leaves the parent
 * alone: locks are each process's own, and a read-only connection checkpoints and deletes nothing.
 */
static netcentral_status own_connection(netcentral_context *ctx, nci_sql_database *db) {
    nci_sqlite_session *s = db->connection;
    if (s->connection && s->process == nci_os_process_id())
        return NETCENTRAL_OK;
    int moved = 0;
    if (s->connection)
        sqlite3_file_control(s->connection, "main", SQLITE_FCNTL_HAS_MOVED, &moved);
    if (moved)
        return nci_fail(ctx, NETCENTRAL_ERROR_IO,
                        "%s was moved or replaced, so a forked process cannot go on reading it; "
                        "open the graph again",
                        s->path);
    sqlite3_close(s->connection);
    return open_file(ctx, db, s->path, s->path);
}

/* SQLite reports its page cache, but not its sorters, each of which may grow as large as the cache
 * before it spills to a file. */
static netcentral_status charge(netcentral_context *ctx, nci_sql_database *db, int sorters,
                                size_t row_bytes) {
    nci_sqlite_session *s = db->connection;
    int cache = 0, peak;
    sqlite3_db_status(s->connection, SQLITE_DBSTATUS_CACHE_USED, &cache, &peak, 0);
    return netcentral_charge_set(&db->charge, ctx, (uint64_t)cache * (1 + sorters) + row_bytes);
}

/* A running statement. */
typedef struct run {
    netcentral_context *ctx;
    nci_sql_database *db;
    size_t longest_row;
    netcentral_status status; /* why it was stopped */
} run;

static int must_stop(void *job) {
    run *r = job;
    r->status = netcentral_context_poll(r->ctx, NULL, 0, 0);
    if (r->status == NETCENTRAL_OK)
        r->status = charge(r->ctx, r->db, 1 + r->db->reads_all, r->longest_row);
    return r->status != NETCENTRAL_OK;
}

static int wait_for_writer(void *job, int naps) {
    sqlite3_sleep(BUSY_NAP_MS);
    return naps < BUSY_NAPS && !must_stop(job);
}

static netcentral_status fail(netcentral_context *ctx, sqlite3 *connection) {
    NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
    const char *cause = sqlite3_errmsg(connection);
    int code = sqlite3_errcode(connection);
    if (code == SQLITE_NOMEM)
        return ADDON_NO_MEMORY(ctx);
    if (code == SQLITE_IOERR)
        return nci_fail(ctx, NETCENTRAL_ERROR_IO, "cannot read %s: %s",
                        sqlite3_db_filename(connection, "main"), cause);
    netcentral_status status = NETCENTRAL_ERROR_BACKEND;
    if (code == SQLITE_NOTADB || code == SQLITE_CORRUPT)
        status = NETCENTRAL_ERROR_FORMAT;
    else if (strncmp(cause, "no such ", 8) == 0)
        status = NETCENTRAL_ERROR_NOT_FOUND;
    return nci_fail(ctx, status, "%s: %s", sqlite3_db_filename(connection, "main"), cause);
}

/* A plan's row has four cells, of which the last matters. */
static netcentral_status visit_row(run *r, sqlite3_stmt *statement, nci_sql_row_fn visit,
                                   void *job) {
    const char *cells[NCI_SQL_MAX_CELLS] = {0};
    char reals[NCI_SQL_MAX_CELLS][NCI_SQLITE_REAL_SIZE];
    int first = sqlite3_stmt_isexplain(statement) ? 3 : 0;
    size_t bytes = 0;
    for (int i = 0; i < NCI_SQL_MAX_CELLS && first + i < sqlite3_column_count(statement); i++) {
        int type = sqlite3_column_type(statement, first + i);
        if (type == SQLITE_FLOAT) {
            double real = sqlite3_column_double(statement, first + i);
            cells[i] = i < 2 ? nci_sqlite_name_real(real, reals[i])
                             : sqlite3_snprintf(sizeof *reals, reals[i], "%!.17g", real);
        } else if (type != SQLITE_NULL) {
            cells[i] = (const char *)sqlite3_column_text(statement, first + i);
            size_t length = (size_t)sqlite3_column_bytes(statement, first + i);
            if (type != SQLITE_BLOB && !cells[i])
                return ADDON_NO_MEMORY(r->ctx);
            if (type == SQLITE_BLOB || strlen(cells[i]) != length)
                return nci_fail(r->ctx, NETCENTRAL_ERROR_FORMAT,
                                "a column holds binary data; a `query` can turn it into text "
                                "with hex()");
            bytes += length;
        }
    }
    if (bytes > LONG_ROW && bytes > r->longest_row) {
        r->longest_row = bytes;
        if (must_stop(r))
            return r->status;
    }
    return visit(job, cells);
}

/* Runs a statement, which the caller finalizes, to its end; or without `visit` to its first row. */
static netcentral_status execute(netcentral_context *ctx, nci_sql_database *db, const char *sql,
                                 const char *parameter, nci_sql_row_fn visit, void *job,
                                 sqlite3_stmt **statement) {
    sqlite3 *connection = ((nci_sqlite_session *)db->connection)->connection;
    run r = {.ctx = ctx, .db = db};
    sqlite3_progress_handler(connection, STEPS_PER_POLL, must_stop, &r);
    sqlite3_busy_handler(connection, wait_for_writer, &r);
    const char *rest = "";
    int code = sqlite3_prepare_v2(connection, sql, -1, statement, &rest);
    if (code == SQLITE_OK && *rest)
        r.status = nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "a query must be a single SELECT");
    else if (code == SQLITE_OK && parameter)
        code = sqlite3_bind_text(*statement, 1, parameter, -1, SQLITE_STATIC);
    if (code == SQLITE_OK)
        while (r.status == NETCENTRAL_OK && (code = sqlite3_step(*statement)) == SQLITE_ROW &&
               visit)
            r.status = visit_row(&r, *statement, visit, job);
    sqlite3_progress_handler(connection, 0, NULL, NULL);
    sqlite3_busy_handler(connection, NULL, NULL);
    NCI_TRY(r.status);
    if (code != (visit ? SQLITE_DONE : SQLITE_ROW))
        return fail(ctx, connection);
    return charge(ctx, db, 0, 0);
}

static netcentral_status query(netcentral_context *ctx, nci_sql_database *db, const char *sql,
                               const char *parameter, nci_sql_row_fn visit, void *job) {
    sqlite3_stmt *statement = NULL;
    netcentral_status status = execute(ctx, db, sql, parameter, visit, job, &statement);
    sqlite3_finalize(statement);
    return status;
}

/* An unfinished statement keeps the read transaction open. Unlike a COMMIT, finishing it cannot
 * fail and leave the file locked. */
static netcentral_status begin(netcentral_context *ctx, nci_sql_database *db, uint64_t *version) {
    nci_sqlite_session *s = db->connection;
    NCI_TRY(own_connection(ctx, db));
    NCI_TRY(execute(ctx, db, "PRAGMA data_version", NULL, NULL, NULL, &s->transaction));
    *version = (uint64_t)sqlite3_column_int64(s->transaction, 0);
    return NETCENTRAL_OK;
}

static void end(nci_sql_database *db) {
    nci_sqlite_session *s = db->connection;
    sqlite3_finalize(s->transaction);
    s->transaction = NULL;
    if (s->connection && s->process == nci_os_process_id())
        charge(NULL, db, 0, 0); /* without a context this can only lower it */
}

/* A skip-scan or an automatic index reads everything too. */
static netcentral_status inspect_plan(void *job, const char *const *cells) {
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
    return nci_sql_run(ctx, db, sql, NULL, inspect_plan, column);
}

static void add_value(nci_string *set, const char *value) {
    nci_string_add(set, "\"", 1);
    for (const char *c = value; *c; c++) {
        if ((unsigned char)*c < ' ' || *c == '"' || *c == '\\')
            nci_string_print(set, "\\u%04x", *c);
        else
            nci_string_add(set, c, 1);
    }
    nci_string_add(set, "\"", 1);
}

/* To an index 7 and '7' differ, so it proves nothing of columns that hold both kinds. */
static netcentral_status find_unique(netcentral_context *ctx, nci_sql_database *db, bool *unique) {
    const char *names[] = {db->edges.table, db->ends[0].name, db->ends[1].name};
    if (!db->ends[0].is_key || !db->ends[1].is_key)
        return NETCENTRAL_OK;
    nci_string set = {0};
    for (size_t i = 0; i < NCI_LENGTH(names); i++)
        nci_sql_set_add(db, &set, names[i]);
    char *values = nci_sql_set_take(db, &set);
    if (!values)
        return ADDON_NO_MEMORY(ctx);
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
    .begin = begin,
    .end = end,
    .query = query,
    .inspect_values = nci_sqlite_inspect_values,
    .add_key = nci_sqlite_add_key,
    .add_among = nci_sqlite_add_among,
    .add_match = nci_sqlite_add_match,
    .before_key = "+",
    .add_printed_as = nci_sqlite_add_printed_as,
    .find_index = find_index,
    .find_unique = find_unique,
    .find_addresses = find_addresses,
    .print_address = print_address,
    .address = "_rowid_",
    .among_addresses = "IN (SELECT value FROM json_each(?1))",
    .brackets = "[]",
    .add_value = add_value,
};
