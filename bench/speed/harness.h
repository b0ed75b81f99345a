/* What the jobs of the speed benchmark share: settings, inputs, the clock and the output.
 * Any failure ends the program with the library's message. */
#ifndef BENCH_HARNESS_H
#define BENCH_HARNESS_H

#include "graph/csr.h"

#include <netcentral/netcentral.h>

extern netcentral_context *ctx;
extern const char *input;

/* The KEY=VALUE arguments that no call of `setting` took. */
const netcentral_options *library_options(void);
const char *setting(const char *key, const char *fallback);
void start_harness(const char *path, char **settings);

void must(netcentral_status status);
_Noreturn void give_up(const char *cause, const char *subject);
void *allocate(uint64_t count, size_t size);
double now(void);

/* The input, a store, copied into a graph in memory. `rows` may be NULL. */
netcentral_graph *load_graph(nci_csr *rows);
void *load_array(const char *path, size_t size, size_t *count);

/* The ids in the file that the setting "nodes" names: starts, seeds or labelled nodes. */
uint64_t *load_nodes(size_t *count);

/* Returns the seconds of the part that counts. */
typedef double (*timed_fn)(void *state);

/* Repeats `run` at each number of threads, and prints the seconds per unit and the peak memory. */
void measure(const char *name, double units, timed_fn run, void *state);
void print_fact(const char *name, double value);

/* Appends to the file that the setting "answer" names, if any, for the driver to check. */
bool wants_answer(void);
void write_answer(const void *values, size_t count, size_t size);
void write_scores(const netcentral_result *result);

void betweenness_job(void);
void classify_job(void);
void convert_job(void);
void knn_job(void);
void limits_job(void);
void open_job(void);
void pagerank_job(void);
void pass_job(void);
void personalized_job(void);
void read_job(void);
void tail_job(void);
void walk_job(void);
void write_job(void);

/* A graph that serves `rows` through batch callbacks alone. */
netcentral_graph *graph_behind_callbacks(nci_csr *rows);

#endif
