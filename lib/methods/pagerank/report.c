#include "methods/pagerank/report.h"

#include "base/order.h"
#include "table/result.h"

#include <stdlib.h>

void nci_pagerank_summarize(netcentral_context *ctx, netcentral_result *result,
                            const nci_pagerank_config *config, int method, const char *stop) {
    static const char *const names[] = {"auto",      "exact",         "push",
                                        "end-point", "complete-path", "block"};
    nci_result_set_text(ctx, result, "method", names[method]);
    nci_result_set_real(ctx, result, "damping", config->damping);
    nci_result_set_text(ctx, result, "stop", stop);
}

static int compare_ids(const void *a, const void *b) {
    return NCI_COMPARE(((const nci_estimate *)a)->id, ((const nci_estimate *)b)->id);
}

void nci_pagerank_arrange(const nci_pagerank_config *config, nci_estimate *rows, size_t count) {
    if (!config->sorted && count)
        qsort(rows, count, sizeof *rows, compare_ids);
}

void nci_pagerank_add_rows(netcentral_context *ctx, netcentral_result *result,
                           const nci_pagerank_config *config, const nci_estimate *rows,
                           size_t count) {
    uint64_t *nodes = nci_result_add_nodes(ctx, result, "node");
    double *scores = nci_result_add_reals(ctx, result, "score");
    double *errors =
        config->method != NCI_PAGERANK_EXACT ? nci_result_add_reals(ctx, result, "error") : NULL;
    for (size_t i = 0; nodes && scores && i < count; i++) {
        nodes[i] = rows[i].id;
        scores[i] = rows[i].score;
        if (errors)
            errors[i] = rows[i].error;
    }
}

/* All scores in order of id, without the detour through a ranking. */
static void add_vector(netcentral_context *ctx, netcentral_result *result, const double *vector,
                       size_t n) {
    uint64_t *nodes = nci_result_add_nodes(ctx, result, "node");
    double *scores = nci_result_add_reals(ctx, result, "score");
    for (size_t v = 0; nodes && scores && v < n; v++) {
        nodes[v] = v;
        scores[v] = vector[v];
    }
}

netcentral_status nci_pagerank_report(netcentral_context *ctx, const nci_pagerank_config *config,
                                      const nci_solution *solution, nci_estimate *rows,
                                      size_t count, netcentral_result **output) {
    netcentral_result *result = nci_result_new(ctx, count);
    if (rows) {
        nci_pagerank_arrange(config, rows, count);
        nci_pagerank_add_rows(ctx, result, config, rows, count);
    } else {
        add_vector(ctx, result, solution->scores, count);
    }
    nci_pagerank_summarize(ctx, result, config, NCI_PAGERANK_EXACT, solution->stop);
    nci_result_set_integer(ctx, result, "iterations", solution->iterations);
    nci_result_set_real(ctx, result, "residual", solution->residual);
    return nci_result_finish(result, output);
}
