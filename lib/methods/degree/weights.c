#include "methods/degree/weights.h"

#include "base/memory.h"

#include <string.h>

enum { PLAIN, NOVELTY, SHORTNESS, FEATURES };
enum { BASE = NCI_KINDS * FEATURES, TERMS };
enum { LEAST_EXAMPLES = 15, REWEIGHTINGS = 3, SWEEPS = 100 };

/* Before there is anything to learn from, a hit by following a link is trusted less. */
static const double first_guess[TERMS] = {
    [NCI_UNIFORM * FEATURES] = 1, [NCI_LINKED * FEATURES] = 0.3, [NCI_HUB * FEATURES] = 0.3};

typedef struct example {
    double terms[TERMS], degree;
} example;

typedef struct features {
    double of[FEATURES];
} features;

static features features_of(const netcentral_sampler *sampler, const nci_hit_source *source) {
    const uint32_t *hits = nci_hit_source_targets(sampler, source);
    double novelty = 0;
    for (uint32_t i = 0; i < source->length; i++)
        novelty += 1.0 / sampler->counts.by_node[hits[i]].hits;
    /* Uniform sources repeat each other only because what they name is large. */
    if (source->kind == NCI_UNIFORM)
        novelty = 0;
    return (features){{1, novelty / source->length, 1 / sqrt(source->length)}};
}

static double dot(const double *a, const double *b, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

static void collect(const netcentral_sampler *sampler, features *described, example *examples) {
    const nci_hit_counts *counts = &sampler->counts;
    for (size_t s = 0; s < counts->source_count; s++) {
        const nci_hit_source *source = &counts->sources[s];
        const uint32_t *hits = nci_hit_source_targets(sampler, source);
        described[s] = features_of(sampler, source);
        for (uint32_t i = 0; i < source->length; i++) {
            uint32_t number = counts->by_node[hits[i]].look_up;
            if (number == 0)
                continue;
            example *known = &examples[number - 1];
            known->degree = (double)nci_crawl_degree(&sampler->crawl, hits[i], sampler->direction);
            known->terms[BASE] = 1;
            for (size_t feature = 0; feature < FEATURES; feature++)
                known->terms[source->kind * FEATURES + feature] += described[s].of[feature];
        }
    }
}

/* Errors grow with the degree, so each example counts by its relative error under the last fit. */
static void solve(const example *examples, size_t count, const double *last, double *x) {
    double gram[TERMS][TERMS] = {{0}}, moments[TERMS] = {0}, mean = 0;
    for (size_t e = 0; e < count; e++)
        mean += dot(last, examples[e].terms, TERMS) / (double)count;
    for (size_t e = 0; e < count; e++) {
        const double *terms = examples[e].terms;
        double scale = dot(last, terms, TERMS) + mean / 10, weight = 1 / (scale * scale);
        for (size_t i = 0; i < TERMS; i++) {
            moments[i] += weight * terms[i] * examples[e].degree;
            for (size_t j = 0; j < TERMS; j++)
                gram[i][j] += weight * terms[i] * terms[j];
        }
    }
    for (int sweep = 0; sweep < SWEEPS; sweep++)
        for (size_t i = 0; i < TERMS; i++)
            if (gram[i][i] > 0)
                x[i] = fmax(x[i] + (moments[i] - dot(gram[i], x, TERMS)) / gram[i][i], 0);
}

/* No hit is worthless, and none is worth more than a uniform one: the examples favour the regions
 * that links led to, and only uniform hits speak for the others. */
static void fit(const example *examples, size_t count, double *coefficients) {
    for (int pass = 0; pass < REWEIGHTINGS; pass++) {
        double x[TERMS] = {0}, largest = 0;
        solve(examples, count, coefficients, x);
        for (size_t i = 0; i < BASE; i++)
            largest = fmax(largest, x[i]);
        if (largest == 0)
            return;
        for (size_t kind = 0; kind < NCI_KINDS; kind++) {
            x[kind * FEATURES] = fmax(x[kind * FEATURES], largest / 1000);
            x[NCI_UNIFORM * FEATURES] = fmax(x[NCI_UNIFORM * FEATURES], x[kind * FEATURES]);
        }
        x[PLAIN] = fmax(x[PLAIN], x[SHORTNESS] / 3);
        memcpy(coefficients, x, sizeof x);
    }
}

static void rescore(netcentral_sampler *sampler, const features *described,
                    const double *coefficients) {
    nci_hit_counts *counts = &sampler->counts;
    for (uint32_t v = 0; v < nci_crawl_count(&sampler->crawl); v++)
        counts->by_node[v].score = 0;
    for (size_t s = 0; s < counts->source_count; s++) {
        nci_hit_source *source = &counts->sources[s];
        const uint32_t *hits = nci_hit_source_targets(sampler, source);
        const double *of = described[s].of;
        double weight = dot(coefficients + source->kind * FEATURES, of, FEATURES);
        /* However often one region repeats a list, that is worth only a few uniform hits. */
        if (source->kind != NCI_UNIFORM)
            weight = fmin(weight, dot(coefficients, of, FEATURES) * fmin(1, 3 * of[NOVELTY]));
        source->weight = (float)weight;
        for (uint32_t i = 0; i < source->length; i++)
            counts->by_node[hits[i]].score += source->weight;
    }
}

static void refit(netcentral_sampler *sampler, features *described, example *examples) {
    nci_hit_counts *counts = &sampler->counts;
    double coefficients[TERMS];
    memcpy(coefficients, first_guess, sizeof coefficients);
    collect(sampler, described, examples);
    if (counts->look_ups >= LEAST_EXAMPLES)
        fit(examples, counts->look_ups, coefficients);
    rescore(sampler, described, coefficients);
    counts->base = coefficients[BASE];
}

netcentral_status nci_weigh_sources(netcentral_context *ctx, netcentral_sampler *sampler) {
    nci_hit_counts *counts = &sampler->counts;
    /* Sources and look-ups are only ever added, and a known degree never changes. */
    size_t facts = counts->source_count + counts->look_ups;
    if (facts == counts->facts_weighed)
        return NETCENTRAL_OK;
    features *described = NCI_NEW_RAW(ctx, features, counts->source_count);
    example *examples = NCI_NEW(ctx, example, counts->look_ups);
    bool allocated = described && examples;
    if (allocated) {
        refit(sampler, described, examples);
        counts->facts_weighed = facts;
    }
    nci_free(described);
    nci_free(examples);
    return allocated ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
}
