/* The chance that a node's class is right is a logistic regression, on the held-out labels, of
 * being right on the node's standings. Being ranks, those mean the same for every method. The rest
 * goes to the other classes by their ranks, as it did among the held-out mistakes. */
#include "methods/classify/calibration.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "numeric/conditional_logit.h"

#include <string.h>

enum { TERMS = 1 + NCI_STANDINGS };

/* The prior. Its slopes are typical of real graphs. Its intercept weighs as much as about 20
 * labels, and comes from how many classes change when a fold is left out. */
static const double SLOPES[NCI_STANDINGS] = {2, 1}, PRECISIONS[TERMS] = {4, 1, 1};

static double share_changed(const nci_validation *validation, const nci_glimpse *glimpse,
                            uint32_t class_count) {
    double changed = 0.5, compared = 1;
    for (size_t i = 0; i < validation->folds * validation->sample_count; i++) {
        uint32_t then = validation->sample_classes[i];
        uint32_t now = glimpse->classes[i % validation->sample_count];
        if (now == class_count)
            continue;
        compared++;
        changed += then != now;
    }
    return changed / compared;
}

typedef struct calibration {
    const nci_system *system;
    const nci_glimpse *glimpse;
    nci_prediction *prediction;
    double coefficients[NCI_MOST_TERMS];
} calibration;

static float chance_right(const calibration *c, const float *standings) {
    double score = c->coefficients[0];
    for (size_t s = 0; s < NCI_STANDINGS; s++)
        score += c->coefficients[1 + s] * standings[s];
    return 1 / (1 + expf((float)-score));
}

static netcentral_status fit(netcentral_context *ctx, const nci_validation *validation,
                             calibration *c) {
    float *values = NCI_NEW(ctx, float, validation->count * 2 * TERMS);
    uint32_t *wrong = NCI_NEW_RAW(ctx, uint32_t, validation->count);
    double *weights = NCI_NEW_RAW(ctx, double, validation->count), scratch[2], mistakes = 0;
    bool ready = values && wrong && weights;
    for (size_t i = 0; ready && i < validation->count; i++) {
        const nci_held_out *held = &validation->held[i];
        values[i * 2 * TERMS] = 1;
        memcpy(&values[i * 2 * TERMS + 1], held->standings, sizeof held->standings);
        wrong[i] = held->predicted != held->given;
        weights[i] = held->weight;
        mistakes += wrong[i];
    }
    /* On real graphs the share of mistakes is near the square root of the share that changes. */
    double error =
        fmin(fmax(sqrt(validation->changed), 0.03), 1 - 1.0 / c->prediction->class_count);
    nci_conditional_logit logit = {validation->count,
                                   2,
                                   TERMS,
                                   values,
                                   wrong,
                                   weights,
                                   .mean = {log((1 - error) / error), SLOPES[0], SLOPES[1]},
                                   .first_bounded = TERMS};
    for (size_t t = 0; t < TERMS; t++)
        logit.precision[t][t] = PRECISIONS[t];
    /* A diffusion can be stable and wrong. Then the labels refute the prior, and it gives way. */
    double count = (double)validation->count, excess = mistakes - error * count;
    logit.precision[0][0] /=
        fmax(excess > 0 ? excess * excess / (count * error * (1 - error)) / 2 : 0, 1);
    memcpy(c->coefficients, logit.mean, sizeof logit.mean);
    if (ready)
        nci_conditional_logit_fit(&logit, c->coefficients, scratch);
    nci_free(values);
    nci_free(wrong);
    nci_free(weights);
    return ready ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
}

/* Before any mistake is seen, each rank is half as likely as the one before. */
static void share_out_mistakes(const nci_validation *validation, nci_prediction *prediction) {
    double counts[NCI_RANKS + 1] = {0}, total = 0;
    size_t ranks = NCI_MIN(prediction->class_count, NCI_RANKS + 1);
    for (size_t rank = 1; rank < ranks; rank++)
        total += counts[rank] = ldexp(4, -(int)rank);
    for (const nci_held_out *held = validation->held; held < validation->held + validation->count;
         held++)
        if (held->rank > 0)
            counts[held->rank] += held->weight, total += held->weight;
    for (size_t rank = 1; rank <= NCI_RANKS; rank++)
        prediction->rank_shares[rank] = (float)(counts[rank] / total);
    if (prediction->class_count > NCI_RANKS)
        prediction->rank_shares[NCI_RANKS] /= (float)(prediction->class_count - NCI_RANKS);
}

static void calibrate_span(void *job, size_t first, size_t end) {
    const calibration *c = job;
    for (size_t v = first; v < end; v++) {
        float standings[NCI_STANDINGS];
        nci_glimpse_standings(c->glimpse, c->system, c->prediction, v, standings);
        c->prediction->probabilities[v] = chance_right(c, standings);
    }
}

netcentral_status nci_calibrate(netcentral_context *ctx, nci_validation *validation,
                                const nci_system *system, const nci_glimpse *glimpse,
                                nci_prediction *prediction) {
    calibration c = {system, glimpse, .prediction = prediction};
    validation->changed = share_changed(validation, glimpse, prediction->class_count);
    NCI_TRY(fit(ctx, validation, &c));
    share_out_mistakes(validation, prediction);
    for (nci_held_out *held = validation->held; held < validation->held + validation->count;
         held++) {
        held->predicted_probability = chance_right(&c, held->standings);
        held->given_probability =
            nci_rank_probability(prediction, held->predicted_probability, held->rank);
    }
    prediction->probabilities = NCI_NEW_RAW(ctx, float, prediction->node_count);
    if (!prediction->probabilities)
        return NETCENTRAL_ERROR_MEMORY;
    return nci_each_span(ctx, prediction->node_count, calibrate_span, &c);
}
