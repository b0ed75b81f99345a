/* From the numbers that a builder's edges hold to the final ids of the nodes. */
#ifndef NCI_STORAGE_NUMBERING_H
#define NCI_STORAGE_NUMBERING_H

#include "storage/parts.h"

enum { NCI_WORD_NAMES = 32 };

/* Which of 32 consecutive integers are names, and how many nodes come before them. */
typedef struct nci_rank_word {
    uint32_t present, before;
} nci_rank_word;

/* An end plus the shift of its side is an id, or the index of one in `ids`, or of a bit in `words`
 * whose rank is one. Zeroed, it changes nothing. */
typedef struct nci_numbering {
    uint64_t node_count, left_count;
    uint64_t shifts[2];
    uint32_t *ids;
    nci_rank_word *words;
    size_t word_count;
} nci_numbering;

void nci_numbering_free(nci_numbering *numbering);

netcentral_status nci_renumber(netcentral_context *ctx, const nci_numbering *numbering,
                               nci_edge *ends, size_t count);

/* For edges whose ends are the names themselves, at two bits per integer up to the largest name.
 * Start with the largest source and target, mark every edge, and rank. If the names turn out to be
 * consecutive, ranking frees the words and sets *first to the lowest name. */
netcentral_status nci_numbering_start(netcentral_context *ctx, nci_edge largest, bool bipartite,
                                      nci_numbering *numbering);
netcentral_status nci_numbering_mark(netcentral_context *ctx, nci_numbering *numbering,
                                     nci_edge *ends, size_t count);
void nci_numbering_rank(nci_numbering *numbering, uint64_t *first);

/* Writes the names of one word, and returns how many there are. */
size_t nci_numbering_names(const nci_numbering *numbering, size_t word, uint64_t *names);

#endif
