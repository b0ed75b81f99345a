/* The limit on what a reader must hold at once, so that a small compressed file cannot fill memory
 * with one token. */
#ifndef NCI_FORMATS_TEXT_LINE_LIMIT_H
#define NCI_FORMATS_TEXT_LINE_LIMIT_H

#include "formats/bytes/stream.h"

enum { NCI_MAX_TOKEN_LENGTH = 1 << 24 };
#define NCI_PASSES_TOKEN_LIMIT " is longer than the limit of 16 MiB"

/* Zeroed, the limit holds for a whole line. */
typedef struct nci_line_rule {
    bool per_field;       /* it holds for each field and comment instead */
    char delimiter;       /* ' ' for spaces and tabs; 0 while it is not known */
    const char *comments; /* the characters that start one */
} nci_line_rule;

/* How far a line has been checked. Zero it for each line. */
typedef struct nci_line_scan {
    size_t done, field; /* `field` is where the last one starts */
    bool begun, quoted, in_comment;
} nci_line_scan;

/* What passes the limit in the line so far, such as "a comment", or NULL. */
const char *nci_line_excess(const nci_line_rule *rule, nci_span line, nci_line_scan *scan);

#endif
