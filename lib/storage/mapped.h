/* The graphs that are served straight from their files: the store and BVGraph. */
#ifndef NCI_STORAGE_MAPPED_H
#define NCI_STORAGE_MAPPED_H

#include "base/options.h"
#include "storage/parts.h"

/* What the user asked for. Each override is applied, by building the graph in memory if need be, or
 * refused with a message that names its key. */
typedef struct nci_overrides {
    int directed, weighted, bipartite; /* 0, 1 or NCI_AUTO */
    bool in_lists;                     /* a directed graph must have in-neighbours */
    bool in_memory;                    /* read the files instead of mapping them */
    nci_texts *names; /* NULL, or one name per node; taken over and zeroed, also on failure */
} nci_overrides;

/* Whether a file that starts with these bytes is a store, sound or not. Eight are enough. */
bool nci_store_is(const void *head, size_t length);

enum { NCI_STORE_HEAD_SIZE = 128 };

/* Checks the first NCI_STORE_HEAD_SIZE bytes of a store, which say how many it has in all. */
netcentral_status nci_store_size(netcentral_context *ctx, const char *name, const void *head,
                                 size_t length, uint64_t *size);

/* Opens a regular file, reading only its header. */
netcentral_status nci_store_open(netcentral_context *ctx, const char *path,
                                 const nci_overrides *overrides, netcentral_graph **graph);

/* Opens a store that came through a pipe or was unpacked. Takes over `bytes`, a block from
 * nci_alloc, also when it fails. `name` is for messages. */
netcentral_status nci_store_open_bytes(netcentral_context *ctx, const char *name, void *bytes,
                                       size_t size, const nci_overrides *overrides,
                                       netcentral_graph **graph);

/* Whether the path is the basename of a BVGraph, or its .graph or .properties file. A bit stream
 * has no signature, so ask this before looking at content; the path itself need not exist. */
netcentral_status nci_bvgraph_detect(netcentral_context *ctx, const char *path, bool *found);

netcentral_status nci_bvgraph_open(netcentral_context *ctx, const char *path,
                                   const nci_overrides *overrides, netcentral_graph **graph);

#endif
