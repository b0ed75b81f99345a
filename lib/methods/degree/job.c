#include "methods/job.h"
#include "methods/degree/state.h"

#include <netcentral/sampler.h>

#include <string.h>

extern const nci_option nci_sampler_options[];

typedef struct top_config {
    uint64_t k, budget;
    const char *stages;
    int changes;
} top_config;

static const nci_option options[] = {
    NCI_OPTION(top_config, k, NCI_INTEGER, "10", "[1, inf)", "how many nodes to list"),
    NCI_OPTION(top_config, budget, NCI_INTEGER, "auto", NULL, "the most requests to spend"),
    NCI_OPTION(top_config, changes, NCI_BOOLEAN, "false", NULL,
               "with `since`, list each node's change, and those that left"),
    NCI_OPTION(top_config, stages, NCI_TEXT, NULL, NULL,
               "smaller budgets to spend first, as 100,300; a journal gives its own"),
    {0}};

/* Takes the next total off a list such as "100,300". */
static bool next_stage(const char **stages, uint64_t *total) {
    size_t length = strcspn(*stages, ",");
    bool parsed = nci_parse_count(*stages, length, total);
    *stages += length + ((*stages)[length] == ',');
    return parsed;
}

static netcentral_status check(netcentral_context *ctx, nci_request *request) {
    top_config config;
    NCI_TRY(nci_request_config(ctx, request, options, &config));
    if (config.changes && !nci_request_has(request, "since"))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`changes` needs `since`");
    uint64_t total, earlier = 0;
    for (const char *stages = config.stages; stages && *stages; earlier = total)
        if (!next_stage(&stages, &total) || total <= earlier || total >= config.budget)
            return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                            "`stages` takes rising whole numbers below `budget`, not \"%s\"",
                            config.stages);

    /* Sampling by out-degree reads in-lists, and adaptive finds more with them. */
    const char *degree = nci_request_option(request, "degree");
    const char *method = nci_request_option(request, "method");
    bool samples = config.budget != NETCENTRAL_UNLIMITED || nci_request_option(request, "recall");
    bool automatic = !method || strcmp(method, "auto") == 0;
    if (degree && strcmp(degree, "out") == 0 && (samples || method))
        request->needs |= NETCENTRAL_NEEDS_IN_NEIGHBORS;
    else if (automatic ? samples : strcmp(method, "adaptive") == 0)
        request->needs |= NETCENTRAL_GAINS_BY_IN_NEIGHBORS;
    return NETCENTRAL_OK;
}

static netcentral_status prepare(netcentral_context *ctx, nci_request *request,
                                 netcentral_sampler *sampler) {
    const netcentral_result *starts, *earlier;
    NCI_TRY(nci_request_read(ctx, request, "from", &starts));
    NCI_TRY(nci_sampler_add_starts(ctx, sampler, starts));
    NCI_TRY(nci_request_read(ctx, request, "since", &earlier));
    if (!earlier)
        return NETCENTRAL_OK;
    return netcentral_sampler_track(ctx, sampler, netcentral_result_texts(earlier, "node"),
                                    netcentral_result_rows(earlier));
}

/* A search that retraces a journal's budgets asks what the journal has answered, and wastes none of
 * its replies. */
static netcentral_status search(netcentral_context *ctx, netcentral_sampler *sampler,
                                const top_config *config, netcentral_result **top) {
    uint64_t total, spent = 0;
    for (const char *stages = config->stages; stages && next_stage(&stages, &total);) {
        netcentral_status status =
            netcentral_sampler_top_degree(ctx, sampler, config->k, total - spent, top);
        if (status != NETCENTRAL_BUDGET_SPENT)
            NCI_TRY(status);
        if (*top && strcmp(netcentral_result_text(*top, "stop"), "cancelled") == 0)
            return NETCENTRAL_OK;
        spent = *top ? netcentral_result_integer(*top, "requests") : total;
        netcentral_result_free(*top);
    }
    uint64_t rest =
        config->budget == NETCENTRAL_UNLIMITED ? config->budget : config->budget - spent;
    return netcentral_sampler_top_degree(ctx, sampler, config->k, rest, top);
}

typedef struct top_run {
    netcentral_sampler *sampler;
    netcentral_result *top, *changes;
} top_run;

static netcentral_status find_top(netcentral_context *ctx, nci_request *request, top_run *r) {
    top_config config;
    NCI_TRY(nci_request_config(ctx, request, options, &config));
    NCI_TRY(netcentral_sampler_new(ctx, request->graph,
                                   nci_request_options(request, nci_sampler_options), &r->sampler));
    NCI_TRY(prepare(ctx, request, r->sampler));
    NCI_TRY(search(ctx, r->sampler, &config, &r->top));
    if (nci_request_has(request, "since"))
        NCI_TRY(netcentral_sampler_changes(ctx, r->sampler, r->top, &r->changes));
    return nci_request_emit_with(ctx, request,
                                 netcentral_result_retain(config.changes ? r->changes : r->top),
                                 config.changes ? r->top : r->changes);
}

static netcentral_status run(netcentral_context *ctx, nci_request *request) {
    top_run r = {0};
    netcentral_status status = find_top(ctx, request, &r);
    netcentral_sampler_free(r.sampler);
    netcentral_result_free(r.top);
    netcentral_result_free(r.changes);
    return status;
}

static const nci_field columns[] = {
    NCI_COLUMN_NODE,
    {"degree", NETCENTRAL_TYPE_INTEGER, "its true degree, the largest first; not with `changes`"},
    {"probability", NETCENTRAL_TYPE_REAL,
     "sampling: how likely it is to be in the true list; not with `changes`"},
    {"change", NETCENTRAL_TYPE_TEXT, "with `changes`: entered, left, rose, fell or stayed"},
    {"rank", NETCENTRAL_TYPE_REAL,
     "with `changes`: its place in the list, from 1; missing if it left"},
    {"earlier_rank", NETCENTRAL_TYPE_REAL,
     "with `changes`: its place in the earlier list; missing if it entered"},
    {0}};

static const nci_field scalars[] = {
    {"method", NETCENTRAL_TYPE_TEXT, "the search used"},
    NCI_SCALAR_REQUESTS,
    NCI_SCALAR_STOP,
    {"recall_estimate", NETCENTRAL_TYPE_REAL,
     "share of the true list that this one is thought to hold"},
    {"recall_low", NETCENTRAL_TYPE_REAL, "lower end of its 90% interval"},
    {"recall_high", NETCENTRAL_TYPE_REAL, "upper end of that interval"},
    {"biased", NETCENTRAL_TYPE_BOOLEAN,
     "sampling: random nodes are not uniform, so the estimate is only of the part that they reach"},
    {"scope", NETCENTRAL_TYPE_TEXT,
     "sampling: what the answer is about: the graph, or the part reachable from the start nodes"},
    {"nodes", NETCENTRAL_TYPE_INTEGER, "nodes that sources are drawn from, if that is known"},
    {"gone", NETCENTRAL_TYPE_INTEGER, "nodes that no longer exist"},
    NCI_SCALAR_FAILED,
    {"sources", NETCENTRAL_TYPE_INTEGER, "requests for the lists of random nodes"},
    {"followed", NETCENTRAL_TYPE_INTEGER, "requests for other lists"},
    {"look_ups", NETCENTRAL_TYPE_INTEGER, "requests for degrees"},
    {"steps", NETCENTRAL_TYPE_INTEGER, "walk: its steps"},
    {"alpha", NETCENTRAL_TYPE_REAL, "walk: its rate of jumps"},
    {"entered", NETCENTRAL_TYPE_INTEGER, "with `since`: nodes that are new in the list"},
    {"left", NETCENTRAL_TYPE_INTEGER, "with `since`: nodes that left it"},
    {"moved", NETCENTRAL_TYPE_INTEGER, "with `since`: nodes that rose or fell"},
    NCI_SCALAR_SEED,
    {0}};

const nci_job nci_top_job = {
    .name = "top",
    .help = "find the nodes of largest degree, exactly or within a request budget",
    .details = "Lists the nodes of largest degree. With `budget` it samples, and estimates which\n"
               "share of the true list it found. On a file that rehearses a crawl: a request is\n"
               "one degree or one page of neighbours.\n\n"
               "  netcentral top follows.txt.gz -k 100 --budget 1000 -o may.csv\n"
               "  netcentral top later.txt.gz -k 100 --budget 1000 --since may.csv --changes",
    .inputs =
        (const nci_input[]){NCI_INPUT_GRAPH,
                            NCI_INPUT_STARTS,
                            {"since", NCI_NAMES, 0,
                             "start from an earlier list, and count who entered, left and moved"},
                            {0}},
    .options = {options, nci_sampler_options},
    .columns = columns,
    .scalars = scalars,
    .check = check,
    .run = run,
};
