#include "methods/degree/recall.h"

#include "base/memory.h"
#include "base/order.h"
#include "numeric/laws.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_ROWS_EVALUATED = 256, MOST_CELLS = 1024, MOST_MISSED_PER_ENTRY = 40 };

static const double cell_growth = 0.03, tail = 0.05;

/* The rest were fitted with bench/top/recall. The prior on the share found is a beta law with this
 * parameter twice, over a scale-free one on the number of nodes. */
static const double prior_weight = 0.25;

/* A search that follows links makes a share of late_share * sqrt(the share missed) of its finds
 * late, give or take a gamma factor of the shape late_shape. With odds of late_doubt, that tells
 * nothing. */
static const double late_share = 0.45, late_shape = 5, late_doubt = 0.02;

/* Dependent trials add this share of all nodes above a row to the variance of each missed one, and
 * biased ones this relative variance to the rate. */
static const double dependence = 0.12, bias_variance = 0.4;

/* Sums over the rows of larger degree. */
typedef struct evidence {
    double found, late, missed, variance;
    double sample_sum, sample_squares;
} evidence;

static void add_find(evidence *above, const nci_find *find) {
    above->found += !find->given;
    above->late += find->late && !find->given;
    above->missed += find->missed;
    above->variance += find->variance;
    if (find->sampled) {
        above->sample_sum += find->missed;
        above->sample_squares += find->missed * find->missed;
    }
}

typedef struct member {
    uint32_t group;
    double weight;
} member;

static int by_group(const void *a, const void *b) {
    const member *x = a, *y = b;
    return x->group != y->group ? NCI_COMPARE(x->group, y->group)
                                : NCI_COMPARE(x->weight, y->weight);
}

/* The factor by which groups raise the variance. One more find on its own keeps it defined. */
static netcentral_status measure_design_effect(netcentral_context *ctx, const nci_finds *finds,
                                               double *effect) {
    member *members = NCI_NEW_RAW(ctx, member, finds->count);
    if (!members)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t j = 0; j < finds->count; j++)
        members[j] = (member){finds->items[j].group, finds->items[j].group_weight};
    qsort(members, finds->count, sizeof *members, by_group);
    double typical = finds->items[finds->count / 2].odds_in_groups;
    double apart = typical * typical, together = apart, total = 0, group = 0;
    for (size_t j = 0; j < finds->count; j++) {
        group += members[j].weight;
        apart += members[j].weight * members[j].weight;
        if (j + 1 == finds->count || members[j + 1].group != members[j].group) {
            together += group * group;
            total += group;
            group = 0;
        }
    }
    nci_free(members);
    together -= total * total / fmax(finds->trials, 1);
    *effect = together > apart ? together / apart : 1;
    return NETCENTRAL_OK;
}

/* The variance that each missed node adds to the estimate. */
static double unit_of(const nci_finds *finds, const evidence *above, const nci_find *row,
                      double design_effect) {
    double odds = fmax(row->odds_missed, 1e-3);
    double unit = (above->sample_squares + odds * odds) / (above->sample_sum + odds) +
                  (design_effect - 1) * row->odds_in_groups;
    return unit + finds->dependent * dependence * (above->found + fmax(above->missed, 0));
}

/* Negative binomial, up to a constant. */
static double log_likelihood_of_late(double late, double mean) {
    return late * log(mean + 1e-9) - (late + late_shape) * log(mean + late_shape);
}

/* The density of the number missed, given all but its estimate, up to a constant. */
static double prior_of(const nci_finds *finds, const evidence *above, double missed) {
    double nodes = above->found + missed + 1, share = missed / nodes;
    double density = pow(share * (1 - share), prior_weight - 1) / nodes;
    if (!finds->follows_links)
        return density;
    double late = above->found * late_share * sqrt(share);
    return density * (late_doubt + exp(log_likelihood_of_late(above->late, late) -
                                       log_likelihood_of_late(above->late, above->late)));
}

/* That `most` or fewer nodes above a row were missed: a Poisson count, whose mean is integrated out
 * over a grid. The offset gives the estimate the variance that the finds add, and an uncertain rate
 * makes its law negative binomial. */
static double probability_of_at_most(const nci_finds *finds, const evidence *above,
                                     const nci_find *row, double design_effect, double most,
                                     uint64_t k) {
    double unit = unit_of(finds, above, row, design_effect);
    double offset = design_effect * above->variance / unit + 1e-3 * unit;
    double count = fmax(above->missed + offset, 0) / unit;
    double shape = 1 / (finds->rate_variance + finds->biased * bias_variance + 1e-9);
    double means[MOST_CELLS], logs[MOST_CELLS], peak = -INFINITY, edge = 0;
    size_t cells = 0;
    for (; edge < fmin(MOST_MISSED_PER_ENTRY * fmax((double)k, 100), finds->unknown + 1); cells++) {
        double width = fmax(edge * cell_growth, fmin(edge / 4 + 0.01, 1));
        means[cells] = edge + width / 2;
        double expected = (means[cells] + offset) / unit;
        logs[cells] = count * log(expected) - (count + shape) * log1p(expected / shape) +
                      log(width * prior_of(finds, above, means[cells]));
        peak = fmax(peak, logs[cells]);
        edge += width;
    }
    double total = 0, within = 0;
    for (size_t i = 0; i < cells; i++) {
        double mass = exp(logs[i] - peak);
        total += mass;
        within += mass > 1e-9 ? mass * (1 - nci_poisson_at_least(means[i], most + 1)) : 0;
    }
    return within / total;
}

/* A row cannot be likelier than one above it. Each gets the middle of the two bounds that this
 * sets. */
static netcentral_status make_falling(netcentral_context *ctx, double *values, size_t count) {
    double *highest_below = NCI_NEW(ctx, double, count + 1), lowest_above = 1;
    if (!highest_below)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t j = count; j > 0; j--)
        highest_below[j - 1] = fmax(highest_below[j], values[j - 1]);
    for (size_t j = 0; j < count; j++) {
        lowest_above = fmin(lowest_above, values[j]);
        values[j] = (lowest_above + highest_below[j]) / 2;
    }
    nci_free(highest_below);
    return NETCENTRAL_OK;
}

netcentral_status nci_finds_recall(netcentral_context *ctx, const nci_finds *finds, uint64_t k,
                                   double target, double *probabilities, nci_recall *recall) {
    *recall = (nci_recall){0};
    if (finds->count == 0)
        return NETCENTRAL_OK;
    double design_effect;
    NCI_TRY(measure_design_effect(ctx, finds, &design_effect));
    evidence above = {0}, so_far = {0};
    double target_rows = fmax(ceil(target * (double)k - 1e-9), 1);
    for (size_t j = 0, due = 0; j < finds->count; j++) {
        const nci_find *row = &finds->items[j];
        bool ties = j > 0 && row->degree == row[-1].degree;
        above = ties ? above : so_far;
        add_find(&so_far, row);
        if (!isnan(target) && (double)(j + 1) == target_rows)
            recall->target_met = probability_of_at_most(finds, &above, row, design_effect,
                                                        (double)k - target_rows, k);
        if (ties || j < due)
            probabilities[j] = probabilities[j - 1];
        else {
            probabilities[j] =
                probability_of_at_most(finds, &above, row, design_effect, (double)(k - 1 - j), k);
            due = j + finds->count / MOST_ROWS_EVALUATED;
        }
    }
    NCI_TRY(make_falling(ctx, probabilities, finds->count));

    /* The recall is at least j / k just if row j is right. A tie at the very top may be a cap on
     * the degrees, which the prior does not allow for. */
    const nci_find *rows = finds->items;
    double cap = finds->count > 1 && rows[1].degree == rows[0].degree ? rows[0].degree : INFINITY;
    double sum = 0, sure = 0, possible = 0;
    for (size_t j = 0; j < finds->count; j++) {
        sum += probabilities[j];
        sure += probabilities[j] > 1 - tail;
        possible += probabilities[j] >= tail || rows[j].degree == cap;
    }
    recall->estimate = sum / (double)k;
    recall->low = fmin(sure, sum) / (double)k;
    recall->high = fmax(possible, sum) / (double)k;
    return NETCENTRAL_OK;
}
