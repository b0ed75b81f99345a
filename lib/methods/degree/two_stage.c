/* Two-stage sampling (Avrachenkov, Litvak and Ostroumova Prokhorenkova): read the lists of uniform
 * nodes, then look up the nodes that they name most. */
#include "base/parallel.h"
#include "methods/degree/hits.h"
#include "methods/degree/search.h"
#include "table/result.h"

static const double default_share = 0.7;

/* By default it leaves enough for 1.5 k look-ups, up to half of the budget. */
static uint64_t first_stage(const netcentral_sampler *sampler, size_t k) {
    uint64_t budget = sampler->crawl.budget;
    if (!isnan(sampler->config.share))
        return (uint64_t)round(sampler->config.share * (double)budget);
    uint64_t for_k = nci_divide_up(k + k / 2, sampler->crawl.costs.degrees_per_request);
    uint64_t usual = (uint64_t)round(default_share * (double)budget);
    return NCI_MIN(usual, budget - NCI_MIN(for_k, budget / 2));
}

static netcentral_status both_stages(netcentral_context *ctx, void *user, uint64_t for_sources,
                                     bool *exhausted) {
    netcentral_sampler *sampler = user;
    NCI_TRY(nci_hits_read_uniform(ctx, sampler, for_sources, exhausted));
    return nci_hits_look_up(ctx, sampler, nci_crawl_left(&sampler->crawl), false);
}

static netcentral_status run(netcentral_context *ctx, netcentral_sampler *sampler, size_t k,
                             const char **stop) {
    NCI_TRY(nci_hits_begin(ctx, sampler));
    uint64_t planned = first_stage(sampler, k), done = sampler->counts.list_requests[NCI_UNIFORM];
    uint64_t for_sources = planned > done ? planned - done : 0;
    return nci_hits_spend_rest(ctx, sampler, for_sources, both_stages, sampler, stop);
}

/* Uniform sources try each link with a known probability, and may find a node by being it. */
static void explain(const netcentral_sampler *sampler, const uint32_t *nodes, nci_finds *finds) {
    nci_hits_explain(sampler, nodes, finds);
    uint64_t population = nci_sampler_source_count(sampler);
    if (population == 0 || nci_uniform_is_biased(&sampler->uniform))
        return;
    finds->rate = (double)sampler->counts.trials / (double)population;
    if (nci_sampler_is_symmetric(sampler))
        finds->found_share[0] = finds->rate;
}

static void describe(netcentral_context *ctx, const netcentral_sampler *sampler,
                     netcentral_result *result) {
    nci_result_set_integer(ctx, result, "sources", sampler->counts.list_requests[NCI_UNIFORM]);
    nci_result_set_integer(ctx, result, "look_ups", sampler->counts.look_up_requests);
}

const nci_search_method nci_two_stage = {"two-stage", run, explain, describe};
