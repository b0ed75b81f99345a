/* Updates: a new graph from an old one and some changes. docs/updates.md has the rules.
 *
 * The old graph stays as it is. The new one, a snapshot, shares its arrays and keeps its ids, and
 * every call takes it. Whatever the order of the calls below, edges are first removed, then set,
 * then added. A call that fails leaves the changes as they were. */
#ifndef NETCENTRAL_UPDATE_H
#define NETCENTRAL_UPDATE_H

#include <netcentral/core.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct netcentral_changes netcentral_changes;

/* What is done with edges. */
enum {
    NETCENTRAL_REMOVE_EDGES = 0,
    NETCENTRAL_SET_EDGES = 1, /* as the next, but a weight replaces that of an edge that exists */
    NETCENTRAL_ADD_EDGES = 2  /* weights add; in an unweighted graph an edge that exists stays */
};

/* Starts an empty list of changes to a graph. One thread at a time may use it.
 * Options: table "update".
 * @returns As netcentral_graph_load.
 * Cost: O(1), but a mapped store is verified once, and a graph that is neither in memory nor in a
 *   store is loaded. Ids are then those of the loaded graph.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_changes_new(netcentral_context *ctx,
                                                        netcentral_graph *graph,
                                                        const netcentral_options *options,
                                                        netcentral_changes **changes);

/* Frees a list of changes. @since 1.1 */
NETCENTRAL_API void netcentral_changes_free(netcentral_changes *changes);

/* Adds the nodes that the graph lacks. They get the next ids, which the calls below take at once.
 * @param names NULL for `count` new nodes, which are named by their ids.
 * @param right Whether they are on the right side, if the graph is bipartite.
 * @param nodes NULL, or receives the id for each name, old or new.
 * @returns NETCENTRAL_ERROR_DATA for an empty name.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_changes_add_nodes(netcentral_context *ctx,
                                                              netcentral_changes *changes,
                                                              const char *const *names,
                                                              size_t count, int32_t right,
                                                              uint64_t *nodes);

/* Removes all edges that the nodes have in the old graph. Their ids, names and attributes stay.
 * @returns A common status.
 * Cost: their degrees; O(m) if the graph is directed and lacks NETCENTRAL_IN_NEIGHBORS.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_changes_remove_nodes(netcentral_context *ctx,
                                                                 netcentral_changes *changes,
                                                                 const uint64_t *nodes,
                                                                 size_t count);

/* Removes, sets or adds edges, by the ids of their ends. As in netcentral_graph_from_edges, a
 * batch that has every undirected edge both ways at equal weight counts each once.
 * @param action NETCENTRAL_ADD_EDGES or one of the two before it.
 * @param weights NULL if all are 1. A removal ignores them.
 * @returns NETCENTRAL_ERROR_NOT_FOUND for the removal of an edge that the old graph lacks;
 *   NETCENTRAL_ERROR_DATA for an edge within one side, a weight that is negative or not finite, or
 *   one other than 1 in an unweighted graph.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_changes_edges(netcentral_context *ctx,
                                                          netcentral_changes *changes,
                                                          int32_t action, const uint64_t *sources,
                                                          const uint64_t *targets,
                                                          const double *weights, size_t count);

/* As netcentral_changes_edges, by names. Unless the edges are removed, a new name adds a node. In a
 * bipartite graph the sources are on the left side.
 * @returns As netcentral_changes_edges and netcentral_changes_add_nodes.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_changes_named_edges(
    netcentral_context *ctx, netcentral_changes *changes, int32_t action,
    const char *const *sources, const char *const *targets, const double *weights, size_t count);

/* As netcentral_changes_named_edges, for all edges of another graph, such as one from
 * netcentral_graph_open_like or netcentral_graph_from_arrow. Unless they are removed, its nodes and
 * its attributes come with them.
 * @param nodes NULL to go by names. Else the id here for each node of `other`, or, in a removal,
 *   NETCENTRAL_UNLIMITED if there is none.
 * @returns As netcentral_changes_named_edges; NETCENTRAL_ERROR_DATA if only one of the graphs is
 *   directed or, by names, bipartite, or if weights are to be set that are sums over repeats.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_changes_merge(netcentral_context *ctx,
                                                          netcentral_changes *changes,
                                                          int32_t action, netcentral_graph *other,
                                                          const uint64_t *nodes);

/* Sets an attribute of some nodes or edges. The others keep their values.
 * @param targets NULL for nodes. Else the edges lead from `nodes` to these, and must exist after
 *   the update.
 * @param values A NULL or empty one removes the value.
 * @returns A common status.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_changes_attribute(
    netcentral_context *ctx, netcentral_changes *changes, const char *key, const uint64_t *nodes,
    const uint64_t *targets, const char *const *values, size_t count);

/* Makes the new graph.
 * @returns NETCENTRAL_ERROR_NOT_FOUND for an attribute of an edge that it would lack.
 * Cost: the changes, and the degrees of the nodes whose edges change. When the replaced rows of a
 *   chain of updates near the size of the graph, it is compacted in O(n + m).
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_changes_apply(netcentral_context *ctx,
                                                          const netcentral_changes *changes,
                                                          netcentral_graph **updated);

/* As netcentral_graph_open, for a file of changes to a graph. It is directed and bipartite if that
 * is. If that has weights or attributes of edges, those of the file are read too.
 * Options: table "open".
 * @returns As netcentral_graph_open.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_graph_open_like(netcentral_context *ctx,
                                                            netcentral_graph *graph,
                                                            const char *path,
                                                            const netcentral_options *options,
                                                            netcentral_graph **opened);

#ifdef __cplusplus
}
#endif

#endif
