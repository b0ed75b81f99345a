/* A graph handle's reference count and accessors. */
#include "graph/graph.h"

#include "base/memory.h"

netcentral_graph *netcentral_graph_retain(netcentral_graph *graph) {
    if (graph)
        atomic_fetch_add(&graph->references, 1);
    return graph;
}

void netcentral_graph_free(netcentral_graph *graph) {
    if (!graph || atomic_fetch_sub(&graph->references, 1) != 1)
        return;
    if (graph->release)
        graph->release(graph->user);
    nci_mutex_destroy(&graph->callback_lock);
    nci_free(graph);
}

uint64_t netcentral_graph_flags(const netcentral_graph *graph) {
    return graph ? graph->backend.flags : 0;
}

uint64_t netcentral_graph_node_count(const netcentral_graph *graph) {
    return graph ? graph->backend.node_count : 0;
}

uint64_t netcentral_graph_left_count(const netcentral_graph *graph) {
    return graph ? graph->backend.left_count : 0;
}

netcentral_status nci_graph_check_node(netcentral_context *ctx, const netcentral_graph *graph,
                                       uint64_t node) {
    if (nci_graph_is_numbered(graph) && node >= graph->backend.node_count)
        return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND,
                        "there is no node with the id %" PRIu64 " among the graph's %" PRIu64, node,
                        graph->backend.node_count);
    return NETCENTRAL_OK;
}
