/* Feature vectors made ready for a search: finite, distinct, padded, and Euclidean. */
#ifndef NCI_KNN_POINTS_H
#define NCI_KNN_POINTS_H

#include "base/idmap.h"

/* A vector is padded with zeros to a multiple of this. */
enum { NCI_POINT_LANES = 16 };

typedef struct nci_features {
    const float *values;
    size_t rows, columns;
    bool cosine;      /* scale each row to length 1 */
    bool standardize; /* before that, scale each column to mean 0 and variance 1 */
} nci_features;

/* Equal rows are one point: they would defeat every bound that a search relies on. Points are
 * numbered in the order of their first rows. */
typedef struct nci_points {
    const float *values;
    float *storage; /* the same, or NULL if they are the features themselves */
    uint32_t count;
    size_t columns, stride;
    double scale; /* a power of two, by which all was multiplied so that squares fit a float */

    uint32_t *first_row; /* by point */
    uint32_t *next_row;  /* by row: the next of the same point, or NCI_NONE */
    size_t zero_rows;    /* those without a direction, which belong to no point if `cosine` */
} nci_points;

/* Free the points whether or not this succeeds. */
netcentral_status nci_points_prepare(netcentral_context *ctx, const nci_features *features,
                                     nci_points *points);
void nci_points_free(nci_points *points);

/* The median of a sample in each column, which outliers cannot move. */
void nci_points_center(const nci_points *points, float *center);

static inline const float *nci_point(const nci_points *points, uint32_t point) {
    return points->values + point * points->stride;
}

/* Asks for the start of a vector; the processor follows a longer one by itself. */
NCI_ALWAYS_INLINE void nci_point_prefetch(const nci_points *points, uint32_t point) {
    enum { LINE_FLOATS = 16, MOST_FLOATS = 128 };
    for (size_t c = 0; c < NCI_MIN(points->stride, (size_t)MOST_FLOATS); c += LINE_FLOATS)
        __builtin_prefetch(nci_point(points, point) + c);
}

#endif
