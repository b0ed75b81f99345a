#include "methods/job.h"

#include <netcentral/betweenness.h>

#include <string.h>

extern const nci_option nci_betweenness_options[], nci_vulnerability_options[];

static const nci_option options[] = {
    {"k", NCI_INTEGER, 0, "auto", "[1, inf)", "list the k highest; by default all", NULL}, {0}};

static netcentral_status run_betweenness(netcentral_context *ctx, nci_request *request) {
    uint64_t k;
    netcentral_result *rows;
    NCI_TRY(nci_request_config(ctx, request, options, &k));
    NCI_TRY(netcentral_betweenness(ctx, request->graph, k,
                                   nci_request_options(request, nci_betweenness_options), &rows));
    return nci_request_emit(request, rows);
}

static const nci_field betweenness_columns[] = {
    NCI_COLUMN_NODE,
    {"source", NETCENTRAL_TYPE_NODE, "with `edges`: one end of the edge"},
    {"target", NETCENTRAL_TYPE_NODE, "with `edges`: its other end"},
    {"score", NETCENTRAL_TYPE_REAL,
     "an edge's mean current over all pairs, or the sum of a node's edges; the highest first"},
    {0}};

static const nci_field betweenness_scalars[] = {
    {"method", NETCENTRAL_TYPE_TEXT, "the method used"},
    {"alpha", NETCENTRAL_TYPE_REAL, "share of its current that a node passes on"},
    {"truncated", NETCENTRAL_TYPE_BOOLEAN, "the edges at each pair's source were left out"},
    {"solves", NETCENTRAL_TYPE_INTEGER, "linear systems solved"},
    {"error", NETCENTRAL_TYPE_REAL, "an edge's relative standard error"},
    NCI_SCALAR_STOP,
    NCI_SCALAR_SEED,
    {0}};

const nci_job nci_betweenness_job = {
    .name = "betweenness",
    .help = "alpha current-flow betweenness of nodes or edges",
    .details = "Scores what carries the most current between all pairs of nodes. Small graphs are\n"
               "done exactly and large ones by a sketch; the summary gives the error.\n\n"
               "  netcentral betweenness grid.gml --alpha 1 --edges -k 10\n"
               "  netcentral betweenness mail.txt.gz -o flow.csv",
    .inputs = (const nci_input[]){NCI_INPUT_GRAPH, {0}},
    .options = {options, nci_betweenness_options},
    .columns = betweenness_columns,
    .scalars = betweenness_scalars,
    .needs = NETCENTRAL_NEEDS_ALL_NODES,
    .run = run_betweenness,
};

static bool has_edges(const netcentral_result *ranking) {
    return netcentral_result_type(ranking, "source") == NETCENTRAL_TYPE_NODE;
}

static netcentral_status remove_ranked(netcentral_context *ctx, netcentral_graph *graph,
                                       const netcentral_result *ranking,
                                       const netcentral_options *given, netcentral_result **rows) {
    size_t count = netcentral_result_rows(ranking);
    if (has_edges(ranking))
        return netcentral_vulnerability_edges(
            ctx, graph, netcentral_result_integers(ranking, "source"),
            netcentral_result_integers(ranking, "target"), count, given, rows);
    return netcentral_vulnerability(ctx, graph, netcentral_result_integers(ranking, "node"), count,
                                    given, rows);
}

static netcentral_status run_vulnerability(netcentral_context *ctx, nci_request *request) {
    netcentral_options *given = nci_request_options(request, nci_vulnerability_options);
    const netcentral_input *value;
    const netcentral_result *ranking, *first = NULL;
    /* Every file is read first, so that a fault in the last does not waste the work on the rest. */
    for (size_t i = 0; (value = nci_request_value(request, "ranking", i)); i++) {
        if (!value->text && nci_request_value(request, "ranking", 1))
            return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                            "each of several tables for `ranking` needs a text to name it");
        NCI_TRY(request->read(ctx, request, value, &ranking));
        first = first ? first : ranking;
        if (has_edges(ranking) != has_edges(first))
            nci_notice(ctx, "%s ranks %s, unlike the first ranking, so its rows count those",
                       value->text, has_edges(ranking) ? "edges" : "nodes");
    }
    bool cancelled = false;
    for (size_t i = 0; !cancelled && (value = nci_request_value(request, "ranking", i)); i++) {
        netcentral_result *rows;
        NCI_TRY(request->read(ctx, request, value, &ranking));
        if (value->text)
            NCI_TRY(netcentral_options_set_text(ctx, given, "name", value->text));
        NCI_TRY(remove_ranked(ctx, request->graph, ranking, given, &rows));
        cancelled = strcmp(netcentral_result_text(rows, "stop"), "cancelled") == 0;
        NCI_TRY(nci_request_emit(request, rows));
    }
    return NETCENTRAL_OK;
}

static const nci_field vulnerability_columns[] = {
    {"ranking", NETCENTRAL_TYPE_TEXT, "the ranking's file or name"},
    {"removed", NETCENTRAL_TYPE_INTEGER, "nodes or edges removed so far"},
    {"share_removed", NETCENTRAL_TYPE_REAL, "their share of all nodes or edges"},
    {"largest_component", NETCENTRAL_TYPE_INTEGER, "nodes of the largest component left"},
    {"mean_inverse_distance", NETCENTRAL_TYPE_REAL,
     "over all ordered pairs of the whole graph; a removed node is infinitely far"},
    {"error", NETCENTRAL_TYPE_REAL,
     "the standard error of that mean; 0 unless sources were sampled"},
    {0}};

static const nci_field vulnerability_scalars[] = {
    {"nodes", NETCENTRAL_TYPE_INTEGER, "nodes of the graph"},
    {"edges", NETCENTRAL_TYPE_INTEGER,
     "with a ranking of edges: those of the graph, less self-loops"},
    {"sources", NETCENTRAL_TYPE_INTEGER, "nodes that distances were measured from"},
    NCI_SCALAR_STOP,
    NCI_SCALAR_SEED,
    {0}};

const nci_job nci_vulnerability_job = {
    .name = "vulnerability",
    .help = "how a network falls apart as the top nodes or edges of a ranking are removed",
    .details = "Gives the largest component and the mean inverse distance at each step.\n\n"
               "  netcentral betweenness net.gml -o flow.csv\n"
               "  netcentral pagerank net.gml -o pagerank.csv\n"
               "  netcentral vulnerability net.gml --ranking flow.csv --ranking pagerank.csv",
    .inputs =
        (const nci_input[]){
            NCI_INPUT_GRAPH,
            {"ranking", NCI_NODES, NCI_REQUIRED | NCI_REPEATED | NCI_OR_EDGES,
             "nodes or edges in order of removal, as pagerank, betweenness and top list them"},
            {0}},
    .options = {nci_vulnerability_options},
    .withheld = "name|node_weight_column",
    .columns = vulnerability_columns,
    .scalars = vulnerability_scalars,
    .needs = NETCENTRAL_NEEDS_ALL_NODES,
    .run = run_vulnerability,
};
