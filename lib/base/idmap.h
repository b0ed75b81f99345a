/* Numbers 64-bit keys 0, 1, 2, ... in order of arrival, so that plain arrays can hold their data.
 */
#ifndef NCI_BASE_IDMAP_H
#define NCI_BASE_IDMAP_H

#include "base/context.h"

#define NCI_NONE UINT32_MAX

/* Zeroed, it is empty. */
typedef struct nci_idmap {
    uint64_t *keys; /* by index */
    size_t count, capacity;
    uint32_t *slots; /* index + 1, or 0; a power of two, at most half full */
    size_t slot_count;
} nci_idmap;

netcentral_status nci_idmap_add(netcentral_context *ctx, nci_idmap *map, uint64_t key,
                                uint32_t *index);
uint32_t nci_idmap_find(const nci_idmap *map, uint64_t key); /* or NCI_NONE */
void nci_idmap_free(nci_idmap *map);                         /* leaves it empty and usable */

#endif
