/* What callers get from an assessment: probabilities, prediction sets, the estimate of the
 * accuracy, and the labels that the others contradict. */
#include "methods/classify/state.h"

#include "base/memory.h"
#include "base/random.h"
#include "table/ranking.h"
#include "table/result.h"

#include <stdio.h>
#include <string.h>

enum { MOST_NAMED = 3 };

static double rounded(double probability) {
    return (double)(int32_t)(probability * 1e6 + 0.5) / 1e6;
}

static uint32_t given_class(const netcentral_classifier *classifier, size_t v) {
    uint32_t at =
        nci_idmap_find(&classifier->labelled, classifier->propagator.system.layout.first + v);
    return at < classifier->training.count ? classifier->label_classes[at] : NCI_NONE;
}

/* Of a node that has a class and no label. */
static float probability_of(const netcentral_classifier *classifier, size_t v,
                            uint32_t class_index) {
    const nci_prediction *prediction = &classifier->prediction;
    if (nci_has_learned(classifier))
        return nci_matrix_row(&classifier->model.probabilities, v)[class_index];
    return nci_rank_probability(prediction, prediction->probabilities[v],
                                nci_prediction_rank(prediction, v, class_index));
}

void nci_fill_shares(const netcentral_classifier *classifier, uint32_t class_index, double missing,
                     double *column) {
    const nci_prediction *prediction = &classifier->prediction;
    const nci_training *training = &classifier->training;
    bool own = class_index == NCI_NONE,
         known = classifier->assessment.calibrated || !isnan(missing);
    for (size_t v = 0; v < prediction->node_count; v++)
        column[v] = !known || prediction->classes[v] == prediction->class_count
                        ? missing
                        : rounded(own ? prediction->probabilities[v]
                                      : probability_of(classifier, v, class_index));
    for (size_t i = 0; i < training->count; i++)
        if (training->labels[i].node < prediction->node_count)
            column[training->labels[i].node] =
                training->labels[i].class_index ==
                (own ? prediction->classes[training->labels[i].node] : class_index);
}

/* Each distinct set is kept once. */
typedef struct set_maker {
    const netcentral_classifier *classifier;
    netcentral_result *table;
    nci_ranking members;
    const char **items, **cells;
    size_t cell_capacity;
    nci_idmap digests;
} set_maker;

/* A node's own class comes first. Where nothing is known, the set has all classes. */
static void list_members(set_maker *m, size_t v) {
    const netcentral_classifier *classifier = m->classifier;
    uint32_t count = classifier->prediction.class_count, own = classifier->prediction.classes[v];
    uint32_t given = given_class(classifier, v);
    bool known = classifier->assessment.calibrated && own != count;
    m->members.count = 0;
    for (uint32_t c = 0; c < count; c++) {
        float p = c == own ? 2 : known ? probability_of(classifier, v, c) : 1;
        if (given == NCI_NONE ? p >= classifier->assessment.threshold : c == given)
            nci_ranking_offer(&m->members, c, p);
    }
    nci_ranking_sort(&m->members);
}

static netcentral_status fill_sets(netcentral_context *ctx, set_maker *m, const char **sets) {
    const netcentral_classifier *classifier = m->classifier;
    NCI_TRY(nci_ranking_init(ctx, &m->members, classifier->prediction.class_count));
    for (size_t v = 0; v < classifier->prediction.node_count; v++) {
        list_members(m, v);
        uint64_t digest = 0;
        for (size_t i = 0; i < m->members.count; i++) {
            m->items[i] = nci_class_name(&classifier->classes, (uint32_t)m->members.items[i].id);
            digest = nci_mix(digest + m->members.items[i].id + 1);
        }
        uint32_t at, known = (uint32_t)m->digests.count;
        NCI_TRY(nci_idmap_add(ctx, &m->digests, digest, &at));
        NCI_TRY(NCI_RESERVE(ctx, m->cells, m->cell_capacity, m->digests.count));
        if (at == known)
            m->cells[at] = nci_result_keep_list(ctx, m->table, m->items, m->members.count);
        sets[v] = m->cells[at];
    }
    return NETCENTRAL_OK;
}

static netcentral_status add_sets(netcentral_context *ctx, const netcentral_classifier *classifier,
                                  netcentral_result *table) {
    const char **sets = nci_result_add_lists(ctx, table, "class_set");
    set_maker m = {classifier, table,
                   .items = NCI_NEW_RAW(ctx, const char *, classifier->prediction.class_count)};
    netcentral_status status = sets && m.items ? fill_sets(ctx, &m, sets) : NETCENTRAL_ERROR_MEMORY;
    nci_ranking_free(&m.members);
    nci_free((const void *)m.items);
    nci_free((const void *)m.cells);
    nci_idmap_free(&m.digests);
    return status;
}

static size_t count_contradicted(const netcentral_classifier *classifier) {
    size_t count = 0;
    for (size_t i = 0; classifier->assessment.calibrated && i < classifier->validation.count; i++)
        count += nci_is_contradicted(&classifier->validation.held[i]);
    return count;
}

static void notice_contradicted(netcentral_context *ctx, const netcentral_classifier *classifier) {
    const nci_validation *validation = &classifier->validation;
    char list[MOST_NAMED * (NCI_SHORT_NAME_SIZE + 2)] = "", name[NCI_SHORT_NAME_SIZE];
    size_t count = count_contradicted(classifier);
    for (size_t i = 0, named = 0; named < NCI_MIN(count, MOST_NAMED); i++)
        if (nci_is_contradicted(&validation->held[i]))
            snprintf(list + strlen(list), sizeof list - strlen(list), "%s%s", named++ ? ", " : "",
                     nci_graph_short_name(ctx, classifier->graph, validation->held[i].id, name));
    if (count > 0)
        nci_notice(ctx,
                   "the other labels contradict %zu of the %zu that were held out (%s%s); "
                   "`contradicted` lists such labels",
                   count, validation->count, list, count > MOST_NAMED ? ", ..." : "");
}

static void notice_doubts(netcentral_context *ctx, const netcentral_classifier *classifier) {
    const nci_assessment *a = &classifier->assessment;
    size_t held = classifier->validation.count;
    bool sets = !isnan(classifier->config.coverage);
    if (!a->calibrated) {
        nci_notice(
            ctx,
            "too few labels to calibrate, so there is no probability or estimate of the "
            "accuracy%s%s; that takes two classes, and %d labels that are not alone in their "
            "class or in their part of the graph",
            sets ? ", every set has all classes" : "",
            classifier->features ? ", and the features count for little" : "", NCI_FEWEST_HELD);
        return;
    }
    if (held < NCI_FEW_HELD)
        nci_notice(ctx, "too few labels to calibrate well: the probabilities rest on %zu", held);
    if (a->untested_share > 0)
        nci_notice(ctx,
                   "too few labels to calibrate the %.0f%% of the nodes that have no edge; label "
                   "some of those",
                   100 * a->untested_share);
    if (sets && a->threshold == 0)
        nci_notice(ctx, "too few labels for a `coverage` of %g, so every set has all classes",
                   classifier->config.coverage);
    if ((held < NCI_FEW_HELD ? a->accuracy : a->low) <= a->largest_share)
        nci_notice(ctx,
                   "warning: the answer may be no better than naming the largest class, which has "
                   "%.0f%% of the %s: its accuracy is about %.0f%% (%.0f%% to %.0f%%)",
                   100 * a->largest_share, a->by_priors ? "nodes" : "labels", 100 * a->accuracy,
                   100 * a->low, 100 * a->high);
    notice_contradicted(ctx, classifier);
}

netcentral_status nci_add_assessment(netcentral_context *ctx,
                                     const netcentral_classifier *classifier,
                                     netcentral_result *table) {
    const nci_assessment *a = &classifier->assessment;
    if (!a->tried)
        return NETCENTRAL_OK;
    double *probabilities = nci_result_add_reals(ctx, table, "probability");
    if (!probabilities)
        return NETCENTRAL_ERROR_MEMORY;
    nci_fill_shares(classifier, NCI_NONE, NAN, probabilities);
    nci_result_set_real(ctx, table, "accuracy_estimate", a->accuracy);
    nci_result_set_real(ctx, table, "accuracy_low", a->low);
    nci_result_set_real(ctx, table, "accuracy_high", a->high);
    nci_result_set_integer(ctx, table, "contradicted", count_contradicted(classifier));
    notice_doubts(ctx, classifier);
    return isnan(classifier->config.coverage) ? NETCENTRAL_OK : add_sets(ctx, classifier, table);
}

netcentral_status netcentral_classifier_contradicted(netcentral_context *ctx,
                                                     netcentral_classifier *classifier,
                                                     netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, classifier && result);
    const nci_validation *validation = &classifier->validation;
    classifier->current &= classifier->assessment.tried && validation->complete &&
                           validation->label_count == classifier->labelled.count;
    classifier->every_label = true;
    netcentral_status status = nci_classifier_run(ctx, classifier, NETCENTRAL_UNLIMITED);
    classifier->every_label = false;
    NCI_TRY(status);
    if (!classifier->assessment.tried)
        return nci_fail(ctx, NETCENTRAL_CANCELLED, "cancelled");

    size_t count = count_contradicted(classifier);
    netcentral_result *table = nci_result_new(ctx, count);
    uint64_t *nodes = nci_result_add_nodes(ctx, table, "node");
    const char **given = nci_result_add_texts(ctx, table, "class");
    const char **predicted = nci_result_add_texts(ctx, table, "predicted");
    double *probabilities = nci_result_add_reals(ctx, table, "probability");
    const nci_held_out *held = validation->held;
    for (size_t row = 0; nodes && given && predicted && probabilities && row < count; held++) {
        if (!nci_is_contradicted(held))
            continue;
        nodes[row] = held->id;
        given[row] =
            nci_result_keep_text(ctx, table, nci_class_name(&classifier->classes, held->given));
        predicted[row] =
            nci_result_keep_text(ctx, table, nci_class_name(&classifier->classes, held->predicted));
        probabilities[row++] = rounded(held->given_probability);
    }
    nci_result_set_integer(ctx, table, "held_out",
                           classifier->assessment.calibrated ? validation->count : 0);
    return nci_result_finish(table, result);
}
