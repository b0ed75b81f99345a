/* Finds the files of a BVGraph: its lists, their labels, a transpose and names. */
#include "base/memory.h"
#include "storage/bvgraph/files.h"
#include "storage/bvgraph/serve.h"
#include "storage/overrides.h"

#include <limits.h>
#include <stdio.h>

/* METIS files also end in .graph, and other programs also write properties. */
netcentral_status nci_bvgraph_detect(netcentral_context *ctx, const char *path, bool *found) {
    *found = false;
    char name[NCI_PATH_SIZE], head[8192];
    size_t length = nci_bv_stem_length(path);
    nci_file_info info;
    if ((length == strlen(path) && nci_os_file_exists(path, "")) ||
        snprintf(name, sizeof name, "%.*s.properties", (int)length, path) >= NCI_PATH_SIZE ||
        !nci_os_path_info(name, &info) || !info.regular)
        return NETCENTRAL_OK;
    int descriptor = nci_os_open_nonblocking(name);
    if (descriptor < 0)
        return nci_fail_errno(ctx, "open", name);
    size_t size = NCI_MIN(info.size, sizeof head - 1);
    netcentral_status status = nci_os_read_at(descriptor, 0, head, size)
                                   ? NETCENTRAL_OK
                                   : nci_fail_errno(ctx, "read", name);
    nci_os_close(descriptor);
    head[status == NETCENTRAL_OK ? size : 0] = '\0';
    *found = strstr(head, "graphclass") || strstr(head, "windowsize");
    return status;
}

/* Takes `names` over if it succeeds. They are the user's, or empty. */
static netcentral_status make_name_graph(netcentral_context *ctx, nci_bvgraph *self,
                                         nci_texts *names) {
    const nci_bv_lists *lists = self->lists[NETCENTRAL_OUT];
    const nci_bv_properties *properties = &lists->properties;
    if (names->count == 0 && properties->has_names)
        NCI_TRY(nci_bv_read_names(ctx, lists, names));
    if (names->count == 0 && properties->first_name == 0)
        return NETCENTRAL_OK;
    nci_parts parts = {
        .flags = properties->bipartite ? NETCENTRAL_BIPARTITE : 0,
        .left_count = properties->left_count,
        .out = {.node_count = properties->nodes,
                .offsets = NCI_NEW(ctx, uint64_t, properties->nodes + 1)},
        .names = {.first = properties->first_name, .texts = *names},
    };
    if (!parts.out.offsets)
        return NETCENTRAL_ERROR_MEMORY;
    *names = (nci_texts){0};
    return nci_graph_from_parts(ctx, &parts, NULL, &self->name_graph);
}

static bool can_be_transpose(const nci_bv_lists *out, const nci_bv_lists *in) {
    const nci_bv_properties *a = &out->properties, *b = &in->properties;
    bool labelled = b->labels != NCI_NO_LABELS && b->labels != NCI_UNKNOWN_LABELS;
    return a->nodes == b->nodes && a->arcs == b->arcs && a->digest == b->reverse_digest &&
           (labelled || !out->weighted);
}

/* By WebGraph's custom, NAME and NAME-t are each other's transposes. */
static netcentral_status find_transpose(netcentral_context *ctx, nci_bvgraph *self) {
    const nci_bv_lists *out = self->lists[NETCENTRAL_OUT];
    size_t length = nci_os_file_exists(out->stem, "-t.properties")
                        ? strlen(out->stem)
                        : nci_length_without(out->stem, "-t");
    char *stem = nci_join_path(ctx, out->stem, length, out->stem[length] ? "" : "-t");
    if (!stem)
        return NETCENTRAL_ERROR_MEMORY;
    nci_bv_lists *in = NULL;
    netcentral_status status = NETCENTRAL_OK;
    if (nci_os_file_exists(stem, ".properties"))
        status = nci_bv_new(ctx, stem, out->in_memory, &in);
    if (in && status == NETCENTRAL_OK && can_be_transpose(out, in) &&
        nci_os_file_exists(in->properties.graph_stem, ".graph")) {
        in->weighted = out->weighted;
        self->lists[NETCENTRAL_IN] = in;
    } else if (in) {
        if (status == NETCENTRAL_OK || status == NETCENTRAL_ERROR_FORMAT ||
            status == NETCENTRAL_ERROR_UNSUPPORTED) {
            nci_notice(ctx, "%s does not match %s, so it is not used as its transpose", stem,
                       out->stem);
            status = NETCENTRAL_OK;
        }
        nci_bv_free(in);
    }
    nci_free(stem);
    return status;
}

static netcentral_status assemble(netcentral_context *ctx, const char *stem,
                                  const nci_overrides *overrides, nci_texts *names,
                                  nci_bvgraph *self) {
    NCI_TRY(nci_bv_new(ctx, stem, overrides->in_memory, &self->lists[NETCENTRAL_OUT]));
    nci_bv_lists *out = self->lists[NETCENTRAL_OUT];
    out->weighted = out->properties.labels != NCI_NO_LABELS && overrides->weighted != 0;
    if (out->weighted && out->properties.labels == NCI_UNKNOWN_LABELS)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "the arc labels of %s are of a class that cannot be read as weights; "
                        "`weighted=false` leaves them out",
                        stem);
    NCI_TRY(
        nci_overrides_check(ctx, overrides, names, stem, nci_bv_flags(out), out->properties.nodes));
    NCI_TRY(nci_bv_index(ctx, out));
    if (!out->properties.undirected && overrides->directed != 0)
        NCI_TRY(find_transpose(ctx, self));
    return make_name_graph(ctx, self, names);
}

static char *choose_stem(netcentral_context *ctx, const char *path) {
    char *stem = nci_copy_text(ctx, path, nci_bv_stem_length(path));
    if (!stem || !nci_bvgraph_has_earlier(stem))
        return stem;
    nci_notice(ctx, "writing %s did not finish, so the graph before it is read from %s%s", stem,
               stem, NCI_BV_EARLIER);
    char *earlier = nci_join_path(ctx, stem, strlen(stem), NCI_BV_EARLIER);
    nci_free(stem);
    return earlier;
}

netcentral_status nci_bvgraph_open(netcentral_context *ctx, const char *path,
                                   const nci_overrides *overrides, netcentral_graph **graph) {
    *graph = NULL;
    nci_texts names = nci_overrides_take_names(overrides);
    char *stem = choose_stem(ctx, path);
    nci_bvgraph *self = nci_bvgraph_new(ctx);
    netcentral_status status =
        stem && self ? assemble(ctx, stem, overrides, &names, self) : NETCENTRAL_ERROR_MEMORY;
    nci_texts_free(&names);
    nci_free(stem);
    if (status != NETCENTRAL_OK) {
        nci_bvgraph_free(self);
        return status;
    }
    NCI_TRY(nci_bvgraph_serve(ctx, self, graph));
    return nci_overrides_reshape(ctx, overrides, graph);
}
