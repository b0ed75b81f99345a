#include "methods/classify/validation.h"

#include "base/memory.h"
#include "base/order.h"
#include "base/random.h"

#include <float.h>
#include <stdlib.h>

enum { SAMPLE = 2048 };

void nci_validation_free(nci_validation *validation) {
    nci_free(validation->held);
    nci_free(validation->sample);
    nci_free(validation->sample_classes);
    *validation = (nci_validation){0};
}

netcentral_status nci_validation_start(netcentral_context *ctx, nci_validation *validation,
                                       const nci_folds *folds) {
    size_t total = folds->propagator->system.layout.total, size = NCI_MIN(total, SAMPLE);
    nci_validation_free(validation);
    validation->label_count = folds->count;
    validation->held = NCI_NEW_RAW(ctx, nci_held_out, folds->count);
    validation->sample = NCI_NEW_RAW(ctx, uint64_t, size);
    validation->sample_classes = NCI_NEW_RAW(ctx, uint32_t, size * NCI_FOLDS);
    if (!validation->held || !validation->sample || !validation->sample_classes)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0, next = 0; i < size; i++) {
        uint64_t id = nci_stratified_draw(i, size, total);
        while (next < folds->count && folds->labels[next].id < id)
            next++;
        if (next == folds->count || folds->labels[next].id != id)
            validation->sample[validation->sample_count++] = id;
    }
    return NETCENTRAL_OK;
}

static float measure_of(const nci_system *system, const nci_prediction *prediction, size_t v,
                        size_t standing) {
    return standing ? (float)fmin(system->degrees[v], FLT_MAX) : prediction->confidence[v];
}

static int compare_reals(const void *left, const void *right) {
    return NCI_COMPARE(*(const double *)left, *(const double *)right);
}

netcentral_status nci_take_glimpse(netcentral_context *ctx, const nci_validation *validation,
                                   const nci_system *system, const nci_prediction *prediction,
                                   nci_glimpse *glimpse) {
    size_t count = validation->sample_count;
    double *values = NCI_NEW(ctx, double, (NCI_STANDINGS + 1) * count);
    if (!values)
        return NETCENTRAL_ERROR_MEMORY;
    double *classes = values + NCI_STANDINGS * count;
    for (size_t i = 0; i < count; i++) {
        uint64_t v = validation->sample[i] - system->layout.first;
        if (v >= prediction->node_count)
            continue;
        classes[i] = prediction->classes[v];
        for (size_t s = 0; s < NCI_STANDINGS; s++)
            values[s * count + i] = measure_of(system, prediction, v, s);
    }
    netcentral_status status =
        nci_layout_sum(ctx, &system->layout, values, (NCI_STANDINGS + 1) * count);
    for (size_t i = 0; i < count; i++)
        glimpse->classes[i] = (uint32_t)classes[i];
    for (size_t s = 0; s < NCI_STANDINGS; s++) {
        double *sorted = values + s * count;
        size_t kept = 0;
        for (size_t i = 0; i < count; i++)
            if (glimpse->classes[i] != prediction->class_count)
                sorted[kept++] = sorted[i];
        qsort(sorted, kept, sizeof *sorted, compare_reals);
        for (size_t q = 0; q < NCI_QUANTILES; q++)
            glimpse->quantiles[s][q] =
                kept ? (float)sorted[(2 * q + 1) * kept / 2 / NCI_QUANTILES] : 0;
    }
    nci_free(values);
    return status;
}

/* Equal values share the mean of their ranks. */
void nci_glimpse_standings(const nci_glimpse *glimpse, const nci_system *system,
                           const nci_prediction *prediction, size_t v, float *standings) {
    for (size_t s = 0; s < NCI_STANDINGS; s++) {
        float value = measure_of(system, prediction, v, s);
        int lead = 0;
        for (size_t q = 0; q < NCI_QUANTILES; q++)
            lead += NCI_COMPARE(value, glimpse->quantiles[s][q]);
        standings[s] = (float)lead / (2 * NCI_QUANTILES);
    }
}

/* What the process that owns a held-out node tells the others. */
enum { PREDICTED, RANK, STANDINGS, FIELDS = STANDINGS + NCI_STANDINGS };

static netcentral_status record_with(netcentral_context *ctx, nci_validation *validation,
                                     const nci_folds *folds, double *reports) {
    const nci_system *system = &folds->propagator->system;
    const nci_prediction *prediction = folds->prediction;
    size_t fold = validation->folds;
    nci_glimpse glimpse = {.classes = validation->sample_classes + fold * validation->sample_count};
    NCI_TRY(nci_take_glimpse(ctx, validation, system, prediction, &glimpse));
    double *report = reports;
    for (const nci_label *label = folds->labels; label < folds->labels + folds->count; label++) {
        if (folds->of_label[label - folds->labels] != fold)
            continue;
        if (label->node < prediction->node_count) {
            float standings[NCI_STANDINGS];
            nci_glimpse_standings(&glimpse, system, prediction, label->node, standings);
            report[PREDICTED] = prediction->classes[label->node];
            report[RANK] = nci_prediction_rank(prediction, label->node, label->class_index);
            for (size_t s = 0; s < NCI_STANDINGS; s++)
                report[STANDINGS + s] = standings[s];
        }
        report += FIELDS;
    }
    NCI_TRY(nci_layout_sum(ctx, &system->layout, reports, FIELDS * folds->sizes[fold]));
    report = reports;
    for (size_t i = 0; i < folds->count; i++) {
        if (folds->of_label[i] != fold)
            continue;
        if (report[PREDICTED] != folds->class_count)
            validation->held[validation->count++] = (nci_held_out){
                folds->labels[i].id, folds->labels[i].class_index, (uint32_t)report[PREDICTED],
                .standings = {(float)report[STANDINGS], (float)report[STANDINGS + 1]},
                .rank = (uint32_t)report[RANK]};
        report += FIELDS;
    }
    validation->complete = ++validation->folds == nci_folds_needed(folds, SIZE_MAX);
    return NETCENTRAL_OK;
}

netcentral_status nci_validation_record(netcentral_context *ctx, nci_validation *validation,
                                        const nci_folds *folds) {
    double *reports = NCI_NEW(ctx, double, FIELDS * folds->sizes[validation->folds]);
    netcentral_status status =
        reports ? record_with(ctx, validation, folds, reports) : NETCENTRAL_ERROR_MEMORY;
    nci_free(reports);
    return status;
}
