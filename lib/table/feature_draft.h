/* Features while they are read, in any order. Numbers are listed one by one until they show that
 * the matrix is dense, and from then on go straight to their place in it. So memory follows the
 * non-zeros, and a dense matrix is never held twice. */
#ifndef NCI_TABLE_FEATURE_DRAFT_H
#define NCI_TABLE_FEATURE_DRAFT_H

#include "table/features.h"

#include <math.h>

typedef struct nci_feature_entry {
    uint32_t row, column;
    float value;
} nci_feature_entry;

typedef struct nci_feature_entries {
    nci_feature_entry *items;
    size_t count, capacity;
} nci_feature_entries;

/* A category's level + 1 by row, or 0. The rows past the capacity have none. */
typedef struct nci_level_codes {
    uint32_t *codes;
    size_t capacity;
} nci_level_codes;

/* Zero it, then set the schema and the rows, which may grow later. Free it whatever happens. */
typedef struct nci_feature_draft {
    nci_feature_schema schema;
    size_t rows;
    bool gives_zeros; /* its source has every cell, so a first part tells how dense it is */
    bool fills_rows;  /* its source is known to have most of the rows */

    float *dense; /* the first `dense_rows` rows; the others are in `entries` */
    size_t dense_rows;
    nci_feature_entries entries;
    uint64_t zeros;
    nci_level_codes *levels; /* by category */

    /* What rounding took from large numbers, in the columns where all those are close together. */
    nci_feature_entries remainders;
    double *first_large; /* by number: 0 before the first, and NaN once they are not close */
} nci_feature_draft;

void nci_feature_draft_free(nci_feature_draft *draft);

netcentral_status nci_feature_draft_add_slowly(netcentral_context *ctx, nci_feature_draft *draft,
                                               uint32_t row, uint32_t column, double value);

enum { NCI_LARGE_FEATURE = 1024 };

/* Adds to a cell. The message of a failure names no place. */
static inline netcentral_status nci_feature_draft_add(netcentral_context *ctx,
                                                      nci_feature_draft *draft, uint32_t row,
                                                      uint32_t column, double value) {
    assert(row < draft->rows && column < draft->schema.numbers);
    if (value == 0)
        draft->zeros++;
    else if (row < draft->dense_rows && fabs(value) < NCI_LARGE_FEATURE)
        draft->dense[(size_t)row * draft->schema.numbers + column] += (float)value;
    else
        return nci_feature_draft_add_slowly(ctx, draft, row, column, value);
    return NETCENTRAL_OK;
}

/* Makes room for the schema's categories. */
netcentral_status nci_feature_draft_categories(netcentral_context *ctx, nci_feature_draft *draft,
                                               size_t count);
netcentral_status nci_feature_draft_set_level(netcentral_context *ctx, nci_feature_draft *draft,
                                              uint32_t row, size_t category, const char *level,
                                              size_t length);
void nci_feature_draft_drop_category(nci_feature_draft *draft, size_t category);

/* Sets all of zeroed features but the graph and the count of added nodes. `given` tells by row
 * whether the source had it, and is changed: a row with nothing but missing values is none. */
netcentral_status nci_feature_draft_finish(netcentral_context *ctx, nci_feature_draft *draft,
                                           uint8_t *given, netcentral_features *features);

#endif
