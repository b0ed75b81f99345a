/* Alpha current-flow betweenness (Sokol, "Graph-based semi-supervised learning methods and quick
 * detection of central nodes", 2014, chapter 7). With C the inverse of D - alpha W, a unit of
 * current from s to a grounded t gives the edge (v, w) the potential difference
 *
 *     (c_sv - c_sw) + (c_st / c_tt) (c_tw - c_tv).
 *
 * An edge scores its weight times the mean of the absolute value over all ordered pairs, and a
 * node the sum of its edges. At alpha = 1 that is classical current flow (Brandes and Fleischer,
 * "Centrality measures based on current flow", 2005).
 *
 * This file chooses a method of flow.h for each component, and gathers the scores. */
#include "base/memory.h"
#include "base/options.h"
#include "methods/betweenness/flow.h"
#include "table/ranking.h"
#include "table/result.h"

#include <netcentral/betweenness.h>

enum { AUTO, EXACT, PAIRS, SKETCH };

/* Times, in units of one pair on one edge in the exact kernel. */
#define SOLVE_PER_EDGE 1000.0
#define ALWAYS_EXACT_TIME 1e11

/* The sketch's bias is near an eighth of 1 / (n (1 - alpha)). From here on it is below 1%. */
#define ENOUGH_LEAK 16

typedef struct betweenness_config {
    int method;
    double alpha;
    int truncated, edges;
    double error;
    uint64_t solves, seed;
} betweenness_config;

#define OPTION(...) NCI_OPTION(betweenness_config, __VA_ARGS__)

const nci_option nci_betweenness_options[] = {
    OPTION(method, NCI_CHOICE, "auto", "auto|exact|pairs|sketch",
           "auto is exact where that is quick, else the sketch where it holds, else pairs"),
    OPTION(alpha, NCI_REAL, "0.98", "(0, 1]",
           "share of its current that a node passes on; 1 is classical current flow"),
    OPTION(truncated, NCI_BOOLEAN, "false", NULL, "leave out the edges at each pair's source"),
    OPTION(edges, NCI_BOOLEAN, "false", NULL, "score edges rather than nodes"),
    OPTION(error, NCI_REAL, "0.05", "[0.0001, 1]", "relative standard error wanted of an edge"),
    OPTION(solves, NCI_INTEGER, "auto", "[1, 1e9]",
           "linear systems to solve, rounded up to whole blocks; auto follows from the error"),
    NCI_OPTION_SEED(betweenness_config),
    {0}};

typedef struct scoring {
    betweenness_config config;
    nci_partition partition;
    nci_ranking ranking; /* an edge's id is its two ends, the lower one first */
    double *node_scores; /* unless edges are wanted */

    int method; /* on the largest component, as are the next two */
    uint64_t solves;
    double error;
    bool unconverged, cancelled;
} scoring;

static double leak(const scoring *job) {
    return job->partition.rows.node_count * (1 - job->config.alpha);
}

static bool sketch_is_biased(const scoring *job) {
    return job->config.alpha < 1 && leak(job) < ENOUGH_LEAK;
}

static int choose_method(const netcentral_context *ctx, const scoring *job,
                         const nci_component *component) {
    const betweenness_config *config = &job->config;
    double n = component->node_count, m = (double)component->edges.count;
    if (n <= NCI_FLOW_BLOCK)
        return EXACT;
    if (config->method != AUTO)
        return config->method;
    int sampled = config->truncated || sketch_is_biased(job) ? PAIRS : SKETCH;
    double exact = m * n * (SOLVE_PER_EDGE + (config->alpha < 1 ? n : 0));
    double sampling = m * (double)config->solves * SOLVE_PER_EDGE;
    bool fits =
        nci_flow_exact_bytes(ctx, component->node_count) < (double)nci_memory_available(ctx);
    return fits && exact <= fmax(sampling, ALWAYS_EXACT_TIME) ? EXACT : sampled;
}

static netcentral_status record(netcentral_context *ctx, scoring *job, const nci_flow *flow) {
    const nci_component *component = flow->component;
    for (size_t e = 0; e < component->edges.count; e++) {
        uint32_t v = component->ids[component->edges.ends[e].source];
        uint32_t w = component->ids[component->edges.ends[e].target];
        double score = flow->differences[e] * nci_flow_weight(flow, e);
        if (!isfinite(score))
            return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                            "the weights span too many orders of magnitude to find the currents");
        if (job->config.edges) {
            nci_ranking_offer(&job->ranking, (uint64_t)v << 32 | w, score);
        } else {
            job->node_scores[v] += score;
            job->node_scores[w] += score;
        }
    }
    job->solves = flow->solves;
    job->error = flow->error;
    job->unconverged |= flow->unconverged;
    return NETCENTRAL_OK;
}

static netcentral_status score_edges(netcentral_context *ctx, scoring *job,
                                     const nci_component *component, bool is_last) {
    nci_flow flow = {.component = component,
                     .all_nodes = job->partition.rows.node_count,
                     .alpha = job->config.alpha,
                     .truncated = job->config.truncated,
                     .wanted_solves = job->config.solves,
                     .seed = job->config.seed,
                     .show_progress = is_last,
                     .differences = NCI_NEW(ctx, double, component->edges.count)};
    if (!flow.differences)
        return NETCENTRAL_ERROR_MEMORY;
    job->method = choose_method(ctx, job, component);
    netcentral_status status = job->method == EXACT   ? nci_flow_exact(ctx, &flow)
                               : job->method == PAIRS ? nci_flow_pairs(ctx, &flow)
                                                      : nci_flow_sketch(ctx, &flow);
    job->cancelled = status == NETCENTRAL_CANCELLED && is_last && flow.solves;
    if (status == NETCENTRAL_OK || job->cancelled)
        status = record(ctx, job, &flow);
    nci_free(flow.differences);
    return status;
}

static netcentral_status score_component(netcentral_context *ctx, scoring *job, uint32_t index) {
    nci_component component;
    netcentral_status status = nci_component_open(ctx, &job->partition, index, &component);
    if (status == NETCENTRAL_OK)
        status = score_edges(ctx, job, &component, index == job->partition.largest);
    nci_component_close(&component);
    return status;
}

/* The largest comes last, so that a cancel during its samples still leaves every edge a score. */
static netcentral_status score_components(netcentral_context *ctx, scoring *job) {
    const nci_partition *partition = &job->partition;
    for (uint32_t index = 0; index < partition->count; index++) {
        if (index == partition->largest)
            continue;
        NCI_TRY(netcentral_context_poll(ctx, "small components", index, partition->count));
        NCI_TRY(score_component(ctx, job, index));
    }
    return partition->count ? score_component(ctx, job, partition->largest) : NETCENTRAL_OK;
}

static netcentral_status check_exact_fits(netcentral_context *ctx, const scoring *job) {
    const nci_partition *partition = &job->partition;
    uint32_t n = partition->count ? nci_partition_size(partition, partition->largest) : 0;
    double needed = nci_flow_exact_bytes(ctx, n), available = (double)nci_memory_available(ctx);
    if (job->config.method != EXACT || needed < available)
        return NETCENTRAL_OK;
    return nci_fail(ctx, NETCENTRAL_ERROR_MEMORY,
                    "exact betweenness on a component of %" PRIu32
                    " nodes needs %.0f MB of memory, and %.0f MB is available; `method` %s needs "
                    "memory in proportion to the graph",
                    n, ceil(needed / 1e6), floor(available / 1e6),
                    job->config.truncated || sketch_is_biased(job) ? "pairs" : "sketch");
}

static void offer_the_rest(scoring *job) {
    const nci_csr *csr = &job->partition.rows.csr;
    for (uint64_t v = 0; v < job->partition.rows.node_count; v++) {
        if (!job->config.edges)
            nci_ranking_offer(&job->ranking, v, job->node_scores[v]);
        else if (csr->weights)
            for (uint64_t arc = csr->offsets[v]; arc < csr->offsets[v + 1]; arc++)
                if (csr->weights[arc] == 0 && csr->targets[arc] > v)
                    nci_ranking_offer(&job->ranking, v << 32 | csr->targets[arc], 0);
    }
}

static void warn(netcentral_context *ctx, const scoring *job) {
    if (job->unconverged)
        nci_notice(ctx, "warning: the solver did not converge, so the scores may be far off; the "
                        "weights differ too widely for it, unless `method` is exact and has 16 "
                        "bytes of memory for each pair of nodes");
    if (job->method == SKETCH && sketch_is_biased(job))
        nci_notice(
            ctx,
            "warning: the sketch needs n (1 - alpha) far above 1, and it is %.3g: the scores "
            "have a bias that more solves do not remove; `method` exact and pairs have none",
            leak(job));
    if (job->method == PAIRS && job->config.method == AUTO && !(job->error <= job->config.error))
        nci_notice(ctx, "sampled pairs fell short of the `error` wanted; four times the `solves` "
                        "halve it");
}

static netcentral_status report(netcentral_context *ctx, const scoring *job,
                                netcentral_result **output) {
    static const char *const names[] = {"auto", "exact", "pairs", "sketch"};
    bool edges = job->config.edges;
    netcentral_result *result = nci_result_new(ctx, job->ranking.count);
    uint64_t *sources = edges ? nci_result_add_nodes(ctx, result, "source") : NULL;
    uint64_t *nodes = nci_result_add_nodes(ctx, result, edges ? "target" : "node");
    double *scores = nci_result_add_reals(ctx, result, "score");
    for (size_t i = 0; nodes && scores && i < job->ranking.count; i++) {
        if (sources)
            sources[i] = job->ranking.items[i].id >> 32;
        nodes[i] = (uint32_t)job->ranking.items[i].id;
        scores[i] = job->ranking.items[i].score;
    }
    nci_result_set_text(ctx, result, "method", names[job->method]);
    nci_result_set_real(ctx, result, "alpha", job->config.alpha);
    nci_result_set_boolean(ctx, result, "truncated", job->config.truncated);
    nci_result_set_integer(ctx, result, "solves", job->solves);
    nci_result_set_real(ctx, result, "error", job->unconverged ? NAN : job->error);
    nci_result_set_integer(ctx, result, "seed", job->config.seed);
    nci_result_set_text(ctx, result, "stop",
                        job->cancelled     ? "cancelled"
                        : job->unconverged ? "iterations"
                                           : "complete");
    return nci_result_finish(result, output);
}

static netcentral_status score_graph(netcentral_context *ctx, scoring *job, netcentral_graph *graph,
                                     uint64_t k, netcentral_result **output) {
    NCI_TRY(nci_partition_open(ctx, graph, &job->partition));
    NCI_TRY(check_exact_fits(ctx, job));
    uint64_t n = job->partition.rows.node_count, arcs = job->partition.rows.csr.arc_count;
    NCI_TRY(nci_ranking_init(ctx, &job->ranking, NCI_MIN(k, job->config.edges ? arcs / 2 : n)));
    if (!(job->node_scores = NCI_NEW(ctx, double, job->config.edges ? 0 : n)))
        return NETCENTRAL_ERROR_MEMORY;
    NCI_TRY(score_components(ctx, job));
    offer_the_rest(job);
    nci_ranking_sort(&job->ranking);
    warn(ctx, job);
    return report(ctx, job, output);
}

netcentral_status netcentral_betweenness(netcentral_context *ctx, netcentral_graph *graph,
                                         uint64_t k, const netcentral_options *options,
                                         netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, graph && result && k > 0);
    scoring job = {.method = EXACT};
    betweenness_config *config = &job.config;
    NCI_TRY(nci_options_read(ctx, options, nci_betweenness_options, config));
    if (config->method == SKETCH && config->truncated)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "the sketch cannot give `truncated` scores; `method` pairs and exact can");
    if (config->solves == NCI_AUTO_INTEGER)
        config->solves = (uint64_t)ceil(2 / (config->error * config->error));
    netcentral_status status = score_graph(ctx, &job, graph, k, result);
    nci_partition_close(&job.partition);
    nci_ranking_free(&job.ranking);
    nci_free(job.node_scores);
    return status;
}
