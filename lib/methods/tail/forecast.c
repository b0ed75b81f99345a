#include "methods/tail/forecast.h"

#include "numeric/laws.h"

enum { MOST_PROXY_TERMS = 100 };

typedef double (*chance_fn)(const void *rule, double degree);

/* Recall is the mean chance over the top k. The first error is 1 plus the sum, over j, of the
 * chance that ranks 1 to j are all found, which within a class is a geometric series. */
static nci_forecast sum_over_top(const nci_search *search, chance_fn chance, const void *rule) {
    const nci_model *model = search->model;
    nci_forecast forecast = {0, 1};
    double left = search->k, all_found = 1;
    for (size_t i = 0; i < model->count && left > 0; i++) {
        double mass = fmin(model->classes[i].mass, left);
        double p = chance(rule, model->classes[i].degree);
        /* Of the nodes that tie for the last places, any will do. */
        p = fmin(p * (model->classes[i].tied ? model->classes[i].mass / mass : 1), 1);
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

static double nodes_reaching(const nci_model *model, double rate, double hits) {
    double sum = 0;
    for (const nci_class *c = model->classes; c < model->classes + model->count; c++)
        sum += c->mass * nci_poisson_at_least(rate * c->degree, hits);
    return sum;
}

nci_forecast nci_forecast_cutoff(const nci_search *search, double n1, double n2) {
    const nci_model *model = search->model;
    cutoff cut = {n1 / search->sources, 1, 1};
    if (nodes_reaching(model, cut.rate, 1) > n2) {
        double high = 2;
        while (high < 0x1p50 && nodes_reaching(model, cut.rate, high) > n2) {
            cut.hits = high;
            high *= 2;
        }
        while (high > cut.hits + 1) {
            double middle = floor((cut.hits + high) / 2);
            *(nodes_reaching(model, cut.rate, middle) > n2 ? &cut.hits : &high) = middle;
        }
        double above = nodes_reaching(model, cut.rate, high);
        double tied = nodes_reaching(model, cut.rate, cut.hits) - above;
        cut.share = tied > 0 ? fmax(n2 - above, 0) / tied : 0;
    }
    nci_forecast forecast = sum_over_top(search, cutoff_chance, &cut);
    forecast.first_error = fmin(forecast.first_error, n2 + 1);
    return forecast;
}

typedef struct proxy {
    double rate, rival; /* the mean hits of rank n2 */
} proxy;

static double proxy_chance(const void *rule, double degree) {
    const proxy *at = rule;
    double spread = 6 * sqrt(at->rival) + 6, step = ceil(2 * spread / MOST_PROXY_TERMS);
    double first = floor(fmax(at->rival - spread, 0)), sum = 0, before = 1;
    for (int term = 0; term < MOST_PROXY_TERMS && before > 1e-9; term++) {
        double hits = first + term * step, after = nci_poisson_at_least(at->rival, hits + step);
        double needed = fmax(hits + floor(step / 2), 1) + 1;
        sum += (before - after) * nci_poisson_at_least(at->rate * degree, needed);
        before = after;
    }
    return sum;
}

nci_forecast nci_forecast_proxy(const nci_search *search, double n1, double n2) {
    double rate = n1 / search->sources;
    proxy at = {rate, rate * nci_model_degree_at(search->model, n2)};
    nci_search reachable = *search;
    reachable.k = fmin(search->k, n2);
    nci_forecast forecast = sum_over_top(&reachable, proxy_chance, &at);
    forecast.recall *= reachable.k / search->k;
    return forecast;
}

double nci_walk_return_time(const nci_search *search, double degree) {
    const nci_model *model = search->model;
    return (model->volume + model->nodes * search->alpha) / (degree + search->alpha);
}

double nci_walk_hitting_time(const nci_search *search, double degree) {
    double n = search->model->nodes, alpha = search->alpha;
    return (search->model->volume - degree + (n - 1) * alpha) / (degree + 2 * alpha * (1 - 1 / n));
}

typedef struct walk {
    const nci_search *search;
    double samples;
} walk;

static double walk_chance(const void *rule, double degree) {
    const walk *at = rule;
    double stationary = fmin(1 / nci_walk_return_time(at->search, degree), 1);
    return -expm1(at->samples * log1p(-stationary));
}

nci_forecast nci_forecast_walk(const nci_search *search, double samples) {
    return sum_over_top(search, walk_chance, &(walk){search, samples});
}
