#include "graph/degrees.h"

#include "base/idmap.h"
#include "base/memory.h"
#include "graph/backend_call.h"
#include "graph/rows.h"

enum { BATCH = 1024 };

static const char stage[] = "scanning degrees";

typedef struct tally {
    int direction;
    uint64_t left_count; /* if not 0, only one side counts */
    bool right;
    nci_idmap ids; /* unused if the graph is numbered */
    uint64_t *degrees;
    size_t capacity;
    uint64_t arcs;
} tally;

static netcentral_status tally_in_block(netcentral_context *ctx, void *job, const nci_block *block,
                                        size_t worker) {
    tally *counts = job;
    (void)ctx, (void)worker;
    for (uint64_t arc = block->offsets[0]; arc < block->offsets[block->count]; arc++)
        counts->degrees[block->targets[arc]]++;
    return NETCENTRAL_OK;
}

static netcentral_status tally_in_degrees(netcentral_context *ctx, netcentral_graph *graph,
                                          tally *counts) {
    nci_rows rows;
    netcentral_status status = nci_rows_open(ctx, graph, NCI_VIEW_OUT, &rows);
    if (status == NETCENTRAL_OK)
        status = NCI_RESERVE_ZERO(ctx, counts->degrees, counts->capacity, rows.node_count);
    if (status == NETCENTRAL_OK)
        status = nci_rows_sweep_in_order(ctx, &rows, stage, tally_in_block, counts);
    nci_rows_close(&rows);
    return status;
}

static netcentral_status add(netcentral_context *ctx, tally *counts, uint64_t node,
                             uint64_t amount) {
    uint32_t index;
    if (counts->left_count && (node >= counts->left_count) != counts->right)
        return NETCENTRAL_OK;
    NCI_TRY(nci_idmap_add(ctx, &counts->ids, node, &index));
    NCI_TRY(NCI_RESERVE_ZERO(ctx, counts->degrees, counts->capacity, counts->ids.count));
    counts->degrees[index] += amount;
    return NETCENTRAL_OK;
}

static netcentral_status tally_row(netcentral_context *ctx, void *job, uint64_t node,
                                   const uint64_t *neighbors, const double *weights, size_t count) {
    tally *counts = job;
    bool inward = counts->direction == NETCENTRAL_IN;
    (void)weights;
    NCI_TRY(add(ctx, counts, node, inward ? 0 : count));
    for (size_t i = 0; i < count; i++)
        NCI_TRY(add(ctx, counts, neighbors[i], inward));
    return netcentral_context_poll(ctx, stage, counts->arcs += count, 0);
}

/* Keeps the nodes that are not gone, and returns their number in *count. */
static netcentral_status ask_batch(netcentral_context *ctx, netcentral_reply *reply,
                                   netcentral_graph *graph, int direction, uint64_t *nodes,
                                   uint64_t *degrees, size_t *count) {
    bool direct = nci_backend_has_degrees(graph, direction);
    NCI_TRY(direct ? nci_backend_degrees(ctx, reply, graph, nodes, *count, direction,
                                         NETCENTRAL_UNLIMITED)
                   : nci_backend_lists(ctx, reply, graph, nodes, *count, direction));
    *count = 0;
    for (size_t i = 0; i < reply->answer_count; i++) {
        const nci_answer *answer = &reply->answers[i];
        if (answer->fate == NCI_FAILED)
            return nci_fail(ctx, NETCENTRAL_ERROR_BACKEND,
                            "the backend could not read node %" PRIu64, answer->node);
        if (answer->fate == NCI_PRESENT) {
            nodes[*count] = answer->node;
            degrees[(*count)++] = direct ? answer->degree : answer->count;
        }
    }
    return NETCENTRAL_OK;
}

static netcentral_status sweep_range(netcentral_context *ctx, netcentral_graph *graph,
                                     uint64_t first, uint64_t end, const tally *counts,
                                     nci_degrees_fn visit, void *job) {
    netcentral_reply reply = {0};
    netcentral_status status = NETCENTRAL_OK;
    for (uint64_t next = first; next < end && status == NETCENTRAL_OK; next += BATCH) {
        uint64_t nodes[BATCH], asked[BATCH];
        size_t count = (size_t)NCI_MIN(BATCH, end - next);
        for (size_t i = 0; i < count; i++)
            nodes[i] = next + i;
        status = netcentral_context_poll(ctx, stage, next - first, end - first);
        if (status == NETCENTRAL_OK && !counts->degrees)
            status = ask_batch(ctx, &reply, graph, counts->direction, nodes, asked, &count);
        if (status == NETCENTRAL_OK)
            status =
                visit(ctx, job, nodes, counts->degrees ? counts->degrees + next : asked, count);
    }
    nci_reply_free(&reply);
    return status;
}

netcentral_status nci_degrees_sweep(netcentral_context *ctx, netcentral_graph *graph, int direction,
                                    nci_degrees_fn visit, void *job) {
    uint64_t left_count = graph->backend.left_count;
    tally counts = {.direction = nci_graph_direction(graph, direction),
                    .left_count = left_count,
                    .right = direction == NETCENTRAL_IN};
    uint64_t first = direction == NETCENTRAL_IN ? left_count : 0;
    uint64_t end =
        direction == NETCENTRAL_OUT && left_count ? left_count : graph->backend.node_count;

    netcentral_status status = nci_graph_verify_stored(ctx, graph, true);
    if (status == NETCENTRAL_OK && !nci_graph_is_numbered(graph)) {
        status = nci_backend_scan(ctx, graph, tally_row, &counts);
        if (status == NETCENTRAL_OK)
            status = visit(ctx, job, counts.ids.keys, counts.degrees, counts.ids.count);
    } else if (status == NETCENTRAL_OK) {
        if (!nci_backend_has_degrees(graph, direction) && !nci_graph_has_lists(graph, direction))
            status = tally_in_degrees(ctx, graph, &counts);
        if (status == NETCENTRAL_OK)
            status = sweep_range(ctx, graph, first, end, &counts, visit, job);
    }
    nci_idmap_free(&counts.ids);
    nci_free(counts.degrees);
    return status;
}
