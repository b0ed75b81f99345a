#include "methods/degree/look_ups.h"

#include "base/memory.h"
#include "base/parallel.h"

enum { LEAST_HALVED = 16 };

static netcentral_status look_up_batch(netcentral_context *ctx, netcentral_sampler *sampler,
                                       const uint32_t *nodes, size_t count, bool by_reading) {
    nci_hit_counts *counts = &sampler->counts;
    netcentral_status status =
        by_reading ? nci_hits_read_page(ctx, sampler, nodes, count, sampler->direction)
                   : nci_sampler_poll(ctx, sampler);
    for (size_t i = 0; by_reading && i < count; i++)
        counts->cut_lists += nci_crawl_list(&sampler->crawl, nodes[i], sampler->direction) &&
                             nci_is_candidate(sampler, nodes[i]);
    if (status == NETCENTRAL_OK)
        status = nci_crawl_look_up(ctx, &sampler->crawl, nodes, count, sampler->direction);
    counts->latest_largest = 0;
    for (size_t i = 0; i < count; i++) {
        nci_node_hits *own = &counts->by_node[nodes[i]];
        nci_hits_note_find(sampler, nodes[i]);
        own->looked_up = own->found;
        counts->look_ups += own->found;
        uint64_t degree = nci_sampler_degree(sampler, nodes[i]);
        if (degree != NCI_UNKNOWN)
            counts->latest_largest = NCI_MAX(counts->latest_largest, degree);
    }
    return nci_hits_grow(ctx, sampler, status);
}

static netcentral_status look_up_some(netcentral_context *ctx, netcentral_sampler *sampler,
                                      nci_priority_fn priority, bool by_reading, size_t *count) {
    nci_crawl *crawl = &sampler->crawl;
    uint64_t per_request =
        by_reading ? 1 : NCI_MIN(crawl->costs.degrees_per_request, NCI_MAX_NODES);
    uint64_t most = NCI_MIN(nci_crawl_left(crawl), NCI_MAX_NODES) * per_request;
    if (by_reading && sampler->counts.cut_lists > 0)
        most = nci_divide_up(most, 2); /* each may take two requests */
    nci_ranking best;
    NCI_TRY(nci_ranking_init(ctx, &best, NCI_MIN(most, nci_crawl_count(crawl))));
    for (uint32_t v = 0; v < nci_crawl_count(crawl); v++) {
        double score = nci_is_candidate(sampler, v) ? priority(sampler, v) : -INFINITY;
        if (score == -INFINITY)
            continue;
        nci_hits_note_find(sampler, v); /* its degree may have come as a hint, or from a walk */
        if (!sampler->counts.by_node[v].found &&
            (best.count < best.k || score >= best.items[0].score))
            nci_ranking_offer(&best, nci_hits_key(sampler, v), score);
    }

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

netcentral_status nci_look_up_best(netcentral_context *ctx, netcentral_sampler *sampler,
                                   uint64_t requests, nci_priority_fn priority, bool by_reading) {
    nci_crawl *crawl = &sampler->crawl;
    uint64_t before = crawl->spent, budget = nci_sampler_begin_share(sampler, requests);
    netcentral_status status = NETCENTRAL_OK;
    /* Look-ups may be cheaper than the backend said. */
    for (size_t count = 1; status == NETCENTRAL_OK && count > 0 && nci_crawl_left(crawl) > 0;)
        status = look_up_some(ctx, sampler, priority, by_reading, &count);
    sampler->counts.look_up_requests += crawl->spent - before;
    return nci_sampler_end_share(sampler, budget, status);
}

/* About half of the requests left. The last few are not halved: each batch is a round trip. */
static uint64_t half_left(const netcentral_sampler *sampler) {
    uint64_t left = nci_crawl_left(&sampler->crawl);
    return left > LEAST_HALVED ? left / 2 : left - left / 4;
}

netcentral_status nci_spend_rest(netcentral_context *ctx, netcentral_sampler *sampler,
                                 uint64_t for_sources, nci_pass_fn pass, const char **stop) {
    const nci_crawl *crawl = &sampler->crawl;
    for (bool first = true; nci_crawl_left(crawl) > 0; first = false) {
        uint64_t left = nci_crawl_left(crawl);
        bool exhausted = false;
        NCI_TRY(pass(ctx, sampler, for_sources, &exhausted));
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
