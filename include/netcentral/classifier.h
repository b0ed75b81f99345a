/* The classifier: labels a whole network from a few known nodes.
 *
 * With W the weights, D the degrees and Y the labels, one column per class, the scores are
 * F = (1 - alpha) (I - alpha D^-sigma W D^(sigma - 1))^-1 Y, and a node takes the class of its
 * largest score. By default the method and its parameters are chosen from the labels and the
 * graph. docs/classification.md describes the methods. */
#ifndef NETCENTRAL_CLASSIFIER_H
#define NETCENTRAL_CLASSIFIER_H

#include <netcentral/features.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct netcentral_classifier netcentral_classifier;

/* Makes a classifier without labels. It reads nothing yet.
 * Options: table "classifier".
 * @returns A common status.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_classifier_new(netcentral_context *ctx,
                                                           netcentral_graph *graph,
                                                           const netcentral_options *options,
                                                           netcentral_classifier **classifier);

/* Frees a classifier. @since 1.0 */
NETCENTRAL_API void netcentral_classifier_free(netcentral_classifier *classifier);

/* Gives nodes[i] the class named classes[i]. A label may be repeated.
 * @param classes None may be NULL or empty.
 * @returns NETCENTRAL_ERROR_DATA for a second class of one node, and then none of the call's labels
 *   is added.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_classifier_add_labels(netcentral_context *ctx,
                                                                  netcentral_classifier *classifier,
                                                                  const uint64_t *nodes,
                                                                  const char *const *classes,
                                                                  size_t count);

/* Sets the sizes of the classes, which the answer then keeps to. Every class that has a label needs
 * one by the time of a solve.
 * @param sizes Counts or shares.
 * @param count 0 drops the priors.
 * @returns NETCENTRAL_ERROR_DATA for a size that is not positive, or a class that is given twice.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_classifier_set_priors(netcentral_context *ctx,
                                                                  netcentral_classifier *classifier,
                                                                  const char *const *classes,
                                                                  const double *sizes,
                                                                  size_t count);

/* Sets the features of the nodes, and retains them.
 * @param features Their netcentral_features_graph must be the classifier's. NULL drops them.
 * @returns NETCENTRAL_ERROR_ARGUMENT for features of another graph.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_classifier_set_features(
    netcentral_context *ctx, netcentral_classifier *classifier, netcentral_features *features);

/* Classifies the nodes, starting from the last solution if there is one.
 * @param budget With NETCENTRAL_UNLIMITED on a graph with the ids 0 to n-1, it solves, and row v is
 *   node v. Otherwise it pushes outward from the labelled nodes, and the rows are the nodes that it
 *   met. A larger budget goes on from where the last ended.
 * Columns and scalars: docs/jobs.md#classify, except the scalars that need `truth`.
 * @returns NETCENTRAL_ERROR_DATA without labels, or if a class lacks its prior;
 *   NETCENTRAL_ERROR_UNSUPPORTED if a setting needs a solve on the whole undirected graph, and this
 *   call makes none.
 * Reference: Avrachenkov, Goncalves, Mishenin and Sokol, "Generalized optimization framework for
 *   graph-based semi-supervised learning", 2012.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_classifier_classify(netcentral_context *ctx,
                                                                netcentral_classifier *classifier,
                                                                uint64_t budget,
                                                                netcentral_result **result);

/* Gives one class's scores from the last classification, for the same rows.
 * Columns: node, score.
 * Scalars: class.
 * @returns NETCENTRAL_ERROR_ARGUMENT before any classification; NETCENTRAL_ERROR_NOT_FOUND if the
 *   last had no such class.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_classifier_scores(netcentral_context *ctx,
                                                              netcentral_classifier *classifier,
                                                              const char *class_name,
                                                              netcentral_result **result);

/* Gives each node's calibrated probability of one class, from the last classification. It is 1 or 0
 * for a labelled node, and NaN for an unclassified one or if the labels were too few.
 * Columns: node, probability.
 * Scalars: class.
 * @returns As netcentral_classifier_scores; NETCENTRAL_ERROR_UNSUPPORTED if the classification was
 *   not calibrated.
 * @since 1.1 */
NETCENTRAL_API netcentral_status
netcentral_classifier_probabilities(netcentral_context *ctx, netcentral_classifier *classifier,
                                    const char *class_name, netcentral_result **result);

/* Lists the given labels that the rest of the evidence contradicts, the least probable first. Every
 * label is held out once, so this classifies again unless the last classification did that.
 * Columns: node, class (as given), predicted, probability (of the given class).
 * Scalars: held_out (the labels that could be checked).
 * @returns As netcentral_classifier_classify without a budget.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_classifier_contradicted(
    netcentral_context *ctx, netcentral_classifier *classifier, netcentral_result **result);

/* Classifies a node that is not in the graph from the last scores of its neighbours, without a
 * solve.
 * @param weights Of its edges; NULL if all are 1.
 * Columns: class, score, probability (NaN unless the method was "learned"). One row per class, the
 *   best first.
 * Scalars: class (NULL if no label reaches a neighbour), confidence, probability.
 * @returns NETCENTRAL_ERROR_ARGUMENT before any classification.
 * Cost: O(count * classes).
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_classifier_predict(netcentral_context *ctx,
                                                               netcentral_classifier *classifier,
                                                               const uint64_t *neighbors,
                                                               const double *weights, size_t count,
                                                               netcentral_result **result);

/* As netcentral_classifier_predict, for a node that has features. It need have no neighbours. On a
 * directed graph, they are the nodes that it links to.
 * @param features Made with any graph or none, in the columns of the classifier's own.
 * @param row The node's row of them.
 * @returns NETCENTRAL_ERROR_ARGUMENT unless the last classification had features;
 *   NETCENTRAL_ERROR_DATA for other columns.
 * Cost: O((count + features) * classes).
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_classifier_predict_with_features(
    netcentral_context *ctx, netcentral_classifier *classifier, const uint64_t *neighbors,
    const double *weights, size_t count, const netcentral_features *features, size_t row,
    netcentral_result **result);

/* Adds a node at which the strategies "degree" and "pagerank" start on a graph without random
 * nodes, besides the labelled nodes.
 * @returns A common status.
 * @since 1.1 */
NETCENTRAL_API netcentral_status netcentral_classifier_add_start(netcentral_context *ctx,
                                                                 netcentral_classifier *classifier,
                                                                 uint64_t node);

/* Lists the unlabelled nodes that are the best to label next, the best first. It works without any
 * label, too.
 * @param k The most nodes to list; at least 1.
 * @param requests The most to spend, apart from the budget of a classification. The strategy
 *   "degree" goes on from its last call, and "pagerank" starts anew.
 * Options: table "suggest".
 * Columns and scalars: docs/jobs.md#suggest.
 * @returns NETCENTRAL_ERROR_UNSUPPORTED for the strategy "cover", unless `requests` is
 *   NETCENTRAL_UNLIMITED and the ids are 0 to n-1.
 * @since 1.0 */
NETCENTRAL_API netcentral_status netcentral_classifier_suggest(netcentral_context *ctx,
                                                               netcentral_classifier *classifier,
                                                               uint64_t k, uint64_t requests,
                                                               const netcentral_options *options,
                                                               netcentral_result **result);

#ifdef __cplusplus
}
#endif

#endif
