/* Tells early whether a projection fits in memory. Its size is quadratic in the groups' sizes, so
 * one popular item can make it thousands of times larger than its log. */
#include "methods/project/overlap.h"

#include "base/memory.h"
#include "base/random.h"

#include <math.h>
#include <stdio.h>

enum { ARC_BYTES = sizeof(uint32_t) + sizeof(double), SAMPLED_ROWS = 128, HIGHER_WEIGHTS = 32 };

/* A power of two, such that the groups up to that size surely fit. */
static uint64_t fitting_group_size(const nci_incidence *incidence, double room) {
    enum { POWERS = 33 };
    double arcs[POWERS] = {0};
    for (uint32_t group = 0; group < incidence->members.node_count; group++) {
        uint64_t size = nci_group_size(incidence, group);
        if (size > 1)
            arcs[64 - __builtin_clzll(size - 1)] += (double)size * (double)(size - 1);
    }
    int power = 0;
    while (power + 1 < POWERS && (room -= arcs[power + 1]) >= 0)
        power++;
    return (uint64_t)1 << power;
}

static netcentral_status refuse(netcentral_context *ctx, const nci_incidence *incidence,
                                double arcs, double room, uint64_t fitting_weight) {
    char weight[64] = "a higher `min_weight`";
    if (fitting_weight)
        snprintf(weight, sizeof weight, "`min_weight` %" PRIu64, fitting_weight);
    return nci_fail(ctx, NETCENTRAL_ERROR_MEMORY,
                    "the projection has about %.0f edges and needs %.0f MiB, but %.0f MiB are "
                    "available; try %s, or `other_max_degree` %" PRIu64
                    ", or classify the bipartite graph itself",
                    arcs / 2, ceil(arcs * ARC_BYTES / 0x1p20), floor(room * ARC_BYTES / 0x1p20),
                    weight, fitting_group_size(incidence, room));
}

static double room_in_arcs(const netcentral_context *ctx) {
    return (double)nci_memory_available(ctx) / ARC_BYTES;
}

netcentral_status nci_projection_check_arcs(netcentral_context *ctx, const nci_incidence *incidence,
                                            uint64_t arcs) {
    double room = room_in_arcs(ctx);
    return (double)arcs <= room ? NETCENTRAL_OK : refuse(ctx, incidence, (double)arcs, room, 0);
}

static double row_bound(const nci_incidence *incidence, uint32_t node) {
    return (double)NCI_MIN(nci_overlap_work(incidence, node), incidence->groups.node_count);
}

/* Rows are drawn in proportion to their bounds, so each measures a share between 0 and 1 of the
 * same total, however skewed the degrees are. */
typedef struct shares {
    double sums[HIGHER_WEIGHTS]; /* for the least weight asked for, and those above it */
    double squares;
} shares;

static void measure_row(const nci_overlap *overlap, uint64_t least, double bound, shares *s) {
    uint64_t counts[HIGHER_WEIGHTS] = {0}, reaching = 0;
    for (size_t i = 0; i < overlap->count; i++)
        counts[NCI_MIN(overlap->shared[overlap->found[i]] - least, HIGHER_WEIGHTS - 1)]++;
    for (size_t step = HIGHER_WEIGHTS; step-- > 0;) {
        reaching += counts[step];
        s->sums[step] += (double)reaching / bound;
    }
    s->squares += pow((double)reaching / bound, 2);
}

netcentral_status nci_projection_check_size(netcentral_context *ctx, const nci_incidence *incidence,
                                            uint64_t least, nci_overlap *overlap) {
    double room = room_in_arcs(ctx), total = 0, passed = 0;
    for (uint32_t node = 0; node < incidence->groups.node_count; node++)
        total += row_bound(incidence, node);
    if (total <= room)
        return NETCENTRAL_OK;

    shares s = {0};
    nci_random random = nci_random_stream(0, 0);
    double stride = total / SAMPLED_ROWS, next = nci_random_unit(&random) * stride;
    for (uint32_t node = 0, drawn = 0; node < incidence->groups.node_count; node++) {
        double bound = row_bound(incidence, node);
        passed += bound;
        while (next < passed) {
            next = (++drawn + nci_random_unit(&random)) * stride;
            NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
            nci_overlap_find(incidence, node, least, overlap);
            measure_row(overlap, least, bound, &s);
        }
    }
    /* Within three standard errors of fitting, the exact count decides. */
    double error = sqrt(fmax(s.squares - s.sums[0] * s.sums[0] / SAMPLED_ROWS, 0));
    if ((s.sums[0] - 3 * error) * stride <= room)
        return NETCENTRAL_OK;
    size_t step = 1;
    while (step < HIGHER_WEIGHTS && s.sums[step] * stride > 0.75 * room)
        step++;
    bool helps = step < HIGHER_WEIGHTS && s.sums[step] > 0;
    return refuse(ctx, incidence, s.sums[0] * stride, room, helps ? least + step : 0);
}
