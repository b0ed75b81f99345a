/* Records of cells, from delimited text or from a table, so that code which decides what columns
 * mean is the same for both. From the start of a file it finds the delimiter, any title lines, the
 * header and the decimal mark. Comments, empty rows and repeats of the header are skipped; cells
 * come trimmed and unquoted. A table's values come as they are, numbers in decimal. */
#ifndef NCI_FORMATS_DELIMITED_RECORDS_H
#define NCI_FORMATS_DELIMITED_RECORDS_H

#include "formats/delimited/dialect.h"
#include "table/import.h"

extern const nci_option nci_records_options[];

typedef struct nci_records nci_records;

/* Borrows the text. A NULL config finds everything out. A first row is a header if it has words
 * above numbers, or one of `header_words` ("node|id|class", or NULL), compared as nci_records_find
 * does. */
netcentral_status nci_records_from_text(netcentral_context *ctx, nci_text *text,
                                        const nci_records_config *config, const char *header_words,
                                        nci_records **records);

/* The same over a table that it borrows, as it does the name for messages. A record's line is its
 * row, from 1. Free the records whether or not this succeeds. */
netcentral_status nci_records_from_table(netcentral_context *ctx, const netcentral_result *table,
                                         const char *name, nci_records **records);

/* The table was the importer's first, and the records go on with its further ones. */
void nci_records_continue(nci_records *records, nci_importer *importer);
void nci_records_free(nci_records *records);

/* NULL for a table. */
nci_text *nci_records_text(const nci_records *records);
nci_origin nci_records_origin(const nci_records *records);
const nci_dialect *nci_records_dialect(const nci_records *records);

/* A notice, once per file, of how a line that starts with a comment mark was taken. */
void nci_records_notice_comment(netcentral_context *ctx, nci_records *records, uint64_t line);

/* The type of a table's column; NETCENTRAL_TYPE_NONE in a file. */
int32_t nci_records_type(const nci_records *records, size_t column);

/* Whether they come from a table, or have a header that this project writes. */
bool nci_records_has_own_header(const nci_records *records);

/* The header has no cells if the file has none. */
const nci_record *nci_records_header(const nci_records *records);

/* The number of cells that most of the first rows have. */
size_t nci_records_width(const nci_records *records);

/* The first rows of data, to guess columns by; nci_records_next still gives them. */
const nci_record *nci_records_sample(const nci_records *records, size_t *count);
bool nci_records_sample_is_whole(const nci_records *records);

/* Whether the sample has numbers in a column, and nothing else but empty cells. */
bool nci_records_is_numeric(const nci_records *records, size_t column);

/* Whether a column is no part of the data: empty, or the unnamed row numbers of pandas and R. In a
 * stream, that holds for any unnamed first column, and for one of a type that is not read. */
bool nci_records_is_filler(const nci_records *records, size_t column);

/* The column with the earliest of these names ("source|from"), or NCI_NO_COLUMN. Only letters and
 * digits are compared, in any case: "Node ID" is "node_id". */
size_t nci_records_find(const nci_records *records, const char *names);

/* The column that a user chose with the option `key`: by name, or by number from 1. */
netcentral_status nci_records_column(netcentral_context *ctx, const nci_records *records,
                                     const char *key, const char *choice, size_t *column);

/* The row is lent until the next call. One with more cells than the header is refused. */
netcentral_status nci_records_next(netcentral_context *ctx, nci_records *records, nci_record *row);

/* The cells of the last row, with the empty ones at its end. */
size_t nci_records_written_count(const nci_records *records);

/* A number of the last row, with the table's decimal mark and any thousands separators. The message
 * of a failure names the line, the cell and, if it is ambiguous, the option that settles it. */
netcentral_status nci_records_real(netcentral_context *ctx, const nci_records *records,
                                   nci_span cell, double *value);

#endif
