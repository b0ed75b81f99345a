#include "methods/pagerank/order.h"

#include <math.h>

/* Beyond so many standard errors a chance is below 1e-15. */
#define MOST_ERRORS 8

double nci_chance_to_overtake(double lead, double error) {
    if (lead >= MOST_ERRORS * error)
        return 0;
    return 0.5 * erfc(lead / error * M_SQRT1_2);
}

static double swap_chance(const nci_order *order, const nci_estimate *high,
                          const nci_estimate *low) {
    double variance = high->error * high->error + low->error * low->error -
                      2 * order->covariance * high->score * low->score;
    return nci_chance_to_overtake(high->score - low->score + order->ties * high->score,
                                  sqrt(variance));
}

/* The listed nodes that any unlisted node could pass. */
static size_t count_doubtful(const nci_order *order) {
    double highest = 0;
    for (size_t j = order->k; j < order->count; j++)
        highest = fmax(highest, order->items[j].score + MOST_ERRORS * order->items[j].error);
    size_t count = 0;
    for (size_t i = 0; i < order->k; i++)
        count += order->items[i].score - MOST_ERRORS * order->items[i].error <= highest;
    return count;
}

/* As many nodes fall below the true k-th score as rise above it. That score is not known, so both
 * are counted against the middle of the gap, and the number lies between the two counts. The larger
 * is taken unless the nodes beyond the items are counted too. */
double nci_order_false_positives(const nci_order *order) {
    const nci_estimate *items = order->items;
    if (!order->k || order->count == order->k)
        return 0;
    double line = (items[order->k - 1].score + items[order->k].score) / 2,
           slack = order->ties * line;
    double falling = 0, rising = 0;
    for (size_t i = 0; i < order->k; i++)
        falling += nci_chance_to_overtake(items[i].score - line + slack, items[i].error);
    for (size_t j = order->k; j < order->count; j++)
        rising += nci_chance_to_overtake(line - items[j].score + slack, items[j].error);
    double crossing = order->has_missed ? (falling + rising) / 2 : NCI_MAX(falling, rising);
    double among_items = NCI_MIN(crossing, (double)count_doubtful(order));
    return NCI_MIN(among_items + order->missed, (double)order->k);
}

static double successive_swaps(const nci_order *order) {
    double sum = 0;
    for (size_t i = 1; i < order->k; i++)
        sum += swap_chance(order, &order->items[i - 1], &order->items[i]);
    return sum;
}

double nci_order_errors(const nci_order *order) {
    return nci_order_false_positives(order) + (order->is_list ? successive_swaps(order) : 0);
}

/* The expected number of the first `listed` that the node at `other` passes. */
static double passed_by(const nci_order *order, size_t other, size_t listed, double worst_error) {
    const nci_estimate *low = &order->items[other];
    double sum = 0;
    for (size_t i = listed; i-- > 0;) {
        if (order->items[i].score - low->score > MOST_ERRORS * (worst_error + low->error))
            break;
        sum += swap_chance(order, &order->items[i], low);
    }
    return sum;
}

/* The same summed over all nodes from `other` on. The chance is convex in a node's score, so
 * those that are not among the items do no worse than if their mass came in lumps like the last
 * item. */
static double swaps_across(const nci_order *order, size_t listed, size_t other) {
    double sum = 0, last = 0, worst_error = 0;
    for (size_t i = 0; i < listed; i++)
        worst_error = NCI_MAX(worst_error, order->items[i].error);
    for (; other < order->count; other++)
        sum += last = passed_by(order, other, listed, worst_error);
    return last > 0 ? sum + last * order->rest / order->items[order->count - 1].score : sum;
}

/* With more than l false positives, one of the first k - l is behind a node past k + l. */
double nci_order_misranking(const nci_order *order, size_t allowed) {
    double bound;
    if (order->is_list)
        bound = swaps_across(order, order->k, order->k) +
                successive_swaps(order) / ((double)allowed + 1);
    else
        bound =
            allowed < order->k ? swaps_across(order, order->k - allowed, order->k + allowed) : 0;
    return NCI_MIN(bound + order->missed / ((double)allowed + 1), 1);
}

double nci_order_relaxed_correct(const nci_order *order) {
    double k = (double)order->k;
    return order->k ? fmax(0, k - swaps_across(order, order->k, order->k) / k) : 0;
}

double nci_order_walks_needed(const nci_order *order, double errors) {
    if (!order->k || order->count == order->k)
        return NAN;
    double last = order->items[order->k - 1].score, next = order->items[order->k].score;
    double gap = 1 - next / last, walks = ceil(-2 * log(gap * next * errors) / (last * gap * gap));
    return isfinite(walks) ? fmax(walks, 1) : NAN;
}

bool nci_order_visits_apart(const nci_order *order, size_t allowed, uint64_t least, uint64_t gap) {
    const nci_estimate *items = order->items;
    uint64_t other = order->count > order->k ? items[order->k].visits : 0;
    size_t doubtful = 0;
    for (size_t i = 0; i < order->k; i++) {
        uint64_t behind = order->is_list && i + 1 < order->k ? items[i + 1].visits : other;
        doubtful += items[i].visits < least || items[i].visits - behind < gap;
    }
    return doubtful <= allowed;
}
