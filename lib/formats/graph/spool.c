#include "formats/graph/spool.h"

#include "base/memory.h"
#include "formats/bytes/output.h"
#include "os/file.h"

#include <math.h>
#include <string.h>

enum { BATCH = 1 << 12 };

#define SCRATCH_FILE "the scratch file for sorting edges"

static netcentral_status read_scratch(netcentral_context *ctx, int file, uint64_t place,
                                      void *bytes, size_t size) {
    return nci_os_read_at(file, place, bytes, size) ? NETCENTRAL_OK
                                                    : nci_fail_errno(ctx, "read", SCRATCH_FILE);
}

static netcentral_status write_scratch(netcentral_context *ctx, int file, uint64_t place,
                                       const void *bytes, size_t size) {
    return nci_os_write_at(file, place, bytes, size) ? NETCENTRAL_OK
                                                     : nci_fail_errno(ctx, "write", SCRATCH_FILE);
}

static netcentral_status open_once(netcentral_context *ctx, const nci_spool *spool, int *file,
                                   bool *is_open) {
    if (!*is_open)
        NCI_TRY(nci_scratch_open(ctx, spool->near, file));
    *is_open = true;
    return NETCENTRAL_OK;
}

static netcentral_status store_newest(netcentral_context *ctx, nci_spool *spool) {
    nci_edges *edges = spool->newest;
    NCI_TRY(nci_edges_extend(ctx, edges, 0)); /* fills in weights that were switched on late */
    NCI_TRY(open_once(ctx, spool, &spool->ends_file, &spool->has_ends_file));
    NCI_TRY(write_scratch(ctx, spool->ends_file, spool->stored * sizeof(nci_edge), edges->ends,
                          edges->count * sizeof(nci_edge)));
    if (edges->weighted) {
        NCI_TRY(open_once(ctx, spool, &spool->weights_file, &spool->has_weights_file));
        NCI_TRY(write_scratch(ctx, spool->weights_file, spool->stored * sizeof(double),
                              edges->weights, edges->count * sizeof(double)));
    }
    spool->stored += edges->count;
    if (!edges->weighted)
        spool->first_weighted = spool->stored;
    edges->count = edges->weight_count = 0;
    return NETCENTRAL_OK;
}

netcentral_status nci_spool_store_all(netcentral_context *ctx, nci_spool *spool) {
    bool weighted = spool->newest->weighted;
    NCI_TRY(store_newest(ctx, spool));
    nci_edges_free(spool->newest);
    spool->newest->weighted = weighted;
    return NETCENTRAL_OK;
}

/* One NaN and one zero: the two ends of an undirected edge must agree bit for bit. */
static double canonical(double weight) {
    return isnan(weight) ? NAN : weight + 0.0;
}

netcentral_status nci_spool_reserve(netcentral_context *ctx, nci_spool *spool, uint64_t count) {
    nci_edges *edges = spool->newest;
    /* It is a guess, so it must not be what exhausts a memory limit. */
    if (spool->most_held > 0 || count > nci_memory_available(ctx) / 8 / sizeof(nci_edge))
        return NETCENTRAL_OK;
    return NCI_RESERVE(ctx, edges->ends, edges->capacity, count);
}

netcentral_status nci_spool_append(netcentral_context *ctx, nci_spool *spool, const nci_edge *ends,
                                   const double *weights, size_t count) {
    nci_edges *edges = spool->newest;
    if (spool->most_held > 0 && edges->count + count > spool->most_held && edges->count > 0) {
        /* Once the edges cannot all stay, the memory is of more use for names. */
        bool first_time = spool->stored == 0;
        NCI_TRY(first_time ? nci_spool_store_all(ctx, spool) : store_newest(ctx, spool));
        spool->most_held = NCI_MIN(spool->most_held, 16 * BATCH);
    }
    size_t first = edges->count;
    NCI_TRY(nci_edges_extend(ctx, edges, count));
    if (count > 0)
        memcpy(edges->ends + first, ends, count * sizeof *ends);
    for (size_t i = 0; i < count && edges->weighted; i++)
        edges->weights[first + i] = weights ? canonical(weights[i]) : 1;
    return NETCENTRAL_OK;
}

/* How many of the `count` edges from `first` on lie before `boundary`. */
static size_t count_before(uint64_t boundary, uint64_t first, size_t count) {
    return first < boundary ? (size_t)NCI_MIN(count, boundary - first) : 0;
}

netcentral_status nci_spool_get(netcentral_context *ctx, const nci_spool *spool, uint64_t first,
                                size_t count, nci_edge *ends, double *weights) {
    const nci_edges *newest = spool->newest;
    size_t stored = count_before(spool->stored, first, count);
    NCI_TRY(read_scratch(ctx, spool->ends_file, first * sizeof *ends, ends, stored * sizeof *ends));
    for (size_t i = stored; i < count; i++)
        ends[i] = newest->ends[first + i - spool->stored];
    if (!weights)
        return NETCENTRAL_OK;

    size_t plain = count_before(spool->first_weighted, first, count);
    for (size_t i = 0; i < plain; i++)
        weights[i] = 1;
    for (size_t i = stored; i < count; i++) {
        uint64_t index = first + i - spool->stored;
        weights[i] = index < newest->weight_count ? newest->weights[index] : 1;
    }
    return read_scratch(ctx, spool->weights_file, (first + plain) * sizeof *weights,
                        weights + plain, (stored - plain) * sizeof *weights);
}

netcentral_status nci_spool_put(netcentral_context *ctx, nci_spool *spool, uint64_t first,
                                size_t count, const nci_edge *ends, const double *weights) {
    size_t stored = count_before(spool->stored, first, count);
    for (size_t i = stored; i < count; i++)
        spool->newest->ends[first + i - spool->stored] = ends[i];
    if (weights)
        NCI_TRY(write_scratch(ctx, spool->weights_file, first * sizeof *weights, weights,
                              stored * sizeof *weights));
    return write_scratch(ctx, spool->ends_file, first * sizeof *ends, ends, stored * sizeof *ends);
}

typedef struct batch {
    nci_edge ends[BATCH];
    double weights[BATCH];
} batch;

static netcentral_status visit_all(netcentral_context *ctx, nci_spool *spool, bool rewrite,
                                   nci_batch_fn visit, void *job, batch *some) {
    double *weights = spool->newest->weighted && !rewrite ? some->weights : NULL;
    for (uint64_t first = 0, total = nci_spool_count(spool); first < total; first += BATCH) {
        size_t count = (size_t)NCI_MIN(BATCH, total - first);
        NCI_TRY(netcentral_context_poll(ctx, "numbering nodes", first, total));
        NCI_TRY(nci_spool_get(ctx, spool, first, count, some->ends, weights));
        NCI_TRY(visit(ctx, job, some->ends, weights, count));
        if (rewrite)
            NCI_TRY(nci_spool_put(ctx, spool, first, count, some->ends, NULL));
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_spool_visit(netcentral_context *ctx, nci_spool *spool, bool rewrite,
                                  nci_batch_fn visit, void *job) {
    batch *some = NCI_NEW_RAW(ctx, batch, 1);
    if (!some)
        return NETCENTRAL_ERROR_MEMORY;
    netcentral_status status = visit_all(ctx, spool, rewrite, visit, job, some);
    nci_free(some);
    return status;
}

void nci_spool_close(nci_spool *spool) {
    if (spool->has_ends_file)
        nci_os_close(spool->ends_file);
    if (spool->has_weights_file)
        nci_os_close(spool->weights_file);
    spool->has_ends_file = spool->has_weights_file = false;
}
