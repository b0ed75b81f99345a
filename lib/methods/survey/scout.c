/* The first part of a survey: settles as many hubs, and sees as many nodes, as it can. */
#include "methods/survey/survey.h"

#include "base/memory.h"
#include "table/ranking.h"

enum { ROUNDS = 8, MOST_ROUNDS = 48, LEAST_ROUND = 4, MOST_DRAWS = 1 << 16 };

/* Hubs are given up if each costs as much as this many random nodes. */
enum { DEAR = 8 };

/* Whether a hub's list is worth reading although only its degree is sought. */
static bool follows_hubs(const nci_survey *survey) {
    return survey->design != NCI_DESIGN_DRAWS ||
           !nci_graph_is(survey->crawl->graph, NETCENTRAL_DIRECTED);
}

/* A page at a time, so that no list that is too long for the budget takes all of it. */
static netcentral_status read_pages(netcentral_context *ctx, nci_survey *survey,
                                    const uint32_t *nodes, size_t count) {
    for (int direction = 0; direction < nci_survey_directions(survey); direction++)
        NCI_TRY(nci_crawl_read(ctx, survey->crawl, nodes, count, direction, 1));
    return NETCENTRAL_OK;
}

static netcentral_status settle(netcentral_context *ctx, nci_survey *survey, const uint32_t *nodes,
                                size_t count) {
    if (survey->design == NCI_DESIGN_TOURS)
        return read_pages(ctx, survey, nodes, count);
    if (follows_hubs(survey) && survey->goal != NCI_LINKS)
        NCI_TRY(read_pages(ctx, survey, nodes, count));
    return nci_survey_learn(ctx, survey, nodes, count, survey->goal);
}

static netcentral_status read_sources(netcentral_context *ctx, nci_survey *survey, size_t count) {
    size_t drawn;
    NCI_TRY(NCI_RESERVE(ctx, survey->batch, survey->batch_capacity, count));
    uint64_t before = survey->crawl->spent;
    NCI_TRY(nci_crawl_draw(ctx, survey->crawl, &survey->random, NCI_BOTH_SIDES, count,
                           survey->batch, &drawn));
    NCI_TRY(read_pages(ctx, survey, survey->batch, drawn));
    survey->source_spent += survey->crawl->spent - before;
    for (size_t i = 0; i < drawn; i++) {
        survey->sources += !nci_crawl_is_lost(survey->crawl, survey->batch[i]);
        survey->source_arcs += nci_survey_length(survey, survey->batch[i], NETCENTRAL_OUT);
    }
    return NETCENTRAL_OK;
}

double nci_survey_source_cost(const nci_survey *survey) {
    return NCI_MAX((double)survey->source_spent / (double)NCI_MAX(survey->sources, 1),
                   1 / (double)survey->pace);
}

static netcentral_status settle_unless_dear(netcentral_context *ctx, nci_survey *survey,
                                            const uint32_t *nodes, size_t count) {
    nci_crawl *crawl = survey->crawl;
    double price = DEAR * NCI_MAX(nci_survey_source_cost(survey), 1);
    uint64_t budget = crawl->budget, before = crawl->spent;
    crawl->budget = NCI_MIN(budget, before + (uint64_t)(price * (double)(count + 1)) + 1);
    netcentral_status status = settle(ctx, survey, nodes, count);
    crawl->budget = budget;
    if (status != NETCENTRAL_BUDGET_SPENT)
        return status;
    int last = survey->goal == NCI_LINKS ? NETCENTRAL_IN : survey->goal;
    last = nci_graph_has_degrees(crawl->graph, last) ? last : NETCENTRAL_OUT;
    /* All lists are read before any degree is looked up, so a node may be paid for in part. The one
     * that was cut short is dear also if it took half of what the scout may spend. */
    double fair = NCI_MIN(price, NCI_MAX((double)budget, DEAR) / 2);
    for (size_t i = 0; i < count; i++)
        if (nci_crawl_is_lost(crawl, nodes[i]) ||
            nci_crawl_degree(crawl, nodes[i], last) != NCI_UNKNOWN)
            fair += price;
        else if (nci_crawl_list(crawl, nodes[i], NETCENTRAL_OUT))
            fair += nci_survey_source_cost(survey);
    survey->hubs_are_dear = (double)(crawl->spent - before) >= fair;
    return status;
}

/* Settles up to *count of the nodes with most hits, and says how many there were. */
static netcentral_status settle_best(netcentral_context *ctx, nci_survey *survey, size_t *count) {
    NCI_TRY(nci_survey_freeze(ctx, survey));
    *count = NCI_MIN(*count, survey->frame_count);
    NCI_TRY(NCI_RESERVE(ctx, survey->batch, survey->batch_capacity, *count));
    nci_ranking best;
    NCI_TRY(nci_ranking_init(ctx, &best, *count));
    for (uint32_t node = 0; node < survey->frame_count; node++)
        if (survey->frame[node].hits > 0 && !survey->frame[node].settled[survey->goal])
            nci_ranking_offer(&best, node, survey->frame[node].hits);
    nci_ranking_sort(&best);
    *count = best.count;
    for (size_t i = 0; i < best.count; i++)
        survey->batch[i] = (uint32_t)best.items[i].id;
    nci_ranking_free(&best);
    return nci_survey_may_shun_hubs(survey) ? settle_unless_dear(ctx, survey, survey->batch, *count)
                                            : settle(ctx, survey, survey->batch, *count);
}

netcentral_status nci_survey_scout(netcentral_context *ctx, nci_survey *survey,
                                   const nci_survey_request *request) {
    nci_crawl *crawl = survey->crawl;
    for (size_t i = 0; i < request->start_count; i++) {
        uint32_t start;
        NCI_TRY(nci_crawl_meet(ctx, crawl, request->starts[i], &start));
        NCI_TRY(nci_survey_learn(ctx, survey, &start, 1, NCI_LINKS));
    }

    /* On a directed graph the list of a hub is no better than any other, so more are drawn. */
    bool draws = survey->design != NCI_DESIGN_TOURS && nci_graph_has_random_nodes(crawl->graph);
    uint64_t size = NCI_MAX(nci_crawl_left(crawl) / ROUNDS, LEAST_ROUND);
    uint64_t sources = !draws ? 0 : follows_hubs(survey) ? size / 4 : size / 2;
    uint64_t per_request =
        follows_hubs(survey) || survey->goal == NCI_LINKS ? 1 : crawl->costs.degrees_per_request;
    double hubs = (double)(size - sources) * (double)NCI_MAX(per_request, survey->pace);
    sources = NCI_MIN(sources, MOST_DRAWS) * survey->pace;

    for (int round = 0; round < MOST_ROUNDS && nci_crawl_left(crawl) > 0; round++) {
        NCI_TRY(netcentral_context_poll(ctx, "scouting", (uint64_t)round, 0));
        uint64_t before = crawl->spent;
        /* No more than have been met, lest a small graph be drawn from a billion times. */
        uint64_t most = 64 + survey->pace + 2 * (uint64_t)nci_crawl_count(crawl);
        if (sources > 0)
            NCI_TRY(read_sources(ctx, survey, NCI_MIN(NCI_MIN(sources, most), MOST_DRAWS)));
        size_t count = (size_t)NCI_MIN(hubs, 0x1p31);
        if (survey->hubs_are_dear)
            break;
        NCI_TRY(settle_best(ctx, survey, &count));
        if (count == 0 && crawl->spent == before)
            break;
    }
    return NETCENTRAL_OK;
}
