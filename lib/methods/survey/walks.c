/* Units from a random walk, which visits a node in proportion to its degree plus alpha.
 *
 * With random nodes it jumps, with chance alpha / (degree + alpha), to a uniform one. Without, it
 * starts on an arc out of the settled nodes and ends on coming back to them (Avrachenkov, Ribeiro
 * and Sreedharan 2016). Either way it falls into independent pieces, and needs no time to mix. A
 * directed graph is walked along and against its arcs. */
#include "methods/survey/survey.h"

#include "base/memory.h"

enum { REQUESTS_PER_LANDING = 8 };

static netcentral_status choose_start(netcentral_context *ctx, nci_survey *survey, uint32_t *node) {
    if (survey->design == NCI_DESIGN_TOURS) {
        survey->horizon = (uint32_t)nci_crawl_count(survey->crawl);
        *node = survey->cut[nci_random_below(&survey->random, survey->cut_count)];
        return NETCENTRAL_OK;
    }
    if (survey->landing_count == 0) {
        size_t count =
            NCI_MIN(1 + nci_crawl_left(survey->crawl) / REQUESTS_PER_LANDING, NCI_LANDINGS);
        NCI_TRY(nci_survey_draw_nodes(ctx, survey, count, survey->landings));
        survey->landing_count = count;
    }
    *node = survey->landings[--survey->landing_count];
    return NETCENTRAL_OK;
}

/* A random neighbour, or NCI_NONE for a jump. `fan` is the inverse of its chance if an arc leads
 * there, else 0. */
static uint32_t choose_neighbor(nci_survey *survey, uint32_t node, float *fan) {
    size_t out = nci_survey_length(survey, node, NETCENTRAL_OUT);
    size_t all = out + nci_survey_length(survey, node, NETCENTRAL_IN);
    double ways = (double)all + survey->alpha;
    size_t at = (size_t)(nci_random_unit(&survey->random) * ways);
    *fan = at < out ? (float)ways : 0;
    if (at >= all)
        return NCI_NONE;
    return at < out ? nci_crawl_list(survey->crawl, node, NETCENTRAL_OUT)->nodes[at]
                    : nci_crawl_list(survey->crawl, node, NETCENTRAL_IN)->nodes[at - out];
}

netcentral_status nci_survey_step(netcentral_context *ctx, nci_survey *survey) {
    const nci_crawl *crawl = survey->crawl;
    uint32_t from = survey->place, to;
    float fan = 0;
    if (from == NCI_NONE)
        NCI_TRY(choose_start(ctx, survey, &to));
    else
        to = choose_neighbor(survey, from, &fan);
    if (to != NCI_NONE)
        NCI_TRY(nci_survey_learn(ctx, survey, &to, 1, NCI_LINKS));
    NCI_TRY(NCI_RESERVE(ctx, survey->units, survey->unit_capacity, survey->unit_count + 1));

    bool settled = nci_survey_member(survey, to).settled[NCI_LINKS];
    if (from != NCI_NONE && to != NCI_NONE && nci_crawl_is_lost(crawl, to)) {
        to = from; /* an arc to a lost node serves as a self-loop */
    } else if (to == NCI_NONE || (settled && survey->design == NCI_DESIGN_TOURS)) {
        survey->place = NCI_NONE;
        survey->tours++;
        return NETCENTRAL_OK;
    } else if (fan > 0 && !settled) {
        survey->units[survey->unit_count - 1].partner = to;
        survey->units[survey->unit_count - 1].fan = fan;
    }
    survey->units[survey->unit_count++] =
        (nci_unit){to, NCI_NONE, survey->horizon, 0, NCI_UNIT_STEP, true, from == NCI_NONE};
    survey->place = nci_crawl_is_lost(crawl, to) ? NCI_NONE : to;
    return NETCENTRAL_OK;
}
