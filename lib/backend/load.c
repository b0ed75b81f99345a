/* Copies any graph that can be enumerated into memory. */
#include "backend/builder.h"

#include "base/memory.h"
#include "graph/ask.h"
#include "graph/rows.h"

#include <string.h>

static nci_orientation orientation_of(const netcentral_graph *graph) {
    return nci_graph_is(graph, NETCENTRAL_DIRECTED) ? NCI_DIRECTED : NCI_UNDIRECTED;
}

/* `key` is NULL for the names. `ids` gives each new node's old id, or is NULL if they are alike. */
static netcentral_status copy_texts(netcentral_context *ctx, netcentral_graph *graph,
                                    const uint64_t *ids, uint64_t count, const char *key,
                                    nci_texts *texts) {
    for (uint64_t v = 0; v < count; v++) {
        const char *text;
        uint64_t id = ids ? ids[v] : v;
        NCI_TRY(key ? netcentral_graph_attribute(ctx, graph, id, key, &text)
                    : netcentral_graph_node_name(ctx, graph, id, &text));
        NCI_TRY(nci_texts_append(ctx, texts, text, text ? strlen(text) : 0));
    }
    return NETCENTRAL_OK;
}

static netcentral_status copy_attributes(netcentral_context *ctx, netcentral_graph *graph,
                                         const uint64_t *ids, nci_parts *parts) {
    for (size_t capacity = 0;;) {
        const char *key;
        NCI_TRY(netcentral_graph_attribute_key(ctx, graph, parts->attribute_count, &key));
        if (!key)
            return NETCENTRAL_OK;
        NCI_TRY(NCI_RESERVE_ZERO(ctx, parts->attributes, capacity, parts->attribute_count + 1));
        nci_attribute *attribute = &parts->attributes[parts->attribute_count++];
        attribute->key = nci_copy_text(ctx, key, strlen(key));
        if (!attribute->key)
            return NETCENTRAL_ERROR_MEMORY;
        NCI_TRY(
            copy_texts(ctx, graph, ids, parts->out.node_count, attribute->key, &attribute->values));
    }
}

static netcentral_status copy_numbered(netcentral_context *ctx, netcentral_graph *graph,
                                       nci_parts *parts) {
    nci_rows rows;
    nci_edges edges;
    netcentral_status status = nci_rows_open(ctx, graph, NCI_VIEW_OUT, &rows);
    if (status == NETCENTRAL_OK)
        status = nci_rows_list_arcs(ctx, &rows, &edges);
    nci_rows_close(&rows);
    NCI_TRY(status);

    uint64_t node_count = graph->backend.node_count;
    parts->left_count = graph->backend.left_count;
    parts->flags = parts->left_count ? NETCENTRAL_BIPARTITE : 0;
    NCI_TRY(nci_parts_set_edges(ctx, parts, &edges, node_count, orientation_of(graph),
                                nci_graph_is(graph, NETCENTRAL_IN_NEIGHBORS)));
    if (graph->backend.name)
        NCI_TRY(copy_texts(ctx, graph, NULL, node_count, NULL, &parts->names.texts));
    return copy_attributes(ctx, graph, NULL, parts);
}

static netcentral_status add_row(netcentral_context *ctx, void *job, uint64_t node,
                                 const uint64_t *neighbors, const double *weights, size_t count) {
    nci_builder *builder = job;
    uint32_t source, target;
    NCI_TRY(nci_builder_numbered_node(ctx, builder, 0, node, &source));
    for (size_t i = 0; i < count; i++) {
        NCI_TRY(nci_builder_numbered_node(ctx, builder, 1, neighbors[i], &target));
        NCI_TRY(nci_edges_add(ctx, &builder->edges, source, target, weights ? weights[i] : 1));
    }
    return netcentral_context_poll(ctx, "loading", builder->edges.count, 0);
}

/* The builder names each node by its old id, which then leads to its name and attributes. */
static netcentral_status copy_scanned(netcentral_context *ctx, netcentral_graph *graph,
                                      nci_parts *parts) {
    nci_builder builder = {.orientation = orientation_of(graph),
                           .bipartite = nci_graph_is(graph, NETCENTRAL_BIPARTITE) &&
                                        nci_graph_is(graph, NETCENTRAL_DIRECTED),
                           .edges.weighted = nci_graph_is(graph, NETCENTRAL_WEIGHTED)};
    netcentral_status status = nci_ask_scan(ctx, graph, add_row, &builder);
    if (status == NETCENTRAL_OK)
        status = nci_builder_finish(ctx, &builder, parts);
    nci_builder_free(&builder);
    NCI_TRY(status);

    nci_names *names = &parts->names;
    uint64_t node_count = parts->out.node_count;
    if (!names->numbers) {
        uint64_t *numbers = NCI_NEW_RAW(ctx, uint64_t, node_count);
        if (!numbers)
            return NETCENTRAL_ERROR_MEMORY;
        for (uint64_t v = 0; v < node_count; v++)
            numbers[v] = names->first + v;
        *names = (nci_names){.numbers = numbers};
    }
    NCI_TRY(copy_attributes(ctx, graph, names->numbers, parts));
    if (graph->backend.name) {
        NCI_TRY(copy_texts(ctx, graph, names->numbers, node_count, NULL, &names->texts));
        nci_free(names->numbers);
        names->numbers = NULL;
    }
    return NETCENTRAL_OK;
}

netcentral_status netcentral_graph_load(netcentral_context *ctx, netcentral_graph *graph,
                                        netcentral_graph **loaded) {
    NCI_CLEAR(loaded);
    NCI_REQUIRE(ctx, graph && loaded);
    if (nci_graph_parts(graph)) {
        NCI_TRY(nci_graph_verify(ctx, graph));
        *loaded = netcentral_graph_retain(graph);
        return NETCENTRAL_OK;
    }
    nci_parts parts = {0};
    netcentral_status status = nci_graph_is_numbered(graph) ? copy_numbered(ctx, graph, &parts)
                                                            : copy_scanned(ctx, graph, &parts);
    if (status != NETCENTRAL_OK) {
        nci_parts_free(&parts);
        return status;
    }
    parts.facts.repeats = graph->facts.repeats;
    memcpy(parts.facts.format, graph->facts.format, sizeof parts.facts.format);
    return nci_graph_from_parts(ctx, &parts, NULL, loaded);
}
