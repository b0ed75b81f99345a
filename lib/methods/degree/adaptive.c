/* Adaptive sampling. Uniform nodes are unbiased sources but often have few links; nodes that
 * links lead to have many, but can keep a search in one region. So it works in rounds: it learns
 * the weight of each kind of hit (weights.h) and the marginal gain of each use of a request
 * (marginal_gains.h), and divides the next round by those gains. */
#include "base/memory.h"
#include "base/parallel.h"
#include "methods/degree/marginal_gains.h"
#include "methods/degree/search.h"
#include "methods/degree/weights.h"
#include "table/result.h"

enum {
    MOST_ROUNDS = 10,
    LEAST_ROUND = 24,
    LOOK_UP_STEPS = 3,
    LEAST_MEASURED = 10,
    TRIES_PER_LINK = 5
};

/* The split until this share of the budget is spent, when there is enough to measure. */
static const double opening = 0.2, opening_split[NCI_USES] = {0.55, 0.18, 0.02, 0.25};

/* Added to the measured elasticities, which cannot show the regions that no source has touched. */
static const double prior[NCI_USES] = {0.13, 0.012, 0.004, 0.044};

/* A later look-up is chosen from more hits. So those that bring no source are spent late, by
 * this power of the progress, and the closing share of the budget is for look-ups alone. */
static const double lag = 1.5, closing = 0.15;

typedef struct search {
    netcentral_sampler *sampler;
    size_t k;
    double gains[NCI_USES];
    bool measured, exhausted;
} search;

/* Not where look-ups are cheaper than lists, or many lists take several pages. */
static bool looks_up_by_reading(const netcentral_sampler *sampler) {
    return nci_sampler_is_symmetric(sampler) && sampler->crawl.costs.degrees_per_request == 1 &&
           10 * sampler->counts.cut_lists <= sampler->counts.look_ups;
}

/* In a bipartite graph a source's links lead to the side that is ranked, which has no sources. */
static bool follows_links(const netcentral_sampler *sampler) {
    return !nci_graph_is(sampler->crawl.graph, NETCENTRAL_BIPARTITE);
}

static uint64_t lists_for(const netcentral_sampler *sampler, uint64_t requests) {
    uint64_t per_request = NCI_MAX(sampler->crawl.graph->backend.lists_per_request, 1);
    return NCI_MIN(NCI_MIN(requests, NCI_MAX_NODES) * per_request,
                   nci_crawl_count(&sampler->crawl));
}

static netcentral_status read_ranked(netcentral_context *ctx, netcentral_sampler *sampler,
                                     nci_ranking *chosen, nci_hit_source_kind kind,
                                     uint64_t requests) {
    uint32_t *nodes = nci_hits_in_order(ctx, chosen);
    netcentral_status status =
        nodes ? nci_hits_read(ctx, sampler, nodes, chosen->count, kind, requests)
              : NETCENTRAL_ERROR_MEMORY;
    nci_free(nodes);
    nci_ranking_free(chosen);
    return status;
}

/* Follows one random link of each uniform source in turn, then a second, and never goes further:
 * that keeps the sources as widely spread as the uniform ones. */
static netcentral_status read_linked(netcentral_context *ctx, netcentral_sampler *sampler,
                                     uint64_t requests) {
    nci_hit_counts *counts = &sampler->counts;
    nci_ranking chosen;
    NCI_TRY(nci_ranking_init(ctx, &chosen, lists_for(sampler, requests)));
    uint32_t turn = UINT32_MAX;
    for (size_t s = 0; s < counts->source_count; s++)
        if (counts->sources[s].kind == NCI_UNIFORM)
            turn = NCI_MIN(turn, counts->sources[s].children);
    for (size_t tries = 0; turn != UINT32_MAX && tries < TRIES_PER_LINK * chosen.k; turn++)
        for (size_t s = 0; s < counts->source_count; s++) {
            nci_hit_source *parent = &counts->sources[s];
            if (parent->kind != NCI_UNIFORM || parent->children > turn)
                continue;
            nci_random random =
                nci_random_stream(nci_hits_key(sampler, parent->node), parent->children++);
            uint32_t child =
                nci_hit_source_targets(sampler, parent)[nci_random_below(&random, parent->length)];
            if (!counts->by_node[child].read)
                nci_ranking_offer(&chosen, child, -(double)tries);
            tries++;
            if (chosen.count == chosen.k)
                return read_ranked(ctx, sampler, &chosen, NCI_LINKED, requests);
        }
    return read_ranked(ctx, sampler, &chosen, NCI_LINKED, requests);
}

/* Reads the nodes of largest degree, known or predicted. */
static netcentral_status read_hubs(netcentral_context *ctx, netcentral_sampler *sampler,
                                   uint64_t requests) {
    nci_ranking chosen;
    NCI_TRY(nci_weigh_sources(ctx, sampler));
    NCI_TRY(nci_ranking_init(ctx, &chosen, lists_for(sampler, requests)));
    for (uint32_t v = 0; v < nci_crawl_count(&sampler->crawl); v++) {
        const nci_node_hits *node_hits = &sampler->counts.by_node[v];
        uint64_t degree = nci_sampler_degree(sampler, v);
        if (!node_hits->read && (node_hits->hits > 0 || node_hits->given))
            nci_ranking_offer(&chosen, nci_hits_key(sampler, v),
                              degree == NCI_UNKNOWN ? sampler->counts.base + node_hits->score
                                                    : (double)degree);
    }
    return read_ranked(ctx, sampler, &chosen, NCI_HUB, requests);
}

static netcentral_status spend(netcentral_context *ctx, search *self, const uint64_t *requests) {
    netcentral_sampler *sampler = self->sampler;
    NCI_TRY(nci_hits_read_uniform(ctx, sampler, requests[NCI_UNIFORM], &self->exhausted));
    if (requests[NCI_LINKED] > 0)
        NCI_TRY(read_linked(ctx, sampler, requests[NCI_LINKED]));
    if (requests[NCI_HUB] > 0)
        NCI_TRY(read_hubs(ctx, sampler, requests[NCI_HUB]));
    NCI_TRY(nci_hits_count_cached(ctx, sampler));
    NCI_TRY(nci_weigh_sources(ctx, sampler));
    uint64_t step = NCI_MAX(LEAST_ROUND, nci_divide_up(requests[NCI_LOOK_UPS], LOOK_UP_STEPS));
    for (uint64_t done = 0; done < requests[NCI_LOOK_UPS]; done += step) {
        netcentral_status status =
            nci_hits_look_up(ctx, sampler, NCI_MIN(step, requests[NCI_LOOK_UPS] - done),
                             looks_up_by_reading(sampler));
        if (status == NETCENTRAL_OK || nci_is_stop(status))
            NCI_TRY(nci_weigh_sources(ctx, sampler));
        NCI_TRY(status);
    }
    return NETCENTRAL_OK;
}

/* Part of the way, only as large a part of the list can be expected. */
static netcentral_status measure(netcentral_context *ctx, search *self, double progress) {
    double now[NCI_USES];
    size_t best = (size_t)fmax(LEAST_MEASURED, (double)self->k * progress);
    NCI_TRY(nci_marginal_gains(ctx, self->sampler, best, now));
    for (size_t use = 0; use < NCI_USES; use++)
        self->gains[use] = self->measured ? (self->gains[use] + now[use]) / 2 : now[use];
    self->measured = true;
    return NETCENTRAL_OK;
}

/* The shares of the whole budget. Look-ups that come in batches need less of it. */
static void choose_split(const search *self, double *shares) {
    const netcentral_sampler *sampler = self->sampler;
    double sum = 0;
    for (size_t use = 0; use < NCI_USES; use++)
        shares[use] = self->measured ? prior[use] : opening_split[use];
    shares[NCI_LOOK_UPS] /= sqrt((double)sampler->crawl.costs.degrees_per_request);
    for (size_t use = 0; use < NCI_USES; use++)
        shares[use] += self->gains[use];
    if (looks_up_by_reading(sampler)) {
        shares[NCI_LOOK_UPS] += self->gains[NCI_HUB];
        shares[NCI_HUB] = 0;
    }
    if (!follows_links(sampler))
        shares[NCI_LINKED] = shares[NCI_HUB] = 0;
    for (size_t use = 0; use < NCI_USES; use++)
        sum += shares[use];
    for (size_t use = 0; use < NCI_USES; use++)
        shares[use] /= sum;
}

/* Divides what is left until `goal` requests are spent among the uses that are behind. */
static void plan_round(const search *self, const double *shares, uint64_t goal,
                       uint64_t *requests) {
    const nci_crawl *crawl = &self->sampler->crawl;
    const nci_hit_counts *counts = &self->sampler->counts;
    double progress = (double)goal / (double)crawl->budget, behind[NCI_USES], sum = 0;
    double for_look_ups = shares[NCI_LOOK_UPS] * (double)crawl->budget *
                          (looks_up_by_reading(self->sampler) ? progress : pow(progress, lag));
    double for_sources = ((double)goal - for_look_ups) / (1 - shares[NCI_LOOK_UPS]);
    for (size_t kind = 0; kind < NCI_KINDS; kind++)
        behind[kind] = fmax(shares[kind] * for_sources - (double)counts->list_requests[kind], 0);
    behind[NCI_LOOK_UPS] = fmax(for_look_ups - (double)counts->look_up_requests, 0);
    for (size_t use = 0; use < NCI_USES; use++)
        sum += behind[use];

    uint64_t room = goal - crawl->spent;
    requests[NCI_UNIFORM] = room;
    for (size_t use = NCI_UNIFORM + 1; use < NCI_USES; use++) {
        requests[use] = sum > 0 ? (uint64_t)(behind[use] / sum * (double)room) : 0;
        requests[NCI_UNIFORM] -= requests[use];
    }
}

static netcentral_status run_rounds(netcentral_context *ctx, search *self) {
    nci_crawl *crawl = &self->sampler->crawl;
    uint64_t start = crawl->spent, granted = nci_crawl_left(crawl);
    uint64_t step = NCI_MAX(granted / MOST_ROUNDS, NCI_MIN(LEAST_ROUND, granted / 2 + 1));
    double batch = (double)crawl->costs.degrees_per_request;
    uint64_t last = crawl->budget - (uint64_t)ceil(closing * (double)granted / sqrt(batch));
    for (uint64_t goal = start; goal < last && !self->exhausted;) {
        double progress = (double)crawl->spent / (double)crawl->budget, shares[NCI_USES];
        uint64_t requests[NCI_USES];
        if ((double)goal >= opening * (double)crawl->budget)
            NCI_TRY(measure(ctx, self, progress));
        goal += NCI_MIN(step, last - goal);
        choose_split(self, shares);
        plan_round(self, shares, goal, requests);
        NCI_TRY(spend(ctx, self, requests));
    }
    return NETCENTRAL_OK;
}

static netcentral_status closing_pass(netcentral_context *ctx, void *user, uint64_t for_sources,
                                      bool *exhausted) {
    search *self = user;
    uint64_t left = nci_crawl_left(&self->sampler->crawl);
    uint64_t requests[NCI_USES] = {[NCI_UNIFORM] = for_sources, [NCI_LOOK_UPS] = left};
    netcentral_status status = spend(ctx, self, requests);
    *exhausted = self->exhausted;
    return status;
}

static netcentral_status run(netcentral_context *ctx, netcentral_sampler *sampler, size_t k,
                             const char **stop) {
    search self = {.sampler = sampler, .k = k};
    NCI_TRY(nci_hits_begin(ctx, sampler));
    NCI_TRY(run_rounds(ctx, &self));
    return nci_hits_spend_rest(ctx, sampler, 0, closing_pass, &self, stop);
}

static void explain(const netcentral_sampler *sampler, const uint32_t *nodes, nci_finds *finds) {
    nci_hits_explain(sampler, nodes, finds);
    finds->follows_links = follows_links(sampler);
}

static void describe(netcentral_context *ctx, const netcentral_sampler *sampler,
                     netcentral_result *result) {
    const nci_hit_counts *counts = &sampler->counts;
    nci_result_set_integer(ctx, result, "sources", counts->list_requests[NCI_UNIFORM]);
    nci_result_set_integer(ctx, result, "followed",
                           counts->list_requests[NCI_LINKED] + counts->list_requests[NCI_HUB]);
    nci_result_set_integer(ctx, result, "look_ups", counts->look_up_requests);
}

const nci_search_method nci_adaptive = {"adaptive", run, explain, describe};
