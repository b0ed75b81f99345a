/* What all readers share: the user's overrides, and the way of an edge into the builder. */
#include "formats/graph/reader.h"

#include "base/memory.h"

/* What a graph takes while it is built and first used, at the least. */
enum { LEAST_BYTES_PER_NODE = 24, LEAST_BYTES_PER_EDGE = 12 };

/* The bitmap of ranks is used while it is small, or smaller than the edges. */
enum { NAMES_PER_EDGE = 16, SMALL_NAME = 1 << 20 };

netcentral_status nci_reading_declare(netcentral_context *ctx, nci_reading *reading,
                                      nci_claims claims) {
    const nci_open_config *config = reading->config;
    nci_builder *builder = &reading->builder;
    bool wanted = config->weighted == 1 || (config->weighted == NCI_AUTO && config->weight);
    if (config->weighted != 0)
        builder->edges.weighted |= claims.weighted || (claims.values && wanted);
    if (claims.values && !builder->edges.weighted && config->weighted == NCI_AUTO &&
        !reading->told_of_values) {
        nci_notice(ctx, "%s: ignored the values in %s; `weighted` makes them weights",
                   nci_stream_name(reading->stream), claims.values);
        reading->told_of_values = true;
    }
    if (!reading->declared)
        builder->bipartite = config->bipartite == NCI_AUTO ? claims.bipartite : config->bipartite;
    reading->declared = true;

    reading->has_arcs |= claims.orientation != NCI_UNDIRECTED;
    if (config->directed != NCI_AUTO)
        claims.orientation = config->directed ? NCI_DIRECTED : NCI_UNDIRECTED;
    if (builder->orientation == NCI_UNDIRECTED || claims.orientation == NCI_DIRECTED)
        builder->orientation = claims.orientation;
    return NETCENTRAL_OK;
}

netcentral_status nci_reading_edges(netcentral_context *ctx, nci_reading *reading,
                                    const nci_edge *ends, const double *weights, size_t count) {
    nci_edge largest = reading->largest;
    for (size_t i = 0; i < count; i++)
        largest = (nci_edge){NCI_MAX(largest.source, ends[i].source),
                             NCI_MAX(largest.target, ends[i].target)};
    reading->largest = largest;
    return nci_spool_append(ctx, &reading->spool, ends, weights, count);
}

netcentral_status nci_reading_edge(netcentral_context *ctx, nci_reading *reading, uint32_t source,
                                   uint32_t target, double weight) {
    return nci_reading_edges(ctx, reading, &(nci_edge){source, target}, &weight, 1);
}

netcentral_status nci_reading_typed_edge(netcentral_context *ctx, nci_reading *reading,
                                         nci_edge ends, double weight, nci_edge_type edge_type) {
    if (reading->config->directed != 0)
        NCI_TRY(nci_edge_types_set(ctx, &reading->edge_types, nci_spool_count(&reading->spool),
                                   edge_type));
    return nci_reading_edges(ctx, reading, &ends, &weight, 1);
}

netcentral_status nci_reading_relation(netcentral_context *ctx, nci_reading *reading, nci_edge ends,
                                       nci_span relation) {
    nci_edge_draft *draft = &reading->builder.edge_values;
    if (reading->drops_relations)
        return NETCENTRAL_OK;
    if (relation.length > 0)
        NCI_TRY(nci_attribute_drafts_add(ctx, &draft->values, "relation",
                                         (uint32_t)draft->edges.count, relation.text,
                                         relation.length));
    return nci_edges_add(ctx, &draft->edges, ends.source, ends.target, 1);
}

netcentral_status nci_reading_add_reverses(netcentral_context *ctx, nci_reading *reading) {
    if (reading->builder.orientation != NCI_UNDIRECTED && !reading->builder.bipartite)
        NCI_TRY(nci_edge_types_add_reverses(ctx, &reading->edge_types, reading->has_arcs,
                                            &reading->spool));
    nci_edge_draft *draft = &reading->builder.edge_values;
    if (draft->edges.count > 0 && !(draft->reversed = NCI_NEW(ctx, bool, draft->edges.count)))
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < draft->edges.count; i++)
        draft->reversed[i] = nci_edge_types_is_reversed(&reading->edge_types, i);
    nci_edge_types_free(&reading->edge_types);
    return NETCENTRAL_OK;
}

netcentral_status nci_reading_expect(netcentral_context *ctx, nci_reading *reading, uint64_t nodes,
                                     uint64_t edges) {
    const char *name = nci_stream_name(reading->stream);
    if (nodes > NCI_MAX_NODES)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "%s declares %" PRIu64 " nodes, more than the limit of %" PRIu32, name,
                        nodes, NCI_MAX_NODES);
    double needed = (double)nodes * LEAST_BYTES_PER_NODE + (double)edges * LEAST_BYTES_PER_EDGE;
    double available = (double)nci_memory_available(ctx);
    /* A conversion keeps neither in memory, but a header of a few bytes must not fill the disk with
     * empty rows. */
    bool on_disk = reading->spool.most_held > 0 &&
                   nodes / NAMES_PER_EDGE <= NCI_MIN(edges, nci_stream_size(reading->stream));
    if (needed <= available || on_disk)
        return NETCENTRAL_OK;
    return nci_fail(ctx, NETCENTRAL_ERROR_MEMORY,
                    "%s declares %" PRIu64 " nodes and %" PRIu64 " edges, which need over %.0f MiB "
                    "of memory, and %.0f MiB are available",
                    name, nodes, edges, needed / 0x1p20, available / 0x1p20);
}

static netcentral_status add_names_to_builder(netcentral_context *ctx, void *job, nci_edge *ends,
                                              const double *weights, size_t count) {
    (void)weights;
    for (size_t i = 0; i < count; i++) {
        NCI_TRY(nci_builder_numbered_node(ctx, job, 0, ends[i].source, &ends[i].source));
        NCI_TRY(nci_builder_numbered_node(ctx, job, 1, ends[i].target, &ends[i].target));
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_reading_stop_literal(netcentral_context *ctx, nci_reading *reading) {
    reading->literal = false;
    return nci_spool_visit(ctx, &reading->spool, true, add_names_to_builder, &reading->builder);
}

static netcentral_status mark_names(netcentral_context *ctx, void *job, nci_edge *ends,
                                    const double *weights, size_t count) {
    (void)weights;
    return nci_numbering_mark(ctx, job, ends, count);
}

static bool names_are_dense(const netcentral_context *ctx, const nci_reading *reading) {
    nci_edge largest = reading->largest;
    uint64_t span = reading->builder.bipartite ? (uint64_t)largest.source + largest.target
                                               : NCI_MAX(largest.source, largest.target);
    uint64_t bytes = span / NCI_WORD_NAMES * sizeof(nci_rank_word);
    return span <= SMALL_NAME + NAMES_PER_EDGE * nci_spool_count(&reading->spool) &&
           span < NCI_MAX_NODES - 1 && bytes <= nci_memory_available(ctx) / 4 * 3;
}

netcentral_status nci_reading_settle_nodes(netcentral_context *ctx, nci_reading *reading,
                                           nci_parts *parts, nci_numbering *numbering) {
    nci_builder *builder = &reading->builder;
    *parts = (nci_parts){.flags = builder->bipartite ? NETCENTRAL_BIPARTITE : 0};
    *numbering = (nci_numbering){0};
    if (reading->literal && !names_are_dense(ctx, reading))
        NCI_TRY(nci_reading_stop_literal(ctx, reading));
    if (!reading->literal)
        return nci_builder_settle_nodes(ctx, builder, parts, numbering);

    NCI_TRY(nci_numbering_start(ctx, reading->largest, builder->bipartite, numbering));
    if (reading->spool.stored > 0)
        NCI_TRY(nci_spool_visit(ctx, &reading->spool, false, mark_names, numbering));
    else
        NCI_TRY(nci_numbering_mark(ctx, numbering, builder->edges.ends, builder->edges.count));
    nci_numbering_rank(numbering, &parts->names.first);
    parts->left_count = numbering->left_count;
    return NETCENTRAL_OK;
}
