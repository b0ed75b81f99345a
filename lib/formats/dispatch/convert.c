/* Converts a file to a store in bounded memory.
 *
 * The edges go to disk as they are read and are sorted there, once as given and once reversed. Each
 * graph rule is then a walk along those two orders: the graph is symmetric if they agree, its
 * undirected rows are their union, and its in-degrees are the lengths of the second one's rows.
 * The store comes out byte for byte as it would from memory. */
#include <netcentral/io.h>
#include <netcentral/save.h>

#include "base/memory.h"
#include "formats/dispatch/input.h"
#include "formats/graph/writer.h"
#include "formats/store/runs.h"
#include "formats/store/writer.h"
#include "os/replace.h"

/* At the peak of a build in memory, which is for weighted edges without direction. */
enum { MOST_BYTES_PER_EDGE = 96, MOST_BYTES_PER_NODE = 32, BATCH = 1 << 10 };

typedef struct conversion {
    nci_input input;
    nci_save_plan plan;
    nci_runs runs;
    nci_merge forward, backward;
    nci_store_writer *writer;
    bool weighted;
} conversion;

/* Rows on their way into the sections that are set; a kind of 0 is not written. */
typedef struct rows {
    nci_section_kind targets, offsets, weights, degrees;
    uint64_t row, row_start, arcs, loops;
    size_t held;
    uint32_t held_targets[BATCH];
    double held_weights[BATCH];
} rows;

static netcentral_status flush(conversion *c, rows *out) {
    size_t count = out->held;
    out->held = 0;
    if (out->weights)
        NCI_TRY(
            nci_store_append(c->writer, out->weights, out->held_weights, count * sizeof(double)));
    if (!out->targets)
        return NETCENTRAL_OK;
    return nci_store_append(c->writer, out->targets, out->held_targets, count * sizeof(uint32_t));
}

static netcentral_status end_rows_before(netcentral_context *ctx, conversion *c, rows *out,
                                         uint64_t row) {
    for (; out->row < row; out->row++, out->row_start = out->arcs) {
        uint32_t degree = (uint32_t)(out->arcs - out->row_start);
        if (out->row % BATCH == 0)
            NCI_TRY(
                netcentral_context_poll(ctx, "writing", out->row, c->input.numbering.node_count));
        NCI_TRY(out->degrees
                    ? nci_store_append(c->writer, out->degrees, &degree, sizeof degree)
                    : nci_store_append(c->writer, out->offsets, &out->arcs, sizeof out->arcs));
    }
    return NETCENTRAL_OK;
}

static netcentral_status add_arc(netcentral_context *ctx, conversion *c, rows *out, uint64_t arc,
                                 double weight) {
    if (out->row < arc >> 32)
        NCI_TRY(end_rows_before(ctx, c, out, arc >> 32));
    out->held_targets[out->held] = (uint32_t)arc;
    out->held_weights[out->held++] = weight;
    out->loops += (uint32_t)arc == out->row;
    out->arcs++;
    return out->held == BATCH ? flush(c, out) : NETCENTRAL_OK;
}

enum { FORWARD = 1, BACKWARD = 2 };

/* An order that is not asked for stands at its end. */
static netcentral_status rewind_orders(netcentral_context *ctx, conversion *c, int orders) {
    nci_merge_free(&c->forward);
    nci_merge_free(&c->backward);
    c->forward.arc = c->backward.arc = NCI_NO_ARC;
    if (orders & FORWARD)
        NCI_TRY(nci_merge_start(ctx, c->runs.forward, c->runs.length, &c->forward));
    if (orders & BACKWARD)
        NCI_TRY(nci_merge_start(ctx, &c->runs.backward, c->runs.length, &c->backward));
    return NETCENTRAL_OK;
}

static netcentral_status add_union(netcentral_context *ctx, conversion *c, rows *out) {
    for (uint64_t arc; (arc = NCI_MIN(c->forward.arc, c->backward.arc)) != NCI_NO_ARC;) {
        bool forward = c->forward.arc == arc, backward = c->backward.arc == arc;
        bool loop = arc >> 32 == (uint32_t)arc;
        double weight = forward ? c->forward.weight : c->backward.weight;
        NCI_TRY(add_arc(ctx, c, out, arc,
                        forward && backward && !loop ? weight + c->backward.weight : weight));
        if (forward)
            NCI_TRY(nci_merge_next(ctx, &c->forward));
        if (backward)
            NCI_TRY(nci_merge_next(ctx, &c->backward));
    }
    return NETCENTRAL_OK;
}

static netcentral_status write_rows(netcentral_context *ctx, conversion *c, int orders, rows *out) {
    out->weights = c->weighted ? out->weights : 0;
    const nci_section_kind kinds[] = {out->targets, out->offsets, out->weights, out->degrees};
    for (size_t i = 0; i < NCI_LENGTH(kinds); i++)
        if (kinds[i])
            NCI_TRY(nci_store_begin(c->writer, kinds[i]));
    if (out->offsets)
        NCI_TRY(nci_store_append(c->writer, out->offsets, &out->arcs, sizeof out->arcs));
    NCI_TRY(rewind_orders(ctx, c, orders));
    NCI_TRY(add_union(ctx, c, out));
    NCI_TRY(flush(c, out));
    NCI_TRY(end_rows_before(ctx, c, out, c->input.numbering.node_count));
    for (size_t i = 0; i < NCI_LENGTH(kinds); i++)
        if (kinds[i])
            NCI_TRY(nci_store_end(c->writer, kinds[i]));
    return NETCENTRAL_OK;
}

/* Mutual if every arc has its reverse, and not just because all are self-loops; symmetric if also
 * at equal weight. */
static netcentral_status compare_orders(netcentral_context *ctx, conversion *c, bool *mutual,
                                        bool *symmetric) {
    NCI_TRY(rewind_orders(ctx, c, FORWARD | BACKWARD));
    bool equal_weights = true, links = false;
    while (c->forward.arc != NCI_NO_ARC && c->forward.arc == c->backward.arc) {
        double a = c->forward.weight, b = c->backward.weight;
        equal_weights &= a == b || (isnan(a) && isnan(b));
        links |= c->forward.arc >> 32 != (uint32_t)c->forward.arc;
        NCI_TRY(nci_merge_next(ctx, &c->forward));
        NCI_TRY(nci_merge_next(ctx, &c->backward));
    }
    *mutual = links && c->forward.arc == NCI_NO_ARC;
    *symmetric = *mutual && equal_weights;
    return NETCENTRAL_OK;
}

static netcentral_status write_edges(netcentral_context *ctx, conversion *c,
                                     nci_store_summary *summary) {
    nci_orientation orientation = c->input.reading.builder.orientation;
    bool mutual = false, symmetric = false;
    if (orientation != NCI_DIRECTED && (orientation != NCI_UNDIRECTED || c->weighted))
        NCI_TRY(compare_orders(ctx, c, &mutual, &symmetric));
    bool merged = orientation == NCI_DIRECTED_UNLESS_MUTUAL && mutual && !symmetric;
    bool directed = orientation != NCI_UNDIRECTED && !symmetric && !merged;
    if (merged)
        nci_notice_mutual_arcs(ctx);

    rows out = {.targets = NCI_SECTION_TARGETS,
                .offsets = NCI_SECTION_OFFSETS,
                .weights = NCI_SECTION_WEIGHTS};
    NCI_TRY(write_rows(ctx, c, directed || symmetric ? FORWARD : FORWARD | BACKWARD, &out));
    summary->flags |=
        (directed ? NETCENTRAL_DIRECTED : 0) | (c->weighted ? NETCENTRAL_WEIGHTED : 0);
    summary->self_loops = out.loops;
    summary->repeats = c->runs.forward->stored - (directed ? out.arcs : (out.arcs + out.loops) / 2);
    if (!directed)
        return NETCENTRAL_OK;

    out = (rows){.degrees = NCI_SECTION_IN_DEGREES};
    NCI_TRY(write_rows(ctx, c, BACKWARD, &out));
    out = (rows){.targets = NCI_SECTION_IN_TARGETS,
                 .offsets = NCI_SECTION_IN_OFFSETS,
                 .weights = NCI_SECTION_IN_WEIGHTS};
    bool transpose = c->plan.transpose == NCI_AUTO ? c->input.config.in_lists : c->plan.transpose;
    return transpose ? write_rows(ctx, c, BACKWARD, &out) : NETCENTRAL_OK;
}

static netcentral_status write_names(conversion *c) {
    const nci_numbering *numbering = &c->input.numbering;
    if (!numbering->words)
        return nci_store_put_names(c->writer, &c->input.parts.names, numbering->node_count);
    NCI_TRY(nci_store_begin(c->writer, NCI_SECTION_NUMBERS));
    for (size_t word = 0; word < numbering->word_count; word++) {
        uint64_t names[NCI_WORD_NAMES];
        size_t count = nci_numbering_names(numbering, word, names);
        NCI_TRY(nci_store_append(c->writer, NCI_SECTION_NUMBERS, names, count * sizeof *names));
    }
    return nci_store_end(c->writer, NCI_SECTION_NUMBERS);
}

static netcentral_status convert_on_disk(netcentral_context *ctx, conversion *c,
                                         const char *output) {
    const nci_parts *parts = &c->input.parts;
    nci_store_summary summary = {
        .flags = parts->flags, .left_count = parts->left_count, .first_name = parts->names.first};
    c->weighted = c->input.reading.builder.edges.weighted;
    NCI_TRY(nci_runs_make(ctx, &c->input.reading.spool, &c->input.numbering, &c->runs));
    NCI_TRY(nci_store_create(ctx, output, c->plan.packing, &c->writer));
    NCI_TRY(write_edges(ctx, c, &summary));
    NCI_TRY(write_names(c));
    NCI_TRY(nci_store_put_attributes(ctx, c->writer, parts->attributes, parts->attribute_count,
                                     c->input.numbering.node_count));
    NCI_TRY(nci_store_commit(c->writer, &summary));
    if (nci_input_has_edge_attributes(&c->input))
        nci_notice_lost_edge_attributes(ctx, NCI_SAVE_STORE);
    return NETCENTRAL_OK;
}

static bool fits_in_memory(const netcentral_context *ctx, const nci_input *input) {
    const nci_spool *spool = &input->reading.spool;
    uint64_t needed = nci_spool_count(spool) * MOST_BYTES_PER_EDGE +
                      input->numbering.node_count * MOST_BYTES_PER_NODE;
    return spool->stored == 0 && needed <= nci_memory_available(ctx);
}

/* Only a store or a BVGraph holds all that was read from it. */
static netcentral_status protect_inputs(netcentral_context *ctx, const conversion *c,
                                        const char *input, const char *output) {
    const char *was = c->input.mapped ? c->input.mapped->facts.format : "";
    bool rewrite = (c->plan.output_format == NCI_SAVE_STORE && !strcmp(was, "ncg")) ||
                   (c->plan.output_format == NCI_SAVE_BVGRAPH && !strcmp(was, "bvgraph"));
    const char *names = c->input.config.names;
    if ((!rewrite && nci_os_would_replace(output, input)) ||
        (names && nci_os_would_replace(output, names)))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "the output would overwrite %s, which the conversion also reads", output);
    return NETCENTRAL_OK;
}

static netcentral_status convert(netcentral_context *ctx, conversion *c, const char *input,
                                 const char *output, const netcentral_options *open_options,
                                 const netcentral_options *save_options) {
    NCI_TRY(netcentral_save_check(ctx, output, save_options));
    NCI_TRY(nci_save_choose(ctx, output, save_options, &c->plan));
    NCI_TRY(nci_input_start(ctx, input, (nci_span){NULL, 0}, open_options, &c->input));
    NCI_TRY(protect_inputs(ctx, c, input, output));
    bool may_use_disk = c->plan.output_format == NCI_SAVE_STORE && !c->input.mapped;
    if (may_use_disk) {
        c->input.reading.drops_relations = true;
        c->input.reading.spool.near = output;
        c->input.reading.spool.most_held = 1 + nci_memory_available(ctx) / MOST_BYTES_PER_EDGE;
    }
    netcentral_status status = nci_input_read(ctx, &c->input);
    if (status == NETCENTRAL_ERROR_MEMORY && c->input.reading.spool.stored > 0)
        nci_set_message(ctx,
                        "%s; edges are sorted on disk, but names and attributes must fit in memory",
                        ctx->message);
    NCI_TRY(status);
    if (may_use_disk && c->input.reading.has_relations && !nci_input_has_edge_attributes(&c->input))
        nci_notice_lost_edge_attributes(ctx, NCI_SAVE_STORE);
    if (may_use_disk && !fits_in_memory(ctx, &c->input))
        return convert_on_disk(ctx, c, output);

    netcentral_graph *graph;
    NCI_TRY(nci_input_finish(ctx, &c->input, &graph));
    status = netcentral_graph_save(ctx, graph, output, save_options);
    netcentral_graph_free(graph);
    return status;
}

netcentral_status netcentral_graph_convert(netcentral_context *ctx, const char *input,
                                           const char *output,
                                           const netcentral_options *open_options,
                                           const netcentral_options *save_options) {
    NCI_REQUIRE(ctx, input && output);
    conversion c = {0};
    netcentral_status status = convert(ctx, &c, input, output, open_options, save_options);
    nci_store_writer_free(c.writer);
    nci_merge_free(&c.forward);
    nci_merge_free(&c.backward);
    nci_spool_close(&c.runs.backward);
    nci_input_free(&c.input);
    return status;
}
