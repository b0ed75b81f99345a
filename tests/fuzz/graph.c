/* A graph file in the format that the target is named after. The targets "packed" and "archive"
 * name none, so they cover compression, archives and the finding of formats. */
#include "fuzz.h"

#include <netcentral/io.h>

#include <string.h>

static const char *const settings[] = {"",
                                       "",
                                       "",
                                       "",
                                       "",
                                       "directed=true in_lists=true",
                                       "directed=false",
                                       "weighted=true",
                                       "weighted=false",
                                       "edge_attributes=true",
                                       "bipartite=true",
                                       "weight=value header=true",
                                       "source=2 target=1 decimal=comma",
                                       "bipartite=false comments=none"};

void fuzz_graph(netcentral_context *ctx, const char *target, const char *bytes, size_t size) {
    netcentral_options *options = fuzz_options(ctx, settings, FUZZ_COUNT(settings), size);
    bool packed = strcmp(target, "packed") == 0 || strcmp(target, "archive") == 0;
    bool store = strcmp(target, "ncg") == 0;
    fuzz_ok(ctx, netcentral_options_set_text(ctx, options, "format", packed ? "auto" : target));
    if (strcmp(target, "archive") == 0 && size % 7 == 0)
        fuzz_ok(ctx, netcentral_options_set_text(ctx, options, "member", "e"));

    /* A store is served one way from a file and another from memory. */
    netcentral_graph *graph;
    netcentral_status status =
        store && size % 2 == 0
            ? netcentral_graph_open(ctx, fuzz_file("g.ncg", bytes, size), options, &graph)
            : netcentral_graph_parse(ctx, bytes, size, options, &graph);
    if (fuzz_ok(ctx, status))
        fuzz_use_graph(ctx, graph, !packed && !store);
    netcentral_options_free(options);
}
