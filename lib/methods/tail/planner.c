#include "methods/tail/planner.h"

#include <math.h>

enum { SPLITS = 12, SPLIT_ROUNDS = 2 };
#define BUDGET_PRECISION 0.005
#define MOST_BUDGET 0x1p62

static nci_plan_row try_split(const nci_planner *p, double budget, double look_ups) {
    double lists = (budget - look_ups) * p->gain / p->source_cost;
    bool proxy = p->formula == NCI_PLAN_PROXY;
    return (nci_plan_row){p->method, budget, look_ups,
                          (proxy ? nci_forecast_proxy : nci_forecast_cutoff)(
                              &p->search, lists, look_ups * p->degrees_per_request)};
}

/* What a split should make highest. */
static double merit(const nci_planner *p, const nci_plan_row *row) {
    return p->search.target > 0 ? row->forecast.largest_k : row->forecast.recall;
}

/* Recall has a bump for each cut-off count, so this refines a grid in place of climbing. */
static nci_plan_row best_split(const nci_planner *p, double budget) {
    nci_plan_row best = try_split(p, budget, floor(budget / 2));
    double radius = budget / 2;
    for (int round = 0; round < SPLIT_ROUNDS; round++) {
        double from = best.look_ups - radius, step = 2 * radius / SPLITS;
        for (int i = 1; i < SPLITS; i++) {
            nci_plan_row next =
                try_split(p, budget, fmin(fmax(floor(from + i * step), 1), budget - 1));
            best = merit(p, &next) > merit(p, &best) ? next : best;
        }
        radius = step;
    }
    return best;
}

nci_plan_row nci_planner_predict(const nci_planner *p, double budget) {
    budget = fmin(budget, MOST_BUDGET);
    if (p->method == NCI_PLAN_WALK)
        return (nci_plan_row){p->method, budget, 0, nci_forecast_walk(&p->search, budget)};
    if (!isnan(p->share))
        return try_split(p, budget, budget - round(p->share * budget));
    double scan = ceil(p->search.sequence->nodes * fmax(p->source_cost, 1) /
                       p->degrees_per_request); /* looks up every node */
    if (budget >= scan)
        return (nci_plan_row){
            p->method, scan, scan, {1, p->search.k + 1, p->search.sequence->linked}};
    return best_split(p, budget);
}

nci_plan_row nci_planner_least_budget(const nci_planner *p, double recall) {
    double low = 1;
    nci_plan_row enough = nci_planner_predict(p, 2);
    while (enough.forecast.recall < recall && enough.budget < MOST_BUDGET / 4) {
        low = enough.budget;
        enough = nci_planner_predict(p, 4 * low);
    }
    while (enough.budget - low > fmax(1, BUDGET_PRECISION * low)) {
        nci_plan_row middle = nci_planner_predict(p, floor((low + enough.budget) / 2));
        if (middle.forecast.recall < recall)
            low = middle.budget;
        else
            enough = middle;
    }
    return enough;
}

double nci_planner_largest_k(const nci_planner *p, const nci_plan_row *row, double recall) {
    nci_planner trial = *p;
    trial.search.target = recall;
    double largest = nci_planner_predict(&trial, row->budget).forecast.largest_k;
    /* The grid of splits may pass over the row's own, which is known to serve its k. */
    if (row->forecast.recall >= recall)
        largest = fmax(largest, p->search.k);
    return floor(largest + 1e-6);
}
