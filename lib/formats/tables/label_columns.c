/* Labels in a table: which column has the nodes, and which their classes. */
#include "formats/tables/label_entries.h"

#include "base/memory.h"
#include "formats/tables/headings.h"

#include <netcentral/graph.h>

typedef struct columns {
    const nci_table *table;
    size_t node, class, side;
} columns;

static size_t column_count(const nci_table *table) {
    return NCI_MAX(nci_table_width(table), nci_table_header(table)->count);
}

/* Classes repeat, unlike names and most measurements. */
static bool repeats(const nci_table *table, size_t column) {
    enum { COMPARED = 200 };
    size_t count, repeated = 0;
    const nci_row *rows = nci_table_sample(table, &count);
    count = NCI_MIN(count, (size_t)COMPARED);
    for (size_t i = 1; i < count; i++) {
        nci_span cell = nci_row_cell(&rows[i], column);
        for (size_t j = 0; j < i && cell.length; j++) {
            nci_span earlier = nci_row_cell(&rows[j], column);
            if (earlier.length == cell.length &&
                memcmp(earlier.text, cell.text, cell.length) == 0) {
                repeated++;
                break;
            }
        }
    }
    return repeated * 10 > count;
}

static bool is_any(const nci_table *table, size_t column) {
    return !nci_table_is_filler(table, column);
}

static bool is_named_like_class(const nci_table *table, size_t column) {
    static const char *const endings[] = {"class", "type", "category", "group"};
    nci_span name = nci_row_cell(nci_table_header(table), column);
    for (size_t i = 0; i < NCI_LENGTH(endings); i++) {
        size_t length = strlen(endings[i]);
        if (name.length >= length &&
            nci_span_is((nci_span){name.text + name.length - length, length}, endings[i]))
            return true;
    }
    return false;
}

/* "label" may also head readable names, which do not repeat. */
static bool is_repeating_label(const nci_table *table, size_t column) {
    return column == nci_table_find(table, "label") && repeats(table, column);
}

static bool repeats_words(const nci_table *table, size_t column) {
    return !nci_table_is_numeric(table, column) && repeats(table, column);
}

/* The column, other than the nodes', that passes a test; none if several do. */
static size_t only_column(const columns *c, bool (*test)(const nci_table *, size_t)) {
    size_t found = NCI_NO_COLUMN;
    for (size_t column = 0; column < column_count(c->table); column++) {
        if (column == c->node || !test(c->table, column))
            continue;
        if (found != NCI_NO_COLUMN)
            return NCI_NO_COLUMN;
        found = column;
    }
    return found;
}

static netcentral_status guess_class_column(netcentral_context *ctx, columns *c) {
    static bool (*const tests[])(const nci_table *, size_t) = {
        is_repeating_label, is_named_like_class, repeats_words, repeats};
    const nci_text *text = nci_table_text(c->table);
    const nci_row *header = nci_table_header(c->table);
    c->class = only_column(c, is_any);
    if (c->class != NCI_NO_COLUMN)
        return NETCENTRAL_OK;
    if (column_count(c->table) <= 2 && c->node == 0) {
        c->class = 1;
        return NETCENTRAL_OK;
    }
    for (size_t i = 0; i < NCI_LENGTH(tests) && c->class == NCI_NO_COLUMN; i++)
        c->class = only_column(c, tests[i]);
    if (c->class == NCI_NO_COLUMN && nci_table_find(c->table, "label") != c->node)
        c->class = nci_table_find(c->table, "label");
    if (c->class == NCI_NO_COLUMN) {
        size_t count;
        const nci_row *first = header->count ? header : nci_table_sample(c->table, &count);
        return nci_text_fail_at(ctx, text, first->line,
                                "cannot tell which of the %zu columns has the classes; give its "
                                "name or number as `class_column`",
                                column_count(c->table));
    }
    nci_span name = nci_row_cell(header, c->class);
    nci_notice(ctx, "%s: the classes are taken from column %zu%s%.*s; `class_column` picks another",
               nci_text_name(text), c->class + 1, name.length ? ", " : "", NCI_SHOW(name));
    return NETCENTRAL_OK;
}

static netcentral_status choose_columns(netcentral_context *ctx, const nci_labels_config *config,
                                        columns *c) {
    c->node = nci_table_find(c->table, NCI_NODE_HEADINGS);
    c->class = nci_table_find(c->table, NCI_CLASS_HEADINGS);
    if (config->node_column)
        NCI_TRY(nci_table_column(ctx, c->table, "node_column", config->node_column, &c->node));
    if (config->class_column)
        NCI_TRY(nci_table_column(ctx, c->table, "class_column", config->class_column, &c->class));
    if (c->node == c->class && config->node_column && config->class_column)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "`node_column` and `class_column` are the same column");
    if (c->node == c->class)
        *(config->node_column ? &c->class : &c->node) = NCI_NO_COLUMN;

    if (c->node == NCI_NO_COLUMN) {
        /* Row numbers are the nodes only if nothing else can be, as in a pandas Series. */
        size_t first = NCI_NO_COLUMN, others = 0;
        for (size_t column = column_count(c->table); column-- > 0;)
            if (column != c->class && is_any(c->table, column))
                first = column, others++;
        bool enough = others > (c->class == NCI_NO_COLUMN ? 1 : 0);
        c->node = enough ? first : c->class == 0;
    }
    return c->class == NCI_NO_COLUMN ? guess_class_column(ctx, c) : NETCENTRAL_OK;
}

/* A result on a bipartite graph has each node's side in a column of its own. */
static netcentral_status add_on_side(netcentral_context *ctx, nci_label_entries *entries,
                                     nci_span side, nci_span name, nci_span class, uint64_t line) {
    size_t length = side.length + 1 + name.length;
    char *sided = NCI_NEW_RAW(ctx, char, length);
    if (!sided)
        return NETCENTRAL_ERROR_MEMORY;
    memcpy(sided, side.text, side.length);
    sided[side.length] = ':';
    memcpy(sided + side.length + 1, name.text, name.length);
    netcentral_status status =
        nci_label_entries_add(ctx, entries, 0, (nci_span){sided, length}, class, line);
    nci_free(sided);
    return status;
}

static netcentral_status add_row(netcentral_context *ctx, nci_labels_reading *reading,
                                 const columns *c, const nci_row *row) {
    nci_span name = nci_row_cell(row, c->node), class = nci_row_cell(row, c->class);
    if (row->count > NCI_MAX(column_count(c->table), NCI_MAX(c->node, c->class) + 1))
        return nci_text_fail_at(ctx, reading->text, row->line,
                                "this row has %zu cells, unlike the others; put a name or class "
                                "that contains the delimiter in double quotes",
                                row->count);
    if (class.length && !name.length)
        return nci_text_fail_at(ctx, reading->text, row->line, "the class \"%.*s\" has no node",
                                NCI_SHOW(class));
    nci_span side = nci_row_cell(row, c->side);
    if (nci_span_equals(side, (nci_span){"left", 4}) ||
        nci_span_equals(side, (nci_span){"right", 5}))
        return add_on_side(ctx, &reading->entries, side, name, class, row->line);
    return nci_label_entries_add(ctx, &reading->entries, 0, name, class, row->line);
}

/* A name among numbers looks like a header, unless the graph has a node of that name. */
static netcentral_status recover_first_row(netcentral_context *ctx, nci_labels_reading *reading,
                                           const columns *c) {
    const nci_row *header = nci_table_header(c->table);
    reading->may_have_header = header->count == 0 && reading->config.label_header == NCI_AUTO;
    if (header->count == 0 || reading->config.label_header != NCI_AUTO ||
        nci_table_find(c->table, NCI_NODE_HEADINGS) == c->node)
        return NETCENTRAL_OK;
    bool known;
    NCI_TRY(nci_labels_is_node(ctx, reading, nci_row_cell(header, c->node), &known));
    bool numbered = nci_span_is(nci_row_cell(header, c->node), "0") &&
                    nci_span_is(nci_row_cell(header, c->class), "1");
    return known && !numbered ? add_row(ctx, reading, c, header) : NETCENTRAL_OK;
}

static netcentral_status read_rows(netcentral_context *ctx, nci_labels_reading *reading,
                                   nci_table *table) {
    bool own = nci_table_has_own_header(table);
    bool sided = own && netcentral_graph_flags(reading->graph) & NETCENTRAL_BIPARTITE &&
                 !reading->config.node_column && reading->config.label_by != NCI_BY_LABEL;
    columns c = {.table = table, .side = sided ? nci_table_find(table, "side") : NCI_NO_COLUMN};
    size_t sampled;
    /* A lone row that has a heading for nodes is a header, whatever its other cells say. */
    const nci_row *first = nci_table_sample(table, &sampled);
    if (sampled == 1 && first->count > 2 && nci_table_header(table)->count == 0 &&
        reading->config.label_header == NCI_AUTO && nci_span_is(first->cells[0], NCI_NODE_HEADINGS))
        return NETCENTRAL_OK;
    if (sampled > 0 || own || nci_table_header(table)->count == 2) {
        NCI_TRY(choose_columns(ctx, &reading->config, &c));
        NCI_TRY(recover_first_row(ctx, reading, &c));
    }
    for (nci_row row;;) {
        NCI_TRY(nci_table_next(ctx, table, &row));
        if (!row.cells)
            return NETCENTRAL_OK;
        NCI_TRY(add_row(ctx, reading, &c, &row));
    }
}

static netcentral_status settle_header(netcentral_context *ctx, nci_labels_reading *reading) {
    nci_labels_config *config = &reading->config;
    nci_span start;
    NCI_TRY(nci_text_peek(ctx, reading->text, 3, &start));
    /* pandas and R leave the heading of their row numbers empty. */
    bool corner =
        nci_span_starts(start, "\"\",") ||
        (start.length > 1 && strchr(",;", start.text[0]) && !strchr(",;\n", start.text[1]));
    if (config->label_header == NCI_AUTO && (corner || nci_picks_by_heading(config->node_column) ||
                                             nci_picks_by_heading(config->class_column)))
        config->label_header = true;
    return NETCENTRAL_OK;
}

/* A line that starts with a hashtag of the graph is no comment. */
static netcentral_status settle_comments(netcentral_context *ctx, nci_labels_reading *reading) {
    enum { HEAD_BYTES = 1 << 16, PROBED_LINES = 4 };
    nci_span rest, line;
    NCI_TRY(nci_text_peek(ctx, reading->text, HEAD_BYTES, &rest));
    for (int probed = 0;
         !reading->config.label_comments && probed < PROBED_LINES && nci_span_line(&rest, &line);) {
        nci_span name = {line.text, 0};
        while (name.length < line.length && !strchr(" \t,;|", line.text[name.length]))
            name.length++;
        if (name.length < 2 || !strchr("#%", name.text[0]))
            continue;
        bool known;
        NCI_TRY(nci_labels_is_node(ctx, reading, name, &known));
        reading->config.label_comments = known ? "none" : NULL;
        probed++;
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_labels_read_table(netcentral_context *ctx, nci_labels_reading *reading) {
    NCI_TRY(settle_header(ctx, reading));
    NCI_TRY(settle_comments(ctx, reading));
    nci_table_config config = {0};
    NCI_TRY(nci_options_read(ctx, NULL, nci_table_options, &config));
    config.header = reading->config.label_header;
    config.delimiter = reading->config.label_delimiter;
    config.comments = reading->config.label_comments;
    config.of_results = true;
    config.graph = reading->graph;
    nci_table *table = NULL;
    netcentral_status status =
        nci_table_from_text(ctx, reading->text, &config, NCI_KNOWN_HEADINGS, &table);
    if (status == NETCENTRAL_OK)
        status = read_rows(ctx, reading, table);
    nci_table_free(table);
    return status;
}
