/* Adjacency and affiliation matrices, in text and in tables. */
#ifndef NCI_FORMATS_EDGELIST_MATRIX_H
#define NCI_FORMATS_EDGELIST_MATRIX_H

#include "formats/edgelist/columns.h"

/* Whether records are a matrix, by the user's choice or by what they hold. */
bool nci_records_is_matrix(const nci_records *records, const nci_open_config *config);

/* Whether a row counts up from 0 or 1, as the header does that pandas makes up. */
bool nci_counts_columns(const nci_record *row);

/* Whether a row has numbers for the columns of the matrix below it, as pandas does. */
bool nci_numbers_matrix_columns(const nci_record *row, const nci_sample *below);

typedef struct nci_matrix_layout {
    size_t first; /* the first column of entries: 1 if rows start with their names */
    size_t order; /* the number of such columns */
    bool bipartite;
} nci_matrix_layout;

/* Gives a notice unless the user chose the format. The records must have a row. */
nci_matrix_layout nci_choose_matrix_layout(netcentral_context *ctx, const nci_records *records,
                                           const nci_open_config *config);

netcentral_status nci_read_matrix(netcentral_context *ctx, nci_reading *reading,
                                  nci_records *records);

#endif
