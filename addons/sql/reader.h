/* What the callbacks share: the nodes of one call, and the arcs read for them. */
#ifndef NCI_SQL_READER_H
#define NCI_SQL_READER_H

#include "sql/select.h"

typedef struct nci_sql_arc {
    uint64_t from, to;
    double weight;
} nci_sql_arc;

/* Rows about the nodes of one side. */
typedef struct nci_sql_reader {
    nci_sql_database *db;
    netcentral_context *ctx;
    netcentral_reply *reply;
    bool right;
    nci_id_table states; /* the nodes asked about: to one of the states below */
    nci_sql_arc *arcs;
    size_t count, capacity;
    netcentral_charge *charge;
    uint64_t rows;
} nci_sql_reader;

enum { NCI_SQL_WAITING = 1, NCI_SQL_PRESENT, NCI_SQL_ANSWERED };

nci_sql_reader nci_sql_reader_new(void *user, netcentral_reply *reply, bool right);
void nci_sql_reader_free(nci_sql_reader *r);
netcentral_status nci_sql_append_arc(nci_sql_reader *r, nci_sql_arc item);
netcentral_status nci_sql_parse_arc(nci_sql_reader *r, const char *const *cells, uint64_t from,
                                    uint64_t to);
netcentral_status nci_sql_sort_arcs(nci_sql_reader *r);

/* Answers with the arcs held, one list per node in rising order, with repeats merged. */
netcentral_status nci_sql_reply_lists(nci_sql_reader *r);

/* A database may match "007" to 7, or ignore case. Only a node under its own name counts, and
 * moves on to `state`. */
netcentral_status nci_sql_match_node(nci_sql_reader *r, const char *name, uint64_t state,
                                     uint64_t *node, bool *asked);

/* Runs the statement on the nodes that are still waiting. */
netcentral_status nci_sql_run_on_waiting(nci_sql_reader *r, const uint64_t *nodes, size_t count,
                                         char *sql, nci_sql_row_fn visit);

/* Marks those of the nodes that are on the reader's side as waiting. */
netcentral_status nci_sql_mark_waiting(nci_sql_reader *r, const uint64_t *nodes, size_t count);

/* Marks the waiting nodes that the database has as present. */
netcentral_status nci_sql_find_present(nci_sql_reader *r, const uint64_t *nodes, size_t count);

/* Adds the node of cells[0], with cells[1] as its label. */
netcentral_status nci_sql_keep_label(nci_sql_reader *r, const char *const *cells, uint64_t *node);

#endif
