/* Degrees and components. Components come from union-find on two arcs per node, after which nearly
 * all nodes are in one set and only the others' rows are read in full (Afforest: Sutton, Ben-Nun
 * and Barak 2018). */
#include "numeric/system.h"

#include "base/memory.h"
#include "base/union_find.h"

#include <math.h>

/* Beyond these, 1 / d or a solution could overflow. */
static const double LEAST_DEGREE = 1e-280, GREATEST_DEGREE = 1e280;

static netcentral_status sum_rows(netcentral_context *ctx, void *job, const nci_block *block,
                                  size_t worker) {
    (void)ctx, (void)worker;
    nci_system *system = job;
    for (uint32_t i = 0; i < block->count; i++) {
        uint32_t v = block->first + i;
        uint64_t begin = block->offsets[i], end = block->offsets[i + 1];
        double degree = 0;
        if (!block->weights && !system->ignore_loops)
            degree = (double)(end - begin);
        else
            for (uint64_t arc = begin; arc < end; arc++)
                if (!system->ignore_loops || block->targets[arc] != v)
                    degree += block->weights ? block->weights[arc] : 1;
        system->degrees[v] = degree;
        system->components[v] = v;
    }
    return NETCENTRAL_OK;
}

static netcentral_status measure_degrees(netcentral_context *ctx, nci_system *system) {
    double least = INFINITY, greatest = 0;
    for (uint32_t v = 0; v < system->node_count; v++) {
        double degree = system->degrees[v];
        if (degree == 0)
            continue;
        if (degree < LEAST_DEGREE || degree > GREATEST_DEGREE) {
            char name[NCI_SHORT_NAME_SIZE];
            return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                            "the weights at node %s sum to %g; rescale them to between %g and %g",
                            nci_graph_short_name(ctx, system->rows->graph, v, name), degree,
                            LEAST_DEGREE, GREATEST_DEGREE);
        }
        least = NCI_MIN(least, degree);
        greatest = NCI_MAX(greatest, degree);
    }
    system->unit = greatest > 0 ? ldexp(1, ilogb(greatest)) : 1;
    system->wide = greatest > NCI_WIDE_RATIO * least;
    return NETCENTRAL_OK;
}

typedef struct forest {
    uint32_t *parents; /* never above the node itself */
    uint64_t arcs_per_node;
    uint32_t skipped; /* the root whose children need no look, or NCI_NONE */
} forest;

static netcentral_status link_rows(netcentral_context *ctx, void *job, const nci_block *block,
                                   size_t worker) {
    (void)ctx, (void)worker;
    const forest *sets = job;
    for (uint32_t i = 0; i < block->count; i++) {
        uint32_t v = block->first + i;
        if (sets->parents[v] == sets->skipped)
            continue;
        if (i + 16 < block->count && block->offsets[i + 16] < block->offsets[i + 17])
            __builtin_prefetch(block->targets + block->offsets[i + 16]);
        uint64_t arc = block->offsets[i];
        uint64_t end = arc + NCI_MIN(block->offsets[i + 1] - arc, sets->arcs_per_node);
        for (; arc < end; arc++) {
            if (block->weights && block->weights[arc] == 0)
                continue;
            nci_unite(sets->parents, v, block->targets[arc]);
        }
    }
    return NETCENTRAL_OK;
}

/* Points each node at its root, and returns the root of the majority if there is one (Boyer-Moore
 * vote). */
static uint32_t flatten(uint32_t *parents, uint32_t count) {
    uint32_t majority = NCI_NONE, lead = 0;
    for (uint32_t v = 0; v < count; v++) {
        parents[v] = parents[parents[v]];
        if (lead == 0)
            majority = parents[v];
        lead = parents[v] == majority ? lead + 1 : lead - 1;
    }
    return majority;
}

static netcentral_status find_components(netcentral_context *ctx, nci_system *system) {
    uint32_t *of = system->components, n = system->node_count;
    forest sets = {of, 2, NCI_NONE};
    NCI_TRY(nci_rows_sweep_in_order(ctx, system->rows, NULL, link_rows, &sets));
    sets = (forest){of, UINT64_MAX, flatten(of, n)};
    NCI_TRY(nci_rows_sweep_in_order(ctx, system->rows, NULL, link_rows, &sets));

    for (uint32_t v = 0; v < n; v++)
        of[v] = of[v] == v ? system->component_count++ : of[of[v]];

    /* Number again, leaving out the nodes of degree 0. */
    uint32_t *numbers = NCI_NEW(ctx, uint32_t, system->component_count), count = 0;
    if (!numbers)
        return NETCENTRAL_ERROR_MEMORY;
    for (uint32_t v = 0; v < n; v++) {
        if (system->degrees[v] > 0 && !numbers[of[v]])
            numbers[of[v]] = ++count;
        of[v] = system->degrees[v] > 0 ? numbers[of[v]] - 1 : NCI_NONE;
    }
    nci_free(numbers);
    system->component_count = count;

    system->volumes = NCI_NEW(ctx, double, count);
    if (!system->volumes)
        return NETCENTRAL_ERROR_MEMORY;
    for (uint32_t v = 0; v < n; v++)
        if (of[v] != NCI_NONE)
            system->volumes[of[v]] += system->degrees[v];
    return NETCENTRAL_OK;
}

netcentral_status nci_system_init(netcentral_context *ctx, nci_system *system, const nci_rows *rows,
                                  bool ignore_loops) {
    *system = (nci_system){
        .rows = rows,
        .node_count = rows->node_count,
        .layout = nci_layout_whole(rows->node_count),
        .ignore_loops = ignore_loops,
        .degrees = NCI_NEW_RAW(ctx, double, rows->node_count),
        .components = NCI_NEW_RAW(ctx, uint32_t, rows->node_count),
    };
    if (!system->degrees || !system->components)
        return NETCENTRAL_ERROR_MEMORY;
    NCI_TRY(nci_rows_check_weights(ctx, rows));
    NCI_TRY(nci_rows_sweep(ctx, rows, NULL, sum_rows, system));
    NCI_TRY(measure_degrees(ctx, system));
    return find_components(ctx, system);
}

netcentral_status nci_system_init_grounded(netcentral_context *ctx, nci_system *system,
                                           const nci_rows *rows, double *degrees) {
    *system = (nci_system){.rows = rows,
                           .node_count = rows->node_count,
                           .layout = nci_layout_whole(rows->node_count),
                           .degrees = degrees};
    NCI_TRY(measure_degrees(ctx, system));
    system->wide = true;
    return NETCENTRAL_OK;
}

void nci_system_free(nci_system *system) {
    nci_free(system->degrees);
    nci_free(system->components);
    nci_free(system->volumes);
    *system = (nci_system){0};
}
