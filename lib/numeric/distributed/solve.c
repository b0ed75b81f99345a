/* (D - aW)x = b by a cluster's solver, a column at a time. That solver gets the system scaled by
 * D^-1/2 on both sides, where its 2-norm is the norm of nci_problem. It only ever finds
 * corrections: residuals are computed here, so the tolerance means the same whatever the solver
 * does. */
#include "numeric/distributed/solve.h"

#include "base/memory.h"
#include "numeric/distributed/components.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* The least tolerance that one solve is given; even a singular system meets it. */
static const double LEAST_TOLERANCE = 1e-10;

typedef struct refiner {
    nci_part *part;
    const nci_system *system;
    const nci_problem *problem;
    const nci_subset *subset; /* or NULL */
    bool *active;             /* by place: whether a node is in the subset; NULL without one */
    double unit;              /* b and x are held divided by this, so that squares stay in range */
    double *b, *x;            /* x goes by place */
    double *r, *e;            /* the scaled residual, and the correction for it */
    double *shifts;           /* by component */
    double length, largest;
} refiner;

static bool is_active(const refiner *f, size_t v) {
    return f->system->components[v] != NCI_NONE && (!f->active || f->active[v]);
}

/* The rows of the caller's B and X. */
static size_t row_count(const refiner *f) {
    return f->subset ? f->subset->count : f->system->node_count;
}

static size_t node_of_row(const refiner *f, size_t row) {
    return f->subset ? f->subset->nodes[row] : row;
}

static double scale_at(const refiner *f, size_t v) {
    return is_active(f, v) ? 1 / sqrt(f->system->degrees[v]) : 0;
}

static netcentral_status set_matrix(netcentral_context *ctx, const refiner *f) {
    if (!f->active && f->part->matrix_alpha == f->problem->alpha)
        return NETCENTRAL_OK;
    for (size_t v = 0; v < f->system->layout.places; v++)
        f->x[v] = scale_at(f, v);
    for (size_t v = 0; v < f->system->node_count; v++)
        f->r[v] = f->problem->alpha * f->x[v];
    f->part->matrix_alpha = f->active ? NAN : f->problem->alpha;
    return nci_part_set_matrix(ctx, f->part, f->r, f->x, true);
}

/* At a = 1 the scaled matrix sends D^1/2 1 to zero on each component. Takes that part out. */
static netcentral_status deflate(netcentral_context *ctx, const refiner *f, double *scaled) {
    const nci_system *system = f->system;
    if (f->problem->alpha < 1)
        return NETCENTRAL_OK;
    memset(f->shifts, 0, system->component_count * sizeof *f->shifts);
    for (size_t v = 0; v < system->node_count; v++)
        if (is_active(f, v))
            f->shifts[system->components[v]] += scaled[v] * sqrt(system->degrees[v]);
    NCI_TRY(nci_cluster_sum(ctx, f->part->cluster, f->shifts, system->component_count));
    for (size_t v = 0; v < system->node_count; v++)
        if (is_active(f, v))
            scaled[v] -= f->shifts[system->components[v]] / system->volumes[system->components[v]] *
                         sqrt(system->degrees[v]);
    return NETCENTRAL_OK;
}

/* Sets r, its length and its largest entry per degree. At x = 0 that needs no pass. */
static netcentral_status measure(netcentral_context *ctx, refiner *f, bool at_zero) {
    const nci_system *system = f->system;
    if (!at_zero)
        NCI_TRY(nci_part_multiply(ctx, f->part, f->x, f->r));
    for (size_t v = 0; v < system->node_count; v++) {
        double taken = at_zero ? 0 : system->degrees[v] * f->x[v] - f->problem->alpha * f->r[v];
        f->r[v] = (f->b[v] - taken) * scale_at(f, v);
    }
    NCI_TRY(deflate(ctx, f, f->r));
    double square = 0;
    f->largest = 0;
    for (size_t v = 0; v < system->node_count; v++) {
        square += f->r[v] * f->r[v];
        f->largest = fmax(f->largest, fabs(f->r[v]) * scale_at(f, v));
    }
    NCI_TRY(nci_cluster_sum(ctx, f->part->cluster, &square, 1));
    f->length = sqrt(square);
    return isfinite(square) ? NETCENTRAL_OK
                            : nci_fail(ctx, NETCENTRAL_ERROR_BACKEND, "the solver diverged");
}

static netcentral_status load_column(netcentral_context *ctx, refiner *f, const double *x,
                                     size_t j) {
    const nci_problem *problem = f->problem;
    size_t n = f->system->node_count;
    memset(f->b, 0, n * sizeof *f->b);
    for (size_t i = 0; problem->dense && i < row_count(f); i++)
        f->b[node_of_row(f, i)] = problem->dense[i * problem->columns + j];
    for (size_t i = 0; i < problem->entry_count; i++)
        if (problem->entries[i].column == j)
            f->b[problem->entries[i].node] += problem->entries[i].value;
    f->unit = 0;
    for (size_t v = 0; v < n; v++)
        f->unit = fmax(f->unit, fabs(f->b[v]) * scale_at(f, v));
    NCI_TRY(nci_cluster_max(ctx, f->part->cluster, &f->unit));
    for (size_t v = 0; v < n; v++) {
        bool counts = f->unit > 0 && is_active(f, v);
        f->b[v] = counts ? f->b[v] / f->unit : 0;
        f->x[v] = counts && problem->warm ? x[v * problem->columns + j] / f->unit : 0;
    }
    return NETCENTRAL_OK;
}

static netcentral_status refine(netcentral_context *ctx, refiner *f, nci_outcome *outcome) {
    const netcentral_cluster *cluster = f->part->cluster;
    const nci_problem *problem = f->problem;
    uint64_t passes = 0, cap = nci_problem_max_passes(problem, f->part->node_total);
    NCI_TRY(measure(ctx, f, true));
    double first = f->length, goal = problem->tolerance * first;
    if (problem->warm)
        NCI_TRY(measure(ctx, f, false));
    for (double before = INFINITY; f->length > goal && f->length < 0.9 * before && passes < cap;) {
        uint64_t spent = 0;
        before = f->length;
        NCI_TRY(cluster->solve(cluster->user, f->r, f->e,
                               fmax(0.5 * goal / before, LEAST_TOLERANCE), cap - passes, &spent));
        passes += spent;
        NCI_TRY(deflate(ctx, f, f->e));
        for (size_t v = 0; v < f->system->node_count; v++)
            f->x[v] += f->e[v] * scale_at(f, v);
        NCI_TRY(measure(ctx, f, false));
    }
    outcome->passes += passes;
    outcome->residual = fmax(outcome->residual, first > 0 ? f->length / first : 0);
    outcome->largest = fmax(outcome->largest, f->largest * f->unit);
    return NETCENTRAL_OK;
}

static netcentral_status solve_columns(netcentral_context *ctx, refiner *f, double *x,
                                       nci_outcome *outcome) {
    const nci_problem *problem = f->problem;
    if (f->active) {
        for (size_t i = 0; i < row_count(f); i++)
            f->active[node_of_row(f, i)] = true;
        NCI_TRY(nci_layout_fetch(ctx, &f->system->layout, f->active, sizeof *f->active));
    }
    NCI_TRY(set_matrix(ctx, f));
    for (size_t j = 0; j < problem->columns; j++) {
        NCI_TRY(netcentral_context_poll(ctx, problem->stage, j, problem->columns));
        NCI_TRY(load_column(ctx, f, x, j));
        NCI_TRY(refine(ctx, f, outcome));
        for (size_t i = 0; i < row_count(f); i++)
            x[i * problem->columns + j] = f->x[node_of_row(f, i)] * f->unit;
    }
    outcome->converged = outcome->residual <= problem->tolerance;
    return nci_cluster_max(ctx, f->part->cluster, &outcome->largest);
}

static netcentral_status solve_part(netcentral_context *ctx, const nci_system *system,
                                    const nci_subset *subset, const nci_problem *problem, double *x,
                                    nci_outcome *outcome) {
    assert(!subset || (!problem->warm && problem->entry_count == 0));
    size_t n = system->node_count, places = system->layout.places;
    refiner f = {.part = system->layout.part,
                 .system = system,
                 .problem = problem,
                 .subset = subset,
                 .active = subset ? NCI_NEW(ctx, bool, places) : NULL,
                 .b = NCI_NEW_RAW(ctx, double, n),
                 .x = NCI_NEW_RAW(ctx, double, places),
                 .r = NCI_NEW_RAW(ctx, double, n),
                 .e = NCI_NEW_RAW(ctx, double, n),
                 .shifts = NCI_NEW_RAW(ctx, double, system->component_count)};
    *outcome = (nci_outcome){0};
    netcentral_status status = (f.active || !subset) && f.b && f.x && f.r && f.e && f.shifts
                                   ? solve_columns(ctx, &f, x, outcome)
                                   : NETCENTRAL_ERROR_MEMORY;
    nci_free(f.active);
    nci_free(f.b);
    nci_free(f.x);
    nci_free(f.r);
    nci_free(f.e);
    nci_free(f.shifts);
    return status;
}

static netcentral_status measure_degrees(netcentral_context *ctx, const nci_part *part,
                                         nci_system *system) {
    double greatest = 0, inverse_least = 0;
    for (size_t v = 0; v < system->node_count; v++)
        if (system->degrees[v] > 0) {
            greatest = fmax(greatest, system->degrees[v]);
            inverse_least = fmax(inverse_least, 1 / system->degrees[v]);
        }
    NCI_TRY(nci_cluster_max(ctx, part->cluster, &greatest));
    NCI_TRY(nci_cluster_max(ctx, part->cluster, &inverse_least));
    system->wide = greatest * inverse_least > NCI_WIDE_RATIO;
    return NETCENTRAL_OK;
}

netcentral_status nci_system_init_part(netcentral_context *ctx, nci_system *system, nci_part *part,
                                       const uint64_t *named, size_t named_count) {
    *system = (nci_system){.rows = &part->rows,
                           .node_count = part->rows.node_count,
                           .layout = part->layout,
                           .degrees = part->degrees,
                           .solve_part = solve_part};
    part->degrees = NULL;
    NCI_TRY(nci_part_find_components(ctx, system, named, named_count));
    return measure_degrees(ctx, part, system);
}
