/* A stream to a file, and a graph as a stream with a row for each edge. */
#include "formats/columnar/write.h"

#include "base/memory.h"
#include "formats/columnar/columnar.h"
#include "formats/text/encoding.h"
#include "os/file.h"
#include "table/export.h"

#include <errno.h>

enum { BATCH_ROWS = 1 << 16, METADATA_SIZE = 128 };

int32_t nci_save_columnar_format(int output_format) {
    return output_format == NCI_SAVE_PARQUET  ? NETCENTRAL_PARQUET
           : output_format == NCI_SAVE_ARROW  ? NETCENTRAL_ARROW_FILE
           : output_format == NCI_SAVE_ARROWS ? NETCENTRAL_ARROW_STREAM
                                              : 0;
}

static netcentral_status encode(netcentral_context *ctx, struct ArrowArrayStream *rows,
                                const netcentral_columnar_file *file, const char *path,
                                nci_output *output) {
    netcentral_status status = ctx->write_columnar(ctx->columnar_user, ctx, file, rows);
    if (status == NETCENTRAL_CANCELLED)
        return nci_fail(ctx, status, "cancelled");
    if (status != NETCENTRAL_OK)
        return nci_fail(ctx, status, "cannot write %s: %s", path, ctx->message);
    nci_output_copy(output, file->descriptor);
    return nci_output_commit(output);
}

/* The callback writes a scratch file, so that packing and replacing are as for any other format. */
netcentral_status nci_write_stream(netcentral_context *ctx, struct ArrowArrayStream *rows,
                                   const nci_save_plan *plan, const char *path) {
    nci_output *output;
    NCI_TRY(nci_output_open(ctx, path, plan->packing, &output));
    int scratch;
    netcentral_status status = nci_scratch_open(ctx, path, &scratch);
    netcentral_columnar_file file =
        nci_columnar_describe(ctx, nci_save_columnar_format(plan->output_format), scratch);
    if (status == NETCENTRAL_OK)
        status = encode(ctx, rows, &file, path, output);
    nci_os_close(scratch);
    nci_output_free(output);
    return status;
}

typedef struct edge_stream {
    netcentral_context *ctx;
    const nci_saved_graph *saved;
    nci_rows rows;
    int32_t name_type;
    uint32_t node; /* this and `arc` are where the next batch starts */
    uint64_t arc;
    char metadata[METADATA_SIZE];
    netcentral_status status;
    char message[NCI_MESSAGE_SIZE];
} edge_stream;

static netcentral_status set_name(const edge_stream *s, netcentral_result *table, size_t column,
                                  size_t row, uint32_t node) {
    void *values = table->columns[column].own_view;
    if (s->name_type != NETCENTRAL_TYPE_TEXT) {
        ((uint64_t *)values)[row] = nci_names_number(&s->saved->names, node);
        return NETCENTRAL_OK;
    }
    char digits[NCI_NUMBER_SIZE];
    size_t length;
    const char *name = nci_saved_graph_name(s->saved, node, digits, &length);
    ((const char **)values)[row] = name = nci_result_keep_bytes(s->ctx, table, name, length);
    return name ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
}

static netcentral_status fill(edge_stream *s, netcentral_result *table) {
    const nci_csr *csr = &s->rows.csr;
    double *weights = NULL;
    if (!table || !nci_result_add_column(s->ctx, table, "source", s->name_type, NULL) ||
        !nci_result_add_column(s->ctx, table, "target", s->name_type, NULL) ||
        (s->saved->weighted && !(weights = nci_result_add_reals(s->ctx, table, "weight"))))
        return NETCENTRAL_ERROR_MEMORY;
    size_t row = 0;
    for (; row < table->rows && s->arc < csr->offsets[s->rows.node_count]; s->arc++) {
        while (s->arc >= csr->offsets[s->node + 1])
            s->node++;
        if (!s->saved->directed && csr->targets[s->arc] < s->node)
            continue;
        NCI_TRY(set_name(s, table, 0, row, s->node));
        NCI_TRY(set_name(s, table, 1, row, csr->targets[s->arc]));
        if (weights)
            weights[row] = csr->weights ? csr->weights[s->arc] : 1;
        row++;
    }
    nci_result_truncate(table, row);
    return netcentral_context_poll(s->ctx, "writing", s->node, s->rows.node_count);
}

/* The next rows, as a stream of their own. */
static netcentral_status take_rows(edge_stream *s, size_t most, struct ArrowArrayStream *part) {
    netcentral_result *draft = nci_result_new(s->ctx, most), *table;
    NCI_TRY(nci_result_finish_if(fill(s, draft), draft, &table));
    netcentral_status status = nci_result_stream(s->ctx, table, part);
    netcentral_result_free(table);
    return status;
}

/* Exactly one of the schema and the batch is wanted. */
static int produce(edge_stream *s, struct ArrowSchema *schema, struct ArrowArray *batch) {
    struct ArrowArrayStream part;
    uint64_t left = s->rows.csr.offsets[s->rows.node_count] - s->arc;
    s->status = take_rows(s, schema ? 0 : NCI_MIN(left, BATCH_ROWS), &part);
    if (s->status == NETCENTRAL_OK) {
        if (schema ? part.get_schema(&part, schema) : part.get_next(&part, batch))
            s->status = nci_fail(s->ctx, NETCENTRAL_ERROR_MEMORY, "out of memory");
        part.release(&part);
    }
    if (s->status != NETCENTRAL_OK)
        memcpy(s->message, s->ctx->message, sizeof s->message);
    return s->status == NETCENTRAL_OK ? 0 : EIO;
}

static int get_schema(struct ArrowArrayStream *stream, struct ArrowSchema *schema) {
    edge_stream *s = stream->private_data;
    int code = produce(s, schema, NULL);
    schema->metadata = s->metadata;
    for (int64_t i = 0; code == 0 && i < schema->n_children; i++)
        schema->children[i]->flags = 0; /* no nulls, which makes the file faster to read */
    return code;
}

static int get_next(struct ArrowArrayStream *stream, struct ArrowArray *batch) {
    edge_stream *s = stream->private_data;
    int code = produce(s, NULL, batch);
    if (code == 0 && batch->length == 0)
        batch->release(batch);
    /* A table calls NaN missing, but here it is a weight. */
    if (code == 0 && batch->release && s->saved->weighted)
        batch->children[2]->null_count = 0;
    return code;
}

static const char *get_last_error(struct ArrowArrayStream *stream) {
    return ((const edge_stream *)stream->private_data)->message;
}

static void release_stream(struct ArrowArrayStream *stream) {
    stream->release = NULL;
}

static void write_metadata(const nci_saved_graph *saved, char *next) {
    const char *texts[] = {NCI_DIRECTED_KEY, saved->directed ? "true" : "false", NCI_BIPARTITE_KEY,
                           saved->bipartite ? "true" : "false"};
    uint32_t number = NCI_LENGTH(texts) / 2;
    memcpy(next, &number, sizeof number);
    next += sizeof number;
    for (size_t i = 0; i < NCI_LENGTH(texts); next += sizeof number + number, i++) {
        number = (uint32_t)strlen(texts[i]);
        memcpy(next, &number, sizeof number);
        memcpy(next + sizeof number, texts[i], number);
    }
}

/* Signed integers suit other programs best. */
static netcentral_status choose_name_type(netcentral_context *ctx, edge_stream *s) {
    const nci_saved_graph *saved = s->saved;
    char digits[NCI_NUMBER_SIZE], shown[NCI_SHORT_NAME_SIZE];
    s->name_type = saved->names.texts.count > 0 ? NETCENTRAL_TYPE_TEXT : NETCENTRAL_TYPE_SIGNED;
    for (uint32_t v = 0; v < saved->node_count; v++) {
        if (s->name_type != NETCENTRAL_TYPE_TEXT) {
            if (nci_names_number(&saved->names, v) > INT64_MAX)
                s->name_type = NETCENTRAL_TYPE_INTEGER;
            continue;
        }
        nci_span name;
        name.text = nci_saved_graph_name(saved, v, digits, &name.length);
        if (name.length == 0 || !nci_is_utf8(name))
            return nci_fail(
                ctx, NETCENTRAL_ERROR_DATA,
                "the name \"%s\" is %s, so it would not read back; the store can hold it",
                nci_graph_short_name(ctx, saved->graph, v, shown),
                name.length ? "not UTF-8" : "empty");
    }
    return NETCENTRAL_OK;
}

static netcentral_status count_isolated(netcentral_context *ctx, const nci_rows *rows,
                                        uint64_t *isolated) {
    const nci_csr *csr = &rows->csr;
    bool *is_target = NCI_NEW(ctx, bool, rows->node_count);
    if (!is_target)
        return NETCENTRAL_ERROR_MEMORY;
    for (uint64_t arc = 0; arc < csr->offsets[rows->node_count]; arc++)
        is_target[csr->targets[arc]] = true;
    for (uint32_t v = 0; v < rows->node_count; v++)
        *isolated += !is_target[v] && csr->offsets[v] == csr->offsets[v + 1];
    nci_free(is_target);
    return NETCENTRAL_OK;
}

static netcentral_status write_edges(netcentral_context *ctx, edge_stream *s,
                                     const nci_save_plan *plan, const char *path) {
    uint64_t isolated = 0;
    NCI_TRY(nci_rows_open(ctx, s->saved->graph, NCI_VIEW_OUT, &s->rows));
    NCI_TRY(nci_rows_hold(ctx, &s->rows));
    NCI_TRY(nci_saved_graph_check_sides(ctx, s->saved));
    NCI_TRY(choose_name_type(ctx, s));
    NCI_TRY(count_isolated(ctx, &s->rows, &isolated));
    write_metadata(s->saved, s->metadata);
    struct ArrowArrayStream stream = {get_schema, get_next, get_last_error, release_stream, s};
    NCI_TRY(nci_write_stream(ctx, &stream, plan, path));
    nci_notice_lost_nodes(ctx, isolated);
    return NETCENTRAL_OK;
}

netcentral_status nci_write_columnar(netcentral_context *ctx, const nci_saved_graph *saved,
                                     const nci_save_plan *plan, const char *path) {
    edge_stream s = {.ctx = ctx, .saved = saved};
    netcentral_status status = write_edges(ctx, &s, plan, path);
    nci_rows_close(&s.rows);
    return s.status ? netcentral_context_fail(ctx, s.status, s.message) : status;
}
