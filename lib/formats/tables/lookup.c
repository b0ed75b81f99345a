/* Finds the node that a cell names. */
#include "formats/tables/input.h"

#include "base/memory.h"
#include "base/number.h"
#include "graph/graph.h"

netcentral_status nci_table_input_spell(netcentral_context *ctx, nci_table_input *input,
                                        nci_span side, nci_span name) {
    size_t start = side.length ? side.length + 1 : 0;
    NCI_TRY(NCI_RESERVE(ctx, input->name, input->name_capacity, start + name.length + 1));
    if (start > 0) {
        memcpy(input->name, side.text, side.length);
        input->name[side.length] = ':';
    }
    memcpy(input->name + start, name.text, name.length);
    input->name[start + name.length] = '\0';
    return NETCENTRAL_OK;
}

netcentral_status nci_table_input_node(netcentral_context *ctx, nci_table_input *input,
                                       size_t column, nci_span side, nci_span cell,
                                       uint64_t *node) {
    if (nci_table_input_has_ids(input, column) && nci_parse_integer(cell.text, cell.length, node))
        return input->graph ? nci_graph_check_node(ctx, input->graph, *node) : NETCENTRAL_OK;
    side.length = nci_graph_is(input->graph, NETCENTRAL_BIPARTITE) ? side.length : 0;
    NCI_TRY(nci_table_input_spell(ctx, input, side, cell));
    return netcentral_graph_find_node(ctx, input->graph, input->name, node);
}
