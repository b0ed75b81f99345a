/* Simple random walks, one from each of the given nodes. The answer is their last steps. */
#include "harness.h"

#include <netcentral/walker.h>

#include <stdlib.h>

enum { STEPS_PER_CALL = 1 << 19 };

typedef struct job {
    netcentral_graph *graph;
    uint64_t *starts, *nodes;
    size_t start_count, calls;
} job;

static double time_walking(void *state) {
    const job *work = state;
    netcentral_walker *walker;
    double start = now();
    must(netcentral_walker_new(ctx, work->graph, work->starts, work->start_count, library_options(),
                               &walker));
    for (size_t call = 0, taken; call < work->calls; call++) {
        must(netcentral_walker_fill(ctx, walker, STEPS_PER_CALL, work->nodes, &taken));
        if (taken != STEPS_PER_CALL)
            give_up("the walk ended early", "");
    }
    netcentral_walker_free(walker);
    return now() - start;
}

void walk_job(void) {
    job work = {.graph = load_graph(NULL), .nodes = allocate(STEPS_PER_CALL, sizeof(uint64_t))};
    work.starts = load_nodes(&work.start_count);
    work.calls = (size_t)NCI_MAX(1, strtod(setting("steps", "4e6"), NULL) / STEPS_PER_CALL);
    measure("step", (double)work.calls * STEPS_PER_CALL, time_walking, &work);
    write_answer(work.nodes, STEPS_PER_CALL, sizeof *work.nodes);
}
