/* One column of some Arrow batches, as a column of a table. */
#ifndef NCI_TABLE_IMPORT_COLUMN_H
#define NCI_TABLE_IMPORT_COLUMN_H

#include "table/result.h"

#include <netcentral/arrow.h>

#include <string.h>

typedef struct nci_batches {
    struct ArrowArray *items;
    size_t count, capacity;
    uint64_t rows_before; /* in their stream, for messages */
} nci_batches;

/* If not, a batch is itself the only column. */
static inline bool nci_arrow_is_struct(const struct ArrowSchema *schema) {
    return schema->format && strcmp(schema->format, "+s") == 0;
}

/* Whether an array has `length` rows, and the buffers to read them from. */
bool nci_arrow_is_sound(const struct ArrowArray *array, int64_t buffers, int64_t length);

/* A type that no table holds is refused, or if `lenient` gives a column without values. */
netcentral_status nci_arrow_check_type(netcentral_context *ctx, const struct ArrowSchema *schema,
                                       size_t index, bool lenient);

/* Sets *borrows if the column points into a batch. */
netcentral_status nci_arrow_add_column(netcentral_context *ctx, const struct ArrowSchema *schema,
                                       size_t index, bool lenient, const nci_batches *batches,
                                       netcentral_result *table, bool *borrows);

#endif
