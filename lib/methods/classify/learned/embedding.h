/* A few numbers for each node that hold most of what its features say. */
#ifndef NCI_LEARNED_EMBEDDING_H
#define NCI_LEARNED_EMBEDDING_H

#include "methods/classify/learned/neighbors.h"
#include "methods/classify/learned/scaling.h"

/* Zeroed, it is empty. */
typedef struct nci_embedding {
    size_t columns;
    nci_matrix basis;  /* a row for each scaled column */
    nci_matrix centre; /* one row */
} nci_embedding;

/* Makes the embedding, each node's point in it, and the lengths as nci_scaling_multiply does. Free
 * the embedding and the points whether or not this succeeds. */
netcentral_status nci_embedding_init(netcentral_context *ctx, nci_embedding *embedding,
                                     const nci_scaling *scaling, const nci_neighbors *neighbors,
                                     uint64_t seed, nci_matrix *points, float *lengths);
void nci_embedding_free(nci_embedding *embedding);

/* The point of a scaled row. */
void nci_embed(const nci_embedding *embedding, const nci_vector *row, float *point);

#endif
