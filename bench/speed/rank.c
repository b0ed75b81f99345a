/* Global PageRank, the top 100 from each of the given seeds in turn, and betweenness. */
#include "harness.h"

#include <netcentral/betweenness.h>
#include <netcentral/pagerank.h>

enum { TOP = 100 };

typedef struct job {
    netcentral_graph *graph;
    netcentral_result *result;
    uint64_t *seeds, *tops;
    size_t seed_count;
} job;

static double time_pagerank(void *state) {
    job *work = state;
    netcentral_result_free(work->result);
    double start = now();
    must(netcentral_pagerank(ctx, work->graph, NULL, NULL, 0, NETCENTRAL_UNLIMITED,
                             library_options(), &work->result));
    return now() - start;
}

void pagerank_job(void) {
    job work = {.graph = load_graph(NULL)};
    measure("pagerank", 1, time_pagerank, &work);
    print_fact("iterations", (double)netcentral_result_integer(work.result, "iterations"));
    print_fact("residual", netcentral_result_real(work.result, "residual"));
    write_scores(work.result);
}

static double time_queries(void *state) {
    const job *work = state;
    double start = now();
    for (size_t s = 0; s < work->seed_count; s++) {
        netcentral_result *top;
        must(netcentral_pagerank(ctx, work->graph, &work->seeds[s], NULL, 1, TOP, library_options(),
                                 &top));
        const uint64_t *nodes = netcentral_result_integers(top, "node");
        for (size_t i = 0; i < TOP; i++)
            work->tops[s * TOP + i] = i < netcentral_result_rows(top) ? nodes[i] : UINT64_MAX;
        netcentral_result_free(top);
    }
    return now() - start;
}

void personalized_job(void) {
    job work = {.graph = load_graph(NULL)};
    work.seeds = load_nodes(&work.seed_count);
    work.tops = allocate(work.seed_count, TOP * sizeof *work.tops);
    measure("query", (double)work.seed_count, time_queries, &work);
    write_answer(work.tops, work.seed_count, TOP * sizeof *work.tops);
}

static double time_betweenness(void *state) {
    job *work = state;
    netcentral_result_free(work->result);
    double start = now();
    must(netcentral_betweenness(ctx, work->graph, NETCENTRAL_UNLIMITED, library_options(),
                                &work->result));
    return now() - start;
}

void betweenness_job(void) {
    job work = {.graph = load_graph(NULL)};
    measure("betweenness", 1, time_betweenness, &work);
    write_scores(work.result);
}
