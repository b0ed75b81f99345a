/* Joins the reader of feature files to the neighbour search, which are in separate layers. */
#include "formats/tables/features.h"
#include "methods/knn/knn.h"

#include <netcentral/derive.h>

typedef struct features_config {
    nci_knn_config knn;
    nci_feature_file_config file;
} features_config;

const nci_option nci_features_options[] = {
    NCI_OPTION_GROUP(features_config, knn, nci_knn_options),
    NCI_OPTION_GROUP(features_config, file, nci_feature_file_keys),
    {0}};

netcentral_status netcentral_graph_from_feature_file(netcentral_context *ctx, const char *path,
                                                     const netcentral_options *options,
                                                     netcentral_graph **graph,
                                                     netcentral_result **report) {
    NCI_CLEAR(graph);
    NCI_CLEAR(report);
    NCI_REQUIRE(ctx, path && graph);
    features_config config = {0};
    NCI_TRY(nci_options_read(ctx, options, nci_features_options, &config));
    nci_feature_file file = {0};
    netcentral_status status = nci_feature_file_read(ctx, path, &config.file, &file);
    if (status == NETCENTRAL_OK)
        status = nci_knn_graph(ctx, file.values, file.rows, file.columns, &config.knn, &file.nodes,
                               graph, report);
    nci_feature_file_free(&file);
    return status;
}
