/* netcentral convert, which gives no table and so is no job. */
#include "cli.h"

#include <netcentral/io.h>
#include <netcentral/save.h>

#include <stdio.h>
#include <string.h>

enum { PREFIX_SIZE = 256 };

/* "results/pagerank.csv" gives "pagerank_". */
static const char *prefix_of(const char *path, char prefix[PREFIX_SIZE]) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    snprintf(prefix, PREFIX_SIZE, "%.*s_", (int)strcspn(name, "."), name);
    return prefix;
}

/* Several results tend to share the names of their columns, so each then gets a prefix. */
static netcentral_status annotate(cli *cli, netcentral_graph **graph) {
    bool several = cli_each(cli, "attach", 1) != NULL;
    const char *path;
    for (size_t i = 0; (path = cli_each(cli, "attach", i)); i++) {
        char prefix[PREFIX_SIZE];
        NCI_TRY(netcentral_graph_annotate_from_file(
            cli->ctx, *graph, path, several ? prefix_of(path, prefix) : NULL, graph));
        NCI_TRY(cli_keep_graph(cli, *graph));
    }
    return NETCENTRAL_OK;
}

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
    NCI_TRY(annotate(cli, &graph));
    return netcentral_graph_save(cli->ctx, graph, output, saving);
}

static const cli_flag flags[] = {
    {CLI_SELF, "in", "graph", .range = "[1, 1]", .group = "argument"},
    {CLI_SELF, "out", "graph output", .range = "[1, 1]", .group = "argument"},
    {CLI_SELF, "attach", "file", "add the columns of a result as node attributes",
     .range = "[0, inf)"},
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
