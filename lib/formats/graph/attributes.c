#include "formats/graph/attributes.h"

netcentral_status nci_attribute_keys_add(netcentral_context *ctx, nci_key_index *keys, nci_span key,
                                         bool of_edges, uint32_t *number) {
    if (key.length > NCI_MAX_KEY_LENGTH)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "the name of an attribute has %zu bytes; the limit is %d", key.length,
                        NCI_MAX_KEY_LENGTH);
    char text[NCI_MAX_KEY_LENGTH + 1];
    memcpy(text, nci_span_is(key, "label") ? "label" : key.text, key.length);
    text[key.length] = '\0';
    NCI_TRY(nci_texts_intern(ctx, &keys->texts, &keys->index, text, key.length + 1, number));
    if (*number >= NCI_MAX_ATTRIBUTES)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "the %s have more different attributes than the limit of %d",
                        of_edges ? "edges" : "nodes", NCI_MAX_ATTRIBUTES);
    return NETCENTRAL_OK;
}

const char *nci_attribute_keys_get(const nci_key_index *keys, uint32_t number) {
    size_t length = 0;
    return nci_texts_get(&keys->texts, number, &length);
}
