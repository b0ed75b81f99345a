#include "methods/classify/top_classes.h"

#include "base/memory.h"
#include "base/parallel.h"

#include <math.h>

netcentral_status nci_leaders_init(netcentral_context *ctx, nci_leaders *leaders, size_t node_count,
                                   size_t depth) {
    *leaders = (nci_leaders){
        .node_count = node_count,
        .depth = depth,
        .standings = NCI_NEW(ctx, nci_standing, node_count),
        .values = NCI_NEW_RAW(ctx, double, (uint64_t)node_count *depth),
        .classes = NCI_NEW_RAW(ctx, uint32_t, (uint64_t)node_count * depth),
    };
    return leaders->standings && leaders->values && leaders->classes ? NETCENTRAL_OK
                                                                     : NETCENTRAL_ERROR_MEMORY;
}

void nci_leaders_free(nci_leaders *leaders) {
    nci_free(leaders->standings);
    nci_free(leaders->values);
    nci_free(leaders->classes);
    *leaders = (nci_leaders){0};
}

double nci_leaders_align(const nci_leaders *leaders, size_t v, double exponent) {
    nci_standing *standing = &leaders->standings[v];
    if (standing->offered == 0)
        standing->exponent = (float)exponent;
    if (exponent > standing->exponent) {
        double shrink = exp2(standing->exponent - exponent);
        standing->exponent = (float)exponent;
        standing->total *= shrink;
        for (size_t i = 0; i < nci_leaders_held(leaders, v); i++)
            leaders->values[v * leaders->depth + i] *= shrink;
    }
    return exponent == standing->exponent ? 1 : exp2(exponent - standing->exponent);
}

void nci_leaders_add(const nci_leaders *leaders, size_t v, uint32_t class_index, double value) {
    double *values = leaders->values + v * leaders->depth;
    uint32_t *classes = leaders->classes + v * leaders->depth;
    size_t at = 0, held = nci_leaders_held(leaders, v);
    while (at < held && classes[at] != class_index)
        at++;
    if (at == held) {
        nci_leaders_offer(leaders, v, class_index, value);
        return;
    }
    leaders->standings[v].total += value;
    for (value += values[at]; at > 0 && values[at - 1] < value; at--)
        values[at] = values[at - 1], classes[at] = classes[at - 1];
    values[at] = value, classes[at] = class_index;
}

/* Close to exp(-x) for x >= 0, several times faster, and the same on every machine. */
static float decay(float x) {
    float y = NCI_MAX(1 - x / 16, 0.1F);
    y *= y, y *= y, y *= y;
    return y * y;
}

nci_ballot nci_ballot_sharpen(const nci_ballot *ballot, uint32_t none, const float *bias,
                              float sharpness) {
    nci_ballot shares = nci_ballot_blank(none);
    size_t used = 0;
    for (; used < NCI_BALLOT_SIZE && ballot->classes[used] != none; used++) {
        float value = ballot->values[used] + bias[ballot->classes[used]];
        size_t at = used;
        for (; at > 0 && shares.values[at - 1] < value; at--)
            shares.classes[at] = shares.classes[at - 1], shares.values[at] = shares.values[at - 1];
        shares.classes[at] = ballot->classes[used], shares.values[at] = value;
    }
    float best = shares.values[0], total = 0;
    for (size_t i = 0; i < used; i++)
        total += shares.values[i] = decay(sharpness * (best - shares.values[i]));
    for (size_t i = 0; i < used; i++)
        shares.values[i] /= total;
    return shares;
}

typedef struct spans {
    size_t count;
    nci_span_fn visit;
    void *job;
} spans;

static netcentral_status span_task(netcentral_context *ctx, void *job, size_t task, size_t worker) {
    (void)ctx, (void)worker;
    const spans *all = job;
    size_t first = task * NCI_BLOCK_ROWS;
    all->visit(all->job, first, first + NCI_MIN(NCI_BLOCK_ROWS, all->count - first));
    return NETCENTRAL_OK;
}

netcentral_status nci_each_span(netcentral_context *ctx, size_t count, nci_span_fn visit,
                                void *job) {
    spans all = {count, visit, job};
    return nci_parallel_steady(ctx, nci_divide_up(count, NCI_BLOCK_ROWS), span_task, &all);
}
