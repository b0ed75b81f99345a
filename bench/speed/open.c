/* Opening a store and finding its top 100 with 1,000 requests. */
#include "harness.h"

#include <netcentral/io.h>
#include <netcentral/sampler.h>

enum { SEARCHES = 20, TOP = 100, REQUESTS = 1000 };

static netcentral_result *search(uint64_t seed) {
    netcentral_options *options;
    netcentral_graph *graph;
    netcentral_sampler *sampler;
    netcentral_result *top;
    must(netcentral_options_new(ctx, &options));
    must(netcentral_options_set_integer(ctx, options, "seed", seed));
    must(netcentral_graph_open(ctx, input, library_options(), &graph));
    must(netcentral_sampler_new(ctx, graph, options, &sampler));
    must(netcentral_sampler_top_degree(ctx, sampler, TOP, REQUESTS, &top));
    netcentral_sampler_free(sampler);
    netcentral_graph_free(graph);
    netcentral_options_free(options);
    return top;
}

static double time_searches(void *state) {
    netcentral_result **top = state;
    double start = now();
    for (uint64_t seed = 0; seed < SEARCHES; seed++) {
        netcentral_result_free(*top);
        *top = search(seed);
    }
    return now() - start;
}

void open_job(void) {
    netcentral_result *top = NULL;
    measure("open", SEARCHES, time_searches, (void *)&top);
    write_answer(netcentral_result_integers(top, "node"), netcentral_result_rows(top), 8);
    write_answer(netcentral_result_integers(top, "degree"), netcentral_result_rows(top), 8);
}
