/* Extreme values: how heavy a tail is, and what it costs to find the nodes in it.
 *
 * xi is the extreme-value index: P(D > x) ~ C x^(-1/xi), and the density's exponent is 1 + 1/xi.
 * These calls take arrays; estimate.h has the same for a graph. Value i stands counts[i] times,
 * or once if `counts` is NULL, in any order. A histogram is never expanded, so time and memory
 * follow `length`. docs/extreme-values.md has the methods. */
#ifndef NETCENTRAL_EVT_H
#define NETCENTRAL_EVT_H

#include <netcentral/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Gives the Hill, moments and kernel estimates of xi, each at a threshold chosen by a double
 * bootstrap.
 * @param values Finite and not negative. Zeros are left out.
 * Options: table "tail".
 * Columns and scalars: docs/jobs.md#tail, except design, scope, requests, failed and stop.
 * @returns NETCENTRAL_ERROR_DATA for fewer than 20 positive values (3 with a fixed "order"), or
 *   constant ones.
 * Reference: Voitalov, van der Hoorn, van der Hofstad and Krioukov, "Scale-free networks well
 *   done", 2019.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_tail(netcentral_context *ctx, const double *values,
                                                 const uint64_t *counts, size_t length,
                                                 const netcentral_options *options,
                                                 netcentral_result **result);

/* The two calls below describe a graph by its degrees: all of them; or the largest ones and the
 * option "nodes", and the rest are extrapolated; or none, and the options "nodes", "xi" and
 * "scale". A k beyond the graph is cut to it. */

/* Predicts the degrees of ranks 1 to k.
 * Options: table "model".
 * Columns: rank, degree.
 * Scalars: nodes, mean_degree, largest, and xi if degrees were extrapolated.
 * @returns NETCENTRAL_ERROR_DATA if the degrees are all 0, or too few to extrapolate.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_predict_degrees(
    netcentral_context *ctx, const double *degrees, const uint64_t *counts, size_t length,
    uint64_t k, const netcentral_options *options, netcentral_result **result);

/* Predicts what a search for the top k will find, and how to split its requests.
 *
 * With the option "budget" each method has one row, for that budget; with "recall", one for the
 * least budget that reaches it; with neither, a row for each of several recalls. With both, the
 * rows are for the budget, and "recall" replaces 0.9 as the target of the column largest_k. The
 * adaptive method is planned only from a search that it made (the options "found" and "spent"), and
 * then comes first.
 * Options: tables "plan" and, within it, "model".
 * Columns and scalars: docs/jobs.md#plan, except the columns rank and degree and the scalars
 *   design, scope, requests, failed, stop and seed.
 * @returns As netcentral_predict_degrees.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_plan(netcentral_context *ctx, const double *degrees,
                                                 const uint64_t *counts, size_t length, uint64_t k,
                                                 const netcentral_options *options,
                                                 netcentral_result **result);

#ifdef __cplusplus
}
#endif

#endif
