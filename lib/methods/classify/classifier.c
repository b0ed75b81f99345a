/* The handle: its options, labels and priors. */
#include "methods/classify/state.h"

#include "base/memory.h"

#include <string.h>

#define OPTION(...) NCI_OPTION(nci_classifier_config, __VA_ARGS__)

const nci_option nci_classifier_options[] = {
    OPTION(method, NCI_CHOICE, "auto", "auto|pagerank|normalized|standard|poisson|learned",
           "the first three have sigma 0, 0.5 and 1; learned uses features and unlike neighbours"),
    OPTION(sigma, NCI_REAL, "auto", "[-1, 2]", "a label weighs its degree to this power"),
    OPTION(alpha, NCI_REAL, "auto", "(0, 1)", "how far labels spread; more is farther"),
    OPTION(mu, NCI_REAL, "auto", "[1e-12, 1e12]", "another way to give alpha, as 2 / (2 + mu)"),
    OPTION(balance, NCI_BOOLEAN, "auto", NULL,
           "even out unequal label counts; auto is off once the method is fixed"),
    OPTION(consensus, NCI_BOOLEAN, "auto", NULL,
           "let neighbours vote after the solve; auto is off once the method is fixed"),
    OPTION(follow_arcs, NCI_BOOLEAN, "false", NULL,
           "on a directed graph, spread by PageRank along the arcs only"),
    OPTION(calibrate, NCI_BOOLEAN, "auto", NULL,
           "give probabilities and estimate the accuracy; auto is off once the method is fixed"),
    OPTION(coverage, NCI_REAL, "auto", "(0, 1)",
           "add a set of classes that holds the true one for this share of the nodes"),
    OPTION(scores, NCI_BOOLEAN, "false", NULL, "add a column score_CLASS for each class"),
    OPTION(modularity, NCI_BOOLEAN, "false", NULL,
           "after a solve, report how well the classes follow the edges"),
    OPTION(tolerance, NCI_REAL, "auto", "[1e-13, 1)",
           "relative residual to reach; auto is 1e-6, or 1e-9 below 10,000 nodes"),
    OPTION(max_iterations, NCI_INTEGER, "auto", "[1, inf)",
           "most iterations of a solve, each a pass over the edges"),
    NCI_OPTION_GROUP(nci_classifier_config, costs, nci_cost_options),
    NCI_OPTION_SEED(nci_classifier_config),
    {0},
};

static bool is_linear(int method) {
    return method != NCI_ANY_METHOD && method != NCI_LEARNED;
}

static bool is_fixed(const nci_classifier_config *config, const nci_setting_overrides *overrides) {
    return is_linear(config->method) || (config->method == NCI_ANY_METHOD &&
                                         !isnan(overrides->sigma) && !isnan(overrides->alpha));
}

static netcentral_status read_overrides(netcentral_context *ctx,
                                        const nci_classifier_config *config,
                                        nci_setting_overrides *overrides) {
    *overrides = (nci_setting_overrides){config->sigma,
                                         isnan(config->mu) ? config->alpha : 2 / (2 + config->mu),
                                         config->balance, config->consensus};
    if (!isnan(config->mu) && !isnan(config->alpha))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "give `alpha` or `mu`, not both");
    if (config->method == NCI_POISSON && !isnan(overrides->alpha))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "`method=poisson` is the limit at alpha 1, and takes no `alpha` or `mu`");
    if (is_linear(config->method)) {
        double sigma = config->method == NCI_NORMALIZED ? 0.5
                       : config->method == NCI_STANDARD ? 1
                                                        : 0;
        if (!isnan(overrides->sigma) && overrides->sigma != sigma)
            return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                            "this `method` has sigma %g, but `sigma` is %g; give only one of them",
                            sigma, overrides->sigma);
        overrides->sigma = sigma;
        overrides->alpha = config->method == NCI_POISSON ? 1 : overrides->alpha;
    }
    if (is_fixed(config, overrides)) {
        overrides->balance = overrides->balance == 1;
        overrides->consensus = overrides->consensus == 1;
    }
    if (config->follow_arcs && (overrides->alpha == 1 || fabs(overrides->sigma) > 0))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "`follow_arcs` works only with `method=pagerank`, where sigma is 0");
    if (config->calibrate == 0 && !isnan(config->coverage))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`coverage` needs `calibrate`");
    return NETCENTRAL_OK;
}

netcentral_status netcentral_classifier_new(netcentral_context *ctx, netcentral_graph *graph,
                                            const netcentral_options *options,
                                            netcentral_classifier **classifier) {
    NCI_CLEAR(classifier);
    NCI_REQUIRE(ctx, graph && classifier);
    nci_classifier_config config;
    nci_setting_overrides overrides;
    NCI_TRY(nci_options_read(ctx, options, nci_classifier_options, &config));
    NCI_TRY(read_overrides(ctx, &config, &overrides));
    *classifier = NCI_NEW(ctx, netcentral_classifier, 1);
    if (!*classifier)
        return NETCENTRAL_ERROR_MEMORY;
    (*classifier)->graph = netcentral_graph_retain(graph);
    (*classifier)->fixed = is_fixed(&config, &overrides);
    (*classifier)->must_calibrate = config.calibrate == 1 || !isnan(config.coverage);
    if (config.calibrate == NCI_AUTO)
        config.calibrate = (*classifier)->must_calibrate || !(*classifier)->fixed;
    (*classifier)->config = config;
    (*classifier)->overrides = overrides;
    return NETCENTRAL_OK;
}

static void free_names(nci_class_names *names) {
    nci_texts_free(&names->texts);
    nci_text_index_free(&names->index);
}

void netcentral_classifier_free(netcentral_classifier *classifier) {
    if (!classifier)
        return;
    nci_classifier_drop_answer(classifier);
    nci_validation_free(&classifier->validation);
    nci_free(classifier->labels);
    if (classifier->crawl.graph)
        nci_crawl_free(&classifier->crawl);
    netcentral_sampler_free(classifier->sampler);
    nci_propagator_close(&classifier->propagator);
    netcentral_features_free(classifier->features);
    nci_free(classifier->prior_sizes);
    free_names(&classifier->prior_classes);
    nci_free(classifier->label_classes);
    nci_idmap_free(&classifier->labelled);
    free_names(&classifier->classes);
    netcentral_graph_free(classifier->graph);
    nci_free(classifier);
}

uint32_t nci_class_find(const nci_class_names *names, const char *name) {
    return nci_text_index_find(&names->index, &names->texts, name, strlen(name) + 1);
}

static netcentral_status intern(netcentral_context *ctx, nci_class_names *names, const char *name,
                                uint32_t *index) {
    return nci_texts_intern(ctx, &names->texts, &names->index, name, strlen(name) + 1, index);
}

/* `firsts` gets the class that each node in `seen` came with. */
static netcentral_status check_labels(netcentral_context *ctx,
                                      const netcentral_classifier *classifier,
                                      const uint64_t *nodes, const char *const *classes,
                                      size_t count, nci_idmap *seen, const char **firsts) {
    for (size_t i = 0; i < count; i++) {
        char name[NCI_SHORT_NAME_SIZE];
        NCI_TRY(nci_graph_check_node(ctx, classifier->graph, nodes[i]));
        if (!classes[i] || !classes[i][0])
            return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT, "the label of node %s has no class",
                            nci_graph_short_name(ctx, classifier->graph, nodes[i], name));
        uint32_t at, known = nci_idmap_find(&classifier->labelled, nodes[i]);
        NCI_TRY(nci_idmap_add(ctx, seen, nodes[i], &at));
        if (!firsts[at])
            firsts[at] = known == NCI_NONE ? classes[i]
                                           : nci_class_name(&classifier->classes,
                                                            classifier->label_classes[known]);
        if (strcmp(firsts[at], classes[i]) != 0)
            return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                            "node %s has two classes, \"%s\" and \"%s\"",
                            nci_graph_short_name(ctx, classifier->graph, nodes[i], name),
                            firsts[at], classes[i]);
    }
    return NETCENTRAL_OK;
}

static netcentral_status add_label(netcentral_context *ctx, netcentral_classifier *classifier,
                                   uint64_t node, const char *name) {
    if (nci_idmap_find(&classifier->labelled, node) != NCI_NONE)
        return NETCENTRAL_OK;
    uint32_t class_index, at;
    classifier->current = false;
    NCI_TRY(NCI_RESERVE(ctx, classifier->label_classes, classifier->label_capacity,
                        classifier->labelled.count + 1));
    NCI_TRY(intern(ctx, &classifier->classes, name, &class_index));
    NCI_TRY(nci_idmap_add(ctx, &classifier->labelled, node, &at));
    classifier->label_classes[at] = class_index;
    return NETCENTRAL_OK;
}

netcentral_status netcentral_classifier_add_labels(netcentral_context *ctx,
                                                   netcentral_classifier *classifier,
                                                   const uint64_t *nodes,
                                                   const char *const *classes, size_t count) {
    NCI_REQUIRE(ctx, classifier && (count == 0 || (nodes && classes)));
    nci_idmap seen = {0};
    const char **firsts = NCI_NEW(ctx, const char *, count);
    netcentral_status status =
        firsts ? check_labels(ctx, classifier, nodes, classes, count, &seen, firsts)
               : NETCENTRAL_ERROR_MEMORY;
    nci_free(firsts);
    nci_idmap_free(&seen);
    NCI_TRY(status);
    for (size_t i = 0; i < count; i++)
        NCI_TRY(add_label(ctx, classifier, nodes[i], classes[i]));
    return NETCENTRAL_OK;
}

static netcentral_status copy_priors(netcentral_context *ctx, const char *const *classes,
                                     const double *sizes, size_t count, nci_class_names *names,
                                     double *copy) {
    for (size_t i = 0; i < count; i++) {
        uint32_t at;
        if (!classes[i])
            return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT, "prior %zu has no class", i);
        if (!(sizes[i] > 0 && sizes[i] < 1e290))
            return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                            "the prior of class \"%s\" is %g; it must be positive and finite",
                            classes[i], sizes[i]);
        NCI_TRY(intern(ctx, names, classes[i], &at));
        if (at != i)
            return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "class \"%s\" has two priors", classes[i]);
        copy[i] = sizes[i];
    }
    return NETCENTRAL_OK;
}

netcentral_status netcentral_classifier_set_priors(netcentral_context *ctx,
                                                   netcentral_classifier *classifier,
                                                   const char *const *classes, const double *sizes,
                                                   size_t count) {
    NCI_REQUIRE(ctx, classifier && (count == 0 || (classes && sizes)));
    nci_class_names names = {0};
    double *copy = NCI_NEW_RAW(ctx, double, count);
    netcentral_status status =
        copy ? copy_priors(ctx, classes, sizes, count, &names, copy) : NETCENTRAL_ERROR_MEMORY;
    free_names(status == NETCENTRAL_OK ? &classifier->prior_classes : &names);
    nci_free(status == NETCENTRAL_OK ? classifier->prior_sizes : copy);
    if (status == NETCENTRAL_OK) {
        classifier->prior_classes = names;
        classifier->prior_sizes = copy;
        classifier->current = false;
        classifier->labels_at_selection = 0; /* the probabilities depend on the priors */
    }
    return status;
}

netcentral_status netcentral_classifier_set_features(netcentral_context *ctx,
                                                     netcentral_classifier *classifier,
                                                     netcentral_features *features) {
    NCI_REQUIRE(ctx, classifier);
    if (features && features->graph != classifier->graph)
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT,
                        "the features are those of another graph; make the classifier on "
                        "netcentral_features_graph");
    if (features && classifier->fixed)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "a fixed method keeps to its formula, and takes no `features`; leave out "
                        "`method`, `sigma` and `alpha`");
    nci_classifier_drop_answer(classifier);
    classifier->labels_at_selection = 0;
    netcentral_features *old = classifier->features;
    classifier->features = netcentral_features_retain(features);
    netcentral_features_free(old);
    return NETCENTRAL_OK;
}

netcentral_status nci_classifier_priors(netcentral_context *ctx,
                                        const netcentral_classifier *classifier, double **priors) {
    const nci_class_names *given = &classifier->prior_classes;
    uint32_t count = nci_class_count(classifier);
    *priors = NULL;
    if (given->texts.count == 0)
        return NETCENTRAL_OK;
    double *shares = *priors = NCI_NEW_RAW(ctx, double, count), total = 0;
    if (!shares)
        return NETCENTRAL_ERROR_MEMORY;
    for (uint32_t c = 0; c < count; c++) {
        const char *name = nci_class_name(&classifier->classes, c);
        uint32_t at = nci_class_find(given, name);
        if (at == NCI_NONE)
            return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "class \"%s\" has labels but no prior",
                            name);
        total += shares[c] = classifier->prior_sizes[at];
    }
    for (uint32_t c = 0; c < count; c++)
        shares[c] /= total;
    if (given->texts.count > count)
        nci_notice(ctx, "the priors of %zu classes without a label are left out",
                   given->texts.count - count);
    return NETCENTRAL_OK;
}
