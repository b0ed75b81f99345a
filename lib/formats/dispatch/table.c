/* Graphs from tables that a program holds, which are read as those in files are. */
#include <netcentral/io.h>

#include "base/parallel.h"
#include "formats/bytes/stream.h"
#include "formats/dispatch/input.h"
#include "formats/edgelist/edgelist.h"
#include "formats/graph/fields.h"

static netcentral_status begin(netcentral_context *ctx, uint64_t node_count,
                               const netcentral_options *options, nci_input *input) {
    nci_reading *reading = &input->reading;
    NCI_TRY(nci_input_configure(ctx, options, input));
    NCI_TRY(nci_stream_from_memory(ctx, "the table", "", 0, &reading->stream));
    reading->format = "table";
    reading->numbered_nodes = node_count;
    if (node_count == 0)
        return NETCENTRAL_OK;
    if (input->config.bipartite == 1)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "with a count of nodes, a table cannot be `bipartite`");
    input->config.bipartite = 0;
    NCI_TRY(nci_reading_expect(ctx, reading, node_count, 0));
    return nci_add_numbered_nodes(ctx, reading, 0, 0, node_count);
}

static netcentral_status read_graph(netcentral_context *ctx, uint64_t node_count,
                                    struct ArrowArrayStream *stream,
                                    const netcentral_options *options, nci_input *input,
                                    netcentral_graph **graph) {
    NCI_TRY(begin(ctx, node_count, options, input));
    NCI_TRY(nci_read_edge_stream(ctx, &input->reading, stream, (nci_claims){0}));
    NCI_TRY(nci_input_read(ctx, input));
    if (node_count > 0 && input->numbering.node_count > node_count)
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT,
                        "the table has a node that is not among 0 to %" PRIu64, node_count - 1);
    return nci_input_finish(ctx, input, graph);
}

static netcentral_status release(struct ArrowArrayStream *stream, netcentral_status status) {
    if (stream && stream->release)
        stream->release(stream);
    return status;
}

static netcentral_status open_table(netcentral_context *ctx, uint64_t node_count,
                                    struct ArrowArrayStream *stream,
                                    const netcentral_options *options, netcentral_graph **graph) {
    NCI_CLEAR(graph);
    NCI_REQUIRE(ctx, stream && stream->release && graph);
    nci_input input = {0};
    nci_threads_hold(ctx);
    netcentral_status status = read_graph(ctx, node_count, stream, options, &input, graph);
    nci_input_free(&input);
    return nci_threads_release(ctx, status);
}

netcentral_status netcentral_graph_from_arrow(netcentral_context *ctx, uint64_t node_count,
                                              struct ArrowArrayStream *stream,
                                              const netcentral_options *options,
                                              netcentral_graph **graph) {
    return release(stream, open_table(ctx, node_count, stream, options, graph));
}

static netcentral_status describe(netcentral_context *ctx, struct ArrowArrayStream *stream,
                                  const netcentral_options *options, netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, stream && stream->release && result);
    nci_open_config config = {0};
    NCI_TRY(nci_options_read(ctx, options, nci_open_options, &config));
    return nci_describe_edge_stream(ctx, &config, stream, result);
}

netcentral_status netcentral_edge_columns(netcentral_context *ctx, struct ArrowArrayStream *stream,
                                          const netcentral_options *options,
                                          netcentral_result **result) {
    return release(stream, describe(ctx, stream, options, result));
}
