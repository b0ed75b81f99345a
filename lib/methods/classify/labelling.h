/* The steps of the jobs classify and suggest. */
#ifndef NCI_METHODS_CLASSIFY_LABELLING_H
#define NCI_METHODS_CLASSIFY_LABELLING_H

#include "methods/job.h"

extern const nci_option nci_classifier_options[], nci_suggest_options[];

typedef struct nci_labelling {
    nci_request *request;
    netcentral_classifier *classifier;
    const netcentral_result *labels, *truth; /* the request's; either may be NULL */
    netcentral_result *classes;              /* the answer, or this rank's part of it */
    netcentral_result *gathered;             /* on rank 0: the classes that are scored or written */
    netcentral_result *confusion;
} nci_labelling;

typedef netcentral_status (*nci_labelling_fn)(netcentral_context *ctx, nci_labelling *labelling);

/* Makes a classifier that holds the request's labels and features, calls `step`, and frees all. */
netcentral_status nci_with_labels(netcentral_context *ctx, nci_request *request,
                                  nci_labelling_fn step);

/* Hands over the rows, with the counts of any features and the scores against any truth. */
netcentral_status nci_labelling_emit(netcentral_context *ctx, nci_labelling *labelling,
                                     netcentral_result *rows);

bool nci_has_truth(const nci_request *request);

/* Reads the truth if this process `assesses`, and sets the priors. */
netcentral_status nci_labelling_prepare(netcentral_context *ctx, nci_labelling *labelling,
                                        bool assesses);

/* Scores the classes against the truth, and writes them as blocks, as far as that is asked. */
netcentral_status nci_labelling_assess(netcentral_context *ctx, nci_labelling *labelling,
                                       const netcentral_result *classes);

/* Brings rank 0 the classes that it needs for that. Collective. */
netcentral_status nci_labelling_gather(netcentral_context *ctx, nci_labelling *labelling);

#endif
