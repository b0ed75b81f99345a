/* Many columns that are mostly 0 and never negative are a bag of words: rare words weigh more, and
 * rows get length 1. Any other column is standardized, a long tail first being drawn in. Zeroes of
 * a sparse matrix stay zeroes, so no step needs memory for nodes times columns. */
#include "methods/classify/learned/scaling.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/random.h"
#include "table/ranking.h"

#include <float.h>
#include <math.h>

enum { SAMPLE = 1 << 17, MOST_COLUMNS = 1 << 16, FEWEST_WORDS = 65, TASK_ROWS = 1024 };

/* In standard deviations. A normal sample of this size stays within 5. */
static const double LONG_TAIL = 7, BOUND = 6;

/* A rare indicator has a tiny deviation, and must not be blown up by it. */
static const double LEAST_DEVIATION = 0.25;

/* A few numbers beside a bag of words weigh as if there were this many. */
static const double FEWEST_MEASURES = 16;

size_t nci_scaling_sample_size(const nci_scaling *scaling) {
    return NCI_MIN(scaling->matrix->rows, SAMPLE);
}

size_t nci_scaling_sample_row(const nci_scaling *scaling, size_t i) {
    return nci_stratified_draw(i, nci_scaling_sample_size(scaling), scaling->matrix->rows);
}

/* Its indices are slots. */
static nci_vector row_of(const nci_scaling *scaling, size_t v) {
    const nci_feature_matrix *m = scaling->matrix;
    if (!nci_has_features(m, v))
        return (nci_vector){0};
    if (!m->offsets)
        return (nci_vector){m->values + v * m->columns, m->columns, NULL};
    return (nci_vector){m->values + m->offsets[v], m->offsets[v + 1] - m->offsets[v],
                        scaling->entry_slots + m->offsets[v]};
}

/* Of a column's non-zero values in the sample. The sums are of their distances from the first. */
typedef struct moments {
    double count, missing, first, sum, squares, logs;
    float low, high;
} moments;

static void add_value(moments *m, float x, bool with_logs) {
    if (m->count++ == 0)
        m->first = m->low = m->high = x;
    m->sum += x - m->first;
    m->squares += (x - m->first) * (x - m->first);
    m->low = NCI_MIN(m->low, x), m->high = NCI_MAX(m->high, x);
    if (with_logs)
        m->logs += log(fabs((double)x));
}

static double mean_of(const moments *m) {
    return m->first + m->sum / m->count;
}

static double variance_of(const moments *m) {
    return fmax(m->squares / m->count - (m->sum / m->count) * (m->sum / m->count), 0);
}

static float bend(const nci_column_scale *column, float x) {
    return column->knee > 0 ? (float)asinh((double)x / column->knee) : x;
}

/* Returns the number of rows that have features. A knee below 0 asks for the logarithms. */
static double measure(const nci_scaling *scaling, moments *all) {
    double rows = 0;
    for (size_t slot = 0; slot < scaling->slot_count; slot++)
        all[slot] = (moments){0};
    for (size_t i = 0; i < nci_scaling_sample_size(scaling); i++) {
        size_t v = nci_scaling_sample_row(scaling, i);
        nci_vector row = row_of(scaling, v);
        rows += nci_has_features(scaling->matrix, v);
        for (size_t k = 0; k < row.count; k++) {
            size_t slot = row.indices ? row.indices[k] : k;
            const nci_column_scale *column = &scaling->columns[slot];
            if (isnan(row.values[k]))
                all[slot].missing++;
            else if (row.values[k] != 0)
                add_value(&all[slot], bend(column, row.values[k]), column->knee < 0);
        }
    }
    return rows;
}

/* A column whose non-zeros have a long tail bends at their geometric mean. */
static void find_knees(const nci_scaling *scaling, moments *all) {
    bool any = false;
    for (size_t slot = 0; slot < scaling->slot_count; slot++) {
        const moments *m = &all[slot];
        if (m->count > 0 && !scaling->columns[slot].word &&
            fmax(m->high - mean_of(m), mean_of(m) - m->low) > LONG_TAIL * sqrt(variance_of(m)))
            scaling->columns[slot].knee = -1, any = true;
    }
    if (!any)
        return;
    measure(scaling, all);
    for (size_t slot = 0; slot < scaling->slot_count; slot++)
        if (scaling->columns[slot].knee < 0)
            scaling->columns[slot].knee = (float)exp(all[slot].logs / all[slot].count);
    measure(scaling, all);
}

static void find_words(nci_scaling *scaling, const moments *all, double rows) {
    size_t words = 0;
    for (size_t slot = 0; slot < scaling->slot_count; slot++)
        words += scaling->columns[slot].word =
            all[slot].low > 0 && 2 * all[slot].count < rows - all[slot].missing;
    scaling->has_words = words >= FEWEST_WORDS;
    for (size_t slot = 0; !scaling->has_words && slot < scaling->slot_count; slot++)
        scaling->columns[slot].word = false;
}

static float narrow(double x) {
    return (float)fmin(x, FLT_MAX);
}

static void set_scale(nci_column_scale *column, const moments *m, double rows, bool dense,
                      double measures) {
    double known = rows - m->missing, share = m->count / known, typical = mean_of(m);
    double size = sqrt(variance_of(m) + typical * typical);
    if (column->word) {
        column->scale = narrow(sqrt(1 + log((1 + known) / (1 + m->count))) / size);
        column->high = (float)(BOUND * BOUND);
        return;
    }
    double mean = share * typical;
    double deviation = sqrt(share * (variance_of(m) + (1 - share) * typical * typical));
    deviation = fmax(deviation, share < 0.5 ? LEAST_DEVIATION * size : 0);
    column->shift = dense || m->count == known ? (float)mean : 0;
    column->scale = narrow(1 / (deviation * sqrt(measures)));
    column->fill = (float)((mean - column->shift) * column->scale);
    column->low = column->fill - (float)(BOUND / sqrt(measures));
    column->high = column->fill + (float)(BOUND / sqrt(measures));
}

/* Keeps the most frequent columns. One that is constant, or in a single row, teaches nothing. */
static netcentral_status choose_columns(netcentral_context *ctx, nci_scaling *scaling,
                                        moments *all) {
    double rows = measure(scaling, all);
    find_words(scaling, all, rows);
    find_knees(scaling, all);
    nci_ranking kept;
    NCI_TRY(nci_ranking_init(ctx, &kept, NCI_MIN(scaling->slot_count, MOST_COLUMNS)));
    double measures = 0;
    for (size_t slot = 0; slot < scaling->slot_count; slot++) {
        const moments *m = &all[slot];
        scaling->columns[slot].place = NCI_NONE;
        if (m->count > 1 && (m->low < m->high || m->count + m->missing < rows)) {
            nci_ranking_offer(&kept, slot, m->count);
            measures += !scaling->columns[slot].word;
        }
    }
    for (size_t i = 0; i < kept.count; i++)
        scaling->columns[kept.items[i].id].place = 0;
    nci_ranking_free(&kept);
    for (size_t slot = 0; slot < scaling->slot_count; slot++) {
        nci_column_scale *column = &scaling->columns[slot];
        if (column->place == NCI_NONE)
            continue;
        column->place = (uint32_t)scaling->count++;
        set_scale(column, &all[slot], rows, !scaling->matrix->offsets,
                  fmax(measures, scaling->has_words ? FEWEST_MEASURES : 1));
    }
    return NETCENTRAL_OK;
}

static netcentral_status assign_slots(netcentral_context *ctx, nci_scaling *scaling) {
    const nci_feature_matrix *matrix = scaling->matrix;
    uint64_t entries = matrix->offsets[matrix->rows];
    scaling->entry_slots = NCI_NEW_RAW(ctx, uint32_t, entries);
    if (!scaling->entry_slots)
        return NETCENTRAL_ERROR_MEMORY;
    for (uint64_t k = 0; k < entries; k++)
        NCI_TRY(nci_idmap_add(ctx, &scaling->slots, matrix->indices[k], &scaling->entry_slots[k]));
    scaling->slot_count = scaling->slots.count;
    return NETCENTRAL_OK;
}

netcentral_status nci_scaling_init(netcentral_context *ctx, nci_scaling *scaling,
                                   const nci_feature_matrix *matrix) {
    *scaling = (nci_scaling){.matrix = matrix, .slot_count = matrix->columns};
    if (matrix->offsets)
        NCI_TRY(assign_slots(ctx, scaling));
    scaling->columns = NCI_NEW(ctx, nci_column_scale, scaling->slot_count);
    moments *all = NCI_NEW_RAW(ctx, moments, scaling->slot_count);
    netcentral_status status =
        scaling->columns && all ? choose_columns(ctx, scaling, all) : NETCENTRAL_ERROR_MEMORY;
    nci_free(all);
    return status;
}

void nci_scaling_free(nci_scaling *scaling) {
    nci_free(scaling->columns);
    nci_free(scaling->entry_slots);
    nci_idmap_free(&scaling->slots);
    *scaling = (nci_scaling){0};
}

netcentral_status nci_scaled_row_init(netcentral_context *ctx, const nci_scaling *scaling,
                                      nci_scaled_row *row) {
    *row = (nci_scaled_row){.values = NCI_NEW_RAW(ctx, float, scaling->count),
                            .indices = NCI_NEW_RAW(ctx, uint32_t, scaling->count)};
    return row->values && row->indices ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
}

void nci_scaled_row_free(nci_scaled_row *row) {
    nci_free(row->values);
    nci_free(row->indices);
}

/* Appends the non-zero values of the words, or of the other columns. */
static void append(const nci_scaling *scaling, nci_vector from, bool words, nci_scaled_row *row) {
    size_t count = row->count;
    for (size_t k = 0; k < from.count; k++) {
        const nci_column_scale *column = &scaling->columns[from.indices ? from.indices[k] : k];
        if (column->place == NCI_NONE || column->word != words)
            continue;
        float x = (bend(column, from.values[k]) - column->shift) * column->scale;
        x = isnan(x) ? column->fill : NCI_MIN(NCI_MAX(x, column->low), column->high);
        row->values[count] = x;
        row->indices[count] = column->place;
        count += x != 0;
    }
    row->count = count;
}

static nci_vector scale(const nci_scaling *scaling, nci_vector from, nci_scaled_row *row) {
    row->count = 0;
    if (scaling->has_words)
        append(scaling, from, true, row);
    float square = 0;
    for (size_t k = 0; k < row->count; k++)
        square += row->values[k] * row->values[k];
    row->length = sqrtf(square);
    for (size_t k = 0; square > 0 && k < row->count; k++)
        row->values[k] /= row->length;
    append(scaling, from, false, row);
    return (nci_vector){row->values, row->count, row->indices};
}

nci_vector nci_scale_row(const nci_scaling *scaling, size_t v, nci_scaled_row *row) {
    return scale(scaling, row_of(scaling, v), row);
}

netcentral_status nci_scale_values(netcentral_context *ctx, const nci_scaling *scaling,
                                   const float *values, nci_scaled_row *row, nci_vector *scaled) {
    float *by_slot = NCI_NEW_RAW(ctx, float, scaling->slot_count);
    if (!by_slot)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t slot = 0; slot < scaling->slot_count; slot++)
        by_slot[slot] = values[scaling->matrix->offsets ? scaling->slots.keys[slot] : slot];
    *scaled = scale(scaling, (nci_vector){by_slot, scaling->slot_count, NULL}, row);
    nci_free(by_slot);
    return NETCENTRAL_OK;
}

typedef struct product {
    const nci_scaling *scaling;
    const nci_matrix *m, *out;
    float *lengths;
} product;

static netcentral_status multiply_rows(netcentral_context *ctx, void *job, size_t task,
                                       size_t worker) {
    (void)worker;
    const product *p = job;
    nci_scaled_row row;
    netcentral_status status = nci_scaled_row_init(ctx, p->scaling, &row);
    size_t end = NCI_MIN((task + 1) * TASK_ROWS, p->out->rows);
    for (size_t v = task * TASK_ROWS; status == NETCENTRAL_OK && v < end; v++) {
        nci_vector x = nci_scale_row(p->scaling, v, &row);
        p->m->kernels->combine(p->m, &x, nci_matrix_row(p->out, v));
        if (p->lengths)
            p->lengths[v] = row.length;
    }
    nci_scaled_row_free(&row);
    return status;
}

netcentral_status nci_scaling_multiply(netcentral_context *ctx, const nci_scaling *scaling,
                                       const nci_matrix *m, const nci_matrix *out, float *lengths) {
    product p = {scaling, m, out, lengths};
    return nci_parallel(ctx, "scaling features", nci_divide_up(out->rows, TASK_ROWS), multiply_rows,
                        &p);
}
