/* Status codes, handle types and the version: what every other header needs. */
#ifndef NETCENTRAL_CORE_H
#define NETCENTRAL_CORE_H

#include <stddef.h>
#include <stdint.h>

#if defined(__GNUC__)
#define NETCENTRAL_API __attribute__((visibility("default")))
#else
#define NETCENTRAL_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Rules that hold for every call, and that its own comment does not repeat:
 *  - Arguments run: context, subject, inputs (an array before its length, k before the effort to
 *    spend), options, outputs. NULL options mean the defaults.
 *  - `ctx` gives a call its threads and memory, and takes its messages. `user` is passed to the
 *    callback beside it.
 *  - Arrays, texts and options are not needed after the call, unless it says that it borrows them.
 *  - The caller frees an output handle. Handles may be freed in any order, and freeing NULL does
 *    nothing.
 *  - An argument `requests` allows so many further ones. A `budget`, and the scalar "requests",
 *    are totals over the life of their handle.
 *  - After a status other than NETCENTRAL_OK, netcentral_context_message names the cause and the
 *    place, output handles are NULL, and every other handle is still usable.
 *  - A call that has a partial answer when its budget ends, it is cancelled or it reaches its
 *    iteration cap returns NETCENTRAL_OK and says so in the result's scalar "stop".
 *
 * A function's comment names only the statuses that are particular to it. The common ones are:
 *  - From any call: NETCENTRAL_OK, NETCENTRAL_ERROR_ARGUMENT, NETCENTRAL_ERROR_MEMORY and
 *    NETCENTRAL_CANCELLED.
 *  - From one that takes options: NETCENTRAL_ERROR_OPTION, also for keys at odds with each other.
 *  - From one that takes a node: NETCENTRAL_ERROR_NOT_FOUND if the graph lacks it.
 *  - From one that uses a file: NETCENTRAL_ERROR_IO and NETCENTRAL_ERROR_FORMAT.
 *  - From one that reads a graph: those two, NETCENTRAL_ERROR_BACKEND, NETCENTRAL_BUDGET_SPENT,
 *    NETCENTRAL_ERROR_UNSUPPORTED if the backend cannot give what is needed, and
 *    NETCENTRAL_ERROR_DATA for weights that are negative, not finite or too extreme.
 *
 * In costs, n is the number of nodes and m the number of edges. */
typedef int32_t netcentral_status;

enum {
    NETCENTRAL_OK = 0,
    NETCENTRAL_ERROR_ARGUMENT = 1,    /* NULL, or a value outside the call's contract */
    NETCENTRAL_ERROR_OPTION = 2,      /* an unknown key, or a value that the key does not take */
    NETCENTRAL_ERROR_MEMORY = 3,      /* the machine's memory or the context's limit is too small */
    NETCENTRAL_ERROR_IO = 4,          /* the system refused to open, read or write */
    NETCENTRAL_ERROR_FORMAT = 5,      /* malformed, damaged or ambiguous input */
    NETCENTRAL_ERROR_BACKEND = 6,     /* a backend failed or contradicted itself */
    NETCENTRAL_ERROR_UNSUPPORTED = 7, /* the graph or this build lacks a capability */
    NETCENTRAL_ERROR_NOT_FOUND = 8,   /* no such node, attribute or column */
    NETCENTRAL_ERROR_DATA = 9,        /* sound input that cannot answer the question */
    NETCENTRAL_CANCELLED = 10,        /* cancelled before there was anything to return */
    NETCENTRAL_BUDGET_SPENT = 11      /* out of requests before there was anything to return */
};

/* Which arcs of a node are meant. On an undirected graph the two are the same. */
enum { NETCENTRAL_OUT = 0, NETCENTRAL_IN = 1 };

/* A request budget, or a length of list, without a bound. */
#define NETCENTRAL_UNLIMITED UINT64_MAX

typedef struct netcentral_context netcentral_context;
typedef struct netcentral_graph netcentral_graph;
typedef struct netcentral_options netcentral_options;
typedef struct netcentral_result netcentral_result;

/* The version of the library that is running.
 * @returns "major.minor.patch", as static text.
 * @since 1.0 */
NETCENTRAL_API const char *netcentral_version(void);

/* A few words for a status, for when there is no context to ask.
 * @returns Static text, never NULL.
 * @since 1.0 */
NETCENTRAL_API const char *netcentral_status_name(netcentral_status status);

#ifdef __cplusplus
}
#endif

#endif
