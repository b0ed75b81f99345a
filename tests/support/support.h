/* What every test program has. Each tests/AREA/test_NAME.c defines add_tests and nothing else
 * that is public; main runs each test in a process of its own, with a fresh context and an empty
 * scratch folder. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include <netcentral/netcentral.h>

#include <check.h>
#include <stdbool.h>

void add_tests(TCase *tests);

/* After each test, everything that was allocated with it must have been freed. */
extern netcentral_context *ctx;

#define OK(call) expect_status(__FILE__, __LINE__, (call), NETCENTRAL_OK, "")

/* The call returns `status`, with a message that contains `words`. */
#define FAILS(call, status, words) expect_status(__FILE__, __LINE__, (call), status, words)

void expect_status(const char *file, int line, netcentral_status got, netcentral_status wanted,
                   const char *words);

/* All that the following return is freed after the test. */

/* Options from "key=value key=value", after printf formatting. */
netcentral_options *options(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Hands a graph or result to the harness. */
netcentral_graph *keep_graph(netcentral_graph *graph);
netcentral_result *keep_result(netcentral_result *result);

/* A graph with the ids 0 to node_count - 1, from "0-1 1-2" or with weights "0-1:2.5 1-2:1". */
netcentral_graph *small_graph(uint64_t node_count, const char *edges, bool directed);

/* Skewed random edges with loops, repeats and isolated nodes. `flags` may have NETCENTRAL_DIRECTED
 * (which brings in-lists) and NETCENTRAL_WEIGHTED. */
netcentral_graph *random_graph(uint64_t node_count, size_t edge_count, uint64_t flags,
                               uint64_t seed);

/* Serves another graph's rows through callbacks, and counts the calls. */
typedef struct mirror {
    uint64_t flags;       /* added to the graph's own, such as NETCENTRAL_METERED */
    uint64_t page_size;   /* 0 for whole lists */
    uint64_t batch_size;  /* 0 for the callbacks of one node; metered, a batch of degrees costs 1 */
    uint64_t dead_stride; /* if not 0, id v becomes v * dead_stride and the ids between are gone */
    bool hide_count;      /* random nodes come from a callback, which is free if metered */
    bool hide_random;     /* with hide_count: not even that */
    bool hints;           /* neighbours come with their in-degrees */
    uint64_t fail_at;     /* if not 0, the call with this number fails */
    _Atomic uint64_t calls, requests;
    netcentral_graph *source;
} mirror;

/* `settings` must outlive the graph's last use. */
netcentral_graph *mirror_graph(netcentral_graph *source, mirror *settings);

const char *scratch_path(const char *name);
const char *scratch_file(const char *name, const void *bytes, size_t length);

/* The notices so far, one per line. */
const char *notices(void);

/* The path of a file in the shared data. Only for programs listed in `data_tests`, which are
 * skipped as a whole when the data is absent. */
const char *data_path(const char *name);

#endif
