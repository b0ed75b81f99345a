/* The default method alternates two steps: push until the work has doubled, then send walks after
 * the mass that is left (Wang et al. 2017). The walks remove the bias of the push and measure what
 * is still uncertain, which tells whether to stop, to add walks or to push on. Where mass stays
 * near the seeds pushing does most of the work, and where it spreads fast the walks do. */
#include "methods/pagerank/query.h"

#include "base/memory.h"
#include "methods/pagerank/refine.h"

enum {
    FIRST_ARCS = 1 << 13,   /* pushed before the first walks */
    SMALL_NODES = 256,      /* a part so small is pushed to the end, */
    SMALL_ARCS = 1 << 18,   /* unless that takes longer than this */
    PATIENT_ARCS = 1 << 24, /* spent on scores that are below the tolerance */
    FEWEST_WALKS = 64,
    WALK_BUDGET_SHARE = 8, /* walks may take one in so many of the requests left */
    SPENT_HALVINGS = 16,   /* of the threshold, on rows that are paid for */
    FAR_SHARE = 16,        /* a push that reaches one node in so many may give up */
    CACHED_ARCS = 1 << 22  /* kept from one query to the next */
};

/* Of the walks, for each arc that the push has followed. A step costs about as much as three. */
#define FEWEST_STEPS_PER_ARC 0.2
#define MOST_STEPS_PER_ARC 4

/* Refining may read so many arcs for each one pushed. It makes a step worth more. */
#define REFINED_PER_ARC 8
#define REFINED_STEP_WORTH 3

/* Refining takes a node's row for its in-links, and reads rows that the rule did not ask for. */
static bool may_refine(const netcentral_graph *graph, const nci_pagerank_config *config) {
    return config->method == NCI_PAGERANK_PUSH && config->budget == NETCENTRAL_UNLIMITED &&
           !nci_graph_is(graph, NETCENTRAL_DIRECTED | NETCENTRAL_METERED | NETCENTRAL_LIVE);
}

netcentral_status nci_query_init(netcentral_context *ctx, nci_query *query, netcentral_graph *graph,
                                 const nci_pagerank_config *config, uint64_t k) {
    bool lent = !nci_push_needs_crawl(graph) && config->budget == NETCENTRAL_UNLIMITED;
    *query = (nci_query){.config = config, .k = k, .most_explored = SIZE_MAX};
    query->order.ties = nci_pagerank_ties(config);
    nci_push_init(&query->push, graph, lent ? NULL : &query->crawl, config->damping);
    query->walks = (nci_walks){.push = &query->push,
                               .seed = config->seed,
                               .end_point = config->method == NCI_PAGERANK_END_POINT,
                               .with_departures = may_refine(graph, config)};
    if (!lent)
        NCI_TRY(nci_crawl_init(ctx, &query->crawl, graph, &config->costs, config->budget));
    return nci_selection_init(ctx, &query->selection, graph, config, query->push.crawl);
}

/* Pushing to the tolerance costs some twenty times more for each node in reach than the exact
 * method does for each node of the graph. A block costs about as much as pushing every arc once. */
void nci_query_limit(nci_query *query, size_t sharing) {
    const netcentral_graph *graph = query->push.graph;
    uint64_t n = graph->backend.node_count;
    uint64_t arcs =
        graph->facts.counted ? graph->facts.edges : graph->lent[NETCENTRAL_OUT].arc_count;
    arcs *= graph->facts.counted && !nci_graph_is(graph, NETCENTRAL_DIRECTED) ? 2 : 1;
    query->most_explored = n / FAR_SHARE;
    query->most_work = sharing ? (n + arcs) / sharing : 0;
}

void nci_query_free(nci_query *query) {
    if (query->push.crawl)
        nci_crawl_free(&query->crawl);
    nci_push_free(&query->push);
    nci_walks_free(&query->walks);
    nci_selection_free(&query->selection);
    nci_free(query->order.items);
}

/* Ends the query with what there is, if `status` is a reason to stop. */
static netcentral_status stop_early(netcentral_context *ctx, nci_query *query,
                                    netcentral_status status) {
    if (!nci_is_stop(status))
        return status;
    query->stop = nci_stop_name(status);
    return nci_answer_estimate(ctx, query, NAN);
}

static netcentral_status walk_until_settled(netcentral_context *ctx, nci_query *query) {
    const nci_pagerank_config *config = query->config;
    bool fixed = config->walks != NCI_AUTO_INTEGER, spent = false;
    uint64_t most = fixed ? config->walks : config->max_walks;
    for (;;) {
        uint64_t done = query->walks.count, more = fixed ? most : NCI_MAX(done / 8, FEWEST_WALKS);
        netcentral_status status =
            nci_walks_from_seeds(ctx, &query->walks, NCI_MIN(more, most - done));
        if (status == NETCENTRAL_BUDGET_SPENT)
            spent = true;
        else if (status != NETCENTRAL_OK)
            return stop_early(ctx, query, status);
        NCI_TRY(nci_answer_estimate(ctx, query, NAN));
        bool settled =
            !fixed && (spent ? nci_answer_is_precise(query) : nci_answer_is_settled(query));
        /* Walks from seeds stay on the rows at hand, but walks from uniform nodes miss them. */
        if (settled || query->walks.count == most || (spent && !query->push.seed_count)) {
            query->stop = spent ? "budget" : fixed ? "complete" : settled ? "rule" : "iterations";
            return NETCENTRAL_OK;
        }
    }
}

/* Whether pushing alone has brought the scores within the tolerance. While there is room in the
 * list, that takes every node in reach; else, the tolerance is relative to the k-th score. */
static netcentral_status check_converged(netcentral_context *ctx, nci_query *query,
                                         bool *converged) {
    const nci_push *push = &query->push;
    double bound = 0, tolerance = query->config->tolerance;
    bool closed = true;
    *converged = false;
    for (const nci_push_node *node = push->nodes; node < push->nodes + push->count; node++) {
        if (nci_push_state(push, node) == NCI_FAILED)
            continue;
        bound += push->damping * node->residual / push->kept;
        closed &= node->settled > 0 || node->residual == 0;
        if (bound > tolerance)
            return NETCENTRAL_OK;
    }
    NCI_TRY(nci_answer_estimate(ctx, query, 0));
    const nci_order *order = &query->order;
    *converged = closed || bound < 1e-280 || push->arcs > PATIENT_ARCS ||
                 (order->count > order->k && bound <= tolerance * order->items[order->k].score);
    return NETCENTRAL_OK;
}

static bool can_pay_for(const nci_query *query, double walks) {
    const nci_push *push = &query->push;
    return !push->crawl ||
           WALK_BUDGET_SHARE * walks / (1 - push->damping) <= (double)nci_crawl_left(push->crawl);
}

static double walks_at(const nci_query *query, double steps_per_arc) {
    double worth = query->walks.with_departures ? REFINED_STEP_WORTH : 1;
    return worth * steps_per_arc * (double)query->push.arcs * (1 - query->push.damping);
}

/* How many walks should follow the push so far: none while it is too early to judge, or while the
 * requests would be better spent on pushing. */
static uint64_t walks_due(const nci_query *query, uint64_t last_arcs) {
    const nci_push *push = &query->push;
    if (push->count <= query->k || push->arcs < FIRST_ARCS || push->arcs < 2 * last_arcs ||
        (push->count <= SMALL_NODES && push->arcs < SMALL_ARCS))
        return 0;
    double walks = fmax(FEWEST_WALKS, walks_at(query, FEWEST_STEPS_PER_ARC));
    return can_pay_for(query, walks) ? (uint64_t)walks : 0;
}

/* How many walks to add to those that left the list unsettled: none if, with errors that fall as
 * the root of their number, it would take so many that pushing on costs less. */
static uint64_t more_walks_due(const nci_query *query) {
    double done = (double)query->walks.count, growth = pow(nci_answer_shortfall(query), 2);
    if (done * growth > walks_at(query, MOST_STEPS_PER_ARC))
        return 0;
    double walks = done * fmin(fmax(growth - 1, 0.25), 1);
    return can_pay_for(query, walks) ? (uint64_t)walks : 0;
}

static netcentral_status follow_residuals(netcentral_context *ctx, nci_query *query, uint64_t walks,
                                          bool *settled) {
    for (; walks; walks = more_walks_due(query)) {
        NCI_TRY(nci_walks_from_residuals(ctx, &query->walks, walks));
        NCI_TRY(nci_answer_estimate(ctx, query, NAN));
        if (query->walks.with_departures && nci_answer_shortfall(query) > 1)
            NCI_TRY(nci_refine(ctx, &query->walks, &query->selection,
                               REFINED_PER_ARC * query->push.arcs, &query->order));
        if ((*settled = nci_answer_is_settled(query)))
            break;
    }
    return NETCENTRAL_OK;
}

/* Spends what is left of the budget, and lets the mass settle on the rows that were read. */
static netcentral_status use_up_budget(netcentral_context *ctx, nci_query *query,
                                       double threshold) {
    netcentral_status status = NETCENTRAL_BUDGET_SPENT;
    for (int i = 1; i <= SPENT_HALVINGS && (!status || status == NETCENTRAL_BUDGET_SPENT); i++)
        status = nci_push_run(ctx, &query->push, ldexp(threshold, -i));
    return stop_early(ctx, query, status == NETCENTRAL_OK ? NETCENTRAL_BUDGET_SPENT : status);
}

/* A list that is still short so far out is unlikely to be settled before the limit. */
static netcentral_status check_limit(netcentral_context *ctx, nci_query *query, bool *passed) {
    uint64_t work = query->push.arcs + query->walks.steps;
    bool far = query->push.count > query->most_explored;
    *passed = far && query->config->automatic && work >= query->most_work;
    if (*passed || !far || work < query->most_work / FAR_SHARE)
        return NETCENTRAL_OK;
    NCI_TRY(nci_answer_estimate(ctx, query, NAN));
    *passed = nci_answer_may_lack_nodes(query) ||
              (nci_answer_is_short(query) && work >= query->most_work);
    return NETCENTRAL_OK;
}

/* Pushes down to a threshold, and adds walks if they are due. When *done, it has set the stop. */
static netcentral_status run_stage(netcentral_context *ctx, nci_query *query, double threshold,
                                   uint64_t *last_arcs, bool *done) {
    nci_walks_empty(&query->walks);
    NCI_TRY(nci_push_run(ctx, &query->push, threshold));
    NCI_TRY(check_limit(ctx, query, done));
    query->stop = NULL;
    if (*done)
        return NETCENTRAL_OK;
    query->stop = "complete";
    NCI_TRY(check_converged(ctx, query, done));
    uint64_t walks = *done ? 0 : walks_due(query, *last_arcs);
    if (walks == 0)
        return NETCENTRAL_OK;
    *last_arcs = query->push.arcs;
    query->stop = "rule";
    return follow_residuals(ctx, query, walks, done);
}

static netcentral_status push_until_settled(netcentral_context *ctx, nci_query *query) {
    uint64_t last_arcs = 0;
    bool done = false;
    for (int halvings = 0; !done; halvings++) {
        double threshold = ldexp(1, -halvings);
        netcentral_status status = run_stage(ctx, query, threshold, &last_arcs, &done);
        if (status == NETCENTRAL_BUDGET_SPENT)
            return use_up_budget(ctx, query, threshold);
        if (status != NETCENTRAL_OK)
            return stop_early(ctx, query, status);
    }

    return NETCENTRAL_OK;
}

/* Keeps what a batch caches within bounds. Under a budget, the budget does that. */
static void trim_caches(nci_query *query) {
    bool forget = query->push.crawl && query->crawl.budget == NETCENTRAL_UNLIMITED &&
                  query->crawl.arcs_held > CACHED_ARCS;
    if (forget)
        nci_crawl_forget(&query->crawl);
    if (forget || query->walks.weight_sums.count > CACHED_ARCS)
        nci_walks_free(&query->walks);
}

/* On a crawl only reading tells whether a seed exists. */
static netcentral_status check_seeds(netcentral_context *ctx, const nci_query *query) {
    const nci_push *push = &query->push;
    char name[NCI_SHORT_NAME_SIZE];
    for (size_t i = 0; push->crawl && i < push->seed_count; i++) {
        uint32_t node = push->seeds[i].node, state = nci_push_state(push, &push->nodes[node]);
        if (state == NCI_GONE && push->seed_count != push->graph->backend.node_count)
            return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND, "seed %s is not in the graph",
                            nci_graph_short_name(ctx, push->graph, nci_push_id(push, node), name));
        if (state == NCI_FAILED && push->seed_count == 1)
            return nci_fail(ctx, NETCENTRAL_ERROR_BACKEND, "the links of seed %s could not be read",
                            nci_graph_short_name(ctx, push->graph, nci_push_id(push, node), name));
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_query_run(netcentral_context *ctx, nci_query *query, nci_seeds seeds) {
    trim_caches(query);
    nci_walks_restart(&query->walks);
    if (seeds.count)
        NCI_TRY(nci_push_start(ctx, &query->push, seeds.ids, seeds.weights, seeds.count));
    nci_selection_forget(&query->selection);
    netcentral_status status = nci_selection_exclude(ctx, &query->selection, seeds);
    query->stop = "complete";
    if (status != NETCENTRAL_OK)
        NCI_TRY(stop_early(ctx, query, status));
    else if (query->selection.most == 0)
        NCI_TRY(nci_answer_estimate(ctx, query, 0));
    else
        NCI_TRY((nci_pagerank_only_walks(query->config) ? walk_until_settled
                                                        : push_until_settled)(ctx, query));
    return check_seeds(ctx, query);
}
