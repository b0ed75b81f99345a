/* A file as an Arrow stream whose failures name the file and the row. */
#include "formats/columnar/columnar.h"

#include "base/memory.h"
#include "formats/bytes/output.h"
#include "os/file.h"
#include "os/text.h"

#include <errno.h>
#include <stdio.h>

static bool starts_with(nci_span span, const char *start) {
    return span.length >= strlen(start) && memcmp(span.text, start, strlen(start)) == 0;
}

int32_t nci_columnar_format(nci_span head) {
    /* Text may start with the same letters, but has no such byte after them. */
    bool binary = false;
    for (size_t i = 0; i < NCI_MIN(head.length, NCI_COLUMNAR_HEAD); i++)
        binary |= head.text[i] == '\0' || head.text[i] == '\x15';
    if (binary && (starts_with(head, "PAR1") || starts_with(head, "PARE")))
        return NETCENTRAL_PARQUET;
    if (binary && (starts_with(head, "ARROW1") || starts_with(head, "FEA1")))
        return NETCENTRAL_ARROW_FILE;
    return binary && starts_with(head, "\xff\xff\xff\xff") ? NETCENTRAL_ARROW_STREAM : 0;
}

static const char *format_name(int32_t format) {
    return format == NETCENTRAL_PARQUET ? "Parquet" : "Arrow";
}

netcentral_status nci_columnar_require(netcentral_context *ctx, const char *action,
                                       const char *name, int32_t format) {
    if (ctx->read_columnar && ctx->write_columnar)
        return NETCENTRAL_OK;
    return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                    "cannot %s %s: %s files need the add-on netcentral-parquet; build with "
                    "libparquet, or pip install 'netcentral[parquet]', or use CSV",
                    action, name, format_name(format));
}

netcentral_columnar_file nci_columnar_describe(const netcentral_context *ctx, int32_t format,
                                               int descriptor) {
    return (netcentral_columnar_file){format, descriptor, ctx->threads, nci_memory_available(ctx)};
}

static netcentral_status fail(nci_columnar *file, netcentral_status status, const char *cause) {
    netcentral_context *ctx = file->ctx;
    NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
    char row[48] = "";
    if (file->row_count > 0)
        snprintf(row, sizeof row, " after row %" PRIu64, file->row_count);
    nci_set_message(ctx, "cannot read %s as %s%s: %.*s", file->name, format_name(file->format), row,
                    (int)strcspn(cause, "\n"), cause);
    return status;
}

static netcentral_status check(nci_columnar *file, int code) {
    if (code == 0)
        return NETCENTRAL_OK;
    const char *cause = file->source.get_last_error(&file->source);
    return fail(file, code == ENOMEM ? NETCENTRAL_ERROR_MEMORY : NETCENTRAL_ERROR_FORMAT,
                cause ? cause : "it is damaged");
}

int nci_columnar_code(nci_columnar *file, netcentral_status status) {
    if ((file->status = status) == NETCENTRAL_OK)
        return 0;
    memcpy(file->message, file->ctx->message, sizeof file->message);
    return EIO;
}

static nci_span take_text(const char **next) {
    uint32_t length;
    memcpy(&length, *next, sizeof length);
    *next += sizeof length + length;
    return (nci_span){*next - length, length};
}

nci_span nci_columnar_metadata(const nci_columnar *file, const char *key) {
    const char *next = file->schema.metadata;
    uint32_t count = 0;
    if (next) {
        memcpy(&count, next, sizeof count);
        next += sizeof count;
    }
    while (count-- > 0) {
        nci_span name = take_text(&next), value = take_text(&next);
        if (nci_span_equals(name, nci_span_of(key)))
            return value;
    }
    return nci_span_of("");
}

static bool is_unnamed_index(const struct ArrowSchema *field) {
    nci_span name = nci_span_of(field->name ? field->name : "");
    return starts_with(name, "__index_level_") || starts_with(name, "__null_dask_index__");
}

/* pandas writes its index last, and lists it as in "index_columns": ["gene"]. */
static bool is_index(const nci_columnar *file, const struct ArrowSchema *field) {
    static const char key[] = "\"index_columns\": [\"";
    if (is_unnamed_index(field) || !field->name)
        return field->name != NULL;
    nci_span pandas = nci_columnar_metadata(file, "pandas");
    const char *next = nci_memmem(pandas.text, pandas.length, key, sizeof key - 1);
    const char *end = pandas.text + pandas.length;
    for (next = next ? next + sizeof key - 1 : end; next < end;) {
        const char *close = memchr(next, '"', (size_t)(end - next));
        if (close &&
            nci_span_equals((nci_span){next, (size_t)(close - next)}, nci_span_of(field->name)))
            return true;
        bool more = close && starts_with((nci_span){close, (size_t)(end - close)}, "\", \"");
        next = more ? close + 4 : end;
    }
    return false;
}

static bool is_text(const struct ArrowSchema *field) {
    return strchr("uUv", (field->dictionary ? field->dictionary : field)->format[0]) != NULL;
}

/* An unnamed index stays if it may name the nodes: in a graph, only beside a matrix. */
static netcentral_status order_columns(netcentral_context *ctx, nci_columnar *file, bool of_edges) {
    struct ArrowSchema **fields = file->schema.children;
    size_t count = (size_t)file->schema.n_children, unnamed = 0, texts = 0;
    if (!(file->order = NCI_NEW(ctx, size_t, count)))
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++) {
        unnamed += is_unnamed_index(fields[i]);
        texts += is_text(fields[i]);
    }
    for (size_t i = 0; i < count; i++) {
        bool names = unnamed == 1 && (!of_edges || (is_text(fields[i]) && texts == 1 && count > 3));
        if (is_index(file, fields[i]) && (names || !is_unnamed_index(fields[i])))
            file->order[file->width++] = i;
    }
    for (size_t i = 0; i < count; i++)
        if (!is_index(file, fields[i]))
            file->order[file->width++] = i;
    return NETCENTRAL_OK;
}

static void release_view(struct ArrowSchema *schema) {
    nci_free(schema->private_data);
    schema->release = NULL;
}

/* The fields borrow from the source's schema, which the file keeps. */
static int get_schema(struct ArrowArrayStream *stream, struct ArrowSchema *schema) {
    nci_columnar *file = stream->private_data;
    struct ArrowSchema *fields = nci_alloc(file->ctx, file->width, sizeof *fields + sizeof fields);
    if (!fields)
        return nci_columnar_code(file, NETCENTRAL_ERROR_MEMORY);
    *schema = (struct ArrowSchema){.format = "+s",
                                   .name = "",
                                   .n_children = (int64_t)file->width,
                                   .children = (void *)(fields + file->width),
                                   .release = release_view,
                                   .private_data = fields};
    for (size_t i = 0; i < file->width; i++) {
        fields[i] = *file->schema.children[file->order[i]];
        fields[i].name = is_unnamed_index(&fields[i]) ? "" : fields[i].name;
        fields[i].release = release_view;
        fields[i].private_data = NULL;
        schema->children[i] = &fields[i];
    }
    return 0;
}

typedef struct ordered_batch {
    struct ArrowArray source, *children[];
} ordered_batch;

static void release_batch(struct ArrowArray *batch) {
    ordered_batch *ordered = batch->private_data;
    ordered->source.release(&ordered->source);
    nci_free(ordered);
    batch->release = NULL;
}

static netcentral_status next_batch(nci_columnar *file, struct ArrowArray *batch) {
    struct ArrowArray source = {0};
    batch->release = NULL;
    NCI_TRY(netcentral_context_poll(file->ctx, "reading", file->row_count, 0));
    NCI_TRY(check(file, file->source.get_next(&file->source, &source)));
    if (!source.release)
        return NETCENTRAL_OK;
    ordered_batch *ordered =
        nci_alloc(file->ctx, 1, sizeof *ordered + file->width * sizeof *ordered->children);
    if (!ordered) {
        source.release(&source);
        return NETCENTRAL_ERROR_MEMORY;
    }
    *batch = ordered->source = source;
    for (size_t i = 0; i < file->width; i++)
        ordered->children[i] = source.children[file->order[i]];
    batch->n_children = (int64_t)file->width;
    batch->children = ordered->children;
    batch->release = release_batch;
    batch->private_data = ordered;
    file->row_count += (uint64_t)source.length;
    return NETCENTRAL_OK;
}

static int get_next(struct ArrowArrayStream *stream, struct ArrowArray *batch) {
    return nci_columnar_code(stream->private_data, next_batch(stream->private_data, batch));
}

static const char *get_last_error(struct ArrowArrayStream *stream) {
    return ((const nci_columnar *)stream->private_data)->message;
}

static void release_stream(struct ArrowArrayStream *stream) {
    stream->release = NULL;
}

/* Parquet and Arrow's file form are read from their ends. The memory limit bounds the copy, since
 * $TMPDIR may be in memory and a small packed file can hold any size. */
static netcentral_status copy_to_scratch(netcentral_context *ctx, nci_stream *stream,
                                         nci_columnar *file) {
    char piece[1 << 15];
    uint64_t total = 0, most = nci_memory_available(ctx);
    NCI_TRY(nci_scratch_open(ctx, NULL, &file->scratch));
    for (size_t got = sizeof piece; got == sizeof piece; total += got) {
        NCI_TRY(nci_stream_read(ctx, stream, piece, sizeof piece, &got));
        if (total + got > most)
            return fail(file, NETCENTRAL_ERROR_MEMORY,
                        "it is larger than the memory; save it as a plain file first");
        if (!nci_os_write_at(file->scratch, total, piece, got))
            return nci_fail_errno(ctx, "make a scratch copy of", file->name);
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_columnar_open(netcentral_context *ctx, nci_stream *stream, bool of_edges,
                                    nci_columnar *file) {
    nci_span head;
    *file = (nci_columnar){.ctx = ctx, .name = nci_stream_name(stream), .scratch = -1};
    NCI_TRY(nci_stream_peek(ctx, stream, NCI_COLUMNAR_HEAD, &head));
    if (!(file->format = nci_columnar_format(head)))
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s is neither Parquet nor Arrow",
                        file->name);
    if (starts_with(head, "FEA1"))
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s is Feather 1, which is not read; save it as Feather 2", file->name);
    NCI_TRY(nci_columnar_require(ctx, "read", file->name, file->format));
    if (!nci_stream_is_plain_file(stream))
        NCI_TRY(copy_to_scratch(ctx, stream, file));

    netcentral_columnar_file described = nci_columnar_describe(
        ctx, file->format, file->scratch >= 0 ? file->scratch : stream->medium.descriptor);
    netcentral_status status =
        ctx->read_columnar(ctx->columnar_user, ctx, &described, &file->source);
    if (status != NETCENTRAL_OK)
        return fail(file, status, ctx->message);
    NCI_TRY(check(file, file->source.get_schema(&file->source, &file->schema)));
    file->rows =
        (struct ArrowArrayStream){get_schema, get_next, get_last_error, release_stream, file};
    return order_columns(ctx, file, of_edges);
}

netcentral_status nci_columnar_close(nci_columnar *file, netcentral_status status) {
    if (file->schema.release)
        file->schema.release(&file->schema);
    if (file->source.release)
        file->source.release(&file->source);
    nci_os_close(file->scratch);
    nci_free(file->order);
    return file->status ? netcentral_context_fail(file->ctx, file->status, file->message) : status;
}
