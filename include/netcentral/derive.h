/* Graphs made from other data: feature vectors, the two sides of a log, and part of a graph. */
#ifndef NETCENTRAL_DERIVE_H
#define NETCENTRAL_DERIVE_H

#include <netcentral/filter.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Makes the graph that joins each vector to its k nearest others, or to all if there are fewer.
 * Ties go to the lower id.
 * @param features `rows` vectors of `columns` numbers. Node i is the one at features[i * columns].
 * @param report May be NULL.
 * Options: table "knn".
 * Scalars: docs/jobs.md#knn.
 * @returns NETCENTRAL_ERROR_DATA for a value that is not finite.
 * Cost: an exact search takes O(rows^2 columns) time at worst, and both kinds O(rows (columns + k))
 *   memory.
 * Reference: for the approximate search, Dong, Charikar and Li, "Efficient k-nearest neighbor graph
 *   construction for generic similarity measures", 2011.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_graph_from_features(
    netcentral_context *ctx, const float *features, size_t rows, size_t columns,
    const netcentral_options *options, netcentral_graph **graph, netcentral_result **report);

/* As netcentral_graph_from_features, from a table of numbers or a NumPy .npy file. One column may
 * name the nodes, and one may hold their classes, which become the attribute "class".
 * Options: table "features", which includes "knn".
 * @returns NETCENTRAL_ERROR_FORMAT for a feature that is no number.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_graph_from_feature_file(
    netcentral_context *ctx, const char *path, const netcentral_options *options,
    netcentral_graph **graph, netcentral_result **report);

/* Makes the graph of one side of a bipartite graph, with its names and attributes. An edge weighs
 * the number of neighbours that its ends share.
 * @param report May be NULL.
 * Options: table "project".
 * Scalars: docs/jobs.md#project.
 * @returns NETCENTRAL_ERROR_UNSUPPORTED unless the graph is bipartite; NETCENTRAL_ERROR_MEMORY,
 *   early and with the filters that would help, if the projection cannot fit.
 * Cost: O(the sum of the other side's squared degrees).
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_graph_project(netcentral_context *ctx,
                                                          netcentral_graph *graph,
                                                          const netcentral_options *options,
                                                          netcentral_graph **projected,
                                                          netcentral_result **report);

/* Makes the graph of some nodes and all edges among them, in memory. Names, sides, weights and the
 * attributes of nodes and edges are kept; nodes of one side alone make a graph without sides. The
 * new ids follow the old ones, with the left side first and integer names in rising order. A node
 * that is gone is left out, with a notice.
 * @param nodes In any order, and repeats are allowed. NULL, with a count of NETCENTRAL_UNLIMITED,
 *   for 0 to n-1.
 * @param filter NULL, or what each of those must pass.
 * @returns NETCENTRAL_ERROR_UNSUPPORTED for all nodes, unless the ids are 0 to n-1.
 * Cost: a test of each node given, and the rows of those that pass. If edges have attributes, a
 * store is first verified and a snapshot compacted, once in its life.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_graph_subgraph(netcentral_context *ctx,
                                                           netcentral_graph *graph,
                                                           const uint64_t *nodes, uint64_t count,
                                                           const netcentral_filter *filter,
                                                           netcentral_graph **subgraph);

#ifdef __cplusplus
}
#endif

#endif
