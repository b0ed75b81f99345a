#include "storage/overlay.h"

#include "base/memory.h"

#include <string.h>

netcentral_status nci_graph_with_parts(netcentral_context *ctx, netcentral_graph *graph,
                                       netcentral_graph **held) {
    if (!nci_graph_parts(graph))
        return netcentral_graph_load(ctx, graph, held);
    *held = netcentral_graph_retain(graph);
    return NETCENTRAL_OK;
}

static void free_overlay(void *user, nci_parts *served) {
    (void)served;
    nci_overlay *overlay = user;
    if (!overlay)
        return;
    nci_free(overlay->served.attributes);
    nci_parts_free(&overlay->owned);
    netcentral_graph_free(overlay->base);
    nci_free(overlay);
}

netcentral_status nci_overlay_begin(netcentral_context *ctx, netcentral_graph *graph,
                                    size_t more_attributes, nci_overlay **begun) {
    nci_overlay *overlay = *begun = NCI_NEW(ctx, nci_overlay, 1);
    if (!overlay)
        return NETCENTRAL_ERROR_MEMORY;
    NCI_TRY(nci_graph_with_parts(ctx, graph, &overlay->base));
    NCI_TRY(nci_graph_verify(ctx, overlay->base));

    const nci_parts *base = nci_graph_parts(overlay->base);
    overlay->served = *base;
    overlay->served.facts.repeats = graph->facts.repeats;
    memcpy(overlay->served.facts.format, graph->facts.format, sizeof base->facts.format);
    overlay->served.attributes =
        NCI_NEW(ctx, nci_attribute, base->attribute_count + more_attributes);
    overlay->owned.attributes = NCI_NEW(ctx, nci_attribute, more_attributes);
    if (!overlay->served.attributes || !overlay->owned.attributes)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < base->attribute_count; i++)
        overlay->served.attributes[i] = base->attributes[i];
    return NETCENTRAL_OK;
}

netcentral_status nci_overlay_finish(netcentral_context *ctx, netcentral_status status,
                                     nci_overlay *overlay, netcentral_graph **graph) {
    if (status != NETCENTRAL_OK) {
        free_overlay(overlay, NULL);
        return status;
    }
    nci_parts parts = overlay->served;
    return nci_graph_from_parts(
        ctx, &parts, &(nci_parts_owner){.user = overlay, .release = free_overlay}, graph);
}
