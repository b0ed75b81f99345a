/* Reads nodes, and sorts all that is known of them into the strata of a frame. */
#include "methods/survey/frame.h"

#include "base/memory.h"

#include <assert.h>

/* One page of a list will do, so those that have one are passed over. */
static netcentral_status read_first_pages(netcentral_context *ctx, nci_crawl *crawl,
                                          const uint32_t *nodes, size_t count) {
    for (size_t next = 0; next < count;) {
        uint32_t unread[NCI_READ_BATCH];
        size_t length = 0;
        for (; next < count && length < NCI_READ_BATCH; next++)
            if (!nci_crawl_list(crawl, nodes[next], NETCENTRAL_OUT))
                unread[length++] = nodes[next];
        if (length > 0)
            NCI_TRY(nci_crawl_read(ctx, crawl, unread, length, NETCENTRAL_OUT, 1));
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_node_sample_read(netcentral_context *ctx, nci_node_sample *sample,
                                       const uint32_t *nodes, size_t count, int fact) {
    nci_crawl *crawl = sample->crawl;
    if (fact != NCI_LINKS)
        return nci_crawl_look_up(ctx, crawl, nodes, count, fact);

    if (nci_node_sample_walks(sample)) {
        for (int direction = 0; direction < nci_node_sample_directions(sample); direction++)
            NCI_TRY(nci_crawl_read(ctx, crawl, nodes, count, direction, NETCENTRAL_UNLIMITED));
        return NETCENTRAL_OK;
    }

    NCI_TRY(read_first_pages(ctx, crawl, nodes, count));
    NCI_TRY(nci_crawl_look_up(ctx, crawl, nodes, count, NETCENTRAL_OUT));
    if (!nci_graph_has_degrees(crawl->graph, NETCENTRAL_IN))
        return NETCENTRAL_OK;
    return nci_crawl_look_up(ctx, crawl, nodes, count, NETCENTRAL_IN);
}

static nci_member member_of(const nci_node_sample *sample, uint32_t node) {
    const nci_crawl *crawl = sample->crawl;
    if (nci_crawl_is_lost(crawl, node))
        return (nci_member){0, {true, true, true}};
    bool out = nci_crawl_degree(crawl, node, NETCENTRAL_OUT) != NCI_UNKNOWN;
    bool in = nci_crawl_degree(crawl, node, NETCENTRAL_IN) != NCI_UNKNOWN;
    bool links = out && (in || !nci_graph_has_degrees(crawl->graph, NETCENTRAL_IN));
    for (int direction = 0; direction < nci_node_sample_directions(sample); direction++) {
        const nci_list *list = nci_crawl_list(crawl, node, direction);
        links = links && list && (list->complete || !nci_node_sample_walks(sample));
    }
    return (nci_member){0, {out, in, links}};
}

static void count_hits(nci_node_sample *sample, uint32_t node) {
    /* A tour must be able to go back over each arc of the cut. */
    if (sample->design == NCI_DESIGN_TOURS && !sample->frame[node].census[NCI_LINKS])
        return;
    for (int direction = 0; direction < nci_node_sample_directions(sample); direction++) {
        const nci_list *list = nci_crawl_list(sample->crawl, node, direction);
        for (size_t i = 0; list && i < list->length; i++)
            sample->frame[list->nodes[i]].hits++;
    }
}

netcentral_status nci_node_sample_freeze(netcentral_context *ctx, nci_node_sample *sample) {
    size_t count = nci_crawl_count(sample->crawl), cut_count = 0, census = 0;
    sample->frame_count = sample->cut_count = sample->unit_count = sample->tours = 0;
    sample->place = NCI_NONE;
    sample->whole = false;
    NCI_TRY(NCI_RESERVE(ctx, sample->frame, sample->frame_capacity, count));
    for (uint32_t node = 0; node < count; node++)
        sample->frame[node] = member_of(sample, node);
    for (uint32_t node = 0; node < count; node++)
        count_hits(sample, node);
    for (const nci_member *member = sample->frame; member < sample->frame + count; member++) {
        census += member->census[sample->goal];
        cut_count += member->census[sample->goal] ? 0 : member->hits;
    }

    nci_free(sample->cut);
    sample->cut = NCI_NEW_RAW(ctx, uint32_t, cut_count);
    if (!sample->cut)
        return NETCENTRAL_ERROR_MEMORY;
    for (uint32_t node = 0; node < count; node++)
        if (!sample->frame[node].census[sample->goal])
            for (uint32_t hit = 0; hit < sample->frame[node].hits; hit++)
                sample->cut[sample->cut_count++] = node;
    assert(sample->cut_count == cut_count);
    sample->frame_count = count;
    if (!nci_node_sample_draws(sample))
        sample->whole = census > 0 && cut_count == 0;
    else if (nci_node_sample_knows_ids(sample))
        sample->whole = census == sample->crawl->graph->backend.node_count;
    return NETCENTRAL_OK;
}
