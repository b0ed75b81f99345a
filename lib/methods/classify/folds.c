#include "methods/classify/folds.h"

#include "base/memory.h"
#include "base/order.h"
#include "base/parallel.h"
#include "base/random.h"

#include <stdlib.h>

/* Work is counted in arcs, and a node costs about as much as this many. */
enum { ARCS_PER_NODE = 16, SMALL_WORK = 1000000, MEDIUM_WORK = 10000000 };

/* A setting that needs more passes than this is not worth its time. */
static const nci_solve_limits QUICK = {.tolerance = 1e-4, .max_passes = 600, .stage = "tuning"};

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

/* Gives each class's labels to the folds in turn. */
static netcentral_status deal_labels(netcentral_context *ctx, nci_folds *folds, uint64_t seed) {
    shuffled_label *shuffled = NCI_NEW_RAW(ctx, shuffled_label, folds->count);
    if (!shuffled)
        return NETCENTRAL_ERROR_MEMORY;
    for (uint32_t i = 0; i < folds->count; i++)
        shuffled[i] = (shuffled_label){folds->labels[i].class_index, i,
                                       nci_random_stream(seed, folds->labels[i].id).state};
    qsort(shuffled, folds->count, sizeof *shuffled, compare_shuffled);
    for (size_t i = 0, assigned = 0; i < folds->count; i++) {
        bool alone =
            (i == 0 || shuffled[i - 1].class_index != shuffled[i].class_index) &&
            (i + 1 == folds->count || shuffled[i + 1].class_index != shuffled[i].class_index);
        folds->of_label[shuffled[i].label] = alone ? NCI_FOLDS : assigned % NCI_FOLDS;
        if (!alone)
            folds->sizes[assigned++ % NCI_FOLDS]++;
    }
    nci_free(shuffled);
    return NETCENTRAL_OK;
}

static netcentral_status count_arcs(netcentral_context *ctx, void *job, const nci_block *block,
                                    size_t worker) {
    (void)ctx, (void)worker;
    *(uint64_t *)job += block->offsets[block->count] - block->offsets[0];
    return NETCENTRAL_OK;
}

netcentral_status nci_folds_assign(netcentral_context *ctx, nci_folds *folds, uint64_t seed) {
    const nci_system *system = &folds->propagator->system;
    folds->of_label = NCI_NEW_RAW(ctx, uint8_t, folds->count);
    folds->rest = NCI_NEW_RAW(ctx, nci_label, folds->count);
    if (!folds->of_label || !folds->rest)
        return NETCENTRAL_ERROR_MEMORY;
    uint64_t work = ARCS_PER_NODE * (uint64_t)system->node_count;
    NCI_TRY(nci_rows_sweep_in_order(ctx, system->rows, NULL, count_arcs, &work));
    NCI_TRY(nci_layout_count(ctx, &system->layout, &work));
    work *= nci_divide_up(folds->class_count, NCI_SOLVE_WIDTH);
    folds->work = work <= SMALL_WORK    ? NCI_SMALL_WORK
                  : work <= MEDIUM_WORK ? NCI_MEDIUM_WORK
                                        : NCI_LARGE_WORK;
    return deal_labels(ctx, folds, seed);
}

void nci_folds_free(nci_folds *folds) {
    nci_free(folds->of_label);
    nci_free(folds->rest);
}

size_t nci_folds_held(const nci_folds *folds, size_t count) {
    size_t held = 0;
    for (size_t fold = 0; fold < count; fold++)
        held += folds->sizes[fold];
    return held;
}

size_t nci_folds_needed(const nci_folds *folds, size_t wanted) {
    size_t count = 0;
    while (count < NCI_FOLDS && folds->sizes[count] > 0 && nci_folds_held(folds, count) < wanted)
        count++;
    return count;
}

netcentral_status nci_run_trial(netcentral_context *ctx, nci_folds *folds, size_t fold,
                                nci_trial trial) {
    nci_propagator *propagator = folds->propagator;
    size_t kept = 0;
    for (size_t i = 0; i < folds->count; i++)
        if (folds->of_label[i] != fold)
            folds->rest[kept++] = folds->labels[i];
    nci_training training;
    nci_prediction_free(folds->prediction);
    propagator->outcome.converged = true;
    propagator->whole = false;
    netcentral_status status = nci_training_init(ctx, &training, &propagator->system, folds->rest,
                                                 kept, folds->class_count, trial.setting);
    training.ranked = trial.ranked;
    if (status == NETCENTRAL_OK)
        status = nci_predict(ctx, propagator, &training, trial.priors,
                             trial.limits ? trial.limits : &QUICK, folds->prediction);
    propagator->whole = false;
    nci_training_free(&training);
    if (status != NETCENTRAL_OK || trial.limits || !trial.ranked)
        return status;
    uint64_t faint = folds->prediction->faint;
    NCI_TRY(nci_layout_count(ctx, &propagator->system.layout, &faint));
    folds->too_rough |=
        !propagator->outcome.converged || faint > propagator->system.layout.total / 20;
    return NETCENTRAL_OK;
}

netcentral_status nci_run_sound_trial(netcentral_context *ctx, nci_folds *folds, size_t fold,
                                      nci_trial trial) {
    if (!folds->too_rough)
        NCI_TRY(
            nci_run_trial(ctx, folds, fold, (nci_trial){trial.setting, trial.priors, NULL, true}));
    return folds->too_rough ? nci_run_trial(ctx, folds, fold, trial) : NETCENTRAL_OK;
}
