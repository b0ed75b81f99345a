/* The columns of a table, or of a file of results, as attributes of the nodes or the edges. */
#include <netcentral/save.h>

#include "base/memory.h"
#include "formats/tables/advice.h"
#include "formats/tables/lookup.h"
#include "storage/edge_attributes.h"
#include "storage/file.h"
#include "storage/overlay.h"

typedef struct annotation {
    nci_table_input input;   /* its graph is the one that the ids belong to, which may be sparse */
    netcentral_graph *graph; /* the same in memory */
    bool of_edges;
    size_t width, index;
    size_t node[2], side[2], label[2]; /* the columns of a node, or of an edge's two ends */
    uint64_t row_count;                /* the graph's nodes, or its arcs */
    nci_attribute_draft *drafts;       /* by column */
    bool *has_row;                     /* by node or arc */
} annotation;

static bool is_value(const annotation *a, size_t column) {
    for (size_t end = 0; end <= a->of_edges; end++)
        if (column == a->node[end] || column == a->side[end] || column == a->label[end])
            return false;
    return column != a->index;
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
                                   size_t column, nci_span side, uint64_t *node) {
    nci_span cell = nci_record_cell(row, column);
    if (nci_graph_is_numbered(a->input.graph))
        return nci_table_input_node(ctx, &a->input, column, side, cell, node);
    if (nci_table_input_has_ids(&a->input, column))
        NCI_TRY(name_of_id(ctx, a, column, &cell));
    NCI_TRY(nci_table_input_spell(ctx, &a->input, side, cell));
    return netcentral_graph_find_node(ctx, a->graph, a->input.name, node);
}

static netcentral_status find_arc(netcentral_context *ctx, annotation *a, const nci_record *row,
                                  const nci_span sides[2], uint64_t *arc) {
    uint64_t ends[2];
    for (size_t end = 0; end < 2; end++)
        NCI_TRY(find_node(ctx, a, row, a->node[end], sides[end], &ends[end]));
    return nci_graph_find_arc(ctx, a->graph, ends[0], ends[1], arc);
}

/* Where no column tells the sides, the left end comes first if there is such an edge. */
static netcentral_status find_edge(netcentral_context *ctx, annotation *a, const nci_record *row,
                                   uint64_t *arc) {
    const nci_span told[] = {nci_record_cell(row, a->side[0]), nci_record_cell(row, a->side[1])};
    const nci_span guessed[] = {nci_span_of("left"), nci_span_of("right"), nci_span_of("left")};
    bool guesses =
        nci_graph_is(a->graph, NETCENTRAL_BIPARTITE) && !told[0].length && !told[1].length;
    for (size_t i = 0; guesses && i < 2; i++) {
        netcentral_status status = find_arc(ctx, a, row, guessed + i, arc);
        if (status != NETCENTRAL_ERROR_NOT_FOUND)
            return status;
    }
    return find_arc(ctx, a, row, told, arc);
}

/* The node or arc that a row gives values to. */
static netcentral_status find_owner(netcentral_context *ctx, annotation *a, const nci_record *row,
                                    uint64_t *owner) {
    char name[NCI_SHORT_NAME_SIZE];
    NCI_TRY(a->of_edges
                ? find_edge(ctx, a, row, owner)
                : find_node(ctx, a, row, a->node[0], nci_record_cell(row, a->side[0]), owner));
    if (a->has_row[*owner] && a->of_edges)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "this edge has two rows, but an attribute has one value per edge");
    if (a->has_row[*owner])
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "node %s has two rows, but an attribute has one value per node",
                        nci_graph_short_name(ctx, a->graph, *owner, name));
    a->has_row[*owner] = true;
    return NETCENTRAL_OK;
}

/* Records pass over lists. An attribute takes one as JSON, as a CSV file of the result has it. */
static nci_span value_of(const annotation *a, const nci_record *row, size_t column) {
    if (nci_records_type(a->input.records, column) != NETCENTRAL_TYPE_LIST)
        return row->cells[column];
    const char *const *lists = (const char *const *)a->input.table->columns[column].view;
    return nci_span_of(lists[row->line - 1] ? lists[row->line - 1] : "");
}

static netcentral_status add_row(netcentral_context *ctx, annotation *a, const nci_record *row) {
    uint64_t owner;
    NCI_TRY(find_owner(ctx, a, row, &owner));
    for (size_t c = 0; c < NCI_MIN(a->width, row->count); c++) {
        nci_span cell = value_of(a, row, c);
        if (!is_value(a, c) || cell.length == 0)
            continue;
        if (nci_table_input_has_ids(&a->input, c))
            NCI_TRY(name_of_id(ctx, a, c, &cell));
        NCI_TRY(
            nci_attribute_draft_add(ctx, &a->drafts[c], (uint32_t)owner, cell.text, cell.length));
    }
    return netcentral_context_poll(ctx, NULL, 0, 0);
}

static bool has_attribute(const nci_parts *parts, const char *key) {
    for (size_t i = 0; i < parts->attribute_count; i++)
        if (!strcmp(parts->attributes[i].key, key))
            return true;
    return false;
}

/* Nodes may have attributes called source and target. Those stand later, and name no nodes. */
static netcentral_status choose_ends(netcentral_context *ctx, annotation *a) {
    const nci_records *records = a->input.records;
    size_t count;
    const nci_record *first = nci_records_sample(records, &count);
    a->node[0] = nci_records_find(records, "source");
    a->node[1] = nci_records_find(records, "target");
    a->of_edges = NCI_MAX(a->node[0], a->node[1]) != NCI_NO_COLUMN &&
                  nci_records_find(records, "node") == NCI_NO_COLUMN;
    bool lead = NCI_MIN(a->node[0], a->node[1]) == (a->index == 0);
    for (size_t end = 0; end < 2 && a->of_edges && !lead && count > 0; end++)
        if (!nci_table_input_has_ids(&a->input, a->node[end]))
            NCI_TRY(nci_names_a_node(ctx, &a->input, nci_record_cell(first, a->node[end]),
                                     &a->of_edges));
    return NETCENTRAL_OK;
}

/* The command repeats the graph's own labels beside its results, and those are not results. */
static netcentral_status choose_columns(netcentral_context *ctx, annotation *a) {
    static const char *const sides[] = {"side", "source_side", "target_side"};
    static const char *const labels[] = {"label", "source_label", "target_label"};
    const nci_records *records = a->input.records;
    const nci_record *header = nci_records_header(records);
    size_t node = nci_records_find(records, "node|id"), values = 0;
    bool labelled = a->input.path && has_attribute(nci_graph_parts(a->graph), "label");
    bool bipartite = nci_graph_is(a->graph, NETCENTRAL_BIPARTITE);
    a->width = header->count;
    a->index = nci_records_is_filler(records, 0) ? 0 : NCI_NO_COLUMN;
    NCI_TRY(choose_ends(ctx, a));
    if (!a->of_edges)
        a->node[0] = node == NCI_NO_COLUMN ? 0 : node;
    for (size_t end = 0; end <= a->of_edges; end++) {
        size_t kind = a->of_edges + end;
        a->side[end] = bipartite ? nci_records_find(records, sides[kind]) : NCI_NO_COLUMN;
        a->label[end] = labelled ? nci_records_find(records, labels[kind]) : NCI_NO_COLUMN;
    }
    if (a->input.path && a->input.table && a->index == a->node[0] && a->width > 2)
        return nci_fail(
            ctx, NETCENTRAL_ERROR_FORMAT,
            "%s: the nodes could be in pandas' index or in a column; call the right one "
            "\"node\"",
            a->input.origin.name);
    for (size_t c = 0; c < a->width; c++)
        values += is_value(a, c);
    if (a->of_edges && values == 0)
        return nci_fail(ctx, a->input.path ? NETCENTRAL_ERROR_FORMAT : NETCENTRAL_ERROR_ARGUMENT,
                        "%s lists edges, but has no column of values", a->input.origin.name);
    if (a->of_edges)
        return NETCENTRAL_OK;
    if (!a->input.path && (node == NCI_NO_COLUMN || values == 0))
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT,
                        "to annotate a graph, a result needs the column \"node\" and another, or "
                        "\"source\", \"target\" and another");
    netcentral_status as_data = node == NCI_NO_COLUMN && a->input.text
                                    ? find_node(ctx, a, header, 0, (nci_span){0}, &(uint64_t){0})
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
    const nci_csr *out = &nci_graph_parts(a->graph)->out;
    a->row_count = a->of_edges ? out->arc_count : out->node_count;
    if (a->of_edges && a->row_count >= NCI_NONE)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "attributes of edges need fewer than %" PRIu32 " arcs", NCI_NONE);
    if (a->of_edges)
        NCI_TRY(nci_graph_verify(ctx, a->graph));
    if (!(a->drafts = NCI_NEW(ctx, nci_attribute_draft, a->width)) ||
        !(a->has_row = NCI_NEW(ctx, bool, a->row_count)))
        return NETCENTRAL_ERROR_MEMORY;
    for (nci_record row;;) {
        NCI_TRY(nci_records_next(ctx, a->input.records, &row));
        if (!row.cells)
            return NETCENTRAL_OK;
        NCI_TRY(nci_locate(ctx, add_row(ctx, a, &row), a->input.origin, row.line));
    }
}

/* The attributes of the nodes, or those of the edges. */
typedef struct attribute_list {
    nci_attribute *items;
    size_t *count;
} attribute_list;

static attribute_list list_of(const annotation *a, nci_parts *parts) {
    return a->of_edges ? (attribute_list){parts->edge_attributes, &parts->edge_attribute_count}
                       : (attribute_list){parts->attributes, &parts->attribute_count};
}

/* The list that is served stands behind the room for the new attributes, and is freed with it. */
static netcentral_status make_room_for_edges(netcentral_context *ctx, size_t room,
                                             nci_overlay *overlay) {
    nci_parts *served = &overlay->served;
    nci_attribute *list = NCI_NEW(ctx, nci_attribute, 2 * room + served->edge_attribute_count);
    if (!list)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < served->edge_attribute_count; i++)
        list[room + i] = served->edge_attributes[i];
    overlay->owned.edge_attributes = list;
    served->edge_attributes = list + room;
    return NETCENTRAL_OK;
}

static netcentral_status add_attribute(netcentral_context *ctx, annotation *a, size_t column,
                                       const char *prefix, nci_key_index *keys,
                                       nci_overlay *overlay) {
    nci_span heading = nci_records_header(a->input.records)->cells[column];
    NCI_TRY(nci_table_input_spell(ctx, &a->input, (nci_span){0}, heading));
    attribute_list owned = list_of(a, &overlay->owned), served = list_of(a, &overlay->served);
    nci_attribute *added = &owned.items[(*owned.count)++];
    if (!(added->key = nci_join_path(ctx, prefix, strlen(prefix), a->input.name)))
        return NETCENTRAL_ERROR_MEMORY;
    NCI_TRY(nci_attribute_draft_finish(ctx, &a->drafts[column], a->row_count, added));
    uint32_t index;
    NCI_TRY(
        nci_texts_intern(ctx, &keys->texts, &keys->index, added->key, strlen(added->key), &index));
    if (index < *served.count)
        nci_notice(ctx, "the attribute \"%s\" is replaced", added->key);
    else
        ++*served.count;
    served.items[index] = *added;
    return NETCENTRAL_OK;
}

static netcentral_status make_overlay(netcentral_context *ctx, annotation *a, const char *prefix,
                                      nci_key_index *keys, nci_overlay **overlay) {
    NCI_TRY(read_values(ctx, a));
    NCI_TRY(nci_overlay_begin(ctx, a->graph, a->width, overlay));
    if (a->of_edges)
        NCI_TRY(make_room_for_edges(ctx, a->width, *overlay));
    attribute_list served = list_of(a, &(*overlay)->served);
    NCI_TRY(nci_key_index_build(ctx, served.items, *served.count, keys));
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
