/* The community around seeds, found by reading only their surroundings. */
#ifndef NETCENTRAL_COMMUNITY_H
#define NETCENTRAL_COMMUNITY_H

#include <netcentral/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Lists a set of nodes that holds the seeds and has a low conductance, cut / min(volume, rest).
 *
 * It is the best prefix of the nodes in order of personalized PageRank over degree. Volumes and
 * cuts are sums of weights, in which a self-loop counts once. On a directed graph they are those of
 * the out-links. Besides the seeds, only nodes whose rows were read in full are listed.
 * @param seeds At least one. The walk restarts at each equally often.
 * Options: table "community".
 * Columns and scalars: docs/jobs.md#community.
 * @returns NETCENTRAL_ERROR_NOT_FOUND for a seed that is gone; NETCENTRAL_ERROR_OPTION for more
 *   seeds than "max_size".
 * Cost: time and memory follow the part explored.
 * Reference: Andersen, Chung and Lang, "Local graph partitioning using PageRank vectors", 2006.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_community(netcentral_context *ctx,
                                                      netcentral_graph *graph,
                                                      const uint64_t *seeds, size_t seed_count,
                                                      const netcentral_options *options,
                                                      netcentral_result **result);

#ifdef __cplusplus
}
#endif

#endif
