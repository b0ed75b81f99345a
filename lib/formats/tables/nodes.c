#include "formats/tables/nodes.h"

#include "base/memory.h"
#include "base/options.h"
#include "formats/text/json.h"
#include "table/result.h"

#include <netcentral/graph.h>
#include <netcentral/nodes.h>

typedef struct nodes_config {
    const char *node_column;
} nodes_config;

const nci_option nci_nodes_options[] = {
    NCI_OPTION(nodes_config, node_column, NCI_TEXT, NULL, NULL,
               "column of the nodes in a list, by name or by number from 1"),
    {0}};

/* The name as netcentral_graph_find_node takes it, with its side if that may matter. */
static netcentral_status spell_name(netcentral_context *ctx, nci_node_list *list,
                                    nci_node_row row) {
    bool sided = !list->graph || netcentral_graph_flags(list->graph) & NETCENTRAL_BIPARTITE;
    size_t start = sided && row.side.length ? row.side.length + 1 : 0;
    NCI_TRY(NCI_RESERVE(ctx, list->name, list->name_capacity, start + row.name.length + 1));
    if (start > 0) {
        memcpy(list->name, row.side.text, row.side.length);
        list->name[row.side.length] = ':';
    }
    memcpy(list->name + start, row.name.text, row.name.length);
    list->name[start + row.name.length] = '\0';
    return NETCENTRAL_OK;
}

netcentral_status nci_node_list_add(netcentral_context *ctx, nci_node_list *list,
                                    nci_node_row row) {
    nci_ranked item = {row.weight, list->count};
    if (isnan(row.weight))
        return nci_text_fail_at(ctx, list->text, row.line, "the value is not a number");
    NCI_TRY(spell_name(ctx, list, row));
    netcentral_status status =
        list->graph ? netcentral_graph_find_node(ctx, list->graph, list->name, &item.id)
                    : nci_texts_append(ctx, &list->names, list->name, strlen(list->name) + 1);
    if (status != NETCENTRAL_OK) {
        nci_text_locate(ctx, list->text, row.line);
        return status;
    }
    NCI_TRY(NCI_RESERVE(ctx, list->rows, list->capacity, list->count + 1));
    list->rows[list->count++] = item;
    return NETCENTRAL_OK;
}

static netcentral_status report(netcentral_context *ctx, const nci_node_list *list,
                                netcentral_result **output) {
    bool by_score = list->graph && list->scored;
    nci_ranking order;
    NCI_TRY(nci_ranking_init(ctx, &order, by_score ? list->count : 0));
    for (size_t i = 0; i < order.k; i++)
        nci_ranking_offer(&order, i, list->rows[i].score);
    nci_ranking_sort(&order);

    netcentral_result *result = nci_result_new(ctx, list->count);
    uint64_t *nodes = list->graph ? nci_result_add_nodes(ctx, result, "node") : NULL;
    const char **names = list->graph ? NULL : nci_result_add_texts(ctx, result, "node");
    double *weights = list->weighted ? nci_result_add_reals(ctx, result, "weight") : NULL;
    for (size_t i = 0, length; (nodes || names) && i < list->count; i++) {
        nci_ranked item = list->rows[by_score ? order.items[i].id : i];
        if (nodes)
            nodes[i] = item.id;
        else
            names[i] = nci_result_keep_text(ctx, result, nci_texts_get(&list->names, i, &length));
        if (weights)
            weights[i] = item.score;
    }
    nci_ranking_free(&order);
    return nci_result_finish(result, output);
}

static netcentral_status read_nodes(netcentral_context *ctx, nci_stream *stream,
                                    nci_node_list *list, netcentral_result **output) {
    bool is_json;
    NCI_TRY(nci_text_open(ctx, stream, NULL, &list->text));
    NCI_TRY(nci_json_detect(ctx, list->text, &is_json));
    NCI_TRY(is_json ? nci_node_list_read_json(ctx, list) : nci_node_list_read_table(ctx, list));
    if (!list->count)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "%s lists no node", nci_text_name(list->text));
    return report(ctx, list, output);
}

netcentral_status netcentral_nodes_read(netcentral_context *ctx, netcentral_graph *graph,
                                        const char *path, const netcentral_options *options,
                                        netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, path && result);
    nodes_config config;
    NCI_TRY(nci_options_read(ctx, options, nci_nodes_options, &config));
    nci_stream *stream;
    NCI_TRY(nci_stream_open(ctx, path, &stream));
    nci_node_list list = {.graph = graph, .node_column = config.node_column};
    netcentral_status status = read_nodes(ctx, stream, &list, result);
    nci_text_free(list.text);
    nci_stream_free(stream);
    nci_texts_free(&list.names);
    nci_free(list.rows);
    nci_free(list.name);
    return status;
}
