/* The k nodes of largest degree, from few requests. Among the lists of n1 uniform nodes out of
 * N, a node of degree d is named
 *
 *     S ~ Poisson(n1 d / N)
 *
 * times, so the nodes with most such hits are the ones to look up (Avrachenkov, Litvak,
 * Ostroumova Prokhorenkova and Suyargulova, "Quick detection of high-degree entities in large
 * directed networks", 2014). That is two_stage.c, and adaptive.c adds sources that links lead
 * to. walk_search.c keeps the best nodes of a walk that visits each in proportion to d + alpha
 * (Avrachenkov, Litvak, Sokol and Towsley, "Quick detection of nodes with large degrees", 2012).
 *
 * This file picks a method, runs it, and reports the list with its estimated recall. */
#include "base/memory.h"
#include "methods/degree/confinement.h"
#include "methods/degree/hits.h"
#include "methods/degree/search.h"
#include "methods/degree/track.h"
#include "table/result.h"

#include <assert.h>
#include <string.h>

enum { LEAST_DEFAULT_BUDGET = 1000, DEFAULT_REQUESTS_PER_NODE = 10, LEAST_STAGE = 100 };

/* A search that stopped as soon as its estimate was high enough would stop on its errors. So it
 * goes on until the target is this likely to be met. */
static const double stopping_confidence = 0.85;

typedef struct report {
    nci_ranking best;
    double *probabilities; /* of its rows */
    nci_recall recall;
    const char *stop;
    uint64_t requests;
} report;

/* Where nothing is left to ask for, even a short list is all that can be reached. From start nodes,
 * only the explorer can know that. */
static bool is_complete(const netcentral_sampler *sampler, const report *out) {
    return out->stop && strcmp(out->stop, "exhausted") == 0 && sampler->crawl.failed == 0 &&
           (nci_sampler_is_from_starts(sampler) ? sampler->explorer != NULL
                                                : !nci_uniform_is_biased(&sampler->uniform));
}

static double count_unknown(const netcentral_sampler *sampler) {
    double count = (double)sampler->crawl.graph->backend.node_count;
    if (count == 0)
        return INFINITY;
    for (uint32_t v = 0; v < nci_crawl_count(&sampler->crawl); v++)
        count -= nci_sampler_degree(sampler, v) != NCI_UNKNOWN;
    return fmax(count, 0);
}

static netcentral_status assess(netcentral_context *ctx, netcentral_sampler *sampler,
                                const nci_search_method *method, uint64_t k, report *out) {
    nci_ranking_free(&out->best);
    NCI_TRY(nci_sampler_rank_known(ctx, sampler, k, &out->best));
    nci_free(out->probabilities);
    out->probabilities = NCI_NEW_RAW(ctx, double, out->best.count);
    if (!out->probabilities)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t j = 0; j < out->best.count; j++)
        out->probabilities[j] = 1;
    bool complete = is_complete(sampler, out);
    out->recall = complete ? (nci_recall){1, 1, 1, 1} : (nci_recall){0};
    if (complete || out->best.count == 0)
        return NETCENTRAL_OK;
    if (method != &nci_walk_with_jumps)
        NCI_TRY(nci_hits_grow(ctx, sampler, NETCENTRAL_OK));

    nci_finds finds = {.items = NCI_NEW(ctx, nci_find, out->best.count), .count = out->best.count};
    finds.unknown = count_unknown(sampler);
    finds.biased = nci_uniform_is_biased(&sampler->uniform);
    finds.dependent = finds.biased || nci_sampler_is_from_starts(sampler);
    uint32_t *nodes = NCI_NEW(ctx, uint32_t, finds.count);
    netcentral_status status = NETCENTRAL_ERROR_MEMORY;
    if (finds.items && nodes) {
        for (size_t j = 0; j < finds.count; j++) {
            nodes[j] = nci_idmap_find(&sampler->crawl.ids, out->best.items[j].id);
            assert(nodes[j] != NCI_NONE);
            finds.items[j].degree = out->best.items[j].score;
        }
        method->explain(sampler, nodes, &finds);
        status = nci_finds_recall(ctx, &finds, k, sampler->config.recall, out->probabilities,
                                  &out->recall);
    }
    nci_free(finds.items);
    nci_free(nodes);
    return status;
}

netcentral_status nci_adaptive_recall(netcentral_context *ctx, netcentral_sampler *sampler,
                                      uint64_t k, double *recall) {
    report out = {0};
    netcentral_status status = assess(ctx, sampler, &nci_adaptive, k, &out);
    nci_ranking_free(&out.best);
    nci_free(out.probabilities);
    *recall = out.recall.estimate;
    return status;
}

/* With a target for the recall, the budget is granted in growing stages until that is reached. */
static netcentral_status sample(netcentral_context *ctx, netcentral_sampler *sampler,
                                const nci_search_method *method, size_t k, report *out) {
    nci_crawl *crawl = &sampler->crawl;
    uint64_t budget = crawl->budget;
    bool staged = !isnan(sampler->config.recall) && method != &nci_walk_with_jumps;
    for (;;) {
        uint64_t stage = NCI_MAX(NCI_MAX(LEAST_STAGE, k), crawl->spent / 3), before = crawl->spent;
        crawl->budget =
            staged && stage < budget - before ? before + stage * (before ? 1 : 2) : budget;
        crawl->budget = NCI_MIN(crawl->budget, budget);
        out->stop = NULL;
        netcentral_status status = nci_track_look_up(ctx, sampler);
        if (status == NETCENTRAL_OK)
            status = method->run(ctx, sampler, k, &out->stop);
        if (!nci_is_stop(status))
            NCI_TRY(status);
        assert(crawl->spent <= crawl->budget);
        NCI_TRY(assess(ctx, sampler, method, k, out));
        if (status == NETCENTRAL_OK)
            return status;
        out->stop = nci_stop_name(status);
        if (staged && status == NETCENTRAL_BUDGET_SPENT &&
            out->recall.target_met >= stopping_confidence) {
            out->stop = "rule";
            return NETCENTRAL_OK;
        }
        if (status == NETCENTRAL_CANCELLED || crawl->budget == budget || crawl->spent == before)
            return NETCENTRAL_OK;
    }
}

static const nci_search_method *choose_method(const netcentral_sampler *sampler,
                                              uint64_t requests) {
    const netcentral_graph *graph = sampler->crawl.graph;
    bool local = !nci_graph_is(graph, NETCENTRAL_METERED) &&
                 (nci_graph_is_numbered(graph) || graph->backend.scan);
    bool unbounded = requests == NETCENTRAL_UNLIMITED && isnan(sampler->config.recall);
    bool empty = nci_graph_is_numbered(graph) && graph->backend.node_count == 0;
    int method = sampler->config.method;
    if (method == NCI_METHOD_EXACT || (method == NCI_METHOD_AUTO && local && unbounded) || empty)
        return NULL;
    if (method == NCI_METHOD_WALK)
        return &nci_walk_with_jumps;
    return method == NCI_METHOD_TWO_STAGE ? &nci_two_stage : &nci_adaptive;
}

/* Sampling that nothing would ever stop gets a budget. */
static uint64_t bounded(netcentral_context *ctx, const netcentral_sampler *sampler,
                        const nci_search_method *method, uint64_t k, uint64_t requests) {
    bool has_rule = method == &nci_walk_with_jumps && sampler->config.rule != NCI_RULE_NONE &&
                    !nci_graph_is(sampler->crawl.graph, NETCENTRAL_DIRECTED);
    if (requests != NETCENTRAL_UNLIMITED || !method || has_rule || !isnan(sampler->config.recall))
        return requests;
    requests = NCI_MAX(LEAST_DEFAULT_BUDGET, DEFAULT_REQUESTS_PER_NODE * k);
    nci_notice(ctx, "no `budget` was given, so this takes up to %" PRIu64 " requests", requests);
    return requests;
}

static netcentral_status tabulate(netcentral_context *ctx, const netcentral_sampler *sampler,
                                  const nci_search_method *method, const report *out,
                                  netcentral_result **result) {
    const nci_crawl *crawl = &sampler->crawl;
    netcentral_result *made = nci_ranking_tabulate(ctx, &out->best, "degree");
    double *probabilities = method ? nci_result_add_reals(ctx, made, "probability") : NULL;
    if (probabilities && out->best.count > 0)
        memcpy(probabilities, out->probabilities, out->best.count * sizeof *probabilities);
    nci_result_set_text(ctx, made, "method", method ? method->name : "exact");
    nci_result_set_integer(ctx, made, "requests", method ? crawl->spent : out->requests);
    nci_result_set_text(ctx, made, "stop", out->stop);
    nci_result_set_real(ctx, made, "recall_estimate", out->recall.estimate);
    nci_result_set_real(ctx, made, "recall_low", out->recall.low);
    nci_result_set_real(ctx, made, "recall_high", out->recall.high);
    if (method) {
        nci_result_set_boolean(ctx, made, "biased", nci_uniform_is_biased(&sampler->uniform));
        nci_result_set_text(ctx, made, "scope",
                            nci_sampler_is_from_starts(sampler) ? "reachable" : "graph");
        method->describe(ctx, sampler, made);
        nci_result_set_integer(ctx, made, "gone", crawl->gone);
        nci_result_set_integer(ctx, made, "failed", crawl->failed);
    }
    if (nci_sampler_source_count(sampler) > 0)
        nci_result_set_integer(ctx, made, "nodes", nci_sampler_source_count(sampler));
    nci_result_set_integer(ctx, made, "seed", sampler->config.seed);
    return nci_result_finish(made, result);
}

static netcentral_status scan(netcentral_context *ctx, netcentral_sampler *sampler, uint64_t k,
                              report *out) {
    netcentral_status status = nci_exact_scan(ctx, sampler, k, &out->best, &out->requests);
    nci_ranking_sort(&out->best);
    out->stop = nci_stop_name(status);
    out->recall = status == NETCENTRAL_OK ? (nci_recall){1, 1, 1, 1} : (nci_recall){NAN, 0, 1, 0};
    return nci_is_stop(status) ? NETCENTRAL_OK : status;
}

/* A metered crawl goes on over hours and across runs by design, and needs no reminder of that. */
static bool is_unmetered_and_live(const netcentral_graph *graph) {
    return nci_graph_is(graph, NETCENTRAL_LIVE) && !nci_graph_is(graph, NETCENTRAL_METERED);
}

netcentral_status netcentral_sampler_top_degree(netcentral_context *ctx,
                                                netcentral_sampler *sampler, uint64_t k,
                                                uint64_t requests, netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, sampler && result && k > 0);
    uint64_t node_count = sampler->crawl.graph->backend.node_count;
    k = NCI_MIN(k, node_count && node_count < NCI_MAX_NODES ? node_count : NCI_MAX_NODES);
    const nci_search_method *method = choose_method(sampler, requests);
    nci_sampler_grant(sampler, bounded(ctx, sampler, method, k, requests));

    report out = {0};
    uint64_t spent = sampler->crawl.spent;
    netcentral_status status =
        method ? sample(ctx, sampler, method, (size_t)k, &out) : scan(ctx, sampler, k, &out);
    if (status == NETCENTRAL_OK && method && spent > 0 &&
        is_unmetered_and_live(sampler->crawl.graph))
        nci_notice(ctx, "this list rests on what the sampler read in earlier calls, and misses any "
                        "change in the graph since");
    if (status == NETCENTRAL_OK && method && !is_complete(sampler, &out))
        nci_report_confinement(ctx, sampler, &out.recall);
    if (status == NETCENTRAL_OK)
        status = tabulate(ctx, sampler, method, &out, result);
    nci_ranking_free(&out.best);
    nci_free(out.probabilities);
    return status;
}
