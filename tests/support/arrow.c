#include "support/arrow.h"

#include <errno.h>

static void release_schema(struct ArrowSchema *schema) {
    ((arrow_source *)schema->private_data)->unreleased--;
    schema->release = NULL;
}

static void release_batch(struct ArrowArray *batch) {
    ((arrow_source *)batch->private_data)->unreleased--;
    batch->release = NULL;
}

static void release_stream(struct ArrowArrayStream *stream) {
    ((arrow_source *)stream->private_data)->unreleased--;
    stream->release = NULL;
}

static int get_schema(struct ArrowArrayStream *stream, struct ArrowSchema *schema) {
    arrow_source *source = stream->private_data;
    source->unreleased++;
    *schema = source->schema;
    return 0;
}

static int get_next(struct ArrowArrayStream *stream, struct ArrowArray *batch) {
    arrow_source *source = stream->private_data;
    batch->release = NULL;
    if (source->given > 0 && source->given >= source->batches)
        return source->breaks_off ? EIO : 0;
    source->given++;
    source->unreleased++;
    *batch = source->batch;
    return 0;
}

static const char *get_last_error(struct ArrowArrayStream *stream) {
    (void)stream;
    return "the producer broke";
}

static void describe(arrow_source *source) {
    static const void *no_validity[1];
    int64_t count = 0;
    for (; count < MOST_ARROW_COLUMNS && source->columns[count].name; count++) {
        arrow_column *column = &source->columns[count];
        source->fields[count] =
            (struct ArrowSchema){.format = column->format, .name = column->name};
        source->arrays[count] =
            (struct ArrowArray){.length = source->rows,
                                .null_count = -1,
                                .n_buffers = 2 + !!column->buffers[2] + !!column->buffers[3],
                                .buffers = column->buffers};
        source->field_pointers[count] = &source->fields[count];
        source->array_pointers[count] = &source->arrays[count];
    }
    source->schema = (struct ArrowSchema){.format = "+s",
                                          .n_children = count,
                                          .children = source->field_pointers,
                                          .release = release_schema,
                                          .private_data = source};
    source->batch = (struct ArrowArray){.length = source->rows,
                                        .n_buffers = 1,
                                        .n_children = count,
                                        .buffers = no_validity,
                                        .children = source->array_pointers,
                                        .release = release_batch,
                                        .private_data = source};
    source->given = 0;
    source->unreleased++;
}

struct ArrowArrayStream *arrow_stream(arrow_source *source) {
    describe(source);
    source->stream =
        (struct ArrowArrayStream){get_schema, get_next, get_last_error, release_stream, source};
    return &source->stream;
}

struct ArrowArray *arrow_batch(arrow_source *source) {
    describe(source);
    return &source->batch;
}
