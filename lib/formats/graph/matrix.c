#include "formats/graph/matrix.h"

netcentral_status nci_matrix_begin(netcentral_context *ctx, nci_reading *reading,
                                   nci_matrix *matrix) {
    nci_claims *claims = &matrix->claims;
    claims->bipartite |= matrix->rows != matrix->columns;
    int override = reading->config->bipartite;
    bool bipartite = override == NCI_AUTO ? claims->bipartite : override;
    if (bipartite && claims->orientation != NCI_DIRECTED)
        claims->orientation = NCI_UNDIRECTED;
    NCI_TRY(nci_require_weights(ctx, reading, claims->weighted || claims->values));
    NCI_TRY(nci_reading_declare(ctx, reading, *claims));

    uint64_t nodes = NCI_MAX(matrix->rows, matrix->columns);
    if (bipartite && nodes <= NCI_MAX_NODES)
        nodes = matrix->rows + matrix->columns;
    NCI_TRY(nci_reading_expect(ctx, reading, nodes, matrix->entries));
    if (!bipartite)
        return nci_add_numbered_nodes(ctx, reading, 0, matrix->first, nodes);
    NCI_TRY(nci_add_numbered_nodes(ctx, reading, 0, matrix->first, matrix->rows));
    return nci_add_numbered_nodes(ctx, reading, 1, matrix->first, matrix->columns);
}

void nci_matrix_notice_moduli(netcentral_context *ctx, const nci_reading *reading) {
    if (reading->builder.edges.weighted)
        nci_notice(ctx, "%s: the entries are complex, and their moduli are taken as weights",
                   nci_stream_name(reading->stream));
}
