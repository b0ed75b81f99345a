#include "methods/degree/detection.h"

#include <math.h>

enum { BISECTIONS = 30, MARGINAL_HITS = 5 };

typedef struct detection {
    double found;     /* the probability of being found */
    double mean_hits; /* the hits to expect, given that */
} detection;

/* The hits are Binomial(degree, rate). */
static detection detection_of(const nci_detection *law, double degree, double rate) {
    double mean = degree * rate, missed = 0, missed_hits = 0;
    if (rate >= 1)
        return (detection){fmax(law->found_share[(size_t)fmin(degree, NCI_HIT_LEVELS - 1)], 1e-9),
                           mean};
    double mass = exp(degree * log1p(-rate));
    for (uint32_t hits = 0; hits < NCI_HIT_LEVELS && hits <= degree; hits++) {
        missed += mass * (1 - law->found_share[hits]);
        missed_hits += mass * (1 - law->found_share[hits]) * hits;
        mass *= rate / (1 - rate) * (degree - hits) / (hits + 1);
    }
    double found = fmax(1 - missed, 1e-9);
    return (detection){found, fmax(mean - missed_hits, 0) / found};
}

/* The rate at which the finds got the hits to expect, given that they were found. Those with many
 * count for less, since what matters is the rate at the margin. */
static double estimate_rate(const nci_detection *law, nci_finds *finds) {
    double low = log(1e-10), high = 0, repeats = 0;
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = (low + high) / 2, excess = 0;
        for (size_t j = 0; j < finds->count; j++) {
            const nci_find *find = &finds->items[j];
            if (find->sampled && find->hits > 0)
                excess += (detection_of(law, find->degree, exp(middle)).mean_hits - find->hits) /
                          (1 + find->degree * exp(middle) / MARGINAL_HITS);
        }
        *(excess > 0 ? &high : &low) = middle;
    }
    for (size_t j = 0; j < finds->count; j++)
        repeats += finds->items[j].hits > 1;
    finds->rate_variance = 1 / (repeats + 1);
    return exp(high);
}

void nci_detection_explain(const nci_detection *law, nci_finds *finds) {
    double rate = isnan(law->rate) ? estimate_rate(law, finds) : law->rate;
    for (size_t j = 0; j < finds->count; j++) {
        nci_find *find = &finds->items[j];
        find->missed = find->sampled ? 1 / detection_of(law, find->degree, rate).found - 1 : 0;
        find->group_weight = find->missed;
        find->odds_missed = 1 / detection_of(law, find->degree + 1, rate).found - 1;
        find->odds_in_groups = find->odds_missed;
    }
}
