#include "methods/degree/hits.h"

#include "base/memory.h"
#include "base/parallel.h"

/* Of n ids, the last unread one takes n draws on average, so after this many per node met there is
 * none, but for odds of e^-20. */
enum { STALE_DRAWS_PER_NODE = 20, LEAST_STALE_DRAWS = 1000 };

/* The recall estimate needs the whole list of a uniform source, but one giant list must not take
 * the budget. */
enum { MOST_PAGES = 16 };

void nci_hits_free(nci_hit_counts *counts) {
    nci_free(counts->by_node);
    nci_free(counts->sources);
}

netcentral_status nci_hits_grow(netcentral_context *ctx, netcentral_sampler *sampler,
                                netcentral_status status) {
    nci_hit_counts *counts = &sampler->counts;
    if (status == NETCENTRAL_OK || nci_is_stop(status))
        NCI_TRY(NCI_RESERVE_ZERO(ctx, counts->by_node, counts->capacity,
                                 nci_crawl_count(&sampler->crawl)));
    return status;
}

void nci_hits_note_find(netcentral_sampler *sampler, uint32_t node) {
    nci_node_hits *own = &sampler->counts.by_node[node];
    if (own->found || nci_sampler_degree(sampler, node) == NCI_UNKNOWN)
        return;
    own->found = true;
    own->trials_until_found = sampler->counts.trials;
    own->requests_until_found = (uint32_t)NCI_MIN(sampler->crawl.spent, UINT32_MAX);
}

netcentral_status nci_hits_begin(netcentral_context *ctx, netcentral_sampler *sampler) {
    nci_crawl *crawl = &sampler->crawl;
    if (!nci_graph_has_lists(crawl->graph, nci_source_direction(sampler)))
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "sampling by out-degree reads lists of in-neighbours, which this graph "
                        "lacks (a file gets them with `in_lists`); `method=exact` and "
                        "`method=walk` need none");
    NCI_TRY(
        nci_hits_grow(ctx, sampler, nci_crawl_look_up(ctx, crawl, NULL, 0, sampler->direction)));
    for (uint32_t v = 0; v < nci_crawl_count(crawl); v++) {
        nci_node_hits *own = &sampler->counts.by_node[v];
        nci_hits_note_find(sampler, v);
        own->given |= own->found && sampler->counts.trials == 0;
    }
    return NETCENTRAL_OK;
}

static void note_trial(nci_node_hits *target, uint32_t trial) {
    if (trial == target->first_trial)
        return;
    uint32_t later = target->first_trial ? NCI_MAX(target->first_trial, trial) : 0;
    target->first_trial = target->first_trial ? NCI_MIN(target->first_trial, trial) : trial;
    target->second_trial = target->second_trial ? NCI_MIN(target->second_trial, later) : later;
}

static void count_new_page(netcentral_sampler *sampler, nci_hit_source *source) {
    const nci_list *list = nci_source_list(sampler, source->node);
    source->pages += source->length < list->length;
    for (; source->length < list->length; source->length++) {
        uint32_t node = list->nodes[source->length];
        nci_node_hits *target = &sampler->counts.by_node[node];
        uint16_t *until_found = &target->hits_until_found[source->kind];
        target->hits++;
        *until_found += !target->found && *until_found < UINT16_MAX;
        if (source->trial)
            note_trial(target, source->trial);
        nci_hits_note_find(sampler, node);
    }
}

static netcentral_status count_hits(netcentral_context *ctx, netcentral_sampler *sampler,
                                    uint32_t node, nci_hit_source_kind kind) {
    nci_hit_counts *counts = &sampler->counts;
    nci_node_hits *own = &counts->by_node[node];
    const nci_list *list = nci_source_list(sampler, node);
    if (!own->source && list && list->length > 0) {
        NCI_TRY(
            NCI_RESERVE(ctx, counts->sources, counts->source_capacity, counts->source_count + 1));
        counts->sources[counts->source_count++] = (nci_hit_source){.node = node, .kind = kind};
        own->source = (uint32_t)counts->source_count;
    }
    nci_hit_source *source = own->source ? &counts->sources[own->source - 1] : NULL;
    own->read = true;
    nci_hits_note_find(sampler, node);
    if (kind == NCI_UNIFORM && !own->drawn && sampler->crawl.known[node].state != NCI_FAILED) {
        own->drawn = true;
        counts->trials++;
        if (source) {
            source->trial = counts->trials;
            for (uint32_t i = 0; i < source->length; i++)
                note_trial(&counts->by_node[list->nodes[i]], source->trial);
            counts->finished_sources = NCI_MIN(counts->finished_sources, own->source - 1);
        }
    }
    if (source)
        count_new_page(sampler, source);
    return NETCENTRAL_OK;
}

static netcentral_status fetch_pages(netcentral_context *ctx, netcentral_sampler *sampler,
                                     const uint32_t *nodes, size_t count, int direction) {
    netcentral_status status = nci_sampler_poll(ctx, sampler);
    if (status == NETCENTRAL_OK)
        status = nci_crawl_read(ctx, &sampler->crawl, nodes, count, direction, 1);
    return nci_hits_grow(ctx, sampler, status);
}

static bool is_fetched(const netcentral_sampler *sampler, uint32_t node) {
    return nci_crawl_is_lost(&sampler->crawl, node) || nci_source_list(sampler, node);
}

static netcentral_status read_batch(netcentral_context *ctx, netcentral_sampler *sampler,
                                    const uint32_t *nodes, size_t count, nci_hit_source_kind kind) {
    uint32_t wanted[NCI_SOURCE_BATCH];
    size_t wanted_count = 0;
    for (size_t i = 0; i < count; i++)
        if (!is_fetched(sampler, nodes[i]))
            wanted[wanted_count++] = nodes[i];
    netcentral_status status =
        fetch_pages(ctx, sampler, wanted, wanted_count, nci_source_direction(sampler));
    for (size_t i = 0; i < count && (status == NETCENTRAL_OK || nci_is_stop(status)); i++)
        if (is_fetched(sampler, nodes[i]))
            NCI_TRY(count_hits(ctx, sampler, nodes[i], kind));
    return status;
}

netcentral_status nci_hits_read(netcentral_context *ctx, netcentral_sampler *sampler,
                                const uint32_t *nodes, size_t count, nci_hit_source_kind kind) {
    for (size_t i = 0; i < count; i += NCI_SOURCE_BATCH)
        NCI_TRY(read_batch(ctx, sampler, nodes + i, NCI_MIN(NCI_SOURCE_BATCH, count - i), kind));
    return NETCENTRAL_OK;
}

netcentral_status nci_hits_read_page(netcentral_context *ctx, netcentral_sampler *sampler,
                                     const uint32_t *nodes, size_t count, int direction) {
    netcentral_status status = fetch_pages(ctx, sampler, nodes, count, direction);
    for (size_t i = 0; i < count && (status == NETCENTRAL_OK || nci_is_stop(status)); i++) {
        const nci_list *list = nci_crawl_list(&sampler->crawl, nodes[i], direction);
        if (list && list == nci_source_list(sampler, nodes[i]))
            NCI_TRY(count_hits(ctx, sampler, nodes[i], NCI_HUB));
        nci_hits_note_find(sampler, nodes[i]);
        for (size_t j = 0; list && j < list->length; j++)
            nci_hits_note_find(sampler, list->nodes[j]);
    }
    return status;
}

netcentral_status nci_hits_count_cached(netcentral_context *ctx, netcentral_sampler *sampler) {
    for (uint32_t v = 0; v < nci_crawl_count(&sampler->crawl); v++)
        if (nci_source_list(sampler, v))
            NCI_TRY(count_hits(ctx, sampler, v, NCI_HUB));
    return NETCENTRAL_OK;
}

static bool needs_page(const netcentral_sampler *sampler, const nci_hit_source *source) {
    return source->trial && source->pages < MOST_PAGES &&
           !nci_source_list(sampler, source->node)->complete &&
           !nci_crawl_is_lost(&sampler->crawl, source->node);
}

static netcentral_status finish_lists(netcentral_context *ctx, netcentral_sampler *sampler) {
    nci_hit_counts *counts = &sampler->counts;
    for (;;) {
        uint32_t nodes[NCI_SOURCE_BATCH];
        size_t count = 0;
        for (size_t s = counts->finished_sources;
             s < counts->source_count && count < NCI_SOURCE_BATCH; s++) {
            if (needs_page(sampler, &counts->sources[s]))
                nodes[count++] = counts->sources[s].node;
            counts->finished_sources += count == 0;
        }
        if (count == 0)
            return NETCENTRAL_OK;
        NCI_TRY(nci_hits_read_page(ctx, sampler, nodes, count, nci_source_direction(sampler)));
    }
}

/* As many as the requests left should read to their ends. */
static size_t draws_wanted(const netcentral_sampler *sampler) {
    const nci_hit_counts *counts = &sampler->counts;
    double pages = 0, trials = 0;
    for (size_t s = counts->source_count; s > 0 && trials < NCI_SOURCE_BATCH; s--)
        if (counts->sources[s - 1].trial) {
            pages += counts->sources[s - 1].pages;
            trials++;
        }
    double lists = (double)nci_crawl_left(&sampler->crawl) *
                   fmax((double)sampler->crawl.graph->backend.lists_per_request, 1);
    return (size_t)fmin(ceil(lists * (trials > 0 ? trials / pages : 0.5)), NCI_SOURCE_BATCH);
}

static nci_side source_side(const netcentral_sampler *sampler) {
    return sampler->direction == NETCENTRAL_IN ? NCI_LEFT : NCI_RIGHT;
}

/* Draws may cost requests too, so they get only half of what is left, if that buys any. */
static netcentral_status draw(netcentral_context *ctx, netcentral_sampler *sampler) {
    nci_hit_counts *counts = &sampler->counts;
    uint64_t left = nci_crawl_left(&sampler->crawl);
    size_t wanted = draws_wanted(sampler);
    nci_side side = source_side(sampler);
    netcentral_status status = NETCENTRAL_OK;
    for (uint64_t parts = 2; parts > 0 && counts->unread_count == 0 && status == NETCENTRAL_OK;
         parts--) {
        uint64_t budget = nci_sampler_begin_share(sampler, nci_divide_up(left, parts));
        status = nci_sampler_end_share(sampler, budget,
                                       nci_uniform_draw(ctx, &sampler->uniform, side, wanted,
                                                        counts->unread, &counts->unread_count));
    }
    return nci_hits_grow(ctx, sampler, status);
}

static netcentral_status read_drawn(netcentral_context *ctx, netcentral_sampler *sampler,
                                    uint64_t *stale) {
    nci_hit_counts *counts = &sampler->counts;
    uint32_t trials = counts->trials;
    if (counts->unread_count == 0)
        NCI_TRY(draw(ctx, sampler));
    size_t count = counts->unread_count;
    NCI_TRY(read_batch(ctx, sampler, counts->unread, count, NCI_UNIFORM));
    counts->unread_count = 0;
    *stale = counts->trials == trials ? *stale + count : 0;
    return finish_lists(ctx, sampler);
}

netcentral_status nci_hits_read_uniform(netcentral_context *ctx, netcentral_sampler *sampler,
                                        uint64_t requests, bool *exhausted) {
    nci_crawl *crawl = &sampler->crawl;
    uint64_t population = nci_sampler_source_count(sampler), stale = 0;
    uint64_t before = crawl->spent, budget = nci_sampler_begin_share(sampler, requests);
    netcentral_status status = finish_lists(ctx, sampler);
    while (status == NETCENTRAL_OK && nci_crawl_left(crawl) > 0 && !*exhausted) {
        status = read_drawn(ctx, sampler, &stale);
        *exhausted = status == NETCENTRAL_OK &&
                     (stale > LEAST_STALE_DRAWS + STALE_DRAWS_PER_NODE * nci_crawl_count(crawl) ||
                      (population > 0 && sampler->counts.trials >= population));
    }
    sampler->counts.list_requests[NCI_UNIFORM] += crawl->spent - before;
    return nci_sampler_end_share(sampler, budget, status);
}

netcentral_status nci_hits_make_contact(netcentral_context *ctx, netcentral_sampler *sampler) {
    nci_hit_counts *counts = &sampler->counts;
    if (sampler->crawl.spent > 0 || counts->unread_count > 0 ||
        !nci_graph_is(sampler->crawl.graph, NETCENTRAL_METERED))
        return NETCENTRAL_OK;
    if (!nci_sampler_is_from_starts(sampler))
        return nci_hits_grow(ctx, sampler,
                             nci_uniform_draw(ctx, &sampler->uniform, source_side(sampler), 1,
                                              counts->unread, &counts->unread_count));
    uint32_t start;
    NCI_TRY(nci_crawl_intern(ctx, &sampler->crawl, sampler->starts[0], &start));
    return fetch_pages(ctx, sampler, &start, 1, nci_source_direction(sampler));
}

uint64_t nci_hits_key(const netcentral_sampler *sampler, uint32_t node) {
    uint64_t salt = nci_mix(sampler->key + 1);
    return nci_mix(nci_crawl_id(&sampler->crawl, node) ^ salt) << 32 | node;
}

uint32_t *nci_hits_in_order(netcentral_context *ctx, nci_ranking *ranking) {
    nci_ranking_sort(ranking);
    uint32_t *nodes = NCI_NEW_RAW(ctx, uint32_t, ranking->count);
    for (size_t i = 0; nodes && i < ranking->count; i++)
        nodes[i] = (uint32_t)ranking->items[i].id;
    return nodes;
}
