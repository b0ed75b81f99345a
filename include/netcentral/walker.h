/* The walker: one or many random walks that keep their place between calls.
 *
 * Walks take turns: with W of them, step i (counted from 0 over all calls) belongs to walk i mod W.
 * Each draws from its own stream, so its path depends on nothing but the seed, its number and the
 * rows. A walk at a node without out-links starts afresh. docs/walks.md defines the kinds. */
#ifndef NETCENTRAL_WALKER_H
#define NETCENTRAL_WALKER_H

#include <netcentral/core.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct netcentral_walker netcentral_walker;

/* Makes a walker.
 * @param starts Walk w starts at starts[w mod start_count], or at a uniform node if start_count is
 *   0.
 * Options: table "walker".
 * @returns NETCENTRAL_ERROR_UNSUPPORTED if it needs random nodes that the backend lacks, or for a
 *   Metropolis-Hastings walk on a directed graph; NETCENTRAL_ERROR_DATA if there are no nodes.
 * Cost: O(walkers); O(m) to prepare weights on a local graph.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_walker_new(netcentral_context *ctx,
                                                       netcentral_graph *graph,
                                                       const uint64_t *starts, size_t start_count,
                                                       const netcentral_options *options,
                                                       netcentral_walker **walker);

/* Frees a walker. @since 1.0 */
NETCENTRAL_API void netcentral_walker_free(netcentral_walker *walker);

/* Takes steps, and writes the node that each one reaches.
 * @param steps Of all walks together.
 * @param nodes Has room for `steps` ids.
 * @param taken Less than `steps` only when the budget ends, the context is cancelled or the call
 *   fails; it is set even then.
 * @returns NETCENTRAL_OK also when the budget ends or the context is cancelled.
 * Cost: O(1) a step.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_walker_fill(netcentral_context *ctx,
                                                        netcentral_walker *walker, size_t steps,
                                                        uint64_t *nodes, size_t *taken);

/* As netcentral_walker_fill, into a table. A call that fails may still have taken steps, which are
 * lost.
 * Columns and scalars: docs/jobs.md#walk, except visits. The scalar steps is over all calls.
 * @returns As netcentral_walker_fill.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_walker_trace(netcentral_context *ctx,
                                                         netcentral_walker *walker, uint64_t steps,
                                                         netcentral_result **result);

/* Takes steps, and lists the k nodes that they visit most.
 * Columns and scalars: docs/jobs.md#walk, except walker. The scalar steps is over all calls.
 * @returns As netcentral_walker_fill.
 * Cost: memory follows the nodes visited.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_walker_visits(netcentral_context *ctx,
                                                          netcentral_walker *walker, uint64_t k,
                                                          uint64_t steps,
                                                          netcentral_result **result);

#ifdef __cplusplus
}
#endif

#endif
