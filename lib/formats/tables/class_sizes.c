/* Reads the sizes of classes, which a classifier takes as priors. */
#include "base/memory.h"
#include "base/texts.h"
#include "formats/delimited/table.h"
#include "formats/tables/headings.h"
#include "table/result.h"

#include <netcentral/labels.h>

#include <math.h>

#define SIZE_HEADINGS "size|count|share|prior"

typedef struct size_reader {
    nci_table *table;
    size_t class_column, size_column;
    nci_texts classes;
    nci_text_index index;
    double *sizes; /* by class */
    size_t capacity;
} size_reader;

static void choose_columns(size_reader *reader) {
    reader->size_column = nci_table_find(reader->table, SIZE_HEADINGS);
    reader->class_column = nci_table_find(reader->table, NCI_CLASS_HEADINGS "|label");
    if (reader->class_column == NCI_NO_COLUMN)
        reader->class_column = reader->size_column == 0;
    if (reader->size_column == NCI_NO_COLUMN)
        reader->size_column = reader->class_column == 1 ? 0 : reader->class_column + 1;
}

static netcentral_status add_row(netcentral_context *ctx, size_reader *reader, const nci_row *row) {
    const nci_text *text = nci_table_text(reader->table);
    nci_span name = nci_row_cell(row, reader->class_column);
    nci_span cell = nci_row_cell(row, reader->size_column);
    bool stray = row->count > 2 && nci_table_header(reader->table)->count == 0;
    if (!name.length || !cell.length || stray)
        return nci_text_fail_at(ctx, text, row->line, "expected a class and its size");
    double size;
    NCI_TRY(nci_table_real(ctx, reader->table, cell, &size));
    if (!(size > 0 && isfinite(size)))
        return nci_text_fail_at(ctx, text, row->line, "the size of class \"%.*s\" must be positive",
                                NCI_SHOW(name));
    size_t known = reader->classes.count;
    uint32_t place;
    NCI_TRY(NCI_RESERVE(ctx, reader->sizes, reader->capacity, known + 1));
    NCI_TRY(
        nci_texts_intern(ctx, &reader->classes, &reader->index, name.text, name.length, &place));
    if (place != known)
        return nci_text_fail_at(ctx, text, row->line, "class \"%.*s\" has a size already",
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
        size_t length;
        const char *bytes = nci_texts_get(&reader->classes, i, &length);
        char *name = nci_copy_text(ctx, bytes, length);
        if (!name) {
            netcentral_result_free(result);
            return NETCENTRAL_ERROR_MEMORY;
        }
        classes[i] = nci_result_keep_text(ctx, result, name);
        sizes[i] = reader->sizes[i];
        nci_free(name);
    }
    return nci_result_finish(result, output);
}

static netcentral_status read_sizes(netcentral_context *ctx, size_reader *reader, const char *path,
                                    netcentral_result **output) {
    static const nci_table_config config = {.header = NCI_AUTO, .of_results = true};
    NCI_TRY(
        nci_table_open(ctx, path, &config, NCI_CLASS_HEADINGS "|" SIZE_HEADINGS, &reader->table));
    choose_columns(reader);
    for (nci_row row;;) {
        NCI_TRY(nci_table_next(ctx, reader->table, &row));
        if (!row.cells)
            break;
        NCI_TRY(add_row(ctx, reader, &row));
    }
    if (reader->classes.count == 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "%s has no class with a size",
                        nci_text_name(nci_table_text(reader->table)));
    return list_sizes(ctx, reader, output);
}

netcentral_status netcentral_labels_read_sizes(netcentral_context *ctx, const char *path,
                                               netcentral_result **sizes) {
    NCI_CLEAR(sizes);
    NCI_REQUIRE(ctx, path && sizes);
    size_reader reader = {0};
    netcentral_status status = read_sizes(ctx, &reader, path, sizes);
    nci_table_free(reader.table);
    nci_texts_free(&reader.classes);
    nci_text_index_free(&reader.index);
    nci_free(reader.sizes);
    return status;
}
