/* The ways to find the largest degrees. */
#ifndef NCI_DEGREE_SEARCH_H
#define NCI_DEGREE_SEARCH_H

#include "methods/degree/recall.h"
#include "methods/degree/state.h"

/* A way to find large degrees by sampling. */
typedef struct nci_search_method {
    const char *name;

    /* Spends the crawl's budget. NETCENTRAL_OK means that it ended by itself, as *stop says. */
    netcentral_status (*run)(netcentral_context *ctx, netcentral_sampler *sampler, size_t k,
                             const char **stop);

    /* Says what each listed node stands for, given its index and with its degree filled in. */
    void (*explain)(netcentral_sampler *sampler, const uint32_t *nodes, nci_finds *finds);

    /* Adds the method's own scalars. */
    void (*describe)(netcentral_context *ctx, const netcentral_sampler *sampler,
                     netcentral_result *result);
} nci_search_method;

extern const nci_search_method nci_adaptive, nci_two_stage, nci_walk_with_jumps;

/* The estimated recall of an adaptive search for any k. It must have spent the latest requests. */
netcentral_status nci_adaptive_recall(netcentral_context *ctx, netcentral_sampler *sampler,
                                      uint64_t k, double *recall);

void nci_walk_search_free(struct nci_walk_search *search);

/* Offers every node's degree to `best`, and counts the requests that this stands for. */
netcentral_status nci_exact_scan(netcentral_context *ctx, netcentral_sampler *sampler, uint64_t k,
                                 nci_ranking *best, uint64_t *requests);

#endif
