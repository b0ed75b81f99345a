#include "methods/tail/curve.h"

#include "base/memory.h"

#include <assert.h>
#include <math.h>

/* A bin is this share of the ranks above it, and at most that share of all. */
#define BIN_GROWTH 0.04
#define WIDEST_BIN 0.01
#define ROUNDING 1e-9 /* of a level: what rounding may leave over */

/* The power of the rank in the kernel estimator's second part; any above 1/2 is consistent. */
#define KERNEL_POWER 0.6

/* A place among the sorted observations. */
typedef struct cursor {
    const nci_level *level, *last;
    double used; /* units of the level */
    bool smooth;
} cursor;

/* The middle value of the next `units` observations of the cursor's level. */
static double peek(const cursor *at, double units) {
    double all = nci_level_units(at->level);
    units = fmin(units, all - at->used);
    return at->level->value + (at->smooth ? 0.5 - (at->used + units / 2) / all : 0);
}

static nci_bin take_bin(cursor *at, double units, double log_largest) {
    nci_bin bin = {.units = units};
    for (double left = units; left > ROUNDING * units;) {
        double all = nci_level_units(at->level);
        double taken = at->level == at->last ? left : fmin(left, all - at->used);
        double mass = taken * (at->level->mass / all);
        double x = log(peek(at, taken)) - log_largest;
        bin.mass += mass;
        bin.log[0] += mass * x;
        bin.log[1] += mass * x * x;
        bin.log[2] += mass * x * x * x;
        left -= taken;
        at->used += taken;
        if (at->used >= (1 - ROUNDING) * all && at->level != at->last) {
            at->level++;
            at->used = 0;
        }
    }
    for (int power = 0; power < 3; power++)
        bin.log[power] /= bin.mass;
    bin.threshold = peek(at, 1);
    bin.log_threshold = log(bin.threshold) - log_largest;
    return bin;
}

/* Bins narrow again towards the smallest values, where the logarithm falls fast. */
static double bin_width(double above, double all) {
    double near_end = fmax(4 * BIN_GROWTH * (all - above), WIDEST_BIN * all / 20);
    return fmax(1, floor(fmin(fmin(BIN_GROWTH * above, WIDEST_BIN * all), near_end)));
}

netcentral_status nci_curve_build(netcentral_context *ctx, const nci_histogram *histogram,
                                  bool smooth, double limit, nci_curve *curve) {
    assert(histogram->count > 0);
    *curve = (nci_curve){0};
    for (size_t i = 0; i < histogram->count; i++) {
        curve->units += nci_level_units(&histogram->levels[i]);
        curve->mass += histogram->levels[i].mass;
    }
    limit = fmin(limit, curve->units - 1);

    cursor at = {histogram->levels, histogram->levels + histogram->count - 1, 0, smooth};
    double log_largest = log(histogram->levels[0].value), units = 0, mass = 0;
    size_t capacity = 0;
    while (units < (1 - ROUNDING) * limit) {
        double width = bin_width(units, curve->units);
        nci_bin bin = take_bin(&at, fmin(width, limit - units), log_largest);
        bin.units_above = units += bin.units;
        bin.mass_above = mass += bin.mass;
        NCI_TRY(NCI_RESERVE(ctx, curve->bins, capacity, curve->count + 1));
        curve->bins[curve->count++] = bin;
    }
    return NETCENTRAL_OK;
}

/* Hill (1975), and Dekkers, Einmahl and de Haan (1989), from the first three moments of the log
 * excess over the threshold t. `sums` are those of the powers of the logs themselves. */
static void estimate_by_moments(const double sums[3], double mass, double t, nci_estimates *point) {
    double s1 = sums[0] / mass, s2 = sums[1] / mass, s3 = sums[2] / mass;
    double m1 = s1 - t;
    double m2 = s2 - t * (2 * s1 - t);
    double m3 = s3 - t * (3 * s2 - t * (3 * s1 - t));
    bool varied = m2 - m1 * m1 > 1e-9 * s2;

    point->xi[NCI_HILL] = m1;
    point->gap[NCI_HILL] = varied ? m2 - 2 * m1 * m1 : NAN;
    point->xi[NCI_MOMENTS] = varied ? m1 + 1 - 0.5 / (1 - m1 * m1 / m2) : NAN;
    double sibling = sqrt(fabs(m2) / 2) + 1 - (2.0 / 3) / (1 - m1 * m2 / m3);
    point->gap[NCI_MOMENTS] = point->xi[NCI_MOMENTS] - sibling;
}

/* Log spacings summed with the weights u^(1 + 2p) and u^(KERNEL_POWER + 2p), u being the rank.
 * A polynomial kernel of any bandwidth is a combination of these. */
typedef struct spacings {
    double plain[4], powered[4];
} spacings;

static void add_spacing(spacings *sums, double u, double spacing) {
    double plain = u * spacing, powered = pow(u, KERNEL_POWER) * spacing;
    for (int p = 0; p < 4; p++) {
        sums->plain[p] += plain;
        sums->powered[p] += powered;
        plain *= u * u;
        powered *= u * u;
    }
}

/* Groeneboom, Lopuhaa and de Wolf (2003), with the kernel sum of kernel[p] (u/h)^(2p). */
static double estimate_by_kernel(const spacings *sums, double h, const double kernel[4]) {
    double positive = 0, q1 = 0, q2 = 0, scale = 1;
    for (int p = 0; p < 4; p++) {
        positive += kernel[p] * scale * sums->plain[p];
        q1 += kernel[p] * scale * sums->powered[p];
        q2 += kernel[p] * scale * sums->powered[p] * (1 + KERNEL_POWER + 2 * p);
        scale /= h * h;
    }
    return q1 > 1e-9 * sums->powered[0] ? positive / h - 1 + q2 / q1 : NAN;
}

void nci_curve_trace(const nci_curve *curve, const double *masses, nci_estimates *points) {
    static const double biweight[4] = {15.0 / 8, -30.0 / 8, 15.0 / 8, 0};
    static const double triweight[4] = {35.0 / 16, -105.0 / 16, 105.0 / 16, -35.0 / 16};
    double mass = 0, sums[3] = {0};
    spacings above = {{0}, {0}};
    for (size_t b = 0; b < curve->count; b++) {
        const nci_bin *bin = &curve->bins[b];
        if (b > 0)
            add_spacing(&above, mass / curve->mass, bin[-1].log[0] - bin->log[0]);
        mass += masses[b];
        for (int power = 0; power < 3; power++)
            sums[power] += masses[b] * bin->log[power];

        nci_estimates *point = &points[b];
        estimate_by_moments(sums, mass, bin->log_threshold, point);
        double h = mass / curve->mass;
        point->xi[NCI_KERNEL] = estimate_by_kernel(&above, h, biweight);
        point->gap[NCI_KERNEL] = point->xi[NCI_KERNEL] - estimate_by_kernel(&above, h, triweight);
    }
}

size_t nci_curve_find(const nci_curve *curve, double mass) {
    size_t b = 0;
    while (b + 1 < curve->count &&
           curve->bins[b].mass_above * curve->bins[b + 1].mass_above < mass * mass)
        b++;
    return b;
}
