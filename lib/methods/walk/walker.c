/* Random walks. From a node u of strength d, a walk follows the arc (u, v) with probability
 * w_uv / d, and:
 *
 *     jumps                jumps to a uniform node with probability alpha / (d + alpha) instead
 *     metropolis-hastings  accepts the move with probability min(1, d / d_v)
 *     non-backtracking     leaves out the node that it came from, if there is another
 *     restart              goes to a start node with probability 1 - damping instead
 *
 * On an undirected graph the walk with jumps visits a node in proportion to d + alpha
 * (Avrachenkov, Litvak, Sokol and Towsley, "Quick detection of nodes with large degrees", 2012),
 * and the Metropolis-Hastings walk visits all alike.
 *
 * step.h has the step. This file picks the driver for the graph, and gives the walks steps in
 * turn. */
#include "methods/walk/walker.h"

#include "base/memory.h"
#include "table/result.h"

#include <string.h>

enum {
    STEPS_BETWEEN_POLLS = 1 << 21,
    /* Without a budget the cache is dropped at this size, some 100 MB. */
    MOST_CACHED_NODES = 1 << 20,
    MOST_CACHED_ARCS = 1 << 23,
    /* Compacting so many nodes and edges costs about as much as a step or an arc of a crawl. */
    SIZE_PER_CRAWLED_STEP = 128,
    SIZE_PER_CRAWLED_ARC = 8
};

typedef struct walker_config {
    int kind, use_weights;
    uint64_t walkers, budget, seed;
    double alpha, damping;
    nci_costs costs;
} walker_config;

const nci_option nci_walker_options[] = {
    NCI_OPTION(walker_config, kind, NCI_CHOICE, "simple",
               "simple|jumps|metropolis-hastings|non-backtracking|restart", "the kind of walk"),
    NCI_OPTION(walker_config, walkers, NCI_INTEGER, "1", "[1, 1e9]",
               "walks that take turns; a hundred or more per thread run far faster than one"),
    NCI_OPTION(walker_config, alpha, NCI_REAL, "1", "[0, 1e300]",
               "jumps: a node of degree d jumps with probability alpha / (d + alpha)"),
    NCI_OPTION(walker_config, damping, NCI_REAL, "0.85", "[0, 1]",
               "restart: the probability of following an edge"),
    NCI_OPTION(walker_config, use_weights, NCI_BOOLEAN, "true", NULL,
               "choose edges in proportion to their weights, if they have any"),
    NCI_OPTION(walker_config, budget, NCI_INTEGER, "auto", NULL,
               "the most requests to spend; by default there is no bound"),
    NCI_OPTION_GROUP(walker_config, costs, nci_cost_options),
    NCI_OPTION_SEED(walker_config),
    {0}};

static netcentral_status check_graph(netcentral_context *ctx, const netcentral_graph *graph,
                                     const nci_walk_rule *rule) {
    for (size_t i = 0; i < rule->start_count; i++)
        NCI_TRY(nci_graph_check_node(ctx, graph, rule->starts[i]));
    if (nci_graph_is_numbered(graph) && graph->backend.node_count == 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "the graph has no nodes to walk on");
    if (rule->kind == NCI_WALK_METROPOLIS && nci_graph_is(graph, NETCENTRAL_DIRECTED))
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "a Metropolis-Hastings walk needs an undirected graph (`directed=false`); "
                        "the other kinds can follow arcs");
    if (nci_graph_has_random_nodes(graph))
        return NETCENTRAL_OK;
    if (rule->kind == NCI_WALK_JUMPS)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "the backend has no uniform random nodes to jump to; every other `kind` "
                        "works from a start node");
    if (rule->start_count == 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "the backend has no uniform random nodes; give a start node (`from`)");
    return NETCENTRAL_OK;
}

static netcentral_status prepare_arrays(netcentral_context *ctx, netcentral_walker *walker) {
    netcentral_graph *graph = walker->crawl.graph;
    nci_walk_rule *rule = &walker->crawled.rule;
    nci_walk_arrays *arrays = &walker->arrays;
    NCI_TRY(nci_graph_compact(ctx, &graph));
    rule->weighted &= graph->lent[NETCENTRAL_OUT].weights != NULL;
    if (rule->weighted) {
        nci_free(arrays->alias); /* of an attempt that failed */
        nci_free(arrays->strengths);
        NCI_TRY(nci_alias_build_all(ctx, graph, &arrays->alias, &arrays->strengths));
    }
    arrays->csr = graph->lent[NETCENTRAL_OUT];
    arrays->pages = nci_graph_unverified_pages(graph);
    for (size_t w = 0; w < walker->count; w++) {
        nci_walk *walk = &walker->walks[w];
        if (walk->placed)
            continue;
        walk->node = rule->start_count ? rule->starts[w % rule->start_count]
                                       : nci_random_below(&walk->random, graph->backend.node_count);
        walk->placed = true;
    }
    return NETCENTRAL_OK;
}

static netcentral_status set_up(netcentral_context *ctx, netcentral_walker *walker,
                                netcentral_graph *graph, const uint64_t *starts, size_t start_count,
                                const walker_config *config) {
    NCI_TRY(nci_crawl_init(ctx, &walker->crawl, graph, &config->costs, config->budget));
    walker->count = (size_t)config->walkers;
    walker->seed = config->seed;
    walker->walks = NCI_NEW(ctx, nci_walk, walker->count);
    walker->starts = NCI_NEW(ctx, uint64_t, start_count);
    if (!walker->walks || !walker->starts)
        return NETCENTRAL_ERROR_MEMORY;
    if (start_count)
        memcpy(walker->starts, starts, start_count * sizeof *starts);
    for (size_t w = 0; w < walker->count; w++)
        walker->walks[w].random = nci_random_stream(config->seed, w);

    walker->crawled.crawl = &walker->crawl;
    walker->crawled.rule =
        (nci_walk_rule){.kind = (nci_walk_kind)config->kind,
                        .weighted = config->use_weights && nci_graph_is(graph, NETCENTRAL_WEIGHTED),
                        .alpha = config->alpha,
                        .damping = config->damping,
                        .starts = walker->starts,
                        .start_count = start_count};
    NCI_TRY(check_graph(ctx, graph, &walker->crawled.rule));

    bool on_arrays = graph->lent[NETCENTRAL_OUT].offsets && !graph->backend.random_nodes &&
                     config->budget == NETCENTRAL_UNLIMITED;
    walker->may_compact = graph->patch && config->budget == NETCENTRAL_UNLIMITED;
    return on_arrays ? prepare_arrays(ctx, walker) : NETCENTRAL_OK;
}

netcentral_status netcentral_walker_new(netcentral_context *ctx, netcentral_graph *graph,
                                        const uint64_t *starts, size_t start_count,
                                        const netcentral_options *options,
                                        netcentral_walker **walker) {
    NCI_CLEAR(walker);
    NCI_REQUIRE(ctx, graph && walker && (starts || start_count == 0));
    walker_config config;
    NCI_TRY(nci_options_read(ctx, options, nci_walker_options, &config));
    netcentral_walker *made = NCI_NEW(ctx, netcentral_walker, 1);
    if (!made)
        return NETCENTRAL_ERROR_MEMORY;
    netcentral_status status = set_up(ctx, made, graph, starts, start_count, &config);
    if (status == NETCENTRAL_OK)
        *walker = made;
    else
        netcentral_walker_free(made);
    return status;
}

void netcentral_walker_free(netcentral_walker *walker) {
    if (!walker)
        return;
    nci_crawled_clear(&walker->crawled);
    nci_crawl_free(&walker->crawl);
    nci_free(walker->arrays.alias);
    nci_free(walker->arrays.strengths);
    nci_free(walker->walks);
    nci_free(walker->starts);
    nci_free(walker);
}

static netcentral_status crawl_round(netcentral_context *ctx, netcentral_walker *walker,
                                     size_t first, size_t count, uint64_t *nodes) {
    nci_crawl *crawl = &walker->crawl;
    bool is_free =
        crawl->budget == NETCENTRAL_UNLIMITED && !nci_graph_is(crawl->graph, NETCENTRAL_METERED);
    if (is_free &&
        (nci_crawl_count(crawl) > MOST_CACHED_NODES || crawl->arcs_held > MOST_CACHED_ARCS)) {
        nci_crawled_clear(&walker->crawled);
        nci_crawl_forget(crawl);
    }
    nci_walk *walks = walker->walks + first;
    NCI_TRY(nci_crawled_place(ctx, &walker->crawled, walks, count, first));
    NCI_TRY(nci_crawled_step(ctx, &walker->crawled, walks, count));
    for (size_t i = 0; i < count; i++)
        nodes[i] = walks[i].node;
    return NETCENTRAL_OK;
}

/* After as many steps as the store has arcs, one check of all of it is cheaper than one a step. */
static netcentral_status choose_checks(netcentral_context *ctx, netcentral_walker *walker) {
    netcentral_graph *graph = walker->crawl.graph;
    nci_walk_arrays *arrays = &walker->arrays;
    if (!arrays->pages)
        return NETCENTRAL_OK;
    if (walker->steps > arrays->csr.node_count + arrays->csr.arc_count)
        NCI_TRY(nci_graph_verify(ctx, graph));
    arrays->pages = nci_graph_unverified_pages(graph);
    return NETCENTRAL_OK;
}

/* A short walk on a snapshot costs only its steps. A long one is worth a compaction. */
static netcentral_status choose_driver(netcentral_context *ctx, netcentral_walker *walker,
                                       size_t steps) {
    const netcentral_graph *graph = walker->crawl.graph;
    uint64_t size = graph->backend.node_count + graph->facts.edges;
    if (!walker->may_compact || (walker->steps + steps < size / SIZE_PER_CRAWLED_STEP &&
                                 walker->crawl.arcs_held < size / SIZE_PER_CRAWLED_ARC))
        return NETCENTRAL_OK;
    NCI_TRY(prepare_arrays(ctx, walker));
    walker->may_compact = false;
    return NETCENTRAL_OK;
}

netcentral_status nci_walker_advance(netcentral_context *ctx, netcentral_walker *walker,
                                     const char *stage, size_t steps, uint64_t *nodes,
                                     size_t *taken) {
    for (*taken = 0; *taken < steps;) {
        NCI_TRY(netcentral_context_poll(ctx, stage, *taken, steps));
        NCI_TRY(choose_driver(ctx, walker, steps - *taken));
        NCI_TRY(choose_checks(ctx, walker));
        bool on_arrays = walker->arrays.csr.offsets != NULL;
        size_t first = (size_t)(walker->steps % walker->count), rest = steps - *taken;
        size_t count = NCI_MIN(walker->count - first, rest), rounds = 1;
        if (on_arrays && count == walker->count)
            rounds = NCI_MAX(1, NCI_MIN(rest, STEPS_BETWEEN_POLLS) / count);
        NCI_TRY(on_arrays ? nci_walk_interleaved(ctx, &walker->arrays, &walker->crawled.rule,
                                                 walker->walks + first, count, rounds,
                                                 nodes + *taken, count)
                          : crawl_round(ctx, walker, first, count, nodes + *taken));
        *taken += count * rounds;
        walker->steps += count * rounds;
    }
    return NETCENTRAL_OK;
}

netcentral_status netcentral_walker_fill(netcentral_context *ctx, netcentral_walker *walker,
                                         size_t steps, uint64_t *nodes, size_t *taken) {
    NCI_REQUIRE(ctx, walker && taken && (nodes || steps == 0));
    netcentral_status status = nci_walker_advance(ctx, walker, "walking", steps, nodes, taken);
    return nci_is_stop(status) ? NETCENTRAL_OK : status;
}

netcentral_status nci_walker_finish(netcentral_context *ctx, const netcentral_walker *walker,
                                    netcentral_status stop, netcentral_result *made,
                                    netcentral_result **result) {
    nci_result_set_integer(ctx, made, "steps", walker->steps);
    if (walker->crawl.budget != NETCENTRAL_UNLIMITED ||
        nci_graph_is(walker->crawl.graph, NETCENTRAL_METERED))
        nci_result_set_integer(ctx, made, "requests", walker->crawl.spent);
    nci_result_set_text(ctx, made, "stop", nci_stop_name(stop));
    nci_result_set_integer(ctx, made, "seed", walker->seed);
    return nci_result_finish(made, result);
}

netcentral_status netcentral_walker_trace(netcentral_context *ctx, netcentral_walker *walker,
                                          uint64_t steps, netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, walker && result);
    size_t rows = (size_t)NCI_MIN(steps, SIZE_MAX);
    netcentral_result *made = nci_result_new(ctx, rows);
    uint64_t *nodes = nci_result_add_nodes(ctx, made, "node");
    uint64_t *numbers = nci_result_add_integers(ctx, made, "walker");
    uint64_t before = walker->steps;
    size_t taken = 0;
    netcentral_status status = NETCENTRAL_ERROR_MEMORY;
    if (nodes && numbers)
        status = nci_walker_advance(ctx, walker, "walking", rows, nodes, &taken);
    if (status != NETCENTRAL_OK && !nci_is_stop(status)) {
        netcentral_result_free(made);
        return status;
    }
    for (size_t i = 0; i < taken; i++)
        numbers[i] = (before + i) % walker->count;
    nci_result_truncate(made, taken);
    return nci_walker_finish(ctx, walker, status, made, result);
}
