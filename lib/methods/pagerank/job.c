#include "methods/job.h"
#include "methods/pagerank/options.h"

#include <string.h>

static const nci_option options[] = {
    {"k", NCI_INTEGER, 0, "auto", "[1, inf)", "list the k highest; by default every node", NULL},
    {0}};

static const char *seed_input(const nci_request *request) {
    return nci_request_has(request, "from_each")  ? "from_each"
           : nci_request_has(request, "from_set") ? "from_set"
                                                  : "from";
}

static netcentral_status check(netcentral_context *ctx, nci_request *request) {
    uint64_t k;
    nci_pagerank_config config;
    NCI_TRY(nci_request_config(ctx, request, options, &k));
    NCI_TRY(nci_request_config(ctx, request, nci_pagerank_options, &config));
    int seed_inputs = nci_request_has(request, "from") + nci_request_has(request, "from_set") +
                      nci_request_has(request, "from_each");
    if (seed_inputs > 1)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "give only one of `from`, `from_set` and `from_each`");
    const char *method = nci_request_option(request, "method");
    bool bounded =
        config.budget != NETCENTRAL_UNLIMITED || (seed_inputs && k != NETCENTRAL_UNLIMITED);
    bool exact = method && strcmp(method, "auto") != 0 ? strcmp(method, "exact") == 0 : !bounded;
    if (request->cluster && nci_request_has(request, "from_each") && (exact || !bounded))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "here `from_each` needs `k` and a local method; for exact lists, run a job "
                        "with `from` for each seed");
    request->needs |= exact ? NETCENTRAL_NEEDS_ALL_NODES : 0;
    return NETCENTRAL_OK;
}

static netcentral_status run(netcentral_context *ctx, nci_request *request) {
    uint64_t k;
    const netcentral_result *seeds;
    netcentral_result *rows;
    NCI_TRY(nci_request_config(ctx, request, options, &k));
    NCI_TRY(nci_request_read(ctx, request, seed_input(request), &seeds));
    const netcentral_options *given = nci_request_options(request, nci_pagerank_options);
    const uint64_t *nodes = netcentral_result_integers(seeds, "node");
    const double *weights = netcentral_result_reals(seeds, "weight");
    size_t count = netcentral_result_rows(seeds);
    if (nci_request_has(request, "from_each"))
        return netcentral_pagerank_each(ctx, request->graph, nodes, count, k, given,
                                        nci_request_emit, request);
    if (seeds && count == 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT,
                        "the table of seeds is empty; for the global PageRank, give none");
    if (!request->cluster) {
        NCI_TRY(netcentral_pagerank(ctx, request->graph, nodes, weights, count, k, given, &rows));
        return nci_request_emit(request, rows);
    }
    nci_pagerank_config config;
    NCI_TRY(nci_request_config(ctx, request, nci_pagerank_options, &config));
    NCI_TRY(netcentral_cluster_pagerank(ctx, request->cluster, request->graph, nodes, weights,
                                        count, k, given, &rows));
    return nci_request_collect(ctx, request, rows, config.sorted ? "score" : NULL, NULL);
}

static const nci_input inputs[] = {NCI_INPUT_GRAPH,
                                   {"from", NCI_NODE, NCI_REPEATED, "a seed"},
                                   {"from_set", NCI_NODES, NCI_WITH_WEIGHTS,
                                    "a set of seeds, a row each, with weights if there are any"},
                                   {"from_each", NCI_NODES, 0, "one list for each of these seeds"},
                                   {0}};

static const nci_field columns[] = {
    {"from", NETCENTRAL_TYPE_NODE, "with `from_each`: the seed of the list"},
    NCI_COLUMN_NODE,
    {"score", NETCENTRAL_TYPE_REAL, "the share of time that the surfer spends there"},
    {"error", NETCENTRAL_TYPE_REAL, "unless exact: the score's standard error"},
    {0}};

static const nci_field scalars[] = {
    {"method", NETCENTRAL_TYPE_TEXT, "the method used"},
    {"damping", NETCENTRAL_TYPE_REAL, "the chance of following a link"},
    NCI_SCALAR_STOP,
    {"iterations", NETCENTRAL_TYPE_INTEGER, "exact: passes over the edges"},
    {"residual", NETCENTRAL_TYPE_REAL, "exact: a bound on the sum of all errors"},
    {"arcs", NETCENTRAL_TYPE_INTEGER, "unless exact: arcs that pushes followed"},
    {"walks", NETCENTRAL_TYPE_INTEGER, "unless exact: walks behind the scores"},
    {"steps", NETCENTRAL_TYPE_INTEGER, "unless exact: steps of all walks"},
    {"explored", NETCENTRAL_TYPE_INTEGER, "unless exact: nodes reached"},
    {"unexplored", NETCENTRAL_TYPE_REAL, "unless exact: mass that the scores lack"},
    {"expected_correct", NETCENTRAL_TYPE_REAL,
     "unless exact: listed nodes expected to be in the true top k"},
    {"misranking_bound", NETCENTRAL_TYPE_REAL,
     "unless exact: a bound on the chance of more wrong entries than `errors`"},
    {"relaxed_correct", NETCENTRAL_TYPE_REAL,
     "walks alone: k less the unlisted nodes expected to pass a listed one"},
    {"walks_needed", NETCENTRAL_TYPE_REAL,
     "walks alone: End Point walks that would keep within `errors`"},
    {"lists", NETCENTRAL_TYPE_INTEGER, "with `from_each`: lists made"},
    {"requests", NETCENTRAL_TYPE_INTEGER, "requests spent, where rows cost any"},
    NCI_SCALAR_FAILED,
    NCI_SCALAR_SEED,
    {0}};

const nci_job nci_pagerank_job = {
    .name = "pagerank",
    .help = "PageRank, global or personalized",
    .details = "Without a seed it is the global PageRank, solved exactly. With seeds and `k` it\n"
               "explores only their surroundings, and stops when the top k are settled.\n\n"
               "  netcentral pagerank web.ncg -k 20\n"
               "  netcentral pagerank follows.txt --from alice -k 100\n"
               "  netcentral pagerank follows.txt --from-each users.txt -k 10 -o similar.csv",
    .inputs = inputs,
    .options = {options, nci_pagerank_options},
    .columns = columns,
    .scalars = scalars,
    .check = check,
    .run = run,
    .run_on_cluster = run,
};
