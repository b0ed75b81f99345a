#include "methods/job.h"

#include <netcentral/derive.h>

extern const nci_option nci_project_options[];

static netcentral_status run(netcentral_context *ctx, nci_request *request) {
    netcentral_graph *graph;
    netcentral_result *report;
    NCI_TRY(netcentral_graph_project(
        ctx, request->graph, nci_request_options(request, nci_project_options), &graph, &report));
    return nci_request_emit_graph(ctx, request, graph, report);
}

static const nci_field scalars[] = {
    {"side", NETCENTRAL_TYPE_TEXT, "the side that was kept"},
    NCI_SCALARS_OF_SIZE,
    {"dropped", NETCENTRAL_TYPE_INTEGER, "nodes of that side that the filters took out"},
    {"other_dropped", NETCENTRAL_TYPE_INTEGER, "those of the other side"},
    {0}};

const nci_job nci_project_job = {
    .name = "project",
    .help = "make the user or content graph of a bipartite log",
    .details = "GRAPH is read as bipartite. Two nodes of one side are joined by the number of\n"
               "neighbours that they share. The filters go by the degrees in GRAPH.\n\n"
               "  netcentral project ratings.csv films.ncg --side right --min-weight 2",
    .inputs = (const nci_input[]){NCI_INPUT_GRAPH, NCI_INPUT_OUT, {0}},
    .options = {nci_project_options},
    .scalars = scalars,
    .needs = NETCENTRAL_NEEDS_ALL_NODES | NETCENTRAL_NEEDS_BIPARTITE,
    .run = run,
};
