/* Attributes under keys that a file chooses. */
#ifndef NCI_FORMATS_GRAPH_ATTRIBUTES_H
#define NCI_FORMATS_GRAPH_ATTRIBUTES_H

#include "formats/graph/fields.h"

enum { NCI_MAX_ATTRIBUTES = 10000, NCI_MAX_KEY_LENGTH = 1024, NCI_MAX_DEPTH = 1000 };

/* Numbers a key, which is kept with its terminator. "Label" in any case is "label". The message of
 * a refusal names no place. */
netcentral_status nci_attribute_keys_add(netcentral_context *ctx, nci_key_index *keys, nci_span key,
                                         bool of_edges, uint32_t *number);

/* Good until the next key is added. */
const char *nci_attribute_keys_get(const nci_key_index *keys, uint32_t number);

#endif
