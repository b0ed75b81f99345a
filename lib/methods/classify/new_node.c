/* The class of a node that is not in the graph, without a solve. */
#include "methods/classify/state.h"

#include "base/memory.h"
#include "table/ranking.h"
#include "table/result.h"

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
            node->sums[c] = nci_score_of(setting, node->degree, setting.alpha * node->sums[c]);
    return true;
}

/* Leaves the probabilities in `sums`. `features` may be NULL. */
static netcentral_status ask_model(netcentral_context *ctx, const netcentral_classifier *classifier,
                                   const new_node *node, const netcentral_features *features,
                                   size_t row, bool *reached) {
    const nci_prediction *prediction = &classifier->prediction;
    *reached = features != NULL;
    for (size_t i = 0; i < node->count; i++)
        *reached |= prediction->classes[node->neighbors[i]] != prediction->class_count &&
                    (!node->weights || node->weights[i] > 0);
    float *values = features ? NCI_NEW_RAW(ctx, float, classifier->features->matrix.columns) : NULL;
    netcentral_status status =
        !features ? NETCENTRAL_OK
        : values  ? nci_features_align(ctx, classifier->features, features, row, values)
                  : NETCENTRAL_ERROR_MEMORY;
    nci_newcomer newcomer = {node->neighbors, node->weights, node->count, node->degree, values};
    if (status == NETCENTRAL_OK)
        status = nci_model_predict(ctx, &classifier->model, &newcomer, node->sums);
    nci_free(values);
    return status;
}

static netcentral_status list_scores(netcentral_context *ctx,
                                     const netcentral_classifier *classifier, const double *sums,
                                     bool reached, nci_ranking *ranking,
                                     netcentral_result **result) {
    uint32_t count = classifier->prediction.class_count;
    bool learned = nci_has_learned(classifier);
    NCI_TRY(nci_ranking_init(ctx, ranking, count));
    for (uint32_t c = 0; c < count; c++)
        nci_ranking_offer(ranking, c, learned && !reached ? 0 : sums[c]);
    nci_ranking_sort(ranking);
    netcentral_result *table = nci_result_new(ctx, count);
    const char **classes = nci_result_add_texts(ctx, table, "class");
    double *scores = nci_result_add_reals(ctx, table, "score"), total = 0;
    double *probabilities = nci_result_add_reals(ctx, table, "probability");
    if (!classes || !scores || !probabilities)
        return nci_result_finish_if(NETCENTRAL_ERROR_MEMORY, table, result);
    for (uint32_t i = 0; i < count; i++) {
        const char *name = nci_class_name(&classifier->classes, (uint32_t)ranking->items[i].id);
        classes[i] = nci_result_keep_text(ctx, table, name);
        scores[i] = isfinite(ranking->items[i].score) ? ranking->items[i].score : 0;
        probabilities[i] =
            learned && reached && classifier->assessment.calibrated ? scores[i] : NAN;
        total += fmax(scores[i], 0);
    }
    nci_result_set_text(ctx, table, "class", reached ? classes[0] : NULL);
    nci_result_set_real(ctx, table, "confidence", total > 0 ? scores[0] / total : 0);
    nci_result_set_real(ctx, table, "probability", probabilities[0]);
    return nci_result_finish(table, result);
}

static netcentral_status predict(netcentral_context *ctx, const netcentral_classifier *classifier,
                                 new_node node, const netcentral_features *features, size_t row,
                                 netcentral_result **result) {
    NCI_TRY(nci_require_answer(ctx, classifier));
    if (features && !(classifier->features && nci_has_learned(classifier)))
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT, "the last classification had no features");
    for (size_t i = 0; i < node.count; i++) {
        char name[NCI_SHORT_NAME_SIZE];
        NCI_TRY(nci_graph_check_node(ctx, classifier->graph, node.neighbors[i]));
        node.degree += node.weights ? node.weights[i] : 1;
        if (node.weights && !(nci_weight_is_usable(node.weights[i]) && isfinite(node.degree)))
            return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "the edge to node %s has the weight %g",
                            nci_graph_short_name(ctx, classifier->graph, node.neighbors[i], name),
                            node.weights[i]);
    }
    node.sums = NCI_NEW_RAW(ctx, double, (uint64_t)classifier->prediction.class_count + 1);
    if (!node.sums)
        return NETCENTRAL_ERROR_MEMORY;
    nci_ranking ranking = {0};
    bool reached = !nci_has_learned(classifier) && score_new_node(classifier, &node);
    netcentral_status status = nci_has_learned(classifier)
                                   ? ask_model(ctx, classifier, &node, features, row, &reached)
                                   : NETCENTRAL_OK;
    if (status == NETCENTRAL_OK)
        status = list_scores(ctx, classifier, node.sums, reached, &ranking, result);
    nci_ranking_free(&ranking);
    nci_free(node.sums);
    return status;
}

netcentral_status netcentral_classifier_predict(netcentral_context *ctx,
                                                netcentral_classifier *classifier,
                                                const uint64_t *neighbors, const double *weights,
                                                size_t count, netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, classifier && (neighbors || count == 0) && result);
    return predict(ctx, classifier, (new_node){neighbors, weights, .count = count}, NULL, 0,
                   result);
}

netcentral_status netcentral_classifier_predict_with_features(
    netcentral_context *ctx, netcentral_classifier *classifier, const uint64_t *neighbors,
    const double *weights, size_t count, const netcentral_features *features, size_t row,
    netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, classifier && (neighbors || count == 0) && features && result);
    return predict(ctx, classifier, (new_node){neighbors, weights, .count = count}, features, row,
                   result);
}
