/* Compresses a stream of bytes into a file descriptor. */
#ifndef NCI_FORMATS_BYTES_PACKER_H
#define NCI_FORMATS_BYTES_PACKER_H

#include "formats/bytes/output.h"

typedef struct nci_packer nci_packer;

/* `path` is for messages and must outlive the packer. */
netcentral_status nci_packer_new(netcentral_context *ctx, nci_packing packing, const char *path,
                                 nci_packer **packer);
void nci_packer_free(nci_packer *packer);

/* `size` is below 2^32. */
netcentral_status nci_packer_push(nci_packer *packer, int descriptor, const void *bytes,
                                  size_t size, bool last);

#endif
