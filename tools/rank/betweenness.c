#include "cli.h"

#include <netcentral/betweenness.h>

static netcentral_status run(cli *cli, netcentral_context *ctx) {
    uint64_t k = cli_count(cli, "k", NETCENTRAL_UNLIMITED);
    CLI_TRY(cli_check_k(cli));
    netcentral_graph *graph;
    netcentral_result *result;
    netcentral_status status = cli_open_whole_graph(cli, cli_argument(cli, 0), &graph);
    if (status == NETCENTRAL_OK)
        status = netcentral_betweenness(ctx, graph, k, cli_options(cli, "betweenness"), &result);
    return status == NETCENTRAL_OK ? cli_print(cli, graph, result) : status;
}

const cli_command cli_betweenness_command = {
    .name = "betweenness",
    .arguments = "GRAPH",
    .summary = "alpha current-flow betweenness of nodes or edges",
    .details = "Scores what carries the most current between all pairs of nodes. Small graphs are\n"
               "done exactly and large ones by a sketch; the summary gives the error.\n\n"
               "  netcentral betweenness grid.gml --alpha 1 --edges -k 10\n"
               "  netcentral betweenness mail.txt.gz -o flow.csv",
    .flags = (const cli_flag[]){{"k", CLI_COUNT, "N", "list the N highest; without it, all"}, {0}},
    .tables = (const char *const[]){"betweenness", "open", NULL},
    .run = run,
};
