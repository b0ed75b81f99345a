#include "methods/degree/confinement.h"

/* Set by the crawls that missed the top by far in bench/top/recall. */
enum { SMALL_PART = 10000 };
static const double closed = 0.05, nearly_closed = 0.2;

/* The mean share of new nodes in the later half of the lists. The crawl numbers both in the order
 * that it meets them. */
static double fresh_share(const netcentral_sampler *sampler) {
    const nci_crawl *crawl = &sampler->crawl;
    double fresh = 0, lists = 0;
    uint32_t known = 0;
    for (size_t i = 0; i < crawl->list_count; i++) {
        const nci_list *list = &crawl->lists[i];
        uint32_t before = known, count = 0;
        for (size_t j = 0; j < list->length; j++) {
            count += list->nodes[j] >= before;
            known = NCI_MAX(known, list->nodes[j] + 1);
        }
        if (i >= crawl->list_count / 2 && list->length > 0) {
            fresh += (double)count / (double)list->length;
            lists++;
        }
    }
    return lists > 0 ? fresh / lists : 1;
}

static bool is_one_neighbourhood(const netcentral_sampler *sampler) {
    const nci_crawl *crawl = &sampler->crawl;
    for (uint32_t v = 0; v < nci_crawl_count(crawl); v++) {
        uint64_t degree = nci_sampler_degree(sampler, v);
        if (degree != NCI_UNKNOWN && degree > nci_crawl_count(crawl) / 2 &&
            nci_crawl_list(crawl, v, sampler->direction))
            return true;
    }
    return false;
}

void nci_report_confinement(netcentral_context *ctx, const netcentral_sampler *sampler,
                            nci_recall *recall) {
    if (!nci_sampler_is_from_starts(sampler))
        return;
    size_t met = nci_crawl_count(&sampler->crawl);
    double fresh = is_one_neighbourhood(sampler) ? 0 : fresh_share(sampler);
    if (fresh >= (met < SMALL_PART ? nearly_closed : closed))
        return;
    if (met < SMALL_PART && fresh < closed)
        recall->low = 0;
    nci_notice(ctx,
               "the crawl may not have left one community: it kept meeting the same %zu nodes, and "
               "cannot tell what lies beyond them; add start nodes elsewhere (`from`)",
               met);
}
