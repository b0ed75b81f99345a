/* How delimited text is written, and the code that takes it apart once that is known. A cursor has
 * all the state, so threads can each take a part of the text. Messages leave the place to the
 * caller. */
#ifndef NCI_FORMATS_DELIMITED_DIALECT_H
#define NCI_FORMATS_DELIMITED_DIALECT_H

#include "formats/delimited/record.h"

/* How to read "1,234" and "1.234"; every other spelling of a number is unambiguous. */
typedef enum nci_mark { NCI_MARK_DOUBTFUL, NCI_MARK_DECIMAL, NCI_MARK_THOUSANDS } nci_mark;

typedef struct nci_own_header {
    const char *columns;
    size_t nodes, names; /* the first columns that hold nodes, and nodes or classes */
    bool is_graph;       /* or else a result */
} nci_own_header;

typedef struct nci_dialect {
    char delimiter;            /* ' ' stands for any run of spaces and tabs */
    const char *comments;      /* the characters that start one */
    bool comments_given;       /* by the user, so that there is no doubt about them */
    bool hashtag_names;        /* a line such as "#a,#b" is a row if it has the table's width */
    bool spreadsheet;          /* an apostrophe may stand before a cell that looks like a formula */
    bool exact_quotes;         /* spaces at the ends of a quoted cell are part of it */
    bool long_lines;           /* as in nci_records_config */
    const nci_own_header *own; /* or NULL */
    size_t
        unquoted_names; /* so many first cells are not trimmed, and may start with a comment mark */
    nci_mark point, comma;
    size_t width;      /* 0 while it is not known */
    size_t most_cells; /* 0 for any number */
    nci_record header;
} nci_dialect;

/* Sets what the user has chosen, and takes the lines that they skip. The delimiter may stay 0. */
netcentral_status nci_dialect_begin(netcentral_context *ctx, nci_text *text,
                                    const nci_records_config *config, nci_dialect *dialect);

/* Sets the text's line rule. Call it again once the delimiter is known. */
void nci_dialect_limit_lines(const nci_dialect *dialect, nci_text *text);

/* Zero it and set `rest`, which is whole lines. Free it after use. */
typedef struct nci_cursor {
    nci_span rest;
    bool more;              /* the file goes on after `rest` */
    uint64_t lines;         /* taken so far; after a failure, the line at fault */
    uint64_t doubtful_line; /* the first that could be a comment or a row, or 0 */
    uint64_t skipped;       /* comments, empty rows and repeats of the header */
    size_t written_count;   /* the last row's cells with the empty ones at its end */
    const char *start;      /* where the last row begins */
    uint64_t quoted; /* a bit for each of its cells in quotes; the last bit is for all the rest */
    nci_span *cells;
    size_t capacity;
    char *unquoted;
    size_t unquoted_capacity;
} nci_cursor;

void nci_cursor_free(nci_cursor *cursor);

static inline bool nci_was_quoted(const nci_cursor *cursor, size_t column) {
    return cursor->quoted >> NCI_MIN(column, 63) & 1;
}

/* A delimiter of 0 is set if there is such a header; any other must be the header's. */
const nci_own_header *nci_find_own_header(nci_span head, char *delimiter);

/* Whether text starts with a header that this project writes. Such a file has that header and its
 * delimiter whatever its rows hold, and its quotes hold exactly the cell. */
static inline bool nci_starts_with_own_header(nci_span head) {
    return nci_find_own_header(head, &(char){0}) != NULL;
}

/* The next row of data. It has no cells when `rest` is used up, or holds only the start of a row
 * whose quotes close in text that is still to come. */
netcentral_status nci_cursor_next(netcentral_context *ctx, const nci_dialect *dialect,
                                  nci_cursor *cursor, nci_record *row);

/* Such as "#N/A", which a spreadsheet puts where it could not work out a cell. */
bool nci_starts_with_error(nci_span text);

/* What programs write for a missing value, such as NaN, n/a or #DIV/0!. Not an empty cell. */
bool nci_is_missing_mark(nci_span cell);

/* The length of a tuple such as (0, 1) that the text starts with, or 0. NetworkX writes such names
 * without quotes. */
size_t nci_tuple_length(const char *text, size_t most);

bool nci_is_comment(const nci_dialect *dialect, nci_span line);

/* The delimiter that the first lines agree on best. */
char nci_find_delimiter(const nci_dialect *dialect, nci_span head);

netcentral_status nci_read_number(netcentral_context *ctx, const nci_dialect *dialect,
                                  nci_span cell, double *value);

/* Whether a cell is a number under either decimal mark. */
bool nci_is_number(nci_span cell);

/* Sets `point` and `comma` as the user chose, or else by the numbers that are unambiguous. */
void nci_find_marks(nci_dialect *dialect, int decimal, const nci_record *rows, size_t count);

/* Points the cursor at about `wanted` bytes of whole lines, from the text's next line on. If it had
 * an unfinished row left, it gets more than that. */
netcentral_status nci_cursor_fill(netcentral_context *ctx, nci_text *text, size_t wanted,
                                  nci_cursor *cursor);

#endif
