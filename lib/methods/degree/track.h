/* Searches that start from an earlier top list. */
#ifndef NCI_DEGREE_TRACK_H
#define NCI_DEGREE_TRACK_H

#include "methods/degree/state.h"

void nci_track_free(nci_track *track);

/* Learns the present degrees of the earlier list. */
netcentral_status nci_track_look_up(netcentral_context *ctx, netcentral_sampler *sampler);

#endif
