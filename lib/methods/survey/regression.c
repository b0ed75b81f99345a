#include "methods/survey/regression.h"

#include "base/memory.h"

#include <math.h>

enum { FOLDS = 16, LEAST_PIECES = 3 * FOLDS, NO_FOLD = FOLDS };

/* A node's covariates, and then its degree. */
enum { READ, READ_DEGREE, SEEN, HITS, WEIGHTED_HITS, DEGREE = NCI_COVARIATES, COLUMNS };

#define RIDGE 2.0 /* in units: keeps a covariate that few units have from a wild coefficient */

/* What the lists in use say of a node. */
typedef struct mention {
    uint32_t uses; /* of its own list */
    uint32_t hits;
    double weighted_hits; /* by the inverse of each source's rate of visits */
} mention;

static void use_list(const nci_node_sample *sample, mention *mentions, uint32_t node, int change) {
    bool was_used = mentions[node].uses > 0;
    mentions[node].uses += (uint32_t)change;
    const nci_list *list = nci_crawl_list(sample->crawl, node, NETCENTRAL_OUT);
    if (!list || was_used == (mentions[node].uses > 0))
        return;
    double weight = change * sample->alpha / nci_node_sample_walk_rate(sample, node);
    for (size_t i = 0; i < list->length; i++) {
        mentions[list->nodes[i]].hits += (uint32_t)change;
        mentions[list->nodes[i]].weighted_hits += weight;
    }
}

static nci_covariates covariates_of(const nci_node_sample *sample, const mention *mentions,
                                    uint32_t node) {
    mention m = mentions[node];
    nci_covariates covariates = {{0}};
    if (m.uses > 0) {
        covariates.of[READ] = 1;
        covariates.of[READ_DEGREE] = (double)nci_node_sample_length(sample, node, NETCENTRAL_OUT);
    } else if (m.hits > 0) {
        covariates.of[SEEN] = 1;
        covariates.of[HITS] = m.hits;
        covariates.of[WEIGHTED_HITS] = m.weighted_hits;
    }
    return covariates;
}

static void use_fold(const nci_node_sample *sample, mention *mentions, const uint8_t *folds,
                     int fold, int change) {
    for (size_t i = 0; i < sample->unit_count; i++)
        if (folds[i] == fold)
            use_list(sample, mentions, sample->units[i].node, change);
}

static void gather_covariates(nci_regression *regression, mention *mentions, const uint8_t *folds) {
    const nci_node_sample *sample = regression->sample;
    for (uint32_t node = 0; node < sample->frame_count; node++)
        if (sample->frame[node].census[NCI_LINKS])
            use_list(sample, mentions, node, 1);
    for (int fold = 0; fold < FOLDS; fold++)
        use_fold(sample, mentions, folds, fold, 1);

    for (int fold = 0; fold < FOLDS; fold++) {
        use_fold(sample, mentions, folds, fold, -1);
        for (size_t i = 0; i < sample->unit_count; i++)
            if (folds[i] == fold)
                regression->units[i] = covariates_of(sample, mentions, sample->units[i].node);
        for (uint32_t node = 0; node < nci_crawl_count(sample->crawl); node++) {
            nci_covariates covariates = covariates_of(sample, mentions, node);
            for (int c = 0; c < NCI_COVARIATES; c++)
                regression->totals.of[c] += covariates.of[c] / FOLDS;
        }
        use_fold(sample, mentions, folds, fold, 1);
    }
}

netcentral_status nci_regression_init(netcentral_context *ctx, nci_regression *regression,
                                      const nci_node_sample *sample) {
    *regression = (nci_regression){.sample = sample};
    if (sample->design != NCI_DESIGN_JUMPS || sample->whole || sample->tours < LEAST_PIECES)
        return NETCENTRAL_OK;
    regression->units = NCI_NEW(ctx, nci_covariates, sample->unit_count);
    uint8_t *folds = NCI_NEW(ctx, uint8_t, sample->unit_count);
    mention *mentions = NCI_NEW(ctx, mention, nci_crawl_count(sample->crawl));
    bool ready = regression->units && folds && mentions;
    if (ready) {
        for (size_t i = 0, pieces = 0; i < sample->unit_count; i++) {
            pieces += sample->units[i].starts_walk;
            folds[i] = sample->units[i].kind == NCI_UNIT_STEP ? pieces % FOLDS : NO_FOLD;
        }
        gather_covariates(regression, mentions, folds);
    }
    nci_free(folds);
    nci_free(mentions);
    return ready ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
}

/* Returns its weight: 0 if it is no step of the groups kept. */
static double read_unit(const nci_regression *regression, size_t i, size_t left_out,
                        double row[COLUMNS]) {
    const nci_node_sample *sample = regression->sample;
    const nci_unit *unit = &sample->units[i];
    for (int c = 0; c < NCI_COVARIATES; c++)
        row[c] = regression->units[i].of[c];
    row[DEGREE] = (double)nci_node_sample_length(sample, unit->node, NETCENTRAL_OUT);
    bool counts = unit->kind == NCI_UNIT_STEP && nci_node_sample_keeps(sample, i, left_out);
    return counts ? 1 / nci_node_sample_walk_rate(sample, unit->node) : 0;
}

double nci_regression_mean(const nci_regression *regression, double ids, size_t left_out) {
    size_t count = regression->sample->unit_count;
    double row[COLUMNS], mean[COLUMNS] = {0}, products[COLUMNS][COLUMNS] = {{0}};
    double weights = 0, steps = 0;
    for (size_t i = 0; i < count; i++) {
        double weight = read_unit(regression, i, left_out, row);
        weights += weight;
        steps += weight > 0;
        for (int c = 0; c < COLUMNS && weight > 0; c++)
            mean[c] += (row[c] - mean[c]) * weight / weights;
    }
    /* The variance is the sum of the squared weighted residuals, so that is what is least. */
    for (size_t i = 0; i < count; i++) {
        double weight = read_unit(regression, i, left_out, row);
        for (int c = 0; c < COLUMNS && weight > 0; c++)
            for (int d = c; d < COLUMNS; d++)
                products[c][d] += weight * weight * (row[c] - mean[c]) * (row[d] - mean[d]);
    }

    const double *totals = regression->totals.of;
    if (isnan(ids))
        ids = (totals[READ] + totals[SEEN]) / (mean[READ] + mean[SEEN]);

    /* Eliminating a covariate moves the later columns' means by what its own is known to be off. */
    double off[COLUMNS] = {0};
    for (int c = 0; c < NCI_COVARIATES; c++) {
        off[c] = totals[c] / ids - mean[c];
        products[c][c] *= 1 + RIDGE / steps;
    }
    for (int c = 0; c < NCI_COVARIATES; c++)
        for (int d = c + 1; d < COLUMNS && products[c][c] > 0; d++) {
            double slope = products[c][d] / products[c][c];
            off[d] -= slope * off[c];
            for (int e = d; e < COLUMNS; e++)
                products[d][e] -= slope * products[c][e];
        }
    /* The lists that were read are a lower bound. */
    return fmax(mean[DEGREE] - off[DEGREE], totals[READ_DEGREE] / ids);
}
