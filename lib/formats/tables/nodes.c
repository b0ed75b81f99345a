/* Lists of nodes, such as seeds and rankings: which columns have the nodes and their weights. */
#include "base/memory.h"
#include "formats/tables/node_list.h"
#include "formats/text/json.h"

#include <netcentral/graph.h>

typedef struct nodes_config {
    const char *node_column;
} nodes_config;

const nci_option nci_nodes_options[] = {
    NCI_OPTION(nodes_config, node_column, NCI_TEXT, NULL, NULL,
               "column of the nodes in a list, by name or by number from 1"),
    {0}};

typedef struct layout {
    size_t node, side, weight, change;
} layout;

static netcentral_status choose_columns(netcentral_context *ctx, const nci_node_list *list,
                                        const nci_records *records, layout *columns) {
    *columns =
        (layout){nci_records_find(records, NCI_NODE_WORDS), nci_records_find(records, "side"),
                 nci_records_find(records, "score|weight"), nci_records_find(records, "change")};
    if (list->node_column)
        return nci_records_column(ctx, records, "node_column", list->node_column, &columns->node);
    if (columns->node != NCI_NO_COLUMN)
        return NETCENTRAL_OK;
    if (nci_records_find(records, "source") != NCI_NO_COLUMN &&
        nci_records_find(records, "target") != NCI_NO_COLUMN)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s lists edges, not nodes",
                        list->input->origin.name);
    columns->node = 0;
    if (!nci_records_header(records)->count && nci_records_width(records) > 1 &&
        nci_records_is_numeric(records, 1))
        columns->weight = 1;
    return NETCENTRAL_OK;
}

static netcentral_status read_rows(netcentral_context *ctx, nci_node_list *list,
                                   nci_records *records) {
    layout columns;
    NCI_TRY(choose_columns(ctx, list, records, &columns));
    list->column = columns.node;
    list->weighted = columns.weight != NCI_NO_COLUMN;
    list->scored = nci_records_find(records, "score") != NCI_NO_COLUMN;
    for (;;) {
        nci_record row;
        NCI_TRY(nci_records_next(ctx, records, &row));
        if (!row.cells)
            return NETCENTRAL_OK;
        if (nci_span_is(nci_record_cell(&row, columns.change), "left"))
            continue;
        nci_node_row item = {row.line, nci_record_cell(&row, columns.node),
                             nci_record_cell(&row, columns.side), 1};
        if (!item.name.length)
            return nci_fail_at(ctx, list->input->origin, row.line, "the row has no node");
        if (list->weighted)
            NCI_TRY(nci_records_real(ctx, records, nci_record_cell(&row, columns.weight),
                                     &item.weight));
        NCI_TRY(nci_node_list_add(ctx, list, item));
    }
}

/* Whether the file is a name a line, although names hold spaces or commas: the graph then knows one
 * of the first such lines whole. */
static netcentral_status has_whole_lines(netcentral_context *ctx, nci_table_input *input,
                                         bool *whole) {
    enum { HEAD_SIZE = 1 << 16, TRIES = 3 };
    nci_span head, line;
    *whole = false;
    NCI_TRY(nci_text_peek(ctx, input->text, HEAD_SIZE, &head));
    if (nci_starts_with_own_header(head))
        return NETCENTRAL_OK;
    for (int tries = 0; tries < TRIES && !*whole && nci_span_line(&head, &line);) {
        uint64_t node;
        NCI_TRY(nci_table_input_spell(ctx, input, (nci_span){0}, nci_span_trim(line)));
        if (!strpbrk(input->name, " ,;|") || strchr("#%", input->name[0]))
            continue;
        tries++;
        netcentral_status status =
            netcentral_graph_find_node(ctx, input->graph, input->name, &node);
        if (status == NETCENTRAL_ERROR_MEMORY)
            return status;
        *whole = status == NETCENTRAL_OK;
    }
    return NETCENTRAL_OK;
}

static netcentral_status read_list(netcentral_context *ctx, nci_node_list *list) {
    nci_table_input *input = list->input;
    bool is_json = false, whole = false;
    NCI_TRY(nci_table_input_open(ctx, input, NULL));
    if (input->text)
        NCI_TRY(nci_json_detect(ctx, input->text, &is_json));
    if (is_json)
        return nci_node_list_read_json(ctx, list);
    /* A remote graph would pay for these guesses with requests. */
    if (input->text && input->graph && !list->node_column &&
        !(netcentral_graph_flags(input->graph) & NETCENTRAL_METERED))
        NCI_TRY(has_whole_lines(ctx, input, &whole));
    nci_records_config config = {.delimiter = whole ? "tab" : NULL,
                                 .header = NCI_AUTO,
                                 .of_results = true,
                                 .graph = input->graph};
    NCI_TRY(
        nci_table_input_begin(ctx, input, &config, NCI_NODE_WORDS "|score|weight|source|target"));
    return read_rows(ctx, list, input->records);
}

static netcentral_status read_nodes(netcentral_context *ctx, nci_node_list *list,
                                    netcentral_result **result) {
    NCI_TRY(read_list(ctx, list));
    if (!list->count)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "%s lists no node", list->input->origin.name);
    return nci_node_list_tabulate(ctx, list, result);
}

netcentral_status nci_read_nodes(netcentral_context *ctx, nci_table_input *input,
                                 const netcentral_options *options, netcentral_result **result) {
    nodes_config config;
    NCI_TRY(nci_options_read(ctx, options, nci_nodes_options, &config));
    nci_node_list list = {.input = input, .node_column = config.node_column};
    netcentral_status status = read_nodes(ctx, &list, result);
    nci_texts_free(&list.names);
    nci_free(list.rows);
    return status;
}
