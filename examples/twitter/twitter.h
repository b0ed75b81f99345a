/* A virtual Twitter: a graph far too large to crawl, of which nothing is stored but a histogram of
 * follower counts. Each of its N accounts follows account j with probability F_j / N. */
#ifndef TWITTER_H
#define TWITTER_H

#include <netcentral/netcentral.h>

typedef struct twitter twitter;

/* Reads lines of "followers accounts", in rising order of followers. If `path` is NULL it makes up
 * a power law over 40 million accounts. */
netcentral_status twitter_new(netcentral_context *ctx, const char *path, twitter **made);
void twitter_free(twitter *twitter);

/* The graph of who follows whom. It borrows `twitter`. */
netcentral_status twitter_graph(netcentral_context *ctx, twitter *twitter,
                                netcentral_graph **graph);

/* The truth to score against: the followers of the k-th most followed account. */
uint64_t twitter_kth_largest(const twitter *twitter, uint64_t k);

#endif
