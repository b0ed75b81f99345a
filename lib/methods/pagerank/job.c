#include "methods/job.h"
#include "base/memory.h"
#include "methods/pagerank/batch.h"
#include "methods/pagerank/cluster.h"

#include <string.h>

static const nci_option options[] = {
    {"k", NCI_INTEGER, 0, "auto", "[1, inf)", "list the k highest; by default every node", NULL},
    {0}};

static const char *const seed_inputs[] = {"from", "from_set", "from_each", "queries"};

static const char *seed_input(const nci_request *request) {
    size_t i = NCI_LENGTH(seed_inputs) - 1;
    while (i > 0 && !nci_request_has(request, seed_inputs[i]))
        i--;
    return seed_inputs[i];
}

static bool is_batch(const nci_request *request) {
    return nci_request_has(request, "from_each") || nci_request_has(request, "queries");
}

static netcentral_status check(netcentral_context *ctx, nci_request *request) {
    uint64_t k;
    nci_pagerank_config config;
    int given = 0;
    for (size_t i = 0; i < NCI_LENGTH(seed_inputs); i++)
        given += nci_request_has(request, seed_inputs[i]);
    if (given > 1)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "give only one of `from`, `from_set`, `from_each` and `queries`");
    NCI_TRY(nci_request_config(ctx, request, options, &k));
    NCI_TRY(nci_pagerank_configure(ctx, nci_request_options(request, nci_pagerank_options), NULL,
                                   given, &config));
    bool bounded = config.budget != NETCENTRAL_UNLIMITED || (given && k != NETCENTRAL_UNLIMITED);
    bool exact = config.automatic ? !bounded : config.method == NCI_PAGERANK_EXACT;
    bool whole = exact || config.method == NCI_PAGERANK_BLOCK;
    if (request->cluster && is_batch(request) && (whole || !bounded))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "here `%s` needs `k` and a local method; for exact lists, run a job with "
                        "`from` for each seed",
                        seed_input(request));
    request->needs |= whole ? NETCENTRAL_NEEDS_ALL_NODES : 0;
    return NETCENTRAL_OK;
}

typedef struct ranker {
    netcentral_context *ctx;
    nci_request *request;
    uint64_t k;
    const netcentral_options *options;
    const netcentral_result *table; /* of the seeds, or NULL */
    nci_seeds seeds;
    netcentral_filter *filter;
} ranker;

/* The counts of unknown names, if they were skipped. */
static const netcentral_result *counts_of(const ranker *job) {
    return netcentral_result_type(netcentral_result_summary(job->table), "skipped") ? job->table
                                                                                    : NULL;
}

static netcentral_status emit(void *user, netcentral_result *rows) {
    const ranker *job = user;
    return nci_request_emit_with(job->ctx, job->request, rows, counts_of(job));
}

static netcentral_status run_batch(netcentral_context *ctx, ranker *job) {
    const char *const *queries = netcentral_result_texts(job->table, "query");
    nci_seed_sets sets = {.count = job->seeds.count, .ids = job->seeds.ids};
    if (!nci_request_has(job->request, "queries"))
        return nci_pagerank_batch(ctx, job->request->graph, job->filter, sets, job->k, job->options,
                                  emit, job);
    uint64_t *offsets = NCI_NEW(ctx, uint64_t, job->seeds.count + 1);
    const char **names = NCI_NEW(ctx, const char *, job->seeds.count);
    netcentral_status status = offsets && names ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
    sets = (nci_seed_sets){0, offsets, job->seeds.ids, job->seeds.weights, names};
    for (size_t row = 0; !status && row < job->seeds.count; row++) {
        if (row == 0 || strcmp(queries[row], queries[row - 1]) != 0)
            names[sets.count++] = queries[row];
        offsets[sets.count] = row + 1;
    }
    if (status == NETCENTRAL_OK)
        status = nci_pagerank_batch(ctx, job->request->graph, job->filter, sets, job->k,
                                    job->options, emit, job);
    nci_free(offsets);
    nci_free((const void *)names);
    return status;
}

static netcentral_status run_one(netcentral_context *ctx, ranker *job) {
    nci_request *request = job->request;
    nci_seeds seeds = job->seeds;
    netcentral_result *rows;
    if (job->table && seeds.count == 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT,
                        "the table of seeds is empty; for the global PageRank, give none");
    if (!request->cluster) {
        NCI_TRY(netcentral_pagerank_among(ctx, request->graph, job->filter, seeds.ids,
                                          seeds.weights, seeds.count, job->k, job->options, &rows));
        return emit(job, rows);
    }
    nci_pagerank_config config;
    NCI_TRY(nci_request_config(ctx, request, nci_pagerank_options, &config));
    NCI_TRY(nci_cluster_pagerank(ctx, request->cluster, request->graph, job->filter, seeds, job->k,
                                 job->options, &rows));
    return nci_request_collect(ctx, request, rows, config.sorted ? "score" : NULL, counts_of(job));
}

static netcentral_status run(netcentral_context *ctx, nci_request *request) {
    ranker job = {ctx, request, .options = nci_request_options(request, nci_pagerank_options)};
    NCI_TRY(nci_request_config(ctx, request, options, &job.k));
    NCI_TRY(nci_request_read(ctx, request, seed_input(request), &job.table));
    job.seeds = (nci_seeds){netcentral_result_integers(job.table, "node"),
                            netcentral_result_reals(job.table, "weight"),
                            netcentral_result_rows(job.table)};
    NCI_TRY(nci_request_filter(ctx, request, "among", &job.filter));
    netcentral_status status = (is_batch(request) ? run_batch : run_one)(ctx, &job);
    netcentral_filter_free(job.filter);
    return status;
}

static const nci_input inputs[] = {
    NCI_INPUT_GRAPH,
    {"from", NCI_NODE, NCI_REPEATED, "a seed"},
    {"from_set", NCI_NODES, NCI_WITH_WEIGHTS,
     "a set of seeds, a row each, with weights if there are any"},
    {"from_each", NCI_NODES, 0, "one list for each of these seeds"},
    {"queries", NCI_QUERIES, NCI_WITH_WEIGHTS,
     "one list for each set of seeds: rows of query, node and weight"},
    {"among", NCI_NODES, 0, "list only these nodes"},
    NCI_INPUT_WHERE,
    {"exclude", NCI_NODES, 0, "do not list these nodes"},
    {0}};

static const nci_field columns[] = {
    {"from", NETCENTRAL_TYPE_NODE, "with `from_each`: the seed of the list"},
    {"query", NETCENTRAL_TYPE_TEXT, "with `queries`: the query of the list"},
    NCI_COLUMN_NODE,
    {"score", NETCENTRAL_TYPE_REAL,
     "the share of time that the surfer spends there, over its degree to the `degree_power`"},
    {"error", NETCENTRAL_TYPE_REAL,
     "unless exact: the score's standard error; from a block, a bound"},
    {0}};

static const nci_field scalars[] = {
    {"method", NETCENTRAL_TYPE_TEXT, "the method used"},
    {"damping", NETCENTRAL_TYPE_REAL, "the chance of following a link"},
    NCI_SCALAR_STOP,
    {"iterations", NETCENTRAL_TYPE_INTEGER, "exact and block: passes over the edges"},
    {"residual", NETCENTRAL_TYPE_REAL, "exact and block: a bound on the sum of all errors"},
    {"arcs", NETCENTRAL_TYPE_INTEGER, "push and walks: arcs that pushes followed"},
    {"walks", NETCENTRAL_TYPE_INTEGER, "push and walks: walks behind the scores"},
    {"steps", NETCENTRAL_TYPE_INTEGER, "push and walks: steps of all walks"},
    {"explored", NETCENTRAL_TYPE_INTEGER, "push and walks: nodes reached"},
    {"unexplored", NETCENTRAL_TYPE_REAL, "push and walks: mass that the scores lack"},
    {"expected_correct", NETCENTRAL_TYPE_REAL,
     "unless exact: listed nodes expected to be in the true top k, over all lists"},
    {"misranking_bound", NETCENTRAL_TYPE_REAL,
     "push and walks: a bound on the chance of more wrong entries than `errors`"},
    {"relaxed_correct", NETCENTRAL_TYPE_REAL,
     "walks alone: k less the unlisted nodes expected to pass a listed one"},
    {"walks_needed", NETCENTRAL_TYPE_REAL,
     "walks alone: End Point walks that would keep within `errors`"},
    {"lists", NETCENTRAL_TYPE_INTEGER, "with `from_each` or `queries`: lists made"},
    {"skipped", NETCENTRAL_TYPE_INTEGER, "with `skip_unknown`: seeds that the graph lacks"},
    {"skipped_queries", NETCENTRAL_TYPE_INTEGER, "with `skip_unknown`: queries left without seeds"},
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
               "  netcentral pagerank follows.txt --from-each users.txt -k 10 -o similar.csv\n"
               "  netcentral pagerank notes.graphml --queries asked.csv --where kind=passage -k 20",
    .inputs = inputs,
    .options = {options, nci_pagerank_options},
    .columns = columns,
    .scalars = scalars,
    .check = check,
    .run = run,
    .run_on_cluster = run,
};
