/* The explored part of a graph: row access within a request budget, on any backend.
 *
 * A crawl numbers the nodes that it sees 0, 1, 2, ... and refers to them by that index, so an
 * algorithm keeps its data in plain arrays that follow the part explored. Nothing is paid for
 * twice. Each call that may spend does what the budget allows, in the order given, and returns
 * NETCENTRAL_BUDGET_SPENT if that was not all. Any call may move the crawl's arrays. */
#ifndef NCI_GRAPH_CRAWL_H
#define NCI_GRAPH_CRAWL_H

#include "base/options.h"
#include "base/random.h"
#include "graph/crawl_cache.h"

extern const nci_option nci_cost_options[];

/* NULL costs are the defaults. Free the crawl whether or not this succeeds. */
netcentral_status nci_crawl_init(netcentral_context *ctx, nci_crawl *crawl, netcentral_graph *graph,
                                 const nci_costs *costs, uint64_t budget);
void nci_crawl_free(nci_crawl *crawl);

/* Learns the degree of each node, or that it is gone or failed. Repeats are allowed, here and
 * below. */
netcentral_status nci_crawl_look_up(netcentral_context *ctx, nci_crawl *crawl,
                                    const uint32_t *nodes, size_t count, int direction);

/* Reads up to `pages` further pages of each node's list (NETCENTRAL_UNLIMITED for all), or learns
 * that it is gone or failed. A complete list also gives the degree. */
netcentral_status nci_crawl_read(netcentral_context *ctx, nci_crawl *crawl, const uint32_t *nodes,
                                 size_t count, int direction, uint64_t pages);

/* Which nodes a draw is among. Sides differ only on a bipartite graph that has a left count. */
typedef enum nci_side { NCI_BOTH_SIDES, NCI_LEFT, NCI_RIGHT } nci_side;

/* Draws uniform nodes with replacement; they may turn out to be gone. Free with a node count and no
 * random_nodes callback. *drawn is short only with a status other than NETCENTRAL_OK. */
netcentral_status nci_crawl_draw(netcentral_context *ctx, nci_crawl *crawl, nci_random *random,
                                 nci_side side, size_t count, uint32_t *nodes, size_t *drawn);

#endif
