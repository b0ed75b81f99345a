/* Learns how classes link, and what a node's neighbours then say about its class. */
#ifndef NCI_LEARNED_BLOCK_MODEL_H
#define NCI_LEARNED_BLOCK_MODEL_H

#include "methods/classify/learned/examples.h"
#include "methods/classify/learned/neighbors.h"

/* Makes two matrices of nodes by classes, from the examples outside a fold. A new node's evidence
 * is the mean of the messages of the nodes that it links to, times the square root of their number.
 * `messages` may be NULL. Free both whether or not this succeeds. */
netcentral_status nci_block_model(netcentral_context *ctx, const nci_neighbors *neighbors,
                                  const nci_examples *examples, size_t fold, nci_matrix *evidence,
                                  nci_matrix *messages);

#endif
