/* Collective operations over the processes of a cluster. After a cancel none reaches a callback,
 * since a process that was cancelled is no longer in step with the others. */
#ifndef NCI_NUMERIC_DISTRIBUTED_COLLECTIVES_H
#define NCI_NUMERIC_DISTRIBUTED_COLLECTIVES_H

#include "base/context.h"

#include <netcentral/cluster.h>

/* Refuses a table that is not filled in. This one is not collective. */
netcentral_status nci_cluster_check(netcentral_context *ctx, const netcentral_cluster *cluster);

netcentral_status nci_cluster_sum(netcentral_context *ctx, const netcentral_cluster *cluster,
                                  double *values, size_t count);
netcentral_status nci_cluster_max(netcentral_context *ctx, const netcentral_cluster *cluster,
                                  double *value);

/* Every rank's `count` values, one rank after another. Free them if this succeeds. */
netcentral_status nci_cluster_gather(netcentral_context *ctx, const netcentral_cluster *cluster,
                                     const double *own, size_t count, double **all);

/* The sum of a value over the lower ranks, and over all. */
netcentral_status nci_cluster_scan(netcentral_context *ctx, const netcentral_cluster *cluster,
                                   double own, double *before, double *total);

/* Fails unless all processes have the same digest of their `what`. */
netcentral_status nci_cluster_compare(netcentral_context *ctx, const netcentral_cluster *cluster,
                                      uint64_t digest, const char *what);

/* The arguments of one exchange, by rank. */
typedef struct nci_exchange {
    const void **sends;
    void **receives;
    uint64_t *send_sizes, *receive_sizes;
} nci_exchange;

/* Free it whether or not this succeeds. */
netcentral_status nci_exchange_init(netcentral_context *ctx, const netcentral_cluster *cluster,
                                    nci_exchange *exchange);
void nci_exchange_free(nci_exchange *exchange);
netcentral_status nci_exchange_run(netcentral_context *ctx, const netcentral_cluster *cluster,
                                   const nci_exchange *exchange);

/* Sends items starts[r] up to starts[r + 1] to rank r. Sets `received` and its rank_count + 1
 * `received_starts` likewise; free both in any case. */
netcentral_status nci_cluster_all_to_all(netcentral_context *ctx, const netcentral_cluster *cluster,
                                         const void *items, const uint64_t *starts, size_t width,
                                         void **received, uint64_t **received_starts);

#endif
