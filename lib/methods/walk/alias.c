#include "methods/walk/alias.h"

#include "base/memory.h"

#include <math.h>

static size_t next_where(const double *weights, size_t count, size_t from, double mean,
                         bool heavy) {
    while (from < count && (weights[from] > mean) != heavy)
        from++;
    return from;
}

static uint32_t to_threshold(double share) {
    return share >= 1 ? UINT32_MAX : share > 0 ? (uint32_t)(share * 0x1p32) : 0;
}

/* One sweep pairs the light positions with the heavy ones, both in rising order, so it needs no
 * work lists. A heavy position that has given enough away is light, and borrows from the next. */
double nci_alias_build(const double *weights, size_t count, nci_alias *table) {
    double sum = 0;
    size_t heaviest = 0;
    for (size_t i = 0; i < count; i++) {
        sum += weights[i];
        heaviest = weights[i] > weights[heaviest] ? i : heaviest;
    }
    /* What rounding leaves unpaired is full, unless it must never be chosen. */
    for (size_t i = 0; i < count; i++)
        table[i] = (nci_alias){0, (uint32_t)(weights[i] > 0 ? i : heaviest)};

    double mean = sum / (double)NCI_MAX(count, 1);
    size_t light = next_where(weights, count, 0, mean, false);
    size_t heavy = next_where(weights, count, 0, mean, true);
    double rest = heavy < count ? weights[heavy] : 0;
    while (heavy < count && (rest <= mean || light < count)) {
        if (rest > mean) {
            table[light] = (nci_alias){to_threshold(weights[light] / mean), (uint32_t)heavy};
            rest -= mean - weights[light];
            light = next_where(weights, count, light + 1, mean, false);
            continue;
        }
        size_t next = next_where(weights, count, heavy + 1, mean, true);
        if (next < count) {
            table[heavy] = (nci_alias){to_threshold(rest / mean), (uint32_t)next};
            rest = weights[next] - (mean - rest);
        }
        heavy = next;
    }
    return sum;
}

typedef struct build_job {
    netcentral_graph *graph;
    nci_alias *tables;
    double *strengths;
} build_job;

static netcentral_status build_block(netcentral_context *ctx, void *argument,
                                     const nci_block *block, size_t worker) {
    const build_job *job = argument;
    (void)worker;
    for (uint32_t i = 0, v = block->first; i < block->count; i++, v++) {
        uint64_t first = block->offsets[i];
        job->strengths[v] = nci_alias_build(
            block->weights + first, (size_t)(block->offsets[i + 1] - first), job->tables + first);
        NCI_TRY(nci_alias_check_sum(ctx, job->graph, v, job->strengths[v]));
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_alias_check_sum(netcentral_context *ctx, netcentral_graph *graph,
                                      uint64_t node, double sum) {
    char name[NCI_SHORT_NAME_SIZE];
    if (isfinite(sum))
        return NETCENTRAL_OK;
    return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "the weights at node %s are too large to add up",
                    nci_graph_short_name(ctx, graph, node, name));
}

static netcentral_status build_rows(netcentral_context *ctx, nci_rows *rows, build_job *job) {
    NCI_TRY(nci_rows_open(ctx, job->graph, NCI_VIEW_OUT, rows));
    NCI_TRY(nci_rows_check_weights(ctx, rows));
    return nci_rows_sweep(ctx, rows, "preparing weights", build_block, job);
}

netcentral_status nci_alias_build_all(netcentral_context *ctx, netcentral_graph *graph,
                                      nci_alias **tables, double **strengths) {
    const nci_csr *csr = &graph->lent[NETCENTRAL_OUT];
    *tables = NCI_NEW_RAW(ctx, nci_alias, csr->arc_count);
    *strengths = NCI_NEW_RAW(ctx, double, csr->node_count);
    if (!*tables || !*strengths)
        return NETCENTRAL_ERROR_MEMORY;
    nci_rows rows;
    netcentral_status status = build_rows(ctx, &rows, &(build_job){graph, *tables, *strengths});
    nci_rows_close(&rows);
    return status;
}
