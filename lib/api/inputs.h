/* Reads a job's inputs and writes its files: the `read` and `write` of a request. */
#ifndef NCI_API_INPUTS_H
#define NCI_API_INPUTS_H

#include "methods/job.h"

netcentral_status nci_read_input(netcentral_context *ctx, nci_request *request,
                                 const netcentral_input *value, const netcentral_result **table);
netcentral_status nci_write_output(netcentral_context *ctx, nci_request *request,
                                   const char *output, netcentral_graph *graph,
                                   const netcentral_result *labels);
netcentral_status nci_read_features(netcentral_context *ctx, nci_request *request);

#endif
