/* In a graph of k like communities, the conductance of a union of them falls as it grows to half of
 * the graph. Their normalized cut (Shi and Malik, 2000),
 *
 *     cut / volume + cut / rest,
 *
 * stays the same, so prefixes are compared by that. For a small prefix it is the conductance. */
#include "methods/community/sweep.h"

#include "base/memory.h"

#include <string.h>

#define RISE 1.2       /* over the best prefix, which shows that a community ends there */
#define MARGIN 0.9     /* of that one's normalized cut, which a larger one must then be below */
#define NEAR_HALF 1.25 /* times the volume of the rest */
#define FAR 4 /* a graph with so many times the volume that was pushed counts as infinite */

/* Arcs that leave the order go to these steps in turn, so that no addition waits for the last. */
enum { SPARE_STEPS = 8 };

enum { SMOOTHING_STEPS = 8 };

typedef struct nci_sweep_step {
    double degree, cut_change;
} step;

void nci_sweep_free(nci_sweep *sweep) {
    nci_ranking_free(&sweep->order);
    nci_idmap_free(&sweep->total.scanned);
    nci_free(sweep->steps);
    nci_free(sweep->positions);
    nci_free(sweep->scores);
}

static bool is_candidate(const nci_sweep *sweep, size_t node) {
    const nci_push *push = sweep->push;
    return node < sweep->seed_count ||
           (push->nodes[node].settled > 0 &&
            !(push->crawl && nci_crawl_is_lost(push->crawl, push->nodes[node].place)));
}

static netcentral_status read_row(netcentral_context *ctx, const nci_push *push, size_t node,
                                  nci_push_row *row) {
    uint32_t place = push->nodes[node].place;
    NCI_TRY(nci_push_verify(ctx, push, place));
    return nci_push_peek(push, place, row) ? NETCENTRAL_OK : nci_push_refuse_row(ctx, push, place);
}

/* Lists the candidates with their degrees in place of scores. */
static netcentral_status weigh_candidates(netcentral_context *ctx, nci_sweep *sweep,
                                          nci_ranked *candidates) {
    const nci_push *push = sweep->push;
    sweep->read_count = 0;
    sweep->read_volume = 0;
    for (size_t node = 0; node < push->count; node++) {
        nci_push_row row;
        double degree;
        if (!is_candidate(sweep, node))
            continue;
        NCI_TRY(read_row(ctx, push, node, &row));
        NCI_TRY(nci_push_weigh(ctx, push, push->nodes[node].place, &row, &degree));
        candidates[sweep->read_count++] = (nci_ranked){degree, node};
        sweep->read_volume += degree;
    }
    return NETCENTRAL_OK;
}

/* Gives each candidate the weighted mean of its neighbours' scores. */
static netcentral_status average_scores(netcentral_context *ctx, nci_sweep *sweep,
                                        nci_ranked *candidates) {
    nci_push *push = sweep->push;
    size_t placed = push->count;
    NCI_TRY(NCI_RESERVE(ctx, sweep->scores, sweep->score_capacity, placed));
    memset(sweep->scores, 0, placed * sizeof *sweep->scores);
    for (size_t i = 0; i < sweep->read_count; i++)
        sweep->scores[candidates[i].id] = candidates[i].score;
    for (size_t i = 0; i < sweep->read_count; i++) {
        nci_push_row row;
        NCI_TRY(read_row(ctx, push, candidates[i].id, &row));
        NCI_TRY(nci_push_number(ctx, push, row.places, row.length));
        double sum = 0, degree = 0;
        for (uint64_t arc = 0; arc < row.length; arc++) {
            double weight = row.weights ? row.weights[arc] : 1;
            sum += push->numbered[arc] < placed ? weight * sweep->scores[push->numbered[arc]] : 0;
            degree += weight;
        }
        candidates[i].score = degree > 0 ? sum / degree : candidates[i].score;
    }
    return NETCENTRAL_OK;
}

/* A node without out-links would lead the order however far away it is, so it is scored as one of
 * the mean degree. The seeds get their scores back once they are sorted to the front. */
static netcentral_status sort_candidates(netcentral_context *ctx, nci_sweep *sweep,
                                         nci_ranked *candidates) {
    NCI_TRY(weigh_candidates(ctx, sweep, candidates));
    nci_ranking_free(&sweep->order);
    NCI_TRY(nci_ranking_init(ctx, &sweep->order, NCI_MIN(sweep->max_size, sweep->read_count)));
    double usual = sweep->read_volume > 0 ? sweep->read_volume / (double)sweep->read_count : 1;
    for (size_t i = 0; i < sweep->read_count; i++) {
        nci_ranked *at = &candidates[i];
        at->score = nci_push_score(sweep->push, at->id) / (at->score > 0 ? at->score : usual);
    }
    for (int i = 0; sweep->smoothed && i < SMOOTHING_STEPS; i++)
        NCI_TRY(average_scores(ctx, sweep, candidates));
    for (size_t i = 0; i < sweep->read_count; i++)
        nci_ranking_offer(&sweep->order, candidates[i].id,
                          i < sweep->seed_count ? INFINITY : candidates[i].score);
    nci_ranking_sort(&sweep->order);
    memcpy(sweep->order.items, candidates, sweep->seed_count * sizeof *candidates);
    return NETCENTRAL_OK;
}

static netcentral_status order_nodes(netcentral_context *ctx, nci_sweep *sweep) {
    size_t count = 0;
    for (size_t node = 0; node < sweep->push->count; node++)
        count += is_candidate(sweep, node);
    nci_ranked *candidates = NCI_NEW_RAW(ctx, nci_ranked, count);
    netcentral_status status =
        candidates ? sort_candidates(ctx, sweep, candidates) : NETCENTRAL_ERROR_MEMORY;
    nci_free(candidates);
    return status;
}

/* Goes over the arcs of the first `size` nodes of the order, and sets their cut and volume. An arc
 * enters the cut with its source and leaves it with its target, so no in-links are needed. */
static netcentral_status count_arcs(netcentral_context *ctx, nci_sweep *sweep, size_t size) {
    nci_push *push = sweep->push;
    size_t placed = push->count;
    NCI_TRY(NCI_RESERVE(ctx, sweep->positions, sweep->position_capacity, placed));
    NCI_TRY(NCI_RESERVE(ctx, sweep->steps, sweep->step_capacity, size + SPARE_STEPS));
    uint32_t *positions = sweep->positions;
    step *steps = sweep->steps;
    memset(positions, 0xff, placed * sizeof *positions);
    memset(steps, 0, (size + SPARE_STEPS) * sizeof *steps);
    for (size_t i = 0; i < size; i++)
        positions[sweep->order.items[i].id] = (uint32_t)i;
    sweep->cut = sweep->volume = 0;
    for (size_t i = 0; i < size; i++) {
        nci_push_row row = {0};
        NCI_TRY(read_row(ctx, push, sweep->order.items[i].id, &row));
        NCI_TRY(nci_push_number(ctx, push, row.places, row.length));
        double degree = 0, forward = 0, outward = 0;
        for (uint64_t arc = 0; arc < row.length; arc++) {
            uint32_t node = push->numbered[arc];
            size_t to =
                NCI_MIN(node < placed ? positions[node] : NCI_NONE, size + arc % SPARE_STEPS);
            double weight = row.weights ? row.weights[arc] : 1, ahead = weight * (to > i);
            degree += weight;
            forward += ahead;
            outward += weight * (to >= size);
            steps[to].cut_change -= ahead;
        }
        steps[i] = (step){degree, steps[i].cut_change + forward};
        sweep->cut += outward;
        sweep->volume += degree;
    }
    return NETCENTRAL_OK;
}

/* What the choice takes for the graph's volume. It is the same on every backend that can tell it.
 * Elsewhere each node that was met is taken to be like those that were read. */
static double assumed_total(const nci_sweep *sweep) {
    if (sweep->total.sum >= FAR * sweep->read_volume)
        return INFINITY;
    if (sweep->total.complete)
        return sweep->total.sum;
    uint64_t nodes = NCI_MAX(sweep->push->count, sweep->push->graph->backend.node_count);
    return sweep->read_volume / (double)sweep->read_count * (double)nodes;
}

/* Sums of the same weights in two orders differ by rounding, which must not pass for a rest. */
static double rest_of(double total, double volume) {
    return total - volume > 1e-12 * volume ? total - volume : 0;
}

static void take_prefix(nci_sweep *sweep, size_t size, double cut, double volume) {
    sweep->size = size;
    sweep->cut = cut;
    sweep->volume = volume;
}

/* Beyond half of the graph, a good cut mostly tells of a community in the rest. So the sweep goes
 * there only if it has passed no community's end, and goes far only for a much better cut. */
static void choose_prefix(nci_sweep *sweep) {
    double total = assumed_total(sweep), cut = 0, volume = 0, best = INFINITY, within = INFINITY;
    sweep->size = 0;
    sweep->enclosed = false;
    for (size_t size = 1; size <= sweep->order.count; size++) {
        cut += sweep->steps[size - 1].cut_change;
        volume += sweep->steps[size - 1].degree;
        double rest = rest_of(total, volume);
        if (size < sweep->seed_count || volume == 0 || (rest == 0 && sweep->total.complete))
            continue;
        if (sweep->enclosed && volume > rest)
            break;
        double normalized = cut > 1e-14 * volume ? cut / volume + cut / rest : 0;
        double value = volume > rest && normalized > 0 ? 2 * cut / rest : normalized;
        bool near = volume <= NEAR_HALF * rest;
        if (value < (sweep->enclosed ? MARGIN * best : best) && (near || value < within / 2)) {
            best = value;
            within = near ? best : within;
            take_prefix(sweep, size, cut, volume);
            sweep->enclosed = false;
        } else if (normalized > RISE * best && normalized < INFINITY) {
            sweep->enclosed = true;
        }
    }
    sweep->enclosed |= best == 0;
}

/* A set that at least half of its links leave is no community, so nothing speaks for it against a
 * larger one of less conductance. */
static void choose_least_conductance(nci_sweep *sweep) {
    double total = assumed_total(sweep), cut = 0, volume = 0;
    sweep->enclosed = false;
    for (size_t size = 1; size <= sweep->order.count; size++) {
        cut += sweep->steps[size - 1].cut_change;
        volume += sweep->steps[size - 1].degree;
        if (size > sweep->size && volume <= total / 2 && cut / volume < sweep->cut / sweep->volume)
            take_prefix(sweep, size, cut, volume);
    }
}

netcentral_status nci_sweep_run(netcentral_context *ctx, nci_sweep *sweep) {
    NCI_TRY(order_nodes(ctx, sweep));
    netcentral_status status =
        nci_volume_read(ctx, &sweep->total, sweep->push, FAR * sweep->read_volume);
    if (status != NETCENTRAL_OK && status != NETCENTRAL_CANCELLED)
        return status;
    if (isinf(sweep->read_volume + sweep->total.sum))
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "the weights are too large to add");
    NCI_TRY(count_arcs(ctx, sweep, sweep->order.count));
    choose_prefix(sweep);
    if (sweep->size > 0 && sweep->cut >= sweep->volume / 2)
        choose_least_conductance(sweep);
    /* Weights are added up again, since the running cut has lost digits to cancellation. */
    if (sweep->size > 0 && !nci_graph_is(sweep->push->graph, NETCENTRAL_WEIGHTED))
        return status;
    sweep->size = NCI_MAX(sweep->size, sweep->seed_count);
    NCI_TRY(count_arcs(ctx, sweep, sweep->size));
    return status;
}

/* Where a community is a large part of a graph that mixes fast, its nodes score little more than
 * the others, and the chance of lying two steps from a seed hides that. Averaging over neighbours
 * takes the shortest walks out of the scores. */
netcentral_status nci_sweep_smooth(netcentral_context *ctx, nci_sweep *sweep) {
    double before = nci_sweep_conductance(sweep, &(bool){0});
    if (nci_graph_is(sweep->push->graph, NETCENTRAL_DIRECTED) || !(before > NCI_GOOD_CONDUCTANCE) ||
        sweep->read_volume < assumed_total(sweep) / 2)
        return NETCENTRAL_OK;
    nci_sweep plain = *sweep;
    sweep->order = (nci_ranking){0};
    sweep->smoothed = true;
    netcentral_status status = nci_sweep_run(ctx, sweep);
    /* It must sharpen that community, and not trade it for a much larger one. */
    if (status == NETCENTRAL_OK && sweep->volume < 1.5 * plain.volume &&
        nci_sweep_conductance(sweep, &(bool){0}) < MARGIN * before) {
        nci_ranking_free(&plain.order);
        return NETCENTRAL_OK;
    }
    nci_ranking_free(&sweep->order);
    sweep->order = plain.order;
    sweep->smoothed = false;
    take_prefix(sweep, plain.size, plain.cut, plain.volume);
    return status;
}

double nci_sweep_conductance(const nci_sweep *sweep, bool *certain) {
    const nci_volume *total = &sweep->total;
    bool complete = total->complete || sweep->read_count == sweep->push->graph->backend.node_count;
    double rest = rest_of(fmax(total->sum, sweep->read_volume), sweep->volume);
    double least = complete ? fmin(sweep->volume, rest) : sweep->volume;
    *certain = complete || rest >= sweep->volume;
    return least > 0 ? sweep->cut / least : NAN;
}
