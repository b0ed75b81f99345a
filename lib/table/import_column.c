/* Arrow arrays into a column. Whatever the arrays say of each other is checked; the sizes of their
 * buffers are not part of the interface, and are the producer's promise. */
#include "table/import_column.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct arrow_type {
    const char *format;
    int32_t type;
    size_t width; /* bytes per row in the second buffer */
    int64_t buffers;
} arrow_type;

static const arrow_type arrow_types[] = {
    {"C", NETCENTRAL_TYPE_INTEGER, 1, 2}, {"c", NETCENTRAL_TYPE_SIGNED, 1, 2},
    {"S", NETCENTRAL_TYPE_INTEGER, 2, 2}, {"s", NETCENTRAL_TYPE_SIGNED, 2, 2},
    {"I", NETCENTRAL_TYPE_INTEGER, 4, 2}, {"i", NETCENTRAL_TYPE_SIGNED, 4, 2},
    {"L", NETCENTRAL_TYPE_INTEGER, 8, 2}, {"l", NETCENTRAL_TYPE_SIGNED, 8, 2},
    {"e", NETCENTRAL_TYPE_REAL, 2, 2},    {"f", NETCENTRAL_TYPE_REAL, 4, 2},
    {"g", NETCENTRAL_TYPE_REAL, 8, 2},    {"b", NETCENTRAL_TYPE_BOOLEAN, 0, 2},
    {"u", NETCENTRAL_TYPE_TEXT, 4, 3},    {"U", NETCENTRAL_TYPE_TEXT, 8, 3},
    {"vu", NETCENTRAL_TYPE_TEXT, 16, 3},  {"n", NETCENTRAL_TYPE_TEXT, 0, 0},
};

/* Decimals of 128 bits, in which databases keep ids and sums: without a scale, and with one. */
static const arrow_type decimal_types[] = {{"d", NETCENTRAL_TYPE_SIGNED, 16, 2},
                                           {"d", NETCENTRAL_TYPE_REAL, 16, 2}};

static const arrow_type list_types[] = {{"+l", NETCENTRAL_TYPE_LIST, 4, 2},
                                        {"+L", NETCENTRAL_TYPE_LIST, 8, 2}};

enum { VIEW_WIDTH = 16, LONGEST_INLINE = 12, POLL_ROWS = 1 << 16 };

/* One column of the schema. */
typedef struct field {
    const char *name;
    const arrow_type *values, *indices; /* indices only with a dictionary */
    int64_t child;                      /* or -1 if the batch itself is the column */
    long scale;                         /* of a decimal */
    const arrow_type *items;            /* of a list */
} field;

static const arrow_type *find_type(const char *format) {
    for (size_t i = 0; format && i < NCI_LENGTH(arrow_types); i++)
        if (strcmp(arrow_types[i].format, format) == 0)
            return &arrow_types[i];
    return NULL;
}

/* The format is "d:PRECISION,SCALE", and then perhaps the bits. */
static const arrow_type *find_decimal(const char *format, long *scale) {
    const char *comma = format && strncmp(format, "d:", 2) == 0 ? strchr(format, ',') : NULL;
    char *end = NULL;
    *scale = comma ? strtol(comma + 1, &end, 10) : 0;
    return end && (!*end || strcmp(end, ",128") == 0) ? &decimal_types[*scale != 0] : NULL;
}

/* Lists of text only. Empty lists may have the type null. */
static const arrow_type *find_list(const struct ArrowSchema *schema, const arrow_type **items) {
    if (schema->n_children != 1 || !schema->children || !schema->children[0] || !schema->format)
        return NULL;
    *items = find_type(schema->children[0]->format);
    for (size_t i = 0; *items && i < NCI_LENGTH(list_types); i++)
        if ((*items)->type == NETCENTRAL_TYPE_TEXT && !strcmp(list_types[i].format, schema->format))
            return &list_types[i];
    return NULL;
}

static bool is_integer(const arrow_type *type) {
    return type && (type->type == NETCENTRAL_TYPE_INTEGER || type->type == NETCENTRAL_TYPE_SIGNED);
}

static netcentral_status malformed(netcentral_context *ctx, const char *fault) {
    return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s", fault);
}

static netcentral_status describe(netcentral_context *ctx, const struct ArrowSchema *table,
                                  int64_t index, bool lenient, field *f) {
    int64_t child = nci_arrow_is_struct(table) ? index : -1;
    const struct ArrowSchema *schema = child < 0         ? table
                                       : table->children ? table->children[child]
                                                         : NULL;
    if (!schema)
        return malformed(ctx, "the Arrow schema lacks one of its columns");
    const struct ArrowSchema *values = schema->dictionary ? schema->dictionary : schema;
    *f = (field){schema->name ? schema->name : "",
                 find_type(values->format),
                 schema->dictionary ? find_type(schema->format) : NULL,
                 child,
                 0,
                 NULL};
    if (!f->values)
        f->values = find_decimal(values->format, &f->scale);
    if (!f->values && !lenient)
        f->values = find_list(values, &f->items);
    bool known =
        f->values && !values->dictionary && (!schema->dictionary || is_integer(f->indices));
    if (!known && lenient)
        *f = (field){f->name, find_type("n"), NULL, child, 0, NULL};
    else if (!known)
        return nci_fail(
            ctx, NETCENTRAL_ERROR_UNSUPPORTED,
            "column \"%s\" has the Arrow format \"%s\"; a table takes integers, "
            "floats, booleans, text and lists of text, so cast the column or leave it out",
            f->name, values->format ? values->format : "");
    return NETCENTRAL_OK;
}

bool nci_arrow_is_sound(const struct ArrowArray *array, int64_t buffers, int64_t length) {
    if (!array || array->offset < 0 || array->length < NCI_MAX(length, 0) ||
        array->offset > INT64_MAX / VIEW_WIDTH - array->length)
        return false;
    if (buffers == 0 || array->length == 0)
        return true;
    return array->n_buffers >= buffers && array->buffers && (buffers == 1 || array->buffers[1]) &&
           (array->buffers[NCI_VALIDITY] || array->null_count <= 0);
}

/* Positions count from the start of the buffers, so they include the array's offset. */
static bool is_valid(const struct ArrowArray *array, size_t position) {
    return array->null_count == 0 || !array->buffers[NCI_VALIDITY] ||
           nci_bit(array->buffers[NCI_VALIDITY], position);
}

/* Extends the sign if there is one. Buffers need not be aligned. */
static uint64_t load(const void *buffer, size_t position, size_t width, bool is_signed) {
    union {
        uint8_t one;
        uint16_t two;
        uint32_t four;
        uint64_t eight;
    } bytes;
    memcpy(&bytes, (const char *)buffer + position * width, width);
    uint64_t value = width == 1   ? bytes.one
                     : width == 2 ? bytes.two
                     : width == 4 ? bytes.four
                                  : bytes.eight;
    uint64_t sign = (uint64_t)is_signed << (8 * width - 1);
    return (value ^ sign) - sign;
}

static uint64_t integer_at(const arrow_type *type, const struct ArrowArray *array,
                           size_t position) {
    if (type->type == NETCENTRAL_TYPE_BOOLEAN)
        return nci_bit(array->buffers[NCI_VALUES], position);
    return load(array->buffers[NCI_VALUES], position, type->width,
                type->type == NETCENTRAL_TYPE_SIGNED);
}

static double real_at(const arrow_type *type, const struct ArrowArray *array, size_t position) {
    uint64_t bits = integer_at(type, array, position);
    if (type->width == sizeof(double))
        return *(double *)memcpy(&(double){0}, &bits, sizeof(double));
    if (type->width == sizeof(float))
        return *(float *)memcpy(&(float){0}, &(uint32_t){(uint32_t)bits}, sizeof(float));
    /* IEEE 754 binary16: a sign, 5 bits of exponent and 10 of fraction. */
    int exponent = (int)(bits >> 10 & 31), fraction = (int)(bits & 1023);
    double size = exponent == 31 ? (fraction ? NAN : INFINITY)
                  : exponent     ? ldexp(1024 + fraction, exponent - 25)
                                 : ldexp(fraction, -24);
    return bits >> 15 ? -size : size;
}

static netcentral_status copy_decimal(netcentral_context *ctx, const field *f,
                                      const struct ArrowArray *array, size_t position, void *copy) {
    const uint16_t one = 1;
    size_t little = *(const uint8_t *)&one;
    int64_t low = (int64_t)load(array->buffers[NCI_VALUES], 2 * position + !little, 8, false);
    int64_t high = (int64_t)load(array->buffers[NCI_VALUES], 2 * position + little, 8, false);
    bool fits = high == -(low < 0);
    if (f->scale == 0 && !fits)
        return malformed(ctx, "the number needs more than 64 bits");
    if (f->scale == 0)
        *(int64_t *)copy = low;
    else
        *(double *)copy = (fits ? (double)low : ldexp((double)high, 64) + (double)(uint64_t)low) /
                          pow(10, (double)f->scale);
    return NETCENTRAL_OK;
}

/* A string view is four 32-bit words: the length, then the text itself if it fits, or else its
 * prefix, its buffer and its start there. The last buffer has the sizes of the others. */
static const char *view_at(const struct ArrowArray *array, size_t position, uint64_t *length) {
    const char *view = (const char *)array->buffers[NCI_VALUES] + position * VIEW_WIDTH;
    *length = load(view, 0, 4, false);
    if (*length <= LONGEST_INLINE)
        return view + 4;
    uint64_t buffer = load(view, 2, 4, false), start = load(view, 3, 4, false);
    const void *sizes = array->buffers[array->n_buffers - 1];
    if (buffer >= (uint64_t)array->n_buffers - 3 || !sizes || !array->buffers[2 + buffer] ||
        start + *length > load(sizes, (size_t)buffer, 8, false))
        return NULL;
    return (const char *)array->buffers[2 + buffer] + start;
}

/* NULL if the text lies outside the array. */
static const char *text_at(const arrow_type *type, const struct ArrowArray *array, size_t position,
                           uint64_t *length) {
    if (type->width == VIEW_WIDTH)
        return view_at(array, position, length);
    const void *offsets = array->buffers[NCI_OFFSETS];
    const char *bytes = array->buffers[NCI_BYTES];
    uint64_t start = load(offsets, position, type->width, true);
    uint64_t end = load(offsets, position + 1, type->width, true);
    uint64_t last = load(offsets, (size_t)(array->offset + array->length), type->width, true);
    *length = end - start;
    if (start > end || end > last || last > INT64_MAX)
        return NULL;
    return *length == 0 ? "" : bytes ? bytes + start : NULL;
}

static netcentral_status copy_text(netcentral_context *ctx, const arrow_type *type,
                                   const struct ArrowArray *array, size_t position,
                                   netcentral_result *table, const char **copy) {
    uint64_t length;
    const char *text = text_at(type, array, position, &length);
    if (!text)
        return malformed(ctx, "the text lies outside its buffer");
    if (memchr(text, '\0', (size_t)length))
        return malformed(ctx, "the text has a NUL character");
    *copy = nci_result_keep_bytes(ctx, table, text, (size_t)length);
    return *copy ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
}

static netcentral_status copy_list(netcentral_context *ctx, const field *f,
                                   const struct ArrowArray *array, size_t position,
                                   netcentral_result *table, const char **copy) {
    uint64_t start = load(array->buffers[NCI_OFFSETS], position, f->values->width, true);
    uint64_t end = load(array->buffers[NCI_OFFSETS], position + 1, f->values->width, true);
    const struct ArrowArray *items =
        array->n_children == 1 && array->children ? array->children[0] : NULL;
    if (!items || start > end || end > INT64_MAX ||
        !nci_arrow_is_sound(items, f->items->buffers, (int64_t)end))
        return malformed(ctx, "the list lies outside its items");
    const char **texts = nci_result_begin_list(ctx, table, (size_t)(end - start));
    for (size_t i = 0; texts && i < end - start; i++) {
        size_t at = (size_t)((uint64_t)items->offset + start) + i;
        if (f->items->buffers == 0 || !is_valid(items, at))
            return malformed(ctx, "the list has a null item");
        NCI_TRY(copy_text(ctx, f->items, items, at, table, &texts[i]));
    }
    *copy = nci_result_end_list(ctx, table, texts);
    return *copy ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
}

static const struct ArrowArray *array_of(const field *f, const struct ArrowArray *batch) {
    return f->child < 0 ? batch : batch->children[f->child];
}

/* The offset of a struct adds to those of its children. */
static size_t start_of(const field *f, const struct ArrowArray *batch) {
    return (size_t)(array_of(f, batch)->offset + (f->child < 0 ? 0 : batch->offset));
}

/* Copies row `index` of a batch to `row` of the table's last column. */
static netcentral_status copy_value(netcentral_context *ctx, const field *f,
                                    const struct ArrowArray *batch, size_t index,
                                    netcentral_result *table, size_t row) {
    nci_column *column = &table->columns[table->column_count - 1];
    const struct ArrowArray *array = array_of(f, batch);
    size_t position = start_of(f, batch) + index;
    bool valid = f->values->buffers > 0 && is_valid(batch, (size_t)batch->offset + index) &&
                 is_valid(array, position);
    if (valid && f->indices) {
        uint64_t entry = integer_at(f->indices, array, position);
        array = array->dictionary;
        if (entry >= (uint64_t)array->length)
            return malformed(ctx, "the index is beyond the dictionary");
        position = (size_t)((uint64_t)array->offset + entry);
        valid = is_valid(array, position);
    }
    if (!valid)
        return nci_column_set_missing(ctx, column, table->rows, row);
    if (column->type == NETCENTRAL_TYPE_TEXT)
        return copy_text(ctx, f->values, array, position, table,
                         (const char **)column->own_view + row);
    if (column->type == NETCENTRAL_TYPE_LIST)
        return copy_list(ctx, f, array, position, table, (const char **)column->own_view + row);
    if (f->values->format[0] == 'd')
        return copy_decimal(ctx, f, array, position, (uint64_t *)column->own_view + row);
    if (column->type == NETCENTRAL_TYPE_REAL)
        ((double *)column->own_view)[row] = real_at(f->values, array, position);
    else
        ((uint64_t *)column->own_view)[row] = integer_at(f->values, array, position);
    return NETCENTRAL_OK;
}

static bool has_nulls(const struct ArrowArray *array) {
    return array->null_count != 0 && array->buffers[NCI_VALIDITY];
}

/* Integers of 32 bits are the usual ids, and without nulls they need no test for each row. */
static bool widen_integers(const field *f, const struct ArrowArray *batch, uint64_t *copy) {
    if (f->indices || !is_integer(f->values) || f->values->width != 4 ||
        has_nulls(array_of(f, batch)) || has_nulls(batch))
        return false;
    const void *values = array_of(f, batch)->buffers[NCI_VALUES];
    assert(values); /* the batch has rows, and is sound */
    bool is_signed = f->values->type == NETCENTRAL_TYPE_SIGNED;
    for (size_t i = 0, start = start_of(f, batch), count = (size_t)batch->length; i < count; i++)
        copy[i] = load(values, start + i, 4, is_signed);
    return true;
}

static netcentral_status copy_values(netcentral_context *ctx, const field *f,
                                     const nci_batches *batches, netcentral_result *table) {
    uint64_t *view = table->columns[table->column_count - 1].own_view;
    for (size_t b = 0, row = 0; b < batches->count; b++) {
        if (is_integer(f->values) && widen_integers(f, &batches->items[b], view + row)) {
            row += (size_t)batches->items[b].length;
            continue;
        }
        for (size_t i = 0; i < (size_t)batches->items[b].length; i++, row++) {
            if (row % POLL_ROWS == 0)
                NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
            netcentral_status status = copy_value(ctx, f, &batches->items[b], i, table, row);
            if (status != NETCENTRAL_OK)
                return nci_fail(ctx, status, "column \"%s\", row %" PRIu64 ": %s", f->name,
                                batches->rows_before + row + 1, ctx->message);
        }
    }
    return NETCENTRAL_OK;
}

/* The values or offsets of a column that lies in one aligned piece; else NULL. */
static const void *contiguous(const field *f, const nci_batches *batches) {
    size_t width = f->values->width;
    if (batches->count != 1 || f->indices || f->items || (width != 4 && width != 8))
        return NULL;
    const char *values = array_of(f, batches->items)->buffers[NCI_VALUES];
    return (uintptr_t)values % width ? NULL : values + start_of(f, batches->items) * width;
}

static netcentral_status add_column(netcentral_context *ctx, const field *f,
                                    const nci_batches *batches, netcentral_result *table,
                                    bool *borrows) {
    if (nci_result_find(table, f->name))
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "two columns are called \"%s\"", f->name);
    for (const struct ArrowArray *batch = batches->items; batch < batches->items + batches->count;
         batch++) {
        const struct ArrowArray *array = array_of(f, batch);
        if (!nci_arrow_is_sound(array, (f->indices ? f->indices : f->values)->buffers,
                                batch->length + (f->child < 0 ? 0 : batch->offset)) ||
            (f->indices && !nci_arrow_is_sound(array->dictionary, f->values->buffers, 0)))
            return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                            "column \"%s\" lacks rows or buffers that its Arrow format needs",
                            f->name);
    }
    /* Under a null Arrow allows any value, where the view has NaN or 0. */
    const void *values = contiguous(f, batches);
    bool text = f->values->type == NETCENTRAL_TYPE_TEXT;
    bool lent = values && !text && f->values->width == 8 && !has_nulls(batches->items) &&
                !has_nulls(array_of(f, batches->items));
    nci_column *column =
        nci_result_add_column(ctx, table, f->name, f->values->type, lent ? values : NULL);
    if (!column)
        return NETCENTRAL_ERROR_MEMORY;
    if (values && text) {
        column->format = f->values->format;
        column->buffers[NCI_OFFSETS] = values;
        column->buffers[NCI_BYTES] = array_of(f, batches->items)->buffers[NCI_BYTES];
    }
    *borrows |= lent || column->format;
    return lent ? NETCENTRAL_OK : copy_values(ctx, f, batches, table);
}

netcentral_status nci_arrow_check_type(netcentral_context *ctx, const struct ArrowSchema *schema,
                                       size_t index, bool lenient) {
    return describe(ctx, schema, (int64_t)index, lenient, &(field){0});
}

netcentral_status nci_arrow_add_column(netcentral_context *ctx, const struct ArrowSchema *schema,
                                       size_t index, bool lenient, const nci_batches *batches,
                                       netcentral_result *table, bool *borrows) {
    field f;
    NCI_TRY(describe(ctx, schema, (int64_t)index, lenient, &f));
    return add_column(ctx, &f, batches, table, borrows);
}
