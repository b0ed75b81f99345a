/* Finds title lines and the header among the first records. */
#ifndef NCI_FORMATS_DELIMITED_HEADER_H
#define NCI_FORMATS_DELIMITED_HEADER_H

#include "formats/delimited/record.h"

/* A sample has at least this many rows, if the file does. */
enum { NCI_MIN_SAMPLE = 32 };

typedef struct nci_sample {
    const nci_record *rows;
    size_t count;
    size_t width; /* the commonest number of cells */
    bool spaced;  /* cells are apart by spaces, so that a title has many */
    const char *header_words;
    nci_row_judge *judge; /* or NULL */
} nci_sample;

typedef struct nci_header_guess {
    size_t titles; /* the rows to skip */
    bool header;   /* the next row is one */
    bool doubtful; /* but could be data; or it is not, but could be one */
} nci_header_guess;

size_t nci_commonest_width(const nci_record *rows, size_t count);

/* `header` is the user's choice: 0, 1 or NCI_AUTO. */
nci_header_guess nci_guess_header(const nci_sample *sample, int header);

/* Whether a row from outside the sample, such as a comment, names the sample's columns. */
bool nci_names_columns(const nci_sample *sample, const nci_record *row);

/* Whether rows have numbers in a column, and nothing else but missing values. */
bool nci_column_is_numeric(const nci_record *rows, size_t count, size_t column);

/* Whether the first column counts the rows, from 0 or 1. */
bool nci_first_column_counts_rows(const nci_record *rows, size_t count);

/* Whether the first column has integers that all differ, as the row names of R are. */
bool nci_first_column_has_keys(const nci_record *rows, size_t count);

/* Whether a row, from its cell `first` on, has the names that start the rows of a square matrix,
 * in any order. */
bool nci_heads_matrix(const nci_record *row, size_t first, const nci_record *rows, size_t count);

/* Whether a row is only a line, such as databases and Markdown draw below a header. */
bool nci_is_rule(const nci_record *row);

/* As nci_records_find. */
size_t nci_record_find(const nci_record *row, const char *names);

/* Whether a column has one of these names, compared in that way. */
bool nci_is_headed(const nci_record *header, size_t column, const char *names);

#endif
