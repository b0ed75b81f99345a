/* Reads a list of edges from an Arrow stream, some batches at a time. Rows of integers are copied
 * as they are; any other is spelled out, and goes the way of a line of text. */
#include "formats/edgelist/edgelist.h"

#include "base/memory.h"
#include "base/number.h"
#include "formats/delimited/kept.h"
#include "formats/edgelist/list.h"
#include "formats/edgelist/matrix.h"

enum { SOURCE, TARGET, WEIGHT, TYPE, RELATION, ROLES };
enum { CHUNK_ROWS = 1 << 16, MAX_CHUNKS = 16, BYTES_PER_ROW = 1 << 10 };

/* Some rows of a table, for the chunks of one block. */
typedef struct block {
    const nci_column *columns[ROLES]; /* NULL for a role that no column has */
    size_t places[ROLES], width;      /* in the stream */
    size_t first, end, chunk_rows;
    bool plain; /* its rows can be copied */
} block;

static bool is_whole(const nci_column *column, bool reals_too) {
    return column->null_count == 0 &&
           (column->type == NETCENTRAL_TYPE_INTEGER || column->type == NETCENTRAL_TYPE_SIGNED ||
            (reals_too && column->type == NETCENTRAL_TYPE_REAL));
}

/* Takes rows for as long as both ends fit 32 bits, and returns how many those are. */
static size_t take_integers(const block *b, size_t first, size_t end, nci_chunk *chunk) {
    const uint64_t *sources = b->columns[SOURCE]->view, *targets = b->columns[TARGET]->view;
    const nci_column *weights = b->columns[WEIGHT];
    nci_edge *ends = chunk->ends + chunk->count;
    size_t count = 0;
    for (size_t row = first; row < end && sources[row] < NCI_NONE && targets[row] < NCI_NONE; row++)
        ends[count++] = (nci_edge){(uint32_t)sources[row], (uint32_t)targets[row]};
    for (size_t i = 0; weights && i < count; i++)
        chunk->weights[chunk->count + i] =
            weights->type == NETCENTRAL_TYPE_REAL ? ((const double *)weights->view)[first + i]
            : weights->type == NETCENTRAL_TYPE_SIGNED
                ? (double)((const int64_t *)weights->view)[first + i]
                : (double)((const uint64_t *)weights->view)[first + i];
    chunk->count += count;
    chunk->cursor.lines += count;
    return count;
}

static netcentral_status take_rows(netcentral_context *ctx, const nci_list *list,
                                   const void *source, nci_chunk *chunk) {
    const block *b = source;
    size_t row = b->first + (size_t)(chunk - list->chunks) * b->chunk_rows;
    size_t end = NCI_MIN(row + b->chunk_rows, b->end);
    nci_cursor *cursor = &chunk->cursor;
    NCI_TRY(nci_chunk_reserve(ctx, chunk, end - row));
    NCI_TRY(NCI_RESERVE(ctx, cursor->cells, cursor->capacity, b->width));
    for (size_t i = 0; i < b->width; i++)
        cursor->cells[i] = (nci_span){"", 0};
    for (; (row += b->plain ? take_integers(b, row, end, chunk) : 0) < end; row++) {
        char numbers[ROLES][NCI_NUMBER_SIZE];
        for (int role = 0; role < ROLES; role++)
            if (b->columns[role])
                cursor->cells[b->places[role]] =
                    nci_span_of(nci_column_text(b->columns[role], row, numbers[role]));
        nci_record record = {cursor->cells, b->width, ++cursor->lines};
        NCI_TRY(nci_chunk_take_row(ctx, list, chunk, &record));
    }
    return NETCENTRAL_OK;
}

/* The table has all of the stream's columns, or else those with a role. */
static netcentral_status add_table(netcentral_context *ctx, nci_list *list, block *b,
                                   const netcentral_result *table, bool has_all) {
    for (size_t role = 0, next = 0; role < ROLES; role++)
        if (b->places[role] != NCI_NO_COLUMN)
            b->columns[role] = &table->columns[has_all ? b->places[role] : next++];
    b->plain = is_whole(b->columns[SOURCE], false) && is_whole(b->columns[TARGET], false) &&
               (!b->columns[WEIGHT] || is_whole(b->columns[WEIGHT], true)) && !b->columns[TYPE] &&
               !b->columns[RELATION];
    /* Threads that wait for the next copy would take the processors from the stream's producer. */
    size_t chunks = b->plain && list->reading->literal ? 1 : list->chunk_limit;
    size_t most = NCI_MAX(1, NCI_MIN(CHUNK_ROWS, nci_memory_available(ctx) / BYTES_PER_ROW));
    for (b->first = 0; b->first < table->rows; b->first = b->end) {
        b->end = NCI_MIN(b->first + chunks * most, table->rows);
        b->chunk_rows = (b->end - b->first - 1) / chunks + 1;
        list->chunk_count = (b->end - b->first - 1) / b->chunk_rows + 1;
        NCI_TRY(nci_list_add_block(ctx, list, take_rows, b));
    }
    return NETCENTRAL_OK;
}

static netcentral_status check_width(netcentral_context *ctx, const nci_records *records,
                                     const nci_columns *columns) {
    if (NCI_MAX(columns->source, columns->target) < nci_records_width(records))
        return NETCENTRAL_OK;
    return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                    "%s needs two columns of nodes, as integers or text; `source` and `target` "
                    "name them",
                    nci_records_origin(records).name);
}

static netcentral_status read_list(netcentral_context *ctx, nci_list *list, nci_importer *importer,
                                   const netcentral_result *first) {
    NCI_TRY(nci_list_begin(ctx, list, MAX_CHUNKS));
    const nci_columns *c = &list->columns;
    NCI_TRY(check_width(ctx, list->records, c));
    block b = {.places = {c->source, c->target, c->weight, c->type, c->relation},
               .width = first->column_count};
    NCI_TRY(add_table(ctx, list, &b, first, true));

    size_t chosen[ROLES];
    importer->chosen = chosen;
    for (size_t role = 0; role < ROLES; role++)
        if (b.places[role] != NCI_NO_COLUMN)
            chosen[importer->chosen_count++] = b.places[role];
    netcentral_status status = NETCENTRAL_OK;
    while (status == NETCENTRAL_OK && !importer->ended) {
        netcentral_result *table;
        status = nci_importer_next(ctx, importer, NCI_MAX_SAMPLE, &table);
        if (status == NETCENTRAL_OK)
            status = add_table(ctx, list, &b, table, false);
        netcentral_result_free(table);
    }
    importer->chosen = NULL;
    return status == NETCENTRAL_OK ? nci_list_end(ctx, list) : status;
}

typedef struct head {
    nci_importer importer;
    netcentral_result *table;
    nci_records *records;
} head;

/* One row more than the sample shows whether that is all. */
static netcentral_status read_head(netcentral_context *ctx, const char *name, head *h) {
    h->importer.lenient = true;
    NCI_TRY(nci_importer_next(ctx, &h->importer, NCI_MAX_SAMPLE + 1, &h->table));
    NCI_TRY(nci_records_from_table(ctx, h->table, name, &h->records));
    nci_records_continue(h->records, &h->importer);
    return NETCENTRAL_OK;
}

static void free_head(head *h) {
    nci_records_free(h->records);
    netcentral_result_free(h->table);
    nci_importer_close(&h->importer);
}

netcentral_status nci_read_edge_stream(netcentral_context *ctx, nci_reading *reading,
                                       struct ArrowArrayStream *stream, nci_claims claims) {
    head h = {.importer.stream = stream};
    netcentral_status status = read_head(ctx, nci_stream_name(reading->stream), &h);
    nci_list list = {reading, h.records, .preamble = {claims, .stated = true}};
    if (status == NETCENTRAL_OK)
        status = nci_records_is_matrix(h.records, reading->config)
                     ? nci_read_matrix(ctx, reading, h.records)
                     : read_list(ctx, &list, &h.importer, h.table);
    nci_list_free(&list);
    free_head(&h);
    return status;
}

static netcentral_status describe(netcentral_context *ctx, const nci_open_config *config,
                                  const head *h, netcentral_result *result) {
    bool is_matrix = h->table->rows > 0 && nci_records_is_matrix(h->records, config);
    nci_result_set_boolean(ctx, result, "matrix", is_matrix);
    if (is_matrix) {
        nci_matrix_layout layout = nci_choose_matrix_layout(ctx, h->records, config);
        nci_result_set_boolean(ctx, result, "bipartite", layout.bipartite);
        nci_result_set_integer(ctx, result, "source", layout.first);
        return NETCENTRAL_OK;
    }
    nci_columns c;
    NCI_TRY(nci_choose_columns(ctx, h->records, config, &(nci_preamble){0}, &c));
    NCI_TRY(check_width(ctx, h->records, &c));
    const size_t places[ROLES] = {c.source, c.target, c.weight, c.type, c.relation};
    static const char *const roles[ROLES] = {"source", "target", "weight", "direction", "relation"};
    nci_result_set_boolean(ctx, result, "bipartite",
                           config->bipartite == NCI_AUTO ? c.claims.bipartite : config->bipartite);
    nci_report report = {0};
    nci_report_columns(h->records, &c, &report);
    nci_result_set_text(ctx, result, "columns", report.columns);
    for (int role = 0; role < ROLES; role++)
        nci_result_set_integer(ctx, result, roles[role],
                               places[role] == NCI_NO_COLUMN ? 0 : places[role] + 1);
    return NETCENTRAL_OK;
}

netcentral_status nci_describe_edge_stream(netcentral_context *ctx, const nci_open_config *config,
                                           struct ArrowArrayStream *stream,
                                           netcentral_result **result) {
    head h = {.importer.stream = stream};
    netcentral_status status = read_head(ctx, "the table", &h);
    if (status == NETCENTRAL_OK) {
        netcentral_result *made = nci_result_new(ctx, 0);
        status = nci_result_finish_if(describe(ctx, config, &h, made), made, result);
    }
    free_head(&h);
    return status;
}
