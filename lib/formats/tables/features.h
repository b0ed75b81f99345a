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

#endif
