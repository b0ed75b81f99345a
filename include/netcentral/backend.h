/* For backend authors: a graph whose rows come from callbacks.
 *
 * Two callbacks are enough, `degree` and `neighbors`, with a way in: `node_count`, `random_nodes`,
 * or start nodes given to the walker or sampler. A callback appends its answer to a reply, which
 * copies it, and returns a status. docs/backends.md walks through an example. */
#ifndef NETCENTRAL_BACKEND_H
#define NETCENTRAL_BACKEND_H

#include <netcentral/graph.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct netcentral_reply netcentral_reply;

/* Zero it, set `size`, and fill in what the backend can do. It only ever grows at its end. */
typedef struct netcentral_backend {
    uint64_t size;  /* sizeof(netcentral_backend) */
    uint64_t flags; /* NETCENTRAL_DIRECTED and the others of graph.h */

    /* If not 0, the ids are 0 to node_count - 1, though some may be gone. Else they are any
     * 64-bit values. */
    uint64_t node_count;
    uint64_t left_count; /* bipartite: the ids below this are the left side; 0 if not known */

    uint64_t batch_size;          /* the most nodes in one call of a batch callback; 0 means 1024 */
    uint64_t degrees_per_request; /* how many look-ups share one request; 0 means 1 */
    uint64_t lists_per_request;   /* metered only: the same for lists */

    /* Answers with netcentral_reply_degree. Without it, a degree is found by reading the list. */
    netcentral_status (*degree)(void *user, uint64_t node, int32_t direction,
                                netcentral_reply *reply);

    /* Answers with netcentral_reply_neighbors: the whole list, or a page of it followed by
     * netcentral_reply_more. The first page has cursor 0. No neighbour may be listed twice. */
    netcentral_status (*neighbors)(void *user, uint64_t node, int32_t direction, uint64_t cursor,
                                   netcentral_reply *reply);

    /* The same for several distinct nodes, answered in any order. Used in place of the above. */
    netcentral_status (*degree_batch)(void *user, const uint64_t *nodes, size_t count,
                                      int32_t direction, netcentral_reply *reply);
    netcentral_status (*neighbors_batch)(void *user, const uint64_t *nodes, const uint64_t *cursors,
                                         size_t count, int32_t direction, netcentral_reply *reply);

    /* Answers with netcentral_reply_node for about `wanted` uniform nodes (left ones, if directed
     * and bipartite), chosen by `seed`. More are kept for later; fewer, or none, is fine too. Each
     * may be followed by its out-list. Used in place of drawing ids below node_count. */
    netcentral_status (*random_nodes)(void *user, uint64_t seed, size_t wanted,
                                      netcentral_reply *reply);

    /* Enumerates a graph that has no node count: netcentral_reply_neighbors for every node (for a
     * node without out-links, optional if another lists it). Rows go straight to their consumer,
     * so one call streams the whole graph; stop at the first reply that is not NETCENTRAL_OK. */
    netcentral_status (*scan)(void *user, netcentral_reply *reply);

    /* Names and attributes, free of any budget. `find` answers with netcentral_reply_node, the
     * others with netcentral_reply_text; no answer means that there is none. */
    netcentral_status (*name)(void *user, uint64_t node, netcentral_reply *reply);
    netcentral_status (*find)(void *user, const char *name, netcentral_reply *reply);
    netcentral_status (*attribute_key)(void *user, size_t index, netcentral_reply *reply);
    netcentral_status (*attribute)(void *user, uint64_t node, const char *key,
                                   netcentral_reply *reply);

    /* Lends all rows with netcentral_reply_arrays, so that kernels run without a call per node.
     * Asked once per direction, at creation; no answer means that it has no such arrays. */
    netcentral_status (*lend)(void *user, int32_t direction, netcentral_reply *reply);

    /* Checks stored data before a call relies on all of it, or only on all of its degrees. */
    netcentral_status (*verify)(void *user, int32_t degrees_only, netcentral_reply *reply);
} netcentral_backend;

/* Makes a graph whose rows come from callbacks. Unless the backend is NETCENTRAL_CONCURRENT, they
 * run on the calling thread and never two at a time.
 * @param backend Is copied.
 * @param release NULL, or called with `user` when the last reference goes, or at once if this call
 *   fails.
 * @returns NETCENTRAL_ERROR_ARGUMENT for a wrong `size` or no way to read neighbours;
 *   NETCENTRAL_ERROR_UNSUPPORTED for flags or callbacks of a later version.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_graph_from_backend(netcentral_context *ctx,
                                                               const netcentral_backend *backend,
                                                               void *user, void (*release)(void *),
                                                               netcentral_graph **graph);

/* Answers. One is refused with NETCENTRAL_ERROR_BACKEND if it does not suit the callback, or names
 * a node that it may not. Once one has failed, so do the later ones and the whole call, whatever
 * the callback returns. */

/* Answers with a node's degree.
 * @returns As any answer. A second, different degree is refused.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_reply_degree(netcentral_reply *reply, uint64_t node,
                                                         uint64_t degree);

/* Appends to a node's list, which may be empty.
 * @param weights NULL if all are 1. Without NETCENTRAL_WEIGHTED in the flags, they are ignored with
 *   a notice.
 * @returns As any answer. During `scan`, also the status with which the rows' consumer stops.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_reply_neighbors(netcentral_reply *reply, uint64_t node,
                                                            const uint64_t *neighbors,
                                                            const double *weights, size_t count);

/* Says that a node's list is not complete.
 * @param cursor Is passed back to ask for the next page. Not 0.
 * @returns As any answer.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_reply_more(netcentral_reply *reply, uint64_t node,
                                                       uint64_t cursor);

/* Says that there is no such node, or no longer. That is not degree 0.
 * @returns As any answer.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_reply_gone(netcentral_reply *reply, uint64_t node);

/* Says that this node could not be read, though others can. Sampling goes on without it and counts
 * it in the scalar "failed"; a call that needs every node fails.
 * @returns As any answer.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_reply_failed(netcentral_reply *reply, uint64_t node);

/* Gives the degree of any node, learned in passing, which saves a look-up.
 * @returns As any answer.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_reply_hint(netcentral_reply *reply, uint64_t node,
                                                       int32_t direction, uint64_t degree);

/* Answers `random_nodes` or `find` with a node.
 * @returns As any answer.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_reply_node(netcentral_reply *reply, uint64_t node);

/* Answers with a name, an attribute's key or its value.
 * @param length In bytes. The text needs no NUL after it.
 * @returns As any answer.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_reply_text(netcentral_reply *reply, const char *text,
                                                       size_t length);

/* Answers `lend` with arrays as for netcentral_graph_from_csr, which must be valid until `release`.
 * @param arc_count The length of `targets`, against which each row is checked when it is used.
 * @returns As any answer.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_reply_arrays(netcentral_reply *reply,
                                                         const uint64_t *offsets,
                                                         const uint32_t *targets,
                                                         const double *weights, uint64_t arc_count);

/* Fails the whole call.
 * @param cause Becomes the context's message.
 * @returns NETCENTRAL_ERROR_BACKEND, or the status of an answer that failed before.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_reply_error(netcentral_reply *reply, const char *cause);

/* Charges requests to the budget. A NETCENTRAL_METERED backend calls it before each request that it
 * sends. Any other is charged by the library's cost model: one request per degree, per page of
 * neighbours and per call of `random_nodes`.
 * @returns NETCENTRAL_BUDGET_SPENT if too few are left. Nothing is charged then: the callback must
 *   not send, and returns that status, keeping the answers given so far. NETCENTRAL_ERROR_BACKEND
 *   if the backend is not metered.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_reply_spend(netcentral_reply *reply, uint64_t requests);

/* What is left of the budget.
 * @returns The most that netcentral_reply_spend would accept now.
 * @since 1.0 */
NETCENTRAL_API uint64_t netcentral_reply_requests_left(const netcentral_reply *reply);

/* The context of the running call, for the functions below.
 * @returns A context that is lent until the callback returns.
 * @since 1.0 */
NETCENTRAL_API netcentral_context *netcentral_reply_context(netcentral_reply *reply);

/* Sets the context's message.
 * @param message NULL for the name of the status.
 * @returns `status`.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_context_fail(netcentral_context *ctx,
                                                         netcentral_status status,
                                                         const char *message);

/* Passes a text to the context's callback for notices, if it has one. @since 1.0 */
NETCENTRAL_API void netcentral_context_notify(netcentral_context *ctx, const char *text);

/* Reports progress and looks for a cancel. Call it during any long wait.
 * @param stage NULL to report nothing.
 * @param total 0 if it is not known.
 * @returns NETCENTRAL_CANCELLED after a cancel.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_context_poll(netcentral_context *ctx, const char *stage,
                                                         uint64_t done, uint64_t total);

/* Memory that a backend holds, itself or inside a library that it uses. */
typedef struct netcentral_charge netcentral_charge;

/* Sets the bytes that a charge stands for, which count in netcentral_context_memory_used. A charge
 * may outlive its context.
 * @param charge Starts as NULL.
 * @param ctx Raising a charge moves all of it here. Lowering one needs no context, and never fails.
 * @param bytes 0 frees the charge and leaves NULL.
 * @returns NETCENTRAL_ERROR_MEMORY past the context's limit, and then nothing changes.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_charge_set(netcentral_charge **charge,
                                                       netcentral_context *ctx, uint64_t bytes);

#ifdef __cplusplus
}
#endif

#endif
