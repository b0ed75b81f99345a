#include "methods/classify/learning.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "methods/classify/consensus.h"

/* Where enough held-out labels show a diffusion to be no better than naming the largest class,
 * there is little to lose, and a smaller lead will do. */
static const double DOUBTED_DEVIATIONS = 1;

static netcentral_status diffuse(netcentral_context *ctx, void *user, size_t fold,
                                 nci_matrix *beliefs) {
    const nci_learning *learning = user;
    const nci_prediction *prediction = learning->folds->prediction;
    NCI_TRY(nci_run_sound_trial(ctx, learning->folds, fold, learning->diffusion));
    NCI_TRY(nci_matrix_init(ctx, beliefs, prediction->node_count, prediction->class_count));
    for (size_t v = 0; v < prediction->node_count; v++) {
        nci_ballot ballot = nci_ballot_blank(prediction->class_count);
        ballot.classes[0] = prediction->classes[v], ballot.values[0] = 1;
        ballot = prediction->shares ? prediction->shares[v] : ballot;
        for (size_t i = 0; i < NCI_BALLOT_SIZE; i++)
            if (ballot.classes[i] != prediction->class_count)
                nci_matrix_row(beliefs, v)[ballot.classes[i]] = ballot.values[i];
    }
    return NETCENTRAL_OK;
}

static uint32_t most_probable(const float *probabilities, uint32_t class_count) {
    uint32_t best = 0;
    for (uint32_t c = 1; c < class_count; c++)
        best = probabilities[c] > probabilities[best] ? c : best;
    return best;
}

/* Whether there is anything to classify a node by. Without features, that takes a label in its
 * component too. */
static bool has_evidence(const nci_learning *learning, size_t v) {
    return learning->folds->propagator->system.components[v] != NCI_NONE ||
           (learning->features && nci_has_features(learning->features, v));
}

static void list_held(nci_learning *learning) {
    const nci_stacking *stacking = &learning->stacking;
    nci_validation *validation = &learning->validation;
    validation->count = 0;
    for (size_t i = 0; i < stacking->held_count; i++) {
        const nci_example *held = &stacking->held[i];
        const float *p = nci_matrix_row(&stacking->held_probabilities, i);
        uint32_t best = most_probable(p, learning->folds->class_count);
        if (has_evidence(learning, held->node))
            validation->held[validation->count++] = (nci_held_out){
                held->node, held->class_index, best, p[held->class_index], p[best], .weight = 1};
    }
}

netcentral_status nci_learning_validate(netcentral_context *ctx, nci_learning *learning,
                                        size_t fold_count) {
    const nci_folds *folds = learning->folds;
    const nci_stacking *stacking = &learning->stacking;
    nci_validation *validation = &learning->validation;
    nci_example *examples = learning->examples = NCI_NEW_RAW(ctx, nci_example, folds->count);
    if (!examples)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < folds->count; i++)
        examples[i] = (nci_example){(uint32_t)folds->labels[i].node, folds->labels[i].class_index,
                                    folds->of_label[i]};
    nci_stacking_request request = {folds->propagator->system.rows,
                                    learning->features,
                                    {examples, folds->count, folds->class_count},
                                    fold_count,
                                    learning->every_label,
                                    learning->seed,
                                    learning->features ? diffuse : NULL,
                                    learning};
    NCI_TRY(nci_stacking_validate(ctx, &learning->stacking, &request));
    NCI_TRY(nci_validation_start(ctx, validation, folds));
    list_held(learning);
    validation->folds = fold_count;
    validation->complete = stacking->held_count == nci_folds_held(folds, NCI_FOLDS);
    return NETCENTRAL_OK;
}

void nci_learning_free(nci_learning *learning) {
    nci_stacking_free(&learning->stacking);
    nci_validation_free(&learning->validation);
    nci_free(learning->examples);
    learning->examples = NULL;
}

static netcentral_status compare(netcentral_context *ctx, const nci_validation *learned,
                                 const nci_validation *diffusion, nci_idmap *ids, double *lead) {
    uint32_t at;
    for (size_t i = 0; i < diffusion->count; i++)
        NCI_TRY(nci_idmap_add(ctx, ids, diffusion->held[i].id, &at));
    uint64_t wins = 0, losses = 0;
    for (const nci_held_out *held = learned->held; held < learned->held + learned->count; held++)
        if ((at = nci_idmap_find(ids, held->id)) != NCI_NONE) {
            bool right = held->predicted == held->given;
            bool was_right = diffusion->held[at].predicted == held->given;
            wins += right && !was_right;
            losses += was_right && !right;
        }
    *lead = nci_sign_test(wins, losses);
    return NETCENTRAL_OK;
}

netcentral_status nci_learning_challenge(netcentral_context *ctx, nci_learning *learning,
                                         const nci_validation *diffusion, bool *wins) {
    *wins = false;
    if (learning->folds->class_count > NCI_MOST_LINKED_CLASSES)
        return NETCENTRAL_OK;
    size_t sizes[NCI_MOST_LINKED_CLASSES] = {0}, largest = 0, right = 0, count = diffusion->count;
    for (const nci_held_out *held = diffusion->held; held < diffusion->held + count; held++) {
        sizes[held->given]++;
        largest = NCI_MAX(largest, sizes[held->given]);
        right += held->predicted == held->given;
    }
    double needed =
        count >= NCI_FEW_HELD && right <= largest ? DOUBTED_DEVIATIONS : NCI_CLEAR_DEVIATIONS;
    /* A large graph is spared if the diffusion gets most of the way from the largest class to all.
     */
    if (nci_sign_test(count - right, 0) < needed ||
        (learning->folds->work == NCI_LARGE_WORK && 2 * right > largest + count))
        return NETCENTRAL_OK;
    NCI_TRY(nci_learning_validate(ctx, learning, diffusion->folds));
    nci_idmap ids = {0};
    double lead = 0;
    netcentral_status status = compare(ctx, &learning->validation, diffusion, &ids, &lead);
    nci_idmap_free(&ids);
    *wins = lead >= needed;
    return status;
}

typedef struct decision {
    const nci_learning *learning;
    const nci_training *training;
    const nci_model *model;
    nci_prediction *prediction;
    nci_consensus consensus; /* with priors */
} decision;

static bool is_reached(const decision *d, size_t v) {
    size_t present;
    nci_training_present(d->training, d->learning->folds->propagator->system.components[v], 0,
                         d->model->class_count, &present);
    return d->learning->features ? has_evidence(d->learning, v) : present > 0;
}

static void make_ballots(void *job, size_t first, size_t end) {
    const decision *d = job;
    const nci_consensus *consensus = &d->consensus;
    for (size_t v = first; v < end; v++) {
        const float *p = nci_matrix_row(&d->model->probabilities, v);
        consensus->evidence[v] = nci_ballot_blank(consensus->none);
        for (uint32_t c = is_reached(d, v) ? 0 : consensus->none; c < consensus->none; c++)
            nci_ballot_offer(&consensus->evidence[v], consensus->none, consensus->bias, c,
                             logf(p[c]));
    }
}

/* Fits a bias to the logarithms of the probabilities, first for their sums and then for whole
 * nodes. The probabilities themselves stay, so wrong priors show as low ones. */
static netcentral_status keep_to_priors(netcentral_context *ctx, decision *d) {
    nci_consensus *consensus = &d->consensus;
    consensus->bias = NCI_NEW(ctx, float, consensus->none + 1);
    consensus->evidence = NCI_NEW_RAW(ctx, nci_ballot, consensus->node_count);
    if (!consensus->bias || !consensus->evidence)
        return NETCENTRAL_ERROR_MEMORY;
    for (int sharpness = 1; sharpness <= 64; sharpness *= 4) {
        NCI_TRY(nci_each_span(ctx, consensus->node_count, make_ballots, d));
        nci_consensus_pin(consensus, consensus->evidence);
        NCI_TRY(nci_consensus_fit(ctx, consensus, consensus->evidence, (float)sharpness, 25));
    }
    return NETCENTRAL_OK;
}

/* Confidence is the lead of a node's class over the next. */
static void decide(void *job, size_t first, size_t end) {
    const decision *d = job;
    const nci_consensus *consensus = &d->consensus;
    uint32_t count = d->model->class_count;
    for (size_t v = first; v < end; v++) {
        const float *p = nci_matrix_row(&d->model->probabilities, v);
        uint32_t best =
            !is_reached(d, v) ? count
            : consensus->priors
                ? nci_ballot_softmax(&consensus->evidence[v], count, consensus->bias, 1).classes[0]
                : most_probable(p, count);
        float own = best == count ? 0 : p[best], next = 0;
        for (uint32_t c = 0; c < count; c++)
            next = c == best ? next : NCI_MAX(next, p[c]);
        d->prediction->classes[v] = best;
        d->prediction->probabilities[v] = own;
        d->prediction->confidence[v] = NCI_MAX(own - next, 0);
    }
}

static netcentral_status decide_all(netcentral_context *ctx, decision *d) {
    size_t n = d->model->probabilities.rows;
    if (d->consensus.priors)
        NCI_TRY(keep_to_priors(ctx, d));
    nci_prediction_free(d->prediction);
    *d->prediction =
        (nci_prediction){n, d->model->class_count, NCI_NEW_RAW(ctx, uint32_t, n),
                         NCI_NEW_RAW(ctx, float, n), .probabilities = NCI_NEW_RAW(ctx, float, n)};
    if (!d->prediction->classes || !d->prediction->confidence || !d->prediction->probabilities)
        return NETCENTRAL_ERROR_MEMORY;
    return nci_each_span(ctx, n, decide, d);
}

netcentral_status nci_learning_classify(netcentral_context *ctx, nci_learning *learning,
                                        const nci_training *training, const double *priors,
                                        nci_model *model) {
    const nci_system *system = &learning->folds->propagator->system;
    NCI_TRY(nci_stacking_finish(ctx, &learning->stacking, model));
    list_held(learning);
    decision d = {learning, training, model, learning->folds->prediction,
                  .consensus = {training, &system->layout, system->node_count, model->class_count,
                                .priors = priors}};
    netcentral_status status = decide_all(ctx, &d);
    nci_free(d.consensus.bias);
    nci_free(d.consensus.evidence);
    return status;
}
