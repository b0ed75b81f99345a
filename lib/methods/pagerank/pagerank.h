/* What the parts of PageRank share. */
#ifndef NCI_PAGERANK_PAGERANK_H
#define NCI_PAGERANK_PAGERANK_H

#include "graph/crawl.h"
#include "methods/pagerank/order.h"

#include <netcentral/pagerank.h>

enum {
    NCI_PAGERANK_AUTO,
    NCI_PAGERANK_EXACT,
    NCI_PAGERANK_PUSH,
    NCI_PAGERANK_END_POINT,
    NCI_PAGERANK_COMPLETE_PATH
};
enum { NCI_GOAL_BASKET, NCI_GOAL_LIST };
enum { NCI_RULE_SETTLED, NCI_RULE_VISITS };

typedef struct nci_pagerank_config {
    int method;
    double damping, tolerance;
    uint64_t max_iterations;
    int sorted;
    uint64_t budget;
    nci_costs costs;
    int goal, rule;
    double errors, ties, score_error;
    uint64_t visits, gap, walks, max_walks, seed;
} nci_pagerank_config;

extern const nci_option nci_pagerank_options[];

/* Reads the options, and refuses those that contradict each other. */
netcentral_status nci_pagerank_configure(netcentral_context *ctx, const netcentral_options *options,
                                         nci_pagerank_config *config);

/* What `auto` stands for. */
int nci_pagerank_choose_method(const netcentral_graph *graph, const nci_pagerank_config *config,
                               size_t seed_count, uint64_t k);

/* Gives notice where nothing but the stopping rule limits the requests to a service. */
void nci_pagerank_mention_cost(netcentral_context *ctx, const netcentral_graph *graph,
                               const nci_pagerank_config *config);

/* Sets the scalars method, damping and stop. */
void nci_pagerank_summarize(netcentral_context *ctx, netcentral_result *result,
                            const nci_pagerank_config *config, const char *stop);

/* The best k of n >= k scores by id, for the caller to free. */
netcentral_status nci_pagerank_select(netcentral_context *ctx, const double *scores, size_t n,
                                      size_t k, nci_estimate **rows);

/* Puts a list, which is best first, in the order that the options ask for. */
void nci_pagerank_arrange(const nci_pagerank_config *config, nci_estimate *rows, size_t count);

/* Adds the columns node, score and error. */
void nci_pagerank_add_rows(netcentral_context *ctx, netcentral_result *result,
                           const nci_pagerank_config *config, const nci_estimate *rows,
                           size_t count);

/* The restart distribution: uniform if there is no seed. */
typedef struct nci_seeds {
    const uint64_t *ids;
    const double *weights;
    size_t count;
} nci_seeds;

#endif
