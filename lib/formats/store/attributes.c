/* Attributes into a store: a value per node, which every release reads, or pairs of node and value
 * where that would be out of proportion. */
#include "formats/store/writer.h"

#include <string.h>

static netcentral_status put_dense(netcentral_context *ctx, nci_store_writer *writer,
                                   const nci_attribute *attribute, uint64_t node_count) {
    enum { POLL_NODES = 1 << 16 };
    const nci_texts *values = &attribute->values;
    if (!attribute->rows) {
        NCI_TRY(nci_store_put(writer, NCI_SECTION_ATTRIBUTE_ENDS, values->ends,
                              values->count * sizeof *values->ends));
        return nci_store_put(writer, NCI_SECTION_ATTRIBUTE_BYTES, values->bytes,
                             values->byte_count);
    }
    for (nci_section_kind kind = NCI_SECTION_ATTRIBUTE_ENDS; kind <= NCI_SECTION_ATTRIBUTE_BYTES;
         kind++) {
        uint64_t end = 0;
        NCI_TRY(nci_store_begin(writer, kind));
        for (size_t v = 0, length; v < node_count; v++) {
            if (v % POLL_NODES == 0)
                NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
            const char *value = nci_attribute_get(attribute, (uint32_t)v, &length);
            end += length;
            NCI_TRY(kind == NCI_SECTION_ATTRIBUTE_ENDS
                        ? nci_store_append(writer, kind, &end, sizeof end)
                        : nci_store_append(writer, kind, value, length));
        }
        NCI_TRY(nci_store_end(writer, kind));
    }
    return NETCENTRAL_OK;
}

/* Appends the pairs' ends, or else their nodes. An empty value matters only against a default. */
static netcentral_status append_pairs(nci_store_writer *writer, const nci_attribute *attribute,
                                      bool ends) {
    bool has_default = nci_attribute_has_default(attribute);
    for (size_t i = 0, length; i < attribute->values.count; i++) {
        uint32_t node = nci_attribute_row(attribute, i);
        const uint64_t *end = &attribute->values.ends[i];
        nci_texts_get(&attribute->values, i, &length);
        if (length > 0 || has_default)
            NCI_TRY(
                ends ? nci_store_append(writer, NCI_SECTION_ATTRIBUTE_PAIRS, end, sizeof *end)
                     : nci_store_append(writer, NCI_SECTION_ATTRIBUTE_PAIRS, &node, sizeof node));
    }
    return NETCENTRAL_OK;
}

static netcentral_status put_pairs(nci_store_writer *writer, const nci_attribute *attribute) {
    NCI_TRY(nci_store_begin(writer, NCI_SECTION_ATTRIBUTE_PAIRS));
    NCI_TRY(append_pairs(writer, attribute, true));
    NCI_TRY(append_pairs(writer, attribute, false));
    NCI_TRY(nci_store_end(writer, NCI_SECTION_ATTRIBUTE_PAIRS));
    return nci_store_put(writer, NCI_SECTION_ATTRIBUTE_BYTES, attribute->values.bytes,
                         attribute->values.byte_count);
}

netcentral_status nci_store_put_attributes(netcentral_context *ctx, nci_store_writer *writer,
                                           const nci_attribute *attributes, size_t count,
                                           uint64_t node_count) {
    bool dense = nci_attributes_are_dense(attributes, count, node_count);
    for (size_t i = 0; i < count; i++) {
        const char *key = attributes[i].key;
        NCI_TRY(nci_store_put(writer, NCI_SECTION_ATTRIBUTE_KEY, key, strlen(key)));
        NCI_TRY(dense ? put_dense(ctx, writer, &attributes[i], node_count)
                      : put_pairs(writer, &attributes[i]));
    }
    return NETCENTRAL_OK;
}
