/* Compresses a stream of bytes into a file descriptor. */
#ifndef NCI_FORMATS_BYTES_PACKER_H
#define NCI_FORMATS_BYTES_PACKER_H

#include "base/context.h"

typedef enum nci_packing { NCI_PACK_NONE, NCI_PACK_GZIP, NCI_PACK_ZSTD } nci_packing;

/* By a final .gz or .zst. `stem_length`, if not NULL, is the length of the path without that. */
nci_packing nci_packing_of(const char *path, size_t *stem_length);

typedef struct nci_packer nci_packer;

/* `path` is for messages and must outlive the packer. */
netcentral_status nci_packer_new(netcentral_context *ctx, nci_packing packing, const char *path,
                                 nci_packer **packer);
void nci_packer_free(nci_packer *packer);

/* `size` is below 2^32. */
netcentral_status nci_packer_push(nci_packer *packer, int descriptor, const void *bytes,
                                  size_t size, bool last);

#endif
