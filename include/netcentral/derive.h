/* Graphs made from other data: feature vectors, and the two sides of a log. */
#ifndef NETCENTRAL_DERIVE_H
#define NETCENTRAL_DERIVE_H

#include <netcentral/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The graph that joins each of `rows` vectors to its k nearest others, or to all if there are
 * fewer. Node i is the vector at features[i * columns]. Ties go to the lower id, and a value that
 * is not finite is an error. Options: table "knn". `report`, unless NULL, gets the scalars nodes,
 * edges, features, duplicates, k, metric, weights, method and seed; with RBF weights also
 * bandwidth, and after an approximate search recall_estimate. An exact search takes
 * O(rows^2 columns) time at worst, and both kinds O(rows (columns + k)) memory. */
NETCENTRAL_API netcentral_status netcentral_graph_from_features(
    netcentral_context *ctx, const float *features, size_t rows, size_t columns,
    const netcentral_options *options, netcentral_graph **graph, netcentral_result **report);

/* The same from a table of numbers or a NumPy .npy file. One column may name the nodes, and one
 * may hold their classes, which become the attribute "class". Options: table "features", which
 * includes "knn". */
NETCENTRAL_API netcentral_status netcentral_graph_from_feature_file(
    netcentral_context *ctx, const char *path, const netcentral_options *options,
    netcentral_graph **graph, netcentral_result **report);

/* One side of a bipartite graph, with its names and attributes. An edge weighs the number of
 * neighbours that its ends share. Fails early with NETCENTRAL_ERROR_MEMORY, and says which filters
 * would help, if that cannot fit. Options: table "project". `report`, unless NULL, gets the scalars
 * side, nodes, edges, dropped and other_dropped (the nodes of each side that the filters took out).
 * O(the sum of the other side's squared degrees). */
NETCENTRAL_API netcentral_status netcentral_graph_project(netcentral_context *ctx,
                                                          netcentral_graph *graph,
                                                          const netcentral_options *options,
                                                          netcentral_graph **projected,
                                                          netcentral_result **report);

#ifdef __cplusplus
}
#endif

#endif
