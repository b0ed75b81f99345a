#include "methods/betweenness/edge_removal.h"

#include "base/idmap.h"
#include "base/memory.h"
#include "base/order.h"

#include <string.h>

static bool find_arc(const nci_csr *csr, uint64_t source, uint64_t target, uint64_t *arc) {
    uint64_t end = csr->offsets[source + 1];
    NCI_LOWER_BOUND(*arc, csr->offsets[source], end, csr->targets[*arc] < target);
    return *arc < end && csr->targets[*arc] == target;
}

static netcentral_status place_edge(netcentral_context *ctx, netcentral_graph *graph,
                                    nci_edge_removal *removal, uint64_t source, uint64_t target,
                                    const char *name, size_t place) {
    uint64_t arc, reverse;
    NCI_TRY(nci_graph_check_node(ctx, graph, source));
    NCI_TRY(nci_graph_check_node(ctx, graph, target));
    bool found = find_arc(removal->whole, source, target, &arc) &&
                 find_arc(removal->whole, target, source, &reverse);
    if (found && source == target)
        return NETCENTRAL_OK;
    if (found && removal->positions[arc] == NCI_NONE) {
        removal->positions[arc] = removal->positions[reverse] = (uint32_t)removal->ranked.count;
        return nci_edges_add(ctx, &removal->ranked, (uint32_t)source, (uint32_t)target, 1);
    }
    /* Opposite arcs of a directed graph are one edge here, which goes with the first of them. */
    if (found && nci_graph_is(graph, NETCENTRAL_DIRECTED) &&
        removal->ranked.ends[removal->positions[arc]].source != source)
        return NETCENTRAL_OK;
    char from[NCI_SHORT_NAME_SIZE], to[NCI_SHORT_NAME_SIZE];
    return nci_fail(ctx, found ? NETCENTRAL_ERROR_DATA : NETCENTRAL_ERROR_NOT_FOUND,
                    "%s lists the edge between %s and %s in place %zu, %s", name,
                    nci_graph_short_name(ctx, graph, source, from),
                    nci_graph_short_name(ctx, graph, target, to), place + 1,
                    found ? "for the second time" : "but the graph has no such edge");
}

netcentral_status nci_edge_removal_open(netcentral_context *ctx, const nci_rows *rows,
                                        const uint64_t *sources, const uint64_t *targets,
                                        size_t count, const char *name, nci_edge_removal *removal) {
    const nci_csr *csr = &rows->csr;
    *removal = (nci_edge_removal){.whole = csr,
                                  .edge_count = (csr->arc_count - nci_csr_count_loops(csr)) / 2,
                                  .positions = NCI_NEW_RAW(ctx, uint32_t, csr->arc_count),
                                  .left = {.node_count = csr->node_count,
                                           .offsets = NCI_NEW(ctx, uint64_t, csr->node_count + 1),
                                           .targets = NCI_NEW_RAW(ctx, uint32_t, csr->arc_count)}};
    if (!removal->positions || !removal->left.offsets || !removal->left.targets)
        return NETCENTRAL_ERROR_MEMORY;
    if (count >= NCI_NONE)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "a ranking must have fewer than %" PRIu32 " edges", NCI_NONE);
    memset(removal->positions, 0xff, csr->arc_count * sizeof *removal->positions);
    for (size_t i = 0; i < count; i++)
        NCI_TRY(place_edge(ctx, rows->graph, removal, sources[i], targets[i], name, i));
    return NETCENTRAL_OK;
}

void nci_edge_removal_close(nci_edge_removal *removal) {
    nci_edges_free(&removal->ranked);
    nci_free(removal->positions);
    nci_csr_free(&removal->left);
}

void nci_edge_removal_apply(nci_edge_removal *removal, size_t removed) {
    const nci_csr *whole = removal->whole;
    uint64_t *offsets = (uint64_t *)removal->left.offsets, kept = 0;
    uint32_t *targets = (uint32_t *)removal->left.targets;
    for (uint64_t v = 0; v < whole->node_count; v++) {
        for (uint64_t arc = whole->offsets[v]; arc < whole->offsets[v + 1]; arc++) {
            targets[kept] = whole->targets[arc];
            kept += removal->positions[arc] >= removed;
        }
        offsets[v + 1] = kept;
    }
    removal->left.arc_count = kept;
}
