/* What the programs that measure top-degree methods share. They use the public API alone. */
#ifndef BENCH_TOP_TRIAL_H
#define BENCH_TOP_TRIAL_H

#include <netcentral/netcentral.h>

#include <stdbool.h>

/* NOLINTNEXTLINE(readability-redundant-declaration): a test that includes this has one too */
extern netcentral_context *ctx;

/* Both end the program on a failure. */
void check(netcentral_status status);
void *allocate(size_t count, size_t size);

/* A state for erand48. */
#define SEEDED(seed)                                                                               \
    { 0x330e, (unsigned short)((seed)*40503), (unsigned short)((seed)*9973 + 1) }

/* From "key=value key=value". */
netcentral_options *parse_options(const char *text);

typedef struct subject {
    char name[64], family[32];
    char source[128]; /* a file in the data folder, or a model to generate */
    char options[128];
    const char *group; /* "corpus", "earlier" or "generated" */
} subject;

/* The corpus, if the folder has one, and then the other graphs. The last entry has no group. */
subject *list_subjects(const char *data_folder);

/* A graph with all the degrees that rank it, for scoring. */
typedef struct known_graph {
    netcentral_graph *graph;
    uint64_t node_count;
    uint64_t *degrees; /* by id; 0 on the side that is not ranked */
    netcentral_result *ranking;
} known_graph;

known_graph open_subject(const subject *which, const char *data_folder);
void close_subject(known_graph *known);

/* A baseline raises scores[v] for each node that it would list. */
typedef void baseline_fn(const known_graph *known, uint64_t budget, uint64_t seed, double *scores);

baseline_fn crawl_ai, crawl_gai, highest_degree, strict_walk, relaxed_walk;

#endif
