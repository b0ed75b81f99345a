/* Reading, writing and converting a list of edges. */
#include "harness.h"

#include <netcentral/io.h>
#include <netcentral/save.h>

#include <stdlib.h>

typedef struct job {
    netcentral_graph *graph;
    const char *output;
} job;

static const char *output_path(void) {
    const char *path = setting("output", NULL);
    if (!path)
        give_up("this job needs output=FILE", "");
    return path;
}

static void print_size(netcentral_graph *graph) {
    netcentral_result *info;
    must(netcentral_graph_info(ctx, graph, NULL, &info));
    print_fact("nodes", (double)netcentral_result_integer(info, "nodes"));
    print_fact("edges", (double)netcentral_result_integer(info, "edges"));
}

static double time_reading(void *state) {
    job *work = state;
    netcentral_graph_free(work->graph);
    double start = now();
    must(netcentral_graph_open(ctx, input, library_options(), &work->graph));
    return now() - start;
}

void read_job(void) {
    job work = {0};
    measure("read", 1, time_reading, &work);
    print_fact("bytes", (double)netcentral_context_memory_used(ctx));
    print_size(work.graph);
}

static double time_writing(void *state) {
    const job *work = state;
    double start = now();
    must(netcentral_graph_save(ctx, work->graph, work->output, library_options()));
    return now() - start;
}

void write_job(void) {
    job work = {load_graph(NULL), output_path()};
    measure("write", 1, time_writing, &work);
}

static double time_converting(void *state) {
    const job *work = state;
    double start = now();
    must(netcentral_graph_convert(ctx, input, work->output, library_options(), NULL));
    return now() - start;
}

void convert_job(void) {
    job work = {.output = output_path()};
    netcentral_context_set_memory_limit(ctx, strtoull(setting("memory", "0"), NULL, 10));
    measure("convert", 1, time_converting, &work);
    must(netcentral_graph_open(ctx, work.output, NULL, &work.graph));
    print_size(work.graph);
}
