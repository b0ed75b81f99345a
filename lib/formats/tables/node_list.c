#include "formats/tables/node_list.h"

#include "base/memory.h"
#include "graph/graph.h"

netcentral_status nci_node_list_add(netcentral_context *ctx, nci_node_list *list,
                                    nci_node_row row) {
    nci_table_input *input = list->input;
    nci_listed_node item = {.line = row.line, .weight = row.weight};
    if (list->of_queries && !row.query.length)
        return nci_fail_at(ctx, input->origin, row.line, "the row has no query");
    if (list->of_queries)
        NCI_TRY(nci_texts_intern(ctx, &list->queries, &list->query_index, row.query.text,
                                 row.query.length, &item.query));
    if (isnan(row.weight))
        return nci_locate_query(
            ctx, nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "the value is not a number"), list, item);
    if (list->has_ids) {
        nci_parse_integer(row.name.text, row.name.length, &item.id);
        if (input->graph)
            NCI_TRY(nci_locate(ctx, nci_graph_check_node(ctx, input->graph, item.id), input->origin,
                               row.line));
    } else {
        if (input->graph && !nci_graph_is(input->graph, NETCENTRAL_BIPARTITE))
            row.side.length = 0;
        NCI_TRY(nci_table_input_spell(ctx, input, row.side, row.name));
        NCI_TRY(nci_append_name(ctx, &list->names, nci_span_of(input->name)));
    }
    NCI_TRY(NCI_RESERVE(ctx, list->rows, list->capacity, list->count + 1));
    list->rows[list->count++] = item;
    return NETCENTRAL_OK;
}

void nci_notice_header(netcentral_context *ctx, nci_origin origin, uint64_t line, nci_span name) {
    nci_notice(ctx, "%s, line %" PRIu64 ": taken for a header, as \"%.*s\" is not a node",
               origin.name, line, NCI_SHOW(name));
}

void nci_notice_unused_numbers(netcentral_context *ctx, const nci_node_list *list,
                               nci_span heading) {
    if (list->input->graph) /* names alone are no seeds */
        nci_notice(ctx,
                   "%s: all nodes weigh the same; `node_weight_column` can weigh them by \"%.*s\"",
                   list->input->origin.name, NCI_SHOW(heading));
}
