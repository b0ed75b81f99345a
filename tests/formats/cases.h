/* Tables of small files, each with the graph or the error that it must give. */
#ifndef TESTS_IO_STRUCTURED_CASES_H
#define TESTS_IO_STRUCTURED_CASES_H

#include "storage/parts.h"
#include "support/support.h"

#include <netcentral/io.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* `outcome` is a graph as `describe` writes it, or "!" and words of the error. */
typedef struct file_case {
    const char *text, *settings, *outcome, *notice;
} file_case;

static void print_name(FILE *out, netcentral_graph *graph, uint64_t node) {
    const char *name = NULL;
    OK(netcentral_graph_node_name(ctx, graph, node, &name));
    fputs(name, out);
}

static void print_node(FILE *out, netcentral_graph *graph, uint64_t node) {
    const nci_parts *parts = nci_graph_parts(graph);
    fputs(node > 0 && node == parts->left_count ? " | " : " ", out);
    print_name(out, graph, node);
    for (size_t i = 0; i < parts->attribute_count; i++) {
        size_t length = 0;
        const char *value = nci_attribute_get(&parts->attributes[i], (uint32_t)node, &length);
        if (length > 0)
            fprintf(out, "(%s=%.*s)", parts->attributes[i].key, (int)length, value);
    }
}

/* "FORMAT NODES; EDGES", such as "gml 1(label=a) 2; 1>2:0.5". A bar parts the sides. */
static char *describe(netcentral_graph *graph) {
    const nci_parts *parts = nci_graph_parts(graph);
    const nci_csr *rows = &parts->out;
    bool directed = nci_graph_is(graph, NETCENTRAL_DIRECTED);
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    fputs(parts->facts.format, out);
    for (uint64_t v = 0; v < rows->node_count; v++)
        print_node(out, graph, v);
    fputc(';', out);
    for (uint64_t v = 0; v < rows->node_count; v++) {
        for (uint64_t a = rows->offsets[v]; a < rows->offsets[v + 1]; a++) {
            if (!directed && rows->targets[a] < v)
                continue;
            fputc(' ', out);
            print_name(out, graph, v);
            fputc(directed ? '>' : '-', out);
            print_name(out, graph, rows->targets[a]);
            if (rows->weights)
                fprintf(out, ":%g", rows->weights[a]);
        }
    }
    fclose(out);
    return text;
}

static void check_case(const file_case *file) {
    netcentral_graph *graph = NULL;
    netcentral_status status = netcentral_graph_parse(ctx, file->text, strlen(file->text),
                                                      options("%s", file->settings), &graph);
    if (file->outcome[0] == '!') {
        FAILS(status, status == NETCENTRAL_OK ? NETCENTRAL_ERROR_FORMAT : status,
              file->outcome + 1);
        return;
    }
    OK(status);
    char *text = describe(keep_graph(graph));
    ck_assert_str_eq(text, file->outcome);
    free(text);
    ck_assert_msg(file->notice[0] ? !!strstr(notices(), file->notice) : !notices()[0],
                  "the notices are \"%s\"", notices());
}

/* However little memory there is, the file is read or refused without a leak. */
static void check_memory_limits(const file_case *file) {
    netcentral_options *settings = options("%s", file->settings);
    uint64_t used = netcentral_context_memory_used(ctx);
    netcentral_graph *graph = NULL;
    netcentral_status status = NETCENTRAL_ERROR_MEMORY;
    for (uint64_t room = 64; status == NETCENTRAL_ERROR_MEMORY; room += room / 8) {
        netcentral_context_set_memory_limit(ctx, used + room);
        status = netcentral_graph_parse(ctx, file->text, strlen(file->text), settings, &graph);
    }
    OK(status);
    netcentral_graph_free(graph);
}

static void check_file(const file_case *file) {
    check_case(file);
    if (file->outcome[0] != '!')
        check_memory_limits(file);
}

#endif
