#include "methods/degree/state.h"

void nci_sampler_grant(netcentral_sampler *sampler, uint64_t requests) {
    uint64_t spent = sampler->crawl.spent;
    sampler->crawl.budget = spent + NCI_MIN(requests, NETCENTRAL_UNLIMITED - spent);
}

bool nci_sampler_ranks(const netcentral_sampler *sampler, uint32_t node) {
    uint64_t left_count = sampler->crawl.graph->backend.left_count;
    return !left_count || (nci_crawl_id(&sampler->crawl, node) < left_count) ==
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
    return sampler->direction == NETCENTRAL_IN ? backend->left_count
                                               : backend->node_count - backend->left_count;
}

netcentral_status nci_sampler_poll(netcentral_context *ctx, const netcentral_sampler *sampler) {
    const nci_crawl *crawl = &sampler->crawl;
    return netcentral_context_poll(ctx, "requests", crawl->spent,
                                   crawl->budget == NETCENTRAL_UNLIMITED ? 0 : crawl->budget);
}
