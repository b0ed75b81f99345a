#include "formats/tables/npy.h"

#include "base/number.h"

#include <math.h>
#include <string.h>

enum { MAGIC_SIZE = 6, MAX_HEADER = 10000 /* NumPy's own bound */, BUFFER_SIZE = 1 << 14 };

#define REFUSE(ctx, stream, format, ...)                                                           \
    nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s: " format, nci_stream_name(stream), __VA_ARGS__)

bool nci_npy_is(nci_span head) {
    return head.length >= MAGIC_SIZE && memcmp(head.text, "\x93NUMPY", MAGIC_SIZE) == 0;
}

static inline uint64_t load(const unsigned char *bytes, size_t size, bool big_endian) {
    uint64_t bits = 0;
    for (size_t i = 0; i < size; i++)
        bits |= (uint64_t)bytes[big_endian ? size - 1 - i : i] << 8 * i;
    return bits;
}

/* The header is a Python dictionary: {'descr': '<f8', 'fortran_order': False, 'shape': (3, 4)}. */
static const char *value_of(const char *header, const char *key) {
    const char *at = strstr(header, key);
    return at ? at + strlen(key) + strspn(at + strlen(key), "'\": ") : "";
}

static bool take_integer(const char **text, uint64_t *value) {
    size_t length = strspn(*text, "0123456789");
    *text += length;
    return nci_parse_integer(*text - length, length, value);
}

static bool parse_type(const char *text, nci_npy *array) {
    if (!text[0] || !strchr("<>|=", text[0]) || !text[1])
        return false;
    array->big_endian = text[0] == '>';
    array->kind = text[1];
    text += 2;
    uint64_t size = 0;
    if (!take_integer(&text, &size) || size == 0 || size > UINT16_MAX)
        return false;
    array->item_size = array->kind == 'U' ? 4 * size : size;
    if (strchr("iub", array->kind))
        return size == 1 || size == 2 || size == 4 || size == 8;
    if (array->kind == 'f')
        return size == 2 || size == 4 || size == 8;
    return array->kind == 'c' ? size == 8 || size == 16 : array->kind == 'S' || array->kind == 'U';
}

static bool parse_shape(const char *text, nci_npy *array) {
    if (*text++ != '(')
        return false;
    array->count = 1;
    for (;;) {
        text += strspn(text, " ,L"); /* Python 2 wrote 3L */
        if (*text == ')')
            return true;
        uint64_t extent = 0;
        if (array->rank == NCI_NPY_MAX_RANK || !take_integer(&text, &extent) ||
            (extent && array->count > INT64_MAX / array->item_size / extent))
            return false;
        array->shape[array->rank++] = extent;
        array->count *= extent;
    }
}

netcentral_status nci_npy_read_header(netcentral_context *ctx, nci_stream *stream, nci_npy *array) {
    *array = (nci_npy){0};
    char header[MAX_HEADER + 1];
    NCI_TRY(nci_stream_read_exactly(ctx, stream, header, MAGIC_SIZE + 2));
    int version = (unsigned char)header[MAGIC_SIZE];
    if (!nci_npy_is((nci_span){header, MAGIC_SIZE}) || version < 1 || version > 3)
        return REFUSE(ctx, stream, "%s", "not a NumPy array of version 1, 2 or 3");
    unsigned char field[4] = {0};
    NCI_TRY(nci_stream_read_exactly(ctx, stream, field, version == 1 ? 2 : 4));
    size_t length = load(field, sizeof field, false);
    if (length > MAX_HEADER)
        return REFUSE(ctx, stream, "the array's header has %zu bytes; the limit is %d", length,
                      MAX_HEADER);
    NCI_TRY(nci_stream_read_exactly(ctx, stream, header, length));
    header[length] = '\0';

    if (!parse_type(value_of(header, "descr"), array))
        return REFUSE(ctx, stream, "%s",
                      "the array holds objects, records, dates or long doubles; save it as "
                      "integers or as floats of at most 64 bits");
    char order = *value_of(header, "fortran_order");
    array->fortran_order = order == 'T';
    if ((order != 'T' && order != 'F') || !parse_shape(value_of(header, "shape"), array))
        return REFUSE(ctx, stream, "%s", "the array's header gives no usable order and shape");
    if (array->count * array->item_size > nci_stream_size(stream))
        return REFUSE(ctx, stream, "the file is cut off: it is too short for %" PRIu64 " items",
                      array->count);
    return NETCENTRAL_OK;
}

/* The common sizes are spelled out, so that each becomes one load. */
static inline uint64_t load_item(const unsigned char *bytes, size_t size, bool big_endian) {
    if (big_endian)
        return load(bytes, size, true);
    return size == 4   ? load(bytes, 4, false)
           : size == 8 ? load(bytes, 8, false)
                       : load(bytes, size, false);
}

static double half_to_real(uint64_t bits) {
    int exponent = (int)(bits >> 10 & 31);
    double fraction = (double)(bits & 1023), size = ldexp(fraction, -24);
    if (exponent == 31)
        size = fraction > 0 ? NAN : INFINITY;
    else if (exponent > 0)
        size = ldexp(1024 + fraction, exponent - 25);
    return bits >> 15 ? -size : size;
}

static inline double load_float(const unsigned char *bytes, size_t size, bool big_endian) {
    union {
        uint64_t bits;
        double value;
    } wide = {load_item(bytes, size, big_endian)};
    union {
        uint32_t bits;
        float value;
    } narrow = {(uint32_t)wide.bits};
    return size == 8 ? wide.value : size == 4 ? narrow.value : half_to_real(wide.bits);
}

static inline bool is_negative(const nci_npy *array, const unsigned char *item) {
    return array->kind == 'i' && item[array->big_endian ? 0 : array->item_size - 1] >> 7;
}

static inline double to_real(const nci_npy *array, const unsigned char *item) {
    size_t size = array->item_size;
    if (array->kind == 'f')
        return load_float(item, size, array->big_endian);
    if (array->kind == 'c')
        return hypot(load_float(item, size / 2, array->big_endian),
                     load_float(item + size / 2, size / 2, array->big_endian));
    uint64_t bits = load_item(item, size, array->big_endian);
    if (!is_negative(array, item))
        return (double)bits;
    return -(double)((size < 8 ? (uint64_t)1 << 8 * size : 0) - bits);
}

netcentral_status nci_npy_read_reals(netcentral_context *ctx, nci_stream *stream,
                                     const nci_npy *array, double *values, size_t count) {
    if (array->kind == 'S' || array->kind == 'U')
        return REFUSE(ctx, stream, "%s", "the array holds text, not numbers");
    unsigned char buffer[BUFFER_SIZE];
    for (size_t done = 0; done < count;) {
        size_t batch = NCI_MIN(count - done, BUFFER_SIZE / array->item_size);
        NCI_TRY(nci_stream_read_exactly(ctx, stream, buffer, batch * array->item_size));
        for (size_t i = 0; i < batch; i++)
            values[done++] = to_real(array, buffer + i * array->item_size);
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_npy_read_indices(netcentral_context *ctx, nci_stream *stream,
                                       const nci_npy *array, uint64_t *values, size_t count) {
    if (array->kind != 'i' && array->kind != 'u')
        return REFUSE(ctx, stream, "%s", "the array does not hold integers");
    unsigned char buffer[BUFFER_SIZE];
    for (size_t done = 0; done < count;) {
        size_t batch = NCI_MIN(count - done, BUFFER_SIZE / array->item_size);
        NCI_TRY(nci_stream_read_exactly(ctx, stream, buffer, batch * array->item_size));
        for (size_t i = 0; i < batch; i++) {
            const unsigned char *item = buffer + i * array->item_size;
            if (is_negative(array, item))
                return REFUSE(ctx, stream, "the array holds the negative index %.0f",
                              to_real(array, item));
            values[done++] = load_item(item, array->item_size, array->big_endian);
        }
    }
    return NETCENTRAL_OK;
}

uint64_t nci_npy_fortran_column(const nci_npy *array, uint64_t place) {
    uint64_t column = 0;
    for (size_t axis = 1; axis < array->rank; place /= array->shape[axis++])
        column = column * array->shape[axis] + place % array->shape[axis];
    return column;
}

netcentral_status nci_npy_next_run(netcentral_context *ctx, nci_stream *stream,
                                   const nci_npy *array, nci_npy_run *run) {
    bool down = array->fortran_order;
    uint64_t length = down ? array->shape[0] : array->count / array->shape[0];
    uint64_t line = run->taken / length, along = run->taken % length;
    uint64_t *lines = down ? run->columns : run->rows, *places = down ? run->rows : run->columns;
    run->count = (size_t)NCI_MIN(array->count - run->taken, (uint64_t)NCI_NPY_RUN);
    run->taken += run->count;
    for (size_t i = 0; i < run->count; line++, along = 0) {
        uint64_t named = down ? nci_npy_fortran_column(array, line) : line;
        for (; along < length && i < run->count; i++) {
            lines[i] = named;
            places[i] = along++;
        }
    }
    return nci_npy_read_reals(ctx, stream, array, run->values, run->count);
}
