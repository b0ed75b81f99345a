/* Generalised preferential attachment (Dorogovtsev, Mendes and Samukhin).
 *
 * Each new node links to m older ones, chosen in proportion to in-degree + A. That is the same as
 * copying the target of a uniform older edge with chance m / (m + A), and else taking a uniform
 * older node; and that chance is the tail index xi. Every edge has its own random stream, so a
 * copied target is drawn again instead of looked up: no cache miss, and no order among edges. */
#include "base/parallel.h"
#include "methods/generate/model.h"

typedef struct growth {
    const nci_model *model;
    double links_per_node;
    nci_edge *ends;
} growth;

static uint32_t source_of(const growth *job, uint64_t edge) {
    uint64_t source = 1 + (uint64_t)((double)edge / job->links_per_node);
    return (uint32_t)NCI_MIN(source, job->model->nodes - 1);
}

static uint32_t target_of(const growth *job, uint64_t edge) {
    for (;;) {
        nci_random random = nci_model_stream(job->model, NCI_DRAW_EDGES, edge);
        uint32_t source = source_of(job, edge);
        uint64_t older_edges = NCI_MIN(edge, (uint64_t)((source - 1) * job->links_per_node));
        if (older_edges == 0 || nci_random_unit(&random) >= job->model->xi)
            return (uint32_t)nci_random_below(&random, source);
        edge = nci_random_below(&random, older_edges);
    }
}

static netcentral_status draw_block(netcentral_context *ctx, void *user, size_t task,
                                    size_t worker) {
    (void)ctx, (void)worker;
    const growth *job = user;
    uint64_t begin = (uint64_t)task * NCI_MODEL_BLOCK;
    uint64_t end = NCI_MIN(begin + NCI_MODEL_BLOCK, job->model->edges);
    for (uint64_t edge = begin; edge < end; edge++)
        job->ends[edge] = (nci_edge){source_of(job, edge), target_of(job, edge)};
    return NETCENTRAL_OK;
}

netcentral_status nci_draw_preferential(netcentral_context *ctx, const nci_model *model,
                                        nci_edges *edges) {
    if (model->xi >= 1)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "preferential attachment needs `xi` below 1; the configuration model "
                        "makes heavier tails");
    NCI_TRY(nci_edges_extend(ctx, edges, model->edges));
    growth job = {model, (double)model->edges / (double)(model->nodes - 1), edges->ends};
    return nci_parallel(ctx, NCI_MODEL_STAGE, nci_divide_up(model->edges, NCI_MODEL_BLOCK),
                        draw_block, &job);
}
