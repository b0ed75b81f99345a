/* Attributes of nodes or of edges, as a typed table. */
#include <netcentral/attributes.h>

#include "base/memory.h"
#include "storage/edge_attributes.h"
#include "table/result.h"

#include <assert.h>
#include <string.h>

typedef struct batch {
    netcentral_graph *graph;
    const nci_parts *parts; /* NULL for another backend */
    bool of_edges;
    netcentral_result *table;
    uint64_t *rows; /* the table's nodes, or the arcs of its edges */
    nci_key_index keys;
    char *key; /* of the column at hand */
    size_t key_capacity;
} batch;

/* The text must be of the column's type. */
static netcentral_status set_value(netcentral_context *ctx, netcentral_result *table,
                                   nci_column *column, size_t row, const char *text,
                                   size_t length) {
    uint64_t *integer = (uint64_t *)column->own_view + row;
    if (length == 0)
        return nci_column_set_missing(ctx, column, table->rows, row);
    if (column->type == NETCENTRAL_TYPE_TEXT)
        ((const char **)column->own_view)[row] = nci_result_keep_bytes(ctx, table, text, length);
    else if (column->type == NETCENTRAL_TYPE_REAL)
        nci_parse_real(text, length, (double *)column->own_view + row);
    else if (column->type == NETCENTRAL_TYPE_BOOLEAN)
        *integer = length == strlen("true");
    else if (text[0] != '-')
        nci_parse_integer(text, length, integer);
    else if (nci_parse_integer(text + 1, length - 1, integer))
        *integer = -*integer;
    return table->failed ? NETCENTRAL_ERROR_MEMORY : NETCENTRAL_OK;
}

static netcentral_status copy_values(netcentral_context *ctx, const batch *b, size_t index,
                                     nci_column *column) {
    for (size_t row = 0, length; row < b->table->rows; row++) {
        const char *text;
        NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
        if (b->of_edges) {
            text = nci_attribute_get(&b->parts->edge_attributes[index], (uint32_t)b->rows[row],
                                     &length);
        } else {
            NCI_TRY(netcentral_graph_attribute(ctx, b->graph, b->rows[row], b->key, &text));
            length = text ? strlen(text) : 0;
        }
        NCI_TRY(set_value(ctx, b->table, column, row, text, length));
    }
    return NETCENTRAL_OK;
}

static netcentral_status add_column(netcentral_context *ctx, batch *b, size_t index) {
    assert(b->parts || !b->of_edges);
    int32_t type = NETCENTRAL_TYPE_TEXT;
    if (b->parts)
        NCI_TRY(nci_graph_attribute_type(ctx, b->graph, b->of_edges, index, &type));
    size_t length;
    const char *key = nci_texts_get(&b->keys.texts, index, &length);
    NCI_TRY(NCI_RESERVE(ctx, b->key, b->key_capacity, length + b->table->column_count + 1));
    memcpy(b->key, key, length);
    size_t end = length;
    for (b->key[end] = '\0'; nci_result_find(b->table, b->key); b->key[end] = '\0')
        b->key[end++] = '_';
    nci_column *column = nci_result_add_column(ctx, b->table, b->key, type, NULL);
    b->key[length] = '\0';
    return column ? copy_values(ctx, b, index, column) : NETCENTRAL_ERROR_MEMORY;
}

static netcentral_status index_keys(netcentral_context *ctx, batch *b) {
    if (b->of_edges)
        return nci_key_index_build(ctx, b->parts->edge_attributes, b->parts->edge_attribute_count,
                                   &b->keys);
    for (uint32_t index = 0;; index++) {
        const char *key;
        NCI_TRY(netcentral_graph_attribute_key(ctx, b->graph, index, &key));
        if (!key)
            return NETCENTRAL_OK;
        NCI_TRY(nci_texts_append(ctx, &b->keys.texts, key, strlen(key)));
        NCI_TRY(nci_text_index_add(ctx, &b->keys.index, &b->keys.texts, index));
    }
}

static netcentral_status add_columns(netcentral_context *ctx, batch *b, const char *const *keys) {
    NCI_TRY(index_keys(ctx, b));
    for (size_t i = 0; keys ? keys[i] != NULL : i < b->keys.texts.count; i++) {
        size_t index =
            keys ? nci_text_index_find(&b->keys.index, &b->keys.texts, keys[i], strlen(keys[i]))
                 : i;
        if (index == NCI_NONE)
            return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND, "the %s have no attribute \"%s\"%s",
                            b->of_edges ? "edges" : "nodes", keys[i],
                            b->of_edges && b->keys.texts.count == 0
                                ? "; a file's are kept only with `edge_attributes`"
                                : "");
        NCI_TRY(add_column(ctx, b, index));
    }
    return NETCENTRAL_OK;
}

static netcentral_status finish(netcentral_context *ctx, netcentral_status status, batch *b,
                                const char *const *keys, netcentral_result **result) {
    if (status == NETCENTRAL_OK)
        status = add_columns(ctx, b, keys);
    nci_key_index_free(&b->keys);
    nci_free(b->key);
    return nci_result_finish_if(status, b->table, result);
}

static netcentral_status list_nodes(netcentral_context *ctx, batch *b, const uint64_t *nodes,
                                    uint64_t count) {
    if (count == NETCENTRAL_UNLIMITED && !nci_graph_is_numbered(b->graph))
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "the attributes of all nodes need a graph with the ids 0 to n-1; load the "
                        "graph first, or list the nodes");
    if (count == NETCENTRAL_UNLIMITED)
        count = netcentral_graph_node_count(b->graph);
    b->table = nci_result_new(ctx, (size_t)count);
    if (!(b->rows = nci_result_add_nodes(ctx, b->table, "node")))
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++) {
        b->rows[i] = nodes ? nodes[i] : i;
        NCI_TRY(nci_graph_check_node(ctx, b->graph, b->rows[i]));
    }
    return NETCENTRAL_OK;
}

netcentral_status netcentral_graph_node_attributes(netcentral_context *ctx, netcentral_graph *graph,
                                                   const uint64_t *nodes, uint64_t count,
                                                   const char *const *keys,
                                                   netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, graph && result);
    NCI_REQUIRE(ctx, count == NETCENTRAL_UNLIMITED ? !nodes : nodes || count == 0);
    NCI_TRY(nci_graph_compact(ctx, &graph)); /* a type follows from all values */
    batch b = {.graph = graph, .parts = nci_graph_parts(graph)};
    return finish(ctx, list_nodes(ctx, &b, nodes, count), &b, keys, result);
}

/* Returns their number. With NULL arrays it only counts. */
static size_t list_all_edges(const nci_parts *parts, uint64_t *sources, uint64_t *targets,
                             uint64_t *arcs) {
    const nci_csr *out = &parts->out;
    size_t count = 0;
    for (uint64_t v = 0; v < out->node_count; v++) {
        for (uint64_t arc = out->offsets[v]; arc < out->offsets[v + 1]; arc++) {
            if (!(parts->flags & NETCENTRAL_DIRECTED) && out->targets[arc] < v)
                continue;
            if (arcs)
                sources[count] = v, targets[count] = out->targets[arc], arcs[count] = arc;
            count++;
        }
    }
    return count;
}

static netcentral_status list_edges(netcentral_context *ctx, batch *b, const uint64_t *sources,
                                    const uint64_t *targets, uint64_t count) {
    if (!b->parts)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "a table of edges needs a graph in memory or in a store; load it first");
    NCI_TRY(nci_graph_verify(ctx, b->graph));
    bool all = count == NETCENTRAL_UNLIMITED;
    b->table =
        nci_result_new(ctx, all ? list_all_edges(b->parts, NULL, NULL, NULL) : (size_t)count);
    uint64_t *from = nci_result_add_nodes(ctx, b->table, "source");
    uint64_t *to = nci_result_add_nodes(ctx, b->table, "target");
    if (!from || !to || !(b->rows = NCI_NEW_RAW(ctx, uint64_t, b->table->rows)))
        return NETCENTRAL_ERROR_MEMORY;
    if (all)
        list_all_edges(b->parts, from, to, b->rows);
    for (size_t i = 0; !all && i < count; i++)
        NCI_TRY(nci_graph_find_arc(ctx, b->graph, from[i] = sources[i], to[i] = targets[i],
                                   &b->rows[i]));
    return NETCENTRAL_OK;
}

netcentral_status netcentral_graph_edge_attributes(netcentral_context *ctx, netcentral_graph *graph,
                                                   const uint64_t *sources, const uint64_t *targets,
                                                   uint64_t count, const char *const *keys,
                                                   netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, graph && result);
    NCI_REQUIRE(ctx, count == NETCENTRAL_UNLIMITED ? !sources && !targets
                                                   : (sources && targets) || count == 0);
    NCI_TRY(nci_graph_compact(ctx, &graph));
    batch b = {.graph = graph, .parts = nci_graph_parts(graph), .of_edges = true};
    netcentral_status status =
        finish(ctx, list_edges(ctx, &b, sources, targets, count), &b, keys, result);
    nci_free(b.rows);
    return status;
}
