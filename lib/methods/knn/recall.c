#include "methods/knn/recall.h"

#include "base/parallel.h"
#include "base/random.h"

#include <assert.h>

/* A task's points stay in the cache while the whole sample is measured against them. */
enum { TASK_POINTS = 128 };

typedef struct comparison {
    const nci_points *points;
    const nci_distance_kernels *kernels;
    const nci_recall_sample *sample;
    nci_nearest truth;
} comparison;

static netcentral_status compare_task(netcentral_context *ctx, void *job, size_t task,
                                      size_t worker) {
    (void)ctx, (void)worker;
    const comparison *c = job;
    uint32_t others[TASK_POINTS];
    float distances[TASK_POINTS];
    size_t count = NCI_MIN((size_t)TASK_POINTS, c->points->count - task * TASK_POINTS);
    for (size_t j = 0; j < count; j++)
        others[j] = (uint32_t)(task * TASK_POINTS + j);
    for (uint32_t i = 0; i < c->sample->count; i++) {
        c->kernels->measure(c->points, c->sample->points[i], others, count, distances);
        for (size_t j = 0; j < count; j++)
            if (others[j] != c->sample->points[i])
                nci_nearest_offer(&c->truth, i, nci_key_make(distances[j], others[j]));
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_recall_sample_draw(netcentral_context *ctx, const nci_points *points,
                                         uint32_t k, uint32_t count, uint64_t seed,
                                         nci_recall_sample *sample) {
    assert(count <= NCI_RECALL_SAMPLE);
    sample->count = NCI_MIN(count, points->count);
    sample->k = k;
    nci_random random = nci_random_stream(seed, 0);
    for (uint64_t i = 0; i < sample->count; i++) {
        uint64_t begin = i * points->count / sample->count;
        uint64_t end = (i + 1) * points->count / sample->count;
        sample->points[i] = (uint32_t)(begin + nci_random_below(&random, end - begin));
    }

    comparison c = {.points = points, .kernels = nci_distance_kernels_choose(), .sample = sample};
    netcentral_status status = nci_nearest_init(ctx, &c.truth, sample->count, k);
    if (status == NETCENTRAL_OK)
        status =
            nci_parallel(ctx, NULL, nci_divide_up(points->count, TASK_POINTS), compare_task, &c);
    for (uint32_t i = 0; status == NETCENTRAL_OK && i < sample->count; i++)
        sample->limits[i] = nci_key_distance(nci_nearest_limit(&c.truth, i));
    nci_nearest_free(&c.truth);
    return status;
}

double nci_recall_sample_score(const nci_recall_sample *sample, const nci_nearest *nearest) {
    double found = 0;
    for (uint32_t i = 0; i < sample->count; i++) {
        const nci_key *list = nci_nearest_list(nearest, sample->points[i]);
        for (uint32_t j = 0; j < sample->k; j++)
            found += nci_key_distance(list[j]) <= sample->limits[i];
    }
    return found / sample->count / sample->k;
}
