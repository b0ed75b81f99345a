/* PageRank, betweenness and vulnerability. */
#include "faults/scenario.h"

#include "support/digest.h"
#include "support/harness.h"

#include <math.h>
#include <string.h>

static const uint64_t seeds[] = {1, 2, 5}, beyond[] = {1, 2, UINT32_MAX};

static void global_pagerank(const scenario *self) {
    netcentral_graph *graph = graph_of(self);
    const netcentral_options *settings = settings_of(self, "pagerank");
    CALL(netcentral_pagerank, ctx, graph, NULL, NULL, 0, ANY(4), settings, &out.result);
}

static void pagerank(const scenario *self) {
    static const double weights[] = {1, 0.5, 2}, negative[] = {1, -1, 2}, nan[] = {1, NAN, 2};
    netcentral_graph *graph = graph_of(self);
    const netcentral_options *settings = settings_of(self, "pagerank");
    CALL(netcentral_pagerank, ctx, graph, OR_BAD(seeds, beyond),
         OPTIONAL(OR_BAD(weights, OR_BAD(negative, nan))), 3, ANY(4), settings, &out.result);
}

typedef struct lists {
    uint64_t digest;
    bool cancelled;
} lists;

/* Row by row, since the size of a delivery is not promised. */
static netcentral_status receive(void *user, netcentral_result *rows) {
    lists *seen = user;
    const uint64_t *nodes = netcentral_result_integers(rows, "node");
    const double *scores = netcentral_result_reals(rows, "score");
    for (size_t i = 0; i < netcentral_result_rows(rows); i++)
        seen->digest = digest_bytes(seen->digest + nodes[i], &scores[i], sizeof *scores);
    seen->cancelled = !strcmp(netcentral_result_text(rows, "stop"), "cancelled");
    netcentral_result_free(rows);
    if (strikes(CALLBACK))
        return netcentral_context_fail(ctx, NETCENTRAL_ERROR_BACKEND, BACKEND_CAUSE);
    return NETCENTRAL_OK;
}

static lists *emptied(lists *seen) {
    *seen = (lists){0};
    return seen;
}

static void pagerank_each(const scenario *self) {
    netcentral_graph *graph = graph_of(self);
    const netcentral_options *settings = settings_of(self, "pagerank");
    lists seen = {0};
    do
        CALL(netcentral_pagerank_each, ctx, graph, OR_BAD(seeds, beyond), 3, ANY(4), settings,
             receive, ALWAYS(emptied(&seen)));
    while (seen.cancelled);
    answer(&seen.digest, sizeof seen.digest);
}

static const char *const has_side[] = {"side=left", NULL}, *const no_value[] = {"side", NULL};

static void filter_new(const scenario *self) {
    netcentral_graph *graph;
    OK(netcentral_graph_from_edges(ctx, 6, seeds, seeds + 2, NULL, 1, options("%s", self->settings),
                                   &graph));
    keep_graph(graph);
    CALL(netcentral_filter_new, ctx, graph, OR_BAD(seeds, beyond), 3, OR_BAD(seeds, beyond), 3,
         OPTIONAL(OR_BAD(has_side, no_value)), &out.filter);
    const netcentral_filter *filter = out.filter;
    CALL(netcentral_pagerank_among, ctx, graph, ALWAYS(filter), NULL, NULL, 0, 3, NULL,
         &out.result);
}

static void free_filter(void *filter) {
    netcentral_filter_free(filter);
}

static netcentral_filter *filter_of(netcentral_graph *graph) {
    netcentral_filter *filter;
    OK(netcentral_filter_new(ctx, graph, NULL, 0, (uint64_t[]){3, 4}, 2, NULL, &filter));
    return keep(filter, free_filter);
}

static void pagerank_among(const scenario *self) {
    netcentral_graph *graph = graph_of(self);
    const netcentral_options *settings = settings_of(self, "pagerank");
    const netcentral_filter *filter = filter_of(graph);
    CALL(netcentral_pagerank_among, ctx, graph, OPTIONAL(filter), OR_BAD(seeds, beyond), NULL, 3,
         ANY(4), settings, &out.result);
}

static void pagerank_batch(const scenario *self) {
    static const uint64_t offsets[] = {0, 2, 2, 3}, falling[] = {0, 2, 1, 3};
    netcentral_graph *graph = graph_of(self);
    const netcentral_options *settings = settings_of(self, "pagerank");
    const netcentral_filter *filter = filter_of(graph);
    lists seen = {0};
    do
        CALL(netcentral_pagerank_batch, ctx, graph, OPTIONAL(filter), OR_BAD(offsets, falling),
             OR_BAD(seeds, beyond), NULL, 3, ANY(4), settings, receive, ALWAYS(emptied(&seen)));
    while (seen.cancelled);
    answer(&seen.digest, sizeof seen.digest);
}

static void betweenness(const scenario *self) {
    netcentral_graph *graph = graph_of(self);
    const netcentral_options *settings = settings_of(self, "betweenness");
    CALL(netcentral_betweenness, ctx, graph, ANY(4), settings, &out.result);
}

static void vulnerability(const scenario *self) {
    netcentral_graph *graph = graph_of(self);
    const netcentral_options *settings = settings_of(self, "vulnerability");
    CALL(netcentral_vulnerability, ctx, graph, OR_BAD(seeds, beyond), 3, settings, &out.result);
}

const scenario rank_scenarios[] = {
    {global_pagerank, "tolerance=1e-4", MEMORY, BOTH},
    {global_pagerank, "tolerance=1e-2", BVGRAPH},
    {global_pagerank, "tolerance=1e-2", PLAIN, DIRECTED},
    {global_pagerank, "method=complete-path walks=20", UNCOUNTED, DIRECTED},
    {global_pagerank, "tolerance=1e-4", MEMORY, BOTH, .nodes = 40000},
    {global_pagerank, "tolerance=0.1", BVGRAPH, .nodes = 8500},
    {pagerank, "method=exact tolerance=1e-2", PAGED, WEIGHTED},
    {pagerank, "method=push", MEMORY, BOTH},
    {pagerank, "method=push", STORE},
    {pagerank, "method=push budget=10", PAGED, BOTH},
    {pagerank, "method=end-point walks=50", PLAIN, WEIGHTED},
    {pagerank, "method=complete-path rule=visits", MEMORY, DIRECTED},
    {pagerank_each, "method=exact tolerance=1e-2", MEMORY, DIRECTED},
    {filter_new, "left_count=2", MEMORY},
    {pagerank_among, "exclude_neighbors=true degree_power=0.5", MEMORY, BOTH},
    {pagerank_among, "exclude_neighbors=true budget=10", PAGED},
    {pagerank_among, "method=exact tolerance=1e-2 exclude_seeds=true degree_power=1", PLAIN},
    {pagerank_among, "errors=0.5", MEMORY, WEIGHTED, .nodes = 3000},
    {pagerank_batch, "exclude_neighbors=true degree_power=0.5", STORE, WEIGHTED},
    {pagerank_batch, "method=block ties=0.1", PLAIN},
    {pagerank_each, "budget=15", PLAIN},
    {pagerank_each, "", STORE, WEIGHTED, .nodes = 2000},
    {pagerank_each, "method=exact tolerance=1e-4", MEMORY, DIRECTED, .nodes = 2000},
    {betweenness, "method=exact alpha=0.5", MEMORY, WEIGHTED},
    {betweenness, "method=exact alpha=1 edges=1", PLAIN, DIRECTED},
    {betweenness, "method=exact alpha=0.99999999999999", MEMORY, WEIGHTED}, /* eliminates */
    {betweenness, "method=pairs solves=16 alpha=0.5 truncated=1", STORE},
    {betweenness, "method=sketch solves=16 alpha=0.5", MEMORY},
    {betweenness, "method=exact", MEMORY, .nodes = 150},
    {betweenness, "method=pairs solves=16 alpha=0.1", MEMORY, .nodes = 4500},
    {betweenness, "method=sketch solves=16 alpha=0.1", MEMORY, WEIGHTED, .nodes = 6000},
    {vulnerability, "steps=2 name=seeds", PLAIN, DIRECTED},
    {vulnerability, "steps=2 sources=4", MEMORY},
    {vulnerability, "steps=2 sources=256", MEMORY, .nodes = 2000},
    {0},
};
