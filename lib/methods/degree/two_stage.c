/* Two-stage sampling (Avrachenkov, Litvak and Ostroumova Prokhorenkova): read the lists of uniform
 * nodes, then look up the nodes that they name most. */
#include "base/parallel.h"
#include "methods/degree/detection.h"
#include "methods/degree/look_ups.h"
#include "methods/degree/recapture.h"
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

static double by_hits(const netcentral_sampler *sampler, uint32_t node) {
    return sampler->counts.by_node[node].hits;
}

static netcentral_status both_stages(netcentral_context *ctx, netcentral_sampler *sampler,
                                     uint64_t for_sources, bool *exhausted) {
    NCI_TRY(nci_hits_read_uniform(ctx, sampler, for_sources, exhausted));
    return nci_look_up_best(ctx, sampler, nci_crawl_left(&sampler->crawl), by_hits, false);
}

static netcentral_status run(netcentral_context *ctx, netcentral_sampler *sampler, size_t k,
                             const char **stop) {
    NCI_TRY(nci_hits_begin(ctx, sampler));
    uint64_t planned = first_stage(sampler, k), done = sampler->counts.list_requests[NCI_UNIFORM];
    uint64_t for_sources = planned > done ? planned - done : 0;
    return nci_spend_rest(ctx, sampler, for_sources, both_stages, stop);
}

static void measure_found_shares(const netcentral_sampler *sampler, nci_detection *law) {
    double known[NCI_HIT_LEVELS] = {0}, waiting[NCI_HIT_LEVELS] = {0};
    for (uint32_t v = 0; v < nci_crawl_count(&sampler->crawl); v++) {
        const nci_node_hits *own = &sampler->counts.by_node[v];
        uint32_t hits = NCI_MIN(own->hits, NCI_HIT_LEVELS - 1);
        known[hits] += !own->given && own->found;
        waiting[hits] += nci_is_candidate(sampler, v);
    }
    double share = 1;
    for (size_t hits = NCI_HIT_LEVELS - 1; hits > 0; hits--) {
        if (known[hits] + waiting[hits] > 0)
            share = known[hits] / (known[hits] + waiting[hits]);
        law->found_share[hits] = share;
    }
}

/* Uniform sources try each link with the same probability, and may find a node by being it. */
static void explain(netcentral_sampler *sampler, const uint32_t *nodes, nci_finds *finds) {
    nci_detection law = {.rate = nci_sampler_rate(sampler)};
    measure_found_shares(sampler, &law);
    if (!isnan(law.rate) && nci_sampler_is_symmetric(sampler))
        law.found_share[0] = law.rate;
    if (finds->dependent) {
        law.rate = -expm1(-nci_rate_by_recapture(sampler, nodes, finds));
        finds->biased = true; /* the finds were chosen for being recaptured */
    }
    for (size_t j = 0; j < finds->count; j++) {
        const nci_node_hits *own = &sampler->counts.by_node[nodes[j]];
        finds->items[j].hits = own->hits;
        finds->items[j].given = own->given;
        finds->items[j].sampled = !own->given;
        finds->items[j].group = own->first_trial ? own->first_trial : UINT32_MAX - (uint32_t)j;
    }
    finds->trials = sampler->counts.trials;
    nci_detection_explain(&law, finds);
}

static void describe(netcentral_context *ctx, const netcentral_sampler *sampler,
                     netcentral_result *result) {
    nci_result_set_integer(ctx, result, "sources", sampler->counts.list_requests[NCI_UNIFORM]);
    nci_result_set_integer(ctx, result, "look_ups", sampler->counts.look_up_requests);
}

const nci_search_method nci_two_stage = {"two-stage", run, explain, describe};
