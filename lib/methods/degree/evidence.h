/* What two-stage and adaptive sampling share: lists are read as sources, each node that they name
 * gets a hit, and the most promising nodes are looked up. */
#ifndef NCI_DEGREE_EVIDENCE_H
#define NCI_DEGREE_EVIDENCE_H

#include "graph/crawl.h"
#include "methods/degree/recall.h"
#include "table/ranking.h"

#include <netcentral/sampler.h>

/* How a source was come by: drawn, named by a drawn one, or among the best candidates. */
typedef enum nci_source_kind { NCI_UNIFORM, NCI_LINKED, NCI_HUB, NCI_KINDS } nci_source_kind;

typedef struct nci_source {
    uint32_t node, length; /* its hits are the first `length` of its list */
    uint32_t children;     /* links that were followed from it */
    nci_source_kind kind;
    float weight; /* of each of its hits */
} nci_source;

typedef struct nci_tally {
    float score; /* the weights of its hits */
    float boost; /* what its twins say that the score is short by */
    uint32_t hits;
    uint32_t first_source;
    uint32_t cluster; /* the largest hash of its sources, which like sets of them tend to share */
    uint32_t look_up; /* its number among the look-ups, from 1; 0 if it had none */
    bool read, drawn; /* as a source; as a uniform one */
    bool given;       /* its degree was known before any source was read */
} nci_tally;

enum { NCI_SOURCE_BATCH = 128 };

typedef struct nci_evidence {
    nci_tally *tallies; /* by index */
    size_t capacity;
    nci_source *sources; /* those with any hits */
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
} nci_evidence;

void nci_evidence_free(nci_evidence *evidence);

/* Refuses a graph that lacks the lists or the degrees for this kind of sampling. */
netcentral_status nci_evidence_begin(netcentral_context *ctx, netcentral_sampler *sampler);

/* The calls that spend take at most `requests`, and fail only if the whole budget is gone. */

/* *dry means that new uniform nodes no longer come. */
netcentral_status nci_evidence_read_uniform(netcentral_context *ctx, netcentral_sampler *sampler,
                                            uint64_t requests, bool *dry);

/* Reads the first page of each node that has not been a source, and counts its hits. */
netcentral_status nci_evidence_read(netcentral_context *ctx, netcentral_sampler *sampler,
                                    const uint32_t *nodes, size_t count, nci_source_kind kind,
                                    uint64_t requests);

/* Counts the lists that were paid for in passing, as linked sources. Free. */
netcentral_status nci_evidence_glean(netcentral_context *ctx, netcentral_sampler *sampler);

/* Learns the degrees of the nodes of highest score. With `by_reading`, an undirected graph gives a
 * degree and a source for the same request. */
netcentral_status nci_evidence_look_up(netcentral_context *ctx, netcentral_sampler *sampler,
                                       uint64_t requests, bool by_reading);

/* Reads uniform sources for so many requests, and then looks up until budget or candidates end. */
typedef netcentral_status (*nci_pass_fn)(netcentral_context *ctx, void *user, uint64_t for_sources,
                                         bool *dry);

/* Spends the rest of the budget by passes: while the candidates run out first, what is left is
 * split again. Returns as a method's `run` does. */
netcentral_status nci_evidence_spend_rest(netcentral_context *ctx, netcentral_sampler *sampler,
                                          uint64_t for_sources, nci_pass_fn pass, void *user,
                                          const char **stop);

/* Whether a node has hits and could be looked up. */
bool nci_evidence_is_candidate(const netcentral_sampler *sampler, uint32_t node);

/* For a ranking: equal scores go by a keyed hash, since ids often tell of age and so of degree.
 * The index is the low half. */
uint64_t nci_evidence_key(const netcentral_sampler *sampler, uint32_t node);

/* The indices in a ranking of such keys, best first, in a block from nci_alloc; or NULL. */
uint32_t *nci_evidence_in_order(netcentral_context *ctx, nci_ranking *ranking);

const uint32_t *nci_source_hits(const netcentral_sampler *sampler, const nci_source *source);

/* Says how the listed nodes were found, as a method's `explain` does. */
void nci_evidence_explain(const netcentral_sampler *sampler, const uint32_t *nodes,
                          nci_finds *finds);

#endif
