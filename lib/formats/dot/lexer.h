/* The tokens of Graphviz's DOT language. */
#ifndef NCI_FORMATS_DOT_LEXER_H
#define NCI_FORMATS_DOT_LEXER_H

#include "formats/graph/reader.h"
#include "formats/text/entities.h"

enum {
    NCI_DOT_END = 0,
    NCI_DOT_WORD = 'w',   /* a keyword, or an id without quotes */
    NCI_DOT_STRING = '"', /* an id in quotes or in <> */
    NCI_DOT_EDGE = '-',
    NCI_DOT_ARC = '>'
};

/* Zero it and set the first two fields. Free spelling.bytes. */
typedef struct nci_dot_lexer {
    netcentral_context *ctx;
    nci_text *text;

    nci_span rest;
    char current, next;
    uint64_t current_line;

    /* The next token. */
    char token; /* one of the five above, or any other character */
    nci_buffer spelling;
    uint64_t line;
} nci_dot_lexer;

/* Whether the text opens a graph. */
bool nci_dot_probe(const nci_probe *probe);

netcentral_status nci_dot_start(nci_dot_lexer *lexer);
netcentral_status nci_dot_advance(nci_dot_lexer *lexer);

/* Fails with the line, and with what should have stood there. */
netcentral_status nci_dot_refuse(const nci_dot_lexer *lexer, const char *expected);

static inline bool nci_dot_is_keyword(const nci_dot_lexer *lexer, const char *words) {
    return lexer->token == NCI_DOT_WORD && nci_span_is(nci_buffer_span(&lexer->spelling), words);
}

#endif
