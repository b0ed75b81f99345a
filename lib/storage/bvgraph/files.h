/* The names of a BVGraph's files. This needs only lib/os, so the command includes it too. */
#ifndef NCI_STORAGE_BVGRAPH_FILES_H
#define NCI_STORAGE_BVGRAPH_FILES_H

#include "os/file.h"

#include <string.h>

/* In the order in which they are written. `mark` is "", or "-t" for the transpose. */
#define NCI_BV_SUFFIXES(mark)                                                                      \
    mark ".graph", mark ".offsets", mark ".labels", mark ".labeloffsets", mark ".names",           \
        mark ".properties"

static inline size_t nci_length_without(const char *path, const char *suffix) {
    size_t length = strlen(path), cut = strlen(suffix);
    return length > cut && !strcmp(path + length - cut, suffix) ? length - cut : length;
}

/* A BVGraph is opened by its stem, its lists or its properties. */
static inline size_t nci_bv_stem_length(const char *path) {
    if (!nci_os_file_exists(path, "") && nci_os_file_exists(path, ".properties"))
        return strlen(path);
    size_t length = nci_length_without(path, ".graph");
    return path[length] ? length : nci_length_without(path, ".properties");
}

#endif
