/* What every source of features shares: it gives each row its node, and makes the handle. */
#ifndef NCI_FORMATS_FEATURES_LOADER_H
#define NCI_FORMATS_FEATURES_LOADER_H

#include "table/feature_draft.h"

#define NCI_FEATURES_STAGE "reading features"

/* Zero it and set the first fields. A source adds its cells to the draft, whose rows are nodes. */
typedef struct nci_feature_loader {
    netcentral_graph *graph; /* NULL: each row is a new one */
    const char *name;        /* of the source, for messages; it must outlive the loader */
    bool merges;             /* takes a look-alike of a node's name for that node */

    nci_feature_draft draft;
    uint8_t *given; /* by node: it has a row */
    size_t given_capacity, matched;
    nci_texts added;
    nci_text_index added_index;
    uint32_t *nodes; /* by row of a matrix */
} nci_feature_loader;

netcentral_status nci_feature_loader_begin(netcentral_context *ctx, nci_feature_loader *loader);

/* Each gives the next row its node. The message of a failure names no place. */
netcentral_status nci_feature_row_by_id(netcentral_context *ctx, nci_feature_loader *loader,
                                        uint64_t id, uint32_t *node);
netcentral_status nci_feature_row_by_name(netcentral_context *ctx, nci_feature_loader *loader,
                                          const char *name, uint32_t *node);

/* The same for the node whose name is this number. */
netcentral_status nci_feature_row_by_number(netcentral_context *ctx, nci_feature_loader *loader,
                                            uint64_t number, uint32_t *node);

/* After rows that were numbered from 0 without the user's word: refuses them if they were more
 * likely meant in another way. `advice` ends the message. */
netcentral_status nci_feature_check_numbering(netcentral_context *ctx, nci_feature_loader *loader,
                                              uint64_t rows, const char *advice);

/* Sets the width, and makes room for loader->nodes. */
netcentral_status nci_feature_begin_matrix(netcentral_context *ctx, nci_feature_loader *loader,
                                           uint64_t rows, uint64_t columns);

netcentral_status nci_feature_refuse_cell(netcentral_context *ctx, nci_feature_loader *loader,
                                          netcentral_status status, uint64_t row, uint64_t column);

/* Adds to a cell of such a matrix, once its rows have their nodes. */
static inline netcentral_status nci_feature_add_cell(netcentral_context *ctx,
                                                     nci_feature_loader *loader, uint64_t row,
                                                     uint64_t column, double value) {
    netcentral_status status =
        nci_feature_draft_add(ctx, &loader->draft, loader->nodes[row], (uint32_t)column, value);
    return status ? nci_feature_refuse_cell(ctx, loader, status, row, column) : NETCENTRAL_OK;
}

/* Makes the features if `status` is NETCENTRAL_OK, and frees the loader in any case. */
netcentral_status nci_feature_loader_end(netcentral_context *ctx, nci_feature_loader *loader,
                                         netcentral_status status, netcentral_features **features);

#endif
