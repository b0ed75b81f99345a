/* Random graphs. Each model draws a list of edges, and this file turns the list into a graph.
 *
 *     preferential.c   a new node links to v in proportion to in-degree(v) + A (Dorogovtsev,
 *                      Mendes and Samukhin, "Structure of growing networks", 2000)
 *     configuration.c  degrees with P(D > x) ~ x^(-1/xi), their stubs paired uniformly (van der
 *                      Hofstad, "Random graphs and complex networks", 2009)
 *     planted.c        a pair is an edge with p_in within a class, else p_out (Condon and Karp,
 *                      "Algorithms for graph partitioning on the planted partition model", 2001)
 *     clustered.c      preferential attachment within classes (Sokol's thesis, 2014, chapter 3)
 *     small_world.c    a ring lattice, each edge moved with a given chance (Watts and Strogatz) */
#include "base/memory.h"
#include "base/number.h"
#include "base/parallel.h"
#include "methods/generate/model.h"
#include "storage/parts.h"

#include <netcentral/generate.h>

#include <math.h>
#include <string.h>

/* The list of edges and the rows that are made from it stand side by side for a moment. */
static netcentral_status check_memory(netcentral_context *ctx, const nci_model *model) {
    double needed = (double)model->edges * (model->directed ? 12 : 16) + (double)model->nodes * 8;
    double available = (double)nci_memory_available(ctx);
    if (needed <= available)
        return NETCENTRAL_OK;
    return nci_fail(ctx, NETCENTRAL_ERROR_MEMORY,
                    "%" PRIu64 " nodes and %" PRIu64
                    " edges need %.0f MB of memory, and only %.0f MB are available",
                    model->nodes, model->edges, needed / 1e6, available / 1e6);
}

static void drop_loops(nci_edges *edges) {
    size_t kept = 0;
    for (size_t e = 0; e < edges->count; e++)
        if (edges->ends[e].source != edges->ends[e].target)
            edges->ends[kept++] = edges->ends[e];
    edges->count = kept;
}

typedef struct renumbering {
    const uint32_t *ids;
    nci_edges *edges;
} renumbering;

static netcentral_status renumber_block(netcentral_context *ctx, void *user, size_t task,
                                        size_t worker) {
    (void)ctx, (void)worker;
    const renumbering *job = user;
    nci_edge *ends = job->edges->ends;
    size_t begin = task * NCI_MODEL_BLOCK;
    size_t end = NCI_MIN(begin + NCI_MODEL_BLOCK, job->edges->count);
    for (size_t e = begin; e < end; e++)
        ends[e] = (nci_edge){job->ids[ends[e].source], job->ids[ends[e].target]};
    return NETCENTRAL_OK;
}

static netcentral_status shuffle_ids(netcentral_context *ctx, const nci_model *model,
                                     nci_edges *edges, uint32_t **ids) {
    *ids = NCI_NEW_RAW(ctx, uint32_t, model->nodes);
    if (!*ids)
        return NETCENTRAL_ERROR_MEMORY;
    for (uint32_t v = 0; v < model->nodes; v++)
        (*ids)[v] = v;
    nci_random random = nci_model_stream(model, NCI_DRAW_IDS, 0);
    NCI_TRY(nci_shuffle(ctx, &random, *ids, model->nodes, 1));
    renumbering job = {*ids, edges};
    return nci_parallel(ctx, "shuffling", nci_divide_up(edges->count, NCI_MODEL_BLOCK),
                        renumber_block, &job);
}

/* `ids` is NULL if the nodes keep their numbers. */
static netcentral_status add_classes(netcentral_context *ctx, const nci_model *model,
                                     const uint32_t *ids, nci_parts *parts) {
    nci_attribute *attribute = NCI_NEW(ctx, nci_attribute, 1);
    if (!attribute)
        return NETCENTRAL_ERROR_MEMORY;
    parts->attributes = attribute;
    parts->attribute_count = 1;
    attribute->key = nci_copy_text(ctx, "class", strlen("class"));
    uint32_t *classes = attribute->key ? NCI_NEW(ctx, uint32_t, model->nodes) : NULL;
    if (!classes)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t c = 0; c < model->class_count; c++)
        for (uint32_t v = model->starts[c]; v < model->starts[c + 1]; v++)
            classes[ids ? ids[v] : v] = (uint32_t)c;

    netcentral_status status = NETCENTRAL_OK;
    for (uint32_t v = 0; v < model->nodes && status == NETCENTRAL_OK; v++) {
        char text[NCI_NUMBER_SIZE];
        size_t length = nci_format_integer(classes[v], text);
        status = nci_texts_append(ctx, &attribute->values, text, length);
    }
    nci_free(classes);
    return status;
}

static netcentral_status fill_parts(netcentral_context *ctx, const nci_generation *plan,
                                    nci_edges *edges, uint32_t **ids, nci_parts *parts) {
    const nci_model *model = &plan->model;
    NCI_TRY(plan->kind->draw(ctx, model, edges));
    if (plan->shuffle)
        NCI_TRY(shuffle_ids(ctx, model, edges, ids));
    drop_loops(edges);
    nci_edges taken = *edges;
    *edges = (nci_edges){0};
    NCI_TRY(nci_parts_set_edges(ctx, parts, &taken, model->nodes,
                                model->directed ? NCI_DIRECTED : NCI_UNDIRECTED, plan->in_lists));
    return plan->kind->class_shares ? add_classes(ctx, model, *ids, parts) : NETCENTRAL_OK;
}

static netcentral_status make_parts(netcentral_context *ctx, const nci_generation *plan,
                                    nci_parts *parts) {
    NCI_TRY(check_memory(ctx, &plan->model));
    nci_edges edges = {0};
    uint32_t *ids = NULL;
    netcentral_status status = fill_parts(ctx, plan, &edges, &ids, parts);
    nci_edges_free(&edges);
    nci_free(ids);
    return status;
}

/* Hubs of the configuration model meet many times, and with xi = 1 half of the edges are repeats.
 * So it is drawn again with more edges, until nearly as many are left as were asked for. */
static netcentral_status make_enough(netcentral_context *ctx, nci_generation *plan,
                                     nci_parts *parts) {
    enum { ROUNDS = 8, MOST_EXCESS = 8 };
    nci_model *model = &plan->model;
    bool pairs_stubs = plan->kind->draw == nci_draw_configuration ||
                       (plan->kind->draw == nci_draw_planted && !model->p_in);
    double wanted = (double)model->edges;
    for (int round = 1;; round++) {
        NCI_TRY(make_parts(ctx, plan, parts));
        double kept = (double)parts->facts.edges, drawn = (double)model->edges;
        if (!pairs_stubs || fabs(kept - wanted) <= 0.02 * wanted + 1)
            return NETCENTRAL_OK;
        if (round == ROUNDS || (kept < wanted && drawn >= MOST_EXCESS * wanted)) {
            nci_notice(ctx,
                       "the graph has %.0f edges instead of %.0f, because so many were repeats",
                       kept, wanted);
            return NETCENTRAL_OK;
        }
        model->edges = (uint64_t)fmin(drawn * wanted / fmax(kept, 1), MOST_EXCESS * wanted);
        nci_parts_free(parts);
        *parts = (nci_parts){0};
    }
}

netcentral_status netcentral_graph_generate(netcentral_context *ctx, const char *model,
                                            const netcentral_options *options,
                                            netcentral_graph **graph) {
    NCI_CLEAR(graph);
    NCI_REQUIRE(ctx, model && graph);
    nci_generation plan;
    nci_parts parts = {0};
    netcentral_status status = nci_generation_read(ctx, model, options, &plan);
    if (status == NETCENTRAL_OK)
        status = make_enough(ctx, &plan, &parts);
    memcpy(parts.facts.format, "generated", sizeof "generated");
    nci_generation_free(&plan);
    if (status == NETCENTRAL_OK)
        return nci_graph_from_parts(ctx, &parts, NULL, graph);
    nci_parts_free(&parts);
    return status;
}
