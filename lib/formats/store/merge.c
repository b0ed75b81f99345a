/* A k-way merge of the runs with a tournament tree. A tie goes to the earlier run, so weights add
 * in the order of the input, as they do in memory. */
#include "formats/store/runs.h"

#include "base/memory.h"
#include "base/parallel.h"

enum { SHORTEST_BUFFER = 16, LONGEST_BUFFER = 1 << 12 };

struct nci_run {
    uint64_t next, end; /* in the spool */
    size_t at, stop;    /* in the buffers */
};

struct nci_contender {
    uint64_t arc;
    size_t run;
};

static netcentral_status refill(netcentral_context *ctx, nci_merge *merge, size_t index) {
    nci_run *run = &merge->runs[index];
    size_t count = (size_t)NCI_MIN(merge->buffer_length, run->end - run->next);
    if (count == 0)
        return NETCENTRAL_OK;
    run->at = index * merge->buffer_length;
    run->stop = run->at + count;
    run->next += count;
    NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
    return nci_spool_get(ctx, merge->spool, run->next - count, count, merge->ends + run->at,
                         merge->weights ? merge->weights + run->at : NULL);
}

/* Enters a run's next arc, and plays its matches up to the root, without a branch on their outcome.
 */
static inline netcentral_status enter(netcentral_context *ctx, nci_merge *merge, size_t index) {
    const nci_run *run = &merge->runs[index];
    if (run->at == run->stop)
        NCI_TRY(refill(ctx, merge, index));
    nci_contender best = {NCI_NO_ARC, index}, *tree = merge->tree;
    if (run->at < run->stop)
        best.arc = (uint64_t)merge->ends[run->at].source << 32 | merge->ends[run->at].target;
    for (size_t node = merge->leaves + index; node > 1; node /= 2) {
        nci_contender rival = tree[node ^ 1];
        tree[node] = best;
        uint64_t loses = -(uint64_t)((rival.arc < best.arc) | ((rival.arc == best.arc) & node));
        best.arc ^= (best.arc ^ rival.arc) & loses;
        best.run ^= (best.run ^ rival.run) & (size_t)loses;
    }
    tree[1] = best;
    return NETCENTRAL_OK;
}

netcentral_status nci_merge_next(netcentral_context *ctx, nci_merge *merge) {
    merge->arc = merge->tree[1].arc;
    merge->weight = 0;
    while (merge->arc != NCI_NO_ARC && merge->tree[1].arc == merge->arc) {
        size_t index = merge->tree[1].run, at = merge->runs[index].at++;
        if (merge->weights)
            merge->weight += merge->weights[at];
        NCI_TRY(enter(ctx, merge, index));
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_merge_start(netcentral_context *ctx, const nci_spool *spool,
                                  size_t run_length, nci_merge *merge) {
    size_t count = (size_t)nci_divide_up(spool->stored, run_length);
    bool weighted = spool->newest->weighted;
    uint64_t room =
        nci_memory_available(ctx) / 8 / (sizeof(nci_edge) + sizeof(double)) / (count + 1);
    *merge = (nci_merge){.spool = spool, .leaves = 1};
    merge->buffer_length = (size_t)NCI_MAX(SHORTEST_BUFFER, NCI_MIN(room, LONGEST_BUFFER));
    while (merge->leaves < count)
        merge->leaves *= 2;
    merge->runs = NCI_NEW(ctx, nci_run, count);
    merge->tree = NCI_NEW(ctx, nci_contender, 2 * merge->leaves);
    merge->ends = NCI_NEW_RAW(ctx, nci_edge, (uint64_t)count * merge->buffer_length);
    if (weighted)
        merge->weights = NCI_NEW_RAW(ctx, double, (uint64_t)count * merge->buffer_length);
    if (!merge->runs || !merge->tree || !merge->ends || (weighted && !merge->weights))
        return NETCENTRAL_ERROR_MEMORY;

    for (size_t node = 0; node < 2 * merge->leaves; node++)
        merge->tree[node].arc = NCI_NO_ARC;
    for (size_t i = 0; i < count; i++) {
        uint64_t first = (uint64_t)i * run_length;
        merge->runs[i] =
            (nci_run){.next = first, .end = NCI_MIN(first + run_length, spool->stored)};
        NCI_TRY(enter(ctx, merge, i));
    }
    return nci_merge_next(ctx, merge);
}

void nci_merge_free(nci_merge *merge) {
    nci_free(merge->runs);
    nci_free(merge->tree);
    nci_free(merge->ends);
    nci_free(merge->weights);
    *merge = (nci_merge){0};
}
