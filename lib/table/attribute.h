/* An attribute: a column of text as it was written, whose rows are a graph's nodes or arcs. Unlike
 * a result's column it may be sparse, and may lie in a mapped store, so it has no view. */
#ifndef NCI_TABLE_ATTRIBUTE_H
#define NCI_TABLE_ATTRIBUTE_H

#include "base/texts.h"

/* Without `rows` there is one value per row. With it there are pairs: value i belongs to
 * rows[i], and those rise. A last pair for NCI_NONE is the default, the value of every row that
 * has no pair. An empty value is absent. */
typedef struct nci_attribute {
    const char *key;
    nci_texts values;
    const uint32_t *rows;
} nci_attribute;

void nci_attribute_free(nci_attribute *attribute);
void nci_attributes_free(nci_attribute *attributes, size_t count); /* with their array */

static inline uint32_t nci_attribute_row(const nci_attribute *attribute, size_t position) {
    return attribute->rows ? attribute->rows[position] : (uint32_t)position;
}

/* These read the arrays in place, so a store's must have been verified. NCI_NONE gives the default.
 */
const char *nci_attribute_get(const nci_attribute *attribute, uint32_t row, size_t *length);

static inline bool nci_attribute_has_default(const nci_attribute *attribute) {
    size_t length;
    nci_attribute_get(attribute, NCI_NONE, &length);
    return length > 0;
}

/* NETCENTRAL_TYPE_SIGNED, REAL or BOOLEAN if every value is one, else NETCENTRAL_TYPE_TEXT. */
int32_t nci_attribute_type(const nci_attribute *attribute);

/* Whether a value for every row and key, as most formats have it, takes room in proportion to the
 * rows and the values that were given. It does not depend on how the attributes are held. */
bool nci_attributes_are_dense(const nci_attribute *attributes, size_t count, uint64_t row_count);

/* Finds attributes by their keys. Zeroed, it is empty. */
typedef struct nci_key_index {
    nci_texts texts;
    nci_text_index index;
} nci_key_index;

netcentral_status nci_key_index_build(netcentral_context *ctx, const nci_attribute *attributes,
                                      size_t count, nci_key_index *keys);
void nci_key_index_free(nci_key_index *keys);

/* Pairs in order of arrival. Zeroed, it is empty. */
typedef struct nci_attribute_draft {
    nci_texts values;
    uint32_t *rows;
    size_t capacity;
} nci_attribute_draft;

/* A later value for the same row replaces the earlier. NCI_NONE sets the default. */
netcentral_status nci_attribute_draft_add(netcentral_context *ctx, nci_attribute_draft *draft,
                                          uint32_t row, const char *value, size_t length);

/* Sets all of a zeroed attribute but its key. Frees the draft, also when it fails. */
netcentral_status nci_attribute_draft_finish(netcentral_context *ctx, nci_attribute_draft *draft,
                                             uint64_t row_count, nci_attribute *attribute);
void nci_attribute_draft_free(nci_attribute_draft *draft);

/* Drafts under their keys. Zeroed, there are none. */
typedef struct nci_attribute_drafts {
    nci_key_index keys;
    nci_attribute_draft *items; /* by key */
    size_t capacity;
} nci_attribute_drafts;

netcentral_status nci_attribute_drafts_add(netcentral_context *ctx, nci_attribute_drafts *drafts,
                                           const char *key, uint32_t row, const char *value,
                                           size_t length);

/* Makes an attribute of each. Free the attributes whether or not this succeeds. */
netcentral_status nci_attribute_drafts_finish(netcentral_context *ctx, nci_attribute_drafts *drafts,
                                              uint64_t row_count, nci_attribute **attributes,
                                              size_t *count);
void nci_attribute_drafts_free(nci_attribute_drafts *drafts);

#endif
