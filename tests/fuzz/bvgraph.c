/* The files of a BVGraph in one: each is a line "==== SUFFIX", its bytes, and a line end. */
#include "fuzz.h"

#include <netcentral/io.h>

#include <stdio.h>
#include <string.h>

static const char *const suffixes[] = {".properties",   ".graph",        ".offsets",
                                       ".labels",       ".labeloffsets", ".names",
                                       "-t.properties", "-t.graph",      "-t.offsets"};
static const char *const settings[] = {"", "", "in_memory=true", "in_lists=true", "directed=false"};

static void write_part(const char *suffix, const char *bytes, size_t size) {
    char name[32], mark[32];
    size_t length = (size_t)snprintf(mark, sizeof mark, "==== %s\n", suffix);
    const char *start = memmem(bytes, size, mark, length), *end = bytes + size;
    const char *next =
        start ? memmem(start + length, (size_t)(end - start) - length, "\n==== ", 6) : NULL;
    snprintf(name, sizeof name, "g%s", suffix);
    fuzz_file(name, start ? start + length : NULL,
              start ? (size_t)((next ? next : end) - start) - length : 0);
}

void fuzz_bvgraph(netcentral_context *ctx, const char *target, const char *bytes, size_t size) {
    netcentral_options *options = fuzz_options(ctx, settings, FUZZ_COUNT(settings), size);
    fuzz_ok(ctx, netcentral_options_set_text(ctx, options, "format", target));
    for (size_t i = 0; i < FUZZ_COUNT(suffixes); i++)
        write_part(suffixes[i], bytes, size);
    netcentral_graph *graph;
    if (fuzz_ok(ctx, netcentral_graph_open(ctx, fuzz_file("g", NULL, 0), options, &graph)))
        fuzz_use_graph(ctx, graph, false);
    netcentral_options_free(options);
}
