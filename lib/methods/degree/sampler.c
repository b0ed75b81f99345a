/* Makes and frees a sampler handle. */
#include "base/memory.h"
#include "methods/degree/explorer.h"
#include "methods/degree/hits.h"
#include "methods/degree/search.h"
#include "methods/degree/track.h"

#include <netcentral/result.h>

const nci_option nci_sampler_options[] = {
    NCI_OPTION(nci_sampler_config, method, NCI_CHOICE, "auto", "auto|exact|adaptive|two-stage|walk",
               "auto is exact on a local graph without a budget, else adaptive"),
    NCI_OPTION(nci_sampler_config, degree, NCI_CHOICE, "in", "out|in",
               "which degree ranks a directed graph; on a bipartite one, in is the right side"),
    NCI_OPTION(nci_sampler_config, recall, NCI_REAL, "auto", "(0, 1]",
               "stop once this share of the true list is likely to be found"),
    NCI_OPTION(nci_sampler_config, share, NCI_REAL, "auto", "(0, 1)",
               "two-stage: the share of the budget for reading lists; by default about 0.7"),
    NCI_OPTION(nci_sampler_config, alpha, NCI_REAL, "auto", "[0, 1e300]",
               "walk: the rate of jumps; by default the mean degree, learned on the way"),
    NCI_OPTION(nci_sampler_config, rule, NCI_CHOICE, "auto", "0|1|2|auto|none",
               "walk: the stopping rule; by default 2 with `recall`, else 0 without a budget"),
    NCI_OPTION(nci_sampler_config, error, NCI_REAL, "0.1", "[1e-12, 1)",
               "walk, rules 0 and 1: the accepted probability of a wrong list"),
    NCI_OPTION(nci_sampler_config, thinning, NCI_REAL, "0.5", "[0.001, 1]",
               "walk: the share of the steps that a stopping rule counts"),
    NCI_OPTION_GROUP(nci_sampler_config, costs, nci_cost_options),
    NCI_OPTION_SEED(nci_sampler_config),
    {0}};

netcentral_status netcentral_sampler_new(netcentral_context *ctx, netcentral_graph *graph,
                                         const netcentral_options *options,
                                         netcentral_sampler **sampler) {
    NCI_CLEAR(sampler);
    NCI_REQUIRE(ctx, graph && sampler);
    nci_sampler_config config;
    NCI_TRY(nci_options_read(ctx, options, nci_sampler_options, &config));
    if (config.rule < NCI_RULE_AUTO && config.method != NCI_METHOD_WALK)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`rule` needs `method=walk`");
    if (!isnan(config.share) && config.method != NCI_METHOD_TWO_STAGE)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`share` needs `method=two-stage`");

    netcentral_sampler *made = NCI_NEW(ctx, netcentral_sampler, 1);
    if (!made)
        return NETCENTRAL_ERROR_MEMORY;
    made->config = config;
    made->direction = config.degree;
    made->key = config.seed;
    netcentral_status status = nci_crawl_init(ctx, &made->crawl, graph, &config.costs, 0);
    nci_uniform_init(&made->uniform, &made->crawl, config.seed);
    if (status == NETCENTRAL_OK)
        *sampler = made;
    else
        netcentral_sampler_free(made);
    return status;
}

void netcentral_sampler_free(netcentral_sampler *sampler) {
    if (!sampler)
        return;
    if (sampler->sample)
        sampler->free_sample(sampler->sample);
    nci_walk_search_free(sampler->walk_search);
    nci_explorer_free(sampler->explorer);
    nci_hits_free(&sampler->counts);
    nci_track_free(&sampler->track);
    nci_uniform_free(&sampler->uniform);
    nci_crawl_free(&sampler->crawl);
    nci_free(sampler->starts);
    nci_free(sampler);
}

netcentral_status netcentral_sampler_add_start(netcentral_context *ctx, netcentral_sampler *sampler,
                                               uint64_t node) {
    NCI_REQUIRE(ctx, sampler);
    NCI_TRY(nci_graph_check_node(ctx, sampler->crawl.graph, node));
    NCI_TRY(NCI_RESERVE(ctx, sampler->starts, sampler->start_capacity, sampler->start_count + 1));
    sampler->starts[sampler->start_count++] = node;
    sampler->uniform.crawled.rule.starts = sampler->starts;
    sampler->uniform.crawled.rule.start_count = sampler->start_count;
    return NETCENTRAL_OK;
}

netcentral_status nci_sampler_add_starts(netcentral_context *ctx, netcentral_sampler *sampler,
                                         const netcentral_result *starts) {
    const uint64_t *nodes = netcentral_result_integers(starts, "node");
    for (size_t i = 0; i < netcentral_result_rows(starts); i++)
        NCI_TRY(netcentral_sampler_add_start(ctx, sampler, nodes[i]));
    return NETCENTRAL_OK;
}
