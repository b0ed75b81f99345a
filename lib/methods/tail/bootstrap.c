#include "methods/tail/bootstrap.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/random.h"

#include <math.h>

enum { SIZES = 2, MOST_TRIES = 50 };
static const double shares[SIZES] = {M_SQRT1_2, 0.5}; /* n1 / n and n2 / n */

#define RULED_OUT_PER_TRY 0.005 /* of the values */
#define SEARCHED 0.99

/* Sums over the resamples in which an estimator is defined at a bin. */
typedef struct nci_resample_sums {
    double count, gap, gap_square, shift, shift_square;
} nci_resample_sums;

static nci_resample_sums *sums_of(const nci_bootstrap *bootstrap, size_t batch, size_t size,
                                  int estimator) {
    size_t row = (batch * SIZES + size) * NCI_ESTIMATORS + (size_t)estimator;
    return bootstrap->sums + row * bootstrap->curve->count;
}

/* Poisson counts make the bins independent. For a large mean, four uniform variates from one draw
 * are near enough: only the mean and the variance matter. */
static double draw_count(nci_random *random, double mean) {
    if (mean > 16) {
        uint64_t bits = nci_random_bits(random), sum = 0;
        for (int shift = 0; shift < 64; shift += 16)
            sum += bits >> shift & 0xffff;
        return mean + ((double)sum / 0xffff - 2) * sqrt(3 * mean);
    }
    double term = exp(-mean), rest = nci_random_unit(random) - term;
    int count = 0;
    while (rest > 0 && count < 100) {
        term *= mean / ++count;
        rest -= term;
    }
    return count;
}

static void add_resample(const nci_bootstrap *bootstrap, size_t batch, size_t size,
                         const nci_estimates *points) {
    for (int e = 0; e < NCI_ESTIMATORS; e++) {
        nci_resample_sums *sums = sums_of(bootstrap, batch, size, e);
        for (size_t b = 0; b < bootstrap->curve->count; b++) {
            double gap = points[b].gap[e], shift = points[b].xi[e] - bootstrap->points[b].xi[e];
            if (!isfinite(gap + shift))
                continue;
            sums[b].count++;
            sums[b].gap += gap;
            sums[b].gap_square += gap * gap;
            sums[b].shift += shift;
            sums[b].shift_square += shift * shift;
        }
    }
}

static netcentral_status run_batch(netcentral_context *ctx, void *job, size_t task, size_t worker) {
    (void)worker;
    const nci_bootstrap *bootstrap = job;
    const nci_curve *curve = bootstrap->curve;
    size_t batch = task / SIZES, size = task % SIZES;
    nci_random random = nci_random_stream(bootstrap->seed, task);
    double *masses = NCI_NEW_RAW(ctx, double, curve->count);
    nci_estimates *points = NCI_NEW_RAW(ctx, nci_estimates, curve->count);
    netcentral_status status = masses && points ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;

    for (uint64_t r = batch; r < bootstrap->resamples && !status; r += NCI_BATCHES) {
        for (size_t b = 0; b < curve->count; b++) {
            const nci_bin *bin = &curve->bins[b];
            masses[b] = draw_count(&random, shares[size] * bin->units) * bin->mass / bin->units;
        }
        nci_curve_trace(curve, masses, points);
        add_resample(bootstrap, batch, size, points);
        status = netcentral_context_poll(ctx, NULL, 0, 0);
    }
    nci_free(masses);
    nci_free(points);
    return status;
}

static void merge_batches(const nci_bootstrap *bootstrap) {
    nci_resample_sums *all = sums_of(bootstrap, NCI_ALL_BATCHES, 0, 0);
    for (size_t batch = 0; batch < NCI_BATCHES; batch++) {
        const nci_resample_sums *one = sums_of(bootstrap, batch, 0, 0);
        for (size_t i = 0; i < SIZES * NCI_ESTIMATORS * bootstrap->curve->count; i++) {
            all[i].count += one[i].count;
            all[i].gap += one[i].gap;
            all[i].gap_square += one[i].gap_square;
            all[i].shift += one[i].shift;
            all[i].shift_square += one[i].shift_square;
        }
    }
}

netcentral_status nci_bootstrap_run(netcentral_context *ctx, nci_bootstrap *bootstrap,
                                    const nci_curve *curve, uint64_t resamples, uint64_t seed) {
    size_t rows = (NCI_BATCHES + 1) * SIZES * NCI_ESTIMATORS;
    *bootstrap =
        (nci_bootstrap){curve, NCI_NEW(ctx, nci_estimates, curve->count),
                        NCI_NEW(ctx, nci_resample_sums, rows * curve->count), resamples, seed};
    double *masses = NCI_NEW_RAW(ctx, double, curve->count);
    if (!bootstrap->points || !bootstrap->sums || !masses) {
        nci_free(masses);
        return NETCENTRAL_ERROR_MEMORY;
    }
    for (size_t b = 0; b < curve->count; b++)
        masses[b] = curve->bins[b].mass;
    nci_curve_trace(curve, masses, bootstrap->points);
    nci_free(masses);

    NCI_TRY(nci_parallel(ctx, "resampling", NCI_BATCHES * SIZES, run_batch, bootstrap));
    merge_batches(bootstrap);
    return NETCENTRAL_OK;
}

void nci_bootstrap_free(nci_bootstrap *bootstrap) {
    nci_free(bootstrap->points);
    nci_free(bootstrap->sums);
}

/* The mean square of the gap at bin b. Where its mean changes sign before the next bin, a threshold
 * between the two has no bias, and only the variance is left. */
static double mean_square(const nci_resample_sums *sums, size_t b, size_t count) {
    double mean = sums[b].gap / sums[b].count;
    double square = sums[b].gap_square / sums[b].count;
    bool crossing = b + 1 < count && mean * sums[b + 1].gap < 0;
    return crossing ? square - mean * mean : square;
}

/* The k of least error in resamples of one size, from `least` on; 0 if there is none. */
static double best_order(const nci_bootstrap *bootstrap, int estimator, size_t batch, size_t size,
                         double least) {
    const nci_curve *curve = bootstrap->curve;
    const nci_resample_sums *sums = sums_of(bootstrap, batch, size, estimator);
    double best = 0, best_error = INFINITY;
    for (size_t b = 0; b < curve->count; b++) {
        const nci_bin *bin = &curve->bins[b];
        double k = shares[size] * bin->mass_above;
        if (bin->units_above < NCI_LEAST_ORDER || k < least || sums[b].count < 2 ||
            bin->mass_above > SEARCHED * curve->mass)
            continue;
        double error = mean_square(sums, b, curve->count);
        if (error < best_error) {
            best_error = error;
            best = k;
        }
    }
    return best;
}

static double polynomial(const double *coefficients, size_t count, double x) {
    double sum = 0;
    while (count > 0)
        sum = sum * x + coefficients[--count];
    return sum;
}

/* How the moments estimator's variance over its squared bias compares with the same for its gap
 * (Draisma, de Haan, Peng and Pereira 1999). */
static double moments_balance(double xi, double rho) {
    if (xi >= 0)
        return rho * rho / ((1 - rho) * (1 - rho));
    static const double terms[] = {1, -8, 48, -154, 263, -222, 72};
    double a = 1 - xi, b = 1 - 2 * xi;
    double variances = 4 * b * b * (1 - 5 * xi) * (1 - 6 * xi) * (1 - xi + 6 * xi * xi) /
                       polynomial(terms, NCI_LENGTH(terms), xi);
    double biases = xi < rho ? rho * a / (2 * b * (1 - 3 * xi - rho)) : 1 - sqrt(a / b);
    return variances * biases * biases;
}

/* From the best k of the gap to that of the estimator. Each factor depends on the second-order
 * parameter rho, which k1 reveals. */
static double order_factor(const nci_bootstrap *bootstrap, int estimator, double k1) {
    const nci_curve *curve = bootstrap->curve;
    double log_n = log(shares[0] * curve->mass), log_k = log(k1), log_h = log_k - log_n;
    if (estimator == NCI_HILL) /* Qi (2008) */
        return pow(1 - 2 * log_h / log_k, log_h / log_n);
    if (estimator == NCI_KERNEL) {
        double biases = log_k / (log_n - 13 * log_h);
        return pow(143.0 / 3 * biases * biases, -log_h / log_n);
    }
    double rho = log_k / (2 * log_h);
    double xi = bootstrap->points[nci_curve_find(curve, sqrt(curve->mass))].xi[NCI_MOMENTS];
    return pow(moments_balance(isfinite(xi) ? xi : 0, rho), 1 / (1 - 2 * rho));
}

size_t nci_bootstrap_choose(const nci_bootstrap *bootstrap, int estimator, size_t batch,
                            int first_try) {
    const nci_curve *curve = bootstrap->curve;
    double k1 = 0, k2 = 0;
    for (int attempt = first_try; attempt < MOST_TRIES && (k1 == 0 || k2 > k1); attempt++) {
        double least = attempt * RULED_OUT_PER_TRY * curve->mass;
        k1 = best_order(bootstrap, estimator, batch, 0, least);
        k2 = best_order(bootstrap, estimator, batch, 1, least);
    }
    if (k1 == 0 || k2 == 0)
        return SIZE_MAX;

    /* If every try failed, k1 alone is the best guess. */
    double k = k1 * fmax(k1 / k2, 1) * order_factor(bootstrap, estimator, k1);
    for (size_t b = nci_curve_find(curve, k); b < curve->count; b++)
        if (curve->bins[b].units_above >= NCI_LEAST_ORDER &&
            isfinite(bootstrap->points[b].xi[estimator]))
            return b;
    return SIZE_MAX;
}

double nci_bootstrap_error(const nci_bootstrap *bootstrap, int estimator, size_t bin) {
    const nci_resample_sums *at = &sums_of(bootstrap, NCI_ALL_BATCHES, 0, estimator)[bin];
    double count = fmax(at->count, 1), mean = at->shift / count;
    double resampled = shares[0] * (at->shift_square / count - mean * mean);

    /* Resamples of tied values vary less than new data would, and those of a few values now and
     * then far more. So the asymptotic variance sets bounds. */
    double estimate = bootstrap->points[bin].xi[estimator], xi = fmax(estimate, 0);
    double least = (xi * xi + (estimator != NCI_HILL)) / bootstrap->curve->bins[bin].units_above;
    return sqrt(fmin(fmax(resampled, least), 9 * least * (1 + estimate * estimate)));
}
