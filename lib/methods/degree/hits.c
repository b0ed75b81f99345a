#include "methods/degree/hits.h"

#include "base/memory.h"
#include "base/parallel.h"

enum { LEAST_HALVED = 16 };

/* Of n ids, the last unread one takes n draws on average, so after this many per node met there is
 * none, but for odds of e^-20. */
enum { STALE_DRAWS_PER_NODE = 20, LEAST_STALE_DRAWS = 1000 };

static int source_direction(const netcentral_sampler *sampler) {
    return sampler->direction == NETCENTRAL_IN ? NETCENTRAL_OUT : NETCENTRAL_IN;
}

static const nci_list *source_list(const netcentral_sampler *sampler, uint32_t node) {
    return nci_crawl_list(&sampler->crawl, node, source_direction(sampler));
}

const uint32_t *nci_hit_source_targets(const netcentral_sampler *sampler,
                                       const nci_hit_source *source) {
    return source_list(sampler, source->node)->nodes;
}

void nci_hits_free(nci_hit_counts *counts) {
    nci_free(counts->by_node);
    nci_free(counts->sources);
}

/* Gives every node that the crawl has met its counts, whatever became of the call that met it. */
static netcentral_status grow_counts(netcentral_context *ctx, netcentral_sampler *sampler,
                                     netcentral_status status) {
    nci_hit_counts *counts = &sampler->counts;
    if (status == NETCENTRAL_OK || nci_is_stop(status))
        NCI_TRY(NCI_RESERVE_ZERO(ctx, counts->by_node, counts->capacity,
                                 nci_crawl_count(&sampler->crawl)));
    return status;
}

netcentral_status nci_hits_begin(netcentral_context *ctx, netcentral_sampler *sampler) {
    nci_crawl *crawl = &sampler->crawl;
    if (!nci_graph_has_lists(crawl->graph, source_direction(sampler)))
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "sampling by out-degree reads lists of in-neighbours, which this graph "
                        "lacks (a file gets them with `in_lists`); `method=exact` and "
                        "`method=walk` need none");
    NCI_TRY(grow_counts(ctx, sampler, nci_crawl_look_up(ctx, crawl, NULL, 0, sampler->direction)));
    for (uint32_t v = 0; sampler->counts.trials == 0 && v < nci_crawl_count(crawl); v++)
        sampler->counts.by_node[v].given = nci_sampler_degree(sampler, v) != NCI_UNKNOWN;
    return NETCENTRAL_OK;
}

/* Lowers the budget to a share of it, and returns the whole for end_share. */
static uint64_t begin_share(nci_crawl *crawl, uint64_t requests) {
    uint64_t budget = crawl->budget;
    crawl->budget = crawl->spent + NCI_MIN(requests, nci_crawl_left(crawl));
    return budget;
}

static netcentral_status end_share(nci_crawl *crawl, uint64_t budget, netcentral_status status) {
    bool only_the_share = status == NETCENTRAL_BUDGET_SPENT && crawl->budget < budget;
    crawl->budget = budget;
    return only_the_share ? NETCENTRAL_OK : status;
}

static bool is_fetched(const netcentral_sampler *sampler, uint32_t node) {
    return nci_crawl_is_lost(&sampler->crawl, node) || source_list(sampler, node);
}

static netcentral_status count_hits(netcentral_context *ctx, netcentral_sampler *sampler,
                                    uint32_t node, nci_hit_source_kind kind) {
    nci_hit_counts *counts = &sampler->counts;
    nci_node_hits *own = &counts->by_node[node];
    const nci_list *list = source_list(sampler, node);
    NCI_TRY(NCI_RESERVE(ctx, counts->sources, counts->source_capacity, counts->source_count + 1));
    if (kind == NCI_UNIFORM && !own->drawn && sampler->crawl.known[node].state != NCI_FAILED) {
        own->drawn = true;
        counts->trials++;
    }
    bool is_new = !own->read && list && list->length > 0;
    own->read = true;
    if (!is_new)
        return NETCENTRAL_OK;

    uint32_t hash = (uint32_t)nci_mix(nci_crawl_id(&sampler->crawl, node) + 1);
    for (size_t i = 0; i < list->length; i++) {
        nci_node_hits *node_hits = &counts->by_node[list->nodes[i]];
        if (node_hits->hits++ == 0)
            node_hits->first_source = (uint32_t)counts->source_count;
        node_hits->score++;
        node_hits->minhash = NCI_MAX(node_hits->minhash, hash);
    }
    counts->sources[counts->source_count++] =
        (nci_hit_source){.node = node, .length = (uint32_t)list->length, .kind = kind, .weight = 1};
    return NETCENTRAL_OK;
}

static netcentral_status read_batch(netcentral_context *ctx, netcentral_sampler *sampler,
                                    const uint32_t *nodes, size_t count, nci_hit_source_kind kind) {
    uint32_t wanted[NCI_SOURCE_BATCH];
    size_t wanted_count = 0;
    for (size_t i = 0; i < count; i++)
        if (!is_fetched(sampler, nodes[i]))
            wanted[wanted_count++] = nodes[i];
    NCI_TRY(nci_sampler_poll(ctx, sampler));
    netcentral_status status =
        nci_crawl_read(ctx, &sampler->crawl, wanted, wanted_count, source_direction(sampler), 1);
    if (status != NETCENTRAL_OK && !nci_is_stop(status))
        return status;
    NCI_TRY(grow_counts(ctx, sampler, NETCENTRAL_OK));
    for (size_t i = 0; i < count; i++)
        if (is_fetched(sampler, nodes[i]))
            NCI_TRY(count_hits(ctx, sampler, nodes[i], kind));
    return status;
}

netcentral_status nci_hits_read(netcentral_context *ctx, netcentral_sampler *sampler,
                                const uint32_t *nodes, size_t count, nci_hit_source_kind kind,
                                uint64_t requests) {
    nci_crawl *crawl = &sampler->crawl;
    uint64_t before = crawl->spent, budget = begin_share(crawl, requests);
    netcentral_status status = NETCENTRAL_OK;
    for (size_t i = 0; i < count && status == NETCENTRAL_OK; i += NCI_SOURCE_BATCH)
        status = read_batch(ctx, sampler, nodes + i, NCI_MIN(NCI_SOURCE_BATCH, count - i), kind);
    sampler->counts.list_requests[kind] += crawl->spent - before;
    return end_share(crawl, budget, status);
}

netcentral_status nci_hits_count_cached(netcentral_context *ctx, netcentral_sampler *sampler) {
    for (uint32_t v = 0; v < nci_crawl_count(&sampler->crawl); v++)
        if (!sampler->counts.by_node[v].read && source_list(sampler, v))
            NCI_TRY(count_hits(ctx, sampler, v, NCI_LINKED));
    return NETCENTRAL_OK;
}

/* Draws may cost requests too, so they get only half of what is left, if that buys any. */
static netcentral_status draw(netcentral_context *ctx, netcentral_sampler *sampler) {
    nci_crawl *crawl = &sampler->crawl;
    nci_hit_counts *counts = &sampler->counts;
    uint64_t left = nci_crawl_left(crawl), per_request = crawl->graph->backend.lists_per_request;
    size_t wanted = (size_t)fmin((double)left * fmax((double)per_request, 1), NCI_SOURCE_BATCH);
    nci_side side = sampler->direction == NETCENTRAL_IN ? NCI_LEFT : NCI_RIGHT;
    netcentral_status status = NETCENTRAL_OK;
    for (uint64_t parts = 2; parts > 0 && counts->unread_count == 0 && status == NETCENTRAL_OK;
         parts--) {
        uint64_t budget = begin_share(crawl, nci_divide_up(left, parts));
        status = end_share(crawl, budget,
                           nci_uniform_draw(ctx, &sampler->uniform, side, wanted, counts->unread,
                                            &counts->unread_count));
    }
    return grow_counts(ctx, sampler, status);
}

static netcentral_status read_drawn(netcentral_context *ctx, netcentral_sampler *sampler,
                                    uint64_t *stale) {
    nci_hit_counts *counts = &sampler->counts;
    uint64_t trials = counts->trials;
    if (counts->unread_count == 0)
        NCI_TRY(draw(ctx, sampler));
    size_t count = counts->unread_count;
    NCI_TRY(read_batch(ctx, sampler, counts->unread, count, NCI_UNIFORM));
    counts->unread_count = 0;
    *stale = counts->trials == trials ? *stale + count : 0;
    return NETCENTRAL_OK;
}

netcentral_status nci_hits_read_uniform(netcentral_context *ctx, netcentral_sampler *sampler,
                                        uint64_t requests, bool *exhausted) {
    nci_crawl *crawl = &sampler->crawl;
    uint64_t population = nci_sampler_source_count(sampler), stale = 0;
    uint64_t before = crawl->spent, budget = begin_share(crawl, requests);
    netcentral_status status = NETCENTRAL_OK;
    while (status == NETCENTRAL_OK && nci_crawl_left(crawl) > 0 && !*exhausted) {
        status = read_drawn(ctx, sampler, &stale);
        *exhausted = stale > LEAST_STALE_DRAWS + STALE_DRAWS_PER_NODE * nci_crawl_count(crawl) ||
                     (population > 0 && sampler->counts.trials >= population);
    }
    sampler->counts.list_requests[NCI_UNIFORM] += crawl->spent - before;
    return end_share(crawl, budget, status);
}

/* About half of the requests left. The last few are not halved: each batch is a round trip. */
static uint64_t half_left(const netcentral_sampler *sampler) {
    uint64_t left = nci_crawl_left(&sampler->crawl);
    return left > LEAST_HALVED ? left / 2 : left - left / 4;
}

netcentral_status nci_hits_spend_rest(netcentral_context *ctx, netcentral_sampler *sampler,
                                      uint64_t for_sources, nci_pass_fn pass, void *user,
                                      const char **stop) {
    const nci_crawl *crawl = &sampler->crawl;
    for (bool first = true; nci_crawl_left(crawl) > 0; first = false) {
        uint64_t left = nci_crawl_left(crawl);
        bool exhausted = false;
        NCI_TRY(pass(ctx, user, for_sources, &exhausted));
        if (exhausted && nci_crawl_left(crawl) > 0) {
            *stop = "exhausted";
            return NETCENTRAL_OK;
        }
        bool idle = nci_crawl_left(crawl) == left;
        if (idle && !first && for_sources == left)
            break;
        for_sources = idle ? left : half_left(sampler);
    }
    return NETCENTRAL_BUDGET_SPENT;
}

bool nci_hits_is_candidate(const netcentral_sampler *sampler, uint32_t node) {
    return sampler->counts.by_node[node].hits > 0 &&
           nci_crawl_degree(&sampler->crawl, node, sampler->direction) == NCI_UNKNOWN &&
           !nci_crawl_is_lost(&sampler->crawl, node) && nci_sampler_ranks(sampler, node);
}

uint64_t nci_hits_key(const netcentral_sampler *sampler, uint32_t node) {
    uint64_t salt = nci_mix(sampler->config.seed + 1);
    return nci_mix(nci_crawl_id(&sampler->crawl, node) ^ salt) << 32 | node;
}

uint32_t *nci_hits_in_order(netcentral_context *ctx, nci_ranking *ranking) {
    nci_ranking_sort(ranking);
    uint32_t *nodes = NCI_NEW_RAW(ctx, uint32_t, ranking->count);
    for (size_t i = 0; nodes && i < ranking->count; i++)
        nodes[i] = (uint32_t)ranking->items[i].id;
    return nodes;
}

static netcentral_status look_up_batch(netcentral_context *ctx, netcentral_sampler *sampler,
                                       const uint32_t *nodes, size_t count, bool by_reading) {
    nci_hit_counts *counts = &sampler->counts;
    netcentral_status status = by_reading ? read_batch(ctx, sampler, nodes, count, NCI_HUB)
                                          : nci_sampler_poll(ctx, sampler);
    for (size_t i = 0; by_reading && i < count; i++)
        counts->cut_lists +=
            source_list(sampler, nodes[i]) && nci_hits_is_candidate(sampler, nodes[i]);
    if (status == NETCENTRAL_OK)
        status = nci_crawl_look_up(ctx, &sampler->crawl, nodes, count, sampler->direction);
    for (size_t i = 0; i < count; i++)
        if (nci_sampler_degree(sampler, nodes[i]) != NCI_UNKNOWN)
            counts->by_node[nodes[i]].look_up = ++counts->look_ups;
    return grow_counts(ctx, sampler, status);
}

static netcentral_status look_up_best(netcentral_context *ctx, netcentral_sampler *sampler,
                                      bool by_reading, size_t *count) {
    nci_crawl *crawl = &sampler->crawl;
    uint64_t per_request =
        by_reading ? 1 : NCI_MIN(crawl->costs.degrees_per_request, NCI_MAX_NODES);
    uint64_t most = NCI_MIN(nci_crawl_left(crawl), NCI_MAX_NODES) * per_request;
    if (by_reading && sampler->counts.cut_lists > 0)
        most = nci_divide_up(most, 2); /* each may take two requests */
    nci_ranking best;
    NCI_TRY(nci_ranking_init(ctx, &best, NCI_MIN(most, nci_crawl_count(crawl))));
    for (uint32_t v = 0; v < nci_crawl_count(crawl); v++)
        if (nci_hits_is_candidate(sampler, v))
            nci_ranking_offer(&best, nci_hits_key(sampler, v), sampler->counts.by_node[v].score);

    uint32_t *nodes = nci_hits_in_order(ctx, &best);
    netcentral_status status = nodes ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
    size_t batch = (size_t)NCI_MIN(per_request * NCI_SOURCE_BATCH, best.count);
    for (size_t i = 0; i < best.count && status == NETCENTRAL_OK; i += batch)
        status = look_up_batch(ctx, sampler, nodes + i, NCI_MIN(batch, best.count - i), by_reading);
    *count = best.count;
    nci_free(nodes);
    nci_ranking_free(&best);
    return status;
}

netcentral_status nci_hits_look_up(netcentral_context *ctx, netcentral_sampler *sampler,
                                   uint64_t requests, bool by_reading) {
    nci_crawl *crawl = &sampler->crawl;
    uint64_t before = crawl->spent, budget = begin_share(crawl, requests);
    netcentral_status status = NETCENTRAL_OK;
    /* Look-ups may be cheaper than the backend said, and reading brings new candidates. */
    for (size_t count = 1; status == NETCENTRAL_OK && count > 0 && nci_crawl_left(crawl) > 0;)
        status = look_up_best(ctx, sampler, by_reading, &count);
    sampler->counts.look_up_requests += crawl->spent - before;
    return end_share(crawl, budget, status);
}
