/* Semi-supervised classification. Y has a 1 for each label, with a column for each class. A node
 * takes the class of its largest score in
 *
 *     F = (1 - alpha) (I - alpha D^-sigma W D^(sigma - 1))^-1 Y
 *
 * (Avrachenkov, Goncalves, Mishenin and Sokol, "Generalized optimization framework for
 * graph-based semi-supervised learning", 2012). As F = (1 - alpha) D^(1 - sigma) X with (D -
 * alpha W) X = D^sigma Y, one symmetric system serves every sigma. Its limit at alpha = 1, with
 * centred labels, is Poisson learning (Calder, Cook, Thorpe and Slepcev 2020).
 *
 * This file picks the route and runs it. That of solve.c goes through model_selection.c for the
 * setting, propagation.c for X, and prediction.c for the classes; or, with features or where
 * neighbours differ, through learning.c. */
#include "methods/classify/state.h"

#include "base/memory.h"
#include "base/order.h"
#include "base/parallel.h"

#include <stdlib.h>

/* Without a solve, a larger alpha costs many more requests, and no model is selected. */
static const double UNSOLVED_ALPHA = 0.9;

static int compare_labels(const void *left, const void *right) {
    const nci_label *a = left, *b = right;
    return NCI_COMPARE(a->id, b->id);
}

static netcentral_status sort_labels(netcentral_context *ctx, netcentral_classifier *classifier) {
    size_t count = classifier->labelled.count;
    nci_free(classifier->labels);
    classifier->labels = NCI_NEW_RAW(ctx, nci_label, count);
    if (!classifier->labels)
        return NETCENTRAL_ERROR_MEMORY;

    for (size_t i = 0; i < count; i++) {
        uint64_t id = classifier->labelled.keys[i];
        classifier->labels[i] =
            (nci_label){nci_layout_place(&classifier->propagator.system.layout, id),
                        classifier->label_classes[i], id};
    }
    qsort(classifier->labels, count, sizeof *classifier->labels, compare_labels);
    return NETCENTRAL_OK;
}

nci_solve_limits nci_classifier_limits(const netcentral_classifier *classifier) {
    const nci_classifier_config *config = &classifier->config;
    const nci_propagator *propagator = &classifier->propagator;
    double usual = propagator->system.layout.total < 10000 ? 1e-9 : 1e-6;
    return (nci_solve_limits){isnan(config->tolerance) ? usual : config->tolerance,
                              config->max_iterations == NCI_AUTO_INTEGER ? 0
                                                                         : config->max_iterations,
                              true, "classifying"};
}

/* The first thing that is asked for and that only a solve gives, or NULL. */
static const char *needs_solve(const netcentral_classifier *classifier, const double *priors) {
    const nci_classifier_config *config = &classifier->config;
    return priors                                 ? "priors need"
           : classifier->features                 ? "`features` need"
           : config->method == NCI_LEARNED        ? "`method=learned` needs"
           : classifier->overrides.alpha == 1     ? "`method=poisson` needs"
           : classifier->overrides.consensus == 1 ? "`consensus` needs"
           : !isnan(config->coverage)             ? "`coverage` needs"
           : classifier->must_calibrate           ? "`calibrate` needs"
           : classifier->every_label              ? "`contradicted` needs"
                                                  : NULL;
}

static netcentral_status prepare_unsolved(netcentral_context *ctx,
                                          netcentral_classifier *classifier, const double *priors,
                                          const char *route) {
    nci_setting_overrides overrides = classifier->overrides;
    if (needs_solve(classifier, priors))
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "%s a solve on the whole undirected graph, which is not done %s",
                        needs_solve(classifier, priors), route);
    bool fixed = !isnan(overrides.alpha) && !isnan(overrides.sigma);
    overrides.consensus = false;
    overrides.alpha = isnan(overrides.alpha) ? UNSOLVED_ALPHA : overrides.alpha;
    classifier->choice = nci_first_choice(&overrides);
    classifier->choice.reason = fixed ? "options" : "default";
    classifier->labels_at_selection = 0;
    return nci_training_init(ctx, &classifier->training, NULL, classifier->labels,
                             classifier->labelled.count, nci_class_count(classifier),
                             classifier->choice.setting);
}

static netcentral_status run_route(netcentral_context *ctx, netcentral_classifier *classifier,
                                   nci_route route, const double *priors, uint64_t budget) {
    NCI_TRY(sort_labels(ctx, classifier));
    if (route == NCI_SOLVED)
        return nci_classify_by_solve(ctx, classifier, priors);
    if (route == NCI_ALONG_ARCS) {
        NCI_TRY(prepare_unsolved(ctx, classifier, priors, "with `follow_arcs`"));
        return nci_classify_along_arcs(ctx, classifier);
    }
    NCI_TRY(prepare_unsolved(ctx, classifier, priors,
                             "under a budget or on a graph that cannot be enumerated"));
    return nci_classify_by_push(ctx, classifier, budget);
}

void nci_classifier_drop_answer(netcentral_classifier *classifier) {
    classifier->route = NCI_NO_ROUTE;
    classifier->current = false;
    classifier->assessment = (nci_assessment){0};
    nci_model_free(&classifier->model);
    nci_prediction_free(&classifier->prediction);
    nci_training_free(&classifier->training);
    nci_classifier_drop_pushes(classifier);
}

netcentral_status nci_require_answer(netcentral_context *ctx,
                                     const netcentral_classifier *classifier) {
    if (classifier->route != NCI_NO_ROUTE)
        return NETCENTRAL_OK;
    return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT, "nothing has been classified yet");
}

netcentral_status nci_classifier_run(netcentral_context *ctx, netcentral_classifier *classifier,
                                     uint64_t budget) {
    const netcentral_graph *graph = classifier->graph;
    if (classifier->labelled.count == 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "there are no labels to classify from");
    nci_route route = NCI_SOLVED;
    if (budget != NETCENTRAL_UNLIMITED || !nci_graph_is_numbered(graph))
        route = NCI_PUSHED;
    else if (classifier->config.follow_arcs && nci_graph_is(graph, NETCENTRAL_DIRECTED))
        route = NCI_ALONG_ARCS;
    if (classifier->current && route == classifier->route)
        return NETCENTRAL_OK;

    nci_classifier_drop_answer(classifier);
    double *priors;
    netcentral_status status = nci_classifier_priors(ctx, classifier, &priors);
    if (status == NETCENTRAL_OK) {
        nci_threads_hold(ctx);
        status = nci_threads_release(ctx, run_route(ctx, classifier, route, priors, budget));
    }
    nci_free(priors);

    if (nci_is_stop(status) && classifier->prediction.classes)
        classifier->stop = nci_stop_name(status);
    else if (status != NETCENTRAL_OK)
        return status;
    if (!classifier->fixed)
        nci_prediction_keep_labels(&classifier->prediction, classifier->labels,
                                   classifier->labelled.count, true);
    classifier->route = route;
    classifier->current = status == NETCENTRAL_OK && route != NCI_PUSHED &&
                          (route != NCI_SOLVED || classifier->propagator.outcome.converged);
    return NETCENTRAL_OK;
}
