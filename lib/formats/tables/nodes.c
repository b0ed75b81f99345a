/* Lists of nodes, such as seeds and rankings: which columns have the nodes and their weights. A
 * list of changes also has rows for the nodes that left it, which are skipped. */
#include "base/memory.h"
#include "formats/tables/input.h"
#include "formats/text/json.h"
#include "table/ranking.h"

#include <netcentral/graph.h>

typedef struct nodes_config {
    const char *node_column;
} nodes_config;

const nci_option nci_nodes_options[] = {
    NCI_OPTION(nodes_config, node_column, NCI_TEXT, NULL, NULL,
               "column of the nodes in a list, by name or by number from 1"),
    {0}};

/* What the column of nodes may be called. */
#define NODE_HEADINGS "node|nodeid|id|name|vertex|seed"

typedef struct node_list {
    nci_table_input *input;  /* without a graph, the names are kept */
    size_t column;           /* of the nodes, in its records */
    const char *node_column; /* the user's choice, or NULL */
    bool weighted, scored;   /* scores are weights that also set the order */

    nci_ranked *rows; /* a node and its weight */
    size_t count, capacity;
    nci_texts names; /* by row, if they are kept */
} node_list;

typedef struct node_row {
    uint64_t line;
    nci_span name, side;
    double weight;
} node_row;

static bool keeps_names(const node_list *list) {
    return !list->input->graph && !nci_table_input_has_ids(list->input, list->column);
}

/* Refuses a name that the graph lacks, naming the line. */
static netcentral_status add_node(netcentral_context *ctx, node_list *list, node_row row) {
    nci_ranked item = {row.weight, list->count};
    nci_table_input *input = list->input;
    if (isnan(row.weight))
        return nci_fail_at(ctx, input->origin, row.line, "the value is not a number");
    if (keeps_names(list)) {
        NCI_TRY(nci_table_input_spell(ctx, input, row.side, row.name));
        NCI_TRY(nci_texts_append(ctx, &list->names, input->name, strlen(input->name)));
    } else {
        NCI_TRY(nci_locate(
            ctx, nci_table_input_node(ctx, input, list->column, row.side, row.name, &item.id),
            input->origin, row.line));
    }
    NCI_TRY(NCI_RESERVE(ctx, list->rows, list->capacity, list->count + 1));
    list->rows[list->count++] = item;
    return NETCENTRAL_OK;
}

static netcentral_status tabulate(netcentral_context *ctx, const node_list *list,
                                  netcentral_result **output) {
    if (!list->count)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "%s lists no node", list->input->origin.name);
    bool named = keeps_names(list), by_score = list->scored && !named;
    nci_ranking order;
    NCI_TRY(nci_ranking_init(ctx, &order, by_score ? list->count : 0));
    for (size_t i = 0; i < order.k; i++)
        nci_ranking_offer(&order, i, list->rows[i].score);
    nci_ranking_sort(&order);

    netcentral_result *result = nci_result_new(ctx, list->count);
    uint64_t *nodes = named ? NULL : nci_result_add_nodes(ctx, result, "node");
    const char **names = named ? nci_result_add_texts(ctx, result, "node") : NULL;
    double *weights = list->weighted ? nci_result_add_reals(ctx, result, "weight") : NULL;
    for (size_t i = 0; (nodes || names) && i < list->count; i++) {
        nci_ranked item = list->rows[by_score ? order.items[i].id : i];
        if (nodes)
            nodes[i] = item.id;
        else
            names[i] = nci_keep_span(ctx, result, nci_text_at(&list->names, i));
        if (weights)
            weights[i] = item.score;
    }
    nci_ranking_free(&order);
    return nci_result_finish(result, output);
}

/* In JSON a row is an object, or a name alone. */
typedef struct json_row {
    node_list *list;
    char *name, *side;
    double weight;
    bool weighted, scored, left;
} json_row;

/* Other programs write ids as numbers. */
static netcentral_status read_json_name(nci_json *json, char **name) {
    if (json->token != NCI_JSON_STRING &&
        !(json->token == NCI_JSON_WORD && strchr("-0123456789", json->spelling[0])))
        return nci_json_refuse(json, "a name");
    nci_free(*name);
    *name = nci_copy_text(json->ctx, json->spelling, json->length);
    return *name ? nci_json_skip(json) : NETCENTRAL_ERROR_MEMORY;
}

static netcentral_status read_json_cell(nci_json *json, const char *key, void *user) {
    json_row *cells = user;
    const char *chosen = cells->list->node_column;
    nci_span word = {key, strlen(key)};
    if (chosen ? strcmp(key, chosen) == 0 : nci_span_is(word, cells->name ? "node" : NODE_HEADINGS))
        return read_json_name(json, &cells->name);
    if (nci_span_is(word, "side"))
        return read_json_name(json, &cells->side);
    if (nci_span_is(word, cells->scored ? "score" : "score|weight")) {
        cells->weighted = true;
        cells->scored = nci_span_is(word, "score");
        return nci_json_number(json, &cells->weight);
    }
    cells->left |= strcmp(key, "change") == 0 && nci_json_is(json, NCI_JSON_STRING, "left");
    return nci_json_skip(json);
}

static netcentral_status add_json_row(nci_json *json, json_row *cells) {
    node_list *list = cells->list;
    uint64_t line = json->line;
    NCI_TRY(json->token == '{' ? nci_json_object(json, read_json_cell, cells)
                               : read_json_name(json, &cells->name));
    if (!cells->name)
        return nci_text_fail_at(json->ctx, json->text, line, "this row has no \"%s\"",
                                list->node_column ? list->node_column : "node");
    if (cells->left)
        return NETCENTRAL_OK;
    if (list->count > 0 && (cells->weighted != list->weighted || cells->scored != list->scored))
        return nci_text_fail_at(json->ctx, json->text, line,
                                "only some rows have a \"score\" or a \"weight\"");
    list->weighted = cells->weighted;
    list->scored = cells->scored;
    return add_node(json->ctx, list,
                    (node_row){line, nci_span_of(cells->name),
                               nci_span_of(cells->side ? cells->side : ""), cells->weight});
}

static netcentral_status read_json_row(nci_json *json, void *list) {
    json_row cells = {.list = list, .weight = 1};
    netcentral_status status = add_json_row(json, &cells);
    nci_free(cells.name);
    nci_free(cells.side);
    return status;
}

typedef struct layout {
    size_t node, side, weight, change;
} layout;

static netcentral_status choose_columns(netcentral_context *ctx, const node_list *list,
                                        const nci_records *records, layout *columns) {
    *columns =
        (layout){nci_records_find(records, NODE_HEADINGS), nci_records_find(records, "side"),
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

static netcentral_status read_rows(netcentral_context *ctx, node_list *list, nci_records *records) {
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
        node_row item = {row.line, nci_record_cell(&row, columns.node),
                         nci_record_cell(&row, columns.side), 1};
        if (!item.name.length)
            return nci_fail_at(ctx, list->input->origin, row.line, "the row has no node");
        if (list->weighted)
            NCI_TRY(nci_records_real(ctx, records, nci_record_cell(&row, columns.weight),
                                     &item.weight));
        NCI_TRY(add_node(ctx, list, item));
    }
}

/* Whether each line is one name, although it has spaces or commas. That is so if the graph has a
 * node for one of the first such lines. */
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

static netcentral_status read_list(netcentral_context *ctx, node_list *list) {
    nci_table_input *input = list->input;
    bool is_json = false, whole = false;
    NCI_TRY(nci_table_input_open(ctx, input, NULL));
    if (input->text)
        NCI_TRY(nci_json_detect(ctx, input->text, &is_json));
    if (is_json)
        return nci_json_read_result(ctx, input->text, read_json_row, NULL, list);
    /* A remote graph would pay for these guesses with requests. */
    if (input->text && input->graph && !list->node_column &&
        !(netcentral_graph_flags(input->graph) & NETCENTRAL_METERED))
        NCI_TRY(has_whole_lines(ctx, input, &whole));
    nci_records_config config = {.delimiter = whole ? "tab" : NULL,
                                 .header = NCI_AUTO,
                                 .of_results = true,
                                 .graph = input->graph};
    NCI_TRY(
        nci_table_input_begin(ctx, input, &config, NODE_HEADINGS "|score|weight|source|target"));
    return read_rows(ctx, list, input->records);
}

netcentral_status nci_read_nodes(netcentral_context *ctx, nci_table_input *input,
                                 const netcentral_options *options, netcentral_result **result) {
    nodes_config config;
    NCI_TRY(nci_options_read(ctx, options, nci_nodes_options, &config));
    node_list list = {.input = input, .node_column = config.node_column};
    netcentral_status status = read_list(ctx, &list);
    if (status == NETCENTRAL_OK)
        status = tabulate(ctx, &list, result);
    nci_texts_free(&list.names);
    nci_free(list.rows);
    return status;
}
