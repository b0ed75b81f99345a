/* A Java properties file. */
#ifndef NCI_STORAGE_BVGRAPH_KEYS_H
#define NCI_STORAGE_BVGRAPH_KEYS_H

#include "storage/file.h"

enum { NCI_KEYS_MAX_SIZE = 1 << 20 };

typedef struct nci_keys {
    nci_file file;
    char *pairs; /* key, value, key, ...: each terminated */
    size_t size;
} nci_keys;

/* Reads `stem`.properties. Free the keys whether or not this succeeds. */
netcentral_status nci_keys_read(netcentral_context *ctx, const char *stem, nci_keys *keys);
void nci_keys_free(nci_keys *keys);

/* The last value of a key, or NULL. */
const char *nci_keys_get(const nci_keys *keys, const char *key);

#endif
