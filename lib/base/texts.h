/* A packed list of strings, and an index that finds them. Zeroed, both are empty. */
#ifndef NCI_BASE_TEXTS_H
#define NCI_BASE_TEXTS_H

#include "base/idmap.h"

typedef struct nci_texts {
    char *bytes;
    uint64_t *ends; /* string i is the bytes from ends[i - 1], or 0, up to ends[i]; no terminator */
    size_t count, byte_count;
    size_t capacity, byte_capacity;
} nci_texts;

netcentral_status nci_texts_append(netcentral_context *ctx, nci_texts *texts, const char *text,
                                   size_t length);

/* NULL if the list, which may come from a file, is damaged there. */
static inline const char *nci_texts_get(const nci_texts *texts, size_t index, size_t *length) {
    uint64_t begin = index ? texts->ends[index - 1] : 0, end = texts->ends[index];
    bool sound = begin <= end && end <= texts->byte_count;
    *length = sound ? (size_t)(end - begin) : 0;
    return sound ? texts->bytes + begin : NULL;
}

void nci_texts_free(nci_texts *texts);

typedef struct nci_text_index {
    uint64_t *slots; /* 32 bits of hash above position + 1, or 0 */
    size_t slot_count, count;
} nci_text_index;

uint32_t nci_text_index_find(const nci_text_index *index, const nci_texts *texts, const char *text,
                             size_t length); /* or NCI_NONE */

/* Indexes the string that stands at `position`. */
netcentral_status nci_text_index_add(netcentral_context *ctx, nci_text_index *index,
                                     const nci_texts *texts, uint32_t position);
void nci_text_index_free(nci_text_index *index);

uint32_t nci_text_hash(const char *text, size_t length);

/* Keeps the first `count` strings. The index may be NULL. */
void nci_texts_truncate(nci_texts *texts, nci_text_index *index, size_t count);

/* The position of a string, which is appended and indexed if it is new. */
netcentral_status nci_texts_intern(netcentral_context *ctx, nci_texts *texts, nci_text_index *index,
                                   const char *text, size_t length, uint32_t *position);

#endif
