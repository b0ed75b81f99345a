#include "graph/crawl_cache.h"

#include "base/memory.h"
#include "graph/backend_call.h"

#include <string.h>

static void drop_unpaid(nci_list *list) {
    nci_free(list->unpaid.ids);
    nci_free(list->unpaid.weights);
    memset(&list->unpaid, 0, sizeof list->unpaid);
}

void nci_crawl_forget(nci_crawl *crawl) {
    for (size_t i = 0; i < crawl->list_count; i++) {
        nci_free(crawl->lists[i].nodes);
        nci_free(crawl->lists[i].weights);
        drop_unpaid(&crawl->lists[i]);
    }
    nci_idmap_free(&crawl->ids);
    crawl->list_count = crawl->pool_next = crawl->pool_count = 0;
    crawl->arcs_held = 0;
}

netcentral_status nci_crawl_intern(netcentral_context *ctx, nci_crawl *crawl, uint64_t id,
                                   uint32_t *node) {
    *node = nci_idmap_find(&crawl->ids, id);
    if (*node != NCI_NONE)
        return NETCENTRAL_OK;
    NCI_TRY(nci_graph_check_node(ctx, crawl->graph, id));
    NCI_TRY(NCI_RESERVE(ctx, crawl->known, crawl->known_capacity, nci_crawl_count(crawl) + 1));
    NCI_TRY(nci_idmap_add(ctx, &crawl->ids, id, node));
    assert(*node + 1 == nci_crawl_count(crawl)); /* indices are dense */
    crawl->known[*node] =
        (nci_known){.degree = {NCI_UNKNOWN, NCI_UNKNOWN}, .list = {NCI_NONE, NCI_NONE}};
    return NETCENTRAL_OK;
}

uint32_t nci_crawl_new_mark(nci_crawl *crawl) {
    if (crawl->mark == UINT32_MAX) {
        for (size_t node = 0; node < nci_crawl_count(crawl); node++)
            crawl->known[node].mark = 0;
        crawl->mark = 0;
    }
    return ++crawl->mark;
}

static bool is_live(const nci_crawl *crawl) {
    return nci_graph_is(crawl->graph, NETCENTRAL_LIVE);
}

/* On a live graph the first answer is kept, so that a degree never changes under an algorithm. */
static netcentral_status learn_degree(netcentral_context *ctx, nci_crawl *crawl, uint32_t node,
                                      int direction, uint64_t degree) {
    uint64_t *known = &crawl->known[node].degree[direction];
    if (*known == NCI_UNKNOWN)
        *known = degree;
    if (*known == degree || is_live(crawl))
        return NETCENTRAL_OK;
    char name[NCI_SHORT_NAME_SIZE];
    return nci_fail(ctx, NETCENTRAL_ERROR_BACKEND,
                    "the backend contradicts itself: node %s has %" PRIu64
                    " neighbours by one answer and %" PRIu64 " by another",
                    nci_graph_short_name(ctx, crawl->graph, nci_crawl_id(crawl, node), name),
                    *known, degree);
}

static netcentral_status learn_state(netcentral_context *ctx, nci_crawl *crawl, uint32_t node,
                                     nci_node_state state) {
    nci_known *known = &crawl->known[node];
    bool seen = known->degree[0] != NCI_UNKNOWN || known->degree[1] != NCI_UNKNOWN ||
                known->list[0] != NCI_NONE || known->list[1] != NCI_NONE;
    if (state == NCI_GONE && seen && !is_live(crawl))
        return nci_fail(ctx, NETCENTRAL_ERROR_BACKEND,
                        "the backend contradicts itself: it described node %" PRIu64
                        " and then called it gone",
                        nci_crawl_id(crawl, node));
    if (known->state == NCI_PRESENT)
        ++*(state == NCI_GONE ? &crawl->gone : &crawl->failed);
    known->state = (uint8_t)state;
    return NETCENTRAL_OK;
}

/* The pages of a live list may overlap; on any other graph a repeat is the backend's fault. */
static netcentral_status drop_repeats(netcentral_context *ctx, nci_crawl *crawl, uint32_t node,
                                      nci_list *list) {
    uint32_t mark = nci_crawl_new_mark(crawl);
    size_t kept = 0;
    for (size_t i = 0; i < list->length; i++) {
        uint32_t neighbor = list->nodes[i];
        if (crawl->known[neighbor].mark == mark && is_live(crawl))
            continue;
        if (crawl->known[neighbor].mark == mark)
            return nci_fail(ctx, NETCENTRAL_ERROR_BACKEND,
                            "the backend lists node %" PRIu64
                            " twice among the neighbours of node %" PRIu64,
                            nci_crawl_id(crawl, neighbor), nci_crawl_id(crawl, node));
        crawl->known[neighbor].mark = mark;
        if (list->weights)
            list->weights[kept] = list->weights[i];
        list->nodes[kept++] = neighbor;
    }
    list->length = kept;
    return NETCENTRAL_OK;
}

static netcentral_status append(netcentral_context *ctx, nci_crawl *crawl, uint32_t node,
                                nci_list *list, const uint64_t *ids, const double *weights,
                                size_t count, bool last) {
    assert(!list->complete); /* nothing is paid for twice */
    size_t had = list->length, old_capacity = list->capacity;
    NCI_TRY(NCI_RESERVE(ctx, list->nodes, list->capacity, had + count));
    if (nci_graph_is(crawl->graph, NETCENTRAL_WEIGHTED))
        NCI_TRY(NCI_RESERVE(ctx, list->weights, list->weight_capacity, had + count));
    for (size_t i = 0; i < count; i++) {
        NCI_TRY(nci_crawl_intern(ctx, crawl, ids[i], &list->nodes[had + i]));
        if (list->weights && weights)
            list->weights[had + i] = weights[i];
    }
    list->length += count;

    /* Checking only when the array has grown keeps a list of many pages linear. */
    netcentral_status status = NETCENTRAL_OK;
    if (last || list->capacity != old_capacity)
        status = drop_repeats(ctx, crawl, node, list);
    list->empty_pages = list->length > had ? 0 : list->empty_pages + 1;
    if (status == NETCENTRAL_OK && list->empty_pages > NCI_MAX_EMPTY_PAGES)
        status = nci_fail(ctx, NETCENTRAL_ERROR_BACKEND,
                          "the backend's list of node %" PRIu64 " does not end",
                          nci_crawl_id(crawl, node));
    if (status != NETCENTRAL_OK)
        list->length = had;
    return status;
}

static netcentral_status end_page(netcentral_context *ctx, nci_crawl *crawl, uint32_t node,
                                  int direction) {
    nci_list *list = &crawl->lists[crawl->known[node].list[direction]];
    list->complete = !list->unpaid.ids && list->cursor == 0;

    /* A live service may hide part of a list, so its own count is the better one. */
    if (!list->complete || (is_live(crawl) && nci_backend_has_degrees(crawl->graph, direction)))
        return NETCENTRAL_OK;
    return learn_degree(ctx, crawl, node, direction, list->length);
}

netcentral_status nci_crawl_reveal(netcentral_context *ctx, nci_crawl *crawl, uint32_t node,
                                   int direction) {
    nci_list *list = &crawl->lists[crawl->known[node].list[direction]];
    size_t next = list->unpaid.next, rest = list->unpaid.count - next;
    size_t count = (size_t)NCI_MIN(rest, crawl->costs.page_size);
    NCI_TRY(append(ctx, crawl, node, list, list->unpaid.ids + next,
                   list->unpaid.weights ? list->unpaid.weights + next : NULL, count,
                   count == rest && list->cursor == 0));
    list->unpaid.next += count;
    if (count == rest)
        drop_unpaid(list);
    return end_page(ctx, crawl, node, direction);
}

static netcentral_status keep_unpaid(netcentral_context *ctx, nci_list *list, const uint64_t *ids,
                                     const double *weights, size_t count) {
    list->unpaid.ids = NCI_NEW_RAW(ctx, uint64_t, count);
    list->unpaid.weights = weights ? NCI_NEW_RAW(ctx, double, count) : NULL;
    if (!list->unpaid.ids || (weights && !list->unpaid.weights))
        return NETCENTRAL_ERROR_MEMORY;
    memcpy(list->unpaid.ids, ids, count * sizeof *ids);
    if (weights)
        memcpy(list->unpaid.weights, weights, count * sizeof *weights);
    list->unpaid.count = count;
    return NETCENTRAL_OK;
}

static netcentral_status take_answer(netcentral_context *ctx, nci_crawl *crawl, uint32_t node,
                                     nci_list *list, const nci_answer *answer) {
    const netcentral_reply *reply = &crawl->reply;
    const uint64_t *ids = answer->count ? reply->neighbors + answer->first : NULL;
    const double *weights = ids && nci_graph_is(crawl->graph, NETCENTRAL_WEIGHTED)
                                ? reply->weights + answer->first
                                : NULL;
    size_t paid = nci_graph_is(crawl->graph, NETCENTRAL_METERED)
                      ? answer->count
                      : (size_t)NCI_MIN(answer->count, crawl->costs.page_size);
    netcentral_status status = NETCENTRAL_OK;
    if (paid < answer->count)
        status = keep_unpaid(ctx, list, ids + paid, weights ? weights + paid : NULL,
                             answer->count - paid);
    if (status == NETCENTRAL_OK)
        status = append(ctx, crawl, node, list, ids, weights, paid,
                        paid == answer->count && answer->cursor == 0);
    if (status != NETCENTRAL_OK) {
        drop_unpaid(list);
        return status;
    }
    list->cursor = answer->cursor;
    crawl->arcs_held += answer->count;
    return NETCENTRAL_OK;
}

static netcentral_status learn_page(netcentral_context *ctx, nci_crawl *crawl, uint32_t node,
                                    int direction, const nci_answer *answer) {
    uint32_t place = crawl->known[node].list[direction];
    if (place != NCI_NONE && crawl->reply.kind == NCI_CALL_RANDOM)
        return NETCENTRAL_OK;
    if (place == NCI_NONE) {
        NCI_TRY(NCI_RESERVE(ctx, crawl->lists, crawl->list_capacity, crawl->list_count + 1));
        place = (uint32_t)crawl->list_count++;
        crawl->lists[place] = (nci_list){0};
    }
    NCI_TRY(take_answer(ctx, crawl, node, &crawl->lists[place], answer));
    crawl->known[node].list[direction] = place;
    return end_page(ctx, crawl, node, direction);
}

static netcentral_status learn(netcentral_context *ctx, nci_crawl *crawl, int direction,
                               const nci_answer *answer) {
    uint32_t node;
    NCI_TRY(nci_crawl_intern(ctx, crawl, answer->node, &node));
    if (crawl->reply.kind == NCI_CALL_RANDOM) {
        NCI_TRY(NCI_RESERVE(ctx, crawl->pool, crawl->pool_capacity, crawl->pool_count + 1));
        crawl->pool[crawl->pool_count++] = node;
    }
    if (answer->state != NCI_PRESENT)
        return learn_state(ctx, crawl, node, answer->state);
    if (answer->degree != NCI_UNKNOWN)
        NCI_TRY(learn_degree(ctx, crawl, node, direction, answer->degree));
    return answer->listed ? learn_page(ctx, crawl, node, direction, answer) : NETCENTRAL_OK;
}

netcentral_status nci_crawl_absorb(netcentral_context *ctx, nci_crawl *crawl, int direction) {
    const netcentral_reply *reply = &crawl->reply;
    for (size_t i = 0; i < reply->answer_count; i++)
        NCI_TRY(learn(ctx, crawl, direction, &reply->answers[i]));
    for (size_t i = 0; i < reply->hint_count; i++) {
        nci_hint hint = reply->hints[i];
        uint32_t node;
        NCI_TRY(nci_crawl_intern(ctx, crawl, hint.node, &node));
        crawl->hints += crawl->known[node].degree[hint.direction] == NCI_UNKNOWN;
        NCI_TRY(learn_degree(ctx, crawl, node, hint.direction, hint.degree));
    }
    return NETCENTRAL_OK;
}
