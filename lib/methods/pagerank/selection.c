#include "methods/pagerank/selection.h"

#include "base/memory.h"
#include "graph/filter.h"

#include <string.h>

netcentral_status nci_selection_init(netcentral_context *ctx, nci_selection *selection,
                                     netcentral_graph *graph, const nci_pagerank_config *config,
                                     nci_crawl *crawl) {
    *selection = (nci_selection){.config = config,
                                 .graph = graph,
                                 .active = nci_pagerank_selects(config),
                                 .crawl = crawl,
                                 .most = NETCENTRAL_UNLIMITED};
    if (crawl || !(config->exclude_neighbors || config->degree_power > 0))
        return NETCENTRAL_OK;
    selection->crawl = &selection->own_crawl;
    return nci_crawl_init(ctx, selection->crawl, graph, NULL, NETCENTRAL_UNLIMITED);
}

static bool owns_crawl(const nci_selection *selection) {
    return selection->crawl == &selection->own_crawl;
}

void nci_selection_free(nci_selection *selection) {
    if (owns_crawl(selection))
        nci_crawl_free(selection->crawl);
    nci_idmap_free(&selection->excluded);
    nci_free(selection->factors);
    nci_ranking_free(&selection->ranking);
}

static netcentral_status exclude_neighbors(netcentral_context *ctx, nci_selection *selection,
                                           uint64_t seed) {
    nci_crawl *crawl = selection->crawl;
    uint32_t place, index;
    char name[NCI_SHORT_NAME_SIZE];
    NCI_TRY(nci_crawl_intern(ctx, crawl, seed, &place));
    NCI_TRY(nci_crawl_read(ctx, crawl, &place, 1, NETCENTRAL_OUT, NETCENTRAL_UNLIMITED));
    if (crawl->known[place].state == NCI_FAILED)
        return nci_fail(ctx, NETCENTRAL_ERROR_BACKEND, "the links of seed %s could not be read",
                        nci_graph_short_name(ctx, selection->graph, seed, name));
    const nci_list *list = nci_crawl_list(crawl, place, NETCENTRAL_OUT);
    for (size_t i = 0; list && i < list->length; i++)
        NCI_TRY(
            nci_idmap_add(ctx, &selection->excluded, nci_crawl_id(crawl, list->nodes[i]), &index));
    if (owns_crawl(selection))
        nci_crawl_forget(crawl);
    return NETCENTRAL_OK;
}

netcentral_status nci_selection_exclude(netcentral_context *ctx, nci_selection *selection,
                                        nci_seeds seeds) {
    const nci_pagerank_config *config = selection->config;
    nci_idmap *excluded = &selection->excluded;
    nci_idmap_free(excluded);
    selection->most = 0;
    for (size_t i = 0; i < seeds.count; i++) {
        uint32_t index;
        if (config->exclude_seeds)
            NCI_TRY(nci_idmap_add(ctx, excluded, seeds.ids[i], &index));
        if (config->exclude_neighbors)
            NCI_TRY(exclude_neighbors(ctx, selection, seeds.ids[i]));
    }
    uint64_t most = nci_filter_most(config->filter);
    for (size_t i = 0; most != NETCENTRAL_UNLIMITED && i < excluded->count; i++) {
        bool passes;
        NCI_TRY(nci_filter_test(ctx, config->filter, selection->graph, excluded->keys[i], &passes));
        most -= passes;
    }
    selection->most = most;
    return NETCENTRAL_OK;
}

netcentral_status nci_selection_begin(netcentral_context *ctx, nci_selection *selection,
                                      size_t wanted, size_t slot_count) {
    if (wanted != selection->ranking.k) {
        nci_ranking_free(&selection->ranking);
        NCI_TRY(nci_ranking_init(ctx, &selection->ranking, wanted));
    }
    selection->ranking.count = selection->waiting_count = 0;
    selection->least = selection->most ? 0 : INFINITY;
    if (!selection->active || slot_count <= selection->slot_count)
        return NETCENTRAL_OK;
    NCI_TRY(NCI_RESERVE(ctx, selection->factors, selection->slot_capacity, slot_count));
    memset(selection->factors + selection->slot_count, 0,
           (slot_count - selection->slot_count) * sizeof *selection->factors);
    selection->slot_count = slot_count;
    return NETCENTRAL_OK;
}

static void rank(nci_selection *selection, nci_candidate node) {
    nci_ranking *ranking = &selection->ranking;
    double factor = nci_selection_factor(selection, node.slot), value = node.score * factor;
    if (factor == 0 || value < selection->least ||
        nci_idmap_find(&selection->excluded, node.id) != NCI_NONE)
        return;
    nci_ranking_offer(ranking, node.id, value);
    if (ranking->k && ranking->count == ranking->k)
        selection->least = ranking->items[0].score;
}

static netcentral_status rank_waiting(netcentral_context *ctx, nci_selection *selection) {
    nci_crawl *crawl = selection->crawl;
    uint32_t places[NCI_SELECTION_BATCH] = {0};
    size_t count = selection->waiting_count;
    selection->waiting_count = 0;
    for (size_t i = 0; i < count; i++)
        NCI_TRY(nci_crawl_intern(ctx, crawl, selection->waiting[i].id, &places[i]));
    NCI_TRY(nci_crawl_look_up(ctx, crawl, places, count, NETCENTRAL_IN));
    for (size_t i = 0; i < count; i++) {
        double degree = (double)nci_crawl_degree(crawl, places[i], NETCENTRAL_IN);
        selection->factors[selection->waiting[i].slot] =
            nci_crawl_is_lost(crawl, places[i])
                ? -1
                : pow(NCI_MAX(degree, 1), -selection->config->degree_power);
        rank(selection, selection->waiting[i]);
    }
    if (owns_crawl(selection))
        nci_crawl_forget(crawl);
    return NETCENTRAL_OK;
}

netcentral_status nci_selection_offer(netcentral_context *ctx, nci_selection *selection,
                                      nci_candidate node) {
    if (selection->active && selection->factors[node.slot] == 0) {
        bool passes;
        NCI_TRY(
            nci_filter_test(ctx, selection->config->filter, selection->graph, node.id, &passes));
        if (passes && selection->config->degree_power > 0) {
            selection->waiting[selection->waiting_count++] = node;
            return selection->waiting_count < NCI_SELECTION_BATCH ? NETCENTRAL_OK
                                                                  : rank_waiting(ctx, selection);
        }
        selection->factors[node.slot] = passes ? 1 : -1;
    }
    rank(selection, node);
    return NETCENTRAL_OK;
}

netcentral_status nci_selection_end(netcentral_context *ctx, nci_selection *selection) {
    if (selection->waiting_count)
        NCI_TRY(rank_waiting(ctx, selection));
    nci_ranking_sort(&selection->ranking);
    return NETCENTRAL_OK;
}

static netcentral_status rank_vector(netcentral_context *ctx, nci_selection *selection,
                                     nci_seeds seeds, const double *scores, uint64_t first,
                                     size_t n, uint64_t k) {
    bool with_zeros = !selection->active || k == NETCENTRAL_UNLIMITED;
    NCI_TRY(nci_selection_exclude(ctx, selection, seeds));
    NCI_TRY(nci_selection_begin(ctx, selection, NCI_MIN(k, n), n));
    for (size_t v = 0; v < n; v++)
        if (scores[v] >= selection->least && (with_zeros || scores[v] > 0))
            NCI_TRY(nci_selection_offer(ctx, selection, (nci_candidate){v, first + v, scores[v]}));
    return nci_selection_end(ctx, selection);
}

netcentral_status nci_pagerank_select(netcentral_context *ctx, netcentral_graph *graph,
                                      const nci_pagerank_config *config, nci_seeds seeds,
                                      const double *scores, uint64_t first, size_t n, uint64_t k,
                                      nci_estimate **rows, size_t *count) {
    nci_selection selection;
    const nci_ranking *ranking = &selection.ranking;
    netcentral_status status = nci_selection_init(ctx, &selection, graph, config, NULL);
    if (status == NETCENTRAL_OK)
        status = rank_vector(ctx, &selection, seeds, scores, first, n, k);
    *count = ranking->count;
    if (status == NETCENTRAL_OK && !(*rows = NCI_NEW_RAW(ctx, nci_estimate, *count)))
        status = NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; status == NETCENTRAL_OK && i < *count; i++)
        (*rows)[i] = (nci_estimate){.id = ranking->items[i].id, .score = ranking->items[i].score};
    nci_selection_free(&selection);
    return status;
}
