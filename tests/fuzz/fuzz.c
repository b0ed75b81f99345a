#include "fuzz.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_NODES = 64, PATH_SIZE = 4096 };

static char folder[PATH_SIZE / 2];

void fuzz_require(netcentral_context *ctx, bool holds, const char *what) {
    if (holds)
        return;
    fprintf(stderr, "%s; the last message was: %s\n", what, netcentral_context_message(ctx));
    abort();
}

bool fuzz_ok(netcentral_context *ctx, netcentral_status status) {
    if (status == NETCENTRAL_OK)
        return true;
    fuzz_require(ctx, status != NETCENTRAL_ERROR_ARGUMENT && status <= NETCENTRAL_ERROR_DATA,
                 "a status that no input can earn");
    fuzz_require(ctx, *netcentral_context_message(ctx), "a failure without a message");
    return false;
}

netcentral_options *fuzz_options(netcentral_context *ctx, const char *const *settings, size_t count,
                                 size_t size) {
    netcentral_options *options;
    char key[32], value[32];
    const char *next = settings[size % count];
    fuzz_require(ctx, netcentral_options_new(ctx, &options) == NETCENTRAL_OK, "no options");
    for (int length; sscanf(next, " %31[^=]=%31s%n", key, value, &length) == 2; next += length)
        fuzz_require(ctx, netcentral_options_set_text(ctx, options, key, value) == NETCENTRAL_OK,
                     key);
    return options;
}

static bool use_node(netcentral_context *ctx, netcentral_graph *graph, uint64_t node) {
    netcentral_result *row;
    const char *text;
    if (!fuzz_ok(ctx, netcentral_graph_neighbors(ctx, graph, node, NETCENTRAL_OUT, &row)))
        return false;
    const uint64_t *nodes = netcentral_result_integers(row, "node");
    for (size_t i = 0; i < netcentral_result_rows(row); i++)
        fuzz_require(ctx, nodes[i] < netcentral_graph_node_count(graph),
                     "a neighbour out of range");
    netcentral_result_free(row);
    return fuzz_ok(ctx, netcentral_graph_node_name(ctx, graph, node, &text)) &&
           fuzz_ok(ctx, netcentral_graph_attribute_key(ctx, graph, 0, &text)) &&
           (!text || netcentral_graph_attribute(ctx, graph, node, "label", &text) !=
                         NETCENTRAL_ERROR_BACKEND);
}

void fuzz_use_graph(netcentral_context *ctx, netcentral_graph *graph, bool sound) {
    static const char *const verify[] = {"verify=true"};
    netcentral_context_set_memory_limit(ctx, 8 * (uint64_t)FUZZ_MEMORY_LIMIT);
    bool fine = true;
    uint64_t count = netcentral_graph_node_count(graph);
    for (uint64_t node = 0; node < count; node += 1 + count / MOST_NODES)
        fine &= use_node(ctx, graph, node);

    netcentral_options *options = fuzz_options(ctx, verify, 1, 0);
    netcentral_result *info;
    fine &= fuzz_ok(ctx, netcentral_graph_info(ctx, graph, options, &info));
    fuzz_require(ctx, fine || !sound, "a graph was read but cannot be used");
    netcentral_result_free(info);
    netcentral_options_free(options);
    netcentral_graph_free(graph);
}

static void remove_folder(void) {
    char pattern[PATH_SIZE];
    glob_t found = {0};
    snprintf(pattern, sizeof pattern, "%s/*", folder);
    glob(pattern, 0, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc; i++)
        unlink(found.gl_pathv[i]);
    globfree(&found);
    rmdir(folder);
}

const char *fuzz_file(const char *name, const char *bytes, size_t size) {
    static char path[PATH_SIZE];
    if (!*folder) {
        const char *parent = getenv("TMPDIR");
        snprintf(folder, sizeof folder, "%s/netcentral-fuzz-XXXXXX", parent ? parent : "/tmp");
        if (!mkdtemp(folder) || atexit(remove_folder) != 0)
            abort();
    }
    snprintf(path, sizeof path, "%s/%s", folder, name);
    unlink(path);
    FILE *file = bytes ? fopen(path, "wb") : NULL;
    if (bytes && (!file || fwrite(bytes, 1, size, file) != size || fclose(file) != 0))
        abort();
    return path;
}
