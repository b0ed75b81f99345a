#include "methods/classify/learning.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/random.h"

#include <string.h>

/* The less clearly a diffusion beats naming the largest class, the less there is to lose, and the
 * smaller a lead will do. Each is in standard deviations. */
static const double LEAST_LEAD = 1, CLEARLY_USEFUL = 4;

static double lead_needed(double right, double largest, double count) {
    double useful = (right - largest) / sqrt(largest * (count - largest) / count + 1);
    return LEAST_LEAD +
           (NCI_CLEAR_DEVIATIONS - LEAST_LEAD) * fmin(fmax(useful / CLEARLY_USEFUL, 0), 1);
}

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

/* Whether a node has an edge or features. */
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
        uint32_t best = nci_most_probable(p, learning->folds->class_count);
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
    if (learning->folds->class_count > NCI_MOST_LINKED_CLASSES ||
        diffusion->count < NCI_FEWEST_HELD)
        return NETCENTRAL_OK;
    size_t sizes[NCI_MOST_LINKED_CLASSES] = {0}, largest = 0, right = 0, count = diffusion->count;
    for (const nci_held_out *held = diffusion->held; held < diffusion->held + count; held++) {
        sizes[held->given]++;
        largest = NCI_MAX(largest, sizes[held->given]);
        right += held->predicted == held->given;
    }
    double needed = lead_needed((double)right, (double)largest, (double)count);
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
    nci_matrix factors; /* one row, or no values: a node takes the class of the largest product */
} decision;

/* Without features, a node needs a label in its component. */
static bool is_reached(const decision *d, size_t v) {
    if (d->learning->features)
        return has_evidence(d->learning, v);
    size_t present;
    nci_training_present(d->training, d->learning->folds->propagator->system.components[v], 0,
                         d->model->class_count, &present);
    return present > 0;
}

/* Counts in `sizes` the nodes of a sample, each shared among the classes by a soft maximum. */
static void count_sizes(const decision *d, const nci_matrix *logs, const float *bias,
                        float sharpness, float *row, float *sizes) {
    memset(sizes, 0, logs->width * sizeof *sizes);
    for (size_t i = 0; i < logs->rows; i++) {
        for (size_t c = 0; c < logs->width; c++)
            row[c] = sharpness * (nci_matrix_row(logs, i)[c] + bias[c]);
        logs->kernels->softmax(row, d->model->class_count);
        logs->kernels->add(sizes, 1, row, logs->width);
    }
}

/* The logarithms of the probabilities at a sample of the nodes. No bias outweighs a label. */
static netcentral_status sample_logs(netcentral_context *ctx, const decision *d, nci_matrix *logs) {
    enum { SAMPLE = 1 << 15 };
    size_t n = d->model->probabilities.rows, count = NCI_MIN(n, SAMPLE);
    NCI_TRY(nci_matrix_init(ctx, logs, count, d->model->class_count));
    const nci_label *label = d->training->labels, *end = label + d->training->count;
    logs->rows = 0;
    for (size_t i = 0; i < count; i++) {
        size_t v = nci_stratified_draw(i, count, n);
        while (label < end && label->node < v)
            label++;
        bool given = label < end && label->node == v;
        if (!given && !is_reached(d, v))
            continue;
        float *row = nci_matrix_row(logs, logs->rows++);
        for (uint32_t c = 0; c < d->model->class_count; c++)
            row[c] = given ? 1e3F * (float)(c == label->class_index)
                           : logf(nci_matrix_row(&d->model->probabilities, v)[c]);
    }
    return NETCENTRAL_OK;
}

/* Sinkhorn's iteration, first for the sums of the probabilities and then for whole nodes. A class
 * that is forced on a node shows as a low probability. `space` is three rows. */
static netcentral_status fit_factors(netcentral_context *ctx, decision *d, const double *priors,
                                     nci_matrix *logs, nci_matrix *space) {
    enum { STEPS = 20, SHARPEST = 64 };
    uint32_t count = d->model->class_count;
    NCI_TRY(sample_logs(ctx, d, logs));
    NCI_TRY(nci_matrix_init(ctx, space, 3, count));
    NCI_TRY(nci_matrix_init(ctx, &d->factors, 1, count));
    float *bias = space->values, *sizes = nci_matrix_row(space, 1);
    for (int sharpness = 1; sharpness <= SHARPEST; sharpness *= 2)
        for (int step = 0; step < STEPS; step++) {
            NCI_TRY(netcentral_context_poll(ctx, "keeping to the priors", step, STEPS));
            count_sizes(d, logs, bias, (float)sharpness, nci_matrix_row(space, 2), sizes);
            for (uint32_t c = 0; c < count; c++) {
                double excess = log((sizes[c] + 1e-3) / (priors[c] * (double)logs->rows + 1e-3));
                bias[c] -= (float)(fmin(fmax(excess, -1), 1) / sharpness);
            }
        }
    for (uint32_t c = 0; c < count; c++)
        d->factors.values[c] = expf(bias[c]);
    return NETCENTRAL_OK;
}

static uint32_t class_of(const decision *d, const float *p) {
    const float *factors = d->factors.values;
    if (!factors)
        return nci_most_probable(p, d->model->class_count);
    uint32_t best = 0;
    for (uint32_t c = 1; c < d->model->class_count; c++)
        best = (double)p[c] * factors[c] > (double)p[best] * factors[best] ? c : best;
    return best;
}

/* Confidence is the lead of a node's class over the next. */
static void decide(void *job, size_t first, size_t end) {
    const decision *d = job;
    uint32_t count = d->model->class_count;
    for (size_t v = first; v < end; v++) {
        const float *p = nci_matrix_row(&d->model->probabilities, v);
        uint32_t best = is_reached(d, v) ? class_of(d, p) : count;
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
    NCI_TRY(nci_stacking_finish(ctx, &learning->stacking, priors, model));
    list_held(learning);
    decision d = {learning, training, model, .prediction = learning->folds->prediction};
    nci_matrix logs = {0}, space = {0};
    netcentral_status status = priors ? fit_factors(ctx, &d, priors, &logs, &space) : NETCENTRAL_OK;
    if (status == NETCENTRAL_OK)
        status = decide_all(ctx, &d);
    nci_matrix_free(&logs);
    nci_matrix_free(&space);
    nci_matrix_free(&d.factors);
    return status;
}
