/* The community around seeds: a set S of low conductance
 *
 *     cut(S) / min(volume(S), volume(rest)),
 *
 * among the prefixes of the nodes in order of personalized PageRank over degree (Andersen, Chung
 * and Lang, "Local graph partitioning using PageRank vectors", 2006).
 *
 * Their push threshold sets the size of what can be found, which the caller seldom knows. Here it
 * is lowered step by step, until the sweep has a community that ends inside the part explored. */
#include "base/memory.h"
#include "methods/community/sweep.h"
#include "table/result.h"

#include <netcentral/community.h>

enum {
    FIRST_ARCS = 80000,   /* pushed before the first sweep */
    MOST_ARCS = 250000,   /* after which the search gives up, unless there is a largest size, */
    FEW_NODES = 2000,     /* or the graph is so dense that fewer nodes were pushed; */
    DENSE_ARCS = 1 << 24, /* then it gives up here */
    SIZE_FACTOR = 4,      /* nodes pushed for each that the community may have, */
    MORE_NODES = 64,      /* and beyond those */
    SPENT_HALVINGS = 10   /* of the threshold, on rows that are paid for */
};

#define LEAST_MASS 1e-6 /* still to be pushed, below which the order hardly changes */

typedef struct community_config {
    uint64_t max_size;
    double damping, epsilon;
    uint64_t budget;
    nci_costs costs;
} community_config;

#define OPTION(...) NCI_OPTION(community_config, __VA_ARGS__)

const nci_option nci_community_options[] = {
    OPTION(max_size, NCI_INTEGER, "auto", "[1, inf)",
           "most nodes of the community, which also bounds the work; auto is no limit"),
    OPTION(damping, NCI_REAL, "0.95", "(0, 0.999]",
           "chance of following a link rather than restarting"),
    OPTION(epsilon, NCI_REAL, "auto", "[1e-15, 1]",
           "push until each residual is below this times its node's degree; auto goes on until a "
           "community stands out"),
    OPTION(budget, NCI_INTEGER, "auto", NULL, "most requests to spend; auto is no limit"),
    NCI_OPTION_GROUP(community_config, costs, nci_cost_options),
    {0}};

typedef struct search {
    community_config config;
    nci_crawl crawl;
    nci_push push;
    nci_sweep sweep;
    bool swept; /* since the last push */
} search;

static bool has_pushed(const nci_push *push, uint64_t nodes) {
    size_t pushed = 0;
    for (size_t node = 0; node < push->count && pushed < nodes; node++)
        pushed += push->nodes[node].settled > 0;
    return pushed >= nodes;
}

static bool has_enough_nodes(const search *s) {
    return s->config.max_size < s->push.count &&
           has_pushed(&s->push, SIZE_FACTOR * s->config.max_size + MORE_NODES);
}

static bool has_done_enough(const search *s) {
    return s->config.max_size == NCI_AUTO_INTEGER && s->push.arcs >= MOST_ARCS &&
           (s->push.arcs >= DENSE_ARCS || has_pushed(&s->push, FEW_NODES));
}

/* Mass at a node whose row failed can never move on. */
static double mass_left(const nci_push *push) {
    double sum = 0;
    for (const nci_push_node *node = push->nodes; node < push->nodes + push->count; node++)
        if (!push->crawl || push->crawl->known[node->place].state != NCI_FAILED)
            sum += node->residual;
    return sum / push->kept;
}

static netcentral_status push_to(netcentral_context *ctx, search *s, double threshold) {
    s->swept = false;
    return nci_push_run(ctx, &s->push, threshold);
}

static netcentral_status push_until_found(netcentral_context *ctx, search *s, double *threshold) {
    bool automatic = isnan(s->config.epsilon);
    for (uint64_t due = FIRST_ARCS;;) {
        /* Where mass has reached the hubs, one halving can cost ten times all before it. */
        bool gently = automatic && s->push.arcs > FIRST_ARCS / 4;
        *threshold = fmax(*threshold * (gently ? 0.8 : 0.5), s->config.epsilon);
        NCI_TRY(push_to(ctx, s, *threshold));
        if (*threshold == s->config.epsilon || has_enough_nodes(s))
            return NETCENTRAL_OK;
        if (automatic && (mass_left(&s->push) < LEAST_MASS || has_done_enough(s)))
            return NETCENTRAL_OK;
        if (!automatic || s->push.arcs < due)
            continue;
        s->swept = true;
        NCI_TRY(nci_sweep_run(ctx, &s->sweep));
        if (s->sweep.enclosed || s->sweep.cut < NCI_GOOD_CONDUCTANCE * s->sweep.volume)
            return NETCENTRAL_OK;
        due = 3 * s->push.arcs;
    }
}

static netcentral_status explore(netcentral_context *ctx, search *s) {
    double threshold = 1;
    netcentral_status status = push_until_found(ctx, s, &threshold);
    for (int i = 0; i < SPENT_HALVINGS && status == NETCENTRAL_BUDGET_SPENT; i++) {
        netcentral_status next = push_to(ctx, s, threshold /= 2);
        status = next == NETCENTRAL_OK ? status : next;
    }
    if (s->swept || (status != NETCENTRAL_OK && !nci_is_stop(status)))
        return status;
    NCI_TRY(nci_sweep_run(ctx, &s->sweep));
    return status;
}

/* On a crawl only reading tells whether a seed exists. */
static netcentral_status read_seeds(netcentral_context *ctx, search *s) {
    char name[NCI_SHORT_NAME_SIZE];
    size_t count = s->sweep.seed_count;
    uint32_t *places = NCI_NEW_RAW(ctx, uint32_t, count);
    if (!places)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++)
        places[i] = s->push.nodes[i].place;
    netcentral_status status =
        nci_crawl_read(ctx, &s->crawl, places, count, NETCENTRAL_OUT, NETCENTRAL_UNLIMITED);
    nci_free(places);
    for (size_t i = 0; i < count && (status == NETCENTRAL_OK || nci_is_stop(status)); i++) {
        nci_node_state state = s->crawl.known[s->push.nodes[i].place].state;
        if (state == NCI_PRESENT)
            continue;
        nci_graph_short_name(ctx, s->push.graph, nci_push_id(&s->push, i), name);
        if (state == NCI_GONE)
            return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND, "seed %s is not in the graph", name);
        return nci_fail(ctx, NETCENTRAL_ERROR_BACKEND, "the links of seed %s could not be read",
                        name);
    }
    return status;
}

/* Without a sweep, the rows are the seeds, and nothing is known of them. */
static void add_rows(netcentral_context *ctx, const search *s, netcentral_result *result) {
    uint64_t *nodes = nci_result_add_nodes(ctx, result, "node");
    double *scores = nci_result_add_reals(ctx, result, "score");
    const nci_ranked *order = s->sweep.order.items;
    for (size_t i = 0; nodes && scores && i < result->rows; i++) {
        nodes[i] = nci_push_id(&s->push, order ? order[i].id : i);
        scores[i] = order ? order[i].score : NAN;
    }
}

static netcentral_status report(netcentral_context *ctx, const search *s, netcentral_status stop,
                                netcentral_result **output) {
    const nci_sweep *sweep = &s->sweep;
    bool measured = sweep->size > 0, certain = false;
    double conductance = measured ? nci_sweep_conductance(sweep, &certain) : NAN;
    if (isnan(conductance))
        nci_notice(ctx, "there is no conductance, since %s",
                   !measured           ? "the links of the seeds were not all read"
                   : sweep->volume > 0 ? "no link starts outside the seeds"
                                       : "no link of any weight starts at the seeds");
    if (stop == NETCENTRAL_OK && isnan(s->config.epsilon) && has_done_enough(s) &&
        conductance >= 0.5)
        nci_notice(ctx, "no community stood out near the seeds; a large `max_size` looks further");
    netcentral_result *result = nci_result_new(ctx, measured ? sweep->size : sweep->seed_count);
    add_rows(ctx, s, result);
    nci_result_set_real(ctx, result, "conductance", conductance);
    nci_result_set_boolean(ctx, result, "certain", certain);
    nci_result_set_boolean(ctx, result, "smoothed", sweep->smoothed);
    nci_result_set_real(ctx, result, "cut", measured ? sweep->cut : NAN);
    nci_result_set_real(ctx, result, "volume", measured ? sweep->volume : NAN);
    nci_result_set_text(ctx, result, "stop", nci_stop_name(stop));
    nci_result_set_integer(ctx, result, "arcs", s->push.arcs);
    nci_result_set_integer(ctx, result, "explored", s->push.count);
    if (s->push.crawl) {
        nci_result_set_integer(ctx, result, "requests", s->crawl.spent);
        nci_result_set_integer(ctx, result, "failed", s->crawl.failed);
    }
    return nci_result_finish(result, output);
}

static netcentral_status run(netcentral_context *ctx, search *s, const uint64_t *seeds,
                             size_t count, netcentral_result **result) {
    netcentral_graph *graph = s->push.graph;
    if (s->push.crawl)
        NCI_TRY(nci_crawl_init(ctx, &s->crawl, graph, &s->config.costs, s->config.budget));
    NCI_TRY(nci_push_start(ctx, &s->push, seeds, NULL, count));
    s->sweep =
        (nci_sweep){.push = &s->push, .seed_count = s->push.count, .max_size = s->config.max_size};
    if (s->sweep.seed_count > s->config.max_size)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "`max_size` is %" PRIu64 ", but the community must hold the %zu seeds",
                        s->config.max_size, s->sweep.seed_count);
    if (nci_graph_is(graph, NETCENTRAL_DIRECTED))
        nci_notice(ctx, "the graph is directed, so only links that leave the community count "
                        "against it; open a file with `directed=false` to count all");
    if (nci_graph_is(graph, NETCENTRAL_METERED) && s->config.budget == NETCENTRAL_UNLIMITED)
        nci_notice(ctx, "no `budget` was given, so this may take tens of thousands of requests");
    netcentral_status status = s->push.crawl ? read_seeds(ctx, s) : NETCENTRAL_OK;
    if (status == NETCENTRAL_OK)
        status = explore(ctx, s);
    if (status == NETCENTRAL_OK && isnan(s->config.epsilon))
        status = nci_sweep_smooth(ctx, &s->sweep);
    return status == NETCENTRAL_OK || nci_is_stop(status) ? report(ctx, s, status, result) : status;
}

netcentral_status netcentral_community(netcentral_context *ctx, netcentral_graph *graph,
                                       const uint64_t *seeds, size_t seed_count,
                                       const netcentral_options *options,
                                       netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, graph && seeds && seed_count > 0 && result);
    search s = {0};
    NCI_TRY(nci_options_read(ctx, options, nci_community_options, &s.config));
    bool lent = !nci_push_needs_crawl(graph) && s.config.budget == NETCENTRAL_UNLIMITED;
    nci_push_init(&s.push, graph, lent ? NULL : &s.crawl, s.config.damping);
    netcentral_status status = run(ctx, &s, seeds, seed_count, result);
    nci_sweep_free(&s.sweep);
    nci_push_free(&s.push);
    if (!lent)
        nci_crawl_free(&s.crawl);
    return status;
}
