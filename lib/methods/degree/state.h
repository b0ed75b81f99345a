/* The sampler handle from inside. */
#ifndef NCI_DEGREE_STATE_H
#define NCI_DEGREE_STATE_H

#include "methods/degree/uniform.h"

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

/* A source is a node whose list was read. It was drawn, named by a drawn one, or among the best
 * candidates. */
typedef enum nci_hit_source_kind {
    NCI_UNIFORM,
    NCI_LINKED,
    NCI_HUB,
    NCI_KINDS
} nci_hit_source_kind;

typedef struct nci_hit_source {
    uint32_t node, length; /* its hits are the first `length` of its list */
    uint32_t children;     /* links that were followed from it */
    nci_hit_source_kind kind;
    float weight; /* of each of its hits */
} nci_hit_source;

typedef struct nci_node_hits {
    float score; /* the weights of its hits */
    uint32_t hits;
    uint32_t first_source;
    uint32_t minhash; /* the largest hash of its sources; similar sets of them tend to share it */
    uint32_t look_up; /* its number among the look-ups, from 1; 0 if it had none */
    bool read, drawn; /* as a source; as a uniform one */
    bool given;       /* its degree was known before any source was read */
} nci_node_hits;

enum { NCI_SOURCE_BATCH = 128 };

typedef struct nci_hit_counts {
    nci_node_hits *by_node; /* by index */
    size_t capacity;
    nci_hit_source *sources; /* those with any hits */
    size_t source_count, source_capacity;
    uint64_t trials;                   /* distinct uniform nodes that were read */
    uint32_t unread[NCI_SOURCE_BATCH]; /* drawn, and kept for when there are requests again */
    size_t unread_count;
    uint32_t look_ups;
    uint64_t list_requests[NCI_KINDS], look_up_requests;
    uint64_t cut_lists; /* look-ups by reading that took a second request for the degree */

    /* Kept by weights.h. */
    double base;          /* the degree to expect at a score of 0 */
    size_t facts_weighed; /* the sources and look-ups that the scores rest on */
} nci_hit_counts;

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
    nci_uniform uniform;
    uint64_t *starts;
    size_t start_count, start_capacity;

    nci_track track;
    nci_hit_counts counts;
    struct nci_walk_search *walk_search;

    void *sample; /* the state of estimates */
    void (*free_sample)(void *);
};

/* Lets the crawl spend `requests` more than it has so far. */
void nci_sampler_grant(netcentral_sampler *sampler, uint64_t requests);

/* Whether sources and ranked nodes are of one kind, so that a node's own list gives its degree. */
static inline bool nci_sampler_is_symmetric(const netcentral_sampler *sampler) {
    return !nci_graph_is(sampler->crawl.graph, NETCENTRAL_DIRECTED | NETCENTRAL_BIPARTITE);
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

/* Reports the requests spent as progress. */
netcentral_status nci_sampler_poll(netcentral_context *ctx, const netcentral_sampler *sampler);

#endif
