/* Telling encodings apart. */
#ifndef NCI_FORMATS_TEXT_ENCODING_H
#define NCI_FORMATS_TEXT_ENCODING_H

#include "formats/bytes/span.h"

enum { NCI_ENCODING_NAME_SIZE = 40 };

/* The iconv name for a byte-order mark, or for the zeros of UTF-16 without one; else NULL. */
const char *nci_encoding_by_mark(nci_span head);

/* The encoding to assume if the text turns out not to be UTF-8: the one in an XML declaration, or
 * else Windows-1252. Returns whether it was declared. */
bool nci_encoding_fallback(nci_span head, char name[NCI_ENCODING_NAME_SIZE]);

typedef struct nci_utf8_scan {
    size_t sequences, faults; /* characters beyond ASCII, and bytes that are part of none */
    size_t first_fault;
    size_t unfinished; /* the bytes at the end that may yet become a character */
} nci_utf8_scan;

nci_utf8_scan nci_scan_utf8(const char *bytes, size_t size);

static inline bool nci_is_utf8(nci_span text) {
    nci_utf8_scan scan = nci_scan_utf8(text.text, text.length);
    return scan.faults + scan.unfinished == 0;
}

#endif
