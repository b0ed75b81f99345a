/* One classification: picks the route and the setting, and runs them. */
#include "methods/classify/state.h"

#include "base/memory.h"
#include "base/parallel.h"

#include <stdlib.h>

/* Without a solve each further step of a walk is dear, and nothing is tuned. */
static const double UNSOLVED_ALPHA = 0.9;

static int compare_labels(const void *left, const void *right) {
    const nci_label *a = left, *b = right;
    return (a->id > b->id) - (a->id < b->id);
}

static netcentral_status sort_labels(netcentral_context *ctx, netcentral_classifier *classifier) {
    size_t count = classifier->labelled.count;
    nci_free(classifier->labels);
    classifier->labels = NCI_NEW_RAW(ctx, nci_label, count);
    if (!classifier->labels)
        return NETCENTRAL_ERROR_MEMORY;

    for (size_t i = 0; i < count; i++) {
        uint64_t id = classifier->labelled.keys[i];
        classifier->labels[i] = (nci_label){nci_layout_place(&classifier->engine.system.layout, id),
                                            classifier->label_classes[i], id};
    }
    qsort(classifier->labels, count, sizeof *classifier->labels, compare_labels);
    return NETCENTRAL_OK;
}

nci_effort nci_classifier_effort(const netcentral_classifier *classifier) {
    const nci_classifier_config *config = &classifier->config;
    const nci_engine *engine = &classifier->engine;
    double usual = engine->system.layout.total < 10000 ? 1e-9 : 1e-6;
    return (nci_effort){isnan(config->tolerance) ? usual : config->tolerance,
                        config->max_iterations == NCI_AUTO_INTEGER ? 0 : config->max_iterations,
                        true, "classifying"};
}

static netcentral_status sow(netcentral_context *ctx, netcentral_classifier *classifier,
                             const nci_system *system) {
    return nci_seeds_init(ctx, &classifier->seeds, system, classifier->labels,
                          classifier->labelled.count, nci_class_count(classifier),
                          classifier->choice.setting);
}

/* A few more labels will not change the choice, and keeping it keeps the warm start. */
static netcentral_status choose(netcentral_context *ctx, netcentral_classifier *classifier) {
    size_t count = classifier->labelled.count;
    if (2 * count < 3 * classifier->tuned_labels)
        return NETCENTRAL_OK;
    classifier->tuned_labels = 0;
    netcentral_status status =
        nci_tune(ctx, &classifier->engine, &classifier->wish, classifier->labels, count,
                 nci_class_count(classifier), &classifier->choice, &classifier->verdict);
    if (status == NETCENTRAL_OK)
        classifier->tuned_labels = count;
    else if (status == NETCENTRAL_CANCELLED && classifier->verdict.classes)
        nci_verdict_keep_labels(&classifier->verdict, classifier->labels, count, true);
    return status;
}

static netcentral_status solve(netcentral_context *ctx, netcentral_classifier *classifier,
                               const double *priors) {
    nci_engine *engine = &classifier->engine;
    NCI_TRY(nci_engine_open(ctx, engine, classifier->graph));
    engine->outcome = (nci_outcome){0};
    netcentral_status status = choose(ctx, classifier);
    if (status != NETCENTRAL_OK && status != NETCENTRAL_CANCELLED)
        return status;
    NCI_TRY(sow(ctx, classifier, &engine->system));
    if (status == NETCENTRAL_OK) {
        engine->outcome = (nci_outcome){.passes = engine->outcome.passes, .converged = true};
        nci_effort effort = nci_classifier_effort(classifier);
        status = nci_judge(ctx, engine, &classifier->seeds, priors, &effort, &classifier->verdict);
        classifier->stop = engine->outcome.converged ? "complete" : "iterations";
        if (status == NETCENTRAL_OK && !engine->outcome.converged)
            nci_notice(
                ctx,
                "warning: the solver did not converge: its residual is %.2g, above the `tolerance`",
                engine->outcome.residual);
    }
    if (status == NETCENTRAL_CANCELLED && !classifier->verdict.shares)
        engine->outcome.residual = NAN;
    return status;
}

static netcentral_status prepare_unsolved(netcentral_context *ctx,
                                          netcentral_classifier *classifier, const double *priors,
                                          const char *route) {
    nci_wish wish = classifier->wish;
    const char *needy = priors                ? "priors need"
                        : wish.alpha == 1     ? "`method=poisson` needs"
                        : wish.consensus == 1 ? "`consensus` needs"
                                              : NULL;
    if (needy)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "%s a solve on the whole undirected graph, which is not done %s", needy,
                        route);
    bool fixed = !isnan(wish.alpha) && !isnan(wish.sigma);
    wish.consensus = false;
    wish.alpha = isnan(wish.alpha) ? UNSOLVED_ALPHA : wish.alpha;
    classifier->choice = nci_first_choice(&wish);
    classifier->choice.reason = fixed ? "options" : "default";
    classifier->tuned_labels = 0;
    return sow(ctx, classifier, NULL);
}

static netcentral_status follow(netcentral_context *ctx, netcentral_classifier *classifier,
                                nci_route route, const double *priors, uint64_t budget) {
    NCI_TRY(sort_labels(ctx, classifier));
    if (route == NCI_SOLVED)
        return solve(ctx, classifier, priors);
    if (route == NCI_ALONG_ARCS) {
        NCI_TRY(prepare_unsolved(ctx, classifier, priors, "with `follow_arcs`"));
        return nci_classify_along_arcs(ctx, classifier);
    }
    NCI_TRY(prepare_unsolved(ctx, classifier, priors,
                             "under a budget or on a graph that cannot be enumerated"));
    return nci_classify_by_push(ctx, classifier, budget);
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

    classifier->route = NCI_NO_ROUTE;
    classifier->current = false;
    nci_verdict_free(&classifier->verdict);
    nci_seeds_free(&classifier->seeds);
    nci_classifier_drop_pushes(classifier);
    double *priors;
    netcentral_status status = nci_classifier_priors(ctx, classifier, &priors);
    if (status == NETCENTRAL_OK) {
        nci_threads_hold(ctx);
        status = nci_threads_release(ctx, follow(ctx, classifier, route, priors, budget));
    }
    nci_free(priors);

    if (nci_is_stop(status) && classifier->verdict.classes)
        classifier->stop = nci_stop_name(status);
    else if (status != NETCENTRAL_OK)
        return status;
    classifier->route = route;
    classifier->current = status == NETCENTRAL_OK && route != NCI_PUSHED &&
                          (route != NCI_SOLVED || classifier->engine.outcome.converged);
    return NETCENTRAL_OK;
}
