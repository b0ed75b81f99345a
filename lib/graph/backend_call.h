/* Calls of a backend, with no cache. Lent arrays answer where there is no callback. */
#ifndef NCI_GRAPH_BACKEND_CALL_H
#define NCI_GRAPH_BACKEND_CALL_H

#include "graph/reply.h"

/* A list that brings this many empty pages in a row is taken never to end. */
enum { NCI_MAX_EMPTY_PAGES = 1000 };

/* Whether a degree can be had without reading the list. */
bool nci_backend_has_degrees(const netcentral_graph *graph, int direction);

/* The most nodes that the backend takes in one call. */
size_t nci_batch_size(const netcentral_graph *graph, nci_call_kind kind, int direction);

/* Answer i is about nodes[i]. After a stop (see nci_is_stop) some answers are empty; after an error
 * only reply->spent counts. */
netcentral_status nci_backend_degrees(netcentral_context *ctx, netcentral_reply *reply,
                                      netcentral_graph *graph, const uint64_t *nodes, size_t count,
                                      int direction, uint64_t left);

/* One page each. A user's backend has its own page size. */
netcentral_status nci_backend_pages(netcentral_context *ctx, netcentral_reply *reply,
                                    netcentral_graph *graph, const uint64_t *nodes,
                                    const uint64_t *cursors, size_t count, int direction,
                                    uint64_t page_size, uint64_t left);

/* All pages, outside any budget. A node that failed is an error. */
netcentral_status nci_backend_lists(netcentral_context *ctx, netcentral_reply *reply,
                                    netcentral_graph *graph, const uint64_t *nodes, size_t count,
                                    int direction);

netcentral_status nci_backend_random(netcentral_context *ctx, netcentral_reply *reply,
                                     netcentral_graph *graph, uint64_t seed, size_t wanted,
                                     uint64_t left);

/* Streams all rows of a graph that has a `scan` callback. A node may come more than once. */
netcentral_status nci_backend_scan(netcentral_context *ctx, netcentral_graph *graph,
                                   nci_scan_fn visit, void *job);

/* Brackets a direct call of any other callback, once the reply has begun. Leaving returns the
 * status of the whole call, with a message that starts from `doing`. */
void nci_callback_enter(netcentral_reply *reply);
netcentral_status nci_callback_leave(netcentral_reply *reply, netcentral_status returned,
                                     const char *doing);

#endif
