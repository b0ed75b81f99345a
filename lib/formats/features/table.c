/* The rows of a table of features. */
#include "formats/features/sources.h"

#include "base/lookalike.h"
#include "formats/tables/headings.h"
#include "formats/tables/lookup.h"
#include "graph/graph.h"

typedef struct reading {
    nci_feature_table *table;
    nci_feature_loader *loader;
    nci_record row; /* of a file; a table's cells are read in place, without becoming text */
    uint64_t count; /* rows so far */
    char digits[NCI_NUMBER_SIZE];
    nci_spelling spelling;
} reading;

/* It may lie in r->digits. */
static nci_span cell_at(reading *r, size_t column) {
    const netcentral_result *table = r->table->input.table;
    if (!table || column == NCI_NO_COLUMN)
        return nci_record_cell(&r->row, column);
    return nci_span_of(nci_column_text(&table->columns[column], (size_t)r->count, r->digits));
}

static netcentral_status find_node(netcentral_context *ctx, reading *r, uint32_t *node) {
    nci_feature_table *t = r->table;
    if (t->node == NCI_NO_COLUMN || !t->input.graph)
        return nci_feature_row_by_number(ctx, r->loader, nci_first_node(t->config) + r->count,
                                         node);
    nci_span side = cell_at(r, t->side);
    if (side.length && !nci_span_equals(side, nci_span_of("left")) &&
        !nci_span_equals(side, nci_span_of("right")))
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "the side is \"%.*s\", not left or right; `feature_categories` makes that "
                        "column a feature",
                        NCI_SHOW(side));
    nci_span name = cell_at(r, t->node);
    uint64_t id;
    if (nci_table_input_has_ids(&t->input, t->node) &&
        nci_parse_integer(name.text, name.length, &id))
        return nci_feature_row_by_id(ctx, r->loader, id, node);
    bool named = name.length > 0;
    if (named && nci_is_missing_mark(name) && nci_records_is_numeric(t->input.records, t->node))
        NCI_TRY(nci_names_a_node(ctx, &t->input, name, &named));
    if (!named)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "this row names no node");
    NCI_TRY(nci_table_input_spell(ctx, &t->input, side, name));
    return nci_feature_row_by_name(ctx, r->loader, t->input.name, node);
}

static double typed_number(const nci_column *column, size_t row) {
    if (!nci_column_has(column, row))
        return NAN;
    if (column->type == NETCENTRAL_TYPE_REAL)
        return ((const double *)column->view)[row];
    return column->type == NETCENTRAL_TYPE_SIGNED ? (double)((const int64_t *)column->view)[row]
                                                  : (double)((const uint64_t *)column->view)[row];
}

static netcentral_status read_number(netcentral_context *ctx, reading *r, size_t column,
                                     double *value) {
    const nci_table_input *input = &r->table->input;
    if (input->table && input->table->columns[column].type != NETCENTRAL_TYPE_TEXT) {
        *value = typed_number(&input->table->columns[column], (size_t)r->count);
        return NETCENTRAL_OK;
    }
    nci_span cell = cell_at(r, column);
    if (cell.length == 0 || !nci_is_digit(cell.text[cell.length - 1])) {
        *value = nci_span_is(cell, "true") ? 1 : nci_span_is(cell, "false") ? 0 : NAN;
        if (!isnan(*value) || nci_is_gap(cell))
            return NETCENTRAL_OK;
    }
    netcentral_status status =
        nci_read_number(ctx, nci_records_dialect(input->records), cell, value);
    if (status == NETCENTRAL_OK || nci_is_number(cell))
        return status;
    return nci_fail(ctx, status,
                    "%s; leave a missing value empty, or name the column in `feature_categories` "
                    "or `feature_ignore`",
                    ctx->message);
}

static netcentral_status add_level(netcentral_context *ctx, reading *r, uint32_t node,
                                   size_t column, size_t category) {
    nci_span cell = cell_at(r, column);
    if (cell.length == 0 || nci_span_is(cell, NCI_MISSING_WORDS "|<na>"))
        return NETCENTRAL_OK;
    /* pandas writes whole numbers as 7.0 once one of them is missing. */
    if (cell.length > 2 && nci_span_is((nci_span){cell.text + cell.length - 2, 2}, ".0") &&
        nci_is_number(cell))
        cell.length -= 2;
    if (r->loader->merges) {
        NCI_TRY(nci_spell_plainly(ctx, cell.text, cell.length, &r->spelling));
        cell = (nci_span){r->spelling.text, r->spelling.length};
    }
    return nci_feature_draft_set_level(ctx, &r->loader->draft, node, category, cell.text,
                                       cell.length);
}

static netcentral_status add_cells(netcentral_context *ctx, reading *r, uint32_t node) {
    const nci_feature_table *t = r->table;
    uint32_t numbers = 0;
    for (size_t column = 0, categories = 0; column < t->width; column++) {
        char words[NCI_COLUMN_WORDS_SIZE];
        netcentral_status status = NETCENTRAL_OK;
        double value;
        if (t->roles[column] == NCI_ROLE_NUMBER) {
            status = read_number(ctx, r, column, &value);
            if (status == NETCENTRAL_OK)
                status = nci_feature_draft_add(ctx, &r->loader->draft, node, numbers++, value);
        } else if (nci_is_category(t->roles[column])) {
            status = add_level(ctx, r, node, column, categories++);
        } else if (t->roles[column] == NCI_ROLE_EMPTY && cell_at(r, column).length) {
            status = nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                              "it is empty in the first rows, but not here; give it a heading");
        }
        if (status != NETCENTRAL_OK)
            return nci_fail(ctx, status, "%s: %s", nci_feature_column_words(t, column, words),
                            ctx->message);
    }
    return NETCENTRAL_OK;
}

static netcentral_status add_row(netcentral_context *ctx, reading *r) {
    const nci_feature_table *t = r->table;
    char name[NCI_SHORT_NAME_SIZE];
    uint32_t node;
    netcentral_status status = find_node(ctx, r, &node);
    status = status ? status : add_cells(ctx, r, node);
    r->count++;
    if (status != NETCENTRAL_OK && t->of_attributes)
        return nci_fail(ctx, status, "node %s, attribute %s",
                        nci_graph_short_name(ctx, t->input.graph, r->count - 1, name),
                        ctx->message);
    return nci_locate(ctx, status, t->input.origin, t->input.table ? r->count : r->row.line);
}

static netcentral_status check_length(netcentral_context *ctx, const reading *r) {
    const nci_feature_table *t = r->table;
    size_t written = nci_records_written_count(t->input.records);
    size_t needed = t->width - (t->roles[t->width - 1] == NCI_ROLE_EMPTY);
    if (written >= needed && r->row.count <= t->width)
        return NETCENTRAL_OK;
    return nci_fail_at(ctx, t->input.origin, r->row.line,
                       "this row has %zu cell%s, and the %s has %zu; every row needs a cell for "
                       "each feature, which may be empty",
                       written, written == 1 ? "" : "s",
                       nci_records_header(t->input.records)->count ? "header" : "first row",
                       needed);
}

static netcentral_status add_rows(netcentral_context *ctx, reading *r) {
    const nci_table_input *input = &r->table->input;
    while (input->table && r->count < input->table->rows) {
        if (r->count % 1024 == 0)
            NCI_TRY(netcentral_context_poll(ctx, NCI_FEATURES_STAGE, r->count, input->table->rows));
        NCI_TRY(add_row(ctx, r));
    }
    if (r->table->header_is_data) {
        nci_record second = r->row;
        r->row = *nci_records_header(input->records);
        NCI_TRY(add_row(ctx, r));
        r->row = second;
    }
    while (r->row.cells) {
        NCI_TRY(check_length(ctx, r));
        NCI_TRY(add_row(ctx, r));
        NCI_TRY(nci_records_next(ctx, input->records, &r->row));
    }
    return NETCENTRAL_OK;
}

/* Row numbers, written or not, are the nodes only if they fit the graph. */
static netcentral_status check_nodes(netcentral_context *ctx, const reading *r) {
    const nci_feature_table *t = r->table;
    nci_feature_loader *loader = r->loader;
    uint64_t nodes = netcentral_graph_node_count(loader->graph);
    if (t->node == NCI_NO_COLUMN && t->config->feature_first_node == NETCENTRAL_UNLIMITED)
        return nci_feature_check_numbering(ctx, loader, r->count,
                                           "give the column of nodes as `feature_node_column`, or "
                                           "the first row's node as `feature_first_node`");
    bool by_index = t->node == 0 && !t->config->feature_node_column && !t->header_is_data &&
                    nci_records_is_filler(t->input.records, 0);
    if (by_index && loader->matched > 0 && loader->matched < nodes && r->count == nodes)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "%s has a row for each node, but the numbers in its unnamed first column "
                        "are not the nodes' names; give the first row's node as "
                        "`feature_first_node`, or the column of nodes as `feature_node_column`",
                        loader->name);
    return NETCENTRAL_OK;
}

/* One heading beside the empty one above an index, which the text layer takes for a title or data.
 */
static netcentral_status starts_as_series(netcentral_context *ctx, nci_text *text, bool *series) {
    enum { LONGEST = 256 };
    nci_span head, line;
    NCI_TRY(nci_starts_with_corner(ctx, text, series));
    NCI_TRY(nci_text_peek(ctx, text, LONGEST, &head));
    if (!*series || !nci_span_line(&head, &line))
        return NETCENTRAL_OK;
    size_t start = line.text[0] == '"' ? 3 : 1;
    nci_span heading = {line.text + start, line.length - start};
    *series = !memchr(heading.text, line.text[start - 1], heading.length) &&
              (!nci_is_number(heading) || nci_span_is(heading, "0"));
    return NETCENTRAL_OK;
}

/* Leaves a file's first row in r->row, since only that shows the empty cells at its end. */
static netcentral_status begin(netcentral_context *ctx, reading *r) {
    nci_feature_table *t = r->table;
    const nci_node_features_config *config = t->config;
    nci_records_config dialect = {
        .header = config->feature_header, .judge = nci_judge_feature_header, .long_lines = true};
    bool series = false;
    if (t->input.text)
        NCI_TRY(starts_as_series(ctx, t->input.text, &series));
    if (dialect.header == NCI_AUTO &&
        (series || nci_picks_by_heading(config->feature_node_column) ||
         nci_picks_by_heading(config->feature_ignore) ||
         nci_picks_by_heading(config->feature_categories)))
        dialect.header = true;
    NCI_TRY(nci_table_input_begin(ctx, &t->input, &dialect, NCI_KNOWN_HEADINGS));
    if (t->input.text)
        NCI_TRY(nci_records_next(ctx, t->input.records, &r->row));
    if (t->input.table ? t->input.table->rows == 0 : !r->row.cells)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s has no rows", r->loader->name);
    size_t headings = nci_records_header(t->input.records)->count;
    t->width = headings ? NCI_MAX(headings, nci_records_width(t->input.records))
                        : NCI_MAX(r->row.count, nci_records_written_count(t->input.records));
    return nci_assign_feature_roles(ctx, t);
}

static netcentral_status read_table(netcentral_context *ctx, reading *r) {
    nci_feature_draft *draft = &r->loader->draft;
    NCI_TRY(begin(ctx, r));
    size_t categories = 0;
    for (size_t column = 0; column < r->table->width; column++) {
        draft->schema.numbers += r->table->roles[column] == NCI_ROLE_NUMBER;
        categories += nci_is_category(r->table->roles[column]);
    }
    draft->gives_zeros = true;
    NCI_TRY(nci_feature_draft_categories(ctx, draft, categories));
    NCI_TRY(add_rows(ctx, r));
    NCI_TRY(check_nodes(ctx, r));
    return nci_settle_feature_columns(ctx, r->loader, r->table);
}

netcentral_status nci_features_read_table(netcentral_context *ctx, nci_feature_loader *loader,
                                          nci_feature_table *table) {
    reading r = {.table = table, .loader = loader};
    netcentral_status status = read_table(ctx, &r);
    nci_spelling_free(&r.spelling);
    return status;
}
