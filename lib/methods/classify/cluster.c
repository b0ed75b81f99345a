/* A classification by a cluster. The engine is opened on this process's part, with every labelled
 * node among the ghosts, and the rest runs as it does alone. */
#include "methods/classify/state.h"

#include "base/memory.h"
#include "base/random.h"

#include <string.h>

static uint32_t find_root(uint32_t *parents, uint32_t v) {
    while (parents[v] != v)
        v = parents[v] = parents[parents[v]];
    return v;
}

/* Points each place at the lowest that this process's arcs join it to. */
static void join_places(const nci_csr *csr, size_t places, uint32_t *roots) {
    for (uint32_t v = 0; v < places; v++)
        roots[v] = v;
    for (uint32_t v = 0; v < csr->node_count; v++)
        for (uint64_t arc = csr->offsets[v]; arc < csr->offsets[v + 1]; arc++) {
            if (csr->weights && csr->weights[arc] == 0)
                continue;
            uint32_t a = find_root(roots, v), b = find_root(roots, csr->targets[arc]);
            roots[NCI_MAX(a, b)] = NCI_MIN(a, b);
        }
    for (size_t v = 0; v < places; v++)
        roots[v] = roots[roots[v]];
}

/* Gives each place the least mark in its component. A round carries it across one more border. */
static netcentral_status spread_marks(netcentral_context *ctx, const nci_part *part,
                                      const uint32_t *roots, uint32_t *marks) {
    size_t own = part->rows.node_count, places = nci_part_places(part, own);
    for (uint64_t changed = 1; changed > 0;) {
        NCI_TRY(nci_part_fetch(ctx, part, marks, sizeof *marks));
        changed = 0;
        for (size_t v = 0; v < places; v++)
            if (marks[v] < marks[roots[v]])
                marks[roots[v]] = marks[v], changed++;
        for (size_t v = 0; v < own; v++)
            if (marks[roots[v]] < marks[v])
                marks[v] = marks[roots[v]], changed++;
        NCI_TRY(nci_part_count(ctx, part, &changed));
    }
    return NETCENTRAL_OK;
}

/* Only components with a label are numbered, so that tables of them are small. The others are
 * NCI_NONE, which to the classifier is the same as having no class. */
static netcentral_status find_components(netcentral_context *ctx, const nci_part *part,
                                         const nci_idmap *labelled, nci_system *system,
                                         uint32_t *roots, uint32_t *numbers) {
    size_t places = nci_part_places(part, system->node_count);
    uint32_t *of = system->components;
    join_places(&part->rows.csr, places, roots);
    memset(of, 0xff, places * sizeof *of);
    for (uint32_t i = 0; i < labelled->count; i++) {
        uint32_t place = nci_part_place(part, labelled->keys[i]);
        of[place] = system->degrees[place] > 0 ? i : NCI_NONE;
    }
    NCI_TRY(spread_marks(ctx, part, roots, of));
    for (uint32_t i = 0; i < labelled->count; i++)
        if (of[nci_part_place(part, labelled->keys[i])] == i)
            numbers[i] = system->component_count++;

    system->volumes = NCI_NEW(ctx, double, system->component_count);
    if (!system->volumes)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t v = 0; v < places; v++) {
        of[v] = of[v] == NCI_NONE ? NCI_NONE : numbers[of[v]];
        if (v < system->node_count && of[v] != NCI_NONE)
            system->volumes[of[v]] += system->degrees[v];
    }
    return nci_part_sum(ctx, part, system->volumes, system->component_count);
}

static netcentral_status measure_degrees(netcentral_context *ctx, const nci_part *part,
                                         nci_system *system) {
    double greatest = 0, inverse_least = 0;
    for (size_t v = 0; v < system->node_count; v++)
        if (system->degrees[v] > 0) {
            greatest = fmax(greatest, system->degrees[v]);
            inverse_least = fmax(inverse_least, 1 / system->degrees[v]);
        }
    NCI_TRY(nci_cluster_max(ctx, part->cluster, &greatest));
    NCI_TRY(nci_cluster_max(ctx, part->cluster, &inverse_least));
    system->wide = greatest * inverse_least > 1e12;
    return NETCENTRAL_OK;
}

static netcentral_status open_engine(netcentral_context *ctx, netcentral_classifier *classifier,
                                     nci_part *part) {
    nci_engine *engine = &classifier->engine;
    size_t places = nci_part_places(part, part->rows.node_count);
    *engine = (nci_engine){.rows = part->rows, .part = part, .matrix_alpha = NAN};
    engine->rows.owned = false;
    netcentral_graph_retain(engine->rows.graph);
    engine->system = (nci_system){.rows = &engine->rows,
                                  .node_count = part->rows.node_count,
                                  .degrees = part->degrees,
                                  .components = NCI_NEW_RAW(ctx, uint32_t, places)};
    part->degrees = NULL;

    uint32_t *roots = NCI_NEW_RAW(ctx, uint32_t, places);
    uint32_t *numbers = NCI_NEW_RAW(ctx, uint32_t, classifier->labelled.count);
    netcentral_status status =
        engine->system.components && roots && numbers
            ? find_components(ctx, part, &classifier->labelled, &engine->system, roots, numbers)
            : NETCENTRAL_ERROR_MEMORY;
    nci_free(roots);
    nci_free(numbers);
    return status == NETCENTRAL_OK ? measure_degrees(ctx, part, &engine->system) : status;
}

/* A solution for the whole graph is of no use to a part, nor the other way round. */
static void forget_solution(netcentral_classifier *classifier) {
    nci_verdict_free(&classifier->verdict);
    nci_seeds_free(&classifier->seeds);
    nci_engine_close(&classifier->engine);
    classifier->route = NCI_NO_ROUTE;
    classifier->current = false;
    classifier->tuned_labels = 0;
}

static uint64_t digest_labels(const netcentral_classifier *classifier) {
    uint64_t digest = classifier->prior_classes.texts.count;
    for (size_t i = 0; i < classifier->labelled.count; i++)
        digest = nci_mix(nci_mix(digest + classifier->labelled.keys[i]) +
                         classifier->label_classes[i] + 1);
    return digest;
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
    NCI_TRY(nci_cluster_compare(ctx, cluster, digest_labels(classifier), "labels"));

    forget_solution(classifier);
    nci_part part;
    netcentral_status status =
        nci_part_open(ctx, cluster, classifier->graph, NCI_VIEW_UNDIRECTED,
                      classifier->labelled.keys, classifier->labelled.count, &part);
    if (status == NETCENTRAL_OK)
        status = open_engine(ctx, classifier, &part);
    /* After a cancel this fails at its next sum, so there is no partial result. */
    if (status == NETCENTRAL_OK)
        status = netcentral_classifier_classify(ctx, classifier, NETCENTRAL_UNLIMITED, result);
    forget_solution(classifier);
    nci_part_close(&part);
    return status;
}
