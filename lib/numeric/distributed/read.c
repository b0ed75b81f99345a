/* Splits the rows among the processes, and reads this one's. Rows come through the backend's
 * callbacks, so a store checks just the pages that are read. A directed graph's arcs are then sent
 * to the owners of their targets. */
#include "numeric/distributed/part.h"

#include "base/memory.h"
#include "base/order.h"
#include "base/parallel.h"
#include "base/random.h"
#include "graph/backend_call.h"

#include <assert.h>
#include <string.h>

/* A row is charged this many arcs beyond its own, or one rank could get most of the nodes. */
enum { ARCS_PER_ROW = 4 };

static size_t list_block(uint64_t first, uint64_t end, uint64_t nodes[NCI_BLOCK_ROWS]) {
    size_t count = NCI_MIN(NCI_BLOCK_ROWS, end - first);
    for (size_t i = 0; i < count; i++)
        nodes[i] = first + i;
    return count;
}

static netcentral_status add_degrees(netcentral_context *ctx, netcentral_graph *graph,
                                     int direction, uint64_t first, uint64_t end, double *costs) {
    netcentral_reply reply = {0};
    netcentral_status status = NETCENTRAL_OK;
    if (!nci_backend_has_degrees(graph, direction))
        return status;
    for (uint64_t v = first; v < end && status == NETCENTRAL_OK; v += NCI_BLOCK_ROWS) {
        uint64_t nodes[NCI_BLOCK_ROWS];
        size_t count = list_block(v, end, nodes);
        status =
            nci_backend_degrees(ctx, &reply, graph, nodes, count, direction, NETCENTRAL_UNLIMITED);
        for (size_t i = 0; i < count && status == NETCENTRAL_OK; i++)
            if (reply.answers[i].degree != NCI_UNKNOWN)
                costs[v - first + i] += (double)reply.answers[i].degree;
    }
    nci_reply_free(&reply);
    return status;
}

/* Each rank weighs an equal slice of the nodes, and counts how many of them go to each rank. */
static netcentral_status count_rows(netcentral_context *ctx, const nci_part *part, uint64_t first,
                                    uint64_t end, double *costs, double *row_counts) {
    netcentral_graph *graph = part->rows.graph;
    size_t ranks = part->cluster->rank_count;
    NCI_TRY(add_degrees(ctx, graph, NETCENTRAL_OUT, first, end, costs));
    if (nci_graph_is(graph, NETCENTRAL_DIRECTED))
        NCI_TRY(add_degrees(ctx, graph, NETCENTRAL_IN, first, end, costs));
    double own = 0, before, total;
    for (size_t i = 0; i < end - first; i++)
        own += costs[i] += ARCS_PER_ROW;
    NCI_TRY(nci_cluster_scan(ctx, part->cluster, own, &before, &total));
    for (size_t i = 0; i < end - first; before += costs[i++]) {
        size_t owner = (size_t)((before + costs[i] / 2) / total * (double)ranks);
        row_counts[NCI_MIN(owner, ranks - 1)]++;
    }
    return nci_cluster_sum(ctx, part->cluster, row_counts, ranks);
}

static netcentral_status split(netcentral_context *ctx, nci_part *part) {
    uint64_t rank = part->cluster->rank, ranks = part->cluster->rank_count;
    uint64_t first = part->node_total * rank / ranks, end = part->node_total * (rank + 1) / ranks;
    double *costs = NCI_NEW(ctx, double, end - first), *row_counts = NCI_NEW(ctx, double, ranks);
    part->bounds = NCI_NEW(ctx, uint64_t, ranks + 1);
    netcentral_status status = costs && row_counts && part->bounds
                                   ? count_rows(ctx, part, first, end, costs, row_counts)
                                   : NETCENTRAL_ERROR_MEMORY;
    for (size_t r = 0; r < ranks && status == NETCENTRAL_OK; r++)
        part->bounds[r + 1] = part->bounds[r] + (uint64_t)row_counts[r];
    nci_free(costs);
    nci_free(row_counts);
    NCI_TRY(status);
    part->first = (uint32_t)part->bounds[rank];
    part->rows.node_count = (uint32_t)(part->bounds[rank + 1] - part->first);
    part->rows.block_count = nci_divide_up(part->rows.node_count, NCI_BLOCK_ROWS);
    return NETCENTRAL_OK;
}

/* Rows that are being written. */
typedef struct partial_csr {
    uint64_t *offsets;
    uint32_t *targets;
    double *weights;
    size_t count, capacity, weight_capacity;
} partial_csr;

static netcentral_status make_room(netcentral_context *ctx, const nci_part *part, partial_csr *d,
                                   uint64_t more) {
    if (!d->offsets && !(d->offsets = NCI_NEW(ctx, uint64_t, (uint64_t)part->rows.node_count + 1)))
        return NETCENTRAL_ERROR_MEMORY;
    NCI_TRY(NCI_RESERVE(ctx, d->targets, d->capacity, d->count + more));
    if (nci_graph_is(part->rows.graph, NETCENTRAL_WEIGHTED))
        NCI_TRY(NCI_RESERVE(ctx, d->weights, d->weight_capacity, d->count + more));
    return NETCENTRAL_OK;
}

static void append(partial_csr *d, uint32_t target, double weight) {
    if (d->weights)
        d->weights[d->count] = weight;
    d->targets[d->count++] = target;
}

static nci_csr finish_csr(netcentral_context *ctx, const nci_part *part, const partial_csr *d) {
    return (nci_csr){part->rows.node_count, d->count, d->offsets,
                     nci_resize(ctx, d->targets, d->count, sizeof *d->targets),
                     d->weights ? nci_resize(ctx, d->weights, d->count, sizeof *d->weights) : NULL};
}

static double weight_of(const nci_csr *csr, uint64_t arc) {
    return csr->weights ? csr->weights[arc] : 1;
}

static netcentral_status copy_row(netcentral_context *ctx, const nci_part *part,
                                  const netcentral_reply *reply, const nci_answer *answer,
                                  partial_csr *d) {
    size_t end = answer->first + (answer->state == NCI_PRESENT ? answer->count : 0);
    for (size_t i = answer->first; i < end; i++) {
        double weight = d->weights ? reply->weights[i] : 1;
        if (!nci_weight_is_usable(weight))
            return nci_graph_refuse_weight(ctx, part->rows.graph, answer->node, reply->neighbors[i],
                                           weight);
        if (i > answer->first && reply->neighbors[i] <= reply->neighbors[i - 1])
            return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                            "a cluster needs rising rows, and row %" PRIu64
                            " is not; save the graph as a store",
                            answer->node);
        append(d, (uint32_t)reply->neighbors[i], weight);
    }
    d->offsets[answer->node - part->first + 1] = d->count;
    return NETCENTRAL_OK;
}

static netcentral_status copy_rows(netcentral_context *ctx, const nci_part *part,
                                   netcentral_reply *reply, partial_csr *d) {
    uint64_t end = (uint64_t)part->first + part->rows.node_count;
    NCI_TRY(make_room(ctx, part, d, 0));
    for (uint64_t v = part->first; v < end; v += NCI_BLOCK_ROWS) {
        uint64_t nodes[NCI_BLOCK_ROWS];
        size_t count = list_block(v, end, nodes);
        NCI_TRY(netcentral_context_poll(ctx, "reading", v - part->first, part->rows.node_count));
        NCI_TRY(nci_backend_lists(ctx, reply, part->rows.graph, nodes, count, NETCENTRAL_OUT));
        NCI_TRY(make_room(ctx, part, d, reply->neighbor_count));
        for (size_t i = 0; i < count; i++)
            NCI_TRY(copy_row(ctx, part, reply, &reply->answers[i], d));
    }
    return NETCENTRAL_OK;
}

static netcentral_status read_rows(netcentral_context *ctx, nci_part *part) {
    netcentral_reply reply = {0};
    partial_csr d = {0};
    netcentral_status status = copy_rows(ctx, part, &reply, &d);
    nci_reply_free(&reply);
    part->rows.csr = finish_csr(ctx, part, &d);
    return status;
}

/* An edge's hash is added at its lower end and taken away at its upper end, so all must cancel. */
static netcentral_status check_symmetry(netcentral_context *ctx, const nci_part *part) {
    const nci_csr *csr = &part->rows.csr;
    uint32_t balance = 0;
    for (uint64_t i = 0, v = part->first; i < csr->node_count; i++, v++)
        for (uint64_t arc = csr->offsets[i]; arc < csr->offsets[i + 1]; arc++) {
            uint64_t u = csr->targets[arc], bits;
            double weight = weight_of(csr, arc) + 0.0; /* -0 becomes 0 */
            memcpy(&bits, &weight, sizeof bits);
            uint32_t hash = (uint32_t)nci_mix(nci_mix(NCI_MIN(u, v) << 32 | NCI_MAX(u, v)) + bits);
            balance += hash * (uint32_t)((v < u) - (u < v));
        }
    uint64_t total = balance;
    NCI_TRY(nci_layout_count(ctx, &part->layout, &total));
    if ((uint32_t)total != 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "the two ends of some edge disagree: the graph is damaged, or the ranks "
                        "see different files");
    return NETCENTRAL_OK;
}

static size_t owner_of(const nci_part *part, uint32_t node) {
    size_t r;
    NCI_LOWER_BOUND(r, 0, part->cluster->rank_count - 1, part->bounds[r + 1] <= node);
    return r;
}

/* Sorts the arcs by the owners of their targets. `starts` is zeroed, and has two spare slots. */
static void address_arcs(const nci_part *part, uint64_t *starts, nci_edge *ends, double *weights) {
    const nci_csr *csr = &part->rows.csr;
    for (uint64_t arc = 0; arc < csr->arc_count; arc++)
        starts[owner_of(part, csr->targets[arc]) + 2]++;
    for (size_t r = 0; r < part->cluster->rank_count; r++)
        starts[r + 2] += starts[r + 1];
    for (uint32_t v = 0; v < csr->node_count; v++)
        for (uint64_t arc = csr->offsets[v]; arc < csr->offsets[v + 1]; arc++) {
            uint64_t at = starts[owner_of(part, csr->targets[arc]) + 1]++;
            ends[at] = (nci_edge){part->first + v, csr->targets[arc]};
            if (csr->weights)
                weights[at] = csr->weights[arc];
        }
}

/* The arcs that end at the own nodes, in rising order of source. Free them in any case. */
static netcentral_status exchange_arcs(netcentral_context *ctx, const nci_part *part,
                                       nci_edges *in) {
    const netcentral_cluster *cluster = part->cluster;
    const nci_csr *csr = &part->rows.csr;
    uint64_t *starts = NCI_NEW(ctx, uint64_t, cluster->rank_count + 2), *arrived[2] = {0};
    nci_edge *ends = NCI_NEW_RAW(ctx, nci_edge, csr->arc_count);
    double *weights = NCI_NEW_RAW(ctx, double, csr->weights ? csr->arc_count : 0);
    void *got[2] = {0};
    netcentral_status status = NETCENTRAL_ERROR_MEMORY;
    if (starts && ends && weights) {
        address_arcs(part, starts, ends, weights);
        status =
            nci_cluster_all_to_all(ctx, cluster, ends, starts, sizeof *ends, &got[0], &arrived[0]);
    }
    nci_free(ends);
    if (status == NETCENTRAL_OK && csr->weights)
        status = nci_cluster_all_to_all(ctx, cluster, weights, starts, sizeof *weights, &got[1],
                                        &arrived[1]);
    *in = (nci_edges){.ends = got[0],
                      .weights = got[1],
                      .count = status == NETCENTRAL_OK ? arrived[0][cluster->rank_count] : 0};
    nci_free(weights);
    nci_free(starts);
    nci_free(arrived[0]);
    nci_free(arrived[1]);
    return status;
}

static netcentral_status fill_transpose(netcentral_context *ctx, const nci_part *part,
                                        nci_edges *in, partial_csr *d) {
    NCI_TRY(exchange_arcs(ctx, part, in));
    NCI_TRY(make_room(ctx, part, d, in->count));
    for (size_t i = 0; i < in->count; i++)
        d->offsets[in->ends[i].target - part->first]++;
    for (size_t v = 0; v < part->rows.node_count; v++)
        d->offsets[v + 1] += d->offsets[v];
    for (size_t i = d->count = in->count; i-- > 0;) {
        uint64_t at = --d->offsets[in->ends[i].target - part->first];
        d->targets[at] = in->ends[i].source;
        if (d->weights && in->weights)
            d->weights[at] = in->weights[i];
    }
    return NETCENTRAL_OK;
}

static netcentral_status transpose(netcentral_context *ctx, const nci_part *part, nci_csr *csr) {
    nci_edges in;
    partial_csr d = {0};
    netcentral_status status = fill_transpose(ctx, part, &in, &d);
    nci_edges_free(&in);
    *csr = finish_csr(ctx, part, &d);
    return status;
}

static bool are_equal(const nci_csr *a, const nci_csr *b) {
    bool equal = memcmp(a->offsets, b->offsets, (a->node_count + 1) * sizeof *a->offsets) == 0;
    for (uint64_t arc = 0; equal && arc < a->arc_count; arc++)
        equal = a->targets[arc] == b->targets[arc] && weight_of(a, arc) == weight_of(b, arc);
    return equal;
}

static void merge_row(const nci_csr *out, const nci_csr *in, uint32_t row, uint32_t node,
                      partial_csr *d) {
    uint64_t a = out->offsets[row], b = in->offsets[row];
    while (a < out->offsets[row + 1] || b < in->offsets[row + 1]) {
        uint32_t to = a < out->offsets[row + 1] ? out->targets[a] : UINT32_MAX;
        uint32_t from = b < in->offsets[row + 1] ? in->targets[b] : UINT32_MAX;
        double forth = to <= from ? weight_of(out, a++) : 0;
        double back = from <= to ? weight_of(in, b++) : 0;
        append(d, NCI_MIN(to, from), NCI_MIN(to, from) == node ? forth : forth + back);
    }
    d->offsets[row + 1] = d->count;
}

/* By the rule of nci_csr_symmetrize. */
static netcentral_status merge(netcentral_context *ctx, nci_part *part, const nci_csr *in) {
    nci_csr *out = &part->rows.csr;
    uint64_t asymmetric = !are_equal(out, in);
    NCI_TRY(nci_layout_count(ctx, &part->layout, &asymmetric));
    if (!asymmetric)
        return NETCENTRAL_OK;
    partial_csr d = {0};
    netcentral_status status = make_room(ctx, part, &d, out->arc_count + in->arc_count);
    for (uint32_t row = 0; row < out->node_count && status == NETCENTRAL_OK; row++)
        merge_row(out, in, row, part->first + row, &d);
    nci_csr_free(out);
    *out = finish_csr(ctx, part, &d);
    return status;
}

static netcentral_status sum_rows(netcentral_context *ctx, nci_part *part) {
    const nci_csr *csr = &part->rows.csr;
    part->degrees = NCI_NEW(ctx, double, csr->node_count);
    if (!part->degrees)
        return NETCENTRAL_ERROR_MEMORY;
    for (uint32_t v = 0; v < csr->node_count; v++) {
        double degree = 0;
        for (uint64_t arc = csr->offsets[v]; arc < csr->offsets[v + 1]; arc++)
            degree += weight_of(csr, arc);
        char name[NCI_SHORT_NAME_SIZE];
        if (degree > 1e280 || (degree > 0 && degree < 1e-280))
            return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                            "the weights at node %s sum to %g, which is too extreme; rescale them",
                            nci_graph_short_name(ctx, part->rows.graph, part->first + v, name),
                            degree);
        part->degrees[v] = degree;
    }
    return NETCENTRAL_OK;
}

/* Leaves in `other` what the caller is to free. */
static netcentral_status make_view(netcentral_context *ctx, nci_part *part, nci_view view,
                                   nci_csr *other) {
    NCI_TRY(transpose(ctx, part, other));
    if (view == NCI_VIEW_UNDIRECTED)
        NCI_TRY(merge(ctx, part, other));
    NCI_TRY(sum_rows(ctx, part));
    if (view == NCI_VIEW_IN) {
        nci_csr out = part->rows.csr;
        part->rows.csr = *other;
        *other = out;
    }
    return NETCENTRAL_OK;
}

static netcentral_status orient(netcentral_context *ctx, nci_part *part, nci_view view) {
    assert(view == NCI_VIEW_IN || view == NCI_VIEW_UNDIRECTED);
    nci_csr other;
    netcentral_status status = make_view(ctx, part, view, &other);
    nci_csr_free(&other);
    return status;
}

netcentral_status nci_part_read(netcentral_context *ctx, nci_part *part, nci_view view) {
    const netcentral_graph *graph = part->rows.graph;
    if (!nci_graph_is_numbered(graph) || graph->backend.node_count > NCI_MAX_NODES)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "a cluster needs a graph with the ids 0 to n-1, and n at most %" PRIu32,
                        NCI_MAX_NODES);
    part->node_total = (uint32_t)graph->backend.node_count;
    uint64_t shape = nci_mix(graph->backend.flags << 32 | part->node_total);
    NCI_TRY(nci_cluster_compare(ctx, part->cluster, nci_mix(shape + graph->facts.edges), "graphs"));
    NCI_TRY(split(ctx, part));
    NCI_TRY(read_rows(ctx, part));
    if (nci_graph_is(graph, NETCENTRAL_DIRECTED))
        return orient(ctx, part, view);
    NCI_TRY(check_symmetry(ctx, part));
    return sum_rows(ctx, part);
}
