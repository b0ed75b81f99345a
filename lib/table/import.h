/* An Arrow stream as tables, some batches at a time. */
#ifndef NCI_TABLE_IMPORT_H
#define NCI_TABLE_IMPORT_H

#include "table/result.h"

#include <netcentral/arrow.h>

/* Zero it and set the first group of fields. Close it whatever happens. */
typedef struct nci_importer {
    struct ArrowArrayStream *stream;
    bool lenient;         /* a column of a type that no table holds comes without values */
    const size_t *chosen; /* the columns to take, or NULL for all; it may change between tables */
    size_t chosen_count;

    struct ArrowSchema schema;
    uint64_t rows; /* taken so far */
    bool ended;
} nci_importer;

/* Joins the next batches until they have at least so many rows, or the stream ends. */
netcentral_status nci_importer_next(netcentral_context *ctx, nci_importer *importer, size_t least,
                                    netcentral_result **table);

/* Releases the stream. */
void nci_importer_close(nci_importer *importer);

#endif
