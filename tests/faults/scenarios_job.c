/* The registry, and what the jobs add to the typed calls. */
#include "faults/scenario.h"

static const uint64_t nodes[] = {1, 2, 3, 5};

static void describe(const scenario *self) {
    uint64_t needs;
    CALL(netcentral_jobs, ctx, NULL, &out.result);
    CALL(netcentral_jobs, ctx, OPTIONAL(self->subject), &out.result);
    CALL(netcentral_run_check, ctx, self->subject, 1, NULL, NULL, &needs);
    answer(&needs, sizeof needs);
}

static void run(const scenario *self, const char *table, const netcentral_input *inputs) {
    netcentral_graph *graph = graph_of(self);
    const netcentral_options *chosen = options_of(self->settings, table);
    CALL(netcentral_run, ctx, self->subject, ALWAYS(graph), ALWAYS(inputs), chosen, &out.result);
}

static void top(const scenario *self) {
    const char *earlier = scratch_file("earlier.txt", "1\n2\n", 4);
    run(self, "sampler",
        (const netcentral_input[]){{"from", "1", NULL}, {"since", earlier, NULL}, {0}});
}

static void survey(const scenario *self) {
    run(self, "estimate", (const netcentral_input[]){{"from", "1", NULL}, {0}});
}

static void vulnerability(const scenario *self) {
    CALL(netcentral_nodes_from_arrays, ctx, nodes, OPTIONAL(((const double[]){4, 3, 2, 1})), 4,
         &out.result);
    run(self, "vulnerability",
        (const netcentral_input[]){
            {"ranking", "a", out.result}, {"ranking", "b", out.result}, {0}});
}

static void classify(const scenario *self) {
    static const char *const classes[] = {"red", "blue", "red", "blue"}, *const priors[] = {
                                                                             "equal",
                                                                             "red=1,blue=2"};
    CALL(netcentral_labels_from_arrays, ctx, nodes, classes, 4, &out.result);
    const netcentral_result *labels = out.result;
    for (size_t i = 0; i < 2; i++)
        run(self, "classifier",
            (const netcentral_input[]){{"labels", NULL, labels},
                                       {"truth", NULL, labels},
                                       {"priors", priors[i], NULL},
                                       {0}});
}

static netcentral_status receive(void *user, const char *output, netcentral_result *rows) {
    (void)output;
    *(size_t *)user = netcentral_result_rows(rows);
    netcentral_result_free(rows);
    return strikes(CALLBACK) ? netcentral_context_fail(ctx, NETCENTRAL_ERROR_BACKEND, BACKEND_CAUSE)
                             : NETCENTRAL_OK;
}

static void in_parts(const scenario *self) {
    netcentral_graph *graph = graph_of(self);
    size_t rows = 0;
    do
        CALL(netcentral_run_in_parts, ctx, self->subject, ALWAYS(graph), NULL, NULL, receive,
             ALWAYS(&rows));
    while (rows < 1000); /* cancelled */
    answer(&rows, sizeof rows);
}

const scenario job_scenarios[] = {
    {describe, .subject = "top"},
    {top, "", MEMORY, .subject = "top"},
    {survey, "", MEMORY, .subject = "estimate"},
    {vulnerability, "steps=2", MEMORY, .subject = "vulnerability"},
    {classify, "alpha=0.5 sigma=0 tolerance=1e-2", MEMORY, .subject = "classify"},
    {in_parts, "", MEMORY, .subject = "walk"},
    {0},
};
