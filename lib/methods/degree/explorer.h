/* Stands in for uniform sources where a graph has only start nodes. From each start a walk goes to
 * neighbours that it has not been to, and prefers those that few lists have named, since they lead
 * out of a community. */
#ifndef NCI_DEGREE_EXPLORER_H
#define NCI_DEGREE_EXPLORER_H

#include "methods/degree/state.h"

/* Spends the crawl's budget. *exhausted means that all that can be reached has been read. */
netcentral_status nci_explore(netcentral_context *ctx, netcentral_sampler *sampler,
                              bool *exhausted);

void nci_explorer_free(struct nci_explorer *explorer);

#endif
