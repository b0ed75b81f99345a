/* The extreme-value index xi of a tail P(D > x) ~ C x^(-1/xi). From the values in falling order
 * and a threshold at rank m, Hill's estimate is
 *
 *     xi = the mean over i < m of log(D_i / D_m).
 *
 * It is positive for any data, so the moments and kernel estimators stand beside it (curve.c),
 * and each gets its own threshold from a double bootstrap (bootstrap.c). The method is that of
 * Voitalov, van der Hoorn, van der Hofstad and Krioukov, "Scale-free networks well done", 2019.
 * The tail class says whether the three agree, and on what. */
#include "methods/tail/tail.h"

#include "base/memory.h"
#include "methods/tail/bootstrap.h"
#include "methods/tail/degree_sequence.h"
#include "numeric/laws.h"
#include "table/result.h"

#include <netcentral/evt.h>

#include <assert.h>

enum { LEAST_VALUES = 20 };

#define UNDERSMOOTHING 4
#define DRIFT_RANGE 256  /* thresholds are compared down to this many times fewer values */
#define DRIFT_WIDTH 1.25 /* times the usual width, since many thresholds are tested */
#define HEAVY_XI 0.25    /* above it the fourth moment is infinite */
#define AGREEMENT 0.15
#define MOST_MISSING 7 /* where so many are expected, there is none with a chance of 0.001 */

const nci_option nci_tail_options[] = {
    NCI_OPTION(nci_tail_config, order, NCI_INTEGER, "auto", "[2, inf)",
               "the rank of the threshold; auto chooses it by a double bootstrap"),
    NCI_OPTION(nci_tail_config, resamples, NCI_INTEGER, "500", "[20, 1000000]",
               "resamples of each of the bootstrap's two sizes"),
    NCI_OPTION(nci_tail_config, confidence, NCI_REAL, "0.95", "[0.5, 0.999]",
               "the level of the intervals"),
    NCI_OPTION(nci_tail_config, smooth, NCI_BOOLEAN, "auto", NULL,
               "spread tied whole numbers over a unit interval; auto unless the order is fixed"),
    NCI_OPTION_SEED(nci_tail_config),
    {0},
};

/* Widens an interval to reach from `low` to `high`. */
static void widen(nci_interval *interval, double low, double high) {
    interval->low = fmin(interval->low, low);
    interval->high = fmax(interval->high, high);
}

static void widen_to_bin(nci_fit *fit, const nci_bootstrap *bootstrap, size_t bin, double width) {
    if (bin == SIZE_MAX)
        return;
    double xi = bootstrap->points[bin].xi[fit->estimator];
    double margin = width * nci_bootstrap_error(bootstrap, fit->estimator, bin);
    if (isfinite(xi))
        widen(&fit->xi, xi - margin, xi + margin);
}

/* On real degrees the choice of the threshold matters far more than the noise at any one. */
static void widen_to_other_thresholds(nci_fit *fit, const nci_bootstrap *bootstrap, size_t bin,
                                      double width) {
    const nci_curve *curve = bootstrap->curve;
    int e = fit->estimator;

    /* The best threshold has a bias as large as its error; higher ones have less. */
    for (int step = 1; step <= 2; step++) {
        size_t higher = nci_curve_find(curve, fit->mass_above / pow(UNDERSMOOTHING, step));
        if (curve->bins[higher].units_above >= 2 * step * NCI_LEAST_ORDER)
            widen_to_bin(fit, bootstrap, higher, width / step);
    }

    /* What another seed might have chosen, or a retry. */
    for (size_t batch = 0; batch < NCI_BATCHES; batch++)
        widen_to_bin(fit, bootstrap, nci_bootstrap_choose(bootstrap, e, batch, 0), width / 2);
    widen_to_bin(fit, bootstrap, nci_bootstrap_choose(bootstrap, e, NCI_ALL_BATCHES, 1), width / 2);

    /* If the estimate drifts, no higher threshold may rule the interval out. */
    for (size_t b = nci_curve_find(curve, fit->mass_above / DRIFT_RANGE); b < bin; b++) {
        double xi = bootstrap->points[b].xi[e];
        double margin = DRIFT_WIDTH * width * nci_bootstrap_error(bootstrap, e, b);
        if (curve->bins[b].units_above >= 4 * NCI_LEAST_ORDER && isfinite(xi))
            widen(&fit->xi, xi + margin, xi - margin);
    }
}

static void fit_estimator(const nci_bootstrap *bootstrap, const nci_tail_config *config,
                          int estimator, nci_tail *tail) {
    const nci_curve *curve = bootstrap->curve;
    bool automatic = config->order == NCI_AUTO_INTEGER;
    size_t bin = automatic ? nci_bootstrap_choose(bootstrap, estimator, NCI_ALL_BATCHES, 0)
                           : curve->count - 1;
    if (bin == SIZE_MAX || !isfinite(bootstrap->points[bin].xi[estimator]))
        return;

    double xi = bootstrap->points[bin].xi[estimator], width = nci_normal_width(config->confidence);
    nci_fit *fit = &tail->fits[tail->count++];
    *fit = (nci_fit){estimator,
                     {xi, xi, xi},
                     nci_bootstrap_error(bootstrap, estimator, bin),
                     curve->bins[bin].mass_above,
                     curve->bins[bin].threshold};
    widen_to_bin(fit, bootstrap, bin, width);
    if (automatic)
        widen_to_other_thresholds(fit, bootstrap, bin, width);
    if (estimator == NCI_HILL)
        fit->xi.low = fmax(fit->xi.low, 0);
}

static double median(double a, double b, double c) {
    return fmax(fmin(a, b), fmin(fmax(a, b), c));
}

static nci_interval median_interval(const nci_tail *tail) {
    assert(tail->count > 0);
    const nci_interval *a = &tail->fits[0].xi, *b = &tail->fits[tail->count / 2].xi,
                       *c = &tail->fits[tail->count - 1].xi;
    return (nci_interval){median(a->value, b->value, c->value), median(a->low, b->low, c->low),
                          median(a->high, b->high, c->high)};
}

static nci_tail_class classify_tail(const nci_tail *tail) {
    if (tail->count < NCI_ESTIMATORS || tail->fits[NCI_HILL].mass_above < NCI_LEAST_ORDER)
        return NCI_UNCLEAR;
    /* Hill's estimate is positive whatever the tail, so it is left out of this test. */
    const nci_interval *moments = &tail->fits[NCI_MOMENTS].xi, *kernel = &tail->fits[NCI_KERNEL].xi;
    if (fmax(moments->value, kernel->value) < HEAVY_XI / 2 &&
        fmin(moments->low, kernel->low) <= 0 && fmin(moments->high, kernel->high) < 2 * HEAVY_XI)
        return NCI_LIGHT;

    const nci_fit *least = tail->fits, *most = tail->fits;
    for (const nci_fit *fit = tail->fits; fit < tail->fits + tail->count; fit++) {
        least = fit->xi.value < least->xi.value ? fit : least;
        most = fit->xi.value > most->xi.value ? fit : most;
    }
    if (most->xi.value - least->xi.value > AGREEMENT * fmax(1, 2 * tail->xi.value) ||
        tail->xi.low <= 0)
        return NCI_UNCLEAR;
    return least->xi.value > HEAVY_XI ? NCI_HEAVY : NCI_MODERATE;
}

static netcentral_status check_data(netcentral_context *ctx, const nci_histogram *histogram,
                                    const nci_tail_config *config) {
    double units = 0;
    for (size_t i = 0; i < histogram->count; i++)
        units += nci_level_units(&histogram->levels[i]);
    uint64_t needed = config->order == NCI_AUTO_INTEGER ? LEAST_VALUES : NCI_MAX(config->order, 3);
    if (units < (double)needed)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "too little data for a tail: %.0f positive values, of the %" PRIu64
                        " needed",
                        floor(units), needed);
    if (histogram->count == 1)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "there is no tail: the positive values are constant, all %g",
                        histogram->levels[0].value);
    if (config->smooth == 1 && histogram->fractional)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`smooth` needs whole numbers");
    return NETCENTRAL_OK;
}

static netcentral_status fit_all(netcentral_context *ctx, const nci_histogram *histogram,
                                 const nci_tail_config *config, nci_curve *curve,
                                 nci_bootstrap *bootstrap, nci_tail *tail) {
    bool automatic = config->order == NCI_AUTO_INTEGER;
    bool smooth = config->smooth == NCI_AUTO ? automatic && !histogram->fractional : config->smooth;
    NCI_TRY(nci_curve_build(ctx, histogram, smooth, (double)(config->order - 1), curve));
    NCI_TRY(nci_bootstrap_run(ctx, bootstrap, curve, config->resamples, config->seed));
    for (int estimator = 0; estimator < NCI_ESTIMATORS; estimator++)
        fit_estimator(bootstrap, config, estimator, tail);
    return NETCENTRAL_OK;
}

netcentral_status nci_tail_fit(netcentral_context *ctx, const nci_histogram *histogram,
                               const nci_tail_config *config, nci_tail *tail) {
    *tail = (nci_tail){0};
    NCI_TRY(check_data(ctx, histogram, config));

    nci_curve curve;
    nci_bootstrap bootstrap = {0};
    netcentral_status status = fit_all(ctx, histogram, config, &curve, &bootstrap, tail);
    nci_bootstrap_free(&bootstrap);
    nci_free(curve.bins);
    NCI_TRY(status);

    if (tail->count == 0 || tail->fits[0].estimator != NCI_HILL || tail->fits[0].xi.value <= 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "too little data for a tail: the largest values are nearly all equal");
    tail->xi = median_interval(tail);
    tail->tail_class = classify_tail(tail);
    return NETCENTRAL_OK;
}

static void report_rows(netcentral_context *ctx, const nci_tail *tail, netcentral_result *result) {
    static const char *const names[NCI_ESTIMATORS] = {"hill", "moments", "kernel"};
    const char **estimator = nci_result_add_texts(ctx, result, "estimator");
    double *xi = nci_result_add_reals(ctx, result, "xi");
    double *low = nci_result_add_reals(ctx, result, "low");
    double *high = nci_result_add_reals(ctx, result, "high");
    double *exponent = nci_result_add_reals(ctx, result, "exponent");
    uint64_t *order = nci_result_add_integers(ctx, result, "order");
    double *threshold = nci_result_add_reals(ctx, result, "threshold");
    if (!estimator || !xi || !low || !high || !exponent || !order || !threshold)
        return;
    for (size_t i = 0; i < tail->count; i++) {
        const nci_fit *fit = &tail->fits[i];
        estimator[i] = names[fit->estimator];
        xi[i] = fit->xi.value;
        low[i] = fit->xi.low;
        high[i] = fit->xi.high;
        exponent[i] = xi[i] > 0 ? 1 + 1 / xi[i] : NAN;
        order[i] = nci_whole(fit->mass_above + 1);
        threshold[i] = fit->threshold;
    }
}

static const char *const tail_classes[][2] = {
    [NCI_HEAVY] = {"heavy", "the estimators agree on a heavy tail"},
    [NCI_MODERATE] = {"moderate", "the estimators agree on a tail that is barely heavy"},
    [NCI_LIGHT] = {"light", "the tail is light: there is no power law, and no exponent to quote"},
    [NCI_UNCLEAR] = {"unclear", "the estimators disagree, or cannot rule out a light tail: "
                                "do not quote one exponent"},
};

const char *nci_tail_class_name(nci_tail_class tail_class) {
    return tail_classes[tail_class][0];
}

static void report_largest(netcentral_context *ctx, const nci_histogram *histogram,
                           const nci_fit *hill, double predicted, netcentral_result *result) {
    nci_result_set_real(ctx, result, "largest_predicted", predicted);
    double largest = histogram->levels[0].value;
    double beyond = hill->mass_above * pow(largest / hill->threshold, -1 / hill->xi.value);
    if (beyond > MOST_MISSING)
        nci_notice(ctx,
                   "Hill's fit expects %.0f values above the largest one seen: the very top is "
                   "lighter than the fit, and largest_predicted may be far too high",
                   beyond);
}

netcentral_result *nci_tail_report(netcentral_context *ctx, const nci_histogram *histogram,
                                   const nci_tail_config *config, const nci_tail *tail,
                                   bool sized) {
    netcentral_result *result = nci_result_new(ctx, tail->count);
    report_rows(ctx, tail, result);
    nci_result_set_text(ctx, result, "verdict", tail_classes[tail->tail_class][0]);
    nci_result_set_text(ctx, result, "explanation", tail_classes[tail->tail_class][1]);
    nci_result_set_real(ctx, result, "xi", tail->xi.value);
    nci_result_set_real(ctx, result, "xi_low", tail->xi.low);
    nci_result_set_real(ctx, result, "xi_high", tail->xi.high);
    if (sized)
        nci_result_set_integer(ctx, result, "nodes", nci_whole(histogram->mass));
    nci_result_set_real(ctx, result, "largest", histogram->levels[0].value);

    const nci_fit *hill = &tail->fits[NCI_HILL];
    double scale = hill->mass_above / histogram->mass * pow(hill->threshold, 1 / hill->xi.value);
    double largest = nci_pareto_degree(scale * histogram->mass, hill->xi.value, 1);
    if (tail->tail_class != NCI_LIGHT && isnormal(largest)) {
        nci_result_set_real(ctx, result, "scale", scale);
        if (sized)
            report_largest(ctx, histogram, hill, largest, result);
    }
    nci_result_set_real(ctx, result, "confidence", config->confidence);
    nci_result_set_integer(ctx, result, "seed", config->seed);
    return result;
}

static netcentral_status fit_values(netcentral_context *ctx, const double *values,
                                    const uint64_t *counts, size_t length,
                                    const nci_tail_config *config, nci_histogram *histogram,
                                    netcentral_result **result) {
    nci_tail tail;
    NCI_TRY(nci_histogram_fill(ctx, histogram, values, counts, length));
    NCI_TRY(nci_tail_fit(ctx, histogram, config, &tail));
    return nci_result_finish(nci_tail_report(ctx, histogram, config, &tail, true), result);
}

netcentral_status netcentral_tail(netcentral_context *ctx, const double *values,
                                  const uint64_t *counts, size_t length,
                                  const netcentral_options *options, netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, result && (values || length == 0));
    nci_tail_config config;
    NCI_TRY(nci_options_read(ctx, options, nci_tail_options, &config));

    nci_histogram histogram = {0};
    netcentral_status status = fit_values(ctx, values, counts, length, &config, &histogram, result);
    nci_histogram_free(&histogram);
    return status;
}
