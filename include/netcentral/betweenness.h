/* Alpha current-flow betweenness, and what removing the top of a ranking does to a network.
 * All read the whole graph, ignore self-loops and make a directed graph symmetric, with a notice.
 */
#ifndef NETCENTRAL_BETWEENNESS_H
#define NETCENTRAL_BETWEENNESS_H

#include <netcentral/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Lists the nodes or edges of highest alpha current-flow betweenness, best first.
 *
 * A unit of current enters at a source and leaves at a grounded target, while each node leaks 1 -
 * alpha of what it carries. An edge scores its weight times its mean absolute potential difference
 * over all ordered pairs of nodes, and a node the sum of its edges. With alpha = 1 that is
 * classical current-flow betweenness, in which a pair from two components adds nothing.
 * @param k At least 1; NETCENTRAL_UNLIMITED for all.
 * Options: table "betweenness".
 * Columns and scalars: docs/jobs.md#betweenness.
 * @returns NETCENTRAL_ERROR_DATA if the weights span too many orders of magnitude.
 * Cost: "exact" takes O(m n^2) time and O(n^2) memory in the size of a component; "pairs" and
 *   "sketch" take O(m) per iteration of each solve, and linear memory.
 * Reference: Sokol, "Graph-based semi-supervised learning methods and quick detection of central
 *   nodes", 2014, chapter 7.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_betweenness(netcentral_context *ctx,
                                                        netcentral_graph *graph, uint64_t k,
                                                        const netcentral_options *options,
                                                        netcentral_result **result);

/* Removes nodes one after another, and measures what is left at even steps. Weights are ignored.
 * @param ranking The nodes in order of removal.
 * Options: table "vulnerability".
 * Columns and scalars: docs/jobs.md#vulnerability. The column ranking is there only with the option
 *   "name".
 * @returns NETCENTRAL_ERROR_DATA if a node is listed twice.
 * Cost: O(m) per step and 64 sources of distances.
 * Reference: Holme, Kim, Yoon and Han, "Attack vulnerability of complex networks", 2002.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_vulnerability(netcentral_context *ctx,
                                                          netcentral_graph *graph,
                                                          const uint64_t *ranking, size_t count,
                                                          const netcentral_options *options,
                                                          netcentral_result **result);

/* As netcentral_vulnerability, but it removes edges, and all nodes stay. Self-loops do not count,
 * and opposite arcs of a directed graph are one edge, which goes with the first that is listed.
 * @param sources One end of each edge, in order of removal.
 * @param targets The other ends. An edge may be given either way round.
 * @returns NETCENTRAL_ERROR_NOT_FOUND for an edge that the graph lacks; NETCENTRAL_ERROR_DATA if
 *   one is listed twice.
 * @since 1.1 */
NETCENTRAL_API netcentral_status
netcentral_vulnerability_edges(netcentral_context *ctx, netcentral_graph *graph,
                               const uint64_t *sources, const uint64_t *targets, size_t count,
                               const netcentral_options *options, netcentral_result **result);

#ifdef __cplusplus
}
#endif

#endif
