#include <netcentral/io.h>
#include <netcentral/update.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "formats/dispatch/input.h"
#include "storage/mapped.h"
#include "storage/snapshot/snapshot.h"

#include <stdio.h>

#define OPTION(...) NCI_OPTION(nci_open_config, __VA_ARGS__)
const nci_option nci_open_options[] = {
    OPTION(format, NCI_TEXT, "auto", NULL,
           "edgelist, csv, tsv, konect, ncol, matlab, adjlist, sif, ntriples, matrix, mtx, metis, "
           "dimacs, pajek, gml, graphml, gexf, json, dot, tgf, npz, npy, parquet, arrow, bvgraph "
           "or ncg"),
    OPTION(member, NCI_TEXT, NULL, NULL, "the file to read in a zip or tar archive of several"),
    OPTION(directed, NCI_BOOLEAN, "auto", NULL,
           "whether edges have a direction; auto is what the file says, else no"),
    OPTION(weighted, NCI_BOOLEAN, "auto", NULL,
           "whether edges' values are weights; auto is what the file says, else no"),
    OPTION(bipartite, NCI_BOOLEAN, "auto", NULL,
           "whether sources and targets are two kinds of node, each with its own names"),
    OPTION(source, NCI_TEXT, NULL, NULL, "the column of sources, by name or by number from 1"),
    OPTION(target, NCI_TEXT, NULL, NULL, "the column of targets"),
    OPTION(weight, NCI_TEXT, NULL, NULL, "the column or edge attribute that holds the weights"),
    OPTION(missing_weight, NCI_TEXT, NULL, NULL,
           "the weight of a row that has none, or skip to leave such rows out"),
    OPTION(count_repeats, NCI_BOOLEAN, "false", NULL,
           "weigh each edge by the number of times that it is listed"),
    OPTION(relation, NCI_TEXT, NULL, NULL,
           "the column or edge attribute that says what kind of edge each is"),
    OPTION(only_relation, NCI_TEXT, NULL, NCI_ONE_A_LINE,
           "read only the edges of this relation; repeatable"),
    OPTION(names, NCI_TEXT, NULL, NCI_FILE_TO_READ,
           "a file with a readable name for each node, one a line"),
    OPTION(names_from, NCI_INTEGER, "auto", NULL, "the node that the first line of `names` is for"),
    OPTION(in_lists, NCI_BOOLEAN, "false", "auto",
           "also keep a directed graph's in-neighbours; auto is yes unless the file is mapped"),
    OPTION(in_memory, NCI_BOOLEAN, "false", NULL, "read a store or BVGraph instead of mapping it"),
    OPTION(edge_attributes, NCI_BOOLEAN, "false", "auto",
           "also keep the edges' attributes; of a table, only the relation; auto is yes, without a "
           "notice if there are none"),
    NCI_OPTION_GROUP(nci_open_config, table, nci_records_options),
    {0},
};

static netcentral_status open_packed_store(netcentral_context *ctx, nci_stream *stream,
                                           const nci_overrides *overrides,
                                           netcentral_graph **graph) {
    char *bytes;
    size_t size;
    nci_span head;
    uint64_t declared;
    NCI_TRY(nci_stream_peek(ctx, stream, NCI_STORE_HEAD_SIZE, &head));
    NCI_TRY(nci_store_size(ctx, nci_stream_name(stream), head.text, head.length, &declared));
    NCI_TRY(nci_stream_read_all(ctx, stream, declared, &bytes, &size));
    return nci_store_open_bytes(ctx, nci_stream_name(stream), bytes, size, overrides, graph);
}

/* Without a stream, it is a BVGraph. */
static netcentral_status map_with_names(netcentral_context *ctx, const char *path, nci_input *input,
                                        nci_texts *names) {
    const nci_open_config *config = &input->config;
    nci_stream *stream = input->reading.stream;
    nci_overrides overrides = {.directed = config->directed,
                               .weighted = config->weighted,
                               .bipartite = config->bipartite,
                               .in_lists = config->in_lists == true,
                               .in_memory = config->in_memory,
                               .names = config->names ? names : NULL};
    if (config->count_repeats || config->relation || config->only_relation)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "%s holds each edge once and no relations, so `%s` cannot apply; give it "
                        "when converting the original",
                        stream ? nci_stream_name(stream) : path,
                        config->count_repeats ? "count_repeats"
                        : config->relation    ? "relation"
                                              : "only_relation");
    if (config->names)
        NCI_TRY(nci_read_names(ctx, config, names));
    if (!stream)
        return nci_bvgraph_open(ctx, path, &overrides, &input->mapped);
    if (nci_stream_is_plain_file(stream))
        return nci_store_open(ctx, path, &overrides, &input->mapped);
    return open_packed_store(ctx, stream, &overrides, &input->mapped);
}

static netcentral_status open_mapped(netcentral_context *ctx, const char *path, nci_input *input) {
    nci_texts names = {0};
    netcentral_status status = map_with_names(ctx, path, input, &names);
    nci_texts_free(&names);
    return status;
}

netcentral_status nci_input_configure(netcentral_context *ctx, const netcentral_options *options,
                                      nci_input *input) {
    nci_open_config *config = &input->config;
    nci_reading *reading = &input->reading;
    NCI_TRY(nci_options_read(ctx, options, nci_open_options, config));
    if ((config->updated = input->updated)) {
        config->directed = nci_graph_is(input->updated, NETCENTRAL_DIRECTED);
        config->bipartite = nci_graph_is(input->updated, NETCENTRAL_BIPARTITE);
        if (nci_graph_has_edge_attributes(input->updated))
            config->edge_attributes = NCI_AUTO;
    }
    reading->config = config;
    reading->builder.in_lists = config->in_lists;
    reading->builder.merges_lookalikes = config->table.merge_lookalikes;
    reading->spool.newest = &reading->builder.edges;
    return NETCENTRAL_OK;
}

netcentral_status nci_input_start(netcentral_context *ctx, const char *path, nci_span bytes,
                                  const netcentral_options *options, nci_input *input) {
    const nci_open_config *config = &input->config;
    nci_reading *reading = &input->reading;
    NCI_TRY(nci_input_configure(ctx, options, input));

    bool by_content = nci_format_is(config, "auto");
    if (nci_format_is(config, "bvgraph") && !path)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "a BVGraph can only be opened by its path");
    bool is_bvgraph = nci_format_is(config, "bvgraph");
    if (by_content && path)
        NCI_TRY(nci_bvgraph_detect(ctx, path, &is_bvgraph));
    if (is_bvgraph)
        return open_mapped(ctx, path, input);

    nci_span head;
    NCI_TRY(nci_stream_open_graph(ctx, path, bytes, config->member, &reading->stream));
    NCI_TRY(nci_stream_peek(ctx, reading->stream, 8, &head));
    if (nci_format_is(config, "ncg") || (by_content && nci_store_is(head.text, head.length)))
        return open_mapped(ctx, path, input);
    return nci_choose_reader(ctx, reading, &input->reader);
}

static netcentral_status list_names(netcentral_context *ctx, nci_input *input) {
    const nci_numbering *numbering = &input->numbering;
    if (!numbering->words || input->parts.names.numbers)
        return NETCENTRAL_OK;
    uint64_t *names = NCI_NEW_RAW(ctx, uint64_t, numbering->node_count);
    if (!(input->parts.names.numbers = names))
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t word = 0; word < numbering->word_count; word++)
        names += nci_numbering_names(numbering, word, names);
    return NETCENTRAL_OK;
}

static void close_file(nci_reading *reading) {
    nci_text_free(reading->text);
    nci_stream_free(reading->stream);
    reading->text = NULL;
    reading->stream = NULL;
}

static netcentral_status check_relations(netcentral_context *ctx, nci_reading *reading) {
    const nci_open_config *config = reading->config;
    const char *name = nci_stream_name(reading->stream);
    if (config->relation && !reading->has_relations)
        return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND, "no edge of %s has the `relation` \"%s\"",
                        name, config->relation);
    if (reading->relations.skipped > 0)
        NCI_REPORT_ADD(reading->report.skipped, "%" PRIu64 " of other relations",
                       reading->relations.skipped);
    return nci_relation_tally_check(ctx, config->only_relation, &reading->relations, name);
}

/* The weights of repeats add, so each edge only needs the weight 1. */
static netcentral_status count_repeats(netcentral_context *ctx, nci_reading *reading) {
    nci_edges *edges = &reading->builder.edges;
    if (edges->weighted && reading->config->weighted != true)
        nci_notice(ctx,
                   "%s has weights, which were added; `count_repeats` counts rows if `weighted` is "
                   "off",
                   nci_stream_name(reading->stream));
    edges->weighted = true;
    return nci_edges_extend(ctx, edges, 0);
}

netcentral_status nci_input_read(netcentral_context *ctx, nci_input *input) {
    nci_reading *reading = &input->reading;
    if (input->reader)
        NCI_TRY(input->reader->read(ctx, reading));
    if (input->config.edge_attributes == true && !nci_input_has_edge_attributes(input) &&
        !reading->has_relations)
        nci_notice(ctx, "`edge_attributes` found none; they are read from GML, GraphML, GEXF, "
                        "JSON, DOT and TGF, and from a column of relations");
    if (input->mapped)
        return NETCENTRAL_OK;
    NCI_TRY(check_relations(ctx, reading));
    NCI_TRY(nci_reading_notice_lookalikes(ctx, reading));
    if (input->config.count_repeats ||
        (input->updated && nci_graph_is(input->updated, NETCENTRAL_WEIGHTED) &&
         !reading->builder.edges.weighted))
        NCI_TRY(count_repeats(ctx, reading));
    if (reading->text)
        snprintf(reading->report.encoding, sizeof reading->report.encoding, "%s",
                 nci_text_encoding(reading->text));
    close_file(reading);
    NCI_TRY(nci_reading_add_reverses(ctx, reading));
    NCI_TRY(nci_reading_settle_nodes(ctx, reading, &input->parts, &input->numbering));
    input->parts.facts.report = reading->report;
    snprintf(input->parts.facts.format, sizeof input->parts.facts.format, "%s",
             reading->format ? reading->format : input->reader->name);
    if (!input->config.names)
        return NETCENTRAL_OK;
    NCI_TRY(list_names(ctx, input));
    return nci_attach_names(ctx, &input->config, input->numbering.node_count, &input->parts);
}

netcentral_status nci_input_finish(netcentral_context *ctx, nci_input *input,
                                   netcentral_graph **graph) {
    if (input->mapped) {
        *graph = netcentral_graph_retain(input->mapped);
        return NETCENTRAL_OK;
    }
    NCI_TRY(list_names(ctx, input));
    NCI_TRY(nci_report_edges(ctx, &input->reading.builder, &input->numbering, &input->parts));
    NCI_TRY(
        nci_builder_settle_edges(ctx, &input->reading.builder, &input->parts, &input->numbering));
    nci_parts parts = input->parts;
    input->parts = (nci_parts){0};
    return nci_graph_from_parts(ctx, &parts, NULL, graph);
}

void nci_input_free(nci_input *input) {
    close_file(&input->reading);
    nci_spool_close(&input->reading.spool);
    nci_edge_types_free(&input->reading.edge_types);
    nci_builder_free(&input->reading.builder);
    nci_numbering_free(&input->numbering);
    nci_parts_free(&input->parts);
    netcentral_graph_free(input->mapped);
}

static netcentral_status read_graph(netcentral_context *ctx, const char *path, nci_span bytes,
                                    const netcentral_options *options, nci_input *input,
                                    netcentral_graph **graph) {
    NCI_TRY(nci_input_start(ctx, path, bytes, options, input));
    NCI_TRY(nci_input_read(ctx, input));
    return nci_input_finish(ctx, input, graph);
}

static netcentral_status open_graph(netcentral_context *ctx, const char *path, nci_span bytes,
                                    const netcentral_options *options, netcentral_graph *updated,
                                    netcentral_graph **graph) {
    nci_input input = {.updated = updated};
    nci_threads_hold(ctx);
    netcentral_status status = read_graph(ctx, path, bytes, options, &input, graph);
    nci_input_free(&input);
    return nci_threads_release(ctx, status);
}

netcentral_status netcentral_graph_open(netcentral_context *ctx, const char *path,
                                        const netcentral_options *options,
                                        netcentral_graph **graph) {
    NCI_CLEAR(graph);
    NCI_REQUIRE(ctx, path && graph);
    return open_graph(ctx, path, (nci_span){NULL, 0}, options, NULL, graph);
}

netcentral_status netcentral_graph_open_like(netcentral_context *ctx, netcentral_graph *graph,
                                             const char *path, const netcentral_options *options,
                                             netcentral_graph **opened) {
    NCI_CLEAR(opened);
    NCI_REQUIRE(ctx, graph && path && opened);
    return open_graph(ctx, path, (nci_span){NULL, 0}, options, graph, opened);
}

netcentral_status netcentral_graph_parse(netcentral_context *ctx, const void *bytes, size_t size,
                                         const netcentral_options *options,
                                         netcentral_graph **graph) {
    NCI_CLEAR(graph);
    NCI_REQUIRE(ctx, (bytes || size == 0) && graph);
    return open_graph(ctx, NULL, (nci_span){bytes, size}, options, NULL, graph);
}
