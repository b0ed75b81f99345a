/* The HTML character references with which GML and Pajek write text in ASCII. */
#ifndef NCI_FORMATS_TEXT_ENTITIES_H
#define NCI_FORMATS_TEXT_ENTITIES_H

#include "formats/bytes/stream.h"

/* Zeroed, it is empty. Free `bytes` with nci_free. */
typedef struct nci_buffer {
    char *bytes;
    size_t length, capacity;
} nci_buffer;

netcentral_status nci_buffer_append(netcentral_context *ctx, nci_buffer *buffer, nci_span text);

static inline nci_span nci_buffer_span(const nci_buffer *buffer) {
    return (nci_span){buffer->bytes ? buffer->bytes : "", buffer->length};
}

/* Turns &#233; &#xe9; &eacute; and \" into UTF-8, in place. What is no reference stays. */
void nci_decode_entities(nci_buffer *text);

#endif
