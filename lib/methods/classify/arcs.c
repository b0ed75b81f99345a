/* Classification along the arcs of a directed graph: one personalized PageRank per class. */
#include "methods/classify/state.h"

#include "base/memory.h"

#include <netcentral/pagerank.h>
#include <netcentral/result.h>

#include <string.h>

static netcentral_status make_options(netcentral_context *ctx,
                                      const netcentral_classifier *classifier,
                                      netcentral_options **options) {
    const nci_classifier_config *config = &classifier->config;
    NCI_TRY(netcentral_options_new(ctx, options));
    NCI_TRY(netcentral_options_set_text(ctx, *options, "method", "exact"));
    NCI_TRY(netcentral_options_set_text(ctx, *options, "sorted", "false"));
    if (!isnan(config->tolerance))
        NCI_TRY(netcentral_options_set_real(ctx, *options, "tolerance", config->tolerance));
    if (config->max_iterations != NCI_AUTO_INTEGER)
        NCI_TRY(netcentral_options_set_integer(ctx, *options, "max_iterations",
                                               config->max_iterations));
    return netcentral_options_set_real(ctx, *options, "damping", classifier->choice.setting.alpha);
}

static netcentral_status rank_class(netcentral_context *ctx,
                                    const netcentral_classifier *classifier, uint32_t class_index,
                                    double *scores, bool *converged) {
    const nci_seeds *seeds = &classifier->seeds;
    netcentral_options *options = NULL;
    netcentral_result *ranks = NULL;
    uint64_t *ids = NCI_NEW_RAW(ctx, uint64_t, seeds->count);
    size_t count = 0;
    for (size_t i = 0; ids && i < seeds->count; i++)
        if (seeds->labels[i].class_index == class_index)
            ids[count++] = seeds->labels[i].node;
    netcentral_status status =
        ids ? make_options(ctx, classifier, &options) : NETCENTRAL_ERROR_MEMORY;
    if (status == NETCENTRAL_OK && count > 0)
        status = netcentral_pagerank(ctx, classifier->graph, ids, NULL, count, NETCENTRAL_UNLIMITED,
                                     options, &ranks);
    if (ranks) {
        const uint64_t *nodes = netcentral_result_integers(ranks, "node");
        const double *values = netcentral_result_reals(ranks, "score");
        for (size_t i = 0; i < netcentral_result_rows(ranks); i++)
            scores[nodes[i]] = values[i] * (seeds->setting.balance ? 1 : (double)count);
        *converged &= strcmp(netcentral_result_text(ranks, "stop"), "iterations") != 0;
        status = netcentral_context_poll(ctx, NULL, 0, 0);
    }
    netcentral_result_free(ranks);
    netcentral_options_free(options);
    nci_free(ids);
    return status;
}

netcentral_status nci_scores_along_arcs(netcentral_context *ctx,
                                        const netcentral_classifier *classifier,
                                        uint32_t class_index, double *scores) {
    bool converged = true;
    return rank_class(ctx, classifier, class_index, scores, &converged);
}

static netcentral_status rank_classes(netcentral_context *ctx, netcentral_classifier *classifier,
                                      const nci_leaders *leaders) {
    bool converged = true;
    double *scores = NCI_NEW(ctx, double, leaders->node_count);
    netcentral_status status = scores ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
    for (uint32_t c = 0; c < classifier->seeds.class_count && status == NETCENTRAL_OK; c++) {
        status = rank_class(ctx, classifier, c, scores, &converged);
        for (size_t v = 0; v < leaders->node_count; v++) {
            if (scores[v] > 1e-300)
                nci_leaders_offer(leaders, v, c, scores[v]);
            scores[v] = 0;
        }
    }
    nci_free(scores);
    classifier->stop = converged ? "complete" : "iterations";
    return status;
}

/* Hands u's scores on to those of its targets that are farther out. */
static void pass_on(const nci_csr *csr, const nci_leaders *leaders, double alpha, uint32_t u,
                    uint32_t *hops, uint32_t *queue, size_t *queued) {
    const nci_standing *from = &leaders->standings[u];
    double degree = 0;
    for (uint64_t arc = csr->offsets[u]; arc < csr->offsets[u + 1]; arc++)
        degree += csr->weights ? csr->weights[arc] : 1;
    for (uint64_t arc = csr->offsets[u]; arc < csr->offsets[u + 1]; arc++) {
        uint32_t v = csr->targets[arc];
        double weight = csr->weights ? csr->weights[arc] : 1;
        if (hops[v] <= hops[u] || weight == 0)
            continue;
        if (hops[v] == NCI_NONE)
            hops[v] = hops[u] + 1, queue[(*queued)++] = v;
        double size =
            from->exponent + log2(from->total) + log2(alpha) + log2(weight) - log2(degree);
        double share = exp2(size - ceil(size)) * nci_leaders_align(leaders, v, ceil(size));
        for (size_t i = 0, at = u * leaders->depth; i < nci_leaders_held(leaders, u); i++)
            nci_leaders_add(leaders, v, leaders->classes[at + i],
                            share * (leaders->values[at + i] / from->total));
    }
}

/* The iteration ends before it gets to far nodes. They take what the shortest paths bring. */
static netcentral_status reach_far(netcentral_context *ctx, netcentral_classifier *classifier,
                                   const nci_leaders *leaders) {
    nci_rows rows;
    size_t n = leaders->node_count, queued = 0;
    uint32_t *hops = NCI_NEW_RAW(ctx, uint32_t, n), *queue = NCI_NEW_RAW(ctx, uint32_t, n);
    netcentral_status status = nci_rows_open(ctx, classifier->graph, NCI_VIEW_OUT, &rows);
    if (status == NETCENTRAL_OK)
        status = hops && queue ? nci_rows_hold(ctx, &rows) : NETCENTRAL_ERROR_MEMORY;
    for (uint32_t v = 0; v < n && status == NETCENTRAL_OK; v++) {
        hops[v] = leaders->standings[v].offered ? 0 : NCI_NONE;
        if (hops[v] == 0)
            queue[queued++] = v;
    }
    for (size_t i = 0; i < queued; i++)
        pass_on(&rows.csr, leaders, classifier->choice.setting.alpha, queue[i], hops, queue,
                &queued);
    nci_rows_close(&rows);
    nci_free(hops);
    nci_free(queue);
    return status;
}

netcentral_status nci_classify_along_arcs(netcentral_context *ctx,
                                          netcentral_classifier *classifier) {
    const nci_seeds *seeds = &classifier->seeds;
    nci_leaders leaders;
    netcentral_status status =
        nci_leaders_init(ctx, &leaders, netcentral_graph_node_count(classifier->graph),
                         NCI_MIN(seeds->class_count, NCI_MOST_LEADERS));
    if (status == NETCENTRAL_OK)
        status = rank_classes(ctx, classifier, &leaders);
    if (status == NETCENTRAL_OK)
        status = reach_far(ctx, classifier, &leaders);
    if (status == NETCENTRAL_OK)
        status = nci_judge_reached(ctx, seeds, &leaders, &classifier->verdict);
    nci_leaders_free(&leaders);
    return status;
}
