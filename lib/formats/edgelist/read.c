/* Reads a list of edges in text a block at a time, so the text is never all in memory. */
#include "formats/edgelist/edgelist.h"

#include "base/memory.h"
#include "base/number.h"
#include "formats/edgelist/list.h"
#include "formats/edgelist/matrix.h"
#include "formats/edgelist/readers.h"

#include <stdio.h>

enum { CHUNK_SIZE = 1 << 19, SMALLEST_CHUNK = 1 << 14, MAX_CHUNKS = 16, BYTES_PER_TEXT_BYTE = 64 };

/* A quote may hide a line end, so a block that has one is not cut. */
static void cut_block(nci_list *l, const nci_cursor *block) {
    nci_span rest = block->rest;
    size_t count = NCI_MIN(l->chunk_limit, 1 + rest.length / SMALLEST_CHUNK);
    if (count > 1 && memchr(rest.text, '"', rest.length))
        count = 1;
    for (l->chunk_count = 0; count > 0 && rest.length > 0; count--) {
        size_t least = (rest.length - 1) / count;
        const char *end = memchr(rest.text + least, '\n', rest.length - least);
        nci_cursor *cursor = &l->chunks[l->chunk_count++].cursor;
        cursor->rest = (nci_span){rest.text, (size_t)(end + 1 - rest.text)};
        cursor->more = block->more;
        rest = (nci_span){end + 1, rest.length - cursor->rest.length};
    }
}

/* Estimates the number of edges from the first block, of so many bytes. */
static netcentral_status reserve_edges(netcentral_context *ctx, const nci_list *l, size_t bytes) {
    uint64_t size = nci_stream_size(l->reading->stream);
    if (size == UINT64_MAX || size <= bytes || l->edges == 0)
        return NETCENTRAL_OK;
    return nci_spool_reserve(ctx, &l->reading->spool, size / NCI_MAX(1, bytes / l->edges));
}

static netcentral_status read_blocks(netcentral_context *ctx, nci_list *l, size_t block_size) {
    nci_text *text = l->reading->text;
    for (nci_cursor block = {0};;) {
        NCI_TRY(nci_cursor_fill(ctx, text, block_size, &block));
        size_t bytes = block.rest.length;
        if (bytes == 0)
            return NETCENTRAL_OK;
        cut_block(l, &block);
        bool is_first = l->edges == 0;
        uint64_t before = l->lines;
        NCI_TRY(nci_list_add_block(ctx, l, nci_chunk_take_lines, NULL));
        block.rest = l->chunks[l->chunk_count - 1].cursor.rest; /* an unfinished row */
        nci_text_skip(text, bytes - block.rest.length, l->lines - before);
        if (is_first)
            NCI_TRY(reserve_edges(ctx, l, bytes));
    }
}

static bool read_integers(const nci_record *row, uint64_t values[3]) {
    for (size_t i = 0; i < row->count; i++)
        if (i == 3 || !nci_parse_integer(row->cells[i].text, row->cells[i].length, &values[i]))
            return false;
    return true;
}

/* Whether the first row could be "NODES EDGES", which only the whole list can show. */
static bool starts_with_counts(const nci_list *l) {
    size_t count;
    const nci_record *rows = nci_records_sample(l->records, &count);
    uint64_t sizes[3] = {0}, ends[3] = {0};
    if (count < 4 || nci_records_header(l->records)->cells || !read_integers(&rows[0], sizes) ||
        sizes[rows[0].count - 1] + 1 != l->edges)
        return false;
    for (size_t i = 1; i < count; i++)
        if (!read_integers(&(nci_record){rows[i].cells, NCI_MIN(rows[i].count, 2), 0}, ends) ||
            ends[0] > sizes[0])
            return false;
    return true;
}

/* Whether the list has the columns of this library's tables, whose quotes hold exactly the name. */
static bool has_exact_quotes(const nci_list *l) {
    const nci_record *header = &l->dialect.header;
    return l->columns.type == 2 && header->line == 1 && header->count <= 4;
}

static netcentral_status read_table(netcentral_context *ctx, nci_list *l) {
    nci_reading *reading = l->reading;
    uint64_t room = nci_memory_available(ctx) / BYTES_PER_TEXT_BYTE;
    NCI_TRY(nci_list_begin(ctx, l, NCI_MAX(1, NCI_MIN(MAX_CHUNKS, room / SMALLEST_CHUNK))));
    l->dialect.exact_quotes |= has_exact_quotes(l);
    if (l->preamble.konect && reading->config->table.decimal == NCI_DECIMAL_AUTO)
        l->dialect.point = NCI_MARK_DECIMAL; /* whatever a name such as "1,5" suggests */
    l->lines = nci_text_line_number(reading->text);
    l->skipped_lines = l->lines - NCI_MIN(l->lines, (uint64_t)(l->dialect.header.count > 0));

    size_t chunk_size = NCI_MAX(SMALLEST_CHUNK, NCI_MIN(CHUNK_SIZE, room / l->chunk_limit));
    NCI_TRY(read_blocks(ctx, l, l->chunk_limit * chunk_size));
    NCI_TRY(nci_list_end(ctx, l));
    if (starts_with_counts(l))
        nci_notice(ctx,
                   "%s: read the first row as an edge, though it may count nodes and edges; "
                   "`skip` leaves lines out",
                   nci_text_name(reading->text));
    return NETCENTRAL_OK;
}

/* A column that the user chose by name is a known heading too. */
static netcentral_status open_records(netcentral_context *ctx, const nci_reading *reading,
                                      nci_records_config layout, nci_records **records) {
    const nci_open_config *config = reading->config;
    const char *const choices[] = {config->source, config->target, config->weight,
                                   config->relation};
    char words[4096];
    size_t used = (size_t)snprintf(words, sizeof words, "%s", nci_edge_header_words);
    for (size_t i = 0; i < NCI_LENGTH(choices); i++)
        if (choices[i] && !nci_is_number(nci_span_of(choices[i])))
            used += (size_t)snprintf(words + used, sizeof words - used, "|%.200s", choices[i]);
    layout.judge = nci_judge_edge_header;
    return nci_records_from_text(ctx, reading->text, &layout, words, records);
}

/* `delimiter` and `weights` are what the name of the format adds. */
static netcentral_status read_list(netcentral_context *ctx, nci_reading *reading,
                                   const char *delimiter, bool weights) {
    nci_span head;
    NCI_TRY(nci_text_peek(ctx, reading->text, NCI_PROBE_SIZE, &head));
    nci_list l = {.reading = reading, .preamble = nci_read_preamble(head)};
    nci_records_config layout = reading->config->table;
    if (l.preamble.konect && layout.header == NCI_AUTO)
        layout.header = 0;
    l.preamble.claims.weighted |= weights && !l.preamble.konect;
    l.preamble.konect |= weights;
    layout.exact_quotes = l.preamble.konect;
    if (!layout.delimiter)
        layout.delimiter = delimiter;

    const nci_reader *other = NULL;
    if (!l.preamble.konect)
        NCI_TRY(nci_find_neighbor_lists(ctx, reading, &other));
    if (other) {
        reading->format = other->name;
        return other->read(ctx, reading);
    }
    NCI_TRY(open_records(ctx, reading, layout, &l.records));
    bool is_list = l.preamble.konect || !nci_records_is_matrix(l.records, reading->config);
    netcentral_status status =
        is_list ? read_table(ctx, &l) : nci_read_matrix(ctx, reading, l.records);
    nci_list_free(&l);
    nci_records_free(l.records);
    return status;
}

static netcentral_status read_any(netcentral_context *ctx, nci_reading *reading) {
    return read_list(ctx, reading, NULL, false);
}

static netcentral_status read_tabbed(netcentral_context *ctx, nci_reading *reading) {
    return read_list(ctx, reading, nci_format_is(reading->config, "tsv") ? "tab" : NULL, false);
}

static netcentral_status read_weighted(netcentral_context *ctx, nci_reading *reading) {
    return read_list(ctx, reading, NULL, true);
}

static netcentral_status read_matrix(netcentral_context *ctx, nci_reading *reading) {
    nci_records *table;
    nci_records_config layout = reading->config->table;
    layout.long_lines = true;
    layout.judge = nci_judge_edge_header;
    NCI_TRY(nci_records_from_text(ctx, reading->text, &layout, NULL, &table));
    netcentral_status status = nci_read_matrix(ctx, reading, table);
    nci_records_free(table);
    return status;
}

/* These dialects look like any other list, so only a file's name can tell. */
#define BY_EXTENSION(format, read)                                                                 \
    static bool is_##format(const nci_probe *probe) {                                              \
        return nci_stream_has_extension(probe->stream, "." #format);                               \
    }                                                                                              \
    static const nci_reader format##_reader = {#format, false, is_##format, read}

BY_EXTENSION(edgelist, read_any);
BY_EXTENSION(csv, read_any);
BY_EXTENSION(tsv, read_tabbed);
BY_EXTENSION(konect, read_any);
BY_EXTENSION(ncol, read_weighted);
BY_EXTENSION(matlab, read_weighted);

static bool is_never(const nci_probe *probe) {
    (void)probe;
    return false;
}

/* Without being named, it is reached through the readers of lists, which have the first rows. */
static const nci_reader matrix_reader = {"matrix", false, is_never, read_matrix};

const nci_reader *const nci_edge_list_readers[] = {&edgelist_reader,
                                                   &csv_reader,
                                                   &tsv_reader,
                                                   &konect_reader,
                                                   &ncol_reader,
                                                   &matlab_reader,
                                                   &nci_adjlist_reader,
                                                   &nci_sif_reader,
                                                   &nci_ntriples_reader,
                                                   &matrix_reader,
                                                   NULL};
