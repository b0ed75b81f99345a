/* From edges to the parts of a graph, by the graph rules. */
#include "storage/parts.h"

#include "base/memory.h"
#include "base/parallel.h"

void nci_parts_free(nci_parts *parts) {
    nci_csr_free(&parts->out);
    nci_csr_free(&parts->in);
    nci_free(parts->in_degrees);
    nci_free(parts->late_left.is_left);
    nci_free(parts->names.numbers);
    nci_texts_free(&parts->names.texts);
    nci_attributes_free(parts->attributes, parts->attribute_count);
    nci_attributes_free(parts->edge_attributes, parts->edge_attribute_count);
    *parts = (nci_parts){0};
}

/* Starting a thread costs as much as counting so many arcs. */
enum { ARCS_WORTH_A_THREAD = 1 << 16 };

static void count_in_degrees(const nci_csr *out, uint32_t *in_degrees) {
    for (uint64_t arc = 0; arc < out->arc_count; arc++)
        in_degrees[out->targets[arc]]++;
}

typedef struct arc_counts {
    const nci_csr *out;
    uint32_t *in_degrees; /* NULL if the graph is undirected */
    uint64_t loops;
    size_t tasks;
} arc_counts;

static netcentral_status count_arcs(netcentral_context *ctx, void *job, size_t task,
                                    size_t worker) {
    (void)ctx, (void)worker;
    arc_counts *c = job;
    if (task == 0)
        c->loops = nci_csr_count_loops(c->out);
    if (task == c->tasks - 1 && c->in_degrees)
        count_in_degrees(c->out, c->in_degrees);
    return NETCENTRAL_OK;
}

netcentral_status nci_parts_derive(netcentral_context *ctx, nci_parts *parts, bool in_lists) {
    const nci_csr *out = &parts->out;
    bool directed = parts->flags & NETCENTRAL_DIRECTED;
    arc_counts c = {out, .tasks = directed && out->arc_count > ARCS_WORTH_A_THREAD ? 2 : 1};
    if (directed && !(parts->in_degrees = c.in_degrees = NCI_NEW(ctx, uint32_t, out->node_count)))
        return NETCENTRAL_ERROR_MEMORY;
    NCI_TRY(nci_parallel_uninterruptible(ctx, c.tasks, count_arcs, &c));
    parts->facts.counted = true;
    parts->facts.self_loops = c.loops;
    parts->facts.edges = directed ? out->arc_count : (out->arc_count + c.loops) / 2;
    return directed && in_lists ? nci_csr_transpose(ctx, out, &parts->in) : NETCENTRAL_OK;
}

void nci_notice_mutual_arcs(netcentral_context *ctx) {
    nci_notice(ctx, "every arc has its reverse, so each pair became one edge with the sum of their "
                    "weights; `directed` keeps them apart");
}

/* Whether weights add, or the graph is directed at all, can depend on its being symmetric. */
static netcentral_status make_rows(netcentral_context *ctx, nci_edges *edges, uint64_t node_count,
                                   nci_orientation orientation, nci_parts *parts, bool *directed) {
    nci_csr *rows = &parts->out;
    uint64_t records = edges->count;
    *directed = orientation != NCI_UNDIRECTED;
    bool mirror = !*directed && !edges->weighted;
    NCI_TRY(nci_csr_from_edges(ctx, edges, node_count, mirror, rows));
    parts->facts.summed = rows->weights && rows->arc_count < records;
    if (mirror || orientation == NCI_DIRECTED)
        return NETCENTRAL_OK;

    bool symmetric;
    NCI_TRY(nci_csr_is_symmetric(ctx, rows, &symmetric, NULL));
    if (!symmetric && rows->weights && orientation == NCI_DIRECTED_UNLESS_MUTUAL) {
        nci_csr pattern = *rows;
        bool mutual;
        pattern.weights = NULL;
        NCI_TRY(nci_csr_is_symmetric(ctx, &pattern, &mutual, NULL));
        *directed = !mutual;
        if (mutual)
            nci_notice_mutual_arcs(ctx);
    }
    if (symmetric || *directed) {
        *directed = *directed && !(symmetric && rows->arc_count > nci_csr_count_loops(rows));
        return NETCENTRAL_OK;
    }
    NCI_TRY(nci_csr_list_arcs(ctx, rows, false, edges));
    nci_csr_free(rows);
    NCI_TRY(nci_csr_from_edges(ctx, edges, node_count, true, rows));
    parts->facts.summed =
        rows->weights && rows->arc_count + nci_csr_count_loops(rows) < 2 * records;
    return NETCENTRAL_OK;
}

netcentral_status nci_parts_set_edges(netcentral_context *ctx, nci_parts *parts, nci_edges *edges,
                                      uint64_t node_count, nci_orientation orientation,
                                      bool in_lists) {
    uint64_t records = edges->count;
    bool weighted = edges->weighted, directed;
    if (node_count > NCI_MAX_NODES) {
        nci_edges_free(edges);
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "%" PRIu64 " nodes are more than the limit of %" PRIu32, node_count,
                        NCI_MAX_NODES);
    }
    NCI_TRY(make_rows(ctx, edges, node_count, orientation, parts, &directed));
    parts->flags &= ~(uint64_t)(NETCENTRAL_DIRECTED | NETCENTRAL_WEIGHTED);
    parts->flags |= (directed ? NETCENTRAL_DIRECTED : 0) | (weighted ? NETCENTRAL_WEIGHTED : 0);
    NCI_TRY(nci_parts_derive(ctx, parts, in_lists));
    parts->facts.repeats = records - parts->facts.edges;
    return NETCENTRAL_OK;
}
