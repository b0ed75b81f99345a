/* A classification of the whole undirected graph. It selects a model by held-out labels, runs that
 * on all labels, and judges the answer by what the held-out ones got. */
#include "methods/classify/state.h"

#include "methods/classify/learning.h"

/* The labels to hold out for a diffusion's probabilities, by nci_work. */
static const size_t WANTED_HELD[] = {NCI_ENOUGH_HELD, 100, NCI_FEW_HELD};

typedef struct solving {
    netcentral_classifier *classifier;
    const double *priors;
    nci_solve_limits limits;
    nci_folds folds;
    nci_learning learning;
} solving;

static bool calibrates(const netcentral_classifier *classifier) {
    return classifier->config.calibrate || classifier->every_label;
}

/* Goes on from the folds that model selection held out, if they were of the same method. */
static netcentral_status validate_diffusion(netcentral_context *ctx, solving *s) {
    netcentral_classifier *classifier = s->classifier;
    nci_validation *validation = &classifier->validation;
    nci_folds *folds = &s->folds;
    size_t wanted = classifier->every_label ? SIZE_MAX : WANTED_HELD[folds->work];
    size_t count = calibrates(classifier) ? nci_folds_needed(folds, wanted) : 0;
    folds->too_rough |= classifier->fixed;
    if (s->priors || folds->too_rough || classifier->choice.replaced)
        NCI_TRY(nci_validation_start(ctx, validation, folds));
    while (validation->folds < count) {
        NCI_TRY(nci_run_sound_trial(
            ctx, folds, validation->folds,
            (nci_trial){classifier->choice.setting, s->priors, &s->limits, true}));
        NCI_TRY(nci_validation_record(ctx, validation, folds));
    }
    return NETCENTRAL_OK;
}

/* Whoever sets a parameter of the diffusion wants one. A cluster has no learned method. */
static bool may_learn(const netcentral_classifier *classifier) {
    const nci_setting_overrides *o = &classifier->overrides;
    return isnan(o->sigma) && isnan(o->alpha) && o->balance == NCI_AUTO &&
           o->consensus == NCI_AUTO && !classifier->propagator.system.layout.ops;
}

static netcentral_status select_model(netcentral_context *ctx, solving *s) {
    netcentral_classifier *classifier = s->classifier;
    nci_choice *choice = &classifier->choice;
    classifier->labels_at_selection = 0;
    NCI_TRY(nci_validation_start(ctx, &classifier->validation, &s->folds));
    NCI_TRY(
        nci_select_model(ctx, &s->folds, &classifier->overrides, &classifier->validation, choice));
    if (s->folds.class_count > 1)
        NCI_TRY(validate_diffusion(ctx, s));
    if (may_learn(classifier))
        NCI_TRY(
            nci_learning_challenge(ctx, &s->learning, &classifier->validation, &choice->learned));
    if (choice->learned)
        choice->reason = "held-out labels";
    else
        nci_learning_free(&s->learning);
    classifier->labels_at_selection = s->folds.count;
    return NETCENTRAL_OK;
}

/* A few more labels will not change the choice, and keeping it keeps the warm start. */
static bool is_selection_due(const netcentral_classifier *classifier) {
    size_t now = classifier->labelled.count, then = classifier->labels_at_selection;
    return 2 * now >= 3 * then || classifier->every_label ||
           (now > then && calibrates(classifier) && classifier->validation.count < NCI_FEWEST_HELD);
}

static netcentral_status choose(netcentral_context *ctx, solving *s) {
    netcentral_classifier *classifier = s->classifier;
    bool must_learn = classifier->features || classifier->config.method == NCI_LEARNED;
    bool due = must_learn || is_selection_due(classifier);
    if (due) {
        classifier->choice = nci_first_choice(&classifier->overrides);
        classifier->choice.learned = must_learn;
    }
    if (must_learn)
        classifier->choice.reason =
            classifier->config.method == NCI_LEARNED ? "options" : "features";
    bool has_trials =
        calibrates(classifier) || !classifier->fixed || isnan(classifier->overrides.alpha);
    if (!classifier->choice.learned && !(due && has_trials))
        return NETCENTRAL_OK;
    NCI_TRY(nci_folds_assign(ctx, &s->folds, classifier->config.seed));
    return due && !must_learn ? select_model(ctx, s) : NETCENTRAL_OK;
}

/* A large graph takes a third fold only for want of labels. */
static size_t folds_to_learn(const solving *s) {
    enum { FEW_FOLDS = 2, FEW_HELD = 60 };
    size_t wanted = s->classifier->every_label ? SIZE_MAX : NCI_ENOUGH_HELD;
    if (s->folds.work == NCI_LARGE_WORK && !s->classifier->every_label)
        wanted = NCI_MIN(wanted, NCI_MAX(nci_folds_held(&s->folds, FEW_FOLDS), FEW_HELD));
    return nci_folds_needed(&s->folds, wanted);
}

static netcentral_status learn(netcentral_context *ctx, solving *s) {
    netcentral_classifier *classifier = s->classifier;
    nci_learning *learning = &s->learning;
    nci_outcome *outcome = &classifier->propagator.outcome;
    learning->diffusion = (nci_trial){classifier->choice.setting, NULL, &s->limits, false};
    if (!learning->examples)
        NCI_TRY(nci_learning_validate(ctx, learning, folds_to_learn(s)));
    *outcome = (nci_outcome){.passes = outcome->passes, .converged = true};
    NCI_TRY(
        nci_learning_classify(ctx, learning, &classifier->training, s->priors, &classifier->model));
    nci_validation *validation = &classifier->validation;
    nci_validation_free(validation);
    *validation = learning->validation;
    learning->validation = (nci_validation){0};

    size_t right = 0;
    for (size_t i = 0; i < validation->count; i++)
        right += validation->held[i].predicted == validation->held[i].given;
    classifier->choice.held_out = validation->count;
    classifier->choice.held_out_accuracy =
        validation->count ? (double)right / (double)validation->count : NAN;
    return NETCENTRAL_OK;
}

static netcentral_status diffuse(netcentral_context *ctx, solving *s) {
    netcentral_classifier *classifier = s->classifier;
    nci_propagator *propagator = &classifier->propagator;
    propagator->outcome = (nci_outcome){.passes = propagator->outcome.passes, .converged = true};
    classifier->training.ranked = calibrates(classifier);
    nci_prediction_free(&classifier->prediction);
    return nci_predict(ctx, propagator, &classifier->training, s->priors, &s->limits,
                       &classifier->prediction);
}

static netcentral_status solve(netcentral_context *ctx, solving *s) {
    netcentral_classifier *classifier = s->classifier;
    const nci_propagator *propagator = &classifier->propagator;
    nci_prediction *prediction = &classifier->prediction;
    netcentral_status status = choose(ctx, s);
    if (status != NETCENTRAL_OK && status != NETCENTRAL_CANCELLED)
        return status;
    NCI_TRY(nci_training_init(ctx, &classifier->training, &propagator->system, s->folds.labels,
                              s->folds.count, s->folds.class_count, classifier->choice.setting));
    bool from_trial = status == NETCENTRAL_CANCELLED || classifier->choice.learned;
    if (status == NETCENTRAL_OK)
        status = classifier->choice.learned ? learn(ctx, s) : diffuse(ctx, s);
    /* After a cancel, the classes may be those of a trial that lacked some labels. */
    if (status == NETCENTRAL_CANCELLED && from_trial && prediction->classes)
        nci_prediction_keep_labels(prediction, s->folds.labels, s->folds.count, true);
    NCI_TRY(status);

    classifier->stop = propagator->outcome.converged ? "complete" : "iterations";
    if (!propagator->outcome.converged)
        nci_notice(
            ctx,
            "warning: the solver did not converge: its residual is %.2g, above the `tolerance`",
            propagator->outcome.residual);
    if (!calibrates(classifier))
        return NETCENTRAL_OK;
    return nci_assess(ctx, &classifier->validation, &propagator->system, &classifier->training,
                      s->priors, classifier->config.coverage, prediction, &classifier->assessment);
}

netcentral_status nci_classify_by_solve(netcentral_context *ctx, netcentral_classifier *classifier,
                                        const double *priors) {
    nci_propagator *propagator = &classifier->propagator;
    NCI_TRY(nci_propagator_open(ctx, propagator, classifier->graph));
    propagator->outcome = (nci_outcome){0};
    solving s = {classifier, priors, nci_classifier_limits(classifier),
                 .folds = {propagator, classifier->labels, classifier->labelled.count,
                           nci_class_count(classifier), .prediction = &classifier->prediction}};
    s.learning =
        (nci_learning){&s.folds, classifier->features ? &classifier->features->matrix : NULL,
                       .every_label = classifier->every_label, .seed = classifier->config.seed};
    netcentral_status status = solve(ctx, &s);
    nci_learning_free(&s.learning);
    nci_folds_free(&s.folds);
    if (status == NETCENTRAL_CANCELLED && !classifier->prediction.shares)
        propagator->outcome.residual = NAN;
    return status;
}
