/* What the fuzz targets share. Anything wrong aborts. */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include <netcentral/netcentral.h>

#include <stdbool.h>

#define FUZZ_COUNT(array) (sizeof(array) / sizeof *(array))

/* The limit is low, so that sizes which a header makes up are refused before they take time. */
enum { FUZZ_MEMORY_LIMIT = 8 << 20 };

/* Runs one input. `target` is the name of its folder of seeds. */
typedef void fuzz_target(netcentral_context *ctx, const char *target, const char *bytes,
                         size_t size);
fuzz_target fuzz_graph, fuzz_bvgraph, fuzz_labels, fuzz_nodes, fuzz_annotations, fuzz_names,
    fuzz_features, fuzz_degrees;

void fuzz_require(netcentral_context *ctx, bool holds, const char *what);

/* Whether a call succeeded. If not, it must have blamed the input, with a message. */
bool fuzz_ok(netcentral_context *ctx, netcentral_status status);

/* One of the `count` settings ("key=value key=value"), by the input's size: seeds stay plain files,
 * and any mutation of length tries others. */
netcentral_options *fuzz_options(netcentral_context *ctx, const char *const *settings, size_t count,
                                 size_t size);

/* Asks a graph for its rows, names and attributes, checks all of it, and frees it. A graph that was
 * read whole is `sound`: none of that may fail. */
void fuzz_use_graph(netcentral_context *ctx, netcentral_graph *graph, bool sound);

/* The path of a file in a folder of this process, good until the next call. NULL bytes remove it.
 */
const char *fuzz_file(const char *name, const char *bytes, size_t size);

#endif
