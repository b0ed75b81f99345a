/* The planted partition: each pair is an edge on its own, with a chance that depends on classes.
 *
 * The gap to a node's next neighbour is geometric, so a draw finds an edge instead of trying a
 * pair. A first pass counts the edges of each block of nodes and a second, with the same random
 * streams, writes them in place. */
#include "base/memory.h"
#include "base/order.h"
#include "base/parallel.h"
#include "methods/generate/model.h"

#include <math.h>

enum { NODES_PER_TASK = 1 << 10 };

typedef struct planted_job {
    const nci_model *model;
    size_t *firsts; /* by task: its count of edges, and then its first edge */
    nci_edge *ends; /* NULL while counting */
} planted_job;

typedef struct edge_writer {
    nci_random random;
    nci_edge *ends;
    size_t count;
} edge_writer;

/* Links `source` to each node from `begin` up to `end` with the chance p = 1 - exp(-rate). */
static void link_range(edge_writer *state, uint32_t source, uint64_t begin, uint64_t end,
                       double rate) {
    while (begin < end && rate > 0) {
        double gap = -log(nci_random_unit(&state->random)) / rate;
        if (gap >= (double)(end - begin))
            return;
        begin += (uint64_t)gap;
        if (state->ends)
            state->ends[state->count] = (nci_edge){source, (uint32_t)begin};
        state->count++;
        begin++;
    }
}

static size_t class_of(const nci_model *model, uint64_t node) {
    size_t c;
    NCI_LOWER_BOUND(c, 0, model->class_count - 1, model->starts[c + 1] <= node);
    return c;
}

static netcentral_status draw_block(netcentral_context *ctx, void *user, size_t task,
                                    size_t worker) {
    (void)ctx, (void)worker;
    const planted_job *job = user;
    const nci_model *model = job->model;
    edge_writer state = {nci_model_stream(model, NCI_DRAW_EDGES, task),
                         job->ends ? job->ends + job->firsts[task] : NULL, 0};
    uint64_t begin = (uint64_t)task * NODES_PER_TASK;
    uint32_t end = (uint32_t)NCI_MIN(begin + NODES_PER_TASK, model->nodes);
    double between = -log1p(-model->p_out);
    for (uint32_t v = (uint32_t)begin; v < end; v++) {
        size_t c = class_of(model, v);
        double within = -log1p(-model->p_in[c]);
        if (model->directed) {
            link_range(&state, v, 0, model->starts[c], between);
            link_range(&state, v, model->starts[c], v, within);
        }
        link_range(&state, v, v + 1, model->starts[c + 1], within);
        link_range(&state, v, model->starts[c + 1], model->nodes, between);
    }
    if (!job->ends)
        job->firsts[task] = state.count;
    return NETCENTRAL_OK;
}

static netcentral_status draw_twice(netcentral_context *ctx, planted_job *job, size_t tasks,
                                    nci_edges *edges) {
    NCI_TRY(nci_parallel(ctx, "counting edges", tasks, draw_block, job));
    size_t total = 0;
    for (size_t task = 0; task < tasks; task++) {
        size_t count = job->firsts[task];
        job->firsts[task] = total;
        total += count;
    }
    if (total == 0)
        return NETCENTRAL_OK;
    NCI_TRY(nci_edges_extend(ctx, edges, total));
    job->ends = edges->ends;
    return nci_parallel(ctx, NCI_MODEL_STAGE, tasks, draw_block, job);
}

netcentral_status nci_draw_planted(netcentral_context *ctx, const nci_model *model,
                                   nci_edges *edges) {
    if (!model->p_in)
        return nci_draw_configuration(ctx, model, edges);
    size_t tasks = nci_divide_up(model->nodes, NODES_PER_TASK);
    planted_job job = {model, NCI_NEW(ctx, size_t, tasks), NULL};
    if (!job.firsts)
        return NETCENTRAL_ERROR_MEMORY;
    netcentral_status status = draw_twice(ctx, &job, tasks, edges);
    nci_free(job.firsts);
    return status;
}
