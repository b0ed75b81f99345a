/* On each component the constant vector is an eigenvector of D^-1 (D - aW), with the smallest
 * eigenvalue, 1 - a. Its share of the solution is known in closed form, so it is put in at the
 * start. The iteration then never meets it: it runs as fast at a = 1 as the graph allows, and
 * single precision is not spent on a large constant.
 *
 * Rounding brings a little of the constant back into the residual. Near a = 1 no step can reduce
 * that part, and once it is all that is left, conjugate gradients divide by almost 0 and diverge
 * (Kaasschieter 1988). So there it is taken out again as the residual shrinks. */
#include "numeric/panel.h"

#include "base/order.h"
#include "base/parallel.h"

#include <math.h>
#include <string.h>

enum { WIDTH = NCI_SOLVE_WIDTH };

/* The length of z at the start. Thirteen digits below it, squares still fit single precision. */
static const double START_LENGTH = 0x1p20;

/* With 1 - a above this, a step along the constant is short enough even for single precision. */
static const double NEARLY_SINGULAR = 1e-3;

static size_t first_entry_from(const nci_problem *problem, uint32_t node) {
    size_t i;
    NCI_LOWER_BOUND(i, 0, problem->entry_count, problem->entries[i].node < node);
    return i;
}

/* Node v's row of B. `entry` moves along as nodes are asked for in rising order. */
static inline void read_b(const nci_panel *panel, size_t width, uint32_t v, size_t *entry,
                          double *b) {
    const nci_problem *problem = panel->problem;
    for (size_t j = 0; j < width; j++)
        b[j] = problem->dense ? problem->dense[v * problem->columns + panel->first + j] : 0;
    for (; *entry < problem->entry_count && problem->entries[*entry].node == v; ++*entry) {
        size_t j = problem->entries[*entry].column - panel->first;
        if (j < width)
            b[j] += problem->entries[*entry].value;
    }
}

static inline double *row_of(const nci_panel *panel, double *by_component, uint32_t v) {
    const uint32_t *components = panel->system->components;
    return components && components[v] != NCI_NONE ? by_component + components[v] * panel->width
                                                   : NULL;
}

static void divide_by_volumes(const nci_panel *panel, double *by_component) {
    for (size_t c = 0; c < panel->system->component_count; c++)
        for (size_t j = 0; j < panel->width; j++)
            by_component[c * panel->width + j] /= panel->system->volumes[c];
}

static netcentral_status measure_b(netcentral_context *ctx, nci_panel *panel) {
    const nci_system *system = panel->system;
    const nci_problem *problem = panel->problem;
    double squares[WIDTH] = {0}, b[WIDTH];
    memset(panel->means, 0, system->component_count * panel->width * sizeof(double));
    size_t entry = 0;
    for (uint32_t v = 0; problem->dense ? v < system->node_count : entry < problem->entry_count;
         v++) {
        if (!problem->dense)
            v = problem->entries[entry].node;
        read_b(panel, panel->width, v, &entry, b);
        double *sums = row_of(panel, panel->means, v);
        double per_degree = system->degrees[v] > 0 ? 1 / system->degrees[v] : 0;
        for (size_t j = 0; j < panel->width; j++)
            squares[j] += b[j] * per_degree * b[j];
        for (size_t j = 0; sums && j < panel->width; j++)
            sums[j] += b[j];
    }
    divide_by_volumes(panel, panel->means);
    for (size_t j = 0; j < panel->width; j++) {
        if (!isfinite(squares[j]))
            return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "the weights are too extreme to solve for");
        panel->norms[j] = sqrt(squares[j]);
        panel->scales[j] = panel->norms[j] / sqrt(system->unit) / START_LENGTH;
    }
    return NETCENTRAL_OK;
}

static double constant_gain(const nci_problem *problem) {
    return problem->alpha < 1 ? 1 / (1 - problem->alpha) : 0;
}

static bool is_nearly_singular(const nci_panel *panel) {
    return panel->system->components && 1 - panel->problem->alpha < NEARLY_SINGULAR;
}

static double *clear_averages(const nci_panel *panel) {
    return memset(panel->averages, 0,
                  panel->system->component_count * panel->width * sizeof(double));
}

/* Moves x by a constant per component, to where the solution has it. */
static void shift_x(const nci_panel *panel) {
    const nci_system *system = panel->system;
    size_t stride = panel->problem->columns;
    double *averages = clear_averages(panel);
    for (uint32_t v = 0; v < system->node_count; v++) {
        double *sums = row_of(panel, averages, v);
        for (size_t j = 0; sums && j < panel->width; j++)
            sums[j] += system->degrees[v] * panel->x[v * stride + j];
    }
    divide_by_volumes(panel, averages);
    for (size_t i = 0; i < system->component_count * panel->width; i++)
        averages[i] -= panel->means[i] * constant_gain(panel->problem);
    for (uint32_t v = 0; v < system->node_count; v++) {
        const double *excess = row_of(panel, averages, v);
        double *x = panel->x + v * stride;
        for (size_t j = 0; j < panel->width; j++)
            x[j] =
                system->degrees[v] > 0 && panel->norms[j] > 0 ? x[j] - (excess ? excess[j] : 0) : 0;
    }
}

void nci_panel_deflate(const nci_panel *panel) {
    if (!is_nearly_singular(panel))
        return;
    const nci_system *system = panel->system;
    size_t lanes = panel->kernel->lanes;
    bool single = panel->kernel->real_size == sizeof(float);
    float *narrow = panel->it.z;
    double *wide = panel->it.z, *averages = clear_averages(panel);
    for (uint32_t v = 0; v < system->node_count; v++) {
        double *sums = row_of(panel, averages, v), weight = system->degrees[v];
        for (size_t j = 0; sums && j < panel->width; j++)
            sums[j] += weight * (single ? narrow[v * lanes + j] : wide[v * lanes + j]);
    }
    divide_by_volumes(panel, averages);
    for (uint32_t v = 0; v < system->node_count; v++) {
        const double *means = row_of(panel, averages, v);
        for (size_t j = 0; means && single && j < panel->width; j++)
            narrow[v * lanes + j] -= (float)means[j];
        for (size_t j = 0; means && !single && j < panel->width; j++)
            wide[v * lanes + j] -= means[j];
    }
}

/* Sums over one block's residuals. */
typedef struct residual_sums {
    double per_scale[WIDTH], squares[WIDTH], largest[WIDTH], lost[WIDTH];
} residual_sums;

static void start_sums(const nci_panel *panel, residual_sums *sums) {
    *sums = (residual_sums){0};
    for (size_t j = 0; j < panel->width; j++)
        sums->per_scale[j] = panel->scales[j] > 0 ? 1 / panel->scales[j] : 0;
}

/* Takes z = r / d for node v. */
static inline void put_z(const nci_panel *panel, size_t width, uint32_t v, const double *z,
                         residual_sums *sums) {
    size_t lanes = panel->kernel->lanes;
    double degree = panel->system->degrees[v];
    for (size_t j = 0; j < width; j++) {
        sums->squares[j] += degree * z[j] * z[j];
        sums->largest[j] = NCI_MAX(sums->largest[j], fabs(z[j]));
        sums->lost[j] += degree * fabs(z[j]);
    }
    if (panel->kernel->real_size == sizeof(float)) {
        float *line = (float *)panel->it.z + v * lanes;
        for (size_t j = 0; j < width; j++)
            line[j] = (float)(z[j] * sums->per_scale[j]);
    } else {
        double *line = (double *)panel->it.z + v * lanes;
        for (size_t j = 0; j < width; j++)
            line[j] = z[j] * sums->per_scale[j];
    }
}

/* Between iterations the products are unused, and hold a block's sums. */
static void store_sums(const nci_panel *panel, size_t block, const residual_sums *sums) {
    memcpy(panel->products[block].zz, sums->squares, sizeof sums->squares);
    memcpy(panel->products[block].qq, sums->largest, sizeof sums->largest);
    memcpy(panel->products[block].pq, sums->lost, sizeof sums->lost);
}

static void merge_sums(nci_panel *panel) {
    panel->largest = panel->lost = 0;
    for (size_t j = 0; j < panel->width; j++) {
        double square = 0, lost = 0;
        for (size_t block = 0; block < panel->system->rows->block_count; block++) {
            square += panel->products[block].zz[j];
            lost += panel->products[block].pq[j];
            panel->largest = NCI_MAX(panel->largest, panel->products[block].qq[j]);
        }
        panel->residuals[j] = panel->norms[j] > 0 ? sqrt(square) / panel->norms[j] : 0;
        panel->lost = fmax(panel->lost, isnan(lost) ? INFINITY : lost);
    }
}

static void clear_z(const nci_panel *panel, size_t first, size_t count) {
    size_t line = panel->kernel->lanes * panel->kernel->real_size;
    memset((char *)panel->it.z + first * line, 0, count * line);
}

/* The nodes of a block, and its rows if they are needed. */
typedef struct span {
    size_t index;
    uint32_t first, end;
    const nci_block *rows;
} span;

#define FIXED_WIDTH NCI_ALWAYS_INLINE void

FIXED_WIDTH start_cold(const nci_panel *panel, size_t width, span nodes) {
    size_t entry = first_entry_from(panel->problem, nodes.first);
    double gain = constant_gain(panel->problem), z[WIDTH];
    residual_sums sums;
    start_sums(panel, &sums);
    clear_z(panel, nodes.first, nodes.end - nodes.first);
    for (uint32_t v = nodes.first; v < nodes.end; v++) {
        static const double zeros[WIDTH];
        const double *means = row_of(panel, panel->means, v);
        double degree = panel->system->degrees[v], per_degree = degree > 0 ? 1 / degree : 0;
        double *x = panel->x + v * panel->problem->columns;
        means = means ? means : zeros;
        read_b(panel, width, v, &entry, z);
        for (size_t j = 0; j < width; j++) {
            z[j] = z[j] * per_degree - means[j];
            x[j] = means[j] * gain;
        }
        put_z(panel, width, v, z, &sums);
    }
    store_sums(panel, nodes.index, &sums);
}

FIXED_WIDTH add_correction(const nci_panel *panel, size_t width, span nodes) {
    size_t lanes = panel->kernel->lanes, stride = panel->problem->columns;
    bool single = panel->kernel->real_size == sizeof(float);
    double scales[WIDTH];
    memcpy(scales, panel->scales, sizeof scales);
    for (size_t v = nodes.first; v < nodes.end; v++) {
        double *x = panel->x + v * stride;
        if (single)
            for (size_t j = 0; j < width; j++)
                x[j] += scales[j] * ((const float *)panel->it.e)[v * lanes + j];
        else
            for (size_t j = 0; j < width; j++)
                x[j] += scales[j] * ((const double *)panel->it.e)[v * lanes + j];
    }
}

/* Every processor has vectors of two doubles, but compilers do not find them here unaided. */
typedef double pair __attribute__((vector_size(2 * sizeof(double))));

static inline pair pair_at(const double *row, size_t width, size_t j) {
    return (pair){row[j], j + 1 < width ? row[j + 1] : 0};
}

/* flow = the sum over row i of w (x_v - x_u). */
FIXED_WIDTH find_flow(const nci_panel *panel, size_t width, const nci_block *rows, size_t i,
                      bool weighted, double *flow) {
    size_t stride = panel->problem->columns;
    uint64_t last = rows->offsets[rows->count] - 1;
    const double *own = panel->x + (rows->first + i) * stride;
    pair sums[WIDTH / 2] = {0};
    for (uint64_t arc = rows->offsets[i]; arc < rows->offsets[i + 1]; arc++) {
        const double *other = panel->x + rows->targets[arc] * stride;
        const double *ahead =
            panel->x + rows->targets[NCI_MIN(arc + NCI_ARCS_AHEAD / 2, last)] * stride;
        __builtin_prefetch(ahead);
        __builtin_prefetch(ahead + width - 1);
        double weight = weighted ? rows->weights[arc] : 1;
#pragma GCC unroll 8
        for (size_t j = 0; j < width; j += 2)
            sums[j / 2] += weight * (pair_at(own, width, j) - pair_at(other, width, j));
    }
    memcpy(flow, sums, width * sizeof *flow);
}

/* r = b - (1 - a) d x - a flow, less at a = 1 the part of b that has no solution. */
FIXED_WIDTH find_residual(const nci_panel *panel, size_t width, span nodes) {
    const nci_block *rows = nodes.rows;
    size_t entry = first_entry_from(panel->problem, nodes.first), stride = panel->problem->columns;
    double alpha = panel->problem->alpha, z[WIDTH], flow[WIDTH];
    residual_sums sums;
    start_sums(panel, &sums);
    clear_z(panel, nodes.first, rows->count);
    for (uint32_t i = 0, v = nodes.first; i < rows->count; i++, v++) {
        const double *own = panel->x + v * stride;
        if (rows->weights)
            find_flow(panel, width, rows, i, true, flow);
        else
            find_flow(panel, width, rows, i, false, flow);
        read_b(panel, width, v, &entry, z);
        if (panel->system->degrees[v] == 0)
            continue;
        double per_degree = 1 / panel->system->degrees[v];
        for (size_t j = 0; j < width; j++)
            z[j] = (z[j] - alpha * flow[j]) * per_degree - (1 - alpha) * own[j];
        const double *means = alpha == 1 ? row_of(panel, panel->means, v) : NULL;
        for (size_t j = 0; means && j < width; j++)
            z[j] -= means[j];
        put_z(panel, width, v, z, &sums);
    }
    store_sums(panel, nodes.index, &sums);
}

/* Compiles a function once for each width, so that its columns stay in vector registers. */
// clang-format off
#define WITH_WIDTH(function, panel, nodes)                                                         \
    switch ((panel)->width) {                                                                      \
        CASES(0, function, panel, nodes) CASES(4, function, panel, nodes)                          \
        CASES(8, function, panel, nodes) CASES(12, function, panel, nodes)                         \
    default: break;                                                                                \
    }
#define CASES(base, function, panel, nodes)                                                        \
    case (base) + 1: function(panel, (base) + 1, nodes); break;                                    \
    case (base) + 2: function(panel, (base) + 2, nodes); break;                                    \
    case (base) + 3: function(panel, (base) + 3, nodes); break;                                    \
    case (base) + 4: function(panel, (base) + 4, nodes); break;
// clang-format on

static span span_of(const nci_panel *panel, size_t block, const nci_block *rows) {
    uint64_t first = (uint64_t)block * NCI_BLOCK_ROWS;
    uint64_t end = NCI_MIN(first + NCI_BLOCK_ROWS, panel->system->node_count);
    return (span){block, (uint32_t)first, (uint32_t)end, rows};
}

static netcentral_status start_task(netcentral_context *ctx, void *job, size_t block,
                                    size_t worker) {
    (void)ctx, (void)worker;
    const nci_panel *panel = job;
    WITH_WIDTH(start_cold, panel, span_of(panel, block, NULL))
    return NETCENTRAL_OK;
}

static netcentral_status correction_task(netcentral_context *ctx, void *job, size_t block,
                                         size_t worker) {
    (void)ctx, (void)worker;
    const nci_panel *panel = job;
    WITH_WIDTH(add_correction, panel, span_of(panel, block, NULL))
    return NETCENTRAL_OK;
}

static netcentral_status residual_task(netcentral_context *ctx, void *job, const nci_block *block,
                                       size_t worker) {
    (void)ctx, (void)worker;
    const nci_panel *panel = job;
    WITH_WIDTH(find_residual, panel, span_of(panel, block->index, block))
    return NETCENTRAL_OK;
}

static netcentral_status check(netcentral_context *ctx, nci_panel *panel) {
    NCI_TRY(nci_rows_sweep(ctx, panel->system->rows, NULL, residual_task, panel));
    panel->passes++;
    merge_sums(panel);
    return NETCENTRAL_OK;
}

netcentral_status nci_panel_start(netcentral_context *ctx, nci_panel *panel, bool warm) {
    NCI_TRY(measure_b(ctx, panel));
    if (warm) {
        shift_x(panel);
        return check(ctx, panel);
    }
    NCI_TRY(nci_parallel(ctx, NULL, panel->system->rows->block_count, start_task, panel));
    merge_sums(panel);
    return NETCENTRAL_OK;
}

netcentral_status nci_panel_correct(netcentral_context *ctx, nci_panel *panel) {
    NCI_TRY(nci_parallel(ctx, NULL, panel->system->rows->block_count, correction_task, panel));
    if (is_nearly_singular(panel))
        shift_x(panel);
    return check(ctx, panel);
}

void nci_panel_add_correction(nci_panel *panel) {
    for (size_t block = 0; block < panel->system->rows->block_count; block++)
        correction_task(NULL, panel, block, 0);
}
