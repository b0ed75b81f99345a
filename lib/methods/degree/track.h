/* An earlier top list. It is kept by name, since its nodes may have left the graph. */
#ifndef NCI_DEGREE_TRACK_H
#define NCI_DEGREE_TRACK_H

#include "base/idmap.h"

#include <netcentral/sampler.h>

typedef struct nci_track {
    char **names; /* by rank */
    size_t count;
    nci_idmap present; /* the ids of those that the graph has */
    size_t *ranks;     /* theirs, from 1 */
} nci_track;

void nci_track_free(nci_track *track);

/* Learns the present degrees of the earlier list. */
netcentral_status nci_track_look_up(netcentral_context *ctx, netcentral_sampler *sampler);

#endif
