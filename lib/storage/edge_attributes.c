#include "storage/edge_attributes.h"

#include "base/memory.h"
#include "base/order.h"

#include <assert.h>

bool nci_parts_find_edge(const nci_parts *parts, uint32_t source, uint32_t target, uint64_t *arc) {
    if (!(parts->flags & NETCENTRAL_DIRECTED) && target < source)
        return nci_parts_find_edge(parts, target, source, arc);
    const nci_csr *out = &parts->out;
    uint64_t end = out->offsets[source + 1];
    NCI_LOWER_BOUND(*arc, out->offsets[source], end, out->targets[*arc] < target);
    return *arc < end && out->targets[*arc] == target;
}

netcentral_status nci_graph_find_arc(netcentral_context *ctx, netcentral_graph *graph,
                                     uint64_t source, uint64_t target, uint64_t *arc) {
    char names[2][NCI_SHORT_NAME_SIZE];
    NCI_TRY(nci_graph_check_node(ctx, graph, source));
    NCI_TRY(nci_graph_check_node(ctx, graph, target));
    if (nci_parts_find_edge(nci_graph_parts(graph), (uint32_t)source, (uint32_t)target, arc))
        return NETCENTRAL_OK;
    return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND, "the graph has no edge from %s to %s",
                    nci_graph_short_name(ctx, graph, source, names[0]),
                    nci_graph_short_name(ctx, graph, target, names[1]));
}

static uint32_t row_of(const nci_parts *parts, uint32_t source, uint32_t target) {
    uint64_t arc;
    bool found = nci_parts_find_edge(parts, source, target, &arc);
    assert(found);
    (void)found;
    return (uint32_t)arc;
}

static netcentral_status move_to_arcs(netcentral_context *ctx, const nci_edge_draft *draft,
                                      const nci_parts *parts, const nci_attribute_draft *by_edge,
                                      nci_attribute_draft *by_arc) {
    for (size_t i = 0, length; i < by_edge->values.count; i++) {
        const char *text = nci_texts_get(&by_edge->values, i, &length);
        uint32_t edge = by_edge->rows[i];
        if (edge == NCI_NONE) {
            NCI_TRY(nci_attribute_draft_add(ctx, by_arc, NCI_NONE, text, length));
            continue;
        }
        assert(edge < draft->edges.count);
        uint32_t source = draft->edges.ends[edge].source, target = draft->edges.ends[edge].target;
        NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
        NCI_TRY(nci_attribute_draft_add(ctx, by_arc, row_of(parts, source, target), text, length));
        if (draft->reversed && draft->reversed[edge])
            NCI_TRY(
                nci_attribute_draft_add(ctx, by_arc, row_of(parts, target, source), text, length));
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_edge_draft_finish(netcentral_context *ctx, nci_edge_draft *draft,
                                        nci_parts *parts) {
    size_t count = draft->values.keys.texts.count;
    if (count > 0 && NCI_MAX(parts->out.arc_count, draft->edges.count) >= NCI_NONE)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "`edge_attributes` needs fewer than %" PRIu32 " arcs", NCI_NONE);
    for (size_t i = 0; i < count; i++) {
        nci_attribute_draft by_edge = draft->values.items[i], *by_arc = &draft->values.items[i];
        *by_arc = (nci_attribute_draft){0};
        netcentral_status status = move_to_arcs(ctx, draft, parts, &by_edge, by_arc);
        nci_attribute_draft_free(&by_edge);
        NCI_TRY(status);
    }
    return nci_attribute_drafts_finish(ctx, &draft->values, parts->out.arc_count,
                                       &parts->edge_attributes, &parts->edge_attribute_count);
}

void nci_edge_draft_free(nci_edge_draft *draft) {
    nci_edges_free(&draft->edges);
    nci_free(draft->reversed);
    nci_attribute_drafts_free(&draft->values);
    draft->reversed = NULL;
}
