/* Sorts edges into rows, in time linear in their number.
 *
 * Writing each arc straight to its row would miss the cache every time. Instead one pass scatters
 * the arcs into buckets of consecutive rows, each small enough for the cache, and a radix sort
 * orders each bucket by target and then by row. Both steps are stable, so the weights of repeats
 * add in the order given, at any thread count. A bucket lies where its rows will, and needs only
 * two more bytes an arc, for the row within it. */
#include "base/memory.h"
#include "base/parallel.h"
#include "graph/csr.h"

#include <string.h>

enum {
    ARCS_PER_BUCKET = 1 << 15,
    MOST_BUCKETS = 1 << 12, /* more streams of writes than this would thrash the cache */
    MOST_ROW_BITS = 16,
    MOST_DIGIT_BITS = 11,
    EDGES_PER_SLICE = 1 << 18,
    MOST_SLICES = 64
};

typedef struct arcs {
    uint32_t *targets;
    uint16_t *rows;
    double *weights;
} arcs;

typedef struct scratch {
    arcs arcs;
    size_t capacity;
} scratch;

typedef struct sort_job {
    const nci_edges *edges;
    uint64_t node_count;
    bool mirror;
    unsigned row_bits, digit_bits, digit_count;
    size_t bucket_count, slice_count;
    uint64_t *places; /* [slice][bucket]: a count at first, then where the slice writes next */
    uint64_t *starts; /* of each bucket */
    uint64_t *offsets;
    arcs arcs;
    scratch *scratch; /* by worker */
} sort_job;

static void free_arcs(arcs *list) {
    nci_free(list->targets);
    nci_free(list->rows);
    nci_free(list->weights);
    *list = (arcs){0};
}

static netcentral_status allocate_arcs(netcentral_context *ctx, arcs *list, uint64_t count,
                                       bool weighted) {
    list->targets = NCI_NEW_RAW(ctx, uint32_t, count);
    list->rows = NCI_NEW_RAW(ctx, uint16_t, count);
    list->weights = weighted ? NCI_NEW_RAW(ctx, double, count) : NULL;
    bool complete = list->targets && list->rows && (list->weights || !weighted);
    return complete ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
}

static arcs arcs_from(arcs list, uint64_t first) {
    return (arcs){list.targets + first, list.rows + first,
                  list.weights ? list.weights + first : NULL};
}

static size_t slice_start(const sort_job *job, size_t slice) {
    return (size_t)((uint64_t)job->edges->count * slice / job->slice_count);
}

static netcentral_status count_slice(netcentral_context *ctx, void *argument, size_t slice,
                                     size_t worker) {
    const sort_job *job = argument;
    const nci_edge *ends = job->edges->ends;
    uint64_t *counts = job->places + slice * job->bucket_count;
    unsigned row_bits = job->row_bits;
    (void)ctx, (void)worker;
    for (size_t i = slice_start(job, slice), end = slice_start(job, slice + 1); i < end; i++) {
        counts[ends[i].source >> row_bits]++;
        if (job->mirror && ends[i].source != ends[i].target)
            counts[ends[i].target >> row_bits]++;
    }
    return NETCENTRAL_OK;
}

static inline void scatter(arcs to, uint64_t *places, unsigned row_bits, nci_edge arc,
                           double weight) {
    uint64_t place = places[arc.source >> row_bits]++;
    to.targets[place] = arc.target;
    to.rows[place] = (uint16_t)(arc.source & ((1U << row_bits) - 1));
    if (to.weights)
        to.weights[place] = weight;
}

static netcentral_status scatter_slice(netcentral_context *ctx, void *argument, size_t slice,
                                       size_t worker) {
    const sort_job job = *(sort_job *)argument;
    const nci_edges edges = *job.edges;
    uint64_t *places = job.places + slice * job.bucket_count;
    (void)ctx, (void)worker;
    for (size_t i = slice_start(&job, slice), end = slice_start(&job, slice + 1); i < end; i++) {
        nci_edge edge = edges.ends[i];
        double weight = edges.weighted ? edges.weights[i] : 1;
        scatter(job.arcs, places, job.row_bits, edge, weight);
        if (job.mirror && edge.source != edge.target)
            scatter(job.arcs, places, job.row_bits, (nci_edge){edge.target, edge.source}, weight);
    }
    return NETCENTRAL_OK;
}

static void counts_to_starts(uint64_t *counts, size_t length) {
    uint64_t sum = 0;
    for (size_t i = 0; i < length; i++) {
        uint64_t count = counts[i];
        counts[i] = sum;
        sum += count;
    }
}

static void sort_by_digit(arcs from, arcs to, size_t count, unsigned shift, unsigned bits) {
    uint64_t places[1 << MOST_DIGIT_BITS];
    uint32_t mask = (1U << bits) - 1;
    memset(places, 0, sizeof *places << bits);
    for (size_t i = 0; i < count; i++)
        places[from.targets[i] >> shift & mask]++;
    counts_to_starts(places, (size_t)1 << bits);
    for (size_t i = 0; i < count; i++) {
        uint64_t place = places[from.targets[i] >> shift & mask]++;
        to.targets[place] = from.targets[i];
        to.rows[place] = from.rows[i];
        if (from.weights && to.weights)
            to.weights[place] = from.weights[i];
    }
}

/* Leaves in `ends` where each row ends. */
static void sort_by_row(arcs from, arcs to, size_t count, uint64_t *ends, size_t row_count) {
    for (size_t i = 0; i < count; i++)
        ends[from.rows[i]]++;
    counts_to_starts(ends, row_count);
    for (size_t i = 0; i < count; i++) {
        uint64_t place = ends[from.rows[i]]++;
        to.targets[place] = from.targets[i];
        if (from.weights && to.weights)
            to.weights[place] = from.weights[i];
    }
}

/* `to` may be `from`. Updates `ends`. */
static void merge_repeats(arcs from, arcs to, uint64_t *ends, size_t row_count) {
    uint64_t next = 0, kept = 0;
    for (size_t row = 0; row < row_count; row++) {
        uint64_t previous = UINT64_MAX;
        for (uint64_t end = ends[row]; next < end; next++) {
            uint32_t target = from.targets[next];
            bool repeat = target == previous;
            kept -= repeat;
            to.targets[kept] = target;
            if (from.weights && to.weights)
                to.weights[kept] = from.weights[next] + (repeat ? to.weights[kept] : 0);
            kept++;
            previous = target;
        }
        ends[row] = kept;
    }
}

static size_t rows_in_bucket(const sort_job *job, size_t bucket) {
    uint64_t first = (uint64_t)bucket << job->row_bits;
    return (size_t)NCI_MIN((uint64_t)1 << job->row_bits, job->node_count - first);
}

static uint64_t *row_ends(const sort_job *job, size_t bucket) {
    return job->offsets + 1 + (bucket << job->row_bits);
}

static netcentral_status sort_bucket(netcentral_context *ctx, void *argument, size_t bucket,
                                     size_t worker) {
    const sort_job *job = argument;
    size_t count = (size_t)(job->starts[bucket + 1] - job->starts[bucket]);
    scratch *spare = &job->scratch[worker];
    if (count == 0)
        return NETCENTRAL_OK;
    if (count > spare->capacity) {
        free_arcs(&spare->arcs);
        NCI_TRY(allocate_arcs(ctx, &spare->arcs, count, job->arcs.weights != NULL));
        spare->capacity = count;
    }
    arcs sides[2] = {arcs_from(job->arcs, job->starts[bucket]), spare->arcs};
    unsigned digit = 0;
    for (; digit < job->digit_count; digit++)
        sort_by_digit(sides[digit % 2], sides[1 - digit % 2], count, digit * job->digit_bits,
                      job->digit_bits);
    size_t row_count = rows_in_bucket(job, bucket);
    sort_by_row(sides[digit % 2], sides[1 - digit % 2], count, row_ends(job, bucket), row_count);
    merge_repeats(sides[1 - digit % 2], sides[0], row_ends(job, bucket), row_count);
    return NETCENTRAL_OK;
}

/* Closes the gaps that repeats left, and makes the rows' ends count from the first arc of all. */
static void join_buckets(sort_job *job) {
    uint64_t total = 0;
    for (size_t bucket = 0; bucket < job->bucket_count; bucket++) {
        size_t row_count = rows_in_bucket(job, bucket);
        uint64_t *ends = row_ends(job, bucket);
        size_t kept = (size_t)ends[row_count - 1];
        if (total != job->starts[bucket]) {
            arcs from = arcs_from(job->arcs, job->starts[bucket]), to = arcs_from(job->arcs, total);
            memmove(to.targets, from.targets, kept * sizeof *to.targets);
            if (to.weights && from.weights)
                memmove(to.weights, from.weights, kept * sizeof *to.weights);
        }
        for (size_t row = 0; row < row_count; row++)
            ends[row] += total;
        total += kept;
    }
}

static void plan(sort_job *job) {
    uint64_t arc_count = (uint64_t)job->edges->count << job->mirror;
    uint64_t buckets_wanted = NCI_MIN(arc_count / ARCS_PER_BUCKET + 1, MOST_BUCKETS);
    while (job->row_bits < MOST_ROW_BITS && job->node_count >> job->row_bits > buckets_wanted)
        job->row_bits++;
    job->bucket_count = (size_t)nci_divide_up(job->node_count, (uint64_t)1 << job->row_bits);
    job->slice_count = NCI_MIN(job->edges->count / EDGES_PER_SLICE + 1, MOST_SLICES);

    unsigned target_bits = 1;
    while ((uint64_t)1 << target_bits < job->node_count)
        target_bits++;
    job->digit_count = (target_bits + MOST_DIGIT_BITS - 1) / MOST_DIGIT_BITS;
    job->digit_bits = (target_bits + job->digit_count - 1) / job->digit_count;
}

static netcentral_status scatter_edges(netcentral_context *ctx, sort_job *job) {
    NCI_TRY(nci_parallel(ctx, NULL, job->slice_count, count_slice, job));
    uint64_t total = 0;
    for (size_t bucket = 0; bucket < job->bucket_count; bucket++) {
        for (size_t slice = 0; slice < job->slice_count; slice++) {
            uint64_t *place = &job->places[slice * job->bucket_count + bucket], count = *place;
            *place = total;
            total += count;
        }
        job->starts[bucket + 1] = total;
    }
    NCI_TRY(allocate_arcs(ctx, &job->arcs, total, job->edges->weighted));
    return nci_parallel(ctx, "grouping edges", job->slice_count, scatter_slice, job);
}

static netcentral_status run_sort(netcentral_context *ctx, sort_job *job, nci_edges *edges,
                                  nci_csr *csr) {
    if (!job->places || !job->starts || !job->offsets || !job->scratch)
        return NETCENTRAL_ERROR_MEMORY;
    NCI_TRY(scatter_edges(ctx, job));
    nci_edges_free(edges);
    NCI_TRY(nci_parallel(ctx, "sorting rows", job->bucket_count, sort_bucket, job));
    join_buckets(job);
    uint64_t total = job->offsets[job->node_count];
    *csr = (nci_csr){job->node_count, total, job->offsets,
                     nci_resize(ctx, job->arcs.targets, total, sizeof(uint32_t)), NULL};
    if (job->arcs.weights)
        csr->weights = nci_resize(ctx, job->arcs.weights, total, sizeof(double));
    job->offsets = NULL;
    job->arcs = (arcs){.rows = job->arcs.rows};
    return NETCENTRAL_OK;
}

static netcentral_status sort_edges(netcentral_context *ctx, nci_edges *edges, uint64_t node_count,
                                    bool mirror, nci_csr *csr) {
    sort_job job = {.edges = edges, .node_count = node_count, .mirror = mirror};
    plan(&job);
    size_t workers = nci_workers(ctx, job.bucket_count);
    job.places = NCI_NEW(ctx, uint64_t, job.slice_count * job.bucket_count);
    job.starts = NCI_NEW(ctx, uint64_t, job.bucket_count + 1);
    job.offsets = NCI_NEW(ctx, uint64_t, node_count + 1);
    job.scratch = NCI_NEW(ctx, scratch, workers);

    netcentral_status status = run_sort(ctx, &job, edges, csr);
    for (size_t worker = 0; job.scratch && worker < workers; worker++)
        free_arcs(&job.scratch[worker].arcs);
    free_arcs(&job.arcs);
    nci_free(job.scratch);
    nci_free(job.offsets);
    nci_free(job.starts);
    nci_free(job.places);
    return status;
}

static netcentral_status build_rows(netcentral_context *ctx, nci_edges *edges, uint64_t node_count,
                                    bool mirror, nci_csr *csr) {
    /* Extending by nothing gives earlier edges their weights if those were switched on late. */
    NCI_TRY(nci_edges_extend(ctx, edges, 0));
    if (!mirror)
        NCI_TRY(nci_csr_adopt_ordered(ctx, edges, node_count, csr));
    if (!csr->offsets)
        NCI_TRY(sort_edges(ctx, edges, node_count, mirror, csr));
    assert(csr->offsets && csr->offsets[0] == 0 && csr->offsets[node_count] == csr->arc_count);
    return NETCENTRAL_OK;
}

netcentral_status nci_csr_from_edges(netcentral_context *ctx, nci_edges *edges, uint64_t node_count,
                                     bool mirror, nci_csr *csr) {
    assert(node_count <= NCI_MAX_NODES);
    *csr = (nci_csr){0};
    netcentral_status status = build_rows(ctx, edges, node_count, mirror, csr);
    nci_edges_free(edges);
    return status;
}
