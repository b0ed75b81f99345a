/* Measures what an adaptive search has missed, however it chose its nodes.
 *
 * Each uniform source names a node of degree d with a probability of d / N, whatever happened
 * before. So with a share r of the ids tried, a node is named with p = 1 - (1 - r)^d. The last
 * requests look up a random sample of the named nodes that are still unknown, each with a known
 * probability q (priority sampling: Duffield, Lund and Thorup, 2007). A find then counts as
 *
 *     1 / (p q)                      if a uniform source named it before it was found, and else
 *     1 - (e^(a t) - 1) / (e^a - 1)  with e^-a = 1 - p, and t the share of the trials until then.
 *
 * That has a mean of 1 for every node of the graph, found or not: it is 1 plus a martingale in the
 * trials, which ends at -1 for a node that is never found. */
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
