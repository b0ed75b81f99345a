#include "methods/pagerank/transition.h"

#include "base/memory.h"

static netcentral_status add_rows(netcentral_context *ctx, void *job, const nci_block *block,
                                  size_t worker) {
    (void)ctx, (void)worker;
    nci_transition *transition = job;
    atomic_fetch_add(&transition->arc_count, block->offsets[block->count] - block->offsets[0]);
    for (uint32_t i = 0, v = block->first; i < block->count; i++, v++) {
        uint64_t begin = block->offsets[i], end = block->offsets[i + 1];
        double strength = block->weights ? 0 : (double)(end - begin);
        for (uint64_t arc = begin; block->weights && arc < end; arc++)
            strength += block->weights[arc];
        transition->strengths[v] = strength;
        for (uint64_t arc = begin; transition->loops && arc < end; arc++)
            if (block->targets[arc] == v && strength > 0)
                transition->loops[v] = (block->weights ? block->weights[arc] : 1) / strength;
    }
    return NETCENTRAL_OK;
}

static netcentral_status find_strengths(netcentral_context *ctx, const nci_rows *out,
                                        nci_transition *transition) {
    char name[NCI_SHORT_NAME_SIZE];
    NCI_TRY(nci_rows_check_weights(ctx, out));
    if (!(transition->strengths = NCI_NEW_RAW(ctx, double, out->node_count)))
        return NETCENTRAL_ERROR_MEMORY;
    const nci_facts *facts = &out->graph->facts;
    if ((!facts->counted || facts->self_loops) &&
        !(transition->loops = NCI_NEW(ctx, double, out->node_count)))
        return NETCENTRAL_ERROR_MEMORY;
    NCI_TRY(nci_rows_sweep(ctx, out, NULL, add_rows, transition));
    for (uint32_t v = 0; v < out->node_count; v++) {
        double strength = transition->strengths[v];
        if (strength > 1e280 || (strength > 0 && strength < 1e-304))
            return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                            "the weights at node %s sum to %g, which is too extreme; rescale them",
                            nci_graph_short_name(ctx, out->graph, v, name), strength);
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_transition_open(netcentral_context *ctx, netcentral_graph *graph,
                                      nci_transition *transition) {
    nci_rows out;
    *transition = (nci_transition){0};
    if (!nci_graph_is(graph, NETCENTRAL_DIRECTED)) {
        NCI_TRY(nci_rows_open_for_passes(ctx, graph, NCI_VIEW_IN, &transition->in));
        return find_strengths(ctx, &transition->in, transition);
    }
    netcentral_status status = nci_rows_open(ctx, graph, NCI_VIEW_OUT, &out);
    if (status == NETCENTRAL_OK)
        status = find_strengths(ctx, &out, transition);
    nci_rows_close(&out);
    NCI_TRY(status);
    return nci_rows_open_for_passes(ctx, graph, NCI_VIEW_IN, &transition->in);
}

void nci_transition_close(nci_transition *transition) {
    nci_rows_close(&transition->in);
    nci_free(transition->strengths);
    nci_free(transition->loops);
}
