/* Asks for the true degrees of the most promising nodes that sources have named. */
#ifndef NCI_DEGREE_LOOK_UPS_H
#define NCI_DEGREE_LOOK_UPS_H

#include "methods/degree/hits.h"

/* Whether a node has hits and could be looked up. */
static inline bool nci_is_candidate(const netcentral_sampler *sampler, uint32_t node) {
    const nci_node_hits *own = &sampler->counts.by_node[node];
    return own->hits > 0 && !own->found && !nci_crawl_is_lost(&sampler->crawl, node) &&
           nci_sampler_ranks(sampler, node);
}

/* Of a candidate; -INFINITY leaves it out. */
typedef double (*nci_priority_fn)(const netcentral_sampler *sampler, uint32_t node);

/* Takes at most `requests`, and fails only if the whole budget is gone. With `by_reading`, a
 * request gives a list too, and the degree is its length. */
netcentral_status nci_look_up_best(netcentral_context *ctx, netcentral_sampler *sampler,
                                   uint64_t requests, nci_priority_fn priority, bool by_reading);

/* Reads uniform sources for so many requests, and then looks up until budget or candidates end. */
typedef netcentral_status (*nci_pass_fn)(netcentral_context *ctx, netcentral_sampler *sampler,
                                         uint64_t for_sources, bool *exhausted);

/* Spends the rest of the budget by passes: while the candidates run out first, what is left is
 * split again. Returns as a method's `run` does. */
netcentral_status nci_spend_rest(netcentral_context *ctx, netcentral_sampler *sampler,
                                 uint64_t for_sources, nci_pass_fn pass, const char **stop);

#endif
