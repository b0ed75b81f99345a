/* The bytes of a whole file: mapped, or read into memory. */
#ifndef NCI_STORAGE_FILE_H
#define NCI_STORAGE_FILE_H

#include "base/context.h"

/* Zeroed, it is closed. */
typedef struct nci_file {
    char *name;
    const unsigned char *bytes; /* aligned to 64 */
    size_t size;
    bool mapped;
    int descriptor; /* if mapped */
} nci_file;

/* Opens the regular file at `stem` + `suffix`. Close it whether or not this succeeds. */
netcentral_status nci_file_open(netcentral_context *ctx, const char *stem, const char *suffix,
                                bool in_memory, nci_file *file);
void nci_file_close(nci_file *file);

/* Copies bytes without touching the mapping, where one fault may bring in megabytes. */
netcentral_status nci_file_copy(netcentral_context *ctx, const nci_file *file, uint64_t offset,
                                void *copy, size_t size);

/* Tells the system whether reading ahead would be wasted. */
void nci_file_expect(const nci_file *file, bool random_access);

/* The first `length` bytes of `stem`, then `suffix`, in a block from nci_alloc. */
char *nci_join_path(netcentral_context *ctx, const char *stem, size_t length, const char *suffix);

#endif
