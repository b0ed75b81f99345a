/* Reads the options of a plan, asks planner.h for its rows, and makes the table. */
#include "methods/tail/plan.h"

#include "base/memory.h"
#include "methods/tail/planner.h"
#include "table/result.h"

#include <netcentral/evt.h>

enum { FINE_RANKS = 32, GAIN_STEPS = 14, SUMMARY_ROW = 2 };
enum { PROXY_FINE_RANKS = 100 }; /* the paper sums over its top 100 rank by rank */
#define MOST_GAIN 1000.0

/* Outside these recalls, a pilot says little of how fast its method is. */
#define LEAST_PILOT_RECALL 0.2
#define MOST_PILOT_RECALL 0.99

static const double default_recalls[] = {0.5, 0.8, [SUMMARY_ROW] = 0.9, 0.95, 0.99};
enum { MOST_ROWS = 2 * NCI_LENGTH(default_recalls) };

static const char *const method_names[] = {
    [NCI_PLAN_ADAPTIVE] = "adaptive", [NCI_PLAN_TWO_STAGE] = "two-stage", [NCI_PLAN_WALK] = "walk"};

const nci_option nci_plan_options[] = {
    NCI_OPTION(nci_plan_config, recall, NCI_REAL, "auto", "(0, 1)",
               "find the least budget for this share of the top k; with `budget`, the largest k"),
    NCI_OPTION(nci_plan_config, budget, NCI_INTEGER, "auto", "[2, inf)",
               "predict what this many requests will find"),
    NCI_OPTION(nci_plan_config, method, NCI_CHOICE, "auto", "auto|adaptive|two-stage|walk",
               "the search to plan; auto is two-stage, and adaptive too if there is a pilot"),
    NCI_OPTION(nci_plan_config, share, NCI_REAL, "auto", "(0, 1)",
               "two-stage: the share of the budget for reading lists; auto is the best"),
    NCI_OPTION(
        nci_plan_config, formula, NCI_CHOICE, "cutoff", "cutoff|proxy",
        "two-stage: a node must reach the expected cut-off, or beat the last rank looked up"),
    NCI_OPTION(nci_plan_config, source_cost, NCI_REAL, "auto", "[1e-6, 1e9]",
               "two-stage: requests per list read, with draws and dead ids; auto is 1, or the "
               "pilot's"),
    NCI_OPTION(nci_plan_config, source_nodes, NCI_INTEGER, "auto", "[1, inf)",
               "two-stage: the nodes that sources are drawn from, if they are another side"),
    NCI_OPTION(nci_plan_config, degrees_per_request, NCI_INTEGER, "auto", "[1, 1000000]",
               "degrees that one request looks up; auto is as the backend says, or 1"),
    NCI_OPTION(nci_plan_config, spent, NCI_INTEGER, "auto", "[2, inf)",
               "adaptive: the requests in which it found the degrees given; needs `found`"),
    NCI_OPTION(nci_plan_config, alpha, NCI_REAL, "auto", "[0, 1e15]",
               "walk: the weight of a jump; auto is the mean degree"),
    NCI_OPTION_GROUP(nci_plan_config, sequence, nci_model_options),
    {0},
};

/* What the adaptive method gains depends on who links to whom, which degrees do not show. So it is
 * taken for a two-stage search with better sources: better by the factor that explains the pilot's
 * recall. */
static double fit_gain(nci_planner trial, double k, double requests, double recall) {
    trial.search.k = fmin(k, trial.search.sequence->linked);
    double low = 1, high = MOST_GAIN, target = fmin(recall, MOST_PILOT_RECALL);
    for (int step = 0; step < GAIN_STEPS; step++) {
        trial.gain = sqrt(low * high);
        *(nci_planner_predict(&trial, requests).forecast.recall < target ? &low : &high) =
            trial.gain;
    }
    return low;
}

static nci_planner fit_adaptive(netcentral_context *ctx, nci_planner p, const nci_pilot *pilot) {
    p.method = NCI_PLAN_ADAPTIVE;
    p.formula = NCI_PLAN_CUTOFF;
    p.share = NAN;
    p.gain = fit_gain(p, pilot->k, pilot->requests, pilot->recall);
    if (pilot->recall < LEAST_PILOT_RECALL)
        nci_notice(ctx,
                   "the pilot found only about %.0f%% of the top %.0f, so this plan is rough; "
                   "a larger pilot would firm it up",
                   100 * pilot->recall, fmin(pilot->k, p.search.sequence->linked));
    return p;
}

/* The gain differs between the largest nodes and the lesser ones. So the largest k is sought among
 * the pilot's lists, each with a gain of its own. The row's own k stays on its side of the answer.
 * `gains` keeps those that were fitted for earlier rows, and has 0 for the others. */
static double largest_k_by_lists(nci_planner p, const nci_pilot *pilot, const nci_plan_row *row,
                                 double target, double *gains) {
    bool serves = row->forecast.recall >= target;
    double least = serves ? p.search.k : 0, most = serves ? INFINITY : p.search.k - 1, largest = 0;
    nci_plan_row bare = {.budget = row->budget};
    for (size_t low = 0, high = pilot->list_count; low < high;) {
        size_t middle = (low + high) / 2;
        double k = pilot->lists[middle].k;
        if (gains[middle] == 0)
            gains[middle] = fit_gain(p, k, pilot->requests, pilot->lists[middle].recall);
        p.gain = gains[middle];
        largest = nci_planner_largest_k(&p, &bare, target);
        if (largest >= k) {
            least = fmax(least, fmin(k, most));
            low = middle + 1;
        } else {
            most = fmin(most, fmax(k - 1, least));
            high = middle;
        }
    }
    return fmin(fmax(largest, least), most);
}

typedef struct table {
    nci_plan_row rows[MOST_ROWS];
    size_t count, summary_row;
} table;

static netcentral_status add_rows(netcentral_context *ctx, const nci_planner *p,
                                  const nci_plan_config *config, table *t) {
    NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
    size_t first = t->count;
    if (config->budget != NCI_AUTO_INTEGER) {
        t->rows[t->count++] = nci_planner_predict(p, (double)config->budget);
    } else if (!isnan(config->recall)) {
        t->rows[t->count++] = nci_planner_least_budget(p, config->recall);
    } else {
        t->summary_row = SUMMARY_ROW;
        for (size_t i = 0; i < NCI_LENGTH(default_recalls); i++) {
            NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
            t->rows[t->count++] = nci_planner_least_budget(p, default_recalls[i]);
        }
    }
    double target = isnan(config->recall) ? default_recalls[SUMMARY_ROW] : config->recall;
    double gains[NCI_PILOT_LISTS] = {0};
    for (size_t i = first; i < t->count; i++)
        t->rows[i].forecast.largest_k =
            p->method == NCI_PLAN_ADAPTIVE && config->pilot.list_count > 0
                ? largest_k_by_lists(*p, &config->pilot, &t->rows[i], target, gains)
                : nci_planner_largest_k(p, &t->rows[i], target);
    return NETCENTRAL_OK;
}

/* Each figure is a column, and the summary row's is also a scalar. */
static netcentral_result *tabulate(netcentral_context *ctx, const table *t, double k) {
    static const char *const names[] = {"sources", "look_ups", "share",
                                        "recall",  "correct",  "first_error"};
    netcentral_result *result = nci_result_new(ctx, t->count);
    const char **method = nci_result_add_texts(ctx, result, "method");
    uint64_t *budget = nci_result_add_integers(ctx, result, "budget");
    nci_result_set_text(ctx, result, "method", method_names[t->rows[t->summary_row].method]);
    nci_result_set_integer(ctx, result, "k", nci_whole(k));
    nci_result_set_integer(ctx, result, "budget", nci_whole(t->rows[t->summary_row].budget));
    for (size_t c = 0; c < NCI_LENGTH(names) && method && budget; c++) {
        double *column = nci_result_add_reals(ctx, result, names[c]);
        for (size_t i = 0; i < t->count && column; i++) {
            const nci_plan_row *row = &t->rows[i];
            double sources = row->method == NCI_PLAN_TWO_STAGE ? row->budget - row->look_ups : NAN;
            double figures[] = {sources,
                                row->budget - sources,
                                sources / row->budget,
                                row->forecast.recall,
                                row->forecast.recall * k,
                                row->forecast.first_error};
            method[i] = method_names[row->method];
            budget[i] = nci_whole(row->budget);
            column[i] = figures[c];
            if (i == t->summary_row && !isnan(column[i]))
                nci_result_set_real(ctx, result, names[c], column[i]);
        }
    }
    uint64_t *largest_k = nci_result_add_integers(ctx, result, "largest_k");
    for (size_t i = 0; i < t->count && largest_k; i++)
        largest_k[i] = nci_whole(t->rows[i].forecast.largest_k);
    nci_result_set_integer(ctx, result, "largest_k",
                           nci_whole(t->rows[t->summary_row].forecast.largest_k));
    return result;
}

static void describe(netcentral_context *ctx, const nci_planner *p, netcentral_result *result) {
    nci_degree_sequence_report(ctx, p->search.sequence, result);
    if (p->method != NCI_PLAN_WALK) {
        nci_result_set_real(ctx, result, "source_cost", p->source_cost);
        return;
    }
    double top = p->search.sequence->groups[0].degree;
    nci_result_set_real(ctx, result, "alpha", p->search.alpha);
    nci_result_set_real(ctx, result, "hitting_time", nci_walk_hitting_time(&p->search, top));
    nci_result_set_real(ctx, result, "return_time", nci_walk_return_time(&p->search, top));
}

static netcentral_status plan_on_sequence(netcentral_context *ctx,
                                          const nci_degree_sequence *sequence, uint64_t k,
                                          const nci_plan_config *config,
                                          netcentral_result **unfinished) {
    if (!isfinite(sequence->volume))
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "the degrees are too large to add up");
    bool same_side = config->source_nodes == NCI_AUTO_INTEGER;
    bool singly = config->degrees_per_request == NCI_AUTO_INTEGER;
    nci_planner p = {
        .method = config->method == NCI_PLAN_WALK ? NCI_PLAN_WALK : NCI_PLAN_TWO_STAGE,
        .formula = config->formula,
        .search = {sequence, fmin((double)k, sequence->linked),
                   same_side ? sequence->nodes : (double)config->source_nodes,
                   isnan(config->alpha) ? sequence->volume / sequence->nodes : config->alpha, 0},
        .share = config->share,
        .source_cost = isnan(config->source_cost) ? 1 : config->source_cost,
        .degrees_per_request = singly ? 1 : (double)config->degrees_per_request,
        .gain = 1,
    };
    if (p.search.k < (double)k - 0.5)
        nci_notice(ctx, "only %.0f nodes have links, so the plan is for those", p.search.k);

    table t = {0};
    nci_planner adaptive = p;
    if (config->method <= NCI_PLAN_ADAPTIVE && config->pilot.requests > 0) {
        adaptive = fit_adaptive(ctx, p, &config->pilot);
        NCI_TRY(add_rows(ctx, &adaptive, config, &t));
    } else if (config->method == NCI_PLAN_ADAPTIVE) {
        return nci_fail(
            ctx, NETCENTRAL_ERROR_OPTION,
            "degrees alone do not tell what the adaptive method finds: it needs a pilot "
            "search by that method, on the graph or given by `spent` and `found`");
    }
    if (config->method != NCI_PLAN_ADAPTIVE)
        NCI_TRY(add_rows(ctx, &p, config, &t));

    *unfinished = tabulate(ctx, &t, p.search.k);
    describe(ctx, &p, *unfinished);
    if (adaptive.method == NCI_PLAN_ADAPTIVE) {
        nci_result_set_real(ctx, *unfinished, "pilot_recall", config->pilot.recall);
        nci_result_set_real(ctx, *unfinished, "gain", adaptive.gain);
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_plan(netcentral_context *ctx, const nci_histogram *known, uint64_t k,
                           const nci_plan_config *config, netcentral_result **unfinished) {
    nci_degree_sequence sequence;
    double fine = config->formula == NCI_PLAN_PROXY ? PROXY_FINE_RANKS : FINE_RANKS;
    netcentral_status status =
        nci_degree_sequence_build(ctx, known, &config->sequence, fine, &sequence);

    if (!status)
        status = plan_on_sequence(ctx, &sequence, k, config, unfinished);
    nci_free(sequence.groups);
    return status;
}

netcentral_status nci_plan_read(netcentral_context *ctx, const netcentral_options *options,
                                nci_plan_config *config) {
    NCI_TRY(nci_options_read(ctx, options, nci_plan_options, config));
    config->pilot = (nci_pilot){0};
    if (!isnan(config->share) &&
        (config->method == NCI_PLAN_ADAPTIVE || config->method == NCI_PLAN_WALK))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`share` is for the two-stage method");
    if (config->spent != NCI_AUTO_INTEGER && isnan(config->sequence.found))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`spent` needs `found`, the search's recall");
    return NETCENTRAL_OK;
}

netcentral_status netcentral_plan(netcentral_context *ctx, const double *degrees,
                                  const uint64_t *counts, size_t length, uint64_t k,
                                  const netcentral_options *options, netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, result && (degrees || length == 0) && k > 0);
    nci_plan_config config;
    NCI_TRY(nci_plan_read(ctx, options, &config));

    nci_histogram known = {0};
    netcentral_result *made = NULL;
    netcentral_status status = nci_histogram_fill(ctx, &known, degrees, counts, length);
    if (config.spent != NCI_AUTO_INTEGER && known.mass > 0)
        config.pilot = (nci_pilot){
            .k = known.mass, .requests = (double)config.spent, .recall = config.sequence.found};
    if (!status)
        status = nci_plan(ctx, &known, k, &config, &made);
    nci_histogram_free(&known);
    return status ? status : nci_result_finish(made, result);
}
