/* Better estimates for the nodes near the top, from their own rows, on an undirected graph. */
#ifndef NCI_PAGERANK_REFINE_H
#define NCI_PAGERANK_REFINE_H

#include "methods/pagerank/selection.h"
#include "methods/pagerank/walks.h"

/* Replaces the scores and errors in `order`, which rest on the visits of these walks, sorts it
 * again and sets order->missed. It does nothing if that would read more than `most_arcs`. */
netcentral_status nci_refine(netcentral_context *ctx, nci_walks *walks,
                             const nci_selection *selection, uint64_t most_arcs, nci_order *order);

#endif
