/* Keeps the k best of a stream of scored ids. Ties go to the lower id. */
#ifndef NCI_TABLE_RANKING_H
#define NCI_TABLE_RANKING_H

#include "base/context.h"

typedef struct nci_ranked {
    double score;
    uint64_t id;
} nci_ranked;

typedef struct nci_ranking {
    nci_ranked *items; /* a heap with the worst on top, until sorted */
    size_t count, k;
} nci_ranking;

static inline bool nci_ranks_before(nci_ranked a, nci_ranked b) {
    return a.score > b.score || (a.score == b.score && a.id < b.id);
}

/* Allocates k items at once, so cap k by the number of candidates. */
netcentral_status nci_ranking_init(netcentral_context *ctx, nci_ranking *ranking, uint64_t k);
void nci_ranking_free(nci_ranking *ranking);

void nci_ranking_insert(nci_ranking *ranking, nci_ranked item);

static inline void nci_ranking_offer(nci_ranking *ranking, uint64_t id, double score) {
    nci_ranked item = {score, id};
    if (ranking->count < ranking->k || (ranking->k && nci_ranks_before(item, ranking->items[0])))
        nci_ranking_insert(ranking, item);
}

/* Puts the best first. Offer nothing more, unless after setting count to 0. */
void nci_ranking_sort(nci_ranking *ranking);

/* Puts sorted whole-number scores into a new result with the columns "node" and `score_name`, as
 * nci_result_new would return it. */
netcentral_result *nci_ranking_tabulate(netcentral_context *ctx, const nci_ranking *ranking,
                                        const char *score_name);

#endif
