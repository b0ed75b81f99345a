/* Turns a draft into the matrix, which does not depend on the order in which the cells came. */
#include "table/feature_draft.h"

#include "base/memory.h"
#include "base/order.h"

#include <stdlib.h>
#include <string.h>

enum { POLL_ROWS = 4096 };

typedef struct cell {
    uint32_t column;
    float value;
} cell;

typedef struct assembly {
    nci_feature_draft *draft;
    uint8_t *given;
    uint64_t *starts; /* by row, of its cells; a dense row has none */
    cell *cells;
} assembly;

static netcentral_status poll_row(netcentral_context *ctx, size_t row) {
    return row % POLL_ROWS ? NETCENTRAL_OK : netcentral_context_poll(ctx, NULL, 0, 0);
}

static int compare_columns(const void *a, const void *b) {
    return NCI_COMPARE(((const cell *)a)->column, ((const cell *)b)->column);
}

static int compare_cells(const void *a, const void *b) {
    uint32_t x, y;
    memcpy(&x, &((const cell *)a)->value, sizeof x);
    memcpy(&y, &((const cell *)b)->value, sizeof y);
    return compare_columns(a, b) ? compare_columns(a, b) : NCI_COMPARE(x, y);
}

static void sort_row(cell *cells, size_t count) {
    for (size_t i = 1; i < count; i++)
        if (cells[i].column <= cells[i - 1].column) {
            qsort(cells, count, sizeof *cells, compare_cells);
            return;
        }
}

/* On entry starts[row + 1] is the end of the row. */
static netcentral_status merge_repeats(netcentral_context *ctx, assembly *a) {
    uint64_t from = 0, to = 0;
    for (size_t row = 0; row < a->draft->rows; row++) {
        NCI_TRY(poll_row(ctx, row));
        sort_row(a->cells + from, a->starts[row + 1] - from);
        for (; from < a->starts[row + 1]; from++) {
            if (to > a->starts[row] && a->cells[to - 1].column == a->cells[from].column)
                a->cells[to - 1].value += a->cells[from].value;
            else
                a->cells[to++] = a->cells[from];
            if (isinf(a->cells[to - 1].value))
                return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                                "repeats of an entry add up to more than single precision holds");
        }
        a->starts[row + 1] = to;
    }
    return NETCENTRAL_OK;
}

static netcentral_status sort_entries(netcentral_context *ctx, assembly *a) {
    nci_feature_entries *entries = &a->draft->entries;
    if (!(a->starts = NCI_NEW(ctx, uint64_t, a->draft->rows + 2)) ||
        !(a->cells = NCI_NEW(ctx, cell, entries->count)))
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < entries->count; i++)
        a->starts[(size_t)entries->items[i].row + 2]++;
    for (size_t row = 0; row < a->draft->rows; row++)
        a->starts[row + 2] += a->starts[row + 1];
    for (size_t i = 0; i < entries->count; i++) {
        nci_feature_entry entry = entries->items[i];
        a->cells[a->starts[(size_t)entry.row + 1]++] = (cell){entry.column, entry.value};
    }
    nci_free(entries->items);
    *entries = (nci_feature_entries){0};
    return merge_repeats(ctx, a);
}

/* NULL for a zero that is not stored. */
static float *find_number(const assembly *a, size_t row, uint32_t column) {
    if (row < a->draft->dense_rows)
        return &a->draft->dense[row * a->draft->schema.numbers + column];
    cell *found = bsearch(&(cell){column, 0}, a->cells + a->starts[row],
                          a->starts[row + 1] - a->starts[row], sizeof(cell), compare_columns);
    return found ? &found->value : NULL;
}

/* The least value of a column whose spread leaves under 12 of its 24 bits in use; else 0. */
static float find_shift(const assembly *a, uint32_t column) {
    float low = INFINITY, high = -INFINITY;
    for (size_t row = 0; row < a->draft->rows; row++) {
        if (!a->given[row])
            continue;
        const float *value = find_number(a, row, column);
        if (!value)
            return 0;
        low = fminf(low, *value);
        high = fmaxf(high, *value);
        if (high - low >= fabsf(low) / 4096)
            return 0;
    }
    return isinf(low) ? 0 : low;
}

/* Timestamps of one day, for instance, would otherwise round to a few hundred values. */
static netcentral_status shift_narrow_columns(netcentral_context *ctx, assembly *a) {
    nci_feature_draft *draft = a->draft;
    if (!draft->first_large)
        return NETCENTRAL_OK;
    double *shifts = draft->schema.shifts = draft->first_large;
    draft->first_large = NULL;
    for (uint32_t column = 0; column < draft->schema.numbers; column++) {
        float shift = fabs(shifts[column]) > 0 ? find_shift(a, column) : 0;
        shifts[column] = shift;
        if (shift != 0)
            NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
        for (size_t row = 0; shift != 0 && row < draft->rows; row++) {
            float *value = a->given[row] ? find_number(a, row, column) : NULL;
            if (value)
                *value -= shift;
        }
    }
    for (size_t i = 0; i < draft->remainders.count; i++) {
        nci_feature_entry rest = draft->remainders.items[i];
        float *value = shifts[rest.column] != 0 ? find_number(a, rest.row, rest.column) : NULL;
        if (value)
            *value += rest.value;
    }
    return NETCENTRAL_OK;
}

typedef struct level {
    const char *text;
    size_t length;
    uint32_t code;
} level;

static int compare_levels(const void *a, const void *b) {
    const level *x = a, *y = b;
    int order = memcmp(x->text, y->text, NCI_MIN(x->length, y->length));
    return order ? order : NCI_COMPARE(x->length, y->length);
}

static netcentral_status sort_levels(netcentral_context *ctx, nci_category *category,
                                     nci_level_codes *by_row) {
    nci_texts old = category->levels;
    category->levels = (nci_texts){0};
    nci_text_index_free(&category->index);
    category->index = (nci_text_index){0};
    level *order = NCI_NEW(ctx, level, old.count);
    uint32_t *places = order ? NCI_NEW(ctx, uint32_t, old.count) : NULL;
    netcentral_status status = places ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
    for (uint32_t i = 0; !status && i < old.count; i++) {
        order[i].text = nci_texts_get(&old, i, &order[i].length);
        order[i].code = i;
    }
    if (!status)
        qsort(order, old.count, sizeof *order, compare_levels);
    for (size_t i = 0; !status && i < old.count; i++)
        status = nci_texts_intern(ctx, &category->levels, &category->index, order[i].text,
                                  order[i].length, &places[order[i].code]);
    for (size_t row = 0; !status && row < by_row->capacity; row++)
        if (by_row->codes[row])
            by_row->codes[row] = places[by_row->codes[row] - 1] + 1;
    nci_free(order);
    nci_free(places);
    nci_texts_free(&old);
    return status;
}

static netcentral_status place_categories(netcentral_context *ctx, nci_feature_draft *draft,
                                          uint32_t *columns) {
    uint64_t next = draft->schema.numbers;
    for (size_t i = 0; i < draft->schema.category_count; i++) {
        nci_category *category = &draft->schema.categories[i];
        NCI_TRY(sort_levels(ctx, category, &draft->levels[i]));
        category->first = (uint32_t)next;
        next += category->levels.count;
    }
    *columns = (uint32_t)next;
    return next < NCI_NONE
               ? NETCENTRAL_OK
               : nci_fail(ctx, NETCENTRAL_ERROR_DATA, "the categories have too many levels");
}

/* Where a row's non-zeros go: into a dense row, into a list, or nowhere if both are NULL. */
typedef struct row_sink {
    float *values;
    uint32_t *indices;
    size_t count, missing;
} row_sink;

NCI_ALWAYS_INLINE void put(row_sink *sink, uint32_t column, float value) {
    if (sink->indices && value != 0) {
        sink->indices[sink->count] = column;
        sink->values[sink->count] = value;
    } else if (sink->values && !sink->indices) {
        sink->values[column] = value;
    }
    sink->count += value != 0;
    sink->missing += isnan(value) != 0;
}

NCI_ALWAYS_INLINE row_sink read_row(const assembly *a, size_t row, row_sink sink) {
    const nci_feature_draft *draft = a->draft;
    for (uint32_t c = 0; row < draft->dense_rows && c < draft->schema.numbers; c++)
        put(&sink, c, draft->dense[row * draft->schema.numbers + c]);
    for (uint64_t at = a->starts[row]; at < a->starts[row + 1]; at++)
        put(&sink, a->cells[at].column, a->cells[at].value);
    for (size_t i = 0; i < draft->schema.category_count; i++) {
        uint32_t code = row < draft->levels[i].capacity ? draft->levels[i].codes[row] : 0;
        if (code)
            put(&sink, draft->schema.categories[i].first + code - 1, 1);
    }
    return sink;
}

static netcentral_status count_rows(netcentral_context *ctx, assembly *a,
                                    netcentral_features *features) {
    for (size_t row = 0; row < a->draft->rows; row++) {
        NCI_TRY(poll_row(ctx, row));
        row_sink seen = a->given[row] ? read_row(a, row, (row_sink){0}) : (row_sink){0};
        if (seen.missing == a->draft->schema.numbers && seen.missing == seen.count)
            a->given[row] = false;
        features->nonzeros += a->given[row] ? seen.count : 0;
        features->rows_without += !a->given[row];
    }
    return NETCENTRAL_OK;
}

static netcentral_status fill_sparse(netcentral_context *ctx, const assembly *a,
                                     netcentral_features *features) {
    nci_feature_matrix *matrix = &features->matrix;
    uint64_t *offsets;
    uint32_t *indices;
    float *values;
    if (!(matrix->offsets = offsets = NCI_NEW(ctx, uint64_t, matrix->rows + 1)) ||
        !(matrix->indices = indices = NCI_NEW_RAW(ctx, uint32_t, features->nonzeros)) ||
        !(matrix->values = values = NCI_NEW_RAW(ctx, float, features->nonzeros)))
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t row = 0; row < matrix->rows; row++) {
        NCI_TRY(poll_row(ctx, row));
        row_sink sink = {.values = values + offsets[row], .indices = indices + offsets[row]};
        offsets[row + 1] = offsets[row] + (a->given[row] ? read_row(a, row, sink).count : 0);
    }
    return NETCENTRAL_OK;
}

static netcentral_status fill_dense(netcentral_context *ctx, const assembly *a,
                                    nci_feature_matrix *matrix) {
    nci_feature_draft *draft = a->draft;
    size_t width = matrix->columns * sizeof(float);
    size_t in_place = matrix->columns == draft->schema.numbers ? draft->dense_rows : 0;
    float *values = in_place ? nci_resize(ctx, draft->dense, matrix->rows, width)
                             : nci_alloc(ctx, matrix->rows, width);
    if (!(matrix->values = values))
        return NETCENTRAL_ERROR_MEMORY;
    if (in_place) {
        draft->dense = NULL;
        draft->dense_rows = 0;
    }
    for (size_t row = 0; row < matrix->rows; row++, values += matrix->columns) {
        NCI_TRY(poll_row(ctx, row));
        if (!a->given[row]) {
            for (size_t c = 0; c < matrix->columns; c++)
                values[c] = NAN;
        } else if (row >= in_place) {
            memset(values, 0, width);
            read_row(a, row, (row_sink){.values = values});
        }
    }
    return NETCENTRAL_OK;
}

static netcentral_status assemble(netcentral_context *ctx, assembly *a,
                                  netcentral_features *features) {
    nci_feature_matrix *matrix = &features->matrix;
    matrix->rows = a->draft->rows;
    NCI_TRY(sort_entries(ctx, a));
    NCI_TRY(shift_narrow_columns(ctx, a));
    NCI_TRY(place_categories(ctx, a->draft, &matrix->columns));
    NCI_TRY(count_rows(ctx, a, features));
    /* In units of 4 bytes. Neither rows nor columns pass 32 bits. */
    bool dense = (uint64_t)matrix->rows * matrix->columns <
                 2 * ((uint64_t)matrix->rows + 1 + features->nonzeros);
    NCI_TRY(dense ? fill_dense(ctx, a, matrix) : fill_sparse(ctx, a, features));
    if (features->rows_without == 0)
        return NETCENTRAL_OK;
    matrix->given = (const uint8_t *)nci_copy_text(ctx, (const char *)a->given, matrix->rows);
    return matrix->given ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
}

netcentral_status nci_feature_draft_finish(netcentral_context *ctx, nci_feature_draft *draft,
                                           uint8_t *given, netcentral_features *features) {
    assembly a = {.draft = draft};
    a.given = given;
    netcentral_status status = assemble(ctx, &a, features);
    nci_free(a.starts);
    nci_free(a.cells);
    for (size_t i = 0; i < draft->schema.category_count; i++)
        nci_free(draft->levels[i].codes);
    features->schema = draft->schema;
    draft->schema = (nci_feature_schema){0};
    return status;
}
