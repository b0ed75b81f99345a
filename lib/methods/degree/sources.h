/* Chooses and reads the sources of adaptive sampling. */
#ifndef NCI_DEGREE_SOURCES_H
#define NCI_DEGREE_SOURCES_H

#include "methods/degree/state.h"

/* Takes at most `requests`, and fails only if the whole budget is gone. Uniform sources set
 * *exhausted when no more come. */
netcentral_status nci_read_sources(netcentral_context *ctx, netcentral_sampler *sampler,
                                   nci_hit_source_kind kind, uint64_t requests, bool *exhausted);

#endif
