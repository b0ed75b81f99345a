#include "methods/pagerank/extrapolation.h"

#include "base/parallel.h"
#include "numeric/matrix.h"

#include <assert.h>
#include <math.h>
#include <string.h>

enum { CHUNK = 8 * NCI_BLOCK_ROWS };

static netcentral_status multiply_changes(netcentral_context *ctx, void *job, size_t chunk,
                                          size_t worker) {
    (void)ctx, (void)worker;
    const nci_power *p = job;
    nci_power_sums part = {0};
    for (size_t v = chunk * CHUNK; v < NCI_MIN(p->n, (chunk + 1) * CHUNK); v++) {
        double changes[NCI_POWER_DEPTH], scale = nci_power_scale(p->transition->strengths[v]);
#pragma GCC unroll 8
        for (int i = 0; i < NCI_POWER_DEPTH; i++) {
            changes[i] = (p->y[i + 1][v] - p->y[i][v]) * scale;
#pragma GCC unroll 8
            for (int j = 0; j <= i; j++)
                part.products[i][j] += changes[i] * changes[j];
        }
    }
    p->parts[chunk] = part;
    return NETCENTRAL_OK;
}

/* The weights, of sum 1, that make the mix of the changes shortest: the products' inverse times
 * ones, by Cholesky's method. A small ridge keeps nearly parallel changes from blowing them up. */
static bool find_mix(const nci_power_sums *total, double mix[NCI_POWER_DEPTH]) {
    double l[NCI_POWER_DEPTH * NCI_POWER_DEPTH];
    memcpy(l, total->products, sizeof l);
    for (size_t i = 0; i < NCI_POWER_DEPTH; i++) {
        l[i * NCI_POWER_DEPTH + i] *= 1 + 1e-13;
        mix[i] = 1;
    }
    nci_cholesky(l, NCI_POWER_DEPTH, 0);
    for (size_t i = 0; i < NCI_POWER_DEPTH; i++)
        if (!(l[i * NCI_POWER_DEPTH + i] > 0))
            return false;
    nci_triangular_solve(l, NCI_POWER_DEPTH, false, mix);
    nci_triangular_solve(l, NCI_POWER_DEPTH, true, mix);
    double sum = 0;
    for (int i = NCI_POWER_DEPTH - 1; i >= 0; i--)
        sum += mix[i];
    for (int i = 0; i < NCI_POWER_DEPTH; i++)
        mix[i] /= sum;
    return true;
}

/* Overwrites the oldest iterate with the mix. */
static netcentral_status mix_chunk(netcentral_context *ctx, void *job, size_t chunk,
                                   size_t worker) {
    (void)ctx, (void)worker;
    const nci_power *p = job;
    double change = 0, mass = 0, dangling = 0;
    for (size_t v = chunk * CHUNK; v < NCI_MIN(p->n, (chunk + 1) * CHUNK); v++) {
        double last = p->y[NCI_POWER_DEPTH][v], shift = 0, step = 0,
               strength = p->transition->strengths[v];
#pragma GCC unroll 8
        for (int i = 0; i < NCI_POWER_DEPTH; i++) {
            shift += p->mix[i] * (p->y[i + 1][v] - last);
            step += p->mix[i] * (p->y[i + 1][v] - p->y[i][v]);
        }
        p->y[0][v] = last + shift;
        change += fabs(step) * nci_power_scale(strength);
        mass += (last + shift) * nci_power_scale(strength);
        dangling += strength > 0 ? 0 : last + shift;
    }
    nci_power_sums *part = &p->parts[chunk];
    part->change = change, part->mass = mass, part->dangling = dangling;
    return NETCENTRAL_OK;
}

netcentral_status nci_power_extrapolate(netcentral_context *ctx, nci_power *p) {
    assert(p->kept == NCI_POWER_DEPTH);
    size_t chunks = nci_divide_up(p->n, CHUNK);
    p->kept = 0;
    NCI_TRY(nci_parallel(ctx, NULL, chunks, multiply_changes, p));
    nci_power_sums total = nci_power_merge(p, chunks);
    if (!find_mix(&total, p->mix))
        return NETCENTRAL_OK;
    NCI_TRY(nci_parallel(ctx, NULL, chunks, mix_chunk, p));
    total = nci_power_merge(p, chunks);
    if (total.change < p->latest.change && total.mass > 0) {
        double *mixed = p->y[0];
        p->y[0] = p->y[NCI_POWER_DEPTH];
        p->y[NCI_POWER_DEPTH] = mixed;
        p->latest = total;
    }
    return NETCENTRAL_OK;
}
