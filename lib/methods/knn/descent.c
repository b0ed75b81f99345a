/* Approximate nearest neighbours by NN-descent (Dong, Charikar and Li, 2011).
 *
 * Random trees give each point its first neighbours. Then, round after round, a local join at
 * each point compares its neighbours with each other. Points are taken in a tree's order, so
 * that one's neighbours are still in the cache for the next. A round reads only what was fixed
 * before it began, so threads cannot change its outcome.
 *
 * Nothing needs tuning, because the recall is measured on a sample: the search ends once that is
 * high enough, and widens its lists when it stalls below. */
#include "methods/knn/search.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/random.h"
#include "methods/knn/recall.h"
#include "methods/knn/tree.h"

#include <assert.h>

enum {
    TREES = 4,
    LEAF_PACKS = 4,
    MIN_WIDTH = 16,
    MAX_WIDENINGS = 5,
    MAX_CANDIDATES = 96, /* of each kind, at one point in one round */
    MAX_MEMBERS = 2 * MAX_CANDIDATES,
    MAX_SAMPLING_TASKS = 8,
    TASK_POINTS = 512
};
_Static_assert(LEAF_PACKS *NCI_PACK_POINTS <= MAX_MEMBERS, "a leaf is joined at once");

/* A round that leaves less than this share of the lists new has stalled. */
static const double STALLED = 0.05;

/* Each widening about doubles the work, and leaves a third of the misses. */
static const double COST_EXPONENT = 0.7;

/* A random sample of the neighbours of each point: those in its list, and those that list it. */
typedef struct candidate_lists {
    uint32_t *points;  /* `sample_size` for each point */
    uint32_t *offered; /* by point; more than there is room for, at a hub */
} candidate_lists;

typedef struct descent descent;
typedef uint64_t (*visit_fn)(const descent *d, uint32_t point);

struct descent {
    const nci_points *points;
    const nci_distance_kernels *kernels;
    nci_nearest *nearest;
    candidate_lists candidates[2]; /* by NCI_NEW_KEY */
    uint32_t sample_size;
    nci_tree tree;
    nci_random random;
    uint64_t salt;         /* of this round's sample */
    size_t sampling_tasks; /* the tasks that draw it */
    double pairs;          /* measured so far */

    visit_fn visit;
    atomic_uint_least64_t visited; /* the sum of what `visit` returned */
};

/* Keys that wait for one list, so that it is locked and fetched once for many. */
typedef struct key_buffer {
    nci_key keys[15];
    uint32_t count, point;
} key_buffer;

/* Returns the list's new limit. */
static float flush(const descent *d, key_buffer *buffer) {
    if (buffer->count)
        nci_nearest_insert(d->nearest, buffer->point, buffer->keys, buffer->count);
    buffer->count = 0;
    return nci_key_distance(nci_nearest_limit(d->nearest, buffer->point));
}

static void append(const descent *d, key_buffer *buffer, float *limit, float distance,
                   uint32_t other) {
    buffer->keys[buffer->count] = nci_key_make(distance, other);
    buffer->count += distance <= *limit;
    if (buffer->count == NCI_LENGTH(buffer->keys))
        *limit = flush(d, buffer);
}

/* Offers all pairs of distinct members with an end among the first `fresh`, and counts them. */
static uint64_t join(const descent *d, const uint32_t *members, size_t fresh, size_t count) {
    key_buffer buffers[MAX_MEMBERS];
    float limits[MAX_MEMBERS], distances[MAX_MEMBERS];
    for (size_t i = 0; i < count; i++) {
        buffers[i].count = 0;
        buffers[i].point = members[i];
        limits[i] = flush(d, &buffers[i]);
        nci_point_prefetch(d->points, members[i]);
        for (uint32_t j = 0; j < d->nearest->width && j < 32; j += 8)
            __builtin_prefetch(nci_nearest_list(d->nearest, members[i]) + j);
    }
    uint64_t pairs = 0;
    for (size_t i = 0; i < fresh && i + 1 < count; i++) {
        d->kernels->measure(d->points, members[i], members + i + 1, count - i - 1, distances);
        for (size_t j = i + 1; j < count; j++) {
            float distance = distances[j - i - 1];
            if (distance <= NCI_MAX(limits[i], limits[j])) {
                append(d, &buffers[i], &limits[i], distance, members[j]);
                append(d, &buffers[j], &limits[j], distance, members[i]);
            }
        }
        pairs += count - i - 1;
    }
    for (size_t i = 0; i < count; i++)
        flush(d, &buffers[i]);
    return pairs;
}

static netcentral_status join_leaf(netcentral_context *ctx, void *job, size_t leaf, size_t worker) {
    (void)ctx, (void)worker;
    const descent *d = job;
    size_t begin = nci_tree_leaf_start(&d->tree, leaf);
    size_t count = nci_tree_leaf_start(&d->tree, leaf + 1) - begin;
    join(d, d->tree.order + begin, count, count);
    return NETCENTRAL_OK;
}

static netcentral_status join_trees(netcentral_context *ctx, descent *d) {
    for (int i = 0; i < TREES; i++) {
        nci_free(d->tree.order);
        nci_tree_plan plan = {LEAF_PACKS, true, nci_random_bits(&d->random)};
        NCI_TRY(nci_tree_build(ctx, d->points, plan, &d->tree));
        NCI_TRY(nci_parallel(ctx, NULL, d->tree.leaf_count, join_leaf, d));
    }
    return NETCENTRAL_OK;
}

/* Fills a list that the trees left short, from the points that follow in the last tree. */
static netcentral_status fill_task(netcentral_context *ctx, void *job, size_t task, size_t worker) {
    (void)ctx, (void)worker;
    const descent *d = job;
    size_t count = d->tree.count;
    for (size_t i = task * TASK_POINTS; i < NCI_MIN((task + 1) * TASK_POINTS, count); i++) {
        uint32_t point = d->tree.order[i];
        for (size_t j = i + 1; nci_nearest_limit(d->nearest, point) == NCI_NO_KEY; j++) {
            const uint32_t *other = &d->tree.order[j % count];
            float distance;
            d->kernels->measure(d->points, point, other, 1, &distance);
            nci_nearest_offer(d->nearest, point, nci_key_make(distance, *other));
        }
    }
    return NETCENTRAL_OK;
}

static netcentral_status visit_task(netcentral_context *ctx, void *job, size_t task,
                                    size_t worker) {
    (void)ctx, (void)worker;
    descent *d = job;
    uint64_t sum = 0;
    for (size_t i = task * TASK_POINTS; i < NCI_MIN((task + 1) * TASK_POINTS, d->tree.count); i++)
        sum += d->visit(d, d->tree.order[i]);
    atomic_fetch_add(&d->visited, sum);
    return NETCENTRAL_OK;
}

static netcentral_status visit_all(netcentral_context *ctx, descent *d, visit_fn visit) {
    d->visit = visit;
    atomic_store(&d->visited, 0);
    return nci_parallel(ctx, NULL, nci_divide_up(d->tree.count, TASK_POINTS), visit_task, d);
}

/* Reservoir sampling. */
static void sample_candidate(const descent *d, int kind, uint32_t owner, uint32_t candidate) {
    uint64_t place = d->candidates[kind].offered[owner]++;
    if (place >= d->sample_size)
        place =
            nci_multiply_high(nci_mix(d->salt ^ ((uint64_t)owner << 32 | candidate)), place + 1);
    if (place < d->sample_size)
        d->candidates[kind].points[(size_t)owner * d->sample_size + place] = candidate;
}

/* Each task reads all lists in order, and samples for its own share of the points. That takes no
 * lock, and a point's sample is the same however they are shared out. */
static netcentral_status sample_task(netcentral_context *ctx, void *job, size_t task,
                                     size_t worker) {
    (void)ctx, (void)worker;
    const descent *d = job;
    uint64_t count = d->points->count;
    uint32_t first = (uint32_t)(count * task / d->sampling_tasks);
    uint32_t owners = (uint32_t)(count * (task + 1) / d->sampling_tasks) - first;
    for (int kind = 0; kind < 2; kind++)
        memset(d->candidates[kind].offered + first, 0, owners * sizeof(uint32_t));
    for (uint32_t point = 0; point < count; point++) {
        const nci_key *list = nci_nearest_list(d->nearest, point);
        for (uint32_t j = 0; j < d->nearest->width; j++) {
            uint32_t other = nci_key_id(list[j]);
            if (point - first < owners)
                sample_candidate(d, (int)(list[j] & NCI_NEW_KEY), point, other);
            if (other - first < owners)
                sample_candidate(d, (int)(list[j] & NCI_NEW_KEY), other, point);
        }
    }
    return NETCENTRAL_OK;
}

static bool contains(const uint32_t *items, size_t count, uint32_t item) {
    uint32_t found = 0;
    for (size_t i = 0; i < count; i++)
        found |= items[i] == item;
    return found;
}

static size_t candidates_of(const descent *d, int kind, uint32_t point,
                            const uint32_t **candidates) {
    *candidates = d->candidates[kind].points + (size_t)point * d->sample_size;
    return NCI_MIN(d->candidates[kind].offered[point], d->sample_size);
}

static uint64_t mark_sampled(const descent *d, uint32_t point) {
    const uint32_t *candidates;
    size_t count = candidates_of(d, NCI_NEW_KEY, point, &candidates);
    nci_key *list = nci_nearest_list(d->nearest, point);
    for (uint32_t j = 0; count && j < d->nearest->width; j++)
        if (count < d->sample_size || contains(candidates, count, nci_key_id(list[j])))
            list[j] &= ~(nci_key)NCI_NEW_KEY;
    return 0;
}

/* A mutual neighbour was sampled twice. */
static size_t add_candidates(const descent *d, int kind, uint32_t point, uint32_t *members,
                             size_t count) {
    const uint32_t *candidates;
    uint64_t seen[16] = {0}; /* a filter that spares most of the searches */
    for (size_t i = 0; i < count; i++)
        seen[members[i] / 64 % 16] |= (uint64_t)1 << members[i] % 64;
    for (size_t i = 0, end = candidates_of(d, kind, point, &candidates); i < end; i++) {
        uint64_t *word = &seen[candidates[i] / 64 % 16], bit = (uint64_t)1 << candidates[i] % 64;
        if (!(*word & bit) || !contains(members, count, candidates[i]))
            members[count++] = candidates[i];
        *word |= bit;
    }
    return count;
}

/* Two candidates that are not new have been compared before. */
static uint64_t local_join(const descent *d, uint32_t point) {
    uint32_t members[MAX_MEMBERS];
    size_t fresh = add_candidates(d, NCI_NEW_KEY, point, members, 0);
    return fresh ? join(d, members, fresh, add_candidates(d, 0, point, members, fresh)) : 0;
}

static uint64_t count_fresh(const descent *d, uint32_t point) {
    const nci_key *list = nci_nearest_list(d->nearest, point);
    uint64_t fresh = 0;
    for (uint32_t j = 0; j < d->nearest->width; j++)
        fresh += list[j] & NCI_NEW_KEY;
    return fresh;
}

static netcentral_status run_round(netcentral_context *ctx, descent *d, bool *stalled) {
    d->salt = nci_random_bits(&d->random);
    d->sampling_tasks = nci_workers(ctx, MAX_SAMPLING_TASKS);
    NCI_TRY(nci_parallel(ctx, NULL, d->sampling_tasks, sample_task, d));
    NCI_TRY(visit_all(ctx, d, mark_sampled));
    NCI_TRY(visit_all(ctx, d, local_join));
    d->pairs += (double)atomic_load(&d->visited);
    NCI_TRY(visit_all(ctx, d, count_fresh));
    *stalled = (double)atomic_load(&d->visited) < STALLED * d->tree.count * d->nearest->width;
    return NETCENTRAL_OK;
}

static void free_candidates(descent *d) {
    for (int kind = 0; kind < 2; kind++) {
        nci_free(d->candidates[kind].points);
        nci_free(d->candidates[kind].offered);
        d->candidates[kind] = (candidate_lists){0};
    }
}

/* Makes the lists `width` long, and fills their new places from new trees. */
static netcentral_status widen(netcentral_context *ctx, descent *d, uint32_t width) {
    nci_nearest narrow = *d->nearest;
    netcentral_status status = nci_nearest_init(ctx, d->nearest, d->points->count, width);
    for (uint32_t point = 0; status == NETCENTRAL_OK && point < narrow.count; point++)
        memcpy(nci_nearest_list(d->nearest, point), nci_nearest_list(&narrow, point),
               narrow.width * sizeof(nci_key));
    nci_nearest_free(&narrow);
    NCI_TRY(status);

    free_candidates(d);
    d->sample_size = (uint32_t)NCI_MIN((uint64_t)width * 2, MAX_CANDIDATES);
    for (int kind = 0; kind < 2; kind++) {
        d->candidates[kind].points =
            nci_alloc(ctx, d->points->count, d->sample_size * sizeof(uint32_t));
        d->candidates[kind].offered = NCI_NEW_RAW(ctx, uint32_t, d->points->count);
        if (!d->candidates[kind].points || !d->candidates[kind].offered)
            return NETCENTRAL_ERROR_MEMORY;
    }
    NCI_TRY(join_trees(ctx, d));
    return nci_parallel(ctx, NULL, nci_divide_up(d->tree.count, TASK_POINTS), fill_task, d);
}

static netcentral_status descend(netcentral_context *ctx, descent *d, uint32_t k,
                                 nci_descent_plan plan, nci_descent_outcome *outcome) {
    nci_recall_sample sample;
    NCI_TRY(nci_recall_sample_draw(ctx, d->points, k, NCI_RECALL_SAMPLE,
                                   nci_random_bits(&d->random), &sample));
    uint64_t width = NCI_MAX((uint64_t)k + k / 4, MIN_WIDTH), widest = d->points->count - 1;
    for (int widenings = 0; widenings <= MAX_WIDENINGS; widenings++, width += width / 2) {
        NCI_TRY(widen(ctx, d, (uint32_t)NCI_MIN(width, widest)));
        for (bool stalled = false; !stalled;) {
            NCI_TRY(run_round(ctx, d, &stalled));
            outcome->recall = nci_recall_sample_score(&sample, d->nearest);
            if (outcome->recall >= plan.recall)
                return NETCENTRAL_OK;
            double shortfall = stalled ? (1 - outcome->recall) / (1 - plan.recall) : 1;
            outcome->out_of_pairs = d->pairs * pow(shortfall, COST_EXPONENT) > plan.max_pairs;
            if (outcome->out_of_pairs)
                return NETCENTRAL_OK;
            NCI_TRY(netcentral_context_poll(
                ctx, "finding neighbours", (uint64_t)(1000 * outcome->recall / plan.recall), 1000));
        }
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_search_descent(netcentral_context *ctx, const nci_points *points, uint32_t k,
                                     nci_descent_plan plan, nci_nearest *nearest,
                                     nci_descent_outcome *outcome) {
    assert(k > 0 && k < points->count);
    *nearest = (nci_nearest){0};
    *outcome = (nci_descent_outcome){0};
    descent d = {.points = points,
                 .kernels = nci_distance_kernels_choose(),
                 .nearest = nearest,
                 .random = nci_random_stream(plan.seed, 0)};
    netcentral_status status = descend(ctx, &d, k, plan, outcome);
    free_candidates(&d);
    nci_free(d.tree.order);
    return status;
}
