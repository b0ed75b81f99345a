/* Compaction: the content of a snapshot, in the parts that a fresh build would have. */
#include "storage/snapshot/snapshot.h"

#include "base/memory.h"
#include "storage/edge_attributes.h"
#include "storage/overlay.h"

typedef struct copy {
    const nci_snapshot *from;
    uint32_t *old_ids, *new_ids; /* NULL if the ids stay */
    nci_parts parts;
    nci_attribute_drafts drafts;
    uint32_t *removed_at; /* by arc: how much of the log precedes the edge's last addition */
} copy;

static uint32_t old_id(const copy *c, uint32_t node) {
    return c->old_ids ? c->old_ids[node] : node;
}

static uint32_t new_id(const copy *c, uint32_t node) {
    return c->new_ids && node != NCI_NONE ? c->new_ids[node] : node;
}

/* Each side keeps its order, and a row lies within one side, so rows still rise. */
static netcentral_status order_by_side(netcentral_context *ctx, copy *c) {
    const nci_snapshot *from = c->from;
    c->old_ids = NCI_NEW_RAW(ctx, uint32_t, from->node_count);
    c->new_ids = NCI_NEW_RAW(ctx, uint32_t, from->node_count);
    if (!c->old_ids || !c->new_ids)
        return NETCENTRAL_ERROR_MEMORY;
    c->parts.left_count = from->left_count + from->late_left_count;
    uint32_t next[2] = {(uint32_t)c->parts.left_count, 0};
    for (uint32_t node = 0; node < from->node_count; node++) {
        c->new_ids[node] = next[nci_snapshot_is_left(from, node)]++;
        c->old_ids[c->new_ids[node]] = node;
    }
    return NETCENTRAL_OK;
}

static netcentral_status copy_sides(netcentral_context *ctx, copy *c) {
    const nci_snapshot *from = c->from;
    bool *is_left = NCI_NEW_RAW(ctx, bool, from->node_count);
    c->parts.late_left = (nci_late_left){from->late_left_count, from->node_count, is_left};
    for (uint32_t node = 0; is_left && node < from->node_count; node++)
        is_left[node] = nci_snapshot_is_left(from, node);
    return is_left ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
}

static netcentral_status copy_rows(netcentral_context *ctx, const copy *c, int direction,
                                   nci_csr *csr) {
    enum { AHEAD = 8 };
    const nci_snapshot *from = c->from;
    const nci_patch *patch = &from->patch;
    uint64_t n = from->node_count;
    uint64_t arcs = nci_snapshot_is(from, NETCENTRAL_DIRECTED) ? from->edges
                                                               : 2 * from->edges - from->self_loops;
    uint64_t *offsets = NCI_NEW_RAW(ctx, uint64_t, n + 1);
    uint32_t *targets = NCI_NEW_RAW(ctx, uint32_t, arcs);
    double *weights = patch->weighted ? NCI_NEW_RAW(ctx, double, arcs) : NULL;
    *csr = (nci_csr){n, arcs, offsets, targets, weights};
    if (!offsets || !targets || (patch->weighted && !weights))
        return NETCENTRAL_ERROR_MEMORY;
    offsets[0] = 0;
    for (uint32_t node = 0; node < n; node++) {
        if (n - node > AHEAD)
            nci_patch_prefetch(patch, direction, old_id(c, node + AHEAD));
        nci_row row = nci_patch_row(patch, direction, old_id(c, node));
        offsets[node + 1] = offsets[node] + row.length;
        assert(offsets[node + 1] <= arcs);
        if (row.length)
            memcpy(targets + offsets[node], row.targets, row.length * sizeof *targets);
        if (row.length && weights)
            memcpy(weights + offsets[node], row.weights, row.length * sizeof *weights);
    }
    for (uint64_t arc = 0; c->new_ids && arc < arcs; arc++)
        targets[arc] = c->new_ids[targets[arc]];
    return NETCENTRAL_OK;
}

static netcentral_status copy_in_degrees(netcentral_context *ctx, copy *c) {
    uint32_t *degrees = NCI_NEW_RAW(ctx, uint32_t, c->from->node_count);
    c->parts.in_degrees = degrees;
    for (uint32_t node = 0; degrees && node < c->from->node_count; node++)
        degrees[node] = nci_snapshot_in_degree(c->from, old_id(c, node));
    return degrees ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
}

static bool number_of(const nci_snapshot *from, uint32_t node, uint64_t *number) {
    const nci_parts *base = from->parts;
    if (node < base->out.node_count && base->names.texts.count == 0) {
        *number = nci_names_number(&base->names, node);
        return true;
    }
    char digits[NCI_NUMBER_SIZE];
    size_t length;
    const char *name = nci_snapshot_name(from, node, digits, &length);
    return nci_parse_plain_integer(name, length, number);
}

/* Names are held as integers if those rise within each side, since they are then found by binary
 * search. */
static netcentral_status copy_names(netcentral_context *ctx, copy *c) {
    nci_names *names = &c->parts.names;
    uint64_t n = c->from->node_count, last = 0;
    bool rising = c->parts.late_left.count == 0, consecutive = true;
    for (uint32_t node = 0; rising && node < n; node++) {
        uint64_t number = 0;
        rising = number_of(c->from, old_id(c, node), &number) &&
                 (node == 0 || node == c->parts.left_count || number > last);
        consecutive &= node == 0 || (number > last && number - last == 1);
        last = number;
    }
    if (rising && consecutive) {
        names->first = last - (n - 1);
        return NETCENTRAL_OK;
    }
    if (rising) {
        uint64_t *numbers = NCI_NEW_RAW(ctx, uint64_t, n);
        names->numbers = numbers;
        for (uint32_t node = 0; numbers && node < n; node++)
            number_of(c->from, old_id(c, node), &numbers[node]);
        return numbers ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
    }
    for (uint32_t node = 0; node < n; node++) {
        char digits[NCI_NUMBER_SIZE];
        size_t length;
        const char *name = nci_snapshot_name(c->from, old_id(c, node), digits, &length);
        NCI_TRY(nci_texts_append(ctx, &names->texts, name, length));
    }
    return NETCENTRAL_OK;
}

/* The base's keys come first, so each has the draft of its own index. */
static netcentral_status start_drafts(netcentral_context *ctx, copy *c, bool of_edges) {
    nci_attribute_drafts *drafts = &c->drafts;
    nci_attribute_drafts_free(drafts);
    const char *key;
    for (uint32_t i = 0; (key = nci_snapshot_key(c->from, of_edges, i)); i++) {
        NCI_TRY(NCI_RESERVE_ZERO(ctx, drafts->items, drafts->capacity, i + 1));
        NCI_TRY(nci_texts_append(ctx, &drafts->keys.texts, key, strlen(key)));
        NCI_TRY(nci_text_index_add(ctx, &drafts->keys.index, &drafts->keys.texts, i));
    }
    return NETCENTRAL_OK;
}

static netcentral_status add_pair(netcentral_context *ctx, copy *c, uint32_t row, const char *key) {
    const char *value = nci_next_text(key);
    return nci_attribute_drafts_add(ctx, &c->drafts, key, row, value, strlen(value));
}

static netcentral_status copy_node_values(netcentral_context *ctx, copy *c) {
    const nci_snapshot *from = c->from;
    NCI_TRY(start_drafts(ctx, c, false));
    for (size_t k = 0; k < from->parts->attribute_count; k++) {
        const nci_attribute *attribute = &from->parts->attributes[k];
        bool has_default = nci_attribute_has_default(attribute);
        for (size_t i = 0, length; i < attribute->values.count; i++) {
            const char *value = nci_texts_get(&attribute->values, i, &length);
            uint32_t node = new_id(c, nci_attribute_row(attribute, i));
            if (length > 0 || has_default)
                NCI_TRY(nci_attribute_draft_add(ctx, &c->drafts.items[k], node, value, length));
        }
    }
    for (uint32_t node = 0; node < from->node_count; node++) {
        const nci_item *item = nci_snapshot_item(from, NCI_NODE_VALUES, node);
        for (const char *key = NULL; (key = nci_next_pair(item, key));)
            NCI_TRY(add_pair(ctx, c, new_id(c, node), key));
    }
    return nci_attribute_drafts_finish(ctx, &c->drafts, from->node_count, &c->parts.attributes,
                                       &c->parts.attribute_count);
}

/* The row of an edge's values in the copy, or NCI_NONE if it is not there. */
static uint32_t arc_of(const copy *c, nci_edge edge) {
    uint64_t arc;
    bool found =
        nci_parts_find_edge(&c->parts, new_id(c, edge.source), new_id(c, edge.target), &arc);
    return found ? (uint32_t)arc : NCI_NONE;
}

static netcentral_status copy_edge_attribute(netcentral_context *ctx, copy *c, size_t index) {
    const nci_csr *out = &c->from->parts->out;
    const nci_attribute *attribute = &c->from->parts->edge_attributes[index];
    bool has_default = nci_attribute_has_default(attribute);
    uint32_t source = 0;
    for (size_t i = 0, length; i < attribute->values.count; i++) {
        const char *value = nci_texts_get(&attribute->values, i, &length);
        uint32_t arc = nci_attribute_row(attribute, i);
        if (length == 0 && !has_default)
            continue;
        if (arc != NCI_NONE) {
            while (out->offsets[source + 1] <= arc)
                source++;
            arc = arc_of(c, (nci_edge){source, out->targets[arc]});
            if (arc == NCI_NONE || c->removed_at[arc] > 0)
                continue;
        }
        NCI_TRY(nci_attribute_draft_add(ctx, &c->drafts.items[index], arc, value, length));
    }
    return NETCENTRAL_OK;
}

static const char *read_log(const copy *c, uint32_t position, uint32_t *arc) {
    const nci_edge *edge = nci_item_bytes(nci_snapshot_item(c->from, NCI_EDGE_LOG, position));
    *arc = arc_of(c, *edge);
    return (const char *)(edge + 1);
}

static netcentral_status copy_edge_values(netcentral_context *ctx, copy *c) {
    const nci_snapshot *from = c->from;
    uint32_t arc;
    if (c->parts.out.arc_count >= NCI_NONE)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "attributes of edges need fewer than %" PRIu32 " arcs", NCI_NONE);
    NCI_TRY(start_drafts(ctx, c, true));
    if (!(c->removed_at = NCI_NEW(ctx, uint32_t, c->parts.out.arc_count)))
        return NETCENTRAL_ERROR_MEMORY;
    for (uint32_t i = 0; i < from->log_length; i++)
        if (!*read_log(c, i, &arc) && arc != NCI_NONE)
            c->removed_at[arc] = i + 1;
    for (size_t index = 0; index < from->parts->edge_attribute_count; index++)
        NCI_TRY(copy_edge_attribute(ctx, c, index));
    for (uint32_t i = 0; i < from->log_length; i++) {
        const char *key = read_log(c, i, &arc);
        if (arc != NCI_NONE && i >= c->removed_at[arc])
            NCI_TRY(add_pair(ctx, c, arc, key));
    }
    return nci_attribute_drafts_finish(ctx, &c->drafts, c->parts.out.arc_count,
                                       &c->parts.edge_attributes, &c->parts.edge_attribute_count);
}

static netcentral_status fill(netcentral_context *ctx, copy *c, bool by_side) {
    const nci_snapshot *from = c->from;
    c->parts = (nci_parts){
        .flags = from->parts->flags,
        .left_count = from->left_count,
        .facts = {.counted = true, .edges = from->edges, .self_loops = from->self_loops}};
    nci_report_keep_columns(&c->parts.facts.report, &from->base->facts.report);
    if (from->late_left_count > 0)
        NCI_TRY((by_side ? order_by_side : copy_sides)(ctx, c));
    NCI_TRY(copy_rows(ctx, c, NETCENTRAL_OUT, &c->parts.out));
    if (from->parts->in.offsets)
        NCI_TRY(copy_rows(ctx, c, NETCENTRAL_IN, &c->parts.in));
    if (nci_snapshot_is(from, NETCENTRAL_DIRECTED))
        NCI_TRY(copy_in_degrees(ctx, c));
    NCI_TRY(copy_names(ctx, c));
    NCI_TRY(copy_node_values(ctx, c));
    return nci_snapshot_key(from, true, 0) ? copy_edge_values(ctx, c) : NETCENTRAL_OK;
}

netcentral_status nci_snapshot_copy(netcentral_context *ctx, const nci_snapshot *snapshot,
                                    bool by_side, netcentral_graph **graph) {
    copy c = {.from = snapshot};
    netcentral_status status = fill(ctx, &c, by_side);
    nci_free(c.old_ids);
    nci_free(c.new_ids);
    nci_free(c.removed_at);
    nci_attribute_drafts_free(&c.drafts);
    if (status == NETCENTRAL_OK)
        return nci_graph_from_parts(ctx, &c.parts, NULL, graph);
    nci_parts_free(&c.parts);
    return status;
}

netcentral_status nci_graph_by_side(netcentral_context *ctx, netcentral_graph *graph,
                                    netcentral_graph **ordered) {
    netcentral_graph *held;
    nci_snapshot view;
    if (graph->late_left.count == 0) {
        *ordered = netcentral_graph_retain(graph);
        return NETCENTRAL_OK;
    }
    NCI_TRY(nci_snapshot_hold(ctx, graph, &held));
    netcentral_status status = nci_snapshot_copy(ctx, nci_snapshot_of(held, &view), true, ordered);
    netcentral_graph_free(held);
    return status;
}
