/* The sampler handle from inside. */
#ifndef NCI_DEGREE_STATE_H
#define NCI_DEGREE_STATE_H

#include "methods/degree/hit_counts.h"
#include "methods/degree/uniform.h"
#include "table/ranking.h"

#include <netcentral/sampler.h>

/* In the order of the options "method" and "rule". */
enum {
    NCI_METHOD_AUTO,
    NCI_METHOD_EXACT,
    NCI_METHOD_ADAPTIVE,
    NCI_METHOD_TWO_STAGE,
    NCI_METHOD_WALK
};
enum { NCI_RULE_AUTO = 3, NCI_RULE_NONE };

typedef struct nci_sampler_config {
    int method, degree, rule;
    double recall, share, alpha, thinning, error;
    nci_costs costs;
    uint64_t seed;
} nci_sampler_config;

/* An earlier top list. It is kept by name, since its nodes may have left the graph. */
typedef struct nci_track {
    char **names; /* by rank */
    size_t count;
    nci_idmap present; /* the ids of those that the graph has */
    size_t *ranks;     /* theirs, from 1 */
} nci_track;

struct netcentral_sampler {
    nci_sampler_config config;
    nci_crawl crawl;
    int direction; /* of the degree that is ranked; on a bipartite graph, the side */
    uint64_t key;  /* of a search's random streams: the seed, changed by an earlier list */
    nci_uniform uniform;
    uint64_t *starts;
    size_t start_count, start_capacity;

    nci_track track;
    nci_hit_counts counts;
    struct nci_explorer *explorer;
    struct nci_walk_search *walk_search;

    void *sample; /* the state of estimates */
    void (*free_sample)(void *);
};

/* Lets the crawl spend `requests` more than it has so far. */
void nci_sampler_grant(netcentral_sampler *sampler, uint64_t requests);

/* Lowers the budget to a share of it, and returns the whole for nci_sampler_end_share. That gives
 * back `status`, unless it only says that the share is spent. */
uint64_t nci_sampler_begin_share(netcentral_sampler *sampler, uint64_t requests);
netcentral_status nci_sampler_end_share(netcentral_sampler *sampler, uint64_t budget,
                                        netcentral_status status);

/* Whether sources and ranked nodes are of one kind, so that a node's own list gives its degree. */
static inline bool nci_sampler_is_symmetric(const netcentral_sampler *sampler) {
    return !nci_graph_is(sampler->crawl.graph, NETCENTRAL_DIRECTED | NETCENTRAL_BIPARTITE);
}

/* Whether the start nodes are the only way into the graph. */
static inline bool nci_sampler_is_from_starts(const netcentral_sampler *sampler) {
    return sampler->start_count > 0 && !nci_graph_has_random_nodes(sampler->crawl.graph);
}

/* Adds the column "node" of a table, which may be NULL, to the starts. */
netcentral_status nci_sampler_add_starts(netcentral_context *ctx, netcentral_sampler *sampler,
                                         const netcentral_result *starts);

/* Whether a node is on the side that is ranked. */
bool nci_sampler_ranks(const netcentral_sampler *sampler, uint32_t node);

/* The degree by which a node is ranked; NCI_UNKNOWN too if it is gone or on the other side. */
uint64_t nci_sampler_degree(const netcentral_sampler *sampler, uint32_t node);

/* How many ids the uniform sources are drawn from; 0 if that is not known. */
uint64_t nci_sampler_source_count(const netcentral_sampler *sampler);

/* The share of all ids that were read as uniform sources; NaN if it is unknown or they are biased.
 */
double nci_sampler_rate(const netcentral_sampler *sampler);

/* Offers every known degree to a new ranking of the k best, by id, and sorts it. */
netcentral_status nci_sampler_rank_known(netcentral_context *ctx, const netcentral_sampler *sampler,
                                         uint64_t k, nci_ranking *best);

/* Reports the requests spent as progress. */
netcentral_status nci_sampler_poll(netcentral_context *ctx, const netcentral_sampler *sampler);

#endif
