#include "methods/knn/points.h"

#include "base/memory.h"
#include "base/random.h"

#include <math.h>
#include <string.h>

/* Values are scaled to just below 2 to this power: mid-way between overflow and underflow. */
enum { TOP_EXPONENT = 32, POLL_ROWS = 4096 };

typedef struct preparation {
    const nci_features *features;
    float smallest, largest;  /* sizes, of the values that are not 0 */
    double *shifts, *factors; /* by column */
    double *row;
    nci_idmap hashes; /* of the points, by their numbers */
    uint32_t *last_row;
} preparation;

/* Sizes go as the bits of floats without their signs, which sort alike and vectorise. */
static netcentral_status find_range(netcentral_context *ctx, preparation *p) {
    const nci_features *f = p->features;
    int32_t least = INT32_MAX, most = 0;
    for (size_t i = 0, count = f->rows * f->columns; i < count; i++) {
        int32_t size;
        memcpy(&size, &f->values[i], sizeof size);
        size &= INT32_MAX;
        least = NCI_MIN(least, size ? size : INT32_MAX);
        most = NCI_MAX(most, size);
    }
    least = NCI_MIN(least, most);
    memcpy(&p->smallest, &least, sizeof least);
    memcpy(&p->largest, &most, sizeof most);
    if (isfinite(p->largest))
        return NETCENTRAL_OK;
    size_t i = 0;
    while (isfinite(f->values[i]))
        i++;
    return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                    "the feature in row %zu, column %zu (counting from 0) is %s", i / f->columns,
                    i % f->columns, isnan(f->values[i]) ? "not a number" : "infinite");
}

static void measure_columns(preparation *p) {
    const nci_features *f = p->features;
    for (size_t row = 0; row < f->rows; row++)
        for (size_t c = 0; c < f->columns; c++)
            p->shifts[c] += f->values[row * f->columns + c];
    for (size_t c = 0; c < f->columns; c++)
        p->shifts[c] /= (double)f->rows;
    for (size_t row = 0; row < f->rows; row++)
        for (size_t c = 0; c < f->columns; c++) {
            double deviation = f->values[row * f->columns + c] - p->shifts[c];
            p->factors[c] += deviation * deviation;
        }
    for (size_t c = 0; c < f->columns; c++)
        p->factors[c] = p->factors[c] > 0 ? sqrt((double)f->rows / p->factors[c]) : 0;
}

/* False if the row has no direction and needs one. */
static bool transform(preparation *p, size_t row, double scale, float *point) {
    const nci_features *f = p->features;
    const float *values = f->values + row * f->columns;
    for (size_t c = 0; c < f->columns; c++)
        p->row[c] = f->standardize ? (values[c] - p->shifts[c]) * p->factors[c] : values[c];
    if (f->cosine) {
        double square = 0;
        for (size_t c = 0; c < f->columns; c++)
            square += p->row[c] * p->row[c];
        if (square == 0)
            return false;
        scale /= sqrt(square);
    }
    for (size_t c = 0; c < f->columns; c++)
        point[c] = (float)(p->row[c] * scale);
    return true;
}

static uint64_t hash_point(const float *point, size_t columns) {
    uint64_t hash = 0;
    for (size_t c = 0; c < columns; c += 2) {
        float values[] = {point[c] + 0.0F, point[c + 1] + 0.0F}; /* -0 becomes 0 */
        uint64_t pair;
        memcpy(&pair, values, sizeof pair);
        hash += nci_mix(pair + (c + 1) * 0x9e3779b97f4a7c15U);
    }
    return hash;
}

static bool are_equal(const float *a, const float *b, size_t columns) {
    for (size_t c = 0; c < columns; c++)
        if (a[c] != b[c])
            return false;
    return true;
}

/* The vector just past the last point becomes a new one, or its row joins an equal one. */
static netcentral_status add_row(netcentral_context *ctx, preparation *p, nci_points *points,
                                 uint32_t row) {
    if (row % POLL_ROWS == 0)
        NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
    const float *vector = nci_point(points, points->count);
    points->next_row[row] = NCI_NONE;
    for (uint64_t hash = hash_point(vector, points->columns);; hash++) {
        uint32_t point;
        NCI_TRY(nci_idmap_add(ctx, &p->hashes, hash, &point));
        if (point == points->count)
            points->first_row[points->count++] = row;
        else if (are_equal(vector, nci_point(points, point), points->columns))
            points->next_row[p->last_row[point]] = row;
        else
            continue;
        p->last_row[point] = row;
        return NETCENTRAL_OK;
    }
}

/* Whether the features need no padding, and no scaling: no square of a difference between them
 * overflows or loses digits. */
static bool are_ready(const preparation *p) {
    const nci_features *f = p->features;
    return !f->cosine && !f->standardize && f->columns % NCI_POINT_LANES == 0 &&
           p->smallest >= 0x1p-39F && p->largest < ldexpf(1, TOP_EXPONENT);
}

/* Takes the rows where they lie, up to the first that repeats another. */
static netcentral_status borrow(netcentral_context *ctx, preparation *p, nci_points *points) {
    points->values = p->features->values;
    points->scale = 1;
    for (uint32_t row = 0; row < p->features->rows && row == points->count; row++)
        NCI_TRY(add_row(ctx, p, points, row));
    return NETCENTRAL_OK;
}

static netcentral_status copy(netcentral_context *ctx, preparation *p, nci_points *points) {
    const nci_features *f = p->features;
    points->values = points->storage = nci_alloc_zero(ctx, f->rows, points->stride * sizeof(float));
    if (!points->values)
        return NETCENTRAL_ERROR_MEMORY;
    int exponent = 0;
    if (f->standardize)
        measure_columns(p);
    else if (!f->cosine)
        frexpf(p->largest, &exponent);
    points->scale = ldexp(1, TOP_EXPONENT - exponent);

    for (uint32_t row = 0; row < f->rows; row++) {
        if (transform(p, row, points->scale, points->storage + points->count * points->stride))
            NCI_TRY(add_row(ctx, p, points, row));
        else
            points->zero_rows++;
    }
    return NETCENTRAL_OK;
}

static netcentral_status fill(netcentral_context *ctx, preparation *p, nci_points *points) {
    NCI_TRY(find_range(ctx, p));
    if (are_ready(p))
        NCI_TRY(borrow(ctx, p, points));
    if (points->count == p->features->rows)
        return NETCENTRAL_OK;
    points->count = 0;
    nci_idmap_free(&p->hashes);
    return copy(ctx, p, points);
}

netcentral_status nci_points_prepare(netcentral_context *ctx, const nci_features *features,
                                     nci_points *points) {
    size_t rows = features->rows, columns = features->columns;
    size_t stride = (columns + NCI_POINT_LANES - 1) / NCI_POINT_LANES * NCI_POINT_LANES;
    *points = (nci_points){.columns = columns,
                           .stride = stride,
                           .first_row = NCI_NEW_RAW(ctx, uint32_t, rows),
                           .next_row = NCI_NEW_RAW(ctx, uint32_t, rows)};
    preparation p = {.features = features,
                     .shifts = NCI_NEW(ctx, double, columns),
                     .factors = NCI_NEW(ctx, double, columns),
                     .row = NCI_NEW(ctx, double, columns),
                     .last_row = NCI_NEW(ctx, uint32_t, rows)};
    netcentral_status status = NETCENTRAL_ERROR_MEMORY;
    if (points->first_row && points->next_row && p.shifts && p.factors && p.row && p.last_row)
        status = fill(ctx, &p, points);
    nci_free(p.shifts);
    nci_free(p.factors);
    nci_free(p.row);
    nci_free(p.last_row);
    nci_idmap_free(&p.hashes);
    return status;
}

/* By counting, as the sample is small. */
void nci_points_center(const nci_points *points, float *center) {
    enum { SAMPLE = 15 };
    for (size_t c = 0; c < points->columns; c++) {
        float values[SAMPLE];
        for (uint64_t i = 0; i < SAMPLE; i++)
            values[i] = nci_point(points, (uint32_t)(i * points->count / SAMPLE))[c];
        center[c] = -INFINITY;
        for (int i = 0; i < SAMPLE; i++) {
            int below = 0;
            for (int j = 0; j < SAMPLE; j++)
                below += values[j] < values[i];
            if (below <= SAMPLE / 2)
                center[c] = NCI_MAX(center[c], values[i]);
        }
    }
}

void nci_points_free(nci_points *points) {
    nci_free(points->storage);
    nci_free(points->first_row);
    nci_free(points->next_row);
    *points = (nci_points){0};
}
