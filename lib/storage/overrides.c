#include "storage/overrides.h"

#include "base/memory.h"
#include "storage/overlay.h"

#include <assert.h>

nci_texts nci_overrides_take_names(const nci_overrides *overrides) {
    nci_texts names = {0};
    if (overrides->names) {
        names = *overrides->names;
        *overrides->names = (nci_texts){0};
    }
    return names;
}

netcentral_status nci_overrides_check(netcentral_context *ctx, const nci_overrides *overrides,
                                      const nci_texts *names, const char *path, uint64_t flags,
                                      uint64_t node_count) {
    bool bipartite = flags & NETCENTRAL_BIPARTITE;
    if (overrides->weighted == 1 && !(flags & NETCENTRAL_WEIGHTED))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "%s was saved without weights, so `weighted` cannot apply", path);
    if (overrides->bipartite != NCI_AUTO && overrides->bipartite != bipartite)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "%s was saved with %s, which `bipartite` cannot change; convert it to an "
                        "edge list first",
                        path, bipartite ? "two sides" : "one kind of node");
    if (overrides->names && names->count != node_count)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s has %" PRIu64 " nodes, but `names` lists %zu", path, node_count,
                        names->count);
    return NETCENTRAL_OK;
}

static netcentral_status drop_direction(netcentral_context *ctx, nci_overlay *overlay) {
    nci_parts *parts = &overlay->served;
    uint64_t arcs = parts->out.arc_count;
    NCI_TRY(nci_csr_symmetrize(ctx, &parts->out, &overlay->owned.out));
    parts->flags &= ~(uint64_t)NETCENTRAL_DIRECTED;
    parts->out = overlay->owned.out;
    parts->in = (nci_csr){0};
    parts->in_degrees = NULL;
    parts->facts.edges = (parts->out.arc_count + parts->facts.self_loops) / 2;
    parts->facts.repeats += arcs - parts->facts.edges;
    return NETCENTRAL_OK;
}

static netcentral_status add_direction(netcentral_context *ctx, nci_overlay *overlay) {
    nci_parts *parts = &overlay->served;
    uint32_t *degrees = NCI_NEW_RAW(ctx, uint32_t, parts->out.node_count);
    if (!degrees)
        return NETCENTRAL_ERROR_MEMORY;
    for (uint64_t v = 0; v < parts->out.node_count; v++)
        degrees[v] = (uint32_t)(parts->out.offsets[v + 1] - parts->out.offsets[v]);
    parts->flags |= NETCENTRAL_DIRECTED;
    parts->in = parts->out;
    parts->in_degrees = overlay->owned.in_degrees = degrees;
    parts->facts.edges = parts->out.arc_count;
    nci_notice(ctx, "the graph was saved undirected, so with `directed` each edge is two arcs");
    return NETCENTRAL_OK;
}

static netcentral_status add_transpose(netcentral_context *ctx, nci_overlay *overlay) {
    NCI_TRY(nci_csr_transpose(ctx, &overlay->served.out, &overlay->owned.in));
    overlay->served.in = overlay->owned.in;
    return NETCENTRAL_OK;
}

netcentral_status nci_overrides_reshape(netcentral_context *ctx, const nci_overrides *overrides,
                                        netcentral_graph **graph) {
    netcentral_graph *saved = *graph;
    bool directed = nci_graph_is(saved, NETCENTRAL_DIRECTED);
    netcentral_status (*change)(netcentral_context *, nci_overlay *);
    if (overrides->directed == !directed)
        change = directed ? drop_direction : add_direction;
    else if (overrides->in_lists && !nci_graph_has_lists(saved, NETCENTRAL_IN))
        change = add_transpose;
    else
        return NETCENTRAL_OK;

    assert(!nci_graph_parts(saved) || nci_graph_parts(saved)->edge_attribute_count == 0);
    *graph = NULL;
    nci_overlay *overlay;
    netcentral_status status = nci_overlay_begin(ctx, saved, 0, &overlay);
    netcentral_graph_free(saved);
    if (status == NETCENTRAL_OK)
        status = change(ctx, overlay);
    return nci_overlay_finish(ctx, status, overlay, graph);
}
