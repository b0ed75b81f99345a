/* PageRank, global or personalized: exactly, or its top k from the part of the graph near the
 * seeds.
 *
 * A surfer follows an out-link, chosen by weight, with probability `damping`; otherwise, and always
 * where there is no out-link, it restarts at a seed. A node's score is the share of time spent
 * there, so all scores sum to 1. */
#ifndef NETCENTRAL_PAGERANK_H
#define NETCENTRAL_PAGERANK_H

#include <netcentral/filter.h>
#include <netcentral/result.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Lists the nodes of highest PageRank, best first, or in order of id with the option "sorted" off.
 *
 * With seeds, the method "auto" is exact for all nodes, and "push" for fewer or under a budget.
 * Without, it is exact, or "complete-path" from random nodes under a budget or without a node
 * count. The methods other than "exact" work on any backend and within a budget, and list only
 * nodes that they reached.
 * @param seeds May repeat. With none it is the global PageRank.
 * @param weights One for each seed; NULL for equal ones.
 * @param k At least 1; NETCENTRAL_UNLIMITED for all.
 * Options: table "pagerank".
 * Columns and scalars: docs/jobs.md#pagerank, except those of batches and of unknown names.
 * @returns NETCENTRAL_ERROR_DATA if the seeds' weights sum to 0; NETCENTRAL_ERROR_UNSUPPORTED
 *   without seeds, on a graph that has neither a node count nor random nodes.
 * Cost: "exact" reads the whole graph, in O(m) per iteration. The others cost what they explore.
 * Reference: Avrachenkov, Litvak, Nemirovsky, Smirnova and Sokol, "Quick detection of top-k
 *   personalized PageRank lists", 2011.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_pagerank(netcentral_context *ctx,
                                                     netcentral_graph *graph, const uint64_t *seeds,
                                                     const double *weights, size_t seed_count,
                                                     uint64_t k, const netcentral_options *options,
                                                     netcentral_result **result);

/* As netcentral_pagerank, of the nodes that pass a filter. The options "exclude_seeds",
 * "exclude_neighbors" and "degree_power" narrow and order the list further, in either call. The
 * stopping rule and the scalars are about that list, which lacks the nodes that no seed reaches
 * unless k is NETCENTRAL_UNLIMITED.
 * @param filter NULL for all nodes.
 * @returns As netcentral_pagerank.
 * Cost: what it explores. If that nears the cost of the method "block", it turns to that.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_pagerank_among(
    netcentral_context *ctx, netcentral_graph *graph, const netcentral_filter *filter,
    const uint64_t *seeds, const double *weights, size_t seed_count, uint64_t k,
    const netcentral_options *options, netcentral_result **result);

/* As netcentral_pagerank from each seed alone, on all threads. The lists are the same, except that
 * all seeds share one budget, and that under "auto" a seed that reaches few nodes lists only those.
 * @param receive Gets rows as they are ready: on the calling thread, in the order of the seeds,
 *   some whole lists at a time, and at least once.
 * Options: table "pagerank".
 * Columns: docs/jobs.md#pagerank.
 * Scalars: method, damping, seed, lists, stop, expected_correct, and requests under a budget; each
 *   of the batch so far.
 * @returns As netcentral_pagerank, or the status with which `receive` ended the call.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_pagerank_each(
    netcentral_context *ctx, netcentral_graph *graph, const uint64_t *seeds, size_t seed_count,
    uint64_t k, const netcentral_options *options, netcentral_rows_fn receive, void *user);

/* As netcentral_pagerank_among for many sets of seeds, delivered as by netcentral_pagerank_each.
 * Where that costs less than pushing, "auto" solves several queries in one block.
 * @param offsets query_count + 1 of them. Query i has the seeds, and the weights, from offsets[i]
 *   up to offsets[i + 1]. One without seeds gets no rows.
 * Columns: query, which is its position; then as netcentral_pagerank.
 * @returns As netcentral_pagerank_each. All seeds are checked before the first rows.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_pagerank_batch(
    netcentral_context *ctx, netcentral_graph *graph, const netcentral_filter *filter,
    const uint64_t *offsets, const uint64_t *seeds, const double *weights, size_t query_count,
    uint64_t k, const netcentral_options *options, netcentral_rows_fn receive, void *user);

#ifdef __cplusplus
}
#endif

#endif
