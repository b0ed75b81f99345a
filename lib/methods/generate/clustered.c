/* Clustered preferential attachment (Sokol's thesis, chapter 3).
 *
 * Nodes of all classes arrive in random order. Each link of a new node stays within its class or,
 * with chance `mixing`, leaves it; either way its target is chosen in proportion to degree. A class
 * lists each of its nodes once per edge end, so that choice is a uniform entry of a list. */
#include "base/memory.h"
#include "methods/generate/model.h"

#include <assert.h>

typedef struct cluster {
    uint32_t *stubs;
    size_t count, capacity;
    uint32_t arrived;
} cluster;

typedef struct growth {
    const nci_model *model;
    nci_random random;
    cluster *clusters;
    uint64_t *sums; /* a Fenwick tree of the clusters' counts, from index 1 */
    uint64_t stub_count;
} growth;

static netcentral_status add_stubs(netcentral_context *ctx, growth *state, size_t c, uint32_t node,
                                   size_t count) {
    cluster *own = &state->clusters[c];
    NCI_TRY(NCI_RESERVE(ctx, own->stubs, own->capacity, own->count + count));
    for (size_t i = 0; i < count; i++)
        own->stubs[own->count++] = node;
    for (size_t i = c + 1; i <= state->model->class_count; i += i & -i)
        state->sums[i] += count;
    state->stub_count += count;
    return NETCENTRAL_OK;
}

/* A class other than c, in proportion to its stubs. */
static size_t other_class(growth *state, size_t c) {
    uint64_t own = state->clusters[c].count, before = 0;
    for (size_t i = c; i > 0; i -= i & -i)
        before += state->sums[i];
    uint64_t stub = nci_random_below(&state->random, state->stub_count - own);
    if (stub >= before)
        stub += own;

    size_t classes = state->model->class_count, found = 0;
    for (size_t step = (size_t)1 << (63 - __builtin_clzll(classes)); step > 0; step /= 2) {
        if (found + step <= classes && state->sums[found + step] <= stub) {
            found += step;
            stub -= state->sums[found];
        }
    }
    return found;
}

static netcentral_status arrive(netcentral_context *ctx, growth *state, size_t c, nci_edge *links,
                                size_t link_count) {
    uint32_t node = state->model->starts[c] + ++state->clusters[c].arrived;
    for (size_t i = 0; i < link_count; i++) {
        bool leaves = nci_random_unit(&state->random) < state->model->mixing;
        size_t to = leaves ? other_class(state, c) : c;
        const cluster *chosen = &state->clusters[to];
        uint32_t target = chosen->stubs[nci_random_below(&state->random, chosen->count)];
        links[i] = (nci_edge){node, target};
        NCI_TRY(add_stubs(ctx, state, to, target, 1));
    }
    return add_stubs(ctx, state, c, node, link_count);
}

static netcentral_status grow(netcentral_context *ctx, growth *state, uint32_t *arrivals,
                              nci_edge *ends) {
    const nci_model *model = state->model;
    size_t count = 0;
    for (size_t c = 0; c < model->class_count; c++) {
        NCI_TRY(add_stubs(ctx, state, c, model->starts[c],
                          1)); /* so that the first node can be chosen */
        for (uint32_t i = 1; i < nci_model_class_size(model, c); i++)
            arrivals[count++] = (uint32_t)c;
    }
    nci_random order = nci_model_stream(model, NCI_DRAW_ARRIVALS, 0);
    NCI_TRY(nci_shuffle(ctx, &order, arrivals, count, 1));

    assert(count == model->nodes - model->class_count);
    uint64_t drawn = 0, owed = 0;
    for (size_t i = 0; i < count; i++) {
        if (i % NCI_MODEL_BLOCK == 0)
            NCI_TRY(netcentral_context_poll(ctx, NCI_MODEL_STAGE, i, count));
        owed += model->edges;
        NCI_TRY(arrive(ctx, state, arrivals[i], ends + drawn, owed / count));
        drawn += owed / count;
        owed %= count;
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_draw_clustered(netcentral_context *ctx, const nci_model *model,
                                     nci_edges *edges) {
    if (model->nodes == model->class_count)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "clustered preferential attachment needs more `nodes` than `classes`");
    NCI_TRY(nci_edges_extend(ctx, edges, model->edges));
    growth state = {model, nci_model_stream(model, NCI_DRAW_EDGES, 0),
                    NCI_NEW(ctx, cluster, model->class_count),
                    NCI_NEW(ctx, uint64_t, model->class_count + 1), 0};
    uint32_t *arrivals = NCI_NEW_RAW(ctx, uint32_t, model->nodes);
    netcentral_status status = NETCENTRAL_ERROR_MEMORY;
    if (state.clusters && state.sums && arrivals)
        status = grow(ctx, &state, arrivals, edges->ends);
    for (size_t c = 0; state.clusters && c < model->class_count; c++)
        nci_free(state.clusters[c].stubs);
    nci_free(state.clusters);
    nci_free(state.sums);
    nci_free(arrivals);
    return status;
}
