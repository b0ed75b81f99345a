/* The true neighbours of a random sample of points, to tell how good an approximate search is. */
#ifndef NCI_KNN_RECALL_H
#define NCI_KNN_RECALL_H

#include "methods/knn/distance.h"
#include "methods/knn/nearest.h"

enum { NCI_RECALL_SAMPLE = 256 };

typedef struct nci_recall_sample {
    uint32_t points[NCI_RECALL_SAMPLE];
    float limits[NCI_RECALL_SAMPLE]; /* the squared distance of each one's k-th neighbour */
    uint32_t count, k;
} nci_recall_sample;

/* `count` is at most NCI_RECALL_SAMPLE. */
netcentral_status nci_recall_sample_draw(netcentral_context *ctx, const nci_points *points,
                                         uint32_t k, uint32_t count, uint64_t seed,
                                         nci_recall_sample *sample);

/* The share of the sample's neighbours that the lists have. One as near as a true one counts. */
double nci_recall_sample_score(const nci_recall_sample *sample, const nci_nearest *nearest);

#endif
