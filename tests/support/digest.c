#include "support/digest.h"

#include "base/random.h"
#include "graph/graph.h"

#include <stdio.h>
#include <string.h>

enum { MOST_NODES_ASKED = 500 };

uint64_t digest_bytes(uint64_t digest, const void *bytes, size_t size) {
    for (size_t done = 0; done < size; done += sizeof(uint64_t)) {
        uint64_t word = 0;
        if (size - done >= sizeof word)
            memcpy(&word, (const char *)bytes + done, sizeof word);
        else
            memcpy(&word, (const char *)bytes + done, size - done);
        digest = nci_mix(digest ^ word) + 1;
    }
    return digest + size + 1;
}

uint64_t digest_text(uint64_t digest, const char *text) {
    return digest_bytes(digest, text, text ? strlen(text) + 1 : 0);
}

uint64_t digest_column(uint64_t digest, const netcentral_result *result, const char *column) {
    size_t rows = netcentral_result_rows(result);
    const uint64_t *integers = netcentral_result_integers(result, column);
    const double *reals = netcentral_result_reals(result, column);
    const char *const *texts = netcentral_result_texts(result, column);
    digest = digest_text(digest, column);
    digest = digest_bytes(digest, integers, integers ? rows * sizeof *integers : 0);
    digest = digest_bytes(digest, reals, reals ? rows * sizeof *reals : 0);
    for (size_t row = 0; texts && row < rows; row++)
        digest = digest_text(digest, texts[row]);
    return digest;
}

uint64_t digest_columns(uint64_t digest, const netcentral_result *result) {
    const char *column;
    for (size_t i = 0; (column = netcentral_result_column(result, i)); i++)
        digest = digest_column(digest, result, column);
    return digest;
}

uint64_t digest_result(const netcentral_result *result) {
    return digest_columns(digest_columns(0, result), netcentral_result_summary(result));
}

static bool add_row(netcentral_context *context, netcentral_graph *graph, uint64_t node,
                    int32_t direction, uint64_t *digest) {
    netcentral_result *row;
    if (netcentral_graph_neighbors(context, graph, node, direction, &row) != NETCENTRAL_OK)
        return false;
    *digest = digest_columns(*digest, row);
    netcentral_result_free(row);
    return true;
}

static bool add_texts(netcentral_context *context, netcentral_graph *graph, uint64_t node,
                      uint64_t *digest) {
    const char *text;
    if (netcentral_graph_node_name(context, graph, node, &text) != NETCENTRAL_OK)
        return false;
    *digest = digest_text(*digest, text);
    for (size_t i = 0; netcentral_graph_attribute_key(context, graph, i, &text) == NETCENTRAL_OK;
         i++) {
        if (!text)
            return true;
        char key[256];
        snprintf(key, sizeof key, "%s", text);
        if (netcentral_graph_attribute(context, graph, node, key, &text) != NETCENTRAL_OK)
            break;
        *digest = digest_text(digest_text(*digest, key), text);
    }
    return false;
}

static uint64_t digest_arrays(uint64_t digest, const nci_csr *rows) {
    if (!rows->offsets)
        return digest;
    uint64_t arcs = rows->offsets[rows->node_count];
    digest = digest_bytes(digest, rows->offsets, rows->node_count * sizeof *rows->offsets);
    digest = digest_bytes(digest, rows->targets, arcs * sizeof *rows->targets);
    return digest_bytes(digest, rows->weights, rows->weights ? arcs * sizeof *rows->weights : 0);
}

uint64_t digest_graph(netcentral_context *context, netcentral_graph *graph) {
    uint64_t flags = netcentral_graph_flags(graph);
    uint64_t digest = digest_bytes(netcentral_graph_left_count(graph), &flags, sizeof flags);
    uint64_t count = netcentral_graph_node_count(graph), step = 1;
    if (count > MOST_NODES_ASKED && graph->lent[NETCENTRAL_OUT].offsets) {
        digest = digest_arrays(digest, &graph->lent[NETCENTRAL_OUT]);
        digest = digest_arrays(digest, &graph->lent[NETCENTRAL_IN]);
        step = count / MOST_NODES_ASKED;
    }
    for (uint64_t node = 0; node < count; node += step)
        if (!add_row(context, graph, node, NETCENTRAL_OUT, &digest) ||
            (flags & NETCENTRAL_IN_NEIGHBORS &&
             !add_row(context, graph, node, NETCENTRAL_IN, &digest)) ||
            !add_texts(context, graph, node, &digest))
            return 0;
    return digest;
}

uint64_t digest_file(const char *path) {
    FILE *file = fopen(path, "rb");
    if (!file)
        return 0;
    uint64_t digest = 0;
    char bytes[4096];
    for (size_t got = sizeof bytes; got == sizeof bytes;) {
        got = fread(bytes, 1, sizeof bytes, file);
        digest = digest_bytes(digest, bytes, got);
    }
    fclose(file);
    return digest;
}
