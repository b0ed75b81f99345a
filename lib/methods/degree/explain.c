/* Turns the hits of two-stage and adaptive sampling into the terms of the recall estimate. */
#include "methods/degree/hits.h"

/* Hits differ in weight, so scores are counted in hits of the weight that the finds had. */
static double typical_weight(const nci_hit_counts *counts, const uint32_t *nodes, size_t count) {
    double sum = 0, hit_nodes = 0;
    for (size_t j = 0; j < count; j++) {
        const nci_node_hits *node_hits = &counts->by_node[nodes[j]];
        if (node_hits->hits > 0) {
            sum += node_hits->score / (double)node_hits->hits;
            hit_nodes++;
        }
    }
    return sum > 0 ? sum / hit_nodes : 1;
}

static uint32_t effective_hits(const nci_node_hits *node_hits, double weight) {
    return node_hits->hits ? (uint32_t)fmin(fmax(round(node_hits->score / weight), 1), 1e9) : 0;
}

static void measure_found_shares(const netcentral_sampler *sampler, double weight,
                                 nci_finds *finds) {
    double known[NCI_HIT_LEVELS] = {0}, waiting[NCI_HIT_LEVELS] = {0};
    for (uint32_t v = 0; v < nci_crawl_count(&sampler->crawl); v++) {
        const nci_node_hits *node_hits = &sampler->counts.by_node[v];
        uint32_t hits = NCI_MIN(effective_hits(node_hits, weight), NCI_HIT_LEVELS - 1);
        known[hits] += !node_hits->given && nci_sampler_degree(sampler, v) != NCI_UNKNOWN;
        waiting[hits] += nci_hits_is_candidate(sampler, v);
    }
    double share = 1;
    for (size_t hits = NCI_HIT_LEVELS - 1; hits > 0; hits--) {
        if (known[hits] + waiting[hits] > 0)
            share = known[hits] / (known[hits] + waiting[hits]);
        finds->found_share[hits] = share;
    }
}

/* A degree that came as a hint was found by the first source that named it. */
static double time_found(const netcentral_sampler *sampler, const nci_node_hits *node_hits) {
    const nci_hit_counts *counts = &sampler->counts;
    if (node_hits->look_up)
        return (double)node_hits->look_up / counts->look_ups;
    bool hinted = sampler->crawl.hints > 0 && node_hits->hits > 0;
    return hinted ? (node_hits->first_source + 1.0) / (double)counts->source_count : 0;
}

void nci_hits_explain(const netcentral_sampler *sampler, const uint32_t *nodes, nci_finds *finds) {
    const nci_hit_counts *counts = &sampler->counts;
    if (counts->capacity < nci_crawl_count(&sampler->crawl))
        return;
    double weight = typical_weight(counts, nodes, finds->count);
    measure_found_shares(sampler, weight, finds);
    for (size_t j = 0; j < finds->count; j++) {
        const nci_node_hits *node_hits = &counts->by_node[nodes[j]];
        nci_find *find = &finds->items[j];
        find->hits = effective_hits(node_hits, weight);
        find->sure = node_hits->given;
        find->minhash = node_hits->hits ? node_hits->minhash : nodes[j];
        find->time = time_found(sampler, node_hits);
    }
}
