#include "methods/degree/explorer.h"

#include "base/memory.h"
#include "methods/degree/hits.h"

enum { MOST_STEPS_BACK = 20, JUMP_TRIES = 32 };

typedef struct nci_explorer {
    nci_random random;
    uint32_t *places; /* of the walks, which take turns */
    size_t walk_count, capacity, turn;
    uint32_t first_undrawn, first_unfinished; /* no node before them is */
} explorer;

void nci_explorer_free(explorer *self) {
    if (self)
        nci_free(self->places);
    nci_free(self);
}

static bool can_be_drawn(const netcentral_sampler *sampler, uint32_t node) {
    bool two_sided = sampler->crawl.graph->backend.left_count > 0;
    return !sampler->counts.by_node[node].drawn && !nci_crawl_is_lost(&sampler->crawl, node) &&
           !(two_sided && nci_sampler_ranks(sampler, node));
}

/* In proportion to 1 / hits; NCI_NONE if there is none. */
static uint32_t choose_in(netcentral_sampler *sampler, const nci_list *list, bool undrawn) {
    uint32_t chosen = NCI_NONE;
    double total = 0;
    for (size_t i = 0; list && i < list->length; i++) {
        uint32_t node = list->nodes[i];
        if (undrawn && !can_be_drawn(sampler, node))
            continue;
        double weight = 1.0 / NCI_MAX(sampler->counts.by_node[node].hits, 1);
        total += weight;
        if (nci_random_unit(&sampler->explorer->random) * total < weight)
            chosen = node;
    }
    return chosen;
}

/* Goes along a link and back against another, so that it meets sources and no dead end. */
static netcentral_status choose_by_followers(netcentral_context *ctx, netcentral_sampler *sampler,
                                             uint32_t place, uint32_t *next) {
    uint32_t target = choose_in(sampler, nci_source_list(sampler, place), false);
    target = target == NCI_NONE ? place : target;
    if (!nci_crawl_list(&sampler->crawl, target, sampler->direction))
        NCI_TRY(nci_hits_read_page(ctx, sampler, &target, 1, sampler->direction));
    *next = choose_in(sampler, nci_crawl_list(&sampler->crawl, target, sampler->direction), true);
    return NETCENTRAL_OK;
}

/* From a dead end it walks on over the lists that it has, which is free. */
static uint32_t choose_by_links(netcentral_sampler *sampler, uint32_t place) {
    uint32_t next = NCI_NONE;
    for (int step = 0; step < MOST_STEPS_BACK && place != NCI_NONE && next == NCI_NONE; step++) {
        next = choose_in(sampler, nci_source_list(sampler, place), true);
        place = choose_in(sampler, nci_source_list(sampler, place), false);
    }
    return next;
}

static uint32_t choose_any(netcentral_sampler *sampler) {
    explorer *self = sampler->explorer;
    size_t node_count = nci_crawl_count(&sampler->crawl);
    for (int i = 0; i < JUMP_TRIES; i++) {
        uint32_t node = (uint32_t)nci_random_below(&self->random, node_count);
        if (can_be_drawn(sampler, node))
            return node;
    }
    for (; self->first_undrawn < node_count; self->first_undrawn++)
        if (can_be_drawn(sampler, self->first_undrawn))
            return self->first_undrawn;
    return NCI_NONE;
}

static bool lacks_page(const netcentral_sampler *sampler, uint32_t node, int direction) {
    const nci_list *list = nci_crawl_list(&sampler->crawl, node, direction);
    bool has_list = direction == nci_source_direction(sampler)
                        ? list != NULL
                        : nci_has_followers(sampler) && nci_sampler_ranks(sampler, node);
    return has_list && !(list && list->complete) && !nci_crawl_is_lost(&sampler->crawl, node);
}

/* Once every known node has been a source, only further pages and followers can bring new ones. */
static netcentral_status read_any_page(netcentral_context *ctx, netcentral_sampler *sampler,
                                       bool *exhausted) {
    const int directions[] = {nci_source_direction(sampler), sampler->direction};
    uint32_t *next = &sampler->explorer->first_unfinished;
    for (; *next < nci_crawl_count(&sampler->crawl); ++*next)
        for (size_t i = 0; i < 2; i++)
            if (lacks_page(sampler, *next, directions[i]))
                return nci_hits_read_page(ctx, sampler, next, 1, directions[i]);
    *exhausted = true;
    return NETCENTRAL_OK;
}

static netcentral_status step(netcentral_context *ctx, netcentral_sampler *sampler,
                              bool *exhausted) {
    explorer *self = sampler->explorer;
    uint32_t *place = &self->places[self->turn % self->walk_count], next = NCI_NONE;
    if (nci_has_followers(sampler))
        NCI_TRY(choose_by_followers(ctx, sampler, *place, &next));
    else
        next = choose_by_links(sampler, *place);
    if (next == NCI_NONE)
        next = choose_any(sampler);
    if (next == NCI_NONE)
        return read_any_page(ctx, sampler, exhausted);
    NCI_TRY(nci_hits_read(ctx, sampler, &next, 1, NCI_UNIFORM));
    *place = next;
    self->turn++;
    return NETCENTRAL_OK;
}

/* No list need name a start, so it is looked up here. */
static netcentral_status add_walk(netcentral_context *ctx, netcentral_sampler *sampler) {
    explorer *self = sampler->explorer;
    nci_crawl *crawl = &sampler->crawl;
    uint32_t start;
    NCI_TRY(NCI_RESERVE(ctx, self->places, self->capacity, self->walk_count + 1));
    NCI_TRY(nci_crawl_intern(ctx, crawl, sampler->starts[self->walk_count], &start));
    NCI_TRY(nci_hits_read(ctx, sampler, &start, 1, NCI_UNIFORM));
    NCI_TRY(
        nci_hits_grow(ctx, sampler, nci_crawl_look_up(ctx, crawl, &start, 1, sampler->direction)));
    nci_hits_note_find(sampler, start);
    self->places[self->walk_count++] = start;
    return NETCENTRAL_OK;
}

netcentral_status nci_explore(netcentral_context *ctx, netcentral_sampler *sampler,
                              bool *exhausted) {
    if (!sampler->explorer) {
        sampler->explorer = NCI_NEW(ctx, explorer, 1);
        if (!sampler->explorer)
            return NETCENTRAL_ERROR_MEMORY;
        sampler->explorer->random = nci_random_stream(sampler->key, 4);
    }
    while (nci_crawl_left(&sampler->crawl) > 0 && !*exhausted)
        NCI_TRY(sampler->explorer->walk_count < sampler->start_count
                    ? add_walk(ctx, sampler)
                    : step(ctx, sampler, exhausted));
    return NETCENTRAL_OK;
}
