/* The search that comes before the sample: it reads as many hubs, and sees as many nodes, as it
 * can. */
#include "methods/survey/design.h"

#include "base/memory.h"
#include "table/ranking.h"

enum { ROUNDS = 8, MOST_ROUNDS = 48, LEAST_ROUND = 4, MOST_DRAWS = 1 << 16 };

/* Hubs are given up if each costs as much as this many random nodes. */
enum { COSTLY = 8 };

/* Whether a hub's list is worth reading although only its degree is sought. */
static bool follows_hubs(const nci_node_sample *sample) {
    return sample->design != NCI_DESIGN_DRAWS ||
           !nci_graph_is(sample->crawl->graph, NETCENTRAL_DIRECTED);
}

/* A page at a time, so that no list that is too long for the budget takes all of it. */
static netcentral_status read_pages(netcentral_context *ctx, nci_node_sample *sample,
                                    const uint32_t *nodes, size_t count) {
    for (int direction = 0; direction < nci_node_sample_directions(sample); direction++)
        NCI_TRY(nci_crawl_read(ctx, sample->crawl, nodes, count, direction, 1));
    return NETCENTRAL_OK;
}

static netcentral_status read_nodes(netcentral_context *ctx, nci_node_sample *sample,
                                    const uint32_t *nodes, size_t count) {
    if (sample->design == NCI_DESIGN_TOURS)
        return read_pages(ctx, sample, nodes, count);
    if (follows_hubs(sample) && sample->goal != NCI_LINKS)
        NCI_TRY(read_pages(ctx, sample, nodes, count));
    return nci_node_sample_read(ctx, sample, nodes, count, sample->goal);
}

static netcentral_status read_sources(netcentral_context *ctx, nci_node_sample *sample,
                                      size_t count) {
    size_t drawn;
    NCI_TRY(NCI_RESERVE(ctx, sample->batch, sample->batch_capacity, count));
    uint64_t before = sample->crawl->spent;
    NCI_TRY(nci_crawl_draw(ctx, sample->crawl, &sample->random, NCI_BOTH_SIDES, count,
                           sample->batch, &drawn));
    NCI_TRY(read_pages(ctx, sample, sample->batch, drawn));
    sample->source_spent += sample->crawl->spent - before;
    for (size_t i = 0; i < drawn; i++) {
        sample->sources += !nci_crawl_is_lost(sample->crawl, sample->batch[i]);
        sample->source_arcs += nci_node_sample_length(sample, sample->batch[i], NETCENTRAL_OUT);
    }
    return NETCENTRAL_OK;
}

static netcentral_status read_unless_costly(netcentral_context *ctx, nci_node_sample *sample,
                                            const uint32_t *nodes, size_t count) {
    nci_crawl *crawl = sample->crawl;
    double price = COSTLY * NCI_MAX(nci_node_sample_source_cost(sample), 1);
    uint64_t budget = crawl->budget, before = crawl->spent;
    crawl->budget = NCI_MIN(budget, before + (uint64_t)(price * (double)(count + 1)) + 1);
    netcentral_status status = read_nodes(ctx, sample, nodes, count);
    crawl->budget = budget;
    if (status != NETCENTRAL_BUDGET_SPENT)
        return status;
    int last = sample->goal == NCI_LINKS ? NETCENTRAL_IN : sample->goal;
    last = nci_graph_has_degrees(crawl->graph, last) ? last : NETCENTRAL_OUT;
    /* All lists are read before any degree is looked up, so a node may be paid for in part. The
     * one that was cut short counts as costly also if it took half of what the hub search may
     * spend. */
    double fair = NCI_MIN(price, NCI_MAX((double)budget, COSTLY) / 2);
    for (size_t i = 0; i < count; i++)
        if (nci_crawl_is_lost(crawl, nodes[i]) ||
            nci_crawl_degree(crawl, nodes[i], last) != NCI_UNKNOWN)
            fair += price;
        else if (nci_crawl_list(crawl, nodes[i], NETCENTRAL_OUT))
            fair += nci_node_sample_source_cost(sample);
    sample->skips_hubs = (double)(crawl->spent - before) >= fair;
    return status;
}

/* Reads up to *count of the nodes with most hits, and says how many there were. */
static netcentral_status read_best(netcentral_context *ctx, nci_node_sample *sample,
                                   size_t *count) {
    NCI_TRY(nci_node_sample_freeze(ctx, sample));
    *count = NCI_MIN(*count, sample->frame_count);
    NCI_TRY(NCI_RESERVE(ctx, sample->batch, sample->batch_capacity, *count));
    nci_ranking best;
    NCI_TRY(nci_ranking_init(ctx, &best, *count));
    for (uint32_t node = 0; node < sample->frame_count; node++)
        if (sample->frame[node].hits > 0 && !sample->frame[node].census[sample->goal])
            nci_ranking_offer(&best, node, sample->frame[node].hits);
    nci_ranking_sort(&best);
    *count = best.count;
    for (size_t i = 0; i < best.count; i++)
        sample->batch[i] = (uint32_t)best.items[i].id;
    nci_ranking_free(&best);
    return nci_node_sample_may_skip_hubs(sample)
               ? read_unless_costly(ctx, sample, sample->batch, *count)
               : read_nodes(ctx, sample, sample->batch, *count);
}

netcentral_status nci_node_sample_find_hubs(netcentral_context *ctx, nci_node_sample *sample,
                                            const uint64_t *starts, size_t start_count) {
    nci_crawl *crawl = sample->crawl;
    for (size_t i = 0; i < start_count; i++) {
        uint32_t start;
        NCI_TRY(nci_crawl_intern(ctx, crawl, starts[i], &start));
        NCI_TRY(nci_node_sample_read(ctx, sample, &start, 1, NCI_LINKS));
    }

    /* On a directed graph the list of a hub is no better than any other, so more are drawn. */
    bool draws = sample->design != NCI_DESIGN_TOURS && nci_graph_has_random_nodes(crawl->graph);
    uint64_t size = NCI_MAX(nci_crawl_left(crawl) / ROUNDS, LEAST_ROUND);
    uint64_t sources = !draws ? 0 : follows_hubs(sample) ? size / 4 : size / 2;
    uint64_t per_request =
        follows_hubs(sample) || sample->goal == NCI_LINKS ? 1 : crawl->costs.degrees_per_request;
    double hubs = (double)(size - sources) * (double)NCI_MAX(per_request, sample->batch_size);
    sources = NCI_MIN(sources, MOST_DRAWS) * sample->batch_size;

    for (int round = 0; round < MOST_ROUNDS && nci_crawl_left(crawl) > 0; round++) {
        NCI_TRY(netcentral_context_poll(ctx, "scouting", (uint64_t)round, 0));
        uint64_t before = crawl->spent;
        /* No more than have been met, lest a small graph be drawn from a billion times. */
        uint64_t most = 64 + sample->batch_size + 2 * (uint64_t)nci_crawl_count(crawl);
        if (sources > 0)
            NCI_TRY(read_sources(ctx, sample, NCI_MIN(NCI_MIN(sources, most), MOST_DRAWS)));
        size_t count = (size_t)NCI_MIN(hubs, 0x1p31);
        if (sample->skips_hubs)
            break;
        NCI_TRY(read_best(ctx, sample, &count));
        if (count == 0 && crawl->spent == before)
            break;
    }
    return NETCENTRAL_OK;
}
