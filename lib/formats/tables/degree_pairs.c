/* With the rows in the order of their first number, a histogram's second number changes smoothly
 * and falls to a few, while its rows thin out. Degrees by id are jagged and have no trend. Ids that
 * were given by rank or age make degrees fall too, but do not thin out, and no degree reaches the
 * number of rows. bench/evt/degree_pairs.py measures the rule. */
#include "formats/tables/degree_pairs.h"

#include "base/order.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

/* Fewer rows than the first show no shape; fewer than the second are too few degrees for a tail. */
enum { SHAPELY_ROWS = 8, FEWEST_NODES = 20 };

/* Beyond this, rows that lack the shape of a histogram are none. */
enum { MOST_DOUBTFUL_ROWS = 200 };

typedef struct evidence {
    bool repeats; /* among the first numbers */
    bool could_be_ids, whole_counts;
    bool gapless; /* the first numbers are consecutive */
    bool dense;   /* or nearly so, in their lower half */
    bool thins;   /* the upper half of the rows with a count is spread wider than the lower */
    bool falls;   /* from the first or second third of the rows to the last */
    bool humped;  /* and rises to the second, as where degrees are Poisson */
    bool smooth;
    bool ends_low; /* with the few nodes that have the largest degrees */
    bool has_one;  /* among those counts */
    bool padded;   /* with zeros up to the last count, as by bincount */
    double peak;   /* the largest second number */
} evidence;

static int compare_firsts(const void *a, const void *b) {
    const nci_number_pair *x = a, *y = b;
    return x->first != y->first ? NCI_COMPARE(x->first, y->first) : NCI_COMPARE(x->line, y->line);
}

/* The geometric mean of the second numbers plus 1, which a single hub hardly moves. */
static double level_of(const nci_number_pair *pairs, size_t begin, size_t end) {
    double sum = 0;
    for (size_t i = begin; i < end; i++)
        sum += log1p(fabs(pairs[i].second));
    return end > begin ? exp(sum / (double)(end - begin)) : 0;
}

/* A curve that rises once and falls once moves by twice its peak. Steps count as far as they pass
 * the noise of counts, which is their square root. */
static bool is_smooth(const nci_number_pair *pairs, size_t count, double peak) {
    double moved = 0;
    for (size_t i = 1; i < count; i++) {
        double a = pairs[i - 1].second, b = pairs[i].second;
        moved += fmax(0, fabs(a - b) - 2 * sqrt(fabs(a + b)));
    }
    return moved <= 2.5 * peak;
}

static bool thins_out(const nci_number_pair *pairs, size_t count) {
    size_t filled = 0, seen = 0;
    for (size_t i = 0; i < count; i++)
        filled += pairs[i].second > 0;
    double low = 0, middle = 0, high = 0;
    for (size_t i = 0; i < count; i++) {
        if (pairs[i].second <= 0)
            continue;
        high = pairs[i].first;
        low = seen == 0 ? high : low;
        middle = seen++ == filled / 2 ? high : middle;
    }
    return high - middle > 1.5 * (middle - low);
}

static evidence gather(nci_number_pair *pairs, size_t count) {
    qsort(pairs, count, sizeof *pairs, compare_firsts);
    evidence e = {.could_be_ids = true, .whole_counts = true, .gapless = true};
    size_t tail = count - (count + 2) / 3, zeros = 0;
    for (size_t i = 0; i < count; i++) {
        e.repeats |= i > 0 && pairs[i].first == pairs[i - 1].first;
        e.gapless &= i == 0 || pairs[i].first == pairs[i - 1].first + 1;
        e.could_be_ids &= pairs[i].first == floor(pairs[i].first);
        e.whole_counts &= pairs[i].second == floor(pairs[i].second);
        e.peak = fmax(e.peak, pairs[i].second);
        e.ends_low |= i >= tail && pairs[i].second <= 3;
        e.has_one |= i >= tail && pairs[i].second == 1;
        zeros += i >= tail && pairs[i].second == 0;
    }
    e.thins = thins_out(pairs, count);
    double head = level_of(pairs, 0, tail / 2), middle = level_of(pairs, tail / 2, tail);
    e.falls = fmax(head, middle) >= 1.5 * level_of(pairs, tail, count);
    e.humped = e.falls && middle >= 1.5 * head;
    e.smooth = is_smooth(pairs, count, e.peak);
    bool late = count > 3 && count < MOST_DOUBTFUL_ROWS && level_of(pairs, 0, 3) == 1;
    e.padded =
        e.gapless && e.smooth && pairs[count - 1].second > 0 && (late || 2 * zeros >= count - tail);
    size_t half = count / 2;
    e.dense = pairs[half].first - pairs[0].first <= 1.5 * (double)half;
    return e;
}

static nci_pair_shape judge(const evidence *e, const nci_number_pair *pairs, size_t count) {
    if (!e->could_be_ids || count == 1)
        return NCI_HISTOGRAM;
    if (count < SHAPELY_ROWS)
        return e->falls && e->dense && !e->repeats && e->peak >= (double)count
                   ? NCI_HISTOGRAM
                   : NCI_LIKELY_HISTOGRAM;
    if (e->repeats || !e->whole_counts)
        return NCI_UNKNOWN_PAIRS;
    /* No node of a whole graph has as many neighbours as there are nodes. */
    bool whole_graph = e->peak < (double)count;
    bool curve = e->falls && e->smooth;
    if (curve && e->ends_low && !e->gapless && (e->thins || !whole_graph))
        return e->dense && e->has_one ? NCI_HISTOGRAM : NCI_LIKELY_HISTOGRAM;
    if (curve && e->gapless && !whole_graph)
        return e->ends_low ? NCI_HISTOGRAM : NCI_LIKELY_HISTOGRAM;
    if (curve && (e->padded || (e->humped && e->ends_low)))
        return NCI_LIKELY_HISTOGRAM;
    if (curve && e->has_one && count < FEWEST_NODES)
        return NCI_LIKELY_HISTOGRAM;
    if (count < FEWEST_NODES || (e->padded && count < MOST_DOUBTFUL_ROWS))
        return NCI_UNKNOWN_PAIRS;
    if (e->gapless && whole_graph && pairs[0].first <= 1)
        return e->falls && count < 3 * FEWEST_NODES ? NCI_LIKELY_NODE_DEGREES : NCI_NODE_DEGREES;
    bool doubtful = count < MOST_DOUBTFUL_ROWS || !whole_graph ? e->smooth || e->thins
                                                               : e->smooth && e->thins && e->dense;
    return e->falls && doubtful ? NCI_UNKNOWN_PAIRS : NCI_LIKELY_NODE_DEGREES;
}

static void swap_columns(nci_number_pair *pairs, size_t count) {
    for (size_t i = 0; i < count; i++)
        pairs[i] = (nci_number_pair){pairs[i].second, pairs[i].first, pairs[i].line};
}

/* A long run of zeros would hide the shape of the other rows. */
static bool is_padded_histogram(nci_number_pair *pairs, size_t count) {
    size_t filled = 0;
    for (size_t i = 0; i < count; i++) {
        nci_number_pair pair = pairs[i];
        if (pair.second != 0) {
            pairs[i] = pairs[filled];
            pairs[filled++] = pair;
        }
    }
    evidence e = gather(pairs, filled);
    return judge(&e, pairs, filled) == NCI_HISTOGRAM && filled >= SHAPELY_ROWS;
}

nci_pair_shape nci_shape_of_pairs(nci_number_pair *pairs, size_t count) {
    evidence e = gather(pairs, count);
    nci_pair_shape shape = judge(&e, pairs, count);
    if (e.padded && shape != NCI_HISTOGRAM && is_padded_histogram(pairs, count))
        return NCI_HISTOGRAM;
    if (shape == NCI_HISTOGRAM || (!e.repeats && shape != NCI_LIKELY_HISTOGRAM))
        return shape;
    swap_columns(pairs, count);
    e = gather(pairs, count);
    shape = e.whole_counts && e.could_be_ids && judge(&e, pairs, count) == NCI_HISTOGRAM
                ? NCI_COUNTS_FIRST
                : shape;
    swap_columns(pairs, count);
    return shape;
}
