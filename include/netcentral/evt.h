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

/* The Hill, moments and kernel estimates of xi, each at a threshold chosen by a double bootstrap.
 * Zeros are left out. Fewer than 20 positive values (3 with a fixed "order"), or constant ones, are
 * NETCENTRAL_ERROR_DATA. Options: table "tail".
 *
 * Columns: estimator, xi, low, high, exponent (missing unless xi > 0), order (the rank of the
 * threshold), threshold. Scalars: verdict ("heavy", "moderate", "light" or "unclear"), explanation,
 * xi, xi_low, xi_high (medians over the estimators), nodes, largest, confidence, seed; and from
 * Hill's fit, unless the tail is light, scale (C) and largest_predicted. */
NETCENTRAL_API netcentral_status netcentral_tail(netcentral_context *ctx, const double *values,
                                                 const uint64_t *counts, size_t length,
                                                 const netcentral_options *options,
                                                 netcentral_result **result);

/* The two calls below describe a graph by its degrees: all of them; or the largest ones and the
 * option "nodes", and the rest are extrapolated; or none, and the options "nodes", "xi" and
 * "scale". A k beyond the graph is cut to it. */

/* The degrees of ranks 1 to k. Options: table "model". Columns: rank, degree. Scalars: nodes,
 * mean_degree, largest, and xi if degrees were extrapolated. */
NETCENTRAL_API netcentral_status netcentral_predict_degrees(
    netcentral_context *ctx, const double *degrees, const uint64_t *counts, size_t length,
    uint64_t k, const netcentral_options *options, netcentral_result **result);

/* What a search for the top k will find, and how to split its requests. With the option "budget"
 * each method has one row, for that budget; with "recall", one for the least budget that reaches
 * it; with neither, a row for each of several recalls. The adaptive method is planned only from a
 * search that it made (the options "found" and "spent"), and then comes first. The walk's budget is
 * in independent samples. Options: tables "plan" and, within it, "model".
 *
 * Columns: method, budget; sources, look_ups and share (the requests of each stage, and the first's
 * share; missing unless two-stage); recall, correct (recall times k), first_error (the expected
 * rank of the first node missed, k + 1 if none is). Scalars: those of netcentral_predict_degrees;
 * k; the first row again, or the first for a recall of 0.9; source_cost; for the adaptive method
 * pilot_recall and gain; for the walk alpha, and the largest node's hitting_time and return_time.
 */
NETCENTRAL_API netcentral_status netcentral_plan(netcentral_context *ctx, const double *degrees,
                                                 const uint64_t *counts, size_t length, uint64_t k,
                                                 const netcentral_options *options,
                                                 netcentral_result **result);

#ifdef __cplusplus
}
#endif

#endif
