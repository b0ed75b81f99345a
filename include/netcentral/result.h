/* A result: an immutable table of named columns, with a summary of named scalars.
 * Everything that it returns is lent until it is freed. Later versions may add columns and
 * scalars, so ask for them by name. It is reference-counted and safe to share between threads, and
 * arrow.h exchanges it with other libraries. */
#ifndef NETCENTRAL_RESULT_H
#define NETCENTRAL_RESULT_H

#include <netcentral/core.h>

#ifdef __cplusplus
extern "C" {
#endif

enum {
    NETCENTRAL_TYPE_NONE = 0,    /* no such column */
    NETCENTRAL_TYPE_INTEGER = 1, /* uint64_t */
    NETCENTRAL_TYPE_REAL = 2,    /* double; NaN stands for a missing value */
    NETCENTRAL_TYPE_TEXT = 3,    /* UTF-8; NULL stands for a missing value */
    NETCENTRAL_TYPE_NODE = 4,    /* uint64_t: an id, which netcentral_graph_node_name can name */
    NETCENTRAL_TYPE_BOOLEAN = 5, /* uint64_t: 0 or 1 */
    NETCENTRAL_TYPE_SIGNED = 6,  /* int64_t: only in imported tables and attributes; since 1.1 */
    NETCENTRAL_TYPE_LIST = 7     /* a list of texts, from netcentral_result_list; since 1.1 */
};

/* For calls that hand out their rows in batches: takes over a result, which it must free.
 * Any status but NETCENTRAL_OK ends the call with it. */
typedef netcentral_status (*netcentral_rows_fn)(void *user, netcentral_result *rows);

/* Adds a reference to a result.
 * @param result A result, its summary, or NULL.
 * @returns The same result.
 * @since 1.1 */
NETCENTRAL_API netcentral_result *netcentral_result_retain(const netcentral_result *result);

/* Drops a reference to a result, and frees it with the last. @since 1.0 */
NETCENTRAL_API void netcentral_result_free(netcentral_result *result);

/* The length of every column.
 * @returns The number of rows; 0 for NULL.
 * @since 1.0 */
NETCENTRAL_API size_t netcentral_result_rows(const netcentral_result *result);

/* Lists the names of the columns.
 * @param index From 0.
 * @returns A name; NULL after the last.
 * @since 1.0 */
NETCENTRAL_API const char *netcentral_result_column(const netcentral_result *result, size_t index);

/* A column's type.
 * @returns One of the types above; NETCENTRAL_TYPE_NONE if there is no such column.
 * @since 1.0 */
NETCENTRAL_API int32_t netcentral_result_type(const netcentral_result *result, const char *column);

/* The values of a column of integers, nodes or booleans.
 * @returns One per row; NULL if there is no column of that name and C type.
 * @since 1.0 */
NETCENTRAL_API const uint64_t *netcentral_result_integers(const netcentral_result *result,
                                                          const char *column);

/* The values of a column of reals.
 * @returns As netcentral_result_integers.
 * @since 1.0 */
NETCENTRAL_API const double *netcentral_result_reals(const netcentral_result *result,
                                                     const char *column);

/* The values of a column of text, or those of a column of lists as JSON arrays.
 * @returns As netcentral_result_integers.
 * @since 1.0 */
NETCENTRAL_API const char *const *netcentral_result_texts(const netcentral_result *result,
                                                          const char *column);

/* The values of a column of NETCENTRAL_TYPE_SIGNED.
 * @returns As netcentral_result_integers.
 * @since 1.1 */
NETCENTRAL_API const int64_t *netcentral_result_signed(const netcentral_result *result,
                                                       const char *column);

/* One row's value in a column of lists.
 * @returns The items, followed by NULL; NULL if the value is missing, or there is no such row or
 *   column of lists.
 * @since 1.1 */
NETCENTRAL_API const char *const *netcentral_result_list(const netcentral_result *result,
                                                         const char *column, size_t row);

/* Which rows of a column have a value. A missing integer or boolean reads as 0, so only this tells.
 * @returns Bit `row % 8` of byte `row / 8` is set for a value; NULL if none is missing.
 * @since 1.1 */
NETCENTRAL_API const uint8_t *netcentral_result_validity(const netcentral_result *result,
                                                         const char *column);

/* A scalar that is an integer, a node or a boolean.
 * @returns Its value; 0 if there is none of that name and C type.
 * @since 1.0 */
NETCENTRAL_API uint64_t netcentral_result_integer(const netcentral_result *result,
                                                  const char *scalar);

/* A scalar that is a real.
 * @returns Its value; NaN if there is none of that name and type.
 * @since 1.0 */
NETCENTRAL_API double netcentral_result_real(const netcentral_result *result, const char *scalar);

/* A scalar that is text. "stop" says why a call ended: "complete", "rule" (its stopping rule held),
 * "budget", "exhausted" (nothing left to ask for), "iterations" (not converged) or "cancelled".
 * @returns Its value; NULL if there is none of that name and type.
 * @since 1.0 */
NETCENTRAL_API const char *netcentral_result_text(const netcentral_result *result,
                                                  const char *scalar);

/* All scalars as a table of one row, for code that lists them.
 * @returns A table that is lent, and not to be freed.
 * @since 1.0 */
NETCENTRAL_API const netcentral_result *netcentral_result_summary(const netcentral_result *result);

/* The graph that names a result's nodes. A job that is given features may add nodes to its graph.
 * @param graph The one that the job was given.
 * @returns `graph`, or one with more nodes that is lent until the result is freed.
 * @since 1.1 */
NETCENTRAL_API netcentral_graph *netcentral_result_graph(const netcentral_result *result,
                                                         netcentral_graph *graph);

#ifdef __cplusplus
}
#endif

#endif
