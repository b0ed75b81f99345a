/* The volume of a graph, which is the sum of all rows' weights, read only as far as is needed. */
#ifndef NCI_COMMUNITY_VOLUME_H
#define NCI_COMMUNITY_VOLUME_H

#include "numeric/push.h"

/* Zeroed, nothing is known. */
typedef struct nci_volume {
    double sum;    /* of the rows so far */
    bool complete; /* and those are all */
    uint64_t rows;
    nci_idmap scanned; /* their nodes, if the graph is not numbered */
    size_t scan_limit;
} nci_volume;

/* Adds rows until the sum reaches `enough`. It stays incomplete below that if the nodes cannot be
 * listed, or if their rows are metered or would come out of a budget. */
netcentral_status nci_volume_read(netcentral_context *ctx, nci_volume *volume, const nci_push *push,
                                  double enough);

#endif
