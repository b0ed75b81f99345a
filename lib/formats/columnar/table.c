/* A file as a table. Embeddings come as a column of lists, which is spread into columns. */
#include "formats/columnar/columnar.h"

#include "base/memory.h"
#include "table/import.h"

#include <errno.h>
#include <stdio.h>

enum { NAME_SIZE = 96, LONGEST_LIST = 1 << 14 };

/* Item j of the lists is a dictionary array: the lists' starts, over their items from j on. */
typedef struct spreader {
    nci_columnar *file;
    struct ArrowSchema schema; /* before spreading */
    struct ArrowArray first;   /* read ahead, for the lengths */
    int64_t *lengths;          /* by column; -1 if it is no list of numbers */
    size_t width;
} spreader;

typedef struct spread_batch {
    struct ArrowArray source;
    struct ArrowArray *arrays; /* for each column, its own and its dictionary */
    struct ArrowArray **children;
    int64_t *starts;      /* by list column and row */
    const void **buffers; /* two for each column of the source */
} spread_batch;

static bool is_list_of_numbers(const struct ArrowSchema *field) {
    return field->format[0] == '+' && strchr("lLw", field->format[1]) &&
           !field->children[0]->dictionary && strchr("cCsSiIlLefgb", field->children[0]->format[0]);
}

/* Where the list at this position of the buffers starts among the items. */
static int64_t start_of(const char *format, const struct ArrowArray *lists, int64_t position) {
    int64_t wide = 0;
    int32_t narrow = 0;
    if (format[1] == 'w') {
        nci_parse_integer(format + 3, strlen(format + 3), (uint64_t *)&wide);
        return position * wide;
    }
    size_t size = format[1] == 'L' ? sizeof wide : sizeof narrow;
    memcpy(format[1] == 'L' ? (void *)&wide : &narrow,
           (const char *)lists->buffers[NCI_OFFSETS] + (size_t)position * size, size);
    return wide + narrow;
}

static int64_t length_of(const char *format, const struct ArrowArray *lists, int64_t position) {
    if (lists->null_count != 0 && lists->buffers[NCI_VALIDITY] &&
        !nci_bit(lists->buffers[NCI_VALIDITY], (size_t)position))
        return 0;
    return start_of(format, lists, position + 1) - start_of(format, lists, position);
}

static void release_fields(struct ArrowSchema *schema) {
    nci_free(schema->private_data);
    schema->release = NULL;
}

static int get_schema(struct ArrowArrayStream *stream, struct ArrowSchema *schema) {
    spreader *s = stream->private_data;
    struct ArrowSchema *fields =
        nci_alloc(s->file->ctx, s->width, sizeof *fields + sizeof fields + NAME_SIZE);
    if (!fields)
        return nci_columnar_code(s->file, NETCENTRAL_ERROR_MEMORY);
    *schema = s->schema;
    schema->n_children = 0;
    schema->children = (void *)(fields + s->width);
    schema->release = release_fields;
    schema->private_data = fields;
    char *name = (char *)(schema->children + s->width);
    for (int64_t c = 0; c < s->schema.n_children; c++) {
        struct ArrowSchema *field = s->schema.children[c];
        if (s->lengths[c] < 0)
            schema->children[schema->n_children++] = field;
        for (int64_t j = 0; j < s->lengths[c]; j++, name += NAME_SIZE) {
            snprintf(name, NAME_SIZE, "%.*s[%" PRId64 "]", NCI_SHOW(nci_span_of(field->name)), j);
            *fields = (struct ArrowSchema){"l", name, .dictionary = field->children[0],
                                           .release = release_fields};
            schema->children[schema->n_children++] = fields++;
        }
    }
    return 0;
}

static void release_batch(struct ArrowArray *batch) {
    spread_batch *spread = batch->private_data;
    spread->source.release(&spread->source);
    nci_free(spread->arrays);
    nci_free(spread->children);
    nci_free(spread->starts);
    nci_free(spread->buffers);
    nci_free(spread);
    batch->release = NULL;
}

static netcentral_status list_starts(const spreader *s, const struct ArrowArray *batch, int64_t c,
                                     int64_t *starts) {
    const struct ArrowSchema *field = s->schema.children[c];
    const struct ArrowArray *lists = batch->children[c];
    for (int64_t row = 0; row < batch->length; row++) {
        int64_t position = batch->offset + lists->offset + row;
        int64_t length = length_of(field->format, lists, position);
        if (length != s->lengths[c])
            return nci_fail(s->file->ctx, NETCENTRAL_ERROR_FORMAT,
                            "%s, row %" PRIu64 ": the list in \"%s\" has %" PRId64
                            " numbers, and the first row's has %" PRId64,
                            s->file->name, s->file->row_count + 1 - (uint64_t)(batch->length - row),
                            field->name, length, s->lengths[c]);
        starts[batch->offset + row] = start_of(field->format, lists, position);
    }
    return NETCENTRAL_OK;
}

static netcentral_status spread_columns(const spreader *s, spread_batch *spread) {
    netcentral_context *ctx = s->file->ctx;
    const struct ArrowArray *source = &spread->source;
    int64_t rows = source->offset + source->length, list_count = 0;
    for (int64_t c = 0; c < source->n_children; c++)
        list_count += s->lengths[c] >= 0;
    if (!(spread->arrays = NCI_NEW(ctx, struct ArrowArray, 2 * s->width)) ||
        !(spread->children = NCI_NEW(ctx, struct ArrowArray *, s->width)) ||
        !(spread->starts = NCI_NEW(ctx, int64_t, (uint64_t)(list_count * rows))) ||
        !(spread->buffers = NCI_NEW(ctx, const void *, 2 * (uint64_t)source->n_children)))
        return NETCENTRAL_ERROR_MEMORY;
    struct ArrowArray *next = spread->arrays, **child = spread->children;
    int64_t *starts = spread->starts;
    for (int64_t c = 0; c < source->n_children; c++) {
        if (s->lengths[c] < 0) {
            *child++ = source->children[c];
            continue;
        }
        NCI_TRY(list_starts(s, source, c, starts));
        spread->buffers[2 * c + NCI_VALUES] = starts;
        starts += rows;
        for (int64_t j = 0; j < s->lengths[c]; j++, next += 2) {
            next[1] = *source->children[c]->children[0];
            next[1].offset += j;
            next[1].length -= j;
            next[0] = (struct ArrowArray){rows, .n_buffers = 2, .buffers = spread->buffers + 2 * c,
                                          .dictionary = next + 1};
            *child++ = next;
        }
    }
    return NETCENTRAL_OK;
}

/* Passes over empty batches. */
static int read_ahead(spreader *s) {
    struct ArrowArrayStream *rows = &s->file->rows;
    int code;
    while (!(code = rows->get_next(rows, &s->first)) && s->first.release && s->first.length == 0)
        s->first.release(&s->first);
    return code;
}

static int get_next(struct ArrowArrayStream *stream, struct ArrowArray *batch) {
    spreader *s = stream->private_data;
    batch->release = NULL;
    if (!s->first.release && read_ahead(s))
        return EIO;
    if (!s->first.release)
        return 0;
    spread_batch *spread = NCI_NEW(s->file->ctx, spread_batch, 1);
    if (!spread)
        return nci_columnar_code(s->file, NETCENTRAL_ERROR_MEMORY);
    *batch = spread->source = s->first;
    s->first.release = NULL;
    netcentral_status status = spread_columns(s, spread);
    batch->n_children = (int64_t)s->width;
    batch->children = spread->children;
    batch->release = release_batch;
    batch->private_data = spread;
    if (status != NETCENTRAL_OK)
        release_batch(batch);
    return nci_columnar_code(s->file, status);
}

static const char *get_last_error(struct ArrowArrayStream *stream) {
    return ((const spreader *)stream->private_data)->file->message;
}

static void release_stream(struct ArrowArrayStream *stream) {
    stream->release = NULL;
}

static netcentral_status measure_lists(netcentral_context *ctx, spreader *s) {
    if (s->file->rows.get_schema(&s->file->rows, &s->schema) || read_ahead(s))
        return s->file->status;
    if (!(s->lengths = NCI_NEW(ctx, int64_t, (uint64_t)s->schema.n_children)))
        return NETCENTRAL_ERROR_MEMORY;
    for (int64_t c = 0; c < s->schema.n_children; c++) {
        const struct ArrowSchema *field = s->schema.children[c];
        const struct ArrowArray *lists = s->first.release ? s->first.children[c] : NULL;
        s->lengths[c] = lists && is_list_of_numbers(field)
                            ? length_of(field->format, lists, s->first.offset + lists->offset)
                            : -1;
        if (s->lengths[c] > LONGEST_LIST)
            return nci_fail(
                ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                "%s: the lists in \"%s\" pass the limit of %d numbers; save them as .npy",
                s->file->name, field->name, LONGEST_LIST);
        s->width += s->lengths[c] < 0 ? 1 : (size_t)s->lengths[c];
    }
    return NETCENTRAL_OK;
}

static netcentral_status import(netcentral_context *ctx, const nci_columnar *file,
                                struct ArrowArrayStream *rows, netcentral_result **table) {
    nci_importer importer = {.stream = rows, .lenient = true};
    netcentral_status status = nci_importer_next(ctx, &importer, SIZE_MAX, table);
    for (int64_t c = 0; status == NETCENTRAL_OK && c < importer.schema.n_children; c++) {
        const char *format = importer.schema.children[c]->format;
        if (strchr("+zZw", format[0]) || strcmp(format, "vz") == 0)
            nci_notice(ctx, "%s: the column \"%s\" holds %s, and counts as empty; %s", file->name,
                       importer.schema.children[c]->name,
                       format[0] == '+' ? "several values in a cell" : "bytes",
                       format[0] == '+' ? "one value a cell is read" : "cast it to text");
    }
    nci_importer_close(&importer);
    if (status == NETCENTRAL_OK || status == NETCENTRAL_CANCELLED)
        return status;
    return nci_fail(ctx, status, "%s: %s", file->name, ctx->message);
}

static netcentral_status import_spread(netcentral_context *ctx, nci_columnar *file,
                                       netcentral_result **table) {
    spreader s = {.file = file};
    struct ArrowArrayStream rows = {get_schema, get_next, get_last_error, release_stream, &s};
    netcentral_status status = measure_lists(ctx, &s);
    if (status == NETCENTRAL_OK)
        status = import(ctx, file, &rows, table);
    if (s.first.release)
        s.first.release(&s.first);
    if (s.schema.release)
        s.schema.release(&s.schema);
    nci_free(s.lengths);
    return status;
}

netcentral_status nci_columnar_read_table(netcentral_context *ctx, nci_stream *stream, bool spread,
                                          const netcentral_result **table) {
    nci_columnar file;
    netcentral_result *made = NULL;
    netcentral_status status = nci_columnar_open(ctx, stream, false, &file);
    if (status == NETCENTRAL_OK)
        status = spread ? import_spread(ctx, &file, &made) : import(ctx, &file, &file.rows, &made);
    *table = made;
    return nci_columnar_close(&file, status);
}
