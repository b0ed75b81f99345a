/* What callers get from a classification: classes, and one class's column. */
#include "methods/classify/state.h"

#include "base/memory.h"
#include "methods/classify/modularity.h"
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
    nci_result_set_text(ctx, table, "method",
                        nci_has_learned(classifier) ? "learned" : method_name(choice->setting));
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
        scores[v] = degrees[v] > 0 ? nci_score_of(training->setting, degrees[v], scores[v]) : 0;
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
    if (nci_has_learned(classifier)) {
        nci_fill_shares(classifier, class_index, 0, scores);
        return NETCENTRAL_OK;
    }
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
    NCI_TRY(nci_add_assessment(ctx, classifier, table));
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
        return nci_result_finish_if(NETCENTRAL_ERROR_MEMORY, table, result);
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
    return nci_result_finish_if(status, table, result);
}

static netcentral_status list_class(netcentral_context *ctx, netcentral_classifier *classifier,
                                    const char *class_name, bool calibrated,
                                    netcentral_result **result) {
    NCI_TRY(nci_require_answer(ctx, classifier));
    uint32_t class_index = nci_class_find(&classifier->classes, class_name);
    if (class_index >= classifier->prediction.class_count)
        return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND,
                        "the last classification had no class \"%s\"", class_name);
    if (calibrated && !classifier->assessment.tried)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "the last classification has no probabilities; they need `calibrate`, and "
                        "a solve on the whole graph");
    size_t count = classifier->prediction.node_count, rows = 0;
    netcentral_result *table = nci_result_new(ctx, count);
    uint64_t *nodes = nci_result_add_nodes(ctx, table, "node");
    double *values = nci_result_add_reals(ctx, table, calibrated ? "probability" : "score");
    netcentral_status status = nodes && values ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
    if (status == NETCENTRAL_OK && calibrated)
        nci_fill_shares(classifier, class_index, NAN, values);
    else if (status == NETCENTRAL_OK)
        status = fill_scores(ctx, classifier, class_index, values);
    for (size_t v = 0; nodes && v < count; v++)
        if (has_row(classifier, v))
            nodes[rows++] = id_of(classifier, v);
    nci_result_truncate(table, rows);
    nci_result_set_text(ctx, table, "class", class_name);
    return nci_result_finish_if(status, table, result);
}

netcentral_status netcentral_classifier_scores(netcentral_context *ctx,
                                               netcentral_classifier *classifier,
                                               const char *class_name, netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, classifier && class_name && result);
    return list_class(ctx, classifier, class_name, false, result);
}

netcentral_status netcentral_classifier_probabilities(netcentral_context *ctx,
                                                      netcentral_classifier *classifier,
                                                      const char *class_name,
                                                      netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, classifier && class_name && result);
    return list_class(ctx, classifier, class_name, true, result);
}
