/* The rows that an update replaces. The changes are sorted by row and target, and each row that
 * they touch is copied once, with its changes merged in. */
#include "storage/snapshot/changes.h"

#include "base/memory.h"
#include "base/order.h"

typedef struct edit {
    uint32_t row, target;
    double weight;
    uint32_t place; /* in the old row, of the first target that is not below this one */
    uint8_t action;
    bool was, is; /* whether the arc is there, before and after */
} edit;

typedef struct edits {
    edit *items, *spare;
    size_t count;
} edits;

static uint64_t key_of(const edit *e) {
    return (uint64_t)e->row << 32 | e->target;
}

/* A radix sort. It is stable, so the weights of an edge add in the same order at both ends. */
static void sort(edits *list) {
    uint64_t differing = 0;
    for (size_t i = 1; i < list->count; i++)
        differing |= key_of(&list->items[i]) ^ key_of(&list->items[0]);
    for (unsigned shift = 0; shift < 64; shift += 8) {
        size_t starts[257] = {0};
        if ((differing >> shift & 255) == 0)
            continue;
        for (size_t i = 0; i < list->count; i++)
            starts[(key_of(&list->items[i]) >> shift & 255) + 1]++;
        for (size_t digit = 1; digit < 256; digit++)
            starts[digit] += starts[digit - 1];
        for (size_t i = 0; i < list->count; i++)
            list->spare[starts[key_of(&list->items[i]) >> shift & 255]++] = list->items[i];
        *list = (edits){list->spare, list->items, list->count};
    }
}

static void list_arcs(const netcentral_changes *changes, edits *list) {
    bool directed = nci_snapshot_is(changes->old, NETCENTRAL_DIRECTED);
    for (int action = NETCENTRAL_REMOVE_EDGES; action <= NETCENTRAL_ADD_EDGES; action++) {
        for (size_t i = 0; i < changes->edge_count; i++) {
            const nci_edge_change *change = &changes->edges[i];
            uint32_t source = change->ends.source, target = change->ends.target;
            if (change->action != action)
                continue;
            list->items[list->count++] =
                (edit){source, target, change->weight, .action = (uint8_t)action};
            if (!directed && source != target)
                list->items[list->count++] =
                    (edit){target, source, change->weight, .action = (uint8_t)action};
        }
    }
}

/* Folds the edits of one row, from `next` on, into one for each arc that changes. Those are put
 * from *kept on. Returns the first edit of the next row. */
static size_t fold(const edits *list, size_t next, nci_row old, bool weighted, size_t *kept) {
    edit *items = list->items;
    size_t place = 0;
    for (uint32_t row = items[next].row; next < list->count && items[next].row == row;) {
        edit net = items[next];
        NCI_LOWER_BOUND(place, place, old.length, old.targets[place] < net.target);
        net.place = (uint32_t)place;
        net.is = net.was = place < old.length && old.targets[place] == net.target;
        net.weight = net.was && weighted ? old.weights[place] : 0;
        for (; next < list->count && key_of(&items[next]) == key_of(&net); next++) {
            bool adds = net.is && items[next].action == NETCENTRAL_ADD_EDGES;
            net.weight = adds ? net.weight + items[next].weight : items[next].weight;
            net.is = items[next].action != NETCENTRAL_REMOVE_EDGES;
        }
        if (net.is != net.was || (net.is && weighted))
            items[(*kept)++] = net;
    }
    return next;
}

static nci_item *merge_row(netcentral_context *ctx, nci_row old, bool weighted, const edit *nets,
                           size_t count) {
    uint64_t length = old.length;
    for (size_t i = 0; i < count; i++)
        length = length + nets[i].is - nets[i].was;
    nci_item *item = nci_item_new(ctx, (uint32_t)length,
                                  length * (sizeof(uint32_t) + (weighted ? sizeof(double) : 0)));
    if (!item)
        return NULL;
    double *weights = nci_item_bytes(item);
    uint32_t *targets = (uint32_t *)(void *)(weights + (weighted ? length : 0));
    for (size_t i = 0, from = 0, to = 0;; i++) {
        size_t same = (size_t)(i < count ? nets[i].place : old.length) - from;
        if (same)
            memcpy(targets + to, old.targets + from, same * sizeof *targets);
        if (same && weighted)
            memcpy(weights + to, old.weights + from, same * sizeof *weights);
        if (i == count)
            return item;
        from += same + nets[i].was;
        to += same;
        if (nets[i].is && weighted)
            weights[to] = nets[i].weight;
        if (nets[i].is)
            targets[to++] = nets[i].target;
    }
}

/* The rows lie all over memory, so their places and then their first lines are asked for early. */
NCI_ALWAYS_INLINE void prefetch(const nci_patch *patch, int direction, const edits *list,
                                size_t next) {
    enum { AHEAD = 4 };
    if (next + 2 * AHEAD < list->count)
        nci_patch_prefetch(patch, direction, list->items[next + 2 * AHEAD].row);
    if (next + AHEAD >= list->count)
        return;
    nci_row row = nci_patch_row(patch, direction, list->items[next + AHEAD].row);
    __builtin_prefetch(row.targets);
    __builtin_prefetch(row.weights);
}

/* Leaves in the list the arcs that changed. */
static netcentral_status replace_rows(netcentral_context *ctx, nci_patch *patch, int direction,
                                      edits *list) {
    size_t kept = 0;
    sort(list);
    for (size_t next = 0, rows = 1; next < list->count; rows++) {
        uint32_t node = list->items[next].row;
        size_t first = kept;
        prefetch(patch, direction, list, next);
        nci_row old = nci_patch_row(patch, direction, node);
        next = fold(list, next, old, patch->weighted, &kept);
        if (kept > first)
            NCI_TRY(nci_version_put(
                ctx, &patch->version, direction, node,
                merge_row(ctx, old, patch->weighted, list->items + first, kept - first)));
        if (rows % 4096 == 0)
            NCI_TRY(netcentral_context_poll(ctx, "updating", next, list->count));
    }
    list->count = kept;
    return NETCENTRAL_OK;
}

/* Without lists of in-neighbours, an item has a degree and no bytes. */
static netcentral_status replace_in_degrees(netcentral_context *ctx, nci_snapshot *snapshot,
                                            edits *list) {
    sort(list);
    for (size_t next = 0; next < list->count;) {
        uint32_t node = list->items[next].row, degree = nci_snapshot_in_degree(snapshot, node);
        for (; next < list->count && list->items[next].row == node; next++)
            degree = degree + list->items[next].is - list->items[next].was;
        NCI_TRY(nci_version_put(ctx, &snapshot->patch.version, NETCENTRAL_IN, node,
                                nci_item_new(ctx, degree, 0)));
    }
    return NETCENTRAL_OK;
}

static netcentral_status apply(netcentral_context *ctx, const netcentral_changes *changes,
                               nci_snapshot *snapshot, edits *list) {
    bool directed = nci_snapshot_is(snapshot, NETCENTRAL_DIRECTED);
    char from[NCI_SHORT_NAME_SIZE], to[NCI_SHORT_NAME_SIZE];
    list_arcs(changes, list);
    NCI_TRY(replace_rows(ctx, &snapshot->patch, NETCENTRAL_OUT, list));
    for (edit *net = list->items; net < list->items + list->count; net++) {
        if (net->is && isinf(net->weight))
            return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                            "the weights of the edge from %s to %s are too large to add",
                            nci_changes_name(ctx, changes, net->row, from),
                            nci_changes_name(ctx, changes, net->target, to));
        if (directed || net->row <= net->target)
            snapshot->edges = snapshot->edges + net->is - net->was;
        if (net->row == net->target)
            snapshot->self_loops = snapshot->self_loops + net->is - net->was;
        uint8_t action = net->is ? NETCENTRAL_SET_EDGES : NETCENTRAL_REMOVE_EDGES;
        *net = (edit){net->target, net->row, net->weight, 0, action, net->was, net->is};
    }
    if (!directed)
        return NETCENTRAL_OK;
    return snapshot->parts->in.offsets ? replace_rows(ctx, &snapshot->patch, NETCENTRAL_IN, list)
                                       : replace_in_degrees(ctx, snapshot, list);
}

netcentral_status nci_changes_apply_edges(netcentral_context *ctx,
                                          const netcentral_changes *changes,
                                          nci_snapshot *snapshot) {
    size_t most = changes->edge_count * (nci_snapshot_is(snapshot, NETCENTRAL_DIRECTED) ? 1 : 2);
    edit *room = NCI_NEW_RAW(ctx, edit, 2 * (uint64_t)most);
    if (!room)
        return NETCENTRAL_ERROR_MEMORY;
    netcentral_status status = apply(ctx, changes, snapshot, &(edits){room, room + most, 0});
    nci_free(room);
    return status;
}
