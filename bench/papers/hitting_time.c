/* Prints the mean number of steps that a walk with uniform jumps takes from a uniform node to the
 * node of largest degree. It averages 1,000 walks.
 *
 *   hitting_time GRAPH ALPHA */
#include <netcentral/netcentral.h>

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum { WALKS = 1000 };

static netcentral_context *ctx;

static void check(netcentral_status status) {
    if (status == NETCENTRAL_OK)
        return;
    fprintf(stderr, "%s\n", netcentral_context_message(ctx));
    exit(EXIT_FAILURE);
}

static uint64_t largest_node(netcentral_graph *graph) {
    netcentral_sampler *sampler;
    netcentral_result *top;
    check(netcentral_sampler_new(ctx, graph, NULL, &sampler));
    check(netcentral_sampler_top_degree(ctx, sampler, 1, NETCENTRAL_UNLIMITED, &top));
    uint64_t node = netcentral_result_integers(top, "node")[0];
    netcentral_result_free(top);
    netcentral_sampler_free(sampler);
    return node;
}

/* Walks run one at a time, so that none goes on after it has arrived. */
static uint64_t steps_to(netcentral_graph *graph, const netcentral_options *options, uint64_t hub) {
    netcentral_walker *walker;
    check(netcentral_walker_new(ctx, graph, NULL, 0, options, &walker));
    uint64_t nodes[1024], steps = 0;
    for (bool arrived = false; !arrived;) {
        size_t taken;
        check(netcentral_walker_fill(ctx, walker, sizeof nodes / sizeof *nodes, nodes, &taken));
        for (size_t i = 0; i < taken && !arrived; i++, steps++)
            arrived = nodes[i] == hub;
    }
    netcentral_walker_free(walker);
    return steps;
}

int main(int argc, char **argv) {
    if (argc != 3) {
        fputs("usage: hitting_time GRAPH ALPHA (the graph connected if ALPHA is 0)\n", stderr);
        return 2;
    }
    netcentral_graph *graph;
    netcentral_options *options;
    check(netcentral_context_new(&ctx));
    check(netcentral_graph_open(ctx, argv[1], NULL, &graph));
    check(netcentral_options_new(ctx, &options));
    check(netcentral_options_set_text(ctx, options, "kind", "jumps"));
    check(netcentral_options_set_text(ctx, options, "alpha", argv[2]));
    uint64_t hub = largest_node(graph), steps = 0;
    for (uint64_t seed = 1; seed <= WALKS; seed++) {
        check(netcentral_options_set_integer(ctx, options, "seed", seed));
        steps += steps_to(graph, options, hub);
    }
    printf("%.1f\n", (double)steps / WALKS);
    netcentral_options_free(options);
    netcentral_graph_free(graph);
    netcentral_context_free(ctx);
    return EXIT_SUCCESS;
}
