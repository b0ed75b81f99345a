/* What the jobs estimate, tail and plan share. */
#ifndef NCI_METHODS_SURVEY_JOB_H
#define NCI_METHODS_SURVEY_JOB_H

#include "methods/job.h"

#include <netcentral/estimate.h>
#include <netcentral/evt.h>

/* The sampler's keys that a survey uses. Its others steer searches. */
extern const nci_option nci_survey_sampler_keys[];

/* A sampler on the request's graph, with its starts. */
netcentral_status nci_request_sampler(netcentral_context *ctx, nci_request *request,
                                      netcentral_sampler **sampler);

/* clang-format off */
#define NCI_INPUT_OPTIONAL_GRAPH {"graph", NCI_GRAPH, NCI_BY_POSITION, "the network"}
#define NCI_INPUT_DEGREES                                                                          \
    {"degrees", NCI_DEGREES, 0, "in place of GRAPH: values, or lines of a degree and a count"}
#define NCI_SCALARS_OF_SURVEY                                                                      \
    {"design", NETCENTRAL_TYPE_TEXT, "how it sampled: exact, draws, jumps, tours or found"},       \
    {"scope", NETCENTRAL_TYPE_TEXT,                                                                \
     "what the figures are of: graph, component (of the starts) or found (only the nodes met)"},   \
    NCI_SCALAR_REQUESTS, NCI_SCALAR_FAILED, NCI_SCALAR_STOP, NCI_SCALAR_SEED
/* clang-format on */

#endif
