/* Solves (D - aW)X = B by conjugate gradients on M = I - a D^-1 W, which is symmetric in the
 * inner product that weighs a node by its degree. For each column, with the residual z = D^-1 (b
 * - (D - aW)x):
 *
 *     q = Mp,  step = <z, z> / <p, q>,  e += step p,  z' = z - step q,
 *     beta = <z', z'> / <z, z>,  p = z' + beta p
 *
 * (Hestenes and Stiefel, "Methods of conjugate gradients for solving linear systems", 1952).
 *
 * That runs inside iterative refinement. A round finds the correction e in single precision,
 * which fits 16 columns in a cache line; the residual is then computed afresh in double. Where
 * rounds stop gaining, as on long chains with a near 1, they go on in double. The pass over the
 * edges also yields the products that predict <z', z'>, so all vector updates of a step fuse
 * into one sweep. */
#include "numeric/solver.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "numeric/panel.h"

#include <assert.h>
#include <math.h>

enum { WIDTH = NCI_SOLVE_WIDTH, DOUBLE_WIDTH = WIDTH / 2 };

/* A round in single precision that takes more steps than this is limited by rounding. */
enum { SINGLE_STEPS = 400 };

/* The most that one round can shrink a residual by. */
static const double SINGLE_REDUCTION = 4e-7, DOUBLE_REDUCTION = 1e-15;

/* A step's rounding is far below a tenth of z, so it suffices to deflate z at each tenth. */
static const double DEFLATION_INTERVAL = 0.1 * 0.1;

static const nci_kernel *choose_kernel(size_t width, size_t real_size) {
    assert(width > 0 && width <= (real_size == sizeof(float) ? WIDTH : DOUBLE_WIDTH));
    const nci_kernel *kernel = nci_kernels_portable;
#if NCI_X86
    nci_cpu level = nci_cpu_level();
    if (level != NCI_CPU_PORTABLE)
        kernel = level == NCI_CPU_AVX2 ? nci_kernels_avx2 : nci_kernels_avx512;
#endif
    while (kernel->real_size != real_size || kernel->lanes < width)
        kernel++;
    return kernel;
}

static netcentral_status multiply_task(netcentral_context *ctx, void *job, const nci_block *block,
                                       size_t worker) {
    (void)ctx, (void)worker;
    const nci_panel *panel = job;
    panel->kernel->multiply(&panel->it, block, &panel->products[block->index]);
    return NETCENTRAL_OK;
}

static netcentral_status advance_task(netcentral_context *ctx, void *job, size_t block,
                                      size_t worker) {
    (void)ctx, (void)worker;
    const nci_panel *panel = job;
    size_t first = block * NCI_BLOCK_ROWS;
    size_t count = NCI_MIN(NCI_BLOCK_ROWS, panel->system->node_count - first);
    panel->kernel->advance(&panel->it, first, first + count);
    return NETCENTRAL_OK;
}

/* One column's progress in a round, in squared lengths of z relative to the first. */
typedef struct column_progress {
    double first, goal, floor;
    double shrunk, peak; /* the latest, and the greatest since z was deflated */
    bool finished;
} column_progress;

/* Sets the step and beta of column j, and returns how far the step will have shrunk z. */
static double choose_step(nci_panel *panel, size_t j, column_progress *column) {
    double zz = 0, zq = 0, pq = 0, qq = 0;
    for (size_t block = 0; block < panel->system->rows->block_count; block++) {
        const nci_products *share = &panel->products[block];
        zz += share->zz[j], zq += share->zq[j], pq += share->pq[j], qq += share->qq[j];
    }
    if (panel->it.fresh)
        column->first = zz;
    column->finished |= !(zz > column->floor * column->first && pq > 0 && isfinite(zz + pq + qq));
    panel->it.step[j] = panel->it.beta[j] = 0;
    if (column->finished)
        return 0;
    double step = zz / pq, next = fmax(zz - step * (2 * zq - step * qq), 0);
    panel->it.step[j] = step;
    /* The prediction is a difference, and means nothing below the rounding of its terms. A beta
     * from it could cancel the next direction, so the method restarts. */
    double rounding = (panel->kernel->real_size == sizeof(float) ? 1e-4 : 1e-12) * zz;
    panel->it.beta[j] = next > rounding ? next / zz : 0;
    return fmax(next, rounding) / column->first;
}

static double worst_residual(const nci_panel *panel) {
    double worst = 0;
    for (size_t j = 0; j < panel->width; j++)
        worst = isnan(panel->residuals[j]) ? INFINITY : NCI_MAX(worst, panel->residuals[j]);
    return worst;
}

/* Progress is the share of the digits wanted that are there, in thousandths. */
static netcentral_status report(netcentral_context *ctx, const nci_panel *panel, double residual) {
    const nci_problem *problem = panel->problem;
    double share = fmin(fmax(log(residual) / log(problem->tolerance), 0), 1);
    return netcentral_context_poll(ctx, problem->stage,
                                   1000 * panel->first + (uint64_t)(1000 * share) * panel->width,
                                   1000 * problem->columns);
}

static netcentral_status take_step(netcentral_context *ctx, nci_panel *panel,
                                   column_progress *columns, bool *converged) {
    const nci_rows *rows = panel->system->rows;
    NCI_TRY(nci_rows_sweep(ctx, rows, NULL, multiply_task, panel));
    panel->passes++;
    double worst = 0;
    bool deflate = false;
    *converged = true;
    for (size_t j = 0; j < panel->width; j++) {
        double shrunk = columns[j].shrunk = choose_step(panel, j, &columns[j]);
        *converged &= shrunk <= columns[j].goal;
        columns[j].peak = fmax(columns[j].peak, shrunk);
        deflate |= !columns[j].finished && shrunk < DEFLATION_INTERVAL * columns[j].peak;
        worst = fmax(worst, sqrt(shrunk) * panel->residuals[j]);
    }
    NCI_TRY(nci_parallel(ctx, NULL, rows->block_count, advance_task, panel));
    panel->it.fresh = false;
    if (deflate && !*converged) {
        nci_panel_deflate(panel);
        for (size_t j = 0; j < panel->width; j++)
            columns[j].peak = columns[j].shrunk;
    }
    return report(ctx, panel, worst);
}

static netcentral_status iterate(netcentral_context *ctx, nci_panel *panel,
                                 column_progress *columns, uint64_t steps, bool *converged) {
    assert(steps > 0);
    nci_panel_deflate(panel);
    panel->it.fresh = true;
    for (*converged = false; steps > 0 && !*converged; steps--)
        NCI_TRY(take_step(ctx, panel, columns, converged));
    return NETCENTRAL_OK;
}

/* Finds the correction e for the residual z, in at least one and at most `steps` steps. */
static netcentral_status run_round(netcentral_context *ctx, nci_panel *panel, double reduction,
                                   uint64_t steps, bool *converged) {
    column_progress columns[WIDTH] = {0};
    for (size_t j = 0; j < panel->width; j++) {
        /* Aim a little beyond the tolerance, and share what one round cannot do among several. */
        double needed = 0.8 * panel->problem->tolerance / fmax(panel->residuals[j], 1e-300);
        double goal =
            needed < reduction ? pow(needed, 1 / ceil(log(needed) / log(reduction))) : needed;
        columns[j] =
            (column_progress){.goal = goal * goal, .floor = reduction * reduction / 16, .peak = 1};
    }
    netcentral_status status = iterate(ctx, panel, columns, steps, converged);
    if (status == NETCENTRAL_CANCELLED && !panel->it.fresh)
        nci_panel_add_correction(panel);
    return status;
}

static uint64_t pass_cap(const nci_panel *panel) {
    return nci_problem_max_passes(panel->problem, panel->system->node_count);
}

/* Runs rounds until the tolerance holds, the passes are spent or this precision gets no further. */
static netcentral_status refine(netcentral_context *ctx, nci_panel *panel, bool warm) {
    bool single = panel->kernel->real_size == sizeof(float);
    NCI_TRY(nci_panel_start(ctx, panel, warm));
    double before = worst_residual(panel);
    while (before > panel->problem->tolerance && isfinite(before) &&
           panel->passes < pass_cap(panel)) {
        uint64_t left = pass_cap(panel) - panel->passes;
        bool converged;
        NCI_TRY(run_round(ctx, panel, single ? SINGLE_REDUCTION : DOUBLE_REDUCTION,
                          single ? NCI_MIN(left, SINGLE_STEPS) : left, &converged));
        NCI_TRY(nci_panel_correct(ctx, panel));
        double after = worst_residual(panel);
        if (!converged || after > before * (single ? 0.1 : 0.7))
            break;
        before = after;
    }
    return NETCENTRAL_OK;
}

static netcentral_status solve_with(netcentral_context *ctx, nci_panel *panel, size_t real_size,
                                    bool warm) {
    const nci_system *system = panel->system;
    panel->kernel = choose_kernel(panel->width, real_size);
    size_t line = panel->kernel->lanes * real_size;
    panel->it = (nci_iterate){
        .e = nci_alloc(ctx, system->node_count, line),
        .z = nci_alloc(ctx, system->node_count, line),
        .p = nci_alloc(ctx, system->node_count, line),
        .q = nci_alloc(ctx, system->node_count, line),
        .degrees = system->degrees,
        .alpha = panel->problem->alpha,
        .per_unit = 1 / system->unit,
    };
    panel->products = NCI_NEW_RAW(ctx, nci_products, system->rows->block_count);
    panel->means = NCI_NEW_RAW(ctx, double, system->component_count * panel->width);
    panel->averages = NCI_NEW_RAW(ctx, double, system->component_count * panel->width);
    const void *blocks[] = {panel->it.e,     panel->it.z,  panel->it.p,    panel->it.q,
                            panel->products, panel->means, panel->averages};
    netcentral_status status = NETCENTRAL_OK;
    for (size_t i = 0; i < NCI_LENGTH(blocks); i++)
        status = blocks[i] ? status : NETCENTRAL_ERROR_MEMORY;
    if (status == NETCENTRAL_OK) {
        nci_threads_hold(ctx);
        status = nci_threads_release(ctx, refine(ctx, panel, warm));
    }
    for (size_t i = 0; i < NCI_LENGTH(blocks); i++)
        nci_free(blocks[i]);
    return status;
}

static void record(const nci_panel *panel, nci_outcome *outcome) {
    outcome->residual = fmax(outcome->residual, worst_residual(panel));
    outcome->largest = fmax(outcome->largest, panel->largest);
    outcome->lost = fmax(outcome->lost, panel->lost);
}

static netcentral_status solve_panel(netcentral_context *ctx, nci_panel panel,
                                     nci_outcome *outcome) {
    bool warm = panel.problem->warm;
    if (!panel.system->wide) {
        NCI_TRY(solve_with(ctx, &panel, sizeof(float), warm));
        outcome->passes += panel.passes;
        double residual = worst_residual(&panel);
        if (residual <= panel.problem->tolerance || panel.passes >= pass_cap(&panel)) {
            record(&panel, outcome);
            return NETCENTRAL_OK;
        }
        warm = residual < 1e3;
    }
    for (size_t j = 0; j < panel.width; j += DOUBLE_WIDTH) {
        nci_panel half = panel;
        half.x += j, half.first += j;
        half.width = NCI_MIN(DOUBLE_WIDTH, panel.width - j);
        NCI_TRY(solve_with(ctx, &half, sizeof(double), warm));
        outcome->passes += half.passes - panel.passes;
        record(&half, outcome);
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_solve(netcentral_context *ctx, const nci_system *system,
                            const nci_problem *problem, double *x, nci_outcome *outcome) {
    assert(problem->alpha >= 0 && problem->alpha <= 1);
    *outcome = (nci_outcome){0};
    if (system->solve_part)
        return system->solve_part(ctx, system, NULL, problem, x, outcome);
    for (size_t first = 0; first < problem->columns; first += WIDTH) {
        nci_panel panel = {.system = system,
                           .problem = problem,
                           .x = x + first,
                           .first = first,
                           .width = NCI_MIN(WIDTH, problem->columns - first)};
        NCI_TRY(solve_panel(ctx, panel, outcome));
    }
    outcome->converged = outcome->residual <= problem->tolerance;
    return NETCENTRAL_OK;
}
