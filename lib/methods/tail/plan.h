/* The budget, and its split, that a search for the top k needs. */
#ifndef NCI_TAIL_PLAN_H
#define NCI_TAIL_PLAN_H

#include "methods/tail/degree_sequence.h"

enum { NCI_PILOT_LISTS = 48 };

/* What an adaptive search did. With no requests there was none. */
typedef struct nci_pilot {
    double k, requests, recall;
    struct {
        double k, recall;
    } lists[NCI_PILOT_LISTS]; /* the same for other k, rising, if that is known */
    size_t list_count;
} nci_pilot;

typedef struct nci_plan_config {
    uint64_t budget, spent, degrees_per_request, source_nodes;
    double recall, share, source_cost, alpha;
    int method, formula;
    nci_degree_sequence_config sequence;
    nci_pilot pilot; /* no option: the caller fills it in */
} nci_plan_config;

extern const nci_option nci_plan_options[];

/* Reads the options, and refuses those that contradict each other. */
netcentral_status nci_plan_read(netcentral_context *ctx, const netcentral_options *options,
                                nci_plan_config *config);

/* The result of netcentral_plan for a sorted histogram, not yet finished. */
netcentral_status nci_plan(netcentral_context *ctx, const nci_histogram *known, uint64_t k,
                           const nci_plan_config *config, netcentral_result **unfinished);

#endif
