#include "methods/degree/prediction.h"

#include "methods/degree/look_ups.h"

#include <string.h>

/* The first three are means over the sources that name a node, and all but the first logarithms. */
enum {
    SURPRISE, /* by how much the found nodes in the same list outdid their hits */
    BREVITY,  /* 1 / sqrt(the length of the list) */
    NOVELTY,  /* the mean of 1 / hits in the list, so that copies of one menu count for little */
    HITS,
    UNIFORM_HITS,
    CONSTANT,
    TERMS
};

/* Coefficients that are typical of real graphs. They weigh as much as one look-up. */
static const double prior[TERMS] = {
    [SURPRISE] = 0.7, [NOVELTY] = 1.1, [HITS] = 1.3, [UNIFORM_HITS] = 0.7};

static float log_degree_per_hit(const netcentral_sampler *sampler, uint32_t node) {
    uint64_t degree = nci_sampler_degree(sampler, node);
    float known = degree == NCI_UNKNOWN || degree == 0 ? 1 : (float)degree;
    return logf(known / (float)sampler->counts.by_node[node].hits);
}

static void finish_features(nci_node_hits *own) {
    float *features = own->features, hits = (float)own->hits;
    features[SURPRISE] /= hits;
    features[BREVITY] = logf(features[BREVITY] / hits);
    features[NOVELTY] = logf(features[NOVELTY] / hits);
    features[HITS] = logf(hits);
    features[UNIFORM_HITS] = log1pf(own->hits_until_found[NCI_UNIFORM]);
}

static void add_source(netcentral_sampler *sampler, const nci_hit_source *source,
                       float usual_per_hit) {
    nci_node_hits *by_node = sampler->counts.by_node;
    const uint32_t *targets = nci_source_list(sampler, source->node)->nodes;
    float novelty = 0, surprise = 0, found = 0;
    for (uint32_t i = 0; i < source->length; i++) {
        novelty += 1 / (float)by_node[targets[i]].hits;
        if (by_node[targets[i]].found) {
            surprise += log_degree_per_hit(sampler, targets[i]) - usual_per_hit;
            found++;
        }
    }
    const float terms[] = {[SURPRISE] = surprise / (found + 1),
                           [BREVITY] = 1 / sqrtf((float)source->length),
                           [NOVELTY] = novelty / (float)source->length};

    /* Most nodes have one hit, so their logarithms are taken once for each source. */
    nci_node_hits single = {.hits = 1};
    single.hits_until_found[source->kind] = 1;
    memcpy(single.features, terms, sizeof terms);
    finish_features(&single);
    for (uint32_t i = 0; i < source->length; i++) {
        nci_node_hits *target = &by_node[targets[i]];
        if (!target->found && target->hits == 1)
            memcpy(target->features, single.features, sizeof single.features);
        for (size_t term = 0; !target->found && target->hits > 1 && term < HITS; term++)
            target->features[term] += terms[term];
    }
}

/* The normal equations, with their right side as the last column. */
typedef double equations[TERMS][TERMS + 1];

/* The same hits mean less as more lists are read, so late look-ups count for more. */
static void add_example(const netcentral_sampler *sampler, uint32_t node, equations sums) {
    const nci_node_hits *own = &sampler->counts.by_node[node];
    uint64_t degree = nci_sampler_degree(sampler, node);
    if (degree == NCI_UNKNOWN || degree == 0)
        return;
    double weight = (own->requests_until_found + 1.0) / ((double)sampler->crawl.spent + 1);
    double row[TERMS + 1] = {[CONSTANT] = 1, [TERMS] = log((double)degree)};
    for (size_t i = 0; i < NCI_FEATURES; i++)
        row[i] = own->features[i];
    for (size_t i = 0; i < TERMS; i++)
        for (size_t j = 0; j <= TERMS; j++)
            sums[i][j] += weight * row[i] * row[j];
}

/* Gauss-Jordan elimination. The matrix is positive definite, so it needs no pivoting. */
static void solve(equations sums, double *coefficients) {
    for (size_t i = 0; i < TERMS; i++) {
        sums[i][i] += i == CONSTANT ? 1e-6 : 1;
        sums[i][TERMS] += prior[i];
    }
    for (size_t pivot = 0; pivot < TERMS; pivot++)
        for (size_t i = 0; i < TERMS; i++) {
            double factor = i == pivot ? 0 : sums[i][pivot] / sums[pivot][pivot];
            for (size_t j = pivot; j <= TERMS; j++)
                sums[i][j] -= factor * sums[pivot][j];
        }
    for (size_t i = 0; i < TERMS; i++)
        coefficients[i] = sums[i][TERMS] / sums[i][i];
}

void nci_predict_degrees(netcentral_sampler *sampler) {
    nci_hit_counts *counts = &sampler->counts;
    size_t node_count = nci_crawl_count(&sampler->crawl), waiting = 0;
    equations sums = {{0}};
    double per_hit = 0, found = 0, coefficients[TERMS];
    for (uint32_t v = 0; v < node_count; v++) {
        nci_node_hits *own = &counts->by_node[v];
        if (own->hits > 0 && own->found) {
            per_hit += log_degree_per_hit(sampler, v);
            found++;
        } else if (own->hits > 0) {
            memset(own->features, 0, sizeof own->features);
            waiting++;
        }
        if (own->looked_up)
            add_example(sampler, v, sums);
    }
    solve(sums, coefficients);
    for (size_t s = 0; waiting > 0 && s < counts->source_count; s++)
        add_source(sampler, &counts->sources[s], (float)(per_hit / fmax(found, 1)));

    for (uint32_t v = 0; v < node_count; v++) {
        nci_node_hits *own = &counts->by_node[v];
        if (own->hits == 0 || own->found)
            continue;
        if (own->hits > 1)
            finish_features(own);
        double sum = coefficients[CONSTANT];
        for (size_t i = 0; i < NCI_FEATURES; i++)
            sum += coefficients[i] * own->features[i];
        own->log_degree = (float)sum;
        own->predicted = true;
    }
}

double nci_predicted_priority(const netcentral_sampler *sampler, uint32_t node) {
    const nci_node_hits *own = &sampler->counts.by_node[node];
    return own->predicted ? own->log_degree : -INFINITY;
}
