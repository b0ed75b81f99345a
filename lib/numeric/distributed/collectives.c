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
    return nci_cluster_sum(ctx, cluster, *all, count * cluster->rank_count);
}

netcentral_status nci_cluster_max(netcentral_context *ctx, const netcentral_cluster *cluster,
                                  double *value) {
    double *all;
    netcentral_status status = nci_cluster_gather(ctx, cluster, value, 1, &all);
    for (size_t r = 0; status == NETCENTRAL_OK && r < cluster->rank_count; r++)
        *value = fmax(*value, all[r]);
    nci_free(all);
    return status;
}

netcentral_status nci_cluster_scan(netcentral_context *ctx, const netcentral_cluster *cluster,
                                   double own, double *before, double *total) {
    double *all;
    netcentral_status status = nci_cluster_gather(ctx, cluster, &own, 1, &all);
    *before = *total = 0;
    for (size_t r = 0; status == NETCENTRAL_OK && r < cluster->rank_count; r++) {
        *before += r < cluster->rank ? all[r] : 0;
        *total += all[r];
    }
    nci_free(all);
    return status;
}

netcentral_status nci_cluster_compare(netcentral_context *ctx, const netcentral_cluster *cluster,
                                      uint64_t digest, const char *what) {
    double *all, own = (double)(digest >> 11);
    netcentral_status status = nci_cluster_gather(ctx, cluster, &own, 1, &all);
    for (size_t r = 1; status == NETCENTRAL_OK && r < cluster->rank_count; r++)
        if (all[r] != all[0])
            status = nci_fail(ctx, NETCENTRAL_ERROR_DATA, "ranks 0 and %zu were given different %s",
                              r, what);
    nci_free(all);
    return status;
}

netcentral_status nci_post_init(netcentral_context *ctx, const netcentral_cluster *cluster,
                                nci_post *post) {
    uint64_t count = cluster->rank_count;
    *post = (nci_post){NCI_NEW(ctx, const void *, count), NCI_NEW(ctx, void *, count),
                       NCI_NEW(ctx, uint64_t, count), NCI_NEW(ctx, uint64_t, count)};
    return post->sends && post->receives && post->send_sizes && post->receive_sizes
               ? NETCENTRAL_OK
               : NETCENTRAL_ERROR_MEMORY;
}

void nci_post_free(nci_post *post) {
    nci_free((void *)post->sends);
    nci_free((void *)post->receives);
    nci_free(post->send_sizes);
    nci_free(post->receive_sizes);
}

netcentral_status nci_post_exchange(netcentral_context *ctx, const netcentral_cluster *cluster,
                                    const nci_post *post) {
    NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
    return cluster->exchange(cluster->user, post->sends, post->send_sizes, post->receives,
                             post->receive_sizes);
}

/* Tells each rank how many items it will get, and sums those counts into `arriving`. */
static netcentral_status announce(netcentral_context *ctx, const netcentral_cluster *cluster,
                                  const nci_post *post, const uint64_t *starts,
                                  uint64_t *arriving) {
    uint64_t *counts = NCI_NEW_RAW(ctx, uint64_t, cluster->rank_count);
    if (!counts)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t r = 0; r < cluster->rank_count; r++) {
        counts[r] = starts[r + 1] - starts[r];
        post->sends[r] = &counts[r];
        post->receives[r] = &arriving[r + 1];
        post->send_sizes[r] = post->receive_sizes[r] = sizeof *counts;
    }
    netcentral_status status = nci_post_exchange(ctx, cluster, post);
    nci_free(counts);
    for (size_t r = 0; r < cluster->rank_count; r++)
        arriving[r + 1] += arriving[r];
    return status;
}

netcentral_status nci_cluster_deal(netcentral_context *ctx, const netcentral_cluster *cluster,
                                   const void *items, const uint64_t *starts, size_t width,
                                   void **received, uint64_t **received_starts) {
    nci_post post;
    uint64_t *arriving = *received_starts = NCI_NEW(ctx, uint64_t, cluster->rank_count + 1);
    *received = NULL;
    netcentral_status status = nci_post_init(ctx, cluster, &post);
    if (status == NETCENTRAL_OK)
        status =
            arriving ? announce(ctx, cluster, &post, starts, arriving) : NETCENTRAL_ERROR_MEMORY;
    if (status == NETCENTRAL_OK) {
        *received = nci_alloc(ctx, arriving[cluster->rank_count], width);
        status = *received ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
    }
    for (size_t r = 0; status == NETCENTRAL_OK && r < cluster->rank_count; r++) {
        post.sends[r] = (const char *)items + starts[r] * width;
        post.send_sizes[r] = (starts[r + 1] - starts[r]) * width;
        post.receives[r] = (char *)*received + arriving[r] * width;
        post.receive_sizes[r] = (arriving[r + 1] - arriving[r]) * width;
    }
    if (status == NETCENTRAL_OK)
        status = nci_post_exchange(ctx, cluster, &post);
    nci_post_free(&post);
    return status;
}
