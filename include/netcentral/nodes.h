/* Lists of nodes from files: seeds and rankings. */
#ifndef NETCENTRAL_NODES_H
#define NETCENTRAL_NODES_H

#include <netcentral/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Reads node names from delimited text, a row each: from the column called "node" (or "id" or
 * "name"), else from the first. A plain list may have names with spaces or commas. It also reads
 * the command's JSON, or an array of such rows or of names. The path "-" is
 * standard input. Rows keep their order, unless there is a column called "score": then the highest
 * comes first. A row whose "change" is "left" is skipped. A name that the graph lacks is an error
 * with its line. Options: table "nodes".
 *
 * Columns: node; and weight, if the file has a column called "weight" or "score", or no header and
 * numbers in its second column. If `graph` is NULL, node is text: the names in the file's order,
 * each as netcentral_graph_find_node takes it. */
NETCENTRAL_API netcentral_status netcentral_nodes_read(netcentral_context *ctx,
                                                       netcentral_graph *graph, const char *path,
                                                       const netcentral_options *options,
                                                       netcentral_result **result);

/* Copies ids into a table such as netcentral_nodes_read gives, for an input of netcentral_run.
 *
 * @param weights One for each node, or NULL for none.
 * @returns NETCENTRAL_ERROR_MEMORY if the copy does not fit.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_nodes_from_arrays(netcentral_context *ctx,
                                                              const uint64_t *nodes,
                                                              const double *weights, size_t count,
                                                              netcentral_result **result);

#ifdef __cplusplus
}
#endif

#endif
