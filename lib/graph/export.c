/* Exports a table with its nodes by name, which takes a graph. */
#include "table/export.h"

#include <string.h>

static void release_table(void *table) {
    netcentral_result_free(table);
}

static netcentral_status add_names(netcentral_context *ctx, netcentral_graph *graph,
                                   const nci_column *nodes, netcentral_result *named) {
    const char **names = nci_result_add_texts(ctx, named, nodes->name), *name;
    for (size_t row = 0; names && row < named->rows; row++) {
        NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
        NCI_TRY(
            netcentral_graph_node_name(ctx, graph, ((const uint64_t *)nodes->view)[row], &name));
        names[row] = nci_result_keep_text(ctx, named, name);
    }
    return NETCENTRAL_OK;
}

/* The other columns are borrowed. */
static netcentral_status name_nodes(netcentral_context *ctx, netcentral_graph *graph,
                                    const netcentral_result *table, netcentral_result *named) {
    if (!named)
        return NETCENTRAL_ERROR_MEMORY;
    named->lender = netcentral_result_retain(table);
    named->release = release_table;
    for (size_t i = 0; i < table->column_count; i++) {
        const nci_column *from = &table->columns[i];
        if (from->type == NETCENTRAL_TYPE_NODE) {
            NCI_TRY(add_names(ctx, graph, from, named));
            continue;
        }
        nci_column *to = nci_result_add_column(ctx, named, from->name, from->type, from->view);
        if (!to)
            return NETCENTRAL_ERROR_MEMORY;
        to->format = from->format;
        to->null_count = from->null_count;
        to->items = from->items;
        to->item_count = from->item_count;
        memcpy((void *)to->buffers, (const void *)from->buffers, sizeof to->buffers);
    }
    return NETCENTRAL_OK;
}

netcentral_status netcentral_result_export(netcentral_context *ctx, const netcentral_result *result,
                                           netcentral_graph *graph,
                                           struct ArrowArrayStream *stream) {
    if (stream)
        *stream = (struct ArrowArrayStream){0};
    NCI_REQUIRE(ctx, result && stream);
    if (!graph)
        return nci_result_stream(ctx, result, stream);
    graph = netcentral_result_graph(result, graph);
    netcentral_result *named = nci_result_new(ctx, result->rows);
    NCI_TRY(nci_result_finish_if(name_nodes(ctx, graph, result, named), named, &named));
    netcentral_status status = nci_result_stream(ctx, named, stream);
    netcentral_result_free(named);
    return status;
}
