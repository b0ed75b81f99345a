/* PageRank's options and seeds, and the choice of a method. */
#ifndef NCI_PAGERANK_OPTIONS_H
#define NCI_PAGERANK_OPTIONS_H

#include "graph/crawl.h"

#include <netcentral/pagerank.h>

enum {
    NCI_PAGERANK_AUTO,
    NCI_PAGERANK_EXACT,
    NCI_PAGERANK_PUSH,
    NCI_PAGERANK_END_POINT,
    NCI_PAGERANK_COMPLETE_PATH,
    NCI_PAGERANK_BLOCK
};
enum { NCI_GOAL_BASKET, NCI_GOAL_LIST };
enum { NCI_RULE_SETTLED, NCI_RULE_VISITS };

typedef struct nci_pagerank_config {
    int method;
    double damping, tolerance;
    uint64_t max_iterations;
    int sorted, exclude_seeds, exclude_neighbors;
    double degree_power;
    uint64_t budget;
    nci_costs costs;
    int goal, rule;
    double errors, ties, score_error;
    uint64_t visits, gap, walks, max_walks, seed;

    /* These are no options. */
    const netcentral_filter *filter;
    bool automatic; /* the method was left open */
} nci_pagerank_config;

extern const nci_option nci_pagerank_options[];

/* Reads the options, and refuses those that contradict each other. */
netcentral_status nci_pagerank_configure(netcentral_context *ctx, const netcentral_options *options,
                                         const netcentral_filter *filter, bool has_seeds,
                                         nci_pagerank_config *config);

/* Whether the list is any other than that of the highest scores. */
static inline bool nci_pagerank_selects(const nci_pagerank_config *config) {
    return config->filter || config->exclude_seeds || config->exclude_neighbors ||
           config->degree_power > 0;
}

static inline bool nci_pagerank_only_walks(const nci_pagerank_config *config) {
    return config->method == NCI_PAGERANK_END_POINT || config->method == NCI_PAGERANK_COMPLETE_PATH;
}

static inline double nci_pagerank_ties(const nci_pagerank_config *config) {
    return !isnan(config->ties) ? config->ties : nci_pagerank_only_walks(config) ? 0.02 : 0.001;
}

/* Whether a push may give way to passes over the whole graph. */
bool nci_pagerank_may_leave_push(const netcentral_graph *graph, const nci_pagerank_config *config);

/* What `auto` stands for. */
int nci_pagerank_choose_method(const netcentral_graph *graph, const nci_pagerank_config *config,
                               size_t seed_count, uint64_t k);

/* Gives notice where nothing but the stopping rule limits the requests to a service. */
void nci_pagerank_mention_cost(netcentral_context *ctx, const netcentral_graph *graph,
                               const nci_pagerank_config *config);

/* The restart distribution: uniform if there is no seed. */
typedef struct nci_seeds {
    const uint64_t *ids;
    const double *weights;
    size_t count;
} nci_seeds;

/* Adds each seed's weight over `total` to `shares`, which covers `count` ids from `first` on. */
static inline void nci_seeds_add_shares(nci_seeds seeds, double total, uint64_t first, size_t count,
                                        double *shares) {
    for (size_t i = 0; i < seeds.count; i++)
        if (seeds.ids[i] - first < count)
            shares[seeds.ids[i] - first] += (seeds.weights ? seeds.weights[i] : 1) / total;
}

#endif
