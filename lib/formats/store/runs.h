/* Sorting more edges than memory holds: sorted runs on disk, and one merge over all of them. */
#ifndef NCI_FORMATS_STORE_RUNS_H
#define NCI_FORMATS_STORE_RUNS_H

#include "formats/graph/spool.h"
#include "storage/numbering.h"

/* The arcs as they were given, and reversed. Each run of `length` is sorted by source, then by
 * target, then in the order of the input. */
typedef struct nci_runs {
    nci_spool *forward; /* borrowed */
    nci_spool backward;
    nci_edges nothing; /* the part of `backward` that is in memory */
    size_t length;
} nci_runs;

/* Renumbers and sorts the spool's edges in place. Close runs->backward whatever the status. */
netcentral_status nci_runs_make(netcentral_context *ctx, nci_spool *spool,
                                const nci_numbering *numbering, nci_runs *runs);

#define NCI_NO_ARC UINT64_MAX

typedef struct nci_run nci_run;
typedef struct nci_contender nci_contender;

/* The distinct arcs of all runs in rising order, each with the sum of its repeats' weights. */
typedef struct nci_merge {
    uint64_t arc; /* the source above the target; NCI_NO_ARC after the last */
    double weight;

    const nci_spool *spool;
    nci_run *runs;
    nci_contender *tree;
    size_t leaves, buffer_length;
    nci_edge *ends;
    double *weights;
} nci_merge;

/* Stands on the first arc. Free the merge whatever the status. */
netcentral_status nci_merge_start(netcentral_context *ctx, const nci_spool *spool,
                                  size_t run_length, nci_merge *merge);
netcentral_status nci_merge_next(netcentral_context *ctx, nci_merge *merge);
void nci_merge_free(nci_merge *merge);

#endif
