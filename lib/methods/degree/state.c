#include "methods/degree/state.h"

#include <math.h>

void nci_sampler_grant(netcentral_sampler *sampler, uint64_t requests) {
    uint64_t spent = sampler->crawl.spent;
    sampler->crawl.budget = spent + NCI_MIN(requests, NETCENTRAL_UNLIMITED - spent);
}

uint64_t nci_sampler_begin_share(netcentral_sampler *sampler, uint64_t requests) {
    nci_crawl *crawl = &sampler->crawl;
    uint64_t budget = crawl->budget;
    crawl->budget = crawl->spent + NCI_MIN(requests, nci_crawl_left(crawl));
    return budget;
}

netcentral_status nci_sampler_end_share(netcentral_sampler *sampler, uint64_t budget,
                                        netcentral_status status) {
    bool only_the_share = status == NETCENTRAL_BUDGET_SPENT && sampler->crawl.budget < budget;
    sampler->crawl.budget = budget;
    return only_the_share ? NETCENTRAL_OK : status;
}

bool nci_sampler_ranks(const netcentral_sampler *sampler, uint32_t node) {
    const netcentral_graph *graph = sampler->crawl.graph;
    return !graph->backend.left_count ||
           nci_graph_is_left(graph, nci_crawl_id(&sampler->crawl, node)) ==
               (sampler->direction == NETCENTRAL_OUT);
}

uint64_t nci_sampler_degree(const netcentral_sampler *sampler, uint32_t node) {
    bool counts = sampler->crawl.known[node].state != NCI_GONE && nci_sampler_ranks(sampler, node);
    return counts ? nci_crawl_degree(&sampler->crawl, node, sampler->direction) : NCI_UNKNOWN;
}

uint64_t nci_sampler_source_count(const netcentral_sampler *sampler) {
    const netcentral_backend *backend = &sampler->crawl.graph->backend;
    if (backend->left_count == 0 || backend->node_count == 0)
        return backend->node_count;
    uint64_t left = nci_graph_left_size(sampler->crawl.graph);
    return sampler->direction == NETCENTRAL_IN ? left : backend->node_count - left;
}

double nci_sampler_rate(const netcentral_sampler *sampler) {
    uint64_t population = nci_sampler_source_count(sampler);
    if (population == 0 || nci_uniform_is_biased(&sampler->uniform) ||
        nci_sampler_is_from_starts(sampler))
        return NAN;
    return fmin((double)sampler->counts.trials / (double)population, 1);
}

netcentral_status nci_sampler_rank_known(netcentral_context *ctx, const netcentral_sampler *sampler,
                                         uint64_t k, nci_ranking *best) {
    const nci_crawl *crawl = &sampler->crawl;
    NCI_TRY(nci_ranking_init(ctx, best, NCI_MIN(k, nci_crawl_count(crawl))));
    for (uint32_t v = 0; v < nci_crawl_count(crawl); v++) {
        uint64_t degree = nci_sampler_degree(sampler, v);
        if (degree != NCI_UNKNOWN)
            nci_ranking_offer(best, nci_crawl_id(crawl, v), (double)degree);
    }
    nci_ranking_sort(best);
    return NETCENTRAL_OK;
}

netcentral_status nci_sampler_poll(netcentral_context *ctx, const netcentral_sampler *sampler) {
    const nci_crawl *crawl = &sampler->crawl;
    return netcentral_context_poll(ctx, "requests", crawl->spent,
                                   crawl->budget == NETCENTRAL_UNLIMITED ? 0 : crawl->budget);
}
