/* With few labels, picking the setting that does best on held-out ones mostly picks noise. So the
 * first candidate, which is good on most graphs, is replaced only by one that beats it on the same
 * labels by a clear margin in a sign test. Where too few labels can be held out for that to happen,
 * modularity decides, again only by a clear margin. */
#include "methods/classify/model_selection.h"

#include "base/memory.h"
#include "base/options.h"
#include "base/order.h"
#include "base/parallel.h"
#include "base/random.h"
#include "methods/classify/modularity.h"

#include <stdlib.h>

/* Those most unlike the first come early, because large graphs try only the first few. */
static const nci_setting CANDIDATES[] = {
    {0, 0.99, true, true}, {0, 0.9, false, false}, {0, 0.5, true, true},  {0, 1, true, true},
    {0, 0.9, true, true},  {0.5, 0.9, true, true}, {1, 0.99, true, true}, {0, 0.99, true, false},
};

enum { MOST = NCI_LENGTH(CANDIDATES), FOLDS = 5, FEWEST_HELD = 25, ENOUGH_HELD = 2000 };
static const double CLEAR_DEVIATIONS = 2.5, CLEAR_MODULARITY = 0.05;

/* A class with a label or two is reached only by longer walks. */
enum { SCARCE_PER_CLASS = 3 };
static const double SCARCE_ALPHA = 0.997;

/* A candidate that needs more passes than this is not worth its time. */
static const nci_solve_limits TRIAL = {.tolerance = 1e-4, .max_passes = 600, .stage = "tuning"};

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
    return (nci_choice){list[0], count == 1 ? "options" : "default", 0, NAN};
}

/* Work is counted in arcs, and a node costs about as much as this many. */
enum { ARCS_PER_NODE = 16, SMALL_WORK = 1000000, MEDIUM_WORK = 10000000 };

/* How much model selection may try. */
typedef struct selection_limits {
    size_t folds, alternatives;
    bool modularity;
} selection_limits;

/* A candidate's score on held-out labels. Wins and losses are against the first candidate. */
typedef struct validation {
    uint64_t held, right, wins, losses;
} validation;

typedef struct model_selection {
    nci_propagator *propagator;
    const nci_label *labels;
    size_t label_count;
    uint32_t class_count;
    nci_prediction *prediction;

    nci_setting candidates[MOST];
    size_t candidate_count;

    uint8_t *folds; /* by label; FOLDS for a class's only one, which is never held out */
    nci_label *fold_labels;
    bool *first_was_right; /* by label */
} model_selection;

static netcentral_status try_setting(netcentral_context *ctx, model_selection *s,
                                     nci_setting setting, const nci_label *labels, size_t count) {
    nci_training training;
    nci_prediction_free(s->prediction);
    s->propagator->outcome.converged = true;
    s->propagator->whole = false;
    netcentral_status status = nci_training_init(ctx, &training, &s->propagator->system, labels,
                                                 count, s->class_count, setting);
    if (status == NETCENTRAL_OK)
        status = nci_predict(ctx, s->propagator, &training, NULL, &TRIAL, s->prediction);
    s->propagator->whole = false;
    nci_training_free(&training);
    return status;
}

typedef struct shuffled_label {
    uint32_t class_index, label;
    uint64_t draw;
} shuffled_label;

static int compare_shuffled(const void *left, const void *right) {
    const shuffled_label *a = left, *b = right;
    if (a->class_index != b->class_index)
        return NCI_COMPARE(a->class_index, b->class_index);
    return NCI_COMPARE(a->draw, b->draw);
}

/* Assigns each class's labels to the folds in turn, and counts those in the first `used` folds. */
static netcentral_status assign_folds(netcentral_context *ctx, model_selection *s, uint64_t seed,
                                      size_t used, uint64_t *held) {
    shuffled_label *shuffled = NCI_NEW_RAW(ctx, shuffled_label, s->label_count);
    if (!shuffled)
        return NETCENTRAL_ERROR_MEMORY;
    for (uint32_t i = 0; i < s->label_count; i++)
        shuffled[i] = (shuffled_label){s->labels[i].class_index, i,
                                       nci_random_stream(seed, s->labels[i].id).state};
    qsort(shuffled, s->label_count, sizeof *shuffled, compare_shuffled);
    *held = 0;
    for (size_t i = 0, assigned = 0; i < s->label_count; i++) {
        bool alone =
            (i == 0 || shuffled[i - 1].class_index != shuffled[i].class_index) &&
            (i + 1 == s->label_count || shuffled[i + 1].class_index != shuffled[i].class_index);
        s->folds[shuffled[i].label] = alone ? FOLDS : assigned++ % FOLDS;
        *held += s->folds[shuffled[i].label] < used;
    }
    nci_free(shuffled);
    return NETCENTRAL_OK;
}

/* How many standard deviations a candidate is ahead of the first. */
static double sign_test(uint64_t wins, uint64_t losses) {
    return ((double)wins - (double)losses) / sqrt((double)(wins + losses + 1));
}

/* Classifies from the other folds, and scores this one. */
static netcentral_status run_fold(netcentral_context *ctx, model_selection *s, size_t candidate,
                                  size_t fold, validation *score) {
    size_t kept = 0;
    for (size_t i = 0; i < s->label_count; i++)
        if (s->folds[i] != fold)
            s->fold_labels[kept++] = s->labels[i];
    NCI_TRY(try_setting(ctx, s, s->candidates[candidate], s->fold_labels, kept));
    double held = 0, rights = 0, wins = 0, losses = 0;
    for (size_t i = 0; i < s->label_count; i++) {
        if (s->folds[i] != fold || s->labels[i].node >= s->prediction->node_count)
            continue;
        bool right = s->prediction->classes[s->labels[i].node] == s->labels[i].class_index;
        if (candidate == 0)
            s->first_was_right[i] = right;
        held++;
        rights += right;
        wins += right && !s->first_was_right[i];
        losses += !right && s->first_was_right[i];
    }
    double sums[] = {held, rights, wins, losses};
    NCI_TRY(nci_layout_sum(ctx, &s->propagator->system.layout, sums, NCI_LENGTH(sums)));
    *score = (validation){score->held + (uint64_t)sums[0], score->right + (uint64_t)sums[1],
                          score->wins + (uint64_t)sums[2], score->losses + (uint64_t)sums[3]};
    return NETCENTRAL_OK;
}

/* Runs a candidate for as long as it can still beat the first. Leaves its score empty unless it
 * does. */
static netcentral_status try_candidate(netcentral_context *ctx, model_selection *s,
                                       size_t candidate, size_t folds, const validation *first,
                                       validation *score) {
    validation so_far = {0};
    for (size_t fold = 0; fold < folds; fold++) {
        uint64_t first_right = so_far.right + so_far.losses - so_far.wins;
        uint64_t left_to_win = (first->held - first->right) - (so_far.held - first_right);
        if (sign_test(so_far.wins + left_to_win, so_far.losses) < CLEAR_DEVIATIONS)
            return NETCENTRAL_OK;
        /* One with less than half the lead that a win needs by now will hardly catch up. */
        double needed = CLEAR_DEVIATIONS * sqrt((double)fold / (double)folds);
        if (fold > 1 ? sign_test(so_far.wins, so_far.losses) < needed / 2
                     : so_far.wins < so_far.losses)
            return NETCENTRAL_OK;
        NCI_TRY(run_fold(ctx, s, candidate, fold, &so_far));
        if (!s->propagator->outcome.converged)
            return NETCENTRAL_OK;
    }
    if (sign_test(so_far.wins, so_far.losses) >= CLEAR_DEVIATIONS)
        *score = so_far;
    return NETCENTRAL_OK;
}

static netcentral_status choose_by_labels(netcentral_context *ctx, model_selection *s,
                                          selection_limits most, nci_choice *choice) {
    validation first = {0};
    size_t folds = 0;
    for (; folds < most.folds && first.held < ENOUGH_HELD; folds++)
        NCI_TRY(run_fold(ctx, s, 0, folds, &first));
    uint64_t most_right = first.right;
    for (size_t candidate = 1; candidate <= most.alternatives && candidate < s->candidate_count;
         candidate++) {
        validation score = {0};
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
    NCI_TRY(try_setting(ctx, s, setting, s->labels, s->label_count));
    return nci_modularity(ctx, s->propagator->system.rows, &s->propagator->system.layout,
                          s->prediction->classes, s->class_count, modularity);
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
    if (s->propagator->outcome.converged && modularity > to_beat + CLEAR_MODULARITY)
        choice->setting = candidate;
    choice->reason = "modularity";
    return NETCENTRAL_OK;
}

static netcentral_status count_arcs(netcentral_context *ctx, void *job, const nci_block *block,
                                    size_t worker) {
    (void)ctx, (void)worker;
    *(uint64_t *)job += block->offsets[block->count] - block->offsets[0];
    return NETCENTRAL_OK;
}

/* The more a solve costs, the fewer are run. */
static netcentral_status find_limits(netcentral_context *ctx, const nci_propagator *propagator,
                                     uint32_t class_count, selection_limits *most) {
    uint64_t work = ARCS_PER_NODE * (uint64_t)propagator->system.node_count;
    NCI_TRY(nci_rows_sweep_in_order(ctx, propagator->system.rows, NULL, count_arcs, &work));
    NCI_TRY(nci_layout_count(ctx, &propagator->system.layout, &work));
    work *= nci_divide_up(class_count, NCI_SOLVE_WIDTH);
    *most = work <= SMALL_WORK    ? (selection_limits){FOLDS, MOST - 1, true}
            : work <= MEDIUM_WORK ? (selection_limits){2, 3, false}
                                  : (selection_limits){1, 2, false};
    return NETCENTRAL_OK;
}

static netcentral_status choose(netcentral_context *ctx, model_selection *s, uint64_t seed,
                                selection_limits most, nci_choice *choice) {
    uint64_t held;
    NCI_TRY(assign_folds(ctx, s, seed, most.folds, &held));
    if (held >= FEWEST_HELD)
        return choose_by_labels(ctx, s, most, choice);
    return most.modularity ? choose_by_modularity(ctx, s, choice) : NETCENTRAL_OK;
}

netcentral_status nci_select_model(netcentral_context *ctx, nci_propagator *propagator,
                                   const nci_setting_overrides *overrides, const nci_label *labels,
                                   size_t count, uint32_t class_count, nci_choice *choice,
                                   nci_prediction *partial) {
    model_selection s = {propagator, labels, count, class_count, .prediction = partial};
    *choice = nci_first_choice(overrides);
    bool scarce = count < SCARCE_PER_CLASS * (size_t)class_count;
    s.candidate_count = list_candidates(overrides, scarce, s.candidates);
    choice->setting = s.candidates[0];
    if (s.candidate_count == 1 || class_count == 1)
        return NETCENTRAL_OK;

    selection_limits most;
    NCI_TRY(find_limits(ctx, propagator, class_count, &most));
    s.folds = NCI_NEW_RAW(ctx, uint8_t, count);
    s.fold_labels = NCI_NEW_RAW(ctx, nci_label, count);
    s.first_was_right = NCI_NEW(ctx, bool, count);
    netcentral_status status = s.folds && s.fold_labels && s.first_was_right
                                   ? choose(ctx, &s, overrides->seed, most, choice)
                                   : NETCENTRAL_ERROR_MEMORY;
    if (status != NETCENTRAL_CANCELLED)
        nci_prediction_free(partial);
    nci_free(s.folds);
    nci_free(s.fold_labels);
    nci_free(s.first_was_right);
    return status;
}
