/* PageRank from each of many seeds. Seeds go through the threads a window at a time; each thread
 * keeps one query's space, and a window's lists are handed on before the next is begun. */
#include "base/memory.h"
#include "base/parallel.h"
#include "methods/pagerank/power.h"
#include "methods/pagerank/query.h"
#include "table/result.h"

#include <string.h>

enum { WINDOW_SEEDS = 1024, WINDOW_ROWS = 1 << 20 };

/* Pushing to the tolerance costs some twenty times more for each node in reach than the exact
 * method does for each node of the graph. */
enum { PUSH_COST = 16 };

typedef struct list {
    nci_estimate *rows;
    size_t count, capacity;
    const char *stop; /* NULL until it is made */
    bool exact;
} list;

typedef struct batch {
    nci_pagerank_config config;
    uint64_t k;
    bool may_solve; /* `auto` turns to the exact method for a seed that reaches far */
    bool any_exact;
    nci_transition transition; /* if exact, or may_solve */
    nci_query *queries;
    size_t workers;
    const uint64_t *seeds; /* those of the window */
    list lists[WINDOW_SEEDS];
    uint64_t done;
    const char *stop;
} batch;

static netcentral_status solve_list(netcentral_context *ctx, const batch *job, nci_seeds seed,
                                    list *out) {
    nci_solution solution;
    size_t n = job->transition.in.node_count;
    NCI_TRY(nci_power_solve(ctx, &job->transition, &job->config, seed, &solution));
    nci_free(out->rows);
    *out = (list){.count = NCI_MIN(job->k, n), .stop = solution.stop, .exact = true};
    netcentral_status status = nci_pagerank_select(ctx, solution.scores, n, out->count, &out->rows);
    nci_free(solution.scores);
    return status;
}

static netcentral_status query_list(netcentral_context *ctx, nci_query *query, nci_seeds seed,
                                    list *out) {
    NCI_TRY(nci_query_run(ctx, query, seed));
    if (!query->stop)
        return NETCENTRAL_OK;
    NCI_TRY(NCI_RESERVE(ctx, out->rows, out->capacity, query->order.k));
    memcpy(out->rows, query->order.items, query->order.k * sizeof *out->rows);
    out->count = query->order.k;
    out->stop = query->stop;
    out->exact = false;
    return NETCENTRAL_OK;
}

static netcentral_status make_list(netcentral_context *ctx, void *user, size_t task,
                                   size_t worker) {
    batch *job = user;
    list *out = &job->lists[task];
    nci_seeds seed = {&job->seeds[task], NULL, 1};
    if (job->queries)
        NCI_TRY(query_list(ctx, &job->queries[worker], seed, out));
    if (!out->stop)
        NCI_TRY(solve_list(ctx, job, seed, out));
    nci_pagerank_arrange(&job->config, out->rows, out->count);
    if (strcmp(out->stop, "cancelled") != 0)
        return NETCENTRAL_OK;
    out->stop = NULL;
    return NETCENTRAL_CANCELLED;
}

static netcentral_status make_lists(netcentral_context *ctx, batch *job, size_t count) {
    for (size_t i = 0; i < count; i++)
        job->lists[i].stop = NULL;
    if (job->workers > 1)
        return nci_parallel(ctx, NULL, count, make_list, job);
    for (size_t i = 0; i < count; i++)
        NCI_TRY(make_list(ctx, job, i, 0));
    return NETCENTRAL_OK;
}

/* The batch reports the most serious of its lists' reasons to stop. */
static const char *worse_stop(const char *a, const char *b) {
    static const char *const reasons[] = {"cancelled", "iterations", "budget", "rule"};
    for (size_t i = 0; i < NCI_LENGTH(reasons); i++)
        if (!strcmp(a, reasons[i]) || !strcmp(b, reasons[i]))
            return reasons[i];
    return a;
}

static void summarize(netcentral_context *ctx, const batch *job, netcentral_result *result) {
    uint64_t requests = 0;
    for (size_t worker = 0; job->queries && worker < job->workers; worker++)
        requests += job->queries[worker].crawl.spent;
    nci_pagerank_summarize(ctx, result, &job->config, job->stop);
    if (job->any_exact)
        nci_result_set_text(ctx, result, "method", "exact");
    nci_result_set_integer(ctx, result, "seed", job->config.seed);
    nci_result_set_integer(ctx, result, "lists", job->done);
    /* Threads have a cache each, so only the count of a single crawl is the same in every run. */
    if (job->queries && job->queries[0].push.crawl && job->config.budget != NETCENTRAL_UNLIMITED)
        nci_result_set_integer(ctx, result, "requests", requests);
}

/* Joins the lists that are made, up to the first that is not. */
static netcentral_status collect(netcentral_context *ctx, batch *job, size_t count,
                                 netcentral_result **output) {
    size_t made = 0, total = 0, row = 0;
    for (; made < count && job->lists[made].stop; made++) {
        total += job->lists[made].count;
        job->stop = worse_stop(job->stop, job->lists[made].stop);
        job->any_exact |= job->lists[made].exact;
    }
    job->done += made;
    nci_estimate *rows = NCI_NEW_RAW(ctx, nci_estimate, total);
    if (!rows)
        return NETCENTRAL_ERROR_MEMORY;
    netcentral_result *result = nci_result_new(ctx, total);
    uint64_t *from = nci_result_add_nodes(ctx, result, "from");
    for (size_t i = 0; from && i < made; i++)
        for (size_t j = 0; j < job->lists[i].count; j++, row++) {
            from[row] = job->seeds[i];
            rows[row] = job->lists[i].rows[j];
        }
    nci_pagerank_add_rows(ctx, result, &job->config, rows, row);
    nci_free(rows);
    summarize(ctx, job, result);
    return nci_result_finish(result, output);
}

/* Windows grow from a few seeds, so that the first rows come soon, until their rows are many. */
static size_t next_window(const batch *job, size_t window, size_t rows) {
    if (rows > WINDOW_ROWS)
        return NCI_MAX(window / 2, NCI_MIN(job->workers, window));
    return NCI_MIN(2 * window, WINDOW_SEEDS);
}

static netcentral_status run_windows(netcentral_context *ctx, batch *job, const uint64_t *seeds,
                                     size_t seed_count, netcentral_rows_fn receive, void *user) {
    size_t window = NCI_MIN(job->workers, WINDOW_SEEDS);
    netcentral_status status;
    do {
        size_t count = NCI_MIN(window, seed_count - job->done);
        netcentral_result *result;
        job->seeds = count ? seeds + job->done : NULL;
        status = netcentral_context_poll(ctx, "seeds", job->done, seed_count);
        if (status == NETCENTRAL_OK)
            status = make_lists(ctx, job, count);
        else
            count = 0;
        if (status == NETCENTRAL_CANCELLED)
            job->stop = "cancelled";
        else if (status != NETCENTRAL_OK)
            return status;
        NCI_TRY(collect(ctx, job, count, &result));
        window = next_window(job, window, netcentral_result_rows(result));
        NCI_TRY(receive(user, result));
    } while (status == NETCENTRAL_OK && job->done < seed_count);
    return NETCENTRAL_OK;
}

static netcentral_status set_up(netcentral_context *ctx, batch *job, netcentral_graph *graph,
                                size_t seed_count) {
    bool shareable = !nci_push_needs_crawl(graph) || nci_graph_is(graph, NETCENTRAL_CONCURRENT);
    bool alone = !shareable || job->config.budget != NETCENTRAL_UNLIMITED || seed_count < 2;
    job->workers = alone ? 1 : nci_workers(ctx, NCI_MIN(seed_count, WINDOW_SEEDS));
    if (job->config.method == NCI_PAGERANK_EXACT)
        return nci_transition_open(ctx, graph, &job->transition);
    if (job->may_solve)
        NCI_TRY(nci_transition_open(ctx, graph, &job->transition));
    if (!(job->queries = NCI_NEW(ctx, nci_query, job->workers)))
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t worker = 0; worker < job->workers; worker++) {
        NCI_TRY(nci_query_init(ctx, &job->queries[worker], graph, &job->config, job->k));
        if (job->may_solve)
            job->queries[worker].most_explored = graph->backend.node_count / PUSH_COST;
    }
    return NETCENTRAL_OK;
}

static void free_batch(batch *job) {
    for (size_t worker = 0; job->queries && worker < job->workers; worker++)
        nci_query_free(&job->queries[worker]);
    for (size_t i = 0; i < WINDOW_SEEDS; i++)
        nci_free(job->lists[i].rows);
    nci_free(job->queries);
    nci_transition_close(&job->transition);
    nci_free(job);
}

netcentral_status netcentral_pagerank_each(netcentral_context *ctx, netcentral_graph *graph,
                                           const uint64_t *seeds, size_t seed_count, uint64_t k,
                                           const netcentral_options *options,
                                           netcentral_rows_fn receive, void *user) {
    NCI_REQUIRE(ctx, graph && receive && (seeds || !seed_count) && k > 0);
    nci_pagerank_config config;
    NCI_TRY(nci_pagerank_configure(ctx, options, &config));
    for (size_t i = 0; i < seed_count; i++)
        NCI_TRY(nci_graph_check_node(ctx, graph, seeds[i]));
    bool may_solve = false;
    if (config.method == NCI_PAGERANK_AUTO) {
        may_solve = nci_pagerank_choose_method(graph, &config, 1, k) == NCI_PAGERANK_EXACT;
        config.method = NCI_PAGERANK_PUSH;
    }
    if (!may_solve)
        nci_pagerank_mention_cost(ctx, graph, &config);
    batch *job = NCI_NEW(ctx, batch, 1);
    if (!job)
        return NETCENTRAL_ERROR_MEMORY;
    job->config = config;
    job->k = k;
    job->may_solve = may_solve;
    job->stop = "complete";
    netcentral_status status = set_up(ctx, job, graph, seed_count);
    if (status == NETCENTRAL_OK)
        status = run_windows(ctx, job, seeds, seed_count, receive, user);
    free_batch(job);
    return status;
}
