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

/* The private data of a schema or an array. Its children follow, and then a pointer to each. */
typedef struct holder {
    netcentral_result *table;
    const void *no_validity;
    max_align_t children[];
} holder;

static holder *new_holder(stream_state *state, size_t children, size_t size) {
    holder *held = calloc(1, sizeof *held + children * (size + sizeof(void *)));
    state->error = held ? NULL : "out of memory";
    if (held)
        held->table = netcentral_result_retain(state->table);
    return held;
}

static void free_holder(holder *held) {
    netcentral_result_free(held->table);
    free(held);
}

static void release_schema(struct ArrowSchema *schema) {
    for (int64_t i = 0; i < schema->n_children; i++)
        if (schema->children[i]->release)
            schema->children[i]->release(schema->children[i]);
    free_holder(schema->private_data);
    schema->release = NULL;
}

static void release_array(struct ArrowArray *array) {
    for (int64_t i = 0; i < array->n_children; i++)
        if (array->children[i]->release)
            array->children[i]->release(array->children[i]);
    free_holder(array->private_data);
    array->release = NULL;
}

/* Here and in lend_array, a NULL column is the table itself. */
static int lend_schema(stream_state *state, const nci_column *column, struct ArrowSchema *schema) {
    const nci_column *children = column ? column->items : state->table->columns;
    size_t count = column ? children != NULL : state->table->column_count;
    holder *held = new_holder(state, count, sizeof *schema);
    if (!held)
        return ENOMEM;
    struct ArrowSchema *fields = (void *)held->children;
    *schema = (struct ArrowSchema){.format = column ? column->format : "+s",
                                   .name = column ? column->name : "",
                                   .flags = column ? ARROW_FLAG_NULLABLE : 0,
                                   .children = (void *)(fields + count),
                                   .release = release_schema,
                                   .private_data = held};
    for (size_t i = 0; i < count; i++) {
        schema->children[schema->n_children++] = &fields[i];
        if (lend_schema(state, &children[i], &fields[i])) {
            release_schema(schema);
            return ENOMEM;
        }
    }
    return 0;
}

static int lend_array(stream_state *state, const nci_column *column, size_t rows,
                      struct ArrowArray *array) {
    const nci_column *children = column ? column->items : state->table->columns;
    size_t count = column ? children != NULL : state->table->column_count;
    holder *held = new_holder(state, count, sizeof *array);
    if (!held)
        return ENOMEM;
    struct ArrowArray *arrays = (void *)held->children;
    *array =
        (struct ArrowArray){.length = (int64_t)rows,
                            .null_count = column ? (int64_t)column->null_count : 0,
                            .n_buffers = column ? 2 + (column->type == NETCENTRAL_TYPE_TEXT) : 1,
                            .buffers = column ? (const void **)column->buffers : &held->no_validity,
                            .children = (void *)(arrays + count),
                            .release = release_array,
                            .private_data = held};
    for (size_t i = 0; i < count; i++) {
        array->children[array->n_children++] = &arrays[i];
        if (lend_array(state, &children[i], column ? column->item_count : rows, &arrays[i])) {
            release_array(array);
            return ENOMEM;
        }
    }
    return 0;
}

static int get_schema(struct ArrowArrayStream *stream, struct ArrowSchema *schema) {
    return lend_schema(stream->private_data, NULL, schema);
}

static int get_next(struct ArrowArrayStream *stream, struct ArrowArray *batch) {
    stream_state *state = stream->private_data;
    *batch = (struct ArrowArray){0};
    int code = state->ended ? 0 : lend_array(state, NULL, state->table->rows, batch);
    state->ended = code == 0;
    return code;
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
