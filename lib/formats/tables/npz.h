/* SciPy's sparse matrices, which are a zip of arrays. The arrays are read side by side, so the
 * values are never held in memory. */
#ifndef NCI_FORMATS_TABLES_NPZ_H
#define NCI_FORMATS_TABLES_NPZ_H

#include "formats/tables/npy.h"
#include "graph/csr.h"

enum { NCI_NPZ_BATCH = 2048 };

/* An array, read one item at a time: all as indices, or all as reals. */
typedef struct nci_npz_cursor {
    nci_stream *stream;
    nci_npy array;
    uint64_t taken;
    union {
        uint64_t indices[NCI_NPZ_BATCH];
        double reals[NCI_NPZ_BATCH];
    };
} nci_npz_cursor;

/* Allocate it zeroed, and set the first group of fields. */
typedef struct nci_npz {
    nci_stream *stream;
    const char *prefix; /* of the members' names; a matrix that has one is CSR */
    netcentral_status (*visit)(netcentral_context *ctx, void *user, uint64_t row, uint64_t column,
                               double value);
    void *user;

    uint64_t rows, columns;
    char layout[4];
    nci_npz_cursor data, major, minor;
    nci_edges corners; /* of blocks in Fortran order */
    double *offsets;   /* of diagonals */
    size_t offset_capacity;
} nci_npz;

/* Reads the shape, and the header of `data`. */
netcentral_status nci_npz_open_matrix(netcentral_context *ctx, nci_npz *file);

/* Visits the entries in the file's order. Rows and columns must fit 32 bits. */
netcentral_status nci_npz_read_entries(netcentral_context *ctx, nci_npz *file);

/* Points one of the file's cursors at another of its arrays. */
netcentral_status nci_npz_open_array(netcentral_context *ctx, nci_npz *file, const char *name,
                                     nci_npz_cursor *items);
netcentral_status nci_npz_next_real(netcentral_context *ctx, nci_npz_cursor *items, double *value);

/* Verifies the checksums if `status` is NETCENTRAL_OK, and frees the file in any case. */
netcentral_status nci_npz_close(netcentral_context *ctx, nci_npz *file, netcentral_status status);

#endif
