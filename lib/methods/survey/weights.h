/* How many of the graph's nodes each node of a sample stands for. */
#ifndef NCI_SURVEY_WEIGHTS_H
#define NCI_SURVEY_WEIGHTS_H

#include "methods/survey/regression.h"
#include "methods/survey/size.h"

typedef struct nci_weights {
    const nci_node_sample *sample;
    double *of_unit;
    double *of_node; /* by crawl index: 1 in the census, 0 if lost, else the sum over its units */
    size_t node_count;
    double nodes; /* their sum */
    double ids;   /* those of dead nodes too */
    nci_sizing sizing;
    nci_regression regression;
} nci_weights;

/* NETCENTRAL_ERROR_DATA if the sample is too small. Free them whether or not this succeeds. */
netcentral_status nci_weights_init(netcentral_context *ctx, nci_weights *weights,
                                   const nci_node_sample *sample);
void nci_weights_free(nci_weights *weights);

/* Sets the weights for totals of a fact, from all units but one group. */
void nci_weights_compute(nci_weights *weights, int fact, size_t left_out);

#endif
