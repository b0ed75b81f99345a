/* Writes class blocks; label_blocks.c describes them. */
#include "base/memory.h"
#include "base/texts.h"
#include "formats/bytes/output.h"
#include "formats/text/encoding.h"
#include "formats/text/text.h"
#include "graph/graph.h"
#include "storage/file.h"

#include <netcentral/labels.h>
#include <netcentral/result.h>

typedef struct writing {
    netcentral_graph *graph;
    const uint64_t *nodes;
    const char *const *classes;
    size_t count;
    nci_texts names; /* of the classes, in order of appearance */
    nci_text_index index;
    size_t *first, *next; /* the rows of each class, as a chain that ends in `count` */
    nci_output *output;
} writing;

static netcentral_status chain_rows(netcentral_context *ctx, writing *w) {
    w->next = NCI_NEW_RAW(ctx, size_t, w->count);
    if (!w->next)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t row = 0; row < w->count; row++) {
        uint32_t class = NCI_NONE;
        if (w->classes[row])
            NCI_TRY(nci_texts_intern(ctx, &w->names, &w->index, w->classes[row],
                                     strlen(w->classes[row]), &class));
        w->next[row] = class;
    }
    w->first = NCI_NEW_RAW(ctx, size_t, w->names.count);
    if (!w->first)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t class = 0; class < w->names.count; class ++)
        w->first[class] = w->count;
    for (size_t row = w->count; row-- > 0;) {
        size_t class = w->next[row];
        if (class != NCI_NONE) {
            w->next[row] = w->first[class];
            w->first[class] = row;
        }
    }
    return NETCENTRAL_OK;
}

/* The format has no quotes, so it refuses what would not read back. */
static netcentral_status write_line(netcentral_context *ctx, const writing *w, const char *what,
                                    const char *text) {
    nci_span line = {text, strlen(text)};
    if (!line.length || strpbrk(text, "\r\n") || nci_span_trim(line).length != line.length)
        return nci_fail(
            ctx, NETCENTRAL_ERROR_UNSUPPORTED,
            "class blocks cannot hold the %s \"%.*s\", which is empty, has a line break "
            "or has space at an end; write a table",
            what, NCI_SHOW(line));
    if (!nci_is_utf8(line))
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "class blocks cannot hold the %s \"%.*s\", which is not UTF-8", what,
                        NCI_SHOW(line));
    nci_output_write(w->output, line.text, line.length);
    nci_output_text(w->output, "\n");
    return nci_output_status(w->output);
}

/* Whether a name needs its side before it: the other side has it too, or it starts like a side. */
static netcentral_status needs_side(netcentral_context *ctx, netcentral_graph *graph,
                                    const char *name, const char *other_side, bool *needed) {
    *needed = strncmp(name, "left:", 5) == 0 || strncmp(name, "right:", 6) == 0;
    if (*needed)
        return NETCENTRAL_OK;
    uint64_t found;
    char *sided = nci_join_path(ctx, other_side, strlen(other_side), name);
    netcentral_status status =
        sided ? netcentral_graph_find_node(ctx, graph, sided, &found) : NETCENTRAL_ERROR_MEMORY;
    nci_free(sided);
    *needed = status != NETCENTRAL_ERROR_NOT_FOUND;
    return *needed && status != NETCENTRAL_ERROR_DATA ? status : NETCENTRAL_OK;
}

static netcentral_status write_node(netcentral_context *ctx, const writing *w, uint64_t node) {
    const char *name;
    NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
    NCI_TRY(netcentral_graph_node_name(ctx, w->graph, node, &name));
    if (nci_graph_is(w->graph, NETCENTRAL_BIPARTITE) && nci_graph_is_numbered(w->graph)) {
        static const char *const sides[] = {"left:", "right:"};
        bool right = !nci_graph_is_left(w->graph, node), needed;
        NCI_TRY(needs_side(ctx, w->graph, name, sides[!right], &needed));
        if (needed)
            nci_output_text(w->output, sides[right]);
        NCI_TRY(netcentral_graph_node_name(ctx, w->graph, node, &name));
    }
    return write_line(ctx, w, "node name", name);
}

static netcentral_status write_file(netcentral_context *ctx, writing *w, const char *description,
                                    const char *path) {
    NCI_TRY(chain_rows(ctx, w));
    NCI_TRY(nci_output_open(ctx, path, nci_packing_of(path, NULL), &w->output));
    if (description && *description)
        NCI_TRY(write_line(ctx, w, "description", description));
    else
        nci_output_text(w->output, "\n");
    for (size_t class = 0; class < w->names.count; class ++) {
        nci_output_text(w->output, "\n");
        NCI_TRY(write_line(ctx, w, "class", w->classes[w->first[class]]));
        for (size_t row = w->first[class]; row < w->count; row = w->next[row])
            NCI_TRY(write_node(ctx, w, w->nodes[row]));
    }
    return nci_output_commit(w->output);
}

netcentral_status netcentral_labels_write_blocks(netcentral_context *ctx, netcentral_graph *graph,
                                                 const netcentral_result *labels, const char *path,
                                                 const char *description) {
    NCI_REQUIRE(ctx, graph && labels && path);
    NCI_REQUIRE(ctx, netcentral_result_integers(labels, "node") &&
                         netcentral_result_texts(labels, "class"));
    writing w = {.graph = graph,
                 .nodes = netcentral_result_integers(labels, "node"),
                 .classes = netcentral_result_texts(labels, "class"),
                 .count = netcentral_result_rows(labels)};
    netcentral_status status = write_file(ctx, &w, description, path);
    nci_output_free(w.output);
    nci_texts_free(&w.names);
    nci_text_index_free(&w.index);
    nci_free(w.first);
    nci_free(w.next);
    return status;
}
