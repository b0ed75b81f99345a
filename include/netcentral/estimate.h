/* What a graph is like, from a sample of it: its size, mean degree, tail and assortativity, and
 * what a search for its top nodes will cost.
 *
 * The calls on a sampler share all that it has paid for, with each other and with
 * netcentral_sampler_top_degree. Each spends up to `requests` further ones, and time and memory
 * follow that number. With 0 it reuses the last sample, and with NETCENTRAL_UNLIMITED it reads the
 * whole graph. A sample that is too small to say anything is NETCENTRAL_ERROR_DATA. Tails and plans
 * are of the degrees that the sampler ranks by. docs/extreme-values.md has the methods.
 *
 * Each result has the scalars requests (over all calls), stop, seed, design ("exact", "draws",
 * "jumps", "tours" or "found") and scope: "graph"; "component", that of the start nodes; or
 * "found", if the figures are of the nodes met and nothing can be said of the others. */
#ifndef NETCENTRAL_ESTIMATE_H
#define NETCENTRAL_ESTIMATE_H

#include <netcentral/sampler.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A row each for nodes (those that are not gone), edges, mean_degree, tail_index and assortativity.
 * One that is undefined or out of the sample's reach is left out, with a notice. Options: table
 * "estimate". Columns: quantity, value, low, high. Scalars: confidence, and verdict as for
 * netcentral_tail. */
NETCENTRAL_API netcentral_status netcentral_sampler_estimate(netcentral_context *ctx,
                                                             netcentral_sampler *sampler,
                                                             uint64_t requests,
                                                             const netcentral_options *options,
                                                             netcentral_result **result);

/* As netcentral_tail, for the graph's degrees. Options: table "tail". */
NETCENTRAL_API netcentral_status netcentral_sampler_tail(netcentral_context *ctx,
                                                         netcentral_sampler *sampler,
                                                         uint64_t requests,
                                                         const netcentral_options *options,
                                                         netcentral_result **result);

/* As netcentral_plan, from a pilot of `requests` requests: a short adaptive search and a sample.
 * With 0 or NETCENTRAL_UNLIMITED there is no search, and so no plan for the adaptive method.
 * Options: table "plan". */
NETCENTRAL_API netcentral_status netcentral_sampler_plan(netcentral_context *ctx,
                                                         netcentral_sampler *sampler, uint64_t k,
                                                         uint64_t requests,
                                                         const netcentral_options *options,
                                                         netcentral_result **result);

/* Reads degrees for the calls of evt.h from a file, or "-" for standard input: a list of values,
 * `degree count` lines, a table with a column "degree", or the JSON of `netcentral top`. Options:
 * table "degrees". Columns: degree (real), count; each degree once, falling. Scalars: ranked
 * (whether the rows name nodes in falling order, as a search's do), and from a search's JSON
 * nodes, found and spent, for the options of those names, as far as its summary tells. */
NETCENTRAL_API netcentral_status netcentral_degrees_read(netcentral_context *ctx, const char *path,
                                                         const netcentral_options *options,
                                                         netcentral_result **result);

#ifdef __cplusplus
}
#endif

#endif
