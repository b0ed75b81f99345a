/* Independent units: uniform nodes, and seen nodes in proportion to their hits. */
#include "methods/survey/design.h"

#include "base/memory.h"

enum { ROUNDS_LEFT = 24, LEAST_FOR_PROBES = 4, PROBES_PER_DRAW = 8 };

/* A round has about six steps, each of a request or more, and grows at most fourfold. */
enum { STEPS = 6, GROWTH = 4 };

/* The part of all requests that the picks and partners of one round may take. */
#define HUB_SHARE 0.25

static netcentral_status add_units(netcentral_context *ctx, nci_node_sample *sample,
                                   const uint32_t *nodes, size_t count, nci_unit_kind kind) {
    NCI_TRY(NCI_RESERVE(ctx, sample->units, sample->unit_capacity, sample->unit_count + count));
    for (size_t i = 0; i < count; i++)
        sample->units[sample->unit_count++] =
            (nci_unit){nodes[i], NCI_NONE, sample->met_before, 0, kind, false, false};
    return NETCENTRAL_OK;
}

netcentral_status nci_node_sample_draw_nodes(netcentral_context *ctx, nci_node_sample *sample,
                                             size_t count, uint32_t *nodes) {
    nci_crawl *crawl = sample->crawl;
    size_t drawn;
    uint64_t before = crawl->spent, budget = crawl->budget;
    if (crawl->pool_next == crawl->pool_count)
        sample->met_before = (uint32_t)nci_crawl_count(crawl);
    NCI_TRY(nci_crawl_draw(ctx, crawl, &sample->random, NCI_BOTH_SIDES, count, nodes, &drawn));
    bool cheap = count >= LEAST_FOR_PROBES && crawl->spent - before <= 1;
    if (nci_node_sample_knows_ids(sample) || !cheap || nci_crawl_left(crawl) == 0)
        return NETCENTRAL_OK;

    uint32_t probes[NCI_MOST_ROUND * PROBES_PER_DRAW];
    crawl->budget = crawl->spent + 1;
    netcentral_status status = nci_crawl_draw(ctx, crawl, &sample->random, NCI_BOTH_SIDES,
                                              count * PROBES_PER_DRAW, probes, &drawn);
    crawl->budget = budget;
    if (status && status != NETCENTRAL_BUDGET_SPENT)
        return status;
    return add_units(ctx, sample, probes, drawn, NCI_UNIT_PROBE);
}

static netcentral_status add_draws(netcentral_context *ctx, nci_node_sample *sample, size_t count) {
    uint32_t nodes[NCI_MOST_ROUND];
    NCI_TRY(nci_node_sample_draw_nodes(ctx, sample, count, nodes));
    /* A hidden count is estimated from their lists, whatever the goal. */
    if (!nci_node_sample_knows_ids(sample) && sample->goal != NCI_LINKS)
        NCI_TRY(nci_crawl_read(ctx, sample->crawl, nodes, count, NETCENTRAL_OUT, 1));
    NCI_TRY(nci_node_sample_read(ctx, sample, nodes, count, sample->goal));
    return add_units(ctx, sample, nodes, count, NCI_UNIT_DRAW);
}

static netcentral_status add_picks(netcentral_context *ctx, nci_node_sample *sample, size_t count) {
    uint32_t nodes[NCI_MOST_ROUND];
    for (size_t i = 0; i < count; i++)
        nodes[i] = sample->cut[nci_random_below(&sample->random, sample->cut_count)];
    NCI_TRY(nci_node_sample_read(ctx, sample, nodes, count, sample->goal));
    return add_units(ctx, sample, nodes, count, NCI_UNIT_PICK);
}

/* Arcs to census nodes have both degrees known. One of the others stands for them all. */
static void choose_partner(nci_node_sample *sample, nci_unit *unit) {
    const nci_list *list = nci_crawl_list(sample->crawl, unit->node, NETCENTRAL_OUT);
    uint64_t others = 0;
    unit->paired = true;
    if (!list || nci_node_sample_member(sample, unit->node).census[NCI_LINKS])
        return;
    for (size_t i = 0; i < list->length; i++)
        if (!nci_node_sample_member(sample, list->nodes[i]).census[NCI_LINKS] &&
            nci_random_below(&sample->random, ++others) == 0)
            unit->partner = list->nodes[i];
    unit->arcs_represented = (float)others;
}

static netcentral_status add_partners(netcentral_context *ctx, nci_node_sample *sample,
                                      size_t first) {
    uint32_t nodes[2 * NCI_MOST_ROUND];
    size_t count = 0;
    for (nci_unit *unit = sample->units + first; unit < sample->units + sample->unit_count;
         unit++) {
        if (unit->kind == NCI_UNIT_PROBE || nci_random_bits(&sample->random) & 1)
            continue;
        choose_partner(sample, unit);
        if (unit->partner != NCI_NONE)
            nodes[count++] = unit->partner;
    }
    return nci_crawl_look_up(ctx, sample->crawl, nodes, count, NETCENTRAL_IN);
}

static netcentral_status add_linked(netcentral_context *ctx, nci_node_sample *sample, size_t first,
                                    size_t count) {
    if (sample->cut_count > 0)
        NCI_TRY(add_picks(ctx, sample, count));
    if (sample->goal == NCI_LINKS && nci_graph_has_degrees(sample->crawl->graph, NETCENTRAL_IN))
        return add_partners(ctx, sample, first);
    return NETCENTRAL_OK;
}

/* The picks and partners that were affordable are no fair sample, but the draws still are. */
static void skip_hubs(nci_node_sample *sample) {
    size_t kept = 0;
    for (size_t i = 0; i < sample->unit_count; i++) {
        nci_unit unit = sample->units[i];
        unit.partner = NCI_NONE;
        unit.paired = false;
        if (unit.kind != NCI_UNIT_PICK)
            sample->units[kept++] = unit;
    }
    sample->unit_count = kept;
    sample->skips_hubs = true;
}

static netcentral_status add_linked_unless_costly(netcentral_context *ctx, nci_node_sample *sample,
                                                  size_t first, size_t count, uint64_t draws_cost) {
    nci_crawl *crawl = sample->crawl;
    uint64_t budget = crawl->budget;
    uint64_t allowed = NCI_MAX((uint64_t)(HUB_SHARE * (double)budget), GROWTH * draws_cost);
    allowed = NCI_MAX(allowed, 2 * STEPS);
    bool capped = allowed < nci_crawl_left(crawl);
    crawl->budget = capped ? crawl->spent + allowed : budget;
    netcentral_status status = add_linked(ctx, sample, first, count);
    bool cut = capped && status == NETCENTRAL_BUDGET_SPENT && nci_crawl_left(crawl) < allowed / 2;
    crawl->budget = budget;
    if (!cut)
        return status;
    skip_hubs(sample);
    return NETCENTRAL_OK;
}

/* Where degrees are counted from lists, the number that share a request depends on the graph. So
 * the backend declares one, and only the cost of a round tells. */
static void learn_round(nci_node_sample *sample, size_t count, uint64_t cost) {
    const nci_crawl *crawl = sample->crawl;
    if (!nci_graph_is(crawl->graph, NETCENTRAL_METERED) || sample->batch_size > 1 ||
        crawl->graph->backend.lists_per_request <= 1)
        return;
    uint64_t left = nci_crawl_left(crawl);
    uint64_t aim = NCI_MIN(NCI_MAX(left / ROUNDS_LEFT, 2) * STEPS, left);
    double growth =
        cost <= STEPS && left >= STEPS ? GROWTH : (double)aim / (double)NCI_MAX(cost, 1);
    sample->round = (size_t)NCI_MAX(NCI_MIN(growth, GROWTH) * (double)count, 1);
}

/* Rounds shrink towards the end of the budget, since one that is cut short is dropped: its free
 * units, the nodes known already, would be no fair sample. */
static size_t round_size(const nci_node_sample *sample) {
    const nci_crawl *crawl = sample->crawl;
    bool look_ups_only = sample->goal != NCI_LINKS && nci_node_sample_knows_ids(sample);
    uint64_t least = look_ups_only ? crawl->costs.degrees_per_request : 1;
    uint64_t batches =
        NCI_MIN(nci_crawl_left(crawl) / ROUNDS_LEFT, NCI_MOST_ROUND / sample->batch_size);
    uint64_t count = sample->round ? sample->round : NCI_MAX(batches, 1) * sample->batch_size;
    return NCI_MIN(NCI_MAX(count, least), NCI_MOST_ROUND);
}

netcentral_status nci_node_sample_draw(netcentral_context *ctx, nci_node_sample *sample) {
    const nci_crawl *crawl = sample->crawl;
    size_t count = round_size(sample), first = sample->unit_count;
    uint64_t before = crawl->spent;

    netcentral_status status = NETCENTRAL_OK;
    if (sample->design == NCI_DESIGN_DRAWS)
        status = add_draws(ctx, sample, count);
    if (!status && !sample->skips_hubs)
        status = nci_node_sample_may_skip_hubs(sample)
                     ? add_linked_unless_costly(ctx, sample, first, count, crawl->spent - before)
                     : add_linked(ctx, sample, first, count);
    if (status)
        sample->unit_count = first;
    else
        learn_round(sample, count, crawl->spent - before);
    return status;
}
