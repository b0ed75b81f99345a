/* Runs any job, and lists them. */
#include "cli.h"

#include <stdlib.h>
#include <string.h>

typedef struct job_run {
    cli *cli;
    netcentral_graph *graph;
    const netcentral_result *report;
} job_run;

static netcentral_status receive(void *user, const char *output, netcentral_result *rows) {
    job_run *run = user;
    cli *cli = run->cli;
    if (!output) {
        /* netcentral-mpi opens its output only when there are rows. */
        netcentral_status status = cli->output.stream ? NETCENTRAL_OK : cli_begin_output(cli);
        if (status == NETCENTRAL_OK)
            return cli_print(cli, netcentral_result_graph(rows, run->graph), rows);
        netcentral_result_free(rows);
        return status;
    }
    NCI_TRY(cli_keep_result(cli, rows));
    if (strcmp(output, "report") == 0)
        run->report = rows;
    if (strcmp(output, "confusion") == 0 && run->report && !cli_has(cli, "quiet"))
        cli_show_evaluation(run->report, rows);
    return cli_has(cli, output) ? cli_write(cli, run->graph, rows, cli_text(cli, output))
                                : NETCENTRAL_OK;
}

static netcentral_status list_inputs(cli *cli, netcentral_input **inputs) {
    netcentral_input *next = *inputs = calloc(cli->setting_count + 1, sizeof *next);
    NCI_TRY(cli_keep(cli, next, free));
    for (const cli_flag *flag = cli->flags; flag < cli->flags + cli->flag_count; flag++) {
        const char *text = cli_text(cli, flag->key);
        if (!text || flag->target != CLI_INPUTS || strcmp(flag->type, "graph") == 0)
            continue;
        if (!cli_is_repeated(flag))
            *next++ = (netcentral_input){flag->key, text, NULL};
        for (size_t i = 0; cli_is_repeated(flag) && (text = cli_each(cli, flag->key, i)); i++)
            *next++ = (netcentral_input){flag->key, text, NULL};
    }
    return NETCENTRAL_OK;
}

netcentral_status cli_run_job(cli *cli) {
    const char *job = cli->command.name, *location = cli_text(cli, "graph");
    const netcentral_options *options = cli->options[CLI_JOB];
    netcentral_input *inputs;
    uint64_t needs;
    job_run run = {.cli = cli};
    cli_attach_columnar(cli); /* netcentral-mpi has not begun its output */
    NCI_TRY(list_inputs(cli, &inputs));
    NCI_TRY(netcentral_run_check(cli->ctx, job, location != NULL, inputs, options, &needs));
    if (location)
        NCI_TRY(cli_open_graph(cli, location, needs, &run.graph));
    if (cli->cluster)
        return netcentral_cluster_run(cli->ctx, cli->cluster, job, run.graph, inputs, options,
                                      receive, &run);
    NCI_TRY(netcentral_run_in_parts(cli->ctx, job, run.graph, inputs, options, receive, &run));
    const char *scope = netcentral_result_text(cli->last, "scope");
    if (netcentral_result_integer(cli->last, "biased"))
        netcentral_context_notify(
            cli->ctx, scope && strcmp(scope, "reachable") == 0
                          ? "a crawl of a directed graph favours the nodes near its start, so the "
                            "recall estimate is rough"
                          : "this graph's random nodes are not uniform, so the recall estimate "
                            "speaks only for the part that they reach");
    return NETCENTRAL_OK;
}

/* The further columns and the scalars of a description are what --help shows. */
static netcentral_status list_jobs(cli *cli) {
    netcentral_result *rows;
    netcentral_status status = netcentral_jobs(cli->ctx, cli_text(cli, "job"), &rows);
    NCI_TRY(status == NETCENTRAL_ERROR_NOT_FOUND ? NETCENTRAL_ERROR_OPTION : status);
    cli->output.most_columns = 4;
    NCI_TRY(cli_print(cli, NULL, rows));
    netcentral_result_free(cli->last);
    cli->last = NULL;
    return NETCENTRAL_OK;
}

const cli_command cli_jobs_command = {
    .name = "jobs",
    .help = "list the jobs, or one job's inputs, options, columns and scalars",
    .details = "The same descriptions drive this command, the Python package and the reference.\n\n"
               "  netcentral jobs pagerank",
    .flags = (const cli_flag[]){{CLI_SELF, "job", "text", .group = "argument"}, {0}},
    .run = list_jobs,
};
