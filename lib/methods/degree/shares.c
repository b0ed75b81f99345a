#include "methods/degree/shares.h"

#include "methods/degree/look_ups.h"

enum { LOOK_UPS_PER_CUT_LIST = 15, LEAST_MEASURED = 10 };

/* With so many nodes met, further lists of followers add more time than choice. */
enum { ENOUGH_FOLLOWERS = 100000 };

/* Elasticities are measured once this share of the budget is spent. */
static const double opening = 0.2;

/* How much they count beside the priors. Uniform sources count for more, as they serve the recall
 * estimate too. */
static const double measured_weight = 0.4, uniform_bonus = 1.3;

/* Look-ups come by falling degree, so the latest tell how long the next lists will be. */
static bool wants_followers(const netcentral_sampler *sampler) {
    return sampler->counts.look_ups > 0 && sampler->counts.latest_largest <= NCI_MOST_FOLLOWERS &&
           nci_crawl_count(&sampler->crawl) < ENOUGH_FOLLOWERS;
}

bool nci_looks_up_by_reading(const netcentral_sampler *sampler) {
    return nci_graph_has_lists(sampler->crawl.graph, sampler->direction) &&
           sampler->crawl.costs.degrees_per_request == 1 &&
           (nci_sampler_is_symmetric(sampler) || wants_followers(sampler)) &&
           LOOK_UPS_PER_CUT_LIST * sampler->counts.cut_lists <= sampler->counts.look_ups;
}

/* What suits most real graphs. It stays in the sum, since no measurement shows the regions that no
 * source has touched. */
static void set_priors(const netcentral_sampler *sampler, size_t k, double *shares) {
    const nci_crawl *crawl = &sampler->crawl;
    bool symmetric = nci_sampler_is_symmetric(sampler);
    bool directed = !symmetric && !nci_graph_is(crawl->graph, NETCENTRAL_BIPARTITE);
    bool explores = nci_sampler_is_from_starts(sampler);
    shares[NCI_UNIFORM] = explores ? 0.6 : 0.35;
    shares[NCI_LINKED] = directed && !explores ? 0.03 : 0;
    shares[NCI_HUB] = symmetric ? 0.2 : directed ? 0.03 : 0;
    shares[NCI_FOLLOWER] = nci_has_followers(sampler) ? 0.04 : 0;

    /* Each entry needs a look-up, unless degrees come as hints. */
    double unhinted = 1 - fmin((double)crawl->hints / ((double)nci_crawl_count(crawl) + 1), 1);
    shares[NCI_LOOK_UPS] = fmin((double)k / (double)crawl->budget, 0.5) * unhinted /
                           sqrt((double)crawl->costs.degrees_per_request);
}

/* A find is worth 1 from the degree `large` on. A node with many hits would have been found with
 * fewer, so its sources get less of the credit. More look-ups would yield half as much as the late
 * ones did. */
static void add_elasticities(const netcentral_sampler *sampler, double large, double *shares) {
    double credit[NCI_USES] = {0}, total = 0, late = 0;
    for (uint32_t v = 0; v < nci_crawl_count(&sampler->crawl); v++) {
        const nci_node_hits *own = &sampler->counts.by_node[v];
        if (!own->found || nci_sampler_degree(sampler, v) == NCI_UNKNOWN)
            continue;
        double size = fmin((double)nci_sampler_degree(sampler, v) / large, 1), hits = 0;
        for (size_t kind = 0; kind < NCI_KINDS; kind++)
            hits += own->hits_until_found[kind];
        if (hits == 0)
            continue;
        double worth = size * size, per_hit = worth / (hits * sqrt(hits));
        total += worth;
        for (size_t kind = 0; kind < NCI_KINDS; kind++)
            credit[kind] += per_hit * own->hits_until_found[kind];
        if (own->looked_up && own->requests_until_found > 0.7 * (double)sampler->crawl.spent) {
            credit[NCI_LOOK_UPS] += worth;
            late++;
        }
    }
    credit[NCI_LOOK_UPS] *= 0.5 * (double)sampler->counts.look_ups / fmax(late, 1);
    credit[NCI_UNIFORM] *= uniform_bonus;
    for (size_t use = 0; total > 0 && use < NCI_USES; use++)
        shares[use] += shares[use] > 0 ? measured_weight * credit[use] / total : 0;
}

netcentral_status nci_choose_shares(netcentral_context *ctx, const netcentral_sampler *sampler,
                                    size_t k, double shares[NCI_USES]) {
    double progress = (double)sampler->crawl.spent / (double)sampler->crawl.budget, sum = 0;
    set_priors(sampler, k, shares);
    if (progress >= opening) {
        /* Part of the way, only as large a part of the list can be expected. */
        nci_ranking best;
        NCI_TRY(nci_sampler_rank_known(
            ctx, sampler, (uint64_t)fmax((double)k * progress, LEAST_MEASURED), &best));
        if (best.count > 0)
            add_elasticities(sampler, fmax(best.items[best.count - 1].score, 1), shares);
        nci_ranking_free(&best);
    }
    if (nci_sampler_is_symmetric(sampler) && nci_looks_up_by_reading(sampler) &&
        sampler->crawl.hints == 0) {
        shares[NCI_LOOK_UPS] += shares[NCI_HUB];
        shares[NCI_HUB] = 0;
    }
    for (size_t use = 0; use < NCI_USES; use++)
        sum += shares[use];
    for (size_t use = 0; use < NCI_USES; use++)
        shares[use] /= sum;
    return NETCENTRAL_OK;
}
