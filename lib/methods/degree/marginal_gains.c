#include "methods/degree/marginal_gains.h"

#include "base/memory.h"
#include "methods/degree/sampler.h"

enum { FOLDS = 4, PARTS = NCI_KINDS * FOLDS, RIVALS_PER_LOOK_UP = 4 };

/* A node that could have been looked up, or one of the best whose degree came free. */
typedef struct entrant {
    uint32_t node;
    bool is_best, is_free;
    float parts[PARTS]; /* its score, by kind and fold of the source */
} entrant;

typedef struct contest {
    entrant *entrants;
    size_t count;
    uint32_t *places; /* by index: the position in `entrants` plus 1, or 0 */
    nci_ranking ranking;
} contest;

static entrant *enter(contest *field, uint32_t node) {
    if (field->places[node] == 0) {
        field->entrants[field->count++].node = node;
        field->places[node] = (uint32_t)field->count;
    }
    return &field->entrants[field->places[node] - 1];
}

static void restart(nci_ranking *ranking, size_t k) {
    ranking->count = 0;
    ranking->k = k;
}

static void enter_all(const netcentral_sampler *sampler, size_t k, size_t rivals, contest *field) {
    const nci_tally *tallies = sampler->evidence.tallies;
    size_t met = nci_crawl_count(&sampler->crawl);
    restart(&field->ranking, rivals);
    for (uint32_t v = 0; v < met; v++)
        if (tallies[v].look_up || nci_evidence_is_candidate(sampler, v))
            nci_ranking_offer(&field->ranking, nci_evidence_key(sampler, v), tallies[v].score);
    for (size_t i = 0; i < field->ranking.count; i++)
        enter(field, (uint32_t)field->ranking.items[i].id);

    restart(&field->ranking, k);
    for (uint32_t v = 0; v < met; v++)
        if (nci_sampler_degree(sampler, v) != NCI_UNKNOWN)
            nci_ranking_offer(&field->ranking, v, (double)nci_sampler_degree(sampler, v));
    for (size_t i = 0; i < field->ranking.count; i++) {
        uint32_t node = (uint32_t)field->ranking.items[i].id;
        entrant *best = enter(field, node);
        best->is_best = !tallies[node].given;
        best->is_free = !tallies[node].look_up;
    }
}

static void divide_scores(const netcentral_sampler *sampler, contest *field) {
    size_t seen[NCI_KINDS] = {0};
    for (size_t s = 0; s < sampler->evidence.source_count; s++) {
        const nci_source *source = &sampler->evidence.sources[s];
        const uint32_t *hits = nci_source_hits(sampler, source);
        size_t part = source->kind * FOLDS + seen[source->kind]++ % FOLDS;
        for (uint32_t i = 0; i < source->length; i++)
            if (field->places[hits[i]])
                field->entrants[field->places[hits[i]] - 1].parts[part] += source->weight;
    }
}

/* How many of the best so many look-ups reach without one part of the sources (PARTS for none). */
static double count_reached(const netcentral_sampler *sampler, contest *field, size_t left_out,
                            size_t look_ups) {
    double reached = 0;
    restart(&field->ranking, look_ups);
    for (const entrant *each = field->entrants; each < field->entrants + field->count; each++) {
        double score = 0;
        for (size_t part = 0; part < PARTS; part++)
            score += part == left_out ? 0 : each->parts[part];
        if (score > 0 && each->is_free)
            reached += each->is_best;
        else if (score > 0)
            nci_ranking_offer(&field->ranking, nci_evidence_key(sampler, each->node), score);
    }
    for (size_t i = 0; i < field->ranking.count; i++)
        reached += enter(field, (uint32_t)field->ranking.items[i].id)->is_best;
    return reached;
}

/* The mean share of the best nodes' scores that is owed to one kind of source. */
static double share_of(const contest *field, size_t kind, size_t k) {
    double sum = 0;
    for (const entrant *each = field->entrants; each < field->entrants + field->count; each++) {
        double own = 0, all = 0;
        for (size_t part = 0; each->is_best && part < PARTS; part++) {
            own += part / FOLDS == kind ? each->parts[part] : 0;
            all += each->parts[part];
        }
        sum += all > 0 ? own / all : 0;
    }
    return sum / (double)k;
}

/* Hits that only broke ties look as if they had mattered, since the losers were never looked up. So
 * following links is credited with little more than its share of the scores. */
static void compare(const netcentral_sampler *sampler, contest *field, size_t k,
                    double *elasticities) {
    size_t look_ups = sampler->evidence.look_ups;
    double with_all = count_reached(sampler, field, PARTS, look_ups);
    for (size_t kind = 0; kind < NCI_KINDS; kind++) {
        double lost = 0;
        for (size_t fold = 0; fold < FOLDS; fold++)
            lost += with_all - count_reached(sampler, field, kind * FOLDS + fold, look_ups);
        elasticities[kind] = fmin(fmax(lost, 0) / (double)k,
                                  kind == NCI_UNIFORM ? INFINITY : 1.5 * share_of(field, kind, k));
    }
    double with_fewer = count_reached(sampler, field, PARTS, look_ups * (FOLDS - 1) / FOLDS);
    elasticities[NCI_LOOK_UPS] = FOLDS * (with_all - with_fewer) / (double)k;
}

netcentral_status nci_measure_returns(netcentral_context *ctx, const netcentral_sampler *sampler,
                                      size_t k, double elasticities[NCI_USES]) {
    size_t met = nci_crawl_count(&sampler->crawl);
    size_t rivals = NCI_MIN((size_t)RIVALS_PER_LOOK_UP * sampler->evidence.look_ups, met);
    k = NCI_MAX(NCI_MIN(k, met), 1);
    contest field = {.entrants = NCI_NEW(ctx, entrant, rivals + k),
                     .places = NCI_NEW(ctx, uint32_t, met)};
    netcentral_status status = NETCENTRAL_ERROR_MEMORY;
    if (field.entrants && field.places)
        status = nci_ranking_init(ctx, &field.ranking, NCI_MAX(rivals, k));
    if (status == NETCENTRAL_OK) {
        enter_all(sampler, k, rivals, &field);
        divide_scores(sampler, &field);
        compare(sampler, &field, k, elasticities);
    }
    nci_ranking_free(&field.ranking);
    nci_free(field.entrants);
    nci_free(field.places);
    return status;
}
