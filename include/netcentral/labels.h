/* Labels: reading, writing and scoring them.
 * Labels are any result with the columns `node` and `class` (text), such as a classifier's. No
 * node stands twice, and a NULL class means that the node has none. */
#ifndef NETCENTRAL_LABELS_H
#define NETCENTRAL_LABELS_H

#include <netcentral/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Reads labels from a table (CSV, TSV or columns between blanks), from class blocks, or from one
 * column of classes in which row i is the node named i.
 *
 * A node is given by its name or, if no node has that name and just one that label, by its label.
 * Rows keep the file's order, less repeats and rows without a class. An error names its line.
 * @param path "-" is standard input.
 * Options: table "labels".
 * Scalars: classes, skipped (unknown nodes, if the options allow them).
 * @returns NETCENTRAL_ERROR_NOT_FOUND for an unknown node; NETCENTRAL_ERROR_FORMAT for two classes
 *   of one node, or a file without labels.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_labels_read(netcentral_context *ctx,
                                                        netcentral_graph *graph, const char *path,
                                                        const netcentral_options *options,
                                                        netcentral_result **labels);

/* As netcentral_labels_read, from a table.
 * @param table Only a column of NETCENTRAL_TYPE_NODE holds ids; text and other numbers are names.
 * Options: table "labels".
 * @returns As netcentral_labels_read.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_labels_from_table(netcentral_context *ctx,
                                                              netcentral_graph *graph,
                                                              const netcentral_result *table,
                                                              const netcentral_options *options,
                                                              netcentral_result **labels);

/* Labels every node that has an attribute, with its value as the class.
 * @returns NETCENTRAL_ERROR_NOT_FOUND for an unknown key; NETCENTRAL_ERROR_DATA if no node has a
 *   value; NETCENTRAL_ERROR_UNSUPPORTED unless the ids are 0 to n-1.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_labels_from_attribute(netcentral_context *ctx,
                                                                  netcentral_graph *graph,
                                                                  const char *key,
                                                                  netcentral_result **labels);

/* Copies ids and their classes, less repeats and nodes without a class.
 * @returns NETCENTRAL_ERROR_ARGUMENT for two classes of one node.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_labels_from_arrays(netcentral_context *ctx,
                                                               const uint64_t *nodes,
                                                               const char *const *classes,
                                                               size_t count,
                                                               netcentral_result **labels);

/* Reads a table of classes and their sizes, as counts or shares, for
 * netcentral_classifier_set_priors.
 * Columns: class, size (a positive real).
 * @returns NETCENTRAL_ERROR_DATA if no class has a size.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_labels_read_sizes(netcentral_context *ctx,
                                                              const char *path,
                                                              netcentral_result **sizes);

/* Writes class blocks: a line of description, then for each class an empty line, its name, and the
 * names of its nodes, one to a line. The file appears whole or not at all.
 * @param description May be NULL.
 * @returns NETCENTRAL_ERROR_UNSUPPORTED for a text that the format cannot hold.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_labels_write_blocks(netcentral_context *ctx,
                                                                netcentral_graph *graph,
                                                                const netcentral_result *labels,
                                                                const char *path,
                                                                const char *description);

/* Scores `predicted` on the nodes of `truth`. A node without a predicted class counts as wrong.
 * @param given The nodes whose classes were known, which are left out; or NULL.
 * Columns: class, size (in truth), predicted, correct, precision, recall, f1. One row per class,
 *   sorted by name. A ratio of nothing is NaN.
 * Scalars: accuracy, evaluated (the nodes that it counts), unclassified (among those),
 *   accuracy_with_given (over all of truth), and macro_precision, macro_recall and macro_f1 (the
 *   means over classes of some size, with NaN taken as 0).
 * @returns A common status.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_labels_evaluate(netcentral_context *ctx,
                                                            const netcentral_result *predicted,
                                                            const netcentral_result *truth,
                                                            const netcentral_result *given,
                                                            netcentral_result **scores);

/* Gives the confusion matrix of the nodes that netcentral_labels_evaluate scores.
 * Columns: truth, predicted (NULL for unclassified), count. One row per cell that is not 0, sorted
 *   by name.
 * Scalars: those of netcentral_labels_evaluate.
 * @returns A common status.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_labels_confusion(netcentral_context *ctx,
                                                             const netcentral_result *predicted,
                                                             const netcentral_result *truth,
                                                             const netcentral_result *given,
                                                             netcentral_result **cells);

/* Gives the modularity of labels on the graph made undirected: the share of edge weight inside
 * classes, less the share expected from their degrees. A self-loop counts once, and a node without
 * a class adds to the total weight only.
 * @param modularity NaN if there is no weight.
 * @returns NETCENTRAL_ERROR_UNSUPPORTED unless the ids are 0 to n-1.
 * Cost: O(n + m).
 * Reference: Newman and Girvan, "Finding and evaluating community structure in networks", 2004.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_labels_modularity(netcentral_context *ctx,
                                                              netcentral_graph *graph,
                                                              const netcentral_result *labels,
                                                              double *modularity);

#ifdef __cplusplus
}
#endif

#endif
