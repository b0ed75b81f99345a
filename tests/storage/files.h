/* What the tests of stores, BVGraphs and writers share. */
#ifndef TESTS_BACKEND_FILES_H
#define TESTS_BACKEND_FILES_H

#include "support/support.h"

#include <netcentral/io.h>
#include <netcentral/save.h>

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { KIND_FLAGS = NETCENTRAL_DIRECTED | NETCENTRAL_WEIGHTED | NETCENTRAL_BIPARTITE };

static inline netcentral_graph *opened(const char *path, const char *settings) {
    netcentral_graph *graph;
    OK(netcentral_graph_open(ctx, path, options("%s", settings), &graph));
    return keep_graph(graph);
}

/* Returns the path of the file, in the scratch folder. */
static inline const char *saved(netcentral_graph *graph, const char *name, const char *settings) {
    const char *path = scratch_path(name);
    OK(netcentral_graph_save(ctx, graph, path, options("%s", settings)));
    return path;
}

static inline netcentral_graph *parsed(const char *text, const char *settings) {
    netcentral_graph *graph;
    OK(netcentral_graph_parse(ctx, text, strlen(text), options("%s", settings), &graph));
    return keep_graph(graph);
}

/* Opens a file and reads all of it. */
static inline netcentral_status verify_file(const char *path, const char *settings) {
    netcentral_graph *graph;
    netcentral_result *info = NULL;
    netcentral_status status = netcentral_graph_open(ctx, path, options("%s", settings), &graph);
    if (status == NETCENTRAL_OK)
        status = netcentral_graph_info(ctx, graph, options("verify=true"), &info);
    netcentral_result_free(info);
    netcentral_graph_free(graph);
    return status;
}

typedef struct contents {
    size_t size;
    char bytes[1 << 17]; /* terminated */
} contents;

static inline const char *read_contents(const char *path, contents *file) {
    FILE *stream = fopen(path, "rb");
    ck_assert_msg(stream, "cannot open %s", path);
    file->size = fread(file->bytes, 1, sizeof file->bytes, stream);
    fclose(stream);
    ck_assert_uint_lt(file->size, sizeof file->bytes);
    file->bytes[file->size] = '\0';
    return file->bytes;
}

static inline void assert_same_bytes(const char *path, const char *other_path) {
    static contents one, other;
    read_contents(path, &one);
    read_contents(other_path, &other);
    ck_assert_uint_eq(one.size, other.size);
    ck_assert(memcmp(one.bytes, other.bytes, one.size) == 0);
}

static inline size_t count_scratch_files(void) {
    DIR *folder = opendir(scratch_path("."));
    ck_assert_ptr_nonnull(folder);
    size_t count = 0;
    while (readdir(folder))
        count++;
    closedir(folder);
    return count - 2;
}

static inline uint64_t info_count(netcentral_graph *graph, const char *scalar) {
    netcentral_result *info;
    OK(netcentral_graph_info(ctx, graph, NULL, &info));
    return netcentral_result_integer(keep_result(info), scalar);
}

static inline void assert_same_row(netcentral_graph *a, netcentral_graph *b, uint64_t node,
                                   int32_t direction) {
    netcentral_result *x, *y;
    OK(netcentral_graph_neighbors(ctx, a, node, direction, &x));
    OK(netcentral_graph_neighbors(ctx, b, node, direction, &y));
    size_t count = netcentral_result_rows(x);
    const double *p = netcentral_result_reals(x, "weight"),
                 *q = netcentral_result_reals(y, "weight");
    bool same = count == netcentral_result_rows(y);
    for (size_t i = 0; same && i < count; i++)
        same =
            netcentral_result_integers(x, "node")[i] == netcentral_result_integers(y, "node")[i] &&
            (p ? p[i] : 1) == (q ? q[i] : 1);
    netcentral_result_free(x);
    netcentral_result_free(y);
    if (!same)
        ck_abort_msg("the rows of node %llu differ", (unsigned long long)node);
}

/* The same ids, kind and rows. */
static inline void assert_same_graph(netcentral_graph *a, netcentral_graph *b) {
    uint64_t both = netcentral_graph_flags(a) & netcentral_graph_flags(b);
    ck_assert_uint_eq(netcentral_graph_flags(a) & KIND_FLAGS,
                      netcentral_graph_flags(b) & KIND_FLAGS);
    ck_assert_uint_eq(netcentral_graph_node_count(a), netcentral_graph_node_count(b));
    ck_assert_uint_eq(netcentral_graph_left_count(a), netcentral_graph_left_count(b));
    for (uint64_t v = 0; v < netcentral_graph_node_count(a); v++) {
        assert_same_row(a, b, v, NETCENTRAL_OUT);
        if (both & NETCENTRAL_IN_NEIGHBORS)
            assert_same_row(a, b, v, NETCENTRAL_IN);
    }
    ck_assert_uint_eq(info_count(a, "edges"), info_count(b, "edges"));
    ck_assert_uint_eq(info_count(a, "self_loops"), info_count(b, "self_loops"));
}

static inline uint64_t node_named(netcentral_graph *graph, const char *name) {
    uint64_t node;
    OK(netcentral_graph_find_node(ctx, graph, name, &node));
    return node;
}

static inline const char *attribute_of(netcentral_graph *graph, const char *name, const char *key) {
    const char *value;
    OK(netcentral_graph_attribute(ctx, graph, node_named(graph, name), key, &value));
    return value;
}

#endif
