/* Checks of all rows: that callbacks describe a graph, and that its weights can be used. */
#include "base/memory.h"
#include "base/random.h"
#include "graph/rows.h"

#include <math.h>
#include <string.h>

typedef struct audit {
    bool undirected;
    uint32_t *listed_by; /* the last row that had each node, plus 1 */
    uint64_t *balance;   /* of each node: the hashes of its arcs out, less those of its arcs in */
} audit;

static uint64_t edge_hash(uint32_t v, uint32_t w, double weight) {
    double canonical = isnan(weight) ? NAN : weight + 0.0; /* equal weights may differ in bits */
    uint64_t bits;
    memcpy(&bits, &canonical, sizeof bits);
    return nci_mix(((uint64_t)NCI_MIN(v, w) << 32 | NCI_MAX(v, w)) + nci_mix(bits));
}

static netcentral_status audit_block(netcentral_context *ctx, void *job, const nci_block *block,
                                     size_t worker) {
    audit *state = job;
    (void)worker;
    for (uint32_t i = 0, v = block->first; i < block->count; i++, v++) {
        for (uint64_t arc = block->offsets[i]; arc < block->offsets[i + 1]; arc++) {
            uint32_t w = block->targets[arc];
            if (state->listed_by[w] == v + 1)
                return nci_fail(ctx, NETCENTRAL_ERROR_BACKEND,
                                "the backend lists node %" PRIu32
                                " twice among the neighbours of node %" PRIu32,
                                w, v);
            state->listed_by[w] = v + 1;
            if (state->undirected) {
                uint64_t hash = edge_hash(v, w, block->weights ? block->weights[arc] : 1);
                state->balance[v] += hash;
                state->balance[w] -= hash;
            }
        }
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_rows_audit(netcentral_context *ctx, const nci_rows *rows) {
    atomic_bool *audited = &rows->graph->audited[rows->direction];
    if (atomic_load(audited))
        return NETCENTRAL_OK;
    bool undirected = !nci_graph_is(rows->graph, NETCENTRAL_DIRECTED);
    uint32_t balances = undirected ? rows->node_count : 0;
    audit state = {undirected, NCI_NEW(ctx, uint32_t, rows->node_count),
                   NCI_NEW(ctx, uint64_t, balances)};
    netcentral_status status = NETCENTRAL_ERROR_MEMORY;
    if (state.listed_by && state.balance)
        status = nci_rows_sweep_in_order(ctx, rows, "checking", audit_block, &state);
    for (uint32_t v = 0; status == NETCENTRAL_OK && v < balances; v++)
        if (state.balance[v] != 0)
            status = nci_fail(ctx, NETCENTRAL_ERROR_BACKEND,
                              "the backend is undirected, but an edge of node %" PRIu32
                              " is not listed alike at both ends",
                              v);
    if (status == NETCENTRAL_OK)
        atomic_store(audited, true);
    nci_free(state.listed_by);
    nci_free(state.balance);
    return status;
}

static netcentral_status check_weights(netcentral_context *ctx, void *job, const nci_block *block,
                                       size_t worker) {
    const nci_rows *rows = job;
    (void)worker;
    for (uint32_t i = 0; block->weights && i < block->count; i++) {
        for (uint64_t arc = block->offsets[i]; arc < block->offsets[i + 1]; arc++) {
            if (nci_weight_is_usable(block->weights[arc]))
                continue;
            uint32_t ends[2] = {block->first + i, block->targets[arc]};
            return nci_graph_refuse_weight(ctx, rows->graph, ends[rows->inward],
                                           ends[!rows->inward], block->weights[arc]);
        }
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_rows_check_weights(netcentral_context *ctx, const nci_rows *rows) {
    if (!nci_graph_is(rows->graph, NETCENTRAL_WEIGHTED))
        return NETCENTRAL_OK;
    if (rows->merged) {
        /* A sum could hide a negative weight, so the arcs are checked as they were given. */
        nci_rows arcs;
        netcentral_status status = nci_rows_open(ctx, rows->graph, NCI_VIEW_OUT, &arcs);
        if (status == NETCENTRAL_OK)
            status = nci_rows_sweep_in_order(ctx, &arcs, NULL, check_weights, &arcs);
        nci_rows_close(&arcs);
        NCI_TRY(status);
    }
    nci_rows job = *rows;
    return nci_rows_sweep_in_order(ctx, rows, NULL, check_weights, &job);
}
