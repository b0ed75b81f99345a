#include "formats/tables/npz.h"

#include "base/memory.h"

#include <stdio.h>

#define REFUSE(ctx, file, format, ...)                                                             \
    nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s: " format, nci_stream_name((file)->stream),         \
             __VA_ARGS__)

static size_t next_batch(const nci_npz_cursor *items) {
    return (size_t)NCI_MIN(items->array.count - items->taken, (uint64_t)NCI_NPZ_BATCH);
}

static netcentral_status next_index(netcentral_context *ctx, nci_npz_cursor *items,
                                    uint64_t *index) {
    if (items->taken % NCI_NPZ_BATCH == 0)
        NCI_TRY(nci_npy_read_indices(ctx, items->stream, &items->array, items->indices,
                                     next_batch(items)));
    *index = items->indices[items->taken++ % NCI_NPZ_BATCH];
    return NETCENTRAL_OK;
}

netcentral_status nci_npz_next_real(netcentral_context *ctx, nci_npz_cursor *items, double *value) {
    if (items->taken % NCI_NPZ_BATCH == 0)
        NCI_TRY(
            nci_npy_read_reals(ctx, items->stream, &items->array, items->reals, next_batch(items)));
    *value = items->reals[items->taken++ % NCI_NPZ_BATCH];
    return NETCENTRAL_OK;
}

static netcentral_status drain(netcentral_context *ctx, nci_npz_cursor *items) {
    return items->stream ? nci_stream_drain(ctx, items->stream) : NETCENTRAL_OK;
}

netcentral_status nci_npz_open_array(netcentral_context *ctx, nci_npz *file, const char *name,
                                     nci_npz_cursor *items) {
    NCI_TRY(drain(ctx, items));
    nci_stream_free(items->stream);
    items->stream = NULL;
    items->taken = 0;
    char member[64];
    snprintf(member, sizeof member, "%s%s.npy", file->prefix, name);
    if (!nci_zip_has(file->stream, member))
        return REFUSE(ctx, file, "there is no %s in it, as scipy.sparse.save_npz would write",
                      member);
    NCI_TRY(nci_zip_open_member(ctx, file->stream, member, &items->stream));
    return nci_npy_read_header(ctx, items->stream, &items->array);
}

static netcentral_status open_vector(netcentral_context *ctx, nci_npz *file, const char *name,
                                     uint64_t count, nci_npz_cursor *items) {
    NCI_TRY(nci_npz_open_array(ctx, file, name, items));
    if (items->array.count != count)
        return REFUSE(ctx, file, "the array \"%s\" has %" PRIu64 " items instead of %" PRIu64, name,
                      items->array.count, count);
    return NETCENTRAL_OK;
}

static netcentral_status next_below(netcentral_context *ctx, const nci_npz *file,
                                    nci_npz_cursor *items, uint64_t bound, uint64_t *index) {
    NCI_TRY(next_index(ctx, items, index));
    if (*index < bound)
        return NETCENTRAL_OK;
    return REFUSE(ctx, file, "entry %" PRIu64 " has the index %" PRIu64 ", outside the matrix",
                  items->taken - 1, *index);
}

/* Takes the next value. Where zeros only fill up a block or a diagonal, they are no entries. */
static netcentral_status add_entry(netcentral_context *ctx, nci_npz *file, uint64_t row,
                                   uint64_t column) {
    double value = 0;
    NCI_TRY(nci_npz_next_real(ctx, &file->data, &value));
    bool filler = file->data.array.rank > 1 || file->data.array.kind == 'b';
    if ((filler && value == 0) || row >= file->rows || column >= file->columns)
        return NETCENTRAL_OK;
    return file->visit(ctx, file->user, row, column, value);
}

static netcentral_status read_coo(netcentral_context *ctx, nci_npz *file) {
    uint64_t count = file->data.array.count, row = 0, column = 0;
    NCI_TRY(open_vector(ctx, file, "row", count, &file->major));
    NCI_TRY(open_vector(ctx, file, "col", count, &file->minor));
    for (uint64_t i = 0; i < count; i++) {
        NCI_TRY(next_below(ctx, file, &file->major, file->rows, &row));
        NCI_TRY(next_below(ctx, file, &file->minor, file->columns, &column));
        NCI_TRY(add_entry(ctx, file, row, column));
    }
    return NETCENTRAL_OK;
}

static netcentral_status read_block(netcentral_context *ctx, nci_npz *file, uint64_t top,
                                    uint64_t left) {
    const nci_npy *data = &file->data.array;
    if (data->rank == 1)
        return add_entry(ctx, file, top, left);
    if (data->fortran_order)
        return nci_edges_add(ctx, &file->corners, (uint32_t)top, (uint32_t)left, 1);
    for (uint64_t i = 0; i < data->shape[1]; i++)
        for (uint64_t j = 0; j < data->shape[2]; j++)
            NCI_TRY(add_entry(ctx, file, top + i, left + j));
    return NETCENTRAL_OK;
}

/* In Fortran order the first entries of all blocks come first, and so on down their columns. */
static netcentral_status read_interleaved_blocks(netcentral_context *ctx, nci_npz *file) {
    const nci_npy *data = &file->data.array;
    for (uint64_t i = 0; file->corners.count > 0 && i < data->count; i++) {
        nci_edge corner = file->corners.ends[i % data->shape[0]];
        uint64_t within = i / data->shape[0];
        NCI_TRY(add_entry(ctx, file, corner.source + within % data->shape[1],
                          corner.target + within / data->shape[1]));
    }
    return NETCENTRAL_OK;
}

/* CSR, CSC, and BSR, which is CSR with blocks for entries. */
static netcentral_status read_compressed(netcentral_context *ctx, nci_npz *file, bool by_columns) {
    const nci_npy *data = &file->data.array;
    uint64_t height = data->rank == 3 ? data->shape[1] : 1;
    uint64_t width = data->rank == 3 ? data->shape[2] : 1;
    uint64_t rows = file->rows, columns = file->columns, count = data->shape[0];
    if (height == 0 || width == 0 || rows % height != 0 || columns % width != 0)
        return REFUSE(ctx, file, "%s", "the blocks do not tile the matrix");
    uint64_t majors = by_columns ? columns : rows / height;
    uint64_t minors = by_columns ? rows : columns / width;
    NCI_TRY(open_vector(ctx, file, "indptr", majors + 1, &file->major));
    NCI_TRY(open_vector(ctx, file, "indices", count, &file->minor));

    for (uint64_t after = 0, end = 0, minor = 0; after <= majors; after++) {
        NCI_TRY(next_index(ctx, &file->major, &end));
        if (end < file->minor.taken || end > (after ? count : 0) ||
            (after == majors && end < count))
            return REFUSE(ctx, file,
                          "\"indptr\" must rise from 0 to %" PRIu64 ", but item %" PRIu64
                          " is %" PRIu64,
                          count, after, end);
        while (file->minor.taken < end) {
            NCI_TRY(next_below(ctx, file, &file->minor, minors, &minor));
            uint64_t row = by_columns ? minor : after - 1, column = by_columns ? after - 1 : minor;
            NCI_TRY(read_block(ctx, file, row * height, column * width));
        }
    }
    return read_interleaved_blocks(ctx, file);
}

/* The indices of item `i` in an array with two axes. */
static void locate(const nci_npy *array, uint64_t i, uint64_t *row, uint64_t *column) {
    *row = array->fortran_order ? i % array->shape[0] : i / array->shape[1];
    *column = array->fortran_order ? i / array->shape[0] : i % array->shape[1];
}

static netcentral_status read_dia(netcentral_context *ctx, nci_npz *file) {
    const nci_npy *data = &file->data.array;
    NCI_TRY(open_vector(ctx, file, "offsets", data->shape[0], &file->major));
    for (uint64_t i = 0, diagonal, column; i < data->count; i++) {
        locate(data, i, &diagonal, &column);
        if (column == 0) {
            NCI_TRY(NCI_RESERVE(ctx, file->offsets, file->offset_capacity, diagonal + 1));
            NCI_TRY(nci_npz_next_real(ctx, &file->major, &file->offsets[diagonal]));
        }
        double row = (double)column - file->offsets[diagonal];
        bool inside = row >= 0 && row < (double)file->rows;
        NCI_TRY(add_entry(ctx, file, inside ? (uint64_t)row : UINT64_MAX, column));
    }
    return NETCENTRAL_OK;
}

static netcentral_status read_layout(netcentral_context *ctx, nci_npz *file, char layout[4]) {
    NCI_TRY(open_vector(ctx, file, "format", 1, &file->major));
    const nci_npy *array = &file->major.array;
    size_t unit = array->kind == 'U' ? 4 : 1;
    char bytes[12] = {0};
    if (array->item_size == 3 * unit)
        NCI_TRY(nci_stream_read_exactly(ctx, file->major.stream, bytes, array->item_size));
    for (size_t i = 0; i < 3; i++)
        layout[i] = bytes[i * unit + (array->big_endian ? unit - 1 : 0)];
    if (!nci_span_is(nci_span_of(layout), "csr|csc|coo|bsr|dia"))
        return REFUSE(ctx, file, "%s", "the matrix is none of csr, csc, coo, bsr and dia");
    return NETCENTRAL_OK;
}

netcentral_status nci_npz_open_matrix(netcentral_context *ctx, nci_npz *file) {
    memcpy(file->layout, "csr", sizeof file->layout);
    if (!file->prefix[0])
        NCI_TRY(read_layout(ctx, file, file->layout));
    NCI_TRY(open_vector(ctx, file, "shape", 2, &file->major));
    NCI_TRY(next_index(ctx, &file->major, &file->rows));
    NCI_TRY(next_index(ctx, &file->major, &file->columns));
    NCI_TRY(nci_npz_open_array(ctx, file, "data", &file->data));
    nci_span kind = nci_span_of(file->layout);
    size_t rank = nci_span_is(kind, "bsr") ? 3 : nci_span_is(kind, "dia") ? 2 : 1;
    if (file->data.array.rank != rank)
        return REFUSE(ctx, file, "the array \"data\" has the wrong shape for %s", file->layout);
    return NETCENTRAL_OK;
}

netcentral_status nci_npz_read_entries(netcentral_context *ctx, nci_npz *file) {
    nci_span kind = nci_span_of(file->layout);
    return nci_span_is(kind, "coo")   ? read_coo(ctx, file)
           : nci_span_is(kind, "dia") ? read_dia(ctx, file)
                                      : read_compressed(ctx, file, nci_span_is(kind, "csc"));
}

netcentral_status nci_npz_close(netcentral_context *ctx, nci_npz *file, netcentral_status status) {
    nci_npz_cursor *cursors[] = {&file->major, &file->minor, &file->data};
    for (size_t i = 0; i < NCI_LENGTH(cursors); i++) {
        status = status ? status : drain(ctx, cursors[i]);
        nci_stream_free(cursors[i]->stream);
    }
    nci_edges_free(&file->corners);
    nci_free(file->offsets);
    nci_free(file);
    return status;
}
