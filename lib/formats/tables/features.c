#include "formats/tables/features.h"

#include "base/memory.h"
#include "base/number.h"
#include "formats/columnar/columnar.h"
#include "formats/tables/headings.h"
#include "formats/tables/npy.h"

#include <float.h>
#include <string.h>

#define OPTION(...) NCI_OPTION(nci_feature_file_config, __VA_ARGS__)
const nci_option nci_feature_file_keys[] = {
    OPTION(node_column, NCI_TEXT, NULL, NULL,
           "the column that names the nodes, by name or from 1, or none"),
    OPTION(class_column, NCI_TEXT, NULL, NULL,
           "the column of classes, which is kept as the attribute \"class\", or none"),
    OPTION(ignore_columns, NCI_TEXT, NULL, NULL, "other columns that are no features, as a,b,c"),
    NCI_OPTION_GROUP(nci_feature_file_config, table, nci_records_options),
    {0}};

netcentral_status nci_features_take_classes(netcentral_context *ctx, nci_feature_file *features,
                                            size_t column) {
    size_t columns = features->columns--;
    for (size_t row = 0; row < features->rows; row++) {
        const float *from = features->values + row * columns;
        float *to = features->values + row * features->columns;
        char class[NCI_NUMBER_SIZE];
        size_t length = nci_format_real(from[column] + 0.0, class);
        NCI_TRY(
            nci_builder_attribute(ctx, &features->nodes, 0, (uint32_t)row, "class", class, length));
        memmove(to, from, column * sizeof *to);
        memmove(to + column, from + column + 1, (features->columns - column) * sizeof *to);
    }
    return NETCENTRAL_OK;
}

/* Reads in the file's order. Memory grows with what has come, whatever the header claims. */
static netcentral_status read_items(netcentral_context *ctx, nci_stream *stream,
                                    const nci_npy *array, nci_feature_file *features) {
    if (nci_stream_size(stream) != UINT64_MAX)
        NCI_TRY(NCI_RESERVE(ctx, features->values, features->capacity, array->count));
    for (nci_npy_run run = {0}; run.taken < array->count;) {
        NCI_TRY(nci_npy_next_run(ctx, stream, array, &run));
        NCI_TRY(NCI_RESERVE(ctx, features->values, features->capacity, run.taken));
        for (size_t i = 0; i < run.count; i++) {
            if (!(fabs(run.values[i]) <= FLT_MAX))
                return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                                "%s: the feature at [%" PRIu64 ", %" PRIu64
                                "] is %g, which is not a finite number in single precision",
                                nci_stream_name(stream), run.rows[i], run.columns[i],
                                run.values[i]);
            features->values[run.taken - run.count + i] = (float)run.values[i];
        }
    }
    return NETCENTRAL_OK;
}

static netcentral_status transpose(netcentral_context *ctx, const nci_npy *array,
                                   nci_feature_file *features) {
    float *values = nci_alloc(ctx, features->rows, features->columns * sizeof *values);
    if (!values)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t place = 0; place < features->columns; place++) {
        size_t column = (size_t)nci_npy_fortran_column(array, place);
        for (size_t row = 0; row < features->rows; row++)
            values[row * features->columns + column] =
                features->values[place * features->rows + row];
    }
    nci_free(features->values);
    features->values = values;
    return NETCENTRAL_OK;
}

static bool is_given(const char *column) {
    return column && strcmp(column, "none") != 0;
}

/* The first axis is the rows; further ones, as of images, are flattened. */
static netcentral_status read_npy(netcentral_context *ctx, nci_stream *stream,
                                  const nci_feature_file_config *config,
                                  nci_feature_file *features) {
    const char *path = nci_stream_name(stream), *class = config->class_column;
    nci_npy array;
    NCI_TRY(nci_npy_read_header(ctx, stream, &array));
    if (array.rank == 0 || array.count == 0 || !strchr("biuf", array.kind))
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s: features must be an array of real numbers that is not empty", path);
    if (array.count > SIZE_MAX / sizeof(double))
        return nci_fail(ctx, NETCENTRAL_ERROR_MEMORY, "%s: the array is too large", path);
    features->rows = (size_t)array.shape[0];
    features->columns = (size_t)(array.count / array.shape[0]);
    if (is_given(config->node_column) || config->ignore_columns)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "`node_column` and `ignore_columns` need a table, and %s is an array",
                        path);
    uint64_t column = 0;
    if (is_given(class) && (!nci_parse_integer(class, strlen(class), &column) || column == 0 ||
                            column > features->columns || array.rank != 2))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "`class_column` must be from 1 to %zu, in an array with two axes",
                        features->columns);

    NCI_TRY(read_items(ctx, stream, &array, features));
    if (array.fortran_order)
        NCI_TRY(transpose(ctx, &array, features));
    for (uint32_t node, row = 0; row < features->rows; row++)
        NCI_TRY(nci_builder_numbered_node(ctx, &features->nodes, 0, row, &node));
    return column ? nci_features_take_classes(ctx, features, column - 1) : NETCENTRAL_OK;
}

static netcentral_status read_text(netcentral_context *ctx, nci_table_input *input,
                                   const nci_feature_file_config *config,
                                   nci_feature_file *features) {
    nci_records_config dialect = config->table;
    if (dialect.header == NCI_AUTO &&
        (nci_picks_by_heading(config->node_column) || nci_picks_by_heading(config->class_column) ||
         nci_picks_by_heading(config->ignore_columns)))
        dialect.header = true;
    dialect.long_lines = true;
    NCI_TRY(nci_table_input_open(ctx, input, config->table.encoding));
    NCI_TRY(nci_table_input_begin(ctx, input, &dialect, NCI_KNOWN_HEADINGS));
    return nci_features_from_records(ctx, input->records, config, features);
}

netcentral_status nci_feature_input_open(netcentral_context *ctx, nci_table_input *input,
                                         bool *is_npy) {
    nci_span head;
    NCI_TRY(nci_stream_open(ctx, input->path, &input->stream));
    NCI_TRY(nci_stream_peek(ctx, input->stream, NCI_COLUMNAR_HEAD, &head));
    *is_npy = nci_npy_is(head);
    if (nci_columnar_format(head))
        NCI_TRY(nci_columnar_read_table(ctx, input->stream, true, &input->table));
    return NETCENTRAL_OK;
}

static netcentral_status read_file(netcentral_context *ctx, nci_table_input *input,
                                   const nci_feature_file_config *config,
                                   nci_feature_file *features) {
    bool is_npy;
    NCI_TRY(nci_feature_input_open(ctx, input, &is_npy));
    NCI_TRY(is_npy ? read_npy(ctx, input->stream, config, features)
                   : read_text(ctx, input, config, features));
    if (features->rows == 0 || features->columns == 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s has no %s",
                        input->stream ? nci_stream_name(input->stream) : input->origin.name,
                        features->rows ? "column of numbers to use as a feature" : "rows");
    return NETCENTRAL_OK;
}

netcentral_status nci_feature_file_read(netcentral_context *ctx, const char *path,
                                        const nci_feature_file_config *config,
                                        nci_feature_file *features) {
    nci_table_input input = {.path = path};
    netcentral_status status = read_file(ctx, &input, config, features);
    nci_table_input_close(&input);
    return status;
}

void nci_feature_file_free(nci_feature_file *features) {
    nci_free(features->values);
    nci_builder_free(&features->nodes);
}
