#include "cli.h"

enum { DEFAULT_STEPS = 1000, STEPS_PER_PRINT = 1 << 20 };

static netcentral_status print_trace(cli *cli, netcentral_context *ctx, netcentral_graph *graph,
                                     netcentral_walker *walker, uint64_t steps) {
    netcentral_status status;
    bool goes_on;
    do {
        uint64_t batch = steps < STEPS_PER_PRINT ? steps : STEPS_PER_PRINT;
        netcentral_result *trace;
        status = netcentral_walker_trace(ctx, walker, batch, &trace);
        steps -= batch;
        goes_on = steps > 0 && netcentral_result_rows(trace) == batch;
        if (status == NETCENTRAL_OK)
            status = cli_print(cli, graph, trace);
    } while (goes_on && status == NETCENTRAL_OK);
    return status;
}

static netcentral_status print_counts(cli *cli, netcentral_context *ctx, netcentral_graph *graph,
                                      netcentral_walker *walker, uint64_t steps) {
    netcentral_result *visits;
    uint64_t k = cli_count(cli, "k", NETCENTRAL_UNLIMITED);
    netcentral_status status = netcentral_walker_visits(ctx, walker, k, steps, &visits);
    return status == NETCENTRAL_OK ? cli_print(cli, graph, visits) : status;
}

static netcentral_status run(cli *cli, netcentral_context *ctx) {
    netcentral_graph *graph;
    netcentral_walker *walker = NULL;
    const uint64_t *starts;
    size_t start_count;
    uint64_t steps = cli_count(cli, "steps", DEFAULT_STEPS);
    bool counts = cli_has(cli, "counts") || cli_has(cli, "k");

    netcentral_status status = cli_open_graph(cli, cli_argument(cli, 0), &graph);
    if (status == NETCENTRAL_OK)
        status = cli_nodes(cli, graph, "from", &starts, &start_count);
    if (status == NETCENTRAL_OK)
        status = netcentral_walker_new(ctx, graph, starts, start_count, cli_options(cli, "walker"),
                                       &walker);
    if (status == NETCENTRAL_OK)
        status = (counts ? print_counts : print_trace)(cli, ctx, graph, walker, steps);
    netcentral_walker_free(walker);
    return status;
}

const cli_command cli_walk_command = {
    .name = "walk",
    .arguments = "GRAPH",
    .summary = "run random walks",
    .details =
        "Lists the node that each step reaches, or how often each node was visited.\n\n"
        "  netcentral walk follows.txt.gz --kind jumps --steps 1e8 --walkers 512 --counts -k 10",
    .flags =
        (const cli_flag[]){{"steps", CLI_COUNT, "N", "steps of all walks together (default 1000)"},
                           {"from", CLI_TEXT, "NODE", "start and restart here; may be repeated"},
                           {"counts", CLI_SWITCH, NULL, "list visits per node instead of steps"},
                           {"k", CLI_COUNT, "N", "count, and keep the N most visited"},
                           {0}},
    .tables = (const char *const[]){"walker", "open", NULL},
    .run = run};
