#include "methods/classify/labelling.h"

#include "base/memory.h"
#include "os/file.h"
#include "table/features.h"
#include "table/join.h"

#include <netcentral/graph.h>
#include <netcentral/labels.h>

#include <string.h>

extern const nci_option nci_labels_options[];

static netcentral_status read_either(netcentral_context *ctx, nci_request *request,
                                     const char *file, const char *attribute,
                                     const netcentral_result **labels) {
    if (nci_request_has(request, file) && nci_request_has(request, attribute))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "give `%s` or `%s`, not both", file,
                        attribute);
    return nci_request_read(ctx, request, nci_request_has(request, file) ? file : attribute,
                            labels);
}

bool nci_has_truth(const nci_request *request) {
    return nci_request_has(request, "truth") || nci_request_has(request, "truth_attribute");
}

static bool is_same_value(const netcentral_input *a, const netcentral_input *b) {
    nci_file_info first, second;
    if (!a || !b || a->table || b->table)
        return a && b && a->table == b->table;
    return nci_os_path_info(a->text, &first) && nci_os_path_info(b->text, &second) &&
           nci_os_is_same_file(&first, &second);
}

static bool gives_features_too(const nci_request *request, const char *file,
                               const char *attribute) {
    const netcentral_input *key = nci_request_value(request, attribute, 0), *other;
    for (size_t i = 0; key && (other = nci_request_value(request, "feature_attribute", i)); i++)
        if (strcmp(key->text, other->text) == 0)
            return true;
    return is_same_value(nci_request_value(request, file, 0),
                         nci_request_value(request, "features", 0));
}

static netcentral_status set_features(netcentral_context *ctx, nci_labelling *l) {
    const nci_request *request = l->request;
    netcentral_features *features = request->features;
    if (l->labels)
        NCI_TRY(
            nci_features_drop_classes(ctx, features, l->labels,
                                      gives_features_too(request, "labels", "label_attribute") ||
                                          gives_features_too(request, "truth", "truth_attribute")));
    return netcentral_classifier_set_features(ctx, l->classifier, features);
}

netcentral_status nci_labelling_emit(netcentral_context *ctx, nci_labelling *l,
                                     netcentral_result *rows) {
    const netcentral_features *features = l->request->features;
    if (!features)
        return nci_request_emit_with(ctx, l->request, rows, l->confusion);
    netcentral_result *made = nci_result_new(ctx, 0), *counts = NULL, *more = NULL;
    nci_result_set_integer(ctx, made, "features", features->matrix.columns);
    nci_result_set_integer(ctx, made, "added_nodes", features->added_nodes);
    nci_result_set_integer(ctx, made, "nodes_without_features", features->rows_without);
    netcentral_status status = nci_result_finish(made, &counts);
    if (status == NETCENTRAL_OK && l->confusion)
        status = nci_result_join_scalars(ctx, counts, l->confusion, &more);
    if (status == NETCENTRAL_OK)
        status = nci_request_emit_with(ctx, l->request, netcentral_result_retain(rows),
                                       more ? more : counts);
    netcentral_result_free(rows);
    netcentral_result_free(counts);
    netcentral_result_free(more);
    return status;
}

static netcentral_status begin(netcentral_context *ctx, nci_labelling *l, nci_labelling_fn step) {
    netcentral_options *options = nci_request_options(l->request, nci_classifier_options);
    if (nci_has_truth(l->request) && !netcentral_options_get(options, "modularity"))
        NCI_TRY(netcentral_options_set_text(ctx, options, "modularity", "true"));
    NCI_TRY(l->request->read_features(ctx, l->request));
    NCI_TRY(netcentral_classifier_new(ctx, l->request->graph, options, &l->classifier));
    NCI_TRY(read_either(ctx, l->request, "labels", "label_attribute", &l->labels));
    if (l->labels)
        NCI_TRY(netcentral_classifier_add_labels(
            ctx, l->classifier, netcentral_result_integers(l->labels, "node"),
            netcentral_result_texts(l->labels, "class"), netcentral_result_rows(l->labels)));
    if (l->request->features)
        NCI_TRY(set_features(ctx, l));
    return step(ctx, l);
}

netcentral_status nci_with_labels(netcentral_context *ctx, nci_request *request,
                                  nci_labelling_fn step) {
    nci_labelling labelling = {.request = request};
    netcentral_status status = begin(ctx, &labelling, step);
    netcentral_classifier_free(labelling.classifier);
    netcentral_result_free(labelling.classes);
    netcentral_result_free(labelling.gathered);
    netcentral_result_free(labelling.confusion);
    return status;
}

/* The priors become the classes of some labels, with their counts or all alike. */
static netcentral_status set_priors_from(netcentral_context *ctx, netcentral_classifier *classifier,
                                         const netcentral_result *labels, bool equal) {
    netcentral_result *classes;
    NCI_TRY(netcentral_labels_evaluate(ctx, labels, labels, NULL, &classes));
    size_t count = netcentral_result_rows(classes);
    double *sizes = NCI_NEW(ctx, double, count);
    for (size_t i = 0; sizes && i < count; i++)
        sizes[i] = equal ? 1 : (double)netcentral_result_integers(classes, "size")[i];
    netcentral_status status =
        sizes ? netcentral_classifier_set_priors(
                    ctx, classifier, netcentral_result_texts(classes, "class"), sizes, count)
              : NETCENTRAL_ERROR_MEMORY;
    nci_free(sizes);
    netcentral_result_free(classes);
    return status;
}

netcentral_status nci_labelling_prepare(netcentral_context *ctx, nci_labelling *l, bool assesses) {
    const netcentral_input *priors = nci_request_value(l->request, "priors", 0);
    const char *word = priors && !priors->table ? priors->text : "";
    bool from_truth = strcmp(word, "truth") == 0;
    /* A truth file often lists nodes that have no edge, and so are not in an edge list. */
    NCI_TRY(netcentral_options_set_text(ctx, nci_request_options(l->request, nci_labels_options),
                                        "skip_unknown", "true"));
    if (assesses || from_truth)
        NCI_TRY(read_either(ctx, l->request, "truth", "truth_attribute", &l->truth));
    if (from_truth && !l->truth)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`priors=truth` needs `truth`");
    if (nci_is_among("equal|labels|truth", word))
        return set_priors_from(ctx, l->classifier, from_truth ? l->truth : l->labels, *word == 'e');
    const netcentral_result *sizes;
    NCI_TRY(nci_request_read(ctx, l->request, "priors", &sizes));
    if (!sizes)
        return NETCENTRAL_OK;
    return netcentral_classifier_set_priors(
        ctx, l->classifier, netcentral_result_texts(sizes, "class"),
        netcentral_result_reals(sizes, "size"), netcentral_result_rows(sizes));
}

netcentral_status nci_labelling_assess(netcentral_context *ctx, nci_labelling *l,
                                       const netcentral_result *classes) {
    nci_request *request = l->request;
    if (l->truth) {
        netcentral_result *report;
        NCI_TRY(netcentral_labels_confusion(ctx, classes, l->truth, l->labels, &l->confusion));
        NCI_TRY(netcentral_labels_evaluate(ctx, classes, l->truth, l->labels, &report));
        NCI_TRY(request->receive(request->user, "report", report));
        NCI_TRY(
            request->receive(request->user, "confusion", netcentral_result_retain(l->confusion)));
    }
    if (!nci_request_has(request, "blocks"))
        return NETCENTRAL_OK;
    return request->write(ctx, request, "blocks", request->graph, classes);
}

typedef struct gathering {
    netcentral_context *ctx;
    uint8_t *wanted; /* a bit per node; NULL for all */
    netcentral_result **parts;
    size_t count, capacity;
} gathering;

static netcentral_status keep_wanted(gathering *g, const netcentral_result *rows) {
    const uint64_t *nodes = netcentral_result_integers(rows, "node");
    const char *const *classes = netcentral_result_texts(rows, "class");
    size_t count = netcentral_result_rows(rows);
    NCI_TRY(NCI_RESERVE(g->ctx, g->parts, g->capacity, g->count + 1));
    const char **kept = NCI_NEW(g->ctx, const char *, count);
    if (!kept)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++)
        kept[i] = !g->wanted || g->wanted[nodes[i] / 8] >> nodes[i] % 8 & 1 ? classes[i] : NULL;
    netcentral_status status =
        netcentral_labels_from_arrays(g->ctx, nodes, kept, count, &g->parts[g->count]);
    g->count += status == NETCENTRAL_OK;
    nci_free((const void *)kept);
    return status;
}

static netcentral_status receive_classes(void *user, netcentral_result *rows) {
    netcentral_status status = keep_wanted(user, rows);
    netcentral_result_free(rows);
    return status;
}

static netcentral_status gather(netcentral_context *ctx, nci_labelling *l, gathering *g) {
    const netcentral_cluster *cluster = l->request->cluster;
    if (cluster->rank == 0 && !nci_request_has(l->request, "blocks")) {
        g->wanted = NCI_NEW(ctx, uint8_t, netcentral_graph_node_count(l->request->graph) / 8 + 1);
        if (!g->wanted)
            return NETCENTRAL_ERROR_MEMORY;
        const uint64_t *nodes = netcentral_result_integers(l->truth, "node");
        for (size_t i = 0; i < netcentral_result_rows(l->truth); i++)
            g->wanted[nodes[i] / 8] |= 1U << nodes[i] % 8;
    }
    NCI_TRY(netcentral_cluster_collect(ctx, cluster, l->classes, NULL, receive_classes, g));
    return g->count ? nci_result_join_rows(ctx, g->parts, g->count, &l->gathered) : NETCENTRAL_OK;
}

netcentral_status nci_labelling_gather(netcentral_context *ctx, nci_labelling *labelling) {
    gathering g = {.ctx = ctx};
    netcentral_status status = gather(ctx, labelling, &g);
    for (size_t i = 0; i < g.count; i++)
        netcentral_result_free(g.parts[i]);
    nci_free((void *)g.parts);
    nci_free(g.wanted);
    return status;
}
