/* The subgraph that a set of nodes induces: those nodes, and every edge between two of them. It
 * reads their rows and no others, and the builder numbers them as it would in a file. */
#include "base/memory.h"
#include "base/number.h"
#include "graph/backend_call.h"
#include "graph/filter.h"
#include "storage/builder.h"
#include "storage/snapshot/snapshot.h"

#include <netcentral/derive.h>

#include <stdlib.h>
#include <string.h>

enum { BATCH = 256 };

static const char stage[] = "extracting";

typedef struct member {
    uint32_t number; /* the builder's, and then its id in the subgraph */
    bool gone, right;
} member;

typedef struct extraction {
    netcentral_graph *graph;
    uint64_t *chosen;
    size_t chosen_count, chosen_capacity;
    nci_idmap ids; /* the same, rising and without repeats */
    member *members;
    netcentral_reply reply;
    nci_builder builder; /* its edges join indices of `ids`, until they are renumbered */
    nci_numbering numbering;
    nci_parts parts;
} extraction;

static netcentral_status choose(netcentral_context *ctx, extraction *x, const uint64_t *nodes,
                                uint64_t count, const netcentral_filter *filter) {
    for (uint64_t i = 0; i < count; i++) {
        uint64_t node = nodes ? nodes[i] : i;
        bool passes;
        NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
        NCI_TRY(nci_graph_check_node(ctx, x->graph, node));
        NCI_TRY(nci_filter_test(ctx, filter, x->graph, node, &passes));
        NCI_TRY(NCI_RESERVE(ctx, x->chosen, x->chosen_capacity, x->chosen_count + 1));
        x->chosen[x->chosen_count] = node;
        x->chosen_count += passes;
    }
    if (x->chosen_count > 0)
        qsort(x->chosen, x->chosen_count, sizeof *x->chosen, nci_compare_integers);
    for (size_t i = 0; i < x->chosen_count; i++)
        NCI_TRY(nci_idmap_add(ctx, &x->ids, x->chosen[i], &(uint32_t){0}));
    x->members = NCI_NEW(ctx, member, x->ids.count);
    return x->members ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
}

/* An undirected edge is taken at its lower end. */
static netcentral_status take_row(netcentral_context *ctx, extraction *x, uint32_t source,
                                  const nci_answer *answer) {
    const netcentral_reply *reply = &x->reply;
    bool directed = x->builder.orientation == NCI_DIRECTED;
    x->members[source].gone = answer->state == NCI_GONE;
    for (size_t arc = answer->first; arc < answer->first + answer->count; arc++) {
        uint32_t target = nci_idmap_find(&x->ids, reply->neighbors[arc]);
        if (target != NCI_NONE && (directed || source <= target))
            NCI_TRY(nci_edges_add(ctx, &x->builder.edges, source, target,
                                  x->builder.edges.weighted ? reply->weights[arc] : 1));
    }
    return NETCENTRAL_OK;
}

static netcentral_status read_rows(netcentral_context *ctx, extraction *x) {
    for (size_t first = 0; first < x->ids.count; first += BATCH) {
        size_t count = NCI_MIN(BATCH, x->ids.count - first);
        NCI_TRY(netcentral_context_poll(ctx, stage, first, x->ids.count));
        NCI_TRY(nci_backend_lists(ctx, &x->reply, x->graph, x->ids.keys + first, count,
                                  NETCENTRAL_OUT));
        for (size_t i = 0; i < count; i++)
            NCI_TRY(take_row(ctx, x, (uint32_t)(first + i), &x->reply.answers[i]));
    }
    return NETCENTRAL_OK;
}

/* A row may still list a node that is gone. */
static void drop_gone(netcentral_context *ctx, extraction *x) {
    nci_edges *edges = &x->builder.edges;
    size_t gone = 0, kept = 0;
    for (size_t i = 0; i < x->ids.count; i++)
        gone += x->members[i].gone;
    if (gone == 0)
        return;
    nci_notice(ctx, "left out %zu of the nodes, which the graph no longer has", gone);
    for (size_t i = 0; i < edges->count; i++) {
        if (x->members[edges->ends[i].target].gone)
            continue;
        if (edges->weighted)
            edges->weights[kept] = edges->weights[i];
        edges->ends[kept++] = edges->ends[i];
    }
    edges->count = kept;
    edges->weight_count = NCI_MIN(edges->weight_count, kept);
}

static netcentral_status add_nodes(netcentral_context *ctx, extraction *x) {
    uint32_t counts[2] = {0, 0};
    for (size_t i = 0; i < x->ids.count; i++) {
        member *node = &x->members[i];
        const char *side, *name;
        if (node->gone)
            continue;
        NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
        NCI_TRY(nci_graph_side(ctx, x->graph, x->ids.keys[i], &side));
        node->right = x->builder.bipartite && (!side || *side == 'r');
        NCI_TRY(netcentral_graph_node_name(ctx, x->graph, x->ids.keys[i], &name));
        NCI_TRY(nci_builder_node(ctx, &x->builder, node->right, name, strlen(name), &node->number));
        if (node->number != counts[node->right]++)
            return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "two nodes have the name \"%s\"", name);
    }
    return NETCENTRAL_OK;
}

static netcentral_status add_values(netcentral_context *ctx, extraction *x, const char *key) {
    for (size_t i = 0; i < x->ids.count; i++) {
        const member *node = &x->members[i];
        const char *value;
        if (node->gone)
            continue;
        NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
        NCI_TRY(netcentral_graph_attribute(ctx, x->graph, x->ids.keys[i], key, &value));
        if (value && *value)
            NCI_TRY(nci_builder_attribute(ctx, &x->builder, node->right, node->number, key, value,
                                          strlen(value)));
    }
    return NETCENTRAL_OK;
}

static netcentral_status add_node_attributes(netcentral_context *ctx, extraction *x) {
    for (size_t index = 0;; index++) {
        const char *lent;
        NCI_TRY(netcentral_graph_attribute_key(ctx, x->graph, index, &lent));
        if (!lent)
            return NETCENTRAL_OK;
        char *key = nci_copy_text(ctx, lent, strlen(lent));
        netcentral_status status = key ? add_values(ctx, x, key) : NETCENTRAL_ERROR_MEMORY;
        nci_free(key);
        NCI_TRY(status);
    }
}

static netcentral_status add_edge_attributes(netcentral_context *ctx, extraction *x) {
    netcentral_graph *graph = x->graph;
    const nci_edges *edges = &x->builder.edges;
    nci_edge_draft *draft = &x->builder.edge_values;
    if (!nci_graph_has_edge_attributes(graph))
        return NETCENTRAL_OK;
    NCI_TRY(nci_graph_compact(ctx, &graph));
    NCI_TRY(nci_graph_verify(ctx, graph));
    const nci_parts *held = nci_graph_parts(graph);
    for (size_t i = 0; i < edges->count; i++)
        NCI_TRY(nci_edges_add(ctx, &draft->edges, edges->ends[i].source, edges->ends[i].target, 1));
    for (size_t index = 0; index < held->edge_attribute_count; index++) {
        const nci_attribute *attribute = &held->edge_attributes[index];
        NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
        for (size_t i = 0, length; i < edges->count; i++) {
            uint64_t arc;
            if (!nci_parts_find_edge(held, (uint32_t)x->ids.keys[edges->ends[i].source],
                                     (uint32_t)x->ids.keys[edges->ends[i].target], &arc))
                continue;
            const char *value = nci_attribute_get(attribute, (uint32_t)arc, &length);
            if (length > 0)
                NCI_TRY(nci_attribute_drafts_add(ctx, &draft->values, attribute->key, (uint32_t)i,
                                                 value, length));
        }
    }
    return NETCENTRAL_OK;
}

static void renumber(const extraction *x, nci_edges *edges) {
    for (size_t i = 0; i < edges->count; i++)
        edges->ends[i] = (nci_edge){x->members[edges->ends[i].source].number,
                                    x->members[edges->ends[i].target].number};
}

/* The builder would take every source for a left node, so the edges get their ids here. */
static netcentral_status settle(netcentral_context *ctx, extraction *x) {
    nci_numbering *numbering = &x->numbering;
    NCI_TRY(nci_builder_settle_nodes(ctx, &x->builder, &x->parts, numbering));
    for (member *node = x->members; node < x->members + x->ids.count; node++) {
        uint64_t place = node->number + numbering->shifts[node->right];
        node->number = numbering->ids && !node->gone ? numbering->ids[place] : (uint32_t)place;
    }
    renumber(x, &x->builder.edges);
    renumber(x, &x->builder.edge_values.edges);
    /* A graph with sides has nodes on both. */
    if (numbering->left_count == 0 || numbering->left_count == numbering->node_count) {
        x->parts.flags = 0;
        x->parts.left_count = 0;
    }
    nci_numbering unchanged = {.node_count = numbering->node_count};
    return nci_builder_settle_edges(ctx, &x->builder, &x->parts, &unchanged);
}

static netcentral_status extract(netcentral_context *ctx, extraction *x, const uint64_t *nodes,
                                 uint64_t count, const netcentral_filter *filter) {
    NCI_TRY(choose(ctx, x, nodes, count, filter));
    NCI_TRY(read_rows(ctx, x));
    drop_gone(ctx, x);
    NCI_TRY(add_nodes(ctx, x));
    NCI_TRY(add_node_attributes(ctx, x));
    NCI_TRY(add_edge_attributes(ctx, x));
    return settle(ctx, x);
}

netcentral_status netcentral_graph_subgraph(netcentral_context *ctx, netcentral_graph *graph,
                                            const uint64_t *nodes, uint64_t count,
                                            const netcentral_filter *filter,
                                            netcentral_graph **subgraph) {
    NCI_CLEAR(subgraph);
    NCI_REQUIRE(ctx, graph && (nodes || count == 0 || count == NETCENTRAL_UNLIMITED) && subgraph);
    NCI_REQUIRE(ctx, !nodes || count != NETCENTRAL_UNLIMITED);
    if (count == NETCENTRAL_UNLIMITED && !nci_graph_is_numbered(graph))
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "a subgraph needs a list of nodes, or a graph with the ids 0 to n-1; "
                        "netcentral_graph_load makes one");
    bool directed = nci_graph_is(graph, NETCENTRAL_DIRECTED);
    extraction x = {.graph = graph,
                    .builder = {.orientation = directed ? NCI_DIRECTED : NCI_UNDIRECTED,
                                .bipartite = nci_graph_is(graph, NETCENTRAL_BIPARTITE) &&
                                             graph->backend.left_count > 0,
                                .in_lists = nci_graph_is(graph, NETCENTRAL_IN_NEIGHBORS),
                                .edges.weighted = nci_graph_is(graph, NETCENTRAL_WEIGHTED)}};
    netcentral_status status = extract(
        ctx, &x, nodes, count == NETCENTRAL_UNLIMITED ? graph->backend.node_count : count, filter);
    if (status == NETCENTRAL_OK)
        status = nci_graph_from_parts(ctx, &x.parts, NULL, subgraph);
    else
        nci_parts_free(&x.parts);
    nci_free(x.chosen);
    nci_idmap_free(&x.ids);
    nci_free(x.members);
    nci_reply_free(&x.reply);
    nci_builder_free(&x.builder);
    nci_numbering_free(&x.numbering);
    return status;
}
