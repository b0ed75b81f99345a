#include "methods/knn/tree.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/random.h"

#include <math.h>
#include <string.h>

/* A subtree of up to this many leaves is one task, which then works within the cache. */
enum { TASK_LEAVES = 32, SPREAD_SAMPLE = 32, CHUNK = 16 };

typedef struct growth {
    const nci_points *points;
    const nci_distance_kernels *kernels;
    nci_tree_plan plan;
    nci_tree *tree;
    uint64_t *ranks; /* beside `order`: a place along the cut's normal, above the point's number */
    size_t span;     /* the leaves under each node of the level in hand */
} growth;

static uint64_t rank_of(float place, uint32_t point) {
    uint32_t bits;
    memcpy(&bits, &place, sizeof bits);
    return (uint64_t)(bits >> 31 ? ~bits : bits | 1U << 31) << 32 | point;
}

static size_t widest_column(const nci_points *points, const uint32_t *members, size_t count,
                            nci_random *random) {
    const float *sample[SPREAD_SAMPLE];
    for (size_t i = 0; i < SPREAD_SAMPLE; i++)
        sample[i] = nci_point(points, members[nci_random_below(random, count)]);
    size_t widest = 0;
    float most = 0;
    for (size_t c = 0; c < points->columns; c++) {
        float spread = 0;
        for (size_t i = 1; i < SPREAD_SAMPLE; i++)
            spread += fabsf(sample[i][c] - sample[i - 1][c]);
        if (spread > most)
            most = spread, widest = c;
    }
    return widest;
}

static void rank_by_column(const growth *g, const uint32_t *members, size_t count,
                           nci_random *random, uint64_t *ranks) {
    size_t column = widest_column(g->points, members, count, random);
    for (size_t i = 0; i < count; i++)
        ranks[i] = rank_of(nci_point(g->points, members[i])[column], members[i]);
}

/* The difference of two squared distances is linear along the line between their ends. */
static void rank_between_two(const growth *g, const uint32_t *members, size_t count,
                             nci_random *random, uint64_t *ranks) {
    size_t a = nci_random_below(random, count);
    size_t b = nci_random_below(random, count - 1);
    b += b >= a;
    for (size_t first = 0; first < count; first += CHUNK) {
        float to_a[CHUNK], to_b[CHUNK];
        size_t size = NCI_MIN((size_t)CHUNK, count - first);
        for (size_t i = first + size; i < NCI_MIN(first + size + CHUNK, count); i++)
            nci_point_prefetch(g->points, members[i]);
        g->kernels->measure(g->points, members[a], members + first, size, to_a);
        g->kernels->measure(g->points, members[b], members + first, size, to_b);
        for (size_t i = 0; i < size; i++)
            ranks[first + i] = rank_of(to_a[i] - to_b[i], members[first + i]);
    }
}

/* Moves the `wanted` least of distinct values to the front: quickselect without branches. */
static void select_least(uint64_t *values, size_t count, size_t wanted, nci_random *random) {
    while (wanted > 0 && wanted < count) {
        uint64_t pivot = values[nci_random_below(random, count)];
        size_t below = 0;
        for (size_t i = 0; i < count; i++) {
            uint64_t value = values[i];
            values[i] = values[below];
            values[below] = value;
            below += value < pivot;
        }
        if (below > wanted)
            count = below;
        else
            values += below, count -= below, wanted -= below;
    }
}

static void split(const growth *g, size_t first_leaf, size_t span) {
    size_t begin = nci_tree_leaf_start(g->tree, first_leaf);
    size_t half = nci_tree_leaf_start(g->tree, first_leaf + span / 2) - begin;
    size_t count = nci_tree_leaf_start(g->tree, first_leaf + span) - begin;
    uint32_t *members = g->tree->order + begin;
    uint64_t *ranks = g->ranks + begin;
    nci_random random = nci_random_stream(g->plan.seed, first_leaf + span / 2);
    (g->plan.random ? rank_between_two : rank_by_column)(g, members, count, &random, ranks);
    select_least(ranks, count, half, &random);
    for (size_t i = 0; i < count; i++)
        members[i] = (uint32_t)ranks[i];
}

static void split_down(const growth *g, size_t first_leaf, size_t span) {
    if (span < 2)
        return;
    split(g, first_leaf, span);
    split_down(g, first_leaf, span / 2);
    split_down(g, first_leaf + span / 2, span / 2);
}

static netcentral_status split_task(netcentral_context *ctx, void *job, size_t task,
                                    size_t worker) {
    (void)ctx, (void)worker;
    const growth *g = job;
    (g->span > TASK_LEAVES ? split : split_down)(g, task * g->span, g->span);
    return NETCENTRAL_OK;
}

static netcentral_status grow(netcentral_context *ctx, growth *g) {
    for (uint32_t point = 0; point < g->tree->count; point++)
        g->tree->order[point] = point;
    for (g->span = g->tree->leaf_count;; g->span /= 2) {
        NCI_TRY(nci_parallel(ctx, NULL, g->tree->leaf_count / g->span, split_task, g));
        if (g->span <= TASK_LEAVES)
            return NETCENTRAL_OK;
    }
}

netcentral_status nci_tree_build(netcentral_context *ctx, const nci_points *points,
                                 nci_tree_plan plan, nci_tree *tree) {
    *tree = (nci_tree){NCI_NEW_RAW(ctx, uint32_t, points->count), points->count, 1};
    while (tree->leaf_count * plan.leaf_packs < nci_divide_up(points->count, NCI_PACK_POINTS))
        tree->leaf_count *= 2;
    growth g = {.points = points,
                .kernels = nci_distance_kernels_choose(),
                .plan = plan,
                .tree = tree,
                .ranks = NCI_NEW_RAW(ctx, uint64_t, points->count)};
    netcentral_status status = tree->order && g.ranks ? grow(ctx, &g) : NETCENTRAL_ERROR_MEMORY;
    nci_free(g.ranks);
    return status;
}
