#include "methods/degree/twins.h"

#include "base/memory.h"

typedef struct twins {
    double log_error, count;
} twins;

static uint64_t twin_key(const nci_node_hits *node_hits) {
    return (uint64_t)node_hits->minhash << 32 | node_hits->hits;
}

netcentral_status nci_learn_from_twins(netcentral_context *ctx, netcentral_sampler *sampler) {
    double base = sampler->counts.base;
    nci_node_hits *by_node = sampler->counts.by_node;
    size_t met = nci_crawl_count(&sampler->crawl);
    nci_idmap keys = {0};
    twins *groups = NCI_NEW(ctx, twins, sampler->counts.look_ups);
    netcentral_status status = groups ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;

    for (uint32_t v = 0; v < met && status == NETCENTRAL_OK; v++) {
        uint32_t group;
        if (by_node[v].look_up == 0)
            continue;
        status = nci_idmap_add(ctx, &keys, twin_key(&by_node[v]), &group);
        if (status != NETCENTRAL_OK)
            break;
        double degree = (double)nci_crawl_degree(&sampler->crawl, v, sampler->direction);
        groups[group].log_error += log((degree + 1) / (base + by_node[v].score + 1));
        groups[group].count++;
    }
    for (uint32_t v = 0; v < met && status == NETCENTRAL_OK; v++) {
        uint32_t group = nci_idmap_find(&keys, twin_key(&by_node[v]));
        twins seen = group == NCI_NONE ? (twins){0} : groups[group];
        by_node[v].boost = by_node[v].score * (float)expm1(seen.log_error / (seen.count + 1));
    }
    nci_idmap_free(&keys);
    nci_free(groups);
    return status;
}
