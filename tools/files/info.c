#include "../cli.h"

static netcentral_status run(cli *cli, netcentral_context *ctx) {
    netcentral_graph *graph;
    netcentral_result *info;
    netcentral_status status = cli_open_whole_graph(cli, cli_argument(cli, 0), &graph);
    if (status == NETCENTRAL_OK)
        status = netcentral_graph_info(ctx, graph, cli_options(cli, "info"), &info);
    return status == NETCENTRAL_OK ? cli_print(cli, graph, info) : status;
}

const cli_command cli_info_command = {
    .name = "info",
    .arguments = "GRAPH",
    .summary = "count a graph's nodes and edges, and check a store",
    .details =
        "Shows how the file was understood. Edges include self-loops; repeats are the lines\n"
        "that were merged into another. A store answers from its header, and --verify reads\n"
        "all of it.\n\n"
        "  netcentral info follows.ncg --verify",
    .tables = (const char *const[]){"open", "info", NULL},
    .run = run,
};
