/* Classification within a request budget: one push per class, all on one crawl. */
#include "methods/classify/state.h"

#include "base/memory.h"

/* Pushing ends when no class lacks more than this share of its mass. */
static const double USUAL_TOLERANCE = 1e-4;

/* The factor on the threshold for a last run on the rows at hand, once the budget is spent. */
static const double LAST_FACTOR = 1.0 / 64;

void nci_classifier_drop_pushes(netcentral_classifier *classifier) {
    for (size_t c = 0; c < classifier->push_count; c++)
        nci_push_free(&classifier->pushes[c]);
    nci_free(classifier->pushes);
    classifier->pushes = NULL;
    classifier->push_count = 0;
}

/* The degree to the power sigma, or NaN if the node's list has not been read. */
static double mass_of(const netcentral_classifier *classifier, uint32_t node) {
    double sigma = classifier->choice.setting.sigma, degree = 0;
    const nci_list *list = nci_crawl_list(&classifier->crawl, node, NETCENTRAL_OUT);
    if (sigma == 0 || !list)
        return sigma == 0 ? 1 : NAN;
    for (size_t i = 0; i < list->length; i++)
        degree += list->weights ? list->weights[i] : 1;
    return degree > 0 && isfinite(degree) ? pow(degree, sigma) : 1;
}

/* Fills `ids` and `masses`, if not NULL, with a class's labels, and returns their total mass. */
static double list_class(const netcentral_classifier *classifier, uint32_t class_index,
                         uint64_t *ids, double *masses, size_t *count) {
    double total = 0;
    *count = 0;
    for (size_t i = 0; i < classifier->training.count; i++) {
        const nci_label *label = &classifier->labels[i];
        if (label->class_index != class_index)
            continue;
        double mass = mass_of(classifier, (uint32_t)label->node);
        total += mass = isnan(mass) ? 1 : mass;
        if (ids)
            ids[*count] = nci_crawl_id(&classifier->crawl, (uint32_t)label->node),
            masses[*count] = mass;
        ++*count;
    }
    return total;
}

/* From here on the labels name their nodes by index in the crawl. `nodes` is scratch space. */
static netcentral_status read_labels(netcentral_context *ctx, netcentral_classifier *classifier,
                                     uint32_t *nodes) {
    nci_crawl *crawl = &classifier->crawl;
    size_t count = classifier->training.count;
    for (size_t i = 0; i < count; i++) {
        NCI_TRY(nci_crawl_intern(ctx, crawl, classifier->labels[i].node, &nodes[i]));
        classifier->labels[i].node = nodes[i];
    }
    if (classifier->choice.setting.sigma == 0)
        return NETCENTRAL_OK;
    netcentral_status status =
        nci_crawl_read(ctx, crawl, nodes, count, NETCENTRAL_OUT, NETCENTRAL_UNLIMITED);
    return status == NETCENTRAL_BUDGET_SPENT ? NETCENTRAL_OK : status;
}

static netcentral_status start_classes(netcentral_context *ctx, netcentral_classifier *classifier,
                                       uint32_t *nodes, uint64_t *ids, double *masses) {
    NCI_TRY(read_labels(ctx, classifier, nodes));
    for (uint32_t c = 0; c < classifier->training.class_count; c++) {
        nci_push *push = &classifier->pushes[classifier->push_count++];
        size_t count;
        nci_push_init(push, classifier->graph, &classifier->crawl,
                      classifier->choice.setting.alpha);
        list_class(classifier, c, ids, masses, &count);
        if (count > 0)
            NCI_TRY(nci_push_start(ctx, push, ids, masses, count));
    }
    return NETCENTRAL_OK;
}

static netcentral_status start_pushes(netcentral_context *ctx, netcentral_classifier *classifier) {
    uint32_t *nodes = NCI_NEW(ctx, uint32_t, classifier->training.count);
    uint64_t *ids = NCI_NEW_RAW(ctx, uint64_t, classifier->training.count);
    double *masses = NCI_NEW_RAW(ctx, double, classifier->training.count);
    classifier->pushes = NCI_NEW(ctx, nci_push, classifier->training.class_count);
    netcentral_status status = nodes && ids && masses && classifier->pushes
                                   ? start_classes(ctx, classifier, nodes, ids, masses)
                                   : NETCENTRAL_ERROR_MEMORY;
    nci_free(nodes);
    nci_free(ids);
    nci_free(masses);
    return status;
}

/* Runs every push, also after one has run out of requests. */
static netcentral_status push_all(netcentral_context *ctx, netcentral_classifier *classifier,
                                  double threshold) {
    netcentral_status status = NETCENTRAL_OK;
    for (size_t c = 0; c < classifier->push_count; c++) {
        nci_push *push = &classifier->pushes[c];
        netcentral_status ran = push->count ? nci_push_run(ctx, push, threshold) : NETCENTRAL_OK;
        if (ran != NETCENTRAL_OK && ran != NETCENTRAL_BUDGET_SPENT)
            return ran;
        status = ran == NETCENTRAL_OK ? status : ran;
    }
    return status;
}

/* Sets the mean share of mass that is not yet placed, and returns the largest. */
static double measure_unexplored(netcentral_classifier *classifier) {
    double most = 0;
    classifier->unexplored = 0;
    for (size_t c = 0; c < classifier->push_count; c++) {
        const nci_push *push = &classifier->pushes[c];
        double share = push->count ? nci_push_unexplored(push) : 0;
        classifier->unexplored += share / (double)classifier->push_count;
        most = fmax(most, share);
    }
    return most;
}

/* All classes share the threshold, so the budget goes where any of them has the largest
 * residual. */
static netcentral_status run_pushes(netcentral_context *ctx, netcentral_classifier *classifier) {
    double given = classifier->config.tolerance, threshold = 1;
    double tolerance = isnan(given) ? USUAL_TOLERANCE : given;
    netcentral_status status = NETCENTRAL_OK;
    while (status == NETCENTRAL_OK && measure_unexplored(classifier) > tolerance &&
           threshold > 1e-30)
        status = push_all(ctx, classifier, threshold *= 0.7);
    if (status == NETCENTRAL_BUDGET_SPENT) {
        netcentral_status last = push_all(ctx, classifier, threshold * LAST_FACTOR);
        status = last == NETCENTRAL_OK ? status : last;
    }
    measure_unexplored(classifier);
    return status;
}

static double gain_of(const netcentral_classifier *classifier, uint32_t class_index) {
    size_t count;
    return classifier->choice.setting.balance
               ? 1
               : list_class(classifier, class_index, NULL, NULL, &count);
}

static netcentral_status offer_scores(netcentral_context *ctx,
                                      const netcentral_classifier *classifier,
                                      nci_top_classes *top) {
    NCI_TRY(nci_top_classes_init(ctx, top, nci_crawl_count(&classifier->crawl),
                                 nci_prediction_depth(&classifier->training)));
    for (uint32_t c = 0; c < classifier->push_count; c++) {
        const nci_push *push = &classifier->pushes[c];
        double gain = gain_of(classifier, c);
        for (size_t i = 0; i < push->count; i++)
            if (nci_push_score(push, i) > 0)
                nci_top_classes_offer(top, push->nodes[i].place, c, gain * nci_push_score(push, i));
    }
    return NETCENTRAL_OK;
}

static netcentral_status predict_from_pushes(netcentral_context *ctx,
                                             netcentral_classifier *classifier) {
    const nci_training *training = &classifier->training;
    nci_top_classes top;
    netcentral_status status = offer_scores(ctx, classifier, &top);
    if (status == NETCENTRAL_OK)
        status = nci_predict_reached(ctx, training, &top, &classifier->prediction);
    nci_top_classes_free(&top);
    return status;
}

static netcentral_status open_crawl(netcentral_context *ctx, netcentral_classifier *classifier) {
    nci_crawl *crawl = &classifier->crawl;
    netcentral_status status =
        nci_crawl_init(ctx, crawl, classifier->graph, &classifier->config.costs, 0);
    if (status != NETCENTRAL_OK) {
        nci_crawl_free(crawl);
        *crawl = (nci_crawl){0};
    } else if (nci_graph_is(classifier->graph, NETCENTRAL_DIRECTED) &&
               !classifier->config.follow_arcs) {
        nci_notice(ctx, "without the whole graph, labels spread along the arcs only");
    }
    return status;
}

netcentral_status nci_classify_by_push(netcentral_context *ctx, netcentral_classifier *classifier,
                                       uint64_t budget) {
    if (!classifier->crawl.graph)
        NCI_TRY(open_crawl(ctx, classifier));
    classifier->crawl.budget = NCI_MAX(budget, classifier->crawl.spent);
    NCI_TRY(start_pushes(ctx, classifier));
    netcentral_status status = run_pushes(ctx, classifier);
    if (status == NETCENTRAL_OK || nci_is_stop(status))
        NCI_TRY(predict_from_pushes(ctx, classifier));
    classifier->stop = "complete";
    return status;
}

void nci_scores_by_push(const netcentral_classifier *classifier, uint32_t class_index,
                        double *scores) {
    const nci_push *push = &classifier->pushes[class_index];
    double gain = gain_of(classifier, class_index);
    for (size_t i = 0; i < push->count; i++)
        scores[push->nodes[i].place] =
            gain * nci_push_score(push, i) / mass_of(classifier, push->nodes[i].place);
}
