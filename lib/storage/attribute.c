#include "storage/attribute.h"

#include "base/memory.h"
#include "base/number.h"

#include <stdlib.h>
#include <string.h>

void nci_attribute_free(nci_attribute *attribute) {
    nci_free(attribute->key);
    nci_texts_free(&attribute->values);
    nci_free(attribute->nodes);
    *attribute = (nci_attribute){0};
}

static size_t position_of(const nci_attribute *attribute, uint32_t node) {
    const uint32_t *nodes = attribute->nodes;
    size_t count = attribute->values.count, low = 0;
    if (!nodes)
        return node;
    for (size_t high = count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (nodes[middle] < node)
            low = middle + 1;
        else
            high = middle;
    }
    if (low == count || nodes[low] == node)
        return low;
    return nodes[count - 1] == NCI_NONE ? count - 1 : count;
}

const char *nci_attribute_get(const nci_attribute *attribute, uint32_t node, size_t *length) {
    size_t position = position_of(attribute, node);
    *length = 0;
    return position < attribute->values.count ? nci_texts_get(&attribute->values, position, length)
                                              : "";
}

bool nci_attributes_are_dense(const nci_attribute *attributes, size_t count, uint64_t node_count) {
    enum { SMALL = 1 << 20, BYTES_PER_NODE = 256, GROWTH = 16, END = sizeof(uint64_t) };
    double given = 0, dense = 0;
    for (const nci_attribute *attribute = attributes; count-- > 0; attribute++) {
        uint64_t unlisted = node_count;
        dense += (double)node_count * END;
        for (size_t i = 0, length; i < attribute->values.count; i++) {
            nci_texts_get(&attribute->values, i, &length);
            given += length > 0 ? (double)length + END : 0;
            bool is_default = nci_attribute_node(attribute, i) == NCI_NONE;
            dense += (double)length * (is_default ? (double)unlisted : 1);
            unlisted -= !is_default;
        }
    }
    return dense <= SMALL + (double)node_count * BYTES_PER_NODE + given * GROWTH;
}

netcentral_status nci_key_index_build(netcentral_context *ctx, const nci_attribute *attributes,
                                      size_t count, nci_key_index *keys) {
    for (uint32_t i = 0; i < count; i++) {
        NCI_TRY(nci_texts_append(ctx, &keys->texts, attributes[i].key, strlen(attributes[i].key)));
        NCI_TRY(nci_text_index_add(ctx, &keys->index, &keys->texts, i));
    }
    return NETCENTRAL_OK;
}

void nci_key_index_free(nci_key_index *keys) {
    nci_texts_free(&keys->texts);
    nci_text_index_free(&keys->index);
}

netcentral_status nci_attribute_draft_add(netcentral_context *ctx, nci_attribute_draft *draft,
                                          uint32_t node, const char *value, size_t length) {
    size_t count = draft->values.count;
    if (count == UINT32_MAX)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "an attribute is given more than %" PRIu32 " values", UINT32_MAX);
    NCI_TRY(NCI_RESERVE(ctx, draft->nodes, draft->capacity, count + 1));
    draft->nodes[count] = node;
    return nci_texts_append(ctx, &draft->values, value, length);
}

void nci_attribute_draft_free(nci_attribute_draft *draft) {
    nci_texts_free(&draft->values);
    nci_free(draft->nodes);
    *draft = (nci_attribute_draft){0};
}

static netcentral_status make_dense(netcentral_context *ctx, const nci_attribute_draft *draft,
                                    uint64_t node_count, nci_attribute *attribute) {
    uint32_t *positions = NCI_NEW(ctx, uint32_t, node_count); /* plus 1, or 0 */
    if (!positions)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < draft->values.count; i++)
        positions[draft->nodes[i]] = (uint32_t)i + 1;
    netcentral_status status = NETCENTRAL_OK;
    for (size_t v = 0; v < node_count && status == NETCENTRAL_OK; v++) {
        size_t length = 0;
        const char *value =
            positions[v] ? nci_texts_get(&draft->values, positions[v] - 1, &length) : "";
        status = nci_texts_append(ctx, &attribute->values, value, length);
    }
    nci_free(positions);
    return status;
}

static netcentral_status make_pairs(netcentral_context *ctx, const nci_attribute_draft *draft,
                                    nci_attribute *attribute) {
    size_t count = draft->values.count;
    uint32_t *nodes = NCI_NEW_RAW(ctx, uint32_t, count);
    attribute->nodes = nodes;
    uint64_t *order = nodes ? NCI_NEW_RAW(ctx, uint64_t, count) : NULL; /* node above position */
    if (!order)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++)
        order[i] = (uint64_t)draft->nodes[i] << 32 | i;
    qsort(order, count, sizeof *order, nci_compare_integers);
    netcentral_status status = NETCENTRAL_OK;
    for (size_t i = 0, length; i < count && status == NETCENTRAL_OK; i++) {
        if (i + 1 < count && order[i + 1] >> 32 == order[i] >> 32)
            continue;
        const char *value = nci_texts_get(&draft->values, (uint32_t)order[i], &length);
        nodes[attribute->values.count] = (uint32_t)(order[i] >> 32);
        status = nci_texts_append(ctx, &attribute->values, value, length);
    }
    nci_free(order);
    return status;
}

netcentral_status nci_attribute_draft_finish(netcentral_context *ctx, nci_attribute_draft *draft,
                                             uint64_t node_count, nci_attribute *attribute) {
    bool dense = draft->values.count >= node_count / 2;
    for (size_t i = 0; dense && i < draft->values.count; i++)
        dense = draft->nodes[i] != NCI_NONE;
    netcentral_status status =
        dense ? make_dense(ctx, draft, node_count, attribute) : make_pairs(ctx, draft, attribute);
    nci_attribute_draft_free(draft);
    return status;
}
