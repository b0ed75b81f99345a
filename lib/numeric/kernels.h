/* The two halves of a conjugate-gradient step, for each precision, width and processor.
 * A node's values for all columns lie side by side in one "line" of at most 64 bytes, so an arc
 * costs one cache miss however many columns there are. */
#ifndef NCI_NUMERIC_KERNELS_H
#define NCI_NUMERIC_KERNELS_H

#include "numeric/system.h"
#include "os/cpu.h"

/* How many arcs ahead a line is asked for: enough to keep every miss buffer busy. */
enum { NCI_ARCS_AHEAD = 48 };

/* With M = I - a D^-1 W: the correction e, its residual z, the direction p, and q = Mp. */
typedef struct nci_iterate {
    void *e, *z, *p, *q;
    const double *degrees;
    double alpha, per_unit;
    bool fresh; /* no step was taken yet: e stands for 0 and p for z, and neither is read */
    double step[NCI_SOLVE_WIDTH], beta[NCI_SOLVE_WIDTH];
} nci_iterate;

/* One block's share of the inner products, which weigh a node by its degree. */
typedef struct nci_products {
    double zz[NCI_SOLVE_WIDTH], zq[NCI_SOLVE_WIDTH], pq[NCI_SOLVE_WIDTH], qq[NCI_SOLVE_WIDTH];
} nci_products;

typedef struct nci_kernel {
    size_t lanes, real_size;

    /* q = Mp on a block of rows. */
    void (*multiply)(const nci_iterate *it, const nci_block *block, nci_products *products);

    /* e += step p; z -= step q; p = z + beta p, for the nodes from `first` up to `end`. */
    void (*advance)(const nci_iterate *it, size_t first, size_t end);
} nci_kernel;

/* Single precision and then double, each in rising width. */
enum { NCI_KERNEL_COUNT = 7 };
extern const nci_kernel nci_kernels_portable[NCI_KERNEL_COUNT];
extern const nci_kernel nci_kernels_avx2[NCI_KERNEL_COUNT];
extern const nci_kernel nci_kernels_avx512[NCI_KERNEL_COUNT];

#endif
