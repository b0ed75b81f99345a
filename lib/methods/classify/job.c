/* The jobs classify and suggest. */
#include "methods/classify/labelling.h"

#include <string.h>

static const nci_option budget_key[] = {{"budget", NCI_INTEGER, 0, "auto", NULL,
                                         "read only part of the graph, in at most so many requests",
                                         NULL},
                                        {0}};

static const nci_option k_key[] = {
    {"k", NCI_INTEGER, 0, "10", NULL, "how many nodes to suggest", NULL}, {0}};

extern const nci_option nci_node_features_options[];

static netcentral_status check_features(netcentral_context *ctx, const nci_request *request,
                                        uint64_t budget) {
    bool from_file = nci_request_has(request, "features");
    bool from_attributes = nci_request_has(request, "feature_attribute");
    const char *input = from_file ? "features" : "feature_attribute", *key;
    const netcentral_options *options = nci_request_options(request, nci_node_features_options);
    if (!from_file && !from_attributes) {
        for (size_t i = 0; (key = netcentral_options_key(options, i)); i++)
            if (strcmp(key, "merge_lookalikes") != 0)
                return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`%s` needs `features`", key);
        return NETCENTRAL_OK;
    }
    if (from_file && from_attributes)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "give `features` or `feature_attribute`, not both");
    if (budget != NETCENTRAL_UNLIMITED)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "`%s` needs the whole graph, and so takes no `budget`", input);
    if (request->cluster)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED, "`%s` does not run on a cluster", input);
    return NETCENTRAL_OK;
}

static netcentral_status check_budget(netcentral_context *ctx, nci_request *request) {
    uint64_t budget;
    NCI_TRY(nci_request_config(ctx, request, budget_key, &budget));
    request->needs |= budget == NETCENTRAL_UNLIMITED ? NETCENTRAL_NEEDS_ALL_NODES : 0;
    if (budget != NETCENTRAL_UNLIMITED && nci_request_has(request, "contradicted"))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "`contradicted` needs the whole graph, and so takes no `budget`");
    return check_features(ctx, request, budget);
}

static netcentral_status check_classify(netcentral_context *ctx, nci_request *request) {
    if (!nci_request_has(request, "labels") && !nci_request_has(request, "label_attribute"))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "classify needs `labels` or `label_attribute`; suggest tells which nodes "
                        "to label");
    const char *scoring = nci_request_has(request, "report") ? "report" : "confusion";
    if (nci_request_has(request, scoring) && !nci_has_truth(request))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`%s` needs `truth`", scoring);
    if (request->cluster && nci_request_has(request, "contradicted"))
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "`contradicted` does not run on a cluster");
    return check_budget(ctx, request);
}

static netcentral_status classify(netcentral_context *ctx, nci_labelling *l) {
    uint64_t budget;
    NCI_TRY(nci_request_config(ctx, l->request, budget_key, &budget));
    NCI_TRY(nci_labelling_prepare(ctx, l, true));
    if (nci_request_has(l->request, "contradicted")) {
        netcentral_result *rows;
        NCI_TRY(netcentral_classifier_contradicted(ctx, l->classifier, &rows));
        NCI_TRY(l->request->receive(l->request->user, "contradicted", rows));
    }
    NCI_TRY(netcentral_classifier_classify(ctx, l->classifier, budget, &l->classes));
    if (strcmp(netcentral_result_text(l->classes, "stop"), "cancelled") != 0)
        NCI_TRY(nci_labelling_assess(ctx, l, l->classes));
    return nci_labelling_emit(ctx, l, netcentral_result_retain(l->classes));
}

static netcentral_status classify_on_cluster(netcentral_context *ctx, nci_labelling *l) {
    nci_request *request = l->request;
    NCI_TRY(nci_labelling_prepare(ctx, l, request->cluster->rank == 0));
    NCI_TRY(netcentral_cluster_classify(ctx, request->cluster, l->classifier, &l->classes));
    if (nci_has_truth(request) || nci_request_has(request, "blocks"))
        NCI_TRY(nci_labelling_gather(ctx, l));
    if (l->gathered)
        NCI_TRY(nci_labelling_assess(ctx, l, l->gathered));
    return nci_request_collect(ctx, request, netcentral_result_retain(l->classes), NULL,
                               l->confusion);
}

static netcentral_status run_classify(netcentral_context *ctx, nci_request *request) {
    return nci_with_labels(ctx, request, request->cluster ? classify_on_cluster : classify);
}

/* clang-format off */
#define INPUTS_OF_LABELS                                                                           \
    {"labels", NCI_LABELS, 0, "the known classes: a table of node and class, or class blocks"},    \
    {"label_attribute", NCI_ATTRIBUTE, 0, "take them from this node attribute instead"}
#define INPUTS_OF_FEATURES                                                                         \
    {"features", NCI_NODE_FEATURES, 0, "the nodes' features: a table, an .npy or a sparse .npz"},       \
    {"feature_attribute", NCI_ATTRIBUTE, NCI_REPEATED, "or a node attribute to use as a feature"}
#define SCALARS_OF_FEATURES                                                                        \
    {"features", NETCENTRAL_TYPE_INTEGER,                                                          \
     "with `features`: their number, in which a category counts once for each level"},             \
    {"added_nodes", NETCENTRAL_TYPE_INTEGER, "with `features`: the nodes that only they name"},    \
    {"nodes_without_features", NETCENTRAL_TYPE_INTEGER, "with `features`: the nodes that have none"}
/* clang-format on */

static const nci_input classify_inputs[] = {
    NCI_INPUT_GRAPH,
    INPUTS_OF_LABELS,
    INPUTS_OF_FEATURES,
    {"priors", NCI_CLASS_SIZES, 0,
     "class sizes to keep to: A=0.7,B=0.3, a table of class and size, equal, labels or truth"},
    {"truth", NCI_LABELS, 0, "the true classes, to score the answer on the unlabelled nodes"},
    {"truth_attribute", NCI_ATTRIBUTE, 0, "take them from this node attribute instead"},
    {"report", NCI_TABLE_OUTPUT, 0, "write each class's precision, recall and F1 there"},
    {"confusion", NCI_TABLE_OUTPUT, 0, "write the confusion matrix there"},
    {"contradicted", NCI_TABLE_OUTPUT, 0,
     "write the labels that the rest of the evidence contradicts there"},
    {"blocks", NCI_BLOCKS_OUTPUT, 0, "also write the answer there as class blocks"},
    {0}};

static const nci_field classify_columns[] = {
    NCI_COLUMN_NODE,
    {"class", NETCENTRAL_TYPE_TEXT, "its class; missing where no label can reach"},
    {"confidence", NETCENTRAL_TYPE_REAL,
     "how clearly that class leads, from 0 to 1; not a probability"},
    {"probability", NETCENTRAL_TYPE_REAL,
     "with `calibrate`: the chance that the class is right; missing with too few labels"},
    {"class_set", NETCENTRAL_TYPE_LIST,
     "with `coverage`: the classes that it may have, the likeliest first"},
    {"score_*", NETCENTRAL_TYPE_REAL, "with `scores`: the node's score for each class"},
    {0}};

static const nci_field classify_scalars[] = {
    {"method", NETCENTRAL_TYPE_TEXT,
     "the method used; as options, it and the next four repeat the answer"},
    {"sigma", NETCENTRAL_TYPE_REAL, "a label weighs its degree to this power"},
    {"alpha", NETCENTRAL_TYPE_REAL, "how far labels spread"},
    {"balance", NETCENTRAL_TYPE_BOOLEAN, "unequal label counts were evened out"},
    {"consensus", NETCENTRAL_TYPE_BOOLEAN, "neighbours voted after the solve"},
    {"chosen_by", NETCENTRAL_TYPE_TEXT, "what decided the method"},
    {"classes", NETCENTRAL_TYPE_INTEGER, "classes that have a label"},
    {"labels", NETCENTRAL_TYPE_INTEGER, "labelled nodes"},
    {"unclassified", NETCENTRAL_TYPE_INTEGER, "nodes that no label reaches"},
    NCI_SCALAR_STOP,
    {"held_out", NETCENTRAL_TYPE_INTEGER, "labels held out to choose the method, if any were"},
    {"held_out_accuracy", NETCENTRAL_TYPE_REAL, "the share of those that it got right"},
    {"accuracy_estimate", NETCENTRAL_TYPE_REAL,
     "with `calibrate`: the share of the unlabelled nodes that is thought to be right"},
    {"accuracy_low", NETCENTRAL_TYPE_REAL, "the lower end of its 95% interval"},
    {"accuracy_high", NETCENTRAL_TYPE_REAL, "the upper end"},
    {"contradicted", NETCENTRAL_TYPE_INTEGER,
     "with `calibrate`: held-out labels that the rest of the evidence contradicts"},
    {"residual", NETCENTRAL_TYPE_REAL, "after a solve: its relative residual"},
    {"iterations", NETCENTRAL_TYPE_INTEGER, "after a solve: the iterations of all solves"},
    {"modularity", NETCENTRAL_TYPE_REAL,
     "with `modularity`: how well the classes follow the edges"},
    NCI_SCALAR_REQUESTS,
    NCI_SCALAR_FAILED,
    {"unexplored", NETCENTRAL_TYPE_REAL,
     "after a push: the share of the labels' mass not yet placed"},
    SCALARS_OF_FEATURES,
    {"accuracy", NETCENTRAL_TYPE_REAL,
     "with `truth`: the share of its unlabelled nodes that are right"},
    {"evaluated", NETCENTRAL_TYPE_INTEGER, "with `truth`: the number of those nodes"},
    {"accuracy_with_given", NETCENTRAL_TYPE_REAL,
     "with `truth`: the accuracy over all of its nodes"},
    {"macro_precision", NETCENTRAL_TYPE_REAL, "with `truth`: the mean precision of the classes"},
    {"macro_recall", NETCENTRAL_TYPE_REAL, "with `truth`: their mean recall"},
    {"macro_f1", NETCENTRAL_TYPE_REAL, "with `truth`: their mean F1"},
    {0}};

const nci_job nci_classify_job = {
    .name = "classify",
    .help = "label every node from a few known ones",
    .details = "Spreads the known classes over the edges, and gives each node a class and a\n"
               "confidence. The method is chosen from the labels and the graph, unless `method`,\n"
               "or both `sigma` and `alpha`, fix it.\n\n"
               "  netcentral classify citations.tsv --labels known.csv -o classes.csv",
    .inputs = classify_inputs,
    .options = {budget_key, nci_classifier_options},
    .columns = classify_columns,
    .scalars = classify_scalars,
    .check = check_classify,
    .run = run_classify,
    .run_on_cluster = run_classify,
};

static netcentral_status suggest(netcentral_context *ctx, nci_labelling *l) {
    uint64_t k, budget;
    const netcentral_result *starts;
    netcentral_result *rows;
    NCI_TRY(nci_request_config(ctx, l->request, k_key, &k));
    NCI_TRY(nci_request_config(ctx, l->request, budget_key, &budget));
    NCI_TRY(nci_request_read(ctx, l->request, "from", &starts));
    for (size_t i = 0; i < netcentral_result_rows(starts); i++)
        NCI_TRY(netcentral_classifier_add_start(ctx, l->classifier,
                                                netcentral_result_integers(starts, "node")[i]));
    NCI_TRY(netcentral_classifier_suggest(ctx, l->classifier, k, budget,
                                          nci_request_options(l->request, nci_suggest_options),
                                          &rows));
    return nci_labelling_emit(ctx, l, rows);
}

static netcentral_status run_suggest(netcentral_context *ctx, nci_request *request) {
    return nci_with_labels(ctx, request, suggest);
}

static const nci_field suggest_columns[] = {
    NCI_COLUMN_NODE,
    {"score", NETCENTRAL_TYPE_REAL, "its worth to the strategy, the best first"},
    {0}};

static const nci_field suggest_scalars[] = {
    {"strategy", NETCENTRAL_TYPE_TEXT, "the strategy used"},
    {"requests", NETCENTRAL_TYPE_INTEGER, "requests spent, unless the whole graph was read"},
    NCI_SCALAR_STOP,
    SCALARS_OF_FEATURES,
    {0}};

const nci_job nci_suggest_job = {
    .name = "suggest",
    .help = "the nodes that are best to label next",
    .details = "Picks nodes that are central, far from each other and from the labels so far, and\n"
               "in doubt under them. Label them, add them to the file, and ask again.\n\n"
               "  netcentral suggest citations.tsv -k 7\n"
               "  netcentral suggest citations.tsv -k 7 --labels known.csv",
    .inputs =
        (const nci_input[]){
            NCI_INPUT_GRAPH, INPUTS_OF_LABELS, INPUTS_OF_FEATURES, NCI_INPUT_STARTS, {0}},
    .options = {k_key, budget_key, nci_suggest_options, nci_classifier_options},
    .withheld = "scores|modularity|coverage",
    .columns = suggest_columns,
    .scalars = suggest_scalars,
    .check = check_budget,
    .run = run_suggest,
};
