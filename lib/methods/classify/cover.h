/* The strategy "cover" of suggestions: nodes whose labels would settle most of the uncertain
 * classes. */
#ifndef NCI_CLASSIFY_COVER_H
#define NCI_CLASSIFY_COVER_H

#include "methods/classify/propagation.h"
#include "table/ranking.h"

typedef struct nci_cover_request {
    const nci_idmap *labelled;
    const float *confidence; /* by node, and a probability if it can be; NULL without labels */
    uint64_t seed;
} nci_cover_request;

/* Offers `picks` up to as many unlabelled nodes as it holds. A score is the gain in cover when the
 * node was picked, so later picks score less. */
netcentral_status nci_cover(netcentral_context *ctx, nci_propagator *propagator,
                            const nci_cover_request *request, nci_ranking *picks);

#endif
