/* Every child holds its own reference to the table, since a consumer may move one out and release
 * its parent. The callbacks have no context, so their few bytes come from malloc. */
#include "table/export.h"

#include "base/memory.h"

#include <errno.h>
#include <stdlib.h>

typedef struct stream_state {
    netcentral_result *table;
    bool ended;
    const char *error;
} stream_state;

static void release_field(struct ArrowSchema *field) {
    netcentral_result_free(field->private_data);
    field->release = NULL;
}

static void release_schema(struct ArrowSchema *schema) {
    for (int64_t i = 0; i < schema->n_children; i++)
        if (schema->children[i]->release)
            schema->children[i]->release(schema->children[i]);
    free(schema->private_data);
    schema->release = NULL;
}

static void release_column(struct ArrowArray *column) {
    netcentral_result_free(column->private_data);
    column->release = NULL;
}

static void release_batch(struct ArrowArray *batch) {
    for (int64_t i = 0; i < batch->n_children; i++)
        if (batch->children[i]->release)
            batch->children[i]->release(batch->children[i]);
    free(batch->private_data);
    batch->release = NULL;
}

/* Room for a struct per column, then a pointer to each, then one NULL. */
static void *new_children(stream_state *state, size_t size) {
    void *block = calloc(1, state->table->column_count * (size + sizeof(void *)) + sizeof(void *));
    state->error = block ? NULL : "out of memory";
    return block;
}

static int get_schema(struct ArrowArrayStream *stream, struct ArrowSchema *schema) {
    stream_state *state = stream->private_data;
    size_t count = state->table->column_count;
    struct ArrowSchema *fields = new_children(state, sizeof *fields);
    if (!fields)
        return ENOMEM;
    *schema = (struct ArrowSchema){.format = "+s",
                                   .name = "",
                                   .n_children = (int64_t)count,
                                   .children = (void *)(fields + count),
                                   .release = release_schema,
                                   .private_data = fields};
    for (size_t i = 0; i < count; i++) {
        const nci_column *column = &state->table->columns[i];
        fields[i] = (struct ArrowSchema){.format = column->format,
                                         .name = column->name,
                                         .flags = ARROW_FLAG_NULLABLE,
                                         .release = release_field,
                                         .private_data = netcentral_result_retain(state->table)};
        schema->children[i] = &fields[i];
    }
    return 0;
}

static int get_next(struct ArrowArrayStream *stream, struct ArrowArray *batch) {
    stream_state *state = stream->private_data;
    size_t count = state->table->column_count;
    *batch = (struct ArrowArray){0};
    if (state->ended)
        return 0;
    struct ArrowArray *arrays = new_children(state, sizeof *arrays);
    if (!arrays)
        return ENOMEM;
    struct ArrowArray **children = (void *)(arrays + count);
    *batch = (struct ArrowArray){.length = (int64_t)state->table->rows,
                                 .n_buffers = 1,
                                 .n_children = (int64_t)count,
                                 .buffers = (void *)(children + count),
                                 .children = children,
                                 .release = release_batch,
                                 .private_data = arrays};
    for (size_t i = 0; i < count; i++) {
        nci_column *column = &state->table->columns[i];
        arrays[i] = (struct ArrowArray){.length = batch->length,
                                        .null_count = (int64_t)column->null_count,
                                        .n_buffers = column->type == NETCENTRAL_TYPE_TEXT ? 3 : 2,
                                        .buffers = column->buffers,
                                        .release = release_column,
                                        .private_data = netcentral_result_retain(state->table)};
        children[i] = &arrays[i];
    }
    state->ended = true;
    return 0;
}

static const char *get_last_error(struct ArrowArrayStream *stream) {
    return ((const stream_state *)stream->private_data)->error;
}

static void release_stream(struct ArrowArrayStream *stream) {
    stream_state *state = stream->private_data;
    netcentral_result_free(state->table);
    nci_free(state);
    stream->release = NULL;
}

netcentral_status nci_result_stream(netcentral_context *ctx, const netcentral_result *table,
                                    struct ArrowArrayStream *stream) {
    stream_state *state = NCI_NEW(ctx, stream_state, 1);
    if (!state)
        return NETCENTRAL_ERROR_MEMORY;
    state->table = netcentral_result_retain(table);
    *stream =
        (struct ArrowArrayStream){get_schema, get_next, get_last_error, release_stream, state};
    return NETCENTRAL_OK;
}
