/* How well classes follow the edges, without knowing the truth. */
#ifndef NCI_CLASSIFY_MODULARITY_H
#define NCI_CLASSIFY_MODULARITY_H

#include "numeric/distributed/part.h"

/* As netcentral_labels_modularity, in one sweep over undirected rows whose weights are checked.
 * `classes` has an entry per node; one that is not below class_count means no class. With a
 * part it has room for the ghosts, which are filled in. */
netcentral_status nci_modularity(netcentral_context *ctx, const nci_rows *rows,
                                 const nci_part *part, uint32_t *classes, uint32_t class_count,
                                 double *modularity);

#endif
