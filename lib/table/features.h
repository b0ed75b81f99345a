/* The features handle from inside. */
#ifndef NCI_TABLE_FEATURES_H
#define NCI_TABLE_FEATURES_H

#include "base/texts.h"

#include <netcentral/features.h>

/* It is dense exactly when that is smaller, so equal content gives equal bytes from any source. */
typedef struct nci_feature_matrix {
    size_t rows; /* row v is node v; a node without features has an empty or all-NaN row */
    uint32_t columns;
    const uint64_t *offsets; /* NULL if dense */
    const uint32_t *indices; /* rising within a row */
    const float *values;     /* NaN is missing; no infinities; no stored zeros if sparse */
    const uint8_t *given;    /* by row: it has features; NULL if all have */
} nci_feature_matrix;

/* A column of 0 and 1 for each level, in the order of their bytes. */
typedef struct nci_category {
    uint32_t first; /* the column of the first level */
    bool chosen;    /* by the user */
    nci_texts levels;
    nci_text_index index;
} nci_category;

/* What the columns mean. The numbers come first, and then the levels of each category. */
typedef struct nci_feature_schema {
    uint32_t numbers;
    nci_category *categories;
    size_t category_count;

    /* Of the numbers, the categories, and then the columns that were left out; none for a matrix.
     * A table without a header has their places for names. */
    nci_texts names;
    nci_text_index index;
    bool headed;

    /* By number: what was subtracted from it, so that single precision tells its values apart.
     * NULL if all are 0. */
    double *shifts;
} nci_feature_schema;

void nci_feature_schema_free(nci_feature_schema *schema);

struct netcentral_features {
    atomic_size_t references;
    netcentral_graph *graph; /* retained; NULL if the rows belong to no node */
    nci_feature_matrix matrix;
    nci_feature_schema schema;
    uint64_t nonzeros, added_nodes, rows_without;
};

/* Lays one row of `other` out in the columns of `known`: by name where both have names, else by
 * position. An absent number is NaN, and an absent or unseen level sets nothing. Refuses a row out
 * of range, an unknown column and another width. */
netcentral_status nci_features_align(netcentral_context *ctx, const netcentral_features *known,
                                     const netcentral_features *other, size_t row, float *values);

/* Takes the columns that repeat the labels out of features that nobody shares yet, with a notice.
 * That is each such column if the labels came from the `same_source`, and else those that most
 * other nodes lack; the rest get a warning. Features that lose a column also lose their names. */
netcentral_status nci_features_drop_classes(netcentral_context *ctx, netcentral_features *features,
                                            const netcentral_result *labels, bool same_source);

#endif
