/* Spans: lent bytes without a terminator. */
#ifndef NCI_FORMATS_BYTES_SPAN_H
#define NCI_FORMATS_BYTES_SPAN_H

#include "base/status.h"

#include <string.h>

typedef struct nci_span {
    const char *text;
    size_t length;
} nci_span;

/* Arguments for "%.*s" that show the start of a span, cut between characters. */
#define NCI_SHOW(span) nci_span_shown(span), (span).text
int nci_span_shown(nci_span span);

/* Without the spaces at its ends: tabs, no-break spaces and stray byte-order marks too. */
nci_span nci_span_trim(nci_span span);

/* Take the next run without spaces, tabs or line ends, or the next line, off the front of `rest`.
 * False if there is none. */
bool nci_span_word(nci_span *rest, nci_span *word);
bool nci_span_line(nci_span *rest, nci_span *line);

static inline nci_span nci_span_of(const char *text) {
    return (nci_span){text, strlen(text)};
}

/* The same in every locale. */
static inline char nci_lower(char c) {
    return c >= 'A' && c <= 'Z' ? (char)(c - 'A' + 'a') : c;
}

static inline bool nci_is_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline bool nci_span_equals(nci_span a, nci_span b) {
    return a.length == b.length && (a.length == 0 || memcmp(a.text, b.text, a.length) == 0);
}

/* Compare ASCII letters in any case. `words` may be several, as in "arcs|edges". */
bool nci_span_is(nci_span span, const char *words);
bool nci_span_starts(nci_span span, const char *prefix);

#endif
