#include "methods/degree/uniform.h"

/* Each step may cost a request, so draws are close together and not independent. An odd number
 * lets them reach both sides of a bipartite graph. */
enum { STEPS_PER_DRAW = 3 };

/* No walk along arcs alone is uniform. Restarts keep this one out of traps. */
static const double directed_damping = 0.95;

void nci_uniform_seed(nci_uniform *uniform, uint64_t seed) {
    uniform->random = nci_random_stream(seed, 0);
    uniform->walk.random = nci_random_stream(seed, 1);
}

void nci_uniform_init(nci_uniform *uniform, nci_crawl *crawl, uint64_t seed) {
    bool directed = nci_graph_is(crawl->graph, NETCENTRAL_DIRECTED);
    *uniform = (nci_uniform){
        .crawled = {.crawl = crawl,
                    .rule = {.kind = directed ? NCI_WALK_RESTART : NCI_WALK_METROPOLIS,
                             .damping = directed_damping}}};
    nci_uniform_seed(uniform, seed);
}

void nci_uniform_free(nci_uniform *uniform) {
    nci_crawled_clear(&uniform->crawled);
}

bool nci_uniform_is_biased(const nci_uniform *uniform) {
    const netcentral_graph *graph = uniform->crawled.crawl->graph;
    return nci_graph_has_random_nodes(graph) ? nci_graph_is(graph, NETCENTRAL_BIASED)
                                             : nci_graph_is(graph, NETCENTRAL_DIRECTED);
}

netcentral_status nci_uniform_draw(netcentral_context *ctx, nci_uniform *uniform, nci_side side,
                                   size_t count, uint32_t *nodes, size_t *drawn) {
    nci_crawl *crawl = uniform->crawled.crawl;
    if (nci_graph_has_random_nodes(crawl->graph) || uniform->crawled.rule.start_count == 0)
        return nci_crawl_draw(ctx, crawl, &uniform->random, side, count, nodes, drawn);
    *drawn = 0;
    NCI_TRY(nci_crawled_place(ctx, &uniform->crawled, &uniform->walk, 1, 0));
    while (*drawn < count) {
        NCI_TRY(nci_crawled_step(ctx, &uniform->crawled, &uniform->walk, 1));
        if (++uniform->steps % STEPS_PER_DRAW == 0)
            nodes[(*drawn)++] = nci_idmap_find(&crawl->ids, uniform->walk.node);
    }
    return NETCENTRAL_OK;
}
