/* Watts-Strogatz: a ring in which each node links to the next few, with some links moved.
 *
 * A link never moves onto a pair of the ring, and a hash gives every other pair to just one of its
 * two nodes. So no two nodes can draw the same edge: they need not see each other's choices, and
 * the count of edges is exact. */
#include "base/parallel.h"
#include "methods/generate/model.h"

enum { NODES_PER_TASK = 1 << 12, TRIES = 64 };

typedef struct ring {
    const nci_model *model;
    uint64_t links_per_node;
    nci_edge *ends;
} ring;

static bool owns_pair(const nci_model *model, uint64_t node, uint64_t other) {
    uint64_t pair = NCI_MIN(node, other) << 32 | NCI_MAX(node, other);
    return (nci_mix(pair + nci_mix(model->seed)) & 1) == (node < other);
}

static bool has_target(const nci_edge *links, size_t count, uint32_t target) {
    for (size_t i = 0; i < count; i++)
        if (links[i].target == target)
            return true;
    return false;
}

/* Moves links[index], unless the ring is so dense that no free pair turns up. */
static void move_link(const ring *job, nci_random *random, nci_edge *links, size_t index) {
    uint64_t n = job->model->nodes, node = links[index].source,
             choices = n - 1 - 2 * job->links_per_node;
    for (int attempt = 0; attempt < TRIES && choices > 0; attempt++) {
        uint32_t target =
            (uint32_t)((node + job->links_per_node + 1 + nci_random_below(random, choices)) % n);
        if (owns_pair(job->model, node, target) && !has_target(links, index, target)) {
            links[index].target = target;
            return;
        }
    }
}

static netcentral_status draw_block(netcentral_context *ctx, void *user, size_t task,
                                    size_t worker) {
    (void)ctx, (void)worker;
    const ring *job = user;
    uint64_t n = job->model->nodes, begin = (uint64_t)task * NODES_PER_TASK;
    nci_random random = nci_model_stream(job->model, NCI_DRAW_EDGES, task);
    for (uint64_t v = begin; v < NCI_MIN(begin + NODES_PER_TASK, n); v++) {
        nci_edge *links = job->ends + v * job->links_per_node;
        for (size_t i = 0; i < job->links_per_node; i++) {
            uint64_t next = v + i + 1;
            links[i] = (nci_edge){(uint32_t)v, (uint32_t)(next < n ? next : next - n)};
            if (nci_random_unit(&random) < job->model->rewire)
                move_link(job, &random, links, i);
        }
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_draw_small_world(netcentral_context *ctx, const nci_model *model,
                                       nci_edges *edges) {
    if (model->edges % model->nodes != 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "Watts-Strogatz needs an even `mean_degree`, or `edges` that are a "
                        "multiple of `nodes`");
    NCI_TRY(nci_edges_extend(ctx, edges, model->edges));
    ring job = {model, model->edges / model->nodes, edges->ends};
    return nci_parallel(ctx, NCI_MODEL_STAGE, nci_divide_up(model->nodes, NODES_PER_TASK),
                        draw_block, &job);
}
