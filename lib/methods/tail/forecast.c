#include "methods/tail/forecast.h"

#include "numeric/laws.h"

enum { MOST_PROXY_TERMS = 100 };

typedef double (*chance_fn)(const void *rule, double degree);

/* A node's chance does not depend on k, so one pass finds the largest k whose top holds target * k
 * found nodes. Ties can make the recall rise again, so the pass goes on after a shortfall. Only the
 * first `ranks` nodes can be found. */
static double largest_k(const nci_planned_search *search, chance_fn chance, const void *rule,
                        double ranks) {
    const nci_degree_sequence *sequence = search->sequence;
    double target = search->target, largest = 0, above = 0, found = 0;
    for (size_t i = 0; i < sequence->count && target > 0 && above < ranks; i++) {
        const nci_degree_group *group = &sequence->groups[i];
        double mass = fmin(group->mass, ranks - above), p = chance(rule, group->degree);
        double surplus = found - target * above;
        /* The most nodes of this group that the top can take in. */
        double taken = group->tied  ? fmin((surplus + p * group->mass) / target, mass)
                       : p < target ? fmin(surplus / (target - p), mass)
                                    : mass;
        /* The fraction only ranks the splits: the target must hold at a whole k. */
        double whole = fmax(floor(above + taken + 1e-6) - above, 0);
        if (taken > 0 && surplus + (group->tied ? 1 : p) * whole >= (target - 1e-9) * whole)
            largest = above + taken;
        above += mass;
        found += p * mass;
    }
    /* Beyond `ranks` the top grows, and what is found does not. */
    return largest > 0 && found >= target * above ? fmin(found / target, sequence->linked)
                                                  : largest;
}

/* Recall is the mean chance over the top k. The first error is 1 plus the sum, over j, of the
 * chance that ranks 1 to j are all found, which within a group is a geometric series. */
static nci_forecast sum_over_top(const nci_planned_search *search, chance_fn chance,
                                 const void *rule) {
    const nci_degree_sequence *sequence = search->sequence;
    nci_forecast forecast = {.first_error = 1};
    double left = search->k, all_found = 1;
    for (size_t i = 0; i < sequence->count && left > 0; i++) {
        double mass = fmin(sequence->groups[i].mass, left);
        double p = chance(rule, sequence->groups[i].degree);
        /* Of the nodes that tie for the last places, any will do. */
        p = fmin(p * (sequence->groups[i].tied ? sequence->groups[i].mass / mass : 1), 1);
        double run = pow(p, mass);
        forecast.recall += mass * p / search->k;
        forecast.first_error += all_found * (p < 1 - 1e-12 ? p * (1 - run) / (1 - p) : mass);
        all_found *= run;
        left -= mass;
    }
    forecast.recall = fmin(forecast.recall, 1);
    return forecast;
}

typedef struct cutoff {
    double rate; /* hits per unit of degree */
    double hits,
        share; /* nodes with more hits are looked up, and this share of those with as many */
} cutoff;

static double cutoff_chance(const void *rule, double degree) {
    const cutoff *cut = rule;
    return cut->share * nci_poisson_at_least(cut->rate * degree, cut->hits) +
           (1 - cut->share) * nci_poisson_at_least(cut->rate * degree, cut->hits + 1);
}

static double nodes_reaching(const nci_degree_sequence *sequence, double rate, double hits) {
    double sum = 0;
    for (const nci_degree_group *c = sequence->groups; c < sequence->groups + sequence->count; c++)
        sum += c->mass * nci_poisson_at_least(rate * c->degree, hits);
    return sum;
}

nci_forecast nci_forecast_cutoff(const nci_planned_search *search, double n1, double n2) {
    const nci_degree_sequence *sequence = search->sequence;
    cutoff cut = {n1 / search->sources, 1, 1};
    if (nodes_reaching(sequence, cut.rate, 1) > n2) {
        double high = 2;
        while (high < 0x1p50 && nodes_reaching(sequence, cut.rate, high) > n2) {
            cut.hits = high;
            high *= 2;
        }
        while (high > cut.hits + 1) {
            double middle = floor((cut.hits + high) / 2);
            *(nodes_reaching(sequence, cut.rate, middle) > n2 ? &cut.hits : &high) = middle;
        }
        double above = nodes_reaching(sequence, cut.rate, high);
        double tied = nodes_reaching(sequence, cut.rate, cut.hits) - above;
        cut.share = tied > 0 ? fmax(n2 - above, 0) / tied : 0;
    }
    nci_forecast forecast = sum_over_top(search, cutoff_chance, &cut);
    forecast.first_error = fmin(forecast.first_error, n2 + 1);
    forecast.largest_k = largest_k(search, cutoff_chance, &cut, INFINITY);
    return forecast;
}

typedef struct proxy {
    double rate, last_mean; /* the second is the mean hits of rank n2 */
} proxy;

static double proxy_chance(const void *rule, double degree) {
    const proxy *at = rule;
    double margin = 6 * sqrt(at->last_mean) + 6, step = ceil(2 * margin / MOST_PROXY_TERMS);
    double first = floor(fmax(at->last_mean - margin, 0)), sum = 0, before = 1;
    for (int term = 0; term < MOST_PROXY_TERMS && before > 1e-9; term++) {
        double hits = first + term * step, after = nci_poisson_at_least(at->last_mean, hits + step);
        double needed = fmax(hits + floor(step / 2), 1) + 1;
        sum += (before - after) * nci_poisson_at_least(at->rate * degree, needed);
        before = after;
    }
    return sum;
}

nci_forecast nci_forecast_proxy(const nci_planned_search *search, double n1, double n2) {
    double rate = n1 / search->sources;
    proxy at = {rate, rate * nci_degree_sequence_at(search->sequence, n2)};
    nci_planned_search reachable = *search;
    reachable.k = fmin(search->k, n2);
    nci_forecast forecast = sum_over_top(&reachable, proxy_chance, &at);
    forecast.recall *= reachable.k / search->k;
    forecast.largest_k = largest_k(search, proxy_chance, &at, n2);
    return forecast;
}

double nci_walk_return_time(const nci_planned_search *search, double degree) {
    const nci_degree_sequence *sequence = search->sequence;
    return (sequence->volume + sequence->nodes * search->alpha) / (degree + search->alpha);
}

double nci_walk_hitting_time(const nci_planned_search *search, double degree) {
    double n = search->sequence->nodes, alpha = search->alpha;
    return (search->sequence->volume - degree + (n - 1) * alpha) /
           (degree + 2 * alpha * (1 - 1 / n));
}

typedef struct walk {
    const nci_planned_search *search;
    double samples;
} walk;

static double walk_chance(const void *rule, double degree) {
    const walk *at = rule;
    double stationary = fmin(1 / nci_walk_return_time(at->search, degree), 1);
    return -expm1(at->samples * log1p(-stationary));
}

nci_forecast nci_forecast_walk(const nci_planned_search *search, double samples) {
    walk at = {search, samples};
    nci_forecast forecast = sum_over_top(search, walk_chance, &at);
    forecast.largest_k = largest_k(search, walk_chance, &at, INFINITY);
    return forecast;
}
