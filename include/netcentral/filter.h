/* Filters: which nodes a list may hold.
 *
 * A filter is immutable and may be shared between threads. It holds ids and conditions, and tests a
 * node when a call meets it. So it also serves every update of the graph that it was made for, and
 * follows that graph's new nodes and attributes. */
#ifndef NETCENTRAL_FILTER_H
#define NETCENTRAL_FILTER_H

#include <netcentral/core.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct netcentral_filter netcentral_filter;

/* Makes a filter. A node passes if it is in `among`, is not in `excluded`, and meets `where`.
 * @param among NULL for all nodes.
 * @param where Conditions "KEY=VALUE", ending with NULL; or NULL for none. KEY is an attribute, or
 *   "side" with the value "left" or "right" on a bipartite graph. A node must have one of the
 *   values that are given for each key.
 * @returns NETCENTRAL_ERROR_NOT_FOUND for a key that the graph lacks, or a value that none of its
 *   nodes has; NETCENTRAL_ERROR_OPTION for a condition without "=".
 * Cost: the ids given, and for each condition the nodes tried until one meets it.
 * @since 1.1 */
NETCENTRAL_API netcentral_status
netcentral_filter_new(netcentral_context *ctx, netcentral_graph *graph, const uint64_t *among,
                      size_t among_count, const uint64_t *excluded, size_t excluded_count,
                      const char *const *where, netcentral_filter **filter);

/* Frees a filter. @since 1.1 */
NETCENTRAL_API void netcentral_filter_free(netcentral_filter *filter);

#ifdef __cplusplus
}
#endif

#endif
