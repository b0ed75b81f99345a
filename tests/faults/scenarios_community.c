/* Communities, subgraphs, degrees and the removal of edges. */
#include "faults/scenario.h"

#include "support/harness.h"

#include <stdlib.h>
#include <string.h>

static const uint64_t nodes[] = {1, 2, 5}, beyond[] = {1, 2, UINT32_MAX};

static void community(const scenario *self) {
    netcentral_graph *graph = graph_of(self);
    const netcentral_options *settings = settings_of(self, "community");
    CALL(netcentral_community, ctx, graph, OR_BAD(nodes, beyond), 3, settings, &out.result);
}

static void subgraph(const scenario *self) {
    netcentral_graph *graph = graph_of(self);
    CALL(netcentral_graph_subgraph, ctx, graph, OR_BAD(nodes, beyond), 3, NULL, &out.graph);
}

static void subgraph_with_attributes(const scenario *self) {
    static const char text[] = "graph [ node [ id 1 kind \"a\" ] node [ id 2 ] node [ id 3 ]"
                               " edge [ source 1 target 2 note \"x\" ] ]";
    netcentral_graph *graph;
    OK(netcentral_graph_parse(ctx, text, strlen(text), options("%s", self->settings), &graph));
    keep_graph(graph);
    CALL(netcentral_graph_subgraph, ctx, graph, NULL, NETCENTRAL_UNLIMITED, NULL, &out.graph);
}

static void degrees(const scenario *self) {
    netcentral_graph *graph = graph_of(self);
    size_t count = netcentral_graph_node_count(graph);
    uint64_t *found = keep(calloc(count, sizeof *found), free);
    CALL(netcentral_graph_degrees, ctx, graph, OR_BAD(NETCENTRAL_IN, 2), found, count);
    answer(found, count * sizeof *found);
}

static void edge_removal(const scenario *self) {
    static const uint64_t others[] = {0, 3, 4};
    netcentral_graph *graph = small_graph(6, "0-1 1-2 2-3 3-4 4-5", false);
    const netcentral_options *settings = settings_of(self, "vulnerability");
    CALL(netcentral_vulnerability_edges, ctx, graph, OR_BAD(nodes, beyond), others, 3, settings,
         &out.result);
}

static void edge_ranking(const scenario *self) {
    netcentral_graph *graph;
    OK(netcentral_graph_from_edges(ctx, 0, nodes, (uint64_t[]){1, 1, 7}, NULL, 3,
                                   options("bipartite=1"), &graph));
    keep_graph(graph);
    netcentral_input inputs[] = {
        {"ranking", scratch_file("edges", self->subject, strlen(self->subject)), NULL}, {0}};
    const netcentral_options *settings = options("%s", self->settings);
    CALL(netcentral_run_input, ctx, "vulnerability", graph, inputs, settings, &out.result);
}

const scenario community_scenarios[] = {
    {community, "max_size=6", MEMORY, BOTH},
    {community, "epsilon=0.01", STORE, WEIGHTED},
    {community, "epsilon=0.01", SCANNED},
    {community, "epsilon=0.01 budget=10", PAGED, WEIGHTED},
    {subgraph, "", STORE, BOTH},
    {subgraph, "", PAGED},
    {subgraph_with_attributes, "edge_attributes=1"},
    {degrees, "", STORE, DIRECTED},
    {degrees, "", PLAIN, DIRECTED},
    {edge_removal, "steps=2"},
    {edge_ranking, "steps=1", .subject = "source,target,score\n1,1,2\n7,5,3\n"},
    {edge_ranking, "steps=1", .subject = "[{\"source\": 1, \"target\": 1}]"},
    {0},
};
