#include "methods/pagerank/answer.h"

#include "base/memory.h"
#include "table/result.h"

enum { MORE_RUNNERS_UP = 64 }; /* beyond k of them */

/* Of each score, relative, in a list that holds every eligible node. */
#define SHORT_LIST_ERROR 0.1

static bool only_walks(const nci_query *query) {
    return nci_pagerank_only_walks(query->config);
}

static double allowed_errors(const nci_query *query) {
    if (!isnan(query->config->errors))
        return query->config->errors;
    return query->config->rule == NCI_RULE_VISITS ? 0 : 0.04 * (double)query->order.k;
}

static size_t whole_errors(const nci_query *query) {
    return (size_t)fmin(allowed_errors(query), (double)query->order.k);
}

static inline double score_of(const nci_query *query, size_t node, double visit_worth) {
    return (only_walks(query) ? 0 : nci_push_score(&query->push, node)) +
           visit_worth * (double)nci_walks_visits(&query->walks, node);
}

static netcentral_status rank_nodes(netcentral_context *ctx, nci_query *query, double *total) {
    const nci_push *push = &query->push;
    size_t wanted = NCI_MIN(2 * NCI_MIN(query->k, push->count) + MORE_RUNNERS_UP, push->count);
    nci_selection *selection = &query->selection;
    NCI_TRY(nci_selection_begin(ctx, selection, wanted, push->count));
    double worth = nci_walks_visit_worth(&query->walks), sum = 0;
    for (size_t node = 0; node < push->count; node++) {
        double score = score_of(query, node, worth);
        sum += score;
        if (score >= selection->least && score > 0 &&
            nci_push_state(push, &push->nodes[node]) != NCI_GONE)
            NCI_TRY(nci_selection_offer(ctx, selection,
                                        (nci_candidate){node, nci_push_id(push, node), score}));
    }
    *total = sum;
    return nci_selection_end(ctx, selection);
}

bool nci_answer_is_short(const nci_query *query) {
    return query->selection.active && query->order.count <= query->k;
}

bool nci_answer_may_lack_nodes(const nci_query *query) {
    return nci_answer_is_short(query) && query->order.count < query->selection.most;
}

netcentral_status nci_answer_estimate(netcentral_context *ctx, nci_query *query, double error) {
    nci_order *order = &query->order;
    const nci_walks *walks = &query->walks;
    const nci_ranking *ranking = &query->selection.ranking;
    NCI_TRY(rank_nodes(ctx, query, &order->rest));
    NCI_TRY(NCI_RESERVE(ctx, order->items, query->item_capacity, ranking->count));
    order->missed = 0;
    order->has_missed = false;
    order->count = ranking->count;
    order->k = NCI_MIN(query->k, order->count);
    order->covariance = walks->end_point && walks->count ? -1 / (double)walks->count : 0;
    order->is_list = query->config->goal == NCI_GOAL_LIST || nci_answer_is_short(query);
    for (size_t i = 0; i < order->count; i++) {
        nci_ranked ranked = ranking->items[i];
        order->items[i] = (nci_estimate){.id = ranked.id, .score = ranked.score, .error = error};
        order->rest = fmax(0, order->rest - ranked.score);
        if (!walks->count)
            continue;
        uint32_t place =
            query->push.crawl ? nci_idmap_find(&query->crawl.ids, ranked.id) : (uint32_t)ranked.id;
        uint32_t node = order->items[i].number = nci_push_find(&query->push, place);
        order->items[i].visits = nci_walks_visits(walks, node);
        order->items[i].error =
            sqrt(nci_walks_variance(walks, node)) * nci_selection_factor(&query->selection, node);
    }
    return NETCENTRAL_OK;
}

/* The largest standard error in the list, over that allowed. */
static double error_ratio(const nci_query *query) {
    double worst = 0, allowed = query->config->score_error;
    for (const nci_estimate *item = query->order.items; item < query->order.items + query->order.k;
         item++) {
        double most =
            nci_answer_is_short(query) ? fmin(allowed, SHORT_LIST_ERROR * item->score) : allowed;
        worst = NCI_MAX(worst, item->error / most);
    }
    return worst;
}

double nci_answer_shortfall(const nci_query *query) {
    if (nci_answer_may_lack_nodes(query))
        return INFINITY;
    /* A normal error never quite rules a swap out, so "none" is one run in a hundred. */
    return fmax(error_ratio(query),
                nci_order_errors(&query->order) / fmax(allowed_errors(query), 0.01));
}

/* Walks cannot tell that no further node is in reach, only that its score is tiny. */
static bool walked_out(const nci_query *query) {
    return only_walks(query) && nci_answer_is_short(query) &&
           nci_walks_visit_worth(&query->walks) <= pow(query->config->score_error, 2);
}

bool nci_answer_is_precise(const nci_query *query) {
    return walked_out(query) || error_ratio(query) <= 1;
}

bool nci_answer_is_settled(const nci_query *query) {
    const nci_pagerank_config *config = query->config;
    if (walked_out(query))
        return true;
    if (config->rule == NCI_RULE_VISITS)
        return !nci_answer_may_lack_nodes(query) && query->order.k &&
               nci_order_visits_apart(&query->order, whole_errors(query), config->visits,
                                      config->gap);
    return nci_answer_shortfall(query) <= 1;
}

static double unexplored_mass(const nci_query *query) {
    const nci_walks *walks = &query->walks;
    if (!walks->count)
        return only_walks(query) ? 1 : nci_push_unexplored(&query->push);
    if (!walks->cut)
        return 0;
    double found = 0;
    for (size_t node = 0; node < query->push.count; node++)
        found += score_of(query, node, nci_walks_visit_worth(walks));
    return fmax(0, 1 - found);
}

/* Errors measure chance alone: they say nothing of the mass that no walk could follow. */
static bool is_judged(const nci_query *query) {
    return query->order.k && !isnan(query->order.items[0].error) && !query->walks.cut &&
           !(only_walks(query) && nci_answer_may_lack_nodes(query));
}

double nci_answer_expected_correct(const nci_query *query) {
    const nci_order *order = &query->order;
    if (!order->k)
        return 0;
    return is_judged(query) ? (double)order->k - nci_order_false_positives(order) : NAN;
}

void nci_answer_summarize(netcentral_context *ctx, const nci_query *query,
                          netcentral_result *result) {
    const nci_walks *walks = &query->walks;
    const nci_order *order = &query->order;
    bool judged = is_judged(query);
    nci_pagerank_summarize(ctx, result, query->config, query->config->method, query->stop);
    nci_result_set_integer(ctx, result, "seed", query->config->seed);
    nci_result_set_integer(ctx, result, "arcs", query->push.arcs);
    nci_result_set_integer(ctx, result, "walks", walks->count);
    nci_result_set_integer(ctx, result, "steps", walks->steps);
    nci_result_set_integer(ctx, result, "explored", query->push.count);
    nci_result_set_real(ctx, result, "unexplored", unexplored_mass(query));
    if (query->push.crawl) {
        nci_result_set_integer(ctx, result, "requests", query->crawl.spent);
        nci_result_set_integer(ctx, result, "failed", query->crawl.failed);
    }
    nci_result_set_real(ctx, result, "expected_correct", nci_answer_expected_correct(query));
    nci_result_set_real(ctx, result, "misranking_bound",
                        judged ? nci_order_misranking(order, whole_errors(query)) : NAN);
    if (only_walks(query)) {
        nci_result_set_real(ctx, result, "relaxed_correct",
                            judged ? nci_order_relaxed_correct(order) : NAN);
        nci_result_set_real(
            ctx, result, "walks_needed",
            judged ? nci_order_walks_needed(order, fmax(allowed_errors(query), 0.01)) : NAN);
    }
}
