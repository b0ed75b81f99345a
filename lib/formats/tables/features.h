/* Feature vectors from a table of numbers or an .npy file. */
#ifndef NCI_FORMATS_TABLES_FEATURES_H
#define NCI_FORMATS_TABLES_FEATURES_H

#include "formats/tables/input.h"
#include "storage/builder.h"

typedef struct nci_feature_file_config {
    const char *node_column, *class_column, *ignore_columns;
    nci_records_config table;
} nci_feature_file_config;

extern const nci_option nci_feature_file_keys[];

/* Zeroed, it is empty. */
typedef struct nci_feature_file {
    float *values; /* row by row, all finite */
    size_t rows, columns, capacity;
    nci_builder nodes; /* one for each row, with its name and its attribute "class" */
} nci_feature_file;

/* Free the features whether or not this succeeds. */
netcentral_status nci_feature_file_read(netcentral_context *ctx, const char *path,
                                        const nci_feature_file_config *config,
                                        nci_feature_file *features);
void nci_feature_file_free(nci_feature_file *features);

/* The parts of that. */

netcentral_status nci_features_from_records(netcentral_context *ctx, nci_records *records,
                                            const nci_feature_file_config *config,
                                            nci_feature_file *features);

/* Makes a column of whole numbers the classes, and takes it out of the vectors. */
netcentral_status nci_features_take_classes(netcentral_context *ctx, nci_feature_file *features,
                                            size_t column);

/* What the reader of a graph's features shares with it. */

/* Opens input->stream. A Parquet or Arrow file becomes input->table, with its lists spread. */
netcentral_status nci_feature_input_open(netcentral_context *ctx, nci_table_input *input,
                                         bool *is_npy);

/* Gives `role` to the columns that the option `key` lists, as "a,b,3". A role of 0 is none yet. */
netcentral_status nci_assign_columns(netcentral_context *ctx, const nci_records *records,
                                     const char *key, const char *list, uint8_t role,
                                     uint8_t *roles, size_t width);

/* Whether nearly all of a column's first cells differ. A few repeats still make a column of names,
 * and are then reported as errors. */
netcentral_status nci_column_is_distinct(netcentral_context *ctx, const nci_records *records,
                                         size_t column, bool *distinct);

/* Headings can be numbers: years beside a "name", or the 0, 1, 2, ... of pandas, if there are at
 * least `fewest` of those. */
bool nci_is_numbered_header(const nci_record *row, size_t fewest);

#endif
