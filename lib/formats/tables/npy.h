/* NumPy's .npy: a header that gives the type and shape of an array, and then its items. */
#ifndef NCI_FORMATS_TABLES_NPY_H
#define NCI_FORMATS_TABLES_NPY_H

#include "formats/bytes/stream.h"

enum { NCI_NPY_MAX_RANK = 8 };

typedef struct nci_npy {
    char kind; /* NumPy's letter: b, i, u, f or c for numbers, S or U for text */
    size_t item_size;
    bool big_endian;
    bool fortran_order; /* the first index runs fastest */
    size_t rank;
    uint64_t shape[NCI_NPY_MAX_RANK];
    uint64_t count; /* of items; their bytes fit in 63 bits */
} nci_npy;

/* Whether bytes start as an .npy file does. */
bool nci_npy_is(nci_span head);

/* Leaves the stream at the first item. Refuses arrays of objects or records, and an array that is
 * larger than a stream of known size. */
netcentral_status nci_npy_read_header(netcentral_context *ctx, nci_stream *stream, nci_npy *array);

/* The next `count` items, of any numeric type. A complex number gives its modulus. */
netcentral_status nci_npy_read_reals(netcentral_context *ctx, nci_stream *stream,
                                     const nci_npy *array, double *values, size_t count);

/* The same for integers, exactly. Refuses a negative one. */
netcentral_status nci_npy_read_indices(netcentral_context *ctx, nci_stream *stream,
                                       const nci_npy *array, uint64_t *values, size_t count);

enum { NCI_NPY_RUN = 1024 };

/* Items with their places in a matrix whose rows are the first axis, and whose columns are the
 * others, flattened. Zero it before the first. */
typedef struct nci_npy_run {
    uint64_t taken; /* these items and the earlier ones */
    size_t count;
    double values[NCI_NPY_RUN];
    uint64_t rows[NCI_NPY_RUN], columns[NCI_NPY_RUN];
} nci_npy_run;

/* The array must have an axis, and items that are not yet taken. */
netcentral_status nci_npy_next_run(netcentral_context *ctx, nci_stream *stream,
                                   const nci_npy *array, nci_npy_run *run);

/* In Fortran order, the column of that matrix that comes at this place in the file. */
uint64_t nci_npy_fortran_column(const nci_npy *array, uint64_t place);

#endif
