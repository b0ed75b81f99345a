#include "methods/job.h"

#include <netcentral/graph.h>

extern const nci_option nci_info_options[];

static netcentral_status run(netcentral_context *ctx, nci_request *request) {
    netcentral_result *info;
    NCI_TRY(netcentral_graph_info(ctx, request->graph,
                                  nci_request_options(request, nci_info_options), &info));
    return nci_request_emit(request, info);
}

const nci_job nci_info_job = {
    .name = "info",
    .help = "count a graph's nodes and edges, and check a store",
    .details = "Shows how the file was understood. A store answers from its header, and `verify`\n"
               "reads all of it.\n\n"
               "  netcentral info follows.ncg --verify",
    .inputs = (const nci_input[]){NCI_INPUT_GRAPH, {0}},
    .options = {nci_info_options},
    .scalars =
        (const nci_field[]){
            NCI_SCALARS_OF_GRAPH,
            {"left_nodes", NETCENTRAL_TYPE_INTEGER, "if bipartite: nodes on the left side"},
            {"header", NETCENTRAL_TYPE_BOOLEAN, "of a table: whether a row names its columns"},
            {"encoding", NETCENTRAL_TYPE_TEXT, "of text"},
            {"delimiter", NETCENTRAL_TYPE_TEXT, "of a table in text"},
            {"columns", NETCENTRAL_TYPE_TEXT, "of a list of edges: the role of each"},
            {"skipped", NETCENTRAL_TYPE_TEXT, "what was left out, if anything"},
            {"first_edges", NETCENTRAL_TYPE_TEXT, "as they were read, with any weights"},
            {"verified", NETCENTRAL_TYPE_BOOLEAN, "with `verify`: all of it was checked"},
            {0}},
    .needs = NETCENTRAL_NEEDS_ALL_NODES,
    .run = run,
};
