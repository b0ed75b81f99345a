/* Writes results as an aligned table, TSV, CSV or JSON. */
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
    TABLE_JSON
} table_format;

enum { TABLE_MOST_ALIGNED = 64 };

typedef struct table_writer {
    FILE *stream;
    table_format format;
    struct nci_replacement *file; /* committed on closing; NULL if written in place */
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

/* cells.c: NULL is a missing value. Only text is ever quoted. */
void write_cell(FILE *stream, table_format format, const char *cell, bool is_text);

/* As write_cell, for a cell of text below a heading. */
void write_name(FILE *stream, table_format format, const char *cell, const char *heading);

/* Why a name would not read back from a format, as in "is empty", or NULL. */
const char *name_fault(table_format format, const char *name);

/* The columns that it takes on a terminal. */
size_t cell_width(const char *cell);

#endif
