/* A graph as one line of text, so that a test can state all of it. */
#ifndef TESTS_IO_DESCRIBE_H
#define TESTS_IO_DESCRIBE_H

#include "support/support.h"

#include <netcentral/io.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static inline void print_name(FILE *out, netcentral_graph *graph, uint64_t node) {
    const char *name;
    OK(netcentral_graph_node_name(ctx, graph, node, &name));
    fputs(name, out);
}

/* Such as "a>b:2 b>c:1" or "1-2 2-3", after "bipartite " if it is. For free(). */
static inline char *describe(netcentral_graph *graph) {
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    uint64_t flags = netcentral_graph_flags(graph);
    fputs(flags & NETCENTRAL_BIPARTITE ? "bipartite " : "", out);
    for (uint64_t v = 0; v < netcentral_graph_node_count(graph); v++) {
        netcentral_result *row;
        OK(netcentral_graph_neighbors(ctx, graph, v, NETCENTRAL_OUT, &row));
        const uint64_t *nodes = netcentral_result_integers(row, "node");
        for (size_t i = 0; i < netcentral_result_rows(row); i++) {
            if (nodes[i] < v && !(flags & NETCENTRAL_DIRECTED))
                continue;
            print_name(out, graph, v);
            fputc(flags & NETCENTRAL_DIRECTED ? '>' : '-', out);
            print_name(out, graph, nodes[i]);
            if (flags & NETCENTRAL_WEIGHTED)
                fprintf(out, ":%.10g", netcentral_result_reals(row, "weight")[i]);
            fputc(' ', out);
        }
        netcentral_result_free(row);
    }
    fclose(out);
    text[size - (size > 0)] = 0;
    return text;
}

static inline void expect_graph(netcentral_graph *graph, const char *wanted) {
    char *found = describe(graph);
    ck_assert_msg(strcmp(found, wanted) == 0, "read \"%.300s\", not \"%.300s\"", found, wanted);
    free(found);
}

static inline netcentral_graph *parse(const void *bytes, size_t size, const char *settings) {
    netcentral_graph *graph;
    OK(netcentral_graph_parse(ctx, bytes, size, options("%s", settings), &graph));
    return keep_graph(graph);
}

#endif
