#include "table.h"

#include "base/status.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { NUMBER_SIZE = 32, ROWS_MEASURED = 10000 };
#define HEADER_ROW SIZE_MAX

/* A column of nodes brings columns for their labels and sides, where the graph has those. */
enum { SHOWS_LABEL = -1, SHOWS_SIDE = -2 };

typedef struct column {
    const char *name;
    int32_t shows; /* one of the above, or the result's type */
    const void *values;
} column;

typedef struct view {
    netcentral_context *ctx;
    netcentral_graph *graph;
    const netcentral_result *result;
    column *columns;
    size_t count;
    bool rounded;
} view;

static column column_of(const netcentral_result *result, const char *name) {
    int32_t type = netcentral_result_type(result, name);
    if (type == NETCENTRAL_TYPE_REAL)
        return (column){name, type, netcentral_result_reals(result, name)};
    if (type == NETCENTRAL_TYPE_TEXT || type == NETCENTRAL_TYPE_LIST)
        return (column){name, type, netcentral_result_texts(result, name)};
    return (column){name, type, netcentral_result_integers(result, name)};
}

/* Where a format has no lists, a list is the text of its JSON array. */
static bool is_text(const column *column) {
    return column->shows < 0 || column->shows == NETCENTRAL_TYPE_TEXT ||
           column->shows == NETCENTRAL_TYPE_LIST || column->shows == NETCENTRAL_TYPE_NODE;
}

static const char *format_real(double value, bool rounded, char text[NUMBER_SIZE]) {
    if (!isfinite(value))
        return NULL;
    snprintf(text, NUMBER_SIZE, "%.*g", rounded ? 6 : 15, value);
    if (!rounded && strtod(text, NULL) != value)
        snprintf(text, NUMBER_SIZE, "%.17g", value);
    return text;
}

/* Any cell that needs no graph. */
static const char *plain_cell(const column *column, size_t row, bool rounded,
                              char number[NUMBER_SIZE]) {
    if (column->shows == NETCENTRAL_TYPE_TEXT || column->shows == NETCENTRAL_TYPE_LIST)
        return ((const char *const *)column->values)[row];
    if (column->shows == NETCENTRAL_TYPE_REAL)
        return format_real(((const double *)column->values)[row], rounded, number);
    uint64_t value = ((const uint64_t *)column->values)[row];
    if (column->shows == NETCENTRAL_TYPE_BOOLEAN)
        return value ? "true" : "false";
    snprintf(number, NUMBER_SIZE, "%" PRIu64, value);
    return number;
}

/* The nodes that features and updates add come last, whatever their side. */
static netcentral_status side_of(const view *view, uint64_t node, const char **side) {
    const char *added;
    NCI_TRY(netcentral_graph_attribute(view->ctx, view->graph, node, "netcentral.side", &added));
    *side = added                                             ? (*added ? added : NULL)
            : node < netcentral_graph_left_count(view->graph) ? "left"
                                                              : "right";
    return NETCENTRAL_OK;
}

static netcentral_status get_cell(const view *view, const column *column, size_t row,
                                  char number[NUMBER_SIZE], const char **cell) {
    const uint64_t *nodes = column->values;
    if (column->shows == SHOWS_LABEL)
        return netcentral_graph_attribute(view->ctx, view->graph, nodes[row], "label", cell);
    if (column->shows == NETCENTRAL_TYPE_NODE && view->graph)
        return netcentral_graph_node_name(view->ctx, view->graph, nodes[row], cell);
    if (column->shows == SHOWS_SIDE)
        return side_of(view, nodes[row], cell);
    *cell = plain_cell(column, row, view->rounded, number);
    return NETCENTRAL_OK;
}

static netcentral_status has_labels(const view *view, bool *found) {
    const char *key = "";
    *found = false;
    for (size_t i = 0; view->graph && key && !*found; i++) {
        NCI_TRY(netcentral_graph_attribute_key(view->ctx, view->graph, i, &key));
        *found = key && strcmp(key, "label") == 0;
    }
    return NETCENTRAL_OK;
}

/* The result's own columns come first, so that scripts can count on their places. */
static netcentral_status list_columns(view *view, const netcentral_result *result) {
    static const char *const labels[][2] = {
        {"node", "label"}, {"source", "source_label"}, {"target", "target_label"}};
    bool labelled;
    NCI_TRY(has_labels(view, &labelled));
    size_t own = 0;
    while (netcentral_result_column(result, own))
        own++;
    view->columns = calloc(own + 4, sizeof *view->columns);
    if (!view->columns)
        return netcentral_context_fail(view->ctx, NETCENTRAL_ERROR_MEMORY, NULL);
    for (; view->count < own; view->count++)
        view->columns[view->count] =
            column_of(result, netcentral_result_column(result, view->count));

    for (size_t i = 0; i < NCI_LENGTH(labels); i++) {
        column nodes = column_of(result, labels[i][0]);
        if (nodes.shows != NETCENTRAL_TYPE_NODE)
            continue;
        if (labelled && !netcentral_result_type(result, labels[i][1]))
            view->columns[view->count++] = (column){labels[i][1], SHOWS_LABEL, nodes.values};
        if (i == 0 && netcentral_graph_left_count(view->graph) > 0)
            view->columns[view->count++] = (column){"side", SHOWS_SIDE, nodes.values};
    }
    return NETCENTRAL_OK;
}

static netcentral_status measure(const view *view, size_t rows, size_t *widths) {
    for (size_t i = 0; i < view->count && i < TABLE_MOST_ALIGNED; i++) {
        widths[i] = cell_width(view->columns[i].name);
        for (size_t row = 0; row < rows && row < ROWS_MEASURED; row++) {
            char number[NUMBER_SIZE];
            const char *cell;
            NCI_TRY(get_cell(view, &view->columns[i], row, number, &cell));
            size_t width = cell_width(cell);
            widths[i] = width > widths[i] ? width : widths[i];
        }
    }
    return NETCENTRAL_OK;
}

static void place_cell(const table_writer *writer, const view *view, size_t i, size_t row,
                       const char *cell) {
    static const char *const separators[] = {"  ", "\t", "\t", ",", ", "};
    FILE *stream = writer->stream;
    bool text = is_text(&view->columns[i]), is_header = row == HEADER_ROW;
    size_t width = i < TABLE_MOST_ALIGNED ? writer->widths[i] : 0;
    int padding = width ? (int)width - (int)cell_width(cell) : 0;

    if (i > 0)
        fputs(separators[writer->format], stream);
    if (writer->format == TABLE_JSON) {
        write_cell(stream, TABLE_JSON, view->columns[i].name, true);
        fputs(": ", stream);
    }
    if (padding > 0 && !text)
        fprintf(stream, "%*s", padding, "");
    if (writer->format == TABLE_JSON && view->columns[i].shows == NETCENTRAL_TYPE_LIST)
        write_json_list(stream, netcentral_result_list(view->result, view->columns[i].name, row));
    else if (text && !is_header && i == 0)
        write_name(stream, writer->format, cell, view->columns[i].name);
    else
        write_cell(stream, writer->format, cell, text || is_header);
    if (padding > 0 && text && i + 1 < view->count)
        fprintf(stream, "%*s", padding, "");
}

static bool holds_names(const column *column) {
    static const char *const headings[] = {"node", "class", "truth", "predicted"};
    for (size_t i = 0; i < NCI_LENGTH(headings); i++)
        if (strcmp(column->name, headings[i]) == 0)
            return true;
    return column->shows == NETCENTRAL_TYPE_NODE;
}

/* One odd name must not cost a result that was paid for, and other programs may well read it. */
static void check_name(table_writer *writer, const view *view, const column *column,
                       const char *name) {
    enum { MESSAGE_SIZE = 256 };
    const char *fault = is_text(column) ? name_fault(writer->format, name) : NULL;
    if (!fault || !holds_names(column) || writer->told_of_name)
        return;
    char message[MESSAGE_SIZE];
    snprintf(message, sizeof message,
             "warning: the %.20s \"%.60s\" in row %" PRIu64 " %s, so it will not read back%s",
             column->name, name, writer->rows + 1, fault,
             name_fault(TABLE_JSON, name) ? "" : "; JSON can hold it");
    netcentral_context_notify(view->ctx, message);
    writer->told_of_name = true;
}

static netcentral_status write_view(table_writer *writer, const view *view, size_t rows) {
    bool json = writer->format == TABLE_JSON;
    if (!writer->has_header && !json) {
        if (writer->format == TABLE_ALIGNED)
            NCI_TRY(measure(view, rows, writer->widths));
        for (size_t i = 0; i < view->count; i++)
            place_cell(writer, view, i, HEADER_ROW, view->columns[i].name);
        fputc('\n', writer->stream);
        writer->has_header = true;
    }
    for (size_t row = 0; row < rows && !ferror(writer->stream); row++, writer->rows++) {
        if (json)
            fputs(writer->rows ? ",\n  {" : "{\"rows\": [\n  {", writer->stream);
        for (size_t i = 0; i < view->count; i++) {
            char number[NUMBER_SIZE];
            const char *cell;
            NCI_TRY(get_cell(view, &view->columns[i], row, number, &cell));
            check_name(writer, view, &view->columns[i], cell);
            place_cell(writer, view, i, row, cell);
        }
        putc_unlocked(json ? '}' : '\n', writer->stream);
    }
    return NETCENTRAL_OK;
}

static netcentral_status put_value(table_writer *writer, const view *view, const column *column,
                                   size_t row, columnar_cells *cells) {
    const void *value = (const uint64_t *)column->values + row;
    char number[NUMBER_SIZE];
    if (column->shows == NETCENTRAL_TYPE_LIST) {
        value = (const void *)netcentral_result_list(view->result, column->name, row);
    } else if (is_text(column)) {
        const char *cell;
        NCI_TRY(get_cell(view, column, row, number, &cell));
        check_name(writer, view, column, cell);
        value = cell;
    } else if (column->shows == NETCENTRAL_TYPE_REAL && isnan(*(const double *)value)) {
        value = NULL;
    }
    return columnar_set(cells, row % COLUMNAR_ROWS, value)
               ? NETCENTRAL_OK
               : netcentral_context_fail(view->ctx, NETCENTRAL_ERROR_MEMORY, NULL);
}

/* Signed integers suit other programs best, but a seed may not fit. */
static const char *arrow_format(const column *column, size_t rows) {
    if (is_text(column))
        return column->shows == NETCENTRAL_TYPE_LIST ? "+L" : "U";
    if (column->shows != NETCENTRAL_TYPE_INTEGER)
        return column->shows == NETCENTRAL_TYPE_REAL      ? "g"
               : column->shows == NETCENTRAL_TYPE_BOOLEAN ? "b"
                                                          : "l";
    for (size_t row = 0; row < rows; row++)
        if (((const uint64_t *)column->values)[row] > INT64_MAX)
            return "L";
    return "l";
}

static netcentral_status send_batches(table_writer *writer, const view *view, size_t rows,
                                      columnar_cells *cells) {
    for (size_t i = 0; i < view->count; i++) {
        cells[i].name = view->columns[i].name;
        cells[i].format = arrow_format(&view->columns[i], rows);
    }
    for (size_t row = 0; row < rows; row++, writer->rows++) {
        if (row > 0 && row % COLUMNAR_ROWS == 0)
            NCI_TRY(columnar_send(view->ctx, writer->columnar, cells, view->count, COLUMNAR_ROWS));
        for (size_t i = 0; i < view->count; i++)
            NCI_TRY(put_value(writer, view, &view->columns[i], row, &cells[i]));
    }
    return columnar_send(view->ctx, writer->columnar, cells, view->count,
                         rows ? (rows - 1) % COLUMNAR_ROWS + 1 : 0);
}

static netcentral_status send_view(table_writer *writer, const view *view, size_t rows) {
    columnar_cells *cells = calloc(view->count, sizeof *cells);
    if (!cells)
        return netcentral_context_fail(view->ctx, NETCENTRAL_ERROR_MEMORY, NULL);
    netcentral_status status = send_batches(writer, view, rows, cells);
    for (size_t i = 0; i < view->count; i++) {
        free(cells[i].bytes);
        free(cells[i].item_offsets);
    }
    free(cells);
    return status;
}

netcentral_status write_rows(netcentral_context *ctx, table_writer *writer, netcentral_graph *graph,
                             const netcentral_result *result) {
    view view = {ctx, graph, result, NULL, 0, writer->format == TABLE_ALIGNED};
    netcentral_status status = list_columns(&view, result);
    if (writer->most_columns && view.count > writer->most_columns)
        view.count = writer->most_columns;
    if (status == NETCENTRAL_OK && view.count > 0)
        status = (writer->columnar ? send_view : write_view)(writer, &view,
                                                             netcentral_result_rows(result));
    free(view.columns);
    return status;
}

typedef struct summary_style {
    table_format format;
    const char *after_name, *between;
} summary_style;

static void write_scalar(FILE *stream, const netcentral_result *scalars, const char *name,
                         summary_style style) {
    char number[NUMBER_SIZE];
    column scalar = column_of(scalars, name);
    write_cell(stream, style.format, name, true);
    fputs(style.after_name, stream);
    write_cell(stream, style.format, plain_cell(&scalar, 0, style.format != TABLE_JSON, number),
               is_text(&scalar));
    fputs(style.between, stream);
}

/* The seed comes last, whether or not a result has one. */
static void write_scalars(FILE *stream, table_summary summary, summary_style style) {
    const netcentral_result *scalars = netcentral_result_summary(summary.result);
    const char *name;
    for (size_t i = 0; (name = netcentral_result_column(scalars, i)); i++)
        if (strcmp(name, "seed") != 0)
            write_scalar(stream, scalars, name, style);
    const uint64_t *own_seed = netcentral_result_integers(scalars, "seed");
    write_cell(stream, style.format, "seed", true);
    fprintf(stream, "%s%" PRIu64, style.after_name, own_seed ? *own_seed : summary.seed);
}

void write_json_summary(table_writer *writer, table_summary summary) {
    fputs(writer->rows ? "\n], \"summary\": {" : "{\"rows\": [], \"summary\": {", writer->stream);
    write_scalars(writer->stream, summary, (summary_style){TABLE_JSON, ": ", ", "});
    fputs("}}\n", writer->stream);
}

void write_summary(FILE *stream, table_summary summary, bool one_line) {
    write_scalars(stream, summary, (summary_style){TABLE_ALIGNED, ": ", one_line ? ", " : "\n"});
    fputc('\n', stream);
}
