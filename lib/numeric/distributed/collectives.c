#include "numeric/distributed/collectives.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

netcentral_status nci_cluster_check(netcentral_context *ctx, const netcentral_cluster *cluster) {
    if (cluster->size != sizeof *cluster)
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT,
                        "the cluster's size must be sizeof(netcentral_cluster)");
    if (cluster->rank >= cluster->rank_count || cluster->rank_count > INT32_MAX)
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT,
                        "a cluster of %" PRIu64 " cannot have the rank %" PRIu64,
                        cluster->rank_count, cluster->rank);
    if (!cluster->sum || !cluster->exchange || !cluster->set_matrix || !cluster->solve)
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT, "the cluster needs all four callbacks");
    return NETCENTRAL_OK;
}

netcentral_status nci_cluster_sum(netcentral_context *ctx, const netcentral_cluster *cluster,
                                  double *values, size_t count) {
    NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
    return cluster->sum(cluster->user, values, count);
}

netcentral_status nci_cluster_gather(netcentral_context *ctx, const netcentral_cluster *cluster,
                                     const double *own, size_t count, double **all) {
    *all = NCI_NEW(ctx, double, count * cluster->rank_count);
    if (!*all)
        return NETCENTRAL_ERROR_MEMORY;
    memcpy(*all + count * cluster->rank, own, count * sizeof *own);
    netcentral_status status = nci_cluster_sum(ctx, cluster, *all, count * cluster->rank_count);
    if (status != NETCENTRAL_OK)
        nci_free(*all);
    return status;
}

netcentral_status nci_cluster_max(netcentral_context *ctx, const netcentral_cluster *cluster,
                                  double *value) {
    double *all;
    NCI_TRY(nci_cluster_gather(ctx, cluster, value, 1, &all));
    for (size_t r = 0; r < cluster->rank_count; r++)
        *value = fmax(*value, all[r]);
    nci_free(all);
    return NETCENTRAL_OK;
}

netcentral_status nci_cluster_scan(netcentral_context *ctx, const netcentral_cluster *cluster,
                                   double own, double *before, double *total) {
    double *all;
    NCI_TRY(nci_cluster_gather(ctx, cluster, &own, 1, &all));
    *before = *total = 0;
    for (size_t r = 0; r < cluster->rank_count; r++) {
        *before += r < cluster->rank ? all[r] : 0;
        *total += all[r];
    }
    nci_free(all);
    return NETCENTRAL_OK;
}

netcentral_status nci_cluster_compare(netcentral_context *ctx, const netcentral_cluster *cluster,
                                      uint64_t digest, const char *what) {
    double *all, own = (double)(digest >> 11);
    NCI_TRY(nci_cluster_gather(ctx, cluster, &own, 1, &all));
    size_t r = 1;
    while (r < cluster->rank_count && all[r] == all[0])
        r++;
    nci_free(all);
    if (r < cluster->rank_count)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "ranks 0 and %zu were given different %s", r,
                        what);
    return NETCENTRAL_OK;
}

netcentral_status nci_exchange_init(netcentral_context *ctx, const netcentral_cluster *cluster,
                                    nci_exchange *exchange) {
    uint64_t count = cluster->rank_count;
    *exchange = (nci_exchange){NCI_NEW(ctx, const void *, count), NCI_NEW(ctx, void *, count),
                               NCI_NEW(ctx, uint64_t, count), NCI_NEW(ctx, uint64_t, count)};
    return exchange->sends && exchange->receives && exchange->send_sizes && exchange->receive_sizes
               ? NETCENTRAL_OK
               : NETCENTRAL_ERROR_MEMORY;
}

void nci_exchange_free(nci_exchange *exchange) {
    nci_free((void *)exchange->sends);
    nci_free((void *)exchange->receives);
    nci_free(exchange->send_sizes);
    nci_free(exchange->receive_sizes);
}

netcentral_status nci_exchange_run(netcentral_context *ctx, const netcentral_cluster *cluster,
                                   const nci_exchange *exchange) {
    NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
    return cluster->exchange(cluster->user, exchange->sends, exchange->send_sizes,
                             exchange->receives, exchange->receive_sizes);
}

/* Tells each rank how many items it will get, and sums those counts into `arriving`. */
static netcentral_status exchange_counts(netcentral_context *ctx, const netcentral_cluster *cluster,
                                         const nci_exchange *exchange, const uint64_t *starts,
                                         uint64_t *arriving) {
    uint64_t *counts = NCI_NEW_RAW(ctx, uint64_t, cluster->rank_count);
    if (!counts)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t r = 0; r < cluster->rank_count; r++) {
        counts[r] = starts[r + 1] - starts[r];
        exchange->sends[r] = &counts[r];
        exchange->receives[r] = &arriving[r + 1];
        exchange->send_sizes[r] = exchange->receive_sizes[r] = sizeof *counts;
    }
    netcentral_status status = nci_exchange_run(ctx, cluster, exchange);
    nci_free(counts);
    for (size_t r = 0; r < cluster->rank_count; r++)
        arriving[r + 1] += arriving[r];
    return status;
}

static netcentral_status exchange_items(netcentral_context *ctx, const netcentral_cluster *cluster,
                                        nci_exchange *exchange, const char *items,
                                        const uint64_t *starts, size_t width, void **received,
                                        uint64_t *arriving) {
    NCI_TRY(nci_exchange_init(ctx, cluster, exchange));
    NCI_TRY(exchange_counts(ctx, cluster, exchange, starts, arriving));
    if (!(*received = nci_alloc(ctx, arriving[cluster->rank_count], width)))
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t r = 0; r < cluster->rank_count; r++) {
        exchange->sends[r] = items + starts[r] * width;
        exchange->send_sizes[r] = (starts[r + 1] - starts[r]) * width;
        exchange->receives[r] = (char *)*received + arriving[r] * width;
        exchange->receive_sizes[r] = (arriving[r + 1] - arriving[r]) * width;
    }
    return nci_exchange_run(ctx, cluster, exchange);
}

netcentral_status nci_cluster_all_to_all(netcentral_context *ctx, const netcentral_cluster *cluster,
                                         const void *items, const uint64_t *starts, size_t width,
                                         void **received, uint64_t **received_starts) {
    *received = NULL;
    if (!(*received_starts = NCI_NEW(ctx, uint64_t, cluster->rank_count + 1)))
        return NETCENTRAL_ERROR_MEMORY;
    nci_exchange exchange;
    netcentral_status status =
        exchange_items(ctx, cluster, &exchange, items, starts, width, received, *received_starts);
    nci_exchange_free(&exchange);
    return status;
}
