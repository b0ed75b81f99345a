/* Units from a random walk, which visits a node in proportion to its degree plus alpha.
 *
 * With random nodes it jumps, with chance alpha / (degree + alpha), to a uniform one. Without,
 * it starts on an arc out of the census nodes and ends on coming back to them (Avrachenkov,
 * Ribeiro and Sreedharan 2016). Either way it falls into independent pieces, and needs no time
 * to mix. A directed graph is walked along and against its arcs. */
#include "methods/survey/design.h"

#include "base/memory.h"

enum { REQUESTS_PER_JUMP = 8 };

static netcentral_status choose_start(netcentral_context *ctx, nci_node_sample *sample,
                                      uint32_t *node) {
    if (sample->design == NCI_DESIGN_TOURS) {
        sample->met_before = (uint32_t)nci_crawl_count(sample->crawl);
        *node = sample->cut[nci_random_below(&sample->random, sample->cut_count)];
        return NETCENTRAL_OK;
    }
    if (sample->jump_target_count == 0) {
        size_t count =
            NCI_MIN(1 + nci_crawl_left(sample->crawl) / REQUESTS_PER_JUMP, NCI_JUMP_TARGETS);
        NCI_TRY(nci_node_sample_draw_nodes(ctx, sample, count, sample->jump_targets));
        sample->jump_target_count = count;
    }
    *node = sample->jump_targets[--sample->jump_target_count];
    return NETCENTRAL_OK;
}

/* A random neighbour, or NCI_NONE for a jump. `arcs_represented` is the inverse of its chance if an
 * arc leads there, else 0. */
static uint32_t choose_neighbor(nci_node_sample *sample, uint32_t node, float *arcs_represented) {
    size_t out = nci_node_sample_length(sample, node, NETCENTRAL_OUT);
    size_t all = out + nci_node_sample_length(sample, node, NETCENTRAL_IN);
    double ways = (double)all + sample->alpha;
    size_t at = (size_t)(nci_random_unit(&sample->random) * ways);
    *arcs_represented = at < out ? (float)ways : 0;
    if (at >= all)
        return NCI_NONE;
    return at < out ? nci_crawl_list(sample->crawl, node, NETCENTRAL_OUT)->nodes[at]
                    : nci_crawl_list(sample->crawl, node, NETCENTRAL_IN)->nodes[at - out];
}

netcentral_status nci_node_sample_step(netcentral_context *ctx, nci_node_sample *sample) {
    const nci_crawl *crawl = sample->crawl;
    uint32_t from = sample->place, to;
    float arcs_represented = 0;
    if (from == NCI_NONE)
        NCI_TRY(choose_start(ctx, sample, &to));
    else
        to = choose_neighbor(sample, from, &arcs_represented);
    if (to != NCI_NONE)
        NCI_TRY(nci_node_sample_read(ctx, sample, &to, 1, NCI_LINKS));
    NCI_TRY(NCI_RESERVE(ctx, sample->units, sample->unit_capacity, sample->unit_count + 1));

    bool census = nci_node_sample_member(sample, to).census[NCI_LINKS];
    if (from != NCI_NONE && to != NCI_NONE && nci_crawl_is_lost(crawl, to)) {
        to = from; /* an arc to a lost node serves as a self-loop */
    } else if (to == NCI_NONE || (census && sample->design == NCI_DESIGN_TOURS)) {
        sample->place = NCI_NONE;
        sample->tours++;
        return NETCENTRAL_OK;
    } else if (arcs_represented > 0 && !census) {
        sample->units[sample->unit_count - 1].partner = to;
        sample->units[sample->unit_count - 1].arcs_represented = arcs_represented;
    }
    sample->units[sample->unit_count++] =
        (nci_unit){to, NCI_NONE, sample->met_before, 0, NCI_UNIT_STEP, true, from == NCI_NONE};
    sample->place = nci_crawl_is_lost(crawl, to) ? NCI_NONE : to;
    return NETCENTRAL_OK;
}
