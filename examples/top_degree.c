/* The ten nodes of largest degree in a graph file: exactly, or within a budget of requests.
 *
 *   cc top_degree.c $(pkg-config --cflags --libs netcentral) -o top_degree
 *   ./top_degree follows.txt.gz 1000 */
#include <netcentral/netcentral.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static netcentral_status print(netcentral_context *ctx, netcentral_graph *graph,
                               const netcentral_result *top) {
    const uint64_t *nodes = netcentral_result_integers(top, "node");
    const uint64_t *degrees = netcentral_result_integers(top, "degree");
    for (size_t row = 0; row < netcentral_result_rows(top); row++) {
        const char *name;
        netcentral_status status = netcentral_graph_node_name(ctx, graph, nodes[row], &name);
        if (status != NETCENTRAL_OK)
            return status;
        printf("%s\t%" PRIu64 "\n", name, degrees[row]);
    }
    printf("%" PRIu64 " requests\n", netcentral_result_integer(top, "requests"));
    return NETCENTRAL_OK;
}

int main(int argc, char **argv) {
    char *rest = "";
    uint64_t budget = argc > 2 ? strtoull(argv[2], &rest, 10) : NETCENTRAL_UNLIMITED;
    if (argc < 2 || argc > 3 || *rest) {
        fputs("usage: top_degree GRAPH [REQUESTS]\n", stderr);
        return 2;
    }

    netcentral_context *ctx;
    netcentral_graph *graph = NULL;
    netcentral_sampler *sampler = NULL;
    netcentral_result *top = NULL;
    if (netcentral_context_new(&ctx) != NETCENTRAL_OK)
        return 1;

    /* NETCENTRAL_OK is 0, so the chain ends at the first call that fails. */
    int failed = netcentral_graph_open(ctx, argv[1], NULL, &graph) ||
                 netcentral_sampler_new(ctx, graph, NULL, &sampler) ||
                 netcentral_sampler_top_degree(ctx, sampler, 10, budget, &top) ||
                 print(ctx, graph, top);
    if (failed)
        fprintf(stderr, "%s\n", netcentral_context_message(ctx));

    netcentral_result_free(top);
    netcentral_sampler_free(sampler);
    netcentral_graph_free(graph);
    netcentral_context_free(ctx);
    return failed;
}
