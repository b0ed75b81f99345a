/* Allocators that charge zlib's memory to the context, which is the stream's `opaque`. */
#ifndef NCI_FORMATS_BYTES_ZLIB_MEMORY_H
#define NCI_FORMATS_BYTES_ZLIB_MEMORY_H

#include "base/memory.h"

static inline void *nci_zlib_alloc(void *ctx, unsigned count, unsigned size) {
    return nci_alloc(ctx, count, size);
}

static inline void nci_zlib_free(void *ctx, void *block) {
    (void)ctx;
    nci_free(block);
}

#endif
