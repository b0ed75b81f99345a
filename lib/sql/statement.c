/* Running statements, whatever the driver. */
#include "database.h"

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

netcentral_status nci_sql_meet(netcentral_context *ctx, nci_sql_database *db, const char *name,
                               bool right, uint64_t *id) {
    bool kept =
        nci_roster_add(&db->roster, name, right, id) && nci_id_table_set(&db->present, *id, 1);
    return kept ? NETCENTRAL_OK : ADDON_NO_MEMORY(ctx);
}

char *nci_sql_select_present(const nci_sql_database *db, int ends) {
    if (!ends)
        return nci_addon_format("SELECT n.%s FROM %s AS n WHERE n.%s %s", db->node_id.quoted,
                                db->nodes.from, db->node_id.quoted, db->among);
    nci_string sql = {0};
    for (int end = NCI_SQL_SOURCE; end <= NCI_SQL_TARGET; end++) {
        const char *column = db->ends[end].quoted, *join = sql.length ? " UNION ALL " : "";
        if (!(ends & 1 << end))
            continue;
        /* An index stops at a hub's first row; without one, a single pass is cheapest. */
        if (db->ends[end].indexed)
            nci_string_print(&sql,
                             "%sSELECT (SELECT e.%s FROM %s AS e WHERE e.%s = a.value LIMIT 1) "
                             "FROM %s",
                             join, column, db->edges.from, column, db->asked);
        else
            nci_string_print(&sql, "%sSELECT DISTINCT e.%s FROM %s AS e WHERE e.%s %s", join,
                             column, db->edges.from, column, db->among);
    }
    return nci_string_take(&sql);
}
