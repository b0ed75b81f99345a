/* Adjacency lists, as NetworkX writes them with spaces, Gephi with semicolons and people with a
 * colon after the node; and Cytoscape's SIF, which has a relation after the node. */
#include "formats/edgelist/readers.h"

enum { BLOCK_SIZE = 1 << 16 };

/* Rows differ in length, so the first candidate that stands outside comments, quotes and tuples
 * decides. */
char nci_find_list_delimiter(const nci_dialect *dialect, nci_span head, bool relations) {
    const char *candidates = relations ? "\t" : "\t;,";
    size_t best = strlen(candidates);
    for (nci_span line; nci_span_line(&head, &line);) {
        bool quoted = false, comment = nci_is_comment(dialect, line);
        for (size_t i = 0; i < line.length && !comment && (quoted || line.text[i] != '#'); i++) {
            size_t tuple = quoted || line.text[i] != '('
                               ? 0
                               : nci_tuple_length(line.text + i, line.length - i);
            i += tuple - (tuple > 0);
            const char *found = quoted ? NULL : strchr(candidates, line.text[i]);
            best = found ? NCI_MIN(best, (size_t)(found - candidates)) : best;
            quoted ^= line.text[i] == '"';
        }
    }
    return candidates[best] ? candidates[best] : ' ';
}

size_t nci_name_before_colon(nci_span cell) {
    size_t length = 0;
    while (length < cell.length && cell.text[length] != ' ')
        length++;
    if (cell.length > 0 && cell.text[cell.length - 1] == ':')
        length = cell.length;
    return length > 1 && cell.text[length - 1] == ':' ? length - 1 : 0;
}

/* The length of the digits before the colon of "1:2,3", or 0. */
static size_t number_before_colon(nci_span cell) {
    size_t length = 0;
    while (length < cell.length && nci_is_digit(cell.text[length]))
        length++;
    return length < cell.length && cell.text[length] == ':' ? length : 0;
}

/* Where all cells hold a colon, it is part of the names. */
static bool has_colon(const nci_dialect *dialect, const nci_record *row) {
    nci_span second = nci_record_cell(row, 1);
    return nci_name_before_colon(row->cells[0]) > 0 || nci_span_is(second, ":") ||
           (dialect->delimiter == ',' && number_before_colon(row->cells[0]) > 0 &&
            !memchr(second.text, ':', second.length));
}

static netcentral_status add_node(netcentral_context *ctx, nci_reading *reading, uint64_t line,
                                  int side, nci_span name, uint32_t *node) {
    if (name.length == 0)
        return nci_text_fail_at(ctx, reading->text, line, "the list has no node in column 1");
    if (name.length > NCI_MAX_NAME_LENGTH)
        return nci_text_fail_at(ctx, reading->text, line, "a name passes the limit of %d bytes",
                                NCI_MAX_NAME_LENGTH);
    return nci_builder_node(ctx, &reading->builder, side, name.text, name.length, node);
}

static netcentral_status add_neighbor(netcentral_context *ctx, nci_reading *reading,
                                      const nci_record *row, uint32_t source, nci_span name) {
    nci_edge ends = {source, 0};
    if (name.length == 0)
        return NETCENTRAL_OK;
    if (nci_span_is(name, "{}") || nci_span_starts(name, "{'"))
        return nci_text_fail_at(ctx, reading->text, row->line,
                                "a multiline adjacency list is not read; write a list of edges");
    NCI_TRY(add_node(ctx, reading, row->line, 1, name, &ends.target));
    if (reading->has_relations)
        NCI_TRY(nci_reading_relation(ctx, reading, ends, row->cells[1]));
    return nci_reading_edge(ctx, reading, ends.source, ends.target, 1);
}

/* After a colon the neighbours may stand in brackets, as Python prints them. */
static nci_span without_brackets(nci_span name) {
    size_t start = name.length > 0 && name.text[0] == '[';
    size_t end = name.length - (name.length > start && name.text[name.length - 1] == ']');
    size_t quote = end > start + 2 && name.text[start] == '\'' && name.text[end - 1] == '\'';
    return (nci_span){name.text + start + quote, end - start - 2 * quote};
}

static netcentral_status add_row(netcentral_context *ctx, nci_reading *reading,
                                 const nci_dialect *dialect, bool colons, const nci_record *row) {
    nci_span name = row->cells[0], rest = {"", 0};
    size_t next =
        1 + (reading->has_relations || (colons && nci_span_is(nci_record_cell(row, 1), ":")));
    size_t length = !colons || next > 1           ? 0
                    : nci_name_before_colon(name) ? nci_name_before_colon(name)
                                                  : number_before_colon(name);
    if (length > 0) {
        rest = nci_span_trim((nci_span){name.text + length + 1, name.length - length - 1});
        name = nci_span_trim((nci_span){name.text, length});
    }
    if (reading->has_relations && row->count == 2)
        return nci_text_fail_at(ctx, reading->text, row->line,
                                "SIF has a node, a relation and at least one neighbour, but this "
                                "row has two cells");
    if (reading->has_relations && row->count > 1 &&
        !nci_relation_is_wanted(reading->config->only_relation, row->cells[1], &reading->relations))
        return NETCENTRAL_OK;
    uint32_t source = 0;
    NCI_TRY(add_node(ctx, reading, row->line, 0, name, &source));
    NCI_TRY(add_neighbor(ctx, reading, row, source, without_brackets(rest)));
    for (size_t i = next; i < row->count; i++) {
        if (dialect->delimiter == ' ' && nci_span_is(row->cells[i], "#"))
            break;
        NCI_TRY(add_neighbor(ctx, reading, row, source,
                             colons ? without_brackets(row->cells[i]) : row->cells[i]));
    }
    return NETCENTRAL_OK;
}

static netcentral_status read_rows(netcentral_context *ctx, nci_reading *reading,
                                   nci_dialect *dialect, nci_cursor *cursor) {
    nci_text *text = reading->text;
    bool colons = false, first = true;
    for (;;) {
        NCI_TRY(nci_cursor_fill(ctx, text, BLOCK_SIZE, cursor));
        size_t size = cursor->rest.length;
        if (size == 0)
            return NETCENTRAL_OK;
        if (!dialect->delimiter) {
            dialect->delimiter =
                nci_find_list_delimiter(dialect, cursor->rest, reading->has_relations);
            nci_dialect_limit_lines(dialect, text);
        }
        uint64_t before = cursor->lines = nci_text_line_number(text);
        for (nci_record row;;) {
            netcentral_status status = nci_cursor_next(ctx, dialect, cursor, &row);
            if (status != NETCENTRAL_OK) {
                nci_text_locate(ctx, text, cursor->lines);
                return status;
            }
            if (!row.cells)
                break;
            colons |= first && !reading->has_relations && has_colon(dialect, &row);
            first = false;
            NCI_TRY(add_row(ctx, reading, dialect, colons, &row));
        }
        nci_text_skip(text, size - cursor->rest.length, cursor->lines - before);
    }
}

static netcentral_status read_adjlist(netcentral_context *ctx, nci_reading *reading) {
    nci_dialect dialect = {0};
    nci_cursor cursor = {0};
    if (reading->config->weighted == 1 || reading->config->weight)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s is an adjacency list, so it cannot be `weighted`",
                        nci_text_name(reading->text));
    nci_records_config layout = reading->config->table;
    layout.long_lines = true;
    NCI_TRY(nci_dialect_begin(ctx, reading->text, &layout, &dialect));
    NCI_TRY(nci_reading_declare(ctx, reading, (nci_claims){0}));
    netcentral_status status = read_rows(ctx, reading, &dialect, &cursor);
    nci_report_delimiter(&reading->report, dialect.delimiter);
    nci_cursor_free(&cursor);
    return status;
}

static netcentral_status read_sif(netcentral_context *ctx, nci_reading *reading) {
    reading->has_relations = true;
    return read_adjlist(ctx, reading);
}

static bool is_sif(const nci_probe *probe) {
    return nci_stream_has_extension(probe->stream, ".sif");
}

/* NetworkX starts these files, and no others, with the command line and then the time. */
static bool is_adjlist(const nci_probe *probe) {
    nci_span head = probe->head, command, time;
    return nci_stream_has_extension(probe->stream, ".adjlist") ||
           (nci_span_line(&head, &command) && nci_span_starts(command, "#") &&
            nci_span_line(&head, &time) && nci_span_starts(time, "# GMT "));
}

const nci_reader nci_adjlist_reader = {"adjlist", false, is_adjlist, read_adjlist};
const nci_reader nci_sif_reader = {"sif", false, is_sif, read_sif};
