/* The vector kernels of the searches. */
#ifndef NCI_KNN_DISTANCE_H
#define NCI_KNN_DISTANCE_H

#include "methods/knn/points.h"

/* A pack is the operand of a matrix product: it holds this many points, column by column, and then
 * their squared lengths. */
enum { NCI_PACK_POINTS = 32 };

enum { NCI_AXES = 64 };

typedef struct nci_pack {
    const float *values;
    float limits[NCI_PACK_POINTS]; /* by point: the largest squared distance of interest */
} nci_pack;

typedef struct nci_distance_kernels {
    /* Squared distances from one point to others. Every variant gives the same bits. */
    void (*measure)(const nci_points *points, uint32_t from, const uint32_t *to, size_t count,
                    float *distances);

    /* Sets bit j of hits[i] if |a_i|^2 + |b_j|^2 - 2 a_i . b_j is within the limit of either.
     * Several times faster than measuring, but its rounding varies. */
    void (*screen)(const nci_pack *a, const nci_pack *b, size_t columns,
                   uint32_t hits[NCI_PACK_POINTS]);

    /* A vector of `count` values, `step` apart, times a matrix with NCI_AXES in a row. Its rounding
     * varies too. */
    void (*project)(const float *vector, size_t step, size_t count, const float *matrix,
                    float product[NCI_AXES]);
} nci_distance_kernels;

/* The widest variant that the processor has and the switch allows. */
const nci_distance_kernels *nci_distance_kernels_choose(void);

#endif
