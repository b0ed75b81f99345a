/* How well classes follow the edges, without knowing the truth. */
#ifndef NCI_CLASSIFY_MODULARITY_H
#define NCI_CLASSIFY_MODULARITY_H

#include "graph/rows.h"
#include "numeric/layout.h"

/* As netcentral_labels_modularity, in one sweep over undirected rows whose weights are checked.
 * `classes` goes by place, and is given for the own nodes; an entry that is not below
 * class_count means no class. */
netcentral_status nci_modularity(netcentral_context *ctx, const nci_rows *rows,
                                 const nci_layout *layout, uint32_t *classes, uint32_t class_count,
                                 double *modularity);

#endif
