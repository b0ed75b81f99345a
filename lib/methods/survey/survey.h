/* One call's survey of a sampler's graph: from a sample, or from a pass over all of it. */
#ifndef NCI_SURVEY_SURVEY_H
#define NCI_SURVEY_SURVEY_H

#include "methods/degree/state.h"
#include "methods/survey/profile.h"

/* In the order of the option "design". */
enum { NCI_WANT_AUTO, NCI_WANT_DRAWS, NCI_WANT_TOURS };

typedef struct nci_survey {
    netcentral_sampler *sampler;
    uint64_t requests;
    bool links; /* more than degrees are wanted, with intervals at this confidence */
    double confidence;
    int design;

    const nci_node_sample *sample; /* NULL if the graph was read whole */
    netcentral_status stop;
    nci_profile profile;
} nci_survey;

/* Fills in the second part. Free the profile's histogram whether or not this succeeds. */
netcentral_status nci_survey_run(netcentral_context *ctx, nci_survey *survey);

/* Adds the scalars that all calls have, and hands the result over. */
netcentral_status nci_survey_finish(netcentral_context *ctx, const nci_survey *survey,
                                    netcentral_result *made, netcentral_result **result);

#endif
