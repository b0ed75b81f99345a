/* Labels in a table: which column has the nodes, and which their classes. */
#include "formats/tables/label_entries.h"

#include "formats/tables/headings.h"

#include <netcentral/graph.h>

typedef struct columns {
    const nci_records *records;
    size_t node, class, side;
} columns;

static size_t column_count(const nci_records *records) {
    return NCI_MAX(nci_records_width(records), nci_records_header(records)->count);
}

/* Classes repeat, unlike names and most measurements. */
static bool repeats(const nci_records *records, size_t column) {
    enum { COMPARED = 200 };
    size_t count, repeated = 0;
    const nci_record *rows = nci_records_sample(records, &count);
    count = NCI_MIN(count, (size_t)COMPARED);
    for (size_t i = 1; i < count; i++) {
        nci_span cell = nci_record_cell(&rows[i], column);
        for (size_t j = 0; j < i && cell.length; j++) {
            if (nci_span_equals(nci_record_cell(&rows[j], column), cell)) {
                repeated++;
                break;
            }
        }
    }
    return repeated * 10 > count;
}

static bool is_any(const nci_records *records, size_t column) {
    return !nci_records_is_filler(records, column);
}

static bool is_named_like_class(const nci_records *records, size_t column) {
    static const char *const endings[] = {"class", "type", "category", "group"};
    nci_span name = nci_record_cell(nci_records_header(records), column);
    for (size_t i = 0; i < NCI_LENGTH(endings); i++) {
        size_t length = strlen(endings[i]);
        if (name.length >= length &&
            nci_span_is((nci_span){name.text + name.length - length, length}, endings[i]))
            return true;
    }
    return false;
}

/* "label" may also head readable names, which do not repeat. */
static bool is_repeating_label(const nci_records *records, size_t column) {
    return column == nci_records_find(records, "label") && repeats(records, column);
}

static bool repeats_words(const nci_records *records, size_t column) {
    return !nci_records_is_numeric(records, column) && repeats(records, column);
}

/* The column, other than the nodes', that passes a test; none if several do. */
static size_t only_column(const columns *c, bool (*test)(const nci_records *, size_t)) {
    size_t found = NCI_NO_COLUMN;
    for (size_t column = 0; column < column_count(c->records); column++) {
        if (column == c->node || !test(c->records, column))
            continue;
        if (found != NCI_NO_COLUMN)
            return NCI_NO_COLUMN;
        found = column;
    }
    return found;
}

static bool is_binary(const nci_records *records, size_t column) {
    size_t count;
    const nci_record *rows = nci_records_sample(records, &count);
    for (size_t i = 0; i < count; i++)
        if (!nci_span_is(nci_record_cell(&rows[i], column), "0|1|0.0|1.0|true|false"))
            return false;
    return count > 0;
}

/* Whether rows differ in length, and go on with classes that other rows start with. */
static bool lists_classes(const columns *c) {
    size_t count;
    const nci_record *rows = nci_records_sample(c->records, &count);
    bool ragged = false, shared = false;
    for (size_t i = 0; i < count; i++) {
        ragged |= rows[i].count != rows[0].count;
        for (size_t j = 0; rows[i].count > 2 && !shared && j < count; j++)
            shared = j != i && nci_span_equals(rows[i].cells[2], nci_record_cell(&rows[j], 1));
    }
    return ragged && shared && c->node == 0 && nci_records_header(c->records)->count == 0;
}

static netcentral_status refuse_several_labels(netcentral_context *ctx, const columns *c) {
    size_t others = 0, binary = 0;
    for (size_t column = 0; column < column_count(c->records); column++) {
        bool other = column != c->node && is_any(c->records, column);
        others += other;
        binary += other && is_binary(c->records, column) &&
                  !is_named_like_class(c->records, column) &&
                  column != nci_records_find(c->records, "label");
    }
    bool multi_hot = others > 1 && binary == others;
    if (!multi_hot && !lists_classes(c))
        return NETCENTRAL_OK;
    return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                    "%s has %s; " NCI_ONE_CLASS "; `class_column` takes one column",
                    nci_records_origin(c->records).name,
                    multi_hot ? "a column of 0 and 1 for each class (multi-hot or one-hot)"
                              : "rows with several classes");
}

static netcentral_status guess_class_column(netcentral_context *ctx, columns *c) {
    static bool (*const tests[])(const nci_records *, size_t) = {
        is_repeating_label, is_named_like_class, repeats_words, repeats};
    nci_origin origin = nci_records_origin(c->records);
    const nci_record *header = nci_records_header(c->records);
    NCI_TRY(refuse_several_labels(ctx, c));
    c->class = only_column(c, is_any);
    if (c->class != NCI_NO_COLUMN)
        return NETCENTRAL_OK;
    if (column_count(c->records) <= 2 && c->node == 0) {
        c->class = 1;
        return NETCENTRAL_OK;
    }
    for (size_t i = 0; i < NCI_LENGTH(tests) && c->class == NCI_NO_COLUMN; i++)
        c->class = only_column(c, tests[i]);
    if (c->class == NCI_NO_COLUMN && nci_records_find(c->records, "label") != c->node)
        c->class = nci_records_find(c->records, "label");
    if (c->class == NCI_NO_COLUMN) {
        size_t count;
        const nci_record *first = header->count ? header : nci_records_sample(c->records, &count);
        return nci_fail_at(
            ctx, origin, NCI_MAX(first->line, 1),
            "cannot tell which of the %zu columns has the classes; give its "
            "name or number as `class_column`, since a node cannot have several labels",
            column_count(c->records));
    }
    nci_span name = nci_record_cell(header, c->class);
    nci_notice(ctx, "%s: the classes are taken from column %zu%s%.*s; `class_column` picks another",
               origin.name, c->class + 1, name.length ? ", " : "", NCI_SHOW(name));
    return NETCENTRAL_OK;
}

static netcentral_status choose_columns(netcentral_context *ctx, const nci_labels_config *config,
                                        columns *c) {
    c->node = nci_records_find(c->records, NCI_NODE_HEADINGS);
    c->class = nci_records_find(c->records, NCI_CLASS_HEADINGS);
    if (config->node_column)
        NCI_TRY(nci_records_column(ctx, c->records, "node_column", config->node_column, &c->node));
    if (config->class_column)
        NCI_TRY(
            nci_records_column(ctx, c->records, "class_column", config->class_column, &c->class));
    if (c->node == c->class && config->node_column && config->class_column)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "`node_column` and `class_column` are the same column");
    if (c->node == c->class)
        *(config->node_column ? &c->class : &c->node) = NCI_NO_COLUMN;

    if (c->node == NCI_NO_COLUMN) {
        /* Row numbers are the nodes only if nothing else can be, as in a pandas Series. */
        size_t first = NCI_NO_COLUMN, others = 0;
        for (size_t column = column_count(c->records); column-- > 0;)
            if (column != c->class && is_any(c->records, column))
                first = column, others++;
        bool enough = others > (c->class == NCI_NO_COLUMN ? 1 : 0);
        c->node = enough ? first : c->class == 0;
    }
    return c->class == NCI_NO_COLUMN ? guess_class_column(ctx, c) : NETCENTRAL_OK;
}

static netcentral_status add_row(netcentral_context *ctx, nci_labels_reading *reading,
                                 const columns *c, const nci_record *row) {
    nci_span name = nci_record_cell(row, c->node), class = nci_record_cell(row, c->class);
    if (row->count > NCI_MAX(column_count(c->records), NCI_MAX(c->node, c->class) + 1))
        return nci_fail_at(ctx, reading->input->origin, row->line,
                           "this row has %zu cells, unlike the others; put a name or class "
                           "that contains the delimiter in double quotes; " NCI_ONE_CLASS,
                           row->count);
    /* A result on a bipartite graph has each node's side in a column of its own. */
    nci_table_input *input = reading->input;
    nci_span side = nci_record_cell(row, c->side);
    uint64_t node = 0;
    if (reading->has_ids) {
        NCI_TRY(nci_locate(ctx, nci_table_input_node(ctx, input, c->node, side, name, &node),
                           input->origin, row->line));
    } else if (nci_span_equals(side, nci_span_of("left")) ||
               nci_span_equals(side, nci_span_of("right"))) {
        NCI_TRY(nci_table_input_spell(ctx, input, side, name));
        name = nci_span_of(input->name);
    }
    return nci_label_entries_add(ctx, &reading->entries, node, name, class, row->line);
}

/* A name among numbers looks like a header, unless the graph has a node of that name. */
static netcentral_status recover_first_row(netcentral_context *ctx, nci_labels_reading *reading,
                                           const columns *c) {
    const nci_record *header = nci_records_header(c->records);
    reading->may_have_header = header->count == 0 && reading->config.label_header == NCI_AUTO;
    if (header->count == 0 || reading->config.label_header != NCI_AUTO ||
        nci_records_find(c->records, NCI_NODE_HEADINGS) == c->node)
        return NETCENTRAL_OK;
    bool known;
    NCI_TRY(nci_labels_is_node(ctx, reading, nci_record_cell(header, c->node), &known));
    bool numbered = nci_span_is(nci_record_cell(header, c->node), "0") &&
                    nci_span_is(nci_record_cell(header, c->class), "1");
    return known && !numbered ? add_row(ctx, reading, c, header) : NETCENTRAL_OK;
}

static netcentral_status read_rows(netcentral_context *ctx, nci_labels_reading *reading,
                                   nci_records *records) {
    bool own = nci_records_has_own_header(records);
    bool sided = own && netcentral_graph_flags(reading->input->graph) & NETCENTRAL_BIPARTITE &&
                 !reading->config.node_column && reading->config.label_by != NCI_BY_LABEL;
    columns c = {.records = records,
                 .side = sided ? nci_records_find(records, "side") : NCI_NO_COLUMN};
    size_t sampled;
    /* A lone row that has a heading for nodes is a header, whatever its other cells say. */
    const nci_record *first = nci_records_sample(records, &sampled);
    if (sampled == 1 && first->count > 2 && nci_records_header(records)->count == 0 &&
        reading->config.label_header == NCI_AUTO && nci_span_is(first->cells[0], NCI_NODE_HEADINGS))
        return NETCENTRAL_OK;
    if (sampled > 0 || own || nci_records_header(records)->count == 2) {
        NCI_TRY(choose_columns(ctx, &reading->config, &c));
        reading->has_ids = nci_table_input_has_ids(reading->input, c.node);
        NCI_TRY(recover_first_row(ctx, reading, &c));
    }
    for (nci_record row;;) {
        NCI_TRY(nci_records_next(ctx, records, &row));
        if (!row.cells)
            return NETCENTRAL_OK;
        NCI_TRY(add_row(ctx, reading, &c, &row));
    }
}

static netcentral_status detect_header(netcentral_context *ctx, nci_labels_reading *reading) {
    nci_labels_config *config = &reading->config;
    bool corner;
    NCI_TRY(nci_starts_with_corner(ctx, reading->input->text, &corner));
    if (config->label_header == NCI_AUTO && (corner || nci_picks_by_heading(config->node_column) ||
                                             nci_picks_by_heading(config->class_column)))
        config->label_header = true;
    return NETCENTRAL_OK;
}

/* A line that starts with a hashtag of the graph is no comment. */
static netcentral_status detect_comments(netcentral_context *ctx, nci_labels_reading *reading) {
    enum { HEAD_BYTES = 1 << 16, PROBED_LINES = 4 };
    nci_span rest, line;
    NCI_TRY(nci_text_peek(ctx, reading->input->text, HEAD_BYTES, &rest));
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

netcentral_status nci_labels_read_columns(netcentral_context *ctx, nci_labels_reading *reading) {
    nci_table_input *input = reading->input;
    if (input->text) {
        NCI_TRY(detect_header(ctx, reading));
        NCI_TRY(detect_comments(ctx, reading));
    } else {
        reading->config.label_header = true;
    }
    nci_records_config config = {.header = reading->config.label_header,
                                 .delimiter = reading->config.label_delimiter,
                                 .comments = reading->config.label_comments,
                                 .of_results = true,
                                 .graph = input->graph};
    NCI_TRY(nci_table_input_begin(ctx, input, &config, NCI_KNOWN_HEADINGS));
    return read_rows(ctx, reading, input->records);
}
