#include "methods/degree/recall.h"

#include "base/memory.h"
#include "base/order.h"
#include "base/random.h"

#include <math.h>
#include <stdlib.h>

enum { REPLICATES = 400, BISECTIONS = 30, SETTLING_STEPS = 8, MARGINAL_HITS = 5 };

/* A find after `late` stands for late_yield / recall^3 misses, with the recall taken as at least
 * `least_recall`. Each estimate may be off by a factor of about e^log_error. These were
 * calibrated with bench/top/recall. */
static const double late = 0.7, late_yield = 1, least_recall = 0.68;
static const double late_log_error = 0.5, hits_log_error = 0.2;

typedef struct detection {
    double found;     /* the probability of being found */
    double mean_hits; /* the hits to expect, given that */
} detection;

/* The hits are Binomial(degree, rate). */
static detection detection_of(const nci_finds *finds, double degree, double rate) {
    double mean = degree * rate, missed = 0, missed_hits = 0;
    if (rate >= 1)
        return (detection){fmax(finds->found_share[(size_t)fmin(degree, NCI_HIT_LEVELS - 1)], 1e-9),
                           mean};
    double mass = exp(degree * log1p(-rate));
    for (uint32_t hits = 0; hits < NCI_HIT_LEVELS && hits <= degree; hits++) {
        missed += mass * (1 - finds->found_share[hits]);
        missed_hits += mass * (1 - finds->found_share[hits]) * hits;
        mass *= rate / (1 - rate) * (degree - hits) / (hits + 1);
    }
    double found = fmax(1 - missed, 1e-9);
    return (detection){found, fmax(mean - missed_hits, 0) / found};
}

/* The rate at which the finds got the hits to expect, given that they were found. Those with many
 * count for less, since what matters is the rate at the margin. */
static double estimate_rate(const nci_finds *finds) {
    double low = log(1e-10), high = 0;
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = (low + high) / 2, excess = 0;
        for (size_t j = 0; j < finds->count; j++) {
            const nci_find *find = &finds->items[j];
            if (!find->sure && find->hits > 0)
                excess += (detection_of(finds, find->degree, exp(middle)).mean_hits - find->hits) /
                          (1 + find->degree * exp(middle) / MARGINAL_HITS);
        }
        *(excess > 0 ? &high : &low) = middle;
    }
    return exp(high);
}

/* `missed` says how many nodes each find stands for, and `extra` how many more there are in all.
 * They lie on either side of the find, so half of them count before it. A find that ties with the
 * k-th largest degree is right. */
static double recall_given(const nci_finds *finds, const double *missed, double extra, uint64_t k) {
    double nodes = extra;
    size_t right = 0;
    for (; right < finds->count; right++) {
        bool ties = right > 0 && finds->items[right].degree == finds->items[right - 1].degree;
        if (nodes + missed[right] / 2 + 0.5 >= (double)k && !ties)
            break;
        nodes += 1 + missed[right];
    }
    return (double)right / (double)k;
}

/* One of the two estimates of what was missed. */
typedef struct miss_estimate {
    double *missed; /* for each find */
    double unseen;  /* for a find at the margin, of a kind that the list happens to lack */
    double log_error;
} miss_estimate;

static double misses_at(const nci_finds *finds, double degree, double rate) {
    return 1 / detection_of(finds, degree, rate).found - 1;
}

static double by_hits(const nci_finds *finds, uint64_t k, miss_estimate *estimate) {
    double rate = isnan(finds->rate) ? estimate_rate(finds) : finds->rate;
    for (size_t j = 0; j < finds->count; j++)
        estimate->missed[j] =
            finds->items[j].sure ? 0 : misses_at(finds, finds->items[j].degree, rate);
    double recall = recall_given(finds, estimate->missed, 0, k);
    size_t last_right = (size_t)fmax(round(recall * (double)k), 1) - 1;
    estimate->unseen = misses_at(finds, finds->items[last_right].degree, rate);
    estimate->log_error = isnan(finds->rate) ? hits_log_error : 0;
    return recall;
}

static double by_late_finds(const nci_finds *finds, uint64_t k, miss_estimate *estimate) {
    double recall = 1;
    for (int step = 0; finds->follows_links && step < SETTLING_STEPS; step++) {
        estimate->unseen = late_yield * pow(fmax(recall, least_recall), -3);
        for (size_t j = 0; j < finds->count; j++)
            estimate->missed[j] = finds->items[j].time > late ? estimate->unseen : 0;
        recall = (recall + 3 * recall_given(finds, estimate->missed, 0, k)) / 4;
    }
    estimate->log_error = late_log_error;
    return recall_given(finds, estimate->missed, 0, k);
}

/* Under a flat prior the misses for one find are geometric. The stream is taken by value: finds
 * of one cluster, and both estimates, get the same random numbers, so that they vary together. */
static double draw_misses(nci_random random, double mean) {
    return mean > 0 ? floor(-log(nci_random_unit(&random)) / log1p(1 / mean)) : 0;
}

static double draw_normal(nci_random *random) {
    double radius = sqrt(-2 * log(nci_random_unit(random)));
    return radius * cos(2 * M_PI * nci_random_unit(random));
}

/* Half the replicates add the misses of one find more, as Jeffreys' prior does, so that a list of
 * safe finds still has an interval. Where finds come in clusters, so do those. */
static double replicate(const nci_finds *finds, const miss_estimate *estimate, uint64_t number,
                        uint64_t k, double *missed) {
    nci_random own = nci_random_stream(number, UINT64_MAX);
    double scale = exp(estimate->log_error * draw_normal(&own));
    uint32_t example = finds->items[nci_random_below(&own, finds->count)].minhash;
    double together = 0;
    for (size_t j = 0; j < finds->count; j++) {
        uint32_t minhash = finds->items[j].minhash;
        missed[j] = draw_misses(nci_random_stream(number, minhash), scale * estimate->missed[j]);
        together += minhash == example;
    }
    double extra = number % 2 ? draw_misses(own, scale * estimate->unseen) : 0;
    return recall_given(finds, missed, extra * cbrt(together), k);
}

static int compare_reals(const void *a, const void *b) {
    return NCI_COMPARE(*(const double *)a, *(const double *)b);
}

netcentral_status nci_finds_recall(netcentral_context *ctx, const nci_finds *finds, uint64_t k,
                                   nci_recall *recall) {
    *recall = (nci_recall){0};
    if (finds->count == 0)
        return NETCENTRAL_OK;
    double *work = NCI_NEW(ctx, double, 3 * finds->count), recalls[REPLICATES];
    if (!work)
        return NETCENTRAL_ERROR_MEMORY;
    miss_estimate hits = {.missed = work + finds->count},
                  lateness = {.missed = work + 2 * finds->count};
    recall->estimate = fmin(by_hits(finds, k, &hits), by_late_finds(finds, k, &lateness));

    for (uint64_t r = 0; r < REPLICATES; r++)
        recalls[r] =
            fmin(replicate(finds, &hits, r, k, work), replicate(finds, &lateness, r, k, work));
    qsort(recalls, REPLICATES, sizeof *recalls, compare_reals);
    recall->low = fmin(recalls[REPLICATES / 20], recall->estimate);
    recall->high = fmax(recalls[REPLICATES - 1 - REPLICATES / 20], recall->estimate);
    nci_free(work);
    return NETCENTRAL_OK;
}
