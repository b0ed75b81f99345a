/* Exact nearest neighbours, the same on every processor.
 *
 * Each pair of points is looked at once, for both of its ends, and goes through three filters:
 *  1. Leaves of a k-d tree whose boxes lie too far apart are skipped. With few columns that leaves
 *     O(n log n) work.
 *  2. A matrix product over two leaves, which fit the cache, bounds each distance from below.
 *  3. Only pairs that this cannot rule out are measured, so the product's rounding never shows.
 * Where it pays, the first two work on the points' PCA projections. */
#include "methods/knn/search.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "methods/knn/pca_bound.h"
#include "methods/knn/tree.h"

#include <assert.h>
#include <float.h>

/* Small leaves have tight boxes, and large ones reuse more of what they load. */
enum { FEW_COLUMNS = 8, SMALL_LEAF_PACKS = 2, LEAF_PACKS = 8 };

typedef struct search {
    const nci_points *points, *filtered; /* the second are the first, or their projections */
    nci_pca_bound bound;
    const nci_distance_kernels *kernels;
    const nci_nearest *nearest;
    nci_tree tree;
    float *center;       /* taken off the packs, as a product's error grows with the lengths */
    float *packs;        /* in the tree's order */
    float *lows, *highs; /* by tree node: the corners of its box */
    float *radii;        /* by tree node: no limit of its points is above this */
    float *slacks;       /* by tree node: the largest slack of its points */
    float shrink;        /* just below 1, by more than all rounding errors together */
} search;

static float *pack_at(const search *s, size_t position) {
    return s->packs + position * (s->filtered->columns + 1);
}

static float slack_at(const search *s, size_t position) {
    return s->bound.slacks ? s->bound.slacks[s->tree.order[position]] : 0;
}

static void fill_pack(const search *s, size_t position) {
    size_t columns = s->filtered->columns;
    float *pack = pack_at(s, position);
    for (size_t i = 0; i < NCI_PACK_POINTS; i++) {
        /* A place past the last point gets a length that fails every comparison. */
        bool filled = position + i < s->tree.count;
        const float *point =
            filled ? nci_point(s->filtered, s->tree.order[position + i]) : s->center;
        double square = filled ? 0 : NAN;
        for (size_t c = 0; c < columns; c++) {
            float value = point[c] - s->center[c];
            pack[c * NCI_PACK_POINTS + i] = value;
            square += (double)value * value;
        }
        pack[columns * NCI_PACK_POINTS + i] =
            (float)(square * s->shrink - (filled ? slack_at(s, position + i) : 0));
    }
}

static void stretch_box(const search *s, size_t node, const float *low, const float *high,
                        bool first) {
    size_t columns = s->filtered->columns;
    float *lows = s->lows + node * columns, *highs = s->highs + node * columns;
    for (size_t c = 0; c < columns; c++) {
        lows[c] = first ? low[c] : NCI_MIN(lows[c], low[c]);
        highs[c] = first ? high[c] : NCI_MAX(highs[c], high[c]);
    }
}

static float box_distance(const search *s, size_t a, size_t b) {
    size_t columns = s->filtered->columns;
    float sum = 0;
    for (size_t c = 0; c < columns; c++) {
        float above = s->lows[a * columns + c] - s->highs[b * columns + c];
        float below = s->lows[b * columns + c] - s->highs[a * columns + c];
        float gap = NCI_MAX(NCI_MAX(above, below), 0);
        sum += gap * gap;
    }
    return sum * s->shrink - s->slacks[a] - s->slacks[b];
}

/* Takes the points' present limits, and returns the largest. */
static float open_pack(const search *s, size_t position, nci_pack *pack) {
    float radius = 0;
    pack->values = pack_at(s, position);
    for (size_t i = 0; i < NCI_PACK_POINTS; i++) {
        uint32_t point = s->tree.order[NCI_MIN(position + i, s->tree.count - 1)];
        pack->limits[i] = nci_key_distance(nci_nearest_limit(s->nearest, point));
        radius = NCI_MAX(radius, pack->limits[i]);
    }
    return radius;
}

typedef struct open_leaf {
    size_t start, pack_count;
    float radius;
    nci_pack packs[LEAF_PACKS];
} open_leaf;

static void open_leaf_at(const search *s, size_t index, open_leaf *leaf) {
    leaf->start = nci_tree_leaf_start(&s->tree, index);
    leaf->pack_count = 0;
    leaf->radius = 0;
    size_t end = nci_tree_leaf_start(&s->tree, index + 1);
    for (size_t position = leaf->start; position < end; position += NCI_PACK_POINTS) {
        float radius = open_pack(s, position, &leaf->packs[leaf->pack_count++]);
        leaf->radius = NCI_MAX(leaf->radius, radius);
    }
}

/* Offers the pairs that pass the screen, and tightens the packs' limits to match. */
static void join_packs(const search *s, open_leaf *a, size_t a_pack, open_leaf *b, size_t b_pack) {
    const uint32_t *a_points = s->tree.order + a->start + a_pack * NCI_PACK_POINTS;
    const uint32_t *b_points = s->tree.order + b->start + b_pack * NCI_PACK_POINTS;
    uint32_t hits[NCI_PACK_POINTS], any = 0;
    s->kernels->screen(&a->packs[a_pack], &b->packs[b_pack], s->filtered->columns, hits);
    for (int i = 0; i < NCI_PACK_POINTS; i++)
        any |= hits[i];
    if (!any)
        return;

    for (int i = 0; i < NCI_PACK_POINTS; i++) {
        uint32_t rest = a_points == b_points ? hits[i] & ((1U << i) - 1) : hits[i];
        if (!rest)
            continue;
        uint32_t others[NCI_PACK_POINTS], places[NCI_PACK_POINTS];
        float distances[NCI_PACK_POINTS];
        size_t count = 0;
        for (; rest; rest &= rest - 1, count++) {
            places[count] = (uint32_t)__builtin_ctz(rest);
            others[count] = b_points[places[count]];
        }
        s->kernels->measure(s->points, a_points[i], others, count, distances);
        for (size_t j = 0; j < count; j++) {
            nci_nearest_offer_pair(s->nearest, a_points[i], others[j], distances[j]);
            b->packs[b_pack].limits[places[j]] =
                nci_key_distance(nci_nearest_limit(s->nearest, others[j]));
        }
        a->packs[a_pack].limits[i] = nci_key_distance(nci_nearest_limit(s->nearest, a_points[i]));
    }
}

/* Packs a leaf and joins it with itself, which gives its points their first limits. */
static netcentral_status start_leaf(netcentral_context *ctx, void *job, size_t index,
                                    size_t worker) {
    (void)ctx, (void)worker;
    const search *s = job;
    size_t node = s->tree.leaf_count + index;
    open_leaf leaf;
    open_leaf_at(s, index, &leaf);
    for (size_t i = leaf.start, end = nci_tree_leaf_start(&s->tree, index + 1); i < end; i++) {
        const float *point = nci_point(s->filtered, s->tree.order[i]);
        stretch_box(s, node, point, point, i == leaf.start);
        s->slacks[node] = NCI_MAX(s->slacks[node], slack_at(s, i));
        if (i % NCI_PACK_POINTS == 0)
            fill_pack(s, i);
    }
    for (size_t a = 0; a < leaf.pack_count; a++)
        for (size_t b = a + 1; b-- > 0;)
            join_packs(s, &leaf, a, &leaf, b);
    open_leaf_at(s, index, &leaf);
    s->radii[node] = leaf.radius;
    return NETCENTRAL_OK;
}

static void join_below(const search *s, size_t own_node, open_leaf *own, size_t node) {
    float gap = box_distance(s, own_node, node);
    if (gap > own->radius && gap > s->radii[node])
        return;
    if (node < s->tree.leaf_count) {
        join_below(s, own_node, own, 2 * node);
        join_below(s, own_node, own, 2 * node + 1);
        return;
    }
    open_leaf other;
    open_leaf_at(s, node - s->tree.leaf_count, &other);
    if (gap > own->radius && gap > other.radius)
        return;
    for (size_t b = 0; b < other.pack_count; b++)
        for (size_t a = 0; a < own->pack_count; a++)
            join_packs(s, own, a, &other, b);
    open_leaf_at(s, own_node - s->tree.leaf_count, own);
}

/* Joins a leaf with all before it, the nearest in the tree first. Those are done, so their limits
 * are tight, and its own soon are. */
static netcentral_status join_leaf(netcentral_context *ctx, void *job, size_t index,
                                   size_t worker) {
    (void)ctx, (void)worker;
    const search *s = job;
    size_t own_node = s->tree.leaf_count + index;
    open_leaf own;
    open_leaf_at(s, index, &own);
    for (size_t node = own_node; node > 1; node /= 2)
        if (node % 2)
            join_below(s, own_node, &own, node - 1);
    return NETCENTRAL_OK;
}

static netcentral_status run(netcentral_context *ctx, search *s) {
    NCI_TRY(nci_pca_bound_init(ctx, s->points, s->nearest->width, &s->bound));
    s->filtered = s->bound.slacks ? &s->bound.points : s->points;
    size_t columns = s->filtered->columns;
    nci_tree_plan plan = {.leaf_packs = columns <= FEW_COLUMNS ? SMALL_LEAF_PACKS : LEAF_PACKS};
    NCI_TRY(nci_tree_build(ctx, s->filtered, plan, &s->tree));
    size_t leaves = s->tree.leaf_count;
    s->center = NCI_NEW_RAW(ctx, float, columns);
    s->packs =
        nci_alloc(ctx, (uint64_t)s->tree.count + NCI_PACK_POINTS, (columns + 1) * sizeof(float));
    s->lows = nci_alloc(ctx, 2 * leaves, columns * sizeof(float));
    s->highs = nci_alloc(ctx, 2 * leaves, columns * sizeof(float));
    s->radii = NCI_NEW_RAW(ctx, float, 2 * leaves);
    s->slacks = NCI_NEW(ctx, float, 2 * leaves);
    if (!s->center || !s->packs || !s->lows || !s->highs || !s->radii || !s->slacks)
        return NETCENTRAL_ERROR_MEMORY;

    nci_points_center(s->filtered, s->center);
    NCI_TRY(nci_parallel(ctx, NULL, leaves, start_leaf, s));
    for (size_t node = 2 * leaves - 1; node > 1; node--) {
        bool first = node % 2;
        stretch_box(s, node / 2, s->lows + node * columns, s->highs + node * columns, first);
        s->radii[node / 2] = NCI_MAX(s->radii[node], s->radii[node ^ 1]);
        s->slacks[node / 2] = NCI_MAX(s->slacks[node], s->slacks[node ^ 1]);
    }
    return nci_parallel(ctx, "finding neighbours", leaves, join_leaf, s);
}

netcentral_status nci_search_exact(netcentral_context *ctx, const nci_points *points, uint32_t k,
                                   nci_nearest *nearest) {
    assert(k > 0 && k < points->count);
    /* With u = FLT_EPSILON / 2, and relative to the sum of the two squared lengths, the product is
     * off by at most columns * u, a measured distance by (columns / 8 + 14) u, the rest by 10 u. */
    search s = {.points = points,
                .kernels = nci_distance_kernels_choose(),
                .nearest = nearest,
                .shrink = 1 - (float)(points->columns + 16) * FLT_EPSILON};
    NCI_TRY(nci_nearest_init(ctx, nearest, points->count, k));
    nci_threads_hold(ctx);
    netcentral_status status = nci_threads_release(ctx, run(ctx, &s));
    nci_pca_bound_free(&s.bound);
    nci_free(s.tree.order);
    nci_free(s.center);
    nci_free(s.packs);
    nci_free(s.lows);
    nci_free(s.highs);
    nci_free(s.radii);
    nci_free(s.slacks);
    return status;
}
