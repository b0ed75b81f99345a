/* The exact top list: one pass over all degrees. */
#include "base/parallel.h"
#include "graph/backend_call.h"
#include "graph/degrees.h"
#include "methods/degree/search.h"

typedef struct scan {
    nci_ranking *best;
    uint64_t k, nodes;
} scan;

static netcentral_status offer(netcentral_context *ctx, void *job, const uint64_t *nodes,
                               const uint64_t *degrees, size_t count) {
    scan *state = job;
    /* A graph without a node count comes in one batch, which tells how long the list can be. */
    if (!state->best->items)
        NCI_TRY(nci_ranking_init(ctx, state->best, NCI_MIN(state->k, count)));
    for (size_t i = 0; i < count; i++)
        nci_ranking_offer(state->best, nodes[i], (double)degrees[i]);
    state->nodes += count;
    return NETCENTRAL_OK;
}

netcentral_status nci_exact_scan(netcentral_context *ctx, netcentral_sampler *sampler, uint64_t k,
                                 nci_ranking *best, uint64_t *requests) {
    nci_crawl *crawl = &sampler->crawl;
    netcentral_graph *graph = crawl->graph;
    uint64_t node_count = graph->backend.node_count, per_request = crawl->costs.degrees_per_request;
    bool has_price = nci_graph_is_numbered(graph) && !nci_graph_is(graph, NETCENTRAL_METERED) &&
                     nci_backend_has_degrees(graph, sampler->direction);
    if (crawl->budget != NETCENTRAL_UNLIMITED &&
        (!has_price || nci_divide_up(node_count, per_request) > nci_crawl_left(crawl)))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "an exact scan asks for every node and may exceed the `budget`; drop that, "
                        "or use `method=adaptive`");

    if (nci_graph_is_numbered(graph))
        NCI_TRY(nci_ranking_init(ctx, best, NCI_MIN(k, node_count)));
    scan state = {best, k, 0};
    netcentral_status status = nci_degrees_sweep(ctx, graph, sampler->direction, offer, &state);
    *requests = crawl->spent + nci_divide_up(state.nodes, per_request);
    return status;
}
