/* Reads a list of edges a block at a time, so the text is never all in memory.
 *
 * Threads parse the chunks of a block, and look up the names that the builder knows already. Only
 * new names, and the appending of edges, are left to one thread, which takes the chunks in order:
 * the graph is the same at any thread count. While all names are small integers there are no
 * look-ups at all; see nci_reading.literal. */
#include "formats/edgelist/edgelist.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/parallel.h"

enum { CHUNK_SIZE = 1 << 19, SMALLEST_CHUNK = 1 << 14, MAX_CHUNKS = 16, BYTES_PER_TEXT_BYTE = 64 };

typedef struct list {
    nci_reading *reading;
    nci_records *table;
    nci_dialect dialect;
    nci_preamble preamble;
    nci_columns columns;
    nci_chunk *chunks;
    size_t chunk_limit, chunk_count, chunk_size;
    uint64_t records, words, word_line, odd_lines[NCI_ODDITIES];
    bool respelled;
} list;

static netcentral_status parse_chunk(netcentral_context *ctx, void *job, size_t task,
                                     size_t worker) {
    list *l = job;
    (void)worker;
    return nci_chunk_parse(ctx, &l->dialect, &l->columns, &l->chunks[task]);
}

/* A quote may hide a line end, so a block that has one is not cut. */
static void cut_block(list *l, const nci_cursor *block) {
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

static uint32_t find_end(const nci_builder *builder, const nci_chunk *chunk, int side, uint32_t end,
                         size_t *next) {
    if (end != NCI_NONE)
        return nci_builder_find_numbered(builder, side, end);
    size_t length;
    const char *name = nci_texts_get(&chunk->names, (*next)++, &length);
    return nci_builder_find(builder, side, name, length);
}

static netcentral_status find_known(netcentral_context *ctx, void *job, size_t task,
                                    size_t worker) {
    const list *l = job;
    const nci_builder *builder = &l->reading->builder;
    nci_chunk *chunk = &l->chunks[task];
    (void)ctx, (void)worker;
    for (size_t i = 0, next = 0; i < chunk->count; i++) {
        chunk->known[i].source = find_end(builder, chunk, 0, chunk->ends[i].source, &next);
        chunk->known[i].target = find_end(builder, chunk, 1, chunk->ends[i].target, &next);
    }
    return NETCENTRAL_OK;
}

static netcentral_status add_end(netcentral_context *ctx, nci_builder *builder,
                                 const nci_chunk *chunk, int side, uint32_t end, size_t *next,
                                 uint32_t *known) {
    *next += end == NCI_NONE;
    if (*known != NCI_NONE)
        return NETCENTRAL_OK;
    if (end != NCI_NONE)
        return nci_builder_numbered_node(ctx, builder, side, end, known);
    size_t length;
    const char *name = nci_texts_get(&chunk->names, *next - 1, &length);
    return nci_builder_node(ctx, builder, side, name, length, known);
}

static netcentral_status add_unknown(netcentral_context *ctx, nci_builder *builder,
                                     nci_chunk *chunk) {
    for (size_t i = 0, next = 0; i < chunk->count; i++) {
        NCI_TRY(
            add_end(ctx, builder, chunk, 0, chunk->ends[i].source, &next, &chunk->known[i].source));
        NCI_TRY(
            add_end(ctx, builder, chunk, 1, chunk->ends[i].target, &next, &chunk->known[i].target));
    }
    return NETCENTRAL_OK;
}

/* One directed row makes the graph directed. */
static netcentral_status add_typed(netcentral_context *ctx, list *l, const nci_chunk *chunk,
                                   const nci_edge *ends) {
    nci_claims *claims = &l->columns.claims;
    for (size_t i = 0; i < chunk->count; i++) {
        if (chunk->types[i] == NCI_EDGE_DIRECTED && claims->orientation != NCI_DIRECTED) {
            claims->orientation = NCI_DIRECTED;
            NCI_TRY(nci_reading_declare(ctx, l->reading, *claims));
        }
        NCI_TRY(nci_reading_typed_edge(ctx, l->reading, ends[i], chunk->weights[i],
                                       (nci_edge_type)chunk->types[i]));
    }
    return NETCENTRAL_OK;
}

static netcentral_status add_chunk(netcentral_context *ctx, list *l, nci_chunk *chunk) {
    nci_reading *reading = l->reading;
    nci_claims *claims = &l->columns.claims;
    claims->weighted |= chunk->has_keyed_weights;
    if (chunk->has_extra_cells && !claims->values)
        claims->values = "column 3";
    NCI_TRY(nci_reading_declare(ctx, reading, *claims));
    if (!reading->literal)
        NCI_TRY(add_unknown(ctx, &reading->builder, chunk));
    const nci_edge *ends = reading->literal ? chunk->ends : chunk->known;
    if (l->columns.type != NCI_NO_COLUMN)
        return add_typed(ctx, l, chunk, ends);
    bool has_weights = l->columns.weight != NCI_NO_COLUMN || l->columns.weight_key;
    return nci_reading_edges(ctx, reading, ends, has_weights ? chunk->weights : NULL, chunk->count);
}

/* Puts the chunks' line numbers in the file's terms, and takes their text. */
static netcentral_status account_for_block(netcentral_context *ctx, list *l, nci_cursor *block) {
    nci_text *text = l->reading->text;
    uint64_t before = nci_text_line_number(text), line = before;
    for (size_t i = 0; i < l->chunk_count; line += l->chunks[i++].cursor.lines) {
        const nci_chunk *chunk = &l->chunks[i];
        if (chunk->status != NETCENTRAL_OK)
            return nci_text_fail_at(ctx, text, line + chunk->cursor.lines, "%s", chunk->message);
        if (chunk->cursor.doubtful_line > 0)
            nci_records_notice_comment(ctx, l->table, line + chunk->cursor.doubtful_line);
        if (l->words == 0)
            l->word_line = line + chunk->word_line;
        l->words += chunk->words;
        l->records += chunk->count;
        l->respelled |= chunk->has_respelled_names;
        for (size_t kind = 0; kind < NCI_ODDITIES; kind++)
            if (l->odd_lines[kind] == 0 && chunk->odd_lines[kind] > 0)
                l->odd_lines[kind] = line + chunk->odd_lines[kind];
    }
    nci_span unfinished = l->chunks[l->chunk_count - 1].cursor.rest;
    nci_text_skip(text, block->rest.length - unfinished.length, line - before);
    block->rest = unfinished;
    return NETCENTRAL_OK;
}

/* Estimates the number of edges from the first block, of so many bytes. */
static netcentral_status reserve_edges(netcentral_context *ctx, const list *l, size_t bytes) {
    uint64_t size = nci_stream_size(l->reading->stream);
    if (size == UINT64_MAX || size <= bytes || l->records == 0)
        return NETCENTRAL_OK;
    return nci_spool_reserve(ctx, &l->reading->spool, size / NCI_MAX(1, bytes / l->records));
}

static netcentral_status read_blocks(netcentral_context *ctx, list *l) {
    nci_reading *reading = l->reading;
    for (nci_cursor block = {0};;) {
        NCI_TRY(nci_cursor_fill(ctx, reading->text, l->chunk_limit * l->chunk_size, &block));
        if (block.rest.length == 0)
            return NETCENTRAL_OK;
        cut_block(l, &block);
        NCI_TRY(nci_parallel(ctx, NULL, l->chunk_count, parse_chunk, l));
        size_t bytes = block.rest.length;
        bool is_first = l->records == 0;
        NCI_TRY(account_for_block(ctx, l, &block));
        if (is_first)
            NCI_TRY(reserve_edges(ctx, l, bytes));
        for (size_t i = 0; i < l->chunk_count && reading->literal; i++)
            if (l->chunks[i].names.count > 0)
                NCI_TRY(nci_reading_stop_literal(ctx, reading));
        if (!reading->literal)
            NCI_TRY(nci_parallel(ctx, NULL, l->chunk_count, find_known, l));
        for (size_t i = 0; i < l->chunk_count; i++)
            NCI_TRY(add_chunk(ctx, l, &l->chunks[i]));
    }
}

static bool read_integers(const nci_record *row, uint64_t values[3]) {
    for (size_t i = 0; i < row->count; i++)
        if (i == 3 || !nci_parse_integer(row->cells[i].text, row->cells[i].length, &values[i]))
            return false;
    return true;
}

/* Whether the first row could be "NODES EDGES", which only the whole list can show. */
static bool starts_with_counts(const list *l) {
    size_t count;
    const nci_record *rows = nci_records_sample(l->table, &count);
    uint64_t sizes[3] = {0}, ends[3] = {0};
    if (count < 4 || nci_records_header(l->table)->cells || !read_integers(&rows[0], sizes) ||
        sizes[rows[0].count - 1] + 1 != l->records)
        return false;
    for (size_t i = 1; i < count; i++)
        if (!read_integers(&(nci_record){rows[i].cells, NCI_MIN(rows[i].count, 2), 0}, ends) ||
            ends[0] > sizes[0])
            return false;
    return true;
}

static const char *const oddities[] = {
    [NCI_ODD_SPACES] =
        "kept a name with a no-break space, or with spaces inside the ends of its quotes, as it is",
    [NCI_ODD_NUMBER] =
        "kept a name that looks like a formatted number as it is written, so 7.0 is not the node 7",
    [NCI_ODD_ERROR] = "kept a spreadsheet's error value, such as #N/A, as the name of a node"};

/* Gives notices about input that is valid but probably unintended. */
static netcentral_status notice_oddities(netcentral_context *ctx, const list *l) {
    const char *name = nci_text_name(l->reading->text);
    if (l->records == 0 && !l->preamble.stated && !nci_records_header(l->table)->cells)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s is empty: it has no edges", name);
    if (l->columns.weight_key && l->reading->config->weight && !l->columns.claims.weighted)
        return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND, "no edge of %s has the `weight` \"%s\"",
                        name, l->columns.weight_key);
    if (l->records < l->preamble.records)
        nci_notice(ctx, "%s declares %" PRIu64 " edges but has %" PRIu64 "; it may be cut off",
                   name, l->preamble.records, l->records);
    if (l->words > 0 && l->words <= 2 + l->records / 100 && l->words < l->records)
        nci_notice(
            ctx, "%s, line %" PRIu64 ": read a name that is not an integer, though nearly all are",
            name, l->word_line);
    for (size_t kind = 0; kind < NCI_ODDITIES; kind++)
        if (l->odd_lines[kind] > 0)
            nci_notice(ctx, "%s, line %" PRIu64 ": %s", name, l->odd_lines[kind], oddities[kind]);
    if (l->respelled)
        nci_notice(ctx, "%s: read ids that are written as real numbers as integers", name);
    if (starts_with_counts(l))
        nci_notice(ctx,
                   "%s: read the first row as an edge, though it may count nodes and edges; "
                   "`skip` leaves lines out",
                   name);
    return NETCENTRAL_OK;
}

/* Whether the list has the columns of this library's tables, whose quotes hold exactly the name. */
static bool has_exact_quotes(const list *l) {
    const nci_record *header = &l->dialect.header;
    return l->columns.type == 2 && header->line == 1 && header->count <= 4;
}

static netcentral_status read_table(netcentral_context *ctx, list *l) {
    nci_reading *reading = l->reading;
    NCI_TRY(nci_choose_columns(ctx, l->table, reading->config, &l->preamble, &l->columns));

    NCI_TRY(nci_reading_declare(ctx, reading, l->columns.claims));
    reading->literal = true;
    l->dialect = *nci_records_dialect(l->table);
    l->dialect.exact_quotes |= has_exact_quotes(l);
    if (l->preamble.konect && reading->config->table.decimal == NCI_DECIMAL_AUTO)
        l->dialect.point = NCI_MARK_DECIMAL; /* whatever a name such as "1,5" suggests */

    uint64_t room = nci_memory_available(ctx) / BYTES_PER_TEXT_BYTE;
    l->chunk_limit = nci_workers(ctx, NCI_MAX(1, NCI_MIN(MAX_CHUNKS, room / SMALLEST_CHUNK)));
    l->chunk_size = NCI_MAX(SMALLEST_CHUNK, NCI_MIN(CHUNK_SIZE, room / l->chunk_limit));
    l->chunks = NCI_NEW(ctx, nci_chunk, l->chunk_limit);
    if (!l->chunks)
        return NETCENTRAL_ERROR_MEMORY;
    NCI_TRY(read_blocks(ctx, l));
    return notice_oddities(ctx, l);
}

/* `delimiter` and `weights` are what the name of the format adds. */
static netcentral_status read_list(netcentral_context *ctx, nci_reading *reading,
                                   const char *delimiter, bool weights) {
    nci_span head;
    NCI_TRY(nci_text_peek(ctx, reading->text, NCI_PROBE_SIZE, &head));
    list l = {.reading = reading, .preamble = nci_read_preamble(head)};
    nci_records_config layout = reading->config->table;
    if (l.preamble.konect && layout.header == NCI_AUTO)
        layout.header = 0;
    l.preamble.claims.weighted |= weights && !l.preamble.konect;
    l.preamble.konect |= weights;
    layout.exact_quotes = l.preamble.konect;
    if (!layout.delimiter)
        layout.delimiter = delimiter;
    NCI_TRY(nci_records_from_text(ctx, reading->text, &layout, nci_edge_header_words, &l.table));
    bool is_list = l.preamble.konect || reading->config->source || reading->config->target ||
                   !nci_records_is_matrix(l.table);
    netcentral_status status =
        is_list ? read_table(ctx, &l) : nci_read_text_matrix(ctx, reading, l.table);
    for (size_t i = 0; l.chunks && i < l.chunk_limit; i++)
        nci_chunk_free(&l.chunks[i]);
    nci_free(l.chunks);
    nci_records_free(l.table);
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
    NCI_TRY(nci_records_from_text(ctx, reading->text, &layout, NULL, &table));
    netcentral_status status = nci_read_text_matrix(ctx, reading, table);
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

const nci_reader *const nci_edge_list_readers[] = {
    &edgelist_reader,    &csv_reader,    &tsv_reader, &konect_reader, &ncol_reader, &matlab_reader,
    &nci_adjlist_reader, &matrix_reader, NULL};
