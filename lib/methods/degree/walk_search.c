/* The walk with uniform jumps, which visits a node in proportion to its degree plus alpha, and
 * keeps the best nodes that it has seen as candidates. */
#include "base/memory.h"
#include "methods/degree/detection.h"
#include "methods/degree/search.h"
#include "methods/degree/stopping.h"
#include "table/result.h"

enum { FIRST_TUNING = 16, STEPS_BETWEEN_POLLS = 16 };

/* An unseen node is reached about once in 2n steps, so after this many steps per known node without
 * a request there is none, but for odds of e^-20. */
enum { IDLE_STEPS_PER_NODE = 40, LEAST_IDLE_STEPS = 1000 };

static const double first_alpha = 2, least_alpha = 0.5, default_share = 0.8;

typedef struct visits {
    uint32_t hits;  /* in the thinned sample */
    uint32_t tours; /* stretches between jumps that came here, which are independent */
    uint64_t last_tour;
} visits;

typedef struct nci_walk_search {
    nci_crawled crawled;
    nci_walk walk;
    bool unrecorded; /* the budget ended between the walk's last step and its look-up */
    nci_random thinning;
    visits *visits;
    size_t visit_capacity;
    uint64_t steps, tours;
    double weight_sum, degree_sum; /* both weighted by 1 / (degree + alpha) */

    nci_ranking candidates; /* by index */
    uint32_t *hits;         /* theirs */
} search;

void nci_walk_search_free(search *self) {
    if (!self)
        return;
    nci_crawled_clear(&self->crawled);
    nci_ranking_free(&self->candidates);
    nci_free(self->visits);
    nci_free(self->hits);
    nci_free(self);
}

static netcentral_status draw_by_walking(netcentral_context *ctx, void *user, uint32_t *node) {
    size_t drawn;
    return nci_uniform_draw(ctx, user, NCI_BOTH_SIDES, 1, node, &drawn);
}

static netcentral_status begin(netcentral_context *ctx, netcentral_sampler *sampler) {
    const nci_sampler_config *config = &sampler->config;
    search *self = sampler->walk_search = NCI_NEW(ctx, search, 1);
    if (!self)
        return NETCENTRAL_ERROR_MEMORY;
    self->crawled = (nci_crawled){
        .crawl = &sampler->crawl,
        .rule = {.kind = NCI_WALK_JUMPS,
                 .alpha = isnan(config->alpha) ? first_alpha : config->alpha},
        .draw = nci_graph_has_random_nodes(sampler->crawl.graph) ? NULL : draw_by_walking,
        .user = &sampler->uniform};
    self->walk.random = nci_random_stream(sampler->key, 2);
    self->thinning = nci_random_stream(sampler->key, 3);
    return NETCENTRAL_OK;
}

static void offer(netcentral_sampler *sampler, uint32_t node) {
    uint64_t degree = nci_crawl_degree(&sampler->crawl, node, sampler->direction);
    if (degree != NCI_UNKNOWN && nci_sampler_ranks(sampler, node))
        nci_ranking_offer(&sampler->walk_search->candidates, node, (double)degree);
}

/* The list grows with the nodes met, so that a huge k costs nothing. */
static netcentral_status fit_candidates(netcentral_context *ctx, netcentral_sampler *sampler,
                                        size_t k) {
    search *self = sampler->walk_search;
    size_t met = nci_crawl_count(&sampler->crawl), had = self->candidates.k;
    NCI_TRY(NCI_RESERVE_ZERO(ctx, self->visits, self->visit_capacity, met));
    if (self->hits && (had == k || (had < k && had >= met)))
        return NETCENTRAL_OK;
    nci_ranking_free(&self->candidates);
    nci_free(self->hits);
    self->hits = NULL;
    NCI_TRY(nci_ranking_init(ctx, &self->candidates, NCI_MIN(k, 2 * met)));
    self->hits = NCI_NEW(ctx, uint32_t, self->candidates.k);
    if (!self->hits)
        return NETCENTRAL_ERROR_MEMORY;
    for (uint32_t v = 0; v < met; v++)
        if (self->visits[v].tours > 0)
            offer(sampler, v);
    return NETCENTRAL_OK;
}

/* The best alpha is about the mean degree. Weights of 1 / (d + alpha) undo the walk's bias; it is
 * the estimate from the time between jumps, with each jump replaced by its probability. */
static void tune(netcentral_sampler *sampler, double degree) {
    search *self = sampler->walk_search;
    double *alpha = &self->crawled.rule.alpha;
    self->weight_sum += 1 / (degree + *alpha);
    self->degree_sum += degree / (degree + *alpha);
    if (self->steps >= FIRST_TUNING && (self->steps & (self->steps - 1)) == 0)
        *alpha = fmax(least_alpha, self->degree_sum / self->weight_sum);
}

/* *counted tells whether a stopping rule may have changed. */
static netcentral_status step(netcentral_context *ctx, netcentral_sampler *sampler, size_t k,
                              bool *counted) {
    search *self = sampler->walk_search;
    nci_crawl *crawl = &sampler->crawl;
    if (!self->unrecorded)
        NCI_TRY(self->walk.placed ? nci_crawled_step(ctx, &self->crawled, &self->walk, 1)
                                  : nci_crawled_place(ctx, &self->crawled, &self->walk, 1, 0));
    self->unrecorded = true;
    uint32_t node = nci_idmap_find(&crawl->ids, self->walk.node);
    NCI_TRY(nci_crawl_look_up(ctx, crawl, &node, 1, sampler->direction));
    NCI_TRY(fit_candidates(ctx, sampler, k));
    self->unrecorded = false;

    visits *here = &self->visits[node];
    self->steps++;
    self->tours += !self->walk.has_previous;
    if (here->tours == 0)
        offer(sampler, node);
    if (here->last_tour != self->tours) {
        here->tours++;
        here->last_tour = self->tours;
    }
    const nci_list *list = nci_crawl_list(crawl, node, NETCENTRAL_OUT);
    uint64_t degree = nci_crawl_degree(crawl, node, NETCENTRAL_OUT);
    if (isnan(sampler->config.alpha) && list)
        tune(sampler, (double)(degree == NCI_UNKNOWN ? list->length : degree));

    bool kept = nci_random_unit(&self->thinning) < sampler->config.thinning;
    here->hits += kept;
    *counted =
        kept && self->candidates.count == k && (double)degree >= self->candidates.items[0].score;
    return NETCENTRAL_OK;
}

static bool rule_holds(const search *self, const nci_stopping *stopping) {
    for (size_t j = 0; j < self->candidates.count; j++)
        self->hits[j] = self->visits[self->candidates.items[j].id].hits;
    return nci_stopping_holds(stopping, self->hits, self->candidates.count);
}

static netcentral_status choose_rule(netcentral_context *ctx, const netcentral_sampler *sampler,
                                     nci_stopping *stopping) {
    const nci_sampler_config *config = &sampler->config;
    bool has_target = !isnan(config->recall);
    *stopping =
        (nci_stopping){config->rule, config->error, has_target ? config->recall : default_share};
    if (config->rule == NCI_RULE_AUTO)
        stopping->rule = has_target                                      ? 2
                         : sampler->crawl.budget == NETCENTRAL_UNLIMITED ? 0
                                                                         : NCI_RULE_NONE;
    if (stopping->rule != NCI_RULE_NONE && nci_graph_is(sampler->crawl.graph, NETCENTRAL_DIRECTED))
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "the walk's stopping rules hold on undirected graphs only; give it a "
                        "`budget` alone, or use `method=adaptive` with `recall`");
    return NETCENTRAL_OK;
}

static netcentral_status run(netcentral_context *ctx, netcentral_sampler *sampler, size_t k,
                             const char **stop) {
    nci_crawl *crawl = &sampler->crawl;
    nci_stopping stopping;
    NCI_TRY(choose_rule(ctx, sampler, &stopping));
    if (!sampler->walk_search)
        NCI_TRY(begin(ctx, sampler));
    search *self = sampler->walk_search;
    self->crawled.rule.starts = sampler->starts;
    self->crawled.rule.start_count = sampler->start_count;

    for (uint64_t idle = 0;
         idle < LEAST_IDLE_STEPS + IDLE_STEPS_PER_NODE * nci_crawl_count(crawl);) {
        size_t lists = crawl->list_count;
        bool counted;
        if (self->steps % STEPS_BETWEEN_POLLS == 0)
            NCI_TRY(nci_sampler_poll(ctx, sampler));
        NCI_TRY(step(ctx, sampler, k, &counted));
        if (counted && stopping.rule != NCI_RULE_NONE && rule_holds(self, &stopping)) {
            *stop = "rule";
            return NETCENTRAL_OK;
        }
        idle = crawl->list_count == lists ? idle + 1 : 0;
    }
    *stop = "exhausted";
    return NETCENTRAL_OK;
}

/* Tours are the independent trials. A node that the walk did not visit was known in any case. */
static void explain(netcentral_sampler *sampler, const uint32_t *nodes, nci_finds *finds) {
    const search *self = sampler->walk_search;
    nci_detection law = {.rate = NAN};
    for (size_t hits = 1; hits < NCI_HIT_LEVELS; hits++)
        law.found_share[hits] = 1;
    for (size_t j = 0; self && j < finds->count; j++) {
        visits seen = nodes[j] < self->visit_capacity ? self->visits[nodes[j]] : (visits){0};
        finds->items[j].hits = seen.tours;
        finds->items[j].sampled = seen.tours > 0;
        finds->items[j].given = seen.tours == 0;
        finds->items[j].group = (uint32_t)seen.last_tour;
    }
    finds->trials = self ? (double)self->tours : 0;
    /* Along arcs, a walk does not visit a node in proportion to its in-degree. */
    if (nci_graph_is(sampler->crawl.graph, NETCENTRAL_DIRECTED))
        finds->dependent = finds->biased = true;
    nci_detection_explain(&law, finds);
}

static void describe(netcentral_context *ctx, const netcentral_sampler *sampler,
                     netcentral_result *result) {
    const search *self = sampler->walk_search;
    nci_result_set_integer(ctx, result, "steps", self ? self->steps : 0);
    nci_result_set_real(ctx, result, "alpha", self ? self->crawled.rule.alpha : NAN);
}

const nci_search_method nci_walk_with_jumps = {"walk", run, explain, describe};
