#include "methods/degree/naming.h"

#include "methods/degree/recapture.h"

/* Beyond it a node is named for sure, and the exponentials would overflow. */
static const double most_exposure = 50;

/* As if so many more nodes with a single hit had been expected, and all found. */
static const double prior_singles = 3;

static double exposure_of(const nci_naming *law, double degree) {
    return fmin(law->per_link * fmax(degree, 1), most_exposure);
}

/* The worth to expect, in units of b, with so many hits and so much exposure left. */
static double prospect(const nci_naming *law, int hits, double left) {
    double loss = 1 - law->single;
    return hits == 0   ? -expm1(-left) - loss * left * exp(-left)
           : hits == 1 ? 1 - loss * exp(-left)
                       : 1;
}

/* An integral over the exposure left of the square of what the next hit adds to the prospect. */
static double squared_jumps(const nci_naming *law, int hits, double left) {
    double loss = 1 - law->single, slope = hits == 0 ? loss : 0;
    double jump = hits == 0 ? law->single + loss * left : loss;
    return -exp(-2 * left) * (jump * (jump + slope) + slope * slope / 2) / 2;
}

/* The variance is least if a single hit is worth as much less than two as it is less likely to lead
 * to a find. The finds with more hits tell how many with a single one there are. */
static double worth_of_single(const nci_naming *law, const nci_node_hits *by_node,
                              const uint32_t *nodes, const nci_finds *finds) {
    double found = prior_singles, expected = found;
    for (size_t j = 0; j < finds->count; j++) {
        const nci_node_hits *own = &by_node[nodes[j]];
        double exposure = exposure_of(law, finds->items[j].degree);
        if (own->given)
            continue;
        if (own->second_trial)
            expected += exposure / (expm1(exposure) - exposure);
        else
            found += own->first_trial != 0;
    }
    return fmin(found / expected, 1);
}

nci_naming nci_naming_measure(netcentral_sampler *sampler, const uint32_t *nodes,
                              nci_finds *finds) {
    double rate = nci_sampler_rate(sampler);
    double per_link = finds->dependent ? nci_rate_by_recapture(sampler, nodes, finds)
                      : isnan(rate)    ? nci_rate_after_finds(sampler, nodes, finds)
                                       : -log1p(-rate);
    nci_naming law = {fmax(per_link, 1e-12), 1, NCI_MAX(sampler->counts.trials, 1),
                      !finds->dependent};
    if (law.steady)
        law.single = worth_of_single(&law, sampler->counts.by_node, nodes, finds);
    return law;
}

void nci_naming_weigh(const nci_naming *law, const nci_node_hits *own, double chance,
                      nci_find *find) {
    double exposure = exposure_of(law, find->degree), worth = 1 / prospect(law, 0, exposure);
    double until_found = own->found ? own->trials_until_found : law->trials;
    double left_at_find = exposure * (1 - until_found / law->trials), left = exposure;
    const uint32_t named_by[] = {own->first_trial, own->second_trial};
    double variance = 0;
    int hits = 0;
    for (; hits < 2; hits++) {
        bool named = named_by[hits] && (named_by[hits] <= until_found || !law->steady);
        double next = named ? fmax(exposure * (1 - named_by[hits] / law->trials), left_at_find)
                            : left_at_find;
        variance += squared_jumps(law, hits, left) - squared_jumps(law, hits, next);
        if (!named)
            break;
        find->group = own->first_trial;
        find->group_weight += worth * (prospect(law, hits + 1, next) - prospect(law, hits, next));
        left = next;
    }
    find->variance = find->sampled ? 0 : worth * worth * variance;
    if (hits > 0 || law->steady || !own->found)
        find->missed = worth * prospect(law, hits, left_at_find) / chance - 1;
}

double nci_naming_variance(const nci_naming *law, double degree, const double odds[2]) {
    double exposure = exposure_of(law, degree), worth = 1 / prospect(law, 0, exposure);
    double once = exposure * exp(-exposure), more = -expm1(-exposure) - once;
    double single = law->single * fmax(law->single * odds[0], 1);
    return worth * worth * (single * once + odds[1] * more) - 1;
}
