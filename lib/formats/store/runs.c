/* Threads each take a run, radix-sort it, and write it back where it was. Sorted by source, it then
 * needs only a stable sort by target to give the run of reversed arcs as well. */
#include "formats/store/runs.h"

#include "base/memory.h"
#include "base/parallel.h"

enum { SHORTEST_RUN = 1 << 10, LONGEST_RUN = 1 << 22, MOST_DIGIT_BITS = 12 };

typedef struct arcs {
    nci_edge *ends;
    double *weights;
} arcs;

typedef struct sort_job {
    nci_runs *runs;
    const nci_numbering *numbering;
    unsigned digit_count, digit_bits;
    arcs space; /* two runs for each worker */
} sort_job;

static void sort_by_digit(arcs from, arcs to, size_t count, unsigned shift, unsigned bits) {
    uint32_t places[(1 << MOST_DIGIT_BITS) + 1] = {0}, mask = (1U << bits) - 1;
    for (size_t i = 0; i < count; i++)
        places[(from.ends[i].source >> shift & mask) + 1]++;
    for (uint32_t digit = 0; digit < mask; digit++)
        places[digit + 1] += places[digit];
    for (size_t i = 0; i < count; i++) {
        uint32_t place = places[from.ends[i].source >> shift & mask]++;
        to.ends[place] = from.ends[i];
        if (from.weights && to.weights)
            to.weights[place] = from.weights[i];
    }
}

/* Reverses the arcs in sides[0] and sorts them by their new source, stably. */
static void reverse_and_sort(const sort_job *job, arcs sides[2], size_t count) {
    nci_edge *ends = sides[0].ends;
    for (size_t i = 0; i < count; i++)
        ends[i] = (nci_edge){ends[i].target, ends[i].source};
    for (unsigned digit = 0; digit < job->digit_count; digit++) {
        arcs from = sides[0], to = sides[1];
        sort_by_digit(from, to, count, digit * job->digit_bits, job->digit_bits);
        sides[0] = to;
        sides[1] = from;
    }
}

static netcentral_status sort_run(netcentral_context *ctx, void *argument, size_t run,
                                  size_t worker) {
    const sort_job *job = argument;
    nci_runs *runs = job->runs;
    uint64_t first = (uint64_t)run * runs->length;
    size_t count = (size_t)NCI_MIN(runs->length, runs->forward->stored - first);
    arcs sides[2];
    for (size_t side = 0; side < 2; side++) {
        size_t at = (2 * worker + side) * runs->length;
        sides[side] =
            (arcs){job->space.ends + at, job->space.weights ? job->space.weights + at : NULL};
    }
    NCI_TRY(nci_spool_get(ctx, runs->forward, first, count, sides[0].ends, sides[0].weights));
    NCI_TRY(nci_renumber(ctx, job->numbering, sides[0].ends, count));
    reverse_and_sort(job, sides, count);
    reverse_and_sort(job, sides, count);
    NCI_TRY(nci_spool_put(ctx, runs->forward, first, count, sides[0].ends, sides[0].weights));
    reverse_and_sort(job, sides, count);
    return nci_spool_put(ctx, &runs->backward, first, count, sides[0].ends, sides[0].weights);
}

netcentral_status nci_runs_make(netcentral_context *ctx, nci_spool *spool,
                                const nci_numbering *numbering, nci_runs *runs) {
    bool weighted = spool->newest->weighted;
    *runs = (nci_runs){
        spool, {.newest = &runs->nothing, .near = spool->near}, {.weighted = weighted}, 0};
    NCI_TRY(nci_spool_store_all(ctx, spool));
    NCI_TRY(nci_spool_store_all(ctx, &runs->backward));
    runs->backward.stored = spool->stored;

    sort_job job = {.runs = runs, .numbering = numbering};
    unsigned bits = 1;
    while ((uint64_t)1 << bits < numbering->node_count)
        bits++;
    job.digit_count = (bits + MOST_DIGIT_BITS - 1) / MOST_DIGIT_BITS;
    job.digit_bits = (bits + job.digit_count - 1) / job.digit_count;

    /* Half of the memory, for two copies of a run in each thread. */
    uint64_t room =
        nci_memory_available(ctx) / 4 / (sizeof(nci_edge) + (weighted ? sizeof(double) : 0));
    uint64_t length =
        NCI_MIN(NCI_MIN(room / nci_workers(ctx, SIZE_MAX), LONGEST_RUN), spool->stored);
    runs->length = (size_t)NCI_MAX(length, SHORTEST_RUN);
    size_t count = (size_t)nci_divide_up(spool->stored, runs->length);
    uint64_t held = 2 * (uint64_t)nci_workers(ctx, count) * runs->length;
    job.space =
        (arcs){NCI_NEW_RAW(ctx, nci_edge, held), weighted ? NCI_NEW_RAW(ctx, double, held) : NULL};

    netcentral_status status = NETCENTRAL_ERROR_MEMORY;
    if (job.space.ends && (job.space.weights || !weighted))
        status = nci_parallel(ctx, "sorting edges", count, sort_run, &job);
    spool->first_weighted = runs->backward.first_weighted = weighted ? 0 : spool->stored;
    nci_free(job.space.ends);
    nci_free(job.space.weights);
    return status;
}
