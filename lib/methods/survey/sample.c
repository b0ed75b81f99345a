#include "methods/survey/sample.h"

#include "base/memory.h"
#include "methods/survey/design.h"

/* The shares of the requests after which the design is chosen, and after which the hub search
 * stops. */
#define TRIAL_SHARE 0.12
#define HUB_SEARCH_SHARE 0.4
#define LEAST_SHARE 0.1 /* of a later call: the hub search also learns what a random node costs */

enum {
    SURVEY_STREAM = 0x73757276,
    RENEWAL = 3, /* this many times the requests so far are worth a new frame */
    FREE_UNITS = 2000,
    UNITS_PER_ANSWER = 32
};

void nci_node_sample_free(nci_node_sample *sample) {
    if (!sample)
        return;
    nci_free(sample->frame);
    nci_free(sample->cut);
    nci_free(sample->units);
    nci_free(sample->batch);
    nci_free(sample);
}

/* Reads every node that there is a way to, and makes them the frame if the budget lasts. */
static netcentral_status read_all(netcentral_context *ctx, nci_node_sample *sample) {
    nci_crawl *crawl = sample->crawl;
    bool by_id = nci_node_sample_knows_ids(sample);
    for (uint64_t next = 0;;) {
        uint64_t end = by_id ? crawl->graph->backend.node_count : nci_crawl_count(crawl);
        uint32_t nodes[NCI_READ_BATCH];
        size_t count = 0;
        for (; next < end && count < NCI_READ_BATCH; next++, count++) {
            nodes[count] = (uint32_t)next;
            if (by_id)
                NCI_TRY(nci_crawl_intern(ctx, crawl, next, &nodes[count]));
        }
        if (count == 0)
            return nci_node_sample_freeze(ctx, sample);
        NCI_TRY(nci_node_sample_read(ctx, sample, nodes, count, sample->goal));
        NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
    }
}

/* Whether the sample only repeats itself. This bounds its size by the budget and by the graph. */
static bool is_stale(const nci_node_sample *sample, uint64_t spent) {
    double answers = (double)spent *
                     (double)NCI_MAX(sample->crawl->costs.degrees_per_request, sample->batch_size);
    answers = NCI_MIN(answers, (double)nci_crawl_count(sample->crawl));
    return (double)sample->unit_count > FREE_UNITS + UNITS_PER_ANSWER * answers;
}

static netcentral_status add_units(netcentral_context *ctx, nci_node_sample *sample) {
    nci_crawl *crawl = sample->crawl;
    uint64_t start = crawl->spent, requests = nci_crawl_left(crawl);
    if (!nci_node_sample_draws(sample) && sample->cut_count == 0)
        return sample->whole ? NETCENTRAL_OK : NETCENTRAL_BUDGET_SPENT;

    while (!sample->whole && !is_stale(sample, sample->spent + crawl->spent - start)) {
        if (nci_crawl_left(crawl) == 0)
            return NETCENTRAL_BUDGET_SPENT;
        NCI_TRY(netcentral_context_poll(ctx, "sampling", crawl->spent - start, requests));
        NCI_TRY(nci_node_sample_walks(sample) ? nci_node_sample_step(ctx, sample)
                                              : nci_node_sample_draw(ctx, sample));
    }
    bool uncountable = nci_node_sample_draws(sample) && !nci_node_sample_knows_ids(sample);
    return sample->whole || uncountable ? NETCENTRAL_OK : read_all(ctx, sample);
}

/* Searches for hubs until `share` of the whole budget is spent. What earlier calls learned
 * serves as well. */
static netcentral_status find_hubs_until(netcentral_context *ctx, nci_node_sample *sample,
                                         const nci_node_sample_request *request, double share) {
    nci_crawl *crawl = sample->crawl;
    uint64_t budget = crawl->budget, least = crawl->spent;
    least += sample->sources > 0 ? 0 : (uint64_t)(LEAST_SHARE * (double)nci_crawl_left(crawl));
    crawl->budget = NCI_MAX((uint64_t)(share * (double)budget), least);
    netcentral_status status =
        nci_node_sample_find_hubs(ctx, sample, request->starts, request->start_count);
    crawl->budget = budget;
    return status == NETCENTRAL_BUDGET_SPENT ? NETCENTRAL_OK : status;
}

/* A walk with jumps gets most from each request, but it has to read whole lists one at a time, and
 * cannot tell how many of the nodes in them are gone. */
static bool suits_jumps(const nci_node_sample *sample) {
    const nci_crawl *crawl = sample->crawl;
    if (sample->design != NCI_DESIGN_DRAWS || sample->goal != NCI_LINKS || sample->sources == 0 ||
        sample->batch_size > 1 || sample->skips_hubs ||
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
static netcentral_status find_batch_size(netcentral_context *ctx, nci_node_sample *sample) {
    nci_crawl *crawl = sample->crawl;
    const netcentral_graph *graph = crawl->graph;
    uint64_t batch_size =
        nci_graph_is(graph, NETCENTRAL_METERED) ? graph->backend.lists_per_request : 1;
    if (nci_graph_is(graph, NETCENTRAL_DIRECTED) && nci_graph_has_degrees(graph, NETCENTRAL_IN))
        batch_size = NCI_MIN(batch_size, crawl->costs.degrees_per_request);
    size_t drawn = NCI_MIN(batch_size, NCI_MOST_ROUND);
    if (drawn > 1 && graph->backend.random_nodes && nci_crawl_left(crawl) > 0) {
        uint32_t nodes[NCI_MOST_ROUND];
        uint64_t budget = crawl->budget;
        crawl->budget = crawl->spent + 1;
        netcentral_status status =
            nci_crawl_draw(ctx, crawl, &sample->random, NCI_BOTH_SIDES, drawn, nodes, &drawn);
        crawl->budget = budget;
        if (status != NETCENTRAL_BUDGET_SPENT)
            NCI_TRY(status);
    }
    sample->batch_size = NCI_MAX(drawn, 1);
    return NETCENTRAL_OK;
}

static netcentral_status prepare(netcentral_context *ctx, nci_node_sample *sample,
                                 const nci_node_sample_request *request) {
    nci_crawl *crawl = sample->crawl;
    uint64_t before = crawl->spent;
    NCI_TRY(find_batch_size(ctx, sample));
    NCI_TRY(find_hubs_until(ctx, sample, request, TRIAL_SHARE));
    if (suits_jumps(sample)) {
        sample->design = NCI_DESIGN_JUMPS;
        sample->alpha = (double)(sample->source_arcs + 1) / (double)sample->sources;
    } else if (!sample->skips_hubs) {
        NCI_TRY(find_hubs_until(ctx, sample, request, HUB_SEARCH_SHARE));
    }
    sample->spent = crawl->spent - before;
    /* Random nodes that were drawn ahead may have come with their lists, and would be drawn for
     * being known. */
    crawl->pool_next = crawl->pool_count;
    return nci_node_sample_freeze(ctx, sample);
}

static bool can_go_on(const nci_node_sample *sample, const nci_node_sample_request *request) {
    if (!sample || sample->requested != request->design ||
        (sample->goal != request->goal && sample->goal != NCI_LINKS))
        return false;
    return sample->whole ||
           (sample->unit_count > 0 && nci_crawl_left(sample->crawl) / RENEWAL <= sample->spent);
}

netcentral_status nci_node_sample_run(netcentral_context *ctx, nci_crawl *crawl,
                                      const nci_node_sample_request *request,
                                      nci_node_sample **sample) {
    if (!can_go_on(*sample, request)) {
        nci_node_sample *fresh = NCI_NEW(ctx, nci_node_sample, 1);
        if (!fresh)
            return NETCENTRAL_ERROR_MEMORY;
        /* A stream that was used before would draw the very nodes that are now in the census. */
        uint64_t stream = SURVEY_STREAM + nci_crawl_count(crawl);
        *fresh = (nci_node_sample){.crawl = crawl,
                                   .requested = request->design,
                                   .design = request->design,
                                   .goal = request->goal,
                                   .batch_size = 1,
                                   .skips_hubs = *sample && (*sample)->skips_hubs &&
                                                 request->design == NCI_DESIGN_DRAWS,
                                   .random = nci_random_stream(request->seed, stream)};
        nci_node_sample_free(*sample);
        *sample = fresh;
        NCI_TRY(prepare(ctx, fresh, request));
    }
    uint64_t before = crawl->spent;
    netcentral_status status = add_units(ctx, *sample);
    (*sample)->spent += crawl->spent - before;
    return status;
}
