#include "methods/degree/audit.h"

#include "methods/degree/look_ups.h"
#include "methods/degree/naming.h"

/* A candidate's chance grows as this power of its predicted degree. */
static const double power = 2.3;

/* A find is late after this share of the requests. */
static const double late_after = 0.6;

/* Missed nodes share fewer of their sources than found ones do. */
static const double shared_by_missed = 0.5;

static bool is_in_pool(const netcentral_sampler *sampler, uint32_t node) {
    return nci_is_candidate(sampler, node) && sampler->counts.by_node[node].first_trial;
}

size_t nci_audit_pool_size(const netcentral_sampler *sampler) {
    size_t size = 0;
    for (uint32_t v = 0; v < nci_crawl_count(&sampler->crawl); v++)
        size += is_in_pool(sampler, v);
    return size;
}

/* Each audit has random numbers of its own: those of an earlier one's losers are not uniform. */
static double ticket(const netcentral_sampler *sampler, uint32_t node) {
    nci_random random = nci_random_stream(sampler->key ^ nci_mix(sampler->counts.audit_began + 1),
                                          nci_crawl_id(&sampler->crawl, node));
    return power * sampler->counts.by_node[node].log_degree - log(nci_random_unit(&random));
}

static double priority(const netcentral_sampler *sampler, uint32_t node) {
    return is_in_pool(sampler, node) ? ticket(sampler, node) : -INFINITY;
}

netcentral_status nci_audit(netcentral_context *ctx, netcentral_sampler *sampler) {
    nci_crawl *crawl = &sampler->crawl;
    sampler->counts.audit_began = crawl->spent;
    netcentral_status status =
        nci_look_up_best(ctx, sampler, nci_crawl_left(crawl), priority, false);
    sampler->counts.audit_ended = crawl->spent;
    return status;
}

typedef struct lottery {
    bool held;        /* false if requests were spent since, or the search stopped before it */
    double threshold; /* the best priority that lost */
    double answered;  /* the share of those above it whose degree came */
    double odds[2]; /* the mean of 1 / q for a large node in the pool, with one hit and with more */
} lottery;

static bool has_won(const netcentral_sampler *sampler, const lottery *draw, uint32_t node) {
    const nci_node_hits *own = &sampler->counts.by_node[node];
    return draw->held && own->looked_up && own->first_trial &&
           own->requests_until_found > sampler->counts.audit_began;
}

static double chance(const netcentral_sampler *sampler, const lottery *draw, uint32_t node) {
    return draw->answered *
           fmin(exp(power * sampler->counts.by_node[node].log_degree - draw->threshold), 1);
}

/* A backend may answer out of order, and the budget end before the better tickets are served. */
static void find_threshold(const netcentral_sampler *sampler, lottery *draw) {
    size_t node_count = nci_crawl_count(&sampler->crawl);
    double last_winner = INFINITY, winners = 0, passed_over = 0;
    for (uint32_t v = 0; v < node_count; v++)
        if (has_won(sampler, draw, v)) {
            last_winner = fmin(last_winner, ticket(sampler, v));
            winners++;
        }
    for (uint32_t v = 0; v < node_count; v++) {
        double own = priority(sampler, v);
        if (own > last_winner)
            passed_over++;
        else
            draw->threshold = fmax(draw->threshold, own);
    }
    draw->answered = winners > 0 ? winners / (winners + passed_over) : 1;
}

/* The chances that give the least variance go as the root of the probability of being large
 * (Neyman), so that is taken to go as their square. */
static lottery describe_lottery(const netcentral_sampler *sampler) {
    const nci_hit_counts *counts = &sampler->counts;
    size_t node_count = nci_crawl_count(&sampler->crawl);
    lottery draw = {counts->audit_ended == sampler->crawl.spent, -INFINITY, 1, {1, 1}};
    if (!draw.held) {
        draw.odds[0] = draw.odds[1] = 1 + (double)nci_audit_pool_size(sampler);
        return draw;
    }
    find_threshold(sampler, &draw);
    double sum[2] = {0}, squares[2] = {0};
    for (uint32_t v = 0; v < node_count; v++)
        if (is_in_pool(sampler, v) || has_won(sampler, &draw, v)) {
            double q = chance(sampler, &draw, v);
            bool more = counts->by_node[v].second_trial;
            sum[more] += q;
            squares[more] += q * q;
        }
    for (size_t more = 0; more < 2; more++)
        draw.odds[more] = squares[more] > 0 ? sum[more] / squares[more] : 1;
    return draw;
}

void nci_audit_explain(netcentral_sampler *sampler, const uint32_t *nodes, nci_finds *finds) {
    lottery draw = describe_lottery(sampler);
    nci_naming law = nci_naming_measure(sampler, nodes, finds);
    finds->trials = sampler->counts.trials;
    finds->follows_links = true;
    for (size_t j = 0; j < finds->count; j++) {
        const nci_node_hits *own = &sampler->counts.by_node[nodes[j]];
        nci_find *find = &finds->items[j];
        find->odds_missed = nci_naming_variance(&law, find->degree + 1, draw.odds);
        find->odds_in_groups =
            shared_by_missed * nci_naming_variance(&law, find->degree + 1, (const double[]){1, 1});
        find->sampled = has_won(sampler, &draw, nodes[j]);
        find->late = own->requests_until_found > late_after * (double)sampler->crawl.spent;
        find->given = own->given;
        if (!own->given)
            nci_naming_weigh(&law, own, find->sampled ? chance(sampler, &draw, nodes[j]) : 1, find);
    }
}
