/* Alpha current-flow betweenness, and what removing the top of a ranking does to a network.
 * Both read the whole graph, ignore self-loops and make a directed graph symmetric, with a notice.
 */
#ifndef NETCENTRAL_BETWEENNESS_H
#define NETCENTRAL_BETWEENNESS_H

#include <netcentral/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A unit of current enters at a source and leaves at a grounded target, while each node leaks
 * 1 - alpha of what it carries. An edge scores its weight times its mean absolute voltage drop over
 * all ordered pairs of nodes, and a node the sum of its edges. With alpha = 1 that is classical
 * current-flow betweenness, in which a pair from two components adds nothing.
 *
 * Returns the k highest, best first; all if k is NETCENTRAL_UNLIMITED. Options: table
 * "betweenness". The method "exact" takes O(m n^2) time and O(n^2) memory in the size of a
 * component; "pairs" and "sketch" take O(m) per iteration of each solve, and linear memory.
 *
 * Columns: node and score; with `edges`, source, target and score.
 * Scalars: method, alpha, truncated, solves, error (an edge's relative standard error), stop and,
 * unless exact, seed. */
NETCENTRAL_API netcentral_status netcentral_betweenness(netcentral_context *ctx,
                                                        netcentral_graph *graph, uint64_t k,
                                                        const netcentral_options *options,
                                                        netcentral_result **result);

/* Removes the nodes of `ranking` from the first on, and measures what is left at even steps.
 * Weights are ignored. Options: table "vulnerability". O(m) per step and 64 sources of distances.
 *
 * Columns: removed, share_removed, largest_component (its nodes), mean_inverse_distance (over all
 * ordered pairs of the whole graph, so a removed node is infinitely far), error (the standard error
 * of that mean; 0 unless sources were sampled), and first, if the option `name` is set, ranking.
 * Scalars: nodes, sources, seed, stop. */
NETCENTRAL_API netcentral_status netcentral_vulnerability(netcentral_context *ctx,
                                                          netcentral_graph *graph,
                                                          const uint64_t *ranking, size_t count,
                                                          const netcentral_options *options,
                                                          netcentral_result **result);

#ifdef __cplusplus
}
#endif

#endif
