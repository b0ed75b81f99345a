/* The solution falls off geometrically with distance from the sources, so one solve resolves
 * only some orders of magnitude. With the resolved nodes held fixed, the rest obey the same
 * equations with those nodes as sources; scaled up, one more solve resolves the next orders. The
 * inverse has no negative entry, so relative errors add from solve to solve and do not grow.
 *
 * Nothing falls off more slowly than on a chain, which bounds how many hops can matter. So each
 * solve covers just a window behind the frontier. On a graph that is split among processes, the
 * window is all unresolved nodes. */
#include "numeric/underflow.h"

#include "base/memory.h"
#include "numeric/solver.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* What each further solve is asked for. */
static const double TOLERANCE = 1e-13;

static double row_sum(const double *row, size_t columns) {
    double sum = 0;
    for (size_t j = 0; j < columns; j++)
        sum += row[j];
    return sum;
}

/* A node is resolved when its entries sum to more than this, which is well above the bound on
 * their error, but below the greatest sum. */
static double least_resolved(double greatest, double error) {
    return fmin(fmax(1e4 * error, 1e-9 * greatest), 1e-2 * greatest);
}

typedef struct unresolved_node {
    uint32_t id;
    uint32_t position; /* in the window, or NCI_NONE */
    bool on_frontier;  /* it has a source: an entry of B or a resolved neighbour */
    size_t first_entry, first_arc, end_arc;
} unresolved_node;

typedef struct rescaling {
    const nci_system *system;
    const nci_problem *problem;
    double *x, *exponents;
    double *sums;   /* by place: of a resolved node's row of x */
    double *column; /* by place; only on a part */

    unresolved_node *nodes;
    uint32_t *numbers; /* from ids to `nodes` */
    size_t count, entry;

    /* The unresolved nodes' arcs: the graph's own arrays, or a copy if it lends none. */
    const uint32_t *targets;
    const double *weights; /* NULL if all are 1 */
    uint32_t *copied_targets;
    double *copied_weights;
    size_t copied, target_capacity, weight_capacity;

    uint32_t *window; /* the frontier first */
    size_t frontier_count, window_count, window_arcs;
} rescaling;

static bool is_unresolved(const rescaling *r, uint32_t id) {
    return r->exponents[id] == NCI_UNRESOLVED;
}

static bool has_entry(const rescaling *r, size_t entry, uint32_t id) {
    return entry < r->problem->entry_count && r->problem->entries[entry].node == id;
}

static double weight_of(const rescaling *r, size_t arc) {
    return r->weights ? r->weights[arc] : 1;
}

static bool leads_to_unresolved(const rescaling *r, size_t arc) {
    return weight_of(r, arc) > 0 && is_unresolved(r, r->targets[arc]);
}

static bool leads_to_resolved(const rescaling *r, size_t arc) {
    return weight_of(r, arc) > 0 && !is_unresolved(r, r->targets[arc]);
}

/* Copies a node's arcs out of a block that will not last. */
static netcentral_status copy_arcs(netcentral_context *ctx, rescaling *r, const nci_block *block,
                                   unresolved_node *node) {
    size_t length = node->end_arc - node->first_arc;
    NCI_TRY(NCI_RESERVE(ctx, r->copied_targets, r->target_capacity, r->copied + length));
    NCI_TRY(NCI_RESERVE(ctx, r->copied_weights, r->weight_capacity, r->copied + length));
    for (size_t a = node->first_arc; a < node->end_arc; a++, r->copied++) {
        r->copied_targets[r->copied] = block->targets[a];
        r->copied_weights[r->copied] = block->weights ? block->weights[a] : 1;
    }
    r->targets = r->copied_targets, r->weights = r->copied_weights;
    node->first_arc = r->copied - length, node->end_arc = r->copied;
    return NETCENTRAL_OK;
}

static netcentral_status list_unresolved(netcentral_context *ctx, void *job, const nci_block *block,
                                         size_t worker) {
    (void)worker;
    rescaling *r = job;
    for (uint32_t i = 0, id = block->first; i < block->count; i++, id++) {
        unresolved_node node = {id,       NCI_NONE,          has_entry(r, r->entry, id),
                                r->entry, block->offsets[i], block->offsets[i + 1]};
        while (has_entry(r, r->entry, id))
            r->entry++;
        if (!is_unresolved(r, id)) {
            r->sums[id] = row_sum(r->x + id * r->problem->columns, r->problem->columns);
            continue;
        }
        if (r->system->rows->csr.offsets)
            r->targets = block->targets, r->weights = block->weights;
        else
            NCI_TRY(copy_arcs(ctx, r, block, &node));
        for (size_t a = node.first_arc; a < node.end_arc; a++)
            node.on_frontier |= leads_to_resolved(r, a);
        if (node.on_frontier)
            r->window[r->frontier_count++] = (uint32_t)r->count;
        r->numbers[id] = (uint32_t)r->count;
        r->nodes[r->count++] = node;
    }
    return NETCENTRAL_OK;
}

/* Grows the window from the frontier, breadth first. */
static void open_window(rescaling *r) {
    double alpha = r->problem->alpha, slowest = alpha / (1 + sqrt(1 - alpha * alpha));
    double hops = log(TOLERANCE) / log(slowest) + 1;
    r->window_arcs = 0;
    size_t layer_end = r->window_count = r->frontier_count;
    for (uint32_t i = 0; i < r->frontier_count; i++)
        r->nodes[r->window[i]].position = i;
    for (size_t i = 0; i < r->window_count; i++) {
        if (i == layer_end)
            hops--, layer_end = r->window_count;
        const unresolved_node *node = &r->nodes[r->window[i]];
        r->window_arcs += node->end_arc - node->first_arc;
        for (size_t a = node->first_arc; hops > 0 && a < node->end_arc; a++) {
            uint32_t id = r->targets[a];
            if (leads_to_unresolved(r, a) && r->nodes[r->numbers[id]].position == NCI_NONE) {
                r->nodes[r->numbers[id]].position = (uint32_t)r->window_count;
                r->window[r->window_count++] = r->numbers[id];
            }
        }
    }
}

/* A frontier would move from process to process, so on a part every unresolved node counts as on
 * it. */
static netcentral_status open_whole_window(netcentral_context *ctx, rescaling *r) {
    r->window_count = 0;
    for (uint32_t number = 0; number < r->count; number++)
        if (is_unresolved(r, r->nodes[number].id))
            r->window[r->window_count++] = number;
    r->frontier_count = r->window_count;
    NCI_TRY(nci_layout_fetch(ctx, &r->system->layout, r->exponents, sizeof *r->exponents));
    return nci_layout_fetch(ctx, &r->system->layout, r->sums, sizeof *r->sums);
}

/* log2 of what an arc from a resolved node brings, summed over the columns. */
static double log_inflow(const rescaling *r, size_t arc) {
    uint32_t from = r->targets[arc];
    return r->exponents[from] + log2(r->sums[from]) + log2(weight_of(r, arc)) +
           log2(r->problem->alpha);
}

/* The exponent of the strongest source of any node, per unit of degree; NCI_UNRESOLVED if there is
 * none. */
static netcentral_status find_exponent(netcentral_context *ctx, const rescaling *r,
                                       double *exponent) {
    *exponent = NCI_UNRESOLVED;
    for (size_t i = 0; i < r->frontier_count; i++) {
        const unresolved_node *node = &r->nodes[r->window[i]];
        double strongest = -INFINITY;
        for (size_t e = node->first_entry; has_entry(r, e, node->id); e++)
            strongest = fmax(strongest, log2(r->problem->entries[e].value));
        for (size_t a = node->first_arc; a < node->end_arc; a++)
            if (leads_to_resolved(r, a))
                strongest = fmax(strongest, log_inflow(r, a));
        *exponent = fmax(*exponent, ceil(strongest - log2(r->system->degrees[node->id])));
    }
    return nci_layout_max(ctx, &r->system->layout, exponent);
}

/* Adds the inflows to `width` columns of b. `values` holds those columns of x, by place. */
static void add_inflows(const rescaling *r, double exponent, const double *values, size_t width,
                        double *b) {
    for (size_t i = 0; i < r->frontier_count; i++, b += r->problem->columns) {
        const unresolved_node *node = &r->nodes[r->window[i]];
        for (size_t a = node->first_arc; a < node->end_arc; a++) {
            if (!leads_to_resolved(r, a))
                continue;
            double scale = exp2(log_inflow(r, a) - exponent), sum = r->sums[r->targets[a]];
            for (size_t j = 0; j < width; j++)
                b[j] += scale * (values[r->targets[a] * width + j] / sum);
        }
    }
}

/* Ghosts may far outnumber the own nodes, so their rows are fetched a column at a time. */
static netcentral_status add_inflows_by_column(netcentral_context *ctx, const rescaling *r,
                                               double exponent, double *b) {
    size_t columns = r->problem->columns;
    for (size_t j = 0; j < columns; j++) {
        for (size_t v = 0; v < r->system->node_count; v++)
            r->column[v] = r->x[v * columns + j];
        NCI_TRY(nci_layout_fetch(ctx, &r->system->layout, r->column, sizeof *r->column));
        add_inflows(r, exponent, r->column, 1, b + j);
    }
    return NETCENTRAL_OK;
}

/* Fills a zeroed b with the window's sources, over 2^exponent. */
static netcentral_status set_right_side(netcentral_context *ctx, const rescaling *r,
                                        double exponent, double *b) {
    const nci_entry *entries = r->problem->entries;
    size_t columns = r->problem->columns;
    for (size_t i = 0; i < r->frontier_count; i++) {
        const unresolved_node *node = &r->nodes[r->window[i]];
        for (size_t e = node->first_entry; has_entry(r, e, node->id); e++)
            b[i * columns + entries[e].column] += exp2(log2(entries[e].value) - exponent);
    }
    if (r->column)
        NCI_TRY(add_inflows_by_column(ctx, r, exponent, b));
    else
        add_inflows(r, exponent, r->x, columns, b);
    /* Beside the strongest column these are nothing, and their squares would underflow. */
    for (size_t i = 0; i < r->frontier_count * columns; i++)
        b[i] = b[i] > 1e-30 * r->system->degrees[r->nodes[r->window[i / columns]].id] ? b[i] : 0;
    return NETCENTRAL_OK;
}

/* The window as a graph of its own, with one more node for all that lies outside. */
static netcentral_status build_window(netcentral_context *ctx, const rescaling *r, nci_rows *rows,
                                      nci_system *system) {
    size_t arc_count = r->window_arcs;
    uint32_t outside = (uint32_t)r->window_count;
    uint64_t *offsets = NCI_NEW(ctx, uint64_t, r->window_count + 2);
    uint32_t *targets = NCI_NEW_RAW(ctx, uint32_t, arc_count);
    double *weights = r->weights ? NCI_NEW_RAW(ctx, double, arc_count) : NULL;
    double *degrees = system->degrees = NCI_NEW(ctx, double, r->window_count + 1);
    *rows = (nci_rows){.graph = r->system->rows->graph,
                       .node_count = outside + 1,
                       .block_count = outside / NCI_BLOCK_ROWS + 1,
                       .csr = {outside + 1, arc_count, offsets, targets, weights}};
    if (!offsets || !targets || (r->weights && !weights) || !degrees)
        return NETCENTRAL_ERROR_MEMORY;
    size_t next = 0;
    for (uint32_t i = 0; i < outside; i++) {
        const unresolved_node *node = &r->nodes[r->window[i]];
        for (size_t a = node->first_arc; a < node->end_arc; a++) {
            uint32_t position =
                leads_to_unresolved(r, a) ? r->nodes[r->numbers[r->targets[a]]].position : NCI_NONE;
            if (weights)
                weights[next] = r->weights[a];
            targets[next++] = NCI_MIN(position, outside);
        }
        offsets[i + 1] = next;
        degrees[i] = r->system->degrees[node->id];
    }
    offsets[outside + 1] = next;
    return nci_system_init_grounded(ctx, system, rows, degrees);
}

static netcentral_status solve_window(netcentral_context *ctx, const rescaling *r,
                                      const nci_problem *problem, double *y, nci_outcome *outcome) {
    nci_rows rows = {0};
    nci_system system = {0};
    netcentral_status status = build_window(ctx, r, &rows, &system);
    if (status == NETCENTRAL_OK)
        status = nci_solve(ctx, &system, problem, y, outcome);
    nci_system_free(&system);
    nci_csr_free(&rows.csr);
    return status;
}

static netcentral_status solve_whole_window(netcentral_context *ctx, const rescaling *r,
                                            const nci_problem *problem, double *y,
                                            nci_outcome *outcome) {
    uint32_t *ids = NCI_NEW_RAW(ctx, uint32_t, r->window_count);
    if (!ids)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < r->window_count; i++)
        ids[i] = r->nodes[r->window[i]].id;
    netcentral_status status = r->system->solve_part(
        ctx, r->system, &(nci_subset){ids, r->window_count}, problem, y, outcome);
    nci_free(ids);
    return status;
}

static void join_frontier(rescaling *r, uint32_t number) {
    if (!r->nodes[number].on_frontier && is_unresolved(r, r->nodes[number].id)) {
        r->nodes[number].on_frontier = true;
        /* After the window there is room for every unresolved node that is not in it. */
        if (r->nodes[number].position == NCI_NONE)
            r->window[r->window_count++] = number;
    }
}

static void move_frontier(rescaling *r) {
    for (size_t i = 0, solved = r->window_count; i < solved; i++) {
        const unresolved_node *node = &r->nodes[r->window[i]];
        for (size_t a = node->first_arc; !is_unresolved(r, node->id) && a < node->end_arc; a++)
            if (leads_to_unresolved(r, a))
                join_frontier(r, r->numbers[r->targets[a]]);
    }
    r->frontier_count = 0;
    for (size_t i = 0; i < r->window_count; i++) {
        unresolved_node *node = &r->nodes[r->window[i]];
        node->position = NCI_NONE;
        if (node->on_frontier && is_unresolved(r, node->id))
            r->window[r->frontier_count++] = r->window[i];
    }
}

/* Solves on the window, and takes over the rows of y that are well above the error. */
static netcentral_status resolve_window(netcentral_context *ctx, const rescaling *r,
                                        double exponent, double *b, double *y, bool *progressed) {
    size_t columns = r->problem->columns;
    double alpha = r->problem->alpha, greatest = 0;
    nci_problem problem = {.alpha = alpha, .columns = columns, .dense = b, .tolerance = TOLERANCE};
    nci_outcome outcome;
    NCI_TRY(set_right_side(ctx, r, exponent, b));
    NCI_TRY(
        (r->system->solve_part ? solve_whole_window : solve_window)(ctx, r, &problem, y, &outcome));
    for (size_t i = 0; i < r->window_count; i++)
        greatest = fmax(greatest, row_sum(y + i * columns, columns));
    NCI_TRY(nci_layout_max(ctx, &r->system->layout, &greatest));
    double least = least_resolved(greatest, outcome.largest / (1 - alpha));
    for (size_t i = 0; i < r->window_count; i++) {
        uint32_t id = r->nodes[r->window[i]].id;
        double sum = row_sum(y + i * columns, columns);
        if (sum > least) {
            memcpy(r->x + id * columns, y + i * columns, columns * sizeof *y);
            r->exponents[id] = exponent;
            r->sums[id] = sum;
        }
    }
    *progressed = greatest > 0;
    return NETCENTRAL_OK;
}

static netcentral_status advance(netcentral_context *ctx, const rescaling *r, double exponent,
                                 bool *progressed) {
    size_t size = (r->window_count + 1) * r->problem->columns;
    double *b = NCI_NEW(ctx, double, size), *y = NCI_NEW_RAW(ctx, double, size);
    netcentral_status status =
        b && y ? resolve_window(ctx, r, exponent, b, y, progressed) : NETCENTRAL_ERROR_MEMORY;
    nci_free(b);
    nci_free(y);
    return status;
}

static netcentral_status resolve(netcentral_context *ctx, rescaling *r) {
    bool is_part = r->system->solve_part != NULL, progressed = true;
    NCI_TRY(nci_layout_fetch(ctx, &r->system->layout, r->exponents, sizeof *r->exponents));
    NCI_TRY(nci_rows_sweep_in_order(ctx, r->system->rows, NULL, list_unresolved, r));
    for (uint64_t solves = 0; progressed; solves++) {
        double exponent;
        if (is_part)
            NCI_TRY(open_whole_window(ctx, r));
        else
            open_window(r);
        NCI_TRY(find_exponent(ctx, r, &exponent));
        if (exponent == NCI_UNRESOLVED)
            break;
        NCI_TRY(netcentral_context_poll(ctx, "reaching far nodes", solves, 0));
        NCI_TRY(advance(ctx, r, exponent, &progressed));
        if (!is_part)
            move_frontier(r);
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_resolve_underflow(netcentral_context *ctx, const nci_system *system,
                                        const nci_problem *problem, double *x, double *exponents) {
    assert(problem->alpha < 1 && !problem->dense);
    rescaling r = {.system = system, .problem = problem, .x = x, .exponents = exponents};
    size_t count = 0;
    for (uint32_t v = 0; v < system->node_count; v++)
        count += is_unresolved(&r, v);
    r.nodes = NCI_NEW_RAW(ctx, unresolved_node, count);
    r.window = NCI_NEW_RAW(ctx, uint32_t, count);
    r.numbers = NCI_NEW_RAW(ctx, uint32_t, system->node_count);
    r.sums = NCI_NEW(ctx, double, system->layout.places);
    r.column = system->solve_part ? NCI_NEW_RAW(ctx, double, system->layout.places) : NULL;
    bool allocated =
        r.nodes && r.window && r.numbers && r.sums && (r.column || !system->solve_part);
    netcentral_status status = allocated ? resolve(ctx, &r) : NETCENTRAL_ERROR_MEMORY;
    for (uint32_t v = 0; v < system->node_count; v++)
        exponents[v] = is_unresolved(&r, v) ? 0 : exponents[v];
    nci_free(r.nodes);
    nci_free(r.window);
    nci_free(r.numbers);
    nci_free(r.sums);
    nci_free(r.column);
    nci_free(r.copied_targets);
    nci_free(r.copied_weights);
    return status;
}
