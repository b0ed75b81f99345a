/* All rows of a graph, block by block: lent where the backend has arrays, else filled. */
#ifndef NCI_GRAPH_ROWS_H
#define NCI_GRAPH_ROWS_H

#include "graph/graph.h"

typedef enum nci_view {
    NCI_VIEW_OUT = NETCENTRAL_OUT,
    NCI_VIEW_IN = NETCENTRAL_IN,
    NCI_VIEW_UNDIRECTED /* as nci_csr_symmetrize */
} nci_view;

/* The same on every backend and at every thread count, so sums per block merge in a fixed order. */
enum { NCI_BLOCK_ROWS = 4096 };

/* Row first + i has the arcs from offsets[i] up to offsets[i + 1]. Every target is in range. */
typedef struct nci_block {
    size_t index;
    uint32_t first, count;
    const uint64_t *offsets;
    const uint32_t *targets;
    const double *weights; /* NULL if all are 1 */
} nci_block;

typedef struct nci_rows {
    netcentral_graph *graph; /* retained */
    uint32_t node_count;
    size_t block_count;
    int direction;       /* of the backend's lists */
    bool inward, merged; /* a directed graph's arcs are reversed, or made into edges */
    nci_csr csr;         /* all rows at once; its offsets are NULL if blocks are filled on demand */
    bool owned;
} nci_rows;

/* Needs the ids 0 to n-1. A view that the backend cannot serve is built in memory. A node that is
 * gone has an empty row. Close the rows whether or not this succeeds. */
netcentral_status nci_rows_open(netcentral_context *ctx, netcentral_graph *graph, nci_view view,
                                nci_rows *rows);
void nci_rows_close(nci_rows *rows);

/* The same for a job that sweeps again and again: rows from callbacks are kept if there is room.
 * They need not rise then, so nci_rows_hold must not follow. */
netcentral_status nci_rows_open_for_passes(netcentral_context *ctx, netcentral_graph *graph,
                                           nci_view view, nci_rows *rows);

/* Makes rows->csr whole, with rising rows, copying if it must, for kernels that need rows in any
 * order. */
netcentral_status nci_rows_hold(netcentral_context *ctx, nci_rows *rows);

/* Every arc, in the order of the rows. */
netcentral_status nci_rows_list_arcs(netcentral_context *ctx, const nci_rows *rows,
                                     nci_edges *edges);

/* Refuses callbacks that repeat a neighbour, or list an undirected edge at one end only. Opening
 * does this, with one sweep in a graph's life. */
netcentral_status nci_rows_audit(netcentral_context *ctx, const nci_rows *rows);

/* Refuses a negative, NaN or infinite weight, naming the edge. One sweep if there are weights. */
netcentral_status nci_rows_check_weights(netcentral_context *ctx, const nci_rows *rows);

typedef netcentral_status (*nci_block_fn)(netcentral_context *ctx, void *job,
                                          const nci_block *block, size_t worker);

/* Visits each block once, on as many threads as the backend allows; `worker` is below
 * nci_workers(ctx, rows->block_count). `stage` is for progress and may be NULL. */
netcentral_status nci_rows_sweep(netcentral_context *ctx, const nci_rows *rows, const char *stage,
                                 nci_block_fn visit, void *job);

/* The same in rising order, on the calling thread. */
netcentral_status nci_rows_sweep_in_order(netcentral_context *ctx, const nci_rows *rows,
                                          const char *stage, nci_block_fn visit, void *job);

#endif
