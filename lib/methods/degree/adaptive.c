/* Adaptive sampling. Uniform nodes are unbiased sources but often have few links; nodes that
 * links lead to have many, but can keep a search in one region. So it works in rounds: it divides
 * the requests by what each use has brought (shares.h), reads sources (sources.h), and looks up the
 * nodes of largest predicted degree (prediction.h). Its last requests measure what it has missed
 * (audit.h). */
#include "base/parallel.h"
#include "methods/degree/audit.h"
#include "methods/degree/look_ups.h"
#include "methods/degree/prediction.h"
#include "methods/degree/search.h"
#include "methods/degree/shares.h"
#include "methods/degree/sources.h"
#include "table/result.h"

enum { MOST_ROUNDS = 40, LEAST_ROUND = 4 };

/* A round passes over all nodes met, so it spends at least one request for each so many. */
enum { NODES_PER_REQUEST = 4000 };

/* Of the whole budget; but a call that adds to an earlier one spends most of that on the search. */
static const double audit_share = 0.18, most_of_call_for_audit = 1.0 / 3;

/* Sources are spread evenly over the rounds, since those that come after a find make the recall
 * estimate more precise. Only this share comes first, to give the search somewhere to begin. */
static const double opening_share = 0.1;

/* Each round leaves room for look-ups, which the next one learns from. */
static const double most_for_sources = 0.8;

/* Divides the requests until `goal` among the kinds of source that are behind. */
static void plan_round(const netcentral_sampler *sampler, const double *shares, uint64_t goal,
                       uint64_t last, uint64_t *requests) {
    double due = (double)goal + opening_share * (double)(last - goal);
    double behind[NCI_KINDS], sum = 0, room = (double)(goal - sampler->crawl.spent);
    for (size_t kind = 0; kind < NCI_KINDS; kind++) {
        behind[kind] = fmax(shares[kind] * due - (double)sampler->counts.list_requests[kind], 0);
        sum += behind[kind];
    }
    room *= fmax(most_for_sources, 1 - shares[NCI_LOOK_UPS]);
    for (size_t kind = 0; kind < NCI_KINDS; kind++)
        requests[kind] = (uint64_t)round(behind[kind] * (sum > room ? room / sum : 1));
}

static netcentral_status predict(netcentral_context *ctx, netcentral_sampler *sampler) {
    NCI_TRY(nci_hits_count_cached(ctx, sampler));
    nci_predict_degrees(sampler);
    return NETCENTRAL_OK;
}

static netcentral_status run_rounds(netcentral_context *ctx, netcentral_sampler *sampler, size_t k,
                                    uint64_t last) {
    const nci_crawl *crawl = &sampler->crawl;
    uint64_t step = NCI_MAX(nci_divide_up(last, MOST_ROUNDS), LEAST_ROUND);
    bool exhausted = false;
    for (uint64_t goal = crawl->spent; goal < last && !exhausted;) {
        goal += NCI_MIN(NCI_MAX(step, nci_crawl_count(crawl) / NODES_PER_REQUEST), last - goal);
        if (goal <= crawl->spent)
            continue;
        double shares[NCI_USES];
        uint64_t requests[NCI_KINDS];
        NCI_TRY(nci_choose_shares(ctx, sampler, k, shares));
        plan_round(sampler, shares, goal, last, requests);
        for (nci_hit_source_kind kind = 0; kind < NCI_KINDS; kind++)
            if (requests[kind] > 0)
                NCI_TRY(nci_read_sources(ctx, sampler, kind, requests[kind], &exhausted));
        NCI_TRY(predict(ctx, sampler));
        NCI_TRY(nci_look_up_best(ctx, sampler, goal - NCI_MIN(crawl->spent, goal),
                                 nci_predicted_priority, nci_looks_up_by_reading(sampler)));
    }
    return NETCENTRAL_OK;
}

/* Requests that the audit's pool is too small for go to more uniform sources. */
static netcentral_status closing_pass(netcentral_context *ctx, netcentral_sampler *sampler,
                                      uint64_t for_sources, bool *exhausted) {
    const nci_crawl *crawl = &sampler->crawl;
    for (bool first = true;; first = false) {
        uint64_t before = crawl->spent;
        NCI_TRY(nci_read_sources(ctx, sampler, NCI_UNIFORM, for_sources, exhausted));
        uint64_t needed =
            nci_divide_up(nci_audit_pool_size(sampler), crawl->costs.degrees_per_request);
        if (*exhausted || needed >= nci_crawl_left(crawl) || (!first && crawl->spent == before))
            break;
        for_sources = nci_divide_up(nci_crawl_left(crawl) - needed, 3);
    }
    NCI_TRY(predict(ctx, sampler));
    NCI_TRY(nci_audit(ctx, sampler));
    return nci_look_up_best(ctx, sampler, nci_crawl_left(crawl), nci_predicted_priority, false);
}

static netcentral_status run(netcentral_context *ctx, netcentral_sampler *sampler, size_t k,
                             const char **stop) {
    const nci_crawl *crawl = &sampler->crawl;
    NCI_TRY(nci_hits_begin(ctx, sampler));
    NCI_TRY(nci_hits_make_contact(ctx, sampler));
    double for_audit = fmin(audit_share * (double)crawl->budget,
                            most_of_call_for_audit * (double)nci_crawl_left(crawl)) /
                       sqrt((double)crawl->costs.degrees_per_request);
    NCI_TRY(run_rounds(ctx, sampler, k, crawl->budget - (uint64_t)ceil(for_audit)));
    return nci_spend_rest(ctx, sampler, 0, closing_pass, stop);
}

static void describe(netcentral_context *ctx, const netcentral_sampler *sampler,
                     netcentral_result *result) {
    const uint64_t *requests = sampler->counts.list_requests;
    nci_result_set_integer(ctx, result, "sources", requests[NCI_UNIFORM]);
    nci_result_set_integer(ctx, result, "followed",
                           requests[NCI_LINKED] + requests[NCI_HUB] + requests[NCI_FOLLOWER]);
    nci_result_set_integer(ctx, result, "look_ups", sampler->counts.look_up_requests);
}

const nci_search_method nci_adaptive = {"adaptive", run, nci_audit_explain, describe};
