/* Graphs from a caller's arrays. */
#include "storage/builder.h"

#include "base/options.h"

#include <string.h>

typedef struct shape {
    int directed, in_lists;
    uint64_t left_count;
} shape;

typedef struct edges_config {
    shape shape;
    int bipartite, count_repeats;
} edges_config;

const nci_option nci_csr_options[] = {
    NCI_OPTION(shape, directed, NCI_BOOLEAN, "false", NULL, "an edge leads from source to target"),
    NCI_OPTION(shape, in_lists, NCI_BOOLEAN, "false", NULL,
               "also keep a directed graph's lists of in-neighbours"),
    NCI_OPTION(shape, left_count, NCI_INTEGER, "0", NULL,
               "if not 0, the graph is bipartite and the ids below this are its left side"),
    {0}};

const nci_option nci_edges_options[] = {
    NCI_OPTION_GROUP(edges_config, shape, nci_csr_options),
    NCI_OPTION(edges_config, bipartite, NCI_BOOLEAN, "false", NULL,
               "sources and targets are names from two separate sides"),
    NCI_OPTION(edges_config, count_repeats, NCI_BOOLEAN, "false", NULL,
               "without weights, weigh each edge by the number of times that it is listed"),
    {0}};

static netcentral_status check_sides(netcentral_context *ctx, const nci_parts *parts) {
    const nci_csr *out = &parts->out;
    uint64_t left_count = parts->left_count;
    for (uint64_t v = 0; left_count && v < out->node_count; v++)
        for (uint64_t arc = out->offsets[v]; arc < out->offsets[v + 1]; arc++)
            if ((v < left_count) == (out->targets[arc] < left_count))
                return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT,
                                "the edge from %" PRIu64 " to %" PRIu32
                                " stays on one side of `left_count`",
                                v, out->targets[arc]);
    return NETCENTRAL_OK;
}

static netcentral_status set_sides(netcentral_context *ctx, nci_parts *parts, uint64_t left_count) {
    if (left_count > parts->out.node_count)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`left_count` is more than the node count");
    parts->left_count = left_count;
    parts->flags |= left_count ? NETCENTRAL_BIPARTITE : 0;
    return check_sides(ctx, parts);
}

static netcentral_status start_builder(netcentral_context *ctx, const netcentral_options *options,
                                       bool by_name, const double *weights, edges_config *config,
                                       nci_builder *builder) {
    NCI_TRY(nci_options_read(ctx, options, nci_edges_options, config));
    if (by_name ? config->shape.left_count > 0 : config->bipartite)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "sides are set by `left_count` where nodes are ids, and by `bipartite` "
                        "where they are names");
    *builder = (nci_builder){.orientation = config->shape.directed ? NCI_DIRECTED : NCI_UNDIRECTED,
                             .bipartite = config->bipartite,
                             .in_lists = config->shape.in_lists,
                             .edges.weighted = weights || config->count_repeats};
    return NETCENTRAL_OK;
}

static netcentral_status finish_builder(netcentral_context *ctx, netcentral_status status,
                                        nci_builder *builder, netcentral_graph **graph) {
    nci_parts parts;
    if (status == NETCENTRAL_OK)
        status = nci_builder_finish(ctx, builder, &parts);
    nci_builder_free(builder);
    return status == NETCENTRAL_OK ? nci_graph_from_parts(ctx, &parts, NULL, graph) : status;
}

static netcentral_status add_edges(netcentral_context *ctx, nci_builder *builder,
                                   uint64_t node_count, const uint64_t *sources,
                                   const uint64_t *targets, const double *weights, size_t count) {
    NCI_TRY(nci_edges_extend(ctx, &builder->edges, count));
    for (size_t i = 0; i < count; i++) {
        nci_edge *edge = &builder->edges.ends[i];
        *edge = (nci_edge){(uint32_t)sources[i], (uint32_t)targets[i]};
        if (node_count == 0) {
            NCI_TRY(nci_builder_numbered_node(ctx, builder, 0, sources[i], &edge->source));
            NCI_TRY(nci_builder_numbered_node(ctx, builder, 1, targets[i], &edge->target));
        } else if (sources[i] >= node_count || targets[i] >= node_count) {
            return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT,
                            "edge %zu joins %" PRIu64 " and %" PRIu64
                            ", but the ids end at %" PRIu64,
                            i, sources[i], targets[i], node_count - 1);
        }
    }
    for (size_t i = 0; builder->edges.weighted && i < count; i++)
        builder->edges.weights[i] = weights ? weights[i] : 1;
    return NETCENTRAL_OK;
}

netcentral_status netcentral_graph_from_edges(netcentral_context *ctx, uint64_t node_count,
                                              const uint64_t *sources, const uint64_t *targets,
                                              const double *weights, size_t edge_count,
                                              const netcentral_options *options,
                                              netcentral_graph **graph) {
    NCI_CLEAR(graph);
    NCI_REQUIRE(ctx, graph && (edge_count == 0 || (sources && targets)));
    edges_config config;
    nci_builder builder;
    NCI_TRY(start_builder(ctx, options, node_count == 0, weights, &config, &builder));
    netcentral_status status =
        add_edges(ctx, &builder, node_count, sources, targets, weights, edge_count);
    if (node_count == 0 || status != NETCENTRAL_OK)
        return finish_builder(ctx, status, &builder, graph);

    nci_parts parts = {0};
    status = nci_parts_set_edges(ctx, &parts, &builder.edges, node_count, builder.orientation,
                                 builder.in_lists);
    if (status == NETCENTRAL_OK)
        status = set_sides(ctx, &parts, config.shape.left_count);
    if (status == NETCENTRAL_OK)
        return nci_graph_from_parts(ctx, &parts, NULL, graph);
    nci_parts_free(&parts);
    return status;
}

static netcentral_status add_named_edges(netcentral_context *ctx, nci_builder *builder,
                                         const char *const *sources, const char *const *targets,
                                         const double *weights, size_t count) {
    for (size_t i = 0; i < count; i++) {
        uint32_t source, target;
        if (!sources[i] || !targets[i])
            return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT, "edge %zu has NULL for a name", i);
        NCI_TRY(nci_builder_node(ctx, builder, 0, sources[i], strlen(sources[i]), &source));
        NCI_TRY(nci_builder_node(ctx, builder, 1, targets[i], strlen(targets[i]), &target));
        NCI_TRY(nci_edges_add(ctx, &builder->edges, source, target, weights ? weights[i] : 1));
    }
    return NETCENTRAL_OK;
}

netcentral_status netcentral_graph_from_named_edges(netcentral_context *ctx,
                                                    const char *const *sources,
                                                    const char *const *targets,
                                                    const double *weights, size_t edge_count,
                                                    const netcentral_options *options,
                                                    netcentral_graph **graph) {
    NCI_CLEAR(graph);
    NCI_REQUIRE(ctx, graph && (edge_count == 0 || (sources && targets)));
    edges_config config;
    nci_builder builder;
    NCI_TRY(start_builder(ctx, options, true, weights, &config, &builder));
    netcentral_status status =
        add_named_edges(ctx, &builder, sources, targets, weights, edge_count);
    return finish_builder(ctx, status, &builder, graph);
}

static void release_derived(void *user, nci_parts *parts) {
    (void)user;
    parts->out = (nci_csr){0};
    nci_parts_free(parts);
}

static netcentral_status check_borrowed(netcentral_context *ctx, const nci_parts *parts) {
    NCI_TRY(nci_csr_check(ctx, &parts->out, true));
    bool symmetric = true;
    nci_edge odd = {0};
    if (!(parts->flags & NETCENTRAL_DIRECTED))
        NCI_TRY(nci_csr_is_symmetric(ctx, &parts->out, &symmetric, &odd));
    if (!symmetric)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "the arc from %" PRIu32 " to %" PRIu32
                        " has no reverse of equal weight; set `directed` if that is meant",
                        odd.source, odd.target);
    return NETCENTRAL_OK;
}

netcentral_status netcentral_graph_from_csr(netcentral_context *ctx, uint64_t node_count,
                                            const uint64_t *offsets, const uint32_t *targets,
                                            const double *weights,
                                            const netcentral_options *options,
                                            netcentral_graph **graph) {
    NCI_CLEAR(graph);
    NCI_REQUIRE(ctx, graph && offsets && node_count <= NCI_MAX_NODES);
    NCI_REQUIRE(ctx, targets || offsets[node_count] == 0);
    shape config;
    NCI_TRY(nci_options_read(ctx, options, nci_csr_options, &config));
    nci_parts parts = {.flags = (config.directed ? NETCENTRAL_DIRECTED : 0) |
                                (weights ? NETCENTRAL_WEIGHTED : 0),
                       .out = {node_count, offsets[node_count], offsets, targets, weights}};
    NCI_TRY(check_borrowed(ctx, &parts));
    NCI_TRY(set_sides(ctx, &parts, config.left_count));
    netcentral_status status = nci_parts_derive(ctx, &parts, config.in_lists);
    if (status != NETCENTRAL_OK) {
        release_derived(NULL, &parts);
        return status;
    }
    NCI_TRY(
        nci_graph_from_parts(ctx, &parts, &(nci_parts_owner){.release = release_derived}, graph));
    atomic_store(&(*graph)->verified, true);
    return NETCENTRAL_OK;
}
