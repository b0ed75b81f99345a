/* The method of far.c on a cluster. A window would wander from rank to rank, so each solve here
 * covers all nodes that are still faint. */
#include "methods/classify/cluster.h"

#include "base/memory.h"
#include "methods/classify/underflow.h"

#include <string.h>

typedef struct march {
    nci_engine *engine;
    const nci_problem *problem;
    double *x, *levels;

    /* By place. A size is log2 of the sum of a resolved node's scores. */
    bool *faint;
    double *sizes, *shares;
    double *b, *y;
} march;

/* log2 of what an arc brings to a faint node. */
static double size_over(const march *m, uint64_t arc) {
    const nci_csr *csr = &m->engine->rows.csr;
    double size = m->sizes[csr->targets[arc]];
    return isinf(size)
               ? size
               : size + log2(m->problem->alpha) + (csr->weights ? log2(csr->weights[arc]) : 0);
}

/* The level of the strongest source of any faint node, per unit of degree; NCI_FAINT if none. */
static netcentral_status find_level(netcentral_context *ctx, const march *m, double *level) {
    const nci_part *part = m->engine->part;
    const nci_csr *csr = &part->rows.csr;
    const double *degrees = m->engine->system.degrees;
    size_t columns = m->problem->columns;
    for (size_t v = 0; v < csr->node_count; v++) {
        double sum = nci_row_sum(m->x + v * columns, columns);
        m->faint[v] = m->levels[v] == NCI_FAINT;
        m->sizes[v] = sum > 0 ? m->levels[v] + log2(sum) : NCI_FAINT;
    }
    NCI_TRY(nci_part_fetch(ctx, part, m->faint, sizeof *m->faint));
    NCI_TRY(nci_part_fetch(ctx, part, m->sizes, sizeof *m->sizes));

    *level = NCI_FAINT;
    for (size_t v = 0; v < csr->node_count; v++) {
        double strongest = NCI_FAINT;
        for (uint64_t arc = csr->offsets[v]; m->faint[v] && arc < csr->offsets[v + 1]; arc++)
            strongest = fmax(strongest, size_over(m, arc));
        if (strongest > NCI_FAINT)
            *level = fmax(*level, ceil(strongest - log2(degrees[v])));
    }
    for (size_t i = 0; i < m->problem->entry_count; i++) {
        const nci_entry *entry = &m->problem->entries[i];
        if (m->faint[entry->node])
            *level = fmax(*level, ceil(log2(entry->value) - log2(degrees[entry->node])));
    }
    return nci_cluster_max(ctx, part->cluster, level);
}

/* Sets b to the sources of the faint nodes, over 2^level. */
static netcentral_status gather_sources(netcentral_context *ctx, const march *m, double level) {
    const nci_csr *csr = &m->engine->rows.csr;
    size_t columns = m->problem->columns;
    memset(m->b, 0, csr->node_count * columns * sizeof *m->b);
    for (size_t j = 0; j < columns; j++) {
        for (size_t v = 0; v < csr->node_count; v++)
            m->shares[v] =
                isinf(m->sizes[v]) ? 0 : m->x[v * columns + j] * exp2(m->levels[v] - m->sizes[v]);
        NCI_TRY(nci_part_fetch(ctx, m->engine->part, m->shares, sizeof *m->shares));
        for (size_t v = 0; v < csr->node_count; v++)
            for (uint64_t arc = csr->offsets[v]; m->faint[v] && arc < csr->offsets[v + 1]; arc++)
                if (m->shares[csr->targets[arc]] != 0)
                    m->b[v * columns + j] +=
                        m->shares[csr->targets[arc]] * exp2(size_over(m, arc) - level);
    }
    for (size_t i = 0; i < m->problem->entry_count; i++) {
        const nci_entry *entry = &m->problem->entries[i];
        if (m->faint[entry->node])
            m->b[entry->node * columns + entry->column] += exp2(log2(entry->value) - level);
    }
    /* Beside the strongest column these are nothing, and would only cost solves. */
    for (size_t i = 0; i < csr->node_count * columns; i++)
        m->b[i] = m->b[i] > 1e-30 * m->engine->system.degrees[i / columns] ? m->b[i] : 0;
    return NETCENTRAL_OK;
}

/* Solves, and takes over the rows that are clear of the error. */
static netcentral_status advance(netcentral_context *ctx, const march *m, double level,
                                 bool *moved) {
    size_t n = m->engine->system.node_count, columns = m->problem->columns;
    double alpha = m->problem->alpha, greatest = 0;
    nci_problem problem = {
        .alpha = alpha, .columns = columns, .dense = m->b, .tolerance = NCI_FAR_TOLERANCE};
    nci_outcome outcome;
    NCI_TRY(gather_sources(ctx, m, level));
    NCI_TRY(nci_cluster_solve(ctx, m->engine, &problem, m->faint, m->y, &outcome));
    for (size_t v = 0; v < n; v++)
        greatest = fmax(greatest, nci_row_sum(m->y + v * columns, columns));
    NCI_TRY(nci_cluster_max(ctx, m->engine->part->cluster, &greatest));
    double least = nci_least_resolved(greatest, outcome.largest / (1 - alpha));
    for (size_t v = 0; v < n; v++)
        if (nci_row_sum(m->y + v * columns, columns) > least) {
            memcpy(m->x + v * columns, m->y + v * columns, columns * sizeof *m->y);
            m->levels[v] = level;
        }
    *moved = greatest > 0;
    return NETCENTRAL_OK;
}

static netcentral_status run_march(netcentral_context *ctx, const march *m) {
    bool moved = true;
    for (uint64_t solves = 0; moved; solves++) {
        double level;
        NCI_TRY(netcentral_context_poll(ctx, "reaching far nodes", solves, 0));
        NCI_TRY(find_level(ctx, m, &level));
        if (level == NCI_FAINT)
            break;
        NCI_TRY(advance(ctx, m, level, &moved));
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_cluster_resolve_faint(netcentral_context *ctx, nci_engine *engine,
                                            const nci_problem *problem, double *x, double *levels) {
    size_t n = engine->system.node_count, places = nci_part_places(engine->part, n);
    march m = {.engine = engine, .problem = problem};
    m.x = x, m.levels = levels;
    m.faint = NCI_NEW_RAW(ctx, bool, places);
    m.sizes = NCI_NEW_RAW(ctx, double, places);
    m.shares = NCI_NEW_RAW(ctx, double, places);
    m.b = NCI_NEW_RAW(ctx, double, n * problem->columns);
    m.y = NCI_NEW_RAW(ctx, double, n * problem->columns);
    netcentral_status status =
        m.faint && m.sizes && m.shares && m.b && m.y ? run_march(ctx, &m) : NETCENTRAL_ERROR_MEMORY;
    for (size_t v = 0; v < n; v++)
        levels[v] = levels[v] == NCI_FAINT ? 0 : levels[v];
    nci_free(m.faint);
    nci_free(m.sizes);
    nci_free(m.shares);
    nci_free(m.b);
    nci_free(m.y);
    return status;
}
