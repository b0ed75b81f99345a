/* The nearest-neighbour graph of an array of floats. The answer is its lists of neighbours. */
#include "harness.h"

#include "graph/graph.h"

#include <netcentral/derive.h>

#include <stdlib.h>

typedef struct job {
    float *features;
    size_t rows, columns;
    netcentral_graph *graph;
} job;

static double time_search(void *state) {
    job *work = state;
    netcentral_graph_free(work->graph);
    double start = now();
    must(netcentral_graph_from_features(ctx, work->features, work->rows, work->columns,
                                        library_options(), &work->graph, NULL));
    return now() - start;
}

void knn_job(void) {
    job work = {.columns = strtoul(setting("columns", "0"), NULL, 10)};
    if (work.columns == 0)
        give_up("this job needs columns=N", "");
    work.features = load_array(input, work.columns * sizeof(float), &work.rows);
    measure("knn", 1, time_search, &work);
    const nci_csr *lists = &work.graph->lent[NETCENTRAL_OUT];
    write_answer(lists->targets, lists->arc_count, sizeof *lists->targets);
}
