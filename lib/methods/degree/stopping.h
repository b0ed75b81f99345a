/* The stopping rules of the walk with jumps (Avrachenkov, Litvak, Sokol and Towsley).
 *
 * A candidate with X hits in a thinned sample would have been missed with probability about e^-X.
 * The true top nodes have no lower degrees than the candidates, so they are no easier to miss. */
#ifndef NCI_DEGREE_STOPPING_H
#define NCI_DEGREE_STOPPING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct nci_stopping {
    int rule;     /* 0, 1 or 2 */
    double error; /* rules 0 and 1: the accepted probability of a wrong list */
    double share; /* rule 2: the share of the entries that should be right */
} nci_stopping;

/* Rule 1: the least x with (1 - e^-x)^k >= 1 - error / 2. */
uint64_t nci_stopping_threshold(size_t k, double error);

/* `hits` has one count per candidate, the worst candidate's first. */
bool nci_stopping_holds(const nci_stopping *stopping, const uint32_t *hits, size_t k);

#endif
