/* One list for each of many sets of seeds. */
#ifndef NCI_PAGERANK_BATCH_H
#define NCI_PAGERANK_BATCH_H

#include "methods/pagerank/options.h"

typedef struct nci_seed_sets {
    size_t count;
    const uint64_t *offsets; /* NULL if each set is one seed, which then heads its list as "from" */
    const uint64_t *ids;
    const double *weights;
    const char *const *names; /* for the column "query"; NULL for positions */
} nci_seed_sets;

/* As netcentral_pagerank_batch. */
netcentral_status nci_pagerank_batch(netcentral_context *ctx, netcentral_graph *graph,
                                     const netcentral_filter *filter, nci_seed_sets sets,
                                     uint64_t k, const netcentral_options *options,
                                     netcentral_rows_fn receive, void *user);

#endif
