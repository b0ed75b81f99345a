/* (D - aW)x = b by a cluster's solver, a column at a time. That solver gets the system scaled by
 * D^-1/2 on both sides, where its 2-norm is the norm of nci_problem. It only ever finds
 * corrections: residuals are computed here, so the tolerance means the same whatever the solver
 * does. */
#include "methods/classify/cluster.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

/* One solve is asked for no more than this, which even a singular system can give. */
static const double REACH = 1e-10;

typedef struct refiner {
    const nci_part *part;
    const nci_system *system;
    const nci_problem *problem;
    const bool *active;
    double unit;    /* b and x are held divided by this, so that squares stay in range */
    double *b, *x;  /* x goes by place */
    double *r, *e;  /* the scaled residual, and the correction for it */
    double *shifts; /* by component */
    double length, largest;
} refiner;

static bool is_active(const refiner *f, size_t v) {
    return f->system->components[v] != NCI_NONE && (!f->active || f->active[v]);
}

static double scale_at(const refiner *f, size_t v) {
    return is_active(f, v) ? 1 / sqrt(f->system->degrees[v]) : 0;
}

static netcentral_status set_matrix(netcentral_context *ctx, nci_engine *engine, const refiner *f) {
    if (!f->active && engine->matrix_alpha == f->problem->alpha)
        return NETCENTRAL_OK;
    for (size_t v = 0; v < nci_part_places(f->part, f->system->node_count); v++)
        f->x[v] = scale_at(f, v);
    for (size_t v = 0; v < f->system->node_count; v++)
        f->r[v] = f->problem->alpha * f->x[v];
    engine->matrix_alpha = f->active ? NAN : f->problem->alpha;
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
    NCI_TRY(nci_part_sum(ctx, f->part, f->shifts, system->component_count));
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
    NCI_TRY(nci_part_sum(ctx, f->part, &square, 1));
    f->length = sqrt(square);
    return isfinite(square) ? NETCENTRAL_OK
                            : nci_fail(ctx, NETCENTRAL_ERROR_BACKEND, "the solver diverged");
}

static netcentral_status load_column(netcentral_context *ctx, refiner *f, const double *x,
                                     size_t j) {
    const nci_problem *problem = f->problem;
    size_t n = f->system->node_count;
    for (size_t v = 0; v < n; v++)
        f->b[v] = problem->dense ? problem->dense[v * problem->columns + j] : 0;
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
    uint64_t passes = 0, cap = problem->max_passes;
    cap = cap ? cap : 10000 + 4 * (uint64_t)f->part->node_total;
    NCI_TRY(measure(ctx, f, true));
    double first = f->length, goal = problem->tolerance * first;
    if (problem->warm)
        NCI_TRY(measure(ctx, f, false));
    for (double before = INFINITY; f->length > goal && f->length < 0.9 * before && passes < cap;) {
        uint64_t spent = 0;
        before = f->length;
        NCI_TRY(cluster->solve(cluster->user, f->r, f->e, fmax(0.5 * goal / before, REACH),
                               cap - passes, &spent));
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

static netcentral_status solve_columns(netcentral_context *ctx, nci_engine *engine, refiner *f,
                                       double *x, nci_outcome *outcome) {
    const nci_problem *problem = f->problem;
    NCI_TRY(set_matrix(ctx, engine, f));
    for (size_t j = 0; j < problem->columns; j++) {
        NCI_TRY(netcentral_context_poll(ctx, problem->stage, j, problem->columns));
        NCI_TRY(load_column(ctx, f, x, j));
        NCI_TRY(refine(ctx, f, outcome));
        for (size_t v = 0; v < f->system->node_count; v++)
            x[v * problem->columns + j] = f->x[v] * f->unit;
    }
    outcome->converged = outcome->residual <= problem->tolerance;
    return nci_cluster_max(ctx, f->part->cluster, &outcome->largest);
}

netcentral_status nci_cluster_solve(netcentral_context *ctx, nci_engine *engine,
                                    const nci_problem *problem, const bool *active, double *x,
                                    nci_outcome *outcome) {
    size_t n = engine->system.node_count;
    refiner f = {engine->part,
                 &engine->system,
                 problem,
                 active,
                 .b = NCI_NEW_RAW(ctx, double, n),
                 .x = NCI_NEW_RAW(ctx, double, nci_part_places(engine->part, n)),
                 .r = NCI_NEW_RAW(ctx, double, n),
                 .e = NCI_NEW_RAW(ctx, double, n),
                 .shifts = NCI_NEW_RAW(ctx, double, engine->system.component_count)};
    *outcome = (nci_outcome){0};
    netcentral_status status = f.b && f.x && f.r && f.e && f.shifts
                                   ? solve_columns(ctx, engine, &f, x, outcome)
                                   : NETCENTRAL_ERROR_MEMORY;
    nci_free(f.b);
    nci_free(f.x);
    nci_free(f.r);
    nci_free(f.e);
    nci_free(f.shifts);
    return status;
}
