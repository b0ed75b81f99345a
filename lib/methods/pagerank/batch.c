/* Queries go through the threads a window at a time, and a window's lists are handed on before the
 * next is begun. Each is tried by a local method first. Those that reach too far for that are then
 * solved on the whole graph: exactly if all nodes are wanted, and else in blocks. */
#include "methods/pagerank/batch.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "methods/pagerank/block.h"
#include "methods/pagerank/power.h"
#include "methods/pagerank/query.h"
#include "table/result.h"

#include <string.h>

enum { WINDOW_QUERIES = 1024, WINDOW_ROWS = 1 << 20 };

typedef struct batch {
    netcentral_graph *graph;
    nci_pagerank_config config;
    nci_seed_sets sets;
    uint64_t k;
    size_t workers;

    nci_query *queries;        /* by worker; NULL if no local method is tried */
    nci_block_solver *solvers; /* by worker; NULL if the other lists are exact */
    nci_transition transition; /* opened when it is first needed */
    bool piloting;             /* the first window tells whether to go on pushing */
    bool pushing;

    nci_top_list lists[WINDOW_QUERIES];
    size_t unsolved[WINDOW_QUERIES], unsolved_count, per_task;

    uint64_t done;
    int method;
    double expected_correct;
    const char *stop;
} batch;

static nci_seeds seeds_at(const nci_seed_sets *sets, size_t index) {
    size_t first = sets->offsets ? sets->offsets[index] : index;
    size_t count = sets->offsets ? sets->offsets[index + 1] - first : 1;
    if (count == 0)
        return (nci_seeds){0};
    return (nci_seeds){sets->ids + first, sets->weights ? sets->weights + first : NULL, count};
}

/* A list that was cut short is not handed on. */
static netcentral_status drop_if_cancelled(nci_top_list *list) {
    if (!list->stop || strcmp(list->stop, "cancelled") != 0)
        return NETCENTRAL_OK;
    list->stop = NULL;
    return NETCENTRAL_CANCELLED;
}

static netcentral_status query_list(netcentral_context *ctx, void *user, size_t task,
                                    size_t worker) {
    batch *job = user;
    nci_query *query = &job->queries[worker];
    nci_top_list *out = &job->lists[task];
    if (out->stop)
        return NETCENTRAL_OK;
    NCI_TRY(nci_query_run(ctx, query, seeds_at(&job->sets, job->done + task)));
    if (!query->stop)
        return NETCENTRAL_OK;
    NCI_TRY(NCI_RESERVE(ctx, out->rows, out->capacity, query->order.k));
    memcpy(out->rows, query->order.items, query->order.k * sizeof *out->rows);
    out->count = query->order.k;
    out->stop = query->stop;
    out->expected_correct = nci_answer_expected_correct(query);
    return drop_if_cancelled(out);
}

static netcentral_status solve_exactly(netcentral_context *ctx, const batch *job, nci_seeds seeds,
                                       nci_top_list *out) {
    nci_solution solution;
    NCI_TRY(nci_power_solve(ctx, &job->transition, &job->config, seeds, &solution));
    nci_free(out->rows);
    *out = (nci_top_list){.method = NCI_PAGERANK_EXACT};
    netcentral_status status =
        nci_pagerank_select(ctx, job->graph, &job->config, seeds, solution.scores, 0,
                            job->transition.in.node_count, job->k, &out->rows, &out->count);
    nci_free(solution.scores);
    NCI_TRY(status);
    out->stop = solution.stop;
    out->expected_correct = strcmp(out->stop, "complete") ? NAN : (double)out->count;
    return drop_if_cancelled(out);
}

static netcentral_status solve_lists(netcentral_context *ctx, void *user, size_t task,
                                     size_t worker) {
    batch *job = user;
    nci_seeds seeds[NCI_BLOCK_QUERIES];
    nci_top_list *lists[NCI_BLOCK_QUERIES];
    size_t first = task * job->per_task, count = 0;
    do {
        size_t index = job->unsolved[first + count];
        seeds[count] = seeds_at(&job->sets, job->done + index);
        lists[count++] = &job->lists[index];
    } while (count < job->per_task && first + count < job->unsolved_count);
    if (!job->solvers)
        return solve_exactly(ctx, job, seeds[0], lists[0]);
    return nci_block_solve(ctx, &job->solvers[worker], &job->transition, &job->config, job->k,
                           seeds, lists, count);
}

static netcentral_status run_tasks(netcentral_context *ctx, batch *job, size_t count,
                                   nci_task_fn run) {
    if (job->workers > 1)
        return nci_parallel(ctx, NULL, count, run, job);
    for (size_t i = 0; i < count; i++)
        NCI_TRY(run(ctx, job, i, 0));
    return NETCENTRAL_OK;
}

static netcentral_status open_transition(netcentral_context *ctx, batch *job) {
    NCI_TRY(nci_transition_open(ctx, job->graph, &job->transition));
    uint64_t bytes =
        job->workers * job->transition.in.node_count * NCI_BLOCK_QUERIES * sizeof(double);
    job->per_task = job->solvers && 2 * bytes < nci_memory_available(ctx) ? NCI_BLOCK_QUERIES : 1;
    return NETCENTRAL_OK;
}

static netcentral_status make_lists(netcentral_context *ctx, batch *job, size_t count) {
    for (size_t i = 0; i < count; i++) {
        nci_top_list *list = &job->lists[i];
        *list = (nci_top_list){.rows = list->rows, .capacity = list->capacity};
        list->stop = seeds_at(&job->sets, job->done + i).count ? NULL : "complete";
    }
    if (job->pushing)
        NCI_TRY(run_tasks(ctx, job, count, query_list));
    job->unsolved_count = 0;
    for (size_t i = 0; i < count; i++)
        if (!job->lists[i].stop)
            job->unsolved[job->unsolved_count++] = i;
    if (job->piloting)
        job->pushing = 2 * job->unsolved_count <= count;
    job->piloting = false;
    if (job->unsolved_count == 0)
        return NETCENTRAL_OK;
    if (!job->per_task)
        NCI_TRY(open_transition(ctx, job));
    return run_tasks(ctx, job, nci_divide_up(job->unsolved_count, job->per_task), solve_lists);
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
    nci_pagerank_summarize(ctx, result, &job->config, job->method, job->stop);
    nci_result_set_integer(ctx, result, "seed", job->config.seed);
    nci_result_set_integer(ctx, result, "lists", job->done);
    if (job->method != NCI_PAGERANK_EXACT)
        nci_result_set_real(ctx, result, "expected_correct", job->expected_correct);
    /* Threads have a cache each, so only the count of a single crawl is the same in every run. */
    if (job->config.budget != NETCENTRAL_UNLIMITED)
        nci_result_set_integer(ctx, result, "requests", job->queries[0].crawl.spent);
}

/* The column that tells the lists apart. */
static void add_keys(netcentral_context *ctx, const batch *job, size_t count,
                     netcentral_result *result) {
    const nci_seed_sets *sets = &job->sets;
    const char **names = sets->names ? nci_result_add_texts(ctx, result, "query") : NULL;
    uint64_t *keys = sets->names     ? NULL
                     : sets->offsets ? nci_result_add_integers(ctx, result, "query")
                                     : nci_result_add_nodes(ctx, result, "from");
    for (size_t i = 0, index = job->done, row = 0; i < count; i++, index++) {
        const char *name = names ? nci_result_keep_text(ctx, result, sets->names[index]) : NULL;
        for (size_t end = row + job->lists[i].count; row < end; row++) {
            if (names)
                names[row] = name;
            else if (keys)
                keys[row] = sets->offsets ? index : sets->ids[index];
        }
    }
}

/* Joins the lists that are made, up to the first that is not. */
static netcentral_status collect(netcentral_context *ctx, batch *job, size_t count,
                                 netcentral_result **output) {
    size_t made = 0, total = 0, row = 0;
    for (; made < count && job->lists[made].stop; made++) {
        const nci_top_list *list = &job->lists[made];
        total += list->count;
        job->stop = worse_stop(job->stop, list->stop);
        job->method = list->method != NCI_PAGERANK_AUTO ? list->method : job->method;
        job->expected_correct += list->count ? list->expected_correct : 0;
    }
    nci_estimate *rows = NCI_NEW_RAW(ctx, nci_estimate, total);
    if (!rows)
        return NETCENTRAL_ERROR_MEMORY;
    for (nci_top_list *list = job->lists; list < job->lists + made; list++) {
        nci_pagerank_arrange(&job->config, list->rows, list->count);
        for (size_t j = 0; j < list->count; j++)
            rows[row++] = list->rows[j];
    }
    netcentral_result *result = nci_result_new(ctx, total);
    add_keys(ctx, job, made, result);
    nci_pagerank_add_rows(ctx, result, &job->config, rows, row);
    nci_free(rows);
    job->done += made;
    summarize(ctx, job, result);
    return nci_result_finish(result, output);
}

/* Windows grow from a few queries, so that the first rows come soon, until their rows are many. */
static size_t next_window(const batch *job, size_t window, size_t rows) {
    if (rows > WINDOW_ROWS)
        return NCI_MAX(window / 2, NCI_MIN(job->workers, window));
    return NCI_MIN(2 * window, WINDOW_QUERIES);
}

static netcentral_status run_windows(netcentral_context *ctx, batch *job,
                                     netcentral_rows_fn receive, void *user) {
    size_t window = job->solvers ? NCI_BLOCK_QUERIES : job->workers, total = job->sets.count;
    netcentral_status status;
    do {
        size_t count = NCI_MIN(window, total - job->done);
        netcentral_result *result;
        status = netcentral_context_poll(ctx, "seeds", job->done, total);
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
    } while (status == NETCENTRAL_OK && job->done < total);
    return NETCENTRAL_OK;
}

static netcentral_status set_up(netcentral_context *ctx, batch *job) {
    netcentral_graph *graph = job->graph;
    nci_pagerank_config *config = &job->config;
    size_t count = job->sets.count;
    bool shareable = !nci_push_needs_crawl(graph) || nci_graph_is(graph, NETCENTRAL_CONCURRENT);
    bool alone = !shareable || config->budget != NETCENTRAL_UNLIMITED || count < 2;
    job->workers = alone ? 1 : nci_workers(ctx, NCI_MIN(count, WINDOW_QUERIES));

    bool all_nodes = config->automatic &&
                     nci_pagerank_choose_method(graph, config, 1, job->k) == NCI_PAGERANK_EXACT;
    job->method = config->method = config->automatic ? NCI_PAGERANK_PUSH : config->method;
    job->pushing = config->method != NCI_PAGERANK_EXACT && config->method != NCI_PAGERANK_BLOCK;
    /* The plain lists of single seeds are those of single calls, which never turn to a block. */
    bool blocks = config->method == NCI_PAGERANK_BLOCK ||
                  (!all_nodes && (job->sets.offsets || nci_pagerank_selects(config)) &&
                   nci_pagerank_may_leave_push(graph, config));
    job->piloting = blocks && config->automatic;
    if (!all_nodes)
        nci_pagerank_mention_cost(ctx, graph, config);
    if (blocks && !(job->solvers = NCI_NEW(ctx, nci_block_solver, job->workers)))
        return NETCENTRAL_ERROR_MEMORY;
    if (job->pushing && !(job->queries = NCI_NEW(ctx, nci_query, job->workers)))
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t worker = 0; job->pushing && worker < job->workers; worker++) {
        nci_query *query = &job->queries[worker];
        NCI_TRY(nci_query_init(ctx, query, graph, config, job->k));
        if (all_nodes || blocks)
            nci_query_limit(query, all_nodes ? 0 : NCI_MIN(count, NCI_BLOCK_QUERIES));
    }
    return NETCENTRAL_OK;
}

static void free_batch(batch *job) {
    for (size_t worker = 0; worker < job->workers; worker++) {
        if (job->queries)
            nci_query_free(&job->queries[worker]);
        if (job->solvers)
            nci_block_solver_free(&job->solvers[worker]);
    }
    for (size_t i = 0; i < WINDOW_QUERIES; i++)
        nci_free(job->lists[i].rows);
    nci_free(job->queries);
    nci_free(job->solvers);
    nci_transition_close(&job->transition);
    nci_free(job);
}

/* Before any row is handed on. */
static netcentral_status check_sets(netcentral_context *ctx, netcentral_graph *graph,
                                    const nci_seed_sets *sets) {
    for (size_t i = 0; i < sets->count; i++) {
        if (sets->offsets && sets->offsets[i + 1] < sets->offsets[i])
            return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT, "the offsets fall at query %zu", i);
        nci_seeds seeds = seeds_at(sets, i);
        double total;
        netcentral_status status =
            seeds.count ? nci_seeds_check(ctx, graph, seeds.ids, seeds.weights, seeds.count, &total)
                        : NETCENTRAL_OK;
        if (status && sets->names)
            return nci_fail(ctx, status, "query \"%s\": %s", sets->names[i], ctx->message);
        if (status)
            return sets->offsets ? nci_fail(ctx, status, "query %zu: %s", i, ctx->message) : status;
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_pagerank_batch(netcentral_context *ctx, netcentral_graph *graph,
                                     const netcentral_filter *filter, nci_seed_sets sets,
                                     uint64_t k, const netcentral_options *options,
                                     netcentral_rows_fn receive, void *user) {
    nci_pagerank_config config;
    NCI_TRY(nci_pagerank_configure(ctx, options, filter, true, &config));
    NCI_TRY(check_sets(ctx, graph, &sets));
    batch *job = NCI_NEW(ctx, batch, 1);
    if (!job)
        return NETCENTRAL_ERROR_MEMORY;
    job->graph = graph;
    job->config = config;
    job->sets = sets;
    job->k = k;
    job->stop = "complete";
    netcentral_status status = set_up(ctx, job);
    if (status == NETCENTRAL_OK)
        status = run_windows(ctx, job, receive, user);
    free_batch(job);
    return status;
}

netcentral_status netcentral_pagerank_each(netcentral_context *ctx, netcentral_graph *graph,
                                           const uint64_t *seeds, size_t seed_count, uint64_t k,
                                           const netcentral_options *options,
                                           netcentral_rows_fn receive, void *user) {
    NCI_REQUIRE(ctx, graph && receive && (seeds || !seed_count) && k > 0);
    return nci_pagerank_batch(ctx, graph, NULL, (nci_seed_sets){.count = seed_count, .ids = seeds},
                              k, options, receive, user);
}

netcentral_status netcentral_pagerank_batch(netcentral_context *ctx, netcentral_graph *graph,
                                            const netcentral_filter *filter,
                                            const uint64_t *offsets, const uint64_t *seeds,
                                            const double *weights, size_t query_count, uint64_t k,
                                            const netcentral_options *options,
                                            netcentral_rows_fn receive, void *user) {
    NCI_REQUIRE(ctx, graph && receive && offsets && (seeds || !offsets[query_count]) && k > 0);
    nci_seed_sets sets = {query_count, offsets, seeds, weights, NULL};
    return nci_pagerank_batch(ctx, graph, filter, sets, k, options, receive, user);
}
