#include "graph/more_nodes.h"

#include "base/memory.h"
#include "graph/backend_call.h"

#include <string.h>

typedef struct extension {
    netcentral_graph *base;
    uint64_t first; /* the id of the first new node */
    nci_texts names;
    nci_text_index index;
    uint64_t *offsets[2]; /* by direction, where the base lends arrays */
} extension;

static const char *const sides[] = {"left:", "right:"};

static void release(void *user) {
    extension *self = user;
    netcentral_graph_free(self->base);
    nci_texts_free(&self->names);
    nci_text_index_free(&self->index);
    nci_free(self->offsets[NETCENTRAL_OUT]);
    nci_free(self->offsets[NETCENTRAL_IN]);
    nci_free(self);
}

static netcentral_status lend(void *user, int32_t direction, netcentral_reply *reply) {
    extension *self = user;
    const nci_csr *csr = &self->base->lent[direction];
    if (!csr->offsets)
        return NETCENTRAL_OK;
    NCI_TRY(nci_graph_verify(reply->ctx, self->base));
    uint64_t count = self->first + self->names.count;
    uint64_t *offsets = self->offsets[direction] = NCI_NEW_RAW(reply->ctx, uint64_t, count + 1);
    if (!offsets)
        return NETCENTRAL_ERROR_MEMORY;
    for (uint64_t node = 0; node <= count; node++)
        offsets[node] = csr->offsets[NCI_MIN(node, self->first)];
    return netcentral_reply_arrays(reply, offsets, csr->targets, csr->weights, csr->arc_count);
}

static netcentral_status copy_answer(netcentral_reply *reply, const netcentral_reply *from,
                                     const nci_answer *answer) {
    uint64_t node = answer->node;
    if (answer->state != NCI_PRESENT)
        return (answer->state == NCI_GONE ? netcentral_reply_gone : netcentral_reply_failed)(reply,
                                                                                             node);
    if (answer->degree != NCI_UNKNOWN)
        NCI_TRY(netcentral_reply_degree(reply, node, answer->degree));
    if (answer->listed)
        NCI_TRY(netcentral_reply_neighbors(
            reply, node, answer->count ? from->neighbors + answer->first : NULL,
            answer->count && from->weights ? from->weights + answer->first : NULL, answer->count));
    return answer->cursor ? netcentral_reply_more(reply, node, answer->cursor) : NETCENTRAL_OK;
}

/* Answers in the order asked, in which the reply finds its nodes at once. */
static netcentral_status merge_answers(const extension *self, const uint64_t *nodes, size_t count,
                                       const netcentral_reply *from, netcentral_reply *reply) {
    for (size_t i = 0, old = 0; i < count; i++) {
        if (nodes[i] >= self->first)
            NCI_TRY(reply->kind == NCI_CALL_DEGREES
                        ? netcentral_reply_degree(reply, nodes[i], 0)
                        : netcentral_reply_neighbors(reply, nodes[i], NULL, NULL, 0));
        else if (old < from->answer_count)
            NCI_TRY(copy_answer(reply, from, &from->answers[old++]));
    }
    for (const nci_hint *hint = from->hints; hint && hint < from->hints + from->hint_count; hint++)
        NCI_TRY(netcentral_reply_hint(reply, hint->node, hint->direction, hint->degree));
    return NETCENTRAL_OK;
}

/* Without cursors it looks up degrees. */
static netcentral_status neighbors_batch(void *user, const uint64_t *nodes, const uint64_t *cursors,
                                         size_t count, int32_t direction, netcentral_reply *reply) {
    const extension *self = user;
    uint64_t *old = NCI_NEW(reply->ctx, uint64_t, 2 * count);
    if (!old)
        return NETCENTRAL_ERROR_MEMORY;
    size_t asked = 0;
    for (size_t i = 0; i < count; i++) {
        old[asked] = nodes[i];
        old[count + asked] = cursors ? cursors[i] : 0;
        asked += nodes[i] < self->first;
    }
    netcentral_reply inner = {0};
    uint64_t left = netcentral_reply_requests_left(reply);
    netcentral_status status =
        cursors ? nci_backend_pages(reply->ctx, &inner, self->base, old, old + count, asked,
                                    direction, reply->page_size, left)
                : nci_backend_degrees(reply->ctx, &inner, self->base, old, asked, direction, left);
    reply->spent += inner.spent;
    if (status == NETCENTRAL_OK || nci_is_stop(status)) {
        netcentral_status merged = merge_answers(self, nodes, count, &inner, reply);
        status = merged ? merged : status;
    }
    nci_reply_free(&inner);
    nci_free(old);
    return status;
}

static netcentral_status degree_batch(void *user, const uint64_t *nodes, size_t count,
                                      int32_t direction, netcentral_reply *reply) {
    return neighbors_batch(user, nodes, NULL, count, direction, reply);
}

static netcentral_status pass_on(netcentral_reply *reply, const char *text) {
    return text ? netcentral_reply_text(reply, text, strlen(text)) : NETCENTRAL_OK;
}

static size_t side_length(const extension *self, const char *text, size_t length) {
    for (int side = 0; side < 2 && nci_graph_is(self->base, NETCENTRAL_BIPARTITE); side++)
        if (length > strlen(sides[side]) && !memcmp(text, sides[side], strlen(sides[side])))
            return strlen(sides[side]);
    return 0;
}

static netcentral_status name(void *user, uint64_t node, netcentral_reply *reply) {
    const extension *self = user;
    const char *text;
    if (node < self->first) {
        NCI_TRY(netcentral_graph_node_name(reply->ctx, self->base, node, &text));
        return pass_on(reply, text);
    }
    size_t length;
    text = nci_texts_get(&self->names, node - self->first, &length);
    size_t skipped = side_length(self, text, length);
    return netcentral_reply_text(reply, text + skipped, length - skipped);
}

/* A side may be left out of either the name that is asked for or the one that was added. */
static netcentral_status find_by_side(netcentral_context *ctx, const extension *self,
                                      const char *text, uint32_t *found) {
    size_t length = strlen(text), skipped = side_length(self, text, length);
    if (skipped) {
        *found = nci_text_index_find(&self->index, &self->names, text + skipped, length - skipped);
        return NETCENTRAL_OK;
    }
    char *spelled = NCI_NEW(ctx, char, length + sizeof "right:");
    if (!spelled)
        return NETCENTRAL_ERROR_MEMORY;
    uint32_t on[2];
    for (int side = 0; side < 2; side++) {
        size_t start = strlen(sides[side]);
        memcpy(spelled, sides[side], start + 1);
        memcpy(spelled + start, text, length + 1);
        on[side] = nci_text_index_find(&self->index, &self->names, spelled, start + length);
    }
    nci_free(spelled);
    *found = NCI_MIN(on[0], on[1]);
    if (on[0] != NCI_NONE && on[1] != NCI_NONE)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "both sides have a node \"%s\"; write left:%s or right:%s", text, text,
                        text);
    return NETCENTRAL_OK;
}

static netcentral_status find(void *user, const char *text, netcentral_reply *reply) {
    const extension *self = user;
    uint32_t found = nci_text_index_find(&self->index, &self->names, text, strlen(text));
    if (found == NCI_NONE) {
        uint64_t node;
        netcentral_status status = netcentral_graph_find_node(reply->ctx, self->base, text, &node);
        if (status != NETCENTRAL_ERROR_NOT_FOUND)
            return status ? status : netcentral_reply_node(reply, node);
        if (nci_graph_is(self->base, NETCENTRAL_BIPARTITE))
            NCI_TRY(find_by_side(reply->ctx, self, text, &found));
    }
    return found == NCI_NONE ? NETCENTRAL_OK : netcentral_reply_node(reply, self->first + found);
}

static netcentral_status attribute_key(void *user, size_t index, netcentral_reply *reply) {
    const char *key;
    NCI_TRY(netcentral_graph_attribute_key(reply->ctx, ((extension *)user)->base, index, &key));
    return pass_on(reply, key);
}

static const char *side_of(const extension *self, uint64_t node) {
    size_t length;
    const char *text = nci_texts_get(&self->names, node - self->first, &length);
    return side_length(self, text, length) == 0 ? "" : text[0] == 'l' ? "left" : "right";
}

static netcentral_status attribute(void *user, uint64_t node, const char *key,
                                   netcentral_reply *reply) {
    const extension *self = user;
    const char *value = NULL;
    if (node < self->first)
        NCI_TRY(netcentral_graph_attribute(reply->ctx, self->base, node, key, &value));
    else if (strcmp(key, NCI_SIDE_KEY) == 0)
        value = side_of(self, node);
    return pass_on(reply, value);
}

static netcentral_status verify(void *user, int32_t degrees_only, netcentral_reply *reply) {
    return nci_graph_verify_stored(reply->ctx, ((extension *)user)->base, degrees_only);
}

static netcentral_backend table_for(const extension *self) {
    const netcentral_backend *base = &self->base->backend;
    bool lent = true;
    for (int direction = NETCENTRAL_OUT; direction <= NETCENTRAL_IN; direction++)
        lent &= !nci_graph_has_lists(self->base, direction) ||
                self->base->lent[nci_graph_direction(self->base, direction)].offsets;
    return (netcentral_backend){
        .size = sizeof *base,
        .flags = base->flags & ~(uint64_t)(NETCENTRAL_BIASED | NETCENTRAL_PARTIAL_DRAWS),
        .node_count = self->first + self->names.count,
        .left_count = base->left_count,
        .batch_size = base->batch_size,
        .degrees_per_request = base->degrees_per_request,
        .lists_per_request = base->lists_per_request,
        .degree_batch = base->degree || base->degree_batch ? degree_batch : NULL,
        .neighbors_batch = lent ? NULL : neighbors_batch,
        .name = name,
        .find = find,
        .attribute_key = attribute_key,
        .attribute = attribute,
        .lend = lend,
        .verify = verify,
    };
}

netcentral_status nci_graph_with_more_nodes(netcentral_context *ctx, netcentral_graph *base,
                                            nci_texts *names, nci_text_index *index,
                                            netcentral_graph **graph) {
    netcentral_status status = nci_graph_compact(ctx, &base);
    extension *self = status == NETCENTRAL_OK ? NCI_NEW(ctx, extension, 1) : NULL;
    if (self) {
        *self = (extension){
            netcentral_graph_retain(base), base->backend.node_count, *names, *index, {NULL}};
    } else {
        nci_texts_free(names);
        nci_text_index_free(index);
    }
    *names = (nci_texts){0};
    *index = (nci_text_index){0};
    if (!self)
        return status ? status : NETCENTRAL_ERROR_MEMORY;
    netcentral_backend backend = table_for(self);
    NCI_TRY(netcentral_graph_from_backend(ctx, &backend, self, release, graph));
    (*graph)->facts = base->facts;
    (*graph)->late_left = base->late_left;
    atomic_store(&(*graph)->verified, atomic_load(&base->verified));
    for (int direction = NETCENTRAL_OUT; direction <= NETCENTRAL_IN; direction++)
        atomic_store(&(*graph)->audited[direction], atomic_load(&base->audited[direction]));
    return NETCENTRAL_OK;
}
