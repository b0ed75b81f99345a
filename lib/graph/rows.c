#include "graph/rows.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "graph/backend_call.h"

#include <string.h>

/* Where one worker fills blocks from callbacks. */
typedef struct block_buffer {
    netcentral_reply reply;
    uint64_t nodes[NCI_BLOCK_ROWS], offsets[NCI_BLOCK_ROWS + 1];
    uint32_t *targets;
    double *weights;
    size_t capacity, weight_capacity;
} block_buffer;

typedef struct sweep_job {
    const nci_rows *rows;
    nci_block_fn visit;
    void *job;
    block_buffer *buffers;
} sweep_job;

static netcentral_status fill(netcentral_context *ctx, const nci_rows *rows, block_buffer *buffer,
                              nci_block *block) {
    netcentral_reply *reply = &buffer->reply;
    assert(block->count <= NCI_BLOCK_ROWS && block->first + block->count <= rows->node_count);
    for (uint32_t i = 0; i < block->count; i++)
        buffer->nodes[i] = block->first + i;
    NCI_TRY(
        nci_backend_lists(ctx, reply, rows->graph, buffer->nodes, block->count, rows->direction));
    NCI_TRY(NCI_RESERVE(ctx, buffer->targets, buffer->capacity, reply->neighbor_count));
    if (nci_graph_is(rows->graph, NETCENTRAL_WEIGHTED))
        NCI_TRY(NCI_RESERVE(ctx, buffer->weights, buffer->weight_capacity, reply->neighbor_count));

    for (uint32_t i = 0; i < block->count; i++) {
        const nci_answer *answer = &reply->answers[i];
        size_t count = answer->state == NCI_PRESENT ? answer->count : 0;
        size_t to = (size_t)buffer->offsets[i];
        for (size_t j = 0; j < count; j++)
            buffer->targets[to + j] = (uint32_t)reply->neighbors[answer->first + j];
        if (buffer->weights && count)
            memcpy(buffer->weights + to, reply->weights + answer->first, count * sizeof(double));
        buffer->offsets[i + 1] = to + count;
    }
    block->offsets = buffer->offsets;
    block->targets = buffer->targets;
    block->weights = buffer->weights;
    return NETCENTRAL_OK;
}

static netcentral_status visit_block(netcentral_context *ctx, void *argument, size_t index,
                                     size_t worker) {
    const sweep_job *sweep = argument;
    const nci_rows *rows = sweep->rows;
    uint32_t first = (uint32_t)(index * NCI_BLOCK_ROWS);
    nci_block block = {index,
                       first,
                       NCI_MIN(NCI_BLOCK_ROWS, rows->node_count - first),
                       NULL,
                       rows->csr.targets,
                       rows->csr.weights};
    if (sweep->buffers)
        NCI_TRY(fill(ctx, rows, &sweep->buffers[worker], &block));
    else
        block.offsets = rows->csr.offsets + first;
    return sweep->visit(ctx, sweep->job, &block, worker);
}

static netcentral_status visit_in_order(netcentral_context *ctx, const char *stage,
                                        sweep_job *sweep) {
    for (size_t i = 0; i < sweep->rows->block_count; i++) {
        NCI_TRY(netcentral_context_poll(ctx, stage, i, sweep->rows->block_count));
        NCI_TRY(visit_block(ctx, sweep, i, 0));
    }
    return NETCENTRAL_OK;
}

static netcentral_status sweep_on(netcentral_context *ctx, uint32_t threads, const char *stage,
                                  sweep_job sweep) {
    size_t workers = NCI_MIN(threads, nci_workers(ctx, sweep.rows->block_count));
    if (!sweep.rows->csr.offsets && !(sweep.buffers = NCI_NEW(ctx, block_buffer, workers)))
        return NETCENTRAL_ERROR_MEMORY;

    netcentral_status status =
        workers > 1 ? nci_parallel(ctx, stage, sweep.rows->block_count, visit_block, &sweep)
                    : visit_in_order(ctx, stage, &sweep);
    for (size_t i = 0; sweep.buffers && i < workers; i++) {
        nci_reply_free(&sweep.buffers[i].reply);
        nci_free(sweep.buffers[i].targets);
        nci_free(sweep.buffers[i].weights);
    }
    nci_free(sweep.buffers);
    return status;
}

netcentral_status nci_rows_sweep(netcentral_context *ctx, const nci_rows *rows, const char *stage,
                                 nci_block_fn visit, void *job) {
    bool concurrent = rows->csr.offsets || nci_graph_is(rows->graph, NETCENTRAL_CONCURRENT);
    return sweep_on(ctx, concurrent ? ctx->threads : 1, stage, (sweep_job){rows, visit, job, NULL});
}

netcentral_status nci_rows_sweep_in_order(netcentral_context *ctx, const nci_rows *rows,
                                          const char *stage, nci_block_fn visit, void *job) {
    return sweep_on(ctx, 1, stage, (sweep_job){rows, visit, job, NULL});
}

static netcentral_status collect_block(netcentral_context *ctx, void *job, const nci_block *block,
                                       size_t worker) {
    nci_edges *edges = job;
    (void)worker;
    for (uint32_t i = 0; i < block->count; i++)
        for (uint64_t arc = block->offsets[i]; arc < block->offsets[i + 1]; arc++)
            NCI_TRY(nci_edges_add(ctx, edges, block->first + i, block->targets[arc],
                                  block->weights ? block->weights[arc] : 1));
    return NETCENTRAL_OK;
}

netcentral_status nci_rows_list_arcs(netcentral_context *ctx, const nci_rows *rows,
                                     nci_edges *edges) {
    *edges = (nci_edges){.weighted = nci_graph_is(rows->graph, NETCENTRAL_WEIGHTED)};
    netcentral_status status = nci_rows_sweep_in_order(ctx, rows, "loading", collect_block, edges);
    if (status != NETCENTRAL_OK)
        nci_edges_free(edges);
    return status;
}

netcentral_status nci_rows_hold(netcentral_context *ctx, nci_rows *rows) {
    if (rows->csr.offsets)
        return NETCENTRAL_OK;
    nci_edges edges;
    NCI_TRY(nci_rows_list_arcs(ctx, rows, &edges));
    rows->owned = true;
    return nci_csr_from_edges(ctx, &edges, rows->node_count, false, &rows->csr);
}

/* A copy of the rows in the backend's own order, so that sums are the same with it and without. */
typedef struct row_copy {
    uint64_t *offsets;
    uint32_t *targets;
    double *weights;
    size_t capacity, weight_capacity;
    uint64_t most_arcs;
    bool too_large;
} row_copy;

static netcentral_status copy_block(netcentral_context *ctx, void *job, const nci_block *block,
                                    size_t worker) {
    row_copy *copy = job;
    (void)worker;
    uint64_t first = copy->offsets[block->first], count = block->offsets[block->count];
    copy->too_large = first + count > copy->most_arcs;
    if (copy->too_large)
        return NETCENTRAL_ERROR_MEMORY;
    NCI_TRY(NCI_RESERVE(ctx, copy->targets, copy->capacity, first + count));
    memcpy(copy->targets + first, block->targets, count * sizeof *copy->targets);
    if (block->weights) {
        NCI_TRY(NCI_RESERVE(ctx, copy->weights, copy->weight_capacity, first + count));
        memcpy(copy->weights + first, block->weights, count * sizeof *copy->weights);
    }
    for (uint32_t i = 1; i <= block->count; i++)
        copy->offsets[block->first + i] = first + block->offsets[i];
    return NETCENTRAL_OK;
}

/* The copy may take a quarter of the memory that the job's own vectors leave free. */
static netcentral_status keep_if_room(netcentral_context *ctx, nci_rows *rows) {
    enum { JOB_BYTES_PER_NODE = 512 };
    uint64_t n = rows->node_count, available = nci_memory_available(ctx);
    if (rows->csr.offsets || available <= JOB_BYTES_PER_NODE * n)
        return NETCENTRAL_OK;
    size_t arc_bytes =
        sizeof(uint32_t) + (nci_graph_is(rows->graph, NETCENTRAL_WEIGHTED) ? sizeof(double) : 0);
    row_copy copy = {.offsets = NCI_NEW(ctx, uint64_t, n + 1),
                     .most_arcs = (available - JOB_BYTES_PER_NODE * n) / 4 / arc_bytes};
    if (!copy.offsets)
        return NETCENTRAL_ERROR_MEMORY;
    netcentral_status status = nci_rows_sweep_in_order(ctx, rows, "loading", copy_block, &copy);
    rows->csr = (nci_csr){n, copy.offsets[n], copy.offsets, copy.targets, copy.weights};
    rows->owned = status == NETCENTRAL_OK;
    if (!rows->owned) {
        nci_csr_free(&rows->csr);
        rows->csr = (nci_csr){0};
    }
    return copy.too_large ? NETCENTRAL_OK : status;
}

static netcentral_status rebuild(netcentral_context *ctx, nci_rows *rows,
                                 netcentral_status (*make)(netcentral_context *, const nci_csr *,
                                                           nci_csr *)) {
    nci_csr made;
    NCI_TRY(nci_rows_hold(ctx, rows));
    NCI_TRY(make(ctx, &rows->csr, &made));
    if (rows->owned)
        nci_csr_free(&rows->csr);
    rows->csr = made;
    rows->owned = true;
    return NETCENTRAL_OK;
}

static netcentral_status open_rows(netcentral_context *ctx, netcentral_graph *graph, nci_view view,
                                   bool many_passes, nci_rows *rows) {
    uint64_t node_count = graph->backend.node_count;
    *rows = (nci_rows){0};
    NCI_TRY(nci_graph_compact(ctx, &graph));
    rows->graph = netcentral_graph_retain(graph);
    if (!nci_graph_is_numbered(graph))
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "this method reads every row, but the backend has no node count; %s",
                        graph->backend.scan ? "load the graph into memory first"
                                            : "the methods that take a `budget` work without one");
    if (node_count > NCI_MAX_NODES)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "this method reads every row and takes at most %" PRIu32
                        " nodes; the methods that take a `budget` have no such limit",
                        NCI_MAX_NODES);
    NCI_TRY(nci_graph_verify(ctx, graph));

    bool directed = nci_graph_is(graph, NETCENTRAL_DIRECTED);
    rows->inward = directed && view == NCI_VIEW_IN;
    rows->merged = directed && view == NCI_VIEW_UNDIRECTED;
    rows->node_count = (uint32_t)node_count;
    rows->block_count = (size_t)nci_divide_up(node_count, NCI_BLOCK_ROWS);
    rows->direction =
        rows->inward && nci_graph_has_lists(graph, NETCENTRAL_IN) ? NETCENTRAL_IN : NETCENTRAL_OUT;
    rows->csr = graph->lent[rows->direction];

    /* Rows that cost requests or may change are read once. */
    bool transposed = rows->inward && rows->direction == NETCENTRAL_OUT;
    if (nci_graph_is(graph, NETCENTRAL_METERED | NETCENTRAL_LIVE))
        NCI_TRY(nci_rows_hold(ctx, rows));
    if (many_passes && !transposed && !rows->merged)
        NCI_TRY(keep_if_room(ctx, rows));
    if (!nci_graph_is(graph, NETCENTRAL_LIVE) && !graph->lent[rows->direction].offsets)
        NCI_TRY(nci_rows_audit(ctx, rows));

    if (transposed)
        return rebuild(ctx, rows, nci_csr_transpose);
    if (rows->merged || (!directed && nci_graph_is(graph, NETCENTRAL_LIVE)))
        return rebuild(ctx, rows, nci_csr_symmetrize);
    return NETCENTRAL_OK;
}

netcentral_status nci_rows_open(netcentral_context *ctx, netcentral_graph *graph, nci_view view,
                                nci_rows *rows) {
    return open_rows(ctx, graph, view, false, rows);
}

netcentral_status nci_rows_open_for_passes(netcentral_context *ctx, netcentral_graph *graph,
                                           nci_view view, nci_rows *rows) {
    return open_rows(ctx, graph, view, true, rows);
}

void nci_rows_close(nci_rows *rows) {
    if (rows->owned)
        nci_csr_free(&rows->csr);
    netcentral_graph_free(rows->graph);
    *rows = (nci_rows){0};
}
