/* The netcentral command: finds the subcommand, runs it, and turns its status into an exit code. */
#include "cli.h"

#include <string.h>

static const cli_command *const other_commands[] = {&cli_convert_command, &cli_jobs_command, NULL};

static netcentral_status load(cli *cli, const char *name) {
    for (const cli_command *const *command = other_commands; *command; command++)
        if (strcmp((*command)->name, name) == 0)
            return cli_load_command(cli, *command);
    return cli_load_job(cli, name);
}

static netcentral_status run(cli *cli, int count, char **words) {
    NCI_TRY(cli_read_arguments(cli, count, words));
    if (cli_has(cli, "help")) {
        cli_show_help(cli);
        return NETCENTRAL_OK;
    }
    cli_attach_terminal(cli);
    netcentral_status status = cli_begin_output(cli);
    if (status == NETCENTRAL_OK)
        status = cli->command.run(cli);
    return cli_end_output(cli, status);
}

static int conclude(cli *cli, netcentral_status status) {
    if (status == NETCENTRAL_CANCELLED || (status == NETCENTRAL_OK && cli_was_interrupted())) {
        cli_say(cli, "netcentral: ", "interrupted");
        return CLI_INTERRUPTED;
    }
    int code = cli_conclude(cli, "netcentral: ", status);
    if (status == NETCENTRAL_ERROR_OPTION)
        fprintf(stderr, "See: netcentral %s --help\n", cli->command.name);
    return code;
}

/* For text that is printed without a table writer, which checks its own stream. */
static int flushed(int code) {
    if (code != CLI_DONE || (fflush(stdout) == 0 && !ferror(stdout)))
        return code;
    perror("netcentral: cannot write the output");
    return CLI_FAILED;
}

static int dispatch(cli *cli, int argc, char **argv) {
    const char *first = argc > 1 ? argv[1] : NULL;
    if (first && strcmp(first, "--version") == 0) {
        printf("netcentral %s\n", netcentral_version());
        return CLI_DONE;
    }
    bool wants_help =
        first && (!strcmp(first, "--help") || !strcmp(first, "-h") || !strcmp(first, "help"));
    const char *name = wants_help ? argv[2] : first;
    if (wants_help && !name)
        return conclude(cli, cli_show_commands(cli, stdout, other_commands));
    netcentral_status status = name ? load(cli, name) : NETCENTRAL_ERROR_NOT_FOUND;
    if (status == NETCENTRAL_OK)
        return conclude(cli, wants_help ? run(cli, 1, (char *[]){"--help"})
                                        : run(cli, argc - 2, argv + 2));
    if (status == NETCENTRAL_ERROR_NOT_FOUND && wants_help)
        status = cli_show_topic(cli, name);
    if (status != NETCENTRAL_ERROR_NOT_FOUND)
        return conclude(cli, status);
    if (name)
        fprintf(stderr, "netcentral: there is no command \"%s\"%s\n\n", name,
                *name == '-' ? "; flags come after the command" : "");
    cli_show_commands(cli, stderr, other_commands);
    return CLI_USAGE;
}

int main(int argc, char **argv) {
    cli cli = {0};
    if (netcentral_context_new(&cli.ctx) != NETCENTRAL_OK) {
        fputs("netcentral: out of memory\n", stderr);
        return CLI_FAILED;
    }
    int code = flushed(dispatch(&cli, argc, argv));
    cli_free(&cli);
    return code;
}
