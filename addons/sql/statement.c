/* Running statements, whatever the driver. */
#include "sql/database.h"

enum { SMALL_SORT = 65536 };

static netcentral_status drop_stale_data(netcentral_context *ctx, nci_sql_database *db) {
    uint64_t version = 0;
    NCI_TRY(db->driver->begin(ctx, db, &version));
    if (db->has_version && version == db->version)
        return NETCENTRAL_OK;
    db->has_version = db->has_unique = db->has_range = db->has_all_labels = false;
    nci_id_list_free(&db->all_nodes);
    nci_name_table_free(&db->labels);
    db->labels = (nci_name_table){0};
    if (db->driver->inspect_values)
        NCI_TRY(db->driver->inspect_values(ctx, db));
    db->version = version;
    db->has_version = true;
    return NETCENTRAL_OK;
}

netcentral_status nci_sql_begin(netcentral_context *ctx, nci_sql_database *db) {
    netcentral_status status = db->depth++ ? NETCENTRAL_OK : drop_stale_data(ctx, db);
    return status == NETCENTRAL_OK ? status : nci_sql_end(db, status);
}

netcentral_status nci_sql_end(nci_sql_database *db, netcentral_status status) {
    if (--db->depth == 0)
        db->driver->end(db);
    return status;
}

netcentral_status nci_sql_run(netcentral_context *ctx, nci_sql_database *db, char *sql,
                              const char *parameter, nci_sql_row_fn visit, void *job) {
    netcentral_status status =
        sql ? db->driver->query(ctx, db, sql, parameter, visit, job) : ADDON_NO_MEMORY(ctx);
    free(sql);
    return status;
}

netcentral_status nci_sql_run_scan(netcentral_context *ctx, nci_sql_database *db, char *sql,
                                   nci_sql_row_fn visit, void *job) {
    db->reads_all = true;
    netcentral_status status = nci_sql_run(ctx, db, sql, NULL, visit, job);
    db->reads_all = false;
    return status;
}

typedef struct first_cell {
    netcentral_context *ctx;
    char *copy;
} first_cell;

static netcentral_status keep_first(void *job, const char *const *cells) {
    first_cell *first = job;
    if (first->copy || !cells[0])
        return NETCENTRAL_OK;
    first->copy = strdup(cells[0]);
    return first->copy ? NETCENTRAL_OK : ADDON_NO_MEMORY(first->ctx);
}

netcentral_status nci_sql_value(netcentral_context *ctx, nci_sql_database *db, char *sql,
                                const char *parameter, char **value) {
    first_cell first = {ctx, NULL};
    netcentral_status status = nci_sql_run(ctx, db, sql, parameter, keep_first, &first);
    if (status != NETCENTRAL_OK) {
        free(first.copy);
        first.copy = NULL;
    }
    *value = first.copy;
    return status;
}

netcentral_status nci_sql_holds(netcentral_context *ctx, nci_sql_database *db, char *sql,
                                const char *parameter, bool *holds) {
    char *value;
    netcentral_status status = nci_sql_value(ctx, db, sql, parameter, &value);
    *holds = value != NULL;
    free(value);
    return status;
}

static netcentral_status keep_range(void *job, const char *const *cells) {
    nci_sql_range *range = job;
    if (cells[0] && cells[1]) {
        range->first = strtoll(cells[0], NULL, 10);
        range->count = (uint64_t)strtoll(cells[1], NULL, 10) - (uint64_t)range->first + 1;
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_sql_find_range(netcentral_context *ctx, nci_sql_database *db,
                                     const nci_sql_relation *relation, const char *column,
                                     nci_sql_range *range) {
    *range = (nci_sql_range){0};
    if (!db->integer_test)
        return NETCENTRAL_OK;
    char *sql = nci_addon_format(
        "SELECT (SELECT v FROM (SELECT min(r.%s) AS v FROM %s AS r) AS x WHERE %s), "
        "(SELECT v FROM (SELECT max(r.%s) AS v FROM %s AS r) AS x WHERE %s)",
        column, relation->from, db->integer_test, column, relation->from, db->integer_test);
    return nci_sql_run(ctx, db, sql, NULL, keep_range, range);
}

void nci_sql_set_add(const nci_sql_database *db, nci_string *set, const char *value) {
    nci_string_add(set, set->length ? "," : db->driver->brackets, 1);
    db->driver->add_value(set, value);
}

char *nci_sql_set_take(const nci_sql_database *db, nci_string *set) {
    nci_string_print(set, "%s", db->driver->brackets + (set->length > 0));
    return nci_string_take(set);
}

void nci_sql_fill(nci_string *sql, const char *pattern, const char *text) {
    for (const char *mark; (mark = strchr(pattern, '@')); pattern = mark + 1)
        nci_string_print(sql, "%.*s%s", (int)(mark - pattern), pattern, text);
    nci_string_print(sql, "%s", pattern);
}

void nci_sql_fill_column(nci_string *sql, const char *pattern, const nci_sql_column *column,
                         char alias) {
    char *text = nci_addon_format("%c.%s", alias, column->quoted);
    nci_sql_fill(sql, pattern, text ? text : "");
    sql->failed |= !text;
    free(text);
}

bool nci_sql_is_integer(const char *name) {
    return nci_name_table_is_integer(name) || strcmp(name, "-9223372036854775808") == 0;
}

netcentral_status nci_sql_sort(netcentral_context *ctx, void *array, size_t count, size_t size,
                               int (*compare)(const void *, const void *)) {
    netcentral_charge *copy = NULL;
    if (count * size > SMALL_SORT)
        NCI_TRY(netcentral_charge_set(&copy, ctx, count * size));
    if (count > 1)
        qsort(array, count, size, compare);
    return netcentral_charge_set(&copy, NULL, 0);
}

char *nci_sql_select_present(const nci_sql_database *db, int ends, bool in_edge) {
    const nci_sql_driver *driver = db->driver;
    nci_string sql = {0};
    if (!ends) {
        nci_string_print(&sql, "SELECT ");
        driver->add_key(db, &db->node_id, 'n', &sql);
        nci_string_print(&sql, " FROM %s AS n WHERE ", db->nodes.from);
        driver->add_among(db, &db->node_id, 'n', &sql);
    }
    for (int end = NCI_SQL_SOURCE; end <= NCI_SQL_TARGET; end++) {
        const nci_sql_column *column = &db->ends[end];
        if (!(ends & 1 << end))
            continue;
        /* An index stops at a hub's first row; without one, a single pass is cheapest. */
        nci_string_print(&sql, "%sSELECT %s ", sql.length ? " UNION ALL " : "",
                         column->indexed ? "(SELECT" : "DISTINCT");
        driver->add_key(db, column, 'e', &sql);
        nci_string_print(&sql, " FROM %s AS e WHERE ", db->edges.from);
        if (in_edge)
            nci_sql_fill_column(&sql, "@ IS NOT NULL AND ", &db->ends[!end], 'e');
        if (column->indexed) {
            driver->add_match(db, column, 'e', "a.value", &sql);
            nci_string_print(&sql, " LIMIT 1) FROM %s", db->asked);
        } else {
            driver->add_among(db, column, 'e', &sql);
        }
    }
    return nci_string_take(&sql);
}

/* Rows can be counted in place of distinct neighbours if none repeats and none lacks an end. */
netcentral_status nci_sql_find_unique(netcentral_context *ctx, nci_sql_database *db) {
    const nci_sql_column *source = &db->ends[NCI_SQL_SOURCE], *target = &db->ends[NCI_SQL_TARGET];
    bool unique = false, has_nulls = false;
    if (db->unique_is_given || db->has_unique)
        return NETCENTRAL_OK;
    if (db->edges.table && source->indexed && target->indexed)
        NCI_TRY(db->driver->find_unique(ctx, db, &unique));
    if (unique)
        NCI_TRY(nci_sql_holds(ctx, db,
                              nci_addon_format("SELECT 1 FROM %s AS e WHERE e.%s IS NULL UNION ALL "
                                               "SELECT 1 FROM %s AS e WHERE e.%s IS NULL LIMIT 1",
                                               db->edges.from, source->quoted, db->edges.from,
                                               target->quoted),
                              NULL, &has_nulls));
    db->unique_rows = unique && !has_nulls;
    db->has_unique = true;
    return NETCENTRAL_OK;
}
