/* The profile of a graph that can be read whole. */
#include "methods/survey/profile.h"

#include "base/memory.h"
#include "graph/degrees.h"
#include "graph/rows.h"

static netcentral_status add_degrees(netcentral_context *ctx, void *job, const uint64_t *nodes,
                                     const uint64_t *degrees, size_t count) {
    (void)nodes;
    for (size_t i = 0; i < count; i++)
        NCI_TRY(nci_histogram_add(ctx, job, (double)degrees[i], 1, 1));
    return NETCENTRAL_OK;
}

static netcentral_status count_nodes(netcentral_context *ctx, void *job, const uint64_t *nodes,
                                     const uint64_t *degrees, size_t count) {
    (void)ctx, (void)nodes, (void)degrees;
    *(double *)job += (double)count;
    return NETCENTRAL_OK;
}

typedef struct arc_counts {
    uint32_t *degrees[2]; /* by direction; the same array on an undirected graph */
    double loops;
    nci_mixing mixing;
} arc_counts;

static netcentral_status count_arcs(netcentral_context *ctx, void *job, const nci_block *block,
                                    size_t worker) {
    (void)ctx, (void)worker;
    arc_counts *c = job;
    for (uint32_t i = 0; i < block->count; i++)
        c->degrees[NETCENTRAL_OUT][block->first + i] =
            (uint32_t)(block->offsets[i + 1] - block->offsets[i]);
    if (c->degrees[NETCENTRAL_IN] != c->degrees[NETCENTRAL_OUT])
        for (uint64_t at = block->offsets[0]; at < block->offsets[block->count]; at++)
            c->degrees[NETCENTRAL_IN][block->targets[at]]++;
    return NETCENTRAL_OK;
}

static netcentral_status correlate(netcentral_context *ctx, void *job, const nci_block *block,
                                   size_t worker) {
    (void)ctx, (void)worker;
    arc_counts c = *(arc_counts *)job;
    for (uint32_t i = 0; i < block->count; i++) {
        uint32_t source = block->first + i;
        for (uint64_t at = block->offsets[i]; at < block->offsets[i + 1]; at++) {
            uint32_t target = block->targets[at];
            c.loops += target == source;
            nci_mixing_add(&c.mixing, c.degrees[NETCENTRAL_OUT][source],
                           c.degrees[NETCENTRAL_IN][target], 1);
        }
    }
    *(arc_counts *)job = c;
    return NETCENTRAL_OK;
}

static netcentral_status sweep_arcs(netcentral_context *ctx, const nci_rows *rows, arc_counts *c) {
    bool directed = nci_graph_is(rows->graph, NETCENTRAL_DIRECTED);
    uint32_t *degrees = NCI_NEW(ctx, uint32_t, (1 + directed) * (uint64_t)rows->node_count);
    if (!degrees)
        return NETCENTRAL_ERROR_MEMORY;
    c->degrees[NETCENTRAL_OUT] = degrees;
    c->degrees[NETCENTRAL_IN] = directed ? degrees + rows->node_count : degrees;
    netcentral_status status = nci_rows_sweep_in_order(ctx, rows, "counting arcs", count_arcs, c);
    if (!status)
        status = nci_rows_sweep_in_order(ctx, rows, "correlating degrees", correlate, c);
    nci_free(degrees);
    return status;
}

static netcentral_status add_links(netcentral_context *ctx, netcentral_graph *graph,
                                   nci_profile *profile) {
    nci_rows rows;
    arc_counts c = {0};
    netcentral_status status = nci_rows_open(ctx, graph, NCI_VIEW_OUT, &rows);
    if (!status)
        status = sweep_arcs(ctx, &rows, &c);
    nci_rows_close(&rows);
    NCI_TRY(status);

    double nodes = profile->quantities[NCI_NODES].value, arcs = c.mixing.arcs;
    double values[NCI_QUANTITIES] = {
        [NCI_NODES] = nodes,
        [NCI_EDGES] = nci_graph_is(graph, NETCENTRAL_DIRECTED) ? arcs : (arcs + c.loops) / 2,
        [NCI_MEAN_DEGREE] = nodes > 0 ? arcs / nodes : NAN,
        [NCI_ASSORTATIVITY] = nci_mixing_correlation(&c.mixing),
    };
    for (int q = 0; q < NCI_QUANTITIES; q++)
        profile->quantities[q] = (nci_interval){values[q], values[q], values[q]};
    return NETCENTRAL_OK;
}

static netcentral_status profile_whole(netcentral_context *ctx, netcentral_graph *graph,
                                       int direction, bool links, nci_profile *profile) {
    NCI_TRY(nci_degrees_sweep(ctx, graph, direction, add_degrees, &profile->degrees));
    nci_histogram_sort(&profile->degrees);
    double *nodes = &profile->quantities[NCI_NODES].value;
    *nodes = profile->degrees.mass;
    if (graph->backend.left_count > 0)
        NCI_TRY(nci_degrees_sweep(ctx, graph, !direction, count_nodes, nodes));
    return links ? add_links(ctx, graph, profile) : NETCENTRAL_OK;
}

netcentral_status nci_profile_exactly(netcentral_context *ctx, netcentral_graph *graph,
                                      int direction, bool links, nci_profile *profile) {
    bool numbered = nci_graph_is_numbered(graph);
    if (!numbered && !graph->backend.scan)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "this graph cannot be read whole: give a `budget`, for a sample of it");
    if (numbered || !links)
        return profile_whole(ctx, graph, direction, links, profile);
    netcentral_graph *loaded;
    NCI_TRY(netcentral_graph_load(ctx, graph, &loaded));
    netcentral_status status = profile_whole(ctx, loaded, direction, links, profile);
    netcentral_graph_free(loaded);
    return status;
}
