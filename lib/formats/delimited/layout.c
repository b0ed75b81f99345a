/* Finds how delimited text is laid out, from its first rows: delimiter, titles and header. */
#include "formats/delimited/records.h"

#include "base/memory.h"
#include "formats/delimited/state.h"

#include <string.h>

enum { MAX_HEAD_SIZE = 1 << 24 };

static netcentral_status keep_rows(netcentral_context *ctx, nci_records *records, nci_span head,
                                   nci_kept_records *kept) {
    nci_cursor *cursor = &records->cursor;
    nci_kept_records_free(kept);
    cursor->rest = head;
    cursor->lines = nci_text_line_number(records->text);
    cursor->doubtful_line = 0;
    return nci_kept_records_read(ctx, &records->dialect, cursor, kept);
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
                                    const nci_records_config *config, nci_dialect *dialect) {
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
static netcentral_status take_sample(netcentral_context *ctx, nci_records *records,
                                     nci_span *head) {
    nci_dialect *dialect = &records->dialect;
    char given = dialect->delimiter;
    for (size_t size = NCI_HEAD_SIZE;; size *= 4) {
        records->cursor.rest.length = 0;
        NCI_TRY(nci_cursor_fill(ctx, records->text, size, &records->cursor));
        *head = records->cursor.rest;
        dialect->delimiter = given;
        if (!given)
            dialect->delimiter = nci_find_delimiter(dialect, *head);
        NCI_TRY(keep_rows(ctx, records, *head, &records->first));
        if (records->first.count >= NCI_MIN_SAMPLE || !records->cursor.more ||
            size >= MAX_HEAD_SIZE)
            return NETCENTRAL_OK;
    }
}

static bool has_hashtag_cell(const nci_records *records) {
    for (size_t i = 0; i < records->first.count; i++) {
        nci_span cell = nci_record_cell(&records->first.rows[i], 1);
        if (cell.length > 1 && strchr(records->dialect.comments, cell.text[0]))
            return true;
    }
    return false;
}

/* Lines that start with a mark are rows if no others are, or if such names stand further right. */
static netcentral_status take_sample_with_hashtags(netcentral_context *ctx, nci_records *records,
                                                   nci_span *head) {
    nci_dialect *dialect = &records->dialect;
    char given = dialect->delimiter;
    NCI_TRY(take_sample(ctx, records, head));
    bool only_marked = records->first.count == 0 && records->cursor.doubtful_line > 0;
    if (only_marked) {
        dialect->hashtag_names = true;
        dialect->delimiter = given;
        NCI_TRY(take_sample(ctx, records, head));
    }
    dialect->hashtag_names = !dialect->comments_given && has_hashtag_cell(records);
    if (only_marked && !dialect->hashtag_names && dialect->delimiter == ' ')
        nci_kept_records_free(&records->first);
    dialect->hashtag_names |= only_marked && records->first.count > 0;
    return NETCENTRAL_OK;
}

/* SNAP and others put the header in the comment just above the data. */
static netcentral_status find_commented_header(netcentral_context *ctx, nci_records *records,
                                               nci_span head, uint64_t *start) {
    nci_span line, last = {NULL, 0};
    uint64_t number = nci_text_line_number(records->text), found = 0;
    while (++number < records->sample.rows[0].line && nci_span_line(&head, &line)) {
        if (nci_is_comment(&records->dialect, line)) {
            last = (nci_span){line.text, line.length + 1};
            found = number;
        }
    }
    if (!last.text)
        return NETCENTRAL_OK;
    while (*last.text == ' ' ||
           (*last.text != '\n' && strchr(records->dialect.comments, *last.text)))
        last = (nci_span){last.text + 1, last.length - 1};
    NCI_TRY(keep_rows(ctx, records, last, &records->comment));
    const nci_record *row = records->comment.rows;
    if (records->comment.count == 1 && row->count == records->sample.width && row->count > 1 &&
        nci_names_columns(&records->sample, row)) {
        records->dialect.header = (nci_record){row->cells, row->count, found};
        *start = found + 1;
    }
    return NETCENTRAL_OK;
}

/* R leaves out the header's cell above its row names. */
static netcentral_status set_header(netcentral_context *ctx, nci_records *records,
                                    nci_record header) {
    const nci_sample *data = &records->sample;
    bool is_short = header.count + 1 == data->width && data->count > 1;
    bool keyed = is_short && nci_first_column_has_keys(data->rows, data->count);
    if (keyed && !nci_first_column_counts_rows(data->rows, data->count))
        nci_notice(ctx,
                   "%s: the header is one cell short, so column 1 was taken for the names of rows",
                   nci_text_name(records->text));
    if (keyed || (is_short && nci_heads_matrix(&header, 0, data->rows, data->count))) {
        nci_span *cells = records->made_header = NCI_NEW(ctx, nci_span, data->width);
        if (!cells)
            return NETCENTRAL_ERROR_MEMORY;
        cells[0] = (nci_span){"", 0};
        memcpy(cells + 1, header.cells, header.count * sizeof *cells);
        header = (nci_record){cells, data->width, header.line};
    }
    records->dialect.header = header;
    return NETCENTRAL_OK;
}

/* Takes the header's own lines, and learns how many cells it has with the unnamed ones. */
static netcentral_status take_header(netcentral_context *ctx, nci_records *records,
                                     nci_record header) {
    nci_record taken;
    NCI_TRY(skip_to_line(ctx, records->text, header.line));
    NCI_TRY(nci_records_next(ctx, records, &taken));
    NCI_TRY(set_header(ctx, records, header));
    size_t most = NCI_MAX(records->cursor.written_count, records->dialect.header.count);
    records->dialect.most_cells =
        records->dialect.delimiter == ' ' ? NCI_MAX(most, records->sample.width) : most;
    return NETCENTRAL_OK;
}

static void notice_header(netcentral_context *ctx, const nci_records *records,
                          nci_header_guess guess) {
    const char *name = nci_text_name(records->text);
    const nci_record *rows = records->first.rows;
    if (guess.titles > 0)
        nci_notice(ctx, "%s: skipped %zu title line%s from line %" PRIu64 " (\"%.*s\")", name,
                   guess.titles, guess.titles > 1 ? "s" : "", rows[0].line,
                   NCI_SHOW(rows[0].cells[0]));
    if (guess.doubtful)
        nci_notice(ctx,
                   "%s, line %" PRIu64 ": took the row that starts \"%.*s\" for %s; `header` "
                   "settles that",
                   name, rows[guess.titles].line, NCI_SHOW(rows[guess.titles].cells[0]),
                   guess.header ? "a header" : "data, not a header");
}

static netcentral_status take_titles_and_header(netcentral_context *ctx, nci_records *records,
                                                const nci_records_config *config, nci_span head) {
    nci_sample *sample = &records->sample;
    nci_dialect *dialect = &records->dialect;
    const nci_record *rows = sample->rows;
    nci_header_guess guess = dialect->own ? (nci_header_guess){.header = true}
                                          : nci_guess_header(sample, config->header);
    size_t above = guess.titles + guess.header;
    bool ruled = guess.header && above + 1 < sample->count && nci_is_rule(&rows[above]) &&
                 !(dialect->own && dialect->own->names > 0);
    above += ruled;
    sample->rows += above;
    sample->count -= above;
    if (sample->count > 0)
        sample->width = nci_commonest_width(sample->rows, sample->count);

    /* Lines above the first row are comments, unless names are known to start with their marks. */
    uint64_t start = dialect->hashtag_names && above == 0 ? 0 : rows[guess.titles].line;
    if (!guess.header && config->header != 0)
        NCI_TRY(find_commented_header(ctx, records, head, &start));
    guess.doubtful &= !dialect->header.cells;
    notice_header(ctx, records, guess);
    records->cursor.rest.length = 0;
    if (!guess.header)
        return skip_to_line(ctx, records->text, start);
    NCI_TRY(take_header(ctx, records, rows[guess.titles]));
    records->cursor.rest.length = 0;
    return ruled ? skip_to_line(ctx, records->text, rows[above - 1].line + 1) : NETCENTRAL_OK;
}

static netcentral_status recognise_own_output(netcentral_context *ctx, nci_records *records,
                                              const nci_records_config *config) {
    enum { LONGEST_START = 64 };
    nci_dialect *dialect = &records->dialect;
    nci_span head;
    NCI_TRY(nci_text_peek(ctx, records->text, LONGEST_START, &head));
    if (nci_span_starts(head, "{\"rows\": ["))
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s is a result in JSON, but a table is needed; write it as CSV or TSV",
                        nci_text_name(records->text));
    if (config->header != 0)
        dialect->own = nci_find_own_header(head, &dialect->delimiter);
    dialect->exact_quotes = dialect->own || config->exact_quotes;
    return NETCENTRAL_OK;
}

static netcentral_status learn_layout(netcentral_context *ctx, nci_records *records,
                                      const nci_records_config *config, const char *header_words) {
    nci_dialect *dialect = &records->dialect;
    nci_span head;
    NCI_TRY(nci_dialect_begin(ctx, records->text, config, dialect));
    NCI_TRY(recognise_own_output(ctx, records, config));
    NCI_TRY(take_sample_with_hashtags(ctx, records, &head));
    nci_dialect_limit_lines(dialect, records->text);

    const nci_kept_records *first = &records->first;
    records->sample = (nci_sample){first->rows,
                                   first->count,
                                   nci_commonest_width(first->rows, first->count),
                                   dialect->delimiter == ' ',
                                   header_words,
                                   config->judge};
    records->whole_sample = !records->cursor.more && first->count < NCI_MAX_SAMPLE;
    records->noticed_comment = true;
    if (first->count > 0)
        NCI_TRY(take_titles_and_header(ctx, records, config, head));
    records->cursor.rest.length = 0;
    records->cursor.doubtful_line = 0;
    records->sample.header_words = NULL;

    bool numbered = nci_records_is_numeric(records, 0);
    dialect->width = records->sample.width;
    dialect->spreadsheet =
        dialect->delimiter != ' ' && (dialect->most_cells > 0 || dialect->delimiter != '\t');
    dialect->hashtag_names |= !numbered && dialect->delimiter != ' ' && !dialect->comments_given;

    records->noticed_comment = false;
    nci_find_marks(dialect, config->decimal, records->sample.rows, records->sample.count);
    if (dialect->own && config->of_results) {
        dialect->unquoted_names = dialect->own->names;
        records->graph = config->graph;
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_records_from_text(netcentral_context *ctx, nci_text *text,
                                        const nci_records_config *config, const char *header_words,
                                        nci_records **records) {
    static const nci_records_config defaults = {.header = NCI_AUTO};
    *records = NCI_NEW(ctx, nci_records, 1);
    if (!*records)
        return NETCENTRAL_ERROR_MEMORY;
    (*records)->text = text;
    netcentral_status status =
        learn_layout(ctx, *records, config ? config : &defaults, header_words);
    if (status != NETCENTRAL_OK) {
        nci_records_free(*records);
        *records = NULL;
    }
    return status;
}
