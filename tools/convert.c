/* netcentral convert, which gives no table and so is no job. */
#include "cli.h"

#include <netcentral/io.h>
#include <netcentral/save.h>

#include <string.h>

/* Anything else may be a remote graph, which only the command's own opener knows. */
static bool is_file(const char *location) {
    return strcmp(location, "-") == 0 || nci_os_path_info(location, &(nci_file_info){0});
}

static netcentral_status run(cli *cli) {
    const char *input = cli_text(cli, "in"), *output = cli_text(cli, "out");
    const netcentral_options *saving = cli->options[CLI_JOB];
    NCI_TRY(netcentral_save_check(cli->ctx, output, saving));
    if (is_file(input) && !cli_has(cli, "attach"))
        return netcentral_graph_convert(cli->ctx, input, output, cli->options[CLI_FILES], saving);
    netcentral_graph *graph;
    NCI_TRY(cli_open_graph(cli, input, 0, &graph));
    return netcentral_graph_save(cli->ctx, graph, output, saving);
}

static const cli_flag flags[] = {
    {CLI_SELF, "in", "graph", .range = "[1, 1]", .group = "argument"},
    {CLI_SELF, "out", "graph output", .range = "[1, 1]", .group = "argument"},
    {0}};

const cli_command cli_convert_command = {
    .name = "convert",
    .help = "write a graph in another format, or with results for Gephi",
    .details =
        "OUT's extension gives the format: .ncg (the store, which opens at once), .txt (edge\n"
        "list), .csv, .tsv, .matlab, .mtx, .graphml, .parquet, .arrow or .graph (BVGraph); .gz\n"
        "or .zst may follow. - is standard output. OUT is replaced only when all of it is\n"
        "written. A store can be made from a list that is larger than --memory.\n\n"
        "  netcentral convert follows.txt.gz follows.ncg\n"
        "  netcentral convert follows.ncg gephi.graphml --attach pagerank.csv",
    .flags = flags,
    .options = "save",
    .run = run,
};
