#include "formats/delimited/records.h"

#include "base/memory.h"
#include "formats/delimited/state.h"
#include "table/result.h"

#define OPTION(...) NCI_OPTION(nci_records_config, __VA_ARGS__)
const nci_option nci_records_options[] = {
    OPTION(encoding, NCI_TEXT, NULL, NULL,
           "encoding of text that is neither Unicode nor Windows-1252, such as cp1251"),
    OPTION(delimiter, NCI_TEXT, NULL, NULL,
           "what stands between cells: tab, space, comma, semicolon or one character"),
    OPTION(comments, NCI_TEXT, NULL, NULL,
           "the characters that start a comment line (else # and %), or none"),
    OPTION(header, NCI_BOOLEAN, "auto", NULL, "whether the first row names the columns"),
    OPTION(decimal, NCI_CHOICE, "auto", "auto|point|comma", "the decimal mark"),
    OPTION(skip, NCI_INTEGER, "0", NULL, "lines to ignore at the top of a table"),
    OPTION(merge_lookalikes, NCI_BOOLEAN, "false", NULL,
           "take names for the same if they differ only in Unicode form, in kinds of space, or as "
           "10.0 and 10"),
    {0},
};

static nci_record table_row(nci_records *records, size_t row) {
    const netcentral_result *table = records->later ? records->later : records->table;
    if (row == table->rows)
        return (nci_record){0};
    for (size_t i = 0; i < table->column_count; i++)
        records->cursor.cells[i] =
            nci_span_of(nci_column_text(&table->columns[i], row, records->numbers[i]));
    return (nci_record){records->cursor.cells, table->column_count, records->rows_before + row + 1};
}

netcentral_status nci_records_from_table(netcentral_context *ctx, const netcentral_result *table,
                                         const char *name, nci_records **made) {
    size_t width = table->column_count;
    nci_records *records = *made = NCI_NEW(ctx, nci_records, 1);
    if (!records || !(records->made_header = NCI_NEW(ctx, nci_span, width)) ||
        !(records->cursor.cells = NCI_NEW(ctx, nci_span, width)) ||
        !(records->numbers = nci_alloc(ctx, width, NCI_NUMBER_SIZE)))
        return NETCENTRAL_ERROR_MEMORY;
    records->table = table;
    records->table_name = name;
    for (size_t i = 0; i < width; i++)
        records->made_header[i] = nci_span_of(table->columns[i].name);
    records->dialect =
        (nci_dialect){.point = NCI_MARK_DECIMAL, .header = {records->made_header, width, 0}};
    for (size_t row = 0; row < NCI_MIN(table->rows, (size_t)NCI_MAX_SAMPLE); row++)
        NCI_TRY(nci_kept_records_add(ctx, &records->first, table_row(records, row)));
    records->sample =
        (nci_sample){.rows = records->first.rows, .count = records->first.count, .width = width};
    records->whole_sample = table->rows <= NCI_MAX_SAMPLE;
    return nci_kept_records_finish(ctx, &records->first);
}

void nci_records_continue(nci_records *records, nci_importer *importer) {
    records->importer = importer;
}

void nci_records_free(nci_records *records) {
    if (!records)
        return;
    nci_cursor_free(&records->cursor);
    nci_kept_records_free(&records->first);
    nci_kept_records_free(&records->comment);
    nci_free(records->made_header);
    nci_free(records->numbers);
    netcentral_result_free(records->later);
    nci_free(records);
}

int32_t nci_records_type(const nci_records *records, size_t column) {
    const netcentral_result *table = records->table;
    return table && column < table->column_count ? table->columns[column].type
                                                 : NETCENTRAL_TYPE_NONE;
}

nci_text *nci_records_text(const nci_records *records) {
    return records->text;
}

nci_origin nci_records_origin(const nci_records *records) {
    return records->text ? nci_origin_of(records->text) : (nci_origin){records->table_name, "row"};
}

const nci_dialect *nci_records_dialect(const nci_records *records) {
    return &records->dialect;
}

bool nci_records_has_own_header(const nci_records *records) {
    return records->dialect.own || records->table;
}

const nci_record *nci_records_header(const nci_records *records) {
    return &records->dialect.header;
}

size_t nci_records_width(const nci_records *records) {
    return records->sample.width;
}

const nci_record *nci_records_sample(const nci_records *records, size_t *count) {
    *count = records->sample.count;
    return records->sample.rows;
}

bool nci_records_sample_is_whole(const nci_records *records) {
    return records->whole_sample;
}

bool nci_records_is_numeric(const nci_records *records, size_t column) {
    return nci_column_is_numeric(records->sample.rows, records->sample.count, column);
}

bool nci_records_is_filler(const nci_records *records, size_t column) {
    const nci_record *header = nci_records_header(records);
    nci_span name = nci_record_cell(header, column);
    if (records->table && header->count == 1)
        return false;
    if (column == 0 && header->count > 0 && (name.length == 0 || nci_span_is(name, "unnamed: 0")) &&
        (nci_records_is_numeric(records, 0) || (records->importer && name.length == 0)))
        return true;
    for (size_t i = 0; i < records->sample.count; i++)
        if (nci_record_cell(&records->sample.rows[i], column).length > 0)
            return false;
    return name.length == 0 || (records->importer && records->sample.count > 0);
}

size_t nci_records_find(const nci_records *records, const char *names) {
    const nci_record *header = nci_records_header(records);
    size_t column = nci_record_find(header, names);
    /* The scores of a class such as "+" are not the column "score". */
    bool of_class = nci_records_has_own_header(records) &&
                    nci_span_starts(nci_record_cell(header, column), "score_");
    return of_class ? NCI_NO_COLUMN : column;
}

netcentral_status nci_records_column(netcentral_context *ctx, const nci_records *records,
                                     const char *key, const char *choice, size_t *column) {
    const nci_record *header = nci_records_header(records);
    nci_span wanted = {choice, strlen(choice)};
    size_t count = NCI_MAX(header->count, records->sample.width);
    uint64_t number;
    if (nci_parse_integer(wanted.text, wanted.length, &number) && number >= 1 && number <= count) {
        *column = number - 1;
        return NETCENTRAL_OK;
    }
    for (*column = 0; *column < header->count; ++*column)
        if (nci_span_equals(header->cells[*column], wanted))
            return NETCENTRAL_OK;
    if ((*column = nci_records_find(records, choice)) != NCI_NO_COLUMN)
        return NETCENTRAL_OK;

    nci_set_message(ctx, "%s has no column \"%s\" for `%s`; its columns are 1 to %zu",
                    nci_records_origin(records).name, choice, key, count);
    for (size_t i = 0; i < NCI_MIN(header->count, 12); i++)
        nci_set_message(ctx, "%s%s %.*s", ctx->message, i ? "," : ":", NCI_SHOW(header->cells[i]));
    return NETCENTRAL_ERROR_NOT_FOUND;
}

void nci_records_notice_comment(netcentral_context *ctx, nci_records *records, uint64_t line) {
    if (!records->noticed_comment)
        nci_notice(ctx,
                   "%s, line %" PRIu64 ": took a line that starts with # or %% for %s; "
                   "`comments` settles that",
                   nci_text_name(records->text), line,
                   records->dialect.hashtag_names ? "data" : "a comment");
    records->noticed_comment = true;
}

static netcentral_status next_row(netcentral_context *ctx, nci_records *records, nci_record *row) {
    nci_cursor *cursor = &records->cursor;
    for (;;) {
        size_t before = cursor->rest.length;
        uint64_t lines = cursor->lines = nci_text_line_number(records->text);
        netcentral_status status = nci_cursor_next(ctx, &records->dialect, cursor, row);
        if (status != NETCENTRAL_OK) {
            nci_text_locate(ctx, records->text, cursor->lines);
            return status;
        }
        nci_text_skip(records->text, before - cursor->rest.length, cursor->lines - lines);
        if (cursor->doubtful_line > 0)
            nci_records_notice_comment(ctx, records, cursor->doubtful_line);
        if (row->cells)
            return NETCENTRAL_OK;
        NCI_TRY(nci_cursor_fill(ctx, records->text, NCI_HEAD_SIZE, cursor));
        if (cursor->rest.length == 0)
            return NETCENTRAL_OK;
    }
}

static netcentral_status next_table_row(netcentral_context *ctx, nci_records *records,
                                        nci_record *row) {
    nci_importer *importer = records->importer;
    if (importer && !importer->ended && records->cursor.lines == importer->rows) {
        netcentral_result_free(records->later);
        records->rows_before = importer->rows;
        NCI_TRY(nci_importer_next(ctx, importer, 1, &records->later));
    }
    *row = table_row(records, (size_t)(records->cursor.lines - records->rows_before));
    records->cursor.lines += row->cells != NULL;
    return netcentral_context_poll(ctx, NULL, 0, 0);
}

netcentral_status nci_records_next(netcentral_context *ctx, nci_records *records, nci_record *row) {
    if (records->table)
        return next_table_row(ctx, records, row);
    do {
        NCI_TRY(next_row(ctx, records, row));
        if (!row->cells || records->dialect.unquoted_names == 0)
            break;
        NCI_TRY(nci_resolve_unquoted_names(ctx, records, row));
    } while (row->count == 0);
    return NETCENTRAL_OK;
}

size_t nci_records_written_count(const nci_records *records) {
    return records->table ? records->table->column_count : records->cursor.written_count;
}

netcentral_status nci_records_real(netcentral_context *ctx, const nci_records *records,
                                   nci_span cell, double *value) {
    netcentral_status status = nci_read_number(ctx, &records->dialect, cell, value);
    if (status == NETCENTRAL_OK)
        return status;
    return nci_locate(ctx, status, nci_records_origin(records),
                      records->text ? nci_text_line_number(records->text) : records->cursor.lines);
}
