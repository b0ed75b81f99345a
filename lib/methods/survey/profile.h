/* A graph in a few numbers and a histogram of degrees, from all of it or from a sample. */
#ifndef NCI_SURVEY_PROFILE_H
#define NCI_SURVEY_PROFILE_H

#include "methods/survey/frame.h"
#include "methods/tail/tail.h"

enum { NCI_NODES, NCI_EDGES, NCI_MEAN_DEGREE, NCI_ASSORTATIVITY, NCI_QUANTITIES };

typedef struct nci_profile {
    nci_interval quantities[NCI_QUANTITIES]; /* the value is NaN if there is none */

    /* Sorted; empty if the backend has no such degrees. Those of a bipartite graph are of the right
     * side for NETCENTRAL_IN, else of the left. */
    nci_histogram degrees;
} nci_profile;

/* Each fills a zeroed profile, whose histogram is to be freed whether or not it succeeds. Without
 * `links` it has only the degrees and the number of nodes. */
netcentral_status nci_profile_exactly(netcentral_context *ctx, netcentral_graph *graph,
                                      int direction, bool links, nci_profile *profile);

/* `links` needs a sample of NCI_LINKS. */
netcentral_status nci_profile_from_sample(netcentral_context *ctx, const nci_node_sample *sample,
                                          int direction, bool links, double confidence,
                                          nci_profile *profile);

/* Sums over arcs for the correlation of x, the source's out-degree, and y, the target's in-degree
 * (Newman 2003). An edge is an arc each way. */
typedef struct nci_mixing {
    double arcs, x, y, xx, yy, xy;
} nci_mixing;

static inline void nci_mixing_add(nci_mixing *sums, double x, double y, double weight) {
    sums->arcs += weight;
    sums->x += weight * x;
    sums->y += weight * y;
    sums->xx += weight * x * x;
    sums->yy += weight * y * y;
    sums->xy += weight * x * y;
}

/* NaN if x or y is constant. */
static inline double nci_mixing_correlation(const nci_mixing *s) {
    double xx = s->arcs * s->xx - s->x * s->x, yy = s->arcs * s->yy - s->y * s->y;
    if (!(xx > 1e-11 * s->x * s->x && yy > 1e-11 * s->y * s->y))
        return NAN;
    return fmax(-1, fmin((s->arcs * s->xy - s->x * s->y) / sqrt(xx * yy), 1));
}

#endif
