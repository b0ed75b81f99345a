#include "faults/addons.h"

#include <string.h>

void look_around(netcentral_graph *graph) {
    uint64_t node;
    const char *text;
    CALL(netcentral_graph_find_node, ctx, graph, "n2", &node);
    CALL(netcentral_graph_neighbors, ctx, graph, node, NETCENTRAL_OUT, &out.result);
    REQUIRE(netcentral_result_rows(out.result) == REMOTE_NODES - 1);
    uint64_t neighbor = netcentral_result_integers(out.result, "node")[0];
    CALL(netcentral_graph_neighbors, ctx, graph, node, NETCENTRAL_IN, &out.result);
    CALL(netcentral_graph_node_name, ctx, graph, neighbor, &text);
    answer_text(text);
    CALL(netcentral_graph_attribute, ctx, graph, neighbor, "label", &text);
    /* A cancel may cost a label, so that the rows of a cancelled call can still be shown. */
    REQUIRE(text ? strncmp(text, "Person", 6) == 0 : planned_fault() == CANCEL);
}

void search_remotely(netcentral_graph *graph) {
    CALL(netcentral_sampler_new, ctx, graph, NULL, &out.sampler);
    netcentral_sampler *sampler = out.sampler;
    do
        STEP(netcentral_sampler_top_degree, ctx, sampler, 1, 30, &out.result);
    while (!strcmp(netcentral_result_text(out.result, "stop"), "cancelled"));
    REQUIRE(netcentral_result_rows(out.result) == 1);
    REQUIRE(netcentral_result_integers(out.result, "degree")[0] == REMOTE_NODES - 1);
    REQUIRE(netcentral_result_integer(netcentral_result_summary(out.result), "failed") == 0);
    answer_column(out.result, "node");
}
