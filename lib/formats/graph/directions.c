#include "formats/graph/directions.h"

#include "base/memory.h"

netcentral_status nci_edge_types_set(netcentral_context *ctx, nci_edge_types *edge_types,
                                     uint64_t edge, nci_edge_type edge_type) {
    if (!edge_types->seen)
        edge_types->first = edge_type;
    edge_types->seen |= 1U << edge_type;
    if (edge_type == edge_types->first)
        return NETCENTRAL_OK;
    NCI_TRY(NCI_RESERVE_ZERO(ctx, edge_types->differences, edge_types->capacity, edge / 4 + 1));
    edge_types->differences[edge / 4] |= (uint8_t)((edge_type ^ edge_types->first) << edge % 4 * 2);
    return NETCENTRAL_OK;
}

bool nci_edge_types_is_reversed(const nci_edge_types *edge_types, uint64_t edge) {
    unsigned four = edge / 4 < edge_types->capacity ? edge_types->differences[edge / 4] : 0;
    return edge_types->reversed >> (edge_types->first ^ (four >> edge % 4 * 2 & 3)) & 1;
}

typedef struct reversal {
    const nci_edge_types *edge_types;

    nci_spool *spool;
    uint64_t next;
} reversal;

static netcentral_status reverse_batch(netcentral_context *ctx, void *user, nci_edge *ends,
                                       const double *weights, size_t count) {
    reversal *job = user;
    for (size_t i = 0; i < count; i++, job->next++)
        if (nci_edge_types_is_reversed(job->edge_types, job->next) &&
            ends[i].source != ends[i].target)
            NCI_TRY(nci_spool_append(ctx, job->spool, &(nci_edge){ends[i].target, ends[i].source},
                                     weights ? weights + i : NULL, 1));
    return NETCENTRAL_OK;
}

netcentral_status nci_edge_types_add_reverses(netcentral_context *ctx, nci_edge_types *edge_types,
                                              bool has_arcs, nci_spool *spool) {
    reversal job = {edge_types, spool, 0};
    edge_types->reversed = 1U << NCI_EDGE_MUTUAL;
    if (has_arcs || edge_types->seen & edge_types->reversed)
        edge_types->reversed |= 1U << NCI_EDGE_UNDIRECTED |
                                (edge_types->unstated == NCI_EDGE_UNDIRECTED) << NCI_EDGE_UNSTATED;
    if (!(edge_types->seen & edge_types->reversed))
        return NETCENTRAL_OK;
    return nci_spool_visit(ctx, spool, false, reverse_batch, &job);
}

void nci_edge_types_free(nci_edge_types *edge_types) {
    nci_free(edge_types->differences);
    *edge_types = (nci_edge_types){0};
}
