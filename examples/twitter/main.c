/* Finds the hundred most followed of 40 million accounts with at most a thousand requests, and
 * prints how many of the true hundred each method finds on average.
 *
 *   cc main.c twitter.c $(pkg-config --cflags --libs netcentral) -lm -o virtual_twitter
 *   ./virtual_twitter [HISTOGRAM [RUNS]] */
#include "twitter.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { K = 100, DEFAULT_RUNS = 10 };

/* Requests for follow lists, and for follower counts. */
typedef struct split {
    uint64_t lists, look_ups;
} split;

static netcentral_status make_options(netcentral_context *ctx, const split *fixed, uint64_t seed,
                                      netcentral_options **options) {
    netcentral_status status = netcentral_options_new(ctx, options);
    if (status == NETCENTRAL_OK)
        status = netcentral_options_set_integer(ctx, *options, "seed", seed);
    if (status == NETCENTRAL_OK && fixed)
        status = netcentral_options_set_text(ctx, *options, "method", "two-stage");
    if (status == NETCENTRAL_OK && fixed) {
        double share = (double)fixed->lists / (double)(fixed->lists + fixed->look_ups);
        status = netcentral_options_set_real(ctx, *options, "share", share);
    }
    return status;
}

/* Adds to `found` the accounts that one run lists with at least `bar` followers. Without a fixed
 * split it uses the default method. */
static netcentral_status search(netcentral_context *ctx, netcentral_graph *graph, uint64_t budget,
                                const split *fixed, uint64_t seed, uint64_t bar, uint64_t *found) {
    netcentral_options *options = NULL;
    netcentral_sampler *sampler = NULL;
    netcentral_result *top = NULL;
    netcentral_status status = make_options(ctx, fixed, seed, &options);
    if (status == NETCENTRAL_OK)
        status = netcentral_sampler_new(ctx, graph, options, &sampler);
    if (status == NETCENTRAL_OK)
        status = netcentral_sampler_top_degree(ctx, sampler, K, budget, &top);
    for (size_t row = 0; status == NETCENTRAL_OK && row < netcentral_result_rows(top); row++)
        *found += netcentral_result_integers(top, "degree")[row] >= bar;
    netcentral_result_free(top);
    netcentral_sampler_free(sampler);
    netcentral_options_free(options);
    return status;
}

static netcentral_status compare(netcentral_context *ctx, netcentral_graph *graph, uint64_t bar,
                                 uint64_t runs) {
    static const split splits[] = {{700, 300}, {350, 150}, {150, 150}};
    printf("%" PRIu64 " accounts; the top %d have at least %" PRIu64 " followers.\n"
           "Found among them, on average over %" PRIu64 " runs:\n\n"
           "requests  lists  look-ups  two-stage  default\n",
           netcentral_graph_node_count(graph), K, bar, runs);
    for (size_t i = 0; i < sizeof splits / sizeof *splits; i++) {
        uint64_t budget = splits[i].lists + splits[i].look_ups, two_stage = 0, by_default = 0;
        for (uint64_t seed = 1; seed <= runs; seed++) {
            netcentral_status status =
                search(ctx, graph, budget, &splits[i], seed, bar, &two_stage);
            if (status == NETCENTRAL_OK)
                status = search(ctx, graph, budget, NULL, seed, bar, &by_default);
            if (status != NETCENTRAL_OK)
                return status;
        }
        printf("%8" PRIu64 " %6" PRIu64 " %9" PRIu64 " %10.1f %8.1f\n", budget, splits[i].lists,
               splits[i].look_ups, (double)two_stage / (double)runs,
               (double)by_default / (double)runs);
    }
    return NETCENTRAL_OK;
}

int main(int argc, char **argv) {
    char *rest = "";
    long runs = argc > 2 ? strtol(argv[2], &rest, 10) : DEFAULT_RUNS;
    if (argc > 3 || runs < 1 || *rest) {
        fputs("usage: virtual_twitter [HISTOGRAM [RUNS]]\n", stderr);
        return 2;
    }

    netcentral_context *ctx;
    twitter *twitter = NULL;
    netcentral_graph *graph = NULL;
    if (netcentral_context_new(&ctx) != NETCENTRAL_OK)
        return 1;
    int failed = twitter_new(ctx, argv[1], &twitter) || twitter_graph(ctx, twitter, &graph) ||
                 compare(ctx, graph, twitter_kth_largest(twitter, K), (uint64_t)runs);
    if (failed)
        fprintf(stderr, "%s\n", netcentral_context_message(ctx));
    netcentral_graph_free(graph);
    twitter_free(twitter);
    netcentral_context_free(ctx);
    return failed;
}
