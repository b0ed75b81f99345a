/* Adjacency lists, as NetworkX writes them with spaces and Gephi with semicolons. */
#include "formats/edgelist/edgelist.h"

enum { BLOCK_SIZE = 1 << 16 };

/* Rows differ in length, so the first candidate that stands outside comments and quotes decides. */
static char find_delimiter(const nci_dialect *dialect, nci_span head) {
    static const char candidates[] = "\t;,";
    size_t best = strlen(candidates);
    for (nci_span line; nci_span_line(&head, &line);) {
        bool quoted = false, comment = nci_is_comment(dialect, line);
        for (size_t i = 0; i < line.length && !comment && (quoted || line.text[i] != '#'); i++) {
            const char *found = quoted ? NULL : strchr(candidates, line.text[i]);
            best = found ? NCI_MIN(best, (size_t)(found - candidates)) : best;
            quoted ^= line.text[i] == '"';
        }
    }
    return "\t;, "[best];
}

static netcentral_status add_row(netcentral_context *ctx, nci_reading *reading,
                                 const nci_dialect *dialect, const nci_record *row) {
    uint32_t nodes[2];
    for (size_t i = 0; i < row->count; i++) {
        nci_span name = row->cells[i];
        int side = i > 0;
        if (dialect->delimiter == ' ' && nci_span_is(name, "#"))
            break;
        if (name.length == 0 && side == 1)
            continue;
        if (name.length == 0)
            return nci_text_fail_at(ctx, reading->text, row->line,
                                    "the list has no node in column 1");
        if (side == 1 && (nci_span_is(name, "{}") || nci_span_starts(name, "{'")))
            return nci_text_fail_at(
                ctx, reading->text, row->line,
                "a multiline adjacency list is not read; write a list of edges");
        if (name.length > NCI_MAX_NAME_LENGTH)
            return nci_text_fail_at(ctx, reading->text, row->line,
                                    "a name passes the limit of %d bytes", NCI_MAX_NAME_LENGTH);
        NCI_TRY(
            nci_builder_node(ctx, &reading->builder, side, name.text, name.length, &nodes[side]));
        if (side == 1)
            NCI_TRY(nci_reading_edge(ctx, reading, nodes[0], nodes[1], 1));
    }
    return NETCENTRAL_OK;
}

static netcentral_status read_rows(netcentral_context *ctx, nci_reading *reading,
                                   nci_dialect *dialect, nci_cursor *cursor) {
    nci_text *text = reading->text;
    for (;;) {
        NCI_TRY(nci_cursor_fill(ctx, text, BLOCK_SIZE, cursor));
        size_t size = cursor->rest.length;
        if (size == 0)
            return NETCENTRAL_OK;
        if (!dialect->delimiter) {
            dialect->delimiter = find_delimiter(dialect, cursor->rest);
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
            NCI_TRY(add_row(ctx, reading, dialect, &row));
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
    nci_cursor_free(&cursor);
    return status;
}

/* NetworkX starts these files, and no others, with the command line and then the time. */
static bool is_adjlist(const nci_probe *probe) {
    nci_span head = probe->head, command, time;
    return nci_stream_has_extension(probe->stream, ".adjlist") ||
           (nci_span_line(&head, &command) && nci_span_starts(command, "#") &&
            nci_span_line(&head, &time) && nci_span_starts(time, "# GMT "));
}

const nci_reader nci_adjlist_reader = {"adjlist", false, is_adjlist, read_adjlist};
