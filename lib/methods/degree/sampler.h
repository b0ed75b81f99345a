/* The sampler handle from inside, and the methods that work on it. */
#ifndef NCI_DEGREE_SAMPLER_H
#define NCI_DEGREE_SAMPLER_H

#include "methods/degree/evidence.h"
#include "methods/degree/recall.h"
#include "methods/degree/track.h"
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

struct netcentral_sampler {
    nci_sampler_config config;
    nci_crawl crawl;
    int direction; /* of the degree that is ranked; on a bipartite graph, the side */
    nci_uniform uniform;
    uint64_t *starts;
    size_t start_count, start_capacity;

    nci_track track;
    nci_evidence evidence;
    struct nci_walk_search *walk_search;

    void *survey; /* the state of estimates */
    void (*free_survey)(void *);
};

/* Lets the crawl spend `requests` more than it has so far. */
void nci_sampler_grant(netcentral_sampler *sampler, uint64_t requests);

/* Whether sources and ranked nodes are of one kind, so that a node's own list gives its degree. */
static inline bool nci_sampler_is_symmetric(const netcentral_sampler *sampler) {
    return !nci_graph_is(sampler->crawl.graph, NETCENTRAL_DIRECTED | NETCENTRAL_BIPARTITE);
}

/* Whether a node is on the side that is ranked. */
bool nci_sampler_ranks(const netcentral_sampler *sampler, uint32_t node);

/* The degree by which a node is ranked; NCI_UNKNOWN too if it is gone or on the other side. */
uint64_t nci_sampler_degree(const netcentral_sampler *sampler, uint32_t node);

/* How many ids the uniform sources are drawn from; 0 if that is not known. */
uint64_t nci_sampler_source_count(const netcentral_sampler *sampler);

/* Reports the requests spent as progress. */
netcentral_status nci_sampler_poll(netcentral_context *ctx, const netcentral_sampler *sampler);

/* A way to find large degrees by sampling. */
typedef struct nci_method {
    const char *name;

    /* Spends the crawl's budget. NETCENTRAL_OK means that it ended by itself, as *stop says. */
    netcentral_status (*run)(netcentral_context *ctx, netcentral_sampler *sampler, size_t k,
                             const char **stop);

    /* Says how each listed node came to be found, given its index and with its degree filled in. */
    void (*explain)(const netcentral_sampler *sampler, const uint32_t *nodes, nci_finds *finds);

    /* Adds the method's own scalars. */
    void (*describe)(netcentral_context *ctx, const netcentral_sampler *sampler,
                     netcentral_result *result);
} nci_method;

extern const nci_method nci_adaptive, nci_two_stage, nci_walk_with_jumps;

void nci_walk_search_free(struct nci_walk_search *search);

/* Offers every node's degree to `best`, and counts the requests that this stands for. */
netcentral_status nci_exact_scan(netcentral_context *ctx, netcentral_sampler *sampler, uint64_t k,
                                 nci_ranking *best, uint64_t *requests);

#endif
