/* With few labels, picking the setting that does best on held-out ones mostly picks noise. So the
 * first candidate, which is good on most graphs, is replaced only by one that beats it on the same
 * labels by a clear margin in a sign test. Where too few labels can be held out for that to happen,
 * modularity decides, again only by a clear margin. */
#include "methods/classify/model_selection.h"

#include "base/memory.h"
#include "base/options.h"
#include "methods/classify/modularity.h"

/* Those most unlike the first come early, because large graphs try only the first few. */
static const nci_setting CANDIDATES[] = {
    {0, 0.99, true, true}, {0, 0.9, false, false}, {0, 0.5, true, true},  {0, 1, true, true},
    {0, 0.9, true, true},  {0.5, 0.9, true, true}, {1, 0.99, true, true}, {0, 0.99, true, false},
};

enum { MOST = NCI_LENGTH(CANDIDATES), FEWEST_TO_COMPARE = 25 };
static const double CLEAR_MODULARITY = 0.05;

/* A class with a label or two is reached only by longer walks. */
enum { SCARCE_PER_CLASS = 3 };
static const double SCARCE_ALPHA = 0.997;

static bool is_same(nci_setting a, nci_setting b) {
    return a.sigma == b.sigma && a.alpha == b.alpha && a.balance == b.balance &&
           a.consensus == b.consensus;
}

/* The candidates with the user's overrides applied, without repeats. */
static size_t list_candidates(const nci_setting_overrides *overrides, bool scarce,
                              nci_setting *list) {
    size_t count = 0;
    for (size_t i = 0; i < MOST; i++) {
        nci_setting next = CANDIDATES[i];
        if (next.alpha == 1 && !isnan(overrides->sigma))
            continue;
        next.sigma = isnan(overrides->sigma) ? next.sigma : overrides->sigma;
        next.balance = overrides->balance == NCI_AUTO ? next.balance : overrides->balance;
        next.consensus = overrides->consensus == NCI_AUTO ? next.consensus : overrides->consensus;
        if (i == 0 && scarce && next.balance)
            next.alpha = SCARCE_ALPHA;
        /* Unbalanced, long walks hand the whole graph to the class whose labels have most edges. */
        if (i == 0 && next.sigma > 0 && !next.balance)
            next.alpha = 0.9;
        next.alpha = isnan(overrides->alpha) ? next.alpha : overrides->alpha;
        size_t at = 0;
        while (at < count && !is_same(list[at], next))
            at++;
        if (at == count)
            list[count++] = next;
    }
    return count;
}

nci_choice nci_first_choice(const nci_setting_overrides *overrides) {
    nci_setting list[MOST];
    size_t count = list_candidates(overrides, false, list);
    return (nci_choice){list[0], count == 1 ? "options" : "default", .held_out_accuracy = NAN};
}

/* How much model selection may try. */
typedef struct selection_limits {
    size_t folds, alternatives;
    bool modularity;
} selection_limits;

/* By nci_work. */
static const selection_limits LIMITS[] = {
    {NCI_FOLDS, MOST - 1, true}, {2, 3, false}, {1, 2, false}};

/* A candidate's score on held-out labels. Wins and losses are against the first candidate. */
typedef struct fold_score {
    uint64_t held, right, wins, losses;
} fold_score;

typedef struct model_selection {
    nci_folds *folds;
    nci_validation *first;
    nci_setting candidates[MOST];
    size_t candidate_count;
    bool *first_was_right; /* by label */
} model_selection;

/* Classifies from the other folds, and scores this one. */
static netcentral_status run_fold(netcentral_context *ctx, model_selection *s, size_t candidate,
                                  size_t fold, fold_score *score) {
    nci_folds *folds = s->folds;
    NCI_TRY(nci_run_trial(ctx, folds, fold,
                          (nci_trial){s->candidates[candidate], .ranked = candidate == 0}));
    if (candidate == 0)
        NCI_TRY(nci_validation_record(ctx, s->first, folds));
    double held = 0, rights = 0, wins = 0, losses = 0;
    for (size_t i = 0; i < folds->count; i++) {
        const nci_label *label = &folds->labels[i];
        if (folds->of_label[i] != fold || label->node >= folds->prediction->node_count)
            continue;
        bool right = folds->prediction->classes[label->node] == label->class_index;
        if (candidate == 0)
            s->first_was_right[i] = right;
        held++;
        rights += right;
        wins += right && !s->first_was_right[i];
        losses += !right && s->first_was_right[i];
    }
    double sums[] = {held, rights, wins, losses};
    NCI_TRY(nci_layout_sum(ctx, &folds->propagator->system.layout, sums, NCI_LENGTH(sums)));
    *score = (fold_score){score->held + (uint64_t)sums[0], score->right + (uint64_t)sums[1],
                          score->wins + (uint64_t)sums[2], score->losses + (uint64_t)sums[3]};
    return NETCENTRAL_OK;
}

/* Runs a candidate for as long as it can still beat the first. Leaves its score empty unless it
 * does. */
static netcentral_status try_candidate(netcentral_context *ctx, model_selection *s,
                                       size_t candidate, size_t folds, const fold_score *first,
                                       fold_score *score) {
    fold_score so_far = {0};
    for (size_t fold = 0; fold < folds; fold++) {
        uint64_t first_right = so_far.right + so_far.losses - so_far.wins;
        uint64_t left_to_win = (first->held - first->right) - (so_far.held - first_right);
        if (nci_sign_test(so_far.wins + left_to_win, so_far.losses) < NCI_CLEAR_DEVIATIONS)
            return NETCENTRAL_OK;
        /* One with less than half the lead that a win needs by now will hardly catch up. */
        double needed = NCI_CLEAR_DEVIATIONS * sqrt((double)fold / (double)folds);
        if (fold > 1 ? nci_sign_test(so_far.wins, so_far.losses) < needed / 2
                     : so_far.wins < so_far.losses)
            return NETCENTRAL_OK;
        NCI_TRY(run_fold(ctx, s, candidate, fold, &so_far));
        if (!s->folds->propagator->outcome.converged)
            return NETCENTRAL_OK;
    }
    if (nci_sign_test(so_far.wins, so_far.losses) >= NCI_CLEAR_DEVIATIONS)
        *score = so_far;
    return NETCENTRAL_OK;
}

static netcentral_status choose_by_labels(netcentral_context *ctx, model_selection *s,
                                          selection_limits most, nci_choice *choice) {
    fold_score first = {0};
    size_t folds = 0;
    for (; folds < most.folds && first.held < NCI_ENOUGH_HELD; folds++)
        NCI_TRY(run_fold(ctx, s, 0, folds, &first));
    uint64_t most_right = first.right;
    for (size_t candidate = 1; candidate <= most.alternatives && candidate < s->candidate_count;
         candidate++) {
        fold_score score = {0};
        NCI_TRY(try_candidate(ctx, s, candidate, folds, &first, &score));
        if (score.right > most_right) {
            most_right = score.right;
            choice->setting = s->candidates[candidate];
        }
    }
    choice->reason = "held-out labels";
    choice->held_out = first.held;
    choice->held_out_accuracy = (double)most_right / (double)first.held;
    return NETCENTRAL_OK;
}

static netcentral_status measure_modularity(netcentral_context *ctx, model_selection *s,
                                            nci_setting setting, double *modularity) {
    const nci_system *system = &s->folds->propagator->system;
    NCI_TRY(nci_run_trial(ctx, s->folds, NCI_NO_FOLD, (nci_trial){.setting = setting}));
    return nci_modularity(ctx, system->rows, &system->layout, s->folds->prediction->classes,
                          s->folds->class_count, modularity);
}

/* The other candidate is Poisson learning where the overrides allow it: it mends a first choice
 * whose walks are too short for the graph, which is the fault that modularity shows. */
static netcentral_status choose_by_modularity(netcentral_context *ctx, model_selection *s,
                                              nci_choice *choice) {
    nci_setting candidate = s->candidates[1];
    for (size_t k = 2; k < s->candidate_count; k++)
        candidate = s->candidates[k].alpha > candidate.alpha ? s->candidates[k] : candidate;
    double to_beat, modularity;
    NCI_TRY(measure_modularity(ctx, s, s->candidates[0], &to_beat));
    NCI_TRY(measure_modularity(ctx, s, candidate, &modularity));
    if (s->folds->propagator->outcome.converged && modularity > to_beat + CLEAR_MODULARITY)
        choice->setting = candidate;
    choice->reason = "modularity";
    return NETCENTRAL_OK;
}

netcentral_status nci_select_model(netcentral_context *ctx, nci_folds *folds,
                                   const nci_setting_overrides *overrides, nci_validation *first,
                                   nci_choice *choice) {
    model_selection s = {folds, .first = first};
    *choice = nci_first_choice(overrides);
    bool scarce = folds->count < SCARCE_PER_CLASS * (size_t)folds->class_count;
    s.candidate_count = list_candidates(overrides, scarce, s.candidates);
    choice->setting = s.candidates[0];
    if (s.candidate_count == 1 || folds->class_count == 1)
        return NETCENTRAL_OK;

    selection_limits most = LIMITS[folds->work];
    s.first_was_right = NCI_NEW(ctx, bool, folds->count);
    netcentral_status status = !s.first_was_right ? NETCENTRAL_ERROR_MEMORY
                               : nci_folds_held(folds, most.folds) >= FEWEST_TO_COMPARE
                                   ? choose_by_labels(ctx, &s, most, choice)
                               : most.modularity ? choose_by_modularity(ctx, &s, choice)
                                                 : NETCENTRAL_OK;
    nci_free(s.first_was_right);
    choice->replaced = !is_same(choice->setting, s.candidates[0]);
    return status;
}
