/* Q = sum over classes of (weight within the class) / w - (volume of the class / w)^2, where w
 * is the weight of all arcs (Newman and Girvan, "Finding and evaluating community structure in
 * networks", 2004). */
#include "methods/classify/modularity.h"

#include "base/memory.h"

#include <math.h>

typedef struct arc_sums {
    const uint32_t *classes;
    uint32_t class_count;
    double *strengths; /* by node */
    double *inside;    /* by block: the weight of arcs within a class */
} arc_sums;

static netcentral_status sum_block(netcentral_context *ctx, void *job, const nci_block *block,
                                   size_t worker) {
    (void)ctx, (void)worker;
    arc_sums *t = job;
    double inside = 0;
    for (uint32_t i = 0; i < block->count; i++) {
        uint32_t own = t->classes[block->first + i];
        double strength = 0, same = 0;
        for (uint64_t arc = block->offsets[i]; arc < block->offsets[i + 1]; arc++) {
            double weight = block->weights ? block->weights[arc] : 1;
            strength += weight;
            same += weight * (t->classes[block->targets[arc]] == own);
        }
        t->strengths[block->first + i] = strength;
        if (own < t->class_count)
            inside += same;
    }
    t->inside[block->index] = inside;
    return NETCENTRAL_OK;
}

/* `volumes` is by class, and has two more slots. */
static netcentral_status measure(netcentral_context *ctx, arc_sums *t, const nci_rows *rows,
                                 const nci_layout *layout, double *volumes, double *modularity) {
    NCI_TRY(nci_rows_sweep(ctx, rows, NULL, sum_block, t));
    double total = 0, inside = 0, expected = 0;
    for (uint32_t v = 0; v < rows->node_count; v++) {
        total += t->strengths[v];
        if (t->classes[v] < t->class_count)
            volumes[t->classes[v]] += t->strengths[v];
    }
    for (size_t block = 0; block < rows->block_count; block++)
        inside += t->inside[block];
    volumes[t->class_count] = total, volumes[t->class_count + 1] = inside;
    NCI_TRY(nci_layout_sum(ctx, layout, volumes, (size_t)t->class_count + 2));
    total = volumes[t->class_count], inside = volumes[t->class_count + 1];
    for (uint32_t c = 0; total > 0 && c < t->class_count; c++)
        expected += (volumes[c] / total) * (volumes[c] / total);
    *modularity = total > 0 ? inside / total - expected : NAN;
    return NETCENTRAL_OK;
}

netcentral_status nci_modularity(netcentral_context *ctx, const nci_rows *rows,
                                 const nci_layout *layout, uint32_t *classes, uint32_t class_count,
                                 double *modularity) {
    NCI_TRY(nci_layout_fetch(ctx, layout, classes, sizeof *classes));
    arc_sums t = {classes, class_count, NCI_NEW(ctx, double, rows->node_count),
                  NCI_NEW(ctx, double, rows->block_count)};
    double *volumes = NCI_NEW(ctx, double, (uint64_t)class_count + 2);
    netcentral_status status = t.strengths && t.inside && volumes
                                   ? measure(ctx, &t, rows, layout, volumes, modularity)
                                   : NETCENTRAL_ERROR_MEMORY;
    nci_free(t.strengths);
    nci_free(t.inside);
    nci_free(volumes);
    return status;
}
