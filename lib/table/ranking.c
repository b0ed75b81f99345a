#include "table/ranking.h"

#include "base/memory.h"
#include "table/result.h"

netcentral_status nci_ranking_init(netcentral_context *ctx, nci_ranking *ranking, uint64_t k) {
    *ranking = (nci_ranking){NCI_NEW_RAW(ctx, nci_ranked, k), 0, (size_t)k};
    return ranking->items ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
}

void nci_ranking_free(nci_ranking *ranking) {
    nci_free(ranking->items);
    *ranking = (nci_ranking){0};
}

static void replace_worst(nci_ranked *heap, size_t count, nci_ranked item) {
    size_t place = 0;
    for (size_t child = 1; child < count; child = 2 * place + 1) {
        child += child + 1 < count && nci_ranks_before(heap[child], heap[child + 1]);
        if (!nci_ranks_before(item, heap[child]))
            break;
        heap[place] = heap[child];
        place = child;
    }
    heap[place] = item;
}

void nci_ranking_insert(nci_ranking *ranking, nci_ranked item) {
    nci_ranked *heap = ranking->items;
    if (ranking->count == ranking->k) {
        replace_worst(heap, ranking->count, item);
        return;
    }
    size_t place = ranking->count++;
    for (; place > 0 && nci_ranks_before(heap[(place - 1) / 2], item); place = (place - 1) / 2)
        heap[place] = heap[(place - 1) / 2];
    heap[place] = item;
}

void nci_ranking_sort(nci_ranking *ranking) {
    for (size_t count = ranking->count; count > 1; count--) {
        nci_ranked worst = ranking->items[0];
        replace_worst(ranking->items, count - 1, ranking->items[count - 1]);
        ranking->items[count - 1] = worst;
    }
}

netcentral_result *nci_ranking_tabulate(netcentral_context *ctx, const nci_ranking *ranking,
                                        const char *score_name) {
    netcentral_result *made = nci_result_new(ctx, ranking->count);
    uint64_t *nodes = nci_result_add_nodes(ctx, made, "node");
    uint64_t *scores = nci_result_add_integers(ctx, made, score_name);
    for (size_t i = 0; nodes && scores && i < ranking->count; i++) {
        nodes[i] = ranking->items[i].id;
        scores[i] = (uint64_t)NCI_MIN(ranking->items[i].score, 0x1p63);
    }
    return made;
}
