#include "harness.h"

#include "base/memory.h"
#include "graph/graph.h"

#include <netcentral/io.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

/* A measurement that has taken this many seconds is not repeated further. */
static const double PATIENCE = 4;

netcentral_context *ctx;
const char *input;

static char **arguments;
static const char *thread_counts, *nodes_path;
static unsigned long repeats;
static double bytes_at_start;
static FILE *answer;

void give_up(const char *cause, const char *subject) {
    fprintf(stderr, "speed: %s%s\n", cause, subject);
    exit(1);
}

void must(netcentral_status status) {
    if (status != NETCENTRAL_OK)
        give_up(netcentral_context_message(ctx), "");
}

void *allocate(uint64_t count, size_t size) {
    void *block = nci_alloc(ctx, count, size);
    if (!block)
        give_up(netcentral_context_message(ctx), "");
    return block;
}

double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static FILE *open_file(const char *path, const char *mode) {
    FILE *file = fopen(path, mode);
    if (!file)
        give_up("cannot open ", path);
    return file;
}

static double resident_bytes(const char *field) {
    FILE *status = open_file("/proc/self/status", "r");
    char line[256];
    double kilobytes = 0;
    while (fgets(line, sizeof line, status))
        if (strncmp(line, field, strlen(field)) == 0)
            kilobytes = strtod(line + strlen(field), NULL);
    fclose(status);
    return 1024 * kilobytes;
}

static void forget_peak(void) {
    FILE *file = open_file("/proc/self/clear_refs", "w");
    fputs("5", file);
    if (fclose(file) != 0)
        give_up("cannot reset the peak of resident memory", "");
}

/* An argument that is taken is emptied. Of several with one key, the last holds. */
const char *setting(const char *key, const char *fallback) {
    size_t length = strlen(key);
    for (char **argument = arguments; *argument; argument++)
        if (strncmp(*argument, key, length) == 0 && (*argument)[length] == '=') {
            fallback = *argument + length + 1;
            *argument += strlen(*argument);
        }
    return fallback;
}

const netcentral_options *library_options(void) {
    static netcentral_options *options;
    if (options)
        return options;
    must(netcentral_options_new(ctx, &options));
    for (char **argument = arguments; *argument; argument++) {
        char *value = *argument, *key = strsep(&value, "=");
        if (value)
            must(netcentral_options_set_text(ctx, options, key, value));
        else if (*key)
            give_up("expected KEY=VALUE, not ", key);
    }
    return options;
}

void start_harness(const char *path, char **settings) {
    if (netcentral_context_new(&ctx) != NETCENTRAL_OK)
        give_up("out of memory", "");
    netcentral_context_set_threads(ctx, 0);
    input = path;
    arguments = settings;
    thread_counts = setting("threads", "1");
    nodes_path = setting("nodes", NULL);
    repeats = strtoul(setting("repeats", "3"), NULL, 10);
    if (!repeats || !*thread_counts || thread_counts[strspn(thread_counts, "0123456789,")])
        give_up("expected numbers, as in threads=1,2 repeats=3", "");
    const char *answer_path = setting("answer", NULL);
    answer = answer_path ? open_file(answer_path, "wb") : NULL;
    bytes_at_start = resident_bytes("VmRSS:");
}

static void *copy_of(const void *values, uint64_t count, size_t size) {
    return memcpy(allocate(count, size), values, count * size);
}

netcentral_graph *load_graph(nci_csr *rows) {
    netcentral_graph *store, *graph;
    must(netcentral_graph_open(ctx, input, NULL, &store));
    nci_csr csr = store->lent[NETCENTRAL_OUT];
    if (!csr.offsets || csr.weights)
        give_up("expected a store without weights: ", input);
    csr.offsets = copy_of(csr.offsets, csr.node_count + 1, sizeof *csr.offsets);
    csr.targets = copy_of(csr.targets, csr.arc_count, sizeof *csr.targets);
    bool directed = nci_graph_is(store, NETCENTRAL_DIRECTED);
    netcentral_graph_free(store);

    /* igraph and NetworKit hold a directed graph's arcs both ways too. */
    netcentral_options *shape;
    must(netcentral_options_new(ctx, &shape));
    must(netcentral_options_set_integer(ctx, shape, "directed", directed));
    must(netcentral_options_set_integer(ctx, shape, "in_lists", directed));
    must(netcentral_graph_from_csr(ctx, csr.node_count, csr.offsets, csr.targets, NULL, shape,
                                   &graph));
    netcentral_options_free(shape);
    if (rows)
        *rows = csr;
    return graph;
}

void *load_array(const char *path, size_t size, size_t *count) {
    FILE *file = open_file(path, "rb");
    struct stat facts;
    *count = fstat(fileno(file), &facts) == 0 ? (size_t)facts.st_size / size : 0;
    void *values = allocate(*count, size);
    if (*count == 0 || fread(values, size, *count, file) != *count)
        give_up("cannot read ", path);
    fclose(file);
    return values;
}

uint64_t *load_nodes(size_t *count) {
    if (!nodes_path)
        give_up("this job needs nodes=FILE", "");
    return load_array(nodes_path, sizeof(uint64_t), count);
}

void measure(const char *name, double units, timed_fn run, void *state) {
    double held = resident_bytes("VmRSS:") - bytes_at_start;
    bool cold = true;
    for (const char *next = thread_counts; *next; next += *next == ',') {
        char *end;
        unsigned long threads = strtoul(next, &end, 10);
        next = end;
        netcentral_context_set_threads(ctx, (uint32_t)threads);
        forget_peak();
        printf("{\"name\": \"%s\", \"threads\": %lu, \"seconds\": [", name, threads);
        double start = now(), seconds = run(state);
        /* A process's first call is slow to get its memory. With no median to hide it, that would
         * flatter every later thread count. */
        if (cold && repeats > 1 && now() - start >= PATIENCE / 2)
            start = now(), seconds = run(state);
        cold = false;
        printf("%.4g", seconds / units);
        for (unsigned long i = 1; i < repeats && now() - start < PATIENCE; i++)
            printf(", %.4g", run(state) / units);
        printf("], \"held\": %.0f, \"peak\": %.0f}\n", held,
               resident_bytes("VmHWM:") - bytes_at_start);
        fflush(stdout);
    }
}

void print_fact(const char *name, double value) {
    printf("{\"fact\": \"%s\", \"value\": %.15g}\n", name, value);
}

bool wants_answer(void) {
    return answer != NULL;
}

void write_answer(const void *values, size_t count, size_t size) {
    if (answer && (!values || fwrite(values, size, count, answer) != count || fflush(answer) != 0))
        give_up("cannot write the answer", "");
}

/* A score for each node, in order of id. */
void write_scores(const netcentral_result *result) {
    size_t count = netcentral_result_rows(result);
    const uint64_t *nodes = netcentral_result_integers(result, "node");
    const double *scores = netcentral_result_reals(result, "score");
    double *by_id = allocate(count, sizeof *by_id);
    for (size_t i = 0; i < count; i++) {
        if (nodes[i] >= count)
            give_up("the result does not list every node", "");
        by_id[nodes[i]] = scores[i];
    }
    write_answer(by_id, count, sizeof *by_id);
    nci_free(by_id);
}
