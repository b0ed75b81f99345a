/* Features of nodes: a row of numbers for each, which the classifier learns from.
 *
 * They are made for a graph with the ids 0 to n-1. A row for a node that the graph lacks adds that
 * node, without edges, to netcentral_features_graph. With a NULL graph the rows belong to no node
 * and keep their order, as the features of a newcomer do. Values are held in single precision, and
 * NaN is a missing one. docs/features.md tells what is read.
 *
 * Each call that makes features returns NETCENTRAL_ERROR_DATA for an infinity, for a node with two
 * rows, and if no row is for a node of the graph; and NETCENTRAL_ERROR_UNSUPPORTED unless the ids
 * are 0 to n-1. */
#ifndef NETCENTRAL_FEATURES_H
#define NETCENTRAL_FEATURES_H

#include <netcentral/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Immutable and reference-counted, so threads may share it. */
typedef struct netcentral_features netcentral_features;

/* Reads a table (text, Parquet or Arrow), an .npy file, or an .npz file with a sparse matrix or
 * one array. Row i is the node named i, unless a column names the nodes.
 * Options: table "node_features".
 * @returns As any call that makes features; NETCENTRAL_ERROR_FORMAT for rows of uneven length, or
 *   a word among numbers.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_features_read(netcentral_context *ctx,
                                                          netcentral_graph *graph, const char *path,
                                                          const netcentral_options *options,
                                                          netcentral_features **features);

/* As netcentral_features_read, for a table such as netcentral_result_import makes.
 * Options: table "node_features".
 * @returns As netcentral_features_read.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_features_from_table(netcentral_context *ctx,
                                                                netcentral_graph *graph,
                                                                const netcentral_result *table,
                                                                const netcentral_options *options,
                                                                netcentral_features **features);

/* As netcentral_features_read, with attributes of the nodes for columns.
 * @param graph Not NULL.
 * @param keys Ends with NULL.
 * Options: table "node_features".
 * @returns As netcentral_features_read; NETCENTRAL_ERROR_NOT_FOUND for an unknown key.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_features_from_attributes(
    netcentral_context *ctx, netcentral_graph *graph, const char *const *keys,
    const netcentral_options *options, netcentral_features **features);

/* Copies a matrix that is stored row by row.
 * @param nodes The id of each row's node, or NULL.
 * @param names The name of each row's node, or NULL. If both are NULL, row i is the node named i.
 * @param value_size sizeof(float) or sizeof(double).
 * @returns As any call that makes features.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_features_from_dense(
    netcentral_context *ctx, netcentral_graph *graph, const uint64_t *nodes,
    const char *const *names, const void *values, size_t value_size, size_t rows, size_t columns,
    netcentral_features **features);

/* As netcentral_features_from_dense, for a matrix in compressed sparse row form. An entry that is
 * not stored is 0, and repeats of one add.
 * @param offsets Row i has the entries from offsets[i] up to offsets[i + 1].
 * @param indices The column of each entry, in any order.
 * @returns As any call that makes features; NETCENTRAL_ERROR_ARGUMENT if the offsets fall or an
 *   index is out of range.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_features_from_sparse(
    netcentral_context *ctx, netcentral_graph *graph, const uint64_t *nodes,
    const char *const *names, const uint64_t *offsets, const uint32_t *indices, const void *values,
    size_t value_size, size_t rows, size_t columns, netcentral_features **features);

/* The graph with the nodes that only the features name, after its own, whose ids are unchanged.
 * Read the labels, make the classifier and name its results on this graph. If it is bipartite, an
 * added node has the unlisted attribute "netcentral.side": "left", "right", or empty if not known.
 * @returns A graph that is lent until the features are freed. It is the given one if no node was
 *   added, and NULL if that was.
 * @since 1.1 */
NETCENTRAL_API netcentral_graph *netcentral_features_graph(const netcentral_features *features);

/* Counts what the features hold.
 * Scalars: rows (one for each node), features (a category counts once for each level), nonzeros,
 *   sparse, added_nodes, nodes_without_features.
 * @returns A common status.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_features_info(netcentral_context *ctx,
                                                          const netcentral_features *features,
                                                          netcentral_result **result);

/* Adds a reference.
 * @returns `features`.
 * @since 1.1 */
NETCENTRAL_API netcentral_features *netcentral_features_retain(netcentral_features *features);

/* Drops a reference. @since 1.1 */
NETCENTRAL_API void netcentral_features_free(netcentral_features *features);

#ifdef __cplusplus
}
#endif

#endif
