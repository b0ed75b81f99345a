/* Samplers, walkers and extreme values. */
#include "faults/scenario.h"

#include "base/context.h"

#include <math.h>
#include <string.h>

enum { K = 3 };

static netcentral_sampler *new_sampler(const scenario *self, const char *settings) {
    netcentral_graph *graph = graph_of(self);
    const netcentral_options *chosen = options_of(settings, "sampler");
    CALL(netcentral_sampler_new, ctx, graph, chosen, &out.sampler);
    return out.sampler;
}

static void require_true_degrees(const scenario *self, const netcentral_result *top) {
    netcentral_graph *graph = graph_in_memory(self);
    for (size_t i = 0; i < netcentral_result_rows(top); i++) {
        netcentral_result *row;
        OK(netcentral_graph_neighbors(ctx, graph, netcentral_result_integers(top, "node")[i],
                                      NETCENTRAL_IN, &row));
        REQUIRE(netcentral_result_rows(keep_result(row)) ==
                netcentral_result_integers(top, "degree")[i]);
    }
}

/* Whatever went before, enough requests find the true list. */
static void finish_search(netcentral_sampler *sampler) {
    STEP(netcentral_sampler_top_degree, ctx, sampler, K, 5000, &out.result);
    if (!strcmp(netcentral_result_text(out.result, "stop"), "cancelled"))
        STEP(netcentral_sampler_top_degree, ctx, sampler, K, 5000, &out.result);
    answer_column(out.result, "degree");
}

static void search(const scenario *self) {
    netcentral_sampler *sampler = new_sampler(self, self->settings);
    if (self->holder != UNCOUNTED)
        CALL(netcentral_sampler_add_start, ctx, sampler, OR_BAD(1, node_count_of(self)));
    STEP(netcentral_sampler_top_degree, ctx, sampler, ANY(K), ANY(12), &out.result);
    require_true_degrees(self, out.result);
    finish_search(sampler);
}

static void scan_degrees(const scenario *self) {
    netcentral_sampler *sampler = new_sampler(self, self->settings);
    STEP(netcentral_sampler_top_degree, ctx, sampler, ANY(K), NETCENTRAL_UNLIMITED, &out.result);
    if (!strcmp(netcentral_result_text(out.result, "stop"), "cancelled"))
        STEP(netcentral_sampler_top_degree, ctx, sampler, K, NETCENTRAL_UNLIMITED, &out.result);
    answer_column(out.result, "node");
    answer_column(out.result, "degree");
}

static void track(const scenario *self) {
    static const char *const earlier[] = {"n5", "n0", "gone"}, *const bad[] = {"n5", NULL, "n0"};
    netcentral_sampler *sampler = new_sampler(self, self->settings);
    CALL(netcentral_sampler_track, ctx, sampler, OR_BAD(earlier, bad), 3);
    finish_search(sampler);
    const netcentral_result *top = out.result, *no_list = netcentral_result_summary(top);
    CALL(netcentral_sampler_changes, ctx, sampler, OR_BAD(top, no_list), &out.result);
}

/* These samples are of a graph with enough nodes for a tail. */
static scenario widened(const scenario *self) {
    scenario wider = *self;
    wider.nodes = self->nodes ? self->nodes : 60;
    return wider;
}

static void estimate_exactly(const scenario *self) {
    netcentral_sampler *sampler = new_sampler(self, "");
    const netcentral_options *settings = settings_of(self, "estimate");
    CALL(netcentral_sampler_estimate, ctx, sampler, NETCENTRAL_UNLIMITED, settings, &out.result);
}

static void estimate(const scenario *self) {
    netcentral_sampler *sampler = new_sampler(self, "");
    const netcentral_options *settings = settings_of(self, "estimate");
    if (*self->settings)
        CALL(netcentral_sampler_add_start, ctx, sampler, 1);
    STEP(netcentral_sampler_estimate, ctx, sampler, ANY(self->holder == UNCOUNTED ? 50 : 20),
         settings, &out.result);
    const double *values = netcentral_result_reals(out.result, "value");
    for (size_t i = 0; i < netcentral_result_rows(out.result); i++)
        REQUIRE(isfinite(values[i]));
    finish_search(sampler);
}

static void sample_tail(const scenario *self) {
    scenario wider = widened(self);
    netcentral_sampler *sampler = new_sampler(&wider, "");
    const netcentral_options *settings = settings_of(self, "tail");
    STEP(netcentral_sampler_tail, ctx, sampler, ANY(50), settings, &out.result);
    REQUIRE(isfinite(netcentral_result_real(out.result, "xi")));
    STEP(netcentral_sampler_tail, ctx, sampler, NETCENTRAL_UNLIMITED, settings, &out.result);
    answer_column(out.result, "xi");
}

static void sample_plan(const scenario *self) {
    scenario wider = widened(self);
    netcentral_sampler *sampler = new_sampler(&wider, "");
    const netcentral_options *settings = settings_of(self, "plan");
    STEP(netcentral_sampler_plan, ctx, sampler, ANY(K), ANY(60), settings, &out.result);
    double recall = netcentral_result_real(out.result, "recall");
    REQUIRE(recall >= 0 && recall <= 1);
    finish_search(sampler);
}

enum { VALUES = 30 };
static const double bad_values[VALUES] = {3, 2, NAN};

static void fill_histogram(const scenario *self, double *values, uint64_t *counts) {
    for (size_t i = 0; i < VALUES; i++) {
        values[i] = floor(100 / sqrt((double)i + 1));
        counts[i] = 1 + i * self->nodes / 1000;
    }
}

static void tail(const scenario *self) {
    double values[VALUES];
    uint64_t counts[VALUES];
    fill_histogram(self, values, counts);
    const netcentral_options *settings = settings_of(self, "tail");
    CALL(netcentral_tail, ctx, OR_BAD(values, bad_values), OPTIONAL(counts), VALUES, settings,
         &out.result);
}

static void predict(const scenario *self) {
    double values[VALUES];
    uint64_t counts[VALUES];
    fill_histogram(self, values, counts);
    const netcentral_options *settings = settings_of(self, "model");
    CALL(netcentral_predict_degrees, ctx, OR_BAD(values, bad_values), OPTIONAL(counts), VALUES,
         ANY(40), settings, &out.result);
}

static void plan(const scenario *self) {
    double values[VALUES];
    uint64_t counts[VALUES];
    fill_histogram(self, values, counts);
    const netcentral_options *settings = settings_of(self, "plan");
    CALL(netcentral_plan, ctx, OR_BAD(values, bad_values), OPTIONAL(counts), VALUES, ANY(K),
         settings, &out.result);
}

static netcentral_walker *new_walker(const scenario *self) {
    const uint64_t starts[] = {1, 2}, beyond[] = {1, UINT64_MAX};
    netcentral_graph *graph = graph_of(self);
    const netcentral_options *settings = settings_of(self, "walker");
    if (self->holder == UNCOUNTED)
        CALL(netcentral_walker_new, ctx, graph, NULL, 0, settings, &out.walker);
    else
        CALL(netcentral_walker_new, ctx, graph, OR_BAD(starts, beyond), 2, settings, &out.walker);
    return out.walker;
}

typedef struct progress {
    size_t done, taken;
} progress;

/* Even a call that fails tells how many steps it has written. */
static size_t done_by_now(progress *so_far) {
    so_far->done += so_far->taken;
    so_far->taken = 0;
    return so_far->done;
}

/* No step is lost or taken twice, wherever a call ends. */
static void walk(const scenario *self) {
    static uint64_t path[1 << 17];
    size_t steps = self->nodes ? NCI_LENGTH(path) : 16;
    progress so_far = {0};
    netcentral_walker *walker = new_walker(self);
    while (done_by_now(&so_far) < steps)
        STEP(netcentral_walker_fill, ctx, walker, steps - done_by_now(&so_far),
             path + done_by_now(&so_far), &so_far.taken);
    answer(path, steps * sizeof *path);
}

/* The rows are the last steps of the path that a walker without faults takes. */
static void trace(const scenario *self) {
    enum { STEPS = 8 };
    netcentral_walker *walker = new_walker(self), *other;
    STEP(netcentral_walker_trace, ctx, walker, STEPS, &out.result);
    size_t rows = netcentral_result_rows(out.result), taken;
    size_t steps = netcentral_result_integer(out.result, "steps");
    uint64_t path[2 * STEPS];
    OK(netcentral_walker_new(ctx, graph_in_memory(self), (uint64_t[]){1, 2}, 2,
                             options("%s", self->settings), &other));
    OK(netcentral_walker_fill(ctx, other, NCI_LENGTH(path), path, &taken));
    netcentral_walker_free(other);
    REQUIRE(rows <= steps && steps <= taken);
    for (size_t i = 0; i < rows; i++)
        REQUIRE(netcentral_result_integers(out.result, "node")[i] == path[steps - rows + i]);
    answer(path, sizeof path);
}

static void count_visits(const scenario *self) {
    netcentral_walker *walker = new_walker(self);
    uint64_t steps = 4 * node_count_of(self), visits = 0;
    STEP(netcentral_walker_visits, ctx, walker, ANY(steps), steps, &out.result);
    if (!strcmp(netcentral_result_text(out.result, "stop"), "cancelled"))
        STEP(netcentral_walker_visits, ctx, walker, steps, steps, &out.result);
    for (size_t i = 0; i < netcentral_result_rows(out.result); i++)
        visits += netcentral_result_integers(out.result, "visits")[i];
    REQUIRE(visits == steps);
    answer(&visits, sizeof visits);
}

const scenario sample_scenarios[] = {
    {search, "method=adaptive", MEMORY},
    {search, "method=adaptive", PAGED, DIRECTED},
    {search, "method=adaptive", UNCOUNTED},
    {search, "method=two-stage", PLAIN, DIRECTED},
    {search, "method=walk", PLAIN},
    {track, "", PAGED},
    {scan_degrees, "", STORE, DIRECTED},
    {scan_degrees, "", BVGRAPH, DIRECTED},
    {scan_degrees, "method=exact", PAGED},
    {scan_degrees, "method=exact", SCANNED, DIRECTED},
    {estimate_exactly, "", MEMORY, DIRECTED},
    {estimate_exactly, "", MEMORY, .nodes = 8500},
    {estimate, "", PLAIN},
    {estimate, "", UNCOUNTED, DIRECTED},
    {estimate, "design=tours", PLAIN},
    {sample_tail, "order=8", PLAIN},
    {sample_plan, "budget=20 method=two-stage share=0.5", PLAIN, DIRECTED},
    {tail, "resamples=20"},
    {tail, "order=10"},
    {tail, "resamples=40", .nodes = 3000},
    {predict, "nodes=200"},
    {plan, "nodes=200 budget=20 share=0.5"},
    {plan, "nodes=200 method=walk recall=0.5"},
    {plan, "nodes=40 method=adaptive found=0.8 spent=50 budget=50"},
    {walk, "walkers=3", MEMORY, WEIGHTED},
    {walk, "kind=non-backtracking", STORE},
    {walk, "kind=restart walkers=2", BVGRAPH, BOTH},
    {walk, "kind=metropolis-hastings walkers=2", PAGED},
    {walk, "kind=jumps walkers=3", UNCOUNTED, WEIGHTED},
    {walk, "walkers=1024", MEMORY, WEIGHTED, .nodes = 3000},
    {walk, "walkers=1024", STORE, .nodes = 3000},
    {trace, "walkers=2", MEMORY},
    {trace, "walkers=2", PLAIN},
    {count_visits, "walkers=2", MEMORY},
    {count_visits, "walkers=2", PLAIN},
    {0},
};
