/* The list that the push and the walks of a query give so far, and the stopping rule. */
#ifndef NCI_PAGERANK_ANSWER_H
#define NCI_PAGERANK_ANSWER_H

#include "methods/pagerank/query_state.h"

static inline nci_node_state nci_push_state(const nci_push *push, const nci_push_node *node) {
    return push->crawl ? push->crawl->known[node->place].state : NCI_PRESENT;
}

/* Fills query->order. Without walks, every error is `error`. */
netcentral_status nci_answer_estimate(netcentral_context *ctx, nci_query *query, double error);

/* By what factor the errors are still too large. */
double nci_answer_shortfall(const nci_query *query);

bool nci_answer_is_settled(const nci_query *query);

/* No runner-up was found among the eligible nodes, so only the order is left to get right. */
bool nci_answer_is_short(const nci_query *query);

/* It may be that eligible nodes belong in the list, which were not reached yet. */
bool nci_answer_may_lack_nodes(const nci_query *query);

/* Whether the scores' errors are within bounds, whatever their order. */
bool nci_answer_is_precise(const nci_query *query);

/* NaN if that cannot be told. */
double nci_answer_expected_correct(const nci_query *query);

/* Sets the scalars that describe it. */
void nci_answer_summarize(netcentral_context *ctx, const nci_query *query,
                          netcentral_result *result);

#endif
