/* Measures what an adaptive search has missed, however it chose its nodes.
 *
 * The last requests look up a random sample of the nodes that uniform sources have named and that
 * are still unknown, each with a known probability q (priority sampling: Duffield, Lund and Thorup,
 * 2007). Such a find counts 1 / q times as much as naming.h says. */
#ifndef NCI_DEGREE_AUDIT_H
#define NCI_DEGREE_AUDIT_H

#include "methods/degree/recall.h"
#include "methods/degree/state.h"

/* How many candidates a uniform source has named. */
size_t nci_audit_pool_size(const netcentral_sampler *sampler);

/* Spends the rest of the budget on them, or looks up all. Their degrees must be predicted. */
netcentral_status nci_audit(netcentral_context *ctx, netcentral_sampler *sampler);

/* Says what the listed nodes stand for, as a method's `explain` does. */
void nci_audit_explain(netcentral_sampler *sampler, const uint32_t *nodes, nci_finds *finds);

#endif
