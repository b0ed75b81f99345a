/* Degrees and lists. Nodes are asked about in batches, and a batch is followed from page to page.
 */
#include "http/lookup.h"

static void clear_open_list(open_list *r) {
    if (!r)
        return;
    nci_id_table_free(&r->neighbors);
    nci_id_table_free(&r->targets);
    free(r->next);
}

void nci_http_free_open_lists(nci_http_session *session) {
    for (size_t i = 0; i < session->open_list_count; i++) {
        clear_open_list(session->open_lists[i]);
        free(session->open_lists[i]);
    }
    nci_addon_free(session->open_lists, &session->open_lists_charge);
}

static netcentral_status add_member(lookup *l, member *m, uint64_t node, uint64_t cursor) {
    nci_http_session *s = l->session;
    char digits[NCI_NAME_DIGITS];
    const char *name = nci_name_table_name(&s->names, node, digits);
    *m = (member){.node = node, .batch = SIZE_MAX, .degree = -1, .outcome = NCI_HTTP_OPEN};
    m->name = strdup(name ? name : "");
    m->slot = (size_t)(cursor & UINT32_MAX);
    if (m->slot > 0 && m->slot <= s->open_list_count) {
        m->open_list = s->open_lists[m->slot - 1];
        s->open_lists[m->slot - 1] = NULL;
    }
    if (!m->open_list) {
        m->slot = 0;
        m->outcome = cursor ? NCI_HTTP_FAILED : m->outcome;
        m->open_list = calloc(1, sizeof *m->open_list);
    }
    if (!m->name || !m->open_list)
        return ADDON_NO_MEMORY(l->ctx);
    if (name && nci_name_table_is_right(node) != l->call->about_right) {
        m->outcome = NCI_HTTP_OK; /* arcs run from left to right only */
        m->found = true;
        m->degree = 0;
    } else if (!nci_http_is_requestable(l, m->name)) {
        m->outcome = NCI_HTTP_GONE;
    }
    return NETCENTRAL_OK;
}

/* Records come in any order, and under the service's own spelling of a name. */
static const json_t *find_record(const lookup *l, const json_t *page, const member *m) {
    const json_t *nodes = json_object_get(page, "nodes"), *node, *alike = NULL;
    if (l->call->batch == 1)
        return json_array_get(nodes, 0);
    const char *alias = nci_http_text(json_object_get(page, "aliases"), m->name);
    for (size_t i = 0; (node = json_array_get(nodes, i)); i++) {
        const char *id = nci_http_text(node, "id"), *label = nci_http_text(node, "label");
        if (id && strcmp(id, alias ? alias : m->name) == 0)
            return node;
        if (label && strcmp(label, m->name) == 0 && !nci_name_table_is_integer(label))
            alike = node;
    }
    return alike;
}

static netcentral_status read_record(lookup *l, member *m, const json_t *node) {
    nci_http_session *s = l->session;
    const json_t *degree = json_object_get(node, l->direction == NETCENTRAL_IN ? "in" : "out");
    m->found |= !json_object_get(node, "gone");
    m->stub |= json_object_get(node, "stub") != NULL;
    m->degree = degree ? json_integer_value(degree) : m->degree;
    return nci_http_intern_neighbors(s, l->reply, node,
                                     s->profile.bipartite && !l->call->about_right,
                                     &m->open_list->neighbors, &m->fresh);
}

static netcentral_status read_page(lookup *l, size_t index, const json_t *page) {
    const json_t *nodes = json_object_get(page, "nodes"), *node;
    uint64_t id;
    for (size_t i = 0; l->call->items && (node = json_array_get(nodes, i)); i++)
        NCI_TRY(nci_http_intern_node(l->session, l->reply, node, l->call->about_right, &id));
    for (member *m = l->members; m < l->members + l->count; m++) {
        if (m->batch == index && (node = find_record(l, page, m)))
            NCI_TRY(read_record(l, m, node));
        m->absent |= m->batch == index && l->call->batch == 1 && !m->found;
    }
    return NETCENTRAL_OK;
}

/* Leaves in `next` the page to come, if there is one that has not been read. */
static netcentral_status find_next_page(lookup *l, open_list *pages, const nci_http_request *r) {
    const char *asked = r->key + strlen(l->call->name) + 1,
               *next = nci_http_text(r->record, "next");
    free(pages->next);
    pages->next = NULL;
    pages->pages++;
    if (!next)
        return NETCENTRAL_OK;
    NCI_TRY(nci_id_table_set(l->ctx, &pages->targets, nci_addon_hash(asked, strlen(asked)), 1));
    if (nci_id_table_get(&pages->targets, nci_addon_hash(next, strlen(next))))
        return NETCENTRAL_OK;
    pages->next = strdup(next);
    return pages->next ? NETCENTRAL_OK : ADDON_NO_MEMORY(l->ctx);
}

static netcentral_status take_reply(lookup *l, size_t index) {
    nci_http_request *r = &l->requests[index];
    open_list *pages = l->batches[index].pages;
    nci_http_outcome outcome = r->outcome;
    if (outcome == NCI_HTTP_OK) {
        NCI_TRY(read_page(l, index, r->record));
        NCI_TRY(find_next_page(l, pages, r));
        outcome = pages->next ? NCI_HTTP_OPEN : outcome;
    }
    /* The node was there a page ago, so it may be the cursor that is not found. */
    if (outcome == NCI_HTTP_GONE && pages->pages > 0)
        outcome = NCI_HTTP_FAILED;
    bool has_more = r->outcome == NCI_HTTP_OK && pages->next;
    if (has_more && pages->pages >= l->session->max_pages) {
        nci_notice(l->ctx, "gave up on %.160s: it has more pages than `max_pages`",
                   l->batches[index].first_target);
        outcome = NCI_HTTP_FAILED;
    }
    l->pages++;
    nci_http_request_clear(r);
    for (member *m = l->members; m < l->members + l->count; m++)
        m->outcome = m->batch == index ? outcome : m->outcome;
    /* The caller pages through a single node's list itself. */
    if (has_more && outcome == NCI_HTTP_OPEN && (l->call->batch > 1 || l->for_degrees))
        return nci_http_request_page(l, index, pages->next);
    nci_http_close_batch(l, index);
    return NETCENTRAL_OK;
}

/* Moves the open list to the session. The cursor names its place, and differs from page to page. */
static netcentral_status answer_more(lookup *l, member *m) {
    nci_http_session *s = l->session;
    if (!m->slot) {
        NCI_TRY(ADDON_RESERVE(l->ctx, s->open_lists, s->open_list_count, s->open_list_capacity,
                              s->open_lists_charge));
        m->slot = ++s->open_list_count;
    }
    open_list *r = s->open_lists[m->slot - 1] = m->open_list;
    m->open_list = NULL;
    if (!m->found)
        return NETCENTRAL_OK;
    NCI_TRY(netcentral_reply_neighbors(l->reply, m->node, m->fresh.ids, NULL, m->fresh.count));
    return netcentral_reply_more(l->reply, m->node,
                                 (r->pages + r->neighbors.count) << 32 | m->slot);
}

/* Where degrees would be counted, a whole list spares that. */
static netcentral_status answer_list(const lookup *l, const member *m) {
    NCI_TRY(netcentral_reply_neighbors(l->reply, m->node, m->fresh.ids, NULL, m->fresh.count));
    const nci_http_call *degree = &l->session->profile.degree[l->direction];
    if (degree->name && !degree->neighbors)
        return NETCENTRAL_OK;
    return netcentral_reply_hint(l->reply, m->node, l->direction, m->open_list->neighbors.count);
}

static netcentral_status answer(lookup *l, member *m) {
    if (m->outcome == NCI_HTTP_OPEN && !m->absent) {
        m->found &= l->call->batch == 1 || m->fresh.count > 0;
        return !l->for_degrees && (m->found || m->slot) ? answer_more(l, m) : NETCENTRAL_OK;
    }
    size_t length = m->open_list->neighbors.count;
    bool is_unlinked_stub =
        m->stub && length == 0 && !nci_id_table_get(&l->session->linked, m->node);
    if (l->as_hints)
        return m->outcome == NCI_HTTP_OK && m->found && !is_unlinked_stub
                   ? netcentral_reply_hint(l->reply, m->node, l->direction, length)
                   : NETCENTRAL_OK;
    if (m->outcome == NCI_HTTP_FAILED)
        return netcentral_reply_failed(l->reply, m->node);
    if (m->outcome == NCI_HTTP_GONE || !m->found || is_unlinked_stub)
        return netcentral_reply_gone(l->reply, m->node);
    if (!l->for_degrees)
        return answer_list(l, m);
    if (l->call->neighbors)
        return netcentral_reply_degree(l->reply, m->node, length);
    return m->degree < 0 ? netcentral_reply_failed(l->reply, m->node)
                         : netcentral_reply_degree(l->reply, m->node, (uint64_t)m->degree);
}

static netcentral_status run(lookup *l, const uint64_t *nodes, const uint64_t *cursors) {
    for (size_t i = 0; i < l->count; i++)
        NCI_TRY(add_member(l, &l->members[i], nodes[i], cursors ? cursors[i] : 0));

    netcentral_status stop = NETCENTRAL_OK;
    while (stop != NETCENTRAL_CANCELLED) {
        size_t count;
        NCI_TRY(nci_http_plan_round(l, &count));
        if (count == 0)
            break;
        netcentral_status status = nci_http_exchange(l->session, l->reply, l->requests, count);
        if (status == NETCENTRAL_BUDGET_SPENT || status == NETCENTRAL_CANCELLED)
            stop = status;
        else
            NCI_TRY(status);
        for (size_t i = 0; i < count; i++)
            if (l->requests[i].key)
                NCI_TRY(take_reply(l, i));
    }
    for (size_t i = 0; i < l->count; i++)
        NCI_TRY(answer(l, &l->members[i]));
    return stop;
}

static netcentral_status look_up(lookup *l, const uint64_t *nodes, const uint64_t *cursors) {
    l->ctx = netcentral_reply_context(l->reply);
    if (!l->call->name)
        return nci_fail(l->ctx, NETCENTRAL_ERROR_UNSUPPORTED, "the profile %s has no \"in\" call",
                        l->session->profile.name);
    l->members = calloc(l->count + 1, sizeof *l->members);
    l->batches = calloc(l->count + 1, sizeof *l->batches);
    l->requests = calloc(l->count + 1, sizeof *l->requests);
    bool ready = l->members && l->batches && l->requests;
    netcentral_status status = ready ? run(l, nodes, cursors) : ADDON_NO_MEMORY(l->ctx);
    for (size_t i = 0; ready && i < l->count; i++) {
        free(l->members[i].name);
        nci_id_list_free(&l->members[i].fresh);
        clear_open_list(l->members[i].open_list);
        free(l->members[i].open_list);
        free(l->batches[i].first_target);
        clear_open_list(&l->batches[i].own_pages);
        nci_http_request_clear(&l->requests[i]);
    }
    free(l->members);
    free(l->batches);
    free(l->requests);
    return status;
}

netcentral_status nci_http_degrees(void *user, const uint64_t *nodes, size_t count,
                                   int32_t direction, netcentral_reply *reply) {
    lookup l = {.session = user, .reply = reply, .direction = direction, .count = count};
    l.call = nci_http_degree_call(&l.session->profile, direction);
    l.for_degrees = true;
    return nci_http_hint_surplus(user, reply, look_up(&l, nodes, NULL));
}

netcentral_status nci_http_hint_degrees(nci_http_session *session, const nci_id_list *nodes,
                                        int32_t direction, netcentral_reply *reply) {
    lookup l = {.session = session, .reply = reply, .direction = direction, .count = nodes->count};
    l.call = nci_http_degree_call(&session->profile, direction);
    l.for_degrees = l.as_hints = true;
    return look_up(&l, nodes->ids, NULL);
}

netcentral_status nci_http_lists(void *user, const uint64_t *nodes, const uint64_t *cursors,
                                 size_t count, int32_t direction, netcentral_reply *reply) {
    lookup l = {.session = user, .reply = reply, .direction = direction, .count = count};
    l.call = &l.session->profile.list[direction];
    return nci_http_hint_surplus(user, reply, look_up(&l, nodes, cursors));
}
