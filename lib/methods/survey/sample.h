/* Draws a sample, or adds to an earlier one. */
#ifndef NCI_SURVEY_SAMPLE_H
#define NCI_SURVEY_SAMPLE_H

#include "methods/survey/frame.h"

typedef struct nci_node_sample_request {
    nci_design design;
    int goal;
    uint64_t seed;
    const uint64_t *starts; /* ids */
    size_t start_count;
} nci_node_sample_request;

/* Spends the rest of the crawl's budget on *sample, which may be NULL or be replaced. Returns
 * NETCENTRAL_OK only if nothing was left to learn. After any status the sample is consistent. */
netcentral_status nci_node_sample_run(netcentral_context *ctx, nci_crawl *crawl,
                                      const nci_node_sample_request *request,
                                      nci_node_sample **sample);
void nci_node_sample_free(nci_node_sample *sample);

#endif
