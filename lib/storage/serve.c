/* The backend that serves a graph's parts, in memory or mapped. Its rows are lent, so only
 * degrees and names go through callbacks, and the single rows of an owner that reads them. */
#include "storage/parts.h"

#include "base/memory.h"
#include "base/number.h"
#include "graph/reply.h"
#include "os/thread.h"

#include <string.h>

typedef struct server {
    nci_parts parts;
    nci_parts_owner owner;
    atomic_bool degrees_verified, all_verified;
    nci_mutex index_lock;
    atomic_bool indexed;
    nci_text_index indexes[2]; /* of string names by side, built by the first search */
    nci_key_index keys;
    atomic_int *types; /* by attribute of the nodes, then of the edges; 0 until it is known */
} server;

static void release_parts(nci_parts *parts, const nci_parts_owner *owner) {
    if (owner->release)
        owner->release(owner->user, parts);
    *parts = (nci_parts){0};
}

static void free_own_parts(void *user, nci_parts *parts) {
    (void)user;
    nci_parts_free(parts);
}

static void release(void *user) {
    server *self = user;
    release_parts(&self->parts, &self->owner);
    nci_text_index_free(&self->indexes[0]);
    nci_text_index_free(&self->indexes[1]);
    nci_key_index_free(&self->keys);
    nci_free(self->types);
    nci_mutex_destroy(&self->index_lock);
    nci_free(self);
}

static netcentral_status lend(void *user, int32_t direction, netcentral_reply *reply) {
    const server *self = user;
    const nci_csr *csr = direction == NETCENTRAL_OUT ? &self->parts.out : &self->parts.in;
    if (!csr->offsets)
        return NETCENTRAL_OK;
    return netcentral_reply_arrays(reply, csr->offsets, csr->targets, csr->weights, csr->arc_count);
}

static bool is_direct(const server *self, const atomic_bool *verified) {
    return !self->owner.read || atomic_load_explicit(verified, memory_order_relaxed);
}

/* `verified` is the flag under which the bytes need no further check. */
static inline netcentral_status fetch(netcentral_context *ctx, const server *self,
                                      const atomic_bool *verified, const void *address, size_t size,
                                      void *copy) {
    if (!is_direct(self, verified))
        return self->owner.read(ctx, self->owner.user, address, size, copy);
    memcpy(copy, address, size);
    return NETCENTRAL_OK;
}

static netcentral_status refuse(netcentral_context *ctx, const char *what, uint64_t node) {
    return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                    "damaged graph: %s of node %" PRIu64 " is out of bounds", what, node);
}

static inline netcentral_status find_row(netcentral_context *ctx, const server *self,
                                         const nci_csr *csr, uint64_t node, uint64_t row[2]) {
    NCI_TRY(fetch(ctx, self, &self->degrees_verified, csr->offsets + node, 2 * sizeof *row, row));
    bool sound = row[0] <= row[1] && row[1] <= csr->arc_count && row[1] - row[0] <= csr->node_count;
    return sound ? NETCENTRAL_OK : refuse(ctx, "the row", node);
}

static netcentral_status degree_batch(void *user, const uint64_t *nodes, size_t count,
                                      int32_t direction, netcentral_reply *reply) {
    const server *self = user;
    const nci_parts *parts = &self->parts;
    nci_answer *answers = reply->answers + reply->latest;
    for (size_t i = 0; i < count; i++) {
        uint64_t row[2];
        uint32_t in_degree;
        if (direction == NETCENTRAL_OUT) {
            NCI_TRY(find_row(reply->ctx, self, &parts->out, nodes[i], row));
            answers[i].degree = row[1] - row[0];
            continue;
        }
        NCI_TRY(fetch(reply->ctx, self, &self->degrees_verified, parts->in_degrees + nodes[i],
                      sizeof in_degree, &in_degree));
        if (in_degree > parts->out.node_count)
            return refuse(reply->ctx, "the in-degree", nodes[i]);
        answers[i].degree = in_degree;
    }
    return NETCENTRAL_OK;
}

/* Appends the arcs from `first` up to `end` to an answer, a few at a time. */
static netcentral_status copy_arcs(netcentral_reply *reply, const server *self, const nci_csr *csr,
                                   size_t answer, uint64_t first, uint64_t end) {
    enum { STEP = 1024 };
    uint32_t targets[STEP];
    double weights[STEP];
    if (first == end)
        return nci_reply_row(reply, answer, NULL, NULL, 0);
    for (uint64_t least = 0; first < end; first += STEP) {
        size_t count = (size_t)NCI_MIN(STEP, end - first);
        NCI_TRY(fetch(reply->ctx, self, &self->all_verified, csr->targets + first,
                      count * sizeof *targets, targets));
        if (csr->weights)
            NCI_TRY(fetch(reply->ctx, self, &self->all_verified, csr->weights + first,
                          count * sizeof *weights, weights));
        for (size_t i = 0; i < count; least = targets[i++] + 1)
            if (targets[i] < least || targets[i] >= csr->node_count)
                return refuse(reply->ctx, "a neighbour", reply->answers[answer].node);
        NCI_TRY(nci_reply_row(reply, answer, targets, csr->weights ? weights : NULL, count));
    }
    return NETCENTRAL_OK;
}

/* Pages are those of a lent row, so a crawl costs the same either way. */
static netcentral_status neighbors_batch(void *user, const uint64_t *nodes, const uint64_t *cursors,
                                         size_t count, int32_t direction, netcentral_reply *reply) {
    const server *self = user;
    const nci_csr *csr = direction == NETCENTRAL_OUT ? &self->parts.out : &self->parts.in;
    for (size_t i = 0, answer = reply->latest; i < count; i++, answer++) {
        uint64_t row[2];
        NCI_TRY(find_row(reply->ctx, self, csr, nodes[i], row));
        uint64_t first = NCI_MIN(row[0] + cursors[i], row[1]);
        uint64_t length = NCI_MIN(row[1] - first, reply->page_size);
        reply->answers[answer].cursor = first + length < row[1] ? cursors[i] + length : 0;
        NCI_TRY(copy_arcs(reply, self, csr, answer, first, first + length));
    }
    return NETCENTRAL_OK;
}

static netcentral_status reply_text(netcentral_reply *reply, const server *self,
                                    const nci_texts *texts, uint64_t node, bool empty_is_absent) {
    netcentral_context *ctx = reply->ctx;
    uint64_t ends[2] = {0, 0};
    size_t before = node > 0;
    if (node < texts->count)
        NCI_TRY(fetch(ctx, self, &self->all_verified, texts->ends + node - before,
                      (1 + before) * sizeof *ends, ends + 1 - before));
    if (node >= texts->count || ends[0] > ends[1] || ends[1] > texts->byte_count)
        return refuse(ctx, "a text", node);
    size_t length = (size_t)(ends[1] - ends[0]);
    if (length == 0)
        return empty_is_absent ? NETCENTRAL_OK : netcentral_reply_text(reply, "", 0);
    if (is_direct(self, &self->all_verified))
        return netcentral_reply_text(reply, texts->bytes + ends[0], length);

    char *copy = NCI_NEW_RAW(ctx, char, length);
    if (!copy)
        return NETCENTRAL_ERROR_MEMORY;
    netcentral_status status =
        self->owner.read(ctx, self->owner.user, texts->bytes + ends[0], length, copy);
    if (status == NETCENTRAL_OK)
        status = netcentral_reply_text(reply, copy, length);
    nci_free(copy);
    return status;
}

static netcentral_status name(void *user, uint64_t node, netcentral_reply *reply) {
    const server *self = user;
    const nci_names *names = &self->parts.names;
    if (names->texts.count)
        return reply_text(reply, self, &names->texts, node, false);
    char digits[NCI_NUMBER_SIZE];
    uint64_t number = names->first + node;
    if (names->numbers)
        NCI_TRY(fetch(reply->ctx, self, &self->all_verified, names->numbers + node, sizeof number,
                      &number));
    return netcentral_reply_text(reply, digits, nci_format_integer(number, digits));
}

/* After this, the texts may be read where they lie. */
static netcentral_status check_texts(netcentral_context *ctx, const server *self,
                                     const nci_texts *texts) {
    const nci_parts_owner *owner = &self->owner;
    if (is_direct(self, &self->all_verified) || texts->count == 0)
        return NETCENTRAL_OK;
    NCI_TRY(owner->read(ctx, owner->user, texts->ends, texts->count * sizeof(uint64_t), NULL));
    return owner->read(ctx, owner->user, texts->bytes, texts->byte_count, NULL);
}

static netcentral_status index_names(netcentral_context *ctx, server *self) {
    const nci_texts *texts = &self->parts.names.texts;
    netcentral_status status = NETCENTRAL_OK;
    if (atomic_load(&self->indexed) || texts->count == 0)
        return status;
    NCI_TRY(check_texts(ctx, self, texts));
    nci_mutex_lock(&self->index_lock);
    size_t next = self->indexes[0].count + self->indexes[1].count;
    for (const bool *is_left = self->parts.late_left.is_left;
         next < texts->count && status == NETCENTRAL_OK; next++) {
        bool left = is_left ? is_left[next] : next < self->parts.left_count;
        status = nci_text_index_add(ctx, &self->indexes[!left], texts, (uint32_t)next);
    }
    atomic_store(&self->indexed, status == NETCENTRAL_OK);
    nci_mutex_unlock(&self->index_lock);
    return status;
}

/* Binary search among rising integers of 4 or 8 bytes, which checks each page that it reads.
 * *position is NCI_NONE if `wanted` is not there. */
static inline netcentral_status search(netcentral_context *ctx, const server *self,
                                       const void *integers, size_t size, uint64_t low,
                                       uint64_t high, uint64_t wanted, uint32_t *position) {
    for (*position = NCI_NONE; low < high && *position == NCI_NONE;) {
        uint64_t middle = low + (high - low) / 2;
        union {
            uint32_t narrow;
            uint64_t wide;
        } read = {.wide = 0};
        NCI_TRY(fetch(ctx, self, &self->all_verified, (const char *)integers + middle * size, size,
                      &read));
        uint64_t found = size == sizeof read.narrow ? read.narrow : read.wide;
        if (found == wanted)
            *position = (uint32_t)middle;
        else if (found < wanted)
            low = middle + 1;
        else
            high = middle;
    }
    return NETCENTRAL_OK;
}

/* A graph that is not bipartite has all its nodes on side 1. */
static netcentral_status find_on_side(netcentral_context *ctx, const server *self, int side,
                                      const char *text, uint32_t *node) {
    const nci_names *names = &self->parts.names;
    uint64_t wanted, low = side ? self->parts.left_count : 0;
    uint64_t high = side ? self->parts.out.node_count : self->parts.left_count;
    *node = NCI_NONE;
    if (names->texts.count)
        *node = nci_text_index_find(&self->indexes[side], &names->texts, text, strlen(text));
    if (names->texts.count || !nci_parse_plain_integer(text, strlen(text), &wanted))
        return NETCENTRAL_OK;
    if (!names->numbers && wanted >= names->first) {
        uint64_t place = wanted - names->first;
        *node = place >= low && place < high ? (uint32_t)place : NCI_NONE;
    }
    return names->numbers
               ? search(ctx, self, names->numbers, sizeof *names->numbers, low, high, wanted, node)
               : NETCENTRAL_OK;
}

static netcentral_status search_names(netcentral_context *ctx, const void *user, bool left,
                                      const char *text, uint32_t *node) {
    server *self = (server *)user;
    NCI_TRY(index_names(ctx, self));
    return find_on_side(ctx, self, !left, text, node);
}

netcentral_status nci_graph_find_on_side(netcentral_context *ctx, const netcentral_graph *graph,
                                         bool left, const char *name, uint32_t *node) {
    return search_names(ctx, graph->user, left, name, node);
}

netcentral_status nci_reply_with_search(netcentral_reply *reply, nci_side_search *search_side,
                                        const void *user, const char *text) {
    static const char *const prefixes[] = {"left:", "right:"};
    netcentral_context *ctx = reply->ctx;
    /* A side comes first, so that every node can be named, also beside one called "left:x". */
    uint32_t left, right, node = NCI_NONE;
    for (int side = 0; side < 2; side++) {
        size_t length = strlen(prefixes[side]);
        if (nci_graph_is(reply->graph, NETCENTRAL_BIPARTITE) &&
            !strncmp(text, prefixes[side], length))
            NCI_TRY(search_side(ctx, user, side == 0, text + length, &node));
    }
    if (node != NCI_NONE)
        return netcentral_reply_node(reply, node);

    NCI_TRY(search_side(ctx, user, true, text, &left));
    NCI_TRY(search_side(ctx, user, false, text, &right));
    if (left != NCI_NONE && right != NCI_NONE)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "both sides have a node \"%s\"; write left:%s or right:%s", text, text,
                        text);
    node = NCI_MIN(left, right);
    return node == NCI_NONE ? NETCENTRAL_OK : netcentral_reply_node(reply, node);
}

static netcentral_status find(void *user, const char *text, netcentral_reply *reply) {
    return nci_reply_with_search(reply, search_names, user, text);
}

netcentral_status nci_reply_with_late_side(netcentral_reply *reply, uint64_t node) {
    bool late = node >= reply->graph->backend.left_count && nci_graph_is_left(reply->graph, node);
    return late ? netcentral_reply_text(reply, "left", strlen("left")) : NETCENTRAL_OK;
}

const nci_attribute *nci_graph_find_attribute(const netcentral_graph *graph, const char *key) {
    const server *self = graph->user;
    uint32_t index = nci_text_index_find(&self->keys.index, &self->keys.texts, key, strlen(key));
    return index == NCI_NONE ? NULL : &self->parts.attributes[index];
}

static netcentral_status attribute_key(void *user, size_t index, netcentral_reply *reply) {
    const nci_parts *parts = &((const server *)user)->parts;
    if (index >= parts->attribute_count)
        return NETCENTRAL_OK;
    const char *key = parts->attributes[index].key;
    return netcentral_reply_text(reply, key, strlen(key));
}

static netcentral_status attribute(void *user, uint64_t node, const char *key,
                                   netcentral_reply *reply) {
    const server *self = user;
    const nci_attribute *found = nci_graph_find_attribute(reply->graph, key);
    if (!found)
        return strcmp(key, NCI_SIDE_KEY) ? NETCENTRAL_OK : nci_reply_with_late_side(reply, node);
    if (!found->rows)
        return reply_text(reply, self, &found->values, node, true);
    uint32_t position;
    size_t size = sizeof *found->rows, count = found->values.count;
    NCI_TRY(search(reply->ctx, self, found->rows, size, 0, count, node, &position));
    if (position == NCI_NONE) /* the default's row */
        NCI_TRY(search(reply->ctx, self, found->rows, size, 0, count, NCI_NONE, &position));
    return position == NCI_NONE ? NETCENTRAL_OK
                                : reply_text(reply, self, &found->values, position, true);
}

static netcentral_status verify(void *user, int32_t degrees_only, netcentral_reply *reply) {
    server *self = user;
    NCI_TRY(self->owner.verify(reply->ctx, self->owner.user, degrees_only));
    atomic_store(&self->degrees_verified, true);
    if (!degrees_only)
        atomic_store(&self->all_verified, true);
    return NETCENTRAL_OK;
}

netcentral_status nci_graph_from_parts(netcentral_context *ctx, nci_parts *parts,
                                       const nci_parts_owner *owner, netcentral_graph **graph) {
    nci_parts_owner chosen = owner ? *owner : (nci_parts_owner){.release = free_own_parts};
    server *self = NCI_NEW(ctx, server, 1);
    if (!self) {
        release_parts(parts, &chosen);
        return NETCENTRAL_ERROR_MEMORY;
    }
    self->parts = *parts;
    self->owner = chosen;
    nci_mutex_init(&self->index_lock);
    *parts = (nci_parts){0};
    if (!(self->parts.flags & NETCENTRAL_BIPARTITE))
        self->parts.left_count = 0;

    size_t keys = self->parts.attribute_count;
    self->types = NCI_NEW(ctx, atomic_int, keys + self->parts.edge_attribute_count);
    netcentral_status status =
        self->types ? nci_key_index_build(ctx, self->parts.attributes, keys, &self->keys)
                    : NETCENTRAL_ERROR_MEMORY;
    if (status != NETCENTRAL_OK) {
        release(self);
        return status;
    }

    bool has_in_degrees = self->parts.in_degrees != NULL;
    netcentral_backend backend = {
        .size = sizeof backend,
        .flags = self->parts.flags | NETCENTRAL_CONCURRENT |
                 (has_in_degrees ? NETCENTRAL_IN_DEGREES : 0),
        .node_count = self->parts.out.node_count,
        .left_count = self->parts.left_count,
        .degree_batch = has_in_degrees || self->owner.read ? degree_batch : NULL,
        .neighbors_batch = self->owner.read ? neighbors_batch : NULL,
        .name = name,
        .find = find,
        .attribute_key = attribute_key,
        .attribute = attribute,
        .lend = lend,
        .verify = self->owner.verify ? verify : NULL,
    };
    NCI_TRY(netcentral_graph_from_backend(ctx, &backend, self, release, graph));
    (*graph)->pages = self->owner.pages;
    (*graph)->late_left = self->parts.late_left;
    (*graph)->facts = self->parts.facts;
    atomic_store(&(*graph)->verified, !owner);
    return NETCENTRAL_OK;
}

const nci_parts *nci_graph_parts(const netcentral_graph *graph) {
    return graph->backend.lend == lend ? &((const server *)graph->user)->parts : NULL;
}

netcentral_status nci_graph_attribute_type(netcentral_context *ctx, const netcentral_graph *graph,
                                           bool of_edges, size_t index, int32_t *type) {
    const server *self = graph->user;
    const nci_parts *parts = &self->parts;
    const nci_attribute *typed = &(of_edges ? parts->edge_attributes : parts->attributes)[index];
    atomic_int *known = &self->types[of_edges ? parts->attribute_count + index : index];
    if (!atomic_load(known)) {
        NCI_TRY(check_texts(ctx, self, &typed->values));
        atomic_store(known, nci_attribute_type(typed));
    }
    *type = atomic_load(known);
    return NETCENTRAL_OK;
}
