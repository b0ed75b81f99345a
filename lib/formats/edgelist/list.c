/* Threads parse the chunks of a block, and look up the names that the builder knows already. Only
 * new names, and the appending of edges, are left to one thread, which takes the chunks in order:
 * the graph is the same at any thread count. While all names are small integers there are no
 * look-ups at all; see nci_reading.literal. */
#include "formats/edgelist/list.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/parallel.h"

static netcentral_status read_missing_weight(netcentral_context *ctx, const char *choice,
                                             double *weight) {
    *weight = NAN;
    if (!choice || strcmp(choice, "skip") == 0 ||
        (nci_parse_real(choice, strlen(choice), weight) && nci_weight_is_usable(*weight)))
        return NETCENTRAL_OK;
    return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                    "`missing_weight` takes skip or a number that is not negative, not \"%s\"",
                    choice);
}

netcentral_status nci_list_begin(netcentral_context *ctx, nci_list *l, size_t most_chunks) {
    nci_reading *reading = l->reading;
    NCI_TRY(read_missing_weight(ctx, reading->config->missing_weight, &l->missing_weight));
    NCI_TRY(nci_choose_columns(ctx, l->records, reading->config, &l->preamble, &l->columns));
    NCI_TRY(nci_reading_declare(ctx, reading, l->columns.claims));
    nci_report_columns(l->records, &l->columns, &reading->report);
    reading->has_relations = l->columns.relation != NCI_NO_COLUMN;
    reading->literal =
        reading->numbered_nodes == 0 && (!reading->has_relations || reading->drops_relations);
    l->dialect = *nci_records_dialect(l->records);
    l->dialect.width = nci_records_width(l->records);
    l->chunk_limit = nci_workers(ctx, most_chunks);
    l->chunks = NCI_NEW(ctx, nci_chunk, l->chunk_limit);
    return l->chunks ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
}

typedef struct filling {
    const nci_list *list;
    nci_chunk_filler *fill;
    const void *source;
} filling;

/* A malformed row is refused later, so that it is the first one at any thread count. */
static netcentral_status fill_chunk(netcentral_context *ctx, void *job, size_t task,
                                    size_t worker) {
    const filling *f = job;
    nci_chunk *chunk = &f->list->chunks[task];
    (void)worker;
    chunk->count = chunk->names.count = chunk->names.byte_count = 0;
    chunk->relations.count = chunk->relations.byte_count = 0;
    chunk->cursor.lines = chunk->cursor.doubtful_line = chunk->cursor.skipped = 0;
    chunk->tally = (nci_relation_tally){0};
    memset(chunk->oddities, 0, sizeof chunk->oddities);
    chunk->status = f->fill(ctx, f->list, f->source, chunk);
    if (chunk->status != NETCENTRAL_ERROR_FORMAT)
        return chunk->status;
    memcpy(chunk->message, ctx->message, sizeof chunk->message);
    return NETCENTRAL_OK;
}

/* Puts a chunk's line numbers in the file's terms. */
static netcentral_status count_chunk(netcentral_context *ctx, nci_list *l, const nci_chunk *chunk) {
    if (chunk->status != NETCENTRAL_OK)
        return nci_fail_at(ctx, nci_records_origin(l->records), l->lines + chunk->cursor.lines,
                           "%s", chunk->message);
    if (chunk->cursor.doubtful_line > 0)
        nci_records_notice_comment(ctx, l->records, l->lines + chunk->cursor.doubtful_line);
    for (size_t kind = 0; kind < NCI_ODDITIES; kind++) {
        if (l->oddities[kind].count == 0)
            l->oddities[kind].line = l->lines + chunk->oddities[kind].line;
        l->oddities[kind].count += chunk->oddities[kind].count;
    }
    nci_relation_tally_add(&l->reading->relations, &chunk->tally);
    l->edges += chunk->count;
    l->lines += chunk->cursor.lines;
    l->skipped_lines += chunk->cursor.skipped;
    l->respelled |= chunk->has_respelled_names;
    return NETCENTRAL_OK;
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
    const nci_list *l = job;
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
static netcentral_status add_typed(netcentral_context *ctx, nci_list *l, const nci_chunk *chunk,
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

static netcentral_status add_chunk(netcentral_context *ctx, nci_list *l, nci_chunk *chunk) {
    nci_reading *reading = l->reading;
    nci_claims *claims = &l->columns.claims;
    claims->weighted |= chunk->has_keyed_weights;
    if (chunk->has_extra_cells && !claims->values)
        claims->values = "column 3";
    NCI_TRY(nci_reading_declare(ctx, reading, *claims));
    if (!reading->literal)
        NCI_TRY(add_unknown(ctx, &reading->builder, chunk));
    const nci_edge *ends = reading->literal ? chunk->ends : chunk->known;
    for (size_t i = 0; i < chunk->relations.count; i++)
        NCI_TRY(nci_reading_relation(ctx, reading, ends[i], nci_text_at(&chunk->relations, i)));
    if (l->columns.type != NCI_NO_COLUMN)
        return add_typed(ctx, l, chunk, ends);
    bool has_weights = l->columns.weight != NCI_NO_COLUMN || l->columns.weight_key;
    return nci_reading_edges(ctx, reading, ends, has_weights ? chunk->weights : NULL, chunk->count);
}

netcentral_status nci_list_add_block(netcentral_context *ctx, nci_list *l, nci_chunk_filler *fill,
                                     const void *source) {
    nci_reading *reading = l->reading;
    NCI_TRY(nci_parallel(ctx, NULL, l->chunk_count, fill_chunk, &(filling){l, fill, source}));
    for (size_t i = 0; i < l->chunk_count; i++)
        NCI_TRY(count_chunk(ctx, l, &l->chunks[i]));
    for (size_t i = 0; i < l->chunk_count && reading->literal; i++)
        if (l->chunks[i].names.count > 0)
            NCI_TRY(nci_reading_stop_literal(ctx, reading));
    if (!reading->literal)
        NCI_TRY(nci_parallel(ctx, NULL, l->chunk_count, find_known, l));
    for (size_t i = 0; i < l->chunk_count; i++)
        NCI_TRY(add_chunk(ctx, l, &l->chunks[i]));
    return NETCENTRAL_OK;
}

static const char *const remarks[] = {
    [NCI_ODD_WORD] = "read a name that is not an integer, though nearly all are",
    [NCI_ODD_SPACES] = "kept a name with a no-break space, or with spaces inside the ends of its "
                       "quotes, as it is; `merge_lookalikes` gives it plain ones",
    [NCI_ODD_NUMBER] = "kept a name that looks like a formatted number as it is written, so 7.0 is "
                       "not the node 7 unless `merge_lookalikes` is set",
    [NCI_ODD_MARK] = "kept a mark for a missing value, such as NaN or a spreadsheet's error value "
                     "#N/A, as the name of a node",
    [NCI_ODD_WIDTH] = "ignored the cells that this row has more than others; `format=adjlist` "
                      "takes a row for a node and its neighbours"};

static void notice_oddities(netcentral_context *ctx, const nci_list *l) {
    nci_origin origin = nci_records_origin(l->records);
    uint64_t words = l->oddities[NCI_ODD_WORD].count;
    bool stray_words = words <= 2 + l->edges / 100 && words < l->edges;
    for (size_t kind = 0; kind < NCI_LENGTH(remarks); kind++) {
        bool settled = l->reading->builder.merges_lookalikes && kind <= NCI_ODD_NUMBER;
        if (l->oddities[kind].count > 0 && !settled && (kind != NCI_ODD_WORD || stray_words))
            nci_notice(ctx, "%s, %s %" PRIu64 ": %s", origin.name, origin.unit,
                       l->oddities[kind].line, remarks[kind]);
    }
    if (l->respelled && nci_records_text(l->records))
        nci_notice(ctx, "%s: read ids that are written as real numbers as integers", origin.name);
}

static void notice_missing(netcentral_context *ctx, const nci_list *l, int kind, const char *what,
                           bool skipped) {
    nci_origin origin = nci_records_origin(l->records);
    nci_oddity rows = l->oddities[kind];
    const char *plural = rows.count > 1 ? "s" : "";
    if (rows.count == 0)
        return;
    nci_notice(ctx, "%s: %s %" PRIu64 " row%s with a missing %s, %s %s %" PRIu64, origin.name,
               skipped ? "skipped" : "filled in", rows.count, plural, what,
               rows.count > 1 ? "from" : "at", origin.unit, rows.line);
    if (skipped)
        NCI_REPORT_ADD(l->reading->report.skipped, "%" PRIu64 " row%s with a missing %s",
                       rows.count, plural, what);
}

netcentral_status nci_list_end(netcentral_context *ctx, const nci_list *l) {
    const char *name = nci_records_origin(l->records).name;
    bool skips_weights = isnan(l->missing_weight);
    uint64_t rows = l->edges + l->oddities[NCI_NO_END].count + l->reading->relations.skipped +
                    (skips_weights ? l->oddities[NCI_NO_WEIGHT].count : 0);
    if (rows == 0 && !l->preamble.stated && !nci_records_header(l->records)->cells)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s is empty: it has no edges", name);
    if (l->edges == 0 && l->oddities[NCI_NO_END].count > 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "no row of %s has both ends of an edge; `source` and `target` name their "
                        "columns",
                        name);
    if (l->columns.weight_key && l->reading->config->weight && !l->columns.claims.weighted)
        return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND, "no edge of %s has the `weight` \"%s\"",
                        name, l->columns.weight_key);
    if (rows < l->preamble.records)
        nci_notice(ctx, "%s declares %" PRIu64 " edges but has %" PRIu64 "; it may be cut off",
                   name, l->preamble.records, rows);
    notice_oddities(ctx, l);
    if (l->skipped_lines > 0)
        NCI_REPORT_ADD(l->reading->report.skipped, "%" PRIu64 " title, comment or empty line%s",
                       l->skipped_lines, l->skipped_lines > 1 ? "s" : "");
    notice_missing(ctx, l, NCI_NO_END, "node", true);
    notice_missing(ctx, l, NCI_NO_WEIGHT, "weight", skips_weights);
    return NETCENTRAL_OK;
}

void nci_list_free(nci_list *l) {
    for (nci_chunk *chunk = l->chunks; chunk && chunk < l->chunks + l->chunk_limit; chunk++) {
        nci_cursor_free(&chunk->cursor);
        nci_texts_free(&chunk->names);
        nci_texts_free(&chunk->relations);
        nci_free(chunk->ends);
        nci_free(chunk->known);
        nci_free(chunk->weights);
        nci_free(chunk->types);
    }
    nci_free(l->chunks);
}
