#include "formats/tables/new_values.h"

#include "base/memory.h"
#include "formats/tables/advice.h"
#include "formats/tables/lookup.h"
#include "storage/snapshot/changes.h"

typedef struct reading {
    nci_table_input input;
    netcentral_changes *changes;
    size_t node, side;
    size_t target;  /* if the rows are edges, whose sources are then in `node` */
    nci_texts keys; /* by column, terminated; empty for a column that is no attribute */
    nci_idmap listed;
} reading;

static netcentral_status add_node(netcentral_context *ctx, reading *r, uint32_t *node) {
    const char *name = r->input.name;
    char digits[NCI_NUMBER_SIZE];
    bool right = !strncmp(name, "right:", strlen("right:"));
    if (nci_graph_is(r->input.graph, NETCENTRAL_BIPARTITE)) {
        if (!right && strncmp(name, "left:", strlen("left:")) != 0)
            return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                            "the new node \"%.*s\" needs a side: give a column \"side\" with left "
                            "or right",
                            NCI_SHOW(nci_span_of(name)));
        name = strchr(name, ':') + 1;
    }
    name = nci_is_whole_real(name, digits) ? digits : name;
    return nci_changes_node(ctx, r->changes, right, name, true, node);
}

static netcentral_status find_or_add(netcentral_context *ctx, reading *r, const nci_record *row,
                                     uint32_t *node) {
    netcentral_graph *graph = r->input.graph;
    uint64_t id = 0;
    NCI_TRY(nci_table_input_spell(ctx, &r->input, nci_record_cell(row, r->side),
                                  nci_record_cell(row, r->node)));
    netcentral_status status = nci_find_listed_node(ctx, graph, r->input.name, true, &id);
    if (status == NETCENTRAL_ERROR_NOT_FOUND)
        return add_node(ctx, r, node);
    *node = (uint32_t)id;
    return status;
}

static netcentral_status find_edge(netcentral_context *ctx, reading *r, const nci_record *row,
                                   nci_edge *edge) {
    netcentral_graph *graph = r->input.graph;
    char from[NCI_SHORT_NAME_SIZE], to[NCI_SHORT_NAME_SIZE];
    uint64_t ends[2];
    for (int end = 0; end < 2; end++) {
        const char *side = !nci_graph_is(graph, NETCENTRAL_BIPARTITE) ? "" : end ? "right" : "left";
        NCI_TRY(nci_table_input_spell(ctx, &r->input, nci_span_of(side),
                                      nci_record_cell(row, end ? r->target : r->node)));
        NCI_TRY(nci_find_listed_node(ctx, graph, r->input.name, true, &ends[end]));
    }
    *edge = (nci_edge){(uint32_t)ends[0], (uint32_t)ends[1]};
    if (nci_snapshot_has_edge(r->changes->old, edge->source, edge->target))
        return NETCENTRAL_OK;
    return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND, "the graph has no edge from %s to %s",
                    nci_graph_short_name(ctx, graph, ends[0], from),
                    nci_graph_short_name(ctx, graph, ends[1], to));
}

static netcentral_status read_row(netcentral_context *ctx, reading *r, const nci_record *row) {
    char name[NCI_SHORT_NAME_SIZE];
    nci_edge ends = {0, NCI_NONE};
    uint32_t index;
    size_t rows = r->listed.count;
    NCI_TRY(r->target == NCI_NO_COLUMN ? find_or_add(ctx, r, row, &ends.source)
                                       : find_edge(ctx, r, row, &ends));
    NCI_TRY(nci_idmap_add(ctx, &r->listed, ends.source, &index));
    if (index < rows && r->target == NCI_NO_COLUMN)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "node %s has two rows, but an attribute has one value per node",
                        nci_changes_name(ctx, r->changes, ends.source, name));
    for (size_t c = 0; c < NCI_MIN(r->keys.count, row->count); c++) {
        const char *key = nci_changes_text(&r->keys, c);
        if (*key && row->cells[c].length > 0)
            NCI_TRY(nci_changes_value(ctx, r->changes, ends, key, row->cells[c].text,
                                      row->cells[c].length));
    }
    return netcentral_context_poll(ctx, NULL, 0, 0);
}

/* A first row of data must not pass for a header, so the nodes' column needs its heading unless
 * the graph has the node of the next row and not that of the first. */
static netcentral_status find_node_column(netcentral_context *ctx, reading *r) {
    const nci_records *records = r->input.records;
    size_t source = nci_records_find(records, "source");
    bool of_nodes = source == NCI_NO_COLUMN || nci_records_find(records, "node") != NCI_NO_COLUMN;
    r->target = of_nodes ? NCI_NO_COLUMN : nci_records_find(records, "target");
    r->node = r->target == NCI_NO_COLUMN ? nci_records_find(records, "node|id") : source;
    if (r->node != NCI_NO_COLUMN)
        return NETCENTRAL_OK;
    size_t count;
    const nci_record *rows = nci_records_sample(records, &count);
    bool above = false, below = false;
    r->node = 0;
    NCI_TRY(
        nci_names_a_node(ctx, &r->input, nci_record_cell(nci_records_header(records), 0), &above));
    if (count > 0)
        NCI_TRY(nci_names_a_node(ctx, &r->input, nci_record_cell(rows, 0), &below));
    if (!above && below && !(r->input.table && nci_records_is_filler(records, 0)))
        return NETCENTRAL_OK;
    return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s needs a header, with a column \"node\"",
                    r->input.origin.name);
}

static netcentral_status read_file(netcentral_context *ctx, reading *r) {
    nci_records_config config = {.header = 1, .of_results = true, .graph = r->input.graph};
    NCI_TRY(nci_table_input_open(ctx, &r->input, NULL));
    NCI_TRY(nci_table_input_begin(ctx, &r->input, &config, "node|id"));
    NCI_TRY(find_node_column(ctx, r));
    nci_records *records = r->input.records;
    const nci_record *header = nci_records_header(records);
    r->side = nci_graph_is(r->input.graph, NETCENTRAL_BIPARTITE) ? nci_records_find(records, "side")
                                                                 : NCI_NO_COLUMN;
    for (size_t c = 0; c < header->count; c++) {
        bool is_value = c != r->node && c != r->target && c != r->side &&
                        !(c == 0 && nci_records_is_filler(records, 0));
        NCI_TRY(nci_append_name(ctx, &r->keys, is_value ? header->cells[c] : nci_span_of("")));
    }
    for (nci_record row;;) {
        NCI_TRY(nci_records_next(ctx, records, &row));
        if (!row.cells)
            return NETCENTRAL_OK;
        NCI_TRY(nci_locate(ctx, read_row(ctx, r, &row), r->input.origin, row.line));
    }
}

netcentral_status nci_read_new_values(netcentral_context *ctx, const char *path,
                                      netcentral_changes *changes) {
    reading r = {.input = {.path = path, .graph = changes->graph}, .changes = changes};
    size_t known = changes->names.count;
    nci_advice advice = {0};
    nci_advice_begin(ctx, &advice);
    netcentral_status status = nci_advice_end(ctx, &advice, read_file(ctx, &r));
    size_t added = changes->names.count - known;
    if (status == NETCENTRAL_OK && added > 0)
        nci_notice(ctx, "%s: added %zu node%s that no edge names, such as \"%.*s\"", path, added,
                   added > 1 ? "s" : "",
                   NCI_SHOW(nci_span_of(nci_changes_text(&changes->names, known) + 1)));
    nci_table_input_close(&r.input);
    nci_texts_free(&r.keys);
    nci_idmap_free(&r.listed);
    return status;
}
