#include "methods/community/volume.h"

#include "graph/backend_call.h"

enum { BATCH = 64, FIRST_SCAN = 4096, POLL_ROWS = 1 << 14 };

static netcentral_status add_row(netcentral_context *ctx, nci_volume *volume, const nci_push *push,
                                 uint32_t place) {
    nci_push_row row;
    double weight;
    NCI_TRY(nci_push_verify(ctx, push, place));
    if (!nci_push_peek(push, place, &row))
        return push->crawl ? NETCENTRAL_BUDGET_SPENT : nci_push_refuse_row(ctx, push, place);
    NCI_TRY(nci_push_weigh(ctx, push, place, &row, &weight));
    volume->sum += weight;
    volume->rows++;
    return NETCENTRAL_OK;
}

/* Rows in memory cost no request, so these pass by the crawl of a rehearsed budget. */
static netcentral_status add_lent_rows(netcentral_context *ctx, nci_volume *volume,
                                       netcentral_graph *graph, double enough) {
    nci_push reader;
    nci_push_init(&reader, graph, NULL, 0);
    netcentral_status status = NETCENTRAL_OK;
    while (!status && volume->sum < enough && volume->rows < graph->backend.node_count) {
        status = add_row(ctx, volume, &reader, (uint32_t)volume->rows);
        if (!status && volume->rows % POLL_ROWS == 0)
            status = netcentral_context_poll(ctx, NULL, 0, 0);
    }
    nci_push_free(&reader);
    volume->complete = volume->rows == graph->backend.node_count;
    return status;
}

static netcentral_status note_nodes(netcentral_context *ctx, void *job, uint64_t node,
                                    const uint64_t *neighbors, const double *weights,
                                    size_t count) {
    nci_volume *volume = job;
    uint32_t index;
    (void)weights;
    NCI_TRY(nci_idmap_add(ctx, &volume->scanned, node, &index));
    for (size_t i = 0; i < count; i++)
        NCI_TRY(nci_idmap_add(ctx, &volume->scanned, neighbors[i], &index));
    return volume->scanned.count < volume->scan_limit ? netcentral_context_poll(ctx, NULL, 0, 0)
                                                      : NETCENTRAL_BUDGET_SPENT;
}

/* A scan may repeat an edge or give it at one end only, so it serves just to find nodes. It cannot
 * be resumed, so each goes further than all before it together. */
static netcentral_status scan_further(netcentral_context *ctx, nci_volume *volume,
                                      netcentral_graph *graph) {
    if (volume->scanned.count < volume->scan_limit)
        return NETCENTRAL_OK;
    volume->scan_limit = NCI_MAX(4 * volume->scanned.count, FIRST_SCAN);
    netcentral_status status = nci_backend_scan(ctx, graph, note_nodes, volume);
    if (status != NETCENTRAL_OK && status != NETCENTRAL_BUDGET_SPENT)
        volume->scan_limit = 0;
    return status == NETCENTRAL_BUDGET_SPENT ? NETCENTRAL_OK : status;
}

static netcentral_status add_crawled_rows(netcentral_context *ctx, nci_volume *volume,
                                          const nci_push *push, double enough) {
    bool numbered = nci_graph_is_numbered(push->graph);
    while (volume->sum < enough && !volume->complete) {
        if (!numbered && volume->rows == volume->scanned.count)
            NCI_TRY(scan_further(ctx, volume, push->graph));
        uint64_t listed = numbered ? push->graph->backend.node_count : volume->scanned.count;
        uint32_t places[BATCH];
        size_t count = (size_t)NCI_MIN(BATCH, listed - volume->rows);
        for (uint64_t i = 0, next = volume->rows; i < count; i++, next++)
            NCI_TRY(nci_crawl_intern(ctx, push->crawl, numbered ? next : volume->scanned.keys[next],
                                     &places[i]));
        NCI_TRY(
            nci_crawl_read(ctx, push->crawl, places, count, NETCENTRAL_OUT, NETCENTRAL_UNLIMITED));
        for (size_t i = 0; i < count; i++)
            NCI_TRY(add_row(ctx, volume, push, places[i]));
        volume->complete = count == 0;
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_volume_read(netcentral_context *ctx, nci_volume *volume, const nci_push *push,
                                  double enough) {
    netcentral_graph *graph = push->graph;
    const nci_facts *facts = &graph->facts;
    if (facts->counted && !nci_graph_is(graph, NETCENTRAL_WEIGHTED)) {
        bool directed = nci_graph_is(graph, NETCENTRAL_DIRECTED);
        volume->sum = (double)(directed ? facts->edges : 2 * facts->edges - facts->self_loops);
        volume->complete = true;
        return NETCENTRAL_OK;
    }
    if (!nci_push_needs_crawl(graph))
        return add_lent_rows(ctx, volume, graph, enough);
    if (push->crawl->budget != NETCENTRAL_UNLIMITED || nci_graph_is(graph, NETCENTRAL_METERED) ||
        !(nci_graph_is_numbered(graph) || graph->backend.scan))
        return NETCENTRAL_OK;
    /* A row that failed leaves the sum incomplete. */
    netcentral_status status = add_crawled_rows(ctx, volume, push, enough);
    return status == NETCENTRAL_BUDGET_SPENT ? NETCENTRAL_OK : status;
}
