/* Copies any graph that can be enumerated into memory. */
#include "storage/builder.h"

#include "base/memory.h"
#include "base/number.h"
#include "graph/backend_call.h"
#include "graph/rows.h"

#include <stdlib.h>
#include <string.h>

static nci_orientation orientation_of(const netcentral_graph *graph) {
    return nci_graph_is(graph, NETCENTRAL_DIRECTED) ? NCI_DIRECTED : NCI_UNDIRECTED;
}

/* `ids` gives each new node's old id, or is NULL if they are alike. */
static netcentral_status copy_names(netcentral_context *ctx, netcentral_graph *graph,
                                    const uint64_t *ids, uint64_t count, nci_texts *texts) {
    for (uint64_t v = 0; v < count; v++) {
        const char *text;
        NCI_TRY(netcentral_graph_node_name(ctx, graph, ids ? ids[v] : v, &text));
        NCI_TRY(nci_texts_append(ctx, texts, text, text ? strlen(text) : 0));
    }
    return NETCENTRAL_OK;
}

static netcentral_status fetch_values(netcentral_context *ctx, netcentral_graph *graph,
                                      const char *key, const uint64_t *ids, uint32_t count,
                                      nci_attribute_draft *draft) {
    for (uint32_t v = 0; v < count; v++) {
        const char *text;
        NCI_TRY(netcentral_graph_attribute(ctx, graph, ids ? ids[v] : v, key, &text));
        if (text && text[0])
            NCI_TRY(nci_attribute_draft_add(ctx, draft, v, text, strlen(text)));
    }
    return NETCENTRAL_OK;
}

/* Goes by the values and not by the nodes, so a rare key costs little and a default stays one. */
static netcentral_status select_values(netcentral_context *ctx, const nci_attribute *attribute,
                                       const uint64_t *ids, uint32_t count,
                                       nci_attribute_draft *draft) {
    bool has_default = nci_attribute_has_default(attribute);
    for (size_t i = 0, length; i < attribute->values.count; i++) {
        uint64_t node = nci_attribute_row(attribute, i);
        const char *text = nci_texts_get(&attribute->values, i, &length);
        if (length == 0 && !has_default)
            continue;
        if (ids && node != NCI_NONE) {
            const uint64_t *found = bsearch(&node, ids, count, sizeof *ids, nci_compare_integers);
            if (!found)
                continue;
            node = (uint64_t)(found - ids);
        }
        NCI_TRY(nci_attribute_draft_add(ctx, draft, (uint32_t)node, text, length));
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_parts_copy_attributes(netcentral_context *ctx, netcentral_graph *graph,
                                            const uint64_t *ids, nci_parts *parts) {
    NCI_TRY(nci_graph_compact(ctx, &graph));
    const nci_parts *held = nci_graph_parts(graph);
    uint32_t count = (uint32_t)parts->out.node_count;
    if (held)
        NCI_TRY(nci_graph_verify(ctx, graph));
    for (size_t capacity = 0, index = 0;; index++) {
        const char *key;
        NCI_TRY(netcentral_graph_attribute_key(ctx, graph, index, &key));
        if (!key)
            return NETCENTRAL_OK;
        NCI_TRY(NCI_RESERVE_ZERO(ctx, parts->attributes, capacity, index + 1));
        nci_attribute *attribute = &parts->attributes[parts->attribute_count++];
        attribute->key = nci_copy_text(ctx, key, strlen(key));
        if (!attribute->key)
            return NETCENTRAL_ERROR_MEMORY;
        nci_attribute_draft draft = {0};
        netcentral_status status =
            held ? select_values(ctx, &held->attributes[index], ids, count, &draft)
                 : fetch_values(ctx, graph, attribute->key, ids, count, &draft);
        if (status == NETCENTRAL_OK)
            status = nci_attribute_draft_finish(ctx, &draft, count, attribute);
        nci_attribute_draft_free(&draft);
        NCI_TRY(status);
    }
}

/* A backend that wraps an updated graph passes its sides on as an attribute. */
static netcentral_status copy_late_left(netcentral_context *ctx, netcentral_graph *graph,
                                        nci_parts *parts) {
    uint64_t node_count = parts->out.node_count;
    bool *is_left = NULL;
    for (uint64_t node = parts->left_count; node < node_count; node++) {
        const char *side;
        NCI_TRY(nci_graph_side(ctx, graph, node, &side));
        if (!side || *side != 'l')
            continue;
        if (!is_left) {
            if (!(is_left = NCI_NEW(ctx, bool, node_count)))
                return NETCENTRAL_ERROR_MEMORY;
            memset(is_left, true, (size_t)parts->left_count);
            parts->late_left = (nci_late_left){0, node_count, is_left};
        }
        is_left[node] = true;
        parts->late_left.count++;
    }
    return NETCENTRAL_OK;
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
    if (parts->left_count)
        NCI_TRY(copy_late_left(ctx, graph, parts));
    if (graph->backend.name || parts->late_left.count)
        NCI_TRY(copy_names(ctx, graph, NULL, node_count, &parts->names.texts));
    return nci_parts_copy_attributes(ctx, graph, NULL, parts);
}

typedef struct scan {
    nci_builder builder;
    uint64_t left_count;
} scan;

/* A right node's row repeats the edges of the left ones. */
static netcentral_status add_row(netcentral_context *ctx, void *job, uint64_t node,
                                 const uint64_t *neighbors, const double *weights, size_t count) {
    scan *state = job;
    nci_builder *builder = &state->builder;
    uint32_t source, target;
    if (state->left_count && node >= state->left_count)
        return nci_builder_numbered_node(ctx, builder, 1, node, &target);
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
    uint64_t left_count = graph->backend.left_count;
    bool has_sides = nci_graph_is(graph, NETCENTRAL_BIPARTITE) &&
                     (left_count || nci_graph_is(graph, NETCENTRAL_DIRECTED));
    scan state = {{.orientation = orientation_of(graph),
                   .bipartite = has_sides,
                   .edges.weighted = nci_graph_is(graph, NETCENTRAL_WEIGHTED)},
                  left_count};
    netcentral_status status = nci_backend_scan(ctx, graph, add_row, &state);
    if (status == NETCENTRAL_OK)
        status = nci_builder_finish(ctx, &state.builder, parts);
    nci_builder_free(&state.builder);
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
    NCI_TRY(nci_parts_copy_attributes(ctx, graph, names->numbers, parts));
    if (graph->backend.name) {
        NCI_TRY(copy_names(ctx, graph, names->numbers, node_count, &names->texts));
        nci_free(names->numbers);
        names->numbers = NULL;
    }
    return NETCENTRAL_OK;
}

netcentral_status netcentral_graph_load(netcentral_context *ctx, netcentral_graph *graph,
                                        netcentral_graph **loaded) {
    NCI_CLEAR(loaded);
    NCI_REQUIRE(ctx, graph && loaded);
    NCI_TRY(nci_graph_compact(ctx, &graph));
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
