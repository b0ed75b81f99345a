/* The state behind a graph in a database, and what a driver must do for it.
 *
 * Statements are the same for every driver but for a few phrases. Each takes at most one
 * parameter, a whole set of values, so a batch of any size is one statement with nothing of the
 * nodes' names in its text. */
#ifndef NCI_SQL_DATABASE_H
#define NCI_SQL_DATABASE_H

#include "roster.h"

enum { NCI_SQL_MAX_CELLS = 3 };

/* A cell is text, or NULL. */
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
} nci_sql_column;

/* The integers from `first` on; none if the count is 0. */
typedef struct nci_sql_range {
    int64_t first;
    uint64_t count;
} nci_sql_range;

typedef struct nci_sql_driver {
    netcentral_status (*connect)(netcentral_context *ctx, nci_sql_database *db, const char *where);
    void (*disconnect)(nci_sql_database *db);

    /* Streams rows to `visit`, and stops when it or a cancel says so. NETCENTRAL_ERROR_NOT_FOUND
     * means an unknown table or column, and NETCENTRAL_ERROR_DATA a value of the wrong type. */
    netcentral_status (*query)(netcentral_context *ctx, nci_sql_database *db, const char *sql,
                               const char *parameter, nci_sql_row_fn visit, void *job);

    /* Sets `asked`, `among` and `integer_test`, once the columns are known. */
    netcentral_status (*choose_phrases)(netcentral_context *ctx, nci_sql_database *db);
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
    uint64_t rows_per_block;
    bool reads_all; /* the running statement is meant to scan */
    locale_t plain_locale;

    nci_sql_relation edges, nodes;
    nci_sql_column ends[2], weight, node_id, node_label, node_degree;
    bool directed, bipartite, symmetric;
    bool unique_rows, unique_edges; /* the second also rules out a row's reverse */
    bool warned[2];
    uint64_t rows_compared; /* in counting distinct neighbours */

    char *asked;              /* the set as a relation `a` with the column `value` */
    char *among;              /* after a column: whether it is in the set */
    const char *integer_test; /* whether `v` is an integer; NULL if no id is */
    bool only_integers;

    nci_roster roster;
    nci_id_table present; /* nodes that rows have named */
    bool has_all_labels;

    /* Random nodes: the way in use, and how it has fared. */
    int way;
    nci_sql_range range;
    uint64_t probes, hits;
    nci_id_list all_nodes;
};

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

/* The id of a name that a row holds. */
netcentral_status nci_sql_meet(netcentral_context *ctx, nci_sql_database *db, const char *name,
                               bool right, uint64_t *id);

/* A statement for those values of the set that stand at these ends of some edge, or in the node
 * table if `ends` is 0. Some rows may be NULL. */
char *nci_sql_select_present(const nci_sql_database *db, int ends);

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
