/* Brings features of any unit to a common scale. */
#ifndef NCI_LEARNED_SCALING_H
#define NCI_LEARNED_SCALING_H

#include "base/idmap.h"
#include "numeric/matrix.h"
#include "table/features.h"

/* A value becomes (x - shift) * scale, within the bounds. */
typedef struct nci_column_scale {
    uint32_t place; /* among the scaled columns; NCI_NONE if it is dropped */
    bool word;      /* it belongs to the bag of words, whose rows get length 1 */
    float knee;     /* unless this is 0, x first becomes asinh(x / knee) */
    float shift, scale, low, high;
    float fill; /* what a missing value becomes */
} nci_column_scale;

/* Zeroed, it is empty. */
typedef struct nci_scaling {
    const nci_feature_matrix *matrix; /* borrowed */
    size_t count;                     /* of the scaled columns */
    bool has_words;

    /* A sparse matrix has a slot for each column that is in use; a dense one for each column. */
    nci_column_scale *columns;
    size_t slot_count;
    nci_idmap slots;
    uint32_t *entry_slots; /* by entry of a sparse matrix */
} nci_scaling;

/* Free the scaling whether or not this succeeds. */
netcentral_status nci_scaling_init(netcentral_context *ctx, nci_scaling *scaling,
                                   const nci_feature_matrix *matrix);
void nci_scaling_free(nci_scaling *scaling);

static inline bool nci_has_features(const nci_feature_matrix *matrix, size_t v) {
    return !matrix->given || matrix->given[v];
}

/* The rows that column statistics are taken from: all, or one at random from each stride. */
size_t nci_scaling_sample_size(const nci_scaling *scaling);
size_t nci_scaling_sample_row(const nci_scaling *scaling, size_t i);

/* Room for one scaled row. */
typedef struct nci_scaled_row {
    float *values;
    uint32_t *indices;
    size_t count;
    float length; /* of its bag of words, before that became 1 */
} nci_scaled_row;

/* Free the row whether or not this succeeds. */
netcentral_status nci_scaled_row_init(netcentral_context *ctx, const nci_scaling *scaling,
                                      nci_scaled_row *row);
void nci_scaled_row_free(nci_scaled_row *row);

/* Scales node v's row into `row`, and returns that as a vector. */
nci_vector nci_scale_row(const nci_scaling *scaling, size_t v, nci_scaled_row *row);

/* The same for a value in each column of the matrix. */
netcentral_status nci_scale_values(netcentral_context *ctx, const nci_scaling *scaling,
                                   const float *values, nci_scaled_row *row, nci_vector *scaled);

/* out = X m for the scaled features X. Sets each row's length too, unless `lengths` is NULL. */
netcentral_status nci_scaling_multiply(netcentral_context *ctx, const nci_scaling *scaling,
                                       const nci_matrix *m, const nci_matrix *out, float *lengths);

#endif
