/* The axes come from a few steps of subspace iteration on a sample. Poor ones cost only time. */
#include "methods/knn/pca_bound.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/random.h"
#include "methods/knn/recall.h"

#include <float.h>

enum {
    FEWEST_POINTS = 2048,
    SAMPLE = 512,
    ITERATIONS = 3,
    TASK_POINTS = 256,
    TRIAL_POINTS = 32,
    TRIAL_OTHERS = 1024,
    WIDTH_STEP = 8
};

/* For each pair that is within the final limit of one end, a search spends as much on measuring as
 * on screening so many: limits start loose, and both ends count. */
static const double MEASURING_COST = 16;

typedef struct pca {
    const nci_points *points;
    const nci_distance_kernels *kernels;
    nci_pca_bound *bound;
    float *center, *sample;
    float *axes;    /* NCI_AXES for each column */
    float *images;  /* NCI_AXES for each point of the sample */
    double *basis;  /* the axes one after the other */
    float *centred; /* a point for each worker */
} pca;

static uint32_t spaced(const nci_points *points, uint64_t i, uint64_t count) {
    return (uint32_t)(i * points->count / count);
}

/* Differences of points, which need no mean, at unit length, so that outliers do not dominate. */
static void draw_sample(const pca *p) {
    size_t columns = p->points->columns;
    nci_random random = nci_random_stream(0, 1);
    for (size_t i = 0; i < SAMPLE; i++) {
        const float *a = nci_point(p->points, spaced(p->points, i, SAMPLE));
        const float *b =
            nci_point(p->points, (uint32_t)nci_random_below(&random, p->points->count));
        double square = 0;
        for (size_t c = 0; c < columns; c++)
            square += (double)(a[c] - b[c]) * (a[c] - b[c]);
        double scale = square > 0 ? 1 / sqrt(square) : 0;
        for (size_t c = 0; c < columns; c++)
            p->sample[i * columns + c] = (float)((a[c] - b[c]) * scale);
    }
}

static double dot(const double *a, const double *b, size_t count) {
    double even = 0, odd = 0;
    for (size_t i = 0; i + 1 < count; i += 2)
        even += a[i] * b[i], odd += a[i + 1] * b[i + 1];
    return even + odd + (count % 2 ? a[count - 1] * b[count - 1] : 0);
}

/* Gram-Schmidt. An axis that lies nearly within the earlier ones could not be made orthogonal to
 * them, and becomes 0. */
static void orthonormalize(const pca *p, int sweeps) {
    size_t columns = p->points->columns;
    for (size_t j = 0; j < NCI_AXES; j++) {
        double *axis = p->basis + j * columns;
        for (size_t c = 0; c < columns; c++)
            axis[c] = p->axes[c * NCI_AXES + j];
        double before = dot(axis, axis, columns);
        for (int sweep = 0; sweep < sweeps; sweep++) {
            for (const double *earlier = p->basis; earlier < axis; earlier += columns) {
                double overlap = dot(axis, earlier, columns);
                for (size_t c = 0; c < columns; c++)
                    axis[c] -= overlap * earlier[c];
            }
        }
        double after = dot(axis, axis, columns);
        double scale = after > 1e-16 * before ? 1 / sqrt(after) : 0;
        for (size_t c = 0; c < columns; c++)
            p->axes[c * NCI_AXES + j] = (float)(axis[c] *= scale);
    }
}

static void find_axes(const pca *p) {
    size_t columns = p->points->columns;
    nci_random random = nci_random_stream(0, 0);
    for (size_t i = 0; i < columns * NCI_AXES; i++)
        p->axes[i] = (float)(nci_random_unit(&random) - 0.5);
    for (int iteration = 1; iteration <= ITERATIONS; iteration++) {
        for (size_t i = 0; i < SAMPLE; i++)
            p->kernels->project(p->sample + i * columns, 1, columns, p->axes,
                                p->images + i * NCI_AXES);
        for (size_t c = 0; c < columns; c++)
            p->kernels->project(p->sample + c, columns, SAMPLE, p->images, p->axes + c * NCI_AXES);
        orthonormalize(p, iteration == ITERATIONS ? 2 : 1);
    }
}

/* Rounding moves a projection by at most e = sqrt(axes) (columns + 2) FLT_EPSILON / 2 of its
 * point's length, and so a squared distance by 4e times the two squared lengths. The slack is
 * twice that. */
static netcentral_status project_task(netcentral_context *ctx, void *job, size_t task,
                                      size_t worker) {
    (void)ctx;
    const pca *p = job;
    size_t columns = p->points->columns;
    size_t end = NCI_MIN((task + 1) * TASK_POINTS, p->points->count);
    float *centred = p->centred + worker * p->points->stride;
    double error = 4 * sqrt(NCI_AXES) * (double)(columns + 2) * FLT_EPSILON;
    for (size_t i = task * TASK_POINTS; i < end; i++) {
        const float *point = nci_point(p->points, (uint32_t)i);
        double square = 0;
        for (size_t c = 0; c < columns; c++) {
            centred[c] = point[c] - p->center[c];
            square += (double)centred[c] * centred[c];
        }
        p->kernels->project(centred, 1, columns, p->axes, p->bound->points.storage + i * NCI_AXES);
        p->bound->slacks[i] = (float)(error * square);
    }
    return NETCENTRAL_OK;
}

/* Counts the pairs of a trial that each width lets through. */
static void count_passing(const nci_pca_bound *bound, const nci_recall_sample *trial,
                          double passing[NCI_AXES / WIDTH_STEP]) {
    for (uint32_t i = 0; i < trial->count; i++) {
        for (uint64_t j = 0; j < TRIAL_OTHERS; j++) {
            uint32_t own = trial->points[i];
            uint32_t other =
                spaced(&bound->points, j * trial->count + i, (uint64_t)TRIAL_OTHERS * trial->count);
            const float *a = nci_point(&bound->points, own), *b = nci_point(&bound->points, other);
            float room = trial->limits[i] + bound->slacks[own] + bound->slacks[other];
            for (size_t first = 0; first < NCI_AXES && room >= 0; first += WIDTH_STEP) {
                for (size_t c = first; c < first + WIDTH_STEP; c++)
                    room -= (a[c] - b[c]) * (a[c] - b[c]);
                passing[first / WIDTH_STEP] += room >= 0;
            }
        }
    }
}

static netcentral_status choose_width(netcentral_context *ctx, const nci_points *points, uint32_t k,
                                      nci_pca_bound *bound) {
    nci_recall_sample trial;
    NCI_TRY(nci_recall_sample_draw(ctx, points, k, TRIAL_POINTS, 0, &trial));
    double passing[NCI_AXES / WIDTH_STEP] = {0}, columns = (double)points->columns;
    count_passing(bound, &trial, passing);
    double least_cost = columns * (1 + MEASURING_COST * k / points->count);
    for (size_t width = WIDTH_STEP; width <= NCI_AXES; width += WIDTH_STEP) {
        double share = passing[width / WIDTH_STEP - 1] / (TRIAL_POINTS * TRIAL_OTHERS);
        double cost = (double)width + MEASURING_COST * share * columns;
        if (cost < least_cost)
            least_cost = cost, bound->points.columns = width;
    }
    return NETCENTRAL_OK;
}

static netcentral_status project_all(netcentral_context *ctx, pca *p) {
    size_t columns = p->points->columns, tasks = nci_divide_up(p->points->count, TASK_POINTS);
    p->center = NCI_NEW(ctx, float, columns);
    p->sample = nci_alloc(ctx, columns, SAMPLE * sizeof(float));
    p->axes = nci_alloc(ctx, columns, NCI_AXES * sizeof(float));
    p->images = nci_alloc(ctx, SAMPLE, NCI_AXES * sizeof(float));
    p->basis = nci_alloc(ctx, columns, NCI_AXES * sizeof(double));
    p->centred = nci_alloc(ctx, nci_workers(ctx, tasks), p->points->stride * sizeof(float));
    netcentral_status status = NETCENTRAL_ERROR_MEMORY;
    if (p->center && p->sample && p->axes && p->images && p->basis && p->centred) {
        nci_points_center(p->points, p->center);
        draw_sample(p);
        find_axes(p);
        status = nci_parallel(ctx, NULL, tasks, project_task, p);
    }
    const void *blocks[] = {p->center, p->sample, p->axes, p->images, p->basis, p->centred};
    for (size_t i = 0; i < NCI_LENGTH(blocks); i++)
        nci_free(blocks[i]);
    return status;
}

netcentral_status nci_pca_bound_init(netcentral_context *ctx, const nci_points *points, uint32_t k,
                                     nci_pca_bound *bound) {
    *bound = (nci_pca_bound){0};
    if (points->count < FEWEST_POINTS || points->columns < NCI_AXES)
        return NETCENTRAL_OK;
    bound->points.storage = nci_alloc(ctx, points->count, NCI_AXES * sizeof(float));
    bound->slacks = NCI_NEW_RAW(ctx, float, points->count);
    if (!bound->points.storage || !bound->slacks)
        return NETCENTRAL_ERROR_MEMORY;
    bound->points.values = bound->points.storage;
    bound->points.count = points->count;
    bound->points.stride = NCI_AXES;
    NCI_TRY(project_all(ctx, &(pca){points, nci_distance_kernels_choose(), .bound = bound}));
    NCI_TRY(choose_width(ctx, points, k, bound));
    if (bound->points.columns == 0)
        nci_pca_bound_free(bound);
    return NETCENTRAL_OK;
}

void nci_pca_bound_free(nci_pca_bound *bound) {
    nci_points_free(&bound->points);
    nci_free(bound->slacks);
    *bound = (nci_pca_bound){0};
}
