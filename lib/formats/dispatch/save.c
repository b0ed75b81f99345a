#include <netcentral/save.h>

#include "formats/columnar/columnar.h"
#include "formats/columnar/write.h"
#include "os/replace.h"
#include "os/text.h"

const nci_option nci_save_options[] = {
    NCI_OPTION(nci_save_plan, output_format, NCI_CHOICE, "auto",
               "auto|edgelist|csv|tsv|matlab|mtx|graphml|bvgraph|ncg|parquet|arrow|arrows",
               "format to write; auto goes by the extension"),
    NCI_OPTION(nci_save_plan, output_header, NCI_BOOLEAN, "true", NULL,
               "start a list of edges with the line that says what it holds"),
    NCI_OPTION(nci_save_plan, transpose, NCI_BOOLEAN, "auto", NULL,
               "store, BVGraph: also write the in-neighbours; auto keeps those that the graph has"),
    NCI_OPTION(nci_save_plan, bv_window, NCI_INTEGER, "7", "[0, 1023]",
               "BVGraph: how many earlier lists a list may copy from"),
    NCI_OPTION(nci_save_plan, bv_chain, NCI_INTEGER, "3", "[1, 2147483647]",
               "BVGraph: the longest chain of copies; longer is smaller, and slower to walk"),
    {0},
};

typedef struct format {
    const char *name;
    const char *extensions; /* each between spaces */
    nci_text_writer *write_text;
    nci_file_writer *write_files;
    bool keeps_names, keeps_attributes;
} format;

static const format formats[] = {
    [NCI_SAVE_EDGE_LIST] = {"an edge list", " txt edges edgelist el konect ", nci_write_edge_list,
                            NULL, true, false},
    [NCI_SAVE_CSV] = {"CSV", " csv ", nci_write_table, NULL, true, false},
    [NCI_SAVE_TSV] = {"TSV", " tsv ", nci_write_table, NULL, true, false},
    [NCI_SAVE_MATLAB] = {"a Matlab list", " matlab ", nci_write_matlab, NULL, false, false},
    [NCI_SAVE_MATRIX_MARKET] = {"Matrix Market", " mtx mm ", nci_write_matrix_market, NULL, false,
                                false},
    [NCI_SAVE_GRAPHML] = {"GraphML", " graphml ", nci_write_graphml, NULL, true, true},
    [NCI_SAVE_BVGRAPH] = {"BVGraph", " graph ", NULL, nci_write_bvgraph, true, false},
    [NCI_SAVE_STORE] = {"a store", " ncg ", NULL, nci_write_store, true, true},
    [NCI_SAVE_PARQUET] = {"Parquet", " parquet ", NULL, nci_write_columnar, true, false},
    [NCI_SAVE_ARROW] = {"Arrow", " arrow feather ", NULL, nci_write_columnar, true, false},
    [NCI_SAVE_ARROWS] = {"Arrow", " arrows ", NULL, nci_write_columnar, true, false},
};

static nci_save_format format_by_extension(const char *path, size_t length) {
    size_t start = length;
    while (start > 0 && path[start - 1] != '.' && path[start - 1] != '/')
        start--;
    if (start == 0 || path[start - 1] != '.')
        return nci_os_is_written_in_place(path) ? NCI_SAVE_EDGE_LIST : NCI_SAVE_AUTO;
    for (size_t f = NCI_SAVE_AUTO + 1; f < NCI_LENGTH(formats); f++)
        for (const char *known = formats[f].extensions + 1; *known; known = strchr(known, ' ') + 1)
            if (strcspn(known, " ") == length - start &&
                !nci_strncasecmp(known, path + start, length - start))
                return (nci_save_format)f;
    return NCI_SAVE_AUTO;
}

/* A setting that would have no effect is a mistake. */
static netcentral_status check_plan(netcentral_context *ctx, const char *path,
                                    const netcentral_options *options, const nci_save_plan *plan) {
    const format *chosen = &formats[plan->output_format];
    bool bvgraph = plan->output_format == NCI_SAVE_BVGRAPH;
    const char *idle = NULL;
    if (plan->transpose == 1 && !bvgraph && plan->output_format != NCI_SAVE_STORE)
        idle = "transpose";
    if (!plan->output_header && plan->output_format > NCI_SAVE_MATLAB)
        idle = "output_header";
    if (!bvgraph && options && netcentral_options_get(options, "bv_window"))
        idle = "bv_window";
    if (!bvgraph && options && netcentral_options_get(options, "bv_chain"))
        idle = "bv_chain";
    if (idle)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`%s` does not apply to %s", idle,
                        chosen->name);
    if (bvgraph && (plan->packing != NCI_PACK_NONE || nci_os_is_written_in_place(path)))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "cannot write a BVGraph to %s: it is several plain files, named like "
                        "NAME.graph",
                        path);
    int32_t columnar = nci_save_columnar_format(plan->output_format);
    return columnar ? nci_columnar_require(ctx, "write", path, columnar) : NETCENTRAL_OK;
}

netcentral_status nci_save_choose(netcentral_context *ctx, const char *path,
                                  const netcentral_options *options, nci_save_plan *plan) {
    size_t length;
    NCI_TRY(nci_options_read(ctx, options, nci_save_options, plan));
    plan->packing = nci_packing_of(path, &length);
    if (plan->output_format == NCI_SAVE_AUTO)
        plan->output_format = (int)format_by_extension(path, length);
    if (plan->output_format == NCI_SAVE_AUTO)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "the name %s has no extension that can be written: use .ncg, .txt, .csv, "
                        ".tsv, .matlab, .mtx, .graphml, .parquet, .arrow or .graph (BVGraph), or "
                        "set `output_format`",
                        path);
    return check_plan(ctx, path, options, plan);
}

netcentral_status netcentral_save_check(netcentral_context *ctx, const char *path,
                                        const netcentral_options *options) {
    NCI_REQUIRE(ctx, path);
    nci_save_plan plan;
    nci_output *output = NULL;
    NCI_TRY(nci_save_choose(ctx, path, options, &plan));
    if (!nci_os_is_written_in_place(path)) /* to close a pipe would end its reader's input */
        NCI_TRY(nci_output_open(ctx, path, plan.packing, &output));
    nci_output_free(output);
    return NETCENTRAL_OK;
}

static netcentral_status write_text(netcentral_context *ctx, const nci_saved_graph *saved,
                                    const nci_save_plan *plan, const char *path) {
    nci_output *output;
    NCI_TRY(nci_output_open(ctx, path, plan->packing, &output));
    netcentral_status status = formats[plan->output_format].write_text(ctx, saved, plan, output);
    if (status == NETCENTRAL_OK)
        status = nci_output_commit(output);
    nci_output_free(output);
    return status;
}

void nci_notice_lost_edge_attributes(netcentral_context *ctx, nci_save_format written) {
    if (written != NCI_SAVE_GRAPHML)
        nci_notice(ctx, "%s has no edge attributes, so they are left out; GraphML keeps them",
                   formats[written].name);
}

static void notice_losses(netcentral_context *ctx, const nci_saved_graph *saved,
                          const format *written) {
    if (!written->keeps_names && !nci_saved_graph_counts_from(saved, 1))
        nci_notice(ctx, "%s has no names: the nodes%s are numbered from 1, in their order",
                   written->name, saved->bipartite ? " of each side" : "");
    if (!written->keeps_attributes && saved->attribute_count > 0)
        nci_notice(ctx,
                   "%s has no node attributes, so \"%s\"%s left out; GraphML and the store keep "
                   "them",
                   written->name, saved->attributes[0].key,
                   saved->attribute_count > 1 ? " and others are" : " is");
    if (saved->edge_attribute_count > 0)
        nci_notice_lost_edge_attributes(ctx, (nci_save_format)(written - formats));
}

static netcentral_status save(netcentral_context *ctx, netcentral_graph *graph,
                              const nci_save_plan *plan, const char *path, nci_saved_graph *saved) {
    const format *chosen = &formats[plan->output_format];
    NCI_TRY(nci_saved_graph_open(ctx, graph, saved));
    NCI_TRY((chosen->write_files ? chosen->write_files : write_text)(ctx, saved, plan, path));
    notice_losses(ctx, saved, chosen);
    return NETCENTRAL_OK;
}

netcentral_status netcentral_graph_save(netcentral_context *ctx, netcentral_graph *graph,
                                        const char *path, const netcentral_options *options) {
    NCI_REQUIRE(ctx, graph && path);
    nci_save_plan plan;
    NCI_TRY(nci_save_choose(ctx, path, options, &plan));
    if (plan.transpose == NCI_AUTO)
        plan.transpose = nci_graph_is(graph, NETCENTRAL_IN_NEIGHBORS);
    plan.transpose = plan.transpose && nci_graph_is(graph, NETCENTRAL_DIRECTED);

    nci_saved_graph saved;
    netcentral_status status = save(ctx, graph, &plan, path, &saved);
    nci_saved_graph_close(&saved);
    return status;
}

static netcentral_status save_stream(netcentral_context *ctx, struct ArrowArrayStream *stream,
                                     const char *path) {
    size_t length;
    nci_save_plan plan = {.packing = nci_packing_of(path, &length)};
    plan.output_format = (int)format_by_extension(path, length);
    int32_t columnar = nci_save_columnar_format(plan.output_format);
    if (!columnar)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "the name %s does not end in .parquet, .arrow, .feather or .arrows", path);
    NCI_TRY(nci_columnar_require(ctx, "write", path, columnar));
    return nci_write_stream(ctx, stream, &plan, path);
}

netcentral_status netcentral_stream_save(netcentral_context *ctx, struct ArrowArrayStream *stream,
                                         const char *path) {
    if (stream && stream->release && !(ctx && path))
        stream->release(stream);
    NCI_REQUIRE(ctx, path && stream && stream->release);
    netcentral_status status = save_stream(ctx, stream, path);
    stream->release(stream);
    return status;
}
