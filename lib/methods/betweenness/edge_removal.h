/* A graph from which edges are removed in the order of a ranking. */
#ifndef NCI_BETWEENNESS_EDGE_REMOVAL_H
#define NCI_BETWEENNESS_EDGE_REMOVAL_H

#include "graph/rows.h"

typedef struct nci_edge_removal {
    const nci_csr *whole;
    uint64_t edge_count; /* of the graph; here and below, self-loops are left out */
    nci_edges ranked;
    uint32_t *positions; /* by arc: its edge's place in the ranking, or NCI_NONE */
    nci_csr left;        /* after nci_edge_removal_apply */
} nci_edge_removal;

/* The rows must be undirected and held. `name` is the ranking's, for messages. Close it whether or
 * not this succeeds. */
netcentral_status nci_edge_removal_open(netcentral_context *ctx, const nci_rows *rows,
                                        const uint64_t *sources, const uint64_t *targets,
                                        size_t count, const char *name, nci_edge_removal *removal);
void nci_edge_removal_close(nci_edge_removal *removal);

/* Makes removal->left the graph without the first `removed` edges. */
void nci_edge_removal_apply(nci_edge_removal *removal, size_t removed);

#endif
