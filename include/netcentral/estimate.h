/* What a graph is like, from a sample of it: its size, mean degree, tail and assortativity, and
 * what a search for its top nodes will cost.
 *
 * The calls on a sampler share all that it has paid for, with each other and with
 * netcentral_sampler_top_degree. Each spends up to `requests` further ones, and time and memory
 * follow that number. With 0 it reuses the last sample, and with NETCENTRAL_UNLIMITED it reads the
 * whole graph. Tails and plans are of the degrees that the sampler ranks by.
 * docs/extreme-values.md has the methods.
 *
 * Any call on a sample returns NETCENTRAL_ERROR_DATA if that is too small to say anything, and
 * NETCENTRAL_ERROR_UNSUPPORTED if the backend has no random nodes and no start was added. */
#ifndef NETCENTRAL_ESTIMATE_H
#define NETCENTRAL_ESTIMATE_H

#include <netcentral/sampler.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Estimates the nodes (those that are not gone), edges, mean degree, tail index and assortativity.
 * One that is undefined or out of the sample's reach is left out, with a notice.
 * Options: table "estimate".
 * Columns and scalars: docs/jobs.md#estimate.
 * @returns As any call on a sample.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_sampler_estimate(netcentral_context *ctx,
                                                             netcentral_sampler *sampler,
                                                             uint64_t requests,
                                                             const netcentral_options *options,
                                                             netcentral_result **result);

/* As netcentral_tail, for the graph's degrees.
 * Options: table "tail".
 * Columns and scalars: docs/jobs.md#tail.
 * @returns As any call on a sample, and as netcentral_tail.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_sampler_tail(netcentral_context *ctx,
                                                         netcentral_sampler *sampler,
                                                         uint64_t requests,
                                                         const netcentral_options *options,
                                                         netcentral_result **result);

/* As netcentral_plan, from a pilot: a short adaptive search and a sample.
 * @param requests For the pilot. With 0 or NETCENTRAL_UNLIMITED there is no search, and so no plan
 *   for the adaptive method.
 * Options: table "plan".
 * Columns and scalars: docs/jobs.md#plan, except the columns rank and degree.
 * @returns As any call on a sample; NETCENTRAL_ERROR_UNSUPPORTED also if it cannot reach all nodes
 *   fairly.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_sampler_plan(netcentral_context *ctx,
                                                         netcentral_sampler *sampler, uint64_t k,
                                                         uint64_t requests,
                                                         const netcentral_options *options,
                                                         netcentral_result **result);

/* Reads degrees for the calls of evt.h: a list of values, `degree count` or `node degree` lines, a
 * table with a column "degree", or the JSON of `netcentral top`.
 * @param path "-" is standard input.
 * Options: table "degrees".
 * Columns: degree (real), count. Each degree stands once, in falling order.
 * Scalars: ranked (whether the rows name nodes in falling order, as a search's do); from a search's
 *   JSON nodes, found and spent, for the options of those names, as far as its summary tells.
 * @returns NETCENTRAL_ERROR_DATA if the file has no degrees; NETCENTRAL_ERROR_FORMAT if its numbers
 *   do not tell which kind of line it has.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_degrees_read(netcentral_context *ctx, const char *path,
                                                         const netcentral_options *options,
                                                         netcentral_result **result);

/* As netcentral_degrees_read, from a table.
 * @param table A search's result also gives its summary.
 * Options: table "degrees".
 * @returns As netcentral_degrees_read.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_degrees_from_table(netcentral_context *ctx,
                                                               const netcentral_result *table,
                                                               const netcentral_options *options,
                                                               netcentral_result **result);

#ifdef __cplusplus
}
#endif

#endif
