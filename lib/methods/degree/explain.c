/* Turns the evidence of two-stage and adaptive sampling into the terms of the recall estimate. */
#include "methods/degree/sampler.h"

/* Hits differ in weight, so scores are counted in hits of the weight that the finds had. */
static double typical_weight(const nci_evidence *evidence, const uint32_t *nodes, size_t count) {
    double sum = 0, hit_nodes = 0;
    for (size_t j = 0; j < count; j++) {
        const nci_tally *tally = &evidence->tallies[nodes[j]];
        if (tally->hits > 0) {
            sum += tally->score / (double)tally->hits;
            hit_nodes++;
        }
    }
    return sum > 0 ? sum / hit_nodes : 1;
}

static uint32_t effective_hits(const nci_tally *tally, double weight) {
    return tally->hits ? (uint32_t)fmin(fmax(round(tally->score / weight), 1), 1e9) : 0;
}

static void measure_reach(const netcentral_sampler *sampler, double weight, nci_finds *finds) {
    double known[NCI_REACH_LENGTH] = {0}, waiting[NCI_REACH_LENGTH] = {0};
    for (uint32_t v = 0; v < nci_crawl_count(&sampler->crawl); v++) {
        const nci_tally *tally = &sampler->evidence.tallies[v];
        uint32_t hits = NCI_MIN(effective_hits(tally, weight), NCI_REACH_LENGTH - 1);
        known[hits] += !tally->given && nci_sampler_degree(sampler, v) != NCI_UNKNOWN;
        waiting[hits] += nci_evidence_is_candidate(sampler, v);
    }
    double share = 1;
    for (size_t hits = NCI_REACH_LENGTH - 1; hits > 0; hits--) {
        if (known[hits] + waiting[hits] > 0)
            share = known[hits] / (known[hits] + waiting[hits]);
        finds->reach[hits] = share;
    }
}

/* A degree that came as a hint was found by the first source that named it. */
static double time_found(const netcentral_sampler *sampler, const nci_tally *tally) {
    const nci_evidence *evidence = &sampler->evidence;
    if (tally->look_up)
        return (double)tally->look_up / evidence->look_ups;
    bool hinted = sampler->crawl.hints > 0 && tally->hits > 0;
    return hinted ? (tally->first_source + 1.0) / (double)evidence->source_count : 0;
}

void nci_evidence_explain(const netcentral_sampler *sampler, const uint32_t *nodes,
                          nci_finds *finds) {
    const nci_evidence *evidence = &sampler->evidence;
    if (evidence->capacity < nci_crawl_count(&sampler->crawl))
        return;
    double weight = typical_weight(evidence, nodes, finds->count);
    measure_reach(sampler, weight, finds);
    for (size_t j = 0; j < finds->count; j++) {
        const nci_tally *tally = &evidence->tallies[nodes[j]];
        nci_find *find = &finds->items[j];
        find->hits = effective_hits(tally, weight);
        find->sure = tally->given;
        find->cluster = tally->hits ? tally->cluster : nodes[j];
        find->time = time_found(sampler, tally);
    }
}
