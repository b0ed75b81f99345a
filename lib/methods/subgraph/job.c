#include "methods/job.h"

#include "graph/graph.h"

#include <netcentral/derive.h>

static netcentral_status check(netcentral_context *ctx, nci_request *request) {
    if (nci_request_has(request, "nodes"))
        return NETCENTRAL_OK;
    if (!nci_request_has(request, "where"))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "subgraph needs `nodes`, `where` or both");
    request->needs |= NETCENTRAL_NEEDS_ALL_NODES;
    return NETCENTRAL_OK;
}

static netcentral_status run(netcentral_context *ctx, nci_request *request) {
    const netcentral_result *listed;
    netcentral_filter *filter;
    netcentral_graph *graph;
    NCI_TRY(nci_request_read(ctx, request, "nodes", &listed));
    NCI_TRY(nci_request_filter(ctx, request, "nodes", &filter));
    netcentral_status status = netcentral_graph_subgraph(
        ctx, request->graph, netcentral_result_integers(listed, "node"),
        listed ? netcentral_result_rows(listed) : NETCENTRAL_UNLIMITED, filter, &graph);
    netcentral_filter_free(filter);
    NCI_TRY(status);

    netcentral_result *report = nci_result_new(ctx, 0);
    nci_result_set_integer(ctx, report, "nodes", graph->backend.node_count);
    nci_result_set_integer(ctx, report, "edges", graph->facts.edges);
    status = nci_result_finish(report, &report);
    if (status == NETCENTRAL_OK)
        return nci_request_emit_graph(ctx, request, graph, report);
    netcentral_graph_free(graph);
    return status;
}

const nci_job nci_subgraph_job = {
    .name = "subgraph",
    .help = "extract some nodes and the edges among them",
    .details = "The nodes keep their names, sides and attributes, and the edges their weights and\n"
               "attributes. With both `nodes` and `where`, a node must meet both.\n\n"
               "  netcentral community web.ncg --from 17 -o members.csv\n"
               "  netcentral subgraph web.ncg members.graphml --nodes members.csv\n"
               "  netcentral subgraph blogs.gml liberal.graphml --where value=0",
    .inputs = (const nci_input[]){NCI_INPUT_GRAPH,
                                  NCI_INPUT_OUT,
                                  {"nodes", NCI_NODES, 0, "the nodes, such as any result lists"},
                                  NCI_INPUT_WHERE,
                                  {0}},
    .withheld = "node_weight_column",
    .scalars = (const nci_field[]){NCI_SCALARS_OF_SIZE, {0}},
    .check = check,
    .run = run,
};
