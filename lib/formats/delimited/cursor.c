/* Splits lines into cells: RFC 4180, and the common departures from it. */
#include "formats/delimited/dialect.h"

#include "base/memory.h"
#include "os/text.h"

#include <string.h>

/* The state of splitting one row. `at` never passes the '\n' that ends the row. */
typedef struct scan {
    const char *at, *end;
    char delimiter;
    uint64_t lines;
    bool escapes, unfinished;
} scan;

static bool is_padding(const scan *s, char c) {
    return c == ' ' || (c == '\t' && s->delimiter != '\t');
}

static const char *skip_padding(const scan *s, const char *at) {
    while (is_padding(s, *at))
        at++;
    return at;
}

static bool ends_cell(const scan *s, char c) {
    return c == s->delimiter || c == '\n' || (c == '\t' && s->delimiter == ' ');
}

static const char *line_end(const scan *s, const char *at) {
    return memchr(at, '\n', (size_t)(s->end - at));
}

static const char *closing_quote(scan *s) {
    const char *at = s->at + 1;
    while ((at = memchr(at, '"', (size_t)(s->end - at))) && at[1] == '"') {
        s->escapes = true;
        at += 2;
    }
    return at;
}

/* Leaves the cell unset if the quotes are part of it, as in: "Weird" Al. */
static netcentral_status take_quoted(netcentral_context *ctx, scan *s, bool more, nci_span *cell) {
    const char *close = closing_quote(s);
    if ((close ? close : s->end) - s->at - 1 > NCI_MAX_TOKEN_LENGTH)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "a quote is never closed, or its cell" NCI_PASSES_TOKEN_LIMIT);
    s->unfinished = !close && more;
    if (s->unfinished)
        return NETCENTRAL_OK;
    uint64_t lines = 0;
    for (const char *at = s->at; close && at < close; at++)
        lines += *at == '\n';
    const char *next = close ? close + 1 : NULL;
    if (next && s->delimiter != ' ') {
        while (!ends_cell(s, *next) && *next != '"')
            next++;
        if (nci_span_trim((nci_span){close + 1, (size_t)(next - close - 1)}).length > 0)
            next = close;
    }
    if (next && ends_cell(s, *next)) {
        *cell = (nci_span){s->at + 1, (size_t)(close - s->at - 1)};
        s->at = next;
        s->lines += lines;
    } else if (!close || lines > 0) {
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "a quote is opened and never closed");
    }
    return NETCENTRAL_OK;
}

size_t nci_tuple_length(const char *text, size_t most) {
    enum { LONGEST = 256 };
    bool comma = false;
    for (size_t at = 0, depth = 0;
         at < NCI_MIN(most, (size_t)LONGEST) && !strchr("\t\n\"", text[at]); at++) {
        depth += (size_t)((text[at] == '(') - (text[at] == ')'));
        comma |= text[at] == ',';
        if (depth == 0)
            return comma ? at + 1 : 0;
    }
    return 0;
}

static nci_span take_plain(const nci_dialect *dialect, scan *s, size_t column) {
    const char *start = s->at;
    bool attributes = column >= 2 && start[0] == '{' && (start[1] == '\'' || start[1] == '}');
    if (attributes && !dialect->own) /* NetworkX writes a dictionary without quotes */
        s->at = line_end(s, start);
    else if (start[0] == '(' && !dialect->own)
        s->at += nci_tuple_length(start, (size_t)(s->end - start));
    while (!ends_cell(s, *s->at))
        s->at++;
    nci_span cell = {start, (size_t)(s->at - start)};
    bool bare = cell.length > 0 && (signed char)start[0] > ' ' && (signed char)s->at[-1] > ' ';
    return bare || column < dialect->unquoted_names ? cell : nci_span_trim(cell);
}

/* A spreadsheet's apostrophe keeps a cell from being run as a formula, and is no part of it. */
static nci_span drop_apostrophe(nci_span cell) {
    size_t count = 0;
    while (count < cell.length && cell.text[count] == '\'')
        count++;
    bool guarded = count > 0 && count < cell.length && strchr("=+-@\t\n", cell.text[count]);
    return (nci_span){cell.text + guarded, cell.length - guarded};
}

/* Results written to a pipe have no apostrophes against formulas. There, quotes that the cell does
 * not otherwise need show that an apostrophe is part of the name; see tools/cells.c. */
static bool has_own_apostrophe(const nci_dialect *dialect, nci_span cell) {
    if (!dialect->own || dialect->own->is_graph || dialect->delimiter != '\t')
        return false;
    for (size_t i = 0; i < cell.length; i++)
        if (strchr(",;\"\t\n", cell.text[i]))
            return false;
    return nci_span_trim(cell).length == cell.length;
}

static netcentral_status undouble_quotes(netcentral_context *ctx, nci_cursor *cursor, size_t size) {
    NCI_TRY(NCI_RESERVE(ctx, cursor->unquoted, cursor->unquoted_capacity, size));
    char *out = cursor->unquoted;
    for (size_t i = 0; i < cursor->written_count; i++) {
        nci_span cell = cursor->cells[i];
        if (cell.text == cursor->start || cell.text[-1] != '"')
            continue;
        const char *copy = out;
        for (size_t at = 0; at < cell.length; at += 1 + (cell.text[at] == '"'))
            *out++ = cell.text[at];
        cursor->cells[i] = (nci_span){copy, (size_t)(out - copy)};
    }
    return NETCENTRAL_OK;
}

/* Lists of numbers are often put together from files with tabs and files with spaces. */
static char delimiter_of_line(const nci_dialect *dialect, const char *line) {
    if (dialect->delimiter != '\t' || (dialect->own && dialect->own->names > 0))
        return dialect->delimiter;
    while (nci_is_digit(*line) || *line == ' ' || *line == '.')
        line++;
    return *line == '\n' ? ' ' : '\t';
}

static bool ends_in_remark(const nci_dialect *dialect, const char *at) {
    return *at == '#' && strchr(dialect->comments, '#') && (at[1] == ' ' || at[1] == '\t');
}

static netcentral_status split(netcentral_context *ctx, const nci_dialect *dialect,
                               nci_cursor *cursor, scan *s) {
    cursor->quoted = 0;
    for (size_t count = 0;; s->at += s->delimiter != ' ') {
        if (count >= dialect->unquoted_names)
            s->at = skip_padding(s, s->at);
        if (s->delimiter == ' ' && count >= 2 && ends_in_remark(dialect, s->at))
            s->at = line_end(s, s->at);
        cursor->written_count = count;
        if (s->delimiter == ' ' && *s->at == '\n')
            return NETCENTRAL_OK;

        nci_span cell = {NULL, 0};
        if (*s->at == '"')
            NCI_TRY(take_quoted(ctx, s, cursor->more, &cell));
        if (s->unfinished)
            return NETCENTRAL_OK;
        bool quoted = cell.text != NULL;
        if (!quoted)
            cell = take_plain(dialect, s, count);
        cursor->quoted |= (uint64_t)quoted << NCI_MIN(count, 63);
        NCI_TRY(NCI_RESERVE(ctx, cursor->cells, cursor->capacity, count + 1));
        cursor->cells[count] = cell;
        cursor->written_count = count += quoted || cell.length > 0 || s->delimiter != ' ';
        if (*s->at == '\n')
            return NETCENTRAL_OK;
    }
}

static void advance(nci_cursor *cursor, const char *newline, uint64_t lines) {
    cursor->rest.length -= (size_t)(newline + 1 - cursor->rest.text);
    cursor->rest.text = newline + 1;
    cursor->lines += lines;
}

static netcentral_status take_row(netcentral_context *ctx, const nci_dialect *dialect,
                                  nci_cursor *cursor, nci_record *row) {
    const char *start = cursor->start = cursor->rest.text;
    scan s = {.at = start,
              .end = start + cursor->rest.length,
              .delimiter = delimiter_of_line(dialect, start),
              .lines = 1};
    if (dialect->unquoted_names == 0 && nci_span_starts(cursor->rest, "\xef\xbb\xbf"))
        s.at += 3;
    netcentral_status status = split(ctx, dialect, cursor, &s);
    if (status == NETCENTRAL_OK && s.escapes && !s.unfinished)
        status = undouble_quotes(ctx, cursor, (size_t)(s.at - start));
    if (status != NETCENTRAL_OK)
        cursor->lines += s.lines;
    if (status != NETCENTRAL_OK || s.unfinished)
        return status;

    *row = (nci_record){cursor->cells, 0, cursor->lines + 1};
    for (size_t i = 0; i < cursor->written_count; i++) {
        if (cursor->quoted && !dialect->exact_quotes)
            cursor->cells[i] = nci_span_trim(cursor->cells[i]);
        bool quoted = nci_was_quoted(cursor, i);
        if (dialect->spreadsheet && !(quoted && has_own_apostrophe(dialect, cursor->cells[i])))
            cursor->cells[i] = drop_apostrophe(cursor->cells[i]);
        if (cursor->cells[i].length > 0 || (quoted && i < dialect->unquoted_names))
            row->count = i + 1;
    }
    advance(cursor, s.at, s.lines);
    return NETCENTRAL_OK;
}

bool nci_starts_with_error(nci_span text) {
    static const char *const errors[] = {"#N/A",  "#DIV/0!", "#NAME?", "#NULL!",
                                         "#NUM!", "#REF!",   "#VALUE!"};
    if (text.length == 0 || text.text[0] != '#')
        return false;
    for (size_t i = 0; i < NCI_LENGTH(errors); i++)
        if (nci_span_starts(text, errors[i]))
            return true;
    return false;
}

bool nci_is_missing_mark(nci_span cell) {
    return nci_span_is(cell, "na|n/a|n.a.|<na>|nan|-nan|null|none|nil|missing|\\n|?|-|--|.") ||
           nci_starts_with_error(cell);
}

bool nci_is_comment(const nci_dialect *dialect, nci_span line) {
    size_t at = nci_span_starts(line, "\xef\xbb\xbf") ? 3 : 0;
    while (at < line.length &&
           (line.text[at] == ' ' || (line.text[at] == '\t' && dialect->delimiter != '\t')))
        at++;
    return at < line.length && strchr(dialect->comments, line.text[at]) &&
           (dialect->comments_given || !nci_starts_with_error(line));
}

/* Whether a comment could also be a row whose first name is a hashtag or the like. */
static bool could_be_row(const nci_dialect *dialect, const char *line) {
    return !dialect->comments_given && strchr(dialect->comments, line[0]) &&
           !strchr(" \t\n#%", line[1]);
}

/* Under a header of ours, a name that spells it has quotes, or is left to
 * nci_resolve_unquoted_names. */
static bool repeats_header(const nci_dialect *dialect, const nci_cursor *cursor,
                           const nci_record *row) {
    const nci_record *header = &dialect->header;
    if (row->count != header->count || (dialect->own && nci_was_quoted(cursor, 0)) ||
        (dialect->unquoted_names > 0 && row->count == 1))
        return false;
    for (size_t i = 0; i < row->count; i++)
        if (!nci_span_equals(i ? row->cells[i] : nci_span_trim(row->cells[i]), header->cells[i]))
            return false;
    return true;
}

/* Among unquoted names, a line that starts with a comment mark is a row if it has the header's
 * cells.
 */
static netcentral_status take_hashtag_result(netcentral_context *ctx, const nci_dialect *dialect,
                                             nci_cursor *cursor, nci_record *row) {
    nci_span rest = cursor->rest;
    uint64_t lines = cursor->lines;
    netcentral_status status = take_row(ctx, dialect, cursor, row);
    bool fits = !row->cells || cursor->written_count == dialect->most_cells;
    if (status == NETCENTRAL_OK ? fits : status != NETCENTRAL_ERROR_FORMAT)
        return status;
    row->count = 0;
    cursor->rest = rest;
    cursor->lines = lines;
    advance(cursor, memchr(rest.text, '\n', rest.length), 1);
    return NETCENTRAL_OK;
}

/* Takes a line that starts with a comment mark; it gives a row only if the dialect says so. */
static netcentral_status take_comment_or_row(netcentral_context *ctx, const nci_dialect *dialect,
                                             nci_cursor *cursor, nci_record *row) {
    nci_span rest = cursor->rest;
    const char *newline = memchr(rest.text, '\n', rest.length);
    uint64_t line = cursor->lines + 1;
    bool more = cursor->more;
    netcentral_status status = NETCENTRAL_OK;
    if (could_be_row(dialect, rest.text)) {
        cursor->rest.length = (size_t)(newline + 1 - rest.text);
        cursor->more = false;
        status = take_row(ctx, dialect, cursor, row);
    }
    bool fits = row->count > 0 && (dialect->width == 0 || row->count == dialect->width);
    bool struck_out = !dialect->hashtag_names && nci_is_digit(rest.text[1]);
    if (fits && !struck_out && cursor->doubtful_line == 0)
        cursor->doubtful_line = line;
    if (!fits || !dialect->hashtag_names)
        row->count = 0;
    cursor->rest = rest;
    cursor->more = more;
    cursor->lines = line - 1;
    advance(cursor, newline, 1);
    return status == NETCENTRAL_ERROR_FORMAT ? NETCENTRAL_OK : status;
}

netcentral_status nci_cursor_next(netcentral_context *ctx, const nci_dialect *dialect,
                                  nci_cursor *cursor, nci_record *row) {
    for (size_t before = SIZE_MAX; cursor->rest.length > 0 && cursor->rest.length < before;) {
        before = cursor->rest.length;
        *row = (nci_record){0};
        if (!nci_is_comment(dialect, cursor->rest))
            NCI_TRY(take_row(ctx, dialect, cursor, row));
        else if (dialect->unquoted_names > 0 && !dialect->comments_given)
            NCI_TRY(take_hashtag_result(ctx, dialect, cursor, row));
        else
            NCI_TRY(take_comment_or_row(ctx, dialect, cursor, row));
        if (row->count == 0 || repeats_header(dialect, cursor, row)) {
            cursor->skipped += cursor->rest.length < before;
            continue;
        }
        if (dialect->most_cells > 0 && row->count > dialect->most_cells)
            return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                            "%zu cells under a header of %zu; a cell that holds the `delimiter` "
                            "needs quotes",
                            row->count, dialect->most_cells);
        return NETCENTRAL_OK;
    }
    *row = (nci_record){0};
    return NETCENTRAL_OK;
}

netcentral_status nci_cursor_fill(netcentral_context *ctx, nci_text *text, size_t wanted,
                                  nci_cursor *cursor) {
    size_t unfinished = cursor->rest.length;
    if (unfinished > NCI_MAX_TOKEN_LENGTH)
        return nci_text_fail_at(ctx, text, nci_text_line_number(text) + 1,
                                "a row with line ends in its quotes" NCI_PASSES_TOKEN_LIMIT);
    for (wanted += NCI_MIN(2 * unfinished, NCI_MAX_TOKEN_LENGTH);; wanted *= 2) {
        nci_span ahead;
        NCI_TRY(nci_text_peek(ctx, text, wanted + 1, &ahead));
        cursor->more = ahead.length > wanted;
        const char *newline = nci_memrchr(ahead.text, '\n', ahead.length - cursor->more);
        cursor->rest = (nci_span){ahead.text, newline ? (size_t)(newline + 1 - ahead.text) : 0};
        if (cursor->rest.length > unfinished || !cursor->more)
            return NETCENTRAL_OK;
    }
}

void nci_cursor_free(nci_cursor *cursor) {
    nci_free(cursor->cells);
    nci_free(cursor->unquoted);
    *cursor = (nci_cursor){0};
}
