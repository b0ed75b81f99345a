#include "methods/classify/spread.h"

#include "base/memory.h"
#include "numeric/underflow.h"

#include <math.h>
#include <string.h>

/* X is kept whole, for warm starts and exact scores, up to this many classes or bytes. */
enum { KEPT_CLASSES = 2 * NCI_SOLVE_WIDTH, KEPT_BYTES = 64 << 20 };

netcentral_status nci_engine_open(netcentral_context *ctx, nci_engine *engine,
                                  netcentral_graph *graph) {
    if (engine->system.rows)
        return NETCENTRAL_OK;
    netcentral_status status =
        nci_rows_open_for_passes(ctx, graph, NCI_VIEW_UNDIRECTED, &engine->rows);
    if (status == NETCENTRAL_OK)
        status = nci_system_init(ctx, &engine->system, &engine->rows, false);
    if (status != NETCENTRAL_OK)
        nci_engine_close(engine);
    return status;
}

void nci_engine_close(nci_engine *engine) {
    nci_free(engine->x);
    nci_system_free(&engine->system);
    if (engine->rows.graph)
        nci_rows_close(&engine->rows);
    *engine = (nci_engine){0};
}

netcentral_status nci_engine_solve(netcentral_context *ctx, nci_engine *engine,
                                   const nci_problem *problem, double *x, nci_outcome *outcome) {
    netcentral_status status = nci_solve(ctx, &engine->system, problem, x, outcome);
    engine->outcome.passes += outcome->passes;
    return status;
}

/* Gives x this many columns. If it is whole, the old ones keep their values. */
static netcentral_status shape_x(netcentral_context *ctx, nci_engine *engine, uint32_t columns) {
    if (engine->x && engine->columns == columns)
        return NETCENTRAL_OK;
    if (!engine->whole) {
        nci_free(engine->x);
        engine->x = NULL;
    }
    double *x = NCI_NEW(ctx, double, (uint64_t)engine->system.node_count *columns);
    if (!x)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t v = 0; engine->whole && engine->x && v < engine->system.node_count; v++)
        memcpy(x + v * columns, engine->x + v * engine->columns,
               NCI_MIN(columns, engine->columns) * sizeof *x);
    nci_free(engine->x);
    engine->x = x;
    engine->columns = columns;
    return NETCENTRAL_OK;
}

/* The classes from `first` up to `end`, on their way through a solve. */
typedef struct batch {
    nci_engine *engine;
    const nci_seeds *seeds;
    const nci_effort *effort;
    uint32_t first, end;
    nci_problem problem;
    nci_outcome outcome;
    double *x;
    double *exponents; /* NULL if all are 0 */
    double gain;       /* what the leaders get for 1 in x */
    nci_leaders *leaders;

    double noise, noise_by_volume; /* see is_unresolved */
    atomic_size_t unresolved_count;
} batch;

static const nci_presence *present_at(const batch *b, size_t v, size_t *count) {
    return nci_seeds_present(b->seeds, b->engine->system.components[v], b->first, b->end, count);
}

static bool is_unresolved(const batch *b, size_t v) {
    const nci_system *system = &b->engine->system;
    size_t present;
    present_at(b, v, &present);
    if (present == 0)
        return false;
    double sum = 0;
    for (size_t j = 0; j < b->problem.columns; j++)
        sum += b->x[v * b->problem.columns + j];
    return !(sum > b->noise &&
             sum > b->noise_by_volume / sqrt(system->volumes[system->components[v]]));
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
        square += entry->value / b->engine->system.degrees[entry->node] * entry->value;
    }
    NCI_TRY(nci_layout_sum(ctx, &b->engine->system.layout, &square, 1));
    b->noise = strict ? 1e3 * gain * b->outcome.largest : 0;
    b->noise_by_volume = 1e2 * gain * fmax(b->outcome.residual, 1e-15) * sqrt(square);
    b->unresolved_count = 0;
    NCI_TRY(nci_each_span(ctx, b->engine->system.node_count, mark_unresolved, b));
    uint64_t count = b->unresolved_count;
    NCI_TRY(nci_layout_count(ctx, &b->engine->system.layout, &count));
    b->unresolved_count = count;
    return NETCENTRAL_OK;
}

static netcentral_status reach_far(netcentral_context *ctx, batch *b) {
    const nci_system *system = &b->engine->system;
    NCI_TRY(count_unresolved(ctx, b, system->wide));
    if (b->unresolved_count == 0)
        return NETCENTRAL_OK;

    /* Where many are faint, more digits everywhere are cheaper than windows over them. */
    NCI_TRY(count_unresolved(ctx, b, true));
    if (b->unresolved_count > b->engine->system.layout.total / 8 && b->outcome.residual > 1e-12) {
        nci_problem finer = b->problem;
        finer.tolerance = 1e-12, finer.warm = true;
        NCI_TRY(nci_engine_solve(ctx, b->engine, &finer, b->x, &b->outcome));
    }
    b->outcome.largest = fmax(b->outcome.largest, 0x1p-1000);
    b->exponents = NCI_NEW_RAW(ctx, double, system->layout.places);
    if (!b->exponents)
        return NETCENTRAL_ERROR_MEMORY;
    NCI_TRY(count_unresolved(ctx, b, true));

    return nci_resolve_underflow(ctx, system, &b->problem, b->x, b->exponents);
}

/* Hands the rows of x to the leaders, and takes their levels back into x. */
static void absorb(void *job, size_t first, size_t end) {
    const batch *b = job;
    for (size_t v = first; v < end; v++) {
        double *row = b->x + v * b->problem.columns, exponent = b->exponents ? b->exponents[v] : 0;
        size_t count = 0;
        const nci_presence *present = b->leaders ? present_at(b, v, &count) : NULL;
        double factor = count ? b->gain * nci_leaders_align(b->leaders, v, exponent) : 0;
        for (size_t i = 0; i < count; i++)
            nci_leaders_offer(b->leaders, v, present[i].class_index,
                              factor * row[present[i].class_index - b->first]);
        for (size_t j = 0; exponent != 0 && j < b->problem.columns; j++)
            row[j] *= exp2(exponent);
    }
}

/* Solves the batch's problem, and frees its entries. The leaders are made only afterwards, when the
 * solver's workspace is gone. */
static netcentral_status run_batch(netcentral_context *ctx, batch *b, size_t depth) {
    nci_engine *engine = b->engine;
    b->problem.columns = b->end - b->first;
    b->problem.tolerance = b->effort->tolerance;
    b->problem.max_passes = b->effort->max_passes;
    b->problem.stage = b->effort->stage;
    netcentral_status status = nci_engine_solve(ctx, engine, &b->problem, b->x, &b->outcome);
    engine->outcome.converged &= b->outcome.converged;
    if (status == NETCENTRAL_OK && b->effort->far && b->outcome.converged && b->problem.alpha < 1)
        status = reach_far(ctx, b);
    engine->outcome.residual = fmax(engine->outcome.residual, b->outcome.residual);

    netcentral_status after = status == NETCENTRAL_CANCELLED ? NETCENTRAL_OK : status;
    if (after == NETCENTRAL_OK && b->leaders && b->first == 0)
        after = nci_leaders_init(ctx, b->leaders, engine->system.node_count, depth);
    if (after == NETCENTRAL_OK)
        after = nci_each_span(ctx, engine->system.node_count, absorb, b);
    nci_free(b->exponents);
    nci_free(b->problem.entries);
    return after == NETCENTRAL_OK ? status : after;
}

static uint32_t batch_width(const nci_engine *engine, uint32_t class_count) {
    uint64_t nodes = engine->system.layout.total;
    uint64_t bytes = nodes * class_count * sizeof(double);
    return class_count <= KEPT_CLASSES || bytes <= KEPT_BYTES ? class_count : NCI_SOLVE_WIDTH;
}

static netcentral_status set_label_sources(netcentral_context *ctx, batch *b) {
    nci_entry *entries;
    netcentral_status status = nci_seeds_sources(ctx, b->seeds, &b->engine->system, b->first,
                                                 b->end, &entries, &b->problem.entry_count);
    b->problem.alpha = b->seeds->setting.alpha;
    b->problem.entries = entries;
    if (status != NETCENTRAL_OK)
        nci_free(entries);
    return status;
}

netcentral_status nci_spread_labels(netcentral_context *ctx, nci_engine *engine,
                                    const nci_seeds *seeds, const nci_effort *effort, size_t depth,
                                    nci_leaders *leaders) {
    uint32_t classes = seeds->class_count, width = batch_width(engine, classes);
    const nci_setting *now = &seeds->setting, *then = &engine->setting;
    *leaders = (nci_leaders){0};
    engine->whole &= width == classes && now->alpha == then->alpha && now->sigma == then->sigma &&
                     now->balance == then->balance;
    NCI_TRY(shape_x(ctx, engine, width));
    bool warm = engine->whole;
    engine->whole = false;
    for (uint32_t first = 0; first < classes; first += width) {
        batch b = {engine,
                   seeds,
                   effort,
                   first,
                   NCI_MIN(first + width, classes),
                   .problem.warm = warm,
                   .x = engine->x,
                   .gain = 1,
                   .leaders = leaders};
        NCI_TRY(set_label_sources(ctx, &b));
        NCI_TRY(run_batch(ctx, &b, depth));
    }
    engine->whole = width == classes;
    engine->setting = *now;
    return NETCENTRAL_OK;
}

netcentral_status nci_spread_classes(netcentral_context *ctx, nci_engine *engine,
                                     const nci_seeds *seeds, const uint32_t *classes, double alpha,
                                     const nci_effort *effort, nci_leaders *leaders) {
    uint32_t n = engine->system.node_count, width = batch_width(engine, seeds->class_count);
    *leaders = (nci_leaders){0};
    engine->whole = false;
    NCI_TRY(shape_x(ctx, engine, width));
    for (uint32_t first = 0; first < seeds->class_count; first += width) {
        nci_entry *entries = NCI_NEW_RAW(ctx, nci_entry, n);
        if (!entries)
            return NETCENTRAL_ERROR_MEMORY;
        batch b = {engine,
                   seeds,
                   effort,
                   first,
                   NCI_MIN(first + width, seeds->class_count),
                   .problem = {.alpha = alpha, .entries = entries},
                   .x = engine->x,
                   .gain = 1 - alpha,
                   .leaders = leaders};
        for (uint32_t v = 0; v < n; v++)
            if (classes[v] >= first && classes[v] < b.end)
                entries[b.problem.entry_count++] =
                    (nci_entry){v, classes[v] - first, engine->system.degrees[v]};
        NCI_TRY(run_batch(ctx, &b, NCI_MIN(seeds->class_count, NCI_MOST_LEADERS)));
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_spread_one(netcentral_context *ctx, nci_engine *engine,
                                 const nci_seeds *seeds, const nci_effort *effort,
                                 uint32_t class_index, double *column) {
    if (engine->whole) {
        for (size_t v = 0; v < engine->system.node_count; v++)
            column[v] = engine->x[v * engine->columns + class_index];
        return NETCENTRAL_OK;
    }
    batch b = {engine, seeds, effort, class_index, class_index + 1, .x = column};
    NCI_TRY(set_label_sources(ctx, &b));
    return run_batch(ctx, &b, 0);
}
