#include "formats/graph/writer.h"

#include "storage/bvgraph/bvgraph.h"
#include "storage/overlay.h"

/* Our own backends are written as they are. Callbacks promise neither rising rows nor an answer
 * that stays the same between two sweeps, so their graph is loaded. */
netcentral_status nci_source_open(netcentral_context *ctx, netcentral_graph *graph,
                                  nci_source *source) {
    *source = (nci_source){0};
    if (nci_bvgraph_names(graph))
        source->graph = netcentral_graph_retain(graph);
    else
        NCI_TRY(nci_graph_with_parts(ctx, graph, &source->graph));
    graph = source->graph;
    NCI_TRY(nci_graph_verify(ctx, graph));
    NCI_TRY(nci_rows_open(ctx, graph, NCI_VIEW_OUT, &source->rows));

    source->directed = nci_graph_is(graph, NETCENTRAL_DIRECTED);
    source->weighted = nci_graph_is(graph, NETCENTRAL_WEIGHTED);
    source->bipartite = nci_graph_is(graph, NETCENTRAL_BIPARTITE);
    source->node_count = source->rows.node_count;
    source->left_count = (uint32_t)netcentral_graph_left_count(graph);
    const nci_parts *parts = nci_graph_parts(graph);
    source->names = parts ? parts->names : *nci_bvgraph_names(graph);
    source->attributes = parts ? parts->attributes : NULL;
    source->attribute_count = parts ? parts->attribute_count : 0;
    return NETCENTRAL_OK;
}

void nci_source_close(nci_source *source) {
    nci_rows_close(&source->rows);
    netcentral_graph_free(source->graph);
}

const char *nci_source_name(const nci_source *source, uint32_t node, char digits[NCI_NUMBER_SIZE],
                            size_t *length) {
    const nci_names *names = &source->names;
    if (names->texts.count > 0) {
        const char *text = nci_texts_get(&names->texts, node, length);
        return text ? text : "";
    }
    *length =
        nci_format_integer(names->numbers ? names->numbers[node] : names->first + node, digits);
    return digits;
}

bool nci_source_counts_from(const nci_source *source, uint64_t first) {
    const nci_names *names = &source->names;
    if (names->texts.count > 0)
        return false;
    if (!names->numbers)
        return names->first == first || source->node_count == 0;
    for (uint32_t v = 0; v < source->node_count; v++)
        if (names->numbers[v] != first + v)
            return false;
    return true;
}
