/* A walk that leaves u goes to t with chance w_ut / d_u. Counting that chance for every departure
 * from a neighbour of t, in place of the arrivals at t, has the same mean and a variance that is
 * smaller by about the neighbours' degree. This is one backward step from t, as in TopPPR (Wei, He,
 * Xiao, Wang, Shang and Wen, 2018). The first steps need no sample at all: they follow from the
 * residuals of the neighbours.
 *
 * The variance is that of independent departures in walks of random length, times a design effect
 * for walks that linger among the neighbours. That is measured, over all the nodes, between the
 * even walks and the odd ones. Most of the variance comes from rare departures with a large chance,
 * and a node that had none would seem too certain. So each is taken to have had at least one, of
 * the size typical of those.
 */
#include "methods/pagerank/refine.h"

#include "base/order.h"

#include <stdlib.h>

typedef struct arrivals {
    double halves[2], variance, fourths; /* sums of the chances, their squares and fourth powers */
    double pulled;                       /* the residuals times their chances */
} arrivals;

static netcentral_status read_row(netcentral_context *ctx, nci_push *push, uint32_t node,
                                  nci_push_row *row) {
    uint32_t place = push->nodes[node].place;
    if (push->crawl)
        NCI_TRY(nci_crawl_read(ctx, push->crawl, &place, 1, NETCENTRAL_OUT, NETCENTRAL_UNLIMITED));
    NCI_TRY(nci_push_verify(ctx, push, place));
    if (!nci_push_peek(push, place, row))
        *row = (nci_push_row){0};
    return NETCENTRAL_OK;
}

/* Of the node's neighbours with a residual that no walk has left. It keeps the node's row valid. */
static netcentral_status find_strengths(netcentral_context *ctx, nci_walks *walks, uint32_t node,
                                        nci_push_row *row) {
    nci_push *push = walks->push;
    nci_push_row other;
    for (uint64_t i = 0; i < row->length; i++) {
        uint32_t from = nci_push_find(push, row->places[i]);
        if (from >= walks->sum_count || push->nodes[from].residual == 0 ||
            walks->departures[from].strength > 0)
            continue;
        NCI_TRY(read_row(ctx, push, from, &other));
        nci_weighted_aim aim = {.strength = (double)other.length};
        if (other.weights && other.length)
            NCI_TRY(nci_weighted_take_aim(ctx, push, &walks->weight_sums, push->nodes[from].place,
                                          &other, 0, &aim));
        walks->departures[from].strength = aim.strength;
        if (push->crawl) /* the read may have moved it */
            NCI_TRY(read_row(ctx, push, node, row));
    }
    return NETCENTRAL_OK;
}

static arrivals expect_arrivals(const nci_walks *walks, const nci_push_row *row) {
    arrivals sum = {{0, 0}, 0, 0, 0};
    for (uint64_t i = 0; i < row->length; i++) {
        uint32_t from = nci_push_find(walks->push, row->places[i]);
        if (from >= walks->sum_count || walks->departures[from].strength == 0)
            continue;
        const nci_departures *left = &walks->departures[from];
        double chance = (row->weights ? row->weights[i] : 1) / left->strength;
        sum.pulled += chance * walks->push->nodes[from].residual;
        sum.halves[0] += chance * left->halves[0];
        sum.halves[1] += chance * left->halves[1];
        double squares = chance * chance * (left->halves[0] + left->halves[1]);
        sum.variance += squares;
        sum.fourths += chance * chance * squares;
    }
    return sum;
}

/* Its length is 0 for a node that keeps its estimate: a seed, at which walks also restart, or one
 * whose row is too long. */
static netcentral_status find_row(netcentral_context *ctx, nci_push *push, const nci_estimate *item,
                                  uint32_t last_seed, uint64_t longest, nci_push_row *row) {
    NCI_TRY(read_row(ctx, push, item->number, row));
    if (item->number <= last_seed || row->length > longest)
        row->length = 0;
    return NETCENTRAL_OK;
}

static int compare_estimates(const void *a, const void *b) {
    const nci_estimate *x = a, *y = b;
    return x->score != y->score ? NCI_COMPARE(y->score, x->score) : NCI_COMPARE(x->id, y->id);
}

/* A node was looked at because its visits put it above `cutoff`. Each listed one that had the
 * chance p of that stands for 1 / p such nodes (Horvitz and Thompson). */
static double count_missed(const nci_walks *walks, const nci_selection *selection,
                           const nci_order *order, double cutoff) {
    double missed = 0;
    for (const nci_estimate *item = order->items; item < order->items + order->k; item++) {
        double factor = nci_selection_factor(selection, item->number);
        double pushed = nci_push_score(walks->push, item->number) * factor;
        if (pushed >= cutoff)
            continue;
        double visits = (double)NCI_MAX(item->visits, 1);
        double per_visit = nci_walks_variance(walks, item->number) / visits;
        double variance =
            per_visit * (item->score - pushed) * factor / nci_walks_visit_worth(walks);
        double below = nci_chance_to_overtake(item->score - cutoff, sqrt(variance));
        missed += below < 0.5 ? below / (1 - below) : 1;
    }
    return missed;
}

netcentral_status nci_refine(netcentral_context *ctx, nci_walks *walks,
                             const nci_selection *selection, uint64_t most_arcs, nci_order *order) {
    nci_push *push = walks->push;
    nci_push_row row;
    uint32_t last_seed = 0;
    uint64_t arcs = 0, longest = most_arcs / 8;
    for (size_t i = 0; i < push->seed_count; i++)
        last_seed = NCI_MAX(last_seed, push->seeds[i].node);
    for (size_t i = 0; i < order->count; i++) {
        NCI_TRY(find_row(ctx, push, &order->items[i], last_seed, longest, &row));
        arcs += row.length;
    }
    if (arcs == 0 || arcs > most_arcs)
        return NETCENTRAL_OK;

    double worth = nci_walks_visit_worth(walks), cutoff = order->items[order->count - 1].score;
    double pull_worth = push->damping * (1 - push->damping) / push->kept;
    double effects = 0, measured = 0, variances = 0, fourths = 0;
    for (nci_estimate *item = order->items; item < order->items + order->count; item++) {
        NCI_TRY(find_row(ctx, push, item, last_seed, longest, &row));
        if (row.length == 0)
            continue;
        NCI_TRY(find_strengths(ctx, walks, item->number, &row));
        arrivals sum = expect_arrivals(walks, &row);
        double apart = sum.halves[0] - sum.halves[1], both = sum.halves[0] + sum.halves[1];
        item->score = nci_selection_factor(selection, item->number) *
                      (nci_push_score(push, item->number) + pull_worth * sum.pulled + worth * both);
        double variance = sum.variance + both * both / (double)walks->count;
        item->error = -variance; /* marks it, until the sums are known */
        effects += variance > 0 ? apart * apart / variance : 0;
        measured += sum.variance > 0;
        variances += sum.variance;
        fourths += sum.fourths;
    }
    double effect = effects > measured ? effects / measured : 1;
    double unseen = variances > 0 ? fourths / variances : 1;
    for (nci_estimate *item = order->items; item < order->items + order->count; item++)
        if (item->error <= 0)
            item->error = nci_selection_factor(selection, item->number) * worth *
                          sqrt(fmax(unseen, -effect * item->error));
    qsort(order->items, order->count, sizeof *order->items, compare_estimates);
    order->missed = count_missed(walks, selection, order, cutoff);
    order->has_missed = true;
    return NETCENTRAL_OK;
}
