/* From scores to a list: the best of the eligible nodes, by score / degree^degree_power.
 *
 * A node is tested, and its degree looked up, only if its score could put it in the list. */
#ifndef NCI_PAGERANK_SELECTION_H
#define NCI_PAGERANK_SELECTION_H

#include "methods/pagerank/options.h"
#include "methods/pagerank/order.h"
#include "table/ranking.h"

enum { NCI_SELECTION_BATCH = 128 };

/* A slot is the caller's small number for a node, under which its factor is kept. */
typedef struct nci_candidate {
    size_t slot;
    uint64_t id;
    double score;
} nci_candidate;

/* Serves one query after another. It must not move once it is set up. */
typedef struct nci_selection {
    const nci_pagerank_config *config;
    netcentral_graph *graph;
    bool active; /* else every node is eligible, with the factor 1 */
    nci_crawl *crawl, own_crawl;

    nci_idmap excluded; /* by the seeds of this query */
    uint64_t most;      /* no more nodes are eligible */
    double *factors;    /* by slot; 0 until it is known, and negative if the filter fails */
    size_t slot_count, slot_capacity;

    nci_ranking ranking;
    double least;                               /* the score that it takes to enter the ranking */
    nci_candidate waiting[NCI_SELECTION_BATCH]; /* for their degrees */
    size_t waiting_count;
} nci_selection;

/* Lists and degrees come through `crawl`, which may be NULL. Free the selection in any case. */
netcentral_status nci_selection_init(netcentral_context *ctx, nci_selection *selection,
                                     netcentral_graph *graph, const nci_pagerank_config *config,
                                     nci_crawl *crawl);
void nci_selection_free(nci_selection *selection);

/* Starts a query, whose seeds were checked. No node is eligible after a failure, such as a budget
 * too small for the neighbours to exclude. */
netcentral_status nci_selection_exclude(netcentral_context *ctx, nci_selection *selection,
                                        nci_seeds seeds);

/* For when slots come to stand for other nodes. */
static inline void nci_selection_forget(nci_selection *selection) {
    selection->slot_count = 0;
}

/* Between these two, offer each node at most once. Then selection->ranking is sorted. */
netcentral_status nci_selection_begin(netcentral_context *ctx, nci_selection *selection,
                                      size_t wanted, size_t slot_count);
netcentral_status nci_selection_end(netcentral_context *ctx, nci_selection *selection);

/* It saves time to offer no score below selection->least. */
netcentral_status nci_selection_offer(netcentral_context *ctx, nci_selection *selection,
                                      nci_candidate node);

/* What turns a score into its value in the list. It is 1, the most, until it is known. */
static inline double nci_selection_factor(const nci_selection *selection, size_t slot) {
    double factor = selection->active ? selection->factors[slot] : 1;
    return factor == 0 ? 1 : NCI_MAX(factor, 0);
}

/* The list of at most k, for the caller to free, from the scores of n ids from `first` on. An
 * active selection with a k leaves out the nodes that score 0, as the local methods do. */
netcentral_status nci_pagerank_select(netcentral_context *ctx, netcentral_graph *graph,
                                      const nci_pagerank_config *config, nci_seeds seeds,
                                      const double *scores, uint64_t first, size_t n, uint64_t k,
                                      nci_estimate **rows, size_t *count);

#endif
