/* The files of a BVGraph. All are written and synced before the first takes its name. */
#include "formats/graph/writer.h"

#include "base/memory.h"
#include "formats/bvgraph/encoder.h"
#include "os/text.h"
#include "storage/bvgraph/bvgraph.h"
#include "storage/bvgraph/files.h"
#include "storage/file.h"

/* In the order of their suffixes. A stream is followed by its offsets. */
enum { GRAPH, OFFSETS, LABELS, LABEL_OFFSETS, NAMES, PROPERTIES, FILES };

static const char *const suffixes[FILES] = {NCI_BV_SUFFIXES("")};

/* One direction of the graph. */
typedef struct file_set {
    const nci_saved_graph *saved;
    const nci_save_plan *plan;
    char *stem;
    bool has_names, whole_weights;
    nci_bit_sink files[FILES];
    nci_bv_encoder *encoder;
    nci_fingerprint fingerprint;
    uint64_t names_digest;
} file_set;

/* WebGraph's own label classes hold a Java int. */
static netcentral_status inspect_weights(netcentral_context *ctx, void *whole,
                                         const nci_block *block, size_t worker) {
    (void)ctx;
    (void)worker;
    for (uint64_t arc = block->offsets[0]; arc < block->offsets[block->count]; arc++) {
        double weight = block->weights[arc];
        if (signbit(weight) || !(weight < INT32_MAX) || weight != floor(weight))
            *(bool *)whole = false;
    }
    return NETCENTRAL_OK;
}

static void put_labels(file_set *set, const double *weights, size_t count) {
    nci_bit_sink *labels = &set->files[LABELS];
    uint64_t start = labels->count, bits;
    for (size_t i = 0; i < count; i++) {
        memcpy(&bits, &weights[i], sizeof bits);
        if (set->whole_weights)
            nci_sink_gamma(labels, (uint64_t)weights[i]);
        else
            nci_sink_bits(labels, bits, 64);
    }
    nci_sink_gamma(&set->files[LABEL_OFFSETS], labels->count - start);
}

static netcentral_status put_block(netcentral_context *ctx, void *user, const nci_block *block,
                                   size_t worker) {
    (void)worker;
    file_set *set = user;
    for (uint32_t i = 0, node = block->first; i < block->count; i++, node++) {
        size_t count = (size_t)(block->offsets[i + 1] - block->offsets[i]);
        const uint32_t *targets = count ? block->targets + block->offsets[i] : NULL;
        const double *weights = count && block->weights ? block->weights + block->offsets[i] : NULL;
        uint64_t start = set->files[GRAPH].count;
        NCI_TRY(nci_bv_encode(ctx, set->encoder, node, targets, count, &set->files[GRAPH]));
        nci_sink_gamma(&set->files[OFFSETS], set->files[GRAPH].count - start);
        if (set->saved->weighted)
            put_labels(set, weights, weights ? count : 0);
        nci_fingerprint_row(&set->fingerprint, node, targets, count, 0);
        nci_fingerprint_weights(&set->fingerprint, node, targets, weights, count);
    }
    return nci_output_status(set->files[GRAPH].output);
}

/* Puts a backslash before each of `special`, and spells line ends as \n and \r. */
static void put_escaped_line(nci_output *output, const char *text, size_t length,
                             const char *special) {
    for (size_t i = 0; i < length; i++) {
        if (strchr(special, text[i]))
            nci_output_text(output, "\\");
        nci_output_write(output, text[i] == '\n' ? "n" : text[i] == '\r' ? "r" : &text[i], 1);
    }
    nci_output_text(output, "\n");
}

static void put_names(file_set *set, nci_output *output) {
    const nci_saved_graph *saved = set->saved;
    char digits[NCI_NUMBER_SIZE];
    size_t length;
    for (uint32_t v = 0; v < saved->node_count; v++) {
        const char *name = nci_saved_graph_name(saved, v, digits, &length);
        set->names_digest = nci_bv_digest_name(set->names_digest, name, length);
        put_escaped_line(output, name, length, "\\\n\r");
    }
}

/* With the keys of a labelled graph added, one basename opens as either class of WebGraph. */
static void put_properties(const file_set *set, nci_output *output) {
    const nci_saved_graph *saved = set->saved;
    const struct {
        const char *key;
        uint64_t value;
    } numbers[] = {
        {"version=", 0},
        {"nodes=", saved->node_count},
        {"arcs=", set->fingerprint.arcs},
        {"windowsize=", set->plan->bv_window},
        {"maxrefcount=", set->plan->bv_chain},
        {"minintervallength=", NCI_BV_MIN_INTERVAL},
        {"zetak=", NCI_BV_ZETA_K},
        {"netcentral.undirected=", !saved->directed},
        {"netcentral.bipartite=", saved->bipartite},
        {"netcentral.leftnodes=", saved->left_count},
        {"netcentral.names=", set->has_names},
        {"netcentral.firstname=", set->has_names ? 0 : saved->names.first},
        {"netcentral.digest=", set->fingerprint.forward},
        {"netcentral.reversedigest=", set->fingerprint.backward},
        {"netcentral.namesdigest=", set->names_digest},
    };
    nci_output_text(output, "#BVGraph properties\ngraphclass=it.unimi.dsi.webgraph.BVGraph\n"
                            "compressionflags=\n");
    for (size_t i = 0; i < NCI_LENGTH(numbers); i++) {
        nci_output_text(output, numbers[i].key);
        nci_output_integer(output, numbers[i].value);
        nci_output_text(output, "\n");
    }
    if (!saved->weighted)
        return;
    nci_output_text(output, "labelspec=");
    nci_output_text(output, set->whole_weights
                                ? "it.unimi.dsi.webgraph.labelling.GammaCodedIntLabel"
                                : "netcentral.Binary64Label");
    nci_output_text(output, "(weight)\nunderlyinggraph=");
    const char *slash = strrchr(set->stem, '/'), *name = slash ? slash + 1 : set->stem;
    put_escaped_line(output, name, strlen(name), "\\\n\r ");
}

static netcentral_status open_files(netcentral_context *ctx, file_set *set) {
    for (int file = 0; file < FILES; file++) {
        bool labels = file == LABELS || file == LABEL_OFFSETS;
        if ((labels && !set->saved->weighted) || (file == NAMES && !set->has_names))
            continue;
        char *path = nci_join_path(ctx, set->stem, strlen(set->stem), suffixes[file]);
        if (!path)
            return NETCENTRAL_ERROR_MEMORY;
        netcentral_status status =
            nci_output_open(ctx, path, NCI_PACK_NONE, &set->files[file].output);
        nci_free(path);
        NCI_TRY(status);
    }
    nci_sink_gamma(&set->files[OFFSETS], 0);
    nci_sink_gamma(&set->files[LABEL_OFFSETS], 0);
    return NETCENTRAL_OK;
}

static netcentral_status write_set(netcentral_context *ctx, const nci_rows *rows, file_set *set) {
    if (!set->stem)
        return NETCENTRAL_ERROR_MEMORY;
    NCI_TRY(open_files(ctx, set));
    NCI_TRY(nci_bv_encoder_new(ctx, (uint32_t)set->plan->bv_window, (uint32_t)set->plan->bv_chain,
                               &set->encoder));
    NCI_TRY(nci_rows_sweep_in_order(ctx, rows, "compressing", put_block, set));
    if (set->has_names)
        put_names(set, set->files[NAMES].output);
    put_properties(set, set->files[PROPERTIES].output);
    for (int file = 0; file < FILES; file++) {
        if (!set->files[file].output)
            continue;
        nci_sink_close(&set->files[file]);
        NCI_TRY(nci_output_finish(set->files[file].output));
    }
    return NETCENTRAL_OK;
}

static netcentral_status write_transpose(netcentral_context *ctx, const char *stem, file_set *set) {
    set->stem = nci_join_path(ctx, stem, strlen(stem), "-t");
    nci_rows rows;
    netcentral_status status = nci_rows_open(ctx, set->saved->graph, NCI_VIEW_IN, &rows);
    if (status == NETCENTRAL_OK)
        status = write_set(ctx, &rows, set);
    nci_rows_close(&rows);
    return status;
}

static netcentral_status commit_set(netcentral_context *ctx, file_set *set) {
    for (int file = 0; file < FILES; file++)
        if (set->files[file].output)
            NCI_TRY(nci_output_commit(set->files[file].output));
    static const char *const caches[] = {".ef", ".obl"};
    for (size_t i = 0; set->stem && i < NCI_LENGTH(caches); i++)
        if (nci_os_file_exists(set->stem, caches[i]))
            nci_notice(ctx, "%s%s indexes an earlier graph: make it again before WebGraph uses it",
                       set->stem, caches[i]);
    return NETCENTRAL_OK;
}

/* All that needs memory or room on the disk. */
static netcentral_status prepare_set(file_set *set) {
    for (int file = 0; file < FILES; file++)
        if (set->files[file].output)
            NCI_TRY(nci_output_prepare(set->files[file].output));
    return NETCENTRAL_OK;
}

static netcentral_status commit(netcentral_context *ctx, file_set *out, file_set *in) {
    NCI_TRY(prepare_set(in));
    NCI_TRY(prepare_set(out));
    NCI_TRY(nci_bvgraph_keep_earlier(ctx, out->stem));
    NCI_TRY(commit_set(ctx, in));
    NCI_TRY(commit_set(ctx, out));
    nci_bvgraph_drop_earlier(out->stem);
    return NETCENTRAL_OK;
}

static void free_set(file_set *set) {
    for (int file = 0; file < FILES; file++)
        nci_output_free(set->files[file].output);
    nci_bv_encoder_free(set->encoder);
    nci_free(set->stem);
}

static netcentral_status write_sets(netcentral_context *ctx, file_set *out, file_set *in) {
    NCI_TRY(write_set(ctx, &out->saved->rows, out));
    if (out->plan->transpose)
        NCI_TRY(write_transpose(ctx, out->stem, in));
    return commit(ctx, out, in);
}

netcentral_status nci_write_bvgraph(netcentral_context *ctx, const nci_saved_graph *saved,
                                    const nci_save_plan *plan, const char *path) {
    file_set out = {.saved = saved, .plan = plan, .whole_weights = true};
    out.has_names = !nci_saved_graph_counts_from(saved, saved->names.first);
    if (saved->weighted)
        NCI_TRY(
            nci_rows_sweep_in_order(ctx, &saved->rows, NULL, inspect_weights, &out.whole_weights));
    file_set in = out;

    size_t length = strlen(path);
    nci_drop_suffix(path, &length, suffixes[GRAPH]);
    out.stem = nci_copy_text(ctx, path, length);
    netcentral_status status = write_sets(ctx, &out, &in);
    free_set(&in);
    free_set(&out);
    return status;
}
