/* A batch of walks advances one step at a time, so that their cache misses overlap and a crawl
 * asks for their rows together. Paths are written down first and counted walk by walk, which
 * gives the variance between walks whatever the graph's loops. */
#include "methods/pagerank/walks.h"

#include "base/memory.h"
#include "base/order.h"

#include <assert.h>
#include <string.h>

enum { BATCH_WALKS = 512, BATCH_STEPS = 1 << 14, AHEAD = 8 };

/* One walk of a batch. Its path is paths[first] to paths[last], and it has come to paths[at]. */
typedef struct nci_path {
    nci_random random;
    size_t first, at, last;
    const uint32_t *next; /* the arc that it has chosen */
    uint32_t chosen;      /* what `next` points to, unless that is in lent arrays */
    nci_push_row row;     /* of paths[at], if `has_row` */
    bool has_row;
    nci_weighted_aim aim;
} path;

/* Systematic sampling: walks start at even distances along the residuals, from a random offset. */
typedef struct systematic_sampler {
    double spacing, position, passed;
    size_t node, last;
} systematic_sampler;

void nci_walks_free(nci_walks *walks) {
    nci_free(walks->sums);
    nci_free(walks->batch);
    nci_free(walks->paths);
    nci_free(walks->wanted);
    nci_free(walks->departures);
    nci_free(walks->strengths);
    nci_weight_sums_free(&walks->weight_sums);
    *walks = (nci_walks){.push = walks->push,
                         .seed = walks->seed,
                         .end_point = walks->end_point,
                         .with_departures = walks->with_departures};
}

void nci_walks_empty(nci_walks *walks) {
    walks->sum_count = 0;
    walks->count = walks->cut = 0;
}

void nci_walks_restart(nci_walks *walks) {
    nci_walks_empty(walks);
    walks->started = walks->steps = 0;
}

static uint32_t draw_seed(const nci_push *push, nci_random *random) {
    double share = nci_random_unit(random);
    size_t i;
    NCI_LOWER_BOUND(i, 0, push->seed_count - 1, push->seeds[i].share_so_far <= share);
    return push->nodes[push->seeds[i].node].place;
}

/* A seed, or any node if there is none. That may cost a request. */
static netcentral_status draw_start(netcentral_context *ctx, const nci_push *push,
                                    nci_random *random, uint32_t *place) {
    size_t drawn;
    if (!push->seed_count && push->crawl)
        return nci_crawl_draw(ctx, push->crawl, random, NCI_BOTH_SIDES, 1, place, &drawn);
    *place = push->seed_count ? draw_seed(push, random)
                              : (uint32_t)nci_random_below(random, push->graph->backend.node_count);
    return NETCENTRAL_OK;
}

static uint32_t next_start(const nci_push *push, systematic_sampler *systematic) {
    while (systematic->node < systematic->last &&
           systematic->passed + push->nodes[systematic->node].residual <= systematic->position)
        systematic->passed += push->nodes[systematic->node++].residual;
    systematic->position += systematic->spacing;
    return push->nodes[systematic->node].place;
}

static inline void find_row(const nci_walks *walks, path *walk) {
    walk->has_row = nci_push_peek(walks->push, walks->paths[walk->at], &walk->row);
}

static bool has_weights(const path *walk) {
    return walk->has_row && walk->row.weights && walk->row.length;
}

static netcentral_status take_aim(netcentral_context *ctx, nci_walks *walks, path *const *moving,
                                  size_t count) {
    for (size_t i = 0; i < count; i++) {
        path *walk = moving[i];
        if (i + AHEAD < count && has_weights(moving[i + AHEAD]))
            nci_weighted_prefetch(&moving[i + AHEAD]->row);
        if (has_weights(walk))
            NCI_TRY(nci_weighted_take_aim(ctx, walks->push, &walks->weight_sums,
                                          walks->paths[walk->at], &walk->row,
                                          nci_random_unit(&walk->random), &walk->aim));
    }
    return NETCENTRAL_OK;
}

/* Leaves walk->next NULL if the row cannot be read, or a restart cannot be paid for. */
static netcentral_status choose_arc(netcentral_context *ctx, nci_walks *walks, path *walk) {
    const nci_push *push = walks->push;
    if (push->crawl) /* another walk's draw may have moved its lists */
        find_row(walks, walk);
    walk->next = NULL;
    if (!walk->has_row)
        return push->crawl ? NETCENTRAL_OK : nci_push_refuse_row(ctx, push, walks->paths[walk->at]);
    nci_push_row row = walk->row;
    double strength = row.weights && row.length ? walk->aim.strength : (double)row.length;
    walks->strengths[walk->at] = strength;
    if (strength == 0) {
        netcentral_status status = draw_start(ctx, push, &walk->random, &walk->chosen);
        walk->next = status == NETCENTRAL_OK ? &walk->chosen : NULL;
        return status == NETCENTRAL_BUDGET_SPENT ? NETCENTRAL_OK : status;
    }
    walk->next = row.places + (row.weights ? nci_weighted_choose(&row, &walk->aim)
                                           : nci_random_below(&walk->random, row.length));
    __builtin_prefetch(walk->next);
    if (push->crawl) {
        walk->chosen = *walk->next;
        walk->next = &walk->chosen;
    }
    return NETCENTRAL_OK;
}

static netcentral_status read_rows(netcentral_context *ctx, nci_walks *walks, path *const *moving,
                                   size_t count) {
    for (size_t i = 0; i < count; i++)
        walks->wanted[i] = walks->paths[moving[i]->at];
    netcentral_status status = nci_crawl_read(ctx, walks->push->crawl, walks->wanted, count,
                                              NETCENTRAL_OUT, NETCENTRAL_UNLIMITED);
    return status == NETCENTRAL_BUDGET_SPENT ? NETCENTRAL_OK : status;
}

/* Moves each walk by one step, and keeps in `moving` those that go on. */
static netcentral_status step(netcentral_context *ctx, nci_walks *walks, path **moving,
                              size_t *count) {
    const nci_push *push = walks->push;
    if (push->crawl)
        NCI_TRY(read_rows(ctx, walks, moving, *count));
    for (size_t i = 0; push->pages && i < *count; i++)
        NCI_TRY(nci_push_verify(ctx, push, walks->paths[moving[i]->at]));
    for (size_t i = 0; i < *count; i++)
        find_row(walks, moving[i]);
    if (nci_graph_is(push->graph, NETCENTRAL_WEIGHTED))
        NCI_TRY(take_aim(ctx, walks, moving, *count));
    for (size_t i = 0; i < *count; i++)
        NCI_TRY(choose_arc(ctx, walks, moving[i]));
    size_t kept = 0;
    for (size_t i = 0; i < *count; i++) {
        path *walk = moving[i];
        if (!walk->next)
            continue;
        uint32_t place = *walk->next;
        if (!push->crawl) {
            if (place >= push->graph->backend.node_count)
                return nci_push_refuse_row(ctx, push, walks->paths[walk->at]);
            nci_push_prefetch(push, place);
        }
        walks->paths[++walk->at] = place;
        moving[kept] = walk;
        kept += walk->at < walk->last;
    }
    *count = kept;
    return NETCENTRAL_OK;
}

/* Draws lengths and starts for at most `most` walks. One from a residual takes a step more, since
 * the push has counted its start already. *count is set also if the budget runs out. */
static netcentral_status start_batch(netcentral_context *ctx, nci_walks *walks,
                                     systematic_sampler *systematic, uint64_t most, size_t *count) {
    double steps_per_log = 1 / log(walks->push->damping);
    size_t used = 0;
    for (*count = 0; *count < most && *count < BATCH_WALKS && used < BATCH_STEPS; ++*count) {
        nci_random random = nci_random_stream(walks->seed, walks->started++);
        uint64_t steps = (uint64_t)(log(nci_random_unit(&random)) * steps_per_log) + !!systematic;
        NCI_TRY(NCI_RESERVE(ctx, walks->paths, walks->path_capacity, used + steps + 1));
        NCI_TRY(NCI_RESERVE(ctx, walks->strengths, walks->strength_capacity, used + steps + 1));
        if (systematic)
            walks->paths[used] = next_start(walks->push, systematic);
        else
            NCI_TRY(draw_start(ctx, walks->push, &random, &walks->paths[used]));
        walks->batch[*count] =
            (path){.random = random, .first = used, .at = used, .last = used + steps};
        used += steps + 1;
    }
    return NETCENTRAL_OK;
}

/* Packs the paths, or their end points, at the front of `paths`; each walk's then run from first up
 * to last. Tells whether the budget cut one short. */
static bool pack_visits(nci_walks *walks, size_t count) {
    size_t packed = 0;
    bool unpaid = false;
    for (path *walk = walks->batch; walk < walks->batch + count; walk++) {
        size_t from = walks->end_point ? walk->last : walk->first;
        if (walk->at < walk->last) {
            walks->cut++;
            unpaid |= !nci_crawl_is_lost(walks->push->crawl, walks->paths[walk->at]);
        }
        walks->steps += walk->at - walk->first;
        walk->first = packed;
        walks->strengths[walk->at] = 0; /* no step leaves its end */
        for (; from <= walk->at; from++, packed++) {
            walks->paths[packed] = walks->paths[from];
            walks->strengths[packed] = walks->strengths[from];
        }
        walk->last = packed;
    }
    return unpaid;
}

static netcentral_status count_departures(netcentral_context *ctx, nci_walks *walks, size_t count) {
    const nci_push *push = walks->push;
    NCI_TRY(NCI_RESERVE(ctx, walks->departures, walks->departure_capacity, push->count));
    memset(walks->departures + walks->sum_count, 0,
           (push->count - walks->sum_count) * sizeof(nci_departures));
    for (size_t j = 0; j < count; j++)
        for (size_t i = walks->batch[j].first; i + 1 < walks->batch[j].last; i++) {
            nci_departures *from = &walks->departures[push->numbered[i]];
            from->halves[(walks->count + j) % 2] += i > walks->batch[j].first;
            from->strength = walks->strengths[i];
        }
    return NETCENTRAL_OK;
}

static netcentral_status count_visits(netcentral_context *ctx, nci_walks *walks, size_t count,
                                      bool skip_start) {
    nci_push *push = walks->push;
    NCI_TRY(nci_push_number(ctx, push, walks->paths, walks->batch[count - 1].last));
    if (walks->with_departures)
        NCI_TRY(count_departures(ctx, walks, count));
    NCI_TRY(NCI_RESERVE(ctx, walks->sums, walks->sum_capacity, push->count));
    memset(walks->sums + walks->sum_count, 0,
           (push->count - walks->sum_count) * sizeof(nci_visit_sums));
    walks->sum_count = push->count;
    /* A walk's c visits to a node are the last 1, 2, ... c there, and c^2 is the sum of 2j - 1. */
    const uint32_t *nodes = push->numbered;
    uint32_t *before = walks->paths;
    nci_visit_sums *sums = walks->sums;
    for (const path *walk = walks->batch; walk < walks->batch + count; walk++) {
        for (size_t i = walk->first + skip_start; i < walk->last; i++)
            before[i] = (uint32_t)sums[nodes[i]].visits++;
        for (size_t i = walk->first + skip_start; i < walk->last; i++)
            sums[nodes[i]].squares += 2 * ((uint32_t)sums[nodes[i]].visits - before[i]) - 1;
    }
    walks->count += count;
    return NETCENTRAL_OK;
}

static netcentral_status walk_batch(netcentral_context *ctx, nci_walks *walks, size_t count) {
    path *moving[BATCH_WALKS];
    size_t moving_count = 0;
    if (walks->push->pages)
        walks->push->pages = nci_graph_unverified_pages(walks->push->graph);
    for (size_t i = 0; i < count; i++) {
        moving[moving_count] = &walks->batch[i];
        moving_count += walks->batch[i].at < walks->batch[i].last;
    }
    while (moving_count)
        NCI_TRY(step(ctx, walks, moving, &moving_count));
    return NETCENTRAL_OK;
}

static netcentral_status run(netcentral_context *ctx, nci_walks *walks,
                             systematic_sampler *systematic, uint64_t total) {
    if (!walks->batch && !(walks->batch = NCI_NEW_RAW(ctx, path, BATCH_WALKS)))
        return NETCENTRAL_ERROR_MEMORY;
    if (!walks->wanted && !(walks->wanted = NCI_NEW_RAW(ctx, uint32_t, BATCH_WALKS)))
        return NETCENTRAL_ERROR_MEMORY;
    bool unpaid = false;
    size_t count;
    for (uint64_t done = 0; done < total; done += count) {
        NCI_TRY(netcentral_context_poll(ctx, "walking", walks->count, 0));
        netcentral_status status = start_batch(ctx, walks, systematic, total - done, &count);
        if (status != NETCENTRAL_OK && (status != NETCENTRAL_BUDGET_SPENT || !count))
            return status;
        NCI_TRY(walk_batch(ctx, walks, count));
        unpaid |= pack_visits(walks, count);
        NCI_TRY(count_visits(ctx, walks, count, systematic != NULL));
    }
    return unpaid ? NETCENTRAL_BUDGET_SPENT : NETCENTRAL_OK;
}

netcentral_status nci_walks_from_seeds(netcentral_context *ctx, nci_walks *walks, uint64_t count) {
    walks->mass = 1;
    return run(ctx, walks, NULL, count);
}

netcentral_status nci_walks_from_residuals(netcentral_context *ctx, nci_walks *walks,
                                           uint64_t count) {
    const nci_push *push = walks->push;
    systematic_sampler systematic = {0};
    double total = 0;
    for (size_t node = 0; node < push->count; node++) {
        total += push->nodes[node].residual;
        systematic.last = push->nodes[node].residual > 0 ? node : systematic.last;
    }
    nci_random random = nci_random_stream(walks->seed, walks->started++);
    systematic.spacing = total / (double)count;
    systematic.position = systematic.spacing * nci_random_unit(&random);
    walks->mass = push->damping * total / push->kept;

    netcentral_status status = run(ctx, walks, &systematic, count);
    if (status != NETCENTRAL_OK)
        nci_walks_empty(walks);
    return status;
}

double nci_walks_variance(const nci_walks *walks, size_t node) {
    assert(walks->count > 0);
    double visits = (double)nci_walks_visits(walks, node), worth = nci_walks_visit_worth(walks);
    double squares = visits > 0 ? (double)walks->sums[node].squares : 0;
    double deviations = squares - visits * visits / (double)walks->count;
    return worth * worth * NCI_MAX(deviations, 1);
}
