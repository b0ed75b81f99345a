/* Uniform nodes: from the backend if it has them, else from a thinned Metropolis-Hastings walk. */
#ifndef NCI_DEGREE_UNIFORM_H
#define NCI_DEGREE_UNIFORM_H

#include "methods/walk/crawled.h"

typedef struct nci_uniform {
    nci_random random;
    nci_walk walk;
    nci_crawled crawled; /* its rule holds the start nodes */
    uint64_t steps;
} nci_uniform;

void nci_uniform_init(nci_uniform *uniform, nci_crawl *crawl, uint64_t seed);
void nci_uniform_seed(nci_uniform *uniform, uint64_t seed);
void nci_uniform_free(nci_uniform *uniform);

/* As nci_crawl_draw. */
netcentral_status nci_uniform_draw(netcentral_context *ctx, nci_uniform *uniform, nci_side side,
                                   size_t count, uint32_t *nodes, size_t *drawn);

/* Whether the draws are known not to be uniform. */
bool nci_uniform_is_biased(const nci_uniform *uniform);

#endif
