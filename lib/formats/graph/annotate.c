/* Columns of a result, or of a file of results, as attributes of the nodes. */
#include <netcentral/result.h>
#include <netcentral/save.h>

#include "base/memory.h"
#include "base/number.h"
#include "formats/delimited/table.h"
#include "storage/file.h"
#include "storage/overlay.h"

#include <string.h>

/* Columns of text, with at most one row for a node. Empty cells are not kept. */
typedef struct sheet {
    netcentral_graph *graph;
    nci_texts names;              /* of the columns */
    nci_attribute_draft *columns; /* once all have their names */
    bool *has_row;                /* by node */
} sheet;

static netcentral_status begin_columns(netcentral_context *ctx, sheet *sheet) {
    sheet->columns = NCI_NEW(ctx, nci_attribute_draft, sheet->names.count);
    return sheet->columns ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
}

static netcentral_status begin_row(netcentral_context *ctx, sheet *sheet, uint64_t node) {
    char name[NCI_SHORT_NAME_SIZE];
    NCI_TRY(nci_graph_check_node(ctx, sheet->graph, node));
    if (sheet->has_row[node])
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "node %s has two rows, but an attribute has one value per node",
                        nci_graph_short_name(ctx, sheet->graph, node, name));
    sheet->has_row[node] = true;
    return netcentral_context_poll(ctx, NULL, 0, 0);
}

/* `graph` is the one that the result speaks of. Its ids may be sparse, and the sheet's are not. */
static netcentral_status renumber(netcentral_context *ctx, netcentral_graph *graph,
                                  const sheet *sheet, uint64_t *node) {
    const char *name;
    if (nci_graph_is_numbered(graph))
        return NETCENTRAL_OK;
    NCI_TRY(netcentral_graph_node_name(ctx, graph, *node, &name));
    char *copy = nci_copy_text(ctx, name, strlen(name));
    netcentral_status status =
        copy ? netcentral_graph_find_node(ctx, sheet->graph, copy, node) : NETCENTRAL_ERROR_MEMORY;
    nci_free(copy);
    return status;
}

static netcentral_status add_cell(netcentral_context *ctx, netcentral_graph *graph,
                                  const netcentral_result *result, const char *column, size_t row,
                                  uint64_t node, nci_attribute_draft *draft) {
    char number[NCI_NUMBER_SIZE] = "";
    const char *text = number;
    const uint64_t *integers = netcentral_result_integers(result, column);
    const double *reals = netcentral_result_reals(result, column);
    int32_t type = netcentral_result_type(result, column);
    if (type == NETCENTRAL_TYPE_TEXT)
        text = netcentral_result_texts(result, column)[row];
    else if (type == NETCENTRAL_TYPE_NODE)
        NCI_TRY(netcentral_graph_node_name(ctx, graph, integers[row], &text));
    else if (type == NETCENTRAL_TYPE_BOOLEAN)
        text = integers[row] ? "true" : "false";
    else if (type == NETCENTRAL_TYPE_INTEGER)
        nci_format_integer(integers[row], number);
    else if (!isnan(reals[row]))
        nci_format_real(reals[row], number);
    if (!text || !text[0])
        return NETCENTRAL_OK;
    return nci_attribute_draft_add(ctx, draft, (uint32_t)node, text, strlen(text));
}

static netcentral_status read_result(netcentral_context *ctx, netcentral_graph *graph,
                                     const netcentral_result *result, sheet *sheet) {
    const char *column;
    for (size_t c = 0; (column = netcentral_result_column(result, c)); c++)
        if (strcmp(column, "node") != 0)
            NCI_TRY(nci_texts_append(ctx, &sheet->names, column, strlen(column)));
    NCI_TRY(begin_columns(ctx, sheet));
    const uint64_t *nodes = netcentral_result_integers(result, "node");
    if (!nodes || sheet->names.count == 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT,
                        "to annotate a graph, a result needs the column \"node\" and another");
    for (size_t row = 0; row < netcentral_result_rows(result); row++) {
        uint64_t node = nodes[row];
        NCI_TRY(renumber(ctx, graph, sheet, &node));
        NCI_TRY(begin_row(ctx, sheet, node));
        for (size_t c = 0, next = 0; (column = netcentral_result_column(result, c)); c++)
            if (strcmp(column, "node") != 0)
                NCI_TRY(add_cell(ctx, graph, result, column, row, node, &sheet->columns[next++]));
    }
    return NETCENTRAL_OK;
}

/* Where a file has what. */
typedef struct layout {
    size_t width, node, side, label;
} layout;

static bool is_value(const layout *layout, size_t column) {
    return column != layout->node && column != layout->side && column != layout->label;
}

static netcentral_status name_columns(netcentral_context *ctx, const layout *layout,
                                      const nci_row *header, sheet *sheet) {
    for (size_t c = 0; c < layout->width; c++) {
        nci_span cell = nci_row_cell(header, c);
        if (is_value(layout, c))
            NCI_TRY(nci_texts_append(ctx, &sheet->names, cell.text, cell.length));
    }
    return begin_columns(ctx, sheet);
}

static netcentral_status find_node(netcentral_context *ctx, const layout *layout,
                                   const nci_row *row, const sheet *sheet, uint64_t *node) {
    nci_span cell = nci_row_cell(row, layout->node), side = nci_row_cell(row, layout->side);
    char *name = NCI_NEW(ctx, char, side.length + cell.length + 2);
    if (!name)
        return NETCENTRAL_ERROR_MEMORY;
    memcpy(name, side.text, side.length);
    name[side.length] = side.length > 0 ? ':' : '\0';
    memcpy(name + side.length + (side.length > 0), cell.text, cell.length);
    netcentral_status status = netcentral_graph_find_node(ctx, sheet->graph, name, node);
    nci_free(name);
    return status;
}

static netcentral_status add_row(netcentral_context *ctx, const layout *layout, const nci_row *row,
                                 sheet *sheet) {
    uint64_t node;
    NCI_TRY(find_node(ctx, layout, row, sheet, &node));
    NCI_TRY(begin_row(ctx, sheet, node));
    for (size_t c = 0, next = 0; c < NCI_MIN(layout->width, row->count); c++) {
        nci_span cell = row->cells[c];
        if (is_value(layout, c) && cell.length > 0)
            NCI_TRY(nci_attribute_draft_add(ctx, &sheet->columns[next], (uint32_t)node, cell.text,
                                            cell.length));
        next += is_value(layout, c);
    }
    return NETCENTRAL_OK;
}

static bool has_attribute(const nci_parts *parts, const char *key) {
    for (size_t i = 0; i < parts->attribute_count; i++)
        if (!strcmp(parts->attributes[i].key, key))
            return true;
    return false;
}

/* The command repeats the graph's own labels beside its results, and those are not results. */
static netcentral_status read_table(netcentral_context *ctx, const char *path, nci_table *table,
                                    sheet *sheet) {
    const nci_row *header = nci_table_header(table);
    size_t node = nci_table_find(table, "node|id");
    bool labelled = has_attribute(nci_graph_parts(sheet->graph), "label");
    bool bipartite = nci_graph_is(sheet->graph, NETCENTRAL_BIPARTITE);
    layout layout = {header->count, node == NCI_NO_COLUMN ? 0 : node,
                     bipartite ? nci_table_find(table, "side") : NCI_NO_COLUMN,
                     labelled ? nci_table_find(table, "label") : NCI_NO_COLUMN};
    NCI_TRY(name_columns(ctx, &layout, header, sheet));
    uint64_t named;
    netcentral_status as_data = node == NCI_NO_COLUMN
                                    ? find_node(ctx, &layout, header, sheet, &named)
                                    : NETCENTRAL_ERROR_NOT_FOUND;
    if (as_data == NETCENTRAL_ERROR_MEMORY)
        return as_data;
    if (sheet->names.count == 0 || as_data == NETCENTRAL_OK)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s needs a header, with a column of nodes and one of values", path);
    for (nci_row row;;) {
        NCI_TRY(nci_table_next(ctx, table, &row));
        if (!row.cells)
            return NETCENTRAL_OK;
        netcentral_status status = add_row(ctx, &layout, &row, sheet);
        if (status != NETCENTRAL_OK)
            return nci_fail(ctx, status, "%s, line %" PRIu64 ": %s", path, row.line, ctx->message);
    }
}

static netcentral_status read_file(netcentral_context *ctx, const char *path, sheet *sheet) {
    nci_table *table;
    nci_table_config config = {.header = 1, .of_results = true, .graph = sheet->graph};
    NCI_TRY(nci_table_open(ctx, path, &config, "node|id", &table));
    netcentral_status status = read_table(ctx, path, table, sheet);
    nci_table_free(table);
    return status;
}

static netcentral_status add_attribute(netcentral_context *ctx, const sheet *sheet, size_t column,
                                       const char *prefix, nci_key_index *keys,
                                       nci_overlay *overlay) {
    size_t length;
    const char *text = nci_texts_get(&sheet->names, column, &length);
    char *name = nci_copy_text(ctx, text, length);
    nci_attribute *added = &overlay->owned.attributes[overlay->owned.attribute_count++];
    added->key = name ? nci_join_path(ctx, prefix, strlen(prefix), name) : NULL;
    nci_free(name);
    if (!added->key)
        return NETCENTRAL_ERROR_MEMORY;
    NCI_TRY(nci_attribute_draft_finish(ctx, &sheet->columns[column], overlay->served.out.node_count,
                                       added));
    uint32_t index;
    NCI_TRY(
        nci_texts_intern(ctx, &keys->texts, &keys->index, added->key, strlen(added->key), &index));
    if (index < overlay->served.attribute_count)
        nci_notice(ctx, "the attribute \"%s\" is replaced", added->key);
    else
        overlay->served.attribute_count++;
    overlay->served.attributes[index] = *added;
    return NETCENTRAL_OK;
}

static netcentral_status add_attributes(netcentral_context *ctx, const sheet *sheet,
                                        const char *prefix, netcentral_graph **annotated) {
    nci_overlay *overlay;
    nci_key_index keys = {0};
    netcentral_status status = nci_overlay_begin(ctx, sheet->graph, sheet->names.count, &overlay);
    if (status == NETCENTRAL_OK)
        status = nci_key_index_build(ctx, overlay->served.attributes,
                                     overlay->served.attribute_count, &keys);
    for (size_t column = 0; column < sheet->names.count && status == NETCENTRAL_OK; column++)
        status = add_attribute(ctx, sheet, column, prefix ? prefix : "", &keys, overlay);
    nci_key_index_free(&keys);
    return nci_overlay_finish(ctx, status, overlay, annotated);
}

/* From the result, or else from the file. */
static netcentral_status annotate(netcentral_context *ctx, netcentral_graph *graph,
                                  const netcentral_result *result, const char *path,
                                  const char *prefix, netcentral_graph **annotated) {
    sheet sheet = {0};
    NCI_TRY(nci_graph_with_parts(ctx, graph, &sheet.graph));
    sheet.has_row = NCI_NEW(ctx, bool, netcentral_graph_node_count(sheet.graph));
    netcentral_status status = NETCENTRAL_ERROR_MEMORY;
    if (sheet.has_row)
        status = result ? read_result(ctx, graph, result, &sheet) : read_file(ctx, path, &sheet);
    if (status == NETCENTRAL_OK)
        status = add_attributes(ctx, &sheet, prefix, annotated);
    for (size_t i = 0; sheet.columns && i < sheet.names.count; i++)
        nci_attribute_draft_free(&sheet.columns[i]);
    nci_free(sheet.columns);
    nci_texts_free(&sheet.names);
    nci_free(sheet.has_row);
    netcentral_graph_free(sheet.graph);
    return status;
}

netcentral_status netcentral_graph_annotate(netcentral_context *ctx, netcentral_graph *graph,
                                            const netcentral_result *result, const char *prefix,
                                            netcentral_graph **annotated) {
    NCI_CLEAR(annotated);
    NCI_REQUIRE(ctx, graph && result && annotated);
    return annotate(ctx, graph, result, NULL, prefix, annotated);
}

netcentral_status netcentral_graph_annotate_from_file(netcentral_context *ctx,
                                                      netcentral_graph *graph, const char *path,
                                                      const char *prefix,
                                                      netcentral_graph **annotated) {
    NCI_CLEAR(annotated);
    NCI_REQUIRE(ctx, graph && path && annotated);
    return annotate(ctx, graph, NULL, path, prefix, annotated);
}
