#include "methods/job.h"

#include <netcentral/walker.h>

extern const nci_option nci_walker_options[];

enum { STEPS_PER_PART = 1 << 20 };

typedef struct walk_config {
    uint64_t steps, k;
    int counts;
} walk_config;

static const nci_option options[] = {
    NCI_OPTION(walk_config, steps, NCI_INTEGER, "1000", NULL, "steps of all walks together"),
    NCI_OPTION(walk_config, counts, NCI_BOOLEAN, "false", NULL,
               "list visits per node instead of steps"),
    NCI_OPTION(walk_config, k, NCI_INTEGER, "auto", NULL, "count, and keep the k most visited"),
    {0}};

static netcentral_status walk(netcentral_context *ctx, nci_request *request,
                              netcentral_walker *walker) {
    walk_config config;
    netcentral_result *rows;
    NCI_TRY(nci_request_config(ctx, request, options, &config));
    if (config.counts || nci_request_option(request, "k")) {
        NCI_TRY(netcentral_walker_visits(ctx, walker, config.k, config.steps, &rows));
        return nci_request_emit(request, rows);
    }
    for (bool goes_on = true; goes_on;) {
        uint64_t steps = NCI_MIN(config.steps, STEPS_PER_PART);
        NCI_TRY(netcentral_walker_trace(ctx, walker, steps, &rows));
        config.steps -= steps;
        goes_on = config.steps > 0 && netcentral_result_rows(rows) == steps;
        NCI_TRY(nci_request_emit(request, rows));
    }
    return NETCENTRAL_OK;
}

static netcentral_status run(netcentral_context *ctx, nci_request *request) {
    const netcentral_result *starts;
    netcentral_walker *walker;
    NCI_TRY(nci_request_read(ctx, request, "from", &starts));
    NCI_TRY(netcentral_walker_new(ctx, request->graph, netcentral_result_integers(starts, "node"),
                                  netcentral_result_rows(starts),
                                  nci_request_options(request, nci_walker_options), &walker));
    netcentral_status status = walk(ctx, request, walker);
    netcentral_walker_free(walker);
    return status;
}

static const nci_field columns[] = {
    {"node", NETCENTRAL_TYPE_NODE, "the node that a step reached"},
    {"walker", NETCENTRAL_TYPE_INTEGER, "the walk that took the step, from 0"},
    {"visits", NETCENTRAL_TYPE_INTEGER, "with `counts`: the steps that reached the node"},
    {0}};

static const nci_field scalars[] = {
    {"steps", NETCENTRAL_TYPE_INTEGER, "steps taken"},
    {"requests", NETCENTRAL_TYPE_INTEGER, "with `budget`, or on a metered graph: requests spent"},
    NCI_SCALAR_STOP,
    NCI_SCALAR_SEED,
    {0}};

const nci_job nci_walk_job = {
    .name = "walk",
    .help = "run random walks",
    .details =
        "Lists the node that each step reaches, or how often each node was visited.\n\n"
        "  netcentral walk follows.txt.gz --kind jumps --steps 1e8 --walkers 512 --counts -k 10",
    .inputs = (const nci_input[]){NCI_INPUT_GRAPH,
                                  {"from", NCI_NODE, NCI_REPEATED, "start and restart here"},
                                  {0}},
    .options = {options, nci_walker_options},
    .columns = columns,
    .scalars = scalars,
    .run = run,
};
