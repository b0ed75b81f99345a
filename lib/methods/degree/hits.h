/* What two-stage and adaptive sampling share: lists are read as sources, each node that they name
 * gets a hit, and the most promising nodes are looked up. */
#ifndef NCI_DEGREE_HITS_H
#define NCI_DEGREE_HITS_H

#include "methods/degree/recall.h"
#include "methods/degree/state.h"
#include "table/ranking.h"

void nci_hits_free(nci_hit_counts *counts);

/* Refuses a graph that lacks the lists or the degrees for this kind of sampling. */
netcentral_status nci_hits_begin(netcentral_context *ctx, netcentral_sampler *sampler);

/* The calls that spend take at most `requests`, and fail only if the whole budget is gone. */

/* *exhausted means that new uniform nodes no longer come. */
netcentral_status nci_hits_read_uniform(netcentral_context *ctx, netcentral_sampler *sampler,
                                        uint64_t requests, bool *exhausted);

/* Reads the first page of each node that has not been a source, and counts its hits. */
netcentral_status nci_hits_read(netcentral_context *ctx, netcentral_sampler *sampler,
                                const uint32_t *nodes, size_t count, nci_hit_source_kind kind,
                                uint64_t requests);

/* Counts the lists that are in the cache already, as linked sources. Costs no request. */
netcentral_status nci_hits_count_cached(netcentral_context *ctx, netcentral_sampler *sampler);

/* Learns the degrees of the nodes of highest score. With `by_reading`, an undirected graph gives a
 * degree and a source for the same request. */
netcentral_status nci_hits_look_up(netcentral_context *ctx, netcentral_sampler *sampler,
                                   uint64_t requests, bool by_reading);

/* Reads uniform sources for so many requests, and then looks up until budget or candidates end. */
typedef netcentral_status (*nci_pass_fn)(netcentral_context *ctx, void *user, uint64_t for_sources,
                                         bool *exhausted);

/* Spends the rest of the budget by passes: while the candidates run out first, what is left is
 * split again. Returns as a method's `run` does. */
netcentral_status nci_hits_spend_rest(netcentral_context *ctx, netcentral_sampler *sampler,
                                      uint64_t for_sources, nci_pass_fn pass, void *user,
                                      const char **stop);

/* Whether a node has hits and could be looked up. */
bool nci_hits_is_candidate(const netcentral_sampler *sampler, uint32_t node);

/* For a ranking: equal scores go by a keyed hash, since ids often tell of age and so of degree.
 * The index is the low half. */
uint64_t nci_hits_key(const netcentral_sampler *sampler, uint32_t node);

/* The indices in a ranking of such keys, best first, in a block from nci_alloc; or NULL. */
uint32_t *nci_hits_in_order(netcentral_context *ctx, nci_ranking *ranking);

const uint32_t *nci_hit_source_targets(const netcentral_sampler *sampler,
                                       const nci_hit_source *source);

/* Says how the listed nodes were found, as a method's `explain` does. */
void nci_hits_explain(const netcentral_sampler *sampler, const uint32_t *nodes, nci_finds *finds);

#endif
