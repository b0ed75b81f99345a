/* One walk waits for memory twice a step: for its row's offsets, and for the target it drew. Here a
 * group of walks takes each half of a step together, and each asks for its next cache line a whole
 * pass before it needs it, so the misses overlap. Rows are checked as they are used, which lets a
 * mapped file be walked without reading all of it. */
#include "methods/walk/interleaved.h"

#include "base/parallel.h"

#include <assert.h>

enum { GROUP = 128, LINE_NODES = 8, STEPS_WORTH_A_THREAD = 1 << 14 };

typedef struct walk_job {
    const nci_walk_arrays *arrays;
    const nci_walk_rule *rule;
    nci_walk *walks;
    size_t count, group_size, rounds;
    uint64_t *nodes;
    size_t stride;
} walk_job;

typedef struct group {
    netcentral_context *ctx;
    netcentral_status status; /* of the checksums */
    size_t count;
    nci_random random[GROUP];
    uint32_t node[GROUP], previous[GROUP], proposed[GROUP];
    uint64_t choice[GROUP]; /* a position in the row if that is kept, or else among all arcs */
    nci_walk_row row[GROUP];
} group;

/* Whether a step looks at its row again after the choice. */
NCI_ALWAYS_INLINE bool keeps_row(const nci_walk_rule *rule) {
    return rule->weighted || rule->kind == NCI_WALK_METROPOLIS ||
           rule->kind == NCI_WALK_NON_BACKTRACKING;
}

NCI_ALWAYS_INLINE double strength_of(const nci_walk_arrays *arrays, bool weighted, uint32_t v) {
    const uint64_t *offsets = arrays->csr.offsets;
    return weighted ? arrays->strengths[v] : (double)(int64_t)(offsets[v + 1] - offsets[v]);
}

static bool verify_all(const nci_walk_arrays *arrays, group *g, const uint32_t *nodes) {
    netcentral_status status = NETCENTRAL_OK;
    for (size_t i = 0; i < g->count && status == NETCENTRAL_OK; i++)
        status = nci_pages_check_row(g->ctx, arrays->pages, &arrays->csr, nodes[i]);
    g->status = status;
    return status == NETCENTRAL_OK;
}

/* This pass and the next return how many walks they got through before a damaged row. */
NCI_ALWAYS_INLINE size_t choose_all(const nci_walk_arrays *arrays, const nci_walk_rule *rule,
                                    group *g, size_t count) {
    const nci_csr *csr = &arrays->csr;
    for (size_t i = 0; i < count; i++) {
        const uint64_t *bounds = csr->offsets + g->node[i];
        uint64_t begin = bounds[0], end = bounds[1];
        if (begin > end || end > csr->arc_count)
            return i;
        nci_walk_row row = {csr->targets + begin, end - begin,
                            strength_of(arrays, rule->weighted, g->node[i]),
                            rule->weighted ? csr->weights + begin : NULL,
                            rule->weighted ? arrays->alias + begin : NULL};
        uint64_t choice = nci_step_choose(rule, &row, &g->random[i]);
        if (choice >= NCI_STEP_RESTART) {
            g->choice[i] = choice;
            continue;
        }
        g->choice[i] = keeps_row(rule) ? choice : begin + choice;
        if (keeps_row(rule))
            g->row[i] = row;
        __builtin_prefetch(row.targets + choice);
        if (rule->weighted)
            __builtin_prefetch(row.alias + choice);
    }
    return count;
}

NCI_ALWAYS_INLINE uint64_t destination(const nci_walk_arrays *arrays, const nci_walk_rule *rule,
                                       group *g, size_t i) {
    uint64_t choice = g->choice[i];
    if (__builtin_expect(choice < NCI_STEP_RESTART, true))
        return keeps_row(rule)
                   ? nci_step_follow(rule, &g->row[i], choice, g->previous[i], &g->random[i])
                   : arrays->csr.targets[choice];
    if (nci_step_goes_to_start(rule, choice))
        return rule->starts[nci_random_below(&g->random[i], rule->start_count)];
    return nci_random_below(&g->random[i], arrays->csr.node_count);
}

NCI_ALWAYS_INLINE size_t follow_all(const nci_walk_arrays *arrays, const nci_walk_rule *rule,
                                    group *g, size_t count, uint64_t *nodes) {
    for (size_t i = 0; i < count; i++) {
        uint64_t next = destination(arrays, rule, g, i);
        if (next >= arrays->csr.node_count)
            return i;
        /* One row in eight ends in the next cache line. */
        __builtin_prefetch(arrays->csr.offsets + next);
        __builtin_prefetch(arrays->csr.offsets + next + 1);
        if (rule->weighted)
            __builtin_prefetch(arrays->strengths + next);
        if (rule->kind == NCI_WALK_NON_BACKTRACKING)
            g->previous[i] = g->choice[i] < NCI_STEP_RESTART ? g->node[i] : UINT32_MAX;
        if (rule->kind == NCI_WALK_METROPOLIS)
            g->proposed[i] = (uint32_t)next;
        else
            nodes[i] = g->node[i] = (uint32_t)next;
    }
    return count;
}

NCI_ALWAYS_INLINE void accept_all(const nci_walk_arrays *arrays, const nci_walk_rule *rule,
                                  group *g, size_t count, uint64_t *nodes) {
    for (size_t i = 0; i < count; i++) {
        bool stays =
            g->choice[i] < NCI_STEP_RESTART &&
            !nci_step_accept(g->row[i].strength,
                             strength_of(arrays, rule->weighted, g->proposed[i]), &g->random[i]);
        nodes[i] = g->node[i] = stays ? g->node[i] : g->proposed[i];
    }
}

/* Inlined once for each kind, so that every test of the rule is settled at compile time. */
NCI_ALWAYS_INLINE size_t run_as(const walk_job *job, group *g, uint64_t *nodes, nci_walk_kind kind,
                                bool weighted) {
    const nci_walk_arrays arrays = *job->arrays;
    const size_t count = g->count;
    nci_walk_rule rule = *job->rule;
    rule.kind = kind;
    rule.weighted = weighted;
    for (size_t round = 0; round < job->rounds; round++) {
        uint64_t *written = nodes + round * job->stride;
        for (size_t i = 0; i < count; i += LINE_NODES)
            __builtin_prefetch(written + i, 1);
        if (arrays.pages && !verify_all(job->arrays, g, g->node))
            return 0;
        size_t reached = choose_all(&arrays, &rule, g, count);
        if (reached == count)
            reached = follow_all(&arrays, &rule, g, count, written);
        if (reached < count)
            return reached;
        if (kind != NCI_WALK_METROPOLIS)
            continue;
        if (arrays.pages && !verify_all(job->arrays, g, g->proposed))
            return 0;
        accept_all(&arrays, &rule, g, count, written);
    }
    return count;
}

static size_t run(const walk_job *job, group *g, uint64_t *nodes) {
    if (job->rule->weighted)
        return run_as(job, g, nodes, job->rule->kind, true);
    switch (job->rule->kind) {
    case NCI_WALK_SIMPLE:
        return run_as(job, g, nodes, NCI_WALK_SIMPLE, false);
    case NCI_WALK_JUMPS:
        return run_as(job, g, nodes, NCI_WALK_JUMPS, false);
    case NCI_WALK_METROPOLIS:
        return run_as(job, g, nodes, NCI_WALK_METROPOLIS, false);
    case NCI_WALK_NON_BACKTRACKING:
        return run_as(job, g, nodes, NCI_WALK_NON_BACKTRACKING, false);
    default:
        return run_as(job, g, nodes, NCI_WALK_RESTART, false);
    }
}

static netcentral_status run_group(netcentral_context *ctx, void *argument, size_t task,
                                   size_t worker) {
    const walk_job *job = argument;
    size_t first = task * job->group_size;
    nci_walk *walks = job->walks + first;
    group g = {.ctx = ctx, .count = NCI_MIN(job->group_size, job->count - first)};
    (void)worker;
    for (size_t i = 0; i < g.count; i++) {
        g.random[i] = walks[i].random;
        g.node[i] = (uint32_t)walks[i].node;
        g.previous[i] = walks[i].has_previous ? (uint32_t)walks[i].previous : UINT32_MAX;
    }
    size_t reached = run(job, &g, job->nodes + first);
    NCI_TRY(g.status);
    if (reached < g.count) {
        NCI_TRY(nci_csr_check_row(ctx, &job->arrays->csr, g.node[reached]));
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "the graph changed during a walk");
    }
    for (size_t i = 0; i < g.count; i++)
        walks[i] =
            (nci_walk){g.random[i], g.node[i], g.previous[i], true, g.previous[i] != UINT32_MAX};
    return NETCENTRAL_OK;
}

netcentral_status nci_walk_interleaved(netcentral_context *ctx, const nci_walk_arrays *arrays,
                                       const nci_walk_rule *rule, nci_walk *walks, size_t count,
                                       size_t rounds, uint64_t *nodes, size_t stride) {
    assert(count > 0 && count <= stride && (!rule->weighted || arrays->alias));
    /* Groups are whole cache lines of output wide, so that threads do not share one. */
    size_t threads = nci_workers(ctx, count * rounds / STEPS_WORTH_A_THREAD);
    size_t group_size =
        (size_t)NCI_MIN(GROUP, LINE_NODES * nci_divide_up(count, LINE_NODES * threads));
    walk_job job = {arrays, rule, walks, count, group_size, rounds, nodes, stride};
    uint32_t allowed = ctx->threads;
    ctx->threads = (uint32_t)threads;
    netcentral_status status = nci_parallel_uninterruptible(
        ctx, (size_t)nci_divide_up(count, group_size), run_group, &job);
    ctx->threads = allowed;
    return status;
}
