#include "methods/classify/assessment.h"

#include "base/memory.h"
#include "base/order.h"
#include "methods/classify/calibration.h"
#include "numeric/laws.h"

#include <stdlib.h>

typedef struct class_counts {
    double held, right, size;
} class_counts;

/* A held-out label is weighed by the size of its class, if that is known from the priors. If the
 * labels are even, the predicted sizes are taken, but only as far as the recall is above chance: a
 * classifier that names one class for all must not pass for right. Returns the largest share of a
 * class, among the priors or else the labels. */
static double weigh_held(const nci_validation *validation, const nci_glimpse *glimpse,
                         const double *priors, uint32_t class_count, class_counts *counts) {
    nci_held_out *first = validation->held, *end = first + validation->count;
    for (const nci_held_out *held = first; held < end; held++) {
        counts[held->given].held++;
        counts[held->given].right += held->given == held->predicted;
    }
    for (size_t i = 0; i < validation->sample_count; i++)
        counts[glimpse->classes[i]].size++;
    for (uint32_t c = 0; c < class_count; c++)
        counts[c].size = priors ? priors[c] : counts[c].size + 1;
    double recall = 0, classes = 0, total = 0, most = 0, largest = 0,
           count = (double)validation->count;
    for (const class_counts *c = counts; c < counts + class_count; c++)
        if (c->held > 0) {
            recall += c->right / c->held, classes++, total += c->size;
            most = fmax(most, c->held), largest = fmax(largest, c->size);
        }
    bool even = classes > 1 && nci_labels_are_even(count, classes, most);
    double trust = priors ? 1 : even ? fmax((recall - 1) / (classes - 1), 0) : 0;
    for (nci_held_out *held = first; held < end; held++) {
        const class_counts *c = &counts[held->given];
        held->weight = 1 - trust + trust * c->size / total / (c->held / count);
    }
    return priors ? largest : most / count;
}

/* So many held-out labels correct half of the probabilities' bias. */
enum { TRUST_IN_PROBABILITIES = 100 };

/* An end of Wilson's 95% interval; `side` is -1 or 1. */
static double wilson(double p, double per_size, double side) {
    double z = nci_normal_width(0.95), shift = z * z * per_size / 2;
    return (p + shift + side * sqrt(z * z * p * (1 - p) * per_size + shift * shift)) /
           (1 + 2 * shift);
}

/* The mean probability of the unlabelled nodes, less what it promised too much for the held-out
 * labels, allows for the ways in which those differ from the nodes. The share of them that were
 * right rests on no model. The interval spans both, and the estimate leans to the lower.
 * Probabilities are summed as whole numbers, so in any order. */
static netcentral_status estimate_accuracy(netcentral_context *ctx,
                                           const nci_validation *validation,
                                           const nci_layout *layout, const nci_training *training,
                                           const nci_prediction *prediction, nci_assessment *a) {
    double sums[2] = {0}, squares = 0, right = 0, promised = 0, plain = 0,
           held = (double)validation->count;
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
        plain += (a->by_priors ? h->weight : 1) * (h->given == h->predicted) / held;
        promised += h->weight * h->predicted_probability;
    }
    double unlabelled = (double)(layout->total - training->count), classified = sums[1];
    double p = classified > 0 ? sums[0] / 1e6 / classified : promised / held;
    p = fmin(fmax(p + (right - promised) / (held + TRUST_IN_PROBABILITIES), 0), 1);
    double per_size = squares / (held * held) + (classified > 0 ? 1 / classified : 0);
    double reached = unlabelled > 0 ? classified / unlabelled : 1;
    plain = fmin(plain, 1);
    a->accuracy = reached * fmin(p, (p + plain) / 2);
    a->low = reached * (1 - a->untested_share) * fmax(wilson(fmin(p, plain), per_size, -1), 0);
    /* The answer has more labels than a trial, which may have mended the classes that changed. */
    a->high = reached * fmin(wilson(fmax(p, plain), per_size, 1) + validation->changed / 2, 1);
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

/* Only features give a class to a node without edges, and labels with edges say little about it. */
static void doubt_isolated(const nci_validation *validation, const nci_system *system,
                           const nci_glimpse *glimpse, uint32_t class_count, nci_assessment *a) {
    if (system->layout.ops)
        return;
    size_t held = 0, isolated = 0;
    for (size_t i = 0; i < validation->count; i++)
        held += system->degrees[validation->held[i].id] == 0;
    for (size_t i = 0; i < validation->sample_count; i++)
        isolated +=
            system->degrees[validation->sample[i]] == 0 && glimpse->classes[i] != class_count;
    if (held < NCI_FEWEST_HELD && 10 * isolated > validation->sample_count)
        a->untested_share = (double)isolated / (double)validation->sample_count;
}

netcentral_status nci_assess(netcentral_context *ctx, nci_validation *validation,
                             const nci_system *system, const nci_training *training,
                             const double *priors, double coverage, nci_prediction *prediction,
                             nci_assessment *assessment) {
    *assessment = (nci_assessment){true, false, priors != NULL, NAN, NAN, NAN, .threshold = 0};
    if (validation->count < NCI_FEWEST_HELD || training->class_count < 2)
        return NETCENTRAL_OK;
    nci_glimpse glimpse = {.classes = NCI_NEW_RAW(ctx, uint32_t, validation->sample_count)};
    class_counts *counts = NCI_NEW(ctx, class_counts, (uint64_t)training->class_count + 1);
    netcentral_status status = glimpse.classes && counts
                                   ? nci_take_glimpse(ctx, validation, system, prediction, &glimpse)
                                   : NETCENTRAL_ERROR_MEMORY;
    if (status == NETCENTRAL_OK) {
        assessment->largest_share =
            weigh_held(validation, &glimpse, priors, training->class_count, counts);
        doubt_isolated(validation, system, &glimpse, training->class_count, assessment);
    }
    if (status == NETCENTRAL_OK && !prediction->probabilities)
        status = nci_calibrate(ctx, validation, system, &glimpse, prediction);
    nci_free(glimpse.classes);
    nci_free(counts);
    NCI_TRY(status);
    NCI_TRY(estimate_accuracy(ctx, validation, &system->layout, training, prediction, assessment));
    assessment->threshold = find_threshold(validation, coverage);
    assessment->calibrated = true;
    return NETCENTRAL_OK;
}
