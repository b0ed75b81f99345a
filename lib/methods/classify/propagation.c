#include "methods/classify/propagation.h"

#include "base/memory.h"
#include "numeric/underflow.h"

#include <math.h>
#include <string.h>

/* X is kept whole, for warm starts and exact scores, up to this many classes or bytes. */
enum { KEPT_CLASSES = 2 * NCI_SOLVE_WIDTH, KEPT_BYTES = 64 << 20 };

netcentral_status nci_propagator_open(netcentral_context *ctx, nci_propagator *propagator,
                                      netcentral_graph *graph) {
    if (propagator->system.rows)
        return NETCENTRAL_OK;
    netcentral_status status =
        nci_rows_open_for_passes(ctx, graph, NCI_VIEW_UNDIRECTED, &propagator->rows);
    if (status == NETCENTRAL_OK)
        status = nci_system_init(ctx, &propagator->system, &propagator->rows, false);
    if (status != NETCENTRAL_OK)
        nci_propagator_close(propagator);
    return status;
}

void nci_propagator_close(nci_propagator *propagator) {
    nci_free(propagator->x);
    nci_system_free(&propagator->system);
    if (propagator->rows.graph)
        nci_rows_close(&propagator->rows);
    *propagator = (nci_propagator){0};
}

netcentral_status nci_propagator_solve(netcentral_context *ctx, nci_propagator *propagator,
                                       const nci_problem *problem, double *x,
                                       nci_outcome *outcome) {
    netcentral_status status = nci_solve(ctx, &propagator->system, problem, x, outcome);
    propagator->outcome.passes += outcome->passes;
    return status;
}

/* Gives x this many columns. If it is whole, the old ones keep their values. */
static netcentral_status shape_x(netcentral_context *ctx, nci_propagator *propagator,
                                 uint32_t columns) {
    if (propagator->x && propagator->columns == columns)
        return NETCENTRAL_OK;
    if (!propagator->whole) {
        nci_free(propagator->x);
        propagator->x = NULL;
    }
    double *x = NCI_NEW(ctx, double, (uint64_t)propagator->system.node_count *columns);
    if (!x)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t v = 0; propagator->whole && propagator->x && v < propagator->system.node_count; v++)
        memcpy(x + v * columns, propagator->x + v * propagator->columns,
               NCI_MIN(columns, propagator->columns) * sizeof *x);
    nci_free(propagator->x);
    propagator->x = x;
    propagator->columns = columns;
    return NETCENTRAL_OK;
}

/* One solve: the classes from `first` up to `end`. */
typedef struct batch {
    nci_propagator *propagator;
    const nci_training *training;
    const nci_solve_limits *limits;
    uint32_t first, end;
    nci_problem problem;
    nci_outcome outcome;
    double *x;
    double *exponents; /* NULL if all are 0 */
    double gain;       /* the factor from x to the values of the top classes */
    nci_top_classes *top;

    double error_bound, rms_error_bound; /* see is_unresolved */
    atomic_size_t unresolved_count;
} batch;

static const nci_class_mass *present_at(const batch *b, size_t v, size_t *count) {
    return nci_training_present(b->training, b->propagator->system.components[v], b->first, b->end,
                                count);
}

static bool is_unresolved(const batch *b, size_t v) {
    const nci_system *system = &b->propagator->system;
    size_t present;
    present_at(b, v, &present);
    if (present == 0)
        return false;
    double sum = 0;
    for (size_t j = 0; j < b->problem.columns; j++)
        sum += b->x[v * b->problem.columns + j];
    return !(sum > b->error_bound &&
             sum > b->rms_error_bound / sqrt(system->volumes[system->components[v]]));
}

static void mark_unresolved(void *job, size_t first, size_t end) {
    batch *b = job;
    size_t count = 0;
    for (size_t v = first; v < end; v++) {
        bool unresolved = is_unresolved(b, v);
        count += unresolved;
        if (b->exponents)
            b->exponents[v] = unresolved ? NCI_UNRESOLVED : 0;
    }
    b->unresolved_count += count;
}

/* Counts the nodes whose scores are not well above the error: its bound if `strict`, else the bound
 * on its root mean square, which a graph without far nodes clears at an ordinary tolerance. */
static netcentral_status count_unresolved(netcentral_context *ctx, batch *b, bool strict) {
    double square = 0, gain = 1 / (1 - b->problem.alpha);
    for (size_t i = 0; !strict && i < b->problem.entry_count; i++) {
        const nci_entry *entry = &b->problem.entries[i];
        square += entry->value / b->propagator->system.degrees[entry->node] * entry->value;
    }
    NCI_TRY(nci_layout_sum(ctx, &b->propagator->system.layout, &square, 1));
    b->error_bound = strict ? 1e3 * gain * b->outcome.largest : 0;
    b->rms_error_bound = 1e2 * gain * fmax(b->outcome.residual, 1e-15) * sqrt(square);
    b->unresolved_count = 0;
    NCI_TRY(nci_each_span(ctx, b->propagator->system.node_count, mark_unresolved, b));
    uint64_t count = b->unresolved_count;
    NCI_TRY(nci_layout_count(ctx, &b->propagator->system.layout, &count));
    b->unresolved_count = count;
    return NETCENTRAL_OK;
}

static netcentral_status resolve_underflow(netcentral_context *ctx, batch *b) {
    const nci_system *system = &b->propagator->system;
    NCI_TRY(count_unresolved(ctx, b, system->wide));
    if (b->unresolved_count == 0)
        return NETCENTRAL_OK;

    /* Where many are unresolved, more digits everywhere are cheaper than windows over them. */
    NCI_TRY(count_unresolved(ctx, b, true));
    if (b->unresolved_count > b->propagator->system.layout.total / 8 &&
        b->outcome.residual > 1e-12) {
        nci_problem finer = b->problem;
        finer.tolerance = 1e-12, finer.warm = true;
        NCI_TRY(nci_propagator_solve(ctx, b->propagator, &finer, b->x, &b->outcome));
    }
    b->outcome.largest = fmax(b->outcome.largest, 0x1p-1000);
    b->exponents = NCI_NEW_RAW(ctx, double, system->layout.places);
    if (!b->exponents)
        return NETCENTRAL_ERROR_MEMORY;
    NCI_TRY(count_unresolved(ctx, b, true));

    return nci_resolve_underflow(ctx, system, &b->problem, b->x, b->exponents);
}

/* Offers the rows of x to the top classes, and multiplies each by 2^exponent. */
static void offer_rows(void *job, size_t first, size_t end) {
    const batch *b = job;
    for (size_t v = first; v < end; v++) {
        double *row = b->x + v * b->problem.columns, exponent = b->exponents ? b->exponents[v] : 0;
        size_t count = 0;
        const nci_class_mass *present = b->top ? present_at(b, v, &count) : NULL;
        double factor = count ? b->gain * nci_top_classes_align(b->top, v, exponent) : 0;
        for (size_t i = 0; i < count; i++)
            nci_top_classes_offer(b->top, v, present[i].class_index,
                                  factor * row[present[i].class_index - b->first]);
        for (size_t j = 0; exponent != 0 && j < b->problem.columns; j++)
            row[j] *= exp2(exponent);
    }
}

static netcentral_status keep_top_classes(netcentral_context *ctx, batch *b, size_t depth) {
    size_t n = b->propagator->system.node_count;
    if (b->top && b->first == 0)
        NCI_TRY(nci_top_classes_init(ctx, b->top, n, depth));
    return nci_each_span(ctx, n, offer_rows, b);
}

/* Solves the batch's problem, and frees its entries. The top classes are made only afterwards,
 * when the solver's workspace is gone. */
static netcentral_status run_batch(netcentral_context *ctx, batch *b, size_t depth) {
    nci_propagator *propagator = b->propagator;
    b->problem.columns = b->end - b->first;
    b->problem.tolerance = b->limits->tolerance;
    b->problem.max_passes = b->limits->max_passes;
    b->problem.stage = b->limits->stage;
    netcentral_status status =
        nci_propagator_solve(ctx, propagator, &b->problem, b->x, &b->outcome);
    propagator->outcome.converged &= b->outcome.converged;
    if (status == NETCENTRAL_OK && b->limits->underflow && b->outcome.converged &&
        b->problem.alpha < 1)
        status = resolve_underflow(ctx, b);
    propagator->outcome.residual = fmax(propagator->outcome.residual, b->outcome.residual);

    netcentral_status after = status == NETCENTRAL_OK || status == NETCENTRAL_CANCELLED
                                  ? keep_top_classes(ctx, b, depth)
                                  : status;
    nci_free(b->exponents);
    nci_free(b->problem.entries);
    return after == NETCENTRAL_OK ? status : after;
}

static uint32_t batch_width(const nci_propagator *propagator, uint32_t class_count) {
    uint64_t nodes = propagator->system.layout.total;
    uint64_t bytes = nodes * class_count * sizeof(double);
    return class_count <= KEPT_CLASSES || bytes <= KEPT_BYTES ? class_count : NCI_SOLVE_WIDTH;
}

static netcentral_status set_right_side(netcentral_context *ctx, batch *b) {
    nci_entry *entries;
    netcentral_status status =
        nci_training_right_side(ctx, b->training, &b->propagator->system, b->first, b->end,
                                &entries, &b->problem.entry_count);
    b->problem.alpha = b->training->setting.alpha;
    b->problem.entries = entries;
    if (status != NETCENTRAL_OK)
        nci_free(entries);
    return status;
}

netcentral_status nci_propagate_labels(netcentral_context *ctx, nci_propagator *propagator,
                                       const nci_training *training, const nci_solve_limits *limits,
                                       size_t depth, nci_top_classes *top) {
    uint32_t classes = training->class_count, width = batch_width(propagator, classes);
    const nci_setting *now = &training->setting, *then = &propagator->setting;
    *top = (nci_top_classes){0};
    propagator->whole &= width == classes && now->alpha == then->alpha &&
                         now->sigma == then->sigma && now->balance == then->balance;
    NCI_TRY(shape_x(ctx, propagator, width));
    bool warm = propagator->whole;
    propagator->whole = false;
    for (uint32_t first = 0; first < classes; first += width) {
        batch b = {propagator,
                   training,
                   limits,
                   first,
                   NCI_MIN(first + width, classes),
                   .problem.warm = warm,
                   .x = propagator->x,
                   .gain = 1,
                   .top = top};
        NCI_TRY(set_right_side(ctx, &b));
        NCI_TRY(run_batch(ctx, &b, depth));
    }
    propagator->whole = width == classes;
    propagator->setting = *now;
    return NETCENTRAL_OK;
}

netcentral_status nci_propagate_classes(netcentral_context *ctx, nci_propagator *propagator,
                                        const nci_training *training, const uint32_t *classes,
                                        double alpha, const nci_solve_limits *limits,
                                        nci_top_classes *top) {
    uint32_t n = propagator->system.node_count,
             width = batch_width(propagator, training->class_count);
    *top = (nci_top_classes){0};
    propagator->whole = false;
    NCI_TRY(shape_x(ctx, propagator, width));
    for (uint32_t first = 0; first < training->class_count; first += width) {
        nci_entry *entries = NCI_NEW_RAW(ctx, nci_entry, n);
        if (!entries)
            return NETCENTRAL_ERROR_MEMORY;
        batch b = {propagator,
                   training,
                   limits,
                   first,
                   NCI_MIN(first + width, training->class_count),
                   .problem = {.alpha = alpha, .entries = entries},
                   .x = propagator->x,
                   .gain = 1 - alpha,
                   .top = top};
        for (uint32_t v = 0; v < n; v++)
            if (classes[v] >= first && classes[v] < b.end)
                entries[b.problem.entry_count++] =
                    (nci_entry){v, classes[v] - first, propagator->system.degrees[v]};
        NCI_TRY(run_batch(ctx, &b, NCI_MIN(training->class_count, NCI_MOST_TOP_CLASSES)));
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_propagate_one(netcentral_context *ctx, nci_propagator *propagator,
                                    const nci_training *training, const nci_solve_limits *limits,
                                    uint32_t class_index, double *column) {
    if (propagator->whole) {
        for (size_t v = 0; v < propagator->system.node_count; v++)
            column[v] = propagator->x[v * propagator->columns + class_index];
        return NETCENTRAL_OK;
    }
    batch b = {propagator, training, limits, class_index, class_index + 1, .x = column};
    NCI_TRY(set_right_side(ctx, &b));
    return run_batch(ctx, &b, 0);
}
