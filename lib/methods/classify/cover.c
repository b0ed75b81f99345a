/* Suggestions as facility location. A node mostly takes the class of the label whose
 * personalized PageRank, here called its influence, is largest there. So the picks maximise the
 * sum over nodes of the logarithm of the largest influence, weighing each node by the
 * uncertainty of its class. That is submodular, and greedy picks come within 1 - 1/e of the
 * best. Influence is solved for a pool of candidates drawn by degree, and summed over a sample
 * of nodes, so neither time nor memory is quadratic in the graph. */
#include "methods/classify/cover.h"

#include "base/memory.h"
#include "base/order.h"
#include "base/random.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SAMPLE = 4096, SPARE_CANDIDATES = 128, LABEL_GROUPS = 4 * NCI_SOLVE_WIDTH };

static const double ALPHA = 0.99, TOLERANCE = 1e-3;

/* Influence is 1 on average over a component. Below this, more of it is worth little. */
static const double LOW_INFLUENCE = 0.3;

/* With few labels even a confident class is often wrong. */
static const double LEAST_UNCERTAINTY = 0.1;

/* A label on a hub is the more likely to be typical of its surroundings. So candidates are drawn by
 * the square of their degree, and a small power of it weighs on their gain. */
static const double DRAW_POWER = 2, GAIN_POWER = 0.1;

typedef struct cover {
    nci_propagator *propagator;
    const nci_cover_request *request;
    nci_ranking pool, sample;
    float *uncertainty,
        *served;    /* by sampled node; `served` is the utility of its largest influence */
    float *utility; /* by candidate and sampled node */
    double *x;
    uint32_t *sources; /* by column and component: how many there are in the last solve */
} cover;

static double uncertainty_at(const cover *c, uint64_t v) {
    const float *confidence = c->request->confidence;
    return confidence ? 1 - confidence[v] + LEAST_UNCERTAINTY : 1;
}

/* Gumbel noise on the logarithm of a weight draws in proportion to it, without replacement. */
static void draw_nodes(cover *c) {
    const nci_system *system = &c->propagator->system;
    uint64_t seed = nci_mix(c->request->seed) + c->request->labelled->count;
    for (uint32_t v = 0; v < system->node_count; v++) {
        nci_random random = nci_random_stream(seed, v);
        if (system->degrees[v] > 0)
            nci_ranking_offer(&c->sample, v, nci_random_unit(&random));
        if (nci_idmap_find(c->request->labelled, v) == NCI_NONE)
            nci_ranking_offer(&c->pool, v,
                              DRAW_POWER * log(system->degrees[v]) -
                                  log(-log(nci_random_unit(&random))));
    }
    for (size_t s = 0; s < c->sample.count; s++)
        c->uncertainty[s] = (float)uncertainty_at(c, c->sample.items[s].id);
}

static int compare_entries(const void *left, const void *right) {
    const nci_entry *a = left, *b = right;
    return NCI_COMPARE(a->node, b->node);
}

/* Solves for unit sources, and raises utility[column * stride + s] to that of the influence at
 * each sampled node. Several sources in a column stand for the nearest of them: each of the
 * others adds about its mean, which is taken off. */
static netcentral_status measure_influence(netcentral_context *ctx, cover *c, nci_entry *entries,
                                           size_t count, size_t columns, float *utility,
                                           size_t stride) {
    const nci_system *system = &c->propagator->system;
    qsort(entries, count, sizeof *entries, compare_entries);
    nci_problem problem = {.alpha = ALPHA,
                           .columns = columns,
                           .entries = entries,
                           .entry_count = count,
                           .tolerance = TOLERANCE};
    nci_outcome outcome;
    NCI_TRY(nci_propagator_solve(ctx, c->propagator, &problem, c->x, &outcome));
    memset(c->sources, 0, system->component_count * columns * sizeof *c->sources);
    for (size_t i = 0; i < count; i++)
        if (system->components[entries[i].node] != NCI_NONE)
            c->sources[system->components[entries[i].node] * columns + entries[i].column]++;
    for (size_t s = 0; s < c->sample.count; s++) {
        size_t v = c->sample.items[s].id, component = system->components[v];
        for (size_t j = 0; j < columns; j++) {
            double others = fmax(c->sources[component * columns + j] - 1.0, 0);
            double influence = c->x[v * columns + j] * system->volumes[component] * (1 - ALPHA);
            float value = (float)log1p(fmax(influence - others, 0) / LOW_INFLUENCE);
            utility[j * stride + s] = fmaxf(utility[j * stride + s], value);
        }
    }
    return NETCENTRAL_OK;
}

static netcentral_status measure_all(netcentral_context *ctx, cover *c, nci_entry *entries) {
    const nci_idmap *labelled = c->request->labelled;
    size_t groups = NCI_MIN(labelled->count, LABEL_GROUPS);
    for (size_t first = 0; first < groups; first += NCI_SOLVE_WIDTH) {
        size_t columns = NCI_MIN(NCI_SOLVE_WIDTH, groups - first), count = 0;
        for (size_t i = 0; i < labelled->count; i++)
            if (i % groups >= first && i % groups < first + columns)
                entries[count++] = (nci_entry){labelled->keys[i], i % groups - first, 1};
        NCI_TRY(measure_influence(ctx, c, entries, count, columns, c->served, 0));
    }
    for (size_t first = 0; first < c->pool.count; first += NCI_SOLVE_WIDTH) {
        size_t columns = NCI_MIN(NCI_SOLVE_WIDTH, c->pool.count - first);
        for (size_t j = 0; j < columns; j++)
            entries[j] = (nci_entry){c->pool.items[first + j].id, j, 1};
        NCI_TRY(netcentral_context_poll(ctx, "weighing candidates", first, c->pool.count));
        NCI_TRY(measure_influence(ctx, c, entries, columns, columns,
                                  c->utility + first * c->sample.count, c->sample.count));
    }
    return NETCENTRAL_OK;
}

static double gain_of(const cover *c, size_t candidate) {
    const float *utility = c->utility + candidate * c->sample.count;
    const nci_system *system = &c->propagator->system;
    double gain = 0;
    for (size_t s = 0; s < c->sample.count; s++)
        gain += c->uncertainty[s] * NCI_MAX(utility[s] - c->served[s], 0);
    return gain * pow(system->degrees[c->pool.items[candidate].id] / system->unit, GAIN_POWER) /
           (double)NCI_MAX(c->sample.count, 1);
}

/* Lazy greedy: gains only fall, so one that was computed earlier and is not the best need not be
 * redone. */
static netcentral_status pick_greedily(netcentral_context *ctx, cover *c, nci_ranking *picks) {
    nci_ranked *pool = c->pool.items;
    for (size_t i = 0; i < c->pool.count; i++)
        pool[i].score = gain_of(c, i);
    while (picks->count < NCI_MIN(picks->k, c->pool.count)) {
        NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
        size_t best = 0;
        for (size_t i = 1; i < c->pool.count; i++)
            best = nci_ranks_before(pool[i], pool[best]) ? i : best;
        double bound = pool[best].score;
        pool[best].score = gain_of(c, best);
        if (pool[best].score < bound)
            continue;
        nci_ranking_offer(picks, pool[best].id, bound);
        pool[best].score = -1;
        for (size_t s = 0; s < c->sample.count; s++)
            c->served[s] = fmaxf(c->served[s], c->utility[best * c->sample.count + s]);
    }
    return NETCENTRAL_OK;
}

static netcentral_status run(netcentral_context *ctx, cover *c, size_t pool, size_t sample,
                             nci_entry *entries, nci_ranking *picks) {
    NCI_TRY(nci_ranking_init(ctx, &c->pool, pool));
    NCI_TRY(nci_ranking_init(ctx, &c->sample, sample));
    draw_nodes(c);
    NCI_TRY(measure_all(ctx, c, entries));
    return pick_greedily(ctx, c, picks);
}

netcentral_status nci_cover(netcentral_context *ctx, nci_propagator *propagator,
                            const nci_cover_request *request, nci_ranking *picks) {
    const nci_system *system = &propagator->system;
    size_t pool = NCI_MIN(2 * picks->k + SPARE_CANDIDATES, system->node_count);
    size_t sample = NCI_MIN(SAMPLE, system->node_count);
    cover c = {
        .propagator = propagator,
        .request = request,
        .uncertainty = NCI_NEW(ctx, float, sample),
        .served = NCI_NEW(ctx, float, sample),
        .utility = NCI_NEW(ctx, float, (uint64_t)pool *sample),
        .x = NCI_NEW_RAW(ctx, double, (uint64_t)system->node_count *NCI_SOLVE_WIDTH),
        .sources = NCI_NEW_RAW(ctx, uint32_t, (uint64_t)system->component_count * NCI_SOLVE_WIDTH),
    };
    nci_entry *entries = NCI_NEW_RAW(ctx, nci_entry, request->labelled->count + NCI_SOLVE_WIDTH);
    netcentral_status status = c.uncertainty && c.served && c.utility && c.x && c.sources && entries
                                   ? run(ctx, &c, pool, sample, entries, picks)
                                   : NETCENTRAL_ERROR_MEMORY;
    const void *blocks[] = {c.uncertainty, c.served, c.utility, c.x, c.sources, entries};
    for (size_t i = 0; i < NCI_LENGTH(blocks); i++)
        nci_free(blocks[i]);
    nci_ranking_free(&c.pool);
    nci_ranking_free(&c.sample);
    return status;
}
