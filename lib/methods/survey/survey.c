#include "methods/survey/survey.h"

#include "base/memory.h"

/* The shares of the requests after which the design is chosen, and after which the scout stops. */
#define TRIAL_SHARE 0.12
#define SCOUT_SHARE 0.4
#define LEAST_SHARE 0.1 /* of a later call: the scout also learns what a random node costs */

enum {
    SURVEY_STREAM = 0x73757276,
    RENEWAL = 3, /* this many times the requests so far are worth a new frame */
    FREE_UNITS = 2000,
    UNITS_PER_ANSWER = 32,
    READ_BATCH = 1000
};

void nci_survey_free(nci_survey *survey) {
    if (!survey)
        return;
    nci_free(survey->frame);
    nci_free(survey->cut);
    nci_free(survey->units);
    nci_free(survey->batch);
    nci_free(survey);
}

/* One page of a list will do, so those that have one are passed over. */
static netcentral_status read_first_pages(netcentral_context *ctx, nci_crawl *crawl,
                                          const uint32_t *nodes, size_t count) {
    for (size_t next = 0; next < count;) {
        uint32_t unread[READ_BATCH];
        size_t length = 0;
        for (; next < count && length < READ_BATCH; next++)
            if (!nci_crawl_list(crawl, nodes[next], NETCENTRAL_OUT))
                unread[length++] = nodes[next];
        if (length > 0)
            NCI_TRY(nci_crawl_read(ctx, crawl, unread, length, NETCENTRAL_OUT, 1));
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_survey_learn(netcentral_context *ctx, nci_survey *survey,
                                   const uint32_t *nodes, size_t count, int fact) {
    nci_crawl *crawl = survey->crawl;
    if (fact != NCI_LINKS)
        return nci_crawl_look_up(ctx, crawl, nodes, count, fact);

    if (nci_survey_walks(survey)) {
        for (int direction = 0; direction < nci_survey_directions(survey); direction++)
            NCI_TRY(nci_crawl_read(ctx, crawl, nodes, count, direction, NETCENTRAL_UNLIMITED));
        return NETCENTRAL_OK;
    }

    NCI_TRY(read_first_pages(ctx, crawl, nodes, count));
    NCI_TRY(nci_crawl_look_up(ctx, crawl, nodes, count, NETCENTRAL_OUT));
    if (!nci_graph_has_degrees(crawl->graph, NETCENTRAL_IN))
        return NETCENTRAL_OK;
    return nci_crawl_look_up(ctx, crawl, nodes, count, NETCENTRAL_IN);
}

static nci_member classify(const nci_survey *survey, uint32_t node) {
    const nci_crawl *crawl = survey->crawl;
    if (nci_crawl_is_lost(crawl, node))
        return (nci_member){0, {true, true, true}};
    bool out = nci_crawl_degree(crawl, node, NETCENTRAL_OUT) != NCI_UNKNOWN;
    bool in = nci_crawl_degree(crawl, node, NETCENTRAL_IN) != NCI_UNKNOWN;
    bool links = out && (in || !nci_graph_has_degrees(crawl->graph, NETCENTRAL_IN));
    for (int direction = 0; direction < nci_survey_directions(survey); direction++) {
        const nci_list *list = nci_crawl_list(crawl, node, direction);
        links = links && list && (list->complete || !nci_survey_walks(survey));
    }
    return (nci_member){0, {out, in, links}};
}

static void count_hits(nci_survey *survey, uint32_t node) {
    /* A tour must be able to go back over each arc of the cut. */
    if (survey->design == NCI_DESIGN_TOURS && !survey->frame[node].settled[NCI_LINKS])
        return;
    for (int direction = 0; direction < nci_survey_directions(survey); direction++) {
        const nci_list *list = nci_crawl_list(survey->crawl, node, direction);
        for (size_t i = 0; list && i < list->length; i++)
            survey->frame[list->nodes[i]].hits++;
    }
}

netcentral_status nci_survey_freeze(netcentral_context *ctx, nci_survey *survey) {
    size_t count = nci_crawl_count(survey->crawl), cut_count = 0, settled = 0;
    survey->frame_count = survey->cut_count = survey->unit_count = survey->tours = 0;
    survey->place = NCI_NONE;
    survey->whole = false;
    NCI_TRY(NCI_RESERVE(ctx, survey->frame, survey->frame_capacity, count));
    for (uint32_t node = 0; node < count; node++)
        survey->frame[node] = classify(survey, node);
    for (uint32_t node = 0; node < count; node++)
        count_hits(survey, node);
    for (const nci_member *member = survey->frame; member < survey->frame + count; member++) {
        settled += member->settled[survey->goal];
        cut_count += member->settled[survey->goal] ? 0 : member->hits;
    }

    nci_free(survey->cut);
    survey->cut = NCI_NEW_RAW(ctx, uint32_t, cut_count);
    if (!survey->cut)
        return NETCENTRAL_ERROR_MEMORY;
    for (uint32_t node = 0; node < count; node++)
        if (!survey->frame[node].settled[survey->goal])
            for (uint32_t hit = 0; hit < survey->frame[node].hits; hit++)
                survey->cut[survey->cut_count++] = node;
    survey->frame_count = count;
    if (!nci_survey_draws(survey))
        survey->whole = settled > 0 && cut_count == 0;
    else if (nci_survey_knows_ids(survey))
        survey->whole = settled == survey->crawl->graph->backend.node_count;
    return NETCENTRAL_OK;
}

/* Reads every node that there is a way to, and makes them the frame if the budget lasts. */
static netcentral_status settle_all(netcentral_context *ctx, nci_survey *survey) {
    nci_crawl *crawl = survey->crawl;
    bool by_id = nci_survey_knows_ids(survey);
    for (uint64_t next = 0;;) {
        uint64_t end = by_id ? crawl->graph->backend.node_count : nci_crawl_count(crawl);
        uint32_t nodes[READ_BATCH];
        size_t count = 0;
        for (; next < end && count < READ_BATCH; next++, count++) {
            nodes[count] = (uint32_t)next;
            if (by_id)
                NCI_TRY(nci_crawl_meet(ctx, crawl, next, &nodes[count]));
        }
        if (count == 0)
            return nci_survey_freeze(ctx, survey);
        NCI_TRY(nci_survey_learn(ctx, survey, nodes, count, survey->goal));
        NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
    }
}

/* Whether the sample only repeats itself. This bounds its size by the budget and by the graph. */
static bool is_stale(const nci_survey *survey, uint64_t spent) {
    double answers =
        (double)spent * (double)NCI_MAX(survey->crawl->costs.degrees_per_request, survey->pace);
    answers = NCI_MIN(answers, (double)nci_crawl_count(survey->crawl));
    return (double)survey->unit_count > FREE_UNITS + UNITS_PER_ANSWER * answers;
}

static netcentral_status sample(netcentral_context *ctx, nci_survey *survey) {
    nci_crawl *crawl = survey->crawl;
    uint64_t start = crawl->spent, requests = nci_crawl_left(crawl);
    if (!nci_survey_draws(survey) && survey->cut_count == 0)
        return survey->whole ? NETCENTRAL_OK : NETCENTRAL_BUDGET_SPENT;

    while (!survey->whole && !is_stale(survey, survey->spent + crawl->spent - start)) {
        if (nci_crawl_left(crawl) == 0)
            return NETCENTRAL_BUDGET_SPENT;
        NCI_TRY(netcentral_context_poll(ctx, "sampling", crawl->spent - start, requests));
        NCI_TRY(nci_survey_walks(survey) ? nci_survey_step(ctx, survey)
                                         : nci_survey_draw(ctx, survey));
    }
    bool uncountable = nci_survey_draws(survey) && !nci_survey_knows_ids(survey);
    return survey->whole || uncountable ? NETCENTRAL_OK : settle_all(ctx, survey);
}

/* Scouts until `share` of the whole budget is spent. What earlier calls learned serves as well. */
static netcentral_status scout_until(netcentral_context *ctx, nci_survey *survey,
                                     const nci_survey_request *request, double share) {
    nci_crawl *crawl = survey->crawl;
    uint64_t budget = crawl->budget, least = crawl->spent;
    least += survey->sources > 0 ? 0 : (uint64_t)(LEAST_SHARE * (double)nci_crawl_left(crawl));
    crawl->budget = NCI_MAX((uint64_t)(share * (double)budget), least);
    netcentral_status status = nci_survey_scout(ctx, survey, request);
    crawl->budget = budget;
    return status == NETCENTRAL_BUDGET_SPENT ? NETCENTRAL_OK : status;
}

/* A walk with jumps gets most from each request, but it has to read whole lists one at a time, and
 * cannot tell how many of the nodes in them are gone. */
static bool suits_jumps(const nci_survey *survey) {
    const nci_crawl *crawl = survey->crawl;
    if (survey->design != NCI_DESIGN_DRAWS || survey->goal != NCI_LINKS || survey->sources == 0 ||
        survey->pace > 1 || survey->hubs_are_dear ||
        nci_graph_is(crawl->graph, NETCENTRAL_DIRECTED))
        return false;
    for (const nci_list *list = crawl->lists; list < crawl->lists + crawl->list_count; list++) {
        if (!list->complete)
            return false;
        for (size_t i = 0; i < list->length; i++)
            if (nci_crawl_is_lost(crawl, list->nodes[i]))
                return false;
    }
    return true;
}

/* A backend declares its batches of lists and degrees, but not those of its random nodes. */
static netcentral_status find_pace(netcentral_context *ctx, nci_survey *survey) {
    nci_crawl *crawl = survey->crawl;
    const netcentral_graph *graph = crawl->graph;
    uint64_t pace = nci_graph_is(graph, NETCENTRAL_METERED) ? graph->backend.lists_per_request : 1;
    if (nci_graph_is(graph, NETCENTRAL_DIRECTED) && nci_graph_has_degrees(graph, NETCENTRAL_IN))
        pace = NCI_MIN(pace, crawl->costs.degrees_per_request);
    size_t drawn = NCI_MIN(pace, NCI_MOST_ROUND);
    if (drawn > 1 && graph->backend.random_nodes && nci_crawl_left(crawl) > 0) {
        uint32_t nodes[NCI_MOST_ROUND];
        uint64_t budget = crawl->budget;
        crawl->budget = crawl->spent + 1;
        netcentral_status status =
            nci_crawl_draw(ctx, crawl, &survey->random, NCI_BOTH_SIDES, drawn, nodes, &drawn);
        crawl->budget = budget;
        if (status != NETCENTRAL_BUDGET_SPENT)
            NCI_TRY(status);
    }
    survey->pace = NCI_MAX(drawn, 1);
    return NETCENTRAL_OK;
}

static netcentral_status prepare(netcentral_context *ctx, nci_survey *survey,
                                 const nci_survey_request *request) {
    nci_crawl *crawl = survey->crawl;
    uint64_t before = crawl->spent;
    NCI_TRY(find_pace(ctx, survey));
    NCI_TRY(scout_until(ctx, survey, request, TRIAL_SHARE));
    if (suits_jumps(survey)) {
        survey->design = NCI_DESIGN_JUMPS;
        survey->alpha = (double)(survey->source_arcs + 1) / (double)survey->sources;
    } else if (!survey->hubs_are_dear) {
        NCI_TRY(scout_until(ctx, survey, request, SCOUT_SHARE));
    }
    survey->spent = crawl->spent - before;
    /* Random nodes in stock may have come with their lists, and would be drawn for being known. */
    crawl->pool_next = crawl->pool_count;
    return nci_survey_freeze(ctx, survey);
}

static bool can_go_on(const nci_survey *survey, const nci_survey_request *request) {
    if (!survey || survey->requested != request->design ||
        (survey->goal != request->goal && survey->goal != NCI_LINKS))
        return false;
    return survey->whole ||
           (survey->unit_count > 0 && nci_crawl_left(survey->crawl) / RENEWAL <= survey->spent);
}

netcentral_status nci_survey_run(netcentral_context *ctx, nci_crawl *crawl,
                                 const nci_survey_request *request, nci_survey **survey) {
    if (!can_go_on(*survey, request)) {
        nci_survey *fresh = NCI_NEW(ctx, nci_survey, 1);
        if (!fresh)
            return NETCENTRAL_ERROR_MEMORY;
        /* A stream that was used before would draw the very nodes that are now settled. */
        uint64_t stream = SURVEY_STREAM + nci_crawl_count(crawl);
        *fresh = (nci_survey){.crawl = crawl,
                              .requested = request->design,
                              .design = request->design,
                              .goal = request->goal,
                              .pace = 1,
                              .hubs_are_dear = *survey && (*survey)->hubs_are_dear &&
                                               request->design == NCI_DESIGN_DRAWS,
                              .random = nci_random_stream(request->seed, stream)};
        nci_survey_free(*survey);
        *survey = fresh;
        NCI_TRY(prepare(ctx, fresh, request));
    }
    uint64_t before = crawl->spent;
    netcentral_status status = sample(ctx, *survey);
    (*survey)->spent += crawl->spent - before;
    return status;
}
