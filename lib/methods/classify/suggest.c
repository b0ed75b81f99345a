/* Which nodes to label next. */
#include "methods/classify/state.h"

#include "methods/classify/cover.h"
#include "methods/degree/state.h"
#include "table/result.h"

#include <netcentral/pagerank.h>
#include <netcentral/sampler.h>

enum { AUTO, COVER, DEGREE, PAGERANK };
static const char *const STRATEGIES[] = {"auto", "cover", "degree", "pagerank"};

typedef struct suggest_config {
    int strategy;
} suggest_config;

const nci_option nci_suggest_options[] = {
    NCI_OPTION(suggest_config, strategy, NCI_CHOICE, "auto", "auto|cover|degree|pagerank",
               "cover is central, spread out and in doubt; auto is that, or degree under a budget"),
    {0},
};

static netcentral_status by_cover(netcentral_context *ctx, netcentral_classifier *classifier,
                                  uint64_t k, nci_ranking *picks) {
    NCI_TRY(
        nci_ranking_init(ctx, picks, NCI_MIN(k, netcentral_graph_node_count(classifier->graph))));
    nci_cover_request request = {&classifier->labelled, NULL, classifier->config.seed};
    if (nci_class_count(classifier) > 1) {
        NCI_TRY(nci_classifier_run(ctx, classifier, NETCENTRAL_UNLIMITED));
        const nci_prediction *prediction = &classifier->prediction;
        request.confidence =
            classifier->assessment.calibrated ? prediction->probabilities : prediction->confidence;
    }
    NCI_TRY(nci_propagator_open(ctx, &classifier->propagator, classifier->graph));
    nci_outcome classified = classifier->propagator.outcome;
    netcentral_status status = nci_cover(ctx, &classifier->propagator, &request, picks);
    classifier->propagator.outcome = classified;
    return status;
}

static netcentral_status pass_on_settings(netcentral_context *ctx,
                                          const netcentral_classifier *classifier,
                                          netcentral_options *options) {
    const nci_costs *costs = &classifier->config.costs;
    NCI_TRY(netcentral_options_set_integer(ctx, options, "seed", classifier->config.seed));
    if (costs->page_size != NCI_AUTO_INTEGER)
        NCI_TRY(netcentral_options_set_integer(ctx, options, "page_size", costs->page_size));
    if (costs->degrees_per_request != NCI_AUTO_INTEGER)
        NCI_TRY(netcentral_options_set_integer(ctx, options, "degrees_per_request",
                                               costs->degrees_per_request));
    return NETCENTRAL_OK;
}

/* The sampler is kept, so that a later round repeats no request. */
static netcentral_status start_sampler(netcentral_context *ctx, netcentral_classifier *classifier) {
    netcentral_options *options;
    NCI_TRY(netcentral_options_new(ctx, &options));
    netcentral_status status = pass_on_settings(ctx, classifier, options);
    if (status == NETCENTRAL_OK)
        status = netcentral_sampler_new(ctx, classifier->graph, options, &classifier->sampler);
    netcentral_options_free(options);
    return status;
}

netcentral_status netcentral_classifier_add_start(netcentral_context *ctx,
                                                  netcentral_classifier *classifier,
                                                  uint64_t node) {
    NCI_REQUIRE(ctx, classifier);
    if (!classifier->sampler)
        NCI_TRY(start_sampler(ctx, classifier));
    return netcentral_sampler_add_start(ctx, classifier->sampler, node);
}

static netcentral_status top_degrees(netcentral_context *ctx, netcentral_classifier *classifier,
                                     uint64_t k, uint64_t requests, netcentral_result **top) {
    if (!classifier->sampler)
        NCI_TRY(start_sampler(ctx, classifier));
    if (!nci_graph_has_random_nodes(classifier->graph))
        for (; classifier->starts_given < classifier->labelled.count; classifier->starts_given++)
            NCI_TRY(netcentral_sampler_add_start(
                ctx, classifier->sampler, classifier->labelled.keys[classifier->starts_given]));
    return netcentral_sampler_top_degree(ctx, classifier->sampler, k, requests, top);
}

/* The labelled nodes and the start nodes, each once. */
static netcentral_status list_seeds(netcentral_context *ctx,
                                    const netcentral_classifier *classifier, nci_idmap *seeds) {
    uint32_t index;
    for (size_t i = 0; i < classifier->labelled.count; i++)
        NCI_TRY(nci_idmap_add(ctx, seeds, classifier->labelled.keys[i], &index));
    for (size_t i = 0; classifier->sampler && i < classifier->sampler->start_count; i++)
        NCI_TRY(nci_idmap_add(ctx, seeds, classifier->sampler->starts[i], &index));
    if (seeds->count == 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "the graph has no random nodes, so `strategy=pagerank` needs `labels` or a "
                        "start node, given with `from`");
    return NETCENTRAL_OK;
}

/* Unless the whole graph is read, this is the thesis's Monte Carlo top k. */
static netcentral_status run_pagerank(netcentral_context *ctx, netcentral_classifier *classifier,
                                      uint64_t k, uint64_t requests, netcentral_options *options,
                                      nci_idmap *seeds, netcentral_result **top) {
    NCI_TRY(pass_on_settings(ctx, classifier, options));
    if (requests != NETCENTRAL_UNLIMITED)
        NCI_TRY(netcentral_options_set_integer(ctx, options, "budget", requests));
    if (!nci_graph_has_random_nodes(classifier->graph) && !nci_graph_is_numbered(classifier->graph))
        NCI_TRY(list_seeds(ctx, classifier, seeds));
    return netcentral_pagerank(ctx, classifier->graph, seeds->keys, NULL, seeds->count, k, options,
                               top);
}

static netcentral_status top_pageranks(netcentral_context *ctx, netcentral_classifier *classifier,
                                       uint64_t k, uint64_t requests, netcentral_result **top) {
    netcentral_options *options;
    nci_idmap seeds = {0};
    NCI_TRY(netcentral_options_new(ctx, &options));
    netcentral_status status = run_pagerank(ctx, classifier, k, requests, options, &seeds, top);
    nci_idmap_free(&seeds);
    netcentral_options_free(options);
    return status;
}

/* Lists the unlabelled nodes of a ranking that is long enough to spare the labelled ones. */
static netcentral_status by_rank(netcentral_context *ctx, netcentral_classifier *classifier,
                                 int strategy, uint64_t k, uint64_t requests, nci_ranking *picks,
                                 netcentral_result **top) {
    uint64_t wanted = k + NCI_MIN(classifier->labelled.count, NETCENTRAL_UNLIMITED - k);
    if (strategy == DEGREE)
        NCI_TRY(top_degrees(ctx, classifier, wanted, requests, top));
    else
        NCI_TRY(top_pageranks(ctx, classifier, wanted, requests, top));
    const uint64_t *nodes = netcentral_result_integers(*top, "node");
    const uint64_t *degrees = netcentral_result_integers(*top, "degree");
    const double *scores = netcentral_result_reals(*top, "score");
    NCI_TRY(nci_ranking_init(ctx, picks, NCI_MIN(k, netcentral_result_rows(*top))));
    for (size_t i = 0; i < netcentral_result_rows(*top); i++)
        if (nci_idmap_find(&classifier->labelled, nodes[i]) == NCI_NONE)
            nci_ranking_offer(picks, nodes[i], strategy == DEGREE ? (double)degrees[i] : scores[i]);
    return NETCENTRAL_OK;
}

static netcentral_status list_picks(netcentral_context *ctx, nci_ranking *picks, int strategy,
                                    const netcentral_result *top, netcentral_result **result) {
    nci_ranking_sort(picks);
    netcentral_result *table = nci_result_new(ctx, picks->count);
    uint64_t *nodes = nci_result_add_nodes(ctx, table, "node");
    double *scores = nci_result_add_reals(ctx, table, "score");
    for (size_t i = 0; nodes && scores && i < picks->count; i++)
        nodes[i] = picks->items[i].id, scores[i] = picks->items[i].score;
    nci_result_set_text(ctx, table, "strategy", STRATEGIES[strategy]);
    if (netcentral_result_type(netcentral_result_summary(top), "requests"))
        nci_result_set_integer(ctx, table, "requests", netcentral_result_integer(top, "requests"));
    nci_result_set_text(ctx, table, "stop", top ? netcentral_result_text(top, "stop") : "complete");
    return nci_result_finish(table, result);
}

netcentral_status netcentral_classifier_suggest(netcentral_context *ctx,
                                                netcentral_classifier *classifier, uint64_t k,
                                                uint64_t requests,
                                                const netcentral_options *options,
                                                netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, classifier && k > 0 && result);
    suggest_config config;
    NCI_TRY(nci_options_read(ctx, options, nci_suggest_options, &config));
    bool whole = requests == NETCENTRAL_UNLIMITED && nci_graph_is_numbered(classifier->graph);
    int strategy = config.strategy != AUTO ? config.strategy : whole ? COVER : DEGREE;
    if (strategy == COVER && !whole)
        return nci_fail(
            ctx, NETCENTRAL_ERROR_UNSUPPORTED,
            "`strategy=cover` reads the whole graph; `strategy=degree` and "
            "`strategy=pagerank` work within a budget, and on a graph that cannot be enumerated");
    nci_ranking picks = {0};
    netcentral_result *top = NULL;
    netcentral_status status = strategy == COVER
                                   ? by_cover(ctx, classifier, k, &picks)
                                   : by_rank(ctx, classifier, strategy, k, requests, &picks, &top);
    if (status == NETCENTRAL_OK)
        status = list_picks(ctx, &picks, strategy, top, result);
    netcentral_result_free(top);
    nci_ranking_free(&picks);
    return status;
}
