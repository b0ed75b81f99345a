/* Estimates of a graph's size, mean degree, degree distribution and assortativity. Each is a
 * total over nodes, or a function of several. With pi_v the expected number of times that node v
 * is in the sample, a total of y is estimated by
 *
 *     the sum of y_v over the census stratum + the sum of y_v / pi_v over the sample
 *
 * (Horvitz and Thompson, "A generalization of sampling without replacement from a finite
 * universe", 1952), with the weights calibrated to the sizes of the strata. Intervals come from
 * a grouped jackknife.
 *
 * frame.h has the strata, sample.c draws the sample, weights.c weighs it and profile_sampled.c
 * adds up the totals. This file picks the design, or reads the whole graph if there is no
 * budget. */
#include "methods/survey/survey.h"

#include "methods/survey/sample.h"
#include "table/result.h"

static netcentral_status choose_design(netcentral_context *ctx, const nci_survey *survey,
                                       nci_node_sample_request *request) {
    const netcentral_graph *graph = survey->sampler->crawl.graph;
    bool has_random = nci_graph_has_random_nodes(graph), has_start = request->start_count > 0;
    bool reversible = nci_graph_has_lists(graph, NETCENTRAL_IN);
    if (survey->design == NCI_WANT_DRAWS && !has_random)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "the backend has no random nodes; `design=tours` needs only a start node");
    if (survey->design == NCI_WANT_TOURS && !reversible)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "tours on a directed graph need in-neighbours, which the backend lacks");
    if (!has_start && (!has_random || survey->design == NCI_WANT_TOURS))
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "without random nodes, a sample needs a start node (`from`)");

    bool left_only = graph->backend.random_nodes && nci_graph_is(graph, NETCENTRAL_DIRECTED) &&
                     nci_graph_is(graph, NETCENTRAL_BIPARTITE);
    bool partial = left_only || nci_graph_is(graph, NETCENTRAL_PARTIAL_DRAWS);
    if (has_random && survey->design != NCI_WANT_TOURS)
        request->design = partial ? NCI_DESIGN_FOUND : NCI_DESIGN_DRAWS;
    else
        request->design = reversible ? NCI_DESIGN_TOURS : NCI_DESIGN_FOUND;
    bool degrees_only = !survey->links && request->design != NCI_DESIGN_TOURS;
    request->goal =
        degrees_only ? nci_graph_direction(graph, survey->sampler->direction) : NCI_LINKS;
    return NETCENTRAL_OK;
}

static void free_sample(void *sample) {
    nci_node_sample_free(sample);
}

static netcentral_status take_sample(netcentral_context *ctx, nci_survey *survey) {
    netcentral_sampler *sampler = survey->sampler;
    nci_crawl *crawl = &sampler->crawl;
    nci_node_sample_request request = {.seed = sampler->config.seed,
                                       .starts = sampler->starts,
                                       .start_count = sampler->start_count};
    NCI_TRY(choose_design(ctx, survey, &request));
    if (!survey->links && !nci_graph_has_degrees(crawl->graph, sampler->direction))
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "the backend gives no in-degrees to sample; `degree=out` needs none");

    nci_sampler_grant(sampler, NCI_MIN(survey->requests, UINT64_MAX / 4));
    nci_node_sample *sample = sampler->sample;
    survey->stop = nci_node_sample_run(ctx, crawl, &request, &sample);
    sampler->sample = sample;
    sampler->free_sample = free_sample;
    if (!nci_is_stop(survey->stop))
        NCI_TRY(survey->stop);
    survey->sample = sampler->sample;
    netcentral_status status =
        nci_profile_from_sample(ctx, survey->sample, sampler->direction, survey->links,
                                survey->confidence, &survey->profile);
    if (status == NETCENTRAL_ERROR_DATA && survey->stop == NETCENTRAL_CANCELLED)
        return netcentral_context_poll(ctx, NULL, 0, 0);
    NCI_TRY(status);

    if (survey->sample->skips_hubs)
        nci_notice(ctx, "the degrees of hubs cost too many requests, so the sample is of random "
                        "nodes alone, and may miss the largest");
    if (survey->sample->design == NCI_DESIGN_FOUND)
        nci_notice(ctx, "the backend has no fair way to all of its nodes, so these figures are of "
                        "the nodes found, not of the graph");
    else if (nci_node_sample_draws(survey->sample) && nci_graph_is(crawl->graph, NETCENTRAL_BIASED))
        nci_notice(ctx, "the backend's random nodes are not uniform, and the intervals do not "
                        "allow for that");
    return NETCENTRAL_OK;
}

netcentral_status nci_survey_run(netcentral_context *ctx, nci_survey *survey) {
    netcentral_graph *graph = survey->sampler->crawl.graph;
    bool empty = nci_graph_is_numbered(graph) && graph->backend.node_count == 0;
    if (survey->requests == NETCENTRAL_UNLIMITED || empty)
        NCI_TRY(nci_profile_exactly(ctx, graph, survey->sampler->direction, survey->links,
                                    &survey->profile));
    else
        NCI_TRY(take_sample(ctx, survey));
    if (survey->profile.quantities[NCI_NODES].value == 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "too little data: there is no node%s",
                        survey->sample ? " within reach that is not gone" : "");
    return NETCENTRAL_OK;
}

netcentral_status nci_survey_finish(netcentral_context *ctx, const nci_survey *survey,
                                    netcentral_result *made, netcentral_result **result) {
    static const char *const designs[][2] = {[NCI_DESIGN_DRAWS] = {"draws", "graph"},
                                             [NCI_DESIGN_JUMPS] = {"jumps", "graph"},
                                             [NCI_DESIGN_TOURS] = {"tours", "component"},
                                             [NCI_DESIGN_FOUND] = {"found", "found"}};
    const nci_node_sample *sample = survey->sample;
    bool exhausted = sample && survey->stop == NETCENTRAL_OK && !sample->whole;
    nci_result_set_text(ctx, made, "design", sample ? designs[sample->design][0] : "exact");
    nci_result_set_text(ctx, made, "scope", sample ? designs[sample->design][1] : "graph");
    nci_result_set_integer(ctx, made, "requests", survey->sampler->crawl.spent);
    if (survey->sampler->crawl.failed > 0)
        nci_result_set_integer(ctx, made, "failed", survey->sampler->crawl.failed);
    nci_result_set_text(ctx, made, "stop", exhausted ? "exhausted" : nci_stop_name(survey->stop));
    nci_result_set_integer(ctx, made, "seed", survey->sampler->config.seed);
    return nci_result_finish(made, result);
}
