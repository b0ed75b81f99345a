/* Many files come in order. Their targets only move to the front of the edges' own array. */
#include "base/memory.h"
#include "base/parallel.h"
#include "graph/csr.h"

#include <string.h>

enum { EDGES_PER_SLICE = 1 << 16 };

typedef struct adoption {
    nci_edge *ends;
    size_t count;
    atomic_bool out_of_order;
    /* By slice: the source of the edge after it, which another thread overwrites. */
    uint32_t *next_sources;
    uint64_t *offsets;
} adoption;

static size_t slice_end(const adoption *job, size_t slice) {
    return NCI_MIN((slice + 1) * EDGES_PER_SLICE, job->count);
}

static uint64_t key_of(nci_edge edge) {
    return (uint64_t)edge.source << 32 | edge.target;
}

static netcentral_status check_slice(netcentral_context *ctx, void *argument, size_t slice,
                                     size_t worker) {
    (void)ctx, (void)worker;
    adoption *job = argument;
    if (job->out_of_order)
        return NETCENTRAL_OK;
    const nci_edge *ends = job->ends;
    size_t i = slice * EDGES_PER_SLICE, end = slice_end(job, slice);
    size_t last = NCI_MIN(end, job->count - 1);
    while (i < last && key_of(ends[i]) < key_of(ends[i + 1]))
        i++;
    if (i < last)
        job->out_of_order = true;
    job->next_sources[slice] = end < job->count ? ends[end].source : UINT32_MAX;
    return NETCENTRAL_OK;
}

/* Moves the targets to the front of the slice, and notes the rows that end in it. */
static netcentral_status pack_slice(netcentral_context *ctx, void *argument, size_t slice,
                                    size_t worker) {
    (void)ctx, (void)worker;
    const adoption *job = argument;
    size_t first = slice * EDGES_PER_SLICE, count = slice_end(job, slice) - first;
    char *bytes = (char *)(job->ends + first);
    uint64_t *offsets = job->offsets, unused;
    uint32_t unfinished = job->next_sources[slice];
    for (size_t i = 0; i < count; i++) {
        nci_edge edge;
        memcpy(&edge, bytes + i * sizeof edge, sizeof edge);
        memcpy(bytes + i * sizeof edge.target, &edge.target, sizeof edge.target);
        *(edge.source == unfinished ? &unused : &offsets[(size_t)edge.source + 1]) = first + i + 1;
    }
    return NETCENTRAL_OK;
}

static netcentral_status adopt(netcentral_context *ctx, adoption *job, size_t slices,
                               uint64_t node_count) {
    NCI_TRY(nci_parallel(ctx, NULL, slices, check_slice, job));
    if (job->out_of_order)
        return NETCENTRAL_OK;
    if (!(job->offsets = NCI_NEW(ctx, uint64_t, node_count + 1)))
        return NETCENTRAL_ERROR_MEMORY;
    NCI_TRY(nci_parallel(ctx, NULL, slices, pack_slice, job));
    for (size_t slice = 1; slice < slices; slice++) {
        size_t first = slice * EDGES_PER_SLICE;
        memmove((char *)job->ends + first * sizeof(uint32_t), job->ends + first,
                (slice_end(job, slice) - first) * sizeof(uint32_t));
    }
    for (uint64_t v = 0; v < node_count; v++)
        job->offsets[v + 1] = NCI_MAX(job->offsets[v + 1], job->offsets[v]);
    return NETCENTRAL_OK;
}

netcentral_status nci_csr_adopt_ordered(netcentral_context *ctx, nci_edges *edges,
                                        uint64_t node_count, nci_csr *csr) {
    size_t slices = (size_t)nci_divide_up(edges->count, EDGES_PER_SLICE);
    adoption job = {edges->ends, edges->count, .next_sources = NCI_NEW_RAW(ctx, uint32_t, slices)};
    netcentral_status status =
        job.next_sources ? adopt(ctx, &job, slices, node_count) : NETCENTRAL_ERROR_MEMORY;
    nci_free(job.next_sources);
    if (status != NETCENTRAL_OK || job.out_of_order) {
        nci_free(job.offsets);
        return status;
    }
    *csr = (nci_csr){node_count, edges->count, job.offsets,
                     nci_resize(ctx, edges->ends, edges->count, sizeof(uint32_t)), NULL};
    edges->ends = NULL;
    if (edges->weighted) {
        csr->weights = nci_resize(ctx, edges->weights, edges->count, sizeof(double));
        edges->weights = NULL;
    }
    return NETCENTRAL_OK;
}
