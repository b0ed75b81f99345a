/* How a run ends: its failure, its exit code, and what is freed. */
#include "cli.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

typedef struct cli_kept {
    void *object;
    void (*release)(void *);
    struct cli_kept *earlier;
} cli_kept;

netcentral_status cli_fail(cli *cli, netcentral_status status, const char *format, ...) {
    char message[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    return netcentral_context_fail(cli->ctx, status, message);
}

netcentral_status cli_keep(cli *cli, void *object, void (*release)(void *)) {
    cli_kept *entry = object ? malloc(sizeof *entry) : NULL;
    if (!entry) {
        release(object);
        cli_fail(cli, NETCENTRAL_ERROR_MEMORY, "out of memory");
        return NETCENTRAL_ERROR_MEMORY;
    }
    *entry = (cli_kept){object, release, cli->kept};
    cli->kept = entry;
    return NETCENTRAL_OK;
}

static void free_graph(void *graph) {
    netcentral_graph_free(graph);
}

netcentral_status cli_keep_graph(cli *cli, netcentral_graph *graph) {
    return cli_keep(cli, graph, free_graph);
}

static void free_result(void *result) {
    netcentral_result_free(result);
}

netcentral_status cli_keep_result(cli *cli, netcentral_result *result) {
    return cli_keep(cli, result, free_result);
}

int cli_conclude(cli *cli, const char *prefix, netcentral_status status) {
    if (status != NETCENTRAL_OK) {
        cli_say(cli, prefix, netcentral_context_message(cli->ctx));
        return status == NETCENTRAL_ERROR_OPTION ? CLI_USAGE : CLI_FAILED;
    }
    const char *stop = netcentral_result_text(cli->last, "stop");
    if (!stop || strcmp(stop, "iterations") != 0)
        return CLI_DONE;
    cli_say(cli, prefix, "the answer did not converge; the rows are written, but may be wrong");
    return CLI_NOT_CONVERGED;
}

void cli_free(cli *cli) {
    netcentral_result_free(cli->last);
    while (cli->kept) {
        cli_kept *entry = cli->kept;
        cli->kept = entry->earlier;
        entry->release(entry->object);
        free(entry);
    }
    for (cli_target target = CLI_JOB; target < CLI_INPUTS; target++)
        netcentral_options_free(cli->options[target]);
    free(cli->flags);
    free(cli->settings);
    netcentral_context_free(cli->ctx);
}
