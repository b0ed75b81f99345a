#include "wire.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

enum { SCHEMA = 1, BATCH, END };
enum { WAIT_MILLISECONDS = 50, LARGER_THAN_A_BATCH = 8 << 20 };

static const uint64_t absent = UINT64_MAX; /* in place of the size of a NULL block */

static void transfer(nci_wire *wire, void *bytes, uint64_t size, bool sending) {
    for (char *next = bytes; size > 0 && !wire->code;) {
        ssize_t done = sending ? send(wire->socket, next, size, MSG_DONTWAIT | MSG_NOSIGNAL)
                               : recv(wire->socket, next, size, MSG_DONTWAIT);
        if (done > 0) {
            next += done;
            size -= (size_t)done;
        } else if (done == 0 || (errno != EAGAIN && errno != EINTR)) {
            wire->code = EPIPE;
        } else if (!wire->poll || !(wire->code = wire->poll(wire->user))) {
            struct pollfd wait = {.fd = wire->socket, .events = sending ? POLLOUT : POLLIN};
            poll(&wait, 1, WAIT_MILLISECONDS);
        }
    }
}

static void put(nci_wire *wire, const void *bytes, uint64_t size) {
    transfer(wire, (void *)bytes, size, true);
}

static void put_word(nci_wire *wire, uint64_t word) {
    put(wire, &word, sizeof word);
}

static void put_block(nci_wire *wire, const void *bytes, uint64_t size) {
    put_word(wire, bytes ? size : absent);
    put(wire, bytes, bytes ? size : 0);
}

static void put_text(nci_wire *wire, const char *text) {
    put_block(wire, text, text ? strlen(text) + 1 : 0);
}

static uint64_t integer_at(const void *buffer, uint64_t index, size_t width) {
    uint32_t narrow;
    uint64_t wide;
    memcpy(width == 4 ? (void *)&narrow : &wide, (const char *)buffer + index * width, width);
    return width == 4 ? narrow : wide;
}

/* A count of pairs, then each key and each value after its length. */
static uint64_t metadata_size(const char *metadata) {
    uint64_t size = 4;
    for (uint64_t left = metadata ? 2 * integer_at(metadata, 0, 4) : 0; left > 0; left--)
        size += 4 + integer_at(metadata + size, 0, 4);
    return size;
}

static void put_schema(nci_wire *wire, const struct ArrowSchema *schema) {
    int64_t head[] = {schema->flags, schema->n_children, schema->dictionary != NULL};
    put(wire, head, sizeof head);
    put_text(wire, schema->format);
    put_text(wire, schema->name);
    put_block(wire, schema->metadata, metadata_size(schema->metadata));
    for (int64_t i = 0; i < schema->n_children; i++)
        put_schema(wire, schema->children[i]);
    if (schema->dictionary)
        put_schema(wire, schema->dictionary);
}

/* The bytes of a value, an offset or a view. */
static uint64_t width_of(const char *format) {
    static const struct {
        const char *starts; /* each ends in a space */
        uint64_t width;
    } widths[] = {{"c C ", 1},
                  {"s S e ", 2},
                  {"i I f u z tdD tts ttm tiM +l +m +vl +ud ", 4},
                  {"vu vz tin ", 16}};
    if (format[0] == 'w')
        return strtoull(format + 2, NULL, 10);
    if (format[0] == 'd') { /* d:precision,scale[,bits] */
        const char *last = strrchr(format, ',');
        return last == strchr(format, ',') ? 16 : strtoull(last + 1, NULL, 10) / 8;
    }
    for (size_t i = 0; i < sizeof widths / sizeof *widths; i++)
        for (const char *start = widths[i].starts; *start; start = strchr(start, ' ') + 1)
            if (strncmp(format, start, strcspn(start, " ")) == 0)
                return widths[i].width;
    return 8;
}

/* The C data interface leaves the sizes of buffers to follow from the layout of each type. */
static uint64_t buffer_size(const char *format, const struct ArrowArray *array, int64_t index) {
    uint64_t rows = (uint64_t)(array->offset + array->length), width = width_of(format);
    bool is_text = strchr("uUzZ", format[0]),
         is_list = format[0] == '+' && strchr("lLm", format[1]);
    int64_t last = array->n_buffers - 1;
    if (array->length == 0)
        return 0;
    if (index == 0 && strncmp(format, "+u", 2) == 0) /* a union has type ids, and no validity */
        return rows;
    if (index == 0 || format[0] == 'b')
        return (rows + 7) / 8;
    if (format[0] == 'v' && index > 1) /* the last buffer has the sizes of those before it */
        return index == last ? 8 * (uint64_t)(last - 2)
                             : integer_at(array->buffers[last], (uint64_t)index - 2, 8);
    if (is_text && index == 2)
        return integer_at(array->buffers[1], rows, width);
    return (rows + (is_text || is_list)) * width;
}

static void put_array(nci_wire *wire, const struct ArrowSchema *schema,
                      const struct ArrowArray *array) {
    int64_t head[] = {array->length,    array->null_count, array->offset,
                      array->n_buffers, array->n_children, array->dictionary != NULL};
    put(wire, head, sizeof head);
    for (int64_t i = 0; i < array->n_buffers; i++)
        put_block(wire, array->buffers[i],
                  array->buffers[i] ? buffer_size(schema->format, array, i) : 0);
    for (int64_t i = 0; i < array->n_children; i++)
        put_array(wire, schema->children[i], array->children[i]);
    if (array->dictionary)
        put_array(wire, schema->dictionary, array->dictionary);
}

int nci_wire_send_schema(nci_wire *wire, const struct ArrowSchema *schema) {
    put_word(wire, SCHEMA);
    put_schema(wire, schema);
    return wire->code;
}

int nci_wire_send_batch(nci_wire *wire, const struct ArrowSchema *schema,
                        const struct ArrowArray *batch) {
    put_word(wire, BATCH);
    put_array(wire, schema, batch);
    return wire->code;
}

int nci_wire_send_end(nci_wire *wire, int code, const char *message) {
    uint64_t head[] = {END, (uint64_t)code, strnlen(message, sizeof wire->message - 1)};
    wire->code = 0;
    put(wire, head, sizeof head);
    put(wire, message, head[2]);
    return wire->code;
}

int nci_wire_send_stream(nci_wire *wire, struct ArrowArrayStream *stream) {
    struct ArrowSchema schema;
    struct ArrowArray batch;
    int code = stream->get_schema(stream, &schema);
    if (code)
        return code;
    code = nci_wire_send_schema(wire, &schema);
    while (!code && !(code = stream->get_next(stream, &batch)) && batch.release) {
        code = nci_wire_send_batch(wire, &schema, &batch);
        batch.release(&batch);
    }
    schema.release(&schema);
    return code;
}

/* The memory of one received schema or array, without that of its children. */
typedef struct holding {
    struct block *blocks;
    int (*charge)(void *user, void **account, uint64_t bytes);
    void *account;
    uint64_t bytes;
} holding;

typedef struct block {
    struct block *next;
    max_align_t bytes[];
} block;

static holding *new_holding(nci_wire *wire) {
    holding *held = wire->code ? NULL : malloc(sizeof *held);
    if (held)
        *held = (holding){.charge = wire->charge};
    else if (!wire->code)
        wire->code = ENOMEM;
    return held;
}

static void free_holding(holding *held) {
    for (block *next; held->blocks; held->blocks = next) {
        next = held->blocks->next;
        free(held->blocks);
    }
    if (held->charge)
        held->charge(NULL, &held->account, 0);
    free(held);
}

/* A block is never shorter than an offset, since an empty array may be read for its first. */
static void *hold(nci_wire *wire, holding *held, uint64_t count, size_t size) {
    if (!wire->code && count > SIZE_MAX / 4 / size)
        wire->code = ENOMEM;
    if (!wire->code && held->charge)
        wire->code = held->charge(wire->user, &held->account, held->bytes += count * size);
    if (wire->code)
        return NULL;
    block *made = malloc(sizeof *made + sizeof(uint64_t) + count * size);
    if (!made) {
        wire->code = ENOMEM;
        return NULL;
    }
    made->next = held->blocks;
    held->blocks = made;
    return memset(made->bytes, 0, sizeof(uint64_t));
}

static void get(nci_wire *wire, void *bytes, uint64_t size) {
    transfer(wire, bytes, size, false);
}

static void *get_block(nci_wire *wire, holding *held) {
    uint64_t size = absent;
    get(wire, &size, sizeof size);
    void *bytes = size == absent ? NULL : hold(wire, held, size, 1);
    get(wire, bytes, bytes ? size : 0);
    return bytes;
}

static void release_schema(struct ArrowSchema *schema) {
    for (int64_t i = 0; i < schema->n_children; i++)
        if (schema->children[i]->release)
            schema->children[i]->release(schema->children[i]);
    if (schema->dictionary && schema->dictionary->release)
        schema->dictionary->release(schema->dictionary);
    free_holding(schema->private_data);
    schema->release = NULL;
}

static void release_array(struct ArrowArray *array) {
    for (int64_t i = 0; i < array->n_children; i++)
        if (array->children[i]->release)
            array->children[i]->release(array->children[i]);
    if (array->dictionary && array->dictionary->release)
        array->dictionary->release(array->dictionary);
    free_holding(array->private_data);
    array->release = NULL;
}

/* After a failure, what was received so far can still be released. */
static void get_schema(nci_wire *wire, struct ArrowSchema *schema) {
    uint64_t head[3] = {0};
    get(wire, head, sizeof head);
    holding *held = new_holding(wire);
    *schema = (struct ArrowSchema){.flags = (int64_t)head[0], .private_data = held};
    if (!held)
        return;
    schema->release = release_schema;
    schema->format = get_block(wire, held);
    schema->name = get_block(wire, held);
    schema->metadata = get_block(wire, held);
    schema->children = hold(wire, held, head[1], sizeof *schema->children);
    struct ArrowSchema *next = hold(wire, held, head[1] + head[2], sizeof *next);
    while (!wire->code && (uint64_t)schema->n_children < head[1])
        get_schema(wire, schema->children[schema->n_children++] = next++);
    if (!wire->code && head[2])
        get_schema(wire, schema->dictionary = next);
}

static void get_array(nci_wire *wire, struct ArrowArray *array) {
    int64_t head[6] = {0};
    get(wire, head, sizeof head);
    holding *held = new_holding(wire);
    *array = (struct ArrowArray){.length = head[0],
                                 .null_count = head[1],
                                 .offset = head[2],
                                 .n_buffers = head[3],
                                 .private_data = held};
    if (!held)
        return;
    array->release = release_array;
    array->buffers = hold(wire, held, (uint64_t)head[3], sizeof *array->buffers);
    for (int64_t i = 0; !wire->code && i < array->n_buffers; i++)
        array->buffers[i] = get_block(wire, held);
    array->children = hold(wire, held, (uint64_t)head[4], sizeof *array->children);
    struct ArrowArray *next = hold(wire, held, (uint64_t)(head[4] + head[5]), sizeof *next);
    while (!wire->code && array->n_children < head[4])
        get_array(wire, array->children[array->n_children++] = next++);
    if (!wire->code && head[5])
        get_array(wire, array->dictionary = next);
}

/* Whether the wanted part comes next. Only an end may come in its place. */
static bool get_start(nci_wire *wire, uint64_t wanted) {
    uint64_t tag = 0, end[2] = {0};
    get(wire, &tag, sizeof tag);
    if (wire->code || (tag == wanted && tag != END))
        return !wire->code;
    get(wire, end, tag == END ? sizeof end : 0);
    if (tag != END || end[1] >= sizeof wire->message)
        wire->code = EPIPE;
    get(wire, wire->message, end[1]);
    if (!wire->code) {
        wire->message[end[1]] = '\0';
        wire->code = (int)end[0];
        wire->ended = true;
    }
    return false;
}

static int receive_schema(struct ArrowArrayStream *stream, struct ArrowSchema *schema) {
    nci_wire *wire = stream->private_data;
    if (!get_start(wire, SCHEMA))
        return wire->code ? wire->code : EPIPE;
    get_schema(wire, schema);
    if (wire->code && schema->release)
        schema->release(schema);
    return wire->code;
}

static int receive_batch(struct ArrowArrayStream *stream, struct ArrowArray *batch) {
    nci_wire *wire = stream->private_data;
    batch->release = NULL;
    if (!wire->ended && get_start(wire, BATCH))
        get_array(wire, batch);
    if (wire->code && batch->release)
        batch->release(batch);
    return wire->code;
}

static const char *last_error(struct ArrowArrayStream *stream) {
    return ((const nci_wire *)stream->private_data)->message;
}

static void release_stream(struct ArrowArrayStream *stream) {
    stream->release = NULL;
}

void nci_wire_receive_stream(nci_wire *wire, struct ArrowArrayStream *stream) {
    /* glibc returns each batch's pages to the system unless it has seen a larger block freed; see
     * M_MMAP_THRESHOLD in mallopt(3). Faulting them in again takes longer than receiving them. */
    void *volatile larger = malloc(LARGER_THAN_A_BATCH);
    free(larger);
    *stream =
        (struct ArrowArrayStream){receive_schema, receive_batch, last_error, release_stream, wire};
}

int nci_wire_receive_end(nci_wire *wire) {
    if (wire->code == EPIPE)
        wire->code = 0;
    wire->ended = false;
    get_start(wire, END);
    return wire->code;
}
