#include "formats/graph/directions.h"

#include "base/memory.h"

netcentral_status nci_ways_set(netcentral_context *ctx, nci_ways *ways, uint64_t edge,
                               nci_way way) {
    if (!ways->seen)
        ways->first = way;
    ways->seen |= 1U << way;
    if (way == ways->first)
        return NETCENTRAL_OK;
    NCI_TRY(NCI_RESERVE_ZERO(ctx, ways->differences, ways->capacity, edge / 4 + 1));
    ways->differences[edge / 4] |= (uint8_t)((way ^ ways->first) << edge % 4 * 2);
    return NETCENTRAL_OK;
}

static unsigned way_of(const nci_ways *ways, uint64_t edge) {
    unsigned four = edge / 4 < ways->capacity ? ways->differences[edge / 4] : 0;
    return ways->first ^ (four >> edge % 4 * 2 & 3);
}

typedef struct reversal {
    const nci_ways *ways;
    unsigned two_way; /* a bit for each way that gets a reverse */
    nci_spool *spool;
    uint64_t next;
} reversal;

static netcentral_status reverse_batch(netcentral_context *ctx, void *user, nci_edge *ends,
                                       const double *weights, size_t count) {
    reversal *job = user;
    for (size_t i = 0; i < count; i++, job->next++)
        if (job->two_way >> way_of(job->ways, job->next) & 1 && ends[i].source != ends[i].target)
            NCI_TRY(nci_spool_append(ctx, job->spool, &(nci_edge){ends[i].target, ends[i].source},
                                     weights ? weights + i : NULL, 1));
    return NETCENTRAL_OK;
}

netcentral_status nci_ways_add_reverses(netcentral_context *ctx, const nci_ways *ways,
                                        bool has_arcs, nci_spool *spool) {
    reversal job = {ways, 1U << NCI_WAY_MUTUAL, spool, 0};
    if (has_arcs || ways->seen & job.two_way)
        job.two_way |= 1U << NCI_WAY_BOTH | (ways->unsaid == NCI_WAY_BOTH) << NCI_WAY_UNSAID;
    if (!(ways->seen & job.two_way))
        return NETCENTRAL_OK;
    return nci_spool_visit(ctx, spool, false, reverse_batch, &job);
}

void nci_ways_free(nci_ways *ways) {
    nci_free(ways->differences);
    *ways = (nci_ways){0};
}
