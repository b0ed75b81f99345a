/* The jobs estimate and tail. */
#include "methods/survey/job.h"

#include "graph/crawl.h"
#include "methods/degree/state.h"

extern const nci_option nci_estimate_options[], nci_tail_options[];

enum { USUAL_BUDGET = 1000 };

const nci_option nci_survey_sampler_keys[] = {
    {"degree", NCI_CHOICE, 0, "in", "out|in", "the degrees of a directed graph that count", NULL},
    {"costs", NCI_GROUP, 0, NULL, NULL, NULL, nci_cost_options},
    {"seed", NCI_INTEGER, 0, "1", NULL, "seed of the random streams", NULL},
    {0}};

static const nci_option options[] = {
    {"budget", NCI_INTEGER, 0, "auto", NULL, "the most requests to spend", NULL}, {0}};

netcentral_status nci_request_sampler(netcentral_context *ctx, nci_request *request,
                                      netcentral_sampler **sampler) {
    const netcentral_result *starts;
    NCI_TRY(nci_request_read(ctx, request, "from", &starts));
    NCI_TRY(netcentral_sampler_new(ctx, request->graph,
                                   nci_request_options(request, nci_survey_sampler_keys), sampler));
    netcentral_status status = nci_sampler_add_starts(ctx, *sampler, starts);
    if (status != NETCENTRAL_OK)
        netcentral_sampler_free(*sampler);
    return status;
}

typedef netcentral_status (*survey_fn)(netcentral_context *ctx, netcentral_sampler *sampler,
                                       uint64_t requests, const netcentral_options *options,
                                       netcentral_result **result);

/* Without a budget, only a graph whose requests cost nothing is read whole. */
static netcentral_status survey(netcentral_context *ctx, nci_request *request, survey_fn call,
                                const nci_option *table) {
    uint64_t budget;
    netcentral_sampler *sampler;
    netcentral_result *rows;
    NCI_TRY(nci_request_config(ctx, request, options, &budget));
    NCI_TRY(nci_request_sampler(ctx, request, &sampler));
    if (!nci_request_option(request, "budget") &&
        nci_graph_is(request->graph, NETCENTRAL_METERED)) {
        budget = USUAL_BUDGET;
        nci_notice(ctx, "no `budget` was given, so this takes up to %d requests", USUAL_BUDGET);
    }
    netcentral_status status =
        call(ctx, sampler, budget, nci_request_options(request, table), &rows);
    netcentral_sampler_free(sampler);
    return status == NETCENTRAL_OK ? nci_request_emit(request, rows) : status;
}

static netcentral_status run_estimate(netcentral_context *ctx, nci_request *request) {
    return survey(ctx, request, netcentral_sampler_estimate, nci_estimate_options);
}

static const nci_field estimate_columns[] = {
    {"quantity", NETCENTRAL_TYPE_TEXT, "nodes, edges, mean_degree, tail_index or assortativity"},
    {"value", NETCENTRAL_TYPE_REAL, "its estimate"},
    {"low", NETCENTRAL_TYPE_REAL, "lower end of its interval"},
    {"high", NETCENTRAL_TYPE_REAL, "upper end of that interval"},
    {0}};

static const nci_field estimate_scalars[] = {
    {"confidence", NETCENTRAL_TYPE_REAL, "the level of the intervals"},
    {"verdict", NETCENTRAL_TYPE_TEXT, "the tail's class: heavy, moderate, light or unclear"},
    NCI_SCALARS_OF_SURVEY,
    {0}};

const nci_job nci_estimate_job = {
    .name = "estimate",
    .help = "size, mean degree, tail index and assortativity from one sample",
    .details = "Each comes with an interval. Without `budget` a local graph is read whole.\n\n"
               "  netcentral estimate follows.txt.gz --budget 2000",
    .inputs = (const nci_input[]){NCI_INPUT_GRAPH, NCI_INPUT_STARTS, {0}},
    .options = {options, nci_estimate_options, nci_survey_sampler_keys},
    .columns = estimate_columns,
    .scalars = estimate_scalars,
    .run = run_estimate,
};

static netcentral_status check_tail(netcentral_context *ctx, nci_request *request) {
    if (request->with_graph == nci_request_has(request, "degrees"))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "give either GRAPH or `degrees` FILE");
    if (!request->with_graph &&
        (nci_request_option(request, "budget") || nci_request_has(request, "from") ||
         nci_request_option(request, "degree")))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`budget`, `from` and `degree` need a GRAPH");
    return NETCENTRAL_OK;
}

static netcentral_status run_tail(netcentral_context *ctx, nci_request *request) {
    if (request->graph)
        return survey(ctx, request, netcentral_sampler_tail, nci_tail_options);
    const netcentral_result *degrees;
    netcentral_result *rows;
    NCI_TRY(nci_request_read(ctx, request, "degrees", &degrees));
    NCI_TRY(netcentral_tail(ctx, netcentral_result_reals(degrees, "degree"),
                            netcentral_result_integers(degrees, "count"),
                            netcentral_result_rows(degrees),
                            nci_request_options(request, nci_tail_options), &rows));
    return nci_request_emit(request, rows);
}

static const nci_field tail_columns[] = {
    {"estimator", NETCENTRAL_TYPE_TEXT, "hill, moments or kernel"},
    {"xi", NETCENTRAL_TYPE_REAL, "its estimate of the tail index"},
    {"low", NETCENTRAL_TYPE_REAL, "lower end of its interval"},
    {"high", NETCENTRAL_TYPE_REAL, "upper end of that interval"},
    {"exponent", NETCENTRAL_TYPE_REAL, "1 + 1/xi, if xi is positive"},
    {"order", NETCENTRAL_TYPE_INTEGER, "the rank of the threshold"},
    {"threshold", NETCENTRAL_TYPE_REAL, "the value above which the tail was fitted"},
    {0}};

static const nci_field tail_scalars[] = {
    {"verdict", NETCENTRAL_TYPE_TEXT, "the tail's class: heavy, moderate, light or unclear"},
    {"explanation", NETCENTRAL_TYPE_TEXT, "what that means for this input"},
    {"xi", NETCENTRAL_TYPE_REAL, "the median of the three estimates"},
    {"xi_low", NETCENTRAL_TYPE_REAL, "the median of their lower ends"},
    {"xi_high", NETCENTRAL_TYPE_REAL, "the median of their upper ends"},
    {"nodes", NETCENTRAL_TYPE_INTEGER, "the number of values"},
    {"largest", NETCENTRAL_TYPE_REAL, "the largest value seen"},
    {"scale", NETCENTRAL_TYPE_REAL,
     "unless the tail is light: C in P(D > x) = C x^(-1/xi), by Hill's fit"},
    {"largest_predicted", NETCENTRAL_TYPE_REAL, "the largest value that this fit expects"},
    {"confidence", NETCENTRAL_TYPE_REAL, "the level of the intervals"},
    NCI_SCALARS_OF_SURVEY,
    {0}};

const nci_job nci_tail_job = {
    .name = "tail",
    .help = "how heavy the tail of the degrees is, by three estimators",
    .details = "xi is the extreme-value index, and 1 + 1/xi the exponent of a power law. Read the\n"
               "verdict before quoting either.\n\n"
               "  netcentral tail follows.txt.gz\n"
               "  netcentral tail --degrees histogram.txt",
    .inputs =
        (const nci_input[]){NCI_INPUT_OPTIONAL_GRAPH, NCI_INPUT_DEGREES, NCI_INPUT_STARTS, {0}},
    .options = {options, nci_tail_options, nci_survey_sampler_keys},
    .columns = tail_columns,
    .scalars = tail_scalars,
    .check = check_tail,
    .run = run_tail,
};
