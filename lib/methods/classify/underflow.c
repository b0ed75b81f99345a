/* Scores fall off geometrically with distance, so one solve resolves only some orders of magnitude.
 * Hold the resolved nodes fixed, and the rest obey the same equations with those nodes as sources;
 * scaled up, one more solve resolves the next orders. Nothing falls off more slowly than on a
 * chain, which bounds how many hops can matter, so each solve covers just a window behind the
 * front. The inverse has no negative entry, so relative errors add from window to window and do
 * not grow. */
#include "methods/classify/underflow.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

typedef struct faint_node {
    uint32_t id;
    uint32_t place; /* in the window, or NCI_NONE */
    bool on_front;  /* it has a source: a label or a resolved neighbour */
    size_t first_entry, first_arc, end_arc;
} faint_node;

typedef struct march {
    const nci_system *system;
    const nci_problem *problem;
    double *x, *levels;

    faint_node *nodes;
    uint32_t *numbers; /* from ids to `nodes` */
    size_t count, entry;

    /* The faint nodes' arcs: the graph's own arrays, or a copy if it lends none. */
    const uint32_t *targets;
    const double *weights; /* NULL if all are 1 */
    uint32_t *copied_targets;
    double *copied_weights;
    size_t copied, target_capacity, weight_capacity;

    uint32_t *window; /* the front first */
    size_t front_count, window_count;
} march;

static bool is_faint(const march *m, uint32_t id) {
    return m->levels[id] == NCI_FAINT;
}

static bool has_entry(const march *m, size_t entry, uint32_t id) {
    return entry < m->problem->entry_count && m->problem->entries[entry].node == id;
}

static double weight_of(const march *m, size_t arc) {
    return m->weights ? m->weights[arc] : 1;
}

static bool leads_to_faint(const march *m, size_t arc) {
    return weight_of(m, arc) > 0 && is_faint(m, m->targets[arc]);
}

static bool leads_to_resolved(const march *m, size_t arc) {
    return weight_of(m, arc) > 0 && !is_faint(m, m->targets[arc]);
}

/* Copies a node's arcs out of a block that will not last. */
static netcentral_status copy_arcs(netcentral_context *ctx, march *m, const nci_block *block,
                                   faint_node *node) {
    size_t length = node->end_arc - node->first_arc;
    NCI_TRY(NCI_RESERVE(ctx, m->copied_targets, m->target_capacity, m->copied + length));
    NCI_TRY(NCI_RESERVE(ctx, m->copied_weights, m->weight_capacity, m->copied + length));
    for (size_t a = node->first_arc; a < node->end_arc; a++, m->copied++) {
        m->copied_targets[m->copied] = block->targets[a];
        m->copied_weights[m->copied] = block->weights ? block->weights[a] : 1;
    }
    m->targets = m->copied_targets, m->weights = m->copied_weights;
    node->first_arc = m->copied - length, node->end_arc = m->copied;
    return NETCENTRAL_OK;
}

static netcentral_status list_faint(netcentral_context *ctx, void *job, const nci_block *block,
                                    size_t worker) {
    (void)worker;
    march *m = job;
    for (uint32_t i = 0, id = block->first; i < block->count; i++, id++) {
        faint_node node = {id,       NCI_NONE,          has_entry(m, m->entry, id),
                           m->entry, block->offsets[i], block->offsets[i + 1]};
        while (has_entry(m, m->entry, id))
            m->entry++;
        if (!is_faint(m, id))
            continue;
        if (m->system->rows->csr.offsets)
            m->targets = block->targets, m->weights = block->weights;
        else
            NCI_TRY(copy_arcs(ctx, m, block, &node));
        for (size_t a = node.first_arc; a < node.end_arc; a++)
            node.on_front |= leads_to_resolved(m, a);
        if (node.on_front)
            m->window[m->front_count++] = (uint32_t)m->count;
        m->numbers[id] = (uint32_t)m->count;
        m->nodes[m->count++] = node;
    }
    return NETCENTRAL_OK;
}

/* Grows the window from the front, breadth first. Returns the number of its arcs. */
static size_t open_window(march *m) {
    double alpha = m->problem->alpha, slowest = alpha / (1 + sqrt(1 - alpha * alpha));
    double hops = log(NCI_FAR_TOLERANCE) / log(slowest) + 1;
    size_t arc_count = 0, layer_end = m->window_count = m->front_count;
    for (uint32_t i = 0; i < m->front_count; i++)
        m->nodes[m->window[i]].place = i;
    for (size_t i = 0; i < m->window_count; i++) {
        if (i == layer_end)
            hops--, layer_end = m->window_count;
        const faint_node *node = &m->nodes[m->window[i]];
        arc_count += node->end_arc - node->first_arc;
        for (size_t a = node->first_arc; hops > 0 && a < node->end_arc; a++) {
            uint32_t id = m->targets[a];
            if (leads_to_faint(m, a) && m->nodes[m->numbers[id]].place == NCI_NONE) {
                m->nodes[m->numbers[id]].place = (uint32_t)m->window_count;
                m->window[m->window_count++] = m->numbers[id];
            }
        }
    }
    return arc_count;
}

/* Returns the level of the strongest source of a node on the front, per unit of degree. If `b` is
 * not NULL, adds the sources to it, over 2^level. */
static double gather_sources(const march *m, const faint_node *node, double level, double *b) {
    size_t columns = m->problem->columns;
    double strongest = -INFINITY;
    for (size_t e = node->first_entry; has_entry(m, e, node->id); e++) {
        double size = log2(m->problem->entries[e].value);
        strongest = fmax(strongest, size);
        if (b)
            b[m->problem->entries[e].column] += exp2(size - level);
    }
    for (size_t a = node->first_arc; a < node->end_arc; a++) {
        if (!leads_to_resolved(m, a))
            continue;
        const double *row = m->x + m->targets[a] * columns;
        double sum = nci_row_sum(row, columns);
        double size =
            m->levels[m->targets[a]] + log2(sum) + log2(weight_of(m, a)) + log2(m->problem->alpha);
        strongest = fmax(strongest, size);
        double scale = b ? exp2(size - level) : 0;
        for (size_t j = 0; b && j < columns; j++)
            b[j] += scale * (row[j] / sum);
    }
    return strongest - log2(m->system->degrees[node->id]);
}

/* The window as a graph of its own, with one more node for all that lies outside. */
static netcentral_status build_window(netcentral_context *ctx, const march *m, size_t arc_count,
                                      nci_rows *rows, nci_system *system) {
    uint32_t outside = (uint32_t)m->window_count;
    uint64_t *offsets = NCI_NEW(ctx, uint64_t, m->window_count + 2);
    uint32_t *targets = NCI_NEW_RAW(ctx, uint32_t, arc_count);
    double *weights = m->weights ? NCI_NEW_RAW(ctx, double, arc_count) : NULL;
    double *degrees = system->degrees = NCI_NEW(ctx, double, m->window_count + 1);
    *rows = (nci_rows){.graph = m->system->rows->graph,
                       .node_count = outside + 1,
                       .block_count = outside / NCI_BLOCK_ROWS + 1,
                       .csr = {outside + 1, arc_count, offsets, targets, weights}};
    if (!offsets || !targets || (m->weights && !weights) || !degrees)
        return NETCENTRAL_ERROR_MEMORY;
    size_t next = 0;
    for (uint32_t i = 0; i < outside; i++) {
        const faint_node *node = &m->nodes[m->window[i]];
        for (size_t a = node->first_arc; a < node->end_arc; a++) {
            uint32_t place =
                leads_to_faint(m, a) ? m->nodes[m->numbers[m->targets[a]]].place : NCI_NONE;
            if (weights)
                weights[next] = m->weights[a];
            targets[next++] = NCI_MIN(place, outside);
        }
        offsets[i + 1] = next;
        degrees[i] = m->system->degrees[node->id];
    }
    offsets[outside + 1] = next;
    return nci_system_init_grounded(ctx, system, rows, degrees);
}

static void join_front(march *m, uint32_t number) {
    if (!m->nodes[number].on_front && is_faint(m, m->nodes[number].id)) {
        m->nodes[number].on_front = true;
        /* Behind the window there is room for every faint node that is not in it. */
        if (m->nodes[number].place == NCI_NONE)
            m->window[m->window_count++] = number;
    }
}

/* Takes over the rows of y that are clear of the error, at least one, and moves the front. */
static void settle(march *m, const double *y, double level, double error) {
    size_t columns = m->problem->columns, solved = m->window_count;
    double greatest = 0;
    for (size_t i = 0; i < solved; i++)
        greatest = fmax(greatest, nci_row_sum(y + i * columns, columns));
    double least = nci_least_resolved(greatest, error);
    for (size_t i = 0; i < solved; i++) {
        const faint_node *node = &m->nodes[m->window[i]];
        if (!(nci_row_sum(y + i * columns, columns) > least))
            continue;
        memcpy(m->x + node->id * columns, y + i * columns, columns * sizeof *y);
        m->levels[node->id] = level;
        for (size_t a = node->first_arc; a < node->end_arc; a++)
            if (leads_to_faint(m, a))
                join_front(m, m->numbers[m->targets[a]]);
    }
    m->front_count = 0;
    for (size_t i = 0; greatest > 0 && i < m->window_count; i++) {
        faint_node *node = &m->nodes[m->window[i]];
        node->place = NCI_NONE;
        if (node->on_front && is_faint(m, node->id))
            m->window[m->front_count++] = m->window[i];
    }
}

static netcentral_status advance(netcentral_context *ctx, march *m) {
    size_t columns = m->problem->columns, arc_count = open_window(m);
    nci_rows rows = {0};
    nci_system system = {0};
    double *b = NCI_NEW(ctx, double, (m->window_count + 1) * columns);
    double *y = NCI_NEW_RAW(ctx, double, (m->window_count + 1) * columns);
    netcentral_status status =
        b && y ? build_window(ctx, m, arc_count, &rows, &system) : NETCENTRAL_ERROR_MEMORY;
    if (status == NETCENTRAL_OK) {
        double level = -INFINITY, alpha = m->problem->alpha;
        for (size_t i = 0; i < m->front_count; i++)
            level = fmax(level, ceil(gather_sources(m, &m->nodes[m->window[i]], 0, NULL)));
        for (size_t i = 0; i < m->front_count; i++)
            gather_sources(m, &m->nodes[m->window[i]], level, b + i * columns);
        /* Beside the strongest column these are nothing, and their squares would underflow. */
        for (size_t i = 0; i < m->front_count * columns; i++)
            b[i] = b[i] > 1e-30 * system.degrees[i / columns] ? b[i] : 0;
        nci_problem problem = {
            .alpha = alpha, .columns = columns, .dense = b, .tolerance = NCI_FAR_TOLERANCE};
        nci_outcome outcome;
        status = nci_solve(ctx, &system, &problem, y, &outcome);
        if (status == NETCENTRAL_OK)
            settle(m, y, level, outcome.largest / (1 - alpha));
    }
    nci_free(b);
    nci_free(y);
    nci_system_free(&system);
    nci_csr_free(&rows.csr);
    return status;
}

netcentral_status nci_resolve_faint(netcentral_context *ctx, const nci_system *system,
                                    const nci_problem *problem, double *x, double *levels) {
    march m = {.system = system, .problem = problem, .x = x, .levels = levels};
    size_t count = 0;
    for (uint32_t v = 0; v < system->node_count; v++)
        count += is_faint(&m, v);
    m.nodes = NCI_NEW_RAW(ctx, faint_node, count);
    m.window = NCI_NEW_RAW(ctx, uint32_t, count);
    m.numbers = NCI_NEW_RAW(ctx, uint32_t, system->node_count);
    netcentral_status status = NETCENTRAL_ERROR_MEMORY;
    if (m.nodes && m.window && m.numbers)
        status = nci_rows_sweep_in_order(ctx, system->rows, NULL, list_faint, &m);
    for (uint64_t windows = 0; status == NETCENTRAL_OK && m.front_count > 0; windows++) {
        status = netcentral_context_poll(ctx, "reaching far nodes", windows, 0);
        if (status == NETCENTRAL_OK)
            status = advance(ctx, &m);
    }
    for (uint32_t v = 0; v < system->node_count; v++)
        levels[v] = is_faint(&m, v) ? 0 : levels[v];
    nci_free(m.nodes);
    nci_free(m.window);
    nci_free(m.numbers);
    nci_free(m.copied_targets);
    nci_free(m.copied_weights);
    return status;
}
