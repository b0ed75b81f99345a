#include "inquiry.h"

static netcentral_status run(cli *cli, netcentral_context *ctx) {
    netcentral_sampler *sampler;
    netcentral_result *result = NULL;
    uint64_t budget = 0;
    netcentral_status status = cli_inquire(cli, ctx, &sampler, &budget);
    if (!status)
        status = netcentral_sampler_estimate(ctx, sampler, budget, cli_options(cli, "estimate"),
                                             &result);
    netcentral_sampler_free(sampler);
    return status ? status : cli_print(cli, NULL, result);
}

const cli_command cli_estimate_command = {
    .name = "estimate",
    .arguments = "GRAPH",
    .summary = "size, mean degree, tail index and assortativity from one sample",
    .details = "Each comes with an interval. Without --budget a local graph is read whole.\n\n"
               "  netcentral estimate follows.txt.gz --budget 2000",
    .flags = (const cli_flag[]){{"budget", CLI_COUNT, "N", "the most requests to spend"},
                                CLI_INQUIRY_FLAGS,
                                {0}},
    .tables = (const char *const[]){"estimate", "cost", "open", NULL},
    .run = run,
};
