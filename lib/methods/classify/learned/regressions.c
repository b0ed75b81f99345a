#include "methods/classify/learned/regressions.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "numeric/logistic.h"

#include <math.h>

typedef struct regression {
    double penalty; /* for rows with a mean square of 1 */
    bool raw;       /* it takes every scaled feature of the node itself */
    bool principal; /* it takes the points with their principal axes stressed */
    float weights[NCI_SOURCES][NCI_AGGREGATES];
} regression;

/* clang-format off */
/* Weak penalties serve many labels, and principal axes few. The weights are by nci_aggregate. */
static const regression REGRESSIONS[NCI_REGRESSIONS] = {
    /* Links alone, so it needs no features */
    {1, .weights = {[NCI_STRUCTURE] = {0.6F, 0.6F, 0.6F, 0.6F}, [NCI_KNOWN_CLASSES] = {0, 1, 1, 1}}},
    /* The node and its neighbours side by side, which may differ */
    {0.1, .weights = {{1, 1, 1, 1}, {0.3F, 0.3F, 0.3F, 0.3F}, {0, 0.4F, 0.4F, 0.4F}}},
    /* The node alone */
    {0.1, .raw = true, .weights = {[NCI_STRUCTURE] = {0.2F}}},
    {1, .principal = true, .weights = {{1}, {0.2F}}},
    /* Its surroundings, where like links to like */
    {0.1, .weights = {{[NCI_SMOOTHED] = 1}}},
    {1, .principal = true, .weights = {{[NCI_SMOOTHED] = 1}}},
};
/* clang-format on */

/* The value of the constant column. */
static const float CONSTANT = 0.3F;

size_t nci_regression_count(const nci_design *design) {
    return design->sources[NCI_POINTS].values ? NCI_REGRESSIONS : 1;
}

/* A run of a regression's columns. After all of them come the constant, and any raw features. */
typedef struct term {
    const nci_sampled *sampled;
    nci_source source;
    nci_aggregate aggregate;
    bool principal;
    float weight;
    size_t first;
} term;

typedef struct layout {
    term terms[NCI_SOURCES * NCI_AGGREGATES];
    size_t count, constant;
} layout;

static layout lay_out(const nci_design *design, const regression *r) {
    layout l = {0};
    float square = r->raw;
    for (nci_source source = 0; source < NCI_SOURCES; source++)
        for (nci_aggregate aggregate = 0; aggregate < NCI_AGGREGATES; aggregate++) {
            const nci_sampled *sampled = &design->sampled[source][aggregate];
            float weight = r->weights[source][aggregate];
            if (weight == 0 || sampled->columns == 0)
                continue;
            l.terms[l.count++] =
                (term){sampled, source,    aggregate, r->principal && source == NCI_POINTS,
                       weight,  l.constant};
            l.constant += sampled->columns;
            square += weight * weight;
        }
    for (size_t t = 0; t < l.count; t++)
        l.terms[t].weight /= sqrtf(square);
    return l;
}

/* A regression's rows: first those that it learns from, then those of the fold. */
typedef struct table {
    nci_vector *rows;
    uint32_t *classes, *indices;
    float *values;
    size_t learned, entries;
} table;

static void add_row(table *t, const nci_design *design, const layout *l, size_t i, size_t at) {
    float *values = t->values + t->entries;
    for (const term *part = l->terms; part < l->terms + l->count; part++) {
        const float *row =
            nci_matrix_row(part->principal ? &part->sampled->principal : &part->sampled->rows, i);
        for (size_t j = 0; j < part->sampled->columns; j++)
            values[part->first + j] = part->weight * row[j];
    }
    values[l->constant] = CONSTANT;
    size_t count = l->constant + 1;
    uint32_t *indices = t->indices ? t->indices + t->entries : NULL;
    if (indices) {
        for (uint32_t j = 0; j < count; j++)
            indices[j] = j;
        for (uint64_t k = design->raw_offsets[i]; k < design->raw_offsets[i + 1]; k++, count++) {
            values[count] = design->raw_values[k];
            indices[count] = (uint32_t)l->constant + 1 + design->raw_indices[k];
        }
    }
    t->rows[at] = (nci_vector){values, count, indices};
    t->entries += count;
}

static netcentral_status fit_with(netcentral_context *ctx, nci_regressions *all, size_t index,
                                  table *t) {
    const regression *r = &REGRESSIONS[index];
    const nci_design *design = all->design;
    const nci_examples *sampled = all->sampled;
    layout l = lay_out(design, r);
    uint64_t entries = (uint64_t)sampled->count * (l.constant + 1) +
                       (r->raw ? design->raw_offsets[sampled->count] : 0);
    *t = (table){.rows = NCI_NEW_RAW(ctx, nci_vector, sampled->count),
                 .classes = NCI_NEW_RAW(ctx, uint32_t, sampled->count),
                 .indices = r->raw ? NCI_NEW_RAW(ctx, uint32_t, entries) : NULL,
                 .values = NCI_NEW_RAW(ctx, float, entries)};
    if (!t->rows || !t->classes || (r->raw && !t->indices) || !t->values)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < sampled->count; i++)
        if (sampled->items[i].fold != all->fold) {
            t->classes[t->learned] = sampled->items[i].class_index;
            add_row(t, design, &l, i, t->learned++);
        }
    for (size_t i = 0, at = t->learned; i < sampled->count; i++)
        if (sampled->items[i].fold == all->fold)
            add_row(t, design, &l, i, at++);

    nci_matrix *weights = &all->weights[index], *scores = &all->scores[index];
    NCI_TRY(nci_matrix_init(ctx, weights, l.constant + 1 + (r->raw ? design->raw_columns.count : 0),
                            sampled->class_count));
    NCI_TRY(nci_matrix_init(ctx, scores, sampled->count - t->learned, sampled->class_count));
    nci_logistic problem = {t->rows,      t->classes, t->learned, sampled->class_count,
                            all->offsets, r->penalty};
    NCI_TRY(nci_logistic_fit(ctx, &problem, weights));
    for (size_t i = 0; i < scores->rows; i++)
        weights->kernels->combine(weights, &t->rows[t->learned + i], nci_matrix_row(scores, i));
    return NETCENTRAL_OK;
}

static netcentral_status fit_one(netcentral_context *ctx, void *job, size_t task, size_t worker) {
    (void)worker;
    nci_regressions *all = job;
    table t = {0};
    netcentral_status status = all->shares[task] > 0 ? fit_with(ctx, all, task, &t) : NETCENTRAL_OK;
    nci_free(t.rows);
    nci_free(t.classes);
    nci_free(t.indices);
    nci_free(t.values);
    return status;
}

netcentral_status nci_regressions_fit(netcentral_context *ctx, nci_regressions *regressions) {
    return nci_parallel(ctx, "learning", nci_regression_count(regressions->design), fit_one,
                        regressions);
}

void nci_regressions_free(nci_regressions *regressions) {
    for (size_t i = 0; i < NCI_REGRESSIONS; i++) {
        nci_matrix_free(&regressions->weights[i]);
        nci_matrix_free(&regressions->scores[i]);
    }
}

/* Undoes the sample's scale and means, so that the model applies to the sources as they are. */
static netcentral_status merge_term(netcentral_context *ctx, const term *part,
                                    const nci_matrix *fitted, float share,
                                    nci_linear_model *model) {
    const nci_sampled *sampled = part->sampled;
    nci_matrix *weights = &model->weights[part->source][part->aggregate];
    if (!weights->values)
        NCI_TRY(nci_matrix_init(ctx, weights, sampled->rows.width, fitted->width));
    for (size_t j = 0; j < sampled->columns; j++)
        for (size_t k = part->principal ? 0 : j; k <= j; k++) {
            const float *row = nci_matrix_row(fitted, part->first + k);
            float gain = share * part->weight * sampled->scale *
                         (part->principal ? nci_matrix_row(&sampled->factor, j)[k] : 1);
            fitted->kernels->add(nci_matrix_row(weights, j), gain, row, fitted->width);
            fitted->kernels->add(model->intercept.values, -gain * sampled->means.values[j], row,
                                 fitted->width);
        }
    return NETCENTRAL_OK;
}

netcentral_status nci_regressions_merge(netcentral_context *ctx, const nci_regressions *regressions,
                                        size_t raw_count, nci_linear_model *model) {
    const nci_design *design = regressions->design;
    NCI_TRY(nci_matrix_init(ctx, &model->intercept, 1, regressions->sampled->class_count));
    for (size_t i = 0; i < NCI_REGRESSIONS; i++) {
        const nci_matrix *fitted = &regressions->weights[i];
        if (!fitted->values)
            continue;
        float share = (float)regressions->shares[i];
        layout l = lay_out(design, &REGRESSIONS[i]);
        for (size_t t = 0; t < l.count; t++)
            NCI_TRY(merge_term(ctx, &l.terms[t], fitted, share, model));
        fitted->kernels->add(model->intercept.values, share * CONSTANT,
                             nci_matrix_row(fitted, l.constant), fitted->width);
        if (!REGRESSIONS[i].raw)
            continue;
        NCI_TRY(nci_matrix_init(ctx, &model->raw, raw_count, fitted->width));
        for (size_t j = 0; j < design->raw_columns.count; j++)
            fitted->kernels->add(nci_matrix_row(&model->raw, design->raw_columns.keys[j]), share,
                                 nci_matrix_row(fitted, l.constant + 1 + j), fitted->width);
    }
    return NETCENTRAL_OK;
}

void nci_linear_model_free(nci_linear_model *model) {
    nci_matrix_free(&model->intercept);
    nci_matrix_free(&model->raw);
    for (nci_source source = 0; source < NCI_SOURCES; source++)
        for (nci_aggregate aggregate = 0; aggregate < NCI_AGGREGATES; aggregate++)
            nci_matrix_free(&model->weights[source][aggregate]);
}
