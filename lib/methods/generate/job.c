#include "methods/job.h"

#include <netcentral/generate.h>
#include <netcentral/labels.h>

extern const nci_option nci_generate_options[];

static netcentral_status deliver(netcentral_context *ctx, nci_request *request,
                                 netcentral_graph *graph, const char *model) {
    const char *first_key;
    netcentral_result *table;
    NCI_TRY(netcentral_graph_attribute_key(ctx, graph, 0, &first_key));
    if (nci_request_has(request, "labels") && !first_key)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "the model %s has no classes for `labels`",
                        model);
    NCI_TRY(request->write(ctx, request, "out", graph, NULL));
    if (nci_request_has(request, "labels")) {
        NCI_TRY(netcentral_labels_from_attribute(ctx, graph, "class", &table));
        NCI_TRY(request->receive(request->user, "labels", table));
    }
    NCI_TRY(netcentral_graph_info(ctx, graph, NULL, &table));
    return nci_request_emit(request, table);
}

static netcentral_status run(netcentral_context *ctx, nci_request *request) {
    const char *model = nci_request_value(request, "model", 0)->text;
    netcentral_graph *graph;
    NCI_TRY(netcentral_graph_generate(ctx, model,
                                      nci_request_options(request, nci_generate_options), &graph));
    netcentral_status status = deliver(ctx, request, graph, model);
    netcentral_graph_free(graph);
    return status;
}

static const nci_input inputs[] = {
    {"model", NCI_WORD, NCI_REQUIRED | NCI_BY_POSITION, "pa, cm, sbm, cpa or ws"},
    NCI_INPUT_OUT,
    {"labels", NCI_TABLE_OUTPUT, 0, "also write each node and its class there, in two columns"},
    {0}};

const nci_job nci_generate_job = {
    .name = "generate",
    .help = "write a random graph",
    .details =
        "MODEL is one of these, by either name. Without flags it makes the graph on the right.\n\n"
        "  preferential-attachment            pa   100,000 nodes, mean degree 2, xi 0.4\n"
        "  configuration                      cm   100,000 nodes, mean degree 6, xi 0.5\n"
        "  planted-partition                  sbm  10,000 nodes, mean degree 10, 2 classes\n"
        "  clustered-preferential-attachment  cpa  classes of 1500, 240, 120, 100 and 50\n"
        "  watts-strogatz                     ws   1,000 nodes, mean degree 12, rewire 0.15\n\n"
        "The extension of OUT chooses the format. One seed always gives the same graph.\n\n"
        "  netcentral generate pa web.ncg --nodes 1000000 --edges 10000000\n"
        "  netcentral generate sbm net.txt --classes 10 --xi 0.5 --shuffle --labels classes.tsv",
    .inputs = inputs,
    .options = {nci_generate_options},
    .scalars = (const nci_field[]){NCI_SCALARS_OF_GRAPH, {0}},
    .run = run,
};
