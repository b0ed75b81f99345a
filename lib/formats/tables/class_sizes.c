/* Reads the sizes of classes, which a classifier takes as priors. */
#include "base/memory.h"
#include "formats/tables/advice.h"
#include "formats/tables/headings.h"
#include "formats/tables/input.h"

#define SIZE_HEADINGS "size|count|share|prior"

typedef struct size_reader {
    nci_records *records;
    nci_origin origin;
    size_t class_column, size_column;
    nci_texts classes;
    nci_text_index index;
    double *sizes; /* by class */
    size_t capacity;
} size_reader;

static void choose_columns(size_reader *reader) {
    reader->size_column = nci_records_find(reader->records, SIZE_HEADINGS);
    reader->class_column = nci_records_find(reader->records, NCI_CLASS_HEADINGS "|label");
    if (reader->class_column == NCI_NO_COLUMN)
        reader->class_column = reader->size_column == 0;
    if (reader->size_column == NCI_NO_COLUMN)
        reader->size_column = reader->class_column == 1 ? 0 : reader->class_column + 1;
}

static netcentral_status add_row(netcentral_context *ctx, size_reader *reader,
                                 const nci_record *row) {

    nci_span name = nci_record_cell(row, reader->class_column);
    nci_span cell = nci_record_cell(row, reader->size_column);
    bool stray = row->count > 2 && nci_records_header(reader->records)->count == 0;
    if (!name.length || !cell.length || stray)
        return nci_fail_at(ctx, reader->origin, row->line, "expected a class and its size");
    double size;
    NCI_TRY(nci_records_real(ctx, reader->records, cell, &size));
    if (!(size > 0 && isfinite(size)))
        return nci_fail_at(ctx, reader->origin, row->line,
                           "the size of class \"%.*s\" must be positive", NCI_SHOW(name));
    size_t known = reader->classes.count;
    uint32_t place;
    NCI_TRY(NCI_RESERVE(ctx, reader->sizes, reader->capacity, known + 1));
    NCI_TRY(
        nci_texts_intern(ctx, &reader->classes, &reader->index, name.text, name.length, &place));
    if (place != known)
        return nci_fail_at(ctx, reader->origin, row->line, "class \"%.*s\" has a size already",
                           NCI_SHOW(name));
    reader->sizes[place] = size;
    return NETCENTRAL_OK;
}

static netcentral_status list_sizes(netcentral_context *ctx, const size_reader *reader,
                                    netcentral_result **output) {
    netcentral_result *result = nci_result_new(ctx, reader->classes.count);
    const char **classes = nci_result_add_texts(ctx, result, "class");
    double *sizes = nci_result_add_reals(ctx, result, "size");
    for (size_t i = 0; classes && sizes && i < reader->classes.count; i++) {
        classes[i] = nci_keep_span(ctx, result, nci_text_at(&reader->classes, i));
        sizes[i] = reader->sizes[i];
    }
    return nci_result_finish(result, output);
}

static netcentral_status read_sizes(netcentral_context *ctx, size_reader *reader,
                                    nci_table_input *input, netcentral_result **output) {
    static const nci_records_config config = {.header = NCI_AUTO, .of_results = true};
    NCI_TRY(nci_table_input_open(ctx, input, NULL));
    NCI_TRY(nci_table_input_begin(ctx, input, &config, NCI_CLASS_HEADINGS "|" SIZE_HEADINGS));
    *reader = (size_reader){.records = input->records, .origin = input->origin};
    choose_columns(reader);
    for (nci_record row;;) {
        NCI_TRY(nci_records_next(ctx, reader->records, &row));
        if (!row.cells)
            break;
        NCI_TRY(add_row(ctx, reader, &row));
    }
    if (reader->classes.count == 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "%s has no class with a size",
                        input->origin.name);
    return list_sizes(ctx, reader, output);
}

netcentral_status nci_read_sizes(netcentral_context *ctx, nci_table_input *input,
                                 const netcentral_options *options, netcentral_result **result) {
    (void)options;
    size_reader reader = {0};
    nci_advice advice = {0};
    nci_advice_begin(ctx, &advice);
    netcentral_status status =
        nci_advice_end(ctx, &advice, read_sizes(ctx, &reader, input, result));
    nci_texts_free(&reader.classes);
    nci_text_index_free(&reader.index);
    nci_free(reader.sizes);
    return status;
}
