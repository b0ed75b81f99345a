/* What callers get from a classification: classes, scores, and a new node's class. */
#include "methods/classify/state.h"

#include "base/memory.h"
#include "methods/classify/modularity.h"
#include "table/ranking.h"
#include "table/result.h"

#include <stdio.h>
#include <string.h>

/* After a push the rows are the nodes met, less those that turned out to be gone. */
static bool has_row(const netcentral_classifier *classifier, size_t v) {
    return classifier->route != NCI_PUSHED || classifier->crawl.known[v].state != NCI_GONE;
}

static uint64_t id_of(const netcentral_classifier *classifier, size_t v) {
    return classifier->route == NCI_PUSHED ? nci_crawl_id(&classifier->crawl, (uint32_t)v)
                                           : classifier->propagator.system.layout.first + v;
}

static const char *method_name(nci_setting setting) {
    if (setting.alpha == 1)
        return "poisson";
    if (setting.sigma == 0)
        return "pagerank";
    return setting.sigma == 0.5 ? "normalized" : setting.sigma == 1 ? "standard" : "general";
}

static void summarize(netcentral_context *ctx, const netcentral_classifier *classifier,
                      netcentral_result *table) {
    const nci_choice *choice = &classifier->choice;
    nci_result_set_text(ctx, table, "method", method_name(choice->setting));
    nci_result_set_real(ctx, table, "sigma", choice->setting.sigma);
    nci_result_set_real(ctx, table, "alpha", choice->setting.alpha);
    nci_result_set_boolean(ctx, table, "balance", choice->setting.balance);
    nci_result_set_boolean(ctx, table, "consensus", choice->setting.consensus);
    nci_result_set_text(ctx, table, "chosen_by", choice->reason);
    if (!isnan(choice->held_out_accuracy)) {
        nci_result_set_integer(ctx, table, "held_out", choice->held_out);
        nci_result_set_real(ctx, table, "held_out_accuracy", choice->held_out_accuracy);
    }
    nci_result_set_integer(ctx, table, "classes", classifier->training.class_count);
    nci_result_set_integer(ctx, table, "labels", classifier->training.count);
    if (classifier->route == NCI_SOLVED) {
        nci_result_set_real(ctx, table, "residual", classifier->propagator.outcome.residual);
        nci_result_set_integer(ctx, table, "iterations", classifier->propagator.outcome.passes);
    } else if (classifier->route == NCI_PUSHED) {
        nci_result_set_integer(ctx, table, "requests", classifier->crawl.spent);
        nci_result_set_integer(ctx, table, "failed", classifier->crawl.failed);
        nci_result_set_real(ctx, table, "unexplored", classifier->unexplored);
    }
    nci_result_set_text(ctx, table, "stop", classifier->stop);
}

/* The names of the classes as texts of `table`, and NULL after the last. */
static const char **keep_names(netcentral_context *ctx, const netcentral_classifier *classifier,
                               netcentral_result *table) {
    uint32_t count = classifier->prediction.class_count;
    const char **names = NCI_NEW(ctx, const char *, (uint64_t)count + 1);
    for (uint32_t c = 0; names && c < count; c++)
        names[c] = nci_result_keep_text(ctx, table, nci_class_name(&classifier->classes, c));
    return names;
}

static netcentral_status finish(netcentral_result *table, netcentral_status status,
                                netcentral_result **result) {
    if (status == NETCENTRAL_OK)
        return nci_result_finish(table, result);
    netcentral_result_free(table);
    return status;
}

static netcentral_status require_prediction(netcentral_context *ctx,
                                            const netcentral_classifier *classifier) {
    if (classifier->route != NCI_NO_ROUTE)
        return NETCENTRAL_OK;
    return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT, "nothing has been classified yet");
}

/* F = (1 - alpha) D^(1 - sigma) X. Poisson learning's scores are X itself. */
static double score_of(nci_setting setting, double degree, double x) {
    return setting.alpha == 1 ? x
                              : (1 - setting.alpha) * pow(degree, 1 - setting.sigma) * fmax(x, 0);
}

static netcentral_status solved_scores(netcentral_context *ctx, netcentral_classifier *classifier,
                                       uint32_t class_index, double *scores) {
    const nci_training *training = &classifier->training;
    const nci_prediction *prediction = &classifier->prediction;
    const double *degrees = classifier->propagator.system.degrees;
    if (prediction->shares) {
        for (size_t v = 0; v < prediction->node_count; v++)
            for (size_t i = 0; i < NCI_BALLOT_SIZE; i++)
                if (prediction->shares[v].classes[i] == class_index)
                    scores[v] = prediction->shares[v].values[i];
        return NETCENTRAL_OK;
    }
    nci_solve_limits limits = nci_classifier_limits(classifier);
    NCI_TRY(
        nci_propagate_one(ctx, &classifier->propagator, training, &limits, class_index, scores));
    for (size_t v = 0; v < prediction->node_count; v++)
        scores[v] = degrees[v] > 0 ? score_of(training->setting, degrees[v], scores[v]) : 0;
    for (const nci_label *label = training->labels; label < training->labels + training->count;
         label++)
        if (label->node < prediction->node_count && degrees[label->node] == 0 &&
            label->class_index == class_index)
            scores[label->node] = training->setting.alpha < 1 ? 1 - training->setting.alpha : 1;
    return NETCENTRAL_OK;
}

/* Fills a zeroed column that has a place for each node of the prediction. */
static netcentral_status fill_scores(netcentral_context *ctx, netcentral_classifier *classifier,
                                     uint32_t class_index, double *scores) {
    if (classifier->route == NCI_SOLVED)
        return solved_scores(ctx, classifier, class_index, scores);
    if (classifier->route == NCI_ALONG_ARCS)
        return nci_scores_along_arcs(ctx, classifier, class_index, scores);
    nci_scores_by_push(classifier, class_index, scores);
    for (size_t v = 0, rows = 0; v < classifier->prediction.node_count; v++)
        if (has_row(classifier, v))
            scores[rows++] = scores[v];
    return NETCENTRAL_OK;
}

static netcentral_status add_scores(netcentral_context *ctx, netcentral_classifier *classifier,
                                    uint32_t class_index, netcentral_result *table) {
    const char *name = nci_class_name(&classifier->classes, class_index);
    size_t size = sizeof "score_" + strlen(name);
    char *column = NCI_NEW_RAW(ctx, char, size);
    if (!column)
        return NETCENTRAL_ERROR_MEMORY;
    snprintf(column, size, "score_%s", name);
    double *scores = nci_result_add_reals(ctx, table, column);
    nci_free(column);
    return scores ? fill_scores(ctx, classifier, class_index, scores) : NETCENTRAL_ERROR_MEMORY;
}

/* What the options ask for beyond the classes. */
static netcentral_status add_extras(netcentral_context *ctx, netcentral_classifier *classifier,
                                    netcentral_result *table) {
    const nci_prediction *prediction = &classifier->prediction;
    if (strcmp(classifier->stop, "cancelled") == 0)
        return NETCENTRAL_OK;
    for (uint32_t c = 0; classifier->config.scores && c < prediction->class_count; c++)
        NCI_TRY(add_scores(ctx, classifier, c, table));
    if (classifier->config.modularity && classifier->route == NCI_SOLVED) {
        double modularity;
        NCI_TRY(nci_modularity(ctx, classifier->propagator.system.rows,
                               &classifier->propagator.system.layout, prediction->classes,
                               prediction->class_count, &modularity));
        nci_result_set_real(ctx, table, "modularity", modularity);
    }
    return NETCENTRAL_OK;
}

netcentral_status netcentral_classifier_classify(netcentral_context *ctx,
                                                 netcentral_classifier *classifier, uint64_t budget,
                                                 netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, classifier && result);
    NCI_TRY(nci_classifier_run(ctx, classifier, budget));
    const nci_prediction *prediction = &classifier->prediction;
    netcentral_result *table = nci_result_new(ctx, prediction->node_count);
    uint64_t *nodes = nci_result_add_nodes(ctx, table, "node"), unclassified = 0;
    const char **classes = nci_result_add_texts(ctx, table, "class");
    double *confidence = nci_result_add_reals(ctx, table, "confidence");
    const char **names = keep_names(ctx, classifier, table);
    if (!nodes || !classes || !confidence || !names) {
        nci_free(names);
        return finish(table, NETCENTRAL_ERROR_MEMORY, result);
    }
    size_t rows = 0;
    for (size_t v = 0; v < prediction->node_count; v++) {
        if (!has_row(classifier, v))
            continue;
        nodes[rows] = id_of(classifier, v);
        classes[rows] = names[prediction->classes[v]];
        confidence[rows++] = (double)(int32_t)(prediction->confidence[v] * 1e6 + 0.5) / 1e6;
        unclassified += prediction->classes[v] == prediction->class_count;
    }
    nci_free(names);
    summarize(ctx, classifier, table);
    netcentral_status status =
        nci_layout_count(ctx, &classifier->propagator.system.layout, &unclassified);
    nci_result_set_integer(ctx, table, "unclassified", unclassified);
    if (status == NETCENTRAL_OK)
        status = add_extras(ctx, classifier, table);
    nci_result_truncate(table, rows);
    return finish(table, status, result);
}

netcentral_status netcentral_classifier_scores(netcentral_context *ctx,
                                               netcentral_classifier *classifier,
                                               const char *class_name, netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, classifier && class_name && result);
    NCI_TRY(require_prediction(ctx, classifier));
    uint32_t class_index = nci_class_find(&classifier->classes, class_name);
    if (class_index >= classifier->prediction.class_count)
        return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND,
                        "the last classification had no class \"%s\"", class_name);
    size_t count = classifier->prediction.node_count, rows = 0;
    netcentral_result *table = nci_result_new(ctx, count);
    uint64_t *nodes = nci_result_add_nodes(ctx, table, "node");
    double *scores = nci_result_add_reals(ctx, table, "score");
    if (!nodes || !scores)
        return finish(table, NETCENTRAL_ERROR_MEMORY, result);

    netcentral_status status = fill_scores(ctx, classifier, class_index, scores);
    for (size_t v = 0; v < count; v++)
        if (has_row(classifier, v))
            nodes[rows++] = id_of(classifier, v);
    nci_result_truncate(table, rows);
    nci_result_set_text(ctx, table, "class", class_name);
    return finish(table, status, result);
}

/* The new node's neighbours, and what they add up to. */
typedef struct new_node {
    const uint64_t *neighbors;
    const double *weights;
    size_t count;
    double degree;
    double *sums; /* by class, with a spare slot; -INFINITY for a class that is out of reach */
} new_node;

static void add_to(new_node *node, uint32_t class_index, double value) {
    node->sums[class_index] =
        value + (isinf(node->sums[class_index]) ? 0 : node->sums[class_index]);
}

/* Averages the neighbours' rows of X if `linear`, else their shares or their classes. Returns
 * whether any of them had something. */
static bool average(const netcentral_classifier *classifier, new_node *node, bool linear) {
    const nci_prediction *prediction = &classifier->prediction;
    const nci_propagator *propagator = &classifier->propagator;
    for (uint32_t c = 0; c <= prediction->class_count; c++)
        node->sums[c] = -INFINITY;
    for (size_t i = 0; i < node->count; i++) {
        uint64_t v = classifier->route == NCI_PUSHED
                         ? nci_idmap_find(&classifier->crawl.ids, node->neighbors[i])
                         : node->neighbors[i];
        double share = (node->weights ? node->weights[i] : 1) / node->degree;
        if (v >= prediction->node_count || !(share > 0))
            continue;
        size_t count = 0;
        const nci_class_mass *present =
            linear ? nci_training_present(&classifier->training, propagator->system.components[v],
                                          0, prediction->class_count, &count)
                   : NULL;
        for (; count > 0; count--, present++)
            add_to(node, present->class_index,
                   share * propagator->x[v * propagator->columns + present->class_index]);
        for (size_t j = 0; prediction->shares && j < NCI_BALLOT_SIZE; j++)
            add_to(node, prediction->shares[v].classes[j], share * prediction->shares[v].values[j]);
        if (!linear && !prediction->shares)
            add_to(node, prediction->classes[v], share * fmax(prediction->confidence[v], 1e-6));
    }
    for (uint32_t c = 0; c < prediction->class_count; c++)
        if (isfinite(node->sums[c]) && fabs(node->sums[c]) > 1e-290)
            return true;
    return false;
}

/* Leaves the scores in `sums`. Where X is at hand they are what its equation gives the new node. */
static bool score_new_node(const netcentral_classifier *classifier, new_node *node) {
    nci_setting setting = classifier->training.setting;
    bool linear = classifier->route == NCI_SOLVED && classifier->propagator.whole &&
                  !classifier->prediction.shares && !setting.balance;
    if (!linear || !average(classifier, node, true))
        return average(classifier, node, false);
    for (uint32_t c = 0; c < classifier->prediction.class_count; c++)
        if (isfinite(node->sums[c]))
            node->sums[c] = score_of(setting, node->degree, setting.alpha * node->sums[c]);
    return true;
}

static netcentral_status list_scores(netcentral_context *ctx,
                                     const netcentral_classifier *classifier, new_node *node,
                                     nci_ranking *ranking, netcentral_result **result) {
    uint32_t count = classifier->prediction.class_count;
    NCI_TRY(nci_ranking_init(ctx, ranking, count));
    bool reached = score_new_node(classifier, node);
    for (uint32_t c = 0; c < count; c++)
        nci_ranking_offer(ranking, c, node->sums[c]);
    nci_ranking_sort(ranking);
    netcentral_result *table = nci_result_new(ctx, count);
    const char **classes = nci_result_add_texts(ctx, table, "class");
    double *scores = nci_result_add_reals(ctx, table, "score"), total = 0;
    if (!classes || !scores)
        return finish(table, NETCENTRAL_ERROR_MEMORY, result);
    for (uint32_t i = 0; i < count; i++) {
        const char *name = nci_class_name(&classifier->classes, (uint32_t)ranking->items[i].id);
        classes[i] = nci_result_keep_text(ctx, table, name);
        scores[i] = isfinite(ranking->items[i].score) ? ranking->items[i].score : 0;
        total += fmax(scores[i], 0);
    }
    nci_result_set_text(ctx, table, "class", reached ? classes[0] : NULL);
    nci_result_set_real(ctx, table, "confidence", total > 0 ? scores[0] / total : 0);
    return nci_result_finish(table, result);
}

netcentral_status netcentral_classifier_predict(netcentral_context *ctx,
                                                netcentral_classifier *classifier,
                                                const uint64_t *neighbors, const double *weights,
                                                size_t count, netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, classifier && (neighbors || count == 0) && result);
    NCI_TRY(require_prediction(ctx, classifier));
    new_node node = {neighbors, weights, count, 0, NULL};
    for (size_t i = 0; i < count; i++) {
        char name[NCI_SHORT_NAME_SIZE];
        NCI_TRY(nci_graph_check_node(ctx, classifier->graph, neighbors[i]));
        node.degree += weights ? weights[i] : 1;
        if (weights && !(nci_weight_is_usable(weights[i]) && isfinite(node.degree)))
            return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "the edge to node %s has the weight %g",
                            nci_graph_short_name(ctx, classifier->graph, neighbors[i], name),
                            weights[i]);
    }
    nci_ranking ranking = {0};
    node.sums = NCI_NEW_RAW(ctx, double, (uint64_t)classifier->prediction.class_count + 1);
    netcentral_status status =
        node.sums ? list_scores(ctx, classifier, &node, &ranking, result) : NETCENTRAL_ERROR_MEMORY;
    nci_ranking_free(&ranking);
    nci_free(node.sums);
    return status;
}
