#include "methods/classify/learned/neighbors.h"

#include "base/memory.h"
#include "base/parallel.h"

/* An even number, so that the last step ends in the first matrix. */
enum { SMOOTHING_STEPS = 8 };

static double weight_of(const nci_block *block, size_t v, uint64_t arc) {
    return block->targets[arc] == v ? 0 : block->weights ? block->weights[arc] : 1;
}

static netcentral_status sum_arcs(netcentral_context *ctx, void *job, const nci_block *block,
                                  size_t worker) {
    (void)ctx, (void)worker;
    const nci_adjacency *adjacency = job;
    for (size_t i = 0, v = block->first; i < block->count; i++, v++) {
        double total = 0;
        size_t count = 0;
        for (uint64_t arc = block->offsets[i]; arc < block->offsets[i + 1]; arc++) {
            total += weight_of(block, v, arc);
            count += weight_of(block, v, arc) > 0;
        }
        adjacency->totals[v] = total;
        adjacency->counts[v] = (float)count;
    }
    return NETCENTRAL_OK;
}

static netcentral_status measure(netcentral_context *ctx, nci_adjacency *adjacency,
                                 const nci_rows *rows) {
    *adjacency = (nci_adjacency){rows, NCI_NEW_RAW(ctx, double, rows->node_count),
                                 NCI_NEW_RAW(ctx, float, rows->node_count)};
    if (!adjacency->totals || !adjacency->counts)
        return NETCENTRAL_ERROR_MEMORY;
    return nci_rows_sweep(ctx, rows, NULL, sum_arcs, adjacency);
}

static netcentral_status sum_returns(netcentral_context *ctx, void *job, const nci_block *block,
                                     size_t worker) {
    (void)ctx, (void)worker;
    const nci_neighbors *neighbors = job;
    const double *totals = neighbors->undirected.totals;
    for (size_t i = 0, v = block->first; i < block->count; i++, v++) {
        double sum = 0;
        for (uint64_t arc = block->offsets[i]; arc < block->offsets[i + 1]; arc++) {
            double weight = weight_of(block, v, arc);
            if (weight > 0)
                sum += weight / totals[v] * (weight / totals[block->targets[arc]]);
        }
        neighbors->returns[v] = (float)sum;
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_neighbors_open(netcentral_context *ctx, nci_neighbors *neighbors,
                                     const nci_rows *rows) {
    bool directed = nci_graph_is(rows->graph, NETCENTRAL_DIRECTED);
    *neighbors = (nci_neighbors){.node_count = rows->node_count,
                                 .returns = NCI_NEW_RAW(ctx, float, rows->node_count),
                                 .directions = 1 + directed};
    if (!neighbors->returns)
        return NETCENTRAL_ERROR_MEMORY;
    NCI_TRY(measure(ctx, &neighbors->undirected, rows));
    for (size_t d = 0; directed && d < 2; d++) {
        NCI_TRY(nci_rows_open_for_passes(ctx, rows->graph, d ? NCI_VIEW_IN : NCI_VIEW_OUT,
                                         &neighbors->directed_rows[d]));
        NCI_TRY(measure(ctx, &neighbors->directed[d], &neighbors->directed_rows[d]));
    }
    return nci_rows_sweep(ctx, rows, NULL, sum_returns, neighbors);
}

static void free_adjacency(const nci_adjacency *adjacency) {
    nci_free(adjacency->totals);
    nci_free(adjacency->counts);
}

void nci_neighbors_close(nci_neighbors *neighbors) {
    free_adjacency(&neighbors->undirected);
    nci_free(neighbors->returns);
    for (size_t d = 0; d < 2; d++) {
        free_adjacency(&neighbors->directed[d]);
        if (neighbors->directed_rows[d].graph)
            nci_rows_close(&neighbors->directed_rows[d]);
    }
    *neighbors = (nci_neighbors){0};
}

static netcentral_status average_block(netcentral_context *ctx, void *job, const nci_block *block,
                                       size_t worker) {
    (void)ctx, (void)worker;
    const nci_averaging *averaging = job;
    averaging->in->kernels->average(averaging, block);
    return NETCENTRAL_OK;
}

netcentral_status nci_neighbors_mean(netcentral_context *ctx, const nci_adjacency *adjacency,
                                     const nci_matrix *in, float gain, const nci_matrix *base,
                                     float share, const nci_matrix *out) {
    nci_averaging averaging = {in, base, out, gain, share, adjacency->totals};
    return nci_rows_sweep(ctx, adjacency->rows, NULL, average_block, &averaging);
}

netcentral_status nci_neighbors_aggregate(netcentral_context *ctx, const nci_neighbors *neighbors,
                                          nci_aggregate aggregate, const nci_matrix *in,
                                          const nci_matrix *scratch, const nci_matrix **result) {
    const nci_adjacency *undirected = &neighbors->undirected;
    *result = aggregate == NCI_OWN ? in : scratch;
    if (aggregate == NCI_OUT_MEAN || aggregate == NCI_IN_MEAN)
        return nci_neighbors_mean(ctx, nci_neighbors_along(neighbors, aggregate == NCI_IN_MEAN), in,
                                  1, NULL, 0, scratch);
    if (aggregate == NCI_TWO_HOP_MEAN) {
        NCI_TRY(nci_neighbors_mean(ctx, undirected, in, 1, NULL, 0, &scratch[1]));
        NCI_TRY(nci_neighbors_mean(ctx, undirected, &scratch[1], 1, NULL, 0, scratch));
        return nci_matrix_add_scaled(ctx, scratch, -1, neighbors->returns, in);
    }
    for (int step = 1; aggregate == NCI_SMOOTHED && step <= SMOOTHING_STEPS; step++)
        NCI_TRY(nci_neighbors_mean(ctx, undirected, step == 1 ? in : &scratch[1 - step % 2],
                                   NCI_SMOOTHING, in, 1 - NCI_SMOOTHING, &scratch[step % 2]));
    return NETCENTRAL_OK;
}
