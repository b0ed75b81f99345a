#include "graph/csr.h"

#include "base/memory.h"
#include "base/parallel.h"

#include <math.h>
#include <string.h>

enum { ROWS_PER_TASK = 1 << 15, FAR_AHEAD = 64 };

void nci_csr_free(nci_csr *csr) {
    nci_free(csr->offsets);
    nci_free(csr->targets);
    nci_free(csr->weights);
    *csr = (nci_csr){0};
}

netcentral_status nci_edges_extend(netcentral_context *ctx, nci_edges *edges, size_t count) {
    uint64_t total = (uint64_t)edges->count + count;
    NCI_TRY(NCI_RESERVE(ctx, edges->ends, edges->capacity, total));
    if (edges->weighted) {
        NCI_TRY(NCI_RESERVE(ctx, edges->weights, edges->weight_capacity, total));
        for (size_t i = edges->weight_count; i < edges->count; i++)
            edges->weights[i] = 1;
        edges->weight_count = (size_t)total;
    }
    edges->count = (size_t)total;
    return NETCENTRAL_OK;
}

netcentral_status nci_edges_add(netcentral_context *ctx, nci_edges *edges, uint32_t source,
                                uint32_t target, double weight) {
    NCI_TRY(nci_edges_extend(ctx, edges, 1));
    edges->ends[edges->count - 1] = (nci_edge){source, target};
    if (edges->weighted)
        edges->weights[edges->count - 1] = weight;
    return NETCENTRAL_OK;
}

void nci_edges_free(nci_edges *edges) {
    nci_free(edges->ends);
    nci_free(edges->weights);
    *edges = (nci_edges){0};
}

netcentral_status nci_csr_list_arcs(netcentral_context *ctx, const nci_csr *csr, bool reversed,
                                    nci_edges *edges) {
    *edges = (nci_edges){.weighted = csr->weights != NULL};
    netcentral_status status = nci_edges_extend(ctx, edges, (size_t)csr->arc_count);
    if (status != NETCENTRAL_OK) {
        nci_edges_free(edges);
        return status;
    }
    assert(csr->node_count == 0 || csr->offsets[csr->node_count] == csr->arc_count);
    for (uint32_t v = 0; v < csr->node_count; v++)
        for (uint64_t arc = csr->offsets[v]; arc < csr->offsets[v + 1]; arc++)
            edges->ends[arc] =
                reversed ? (nci_edge){csr->targets[arc], v} : (nci_edge){v, csr->targets[arc]};
    if (csr->weights)
        memcpy(edges->weights, csr->weights, edges->count * sizeof *edges->weights);
    return NETCENTRAL_OK;
}

netcentral_status nci_csr_transpose(netcentral_context *ctx, const nci_csr *csr,
                                    nci_csr *transpose) {
    nci_edges edges;
    NCI_TRY(nci_csr_list_arcs(ctx, csr, true, &edges));
    return nci_csr_from_edges(ctx, &edges, csr->node_count, false, transpose);
}

static bool same_weight(const nci_csr *csr, uint64_t a, uint64_t b) {
    const double *weights = csr->weights;
    return !weights || weights[a] == weights[b] || (isnan(weights[a]) && isnan(weights[b]));
}

/* A reverse is two dependent reads away, so it is prefetched in two stages. Arcs to nodes below v
 * need none, and prefetch v's row, which is in the cache. */
NCI_ALWAYS_INLINE void prefetch_reverses(const nci_csr *csr, const uint32_t *matched, uint32_t v,
                                         uint64_t arc) {
    if (arc + FAR_AHEAD >= csr->arc_count)
        return;
    uint32_t far = NCI_MAX(csr->targets[arc + FAR_AHEAD], v);
    uint32_t near = NCI_MAX(csr->targets[arc + FAR_AHEAD / 2], v);
    __builtin_prefetch(csr->offsets + far);
    __builtin_prefetch(matched + far);
    __builtin_prefetch(csr->targets + csr->offsets[near] + matched[near]);
}

/* Sources come in rising order, so each must be next in its target's row. A pair is checked from
 * its lower end: when v is reached, the arcs to lower nodes in its row are matched already. */
static bool find_unmatched_arc(const nci_csr *csr, uint32_t *matched, nci_edge *odd) {
    for (uint32_t v = 0; v < csr->node_count; v++) {
        uint64_t unmatched = csr->offsets[v] + matched[v];
        for (uint64_t arc = csr->offsets[v]; arc < csr->offsets[v + 1]; arc++) {
            prefetch_reverses(csr, matched, v, arc);
            if (arc < unmatched)
                continue;
            uint32_t w = csr->targets[arc];
            uint64_t back = csr->offsets[w] + matched[w]++;
            bool in_row = w >= v && back < csr->offsets[w + 1];
            if (in_row && csr->targets[back] == v && same_weight(csr, arc, back))
                continue;
            bool skipped = in_row && csr->targets[back] < v;
            *odd = skipped ? (nci_edge){w, csr->targets[back]} : (nci_edge){v, w};
            return true;
        }
    }
    return false;
}

netcentral_status nci_csr_is_symmetric(netcentral_context *ctx, const nci_csr *csr, bool *symmetric,
                                       nci_edge *odd) {
    uint32_t *matched = NCI_NEW(ctx, uint32_t, csr->node_count);
    if (!matched)
        return NETCENTRAL_ERROR_MEMORY;
    nci_edge unwanted;
    *symmetric = !find_unmatched_arc(csr, matched, odd ? odd : &unwanted);
    nci_free(matched);
    return NETCENTRAL_OK;
}

netcentral_status nci_csr_symmetrize(netcentral_context *ctx, const nci_csr *csr,
                                     nci_csr *undirected) {
    nci_edges edges;
    if (csr->weights) {
        /* A symmetric graph is its own transpose, whose rows are sure to rise. */
        bool symmetric = false;
        NCI_TRY(nci_csr_transpose(ctx, csr, undirected));
        netcentral_status status = nci_csr_is_symmetric(ctx, undirected, &symmetric, NULL);
        if (symmetric)
            return NETCENTRAL_OK;
        nci_csr_free(undirected);
        NCI_TRY(status);
    }
    NCI_TRY(nci_csr_list_arcs(ctx, csr, false, &edges));
    return nci_csr_from_edges(ctx, &edges, csr->node_count, true, undirected);
}

netcentral_status nci_csr_check_arcs(netcentral_context *ctx, const nci_csr *csr, uint64_t node,
                                     uint64_t skip, uint64_t count) {
    assert(node < csr->node_count);
    uint64_t begin = csr->offsets[node], end = csr->offsets[node + 1];
    if (begin > end || end > csr->arc_count || end - begin > csr->node_count || skip > end - begin)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "damaged graph: row %" PRIu64 " runs from arc %" PRIu64 " to %" PRIu64
                        " of %" PRIu64,
                        node, begin, end, csr->arc_count);
    begin += skip;
    end = begin + NCI_MIN(count, end - begin);
    uint32_t largest = 0;
    for (uint64_t arc = begin; arc < end; arc++)
        largest = NCI_MAX(largest, csr->targets[arc]);
    if (largest >= csr->node_count)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "damaged graph: row %" PRIu64 " lists node %" PRIu32 " of %" PRIu64, node,
                        largest, csr->node_count);
    return NETCENTRAL_OK;
}

netcentral_status nci_csr_check_row(netcentral_context *ctx, const nci_csr *csr, uint64_t node) {
    return nci_csr_check_arcs(ctx, csr, node, 0, UINT64_MAX);
}

typedef struct check_job {
    const nci_csr *csr;
    bool rising;
} check_job;

static netcentral_status check_rows(netcentral_context *ctx, void *argument, size_t task,
                                    size_t worker) {
    const check_job *job = argument;
    const nci_csr *csr = job->csr;
    (void)worker;
    uint64_t first = (uint64_t)task * ROWS_PER_TASK;
    for (uint64_t v = first; v < NCI_MIN(first + ROWS_PER_TASK, csr->node_count); v++) {
        NCI_TRY(nci_csr_check_row(ctx, csr, v));
        bool falls = false;
        for (uint64_t arc = csr->offsets[v] + 1; job->rising && arc < csr->offsets[v + 1]; arc++)
            falls |= csr->targets[arc - 1] >= csr->targets[arc];
        if (falls)
            return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                            "the neighbours in row %" PRIu64 " are out of order or repeat", v);
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_csr_check(netcentral_context *ctx, const nci_csr *csr, bool rising) {
    if (csr->offsets[0] != 0 || csr->offsets[csr->node_count] != csr->arc_count)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "damaged graph: its offsets do not run from 0 to its %" PRIu64 " arcs",
                        csr->arc_count);
    check_job job = {csr, rising};
    return nci_parallel(ctx, "checking", (size_t)nci_divide_up(csr->node_count, ROWS_PER_TASK),
                        check_rows, &job);
}

uint64_t nci_csr_count_loops(const nci_csr *csr) {
    uint64_t loops = 0;
    for (uint32_t v = 0; v < csr->node_count; v++)
        for (uint64_t arc = csr->offsets[v]; arc < csr->offsets[v + 1]; arc++)
            loops += csr->targets[arc] == v;
    return loops;
}
