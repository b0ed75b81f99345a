/* The one decoding layer: whatever the encoding and line ends of a file, readers see valid UTF-8
 * without a byte-order mark or a NUL, in lines that all end in '\n', the last one too. */
#ifndef NCI_FORMATS_TEXT_TEXT_H
#define NCI_FORMATS_TEXT_TEXT_H

#include "base/texts.h"
#include "formats/text/line_limit.h"

#include <string.h>

enum {
    NCI_MAX_NAME_LENGTH = 1 << 16, /* bytes in a node's name */
    NCI_TEXT_SLACK = 64            /* bytes that may be read past the end of a lent span */
};

typedef struct nci_text nci_text;

/* Borrows the stream. `encoding` is a name that iconv knows; NULL or "auto" finds UTF-8, UTF-16 and
 * UTF-32, and takes anything else for Windows-1252 with a notice. */
netcentral_status nci_text_open(netcentral_context *ctx, nci_stream *stream, const char *encoding,
                                nci_text **text);
void nci_text_free(nci_text *text);

/* A line that passes the limit is refused as soon as it is decoded that far. A format whose lines
 * may be long says so here, for the lines from the next on. */
void nci_text_set_line_rule(nci_text *text, nci_line_rule rule);

/* What the next four calls lend is good until the next of them. */

/* Takes one line, without its '\n'. At the end line->text is NULL. */
netcentral_status nci_text_line(netcentral_context *ctx, nci_text *text, nci_span *line);

/* As nci_text_line, but of a line with more than `most` bytes it takes only some more than that,
 * and sets *cut. It first gives back the last `unused` bytes of a part that was cut. The caller
 * limits its own tokens. */
netcentral_status nci_text_line_part(netcentral_context *ctx, nci_text *text, size_t most,
                                     size_t unused, nci_span *part, bool *cut);

/* Takes some more text, which may end anywhere: for parsers that do not go by lines, and limit
 * their own tokens. At the end its length is 0. */
netcentral_status nci_text_piece(netcentral_context *ctx, nci_text *text, nci_span *piece);

/* Lends the next `wanted` bytes, or all that are left, without taking them. */
netcentral_status nci_text_peek(netcentral_context *ctx, nci_text *text, size_t wanted,
                                nci_span *ahead);

/* Takes `length` bytes that were peeked at, which hold `lines` line ends. */
void nci_text_skip(nci_text *text, size_t length, uint64_t lines);

/* The number, from 1, of the last line that was taken whole. */
uint64_t nci_text_line_number(const nci_text *text);
const char *nci_text_name(const nci_text *text);

/* That of the text so far. */
const char *nci_text_encoding(const nci_text *text);

/* Fail with NETCENTRAL_ERROR_FORMAT as "PATH, line N: " and the cause. */
#define nci_text_fail_at(ctx, text, line, ...)                                                     \
    (nci_set_message(ctx, __VA_ARGS__), nci_text_locate(ctx, text, line),                          \
     (netcentral_status)NETCENTRAL_ERROR_FORMAT)
#define nci_text_fail(ctx, text, ...)                                                              \
    nci_text_fail_at(ctx, text, nci_text_line_number(text), __VA_ARGS__)
void nci_text_locate(netcentral_context *ctx, const nci_text *text, uint64_t line);

static inline nci_span nci_text_at(const nci_texts *texts, size_t index) {
    nci_span text;
    text.text = nci_texts_get(texts, index, &text.length);
    return text;
}

#endif
