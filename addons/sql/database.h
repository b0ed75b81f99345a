/* The state behind a graph in a database, and what a driver must do for it.
 *
 * Statements are the same for every driver but for a few phrases. Each takes at most one
 * parameter, a whole set of values, so a batch of any size is one statement with nothing of the
 * nodes' names in its text.
 *
 * Two values are one node if their names are the same bytes (docs/databases.md). The database's own
 * equality differs from that with types and collations, so it only finds candidates by an index.
 * Whatever a statement groups, counts or compares is a key, which is equal where names are. */
#ifndef NCI_SQL_DATABASE_H
#define NCI_SQL_DATABASE_H

#include "common/name_table.h"

enum { NCI_SQL_MAX_CELLS = 3 };

/* A cell is text, or NULL. A key comes as its name, and only in the first two cells. */
typedef netcentral_status (*nci_sql_row_fn)(void *job, const char *const *cells);

typedef struct nci_sql_database nci_sql_database;

/* A table, a view or the user's query. */
typedef struct nci_sql_relation {
    char *from;           /* as it stands after FROM; NULL if there is no such relation */
    char *schema, *table; /* unquoted; NULL where there is none */
} nci_sql_relation;

typedef struct nci_sql_column {
    char *name, *quoted;
    bool indexed;
    bool is_key;            /* its values are keys as they stand, so an index gives their order */
    int kind;               /* PostgreSQL: how its values are named, */
    char *type, *collation; /* and what a name is cast to for a look-up */
} nci_sql_column;

/* The integers from `first` on; none if the count is 0. */
typedef struct nci_sql_range {
    int64_t first;
    uint64_t count;
} nci_sql_range;

typedef struct nci_sql_driver {
    netcentral_status (*connect)(netcentral_context *ctx, nci_sql_database *db, const char *where);
    void (*disconnect)(nci_sql_database *db);

    /* Starts a transaction that sees one state of the database, on a connection of this process.
     * The version differs from the last one if the rows may. `end` follows even after a failure. */
    netcentral_status (*begin)(netcentral_context *ctx, nci_sql_database *db, uint64_t *version);
    void (*end)(nci_sql_database *db);

    /* Streams rows to `visit`, and stops when it or a cancel says so. NETCENTRAL_ERROR_NOT_FOUND
     * means an unknown table or column, and NETCENTRAL_ERROR_DATA a value of the wrong type. */
    netcentral_status (*query)(netcentral_context *ctx, nci_sql_database *db, const char *sql,
                               const char *parameter, nci_sql_row_fn visit, void *job);

    /* Keys are chosen once from the columns' types, or for each version from their values. One of
     * the two is NULL. */
    netcentral_status (*inspect_types)(netcentral_context *ctx, nci_sql_database *db);
    netcentral_status (*inspect_values)(netcentral_context *ctx, nci_sql_database *db);

    /* Each appends a phrase about the column of the row `alias`: its key; a condition that holds
     * for the nodes of the set, and perhaps others; and one that holds only for the node of `key`,
     * which may be `a.value`. */
    void (*add_key)(const nci_sql_database *db, const nci_sql_column *column, char alias,
                    nci_string *sql);
    void (*add_among)(const nci_sql_database *db, const nci_sql_column *column, char alias,
                      nci_string *sql);
    void (*add_match)(const nci_sql_database *db, const nci_sql_column *column, char alias,
                      const char *key, nci_string *sql);
    const char *before_key; /* keeps a key from being converted to the type of the other end */

    /* Appends a condition that the database prints the column of the row `e` as `text`, which is
     * the parameter. Returns false, and appends nothing, if only a name could be printed so. */
    bool (*add_printed_as)(const nci_sql_column *column, const char *text, nci_string *sql);

    netcentral_status (*find_index)(netcentral_context *ctx, nci_sql_database *db,
                                    const nci_sql_relation *relation, nci_sql_column *column);

    /* Whether a unique index keeps source and target from repeating. */
    netcentral_status (*find_unique)(netcentral_context *ctx, nci_sql_database *db, bool *unique);

    /* A row's address is its physical place, found without an index. Addresses are numbered so
     * that each row has one number in the range, though most numbers may have no row. */
    netcentral_status (*find_addresses)(netcentral_context *ctx, nci_sql_database *db,
                                        const nci_sql_relation *relation, nci_sql_range *range);
    void (*print_address)(const nci_sql_database *db, int64_t number, char *text, size_t size);
    const char *address, *among_addresses;

    /* A set is its values between two brackets, with commas. */
    const char *brackets;
    void (*add_value)(nci_string *set, const char *value);
} nci_sql_driver;

extern const nci_sql_driver nci_sqlite_driver, nci_postgresql_driver;

/* The ends of an edge, as bits and as places in `ends`. */
enum { NCI_SQL_SOURCE, NCI_SQL_TARGET };
enum { NCI_SQL_SOURCES = 1, NCI_SQL_TARGETS = 2, NCI_SQL_BOTH = 3 };

struct nci_sql_database {
    const nci_sql_driver *driver;
    void *connection;
    netcentral_charge *charge; /* what the database's library holds */
    unsigned depth;            /* of nested callbacks, which share a transaction */
    uint64_t rows_per_block;
    bool reads_all; /* the running statement is meant to scan */

    nci_sql_relation edges, nodes;
    nci_sql_column ends[2], weight, node_id, node_label, node_degree;
    bool directed, bipartite, symmetric;
    bool unique_rows, unique_edges; /* the second also rules out a row's reverse */
    bool unique_is_given;
    bool warned[2], warned_of_listing;
    uint64_t rows_compared; /* in counting distinct neighbours */

    const char *asked;        /* the set as a relation `a` with the column `value` */
    const char *integer_test; /* whether `v` is an integer; NULL if no id is */
    bool only_integers;
    nci_name_table names;

    /* What is kept of the rows, and dropped when the version changes. */
    uint64_t version;
    bool has_version, has_unique, has_range, has_all_labels;
    nci_name_table labels;
    nci_sql_range range;
    nci_id_list all_nodes;

    /* Random nodes: the strategy in use, and its success rate. */
    int strategy;
    uint64_t probes, hits;
};

/* The statements of a callback stand between these. After a failure to begin there is no end.
 * Ending returns `status`. */
netcentral_status nci_sql_begin(netcentral_context *ctx, nci_sql_database *db);
netcentral_status nci_sql_end(nci_sql_database *db, netcentral_status status);

/* Runs a statement and frees it; NULL stands for one that could not be allocated. */
netcentral_status nci_sql_run(netcentral_context *ctx, nci_sql_database *db, char *sql,
                              const char *parameter, nci_sql_row_fn visit, void *job);

/* The same for one that has to read a whole table. */
netcentral_status nci_sql_run_scan(netcentral_context *ctx, nci_sql_database *db, char *sql,
                                   nci_sql_row_fn visit, void *job);

/* The same for one cell, which is copied. *value is NULL if it is, or if there is no row. */
netcentral_status nci_sql_value(netcentral_context *ctx, nci_sql_database *db, char *sql,
                                const char *parameter, char **value);

/* The same for whether there is such a cell. */
netcentral_status nci_sql_holds(netcentral_context *ctx, nci_sql_database *db, char *sql,
                                const char *parameter, bool *holds);

/* The range from a column's least to its greatest value, if both are integers. */
netcentral_status nci_sql_find_range(netcentral_context *ctx, nci_sql_database *db,
                                     const nci_sql_relation *relation, const char *column,
                                     nci_sql_range *range);

void nci_sql_set_add(const nci_sql_database *db, nci_string *set, const char *value);
char *nci_sql_set_take(const nci_sql_database *db, nci_string *set);

/* Appends the pattern with `text` for each @, or with the column of the row `alias`. */
void nci_sql_fill(nci_string *sql, const char *pattern, const char *text);
void nci_sql_fill_column(nci_string *sql, const char *pattern, const nci_sql_column *column,
                         char alias);

/* Whether the name is that of a signed 64-bit integer. */
bool nci_sql_is_integer(const char *name);

/* As qsort, whose working copy is charged. */
netcentral_status nci_sql_sort(netcentral_context *ctx, void *array, size_t count, size_t size,
                               int (*compare)(const void *, const void *));

/* A statement for those values of the set that stand at these ends of some row, or in the node
 * table if `ends` is 0. With `in_edge` the row's other end is not NULL. Some results may be NULL or
 * outside the set. */
char *nci_sql_select_present(const nci_sql_database *db, int ends, bool in_edge);

/* Brings `unique_rows` up to date. */
netcentral_status nci_sql_find_unique(netcentral_context *ctx, nci_sql_database *db);

/* The callbacks. */
netcentral_status nci_sql_degrees(void *user, const uint64_t *nodes, size_t count,
                                  int32_t direction, netcentral_reply *reply);
netcentral_status nci_sql_lists(void *user, const uint64_t *nodes, const uint64_t *cursors,
                                size_t count, int32_t direction, netcentral_reply *reply);
netcentral_status nci_sql_scan(void *user, netcentral_reply *reply);
netcentral_status nci_sql_find(void *user, const char *name, netcentral_reply *reply);
netcentral_status nci_sql_attribute(void *user, uint64_t node, const char *key,
                                    netcentral_reply *reply);
netcentral_status nci_sql_random_nodes(void *user, uint64_t seed, size_t wanted,
                                       netcentral_reply *reply);

#endif
