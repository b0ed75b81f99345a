/* A list of nodes from delimited text, or from plain lines. */
#include "base/memory.h"
#include "formats/delimited/table.h"
#include "formats/tables/nodes.h"

#include <netcentral/graph.h>

typedef struct layout {
    size_t node, side, weight, change;
} layout;

static netcentral_status choose_columns(netcentral_context *ctx, const nci_node_list *list,
                                        const nci_table *table, layout *columns) {
    *columns = (layout){nci_table_find(table, NCI_NODE_WORDS), nci_table_find(table, "side"),
                        nci_table_find(table, "score|weight"), nci_table_find(table, "change")};
    if (list->node_column)
        return nci_table_column(ctx, table, "node_column", list->node_column, &columns->node);
    if (columns->node != NCI_NO_COLUMN)
        return NETCENTRAL_OK;
    if (nci_table_find(table, "source") != NCI_NO_COLUMN &&
        nci_table_find(table, "target") != NCI_NO_COLUMN)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s lists edges, not nodes",
                        nci_text_name(list->text));
    columns->node = 0;
    if (!nci_table_header(table)->count && nci_table_width(table) > 1 &&
        nci_table_is_numeric(table, 1))
        columns->weight = 1;
    return NETCENTRAL_OK;
}

static netcentral_status read_rows(netcentral_context *ctx, nci_node_list *list, nci_table *table) {
    layout columns;
    NCI_TRY(choose_columns(ctx, list, table, &columns));
    list->weighted = columns.weight != NCI_NO_COLUMN;
    list->scored = nci_table_find(table, "score") != NCI_NO_COLUMN;
    for (;;) {
        nci_row row;
        NCI_TRY(nci_table_next(ctx, table, &row));
        if (!row.cells)
            return NETCENTRAL_OK;
        if (nci_span_is(nci_row_cell(&row, columns.change), "left"))
            continue;
        nci_node_row item = {row.line, nci_row_cell(&row, columns.node),
                             nci_row_cell(&row, columns.side), 1};
        if (!item.name.length)
            return nci_text_fail_at(ctx, list->text, row.line, "the row has no node");
        if (list->weighted)
            NCI_TRY(nci_table_real(ctx, table, nci_row_cell(&row, columns.weight), &item.weight));
        NCI_TRY(nci_node_list_add(ctx, list, item));
    }
}

/* Whether the file is a name a line, although names hold spaces or commas: the graph then knows one
 * of the first such lines whole. */
static netcentral_status has_whole_lines(netcentral_context *ctx, nci_node_list *list,
                                         bool *whole) {
    enum { HEAD_SIZE = 1 << 16, TRIES = 3 };
    nci_span head, line;
    *whole = false;
    NCI_TRY(nci_text_peek(ctx, list->text, HEAD_SIZE, &head));
    if (nci_starts_with_own_header(head))
        return NETCENTRAL_OK;
    for (int tries = 0; tries < TRIES && !*whole && nci_span_line(&head, &line);) {
        uint64_t node;
        line = nci_span_trim(line);
        NCI_TRY(NCI_RESERVE(ctx, list->name, list->name_capacity, line.length + 1));
        memcpy(list->name, line.text, line.length);
        list->name[line.length] = '\0';
        if (!strpbrk(list->name, " ,;|") || strchr("#%", list->name[0]))
            continue;
        tries++;
        netcentral_status status = netcentral_graph_find_node(ctx, list->graph, list->name, &node);
        if (status == NETCENTRAL_ERROR_MEMORY)
            return status;
        *whole = status == NETCENTRAL_OK;
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_node_list_read_table(netcentral_context *ctx, nci_node_list *list) {
    bool whole = false;
    /* A remote graph would pay for these guesses with requests. */
    if (list->graph && !list->node_column &&
        !(netcentral_graph_flags(list->graph) & NETCENTRAL_METERED))
        NCI_TRY(has_whole_lines(ctx, list, &whole));
    nci_table_config config = {.delimiter = whole ? "tab" : NULL,
                               .header = NCI_AUTO,
                               .of_results = true,
                               .graph = list->graph};
    nci_table *table;
    NCI_TRY(nci_table_from_text(ctx, list->text, &config,
                                NCI_NODE_WORDS "|score|weight|source|target", &table));
    netcentral_status status = read_rows(ctx, list, table);
    nci_table_free(table);
    return status;
}
