/* Writes results as an aligned table, TSV, CSV, JSON, Parquet or Arrow. */
#ifndef CLI_TABLE_H
#define CLI_TABLE_H

#include <netcentral/netcentral.h>

#include <stdbool.h>
#include <stdio.h>

typedef enum table_format {
    TABLE_ALIGNED,
    TABLE_PIPE, /* TSV for programs: names exactly as they were written */
    TABLE_TSV,  /* this and CSV may meet a spreadsheet, so formulas stay text */
    TABLE_CSV,
    TABLE_JSON,
    TABLE_COLUMNAR
} table_format;

enum { TABLE_MOST_ALIGNED = 64 };

typedef struct columnar_writer columnar_writer;

typedef struct table_writer {
    FILE *stream;
    table_format format;
    struct nci_replacement *file; /* committed on closing; NULL if written in place */
    columnar_writer *columnar;    /* writes to the stream's descriptor */
    bool has_header, told_of_name;
    size_t most_columns; /* 0 for all */
    uint64_t rows;
    size_t widths[TABLE_MOST_ALIGNED];
} table_writer;

/* A result's scalars, and the seed if they have none. */
typedef struct table_summary {
    const netcentral_result *result;
    uint64_t seed;
} table_summary;

/* table.c */
netcentral_status write_rows(netcentral_context *ctx, table_writer *writer, netcentral_graph *graph,
                             const netcentral_result *result);

/* Ends a JSON object with the summary, or lists the summary for a reader.  */
void write_json_summary(table_writer *writer, table_summary summary);
void write_summary(FILE *stream, table_summary summary, bool one_line);

/* columnar.c: some rows of a column. Zeroed but for its name and format, it is empty. */
enum { COLUMNAR_ROWS = 1 << 13 };
typedef struct columnar_cells {
    const char *name, *format;         /* Arrow's U, l, L, g, b or +L */
    int64_t values[COLUMNAR_ROWS + 1]; /* or offsets, or bits */
    uint8_t validity[COLUMNAR_ROWS / 8];
    char *bytes; /* this and the next are for the caller to free */
    int64_t *item_offsets;
    size_t capacity, item_capacity;
    struct ArrowSchema field, item_field, *child_field;
    struct ArrowArray array, item_array, *child_array;
    const void *buffers[3], *item_buffers[3];
} columnar_cells;

/* Rows are set in order. The value is a text, a list's items, a number of 64 bits, or NULL. False
 * without memory. */
bool columnar_set(columnar_cells *column, size_t row, const void *value);

/* Borrows the path, for messages. Free the writer whether or not this succeeds. */
netcentral_status columnar_open(netcentral_context *ctx, table_writer *table, const char *path,
                                int32_t format);
netcentral_status columnar_send(netcentral_context *ctx, columnar_writer *writer,
                                columnar_cells *columns, size_t count, size_t rows);
netcentral_status columnar_finish(netcentral_context *ctx, columnar_writer *writer);
void columnar_free(columnar_writer *writer);

/* cells.c: NULL is a missing value. Only text is ever quoted. */
void write_cell(FILE *stream, table_format format, const char *cell, bool is_text);

/* A JSON array, with the escapes of write_cell. */
void write_json_list(FILE *stream, const char *const *items);

/* As write_cell, for a cell of text below a heading. */
void write_name(FILE *stream, table_format format, const char *cell, const char *heading);

/* Why a name would not read back from a format, as in "is empty", or NULL. */
const char *name_fault(table_format format, const char *name);

/* The columns that it takes on a terminal. */
size_t cell_width(const char *cell);

#endif
