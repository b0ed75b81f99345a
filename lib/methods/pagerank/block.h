/* The top k of several queries at once, by passes over the whole graph. */
#ifndef NCI_PAGERANK_BLOCK_H
#define NCI_PAGERANK_BLOCK_H

#include "methods/pagerank/report.h"
#include "methods/pagerank/selection.h"
#include "methods/pagerank/transition.h"

/* A node's scores for so many queries fill one cache line. */
enum { NCI_BLOCK_QUERIES = 8 };

/* Serves one block after another and keeps its space. Zeroed, it is ready; then it must not move.
 */
typedef struct nci_block_solver {
    nci_selection selection;
    double *y;
    struct nci_restart *restarts;
    size_t y_capacity, restart_capacity;
} nci_block_solver;

void nci_block_solver_free(nci_block_solver *solver);

/* Makes the list of each of at most NCI_BLOCK_QUERIES sets of seeds. No list depends on the others.
 * After NETCENTRAL_CANCELLED some may be made. */
netcentral_status nci_block_solve(netcentral_context *ctx, nci_block_solver *solver,
                                  const nci_transition *transition,
                                  const nci_pagerank_config *config, uint64_t k,
                                  const nci_seeds *seeds, nci_top_list *const *lists, size_t count);

#endif
