/* What the machine can do with the library's huge pages and threads: independent random reads in an
 * array as large as the graph, and streaming one that no cache holds. */
#include "harness.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/random.h"
#include "graph/graph.h"

#include <netcentral/io.h>

enum { TASKS = 64, READS_PER_TASK = 1 << 19, AHEAD = 64, LINE_WORDS = 8 };

enum { STREAMED_WORDS = 1 << 26 };

/* Every word is 1, so a sum proves that all reads were made. */
typedef struct job {
    uint64_t *words;
    size_t count;
    uint64_t sums[TASKS];
} job;

static netcentral_status read_plainly(netcentral_context *own, void *state, size_t task,
                                      size_t worker) {
    (void)own, (void)worker;
    job *work = state;
    nci_random random = nci_random_stream(1, task);
    uint64_t sum = 0;
    for (size_t i = 0; i < READS_PER_TASK; i++)
        sum += work->words[nci_random_below(&random, work->count)];
    work->sums[task] = sum;
    return NETCENTRAL_OK;
}

static netcentral_status read_ahead(netcentral_context *own, void *state, size_t task,
                                    size_t worker) {
    (void)own, (void)worker;
    job *work = state;
    nci_random random = nci_random_stream(2, task);
    const uint64_t *words = work->words, *asked[AHEAD];
    uint64_t sum = 0, count = work->count;
    for (size_t i = 0; i < AHEAD; i++)
        asked[i] = words;
    for (size_t i = 0; i < READS_PER_TASK; i++) {
        sum += *asked[i % AHEAD];
        asked[i % AHEAD] = words + nci_random_below(&random, count);
        __builtin_prefetch(asked[i % AHEAD]);
    }
    work->sums[task] = sum;
    return NETCENTRAL_OK;
}

/* One word of a cache line fetches all of it. */
static netcentral_status stream(netcentral_context *own, void *state, size_t task, size_t worker) {
    (void)own, (void)worker;
    job *work = state;
    size_t share = work->count / TASKS;
    const uint64_t *words = work->words + task * share;
    uint64_t sum = 0;
    for (size_t i = 0; i < share; i += LINE_WORDS)
        sum += words[i];
    work->sums[task] = sum;
    return NETCENTRAL_OK;
}

static double time_tasks(job *work, nci_task_fn task, uint64_t reads) {
    double start = now();
    must(nci_parallel(ctx, NULL, TASKS, task, work));
    double seconds = now() - start;
    for (size_t i = 0; i < TASKS; i++)
        if (work->sums[i] != reads)
            give_up("a read was lost", "");
    return seconds;
}

/* Which way is faster depends on the processor, and on whether the array fits its cache. */
static double time_random_reads(void *state) {
    double plain = time_tasks(state, read_plainly, READS_PER_TASK);
    double prefetched = time_tasks(state, read_ahead, READS_PER_TASK);
    return plain < prefetched ? plain : prefetched;
}

static double time_streaming(void *state) {
    return time_tasks(state, stream, STREAMED_WORDS / TASKS / LINE_WORDS);
}

static void measure_on_ones(const char *name, size_t words, double units, timed_fn run) {
    job work = {.words = allocate(words, sizeof *work.words), .count = words};
    for (size_t i = 0; i < words; i++)
        work.words[i] = 1;
    measure(name, units, run, &work);
    nci_free(work.words);
}

void limits_job(void) {
    netcentral_graph *graph;
    must(netcentral_graph_open(ctx, input, library_options(), &graph));
    const nci_csr *rows = &graph->lent[NETCENTRAL_OUT];
    size_t words = (size_t)(rows->node_count + 1 + rows->arc_count / 2);
    netcentral_graph_free(graph);
    measure_on_ones("random read", words, (double)TASKS * READS_PER_TASK, time_random_reads);
    measure_on_ones("streamed kB", STREAMED_WORDS, STREAMED_WORDS * 8.0 / 1000, time_streaming);
}
