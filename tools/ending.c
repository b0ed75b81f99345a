/* The end of a run, which is the same in netcentral and netcentral-mpi. */
#include "program.h"

#include <string.h>

int cli_exit_code(const cli *cli, netcentral_status status) {
    const char *stop = netcentral_result_text(cli->last, "stop");
    if (status == NETCENTRAL_OK)
        return stop && strcmp(stop, "iterations") == 0 ? CLI_NOT_CONVERGED : CLI_DONE;
    return status == NETCENTRAL_ERROR_OPTION ? CLI_USAGE : CLI_FAILED;
}

void cli_free(cli *cli) {
    netcentral_result_free(cli->last);
    netcentral_result_free(cli->added);
    cli_release_kept(cli);
    cli_free_arguments(cli);
    netcentral_context_free(cli->ctx);
}
