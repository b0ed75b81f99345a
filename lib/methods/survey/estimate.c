/* The sampler's calls that describe a graph. */
#include "methods/survey/survey.h"
#include "table/result.h"

#include <netcentral/estimate.h>

extern const nci_option nci_estimate_options[];
const nci_option nci_estimate_options[] = {
    NCI_OPTION(nci_survey, confidence, NCI_REAL, "0.95", "[0.5, 0.999]",
               "the level of the intervals"),
    NCI_OPTION(nci_survey, design, NCI_CHOICE, "auto", "auto|draws|tours",
               "sample by random nodes, or by walks from the start; auto draws if it can"),
    {0},
};

/* The tail for `estimate`. What is missing costs only its row. */
static netcentral_status fit_tail(netcentral_context *ctx, nci_survey *survey, nci_tail *tail) {
    nci_tail_config config;
    NCI_TRY(nci_options_read(ctx, NULL, nci_tail_options, &config));
    config.confidence = survey->confidence;
    config.seed = survey->sampler->config.seed;
    netcentral_status status = nci_tail_fit(ctx, &survey->profile.degrees, &config, tail);
    if (status == NETCENTRAL_ERROR_DATA)
        nci_notice(ctx, "no tail index: %s", ctx->message);
    else if (status == NETCENTRAL_CANCELLED)
        survey->stop = status;
    else
        return status;
    *tail = (nci_tail){.xi.value = NAN};
    return NETCENTRAL_OK;
}

static netcentral_result *list_quantities(netcentral_context *ctx, const nci_survey *survey,
                                          const nci_tail *tail) {
    const nci_interval *known = survey->profile.quantities;
    const struct {
        const char *name;
        nci_interval interval;
    } rows[] = {{"nodes", known[NCI_NODES]},
                {"edges", known[NCI_EDGES]},
                {"mean_degree", known[NCI_MEAN_DEGREE]},
                {"tail_index", tail->xi},
                {"assortativity", known[NCI_ASSORTATIVITY]}};
    netcentral_result *result = nci_result_new(ctx, NCI_LENGTH(rows));
    const char **quantity = nci_result_add_texts(ctx, result, "quantity");
    double *value = nci_result_add_reals(ctx, result, "value");
    double *low = nci_result_add_reals(ctx, result, "low");
    double *high = nci_result_add_reals(ctx, result, "high");
    size_t count = 0;
    for (size_t i = 0; i < NCI_LENGTH(rows) && quantity && value && low && high; i++) {
        if (isnan(rows[i].interval.value))
            continue;
        quantity[count] = rows[i].name;
        value[count] = rows[i].interval.value;
        low[count] = rows[i].interval.low;
        high[count++] = rows[i].interval.high;
    }
    nci_result_truncate(result, count);
    if (tail->count > 0)
        nci_result_set_text(ctx, result, "verdict", nci_tail_class_name(tail->tail_class));
    nci_result_set_real(ctx, result, "confidence", survey->confidence);
    return result;
}

static netcentral_status estimate(netcentral_context *ctx, nci_survey *survey,
                                  netcentral_result **result) {
    NCI_TRY(nci_survey_run(ctx, survey));
    const nci_crawl *crawl = &survey->sampler->crawl;
    bool has_in = !survey->sample || nci_graph_has_degrees(crawl->graph, NETCENTRAL_IN);
    nci_tail tail = {.xi.value = NAN};
    if (has_in || survey->sampler->direction == NETCENTRAL_OUT)
        NCI_TRY(fit_tail(ctx, survey, &tail));
    else
        nci_notice(ctx, "no tail index: the backend gives no in-degrees; `degree=out` needs none");
    if (isnan(survey->profile.quantities[NCI_ASSORTATIVITY].value))
        nci_notice(ctx, "no assortativity: %s",
                   !has_in ? "the backend gives no in-degrees"
                   : survey->sample && survey->sample->skips_hubs
                       ? "it needs the degrees of hubs"
                       : "the degrees at the ends of the edges do not vary");
    if (isnan(survey->profile.quantities[NCI_NODES].value))
        nci_notice(ctx, "no node count: the sample hardly ever met what it knew; it saw %zu ids",
                   nci_crawl_count(crawl));
    return nci_survey_finish(ctx, survey, list_quantities(ctx, survey, &tail), result);
}

netcentral_status netcentral_sampler_estimate(netcentral_context *ctx, netcentral_sampler *sampler,
                                              uint64_t requests, const netcentral_options *options,
                                              netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, sampler && result);
    nci_survey survey = {.sampler = sampler, .requests = requests, .links = true};
    NCI_TRY(nci_options_read(ctx, options, nci_estimate_options, &survey));
    netcentral_status status = estimate(ctx, &survey, result);
    nci_histogram_free(&survey.profile.degrees);
    return status;
}

static netcentral_status report_tail(netcentral_context *ctx, nci_survey *survey,
                                     const nci_tail_config *config, netcentral_result **result) {
    const nci_histogram *degrees = &survey->profile.degrees;
    nci_tail tail;
    NCI_TRY(nci_survey_run(ctx, survey));
    NCI_TRY(nci_tail_fit(ctx, degrees, config, &tail));
    bool sized = !isnan(survey->profile.quantities[NCI_NODES].value);
    return nci_survey_finish(ctx, survey, nci_tail_report(ctx, degrees, config, &tail, sized),
                             result);
}

netcentral_status netcentral_sampler_tail(netcentral_context *ctx, netcentral_sampler *sampler,
                                          uint64_t requests, const netcentral_options *options,
                                          netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, sampler && result);
    nci_tail_config config;
    NCI_TRY(nci_options_read(ctx, options, nci_tail_options, &config));

    nci_survey survey = {.sampler = sampler, .requests = requests};
    netcentral_status status = report_tail(ctx, &survey, &config, result);
    nci_histogram_free(&survey.profile.degrees);
    return status;
}
