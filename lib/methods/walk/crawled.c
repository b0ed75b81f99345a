#include "methods/walk/crawled.h"

#include "base/memory.h"

enum { MOST_REDRAWS = 1000000 };

/* A step that is not complete yet. Nodes are the crawl's indices. */
typedef struct nci_move {
    nci_random random;
    uint64_t choice;
    uint32_t from, to;
    double strength;
    bool arrived;
} move;

typedef struct nci_weighed {
    nci_alias *alias;
    double strength;
} weighed;

void nci_crawled_clear(nci_crawled *self) {
    for (size_t i = 0; i < self->weighed_capacity; i++)
        nci_free(self->weighed[i].alias);
    nci_free(self->weighed);
    nci_free(self->moves);
    nci_free(self->wanted);
    *self = (nci_crawled){self->crawl, self->rule, self->draw, self->user, .moves = NULL};
}

static netcentral_status weigh(netcentral_context *ctx, const nci_crawl *crawl, uint32_t node,
                               const nci_list *list, weighed *entry) {
    uint64_t id = nci_crawl_id(crawl, node);
    for (size_t i = 0; i < list->length; i++)
        if (!nci_weight_is_usable(list->weights[i]))
            return nci_graph_refuse_weight(ctx, crawl->graph, id,
                                           nci_crawl_id(crawl, list->nodes[i]), list->weights[i]);
    entry->alias = NCI_NEW_RAW(ctx, nci_alias, list->length);
    if (!entry->alias)
        return NETCENTRAL_ERROR_MEMORY;
    entry->strength = nci_alias_build(list->weights, list->length, entry->alias);
    return NETCENTRAL_OK;
}

/* Needs the whole list. A node that was lost while its list was read has an empty row. */
static netcentral_status get_row(netcentral_context *ctx, nci_crawled *self, uint32_t node,
                                 nci_walk_row *row) {
    const nci_crawl *crawl = self->crawl;
    const nci_list *list = nci_crawl_list(crawl, node, NETCENTRAL_OUT);
    *row = (nci_walk_row){0};
    if (!list || !list->complete)
        return NETCENTRAL_OK;
    *row = (nci_walk_row){list->nodes, list->length, (double)list->length, list->weights, NULL};
    if (!self->rule.weighted)
        return NETCENTRAL_OK;

    NCI_TRY(NCI_RESERVE_ZERO(ctx, self->weighed, self->weighed_capacity, crawl->list_count));
    weighed *entry = &self->weighed[list - crawl->lists];
    if (!entry->alias)
        NCI_TRY(weigh(ctx, crawl, node, list, entry));
    row->alias = entry->alias;
    row->strength = entry->strength;
    return nci_alias_check_sum(ctx, crawl->graph, nci_crawl_id(crawl, node), row->strength);
}

static netcentral_status jump(netcentral_context *ctx, nci_crawled *self, move *step) {
    const nci_walk_rule *rule = &self->rule;
    size_t drawn;
    if (nci_step_goes_to_start(rule, step->choice))
        return nci_crawl_intern(ctx, self->crawl,
                                rule->starts[nci_random_below(&step->random, rule->start_count)],
                                &step->to);
    if (self->draw)
        return self->draw(ctx, self->user, &step->to);
    return nci_crawl_draw(ctx, self->crawl, &step->random, NCI_BOTH_SIDES, 1, &step->to, &drawn);
}

/* Reads what the moves that have not arrived need to know of their targets. */
static netcentral_status reach(netcentral_context *ctx, nci_crawled *self, size_t count) {
    nci_crawl *crawl = self->crawl;
    bool needs_weights = self->rule.weighted && self->rule.kind == NCI_WALK_METROPOLIS;
    size_t unread = 0, partly_read = 0;
    for (size_t i = 0; i < count; i++)
        if (!self->moves[i].arrived && !nci_crawl_list(crawl, self->moves[i].to, NETCENTRAL_OUT))
            self->wanted[unread++] = self->moves[i].to;
    NCI_TRY(nci_crawl_read(ctx, crawl, self->wanted, unread, NETCENTRAL_OUT, 1));

    for (size_t i = 0; i < count; i++) {
        const nci_list *list = nci_crawl_list(crawl, self->moves[i].to, NETCENTRAL_OUT);
        if (!self->moves[i].arrived && list && !list->complete)
            self->wanted[partly_read++] = self->moves[i].to;
    }
    if (needs_weights)
        return nci_crawl_read(ctx, crawl, self->wanted, partly_read, NETCENTRAL_OUT,
                              NETCENTRAL_UNLIMITED);
    return nci_crawl_look_up(ctx, crawl, self->wanted, partly_read, NETCENTRAL_OUT);
}

static netcentral_status refuse_start(netcentral_context *ctx, const nci_crawl *crawl,
                                      uint32_t node) {
    char name[NCI_SHORT_NAME_SIZE];
    bool gone = crawl->known[node].state == NCI_GONE;
    return nci_fail(ctx, gone ? NETCENTRAL_ERROR_NOT_FOUND : NETCENTRAL_ERROR_BACKEND,
                    "the start node %s %s",
                    nci_graph_short_name(ctx, crawl->graph, nci_crawl_id(crawl, node), name),
                    gone ? "is gone" : "could not be read");
}

/* Ends with every move on a node that is there. A jump that meets a dead id is drawn again. */
static netcentral_status arrive(netcentral_context *ctx, nci_crawled *self, size_t count) {
    for (size_t redraws = 0; redraws < MOST_REDRAWS; redraws++) {
        NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
        NCI_TRY(reach(ctx, self, count));
        bool all_arrived = true;
        for (size_t i = 0; i < count; i++) {
            move *step = &self->moves[i];
            if (step->arrived || !nci_crawl_is_lost(self->crawl, step->to)) {
                step->arrived = true;
            } else if (step->choice < NCI_STEP_RESTART) {
                step->to = step->from;
                step->arrived = true;
            } else if (nci_step_goes_to_start(&self->rule, step->choice)) {
                return refuse_start(ctx, self->crawl, step->to);
            } else {
                NCI_TRY(jump(ctx, self, step));
                all_arrived = false;
            }
        }
        if (all_arrived)
            return NETCENTRAL_OK;
    }
    return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "%d random ids in a row were gone", MOST_REDRAWS);
}

static netcentral_status reserve(netcentral_context *ctx, nci_crawled *self, size_t count) {
    NCI_TRY(NCI_RESERVE(ctx, self->moves, self->move_capacity, count));
    return NCI_RESERVE(ctx, self->wanted, self->wanted_capacity, count);
}

netcentral_status nci_crawled_place(netcentral_context *ctx, nci_crawled *self, nci_walk *walks,
                                    size_t count, size_t first) {
    const nci_walk_rule *rule = &self->rule;
    size_t waiting = 0;
    NCI_TRY(reserve(ctx, self, count));
    for (size_t i = 0; i < count; i++) {
        if (walks[i].placed)
            continue;
        move *step = &self->moves[waiting++];
        *step = (move){.random = walks[i].random, .choice = NCI_STEP_RESTART};
        NCI_TRY(rule->start_count
                    ? nci_crawl_intern(ctx, self->crawl,
                                       rule->starts[(first + i) % rule->start_count], &step->to)
                    : jump(ctx, self, step));
    }
    if (waiting > 0)
        NCI_TRY(arrive(ctx, self, waiting));
    const move *step = self->moves;
    for (size_t i = 0; i < count; i++) {
        if (walks[i].placed)
            continue;
        walks[i] = (nci_walk){step->random, nci_crawl_id(self->crawl, step->to), .placed = true};
        step++;
    }
    return NETCENTRAL_OK;
}

static netcentral_status propose(netcentral_context *ctx, nci_crawled *self, const nci_walk *walk,
                                 move *step) {
    nci_walk_row row;
    NCI_TRY(get_row(ctx, self, step->from, &row));
    step->strength = row.strength;
    step->choice = nci_step_choose(&self->rule, &row, &step->random);
    if (step->choice >= NCI_STEP_RESTART)
        return jump(ctx, self, step);
    bool looks_back = self->rule.kind == NCI_WALK_NON_BACKTRACKING && walk->has_previous;
    uint32_t previous = looks_back ? nci_idmap_find(&self->crawl->ids, walk->previous) : NCI_NONE;
    step->to = nci_step_follow(&self->rule, &row, step->choice, previous, &step->random);
    return NETCENTRAL_OK;
}

static netcentral_status accept_or_reject(netcentral_context *ctx, nci_crawled *self, move *step) {
    nci_walk_row row;
    NCI_TRY(get_row(ctx, self, step->to, &row));
    if (!row.targets)
        row.strength = (double)nci_crawl_degree(self->crawl, step->to, NETCENTRAL_OUT);
    if (!nci_step_accept(step->strength, row.strength, &step->random))
        step->to = step->from;
    return NETCENTRAL_OK;
}

netcentral_status nci_crawled_step(netcentral_context *ctx, nci_crawled *self, nci_walk *walks,
                                   size_t count) {
    nci_crawl *crawl = self->crawl;
    NCI_TRY(reserve(ctx, self, count));
    for (size_t i = 0; i < count; i++) {
        NCI_TRY(nci_crawl_intern(ctx, crawl, walks[i].node, &self->wanted[i]));
        self->moves[i] = (move){.random = walks[i].random, .from = self->wanted[i]};
    }
    NCI_TRY(nci_crawl_read(ctx, crawl, self->wanted, count, NETCENTRAL_OUT, NETCENTRAL_UNLIMITED));
    for (size_t i = 0; i < count; i++)
        NCI_TRY(propose(ctx, self, &walks[i], &self->moves[i]));
    NCI_TRY(arrive(ctx, self, count));
    for (size_t i = 0; self->rule.kind == NCI_WALK_METROPOLIS && i < count; i++)
        if (self->moves[i].choice < NCI_STEP_RESTART)
            NCI_TRY(accept_or_reject(ctx, self, &self->moves[i]));

    for (size_t i = 0; i < count; i++) {
        const move *step = &self->moves[i];
        walks[i] = (nci_walk){step->random, nci_crawl_id(crawl, step->to), walks[i].node, true,
                              step->choice < NCI_STEP_RESTART};
    }
    return NETCENTRAL_OK;
}
