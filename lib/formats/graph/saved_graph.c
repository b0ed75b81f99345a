#include "formats/graph/writer.h"

#include "storage/bvgraph/bvgraph.h"
#include "storage/overlay.h"

static netcentral_status hold_by_side(netcentral_context *ctx, netcentral_graph *graph,
                                      netcentral_graph **ordered) {
    netcentral_graph *held;
    NCI_TRY(nci_graph_with_parts(ctx, graph, &held));
    netcentral_status status = nci_graph_by_side(ctx, held, ordered);
    netcentral_graph_free(held);
    return status;
}

/* Our own backends are written as they are. Callbacks promise neither rising rows nor an answer
 * that stays the same between two sweeps, so their graph is loaded. */
netcentral_status nci_saved_graph_open(netcentral_context *ctx, netcentral_graph *graph,
                                       nci_saved_graph *saved) {
    *saved = (nci_saved_graph){0};
    if (nci_bvgraph_names(graph))
        saved->graph = netcentral_graph_retain(graph);
    else
        NCI_TRY(hold_by_side(ctx, graph, &saved->graph));
    graph = saved->graph;
    NCI_TRY(nci_graph_verify(ctx, graph));
    NCI_TRY(nci_rows_open(ctx, graph, NCI_VIEW_OUT, &saved->rows));

    saved->directed = nci_graph_is(graph, NETCENTRAL_DIRECTED);
    saved->weighted = nci_graph_is(graph, NETCENTRAL_WEIGHTED);
    saved->bipartite = nci_graph_is(graph, NETCENTRAL_BIPARTITE);
    saved->node_count = saved->rows.node_count;
    saved->left_count = (uint32_t)netcentral_graph_left_count(graph);
    const nci_parts *parts = nci_graph_parts(graph);
    saved->names = parts ? parts->names : *nci_bvgraph_names(graph);
    saved->attributes = parts ? parts->attributes : NULL;
    saved->attribute_count = parts ? parts->attribute_count : 0;
    saved->edge_attributes = parts ? parts->edge_attributes : NULL;
    saved->edge_attribute_count = parts ? parts->edge_attribute_count : 0;
    return NETCENTRAL_OK;
}

void nci_saved_graph_close(nci_saved_graph *saved) {
    nci_rows_close(&saved->rows);
    netcentral_graph_free(saved->graph);
}

const char *nci_saved_graph_name(const nci_saved_graph *saved, uint32_t node,
                                 char digits[NCI_NUMBER_SIZE], size_t *length) {
    const nci_names *names = &saved->names;
    if (names->texts.count > 0) {
        const char *text = nci_texts_get(&names->texts, node, length);
        return text ? text : "";
    }
    *length = nci_format_integer(nci_names_number(names, node), digits);
    return digits;
}

bool nci_saved_graph_counts_from(const nci_saved_graph *saved, uint64_t first) {
    const nci_names *names = &saved->names;
    if (names->texts.count > 0)
        return false;
    if (!names->numbers)
        return names->first == first || saved->node_count == 0;
    for (uint32_t v = 0; v < saved->node_count; v++)
        if (names->numbers[v] != first + v)
            return false;
    return true;
}

static netcentral_status refuse_leftward(netcentral_context *ctx, void *user,
                                         const nci_block *block, size_t worker) {
    (void)worker;
    const nci_saved_graph *saved = user;
    char name[NCI_SHORT_NAME_SIZE];
    for (uint32_t i = 0; i < block->count; i++)
        if (block->first + i >= saved->left_count && block->offsets[i + 1] > block->offsets[i])
            return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                            "an arc leaves node %s on the right side, but this format has the left "
                            "side first on every line; GraphML and the store can hold it",
                            nci_graph_short_name(ctx, saved->graph, block->first + i, name));
    return NETCENTRAL_OK;
}

netcentral_status nci_saved_graph_check_sides(netcentral_context *ctx,
                                              const nci_saved_graph *saved) {
    if (!saved->bipartite || !saved->directed)
        return NETCENTRAL_OK;
    return nci_rows_sweep(ctx, &saved->rows, NULL, refuse_leftward, (void *)saved);
}

void nci_notice_lost_nodes(netcentral_context *ctx, uint64_t isolated) {
    if (isolated > 0)
        nci_notice(ctx,
                   "a list of edges loses the nodes that have none (%" PRIu64
                   " here); Matrix Market, GraphML, BVGraph and the store keep them",
                   isolated);
}
