/* Tells titles and a header from data, by the first rows of a table. */
#ifndef NCI_FORMATS_DELIMITED_HEADING_H
#define NCI_FORMATS_DELIMITED_HEADING_H

#include "formats/delimited/record.h"

/* A sample has at least this many rows, if the file does. */
enum { NCI_MIN_SAMPLE = 32 };

typedef struct nci_sample {
    const nci_record *rows;
    size_t count;
    size_t width; /* the commonest number of cells */
    bool spaced;  /* cells are apart by spaces, so that a title has many */
    const char *header_words;
} nci_sample;

typedef struct nci_heading {
    size_t titles; /* the rows to skip */
    bool header;   /* the next row is one */
    bool doubtful; /* but could be data; or it is not, but could be one */
} nci_heading;

size_t nci_commonest_width(const nci_record *rows, size_t count);

/* `header` is the user's word: 0, 1 or NCI_AUTO. */
nci_heading nci_find_heading(const nci_sample *sample, int header);

/* Whether a row from outside the sample, such as a comment, names the sample's columns. */
bool nci_names_columns(const nci_sample *sample, const nci_record *row);

/* Whether rows have numbers in a column, and nothing else but missing values. */
bool nci_column_is_numeric(const nci_record *rows, size_t count, size_t column);

/* Whether the first column counts the rows, from 0 or 1. */
bool nci_rows_are_numbered(const nci_record *rows, size_t count);

/* Whether the first column has integers that all differ, as the row names of R are. */
bool nci_rows_have_keys(const nci_record *rows, size_t count);

/* Whether a row, from its cell `first` on, has the names that start the rows of a square matrix. */
bool nci_heads_matrix(const nci_record *row, size_t first, const nci_record *rows, size_t count);

/* Whether a row is only a line, such as databases and Markdown draw below a header. */
bool nci_is_rule(const nci_record *row);

/* As nci_records_find. */
size_t nci_record_find(const nci_record *row, const char *names);

#endif
