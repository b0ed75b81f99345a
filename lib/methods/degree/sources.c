#include "methods/degree/sources.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "methods/degree/explorer.h"
#include "methods/degree/hits.h"
#include "methods/degree/prediction.h"
#include "methods/degree/shares.h"

enum { TRIES_PER_LINK = 5, FOLLOWERS_PER_LIST = 3 };

/* Offers nodes to a ranking by nci_hits_key, or by index. */
typedef netcentral_status (*choose_fn)(netcentral_context *ctx, netcentral_sampler *sampler,
                                       nci_ranking *chosen);

/* Follows one random link of each uniform source in turn, then a second, and never goes further:
 * that keeps the sources as widely spread as the uniform ones. */
static netcentral_status choose_linked(netcentral_context *ctx, netcentral_sampler *sampler,
                                       nci_ranking *chosen) {
    (void)ctx;
    nci_hit_counts *counts = &sampler->counts;
    uint32_t turn = UINT32_MAX;
    for (size_t s = 0; s < counts->source_count; s++)
        if (counts->sources[s].kind == NCI_UNIFORM)
            turn = NCI_MIN(turn, counts->sources[s].children);
    for (size_t tries = 0; turn != UINT32_MAX && tries < TRIES_PER_LINK * chosen->k; turn++)
        for (size_t s = 0; s < counts->source_count; s++) {
            nci_hit_source *parent = &counts->sources[s];
            if (parent->kind != NCI_UNIFORM || parent->children > turn)
                continue;
            nci_random random =
                nci_random_stream(nci_hits_key(sampler, parent->node), parent->children++);
            uint32_t child = nci_source_list(sampler, parent->node)
                                 ->nodes[nci_random_below(&random, parent->length)];
            if (!counts->by_node[child].read)
                nci_ranking_offer(chosen, child, -(double)tries);
            tries++;
            if (chosen->count == chosen->k)
                return NETCENTRAL_OK;
        }
    return NETCENTRAL_OK;
}

/* The nodes of largest degree up to `most`, known or predicted, that lack their list in
 * `direction`. */
static void choose_largest(const netcentral_sampler *sampler, int direction, double most,
                           nci_ranking *chosen) {
    const nci_crawl *crawl = &sampler->crawl;
    for (uint32_t v = 0; v < nci_crawl_count(crawl); v++) {
        uint64_t degree = nci_sampler_degree(sampler, v);
        double size =
            degree == NCI_UNKNOWN ? nci_predicted_priority(sampler, v) : log((double)degree);
        if (size > -INFINITY && size <= log(most) && !nci_crawl_list(crawl, v, direction) &&
            !nci_crawl_is_lost(crawl, v))
            nci_ranking_offer(chosen, nci_hits_key(sampler, v), size);
    }
}

static netcentral_status choose_hubs(netcentral_context *ctx, netcentral_sampler *sampler,
                                     nci_ranking *chosen) {
    (void)ctx;
    choose_largest(sampler, nci_source_direction(sampler), INFINITY, chosen);
    return NETCENTRAL_OK;
}

/* Who links to many large nodes is likely to link to more of them. A node counts for less as more
 * of its followers are read, which spreads the search. */
static netcentral_status choose_followers(netcentral_context *ctx, netcentral_sampler *sampler,
                                          nci_ranking *chosen) {
    const nci_crawl *crawl = &sampler->crawl;
    const nci_node_hits *by_node = sampler->counts.by_node;
    float *weights = NCI_NEW(ctx, float, nci_crawl_count(crawl));
    if (!weights)
        return NETCENTRAL_ERROR_MEMORY;
    for (uint32_t v = 0; v < nci_crawl_count(crawl); v++) {
        const nci_list *list = nci_crawl_list(crawl, v, sampler->direction);
        if (!list)
            continue;
        uint64_t degree = nci_sampler_degree(sampler, v);
        float weight =
            (float)(degree == NCI_UNKNOWN ? list->length : degree) / ((float)by_node[v].hits + 1);
        for (size_t i = 0; i < list->length; i++)
            weights[list->nodes[i]] += weight;
    }
    for (uint32_t v = 0; v < nci_crawl_count(crawl); v++)
        if (weights[v] > 0 && !by_node[v].read)
            nci_ranking_offer(chosen, nci_hits_key(sampler, v), weights[v]);
    nci_free(weights);
    return NETCENTRAL_OK;
}

static netcentral_status choose_followed(netcentral_context *ctx, netcentral_sampler *sampler,
                                         nci_ranking *chosen) {
    (void)ctx;
    choose_largest(sampler, sampler->direction, NCI_MOST_FOLLOWERS, chosen);
    return NETCENTRAL_OK;
}

/* NCI_KINDS reads the lists that followers come from. */
static netcentral_status read_chosen(netcentral_context *ctx, netcentral_sampler *sampler,
                                     nci_hit_source_kind kind, uint64_t requests) {
    static const choose_fn choosers[] = {[NCI_LINKED] = choose_linked,
                                         [NCI_HUB] = choose_hubs,
                                         [NCI_FOLLOWER] = choose_followers,
                                         [NCI_KINDS] = choose_followed};
    const nci_crawl *crawl = &sampler->crawl;
    uint64_t lists =
        NCI_MIN(requests, NCI_MAX_NODES) * NCI_MAX(crawl->graph->backend.lists_per_request, 1);
    nci_ranking chosen;
    NCI_TRY(nci_ranking_init(ctx, &chosen, NCI_MIN(lists, nci_crawl_count(crawl))));
    netcentral_status status = choosers[kind](ctx, sampler, &chosen);
    uint32_t *nodes = status == NETCENTRAL_OK ? nci_hits_in_order(ctx, &chosen) : NULL;
    if (!nodes)
        status = NETCENTRAL_ERROR_MEMORY;
    else if (kind == NCI_KINDS)
        status = nci_hits_read_page(ctx, sampler, nodes, chosen.count, sampler->direction);
    else
        status = nci_hits_read(ctx, sampler, nodes, chosen.count, kind);
    nci_free(nodes);
    nci_ranking_free(&chosen);
    return status;
}

static netcentral_status read_kind(netcentral_context *ctx, netcentral_sampler *sampler,
                                   nci_hit_source_kind kind, bool *exhausted) {
    const nci_crawl *crawl = &sampler->crawl;
    if (kind == NCI_UNIFORM)
        return nci_explore(ctx, sampler, exhausted);
    if (kind == NCI_FOLLOWER && (!nci_looks_up_by_reading(sampler) || crawl->hints > 0)) {
        /* No look-up brings followers, so a part of these requests must. */
        uint64_t before = sampler->counts.list_requests[kind], left = nci_crawl_left(crawl);
        uint64_t part = NCI_MIN(left, nci_divide_up(before + left, FOLLOWERS_PER_LIST + 1) -
                                          nci_divide_up(before, FOLLOWERS_PER_LIST + 1));
        if (part > 0)
            NCI_TRY(read_chosen(ctx, sampler, NCI_KINDS, part));
    }
    uint64_t left = nci_crawl_left(crawl);
    return left > 0 ? read_chosen(ctx, sampler, kind, left) : NETCENTRAL_OK;
}

netcentral_status nci_read_sources(netcentral_context *ctx, netcentral_sampler *sampler,
                                   nci_hit_source_kind kind, uint64_t requests, bool *exhausted) {
    if (kind == NCI_UNIFORM && !nci_sampler_is_from_starts(sampler))
        return nci_hits_read_uniform(ctx, sampler, requests, exhausted);
    uint64_t before = sampler->crawl.spent, budget = nci_sampler_begin_share(sampler, requests);
    netcentral_status status = read_kind(ctx, sampler, kind, exhausted);
    sampler->counts.list_requests[kind] += sampler->crawl.spent - before;
    return nci_sampler_end_share(sampler, budget, status);
}
