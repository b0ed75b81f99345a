/* Matrices from NumPy: SciPy's sparse ones, which are a zip of arrays, and a dense .npy.
 * The arrays of a sparse matrix are read side by side, so its values are never held in memory. */
#include "base/memory.h"
#include "base/number.h"
#include "formats/edge_array.h"
#include "formats/graph/matrix.h"
#include "formats/graph/readers.h"
#include "formats/tables/npy.h"

#include <stdio.h>

enum { BATCH = 2048 };

/* An array, read one item at a time: all as indices, or all as reals. */
typedef struct cursor {
    nci_stream *stream;
    nci_npy array;
    uint64_t taken;
    union {
        uint64_t indices[BATCH];
        double reals[BATCH];
    };
} cursor;

typedef struct archive {
    nci_reading *reading;
    const char *prefix; /* of the members' names */
    nci_matrix matrix;
    cursor data, major, minor;
    nci_edges corners; /* of blocks in Fortran order */
    double *offsets;   /* of diagonals */
    size_t offset_capacity;
} archive;

#define REFUSE(ctx, file, format, ...)                                                             \
    nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s: " format,                                          \
             nci_stream_name((file)->reading->stream), __VA_ARGS__)

static size_t next_batch(const cursor *items) {
    return (size_t)NCI_MIN(items->array.count - items->taken, (uint64_t)BATCH);
}

static netcentral_status next_index(netcentral_context *ctx, cursor *items, uint64_t *index) {
    if (items->taken % BATCH == 0)
        NCI_TRY(nci_npy_read_indices(ctx, items->stream, &items->array, items->indices,
                                     next_batch(items)));
    *index = items->indices[items->taken++ % BATCH];
    return NETCENTRAL_OK;
}

static netcentral_status next_real(netcentral_context *ctx, cursor *items, double *value) {
    if (items->taken % BATCH == 0)
        NCI_TRY(
            nci_npy_read_reals(ctx, items->stream, &items->array, items->reals, next_batch(items)));
    *value = items->reals[items->taken++ % BATCH];
    return NETCENTRAL_OK;
}

static netcentral_status drain(netcentral_context *ctx, cursor *items) {
    return items->stream ? nci_stream_drain(ctx, items->stream) : NETCENTRAL_OK;
}

static netcentral_status open_array(netcentral_context *ctx, archive *file, const char *name,
                                    cursor *items) {
    NCI_TRY(drain(ctx, items));
    nci_stream_free(items->stream);
    items->stream = NULL;
    items->taken = 0;
    char member[64];
    snprintf(member, sizeof member, "%s%s.npy", file->prefix, name);
    if (!nci_zip_has(file->reading->stream, member))
        return REFUSE(ctx, file, "there is no %s in it, as scipy.sparse.save_npz would write",
                      member);
    NCI_TRY(nci_zip_open_member(ctx, file->reading->stream, member, &items->stream));
    return nci_npy_read_header(ctx, items->stream, &items->array);
}

static netcentral_status open_vector(netcentral_context *ctx, archive *file, const char *name,
                                     uint64_t count, cursor *items) {
    NCI_TRY(open_array(ctx, file, name, items));
    if (items->array.count != count)
        return REFUSE(ctx, file, "the array \"%s\" has %" PRIu64 " items instead of %" PRIu64, name,
                      items->array.count, count);
    return NETCENTRAL_OK;
}

static netcentral_status next_below(netcentral_context *ctx, const archive *file, cursor *items,
                                    uint64_t bound, uint64_t *index) {
    NCI_TRY(next_index(ctx, items, index));
    if (*index < bound)
        return NETCENTRAL_OK;
    return REFUSE(ctx, file, "entry %" PRIu64 " has the index %" PRIu64 ", outside the matrix",
                  items->taken - 1, *index);
}

/* Takes the next value. Where zeros only fill up a block or a diagonal, they are no edges. */
static netcentral_status add_entry(netcentral_context *ctx, archive *file, uint64_t row,
                                   uint64_t column) {
    double value = 0;
    NCI_TRY(next_real(ctx, &file->data, &value));
    bool filler = file->data.array.rank > 1 || file->data.array.kind == 'b';
    if ((filler && value == 0) || row >= file->matrix.rows || column >= file->matrix.columns)
        return NETCENTRAL_OK;
    return nci_reading_edge(ctx, file->reading, (uint32_t)row, (uint32_t)column, value);
}

static netcentral_status read_coo(netcentral_context *ctx, archive *file) {
    uint64_t count = file->data.array.count, row = 0, column = 0;
    NCI_TRY(open_vector(ctx, file, "row", count, &file->major));
    NCI_TRY(open_vector(ctx, file, "col", count, &file->minor));
    for (uint64_t i = 0; i < count; i++) {
        NCI_TRY(next_below(ctx, file, &file->major, file->matrix.rows, &row));
        NCI_TRY(next_below(ctx, file, &file->minor, file->matrix.columns, &column));
        NCI_TRY(add_entry(ctx, file, row, column));
    }
    return NETCENTRAL_OK;
}

static netcentral_status read_block(netcentral_context *ctx, archive *file, uint64_t top,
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
static netcentral_status read_interleaved_blocks(netcentral_context *ctx, archive *file) {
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
static netcentral_status read_compressed(netcentral_context *ctx, archive *file, bool by_columns) {
    const nci_npy *data = &file->data.array;
    uint64_t height = data->rank == 3 ? data->shape[1] : 1;
    uint64_t width = data->rank == 3 ? data->shape[2] : 1;
    uint64_t rows = file->matrix.rows, columns = file->matrix.columns, count = data->shape[0];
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

static netcentral_status read_dia(netcentral_context *ctx, archive *file) {
    const nci_npy *data = &file->data.array;
    NCI_TRY(open_vector(ctx, file, "offsets", data->shape[0], &file->major));
    for (uint64_t i = 0, diagonal, column; i < data->count; i++) {
        locate(data, i, &diagonal, &column);
        if (column == 0) {
            NCI_TRY(NCI_RESERVE(ctx, file->offsets, file->offset_capacity, diagonal + 1));
            NCI_TRY(next_real(ctx, &file->major, &file->offsets[diagonal]));
        }
        double row = (double)column - file->offsets[diagonal];
        bool inside = row >= 0 && row < (double)file->matrix.rows;
        NCI_TRY(add_entry(ctx, file, inside ? (uint64_t)row : UINT64_MAX, column));
    }
    return NETCENTRAL_OK;
}

static netcentral_status read_layout(netcentral_context *ctx, archive *file, char layout[4]) {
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

static netcentral_status begin(netcentral_context *ctx, archive *file) {
    const nci_npy *data = &file->data.array;
    file->matrix.entries = data->rank == 1 ? data->count : 0;
    file->matrix.claims.weighted = data->kind != 'b';
    NCI_TRY(nci_matrix_begin(ctx, file->reading, &file->matrix));
    if (data->kind == 'c')
        nci_matrix_notice_moduli(ctx, file->reading);
    return NETCENTRAL_OK;
}

/* The benchmarks for graph neural networks keep each node's class beside the matrix. */
static netcentral_status read_classes(netcentral_context *ctx, archive *file) {
    if (!nci_zip_has(file->reading->stream, "labels.npy"))
        return NETCENTRAL_OK;
    file->prefix = "";
    cursor *labels = &file->major;
    NCI_TRY(open_array(ctx, file, "labels", labels));
    if (labels->array.count != file->matrix.rows || !strchr("iub", labels->array.kind))
        return NETCENTRAL_OK;
    for (uint32_t node = 0; node < file->matrix.rows; node++) {
        double label = 0;
        char text[NCI_NUMBER_SIZE];
        NCI_TRY(next_real(ctx, labels, &label));
        if (label >= 0 && label < 0x1p53)
            NCI_TRY(nci_builder_attribute(ctx, &file->reading->builder, 0, node, "class", text,
                                          nci_format_integer((uint64_t)label, text)));
    }
    return NETCENTRAL_OK;
}

/* Those benchmarks also put a prefix before the names of a CSR matrix's arrays. */
static const char *find_prefix(const nci_stream *stream) {
    if (nci_zip_has(stream, "adj_indptr.npy"))
        return "adj_";
    return nci_zip_has(stream, "adj_matrix.indptr.npy") ? "adj_matrix." : "";
}

static netcentral_status read_sparse(netcentral_context *ctx, archive *file) {
    file->prefix = find_prefix(file->reading->stream);
    char layout[4] = "csr";
    if (!file->prefix[0])
        NCI_TRY(read_layout(ctx, file, layout));
    NCI_TRY(open_vector(ctx, file, "shape", 2, &file->major));
    NCI_TRY(next_index(ctx, &file->major, &file->matrix.rows));
    NCI_TRY(next_index(ctx, &file->major, &file->matrix.columns));
    NCI_TRY(open_array(ctx, file, "data", &file->data));
    nci_span kind = nci_span_of(layout);
    size_t rank = nci_span_is(kind, "bsr") ? 3 : nci_span_is(kind, "dia") ? 2 : 1;
    if (file->data.array.rank != rank)
        return REFUSE(ctx, file, "the array \"data\" has the wrong shape for %s", layout);
    NCI_TRY(begin(ctx, file));
    NCI_TRY(nci_span_is(kind, "coo")   ? read_coo(ctx, file)
            : nci_span_is(kind, "dia") ? read_dia(ctx, file)
                                       : read_compressed(ctx, file, nci_span_is(kind, "csc")));
    NCI_TRY(read_classes(ctx, file));
    NCI_TRY(drain(ctx, &file->major));
    NCI_TRY(drain(ctx, &file->minor));
    return drain(ctx, &file->data);
}

static bool has_sparse_matrix(const nci_stream *stream) {
    return nci_zip_has(stream, "format.npy|indptr.npy") || find_prefix(stream)[0];
}

static netcentral_status read_npy(netcentral_context *ctx, nci_reading *reading);

static netcentral_status read_npz(netcentral_context *ctx, nci_reading *reading) {
    if (nci_stream_has_extension(reading->stream, ".npy")) /* the only array, already taken out */
        return read_npy(ctx, reading);
    if (!has_sparse_matrix(reading->stream) && nci_zip_has(reading->stream, NCI_EDGE_ARRAYS))
        return nci_edge_array_read_npz(ctx, reading);
    archive *file = NCI_NEW(ctx, archive, 1);
    if (!file)
        return NETCENTRAL_ERROR_MEMORY;
    file->reading = reading;
    /* Graph-learning code saves undirected graphs with their rows scaled. */
    file->matrix.claims.orientation = NCI_DIRECTED_UNLESS_MUTUAL;
    netcentral_status status = read_sparse(ctx, file);
    nci_stream_free(file->data.stream);
    nci_stream_free(file->major.stream);
    nci_stream_free(file->minor.stream);
    nci_edges_free(&file->corners);
    nci_free(file->offsets);
    nci_free(file);
    return status;
}

static bool probe_npz(const nci_probe *probe) {
    return has_sparse_matrix(probe->stream) || nci_zip_has(probe->stream, NCI_EDGE_ARRAYS);
}

const nci_reader nci_npz_reader = {"npz", true, probe_npz, read_npz};

static netcentral_status read_dense(netcentral_context *ctx, archive *file) {
    const nci_npy *array = &file->data.array;
    NCI_TRY(nci_npy_read_header(ctx, file->data.stream, &file->data.array));
    if (array->rank != 2)
        return REFUSE(ctx, file, "a matrix has 2 dimensions, and this array has %zu", array->rank);
    bool lists_edges = false;
    NCI_TRY(nci_edge_array_detect(ctx, file->reading, array, &lists_edges));
    if (lists_edges)
        return nci_edge_array_read(ctx, file->reading, array);
    file->matrix.rows = array->shape[0];
    file->matrix.columns = array->shape[1];
    NCI_TRY(begin(ctx, file));
    for (uint64_t i = 0, row, column; i < array->count; i++) {
        locate(array, i, &row, &column);
        NCI_TRY(add_entry(ctx, file, row, column));
    }
    return drain(ctx, &file->data);
}

static netcentral_status read_npy(netcentral_context *ctx, nci_reading *reading) {
    archive *file = NCI_NEW(ctx, archive, 1);
    if (!file)
        return NETCENTRAL_ERROR_MEMORY;
    file->reading = reading;
    file->data.stream = reading->stream;
    file->matrix.claims.orientation = NCI_DIRECTED_UNLESS_SYMMETRIC;
    netcentral_status status = read_dense(ctx, file);
    nci_free(file);
    return status;
}

static bool probe_npy(const nci_probe *probe) {
    return nci_npy_is(probe->head);
}

const nci_reader nci_npy_reader = {"npy", true, probe_npy, read_npy};
