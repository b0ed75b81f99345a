/* One call's look at a sampler's graph: a survey of it, or a pass over all of it. */
#ifndef NCI_SURVEY_INQUIRY_H
#define NCI_SURVEY_INQUIRY_H

#include "methods/degree/sampler.h"
#include "methods/survey/profile.h"

/* In the order of the option "design". */
enum { NCI_WANT_AUTO, NCI_WANT_DRAWS, NCI_WANT_TOURS };

typedef struct nci_inquiry {
    netcentral_sampler *sampler;
    uint64_t requests;
    bool links; /* more than degrees are wanted, with intervals at this confidence */
    double confidence;
    int design;

    const nci_survey *survey; /* NULL if the graph was read whole */
    netcentral_status stop;
    nci_profile profile;
} nci_inquiry;

/* Fills in the second part. Free the profile's histogram whether or not this succeeds. */
netcentral_status nci_inquire(netcentral_context *ctx, nci_inquiry *q);

/* Adds the scalars that all calls have, and hands the result over. */
netcentral_status nci_inquiry_finish(netcentral_context *ctx, const nci_inquiry *q,
                                     netcentral_result *made, netcentral_result **result);

#endif
