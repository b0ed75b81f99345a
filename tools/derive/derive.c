/* The commands that make a graph from other data. */
#include "cli.h"

#include <netcentral/derive.h>
#include <netcentral/save.h>

/* Writes the graph to OUT and shows the report, freeing both. */
static netcentral_status deliver(cli *cli, netcentral_context *ctx, netcentral_graph *graph,
                                 netcentral_result *report) {
    netcentral_status status =
        netcentral_graph_save(ctx, graph, cli_argument(cli, 1), cli_options(cli, "save"));
    netcentral_graph_free(graph);
    if (status == NETCENTRAL_OK)
        return cli_print(cli, NULL, report);
    netcentral_result_free(report);
    return status;
}

static netcentral_status run_knn(cli *cli, netcentral_context *ctx) {
    netcentral_graph *graph;
    netcentral_result *report;
    netcentral_status status = netcentral_graph_from_feature_file(
        ctx, cli_argument(cli, 0), cli_options(cli, "features"), &graph, &report);
    return status == NETCENTRAL_OK ? deliver(cli, ctx, graph, report) : status;
}

const cli_command cli_knn_command = {
    .name = "knn",
    .arguments = "FEATURES OUT",
    .summary = "join feature vectors to their nearest neighbours",
    .details = "FEATURES is a table of numbers or a NumPy .npy file, with one row for each node.\n"
               "Nodes are the row numbers from 0, unless a column names them. A column of classes\n"
               "becomes the attribute \"class\", which a store (.ncg) and GraphML keep.\n"
               "\n"
               "  netcentral knn digits.csv digits.ncg -k 10 --class-column 1",
    .tables = (const char *const[]){"features", "save", NULL},
    .run = run_knn,
};

static netcentral_status run_project(cli *cli, netcentral_context *ctx) {
    netcentral_options *open = cli_options(cli, "open");
    netcentral_graph *log, *graph;
    netcentral_result *report;
    netcentral_status status = NETCENTRAL_OK;
    if (!netcentral_options_get(open, "bipartite"))
        status = netcentral_options_set_text(ctx, open, "bipartite", "true");
    if (status == NETCENTRAL_OK)
        status = cli_open_whole_graph(cli, cli_argument(cli, 0), &log);
    if (status == NETCENTRAL_OK)
        status = netcentral_graph_project(ctx, log, cli_options(cli, "project"), &graph, &report);
    return status == NETCENTRAL_OK ? deliver(cli, ctx, graph, report) : status;
}

const cli_command cli_project_command = {
    .name = "project",
    .arguments = "GRAPH OUT",
    .summary = "make the user or content graph of a bipartite log",
    .details = "GRAPH is read as bipartite. Two nodes of one side are joined by the number of\n"
               "neighbours that they share. The filters go by the degrees in GRAPH.\n"
               "\n"
               "  netcentral project ratings.csv films.ncg --side right --min-weight 2",
    .tables = (const char *const[]){"project", "open", "save", NULL},
    .run = run_project,
};
