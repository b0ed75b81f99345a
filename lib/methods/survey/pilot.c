/* A plan from a pilot: a short search shows the largest degrees, and a survey the graph's size and
 * the price of a source. */
#include "methods/degree/search.h"
#include "methods/survey/survey.h"
#include "methods/tail/plan.h"

#include <netcentral/estimate.h>

#include <string.h>

/* Of the requests. The survey needs more if it has to find the number of nodes. */
#define SEARCH_SHARE 0.85
#define UNSIZED_SEARCH_SHARE 0.5

#define DOUBTFUL_RECALL 0.5

/* A search that is sure of fewer of the top nodes is too thin to extrapolate. */
enum { LEAST_FOUND = 10 };

/* The survey keeps this many requests, up to half of them. */
enum { LEAST_SURVEY = 75 };

typedef struct pilot {
    nci_survey survey;
    nci_plan_config config;
    nci_histogram top; /* what the search listed */
    double found;      /* and its recall */
} pilot;

enum { SHORTEST_LIST = 4 };

/* What the search found of shorter and longer lists, up to where it found too little to tell. */
static netcentral_status assess_lists(netcentral_context *ctx, netcentral_sampler *sampler,
                                      nci_pilot *known) {
    double recall = 1;
    for (uint64_t k = SHORTEST_LIST;
         known->list_count < NCI_PILOT_LISTS && (recall > DOUBTFUL_RECALL || (double)k <= known->k);
         k += k / 2) {
        NCI_TRY(nci_adaptive_recall(ctx, sampler, k, &recall));
        known->lists[known->list_count].k = (double)k;
        known->lists[known->list_count++].recall = recall;
    }
    return NETCENTRAL_OK;
}

static netcentral_status search(netcentral_context *ctx, pilot *p, uint64_t k) {
    nci_survey *survey = &p->survey;
    const nci_crawl *crawl = &survey->sampler->crawl;
    bool sized =
        nci_graph_is_numbered(crawl->graph) || p->config.sequence.nodes != NCI_AUTO_INTEGER;
    double share = sized ? SEARCH_SHARE : UNSIZED_SEARCH_SHARE;
    uint64_t before = crawl->spent, requests = (uint64_t)(share * (double)survey->requests);
    requests = NCI_MIN(requests, survey->requests - NCI_MIN(LEAST_SURVEY, survey->requests / 2));
    netcentral_result *top;
    NCI_TRY(netcentral_sampler_top_degree(ctx, survey->sampler, k, requests, &top));
    survey->requests -= crawl->spent - before;

    netcentral_status status = NETCENTRAL_OK;
    const uint64_t *degrees = netcentral_result_integers(top, "degree");
    for (size_t i = 0; i < netcentral_result_rows(top) && !status; i++)
        status = nci_histogram_add(ctx, &p->top, (double)degrees[i], 1, 1);
    nci_histogram_sort(&p->top);
    p->found = netcentral_result_real(top, "recall_estimate");
    if (strcmp(netcentral_result_text(top, "method"), "adaptive") == 0 && !isnan(p->found)) {
        p->config.pilot =
            (nci_pilot){.k = (double)k, .requests = (double)crawl->spent, .recall = p->found};
        if (!status && strcmp(netcentral_result_text(top, "stop"), "budget") == 0)
            status = assess_lists(ctx, survey->sampler, &p->config.pilot);
    }
    netcentral_result_free(top);
    return status;
}

/* Fills in what the user left to the survey. */
static netcentral_status apply_survey(netcentral_context *ctx, nci_survey *survey,
                                      nci_plan_config *config) {
    nci_histogram *degrees = &survey->profile.degrees;
    double nodes = survey->profile.quantities[NCI_NODES].value;
    if (config->sequence.nodes != NCI_AUTO_INTEGER) {
        nodes = (double)config->sequence.nodes;
        nci_histogram_scale(degrees, nodes);
        config->sequence.nodes = NCI_AUTO_INTEGER;
    } else if (isnan(nodes)) {
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "too little data: the pilot could not tell the size of the graph; give it "
                        "more requests, or give `nodes`");
    }
    if (survey->sample && survey->sample->design == NCI_DESIGN_FOUND)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "a pilot needs a fair way to all nodes; plan from the result of a search "
                        "and `nodes` instead");
    if (degrees->count == 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "too little data: no node that was met has a link");
    if (config->source_nodes == NCI_AUTO_INTEGER && nodes - degrees->mass >= 1)
        config->source_nodes = nci_whole(nodes - degrees->mass); /* the other side */
    if (isnan(config->source_cost) && survey->sample)
        config->source_cost = nci_node_sample_source_cost(survey->sample);
    if (!nci_graph_has_random_nodes(survey->sampler->crawl.graph))
        nci_notice(ctx, "this backend has no random nodes, so the two-stage method needs more "
                        "requests than planned");
    return NETCENTRAL_OK;
}

/* The share of the top k that the search listed, if the survey's degrees are right. */
static double recall_by_survey(const pilot *p, double k) {
    const nci_histogram *sampled = &p->survey.profile.degrees;
    double above = 0, least = 0, listed = 0;
    for (size_t i = 0; i < sampled->count && above < k; i++) {
        above += sampled->levels[i].mass;
        least = sampled->levels[i].value;
    }
    for (size_t i = 0; i < p->top.count && p->top.levels[i].value >= least; i++)
        listed += p->top.levels[i].mass;
    return listed / k;
}

/* A small survey knows totals, but only a search knows the degrees around rank k well. */
static const nci_histogram *choose_degrees(pilot *p) {
    const nci_histogram *sampled = &p->survey.profile.degrees;
    const nci_node_sample *sample = p->survey.sample;
    nci_degree_sequence_config *sequence = &p->config.sequence;
    if (!sample || sample->whole || !(p->found * p->top.mass >= LEAST_FOUND) || p->top.count == 0 ||
        p->top.mass >= sampled->mass)
        return sampled;
    double volume = 0;
    for (size_t i = 0; i < sampled->count; i++)
        volume += sampled->levels[i].mass * sampled->levels[i].value;
    sequence->nodes = nci_whole(sampled->mass);
    sequence->found = p->found;
    if (isnan(sequence->mean_degree) && sequence->extrapolation == NCI_BENT)
        sequence->mean_degree = volume / sampled->mass;
    return &p->top;
}

static netcentral_status plan(netcentral_context *ctx, pilot *p, uint64_t k,
                              netcentral_result **result) {
    nci_survey *survey = &p->survey;
    bool samples = survey->sampler->config.method != NCI_METHOD_EXACT;
    if (samples && survey->requests > 1 && survey->requests != NETCENTRAL_UNLIMITED)
        NCI_TRY(search(ctx, p, NCI_MAX(k, 3 * (uint64_t)LEAST_FOUND)));
    NCI_TRY(nci_survey_run(ctx, survey));
    NCI_TRY(apply_survey(ctx, survey, &p->config));
    /* A search's estimate of its own recall is least sure when that is low, so the survey's is
     * averaged in. */
    if (p->found < DOUBTFUL_RECALL && p->top.mass > 0)
        p->config.pilot.recall = p->found =
            fmax(p->found, (p->found + recall_by_survey(p, p->top.mass)) / 2);
    netcentral_result *made;
    NCI_TRY(nci_plan(ctx, choose_degrees(p), k, &p->config, &made));
    return nci_survey_finish(ctx, survey, made, result);
}

netcentral_status netcentral_sampler_plan(netcentral_context *ctx, netcentral_sampler *sampler,
                                          uint64_t k, uint64_t requests,
                                          const netcentral_options *options,
                                          netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, sampler && result && k > 0);
    pilot p = {.survey = {.sampler = sampler, .requests = requests}};
    NCI_TRY(nci_plan_read(ctx, options, &p.config));
    if (!isnan(p.config.sequence.found))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`found` is for a saved search, not a graph");
    if (p.config.degrees_per_request == NCI_AUTO_INTEGER)
        p.config.degrees_per_request = sampler->crawl.costs.degrees_per_request;

    netcentral_status status = plan(ctx, &p, k, result);
    nci_histogram_free(&p.survey.profile.degrees);
    nci_histogram_free(&p.top);
    return status;
}
