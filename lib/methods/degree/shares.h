/* Divides the budget of adaptive sampling among the uses of a request. Where the yield is a product
 * of powers of the inputs, the best share of each is its elasticity. That is estimated by the part
 * that each use had in the large nodes found so far. */
#ifndef NCI_DEGREE_SHARES_H
#define NCI_DEGREE_SHARES_H

#include "methods/degree/state.h"

/* The uses are the kinds of source, and look-ups. */
enum { NCI_LOOK_UPS = NCI_KINDS, NCI_USES };

/* A database sends a list whole, however few of its pages are paid for. So the followers of a
 * larger node than this are not asked for; they are also the least choosy. */
enum { NCI_MOST_FOLLOWERS = 5000 };

/* Whether a look-up should read the node's list: not where degrees are cheaper than lists, or many
 * lists take several pages, or enough followers are known. */
bool nci_looks_up_by_reading(const netcentral_sampler *sampler);

/* The shares add up to 1. */
netcentral_status nci_choose_shares(netcentral_context *ctx, const netcentral_sampler *sampler,
                                    size_t k, double shares[NCI_USES]);

#endif
