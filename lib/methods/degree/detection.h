/* The probability that a node was found, where independent trials hit it in proportion to its
 * degree, and the hits alone decide. That is so for two-stage sampling and for the walk. */
#ifndef NCI_DEGREE_DETECTION_H
#define NCI_DEGREE_DETECTION_H

#include "methods/degree/recall.h"

enum { NCI_HIT_LEVELS = 128 };

typedef struct nci_detection {
    double found_share[NCI_HIT_LEVELS]; /* by hits, the share that was found; beyond it, all */
    double rate;                        /* the probability that a link is tried; NaN if not known */
} nci_detection;

/* Fills in what each find stands for, from its degree and hits. */
void nci_detection_explain(const nci_detection *law, nci_finds *finds);

#endif
