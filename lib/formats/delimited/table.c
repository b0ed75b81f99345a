#include "formats/delimited/dialect.h"
#include "formats/delimited/heading.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/texts.h"

#include <string.h>

enum { HEAD_SIZE = 1 << 16, MAX_HEAD_SIZE = 1 << 24, MAX_SAMPLE = 1000 };

#define OPTION(...) NCI_OPTION(nci_table_config, __VA_ARGS__)
const nci_option nci_table_options[] = {
    OPTION(encoding, NCI_TEXT, NULL, NULL,
           "encoding of text that is neither Unicode nor Windows-1252, such as cp1251"),
    OPTION(delimiter, NCI_TEXT, NULL, NULL,
           "what stands between cells: tab, space, comma, semicolon or one character"),
    OPTION(comments, NCI_TEXT, NULL, NULL,
           "the characters that start a comment line (else # and %), or none"),
    OPTION(header, NCI_BOOLEAN, "auto", NULL, "whether the first row names the columns"),
    OPTION(decimal, NCI_CHOICE, "auto", "auto|point|comma", "the decimal mark"),
    OPTION(skip, NCI_INTEGER, "0", NULL, "lines to ignore at the top of a table"),
    {0},
};

/* Rows that outlive the text they came from. */
typedef struct kept_rows {
    nci_texts texts;
    nci_span *cells;
    nci_row *rows;
    size_t count, capacity;
} kept_rows;

struct nci_table {
    nci_stream *own_stream; /* if set, the text is the table's too */
    nci_text *text;
    nci_dialect dialect;
    nci_cursor cursor;
    kept_rows first, comment;
    nci_sample sample; /* the data among the first rows */
    nci_span *shifted_header;
    nci_bare_names bare;
    bool told_of_mark;
};

static void free_rows(kept_rows *kept) {
    nci_texts_free(&kept->texts);
    nci_free(kept->cells);
    nci_free(kept->rows);
    *kept = (kept_rows){0};
}

/* A malformed row ends the sample; it is refused when its turn comes. */
static netcentral_status keep_rows(netcentral_context *ctx, nci_table *table, nci_span head,
                                   kept_rows *kept) {
    nci_cursor *cursor = &table->cursor;
    free_rows(kept);
    cursor->rest = head;
    cursor->lines = nci_text_line_number(table->text);
    cursor->marked_line = 0;
    for (nci_row row; kept->count < MAX_SAMPLE; kept->rows[kept->count++] = row) {
        netcentral_status status = nci_cursor_next(ctx, &table->dialect, cursor, &row);
        if (status == NETCENTRAL_ERROR_MEMORY)
            return status;
        if (status != NETCENTRAL_OK || !row.cells)
            break;
        NCI_TRY(NCI_RESERVE(ctx, kept->rows, kept->capacity, kept->count + 1));
        for (size_t i = 0; i < row.count; i++)
            NCI_TRY(nci_texts_append(ctx, &kept->texts, row.cells[i].text, row.cells[i].length));
    }
    nci_span *cell = kept->cells = NCI_NEW(ctx, nci_span, kept->texts.count);
    if (!cell)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < kept->texts.count; i++)
        cell[i].text = nci_texts_get(&kept->texts, i, &cell[i].length);
    for (size_t i = 0; i < kept->count; cell += kept->rows[i++].count)
        kept->rows[i].cells = cell;
    return NETCENTRAL_OK;
}

static netcentral_status skip_to_line(netcentral_context *ctx, nci_text *text, uint64_t number) {
    nci_span line = {"", 0};
    while (line.text && nci_text_line_number(text) + 1 < number)
        NCI_TRY(nci_text_line(ctx, text, &line));
    return NETCENTRAL_OK;
}

/* Sets the delimiter if the user or Excel's "sep=" line gives it. */
static netcentral_status take_given_delimiter(netcentral_context *ctx, nci_text *text,
                                              const char *given, nci_dialect *dialect) {
    static const char *const names[] = {"tab|\\t", "space|spaces|whitespace", "comma", "semicolon"};
    nci_span head, line, word = {given, given ? strlen(given) : 0};
    NCI_TRY(nci_text_peek(ctx, text, 16, &head));
    if (nci_span_line(&head, &line) && line.length == 5 && nci_span_starts(line, "sep=")) {
        dialect->delimiter = line.text[4];
        nci_text_skip(text, line.length + 1, 1);
    }
    if (!given || nci_span_is(word, "auto"))
        return NETCENTRAL_OK;
    dialect->delimiter = word.length == 1 && !strchr("\"\r\n", given[0]) ? given[0] : 0;
    for (size_t i = 0; i < NCI_LENGTH(names); i++)
        if (nci_span_is(word, names[i]))
            dialect->delimiter = "\t ,;"[i];
    if (!dialect->delimiter)
        return nci_fail(
            ctx, NETCENTRAL_ERROR_OPTION,
            "`delimiter` takes tab, space, comma, semicolon or one character, not \"%s\"", given);
    return NETCENTRAL_OK;
}

void nci_dialect_limit_lines(const nci_dialect *dialect, nci_text *text) {
    nci_text_set_line_rule(
        text, (nci_line_rule){dialect->long_lines, dialect->delimiter, dialect->comments});
}

netcentral_status nci_dialect_begin(netcentral_context *ctx, nci_text *text,
                                    const nci_table_config *config, nci_dialect *dialect) {
    dialect->comments_given = config->comments != NULL;
    dialect->comments = !config->comments                  ? "#%"
                        : strcmp(config->comments, "none") ? config->comments
                                                           : "";
    NCI_TRY(skip_to_line(ctx, text, NCI_MIN(config->skip, UINT64_MAX - 1) + 1));
    NCI_TRY(take_given_delimiter(ctx, text, config->delimiter, dialect));
    dialect->long_lines = config->long_lines;
    nci_dialect_limit_lines(dialect, text);
    return NETCENTRAL_OK;
}

/* Finds the delimiter and keeps the first rows, from as much text as that takes. */
static netcentral_status take_sample(netcentral_context *ctx, nci_table *table, nci_span *head) {
    nci_dialect *dialect = &table->dialect;
    char given = dialect->delimiter;
    for (size_t size = HEAD_SIZE;; size *= 4) {
        table->cursor.rest.length = 0;
        NCI_TRY(nci_cursor_fill(ctx, table->text, size, &table->cursor));
        *head = table->cursor.rest;
        dialect->delimiter = given;
        if (!given)
            dialect->delimiter = nci_find_delimiter(dialect, *head);
        NCI_TRY(keep_rows(ctx, table, *head, &table->first));
        if (table->first.count >= NCI_MIN_SAMPLE || !table->cursor.more || size >= MAX_HEAD_SIZE)
            return NETCENTRAL_OK;
    }
}

static bool has_marked_cell(const nci_table *table) {
    for (size_t i = 0; i < table->first.count; i++) {
        nci_span cell = nci_row_cell(&table->first.rows[i], 1);
        if (cell.length > 1 && strchr(table->dialect.comments, cell.text[0]))
            return true;
    }
    return false;
}

/* Lines that start with a mark are rows if no others are, or if such names stand further right. */
static netcentral_status take_marked_sample(netcentral_context *ctx, nci_table *table,
                                            nci_span *head) {
    nci_dialect *dialect = &table->dialect;
    char given = dialect->delimiter;
    NCI_TRY(take_sample(ctx, table, head));
    bool only_marked = table->first.count == 0 && table->cursor.marked_line > 0;
    if (only_marked) {
        dialect->marked_names = true;
        dialect->delimiter = given;
        NCI_TRY(take_sample(ctx, table, head));
    }
    dialect->marked_names = !dialect->comments_given && has_marked_cell(table);
    if (only_marked && !dialect->marked_names && dialect->delimiter == ' ')
        free_rows(&table->first);
    dialect->marked_names |= only_marked && table->first.count > 0;
    return NETCENTRAL_OK;
}

/* SNAP and others put the header in the comment just above the data. */
static netcentral_status find_commented_header(netcentral_context *ctx, nci_table *table,
                                               nci_span head, uint64_t *start) {
    nci_span line, last = {NULL, 0};
    uint64_t number = nci_text_line_number(table->text), found = 0;
    while (++number < table->sample.rows[0].line && nci_span_line(&head, &line)) {
        if (nci_is_comment(&table->dialect, line)) {
            last = (nci_span){line.text, line.length + 1};
            found = number;
        }
    }
    if (!last.text)
        return NETCENTRAL_OK;
    while (*last.text == ' ' || (*last.text != '\n' && strchr(table->dialect.comments, *last.text)))
        last = (nci_span){last.text + 1, last.length - 1};
    NCI_TRY(keep_rows(ctx, table, last, &table->comment));
    const nci_row *row = table->comment.rows;
    if (table->comment.count == 1 && row->count == table->sample.width && row->count > 1 &&
        nci_names_columns(&table->sample, row)) {
        table->dialect.header = (nci_row){row->cells, row->count, found};
        *start = found + 1;
    }
    return NETCENTRAL_OK;
}

/* R leaves out the header's cell above its row names. */
static netcentral_status set_header(netcentral_context *ctx, nci_table *table, nci_row header) {
    const nci_sample *data = &table->sample;
    bool is_short = header.count + 1 == data->width && data->count > 1;
    bool keyed = is_short && nci_rows_have_keys(data->rows, data->count);
    if (keyed && !nci_rows_are_numbered(data->rows, data->count))
        nci_notice(ctx,
                   "%s: the header is one cell short, so column 1 was taken for the names of rows",
                   nci_text_name(table->text));
    if (keyed || (is_short && nci_heads_matrix(&header, 0, data->rows, data->count))) {
        nci_span *cells = table->shifted_header = NCI_NEW(ctx, nci_span, data->width);
        if (!cells)
            return NETCENTRAL_ERROR_MEMORY;
        cells[0] = (nci_span){"", 0};
        memcpy(cells + 1, header.cells, header.count * sizeof *cells);
        header = (nci_row){cells, data->width, header.line};
    }
    table->dialect.header = header;
    return NETCENTRAL_OK;
}

/* Takes the header's own lines, and learns how many cells it has with the unnamed ones. */
static netcentral_status take_header(netcentral_context *ctx, nci_table *table, nci_row header) {
    nci_row taken;
    NCI_TRY(skip_to_line(ctx, table->text, header.line));
    NCI_TRY(nci_table_next(ctx, table, &taken));
    NCI_TRY(set_header(ctx, table, header));
    size_t most = NCI_MAX(table->cursor.written_count, table->dialect.header.count);
    table->dialect.most_cells =
        table->dialect.delimiter == ' ' ? NCI_MAX(most, table->sample.width) : most;
    return NETCENTRAL_OK;
}

static void tell_of_heading(netcentral_context *ctx, const nci_table *table, nci_heading heading) {
    const char *name = nci_text_name(table->text);
    const nci_row *rows = table->first.rows;
    if (heading.titles > 0)
        nci_notice(ctx, "%s: skipped %zu title line%s from line %" PRIu64 " (\"%.*s\")", name,
                   heading.titles, heading.titles > 1 ? "s" : "", rows[0].line,
                   NCI_SHOW(rows[0].cells[0]));
    if (heading.doubtful)
        nci_notice(ctx,
                   "%s, line %" PRIu64 ": took the row that starts \"%.*s\" for %s; `header` "
                   "settles that",
                   name, rows[heading.titles].line, NCI_SHOW(rows[heading.titles].cells[0]),
                   heading.header ? "a header" : "data, not a header");
}

static netcentral_status take_heading(netcentral_context *ctx, nci_table *table,
                                      const nci_table_config *config, nci_span head) {
    nci_sample *sample = &table->sample;
    nci_dialect *dialect = &table->dialect;
    const nci_row *rows = sample->rows;
    nci_heading heading =
        dialect->own ? (nci_heading){.header = true} : nci_find_heading(sample, config->header);
    size_t above = heading.titles + heading.header;
    bool ruled = heading.header && above + 1 < sample->count && nci_is_rule(&rows[above]) &&
                 !(dialect->own && dialect->own->names > 0);
    above += ruled;
    sample->rows += above;
    sample->count -= above;
    if (sample->count > 0)
        sample->width = nci_commonest_width(sample->rows, sample->count);

    /* Lines above the first row are comments, unless names are known to start with their marks. */
    uint64_t start = dialect->marked_names && above == 0 ? 0 : rows[heading.titles].line;
    if (!heading.header && config->header != 0)
        NCI_TRY(find_commented_header(ctx, table, head, &start));
    heading.doubtful &= !dialect->header.cells;
    tell_of_heading(ctx, table, heading);
    table->cursor.rest.length = 0;
    if (!heading.header)
        return skip_to_line(ctx, table->text, start);
    NCI_TRY(take_header(ctx, table, rows[heading.titles]));
    table->cursor.rest.length = 0;
    return ruled ? skip_to_line(ctx, table->text, rows[above - 1].line + 1) : NETCENTRAL_OK;
}

static netcentral_status recognise_own_output(netcentral_context *ctx, nci_table *table,
                                              const nci_table_config *config) {
    enum { LONGEST_START = 64 };
    nci_dialect *dialect = &table->dialect;
    nci_span head;
    NCI_TRY(nci_text_peek(ctx, table->text, LONGEST_START, &head));
    if (nci_span_starts(head, "{\"rows\": ["))
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s is a result in JSON, but a table is needed; write it as CSV or TSV",
                        nci_text_name(table->text));
    if (config->header != 0)
        dialect->own = nci_find_own_header(head, &dialect->delimiter);
    dialect->exact_quotes = dialect->own || config->exact_quotes;
    return NETCENTRAL_OK;
}

static netcentral_status learn_layout(netcentral_context *ctx, nci_table *table,
                                      const nci_table_config *config, const char *header_words) {
    nci_dialect *dialect = &table->dialect;
    nci_span head;
    NCI_TRY(nci_dialect_begin(ctx, table->text, config, dialect));
    NCI_TRY(recognise_own_output(ctx, table, config));
    NCI_TRY(take_marked_sample(ctx, table, &head));
    nci_dialect_limit_lines(dialect, table->text);

    const kept_rows *first = &table->first;
    table->sample =
        (nci_sample){first->rows, first->count, nci_commonest_width(first->rows, first->count),
                     dialect->delimiter == ' ', header_words};
    table->told_of_mark = true;
    if (first->count > 0)
        NCI_TRY(take_heading(ctx, table, config, head));
    table->cursor.rest.length = 0;
    table->cursor.marked_line = 0;

    bool numbered = nci_table_is_numeric(table, 0);
    dialect->width = table->sample.width;
    dialect->spreadsheet =
        dialect->delimiter != ' ' && (dialect->most_cells > 0 || dialect->delimiter != '\t');
    dialect->marked_names |= !numbered && dialect->delimiter != ' ' && !dialect->comments_given;

    table->told_of_mark = false;
    nci_find_marks(dialect, config->decimal, table->sample.rows, table->sample.count);
    if (dialect->own && config->of_results) {
        dialect->bare_names = dialect->own->names;
        table->bare.graph = config->graph;
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_table_from_text(netcentral_context *ctx, nci_text *text,
                                      const nci_table_config *config, const char *header_words,
                                      nci_table **table) {
    static const nci_table_config unsaid = {.header = NCI_AUTO};
    *table = NCI_NEW(ctx, nci_table, 1);
    if (!*table)
        return NETCENTRAL_ERROR_MEMORY;
    (*table)->text = text;
    netcentral_status status = learn_layout(ctx, *table, config ? config : &unsaid, header_words);
    if (status != NETCENTRAL_OK) {
        nci_table_free(*table);
        *table = NULL;
    }
    return status;
}

netcentral_status nci_table_open(netcentral_context *ctx, const char *path,
                                 const nci_table_config *config, const char *header_words,
                                 nci_table **table) {
    nci_stream *stream;
    nci_text *text;
    *table = NULL;
    NCI_TRY(nci_stream_open(ctx, path, &stream));
    netcentral_status status = nci_text_open(ctx, stream, config ? config->encoding : NULL, &text);
    if (status == NETCENTRAL_OK)
        status = nci_table_from_text(ctx, text, config, header_words, table);
    if (status == NETCENTRAL_OK) {
        (*table)->own_stream = stream;
    } else {
        nci_text_free(text);
        nci_stream_free(stream);
    }
    return status;
}

void nci_table_free(nci_table *table) {
    if (!table)
        return;
    if (table->own_stream)
        nci_text_free(table->text);
    nci_stream_free(table->own_stream);
    nci_cursor_free(&table->cursor);
    free_rows(&table->first);
    free_rows(&table->comment);
    nci_free(table->shifted_header);
    nci_free(table);
}

nci_text *nci_table_text(const nci_table *table) {
    return table->text;
}

const nci_dialect *nci_table_dialect(const nci_table *table) {
    return &table->dialect;
}

bool nci_table_has_own_header(const nci_table *table) {
    return table->dialect.own != NULL;
}

const nci_row *nci_table_header(const nci_table *table) {
    return &table->dialect.header;
}

size_t nci_table_width(const nci_table *table) {
    return table->sample.width;
}

const nci_row *nci_table_sample(const nci_table *table, size_t *count) {
    *count = table->sample.count;
    return table->sample.rows;
}

bool nci_table_is_numeric(const nci_table *table, size_t column) {
    return nci_column_is_numeric(table->sample.rows, table->sample.count, column);
}

bool nci_table_is_filler(const nci_table *table, size_t column) {
    const nci_row *header = nci_table_header(table);
    nci_span name = nci_row_cell(header, column);
    if (column == 0 && header->count > 0 && nci_table_is_numeric(table, 0) &&
        (name.length == 0 || nci_span_is(name, "unnamed: 0")))
        return true;
    for (size_t i = 0; i < table->sample.count; i++)
        if (nci_row_cell(&table->sample.rows[i], column).length > 0)
            return false;
    return name.length == 0;
}

size_t nci_table_find(const nci_table *table, const char *names) {
    const nci_row *header = nci_table_header(table);
    size_t column = nci_row_find(header, names);
    /* The scores of a class such as "+" are not the column "score". */
    bool of_class = table->dialect.own && nci_span_starts(nci_row_cell(header, column), "score_");
    return of_class ? NCI_NO_COLUMN : column;
}

netcentral_status nci_table_column(netcentral_context *ctx, const nci_table *table, const char *key,
                                   const char *choice, size_t *column) {
    const nci_row *header = nci_table_header(table);
    nci_span wanted = {choice, strlen(choice)};
    size_t count = NCI_MAX(header->count, table->sample.width);
    uint64_t number;
    if (nci_parse_integer(wanted.text, wanted.length, &number) && number >= 1 && number <= count) {
        *column = number - 1;
        return NETCENTRAL_OK;
    }
    for (*column = 0; *column < header->count; ++*column)
        if (nci_span_equals(header->cells[*column], wanted))
            return NETCENTRAL_OK;
    if ((*column = nci_table_find(table, choice)) != NCI_NO_COLUMN)
        return NETCENTRAL_OK;

    nci_set_message(ctx, "%s has no column \"%s\" for `%s`; its columns are 1 to %zu",
                    nci_text_name(table->text), choice, key, count);
    for (size_t i = 0; i < NCI_MIN(header->count, 12); i++)
        nci_set_message(ctx, "%s%s %.*s", ctx->message, i ? "," : ":", NCI_SHOW(header->cells[i]));
    return NETCENTRAL_ERROR_NOT_FOUND;
}

void nci_table_tell_of_mark(netcentral_context *ctx, nci_table *table, uint64_t line) {
    if (!table->told_of_mark)
        nci_notice(ctx,
                   "%s, line %" PRIu64 ": took a line that starts with # or %% for %s; "
                   "`comments` settles that",
                   nci_text_name(table->text), line,
                   table->dialect.marked_names ? "data" : "a comment");
    table->told_of_mark = true;
}

static netcentral_status next_row(netcentral_context *ctx, nci_table *table, nci_row *row) {
    nci_cursor *cursor = &table->cursor;
    for (;;) {
        size_t before = cursor->rest.length;
        uint64_t lines = cursor->lines = nci_text_line_number(table->text);
        netcentral_status status = nci_cursor_next(ctx, &table->dialect, cursor, row);
        if (status != NETCENTRAL_OK) {
            nci_text_locate(ctx, table->text, cursor->lines);
            return status;
        }
        nci_text_skip(table->text, before - cursor->rest.length, cursor->lines - lines);
        if (cursor->marked_line > 0)
            nci_table_tell_of_mark(ctx, table, cursor->marked_line);
        if (row->cells)
            return NETCENTRAL_OK;
        NCI_TRY(nci_cursor_fill(ctx, table->text, HEAD_SIZE, cursor));
        if (cursor->rest.length == 0)
            return NETCENTRAL_OK;
    }
}

netcentral_status nci_table_next(netcentral_context *ctx, nci_table *table, nci_row *row) {
    do {
        NCI_TRY(next_row(ctx, table, row));
        if (!row->cells || table->dialect.bare_names == 0)
            break;
        NCI_TRY(nci_settle_bare_names(ctx, table, &table->bare, &table->cursor, row));
    } while (row->count == 0);
    return NETCENTRAL_OK;
}

netcentral_status nci_table_real(netcentral_context *ctx, const nci_table *table, nci_span cell,
                                 double *value) {
    netcentral_status status = nci_read_number(ctx, &table->dialect, cell, value);
    if (status != NETCENTRAL_OK)
        nci_text_locate(ctx, table->text, nci_text_line_number(table->text));
    return status;
}
