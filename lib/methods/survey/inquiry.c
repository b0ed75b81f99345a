#include "methods/survey/inquiry.h"

#include "table/result.h"

static netcentral_status choose_design(netcentral_context *ctx, const nci_inquiry *q,
                                       nci_survey_request *request) {
    const netcentral_graph *graph = q->sampler->crawl.graph;
    bool has_random = nci_graph_has_random_nodes(graph), has_start = request->start_count > 0;
    bool reversible = nci_graph_has_lists(graph, NETCENTRAL_IN);
    if (q->design == NCI_WANT_DRAWS && !has_random)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "the backend has no random nodes; `design=tours` needs only a start node");
    if (q->design == NCI_WANT_TOURS && !reversible)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "tours on a directed graph need in-neighbours, which the backend lacks");
    if (!has_start && (!has_random || q->design == NCI_WANT_TOURS))
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "without random nodes, a sample needs a start node (`from`)");

    bool left_only = graph->backend.random_nodes && nci_graph_is(graph, NETCENTRAL_DIRECTED) &&
                     nci_graph_is(graph, NETCENTRAL_BIPARTITE);
    bool partial = left_only || nci_graph_is(graph, NETCENTRAL_PARTIAL_DRAWS);
    if (has_random && q->design != NCI_WANT_TOURS)
        request->design = partial ? NCI_DESIGN_FOUND : NCI_DESIGN_DRAWS;
    else
        request->design = reversible ? NCI_DESIGN_TOURS : NCI_DESIGN_FOUND;
    bool degrees_only = !q->links && request->design != NCI_DESIGN_TOURS;
    request->goal = degrees_only ? nci_graph_direction(graph, q->sampler->direction) : NCI_LINKS;
    return NETCENTRAL_OK;
}

static void free_survey(void *survey) {
    nci_survey_free(survey);
}

static netcentral_status take_survey(netcentral_context *ctx, nci_inquiry *q) {
    netcentral_sampler *sampler = q->sampler;
    nci_crawl *crawl = &sampler->crawl;
    nci_survey_request request = {.seed = sampler->config.seed,
                                  .starts = sampler->starts,
                                  .start_count = sampler->start_count};
    NCI_TRY(choose_design(ctx, q, &request));
    if (!q->links && !nci_graph_has_degrees(crawl->graph, sampler->direction))
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "the backend gives no in-degrees to sample; `degree=out` needs none");

    nci_sampler_grant(sampler, NCI_MIN(q->requests, UINT64_MAX / 4));
    nci_survey *survey = sampler->survey;
    q->stop = nci_survey_run(ctx, crawl, &request, &survey);
    sampler->survey = survey;
    sampler->free_survey = free_survey;
    if (!nci_is_stop(q->stop))
        NCI_TRY(q->stop);
    q->survey = sampler->survey;
    netcentral_status status = nci_profile_from_survey(ctx, q->survey, sampler->direction, q->links,
                                                       q->confidence, &q->profile);
    if (status == NETCENTRAL_ERROR_DATA && q->stop == NETCENTRAL_CANCELLED)
        return netcentral_context_poll(ctx, NULL, 0, 0);
    NCI_TRY(status);

    if (q->survey->hubs_are_dear)
        nci_notice(ctx, "the degrees of hubs cost too many requests, so the sample is of random "
                        "nodes alone, and may miss the largest");
    if (q->survey->design == NCI_DESIGN_FOUND)
        nci_notice(ctx, "the backend has no fair way to all of its nodes, so these figures are of "
                        "the nodes found, not of the graph");
    else if (nci_survey_draws(q->survey) && nci_graph_is(crawl->graph, NETCENTRAL_BIASED))
        nci_notice(ctx, "the backend's random nodes are not uniform, and the intervals do not "
                        "allow for that");
    return NETCENTRAL_OK;
}

netcentral_status nci_inquire(netcentral_context *ctx, nci_inquiry *q) {
    netcentral_graph *graph = q->sampler->crawl.graph;
    bool empty = nci_graph_is_numbered(graph) && graph->backend.node_count == 0;
    if (q->requests == NETCENTRAL_UNLIMITED || empty)
        NCI_TRY(nci_profile_exactly(ctx, graph, q->sampler->direction, q->links, &q->profile));
    else
        NCI_TRY(take_survey(ctx, q));
    if (q->profile.quantities[NCI_NODES].value == 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "too little data: there is no node%s",
                        q->survey ? " within reach that is not gone" : "");
    return NETCENTRAL_OK;
}

netcentral_status nci_inquiry_finish(netcentral_context *ctx, const nci_inquiry *q,
                                     netcentral_result *made, netcentral_result **result) {
    static const char *const designs[][2] = {[NCI_DESIGN_DRAWS] = {"draws", "graph"},
                                             [NCI_DESIGN_JUMPS] = {"jumps", "graph"},
                                             [NCI_DESIGN_TOURS] = {"tours", "component"},
                                             [NCI_DESIGN_FOUND] = {"found", "found"}};
    const nci_survey *survey = q->survey;
    bool exhausted = survey && q->stop == NETCENTRAL_OK && !survey->whole;
    nci_result_set_text(ctx, made, "design", survey ? designs[survey->design][0] : "exact");
    nci_result_set_text(ctx, made, "scope", survey ? designs[survey->design][1] : "graph");
    nci_result_set_integer(ctx, made, "requests", q->sampler->crawl.spent);
    if (q->sampler->crawl.failed > 0)
        nci_result_set_integer(ctx, made, "failed", q->sampler->crawl.failed);
    nci_result_set_text(ctx, made, "stop", exhausted ? "exhausted" : nci_stop_name(q->stop));
    nci_result_set_integer(ctx, made, "seed", q->sampler->config.seed);
    return nci_result_finish(made, result);
}
