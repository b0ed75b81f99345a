#include "methods/degree/weights.h"

#include "base/memory.h"
#include "methods/degree/sampler.h"
#include "methods/degree/twins.h"

#include <string.h>

enum { PLAIN, NOVELTY, SHORTNESS, TRAITS };
enum { BASE = NCI_KINDS * TRAITS, TERMS };
enum { LEAST_EXAMPLES = 15, REWEIGHTINGS = 3, SWEEPS = 100 };

/* Before there is anything to learn from, a hit by following a link is trusted less. */
static const double first_guess[TERMS] = {
    [NCI_UNIFORM * TRAITS] = 1, [NCI_LINKED * TRAITS] = 0.3, [NCI_HUB * TRAITS] = 0.3};

typedef struct example {
    double terms[TERMS], degree;
} example;

typedef struct traits {
    double of[TRAITS];
} traits;

static traits traits_of(const netcentral_sampler *sampler, const nci_source *source) {
    const uint32_t *hits = nci_source_hits(sampler, source);
    double novelty = 0;
    for (uint32_t i = 0; i < source->length; i++)
        novelty += 1.0 / sampler->evidence.tallies[hits[i]].hits;
    /* Uniform sources repeat each other only because what they name is large. */
    if (source->kind == NCI_UNIFORM)
        novelty = 0;
    return (traits){{1, novelty / source->length, 1 / sqrt(source->length)}};
}

static double dot(const double *a, const double *b, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

static void collect(const netcentral_sampler *sampler, traits *described, example *examples) {
    const nci_evidence *evidence = &sampler->evidence;
    for (size_t s = 0; s < evidence->source_count; s++) {
        const nci_source *source = &evidence->sources[s];
        const uint32_t *hits = nci_source_hits(sampler, source);
        described[s] = traits_of(sampler, source);
        for (uint32_t i = 0; i < source->length; i++) {
            uint32_t number = evidence->tallies[hits[i]].look_up;
            if (number == 0)
                continue;
            example *known = &examples[number - 1];
            known->degree = (double)nci_crawl_degree(&sampler->crawl, hits[i], sampler->direction);
            known->terms[BASE] = 1;
            for (size_t trait = 0; trait < TRAITS; trait++)
                known->terms[source->kind * TRAITS + trait] += described[s].of[trait];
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
            x[kind * TRAITS] = fmax(x[kind * TRAITS], largest / 1000);
            x[NCI_UNIFORM * TRAITS] = fmax(x[NCI_UNIFORM * TRAITS], x[kind * TRAITS]);
        }
        x[PLAIN] = fmax(x[PLAIN], x[SHORTNESS] / 3);
        memcpy(coefficients, x, sizeof x);
    }
}

static void rescore(netcentral_sampler *sampler, const traits *described,
                    const double *coefficients) {
    nci_evidence *evidence = &sampler->evidence;
    for (uint32_t v = 0; v < nci_crawl_count(&sampler->crawl); v++)
        evidence->tallies[v].score = 0;
    for (size_t s = 0; s < evidence->source_count; s++) {
        nci_source *source = &evidence->sources[s];
        const uint32_t *hits = nci_source_hits(sampler, source);
        const double *of = described[s].of;
        double weight = dot(coefficients + source->kind * TRAITS, of, TRAITS);
        /* However often a trap repeats one list, that is worth only a few uniform hits. */
        if (source->kind != NCI_UNIFORM)
            weight = fmin(weight, dot(coefficients, of, TRAITS) * fmin(1, 3 * of[NOVELTY]));
        source->weight = (float)weight;
        for (uint32_t i = 0; i < source->length; i++)
            evidence->tallies[hits[i]].score += source->weight;
    }
}

netcentral_status nci_weigh_sources(netcentral_context *ctx, netcentral_sampler *sampler) {
    nci_evidence *evidence = &sampler->evidence;
    /* Sources and look-ups are only ever added, and a known degree never changes. */
    size_t facts = evidence->source_count + evidence->look_ups;
    if (facts == evidence->facts_weighed)
        return NETCENTRAL_OK;
    traits *described = NCI_NEW_RAW(ctx, traits, evidence->source_count);
    example *examples = NCI_NEW(ctx, example, evidence->look_ups);
    netcentral_status status = described && examples ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
    if (status == NETCENTRAL_OK) {
        double coefficients[TERMS];
        memcpy(coefficients, first_guess, sizeof coefficients);
        collect(sampler, described, examples);
        if (evidence->look_ups >= LEAST_EXAMPLES)
            fit(examples, evidence->look_ups, coefficients);
        rescore(sampler, described, coefficients);
        evidence->base = coefficients[BASE];
        if (evidence->look_ups >= LEAST_EXAMPLES)
            status = nci_learn_from_twins(ctx, sampler);
    }
    if (status == NETCENTRAL_OK)
        evidence->facts_weighed = facts;
    nci_free(described);
    nci_free(examples);
    return status;
}
