/* Inverts forecast.h: the best split of a budget, the least budget for a recall, and the largest k
 * for both. */
#ifndef NCI_TAIL_PLANNER_H
#define NCI_TAIL_PLANNER_H

#include "methods/tail/forecast.h"

enum { NCI_PLAN_AUTO, NCI_PLAN_ADAPTIVE, NCI_PLAN_TWO_STAGE, NCI_PLAN_WALK };
enum { NCI_PLAN_CUTOFF, NCI_PLAN_PROXY };

typedef struct nci_planner {
    int method, formula;
    nci_planned_search search;
    double share; /* NaN for the best */
    double source_cost, degrees_per_request;
    double gain; /* how many uniform sources one of the method's is worth */
} nci_planner;

typedef struct nci_plan_row {
    int method;
    double budget, look_ups;
    nci_forecast forecast;
} nci_plan_row;

/* What a budget finds, split so that the recall is highest. */
nci_plan_row nci_planner_predict(const nci_planner *p, double budget);

nci_plan_row nci_planner_least_budget(const nci_planner *p, double recall);

/* The largest whole k at which the row's budget, split for that k, reaches the recall; or 0. */
double nci_planner_largest_k(const nci_planner *p, const nci_plan_row *row, double recall);

#endif
