#include "methods/classify/assessment.h"

#include "base/memory.h"
#include "base/order.h"
#include "methods/classify/calibration.h"
#include "numeric/laws.h"

#include <stdlib.h>

typedef struct class_counts {
    double held, right, predicted;
} class_counts;

/* Users often label each class alike, whatever its size, so a held-out label is weighed by the size
 * of its class. The predicted sizes are trusted only as far as the recall is above chance: a
 * classifier that names one class for all must not pass for right. */
static void weigh_held(const nci_validation *validation, const nci_glimpse *glimpse,
                       uint32_t class_count, class_counts *counts) {
    nci_held_out *first = validation->held, *end = first + validation->count;
    for (const nci_held_out *held = first; held < end; held++) {
        counts[held->given].held++;
        counts[held->given].right += held->given == held->predicted;
    }
    for (size_t i = 0; i < validation->sample_count; i++)
        counts[glimpse->classes[i]].predicted++;
    double recall = 0, classes = 0, predicted = 0, count = (double)validation->count;
    for (const class_counts *c = counts; c < counts + class_count; c++)
        if (c->held > 0)
            recall += c->right / c->held, classes++, predicted += c->predicted + 1;
    double trust = classes > 1 ? fmax((recall - 1) / (classes - 1), 0) : 0;
    for (nci_held_out *held = first; held < end; held++) {
        const class_counts *c = &counts[held->given];
        held->weight = 1 - trust + trust * (c->predicted + 1) / predicted / (c->held / count);
    }
}

/* So many held-out labels correct half of the probabilities' bias. */
enum { TRUST_IN_PROBABILITIES = 100 };

/* The mean probability of the unlabelled nodes, less what it promised too much for the held-out
 * ones, with Wilson's interval. Both sets are a sample. Probabilities are summed as whole numbers,
 * so in any order. */
static netcentral_status estimate_accuracy(netcentral_context *ctx,
                                           const nci_validation *validation,
                                           const nci_layout *layout, const nci_training *training,
                                           const nci_prediction *prediction, nci_assessment *a) {
    double sums[2] = {0}, squares = 0, right = 0, promised = 0, held = (double)validation->count;
    const nci_label *label = training->labels, *end = label + training->count;
    for (size_t v = 0; v < prediction->node_count; v++) {
        while (label < end && label->id < layout->first + v)
            label++;
        if (prediction->classes[v] != prediction->class_count &&
            (label == end || label->id != layout->first + v))
            sums[0] += (int32_t)(prediction->probabilities[v] * 1e6F), sums[1]++;
    }
    NCI_TRY(nci_layout_sum(ctx, layout, sums, 2));
    for (size_t i = 0; i < validation->count; i++) {
        const nci_held_out *h = &validation->held[i];
        squares += h->weight * h->weight;
        right += h->weight * (h->given == h->predicted);
        promised += h->weight * h->predicted_probability;
    }
    double unlabelled = (double)(layout->total - training->count), classified = sums[1];
    double p = classified > 0 ? sums[0] / 1e6 / classified : promised / held;
    p = fmin(fmax(p + (right - promised) / (held + TRUST_IN_PROBABILITIES), 0), 1);
    double per_size = squares / (held * held) + (classified > 0 ? 1 / classified : 0);
    double z = nci_normal_width(0.95), shift = z * z * per_size / 2;
    double half = sqrt(z * z * p * (1 - p) * per_size + shift * shift);
    double reached = unlabelled > 0 ? classified / unlabelled : 1;
    a->accuracy = reached * p;
    a->low = reached * fmax((p + shift - half) / (1 + 2 * shift), 0);
    /* The answer has more labels than a trial, which may have mended the classes that changed. */
    a->high = reached * fmin((p + shift + half) / (1 + 2 * shift) + validation->changed / 2, 1);
    return NETCENTRAL_OK;
}

static int compare_given(const void *left, const void *right) {
    const nci_held_out *a = left, *b = right;
    if (a->given_probability != b->given_probability)
        return NCI_COMPARE(a->given_probability, b->given_probability);
    return NCI_COMPARE(a->id, b->id);
}

/* Conformal prediction (Sadinle, Lei and Wasserman 2019): a new node's true class has a probability
 * below the k-th least of n held-out ones with a chance of at most k / (n + 1). Sorts the held-out
 * labels, the least probable first. */
static float find_threshold(const nci_validation *validation, double coverage) {
    const nci_held_out *held = validation->held;
    qsort(validation->held, validation->count, sizeof *held, compare_given);
    double allowed = (1 - coverage) * (double)(validation->count + 1) + 1e-9;
    if (!(allowed >= 1))
        return 0;
    for (allowed -= held->weight;
         held + 1 < validation->held + validation->count && allowed >= held[1].weight; held++)
        allowed -= held[1].weight;
    return held->given_probability;
}

static netcentral_status assess_with(netcentral_context *ctx, nci_validation *validation,
                                     const nci_system *system, nci_prediction *prediction,
                                     nci_glimpse *glimpse, class_counts *counts) {
    NCI_TRY(nci_take_glimpse(ctx, validation, system, prediction, glimpse));
    weigh_held(validation, glimpse, prediction->class_count, counts);
    return prediction->probabilities ? NETCENTRAL_OK
                                     : nci_calibrate(ctx, validation, system, glimpse, prediction);
}

netcentral_status nci_assess(netcentral_context *ctx, nci_validation *validation,
                             const nci_system *system, const nci_training *training,
                             double coverage, nci_prediction *prediction,
                             nci_assessment *assessment) {
    *assessment = (nci_assessment){true, false, NAN, NAN, NAN, .threshold = 0};
    if (validation->count < NCI_FEWEST_TO_CALIBRATE || training->class_count < 2)
        return NETCENTRAL_OK;
    nci_glimpse glimpse = {.classes = NCI_NEW_RAW(ctx, uint32_t, validation->sample_count)};
    class_counts *counts = NCI_NEW(ctx, class_counts, (uint64_t)training->class_count + 1);
    netcentral_status status = glimpse.classes && counts ? assess_with(ctx, validation, system,
                                                                       prediction, &glimpse, counts)
                                                         : NETCENTRAL_ERROR_MEMORY;
    for (uint32_t c = 0; counts && c < training->class_count; c++)
        assessment->largest_share =
            fmax(assessment->largest_share, counts[c].held / (double)validation->count);
    nci_free(glimpse.classes);
    nci_free(counts);
    NCI_TRY(status);
    NCI_TRY(estimate_accuracy(ctx, validation, &system->layout, training, prediction, assessment));
    assessment->threshold = find_threshold(validation, coverage);
    assessment->calibrated = true;
    return NETCENTRAL_OK;
}
