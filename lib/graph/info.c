/* A graph's counts, and one node's neighbours. */
#include "base/options.h"
#include "graph/backend_call.h"
#include "graph/rows.h"
#include "table/result.h"

typedef struct info_config {
    int verify;
} info_config;

const nci_option nci_info_options[] = {
    NCI_OPTION(info_config, verify, NCI_BOOLEAN, "false", NULL,
               "read the whole graph and check its checksums, rows and counts"),
    {0}};

typedef struct counts {
    uint64_t arcs, loops;
} counts;

static netcentral_status count_block(netcentral_context *ctx, void *job, const nci_block *block,
                                     size_t worker) {
    counts *sum = job;
    (void)ctx, (void)worker;
    sum->arcs += block->offsets[block->count] - block->offsets[0];
    for (uint32_t i = 0; i < block->count; i++)
        for (uint64_t arc = block->offsets[i]; arc < block->offsets[i + 1]; arc++)
            sum->loops += block->targets[arc] == block->first + i;
    return NETCENTRAL_OK;
}

static netcentral_status count_arcs(netcentral_context *ctx, netcentral_graph *graph, bool verify,
                                    nci_rows *rows, counts *sum) {
    NCI_TRY(nci_rows_open(ctx, graph, NCI_VIEW_OUT, rows));
    if (verify)
        NCI_TRY(nci_rows_audit(ctx, rows));
    return nci_rows_sweep_in_order(ctx, rows, "counting", count_block, sum);
}

static netcentral_status count_edges(netcentral_context *ctx, netcentral_graph *graph, bool verify,
                                     nci_facts *facts) {
    nci_rows rows;
    counts sum = {0};
    netcentral_status status = count_arcs(ctx, graph, verify, &rows, &sum);
    nci_rows_close(&rows);
    NCI_TRY(status);

    uint64_t edges =
        nci_graph_is(graph, NETCENTRAL_DIRECTED) ? sum.arcs : (sum.arcs + sum.loops) / 2;
    if (facts->counted && (facts->edges != edges || facts->self_loops != sum.loops))
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "damaged graph: it declares %" PRIu64 " edges and %" PRIu64
                        " self-loops, but has %" PRIu64 " and %" PRIu64,
                        facts->edges, facts->self_loops, edges, sum.loops);
    facts->edges = edges;
    facts->self_loops = sum.loops;
    return NETCENTRAL_OK;
}

static void set_report(netcentral_context *ctx, const nci_report *report, netcentral_result *made) {
    const char *const texts[][2] = {{"encoding", report->encoding},
                                    {"delimiter", report->delimiter},
                                    {"columns", report->columns},
                                    {"skipped", report->skipped},
                                    {"first_edges", report->first_edges}};
    if (report->has_columns)
        nci_result_set_boolean(ctx, made, "header", report->header);
    for (size_t i = 0; i < NCI_LENGTH(texts); i++)
        if (texts[i][1][0])
            nci_result_set_text(ctx, made, texts[i][0], texts[i][1]);
}

netcentral_status netcentral_graph_info(netcentral_context *ctx, netcentral_graph *graph,
                                        const netcentral_options *options,
                                        netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, graph && result);
    info_config config;
    NCI_TRY(nci_options_read(ctx, options, nci_info_options, &config));
    nci_facts facts = graph->facts;
    if (config.verify || !facts.counted)
        NCI_TRY(count_edges(ctx, graph, config.verify, &facts));

    netcentral_result *made = nci_result_new(ctx, 0);
    nci_result_set_integer(ctx, made, "nodes", graph->backend.node_count);
    nci_result_set_integer(ctx, made, "edges", facts.edges);
    nci_result_set_integer(ctx, made, "self_loops", facts.self_loops);
    nci_result_set_integer(ctx, made, "repeats", facts.repeats);
    nci_result_set_boolean(ctx, made, "directed", nci_graph_is(graph, NETCENTRAL_DIRECTED));
    nci_result_set_boolean(ctx, made, "weighted", nci_graph_is(graph, NETCENTRAL_WEIGHTED));
    nci_result_set_boolean(ctx, made, "bipartite", nci_graph_is(graph, NETCENTRAL_BIPARTITE));
    if (nci_graph_is(graph, NETCENTRAL_BIPARTITE))
        nci_result_set_integer(ctx, made, "left_nodes", nci_graph_left_size(graph));
    nci_result_set_text(ctx, made, "format", facts.format[0] ? facts.format : NULL);
    set_report(ctx, &facts.report, made);
    if (config.verify)
        nci_result_set_boolean(ctx, made, "verified", true);
    return nci_result_finish(made, result);
}

static netcentral_status tabulate(netcentral_context *ctx, const netcentral_reply *reply,
                                  netcentral_result **result) {
    const nci_answer *answer = &reply->answers[0];
    if (answer->state == NCI_GONE)
        return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND, "node %" PRIu64 " is gone", answer->node);
    netcentral_result *made = nci_result_new(ctx, answer->count);
    uint64_t *nodes = nci_result_add_nodes(ctx, made, "node");
    double *weights = reply->weights ? nci_result_add_reals(ctx, made, "weight") : NULL;
    for (size_t i = 0; nodes && i < answer->count; i++)
        nodes[i] = reply->neighbors[answer->first + i];
    for (size_t i = 0; weights && i < answer->count; i++)
        weights[i] = reply->weights[answer->first + i];
    return nci_result_finish(made, result);
}

netcentral_status netcentral_graph_neighbors(netcentral_context *ctx, netcentral_graph *graph,
                                             uint64_t node, int32_t direction,
                                             netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, graph && result);
    NCI_REQUIRE(ctx, direction == NETCENTRAL_OUT || direction == NETCENTRAL_IN);
    NCI_TRY(nci_graph_check_node(ctx, graph, node));
    netcentral_reply reply = {0};
    netcentral_status status =
        nci_backend_lists(ctx, &reply, graph, &node, 1, nci_graph_direction(graph, direction));
    if (status == NETCENTRAL_OK)
        status = tabulate(ctx, &reply, result);
    nci_reply_free(&reply);
    return status;
}
