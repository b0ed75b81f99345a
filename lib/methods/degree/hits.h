/* What two-stage and adaptive sampling share: lists are read as sources, and each node that they
 * name gets a hit. */
#ifndef NCI_DEGREE_HITS_H
#define NCI_DEGREE_HITS_H

#include "methods/degree/state.h"

void nci_hits_free(nci_hit_counts *counts);

/* Refuses a graph that lacks the lists or the degrees for this kind of sampling. */
netcentral_status nci_hits_begin(netcentral_context *ctx, netcentral_sampler *sampler);

/* Gives every node that the crawl has met its counts, unless the call that met it failed outright.
 * Returns that call's status. */
netcentral_status nci_hits_grow(netcentral_context *ctx, netcentral_sampler *sampler,
                                netcentral_status status);

/* Records when a node was found, if that was just now. */
void nci_hits_note_find(netcentral_sampler *sampler, uint32_t node);

/* Reads the first page of each node that has not been a source, and counts its hits. */
netcentral_status nci_hits_read(netcentral_context *ctx, netcentral_sampler *sampler,
                                const uint32_t *nodes, size_t count, nci_hit_source_kind kind);

/* Reads one more page of each list in `direction`, and counts the hits if it is a source's. */
netcentral_status nci_hits_read_page(netcentral_context *ctx, netcentral_sampler *sampler,
                                     const uint32_t *nodes, size_t count, int direction);

/* Counts the lists and degrees that are in the cache already. Costs no request. */
netcentral_status nci_hits_count_cached(netcentral_context *ctx, netcentral_sampler *sampler);

/* Sends a search's first request outside any share of the budget. A web API is given up if all the
 * tries that it may make fail, and a small share allows too few. */
netcentral_status nci_hits_make_contact(netcentral_context *ctx, netcentral_sampler *sampler);

/* Takes at most `requests`, and fails only if the whole budget is gone. *exhausted means that new
 * uniform nodes no longer come. */
netcentral_status nci_hits_read_uniform(netcentral_context *ctx, netcentral_sampler *sampler,
                                        uint64_t requests, bool *exhausted);

/* The direction of the lists that name ranked nodes. The ranked degree counts the other. */
static inline int nci_source_direction(const netcentral_sampler *sampler) {
    return sampler->direction == NETCENTRAL_IN ? NETCENTRAL_OUT : NETCENTRAL_IN;
}

static inline const nci_list *nci_source_list(const netcentral_sampler *sampler, uint32_t node) {
    return nci_crawl_list(&sampler->crawl, node, nci_source_direction(sampler));
}

/* Whether a ranked node has a list of its own of the sources that name it. */
static inline bool nci_has_followers(const netcentral_sampler *sampler) {
    return !nci_sampler_is_symmetric(sampler) &&
           nci_graph_has_lists(sampler->crawl.graph, sampler->direction);
}

/* For a ranking: equal scores go by a keyed hash, since ids often tell of age and so of degree.
 * The index is the low half. */
uint64_t nci_hits_key(const netcentral_sampler *sampler, uint32_t node);

/* The indices in a ranking of such keys, best first, in a block from nci_alloc; or NULL. */
uint32_t *nci_hits_in_order(netcentral_context *ctx, nci_ranking *ranking);

#endif
