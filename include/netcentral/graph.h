/* The graph: immutable, reference-counted, and safe to share between threads.
 * Calls speak of nodes by id. A graph held in memory or in a file has the ids 0 to n-1, and what
 * the file calls a node is its name. Files are opened in io.h, and callbacks plugged in through
 * backend.h. */
#ifndef NETCENTRAL_GRAPH_H
#define NETCENTRAL_GRAPH_H

#include <netcentral/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The bits of netcentral_graph_flags, and of a backend's flags. */
enum {
    NETCENTRAL_DIRECTED = 1 << 0,
    NETCENTRAL_WEIGHTED = 1 << 1,
    NETCENTRAL_BIPARTITE = 1 << 2,    /* every edge joins a left node to a right node */
    NETCENTRAL_IN_DEGREES = 1 << 3,   /* directed, and degrees can be asked with NETCENTRAL_IN */
    NETCENTRAL_IN_NEIGHBORS = 1 << 4, /* directed, and so can neighbours */
    NETCENTRAL_CONCURRENT = 1 << 5,   /* callbacks may run on any thread, several at once */
    NETCENTRAL_METERED = 1 << 6,      /* the backend counts its own requests */
    NETCENTRAL_LIVE = 1 << 7,         /* it may change meanwhile: counts and lists may disagree */
    NETCENTRAL_BIASED = 1 << 8,       /* its random nodes are not quite uniform */
    NETCENTRAL_PARTIAL_DRAWS = 1 << 9 /* and miss so much of it that no estimate may rest on them */
};

/* Copies edges into a new graph. Repeats of an edge become one edge and their weights add, unless
 * an undirected graph has every edge both ways at equal weight. A self-loop counts once.
 * @param node_count The ids are 0 to node_count - 1. If it is 0, the ends are names as in a file:
 *   any 64-bit values, given ids in rising order.
 * @param weights One for each edge, or NULL. They are checked by the calls that use them.
 * Options: table "edges".
 * @returns NETCENTRAL_ERROR_ARGUMENT for an end that is no id.
 * Cost: O(n + m).
 * @since 1.0 */
NETCENTRAL_API netcentral_status
netcentral_graph_from_edges(netcentral_context *ctx, uint64_t node_count, const uint64_t *sources,
                            const uint64_t *targets, const double *weights, size_t edge_count,
                            const netcentral_options *options, netcentral_graph **graph);

/* As netcentral_graph_from_edges, with UTF-8 names for the ends. They are given ids in order of
 * first appearance, or in rising order if all are plain integers.
 * Options: table "edges".
 * @returns A common status.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_graph_from_named_edges(
    netcentral_context *ctx, const char *const *sources, const char *const *targets,
    const double *weights, size_t edge_count, const netcentral_options *options,
    netcentral_graph **graph);

/* Makes a graph that borrows compressed sparse rows. The arrays must stay unchanged until the last
 * handle that uses the graph is freed.
 * @param offsets Node v's neighbours are targets[offsets[v]] to targets[offsets[v + 1] - 1].
 * @param targets Rising strictly within a row. An undirected graph lists each edge at both ends.
 * @param weights One for each target, or NULL.
 * Options: table "csr".
 * @returns NETCENTRAL_ERROR_FORMAT if the arrays break those rules.
 * Cost: O(n + m), to check them once.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_graph_from_csr(
    netcentral_context *ctx, uint64_t node_count, const uint64_t *offsets, const uint32_t *targets,
    const double *weights, const netcentral_options *options, netcentral_graph **graph);

/* Reads a whole graph into memory, with its names and attributes. Ids are kept if they run from 0
 * to n-1; sparse ones are renumbered.
 * @param loaded A further reference to `graph`, if that is in memory or in a store.
 * @returns NETCENTRAL_ERROR_UNSUPPORTED if the backend has neither a node count nor `scan`.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_graph_load(netcentral_context *ctx,
                                                       netcentral_graph *graph,
                                                       netcentral_graph **loaded);

/* Adds a reference to a graph.
 * @returns The same graph.
 * @since 1.0 */
NETCENTRAL_API netcentral_graph *netcentral_graph_retain(netcentral_graph *graph);

/* Drops a reference to a graph, and frees it with the last. @since 1.0 */
NETCENTRAL_API void netcentral_graph_free(netcentral_graph *graph);

/* What a graph is, and what can be asked of it.
 * @returns NETCENTRAL_DIRECTED and the other bits above.
 * @since 1.0 */
NETCENTRAL_API uint64_t netcentral_graph_flags(const netcentral_graph *graph);

/* The number of nodes, where the ids tell it.
 * @returns n if the ids are 0 to n-1, else 0.
 * @since 1.0 */
NETCENTRAL_API uint64_t netcentral_graph_node_count(const netcentral_graph *graph);

/* The bound between the sides of a bipartite graph: its left nodes are the ids below it. Without a
 * node count it is only that bound, and counts nothing. A left node that an update added may lie
 * above it, and then has the unlisted attribute "netcentral.side" with the value "left".
 * @returns The bound, or 0 if there is none.
 * @since 1.0 */
NETCENTRAL_API uint64_t netcentral_graph_left_count(const netcentral_graph *graph);

/* Counts a graph's nodes and edges, and checks it if asked to.
 * Options: table "info".
 * Scalars: docs/jobs.md#info.
 * @returns NETCENTRAL_ERROR_FORMAT if the graph is damaged.
 * Cost: it reads the graph only if it must count or verify.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_graph_info(netcentral_context *ctx,
                                                       netcentral_graph *graph,
                                                       const netcentral_options *options,
                                                       netcentral_result **result);

/* Lists all of one node's neighbours, outside any budget.
 * @param direction NETCENTRAL_OUT or NETCENTRAL_IN.
 * Columns: node, and weight if there is one.
 * @returns NETCENTRAL_ERROR_UNSUPPORTED for NETCENTRAL_IN on a directed graph without
 *   NETCENTRAL_IN_NEIGHBORS.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_graph_neighbors(netcentral_context *ctx,
                                                            netcentral_graph *graph, uint64_t node,
                                                            int32_t direction,
                                                            netcentral_result **result);

/* Gives the degree of every node: its distinct neighbours, where a self-loop counts once. A node
 * that is gone gets 0.
 * @param direction NETCENTRAL_OUT or NETCENTRAL_IN, which are alike on an undirected graph.
 * @param degrees The caller's array, by id.
 * @param count Its length, which must be netcentral_graph_node_count.
 * @returns NETCENTRAL_ERROR_UNSUPPORTED unless the ids are 0 to n-1.
 * Cost: O(n), outside any budget; O(n + m) where degrees must be counted from lists.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_graph_degrees(netcentral_context *ctx,
                                                          netcentral_graph *graph,
                                                          int32_t direction, uint64_t *degrees,
                                                          size_t count);

/* Gives a node's name as it was written, or its id in decimal if it has none.
 * @param name Lent by the context until its next call of this function,
 *   netcentral_graph_attribute_key or netcentral_graph_attribute.
 * @returns A common status.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_graph_node_name(netcentral_context *ctx,
                                                            netcentral_graph *graph, uint64_t node,
                                                            const char **name);

/* Gives the id for a name.
 * @param name Needs "left:" or "right:" first if both sides of a bipartite graph have it.
 * @returns NETCENTRAL_ERROR_NOT_FOUND if no node has the name; NETCENTRAL_ERROR_DATA if both sides
 *   do.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_graph_find_node(netcentral_context *ctx,
                                                            netcentral_graph *graph,
                                                            const char *name, uint64_t *node);

/* Lists the keys of the nodes' attributes. "label" is the readable name.
 * @param index From 0.
 * @param key NULL after the last. Lent as by netcentral_graph_node_name.
 * @returns A common status.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_graph_attribute_key(netcentral_context *ctx,
                                                                netcentral_graph *graph,
                                                                size_t index, const char **key);

/* Gives one attribute of a node as text.
 * @param value NULL if the node lacks it. Lent as by netcentral_graph_node_name.
 * @returns A common status.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_graph_attribute(netcentral_context *ctx,
                                                            netcentral_graph *graph, uint64_t node,
                                                            const char *key, const char **value);

#ifdef __cplusplus
}
#endif

#endif
