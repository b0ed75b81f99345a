/* It stands here, and not with its method, because it reads a file of features. */
#include "methods/job.h"

#include <netcentral/derive.h>

extern const nci_option nci_features_options[];

static netcentral_status run(netcentral_context *ctx, nci_request *request) {
    netcentral_graph *graph;
    netcentral_result *report;
    NCI_TRY(netcentral_graph_from_feature_file(ctx, nci_request_value(request, "features", 0)->text,
                                               nci_request_options(request, nci_features_options),
                                               &graph, &report));
    return nci_request_emit_graph(ctx, request, graph, report);
}

const nci_job nci_knn_job = {
    .name = "knn",
    .help = "join feature vectors to their nearest neighbours",
    .details = "FEATURES is a table of numbers or a NumPy .npy file, with one row for each node.\n"
               "Nodes are the row numbers from 0, unless a column names them. A column of classes\n"
               "becomes the attribute \"class\", which a store (.ncg) and GraphML keep.\n\n"
               "  netcentral knn digits.csv digits.ncg -k 10 --class-column 1",
    .inputs = (const nci_input[]){{"features", NCI_FILE, NCI_REQUIRED | NCI_BY_POSITION,
                                   "a row of numbers for each node"},
                                  NCI_INPUT_OUT,
                                  {0}},
    .options = {nci_features_options},
    .scalars =
        (const nci_field[]){
            NCI_SCALARS_OF_SIZE,
            {"features", NETCENTRAL_TYPE_INTEGER, "numbers in each vector"},
            {"duplicates", NETCENTRAL_TYPE_INTEGER, "vectors that repeat another"},
            {"k", NETCENTRAL_TYPE_INTEGER, "neighbours that each node chose"},
            {"metric", NETCENTRAL_TYPE_TEXT, "the distance used"},
            {"weights", NETCENTRAL_TYPE_TEXT, "how distances became weights"},
            {"bandwidth", NETCENTRAL_TYPE_REAL, "of rbf weights"},
            {"method", NETCENTRAL_TYPE_TEXT, "the search used"},
            {"recall_estimate", NETCENTRAL_TYPE_REAL,
             "descent: share of the true neighbours that it is thought to have found"},
            NCI_SCALAR_SEED,
            {0}},
    .run = run,
};
