/* The sampler: explores a graph within a request budget and remembers all that it paid for.
 * It never asks twice, so after the graph has changed, make a new one. */
#ifndef NETCENTRAL_SAMPLER_H
#define NETCENTRAL_SAMPLER_H

#include <netcentral/core.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct netcentral_sampler netcentral_sampler;

/* Makes a sampler. It sends no request.
 * Options: table "sampler".
 * @returns A common status.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_sampler_new(netcentral_context *ctx,
                                                        netcentral_graph *graph,
                                                        const netcentral_options *options,
                                                        netcentral_sampler **sampler);

/* Frees a sampler. @since 1.0 */
NETCENTRAL_API void netcentral_sampler_free(netcentral_sampler *sampler);

/* Adds a node to start from, as the way into a graph that has no random nodes.
 * @returns A common status.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_sampler_add_start(netcentral_context *ctx,
                                                              netcentral_sampler *sampler,
                                                              uint64_t node);

/* Lists the nodes of largest degree that the requests can find, going on from earlier calls.
 *
 * A directed graph is ranked by in-degree and a bipartite one by its right side, unless the option
 * "degree" is "out". Every listed degree is a true one, so the list is short if fewer than k are
 * known. Ties go to the lower id. docs/top-degree.md has the methods.
 * @param k At least 1.
 * @param requests With NETCENTRAL_UNLIMITED the default method is an exact scan.
 * Columns and scalars: docs/jobs.md#top, except those of `changes` and `since`.
 * @returns NETCENTRAL_ERROR_UNSUPPORTED if the backend lacks the degrees or lists that the method
 *   reads, or has no random nodes and no start was added.
 * Cost: O(n) for the scan. Under a budget, time and memory follow the budget and not the graph.
 * Reference: Avrachenkov, Litvak, Ostroumova Prokhorenkova and Suyargulova, "Quick detection of
 *   high-degree entities in large directed networks", 2014.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_sampler_top_degree(netcentral_context *ctx,
                                                               netcentral_sampler *sampler,
                                                               uint64_t k, uint64_t requests,
                                                               netcentral_result **result);

/* Starts from an earlier list, whose nodes sampling looks up first.
 * @param names Best first. They are names since ids may differ between versions of a graph, and
 *   those that the graph no longer has are allowed.
 * @returns NETCENTRAL_ERROR_DATA if a name is listed twice.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_sampler_track(netcentral_context *ctx,
                                                          netcentral_sampler *sampler,
                                                          const char *const *names, size_t count);

/* Compares a list with the earlier one: a row for each of its nodes, then for each that left.
 * @param top A result of netcentral_sampler_top_degree on this sampler.
 * Columns: node (the name, as text), change, rank and earlier_rank, as in docs/jobs.md#top.
 * Scalars: entered, left, moved.
 * @returns A common status.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_sampler_changes(netcentral_context *ctx,
                                                            netcentral_sampler *sampler,
                                                            const netcentral_result *top,
                                                            netcentral_result **result);

#ifdef __cplusplus
}
#endif

#endif
