/* Lists of nodes from files: seeds and rankings. */
#ifndef NETCENTRAL_NODES_H
#define NETCENTRAL_NODES_H

#include <netcentral/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Reads a list of nodes from delimited text, from the command's JSON, or from a JSON array of such
 * rows or of names.
 *
 * Names come from the column called "node" (or "id" or "name"), else from the first that has nodes.
 * A plain list may have names with spaces or commas, or stand on one line.
 * Rows keep their order, unless there is a column called
 * "score": then the highest comes first. A row whose "change" is "left" is skipped.
 * @param graph If NULL, the column node is text: the names in the file's order, each as
 *   netcentral_graph_find_node takes it.
 * @param path "-" is standard input.
 * Options: table "nodes".
 * Columns: node; and weight, if the file has a column called "weight", "score", "count" or the
 *   like, or just one other column, of numbers. The degrees or visits of a saved result are none.
 * Scalars: with "skip_unknown", skipped: the rows whose names the graph lacks.
 * @returns NETCENTRAL_ERROR_NOT_FOUND, with its line, for a name that the graph lacks, or with
 *   "skip_unknown" if it lacks them all;
 *   NETCENTRAL_ERROR_DATA if no node is listed, or for what looks like a vector with a weight for
 *   each node.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_nodes_read(netcentral_context *ctx,
                                                       netcentral_graph *graph, const char *path,
                                                       const netcentral_options *options,
                                                       netcentral_result **result);

/* As netcentral_nodes_read, from a table. Only a column of NETCENTRAL_TYPE_NODE holds ids; text and
 * other numbers are names.
 * @param graph May be NULL.
 * Options: table "nodes".
 * @returns As netcentral_nodes_read.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_nodes_from_table(netcentral_context *ctx,
                                                             netcentral_graph *graph,
                                                             const netcentral_result *table,
                                                             const netcentral_options *options,
                                                             netcentral_result **result);

/* Copies ids into a table such as netcentral_nodes_read gives, for an input of netcentral_run.
 * @param weights One for each node, or NULL for none.
 * @returns A common status.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_nodes_from_arrays(netcentral_context *ctx,
                                                              const uint64_t *nodes,
                                                              const double *weights, size_t count,
                                                              netcentral_result **result);

#ifdef __cplusplus
}
#endif

#endif
