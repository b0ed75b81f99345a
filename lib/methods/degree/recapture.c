#include "methods/degree/recapture.h"

#include "methods/degree/hits.h"

enum { PERIODS = 6, PAIRS = (PERIODS - 1) * (PERIODS - 2) / 2, BISECTIONS = 40 };

static const double most_rate = 0.99;

static void mark_periods(netcentral_sampler *sampler, const uint32_t *nodes, size_t count) {
    nci_hit_counts *counts = &sampler->counts;
    for (size_t j = 0; j < count; j++)
        counts->by_node[nodes[j]].periods = 0;
    for (size_t s = 0; s < counts->source_count; s++) {
        const nci_hit_source *source = &counts->sources[s];
        const uint32_t *targets = nci_source_list(sampler, source->node)->nodes;
        for (uint32_t i = 0; source->trial && i < source->length; i++)
            counts->by_node[targets[i]].periods |=
                (uint8_t)(1 << (uint64_t)(source->trial - 1) * PERIODS / counts->trials);
    }
}

/* Over the ordered pairs of periods, scaled so that one naming in each is two captures. */
typedef struct captures {
    double first, again;
} captures;

static captures captures_of(unsigned periods) {
    captures sum = {0};
    for (int i = 0; i < PERIODS; i++)
        for (int j = 0; j < PERIODS && (periods >> i & 1); j++)
            if (i - j > 1 || j - i > 1) {
                sum.first += 1.0 / PAIRS;
                sum.again += (double)(periods >> j & 1) / PAIRS;
            }
    return sum;
}

/* The better half of the list is used, since more of it belongs there. Two more captures, of which
 * one is recaptured, keep the rate positive and finite. */
double nci_rate_by_recapture(netcentral_sampler *sampler, const uint32_t *nodes, nci_finds *finds) {
    const nci_node_hits *by_node = sampler->counts.by_node;
    size_t count = (finds->count + 1) / 2;
    mark_periods(sampler, nodes, count);
    captures by_periods[1 << PERIODS];
    for (unsigned periods = 0; periods < 1 << PERIODS; periods++)
        by_periods[periods] = captures_of(periods);

    double again = 1, recaptured = 0, low = -40, high = 5;
    for (size_t j = 0; j < count; j++) {
        again += by_periods[by_node[nodes[j]].periods].again;
        recaptured += by_periods[by_node[nodes[j]].periods].again > 0;
    }
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = (low + high) / 2, rate = exp(middle);
        double expected = -2 * expm1(-rate * fmax(finds->items[count - 1].degree, 1));
        for (size_t j = 0; j < count; j++)
            expected -=
                by_periods[by_node[nodes[j]].periods].first * expm1(-rate * finds->items[j].degree);
        *(expected > again ? &high : &low) = middle;
    }
    finds->rate_variance = 1 / (recaptured + 1);
    return PERIODS * exp(high);
}

/* The degree of a node that was found before a trial, and else 0. */
static double degree_before(const netcentral_sampler *sampler, uint32_t node, uint32_t trial) {
    const nci_node_hits *own = &sampler->counts.by_node[node];
    uint64_t degree = own->found ? nci_sampler_degree(sampler, node) : NCI_UNKNOWN;
    return degree != NCI_UNKNOWN && own->trials_until_found < trial ? (double)degree : 0;
}

/* The rate by recapture counts as one more hit, for a search with few trials after its finds. The
 * hits of one source come together. */
double nci_rate_after_finds(netcentral_sampler *sampler, const uint32_t *nodes, nci_finds *finds) {
    const nci_hit_counts *counts = &sampler->counts;
    double links = 1 / nci_rate_by_recapture(sampler, nodes, finds), hits = 1, squares = 1;
    for (uint32_t v = 0; v < nci_crawl_count(&sampler->crawl) && counts->trials > 0; v++)
        links += degree_before(sampler, v, counts->trials) *
                 (1 - (double)counts->by_node[v].trials_until_found / counts->trials);
    for (size_t s = 0; s < counts->source_count; s++) {
        const nci_hit_source *source = &counts->sources[s];
        const uint32_t *targets = nci_source_list(sampler, source->node)->nodes;
        double own = 0;
        for (uint32_t i = 0; source->trial && i < source->length; i++)
            own += degree_before(sampler, targets[i], source->trial) > 0;
        hits += own;
        squares += own * own;
    }
    finds->rate_variance = squares / (hits * hits);
    return -log1p(-fmin(hits / links, most_rate));
}
