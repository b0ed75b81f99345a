/* One attribute of the nodes, in memory that follows the values that were given. */
#ifndef NCI_STORAGE_ATTRIBUTE_H
#define NCI_STORAGE_ATTRIBUTE_H

#include "base/texts.h"

/* Without `nodes` there is one value per node. With it there are pairs: value i belongs to
 * nodes[i], and those rise. A last pair for NCI_NONE is the default, the value of every node that
 * has no pair. An empty value is absent. */
typedef struct nci_attribute {
    const char *key;
    nci_texts values;
    const uint32_t *nodes;
} nci_attribute;

void nci_attribute_free(nci_attribute *attribute);

static inline uint32_t nci_attribute_node(const nci_attribute *attribute, size_t position) {
    return attribute->nodes ? attribute->nodes[position] : (uint32_t)position;
}

/* These read the arrays in place, so a store's must have been verified. NCI_NONE gives the default.
 */
const char *nci_attribute_get(const nci_attribute *attribute, uint32_t node, size_t *length);

static inline bool nci_attribute_has_default(const nci_attribute *attribute) {
    size_t length;
    nci_attribute_get(attribute, NCI_NONE, &length);
    return length > 0;
}

/* Whether a value for every node and key, as most formats have it, takes room in proportion to the
 * nodes and the values that were given. It does not depend on how the attributes are held. */
bool nci_attributes_are_dense(const nci_attribute *attributes, size_t count, uint64_t node_count);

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
    uint32_t *nodes;
    size_t capacity;
} nci_attribute_draft;

/* A later value for the same node replaces the earlier. NCI_NONE sets the default. */
netcentral_status nci_attribute_draft_add(netcentral_context *ctx, nci_attribute_draft *draft,
                                          uint32_t node, const char *value, size_t length);

/* Sets all of a zeroed attribute but its key. Frees the draft, also when it fails. */
netcentral_status nci_attribute_draft_finish(netcentral_context *ctx, nci_attribute_draft *draft,
                                             uint64_t node_count, nci_attribute *attribute);
void nci_attribute_draft_free(nci_attribute_draft *draft);

#endif
