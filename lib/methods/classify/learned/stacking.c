/* Stacked generalization (Wolpert 1992). Several experts give each node a score s_e for each class,
 * and its probabilities are
 *
 *     p = softmax(sum over experts of w_e s_e),  with every w_e >= 0.
 *
 * The shares w maximize the likelihood of labels that the experts did not see. That picks the
 * experts which suit the graph, and calibrates the probabilities. */
#include "methods/classify/learned/stacking.h"

#include "base/memory.h"
#include "base/random.h"
#include "methods/classify/learned/block_model.h"

#include <math.h>
#include <string.h>

enum { CLASS_SIZES, BLOCK_MODEL, DIFFUSION, FIRST_REGRESSION };

/* More rows hardly improve a few hundred weights for each class. */
enum { MOST_SAMPLED = 1 << 15 };

/* The prior of the shares, for scores with a mean square of 1. Their sum is nearly free, and is
 * expected to go to the experts that do best alone. The class sizes are expected to count in full.
 */
static const double USUAL_SUM = 2.4, PULL_ON_SUM = 0.1, PULL_ON_PARTS = 0.7, PULL_ON_SIZES = 4;

/* Where no expert can be tested, a regression on a label or two for each class is the greater risk.
 * So the diffusion has this many times the merit, and features decide where it is silent. */
static const double UNTESTED_DIFFUSION = 200;

static float *held_score(const nci_stacking *s, size_t i, uint32_t class_index, size_t expert) {
    return &s->held_scores[(i * s->sampled.class_count + class_index) * s->expert_count + expert];
}

static bool has_expert(const nci_stacking *s, size_t expert) {
    return expert == BLOCK_MODEL ? s->sampled.class_count <= NCI_MOST_LINKED_CLASSES
           : expert == DIFFUSION ? s->request.diffuse != NULL
                                 : expert < FIRST_REGRESSION + nci_regression_count(&s->design);
}

static netcentral_status sample_examples(netcentral_context *ctx, nci_stacking *s) {
    const nci_examples *all = &s->request.examples;
    size_t count = s->request.every_label ? all->count : NCI_MIN(all->count, MOST_SAMPLED);
    nci_example *items = NCI_NEW_RAW(ctx, nci_example, count);
    s->sampled = (nci_examples){items, count, all->class_count};
    s->held = NCI_NEW_RAW(ctx, nci_example, count);
    if (!items || !s->held)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++)
        items[i] = all->items[nci_stratified_draw(i, count, all->count)];
    for (size_t fold = 0; fold < s->request.fold_count; fold++)
        for (size_t i = 0; i < count; i++)
            if (items[i].fold == fold)
                s->held[s->held_count++] = items[i];
    s->expert_count = FIRST_REGRESSION + (s->request.features ? NCI_REGRESSIONS : 1);
    s->held_scores =
        NCI_NEW(ctx, float, (uint64_t)s->held_count * all->class_count * s->expert_count);
    return s->held_scores ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
}

/* The scores of the block model or of the diffusion at every node, and their messages. Free both in
 * any case. */
static netcentral_status ask_graph(netcentral_context *ctx, const nci_stacking *s, size_t expert,
                                   size_t fold, nci_matrix *scores, nci_matrix *messages) {
    if (expert == BLOCK_MODEL)
        return nci_block_model(ctx, &s->neighbors, &s->request.examples, fold, scores,
                               fold == NCI_NO_FOLD ? messages : NULL);
    NCI_TRY(s->request.diffuse(ctx, s->request.user, fold, messages));
    NCI_TRY(nci_matrix_init(ctx, scores, messages->rows, messages->width));
    return nci_neighbors_mean(ctx, &s->neighbors.undirected, messages, 1, NULL, 0, scores);
}

static void keep_scores(const nci_stacking *s, size_t i, size_t expert, const float *scores) {
    uint32_t count = s->sampled.class_count;
    float sum = 0;
    for (uint32_t c = 0; c < count; c++)
        sum += scores[c];
    for (uint32_t c = 0; c < count; c++)
        *held_score(s, i, c, expert) = scores[c] - sum / (float)count;
}

static netcentral_status test_graph(netcentral_context *ctx, const nci_stacking *s, size_t expert,
                                    size_t fold) {
    nci_matrix scores = {0}, messages = {0};
    netcentral_status status = ask_graph(ctx, s, expert, fold, &scores, &messages);
    for (size_t i = 0; status == NETCENTRAL_OK && i < s->held_count; i++)
        if (s->held[i].fold == fold)
            keep_scores(s, i, expert, nci_matrix_row(&scores, s->held[i].node));
    nci_matrix_free(&scores);
    nci_matrix_free(&messages);
    return status;
}

/* Makes the logarithms of the class sizes too, which are the regressions' offsets. */
static netcentral_status regress(netcentral_context *ctx, nci_stacking *s, size_t fold,
                                 nci_matrix *sizes, nci_regressions *regressions) {
    NCI_TRY(nci_matrix_init(ctx, sizes, 1, s->sampled.class_count));
    *regressions = (nci_regressions){&s->design, &s->sampled, fold, sizes->values,
                                     .shares = s->shares + FIRST_REGRESSION};
    nci_examples_count(&s->sampled, fold, sizes->values);
    for (uint32_t c = 0; c < s->sampled.class_count; c++)
        sizes->values[c] = logf(sizes->values[c] + 1);
    NCI_TRY(nci_design_set_classes(ctx, &s->design, &s->request.examples, fold));
    return nci_regressions_fit(ctx, regressions);
}

static netcentral_status test_regressions(netcentral_context *ctx, nci_stacking *s, size_t fold) {
    nci_matrix sizes = {0};
    nci_regressions regressions = {0};
    netcentral_status status = regress(ctx, s, fold, &sizes, &regressions);
    for (size_t i = 0, row = 0; status == NETCENTRAL_OK && i < s->held_count; i++) {
        if (s->held[i].fold != fold)
            continue;
        keep_scores(s, i, CLASS_SIZES, sizes.values);
        for (size_t r = 0; r < nci_regression_count(&s->design); r++)
            keep_scores(s, i, FIRST_REGRESSION + r, nci_matrix_row(&regressions.scores[r], row));
        row++;
    }
    nci_regressions_free(&regressions);
    nci_matrix_free(&sizes);
    return status;
}

/* Returns the fourth power of how far an expert's scores point to the true classes; 0 if it has no
 * scores. Sets their root mean square. */
static double merit_of(const nci_stacking *s, size_t expert, double *spread) {
    double square = 0, lead = 0, count = (double)s->held_count;
    for (size_t i = 0; i < s->held_count; i++) {
        lead += *held_score(s, i, s->held[i].class_index, expert);
        for (uint32_t c = 0; c < s->sampled.class_count; c++)
            square += (double)*held_score(s, i, c, expert) * *held_score(s, i, c, expert);
    }
    *spread = count >= NCI_FEWEST_HELD ? sqrt(square / count) : 1;
    if (!has_expert(s, expert) || *spread < 1e-3)
        return 0;
    if (count < NCI_FEWEST_HELD)
        return expert == DIFFUSION ? UNTESTED_DIFFUSION : 1;
    return pow(fmax(lead / count / *spread, 1e-2), 4);
}

/* In the units of each expert's own scores. One without merit is held at 0. */
static void set_prior(const nci_stacking *s, nci_conditional_logit *logit) {
    double spreads[NCI_MOST_TERMS], parts[NCI_MOST_TERMS], total = 0, square = 0;
    for (size_t e = CLASS_SIZES + 1; e < s->expert_count; e++)
        total += parts[e] = merit_of(s, e, &spreads[e]);
    for (size_t e = CLASS_SIZES + 1; total > 0 && e < s->expert_count; e++) {
        parts[e] /= total;
        square += parts[e] * parts[e];
    }
    for (size_t e = CLASS_SIZES + 1; e < s->expert_count; e++) {
        logit->mean[e] = parts[e] > 0 ? USUAL_SUM * parts[e] / spreads[e] : 0;
        for (size_t f = CLASS_SIZES + 1; parts[e] > 0 && f < s->expert_count; f++)
            if (parts[f] > 0)
                logit->precision[e][f] =
                    spreads[e] * spreads[f] *
                    (PULL_ON_SUM + PULL_ON_PARTS * ((e == f) - parts[e] - parts[f] + square));
        logit->precision[e][e] += parts[e] > 0 ? 0 : 1e12;
    }
    logit->mean[CLASS_SIZES] = 1;
    logit->precision[CLASS_SIZES][CLASS_SIZES] = PULL_ON_SIZES;
}

/* Each held-out example gets its probabilities from shares that were fitted without it too. */
static void fit_shares(nci_stacking *s, uint32_t *classes, double *weights, double *scratch) {
    nci_conditional_logit logit = {s->held_count,   s->sampled.class_count,
                                   s->expert_count, s->held_scores,
                                   classes,         .weights = weights};
    set_prior(s, &logit);
    for (size_t i = 0; i < s->held_count; i++)
        classes[i] = s->held[i].class_index, weights[i] = 1;
    memcpy(s->shares, logit.mean, sizeof s->shares);
    nci_conditional_logit_fit(&logit, s->shares, scratch);
    for (size_t e = 0; e < s->expert_count; e++)
        s->shares[e] = logit.mean[e] > 0 ? s->shares[e] : 0;

    for (size_t group = 0; group < NCI_FOLDS; group++) {
        double shares[NCI_MOST_TERMS];
        memcpy(shares, s->shares, sizeof shares);
        for (size_t i = 0; i < s->held_count; i++)
            weights[i] = i % NCI_FOLDS != group;
        nci_conditional_logit_fit(&logit, shares, scratch);
        for (size_t i = group; i < s->held_count; i += NCI_FOLDS) {
            nci_conditional_logit_predict(&logit, shares, i, scratch);
            for (size_t c = 0; c < logit.class_count; c++)
                nci_matrix_row(&s->held_probabilities, i)[c] = (float)scratch[c];
        }
    }
}

static netcentral_status weigh_experts(netcentral_context *ctx, nci_stacking *s) {
    NCI_TRY(nci_matrix_init(ctx, &s->held_probabilities, s->held_count, s->sampled.class_count));
    uint32_t *classes = NCI_NEW_RAW(ctx, uint32_t, s->held_count);
    double *weights = NCI_NEW_RAW(ctx, double, s->held_count + s->sampled.class_count);
    bool ready = classes && weights;
    if (ready)
        fit_shares(s, classes, weights, weights + s->held_count);
    nci_free(classes);
    nci_free(weights);
    return ready ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
}

/* The experts of the graph come before the design is made, and after it is freed, so that their
 * memory does not add to its. */
netcentral_status nci_stacking_validate(netcentral_context *ctx, nci_stacking *s,
                                        const nci_stacking_request *request) {
    *s = (nci_stacking){.request = *request, .model.class_count = request->examples.class_count};
    NCI_TRY(nci_neighbors_open(ctx, &s->neighbors, request->rows));
    NCI_TRY(sample_examples(ctx, s));
    for (size_t expert = BLOCK_MODEL; expert < FIRST_REGRESSION; expert++)
        for (size_t fold = 0; has_expert(s, expert) && fold < request->fold_count; fold++)
            NCI_TRY(test_graph(ctx, s, expert, fold));
    NCI_TRY(nci_design_init(ctx, &s->design, &s->model.encoder, &s->neighbors, request->features,
                            &s->sampled, request->seed));
    for (size_t r = 0; r < NCI_REGRESSIONS; r++)
        s->shares[FIRST_REGRESSION + r] = 1;
    for (size_t fold = 0; fold < request->fold_count; fold++)
        NCI_TRY(test_regressions(ctx, s, fold));
    return weigh_experts(ctx, s);
}

static netcentral_status add_regressions(netcentral_context *ctx, nci_stacking *s) {
    nci_model *model = &s->model;
    nci_matrix sizes = {0};
    nci_regressions regressions = {0};
    netcentral_status status = regress(ctx, s, NCI_NO_FOLD, &sizes, &regressions);
    if (status == NETCENTRAL_OK)
        status =
            nci_regressions_merge(ctx, &regressions, model->encoder.scaling.count, &model->linear);
    if (status == NETCENTRAL_OK)
        sizes.kernels->add(model->linear.intercept.values, (float)s->shares[CLASS_SIZES],
                           sizes.values, sizes.width);
    nci_regressions_free(&regressions);
    nci_matrix_free(&sizes);
    return status == NETCENTRAL_OK ? nci_model_apply_linear(ctx, model, &s->design) : status;
}

static netcentral_status add_graph(netcentral_context *ctx, nci_stacking *s, size_t expert) {
    nci_model *model = &s->model;
    float share = (float)s->shares[expert];
    nci_matrix scores = {0}, messages = {0};
    netcentral_status status =
        ask_graph(ctx, s, expert, NCI_NO_FOLD, &scores,
                  expert == BLOCK_MODEL ? &model->block_messages : &messages);
    if (status == NETCENTRAL_OK)
        status = nci_matrix_add_scaled(ctx, &model->probabilities, share, NULL, &scores);
    if (status == NETCENTRAL_OK && expert == BLOCK_MODEL)
        nci_matrix_scale(&model->block_messages, share);
    else if (status == NETCENTRAL_OK)
        status = nci_matrix_add_scaled(ctx, &model->messages, share, NULL, &messages);
    nci_matrix_free(&scores);
    nci_matrix_free(&messages);
    return status;
}

/* How far the held-out examples got from chance, at 0, to no mistakes, at 1. */
static float skill_of(const nci_stacking *s) {
    const nci_matrix *p = &s->held_probabilities;
    float right = 0, chance = 1 / (float)s->sampled.class_count;
    for (size_t i = 0; i < s->held_count; i++)
        right += nci_most_probable(nci_matrix_row(p, i), s->sampled.class_count) ==
                 s->held[i].class_index;
    return s->held_count < NCI_FEWEST_HELD
               ? 0
               : fmaxf((right / (float)s->held_count - chance) / (1 - chance), 0);
}

/* The model has the class sizes of its labels. Priors replace those, and so does an estimate if the
 * labels are even. `factors` is one row. */
static netcentral_status adjust_sizes(netcentral_context *ctx, const nci_stacking *s,
                                      const double *priors, nci_matrix *factors) {
    uint32_t count = s->sampled.class_count;
    NCI_TRY(nci_matrix_init(ctx, factors, 1, count));
    float *f = factors->values, total = nci_examples_count(&s->sampled, NCI_NO_FOLD, f);
    bool even = nci_labels_are_even(total, count, f[nci_most_probable(f, count)]);
    for (uint32_t c = 0; c < count; c++)
        f[c] = priors ? fmaxf((float)priors[c], 1e-9F) * total / (f[c] + 1) : 1;
    if (!priors && even)
        NCI_TRY(nci_model_estimate_sizes(ctx, &s->model, skill_of(s), f));
    for (uint32_t c = 0; c < count; c++)
        s->model.linear.intercept.values[c] += logf(f[c]);
    for (size_t i = 0; i < s->held_count; i++)
        nci_reweigh(factors, nci_matrix_row(&s->held_probabilities, i));
    return NETCENTRAL_OK;
}

netcentral_status nci_stacking_finish(netcentral_context *ctx, nci_stacking *s,
                                      const double *priors, nci_model *model) {
    NCI_TRY(add_regressions(ctx, s));
    s->model.gains = s->design.gains;
    s->design.gains = NULL;
    nci_design_free(&s->design);
    for (size_t expert = DIFFUSION; expert >= BLOCK_MODEL; expert--)
        if (s->shares[expert] > 0)
            NCI_TRY(add_graph(ctx, s, expert));
    nci_matrix factors = {0};
    netcentral_status status = adjust_sizes(ctx, s, priors, &factors);
    nci_matrix_free(&factors);
    NCI_TRY(status);
    NCI_TRY(nci_model_finish(ctx, &s->model));
    *model = s->model;
    s->model = (nci_model){0};
    return NETCENTRAL_OK;
}

void nci_stacking_free(nci_stacking *s) {
    nci_model_free(&s->model);
    nci_design_free(&s->design);
    nci_neighbors_close(&s->neighbors);
    nci_free(s->sampled.items);
    nci_free(s->held);
    nci_free(s->held_scores);
    nci_matrix_free(&s->held_probabilities);
    *s = (nci_stacking){0};
}
