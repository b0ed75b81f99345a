#include "inquiry.h"

static uint64_t choose_budget(cli *cli, netcentral_context *ctx, const netcentral_graph *graph) {
    if (cli_has(cli, "budget") || !(netcentral_graph_flags(graph) & NETCENTRAL_METERED))
        return cli_count(cli, "budget", NETCENTRAL_UNLIMITED);
    netcentral_context_notify(ctx, "no `budget` was given, so this takes up to 1000 requests");
    return 1000;
}

netcentral_status cli_inquire(cli *cli, netcentral_context *ctx, netcentral_sampler **sampler,
                              uint64_t *budget) {
    *sampler = NULL;
    /* The sampler's other keys steer searches, and would only clutter these commands. */
    netcentral_options *options = cli_options(cli, "cost");
    CLI_TRY(netcentral_options_set_integer(ctx, options, "seed", cli_count(cli, "seed", 1)));
    if (cli_has(cli, "degree"))
        CLI_TRY(netcentral_options_set_text(ctx, options, "degree", cli_text(cli, "degree")));
    CLI_TRY(netcentral_options_check(ctx, "sampler", options));

    netcentral_graph *graph;
    const uint64_t *starts;
    size_t start_count;
    CLI_TRY(cli_open_graph(cli, cli_argument(cli, 0), &graph));
    CLI_TRY(cli_nodes(cli, graph, "from", &starts, &start_count));
    CLI_TRY(netcentral_sampler_new(ctx, graph, options, sampler));
    for (size_t i = 0; i < start_count; i++)
        CLI_TRY(netcentral_sampler_add_start(ctx, *sampler, starts[i]));
    if (budget)
        *budget = choose_budget(cli, ctx, graph);
    return NETCENTRAL_OK;
}
