#include "methods/degree/marginal_gains.h"

#include "base/memory.h"

enum { FOLDS = 4, PARTS = NCI_KINDS * FOLDS, CANDIDATES_PER_LOOK_UP = 4 };

/* A node that could have been looked up, or one of the best whose degree came free. */
typedef struct candidate {
    uint32_t node;
    bool is_best, is_free;
    float parts[PARTS]; /* its score, by kind and fold of the source */
} candidate;

typedef struct candidate_set {
    candidate *candidates;
    size_t count;
    uint32_t *places; /* by index: the position in `candidates` plus 1, or 0 */
    nci_ranking ranking;
} candidate_set;

static candidate *add_candidate(candidate_set *set, uint32_t node) {
    if (set->places[node] == 0) {
        set->candidates[set->count++].node = node;
        set->places[node] = (uint32_t)set->count;
    }
    return &set->candidates[set->places[node] - 1];
}

static void restart(nci_ranking *ranking, size_t k) {
    ranking->count = 0;
    ranking->k = k;
}

static void add_candidates(const netcentral_sampler *sampler, size_t k, size_t most,
                           candidate_set *set) {
    const nci_node_hits *by_node = sampler->counts.by_node;
    size_t met = nci_crawl_count(&sampler->crawl);
    restart(&set->ranking, most);
    for (uint32_t v = 0; v < met; v++)
        if (by_node[v].look_up || nci_hits_is_candidate(sampler, v))
            nci_ranking_offer(&set->ranking, nci_hits_key(sampler, v), by_node[v].score);
    for (size_t i = 0; i < set->ranking.count; i++)
        add_candidate(set, (uint32_t)set->ranking.items[i].id);

    restart(&set->ranking, k);
    for (uint32_t v = 0; v < met; v++)
        if (nci_sampler_degree(sampler, v) != NCI_UNKNOWN)
            nci_ranking_offer(&set->ranking, v, (double)nci_sampler_degree(sampler, v));
    for (size_t i = 0; i < set->ranking.count; i++) {
        uint32_t node = (uint32_t)set->ranking.items[i].id;
        candidate *best = add_candidate(set, node);
        best->is_best = !by_node[node].given;
        best->is_free = !by_node[node].look_up;
    }
}

static void divide_scores(const netcentral_sampler *sampler, candidate_set *set) {
    size_t seen[NCI_KINDS] = {0};
    for (size_t s = 0; s < sampler->counts.source_count; s++) {
        const nci_hit_source *source = &sampler->counts.sources[s];
        const uint32_t *hits = nci_hit_source_targets(sampler, source);
        size_t part = source->kind * FOLDS + seen[source->kind]++ % FOLDS;
        for (uint32_t i = 0; i < source->length; i++)
            if (set->places[hits[i]])
                set->candidates[set->places[hits[i]] - 1].parts[part] += source->weight;
    }
}

/* How many of the best so many look-ups reach without one part of the sources (PARTS for none). */
static double count_reached(const netcentral_sampler *sampler, candidate_set *set, size_t left_out,
                            size_t look_ups) {
    double reached = 0;
    restart(&set->ranking, look_ups);
    for (const candidate *each = set->candidates; each < set->candidates + set->count; each++) {
        double score = 0;
        for (size_t part = 0; part < PARTS; part++)
            score += part == left_out ? 0 : each->parts[part];
        if (score > 0 && each->is_free)
            reached += each->is_best;
        else if (score > 0)
            nci_ranking_offer(&set->ranking, nci_hits_key(sampler, each->node), score);
    }
    for (size_t i = 0; i < set->ranking.count; i++)
        reached += add_candidate(set, (uint32_t)set->ranking.items[i].id)->is_best;
    return reached;
}

/* The mean share of the best nodes' scores that is owed to one kind of source. */
static double share_of(const candidate_set *set, size_t kind, size_t k) {
    double sum = 0;
    for (const candidate *each = set->candidates; each < set->candidates + set->count; each++) {
        double own = 0, all = 0;
        for (size_t part = 0; each->is_best && part < PARTS; part++) {
            own += part / FOLDS == kind ? each->parts[part] : 0;
            all += each->parts[part];
        }
        sum += all > 0 ? own / all : 0;
    }
    return sum / (double)k;
}

/* Hits that only broke ties look as if they had mattered, since the nodes that lost the tie were
 * never looked up. So following links is credited with little more than its share of the scores. */
static void compare(const netcentral_sampler *sampler, candidate_set *set, size_t k,
                    double *elasticities) {
    size_t look_ups = sampler->counts.look_ups;
    double with_all = count_reached(sampler, set, PARTS, look_ups);
    for (size_t kind = 0; kind < NCI_KINDS; kind++) {
        double lost = 0;
        for (size_t fold = 0; fold < FOLDS; fold++)
            lost += with_all - count_reached(sampler, set, kind * FOLDS + fold, look_ups);
        elasticities[kind] = fmin(fmax(lost, 0) / (double)k,
                                  kind == NCI_UNIFORM ? INFINITY : 1.5 * share_of(set, kind, k));
    }
    double with_fewer = count_reached(sampler, set, PARTS, look_ups * (FOLDS - 1) / FOLDS);
    elasticities[NCI_LOOK_UPS] = FOLDS * (with_all - with_fewer) / (double)k;
}

netcentral_status nci_marginal_gains(netcentral_context *ctx, const netcentral_sampler *sampler,
                                     size_t k, double elasticities[NCI_USES]) {
    size_t met = nci_crawl_count(&sampler->crawl);
    size_t most = NCI_MIN((size_t)CANDIDATES_PER_LOOK_UP * sampler->counts.look_ups, met);
    k = NCI_MAX(NCI_MIN(k, met), 1);
    candidate_set set = {.candidates = NCI_NEW(ctx, candidate, most + k),
                         .places = NCI_NEW(ctx, uint32_t, met)};
    netcentral_status status = NETCENTRAL_ERROR_MEMORY;
    if (set.candidates && set.places)
        status = nci_ranking_init(ctx, &set.ranking, NCI_MAX(most, k));
    if (status == NETCENTRAL_OK) {
        add_candidates(sampler, k, most, &set);
        divide_scores(sampler, &set);
        compare(sampler, &set, k, elasticities);
    }
    nci_ranking_free(&set.ranking);
    nci_free(set.candidates);
    nci_free(set.places);
    return status;
}
