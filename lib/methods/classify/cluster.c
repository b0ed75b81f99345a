/* A classification by a cluster: the ordinary one, on a system that covers this process's part
 * of the graph. Every labelled node is an own node or a ghost. */
#include "methods/classify/state.h"

#include "base/random.h"
#include "numeric/distributed/solve.h"

/* A solution for the whole graph is of no use to a part, nor the other way round. */
static void forget_solution(netcentral_classifier *classifier) {
    nci_classifier_drop_answer(classifier);
    nci_propagator_close(&classifier->propagator);
    classifier->labels_at_selection = 0;
}

static uint64_t digest_labels(const netcentral_classifier *classifier) {
    uint64_t digest = classifier->prior_classes.texts.count;
    for (size_t i = 0; i < classifier->labelled.count; i++)
        digest = nci_mix(nci_mix(digest + classifier->labelled.keys[i]) +
                         classifier->label_classes[i] + 1);
    return digest;
}

static netcentral_status classify_part(netcentral_context *ctx, const netcentral_cluster *cluster,
                                       netcentral_classifier *classifier, nci_part *part,
                                       netcentral_result **result) {
    const nci_idmap *labelled = &classifier->labelled;
    NCI_TRY(nci_part_open(ctx, cluster, classifier->graph, NCI_VIEW_UNDIRECTED, labelled->keys,
                          labelled->count, part));
    NCI_TRY(nci_system_init_part(ctx, &classifier->propagator.system, part, labelled->keys,
                                 labelled->count));
    /* After a cancel this fails at its next sum, so there is no partial result. */
    return netcentral_classifier_classify(ctx, classifier, NETCENTRAL_UNLIMITED, result);
}

netcentral_status netcentral_cluster_classify(netcentral_context *ctx,
                                              const netcentral_cluster *cluster,
                                              netcentral_classifier *classifier,
                                              netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, cluster && classifier && result);
    NCI_TRY(nci_cluster_check(ctx, cluster));
    if (classifier->config.follow_arcs && nci_graph_is(classifier->graph, NETCENTRAL_DIRECTED))
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "a cluster classifies on the undirected graph, and takes no `follow_arcs`");
    if (classifier->features || classifier->config.method == NCI_LEARNED)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED, "`%s` does not run on a cluster",
                        classifier->features ? "features" : "method=learned");
    NCI_TRY(nci_cluster_compare(ctx, cluster, digest_labels(classifier), "labels"));

    forget_solution(classifier);
    nci_part part;
    netcentral_status status = classify_part(ctx, cluster, classifier, &part, result);
    forget_solution(classifier);
    nci_part_close(&part);
    return status;
}
