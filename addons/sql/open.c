/* Opening a graph in a database: from options to quoted names, and what the schema allows. */
#include "sql/database.h"

#include <netcentral/sql.h>

static void free_relation(nci_sql_relation *relation) {
    free(relation->from);
    free(relation->schema);
    free(relation->table);
    *relation = (nci_sql_relation){0};
}

static void release(void *user) {
    nci_sql_database *db = user;
    nci_sql_column *columns[] = {&db->ends[0], &db->ends[1],    &db->weight,
                                 &db->node_id, &db->node_label, &db->node_degree};
    db->driver->disconnect(db);
    for (size_t i = 0; i < NCI_LENGTH(columns); i++) {
        free(columns[i]->name);
        free(columns[i]->quoted);
        free(columns[i]->type);
        free(columns[i]->collation);
    }
    free_relation(&db->edges);
    free_relation(&db->nodes);
    nci_id_list_free(&db->all_nodes);
    nci_name_table_free(&db->names);
    nci_name_table_free(&db->labels);
    netcentral_charge_set(&db->charge, NULL, 0);
    free(db);
}

static void add_quoted(nci_string *sql, const char *name) {
    nci_string_add(sql, "\"", 1);
    for (const char *c = name; *c; c++)
        nci_string_add(sql, *c == '"' ? "\"\"" : c, *c == '"' ? 2 : 1);
    nci_string_add(sql, "\"", 1);
}

/* Says which option a failure is about. */
static netcentral_status name_option(netcentral_context *ctx, netcentral_status status,
                                     const char *key) {
    if (status == NETCENTRAL_OK || status == NETCENTRAL_CANCELLED)
        return status;
    return nci_fail(ctx, status, "%s (see `%s`)", netcentral_context_message(ctx), key);
}

static netcentral_status try_relation(netcentral_context *ctx, nci_sql_database *db,
                                      const nci_sql_relation *relation) {
    bool any;
    char *sql =
        relation->from ? nci_addon_format("SELECT 1 FROM %s AS r LIMIT 0", relation->from) : 0;
    return nci_sql_holds(ctx, db, sql, NULL, &any);
}

/* With a dot, the name is a schema's and a table's. */
static netcentral_status try_table(netcentral_context *ctx, nci_sql_database *db, const char *name,
                                   const char *dot, nci_sql_relation *relation) {
    free_relation(relation);
    relation->schema = dot ? strndup(name, (size_t)(dot - name)) : NULL;
    relation->table = strdup(dot ? dot + 1 : name);
    if (!relation->table || (dot && !relation->schema))
        return ADDON_NO_MEMORY(ctx);
    nci_string from = {0};
    if (dot) {
        add_quoted(&from, relation->schema);
        nci_string_add(&from, ".", 1);
    }
    add_quoted(&from, relation->table);
    relation->from = nci_string_take(&from);
    return try_relation(ctx, db, relation);
}

static netcentral_status read_relation(netcentral_context *ctx, nci_sql_database *db,
                                       const nci_settings *settings, const char *table_key,
                                       const char *query_key, nci_sql_relation *relation) {
    const char *table = nci_settings_text(settings, table_key);
    const char *query = nci_settings_text(settings, query_key);
    if (query && nci_settings_has(settings, table_key))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "give `%s` or `%s`, not both", table_key,
                        query_key);
    if (query) {
        size_t length = strlen(query);
        while (length > 0 && strchr("; \t\r\n", query[length - 1]))
            length--;
        relation->from = nci_addon_format("(%.*s\n)", (int)length, query);
        return name_option(ctx, try_relation(ctx, db, relation), query_key);
    }
    if (!table)
        return NETCENTRAL_OK;
    netcentral_status status = try_table(ctx, db, table, NULL, relation);
    if (status == NETCENTRAL_ERROR_NOT_FOUND && strchr(table, '.'))
        status = try_table(ctx, db, table, strchr(table, '.'), relation);
    return status == NETCENTRAL_ERROR_NOT_FOUND ? name_option(ctx, status, table_key) : status;
}

/* Columns are always qualified: SQLite reads an unknown quoted name on its own as a string. */
static netcentral_status read_column(netcentral_context *ctx, nci_sql_database *db,
                                     const nci_settings *settings, const char *key,
                                     const nci_sql_relation *relation, nci_sql_column *column) {
    const char *name = nci_settings_text(settings, key);
    if (!relation->from && nci_settings_has(settings, key))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`%s` needs `node_table` or `node_query`",
                        key);
    if (!name || !relation->from)
        return NETCENTRAL_OK;
    nci_string quoted = {0};
    add_quoted(&quoted, name);
    column->quoted = nci_string_take(&quoted);
    column->name = strdup(name);
    if (!column->quoted || !column->name)
        return ADDON_NO_MEMORY(ctx);
    const char *alias = relation == &db->edges ? "edges" : "nodes";
    char *sql = nci_addon_format("SELECT %s.%s FROM %s AS %s LIMIT 0", alias, column->quoted,
                                 relation->from, alias);
    bool any;
    return name_option(ctx, nci_sql_holds(ctx, db, sql, NULL, &any), key);
}

static netcentral_status read_schema(netcentral_context *ctx, nci_sql_database *db,
                                     const nci_settings *settings) {
    NCI_TRY(read_relation(ctx, db, settings, "table", "query", &db->edges));
    NCI_TRY(read_relation(ctx, db, settings, "node_table", "node_query", &db->nodes));
    if (db->bipartite && (db->nodes.from || db->symmetric))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "a `bipartite` graph has no node table and is not `symmetric`");
    NCI_TRY(read_column(ctx, db, settings, "source", &db->edges, &db->ends[NCI_SQL_SOURCE]));
    NCI_TRY(read_column(ctx, db, settings, "target", &db->edges, &db->ends[NCI_SQL_TARGET]));
    NCI_TRY(read_column(ctx, db, settings, "weight", &db->edges, &db->weight));
    NCI_TRY(read_column(ctx, db, settings, "node_id", &db->nodes, &db->node_id));
    NCI_TRY(read_column(ctx, db, settings, "node_label", &db->nodes, &db->node_label));
    NCI_TRY(read_column(ctx, db, settings, "node_degree", &db->nodes, &db->node_degree));
    return db->driver->inspect_types ? db->driver->inspect_types(ctx, db) : NETCENTRAL_OK;
}

static netcentral_status find_indexes(netcentral_context *ctx, nci_sql_database *db) {
    NCI_TRY(db->driver->find_index(ctx, db, &db->edges, &db->ends[NCI_SQL_SOURCE]));
    NCI_TRY(db->driver->find_index(ctx, db, &db->edges, &db->ends[NCI_SQL_TARGET]));
    if (!db->nodes.from)
        return NETCENTRAL_OK;
    NCI_TRY(db->driver->find_index(ctx, db, &db->nodes, &db->node_id));
    if (!db->node_id.indexed && (db->node_label.name || db->node_degree.name))
        nci_notice(ctx, "no index starts with the column %s, so each look-up scans all nodes",
                   db->node_id.quoted);
    return NETCENTRAL_OK;
}

/* The caller ends the transaction. */
static netcentral_status inspect(netcentral_context *ctx, nci_sql_database *db,
                                 const nci_settings *settings) {
    NCI_TRY(db->driver->begin(ctx, db, &db->version));
    NCI_TRY(read_schema(ctx, db, settings));
    return find_indexes(ctx, db);
}

static netcentral_status configure(netcentral_context *ctx, nci_sql_database *db, const char *where,
                                   const nci_settings *settings) {
    db->directed = nci_settings_boolean(settings, "directed", false);
    db->bipartite = nci_settings_boolean(settings, "bipartite", false);
    db->symmetric = nci_settings_boolean(settings, "symmetric", false);
    if (db->directed && db->symmetric)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "a `symmetric` graph is not `directed`");
    NCI_TRY(db->driver->connect(ctx, db, where));
    netcentral_status status = inspect(ctx, db, settings);
    db->driver->end(db);
    NCI_TRY(status);
    db->unique_is_given = nci_settings_has(settings, "unique");
    db->unique_rows = db->unique_edges = nci_settings_boolean(settings, "unique", false);
    if (!nci_settings_has(settings, "directed") && !db->symmetric && !db->bipartite)
        nci_notice(ctx, "a table does not state its direction, so it is read as undirected; "
                        "`directed` changes that");
    return NETCENTRAL_OK;
}

static netcentral_status name_node(void *user, uint64_t node, netcentral_reply *reply) {
    char digits[NCI_NAME_DIGITS];
    return nci_addon_reply_text(
        reply, nci_name_table_name(&((nci_sql_database *)user)->names, node, digits));
}

static netcentral_status attribute_key(void *user, size_t index, netcentral_reply *reply) {
    const nci_sql_database *db = user;
    return nci_addon_reply_text(reply, index == 0 && db->node_label.name ? "label" : NULL);
}

static netcentral_backend describe(const nci_sql_database *db) {
    uint64_t directed = NETCENTRAL_DIRECTED | NETCENTRAL_IN_DEGREES | NETCENTRAL_IN_NEIGHBORS;
    return (netcentral_backend){
        .size = sizeof(netcentral_backend),
        .flags = NETCENTRAL_LIVE | (db->directed ? directed : 0) |
                 (db->bipartite ? NETCENTRAL_BIPARTITE : 0) |
                 (db->weight.name ? NETCENTRAL_WEIGHTED : 0),
        .left_count = db->bipartite ? NCI_NAME_FIRST_RIGHT : 0,
        .degree_batch = nci_sql_degrees,
        .neighbors_batch = nci_sql_lists,
        .random_nodes = nci_sql_random_nodes,
        .scan = nci_sql_scan,
        .name = name_node,
        .find = nci_sql_find,
        .attribute_key = attribute_key,
        .attribute = nci_sql_attribute,
    };
}

static netcentral_status open_database(netcentral_context *ctx, const nci_sql_driver *driver,
                                       const char *product, const char *where,
                                       const netcentral_options *options,
                                       netcentral_graph **graph) {
    if (graph)
        *graph = NULL;
    if (!ctx || !where || !graph)
        return netcentral_context_fail(ctx, NETCENTRAL_ERROR_ARGUMENT,
                                       "opening a database needs its location and an output");
    if (!driver)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED, "this build cannot read %s", product);
    nci_settings settings;
    NCI_TRY(nci_settings_open(ctx, "sql", options, &settings));
    nci_sql_database *db = malloc(sizeof *db);
    if (db)
        *db = (nci_sql_database){.driver = driver};
    netcentral_status status = db ? configure(ctx, db, where, &settings) : ADDON_NO_MEMORY(ctx);
    nci_settings_close(&settings);
    if (status == NETCENTRAL_OK) {
        netcentral_backend backend = describe(db);
        return netcentral_graph_from_backend(ctx, &backend, db, release, graph);
    }
    if (db)
        release(db);
    return status;
}

netcentral_status netcentral_sql_open_sqlite(netcentral_context *ctx, const char *path,
                                             const netcentral_options *options,
                                             netcentral_graph **graph) {
    const nci_sql_driver *driver = NULL;
#ifdef NCI_WITH_SQLITE
    driver = &nci_sqlite_driver;
#endif
    return open_database(ctx, driver, "SQLite", path, options, graph);
}

netcentral_status netcentral_sql_open_postgresql(netcentral_context *ctx, const char *connection,
                                                 const netcentral_options *options,
                                                 netcentral_graph **graph) {
    const nci_sql_driver *driver = NULL;
#ifdef NCI_WITH_POSTGRESQL
    driver = &nci_postgresql_driver;
#endif
    return open_database(ctx, driver, "PostgreSQL", connection, options, graph);
}
