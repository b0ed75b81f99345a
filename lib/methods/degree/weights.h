/* Learns what a hit is worth from the degrees that were looked up.
 *
 * A source's weight is a sum over three features, with coefficients for each kind of source: 1;
 * its novelty, which is low where lists repeat each other as in a web site or a clique; and how
 * short it is. The coefficients are those that best predict degree, by non-negative least
 * squares. */
#ifndef NCI_DEGREE_WEIGHTS_H
#define NCI_DEGREE_WEIGHTS_H

#include "methods/degree/hits.h"

/* Sets every source's weight, every node's score, and the base. O(hits), or O(1) if
 * nothing was learned since the last call. */
netcentral_status nci_weigh_sources(netcentral_context *ctx, netcentral_sampler *sampler);

#endif
