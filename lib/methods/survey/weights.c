#include "methods/survey/weights.h"

#include "base/memory.h"

#include <math.h>

enum { LEAST_UNITS = 10, LEAST_TO_CALIBRATE = 10, TILT_STEPS = 50 };

/* The seen stratum for one fact: its nodes and their hits. */
typedef struct stratum {
    double nodes, hits;
} stratum;

static stratum measure_seen(const nci_node_sample *sample, int fact) {
    stratum seen = {0, 0};
    for (const nci_member *m = sample->frame; m < sample->frame + sample->frame_count; m++)
        if (nci_is_in_frame(*m) && !m->census[fact] &&
            (m->hits > 0 || nci_node_sample_draws(sample))) {
            seen.nodes++;
            seen.hits += m->hits;
        }
    return seen;
}

/* Each unit gets the inverse of the number of times that its node is expected in the sample, up to
 * a factor. */
static void weigh_by_design(nci_weights *weights, double ids, size_t left_out) {
    const nci_node_sample *sample = weights->sample;
    double kinds[NCI_UNIT_STEP + 1] = {0}, cut = fmax((double)sample->cut_count, 1);
    for (size_t i = 0; i < sample->unit_count; i++)
        kinds[sample->units[i].kind] += nci_node_sample_keeps(sample, i, left_out);

    for (size_t i = 0; i < sample->unit_count; i++) {
        const nci_unit *unit = &sample->units[i];
        nci_member member = nci_node_sample_member(sample, unit->node);
        double hits = member.census[sample->goal] ? 0 : member.hits;
        double rate = unit->kind == NCI_UNIT_STEP
                          ? nci_node_sample_walk_rate(sample, unit->node)
                          : kinds[NCI_UNIT_DRAW] / ids + kinds[NCI_UNIT_PICK] * hits / cut;
        bool counts = unit->kind != NCI_UNIT_PROBE && nci_node_sample_keeps(sample, i, left_out);
        weights->of_unit[i] = counts ? 1 / rate : 0;
    }
}

typedef enum place { CENSUS, SEEN, UNSEEN } place;

static place place_of(const nci_node_sample *sample, size_t unit, int fact) {
    nci_member member = nci_node_sample_member(sample, sample->units[unit].node);
    return member.census[fact] ? CENSUS : nci_is_in_frame(member) ? SEEN : UNSEEN;
}

static double excess(const nci_weights *weights, size_t unit, int fact, double mean_hits) {
    const nci_node_sample *sample = weights->sample;
    if (place_of(sample, unit, fact) != SEEN)
        return 0;
    return weights->of_unit[unit] * (sample->frame[sample->units[unit].node].hits - mean_hits);
}

/* Uses hits as a control variate: tilts the weights of the seen units, by empirical likelihood,
 * until their mean hits are the stratum's. The weights stay positive. */
static void match_hits(nci_weights *weights, int fact, double mean_hits) {
    size_t count = weights->sample->unit_count, above = 0, below = 0;
    double least = 0, most = 0;
    for (size_t i = 0; i < count; i++) {
        double z = excess(weights, i, fact, mean_hits);
        least = fmin(least, z);
        most = fmax(most, z);
        above += z > 0;
        below += z < 0;
    }
    if (above < LEAST_TO_CALIBRATE || below < LEAST_TO_CALIBRATE)
        return;
    double low = -0.9 / most, high = -0.9 / least, tilt = 0;
    for (int step = 0; step < TILT_STEPS; step++) {
        double sum = 0, slope = 0;
        for (size_t i = 0; i < count; i++) {
            double z = excess(weights, i, fact, mean_hits), term = z / (1 + tilt * z);
            sum += term;
            slope += term * term;
        }
        if (sum * sum < 1e-12 * slope)
            break;
        *(sum > 0 ? &low : &high) = tilt;
        tilt += sum / slope;
        tilt = tilt > low && tilt < high ? tilt : (low + high) / 2;
    }
    for (size_t i = 0; i < count; i++)
        weights->of_unit[i] /= 1 + tilt * excess(weights, i, fact, mean_hits);
}

void nci_weights_compute(nci_weights *weights, int fact, size_t left_out) {
    const nci_node_sample *sample = weights->sample;
    stratum seen = measure_seen(sample, fact);
    nci_size size = nci_node_sample_size(sample, weights->sizing.by_links, left_out);
    double sizes[] = {[SEEN] = seen.nodes, [UNSEEN] = size.unseen};
    weights->ids = size.ids;
    weigh_by_design(weights, size.ids, left_out);
    match_hits(weights, fact, seen.hits / fmax(seen.nodes, 1));

    /* The units of a stratum share its size; one without units gives its size to the other. */
    double sums[UNSEEN + 1] = {0};
    for (size_t i = 0; i < sample->unit_count; i++)
        sums[place_of(sample, i, fact)] += weights->of_unit[i];

    sizes[SEEN] += sums[UNSEEN] > 0 ? 0 : sizes[UNSEEN];
    sizes[UNSEEN] += sums[SEEN] > 0 ? 0 : seen.nodes;

    for (uint32_t node = 0; node < weights->node_count; node++)
        weights->of_node[node] = nci_node_sample_member(sample, node).census[fact];
    for (size_t i = 0; i < sample->unit_count; i++) {
        place at = place_of(sample, i, fact);
        weights->of_unit[i] *= sums[at] > 0 ? sizes[at] / sums[at] : 0;
        weights->of_node[sample->units[i].node] += weights->of_unit[i];
    }
    weights->nodes = 0;
    for (uint32_t node = 0; node < weights->node_count; node++) {
        if (nci_crawl_is_lost(sample->crawl, node))
            weights->of_node[node] = 0;
        weights->nodes += weights->of_node[node];
    }
}

netcentral_status nci_weights_init(netcentral_context *ctx, nci_weights *weights,
                                   const nci_node_sample *sample) {
    *weights = (nci_weights){.sample = sample, .node_count = nci_crawl_count(sample->crawl)};
    size_t live = 0;
    for (const nci_unit *unit = sample->units; unit < sample->units + sample->unit_count; unit++)
        live += unit->kind != NCI_UNIT_PROBE && !nci_crawl_is_lost(sample->crawl, unit->node);
    if (!sample->whole && live < LEAST_UNITS)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "too little data: the requests gave a sample of %zu nodes, and %d are "
                        "needed; allow more requests",
                        live, LEAST_UNITS);
    weights->of_unit = NCI_NEW(ctx, double, sample->unit_count);
    weights->of_node = NCI_NEW(ctx, double, weights->node_count);
    if (!weights->of_unit || !weights->of_node)
        return NETCENTRAL_ERROR_MEMORY;
    weights->sizing = nci_node_sample_sizing(sample);
    return nci_regression_init(ctx, &weights->regression, sample);
}

void nci_weights_free(nci_weights *weights) {
    nci_free(weights->of_unit);
    nci_free(weights->of_node);
    nci_free(weights->regression.units);
}
