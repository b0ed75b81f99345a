/* Counts the visits of a walker: in an array if they will be many, else in a map. */
#include "methods/walk/walker.h"

#include "base/memory.h"
#include "table/ranking.h"

enum { STEPS_PER_BATCH = 1 << 18, CRAWLED_STEPS_PER_BATCH = 1 << 10, PREFETCH_DISTANCE = 32 };

typedef struct visit_counts {
    bool by_id;
    nci_idmap ids;
    uint64_t *visits;
    size_t count, capacity;
} visit_counts;

static netcentral_status add_batch(netcentral_context *ctx, visit_counts *counts,
                                   const uint64_t *nodes, size_t count) {
    for (size_t i = 0; counts->by_id && i < count; i++) {
        if (i + PREFETCH_DISTANCE < count)
            __builtin_prefetch(&counts->visits[nodes[i + PREFETCH_DISTANCE]]);
        counts->visits[nodes[i]]++;
    }
    for (size_t i = 0; !counts->by_id && i < count; i++) {
        uint32_t index;
        NCI_TRY(NCI_RESERVE_ZERO(ctx, counts->visits, counts->capacity, counts->count + 1));
        NCI_TRY(nci_idmap_add(ctx, &counts->ids, nodes[i], &index));
        counts->visits[index]++;
        counts->count = counts->ids.count;
    }
    return NETCENTRAL_OK;
}

static netcentral_status count_batches(netcentral_context *ctx, netcentral_walker *walker,
                                       uint64_t steps, size_t batch, uint64_t *nodes,
                                       visit_counts *counts) {
    for (uint64_t done = 0; done < steps; done += batch) {
        size_t taken = 0;
        NCI_TRY(netcentral_context_poll(ctx, "walking", done, steps));
        netcentral_status status = nci_walker_advance(
            ctx, walker, NULL, (size_t)NCI_MIN(batch, steps - done), nodes, &taken);
        NCI_TRY(add_batch(ctx, counts, nodes, taken));
        NCI_TRY(status);
    }
    return NETCENTRAL_OK;
}

static netcentral_status count_visits(netcentral_context *ctx, netcentral_walker *walker,
                                      uint64_t steps, visit_counts *counts) {
    size_t batch = walker->arrays.csr.offsets ? STEPS_PER_BATCH : CRAWLED_STEPS_PER_BATCH;
    batch = NCI_MAX(batch / walker->count, 1) * walker->count;
    uint64_t *nodes = NCI_NEW_RAW(ctx, uint64_t, NCI_MIN(batch, steps));
    netcentral_status status =
        nodes ? count_batches(ctx, walker, steps, batch, nodes, counts) : NETCENTRAL_ERROR_MEMORY;
    nci_free(nodes);
    return status;
}

static netcentral_status tabulate(netcentral_context *ctx, const netcentral_walker *walker,
                                  const visit_counts *counts, uint64_t k, netcentral_status stop,
                                  netcentral_result **result) {
    nci_ranking best;
    NCI_TRY(nci_ranking_init(ctx, &best, NCI_MIN(k, counts->count)));
    for (size_t i = 0; i < counts->count; i++)
        if (counts->visits[i] > 0)
            nci_ranking_offer(&best, counts->by_id ? i : counts->ids.keys[i],
                              (double)counts->visits[i]);
    nci_ranking_sort(&best);
    netcentral_result *made = nci_ranking_tabulate(ctx, &best, "visits");
    nci_ranking_free(&best);
    return nci_walker_finish(ctx, walker, stop, made, result);
}

netcentral_status netcentral_walker_visits(netcentral_context *ctx, netcentral_walker *walker,
                                           uint64_t k, uint64_t steps, netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, walker && result);
    uint64_t node_count = walker->arrays.csr.node_count;
    visit_counts counts = {.by_id = node_count > 0 && steps >= node_count / 8};
    if (counts.by_id) {
        NCI_TRY(NCI_RESERVE_ZERO(ctx, counts.visits, counts.capacity, node_count));
        counts.count = (size_t)node_count;
    }
    netcentral_status status = count_visits(ctx, walker, steps, &counts);
    if (status == NETCENTRAL_OK || nci_is_stop(status))
        status = tabulate(ctx, walker, &counts, k, status, result);
    nci_idmap_free(&counts.ids);
    nci_free(counts.visits);
    return status;
}
