/* One column of classes in node order, as the Open Graph Benchmark ships them: row i is the node
 * named i. Every line counts, so an empty one is a node without a class. */
#include "formats/tables/label_entries.h"

#include "base/memory.h"
#include "formats/tables/headings.h"
#include "graph/graph.h"

#define HEADINGS NCI_CLASS_HEADINGS "|label|labels|classes|y"

static bool is_quoted(nci_span line) {
    return line.length >= 2 && line.text[0] == '"' && line.text[line.length - 1] == '"' &&
           !memchr(line.text + 1, '"', line.length - 2);
}

/* A spreadsheet may save empty columns too. */
static nci_span without_padding(nci_span line) {
    line = nci_span_trim(line);
    while (line.length > 0 && strchr(",;", line.text[line.length - 1]))
        line.length--;
    return line;
}

static nci_span cell_of(nci_span line) {
    line = without_padding(line);
    return is_quoted(line) ? nci_span_trim((nci_span){line.text + 1, line.length - 2}) : line;
}

static bool is_remark(nci_span line) {
    return nci_span_starts(line, "# ") || nci_span_starts(line, "% ");
}

/* A class may have spaces, unless its first word is a node. One line is asked about. */
static netcentral_status is_one_cell(netcentral_context *ctx, nci_labels_reading *reading,
                                     nci_span line, bool *asked, bool *is) {
    *is = true;
    if (is_quoted(line))
        return NETCENTRAL_OK;
    for (size_t i = 0; i < line.length; i++)
        *is &= !strchr("\t,;", line.text[i]);
    size_t word = 0;
    while (word < line.length && !strchr(" |", line.text[word]))
        word++;
    if (!*is || word == line.length || *asked)
        return NETCENTRAL_OK;
    *asked = true;
    NCI_TRY(nci_labels_is_node(ctx, reading, (nci_span){line.text, word}, is));
    *is = !*is;
    return NETCENTRAL_OK;
}

/* The first lines, seen as class blocks. */
typedef struct survey {
    nci_texts members; /* the distinct lines below the first of a block */
    nci_text_index index;
    size_t blocks, filled_blocks, member_count, repeats;
    nci_span first, first_member;
    bool numbered_block; /* some block starts with a number */
} survey;

static netcentral_status survey_lines(netcentral_context *ctx, nci_span rest, survey *s) {
    size_t length = 0, number = 0, first_line = 0;
    bool first_recurs = false;
    for (nci_span line; nci_span_line(&rest, &line);) {
        nci_span cell = cell_of(line);
        if (s->blocks == 0 && is_remark(line))
            continue;
        number++;
        length = cell.length ? length + 1 : 0;
        s->blocks += length == 1;
        s->filled_blocks += length == 2;
        s->numbered_block |= length == 1 && (nci_is_number(cell) || nci_is_gap(cell));
        if (length == 1 && s->blocks == 1)
            s->first = cell, first_line = number;
        if (length < 2)
            continue;
        if (s->member_count++ == 0)
            s->first_member = cell;
        first_recurs |= nci_span_equals(cell, s->first);
        NCI_TRY(
            nci_texts_intern(ctx, &s->members, &s->index, cell.text, cell.length, &(uint32_t){0}));
    }
    /* Our writer has a lone class on line 3, and it may be named after one of its nodes. */
    s->repeats =
        s->member_count - s->members.count + (s->blocks == 1 && first_line != 3 && first_recurs);
    return NETCENTRAL_OK;
}

/* Class blocks are one column too. But their nodes do not repeat, and few classes lack nodes. */
static netcentral_status judge_lines(netcentral_context *ctx, nci_labels_reading *reading,
                                     nci_span head, survey *s, bool *ordered) {
    NCI_TRY(survey_lines(ctx, head, s));
    *ordered = ((s->repeats > 0 && 4 * s->repeats >= s->member_count) ||
                s->blocks > 2 * s->filled_blocks + 2) &&
               !nci_span_is(s->first, NCI_NODE_HEADINGS);
    bool asked = false, has_nodes = false;
    size_t row = 0;
    for (nci_span line; *ordered && nci_span_line(&head, &line);)
        if (!is_remark(line)) /* a heading may start with any word */
            NCI_TRY(is_one_cell(ctx, reading, without_padding(line), row++ ? &asked : &(bool){true},
                                ordered));
    /* Classes that are numbers pass for nodes, but not below words that head several blocks. */
    if (*ordered && s->member_count > 0 &&
        (!nci_is_number(s->first_member) || (s->blocks > 1 && !s->numbered_block)))
        NCI_TRY(nci_labels_is_node(ctx, reading, s->first_member, &has_nodes));
    *ordered &= !has_nodes;
    return NETCENTRAL_OK;
}

netcentral_status nci_labels_look_ordered(netcentral_context *ctx, nci_labels_reading *reading,
                                          bool *ordered) {
    enum { HEAD_BYTES = 1 << 16 };
    const netcentral_result *table = reading->input->table;
    if (table) {
        *ordered = table->column_count == 1 && table->rows > 0 &&
                   !nci_span_is(nci_span_of(table->columns[0].name), NCI_NODE_HEADINGS);
        return NETCENTRAL_OK;
    }
    nci_span head;
    NCI_TRY(nci_text_peek(ctx, reading->input->text, HEAD_BYTES, &head));
    survey s = {.first = {"", 0}};
    netcentral_status status = judge_lines(ctx, reading, head, &s, ordered);
    nci_texts_free(&s.members);
    nci_text_index_free(&s.index);
    return status;
}

typedef struct column {
    nci_texts cells;
    uint64_t first_line;
    size_t start, filled_end; /* the first row below any header, and the end of the last class */
} column;

static netcentral_status add_cell(netcentral_context *ctx, column *c, nci_span cell) {
    c->filled_end = cell.length ? c->cells.count + 1 : c->filled_end;
    return nci_texts_append(ctx, &c->cells, cell.text, cell.length);
}

static netcentral_status read_cells(netcentral_context *ctx, nci_table_input *input, column *c) {
    c->first_line = 1;
    if (input->table) {
        if (input->table->column_count != 1)
            return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "classes in node order are one column");
        char number[NCI_NUMBER_SIZE];
        for (size_t row = 0; row < input->table->rows; row++)
            NCI_TRY(
                add_cell(ctx, c, nci_span_of(nci_column_text(input->table->columns, row, number))));
        c->filled_end = c->cells.count;
        return NETCENTRAL_OK;
    }
    for (nci_span line;;) {
        NCI_TRY(nci_text_line(ctx, input->text, &line));
        if (!line.text)
            return NETCENTRAL_OK;
        if (c->cells.count == 0 && is_remark(line))
            c->first_line++;
        else
            NCI_TRY(add_cell(ctx, c, cell_of(line)));
    }
}

/* The numbers that name the nodes of a graph, or of the labels' side. */
typedef struct numbering {
    uint64_t count, least, most;
} numbering;

static netcentral_status find_numbering(netcentral_context *ctx, const nci_labels_reading *reading,
                                        numbering *n) {
    netcentral_graph *graph = reading->input->graph;
    const char *place = reading->input->origin.name;
    int side = reading->config.label_side;
    if (!nci_graph_is_numbered(graph) || nci_graph_is(graph, NETCENTRAL_METERED))
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s has one column; if it has the classes in node order, give "
                        "`label_format` from-0 or from-1",
                        place);
    if (nci_graph_is(graph, NETCENTRAL_BIPARTITE) && side == NCI_SIDE_AUTO)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s has one column of classes; `label_side` says whose they are", place);
    *n = (numbering){.least = UINT64_MAX};
    for (uint64_t node = 0, number; node < netcentral_graph_node_count(graph); node++) {
        const char *name;
        if (side == (nci_graph_is_left(graph, node) ? NCI_SIDE_RIGHT : NCI_SIDE_LEFT))
            continue;
        NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
        NCI_TRY(netcentral_graph_node_name(ctx, graph, node, &name));
        if (!nci_parse_plain_integer(name, strlen(name), &number) || number == UINT64_MAX)
            return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                            "%s has one column, in which row i would be the node named i, but the "
                            "graph has names such as \"%.*s\"; add a column of nodes",
                            place, NCI_SHOW(nci_span_of(name)));
        *n = (numbering){n->count + 1, NCI_MIN(n->least, number), NCI_MAX(n->most, number)};
    }
    return NETCENTRAL_OK;
}

/* A word that no other row has is a header if it is a known one or stands above a number, or if
 * the rows are one too many with it. `needed` is 0 if that is not known. */
static netcentral_status find_header(netcentral_context *ctx, const nci_labels_reading *reading,
                                     uint64_t needed, column *c) {
    int chosen = reading->config.label_header;
    c->start = reading->input->text && chosen == 1 && c->cells.count > 0;
    if (!reading->input->text || chosen != NCI_AUTO || c->cells.count < 2)
        return NETCENTRAL_OK;
    nci_span first = nci_text_at(&c->cells, 0);
    bool surplus = needed > 0 && c->filled_end == needed + 1, numbers = true;
    if (surplus && nci_span_is(first, "0"))
        return nci_fail_at(ctx, reading->input->origin, c->first_line,
                           "there is one row more than the graph has nodes, and this 0 may be the "
                           "heading that pandas writes; `label_header` settles that");
    if (nci_is_number(first) || nci_is_gap(first))
        return NETCENTRAL_OK;
    for (size_t row = 1; row < c->cells.count; row++) {
        nci_span cell = nci_text_at(&c->cells, row);
        if (nci_span_equals(cell, first))
            return NETCENTRAL_OK;
        numbers &= nci_is_number(cell) || nci_is_gap(cell);
    }
    c->start = numbers || nci_span_is(first, HEADINGS);
    if (!c->start && surplus) {
        c->start = 1;
        nci_notice(ctx, "%s: \"%.*s\" is taken for a header; `label_header` settles that",
                   reading->input->origin.name, NCI_SHOW(first));
    }
    return NETCENTRAL_OK;
}

/* Empty lines at the end may be rows or not. Rows beyond the last node are believable as nodes
 * without edges only if they are few, or if as many numbers are unused below. */
static netcentral_status find_base(netcentral_context *ctx, const nci_labels_reading *reading,
                                   const column *c, const numbering *n, uint64_t *base) {
    const char *place = reading->input->origin.name;
    uint64_t rows = c->cells.count - c->start, filled = NCI_MAX(c->filled_end, c->start) - c->start;
    uint64_t beyond = filled > n->most ? filled - n->most - 1 : 0;
    bool from_0 = rows > n->most, from_1 = n->least > 0 && filled <= n->most && n->most <= rows;
    bool few = beyond <= NCI_MAX(rows / 100, n->most + 1 - n->count);
    from_0 &= n->least == 0 ? few : beyond == 0;
    if (from_0 == from_1)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s has one column of %" PRIu64 " rows, but the nodes are numbered %" PRIu64
                        " to %" PRIu64 "; if it has their classes in order, give `label_format` "
                        "from-0 or from-1 for the node of the first row",
                        place, rows, n->least, n->most);
    *base = from_1;
    if (beyond > 0)
        nci_notice(ctx,
                   "%s has %" PRIu64 " rows, but the last node is %" PRIu64
                   "; the further rows are taken for nodes without edges",
                   place, rows, n->most);
    if (n->least > 0)
        nci_notice(ctx,
                   "%s: by the number of rows, the first is taken for node %" PRIu64
                   "; `label_format` from-0 or from-1 settles that",
                   place, *base);
    return NETCENTRAL_OK;
}

static netcentral_status read_column(netcentral_context *ctx, nci_labels_reading *reading,
                                     column *c) {
    bool guesses = reading->config.label_format == NCI_LABELS_AUTO;
    uint64_t base = reading->config.label_format == NCI_LABELS_FROM_1;
    numbering n = {0};
    if (guesses)
        NCI_TRY(find_numbering(ctx, reading, &n));
    NCI_TRY(read_cells(ctx, reading->input, c));
    NCI_TRY(find_header(ctx, reading, guesses ? n.most + (n.least == 0) : 0, c));
    if (guesses)
        NCI_TRY(find_base(ctx, reading, c, &n, &base));
    for (size_t row = c->start; row < c->cells.count; row++) {
        char digits[NCI_NUMBER_SIZE];
        nci_span name = {digits, nci_format_integer(base + row - c->start, digits)};
        nci_span class = nci_text_at(&c->cells, row);
        /* An array has no other way to leave a node out. Words such as NA may be classes. */
        if (!nci_span_is(class, "nan") && !nci_starts_with_error(class))
            NCI_TRY(
                nci_label_entries_add(ctx, &reading->entries, 0, name, class, c->first_line + row));
    }
    /* An edge list does not name the nodes that have no edge. */
    reading->config.skip_unknown = true;
    reading->config.label_by = NCI_BY_NAME;
    return NETCENTRAL_OK;
}

netcentral_status nci_labels_read_ordered(netcentral_context *ctx, nci_labels_reading *reading) {
    column c = {0};
    netcentral_status status = read_column(ctx, reading, &c);
    nci_texts_free(&c.cells);
    return status;
}
