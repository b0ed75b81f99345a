/* The attributes of nodes and edges, in batches and with their types.
 * An attribute is signed, real or boolean if all of its values in the graph are, and else text; so
 * are "label" and the attributes of a backend's callbacks. netcentral_graph_attribute gives a
 * node's value as it was written. A key that is a column's name already gets "_" after it. */
#ifndef NETCENTRAL_ATTRIBUTES_H
#define NETCENTRAL_ATTRIBUTES_H

#include <netcentral/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Gives a table with a row for each of the nodes.
 * @param nodes NULL, with a count of NETCENTRAL_UNLIMITED, for 0 to n-1.
 * @param count With 0 the table only tells the keys and their types.
 * @param keys Ends with NULL; or is NULL for all.
 * Columns: node, then one for each key.
 * @returns NETCENTRAL_ERROR_NOT_FOUND for an unknown key; NETCENTRAL_ERROR_UNSUPPORTED for all
 *   nodes, unless the ids are 0 to n-1.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_graph_node_attributes(
    netcentral_context *ctx, netcentral_graph *graph, const uint64_t *nodes, uint64_t count,
    const char *const *keys, netcentral_result **result);

/* As netcentral_graph_node_attributes for edges, which have attributes if the graph was opened with
 * "edge_attributes", or got them from netcentral_graph_annotate.
 * @param sources One end of each edge; or NULL, with a count of NETCENTRAL_UNLIMITED, for every
 *   edge once, in the order of their ids.
 * @param targets The other ends; NULL if `sources` is. An undirected edge may be given either way
 *   round.
 * Columns: source, target, then one for each key.
 * @returns NETCENTRAL_ERROR_NOT_FOUND for an unknown edge or key; NETCENTRAL_ERROR_UNSUPPORTED
 *   unless the graph is in memory or in a store.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_graph_edge_attributes(
    netcentral_context *ctx, netcentral_graph *graph, const uint64_t *sources,
    const uint64_t *targets, uint64_t count, const char *const *keys, netcentral_result **result);

#ifdef __cplusplus
}
#endif

#endif
