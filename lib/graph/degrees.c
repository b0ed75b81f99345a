#include "graph/degrees.h"

#include "base/idmap.h"
#include "base/memory.h"
#include "graph/backend_call.h"
#include "graph/rows.h"

#include <string.h>

enum { BATCH = 1024 };

static const char stage[] = "scanning degrees";

typedef struct degree_counts {
    int direction;
    uint64_t left_count; /* if not 0, only one side counts */
    bool right;
    nci_idmap ids; /* unused if the graph is numbered */
    uint64_t *degrees;
    size_t capacity;
    uint64_t arcs;
    nci_rows rows;
    netcentral_reply reply;
} degree_counts;

static netcentral_status count_in_block(netcentral_context *ctx, void *job, const nci_block *block,
                                        size_t worker) {
    degree_counts *counts = job;
    (void)ctx, (void)worker;
    for (uint64_t arc = block->offsets[0]; arc < block->offsets[block->count]; arc++)
        counts->degrees[block->targets[arc]]++;
    return NETCENTRAL_OK;
}

static netcentral_status count_in_degrees(netcentral_context *ctx, netcentral_graph *graph,
                                          degree_counts *counts) {
    NCI_TRY(nci_rows_open(ctx, graph, NCI_VIEW_OUT, &counts->rows));
    NCI_TRY(NCI_RESERVE_ZERO(ctx, counts->degrees, counts->capacity, counts->rows.node_count));
    NCI_TRY(nci_rows_sweep_in_order(ctx, &counts->rows, stage, count_in_block, counts));
    nci_rows_close(&counts->rows); /* a copy of the rows need not outlast the count */
    return NETCENTRAL_OK;
}

static netcentral_status add(netcentral_context *ctx, degree_counts *counts, uint64_t node,
                             uint64_t amount) {
    uint32_t index;
    if (counts->left_count && (node >= counts->left_count) != counts->right)
        return NETCENTRAL_OK;
    NCI_TRY(nci_idmap_add(ctx, &counts->ids, node, &index));
    NCI_TRY(NCI_RESERVE_ZERO(ctx, counts->degrees, counts->capacity, counts->ids.count));
    counts->degrees[index] += amount;
    return NETCENTRAL_OK;
}

static netcentral_status count_row(netcentral_context *ctx, void *job, uint64_t node,
                                   const uint64_t *neighbors, const double *weights, size_t count) {
    degree_counts *counts = job;
    bool inward = counts->direction == NETCENTRAL_IN;
    (void)weights;
    NCI_TRY(add(ctx, counts, node, inward ? 0 : count));
    for (size_t i = 0; i < count; i++)
        NCI_TRY(add(ctx, counts, neighbors[i], inward));
    return netcentral_context_poll(ctx, stage, counts->arcs += count, 0);
}

/* Keeps the nodes that are not gone, and returns their number in *count. */
static netcentral_status fetch_batch(netcentral_context *ctx, netcentral_reply *reply,
                                     netcentral_graph *graph, int direction, uint64_t *nodes,
                                     uint64_t *degrees, size_t *count) {
    bool direct = nci_backend_has_degrees(graph, direction);
    NCI_TRY(direct ? nci_backend_degrees(ctx, reply, graph, nodes, *count, direction,
                                         NETCENTRAL_UNLIMITED)
                   : nci_backend_lists(ctx, reply, graph, nodes, *count, direction));
    *count = 0;
    for (size_t i = 0; i < reply->answer_count; i++) {
        const nci_answer *answer = &reply->answers[i];
        if (answer->state == NCI_FAILED)
            return nci_fail(ctx, NETCENTRAL_ERROR_BACKEND,
                            "the backend could not read node %" PRIu64, answer->node);
        if (answer->state == NCI_PRESENT) {
            nodes[*count] = answer->node;
            degrees[(*count)++] = direct ? answer->degree : answer->count;
        }
    }
    return NETCENTRAL_OK;
}

static netcentral_status sweep_range(netcentral_context *ctx, netcentral_graph *graph,
                                     uint64_t first, uint64_t end, degree_counts *counts,
                                     nci_degrees_fn visit, void *job) {
    for (uint64_t next = first; next < end; next += BATCH) {
        uint64_t nodes[BATCH], fetched[BATCH];
        size_t count = 0;
        for (uint64_t node = next; node < NCI_MIN(next + BATCH, end); node++) {
            nodes[count] = node;
            fetched[count] = counts->degrees ? counts->degrees[node] : 0;
            count += !counts->left_count || nci_graph_is_left(graph, node) != counts->right;
        }
        NCI_TRY(netcentral_context_poll(ctx, stage, next - first, end - first));
        if (!counts->degrees)
            NCI_TRY(
                fetch_batch(ctx, &counts->reply, graph, counts->direction, nodes, fetched, &count));
        NCI_TRY(visit(ctx, job, nodes, fetched, count));
    }
    return NETCENTRAL_OK;
}

static netcentral_status sweep(netcentral_context *ctx, netcentral_graph *graph, int direction,
                               degree_counts *counts, nci_degrees_fn visit, void *job) {
    NCI_TRY(nci_graph_verify_stored(ctx, graph, true));
    if (!nci_graph_is_numbered(graph)) {
        NCI_TRY(nci_backend_scan(ctx, graph, count_row, counts));
        return visit(ctx, job, counts->ids.keys, counts->degrees, counts->ids.count);
    }
    if (!nci_backend_has_degrees(graph, direction) && !nci_graph_has_lists(graph, direction))
        NCI_TRY(count_in_degrees(ctx, graph, counts));
    uint64_t left_count = counts->left_count;
    bool ends_early = direction == NETCENTRAL_OUT && left_count && graph->late_left.count == 0;
    uint64_t first = direction == NETCENTRAL_IN ? left_count : 0;
    uint64_t end = ends_early ? left_count : graph->backend.node_count;
    return sweep_range(ctx, graph, first, end, counts, visit, job);
}

static netcentral_status sweep_and_free(netcentral_context *ctx, netcentral_graph *graph,
                                        int direction, uint64_t left_count, nci_degrees_fn visit,
                                        void *job) {
    degree_counts counts = {.direction = nci_graph_direction(graph, direction),
                            .left_count = left_count,
                            .right = direction == NETCENTRAL_IN};
    netcentral_status status = sweep(ctx, graph, direction, &counts, visit, job);
    nci_rows_close(&counts.rows);
    nci_reply_free(&counts.reply);
    nci_idmap_free(&counts.ids);
    nci_free(counts.degrees);
    return status;
}

netcentral_status nci_degrees_sweep(netcentral_context *ctx, netcentral_graph *graph, int direction,
                                    nci_degrees_fn visit, void *job) {
    return sweep_and_free(ctx, graph, direction, graph->backend.left_count, visit, job);
}

static netcentral_status store_degrees(netcentral_context *ctx, void *by_id, const uint64_t *nodes,
                                       const uint64_t *degrees, size_t count) {
    (void)ctx;
    for (size_t i = 0; i < count; i++)
        ((uint64_t *)by_id)[nodes[i]] = degrees[i];
    return NETCENTRAL_OK;
}

netcentral_status netcentral_graph_degrees(netcentral_context *ctx, netcentral_graph *graph,
                                           int32_t direction, uint64_t *degrees, size_t count) {
    NCI_REQUIRE(ctx, graph && (degrees || !count));
    NCI_REQUIRE(ctx, direction == NETCENTRAL_OUT || direction == NETCENTRAL_IN);
    if (!nci_graph_is_numbered(graph))
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "an array of degrees needs a graph with the ids 0 to n-1; "
                        "netcentral_graph_load makes one");
    if (count != graph->backend.node_count)
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT,
                        "the array has room for %zu degrees, but the graph has %" PRIu64 " nodes",
                        count, graph->backend.node_count);
    if (count > 0)
        memset(degrees, 0, count * sizeof *degrees);
    return sweep_and_free(ctx, graph, direction, 0, store_degrees, degrees);
}
