/* A backend as a user would write it over arrays of their own, without lending them. */
#include "harness.h"

#include "graph/rows.h"

#include <netcentral/backend.h>

enum { PIECE = 256 };

static netcentral_status reply_row(const nci_csr *rows, uint64_t node, netcentral_reply *reply) {
    uint64_t arc = rows->offsets[node], end = rows->offsets[node + 1], ids[PIECE];
    do {
        size_t count = (size_t)NCI_MIN(PIECE, end - arc);
        for (size_t i = 0; i < count; i++)
            ids[i] = rows->targets[arc + i];
        NCI_TRY(netcentral_reply_neighbors(reply, node, ids, NULL, count));
        arc += count;
    } while (arc < end);
    return NETCENTRAL_OK;
}

static netcentral_status neighbors_batch(void *user, const uint64_t *nodes, const uint64_t *cursors,
                                         size_t count, int32_t direction, netcentral_reply *reply) {
    (void)cursors, (void)direction;
    for (size_t i = 0; i < count; i++)
        NCI_TRY(reply_row(user, nodes[i], reply));
    return NETCENTRAL_OK;
}

netcentral_graph *graph_behind_callbacks(nci_csr *rows) {
    netcentral_backend backend = {.size = sizeof backend,
                                  .flags = NETCENTRAL_CONCURRENT,
                                  .node_count = rows->node_count,
                                  .neighbors_batch = neighbors_batch};
    netcentral_graph *graph;
    must(netcentral_graph_from_backend(ctx, &backend, rows, NULL, &graph));

    /* Its rows are checked once in its life. For a graph in memory that is not timed either. */
    nci_rows checked;
    must(nci_rows_open(ctx, graph, NCI_VIEW_UNDIRECTED, &checked));
    nci_rows_close(&checked);
    return graph;
}
