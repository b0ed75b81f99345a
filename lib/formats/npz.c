/* Graphs from NumPy: SciPy's sparse matrices, and a dense .npy. */
#include "formats/tables/npz.h"
#include "base/memory.h"
#include "base/number.h"
#include "formats/edge_array.h"
#include "formats/graph/matrix.h"
#include "formats/graph/readers.h"

static netcentral_status add_edge(netcentral_context *ctx, void *reading, uint64_t row,
                                  uint64_t column, double value) {
    return nci_reading_edge(ctx, reading, (uint32_t)row, (uint32_t)column, value);
}

static netcentral_status begin(netcentral_context *ctx, nci_reading *reading, const nci_npy *data,
                               nci_matrix *matrix) {
    matrix->entries = data->rank == 1 ? data->count : 0;
    matrix->claims.weighted = data->kind != 'b';
    NCI_TRY(nci_matrix_begin(ctx, reading, matrix));
    if (data->kind == 'c')
        nci_matrix_notice_moduli(ctx, reading);
    return NETCENTRAL_OK;
}

/* The benchmarks for graph neural networks keep each node's class beside the matrix. */
static netcentral_status read_classes(netcentral_context *ctx, nci_reading *reading,
                                      nci_npz *file) {
    if (!nci_zip_has(file->stream, "labels.npy"))
        return NETCENTRAL_OK;
    file->prefix = "";
    nci_npz_cursor *labels = &file->major;
    NCI_TRY(nci_npz_open_array(ctx, file, "labels", labels));
    if (labels->array.count != file->rows || !strchr("iub", labels->array.kind))
        return NETCENTRAL_OK;
    for (uint32_t node = 0; node < file->rows; node++) {
        double label = 0;
        char text[NCI_NUMBER_SIZE];
        NCI_TRY(nci_npz_next_real(ctx, labels, &label));
        if (label >= 0 && label < 0x1p53)
            NCI_TRY(nci_builder_attribute(ctx, &reading->builder, 0, node, "class", text,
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

static netcentral_status read_sparse(netcentral_context *ctx, nci_reading *reading, nci_npz *file) {
    file->stream = reading->stream;
    file->prefix = find_prefix(reading->stream);
    file->visit = add_edge;
    file->user = reading;
    NCI_TRY(nci_npz_open_matrix(ctx, file));
    /* Graph-learning code saves undirected graphs with their rows scaled. */
    nci_matrix matrix = {.rows = file->rows,
                         .columns = file->columns,
                         .claims.orientation = NCI_DIRECTED_UNLESS_MUTUAL};
    NCI_TRY(begin(ctx, reading, &file->data.array, &matrix));
    NCI_TRY(nci_npz_read_entries(ctx, file));
    return read_classes(ctx, reading, file);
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
    nci_npz *file = NCI_NEW(ctx, nci_npz, 1);
    return file ? nci_npz_close(ctx, file, read_sparse(ctx, reading, file))
                : NETCENTRAL_ERROR_MEMORY;
}

static bool probe_npz(const nci_probe *probe) {
    return has_sparse_matrix(probe->stream) || nci_zip_has(probe->stream, NCI_EDGE_ARRAYS);
}

const nci_reader nci_npz_reader = {"npz", true, probe_npz, read_npz};

static netcentral_status read_npy(netcentral_context *ctx, nci_reading *reading) {
    nci_npy array;
    NCI_TRY(nci_npy_read_header(ctx, reading->stream, &array));
    if (array.rank != 2)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s: a matrix has 2 dimensions, and this array has %zu",
                        nci_stream_name(reading->stream), array.rank);
    bool lists_edges = false;
    NCI_TRY(nci_edge_array_detect(ctx, reading, &array, &lists_edges));
    if (lists_edges)
        return nci_edge_array_read(ctx, reading, &array);
    nci_matrix matrix = {.rows = array.shape[0],
                         .columns = array.shape[1],
                         .claims.orientation = NCI_DIRECTED_UNLESS_SYMMETRIC};
    NCI_TRY(begin(ctx, reading, &array, &matrix));
    for (nci_npy_run run = {0}; run.taken < array.count;) {
        NCI_TRY(nci_npy_next_run(ctx, reading->stream, &array, &run));
        for (size_t i = 0; i < run.count; i++)
            if (run.values[i] != 0)
                NCI_TRY(add_edge(ctx, reading, run.rows[i], run.columns[i], run.values[i]));
    }
    return nci_stream_drain(ctx, reading->stream);
}

static bool probe_npy(const nci_probe *probe) {
    return nci_npy_is(probe->head);
}

const nci_reader nci_npy_reader = {"npy", true, probe_npy, read_npy};
