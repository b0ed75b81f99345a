/* The files that this project writes are known by their first line, so that nothing about them is
 * guessed from the names in their rows. People write such headers too, and then pad cells and
 * comment rows out, while release 1.0 left names such as " a" and "# a" without quotes. The graph
 * tells the two apart. */
#include "formats/delimited/state.h"

#include "base/memory.h"

#include <netcentral/graph.h>

/* A comma stands for the delimiter. More columns may follow, unless a line end does. */
static const nci_own_header own_headers[] = {
    {"node,class,confidence", .nodes = 1, .names = 2},
    {"node,class", .nodes = 0, .names = 0},
    {"node,score", .nodes = 1, .names = 1},
    {"node,degree", .nodes = 1, .names = 1},
    {"node,visits", .nodes = 1, .names = 1},
    {"node,change", .nodes = 1, .names = 1},
    {"node,label", .nodes = 1, .names = 1},
    {"node,side", .nodes = 1, .names = 1},
    {"node\n", .nodes = 1, .names = 1},
    {"from,node,score", .nodes = 2, .names = 2},
    {"query,node,score", .nodes = 0, .names = 2},
    {"node,walker", .nodes = 1, .names = 1},
    {"class,size,predicted", .nodes = 0, .names = 1},
    {"source,target,score", .nodes = 0, .names = 0},
    {"Source,Target,Type\n", .is_graph = true},
    {"Source,Target,Type,Weight\n", .is_graph = true},
    {"Left,Right,Type\n", .is_graph = true},
    {"Left,Right,Type,Weight\n", .is_graph = true},
};

static bool starts_with_columns(nci_span head, const char *columns, char delimiter) {
    size_t length = strlen(columns);
    for (size_t i = 0; i < length; i++)
        if (i == head.length || head.text[i] != (columns[i] == ',' ? delimiter : columns[i]))
            return false;
    return columns[length - 1] == '\n' ||
           (length < head.length && (head.text[length] == delimiter || head.text[length] == '\n'));
}

const nci_own_header *nci_find_own_header(nci_span head, char *delimiter) {
    for (const char *tried = "\t,"; *tried; tried++) {
        for (size_t i = 0; i < NCI_LENGTH(own_headers); i++) {
            if ((!*delimiter || *delimiter == *tried) &&
                starts_with_columns(head, own_headers[i].columns, *tried)) {
                *delimiter = *tried;
                return &own_headers[i];
            }
        }
    }
    return NULL;
}

static netcentral_status is_node(netcentral_context *ctx, netcentral_graph *graph, nci_span name,
                                 bool *found) {
    uint64_t node;
    char *text = nci_copy_text(ctx, name.text, name.length);
    netcentral_status status =
        text ? netcentral_graph_find_node(ctx, graph, text, &node) : NETCENTRAL_ERROR_MEMORY;
    nci_free(text);
    *found = status != NETCENTRAL_ERROR_NOT_FOUND;
    bool on_both_sides = status == NETCENTRAL_ERROR_DATA;
    return !*found || on_both_sides ? NETCENTRAL_OK : status;
}

/* Without a graph, a marked line is a row if it has a value. "#7" among numbers was struck out. */
static bool looks_like_row(const struct nci_records *records, const nci_record *row) {
    size_t count = records->sample.count, first = 0;
    const nci_record *rows = records->sample.rows;
    while (first < count && nci_is_comment(&records->dialect, rows[first].cells[0]))
        first++;
    nci_span name = nci_span_trim(row->cells[0]);
    if (first < count && nci_is_number(rows[first].cells[0]) && name.length > 0 &&
        nci_is_number((nci_span){name.text + 1, name.length - 1}))
        return false;
    for (size_t i = 1; i < row->count; i++)
        if (nci_is_number(row->cells[i]))
            return true;
    return false;
}

enum { TOOK_ROW, KEPT_BLANKS, SKIPPED_ROW };

static void notice_guess(netcentral_context *ctx, struct nci_records *records, uint64_t line,
                         unsigned guess) {
    static const char *const guesses[] = {
        [TOOK_ROW] = "took a line that starts with # or % for data",
        [KEPT_BLANKS] = "kept the blanks at the ends of a name",
        [SKIPPED_ROW] = "took this line for a comment or a header; quotes would make it a name"};
    if (!(records->noticed_names >> guess & 1))
        nci_notice(ctx, "%s, line %" PRIu64 ": %s", nci_text_name(records->text), line,
                   guesses[guess]);
    records->noticed_names |= 1U << guess;
}

netcentral_status nci_resolve_unquoted_names(netcentral_context *ctx, struct nci_records *records,
                                             nci_record *row) {
    const nci_dialect *dialect = &records->dialect;
    nci_cursor *cursor = &records->cursor;
    for (size_t i = 0; i < NCI_MIN(dialect->unquoted_names, row->count); i++) {
        nci_span name = row->cells[i], trimmed = nci_span_trim(name);
        bool skippable = i == 0 && (nci_is_comment(dialect, name) ||
                                    (dialect->header.count == 1 && nci_span_is(trimmed, "node")));
        if (nci_was_quoted(cursor, i) || (!skippable && trimmed.length == name.length))
            continue;
        bool asks_graph = records->graph && i < dialect->own->nodes, is_name = true;
        if (asks_graph)
            NCI_TRY(is_node(ctx, records->graph, name, &is_name));
        else if (skippable)
            is_name = looks_like_row(records, row);
        if (is_name && !asks_graph) {
            notice_guess(ctx, records, row->line, skippable ? TOOK_ROW : KEPT_BLANKS);
        } else if (!is_name && skippable) {
            notice_guess(ctx, records, row->line, SKIPPED_ROW);
            row->count = 0;
        } else if (!is_name) {
            cursor->cells[i] = trimmed;
        }
    }
    return NETCENTRAL_OK;
}
