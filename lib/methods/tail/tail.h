/* The tail of a histogram: three estimates with intervals, and a tail class. */
#ifndef NCI_TAIL_TAIL_H
#define NCI_TAIL_TAIL_H

#include "base/options.h"
#include "methods/tail/curve.h"

typedef struct nci_tail_config {
    uint64_t order, resamples, seed;
    double confidence;
    int smooth;
} nci_tail_config;

extern const nci_option nci_tail_options[];

typedef struct nci_interval {
    double value, low, high;
} nci_interval;

typedef struct nci_fit {
    int estimator;
    nci_interval xi;
    double error; /* the standard error at this threshold alone */
    double mass_above, threshold;
} nci_fit;

typedef enum nci_tail_class { NCI_HEAVY, NCI_MODERATE, NCI_LIGHT, NCI_UNCLEAR } nci_tail_class;

typedef struct nci_tail {
    nci_fit fits[NCI_ESTIMATORS]; /* those that are defined, Hill's first */
    size_t count;
    nci_interval xi; /* their medians */
    nci_tail_class tail_class;
} nci_tail;

/* The histogram is sorted. NETCENTRAL_ERROR_DATA says that it is too small or constant. */
netcentral_status nci_tail_fit(netcentral_context *ctx, const nci_histogram *histogram,
                               const nci_tail_config *config, nci_tail *tail);

const char *nci_tail_class_name(nci_tail_class tail_class);

/* The result of netcentral_tail, not yet finished. Unless `sized`, the histogram's masses are only
 * relative, and the scalars that need the number of nodes are left out. */
netcentral_result *nci_tail_report(netcentral_context *ctx, const nci_histogram *histogram,
                                   const nci_tail_config *config, const nci_tail *tail, bool sized);

#endif
