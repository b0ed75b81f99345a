/* The marginal gain of each use of a request, by leaving part of it out.
 *
 * Without a quarter of one kind of source, or of the look-ups, some of the best known nodes would
 * not have been reached. Four times that loss, as a share of them, is the elasticity of the recall.
 * A budget is split best when each use gets a share in proportion to its elasticity. */
#ifndef NCI_DEGREE_MARGINAL_GAINS_H
#define NCI_DEGREE_MARGINAL_GAINS_H

#include "methods/degree/hits.h"

/* The uses of a request are the kinds of source, and this. */
enum { NCI_LOOK_UPS = NCI_KINDS, NCI_USES };

/* For the `k` best known nodes, under the present weights. O(hits). */
netcentral_status nci_marginal_gains(netcentral_context *ctx, const netcentral_sampler *sampler,
                                     size_t k, double elasticities[NCI_USES]);

#endif
