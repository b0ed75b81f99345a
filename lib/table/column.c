#include "table/column.h"

#include "base/memory.h"

#include <assert.h>
#include <math.h>
#include <string.h>

static void free_buffers(nci_column *column) {
    nci_free(column->own_view);
    for (size_t i = 0; i < NCI_LENGTH(column->own_buffers); i++)
        nci_free(column->own_buffers[i]);
}

void nci_column_free(nci_column *column) {
    free_buffers(column);
    if (column->own_items)
        free_buffers(column->own_items);
    nci_free(column->own_items);
}

static void *new_buffer(netcentral_context *ctx, nci_column *column, int buffer, size_t size) {
    assert(!column->own_buffers[buffer]);
    column->buffers[buffer] = column->own_buffers[buffer] = nci_alloc_zero(ctx, size, 1);
    return column->own_buffers[buffer];
}

static netcentral_status clear_validity(netcentral_context *ctx, nci_column *column, size_t rows,
                                        size_t row) {
    uint8_t *bits = column->own_buffers[NCI_VALIDITY];
    if (!bits) {
        if (!(bits = new_buffer(ctx, column, NCI_VALIDITY, (rows + 7) / 8)))
            return NETCENTRAL_ERROR_MEMORY;
        memset(bits, 0xff, (rows + 7) / 8);
    }
    column->null_count += nci_bit(bits, row);
    bits[row / 8] &= (uint8_t) ~(1U << row % 8);
    return NETCENTRAL_OK;
}

netcentral_status nci_column_set_missing(netcentral_context *ctx, nci_column *column, size_t rows,
                                         size_t row) {
    assert(column->own_view && row < rows);
    if (column->type == NETCENTRAL_TYPE_REAL)
        ((double *)column->own_view)[row] = NAN;
    return clear_validity(ctx, column, rows, row);
}

static netcentral_status pack_reals(netcentral_context *ctx, nci_column *column, size_t rows) {
    const double *reals = column->view;
    for (size_t row = 0; row < rows; row++)
        if (isnan(reals[row]))
            NCI_TRY(clear_validity(ctx, column, rows, row));
    return NETCENTRAL_OK;
}

static netcentral_status pack_booleans(netcentral_context *ctx, nci_column *column, size_t rows) {
    const uint64_t *booleans = column->view;
    uint8_t *bits = new_buffer(ctx, column, NCI_VALUES, (rows + 7) / 8);
    if (!bits)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t row = 0; row < rows; row++)
        bits[row / 8] |= (uint8_t)((booleans[row] != 0) << row % 8);
    return NETCENTRAL_OK;
}

static netcentral_status pack_texts(netcentral_context *ctx, nci_column *column, size_t rows) {
    const char *const *texts = column->view;
    column->format = sizeof(size_t) == sizeof(int64_t) ? "U" : "u";
    size_t *offsets = new_buffer(ctx, column, NCI_OFFSETS, (rows + 1) * sizeof *offsets);
    if (!offsets)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t row = 0; row < rows; row++) {
        offsets[row + 1] = offsets[row] + (texts[row] ? strlen(texts[row]) : 0);
        if (!texts[row])
            NCI_TRY(clear_validity(ctx, column, rows, row));
    }
    char *bytes = new_buffer(ctx, column, NCI_BYTES, offsets[rows]);
    if (!bytes)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t row = 0; row < rows; row++)
        if (texts[row])
            memcpy(bytes + offsets[row], texts[row], offsets[row + 1] - offsets[row]);
    return NETCENTRAL_OK;
}

static netcentral_status pack_lists(netcentral_context *ctx, nci_column *column, size_t rows) {
    const char *const *cells = column->view;
    column->format = sizeof(size_t) == sizeof(int64_t) ? "+L" : "+l";
    size_t *offsets = new_buffer(ctx, column, NCI_OFFSETS, (rows + 1) * sizeof *offsets);
    if (!offsets || !(column->items = column->own_items = NCI_NEW(ctx, nci_column, 1)))
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t row = 0; row < rows; row++) {
        offsets[row + 1] = offsets[row] + nci_list_length(cells[row]);
        if (!cells[row])
            NCI_TRY(clear_validity(ctx, column, rows, row));
    }
    column->item_count = offsets[rows];
    const char **items = NCI_NEW(ctx, const char *, offsets[rows]);
    if (!items)
        return NETCENTRAL_ERROR_MEMORY;
    *column->own_items =
        (nci_column){"item", NETCENTRAL_TYPE_TEXT, (void *)items, .own_view = (void *)items};
    for (size_t row = 0; row < rows; row++)
        for (size_t i = offsets[row]; i < offsets[row + 1]; i++)
            items[i] = nci_list_items(cells[row])[i - offsets[row]];
    return pack_texts(ctx, column->own_items, offsets[rows]);
}

netcentral_status nci_column_pack(netcentral_context *ctx, nci_column *column, size_t rows) {
    if (column->format)
        return NETCENTRAL_OK;
    column->buffers[NCI_VALUES] = column->view;
    switch (column->type) {
    case NETCENTRAL_TYPE_TEXT:
        return pack_texts(ctx, column, rows);
    case NETCENTRAL_TYPE_LIST:
        return pack_lists(ctx, column, rows);
    case NETCENTRAL_TYPE_BOOLEAN:
        column->format = "b";
        return pack_booleans(ctx, column, rows);
    case NETCENTRAL_TYPE_REAL:
        column->format = "g";
        return pack_reals(ctx, column, rows);
    default:
        column->format = column->type == NETCENTRAL_TYPE_SIGNED ? "l" : "L";
        return NETCENTRAL_OK;
    }
}

const char *nci_column_text(const nci_column *column, size_t row, char number[NCI_NUMBER_SIZE]) {
    assert(column->format);
    if (!nci_column_has(column, row) || column->items)
        return "";
    if (column->type == NETCENTRAL_TYPE_TEXT)
        return ((const char *const *)column->view)[row];
    if (column->type == NETCENTRAL_TYPE_REAL) {
        nci_format_real(((const double *)column->view)[row], number);
        return number;
    }
    uint64_t value = ((const uint64_t *)column->view)[row];
    if (column->type == NETCENTRAL_TYPE_BOOLEAN)
        return value ? "true" : "false";
    bool negative = column->type == NETCENTRAL_TYPE_SIGNED && value > INT64_MAX;
    size_t length = nci_format_integer(negative ? -value : value, number);
    if (negative) {
        memmove(number + 1, number, length + 1);
        number[0] = '-';
    }
    return number;
}
