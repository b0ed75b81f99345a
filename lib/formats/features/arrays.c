/* Features from a caller's arrays. */
#include "formats/features/loader.h"

typedef struct arrays {
    const uint64_t *nodes;
    const char *const *names;
    const uint64_t *offsets; /* NULL if dense */
    const uint32_t *indices;
    const void *values;
    size_t value_size, rows, columns;
} arrays;

static netcentral_status place_rows(netcentral_context *ctx, nci_feature_loader *loader,
                                    const arrays *given) {
    for (size_t row = 0; row < given->rows; row++) {
        uint32_t *node = &loader->nodes[row];
        if (!given->nodes && !given->names) {
            NCI_TRY(nci_feature_row_by_number(ctx, loader, row, node));
            continue;
        }
        netcentral_status status =
            given->nodes ? nci_feature_row_by_id(ctx, loader, given->nodes[row], node)
            : given->names[row] && given->names[row][0]
                ? nci_feature_row_by_name(ctx, loader, given->names[row], node)
                : nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT, "it has no name");
        if (status != NETCENTRAL_OK)
            return nci_fail(ctx, status, "%s, row %zu (from 0): %s", loader->name, row,
                            ctx->message);
    }
    if (given->nodes || given->names)
        return NETCENTRAL_OK;
    return nci_feature_check_numbering(ctx, loader, given->rows, "give the node of each row");
}

static netcentral_status add_row(netcentral_context *ctx, nci_feature_loader *loader,
                                 const arrays *given, size_t row) {
    uint64_t begin = given->offsets ? given->offsets[row] : (uint64_t)row * given->columns;
    uint64_t end = given->offsets ? given->offsets[row + 1] : begin + given->columns;
    for (uint64_t at = begin; at < end; at++) {
        uint64_t column = given->offsets ? given->indices[at] : at - begin;
        if (column >= given->columns)
            return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT,
                            "row %zu has the index %" PRIu64 ", but there are %zu columns", row,
                            column, given->columns);
        NCI_TRY(nci_feature_add_cell(ctx, loader, row, column,
                                     given->value_size == sizeof(float)
                                         ? ((const float *)given->values)[at]
                                         : ((const double *)given->values)[at]));
    }
    return NETCENTRAL_OK;
}

static netcentral_status load(netcentral_context *ctx, nci_feature_loader *loader,
                              const arrays *given) {
    if (given->value_size != sizeof(float) && given->value_size != sizeof(double))
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT,
                        "value_size must be sizeof(float) or sizeof(double)");
    if (given->nodes && given->names)
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT, "give nodes or names, not both");
    NCI_TRY(nci_feature_loader_begin(ctx, loader));
    NCI_TRY(nci_feature_begin_matrix(ctx, loader, given->rows, given->columns));
    for (size_t row = 0; given->offsets && row < given->rows; row++)
        if (given->offsets[row + 1] < given->offsets[row])
            return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT, "the offsets fall at row %zu", row);
    if (given->offsets && given->offsets[given->rows] > 0 && !(given->indices && given->values))
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT, "the entries need indices and values");
    NCI_TRY(place_rows(ctx, loader, given));
    loader->draft.gives_zeros = !given->offsets;
    for (size_t row = 0; row < given->rows; row++) {
        if (row % 1024 == 0)
            NCI_TRY(netcentral_context_poll(ctx, NCI_FEATURES_STAGE, row, given->rows));
        NCI_TRY(add_row(ctx, loader, given, row));
    }
    return NETCENTRAL_OK;
}

static netcentral_status copy(netcentral_context *ctx, netcentral_graph *graph, const arrays *given,
                              netcentral_features **features) {
    nci_feature_loader loader = {.graph = graph, .name = "the matrix of features"};
    return nci_feature_loader_end(ctx, &loader, load(ctx, &loader, given), features);
}

netcentral_status netcentral_features_from_dense(netcentral_context *ctx, netcentral_graph *graph,
                                                 const uint64_t *nodes, const char *const *names,
                                                 const void *values, size_t value_size, size_t rows,
                                                 size_t columns, netcentral_features **features) {
    NCI_CLEAR(features);
    NCI_REQUIRE(ctx, values && features);
    return copy(ctx, graph, &(arrays){nodes, names, NULL, NULL, values, value_size, rows, columns},
                features);
}

netcentral_status netcentral_features_from_sparse(netcentral_context *ctx, netcentral_graph *graph,
                                                  const uint64_t *nodes, const char *const *names,
                                                  const uint64_t *offsets, const uint32_t *indices,
                                                  const void *values, size_t value_size,
                                                  size_t rows, size_t columns,
                                                  netcentral_features **features) {
    NCI_CLEAR(features);
    NCI_REQUIRE(ctx, offsets && features);
    return copy(ctx, graph,
                &(arrays){nodes, names, offsets, indices, values, value_size, rows, columns},
                features);
}
