/* Rows of cells from delimited text, for edge lists, labels, degree lists and features.
 * From the start of the file it finds the delimiter, any title lines, the header and the decimal
 * mark. Comments, empty rows and repeats of the header are skipped; cells come trimmed and
 * unquoted. */
#ifndef NCI_FORMATS_DELIMITED_TABLE_H
#define NCI_FORMATS_DELIMITED_TABLE_H

#include "base/options.h"
#include "formats/text/text.h"

#define NCI_NO_COLUMN SIZE_MAX

enum { NCI_DECIMAL_AUTO, NCI_DECIMAL_POINT, NCI_DECIMAL_COMMA };

/* What a user can settle. Take it into an option table with NCI_OPTION_GROUP, and zero it first:
 * nci_options_read leaves the fields that are no options as they are. */
typedef struct nci_table_config {
    const char *encoding;
    const char *delimiter;
    const char *comments;
    int header;
    int decimal;
    uint64_t skip;
    bool long_lines;   /* no option: a row may pass the limit of a token, though no cell may */
    bool exact_quotes; /* no option: blanks at the ends of a quoted cell are part of it */
    bool of_results;   /* no option: under a result's header, a name may lack the quotes it needs */
    netcentral_graph *graph; /* no option: NULL, or the one that has those names */
} nci_table_config;

extern const nci_option nci_table_options[];

typedef struct nci_row {
    const nci_span *cells; /* NULL at the end of the table */
    size_t count;          /* without empty cells at its end; rows may differ */
    uint64_t line;
} nci_row;

/* The cell of a column; an empty one past the row's end. */
static inline nci_span nci_row_cell(const nci_row *row, size_t column) {
    return column < row->count ? row->cells[column] : (nci_span){"", 0};
}

typedef struct nci_table nci_table;

/* A NULL config finds everything out. A first row is a header if it has words above numbers, or if
 * it has one of `header_words` ("node|id|class", or NULL), compared as nci_table_find does. */
netcentral_status nci_table_open(netcentral_context *ctx, const char *path,
                                 const nci_table_config *config, const char *header_words,
                                 nci_table **table);

/* The same over text that it borrows. */
netcentral_status nci_table_from_text(netcentral_context *ctx, nci_text *text,
                                      const nci_table_config *config, const char *header_words,
                                      nci_table **table);
void nci_table_free(nci_table *table);

/* For nci_text_fail, which then names the line of the last row. */
nci_text *nci_table_text(const nci_table *table);

/* Whether text starts with a header that this project writes. Such a table has that header and its
 * delimiter whatever its rows hold, and its quotes hold exactly the cell. */
bool nci_starts_with_own_header(nci_span head);
bool nci_table_has_own_header(const nci_table *table);

/* The header has no cells if the file has none. */
const nci_row *nci_table_header(const nci_table *table);

/* The number of cells that most of the first rows have. */
size_t nci_table_width(const nci_table *table);

/* The first rows of data, to judge columns by; nci_table_next still gives them. */
const nci_row *nci_table_sample(const nci_table *table, size_t *count);

/* Whether the sample has numbers in a column, and nothing else but empty cells. */
bool nci_table_is_numeric(const nci_table *table, size_t column);

/* Whether a column is no part of the data: empty, or the unnamed row numbers of pandas and R. */
bool nci_table_is_filler(const nci_table *table, size_t column);

/* The column with the earliest of these names ("source|from"), or NCI_NO_COLUMN. Only letters and
 * digits are compared, in any case: "Node ID" is "node_id". */
size_t nci_table_find(const nci_table *table, const char *names);

/* The column that a user chose with the option `key`: by name, or by number from 1. */
netcentral_status nci_table_column(netcentral_context *ctx, const nci_table *table, const char *key,
                                   const char *choice, size_t *column);

/* The row is lent until the next call. One with more cells than the header is refused. */
netcentral_status nci_table_next(netcentral_context *ctx, nci_table *table, nci_row *row);

/* A number of the last row, with the table's decimal mark and any thousands separators. The message
 * of a failure names the line, the cell and, if it is ambiguous, the option that settles it. */
netcentral_status nci_table_real(netcentral_context *ctx, const nci_table *table, nci_span cell,
                                 double *value);

#endif
