/* The option `only_relation`, which has a relation on each line. */
#ifndef NCI_FORMATS_GRAPH_RELATIONS_H
#define NCI_FORMATS_GRAPH_RELATIONS_H

#include "formats/bytes/span.h"

/* Zeroed, it has seen no edge. */
typedef struct nci_relation_tally {
    uint64_t found; /* a bit for each of the first 64 wanted relations */
    uint64_t skipped;
    char example[64]; /* of the skipped ones */
} nci_relation_tally;

/* Whether an edge is kept. With a NULL `wanted` each one is. */
bool nci_relation_is_wanted(const char *wanted, nci_span relation, nci_relation_tally *tally);

void nci_relation_tally_add(nci_relation_tally *sum, const nci_relation_tally *part);

/* Refuses a wanted relation that no edge had, as it is probably misspelled. */
netcentral_status nci_relation_tally_check(netcentral_context *ctx, const char *wanted,
                                           const nci_relation_tally *tally, const char *name);

#endif
