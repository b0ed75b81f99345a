/* Features from NumPy's arrays and SciPy's sparse matrices. */
#include "formats/features/sources.h"

#include "base/memory.h"
#include "formats/tables/npz.h"

/* What collections for graph neural networks call the features, among their other arrays. */
#define DENSE_MEMBERS "features.npy|node_features.npy|attr_matrix.npy|x.npy"

static netcentral_status begin(netcentral_context *ctx, nci_feature_loader *loader,
                               const nci_node_features_config *config, const nci_npy *values,
                               uint64_t rows, uint64_t columns) {
    if (!strchr("biuf", values->kind))
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s: an array of features must hold real numbers; put categories in a "
                        "table",
                        loader->name);
    NCI_TRY(nci_feature_begin_matrix(ctx, loader, rows, columns));
    for (uint64_t row = 0; row < rows; row++)
        NCI_TRY(nci_feature_row_by_number(ctx, loader, nci_first_node(config) + row,
                                          &loader->nodes[row]));
    if (config->feature_first_node != NETCENTRAL_UNLIMITED)
        return NETCENTRAL_OK;
    return nci_feature_check_numbering(
        ctx, loader, rows,
        "give the first row's node as `feature_first_node`, or use a table with a column of nodes");
}

static netcentral_status read_dense(netcentral_context *ctx, nci_feature_loader *loader,
                                    const nci_node_features_config *config, nci_stream *stream) {
    nci_npy array;
    NCI_TRY(nci_npy_read_header(ctx, stream, &array));
    uint64_t rows = array.rank ? array.shape[0] : 0;
    NCI_TRY(begin(ctx, loader, config, &array, rows, rows ? array.count / rows : 0));
    loader->draft.gives_zeros = true;
    for (nci_npy_run run = {0}; run.taken < array.count;) {
        NCI_TRY(nci_npy_next_run(ctx, stream, &array, &run));
        for (size_t i = 0; i < run.count; i++)
            NCI_TRY(nci_feature_add_cell(ctx, loader, run.rows[i], run.columns[i], run.values[i]));
    }
    return nci_stream_drain(ctx, stream);
}

static netcentral_status add_entry(netcentral_context *ctx, void *loader, uint64_t row,
                                   uint64_t column, double value) {
    return nci_feature_add_cell(ctx, loader, row, column, value);
}

static netcentral_status read_sparse(netcentral_context *ctx, nci_feature_loader *loader,
                                     const nci_node_features_config *config, nci_npz *file) {
    file->visit = add_entry;
    file->user = loader;
    NCI_TRY(nci_npz_open_matrix(ctx, file));
    NCI_TRY(begin(ctx, loader, config, &file->data.array, file->rows, file->columns));
    return nci_npz_read_entries(ctx, file);
}

static netcentral_status read_member(netcentral_context *ctx, nci_feature_loader *loader,
                                     const nci_node_features_config *config, nci_stream *archive) {
    nci_stream *member;
    if (!nci_zip_has(archive, DENSE_MEMBERS))
        return nci_zip_refuse(ctx, archive);
    NCI_TRY(nci_zip_open_member(ctx, archive, DENSE_MEMBERS, &member));
    nci_notice(ctx, "the features are taken from %s", nci_stream_name(member));
    netcentral_status status = read_dense(ctx, loader, config, member);
    nci_stream_free(member);
    return status;
}

netcentral_status nci_features_read_numpy(netcentral_context *ctx, nci_feature_loader *loader,
                                          const nci_node_features_config *config,
                                          nci_stream *stream) {
    const char *column = config->feature_node_column;
    if ((column && strcmp(column, "none") != 0) || config->feature_ignore ||
        config->feature_categories)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "`feature_node_column`, `feature_ignore` and `feature_categories` need a "
                        "table, and %s is an array",
                        loader->name);
    if (!stream->zip)
        return read_dense(ctx, loader, config, stream);
    const char *prefix = nci_zip_has(stream, "attr_indptr.npy")          ? "attr_"
                         : nci_zip_has(stream, "attr_matrix.indptr.npy") ? "attr_matrix."
                                                                         : "";
    if (!prefix[0] && !nci_zip_has(stream, "format.npy|indptr.npy"))
        return read_member(ctx, loader, config, stream);
    nci_npz *file = NCI_NEW(ctx, nci_npz, 1);
    if (!file)
        return NETCENTRAL_ERROR_MEMORY;
    file->stream = stream;
    file->prefix = prefix;
    return nci_npz_close(ctx, file, read_sparse(ctx, loader, config, file));
}
