/* The nearest-neighbour graph of feature vectors. */
#ifndef NCI_KNN_KNN_H
#define NCI_KNN_KNN_H

#include "base/options.h"
#include "storage/builder.h"

#include <netcentral/result.h>

typedef struct nci_knn_config {
    uint64_t k;
    int metric, standardize, weights;
    double bandwidth;
    int directed, method;
    double recall;
    uint64_t seed;
} nci_knn_config;

extern const nci_option nci_knn_options[];

/* As netcentral_graph_from_features. The builder has one node for each row, and is
 * still the caller's to free. */
netcentral_status nci_knn_graph(netcentral_context *ctx, const float *values, size_t rows,
                                size_t columns, const nci_knn_config *config, nci_builder *builder,
                                netcentral_graph **graph, netcentral_result **report);

#endif
