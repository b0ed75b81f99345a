/* Parquet and Arrow files: which program serves them, and rows on their way to it. */
#include "cli.h"

#include "base/utf8.h"
#include "parquet/child.h"
#include "tool_config.h"

#include <netcentral/parquet.h>

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct columnar_writer {
    netcentral_context *ctx; /* its own, since rows are written after Ctrl-C too */
    nci_child child;
    const char *path;
    bool has_schema;
};

/* The Python package names its interpreter. Else the program lies beside this one. NULL if this
 * build has none. */
static const char *const *find_program(void) {
    static const char name[] = "netcentral-parquet";
    static char path[NCI_PATH_SIZE + sizeof name];
    static const char *python[] = {NULL, "-P", "-m", "netcentral._child", NULL};
    static const char *program[] = {NULL, NULL};
    if ((python[0] = getenv("NETCENTRAL_PYTHON")) && *python[0])
        return python;
    if (CLI_HAVE_PARQUET && !program[0] && readlink("/proc/self/exe", path, NCI_PATH_SIZE) > 0) {
        memcpy(path + nci_os_folder_length(path), name, sizeof name);
        program[0] = path;
    }
    return CLI_HAVE_PARQUET ? program : NULL;
}

void cli_attach_columnar(cli *cli) {
    if (find_program())
        netcentral_parquet_attach(cli->ctx, find_program());
}

static netcentral_status check(netcentral_context *ctx, const columnar_writer *writer,
                               netcentral_status status) {
    if (status != NETCENTRAL_OK)
        nci_set_message(ctx, "cannot write %s: %s", writer->path,
                        netcentral_context_message(writer->ctx));
    return status;
}

netcentral_status columnar_open(netcentral_context *ctx, table_writer *table, const char *path,
                                int32_t format) {
    columnar_writer *writer = table->columnar = calloc(1, sizeof *writer);
    if (!writer || netcentral_context_new(&writer->ctx) != NETCENTRAL_OK)
        return netcentral_context_fail(ctx, NETCENTRAL_ERROR_MEMORY, NULL);
    writer->path = path;
    netcentral_columnar_file file = {format, fileno(table->stream), 1, INT64_MAX};
    return check(ctx, writer,
                 nci_child_start(writer->ctx, find_program(), &file, true, &writer->child));
}

netcentral_status columnar_finish(netcentral_context *ctx, columnar_writer *writer) {
    if (!writer->has_schema)
        nci_wire_send_schema(&writer->child.wire, &(struct ArrowSchema){.format = "+s"});
    return check(ctx, writer, nci_child_finish(&writer->child));
}

void columnar_free(columnar_writer *writer) {
    if (!writer)
        return;
    nci_child_stop(&writer->child);
    netcentral_context_free(writer->ctx);
    free(writer);
}

/* The text starts at offsets[0], and its end is put in offsets[1]. */
static bool append_text(columnar_cells *column, int64_t *offsets, const char *text) {
    size_t used = (size_t)offsets[0], needed = used + 3 * (text ? strlen(text) : 0) + 1;
    if (needed > column->capacity) {
        char *grown = realloc(column->bytes, 2 * needed);
        if (!grown)
            return false;
        column->bytes = grown;
        column->capacity = 2 * needed;
    }
    /* As in JSON, a byte that is not UTF-8 becomes U+FFFD. */
    for (const unsigned char *next = (const unsigned char *)text; next && *next;) {
        size_t length = nci_utf8_length(next, NCI_UTF8_MOST);
        memcpy(column->bytes + used, length ? (const void *)next : "\xef\xbf\xbd",
               length ? length : 3);
        used += length ? length : 3;
        next += length ? length : 1;
    }
    offsets[1] = (int64_t)used;
    return true;
}

static bool append_list(columnar_cells *column, size_t row, const char *const *items) {
    size_t used = (size_t)column->values[row];
    for (; items && *items; items++, used++) {
        if (used + 2 > column->item_capacity) {
            int64_t *grown = realloc(column->item_offsets, 2 * (used + 2) * sizeof *grown);
            if (!grown)
                return false;
            grown[0] = 0;
            column->item_offsets = grown;
            column->item_capacity = 2 * (used + 2);
        }
        if (!append_text(column, &column->item_offsets[used], *items))
            return false;
    }
    column->values[row + 1] = (int64_t)used;
    return true;
}

static void set_bit(void *bits, size_t index, bool value) {
    uint8_t *byte = (uint8_t *)bits + index / 8;
    *byte = (uint8_t)((*byte & ~(1U << index % 8)) | (unsigned)value << index % 8);
}

bool columnar_set(columnar_cells *column, size_t row, const void *value) {
    set_bit(column->validity, row, value != NULL);
    if (column->format[0] == 'U')
        return append_text(column, &column->values[row], value);
    if (column->format[0] == '+')
        return append_list(column, row, (const char *const *)value);
    if (value && column->format[0] == 'b')
        set_bit(column->values, row, *(const uint64_t *)value != 0);
    else if (value)
        memcpy(&column->values[row], value, sizeof *column->values);
    return true;
}

static void attach_items(columnar_cells *c, size_t rows) {
    c->item_buffers[1] = c->item_offsets ? c->item_offsets : c->values;
    c->item_buffers[2] = c->bytes;
    c->item_field = (struct ArrowSchema){"U", "item", .flags = ARROW_FLAG_NULLABLE};
    c->item_array = (struct ArrowArray){c->values[rows], 0, 0, 3, .buffers = c->item_buffers};
    c->child_field = &c->item_field;
    c->child_array = &c->item_array;
    c->field.children = &c->child_field;
    c->array.children = &c->child_array;
    c->field.n_children = c->array.n_children = 1;
}

netcentral_status columnar_send(netcentral_context *ctx, columnar_writer *writer,
                                columnar_cells *columns, size_t count, size_t rows) {
    /* The pointers to the fields, then those to the arrays. */
    void **children = calloc(2 * count + 1, sizeof *children);
    if (!children)
        return netcentral_context_fail(ctx, NETCENTRAL_ERROR_MEMORY, NULL);
    for (size_t i = 0; i < count; i++) {
        columnar_cells *c = &columns[i];
        c->field = (struct ArrowSchema){c->format, c->name, .flags = ARROW_FLAG_NULLABLE};
        c->array = (struct ArrowArray){(int64_t)rows, -1, 0, c->format[0] == 'U' ? 3 : 2,
                                       .buffers = c->buffers};
        c->buffers[0] = c->validity;
        c->buffers[1] = c->values;
        c->buffers[2] = c->bytes;
        if (c->format[0] == '+')
            attach_items(c, rows);
        children[i] = &c->field;
        children[count + i] = &c->array;
    }
    struct ArrowSchema schema = {"+s", "", .n_children = (int64_t)count, (void *)children};
    struct ArrowArray batch = {(int64_t)rows,
                               0,
                               0,
                               1,
                               (int64_t)count,
                               (const void *[]){NULL},
                               .children = (void *)(children + count)};
    nci_wire *wire = &writer->child.wire;
    if (!writer->has_schema)
        nci_wire_send_schema(wire, &schema);
    writer->has_schema = true;
    if (rows > 0)
        nci_wire_send_batch(wire, &schema, &batch);
    free(children);
    return wire->code ? columnar_finish(ctx, writer) : NETCENTRAL_OK;
}
