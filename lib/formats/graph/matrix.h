/* A matrix as a graph: the entry in row i and column j is an edge from i to j. */
#ifndef NCI_FORMATS_GRAPH_MATRIX_H
#define NCI_FORMATS_GRAPH_MATRIX_H

#include "formats/graph/fields.h"

typedef struct nci_matrix {
    uint64_t rows, columns;
    uint64_t entries; /* the edges to expect */
    uint64_t first;   /* the name of the first row and column */
    nci_claims claims;
} nci_matrix;

/* Declares the graph and adds its nodes, so that rows and columns from 0 are their numbers. A
 * matrix that is not square is bipartite, and then undirected unless the file insists. */
netcentral_status nci_matrix_begin(netcentral_context *ctx, nci_reading *reading,
                                   nci_matrix *matrix);

/* Tells the user that complex entries are read as their moduli. */
void nci_matrix_notice_moduli(netcentral_context *ctx, const nci_reading *reading);

#endif
