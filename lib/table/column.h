/* A table's column: Arrow's layout, and the view that the public accessors lend.
 * Numbers are their own view. Text and booleans are held both ways, because the accessors cannot
 * fail, and Arrow's text has no terminators and its booleans are bits. */
#ifndef NCI_TABLE_COLUMN_H
#define NCI_TABLE_COLUMN_H

#include "base/context.h"
#include "base/number.h"

#include <netcentral/result.h>

#include <string.h>

enum { NCI_VALIDITY, NCI_VALUES, NCI_OFFSETS = NCI_VALUES, NCI_BYTES };

typedef struct nci_column {
    const char *name;
    int32_t type;
    const void *view; /* by row: uint64_t, int64_t, double or const char * */

    const char *format;     /* Arrow's name for the type; NULL until the column is packed */
    const void *buffers[3]; /* no validity bits if no value is missing */
    size_t null_count;
    const struct nci_column
        *items; /* of packed lists: the items of all rows, as a column of text */
    size_t item_count;

    void *own_view, *own_buffers[3]; /* what the table frees; the rest is its lender's */
    struct nci_column *own_items;
} nci_column;

static inline bool nci_holds_pointers(int32_t type) {
    return type == NETCENTRAL_TYPE_TEXT || type == NETCENTRAL_TYPE_LIST;
}

/* The items of a cell of a column of lists, followed by NULL; NULL if it is missing. */
static inline const char *const *nci_list_items(const char *cell) {
    const char *const *items = NULL;
    if (cell)
        memcpy((void *)&items, cell - sizeof items, sizeof items);
    return items;
}

static inline size_t nci_list_length(const char *cell) {
    size_t length = 0;
    for (const char *const *items = nci_list_items(cell); items && items[length];)
        length++;
    return length;
}

static inline bool nci_bit(const void *bits, size_t index) {
    return ((const uint8_t *)bits)[index / 8] >> index % 8 & 1;
}

static inline bool nci_column_has(const nci_column *column, size_t row) {
    return !column->buffers[NCI_VALIDITY] || nci_bit(column->buffers[NCI_VALIDITY], row);
}

/* Marks a value as missing, in a column of any type that owns its view. */
netcentral_status nci_column_set_missing(netcentral_context *ctx, nci_column *column, size_t rows,
                                         size_t row);

/* Makes the Arrow buffers that the column lacks from its view. */
netcentral_status nci_column_pack(netcentral_context *ctx, nci_column *column, size_t rows);
void nci_column_free(nci_column *column);

/* A value of a packed column as text, which is empty if it is missing. A node is its id. A list is
 * empty too, as the readers of files pass over lists. */
const char *nci_column_text(const nci_column *column, size_t row, char number[NCI_NUMBER_SIZE]);

#endif
