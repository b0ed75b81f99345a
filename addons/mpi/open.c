/* In place of tools/open.c: GRAPH is a store, which no rank has to read in full. */
#include "world.h"

#include <string.h>

const char *const cli_open_tables[] = {[CLI_FILES] = "open"};

static bool is_on(const cli *cli, const char *flag) {
    return cli_has(cli, flag) && strcmp(cli_text(cli, flag), "false") != 0;
}

/* Opens it as it was saved, which reads only the header. */
static netcentral_status read_flags(cli *cli, const char *location, uint64_t *flags) {
    netcentral_options *options;
    netcentral_graph *graph = NULL;
    NCI_TRY(netcentral_options_new(cli->ctx, &options));
    netcentral_status status = netcentral_options_set_text(cli->ctx, options, "format", "ncg");
    if (status == NETCENTRAL_OK)
        status = netcentral_graph_open(cli->ctx, location, options, &graph);
    *flags = netcentral_graph_flags(graph);
    netcentral_graph_free(graph);
    netcentral_options_free(options);
    if (status != NETCENTRAL_ERROR_FORMAT)
        return status;
    return cli_fail(cli, status, "%s; GRAPH must be a store, as netcentral convert writes it",
                    netcentral_context_message(cli->ctx));
}

netcentral_status cli_open_graph(cli *cli, const char *location, uint64_t needs,
                                 netcentral_graph **graph) {
    (void)needs; /* a store has the ids 0 to n-1 */
    uint64_t flags;
    NCI_TRY(read_flags(cli, location, &flags));
    bool redirected = cli_has(cli, "directed") && strcmp(cli_text(cli, "directed"), "auto") != 0 &&
                      is_on(cli, "directed") != ((flags & NETCENTRAL_DIRECTED) != 0);
    const char *greedy = redirected                ? "changing the direction"
                         : is_on(cli, "in_memory") ? "--in-memory"
                         : is_on(cli, "in_lists")  ? "--in-lists"
                                                   : NULL;
    if (greedy)
        return cli_fail(cli, NETCENTRAL_ERROR_OPTION,
                        "%s would put the whole graph on every rank%s", greedy,
                        redirected ? "; do that once, with netcentral convert" : "");
    NCI_TRY(netcentral_graph_open(cli->ctx, location, cli->options[CLI_FILES], graph));
    return cli_keep_graph(cli, *graph);
}
