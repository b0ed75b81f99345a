#include "methods/survey/job.h"

#include <stdio.h>
#include <string.h>

extern const nci_option nci_plan_options[], nci_model_options[];

enum { LEAST_PILOT = 600, PILOT_PER_NODE = 6, MOST_PILOT = 1000000 };

/* What a saved search is taken to have found if its file does not say. */
#define USUAL_RECALL 0.7

typedef struct plan_config {
    uint64_t k, pilot_budget;
    int exact, ranks;
} plan_config;

static const nci_option options[] = {
    NCI_OPTION(plan_config, k, NCI_INTEGER, "100", "[1, inf)", "the length of the list to find"),
    NCI_OPTION(plan_config, pilot_budget, NCI_INTEGER, "auto", NULL,
               "requests for the pilot on GRAPH; by default 6 k, and at least 600"),
    NCI_OPTION(plan_config, exact, NCI_BOOLEAN, "false", NULL,
               "read every degree of GRAPH in place of a pilot"),
    NCI_OPTION(plan_config, ranks, NCI_BOOLEAN, "false", NULL,
               "list the predicted degrees of the top k in place of a plan"),
    {0}};

static netcentral_status check(netcentral_context *ctx, nci_request *request) {
    plan_config config;
    NCI_TRY(nci_request_config(ctx, request, options, &config));
    int sources = request->with_graph + nci_request_has(request, "pilot") +
                  nci_request_has(request, "degrees") + !!nci_request_option(request, "scale");
    if (sources != 1)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "give one of GRAPH, `pilot` FILE, `degrees` FILE, and `scale` with `xi` "
                        "and `nodes`");
    if (request->with_graph && config.ranks)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "`ranks` extrapolates a file or a tail; for a GRAPH, run top");
    if (!request->with_graph && (nci_request_option(request, "pilot_budget") || config.exact ||
                                 nci_request_has(request, "from")))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "`pilot_budget`, `exact` and `from` need a GRAPH");
    if (request->with_graph && !config.exact)
        request->needs |= NETCENTRAL_GAINS_BY_IN_NEIGHBORS; /* as top, which the pilot foretells */
    return NETCENTRAL_OK;
}

static netcentral_status from_graph(netcentral_context *ctx, nci_request *request,
                                    const plan_config *config, netcentral_result **plan) {
    uint64_t requests = config->exact ? NETCENTRAL_UNLIMITED : config->pilot_budget;
    if (!config->exact && requests == NCI_AUTO_INTEGER)
        requests =
            (uint64_t)fmin(fmax(LEAST_PILOT, PILOT_PER_NODE * (double)config->k), MOST_PILOT);
    netcentral_sampler *sampler;
    NCI_TRY(nci_request_sampler(ctx, request, &sampler));
    netcentral_status status = netcentral_sampler_plan(
        ctx, sampler, config->k, requests, nci_request_options(request, nci_plan_options), plan);
    netcentral_sampler_free(sampler);
    return status;
}

/* Takes from the pilot's summary what the options leave open. */
static netcentral_status apply_summary(netcentral_context *ctx, const netcentral_result *pilot,
                                       bool ranks, netcentral_options *given) {
    uint64_t nodes = netcentral_result_integer(pilot, "nodes");
    if (!netcentral_options_get(given, "nodes")) {
        if (nodes == 0)
            return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                            "the pilot's file does not say how large the graph is: give `nodes`");
        NCI_TRY(netcentral_options_set_integer(ctx, given, "nodes", nodes));
    }
    if (netcentral_options_get(given, "found"))
        return NETCENTRAL_OK;
    uint64_t spent = netcentral_result_integer(pilot, "spent");
    if (spent > 0 && !ranks && !netcentral_options_get(given, "spent"))
        NCI_TRY(netcentral_options_set_integer(ctx, given, "spent", spent));
    double recall = netcentral_result_real(pilot, "found");
    if (isnan(recall))
        nci_notice(ctx, "the pilot's file does not give its recall, so `found` is taken to be 0.7; "
                        "a result saved as JSON has it");
    return netcentral_options_set_real(ctx, given, "found", isnan(recall) ? USUAL_RECALL : recall);
}

static netcentral_status from_degrees(netcentral_context *ctx, nci_request *request,
                                      const plan_config *config, netcentral_result **plan) {
    bool piloted = nci_request_has(request, "pilot");
    const netcentral_result *known;
    NCI_TRY(nci_request_read(ctx, request, piloted ? "pilot" : "degrees", &known));
    netcentral_options *given =
        nci_request_options(request, config->ranks ? nci_model_options : nci_plan_options);
    if (piloted || netcentral_result_integer(known, "ranked"))
        NCI_TRY(apply_summary(ctx, known, config->ranks, given));
    return (config->ranks ? netcentral_predict_degrees : netcentral_plan)(
        ctx, netcentral_result_reals(known, "degree"), netcentral_result_integers(known, "count"),
        netcentral_result_rows(known), config->k, given, plan);
}

/* Says which command the summary's plan is for. */
static void advise(netcentral_context *ctx, const netcentral_result *plan, uint64_t k) {
    double share = netcentral_result_real(plan, "share");
    char flags[64] = "";
    if (!isnan(share))
        snprintf(flags, sizeof flags, " --method two-stage --share %.3g", fmin(share, 0.999));
    if (strcmp(netcentral_result_text(plan, "method"), "walk") == 0)
        nci_notice(ctx,
                   "the walk's budget is in independent samples, and each takes several steps");
    else if (share == 0)
        nci_notice(ctx, "this budget looks up every node: run `top --method exact`");
    else
        nci_notice(ctx,
                   "for about %.0f%% of the top %" PRIu64 ", run `top -k %" PRIu64
                   " --budget %" PRIu64 "%s`",
                   100 * netcentral_result_real(plan, "recall"), k, k,
                   netcentral_result_integer(plan, "budget"), flags);
}

static netcentral_status run(netcentral_context *ctx, nci_request *request) {
    plan_config config;
    netcentral_result *plan;
    NCI_TRY(nci_request_config(ctx, request, options, &config));
    NCI_TRY((request->graph ? from_graph : from_degrees)(ctx, request, &config, &plan));
    if (!config.ranks)
        advise(ctx, plan, config.k);
    return nci_request_emit(request, plan);
}

/* clang-format off */
#define FIELDS_OF_PLAN                                                                             \
    {"method", NETCENTRAL_TYPE_TEXT, "the method of top that is planned"},                         \
    {"budget", NETCENTRAL_TYPE_INTEGER, "its requests; for the walk, independent samples"},        \
    {"sources", NETCENTRAL_TYPE_REAL, "two-stage: requests for reading lists"},                    \
    {"look_ups", NETCENTRAL_TYPE_REAL, "two-stage: requests for degrees"},                         \
    {"share", NETCENTRAL_TYPE_REAL, "two-stage: the first stage's share of the budget"},           \
    {"recall", NETCENTRAL_TYPE_REAL, "the share of the top k that it is expected to find"},        \
    {"correct", NETCENTRAL_TYPE_REAL, "recall times k"},                                           \
    {"first_error", NETCENTRAL_TYPE_REAL, "expected rank of the first node missed; k + 1 if none"},\
    {"largest_k", NETCENTRAL_TYPE_INTEGER,                                                         \
     "the largest k for which this budget reaches the option `recall`, or 0.9; 0 if none"}
/* clang-format on */

static const nci_field columns[] = {
    FIELDS_OF_PLAN,
    {"rank", NETCENTRAL_TYPE_INTEGER, "with `ranks`: a place in the list, from 1"},
    {"degree", NETCENTRAL_TYPE_REAL, "with `ranks`: its predicted degree"},
    {0}};

static const nci_field scalars[] = {
    FIELDS_OF_PLAN,
    {"k", NETCENTRAL_TYPE_INTEGER, "the length of the list"},
    {"nodes", NETCENTRAL_TYPE_INTEGER, "nodes of the graph"},
    {"mean_degree", NETCENTRAL_TYPE_REAL, "their mean degree"},
    {"largest", NETCENTRAL_TYPE_REAL, "their largest degree"},
    {"xi", NETCENTRAL_TYPE_REAL, "the tail index by which degrees were extrapolated"},
    {"source_cost", NETCENTRAL_TYPE_REAL, "requests per list read"},
    {"pilot_recall", NETCENTRAL_TYPE_REAL, "adaptive: the recall of the pilot"},
    {"gain", NETCENTRAL_TYPE_REAL, "adaptive: how many uniform sources each of its own is worth"},
    {"alpha", NETCENTRAL_TYPE_REAL, "walk: its rate of jumps"},
    {"hitting_time", NETCENTRAL_TYPE_REAL, "walk: steps to reach the largest node"},
    {"return_time", NETCENTRAL_TYPE_REAL, "walk: steps between its visits there"},
    NCI_SCALARS_OF_SURVEY,
    {0}};

static const nci_input inputs[] = {
    NCI_INPUT_OPTIONAL_GRAPH,
    {"pilot", NCI_DEGREES, 0, "in place of GRAPH: the saved result of top"},
    NCI_INPUT_DEGREES,
    NCI_INPUT_STARTS,
    {0}};

const nci_job nci_plan_job = {
    .name = "plan",
    .help = "how many requests, split how, will find the top k",
    .details =
        "Each row names the method of top that it predicts. A pilot on GRAPH, or a search saved\n"
        "as JSON, gives rows for adaptive (the default, which splits its budget by itself) and\n"
        "for two-stage. Degrees or a tail alone give rows for two-stage. The summary repeats\n"
        "the first row, or the first for a recall of 0.9. The column largest_k is the longest\n"
        "list of which a row's budget finds 90%, or the share that `recall` gives.\n\n"
        "  netcentral plan follows.txt.gz -k 100 --recall 0.9\n"
        "  netcentral plan --pilot top.json --budget 2000\n"
        "  netcentral plan follows.txt.gz --budget 2000 --recall 0.8\n"
        "  netcentral plan --nodes 1e6 --xi 0.7 --scale 2",
    .inputs = inputs,
    .options = {options, nci_plan_options, nci_model_options, nci_survey_sampler_keys},
    .columns = columns,
    .scalars = scalars,
    .check = check,
    .run = run,
};
