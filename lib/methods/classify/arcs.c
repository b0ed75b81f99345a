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
    const nci_training *training = &classifier->training;
    netcentral_options *options = NULL;
    netcentral_result *ranks = NULL;
    uint64_t *ids = NCI_NEW_RAW(ctx, uint64_t, training->count);
    size_t count = 0;
    for (size_t i = 0; ids && i < training->count; i++)
        if (training->labels[i].class_index == class_index)
            ids[count++] = training->labels[i].node;
    netcentral_status status =
        ids ? make_options(ctx, classifier, &options) : NETCENTRAL_ERROR_MEMORY;
    if (status == NETCENTRAL_OK && count > 0)
        status = netcentral_pagerank(ctx, classifier->graph, ids, NULL, count, NETCENTRAL_UNLIMITED,
                                     options, &ranks);
    if (ranks) {
        const uint64_t *nodes = netcentral_result_integers(ranks, "node");
        const double *values = netcentral_result_reals(ranks, "score");
        for (size_t i = 0; i < netcentral_result_rows(ranks); i++)
            scores[nodes[i]] = values[i] * (training->setting.balance ? 1 : (double)count);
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
                                      const nci_top_classes *top, double *scores) {
    bool converged = true;
    for (uint32_t c = 0; c < classifier->training.class_count; c++) {
        NCI_TRY(rank_class(ctx, classifier, c, scores, &converged));
        for (size_t v = 0; v < top->node_count; v++) {
            if (scores[v] > 1e-300)
                nci_top_classes_offer(top, v, c, scores[v]);
            scores[v] = 0;
        }
    }
    classifier->stop = converged ? "complete" : "iterations";
    return NETCENTRAL_OK;
}

/* Hands u's scores on to those of its targets that are farther out. */
static void pass_on(const nci_csr *csr, const nci_top_classes *top, double alpha, uint32_t u,
                    uint32_t *hops, uint32_t *queue, size_t *queued) {
    const nci_score_summary *from = &top->summaries[u];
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
        double share = exp2(size - ceil(size)) * nci_top_classes_align(top, v, ceil(size));
        for (size_t i = 0, at = u * top->depth; i < nci_top_classes_held(top, u); i++)
            nci_top_classes_add(top, v, top->classes[at + i],
                                share * (top->values[at + i] / from->total));
    }
}

/* The iteration ends before it gets to distant nodes. They take what the shortest paths bring. */
static netcentral_status score_unreached(netcentral_context *ctx, const nci_csr *csr,
                                         const nci_top_classes *top, double alpha) {
    size_t n = top->node_count, queued = 0;
    uint32_t *hops = NCI_NEW_RAW(ctx, uint32_t, 2 * (uint64_t)n);
    if (!hops)
        return NETCENTRAL_ERROR_MEMORY;
    uint32_t *queue = hops + n;
    for (uint32_t v = 0; v < n; v++) {
        hops[v] = top->summaries[v].offered ? 0 : NCI_NONE;
        if (hops[v] == 0)
            queue[queued++] = v;
    }
    for (size_t i = 0; i < queued; i++)
        pass_on(csr, top, alpha, queue[i], hops, queue, &queued);
    nci_free(hops);
    return NETCENTRAL_OK;
}

static netcentral_status classify(netcentral_context *ctx, netcentral_classifier *classifier,
                                  nci_top_classes *top, nci_rows *rows) {
    const nci_training *training = &classifier->training;
    NCI_TRY(nci_top_classes_init(ctx, top, netcentral_graph_node_count(classifier->graph),
                                 NCI_MIN(training->class_count, NCI_MOST_TOP_CLASSES)));
    double *scores = NCI_NEW(ctx, double, top->node_count);
    netcentral_status status =
        scores ? rank_classes(ctx, classifier, top, scores) : NETCENTRAL_ERROR_MEMORY;
    nci_free(scores);
    NCI_TRY(status);
    NCI_TRY(nci_rows_open(ctx, classifier->graph, NCI_VIEW_OUT, rows));
    NCI_TRY(nci_rows_hold(ctx, rows));
    NCI_TRY(score_unreached(ctx, &rows->csr, top, classifier->choice.setting.alpha));
    return nci_predict_reached(ctx, training, top, &classifier->prediction);
}

netcentral_status nci_classify_along_arcs(netcentral_context *ctx,
                                          netcentral_classifier *classifier) {
    nci_top_classes top;
    nci_rows rows = {0};
    netcentral_status status = classify(ctx, classifier, &top, &rows);
    nci_rows_close(&rows);
    nci_top_classes_free(&top);
    return status;
}
