/* Rankings of edges. A list of nodes holds one as both ends of each edge in turn, so that they are
 * named and found by the same rules. */
#include "formats/tables/node_list.h"

#include "graph/graph.h"
#include "table/ranking.h"

/* The side of the one node with this name. A name that the graph lacks is reported later. */
static netcentral_status side_by_name(netcentral_context *ctx, const nci_node_list *list,
                                      nci_node_row end, const char **side, bool *on_both) {
    nci_table_input *input = list->input;
    uint64_t node;
    NCI_TRY(nci_table_input_spell(ctx, input, end.side, end.name));
    netcentral_status status =
        nci_find_listed_node(ctx, input->graph, input->name, list->config.merge_lookalikes, &node);
    *side = NULL;
    *on_both = status == NETCENTRAL_ERROR_DATA;
    if (status == NETCENTRAL_OK)
        return nci_graph_side(ctx, input->graph, node, side);
    return *on_both || status == NETCENTRAL_ERROR_NOT_FOUND ? NETCENTRAL_OK : status;
}

/* A name that both sides have is opposite the other end. If that does not tell, the source is on
 * the left, as in a file of edges. */
static netcentral_status settle_sides(netcentral_context *ctx, const nci_node_list *list,
                                      nci_node_row ends[2]) {
    const char *sides[2];
    bool on_both[2];
    for (int end = 0; end < 2; end++)
        NCI_TRY(side_by_name(ctx, list, ends[end], &sides[end], &on_both[end]));
    bool turned = sides[0] ? *sides[0] == 'r' : sides[1] && *sides[1] == 'l';
    for (int end = 0; end < 2; end++)
        if (on_both[end])
            ends[end].side = nci_span_of(end == turned ? "left" : "right");
    return NETCENTRAL_OK;
}

netcentral_status nci_node_list_add_edge(netcentral_context *ctx, nci_node_list *list,
                                         nci_node_row ends[2]) {
    if (!ends[0].name.length || !ends[1].name.length)
        return nci_fail_at(ctx, list->input->origin, ends[0].line, "the edge has no %s",
                           ends[0].name.length ? "target" : "source");
    if (!list->has_ids && nci_graph_is(list->input->graph, NETCENTRAL_BIPARTITE))
        NCI_TRY(settle_sides(ctx, list, ends));
    NCI_TRY(nci_node_list_add(ctx, list, ends[0]));
    return nci_node_list_add(ctx, list, ends[1]);
}

netcentral_status nci_node_list_read_edges(netcentral_context *ctx, nci_node_list *list) {
    nci_records *records = list->input->records;
    size_t names[] = {nci_records_find(records, "source"), nci_records_find(records, "target")};
    size_t sides[] = {nci_records_find(records, "source_side"),
                      nci_records_find(records, "target_side")};
    size_t score = nci_records_find(records, "score");
    list->of_edges = list->declared = true;
    list->scored = score != NCI_NO_COLUMN;
    list->has_ids = nci_table_input_has_ids(list->input, names[0]) &&
                    nci_table_input_has_ids(list->input, names[1]);
    for (nci_record row;;) {
        nci_node_row ends[2];
        double value = 1;
        NCI_TRY(nci_records_next(ctx, records, &row));
        if (!row.cells)
            return NETCENTRAL_OK;
        if (list->scored)
            NCI_TRY(nci_records_real(ctx, records, nci_record_cell(&row, score), &value));
        for (int end = 0; end < 2; end++)
            ends[end] = (nci_node_row){row.line, nci_record_cell(&row, names[end]),
                                       nci_record_cell(&row, sides[end]), .weight = value};
        NCI_TRY(nci_node_list_add_edge(ctx, list, ends));
    }
}

netcentral_status nci_tabulate_edges(netcentral_context *ctx, const nci_node_list *list,
                                     netcentral_result **output) {
    nci_ranking order;
    NCI_TRY(nci_ranking_init(ctx, &order, list->count / 2));
    for (size_t i = 0; i + 1 < list->count; i += 2)
        if (!list->rows[i].unknown && !list->rows[i + 1].unknown)
            nci_ranking_offer(&order, i, list->scored ? list->rows[i].weight : 0);
    nci_ranking_sort(&order);
    netcentral_result *result = nci_result_new(ctx, order.count);
    uint64_t *sources = nci_result_add_nodes(ctx, result, "source");
    uint64_t *targets = nci_result_add_nodes(ctx, result, "target");
    for (size_t i = 0; sources && targets && i < order.count; i++) {
        sources[i] = list->rows[order.items[i].id].id;
        targets[i] = list->rows[order.items[i].id + 1].id;
    }
    nci_ranking_free(&order);
    return nci_result_finish(result, output);
}
