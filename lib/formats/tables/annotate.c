/* The columns of a table, or of a file of results, as attributes of the nodes. */
#include <netcentral/save.h>

#include "base/memory.h"
#include "formats/tables/advice.h"
#include "formats/tables/input.h"
#include "storage/file.h"
#include "storage/overlay.h"

typedef struct annotation {
    nci_table_input input;   /* its graph is the one that the ids belong to, which may be sparse */
    netcentral_graph *graph; /* the same in memory */
    size_t width, node, side, label, index;
    nci_attribute_draft *drafts; /* by column */
    bool *has_row;               /* by node */
} annotation;

static bool is_value(const annotation *a, size_t column) {
    return column != a->node && column != a->side && column != a->label && column != a->index;
}

/* The name is lent by the context. */
static netcentral_status name_of_id(netcentral_context *ctx, annotation *a, size_t column,
                                    nci_span *cell) {
    uint64_t id;
    NCI_TRY(nci_table_input_node(ctx, &a->input, column, (nci_span){0}, *cell, &id));
    NCI_TRY(netcentral_graph_node_name(ctx, a->input.graph, id, &cell->text));
    cell->length = strlen(cell->text);
    return NETCENTRAL_OK;
}

static netcentral_status find_node(netcentral_context *ctx, annotation *a, const nci_record *row,
                                   uint64_t *node) {
    nci_span cell = nci_record_cell(row, a->node), side = nci_record_cell(row, a->side);
    if (nci_graph_is_numbered(a->input.graph))
        return nci_table_input_node(ctx, &a->input, a->node, side, cell, node);
    if (nci_table_input_has_ids(&a->input, a->node))
        NCI_TRY(name_of_id(ctx, a, a->node, &cell));
    NCI_TRY(nci_table_input_spell(ctx, &a->input, side, cell));
    return netcentral_graph_find_node(ctx, a->graph, a->input.name, node);
}

/* Records pass over lists. An attribute takes one as JSON, as a CSV file of the result has it. */
static nci_span value_of(const annotation *a, const nci_record *row, size_t column) {
    if (nci_records_type(a->input.records, column) != NETCENTRAL_TYPE_LIST)
        return row->cells[column];
    const char *const *lists = (const char *const *)a->input.table->columns[column].view;
    return nci_span_of(lists[row->line - 1] ? lists[row->line - 1] : "");
}

static netcentral_status add_row(netcentral_context *ctx, annotation *a, const nci_record *row) {
    char name[NCI_SHORT_NAME_SIZE];
    uint64_t node;
    NCI_TRY(find_node(ctx, a, row, &node));
    if (a->has_row[node])
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "node %s has two rows, but an attribute has one value per node",
                        nci_graph_short_name(ctx, a->graph, node, name));
    a->has_row[node] = true;
    for (size_t c = 0; c < NCI_MIN(a->width, row->count); c++) {
        nci_span cell = value_of(a, row, c);
        if (!is_value(a, c) || cell.length == 0)
            continue;
        if (nci_table_input_has_ids(&a->input, c))
            NCI_TRY(name_of_id(ctx, a, c, &cell));
        NCI_TRY(
            nci_attribute_draft_add(ctx, &a->drafts[c], (uint32_t)node, cell.text, cell.length));
    }
    return netcentral_context_poll(ctx, NULL, 0, 0);
}

static bool has_attribute(const nci_parts *parts, const char *key) {
    for (size_t i = 0; i < parts->attribute_count; i++)
        if (!strcmp(parts->attributes[i].key, key))
            return true;
    return false;
}

/* The command repeats the graph's own labels beside its results, and those are not results. */
static netcentral_status choose_columns(netcentral_context *ctx, annotation *a) {
    const nci_records *records = a->input.records;
    const nci_record *header = nci_records_header(records);
    size_t node = nci_records_find(records, "node|id"), values = 0;
    bool labelled = a->input.path && has_attribute(nci_graph_parts(a->graph), "label");
    bool bipartite = nci_graph_is(a->graph, NETCENTRAL_BIPARTITE);
    a->width = header->count;
    a->node = node == NCI_NO_COLUMN ? 0 : node;
    a->side = bipartite ? nci_records_find(records, "side") : NCI_NO_COLUMN;
    a->label = labelled ? nci_records_find(records, "label") : NCI_NO_COLUMN;
    a->index = nci_records_is_filler(records, 0) ? 0 : NCI_NO_COLUMN;
    if (a->input.path && a->input.table && a->index == a->node && a->width > 2)
        return nci_fail(
            ctx, NETCENTRAL_ERROR_FORMAT,
            "%s: the nodes could be in pandas' index or in a column; call the right one "
            "\"node\"",
            a->input.origin.name);
    for (size_t c = 0; c < a->width; c++)
        values += is_value(a, c);
    if (!a->input.path && (node == NCI_NO_COLUMN || values == 0))
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT,
                        "to annotate a graph, a result needs the column \"node\" and another");
    netcentral_status as_data = node == NCI_NO_COLUMN && a->input.text
                                    ? find_node(ctx, a, header, &(uint64_t){0})
                                    : NETCENTRAL_ERROR_NOT_FOUND;
    if (as_data == NETCENTRAL_ERROR_MEMORY)
        return as_data;
    if (values == 0 || as_data == NETCENTRAL_OK)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s needs a header, with a column of nodes and one of values",
                        a->input.origin.name);
    return NETCENTRAL_OK;
}

static netcentral_status read_values(netcentral_context *ctx, annotation *a) {
    NCI_TRY(nci_graph_with_parts(ctx, a->input.graph, &a->graph));
    if (a->input.path) /* it has names, and the copy finds those without a request */
        a->input.graph = a->graph;
    nci_records_config config = {.header = 1, .of_results = true, .graph = a->graph};
    NCI_TRY(nci_table_input_open(ctx, &a->input, NULL));
    NCI_TRY(nci_table_input_begin(ctx, &a->input, &config, "node|id"));
    NCI_TRY(choose_columns(ctx, a));
    if (!(a->drafts = NCI_NEW(ctx, nci_attribute_draft, a->width)) ||
        !(a->has_row = NCI_NEW(ctx, bool, netcentral_graph_node_count(a->graph))))
        return NETCENTRAL_ERROR_MEMORY;
    for (nci_record row;;) {
        NCI_TRY(nci_records_next(ctx, a->input.records, &row));
        if (!row.cells)
            return NETCENTRAL_OK;
        NCI_TRY(nci_locate(ctx, add_row(ctx, a, &row), a->input.origin, row.line));
    }
}

static netcentral_status add_attribute(netcentral_context *ctx, annotation *a, size_t column,
                                       const char *prefix, nci_key_index *keys,
                                       nci_overlay *overlay) {
    nci_span heading = nci_records_header(a->input.records)->cells[column];
    NCI_TRY(nci_table_input_spell(ctx, &a->input, (nci_span){0}, heading));
    nci_attribute *added = &overlay->owned.attributes[overlay->owned.attribute_count++];
    if (!(added->key = nci_join_path(ctx, prefix, strlen(prefix), a->input.name)))
        return NETCENTRAL_ERROR_MEMORY;
    NCI_TRY(
        nci_attribute_draft_finish(ctx, &a->drafts[column], overlay->served.out.node_count, added));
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

static netcentral_status make_overlay(netcentral_context *ctx, annotation *a, const char *prefix,
                                      nci_key_index *keys, nci_overlay **overlay) {
    NCI_TRY(read_values(ctx, a));
    NCI_TRY(nci_overlay_begin(ctx, a->graph, a->width, overlay));
    const nci_parts *served = &(*overlay)->served;
    NCI_TRY(nci_key_index_build(ctx, served->attributes, served->attribute_count, keys));
    for (size_t column = 0; column < a->width; column++)
        if (is_value(a, column))
            NCI_TRY(add_attribute(ctx, a, column, prefix, keys, *overlay));
    return NETCENTRAL_OK;
}

static netcentral_status annotate(netcentral_context *ctx, nci_table_input input,
                                  const char *prefix, netcentral_graph **annotated) {
    annotation a = {.input = input};
    nci_key_index keys = {0};
    nci_overlay *overlay = NULL;
    nci_advice advice = {0};
    nci_advice_begin(ctx, &advice);
    netcentral_status status =
        nci_advice_end(ctx, &advice, make_overlay(ctx, &a, prefix ? prefix : "", &keys, &overlay));
    for (size_t i = 0; a.drafts && i < a.width; i++)
        nci_attribute_draft_free(&a.drafts[i]);
    nci_free(a.drafts);
    nci_free(a.has_row);
    nci_key_index_free(&keys);
    nci_table_input_close(&a.input);
    netcentral_graph_free(a.graph);
    return nci_overlay_finish(ctx, status, overlay, annotated);
}

netcentral_status netcentral_graph_annotate(netcentral_context *ctx, netcentral_graph *graph,
                                            const netcentral_result *result, const char *prefix,
                                            netcentral_graph **annotated) {
    NCI_CLEAR(annotated);
    NCI_REQUIRE(ctx, graph && result && annotated);
    graph = netcentral_result_graph(result, graph);
    return annotate(ctx, (nci_table_input){.table = result, .graph = graph}, prefix, annotated);
}

netcentral_status netcentral_graph_annotate_from_file(netcentral_context *ctx,
                                                      netcentral_graph *graph, const char *path,
                                                      const char *prefix,
                                                      netcentral_graph **annotated) {
    NCI_CLEAR(annotated);
    NCI_REQUIRE(ctx, graph && path && annotated);
    return annotate(ctx, (nci_table_input){.path = path, .graph = graph}, prefix, annotated);
}
