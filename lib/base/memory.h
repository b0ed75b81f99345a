/* Allocation, charged to the context and its limit. A block may outlive its context. */
#ifndef NCI_BASE_MEMORY_H
#define NCI_BASE_MEMORY_H

#include "base/context.h"

/* Blocks are aligned to 64 bytes, and large ones ask for huge pages. A count of 0 is allowed.
 * NULL means that the message is set and the caller returns NETCENTRAL_ERROR_MEMORY. */
void *nci_alloc(netcentral_context *ctx, uint64_t count, size_t size);
void *nci_alloc_zero(netcentral_context *ctx, uint64_t count, size_t size);
void nci_free(const void *block);

#define NCI_NEW(ctx, type, count) ((type *)nci_alloc_zero(ctx, count, sizeof(type)))
#define NCI_NEW_RAW(ctx, type, count) ((type *)nci_alloc(ctx, count, sizeof(type)))

/* As realloc: after a failure the old block is unchanged. Shrinking never fails. */
void *nci_resize(netcentral_context *ctx, void *block, uint64_t count, size_t size);

/* Grows `array` geometrically to hold `needed` elements; new ones are not initialised. */
#define NCI_RESERVE(ctx, array, capacity, needed)                                                  \
    ((array) && (needed) <= (capacity)                                                             \
         ? NETCENTRAL_OK                                                                           \
         : nci_grow(ctx, &(array), &(capacity), needed, sizeof *(array), false))

/* The same, with all of the new capacity zeroed. */
#define NCI_RESERVE_ZERO(ctx, array, capacity, needed)                                             \
    ((array) && (needed) <= (capacity)                                                             \
         ? NETCENTRAL_OK                                                                           \
         : nci_grow(ctx, &(array), &(capacity), needed, sizeof *(array), true))

netcentral_status nci_grow(netcentral_context *ctx, void *array_address, size_t *capacity,
                           uint64_t needed, size_t size, bool zero);

char *nci_copy_text(netcentral_context *ctx, const char *text, size_t length);

/* The bytes that may still be allocated: the lesser of the limit's rest and the machine's. */
uint64_t nci_memory_available(const netcentral_context *ctx);

/* The account behind a context. It lives until it is closed and its last block is freed. */
typedef struct nci_account {
    atomic_uint_least64_t references, used;
    uint64_t limit;
} nci_account;

nci_account *nci_account_open(void);
void nci_account_close(nci_account *account);

#endif
