/* From scores to classes. */
#ifndef NCI_CLASSIFY_PREDICTION_H
#define NCI_CLASSIFY_PREDICTION_H

#include "methods/classify/spread.h"

/* Zeroed, it is empty. */
typedef struct nci_verdict {
    size_t node_count;
    uint32_t class_count;
    uint32_t *classes; /* by place; class_count where there is none */
    float *confidence;
    nci_ballot *shares; /* after a vote or with priors, these are the scores; else NULL */
} nci_verdict;

void nci_verdict_free(nci_verdict *verdict);

/* How many leaders per node a verdict needs. */
size_t nci_verdict_depth(const nci_seeds *seeds);

/* Each node takes the best of the classes that reached it; the others have the score 0 there. Free
 * the verdict in any case. */
netcentral_status nci_judge_reached(netcentral_context *ctx, const nci_seeds *seeds,
                                    const nci_leaders *leaders, nci_verdict *verdict);

/* Gives labelled nodes their own class: all of them, or only those that have none. */
void nci_verdict_keep_labels(nci_verdict *verdict, const nci_label *labels, size_t count, bool all);

/* Classifies the whole graph by the seeds' setting. `priors` are shares by class, or NULL. Free the
 * verdict in any case; after NETCENTRAL_CANCELLED it holds what there was. */
netcentral_status nci_judge(netcentral_context *ctx, nci_engine *engine, const nci_seeds *seeds,
                            const double *priors, const nci_effort *effort, nci_verdict *verdict);

#endif
