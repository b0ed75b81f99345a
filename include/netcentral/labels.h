/* Labels: reading, writing and scoring them.
 * Labels are any result with the columns `node` and `class` (text), such as a classifier's. No
 * node stands twice, and a NULL class means that the node has none. */
#ifndef NETCENTRAL_LABELS_H
#define NETCENTRAL_LABELS_H

#include <netcentral/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Reads a table (CSV, TSV or columns between blanks) or class blocks; "-" is standard input. A node
 * is given by its name or, if no node has that name and just one that label, by its label. Rows
 * keep the file's order, less repeats and rows without a class. An unknown node, two classes for
 * one node and a file without labels are errors that name the line. Options: table "labels".
 * Scalars: classes, skipped (unknown nodes, if the options allow them). */
NETCENTRAL_API netcentral_status netcentral_labels_read(netcentral_context *ctx,
                                                        netcentral_graph *graph, const char *path,
                                                        const netcentral_options *options,
                                                        netcentral_result **labels);

/* Every node that has the attribute, with its value as the class. Needs the ids 0 to n-1. */
NETCENTRAL_API netcentral_status netcentral_labels_from_attribute(netcentral_context *ctx,
                                                                  netcentral_graph *graph,
                                                                  const char *key,
                                                                  netcentral_result **labels);

/* Copies ids and their classes, by the same rules for repeats and missing classes. */
NETCENTRAL_API netcentral_status netcentral_labels_from_arrays(netcentral_context *ctx,
                                                               const uint64_t *nodes,
                                                               const char *const *classes,
                                                               size_t count,
                                                               netcentral_result **labels);

/* Reads a table of classes and their sizes, as counts or shares, for
 * netcentral_classifier_set_priors. Columns: class, size (a positive real). */
NETCENTRAL_API netcentral_status netcentral_labels_read_sizes(netcentral_context *ctx,
                                                              const char *path,
                                                              netcentral_result **sizes);

/* Writes class blocks: a line of description (which may be NULL), then for each class an empty
 * line, its name, and the names of its nodes, one to a line. The file appears whole or not at all.
 */
NETCENTRAL_API netcentral_status netcentral_labels_write_blocks(netcentral_context *ctx,
                                                                netcentral_graph *graph,
                                                                const netcentral_result *labels,
                                                                const char *path,
                                                                const char *description);

/* Scores `predicted` on the nodes of `truth`, leaving out those of `given` (which may be NULL),
 * whose classes were known. A node without a predicted class counts as wrong.
 * One row per class, sorted by name: class, size (in truth), predicted, correct, precision, recall,
 * f1. A ratio of nothing is NaN. Scalars: accuracy, evaluated (the nodes that it counts),
 * unclassified (among those), accuracy_with_given (over all of truth), and macro_precision,
 * macro_recall and macro_f1, the means over classes of some size, with NaN taken as 0. */
NETCENTRAL_API netcentral_status netcentral_labels_evaluate(netcentral_context *ctx,
                                                            const netcentral_result *predicted,
                                                            const netcentral_result *truth,
                                                            const netcentral_result *given,
                                                            netcentral_result **scores);

/* The confusion matrix of the same nodes, as its cells that are not 0, sorted by name. Columns:
 * truth, predicted (NULL for unclassified), count. The scalars are those above. */
NETCENTRAL_API netcentral_status netcentral_labels_confusion(netcentral_context *ctx,
                                                             const netcentral_result *predicted,
                                                             const netcentral_result *truth,
                                                             const netcentral_result *given,
                                                             netcentral_result **cells);

/* Newman's modularity, on the graph made undirected: the share of edge weight inside classes, less
 * the share expected from their degrees. A self-loop counts once, and a node without a class adds
 * to the total weight only. NaN if there is no weight. Needs the ids 0 to n-1. O(n + m). */
NETCENTRAL_API netcentral_status netcentral_labels_modularity(netcentral_context *ctx,
                                                              netcentral_graph *graph,
                                                              const netcentral_result *labels,
                                                              double *modularity);

#ifdef __cplusplus
}
#endif

#endif
