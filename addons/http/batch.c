/* Forms the requests of a look-up. A node that was in an earlier batch of the journal is taken from
 * that one, whichever nodes it is requested with now. */
#include "http/lookup.h"

enum {
    LONG_TARGET = 4000, /* a batch ends here, well below what servers take */
    FIRST_WINDOW = 8,   /* paged batches that are open before any has ended */
    CAUTION = 4         /* times their likely cost, which the budget must hold */
};

/* No escape keeps "." and ".." in a path from being read as steps, nor hides a character that the
 * service itself splits at. */
bool nci_http_is_requestable(const lookup *l, const char *name) {
    const char *reserved = l->session->profile.reserved, *url = l->call->url;
    if (!*name || (reserved && strpbrk(name, reserved)))
        return false;
    if (strchr(url, '{') > url + strcspn(url, "?"))
        return true;
    const char *separators = strstr(url, "{path}") ? "/" : "";
    for (const char *part = name;; part += strcspn(part, separators) + 1) {
        size_t length = strcspn(part, separators);
        if (length <= 2 && strspn(part, ".") == length)
            return false;
        if (!part[length])
            return true;
    }
}

/* Whether degrees are found by reading lists to their end. */
static bool counts_lists(const lookup *l) {
    return l->for_degrees && l->call->neighbors;
}

static const char *earlier_batch(const lookup *l, const member *m) {
    return nci_http_journal_batch(&l->session->journal, l->call->name, m->name);
}

static bool is_unplaced(const member *m) {
    return m->outcome == NCI_HTTP_OPEN && m->batch == SIZE_MAX;
}

static json_int_t batch_limit(const lookup *l) {
    json_int_t learned = l->session->counting[l->direction].size;
    if (!counts_lists(l) || !l->call->is_paged || learned >= l->call->batch)
        return l->call->batch;
    return learned > 1 ? learned : 1;
}

/* Puts the next nodes that no earlier batch has into the new one, and returns its target. */
static char *fill_batch(lookup *l, size_t first, json_t *asked) {
    const nci_http_call *call = l->call;
    bool is_path = strstr(call->url, "{path}");
    nci_string ids = {0};
    json_int_t taken = 0, most = batch_limit(l);
    for (size_t i = first; i < l->count && taken < most && ids.length < LONG_TARGET; i++) {
        member *m = &l->members[i];
        if (!is_unplaced(m) || earlier_batch(l, m))
            continue;
        m->batch = l->batch_count;
        nci_string_print(&ids, "%s", taken++ ? call->separator : "");
        nci_http_escape(&ids, m->name, is_path ? "/" : "");
        ids.failed |= asked && json_array_append_new(asked, json_string(m->name)) != 0;
    }
    l->batches[l->batch_count].size = taken;
    char *list = nci_string_take(&ids);
    char *route = nci_http_replace(call->url, is_path ? "{path}" : "{id}", list);
    const char *base = l->session->api.site.path;
    char *target = route ? nci_addon_format("%s%s", *base || *route == '/' ? base : "/", route) : 0;
    free(list);
    free(route);
    return target;
}

static char *rejoin_batch(lookup *l, size_t first, const char *target) {
    for (size_t i = first; i < l->count; i++) {
        member *m = &l->members[i];
        const char *own = is_unplaced(m) ? earlier_batch(l, m) : NULL;
        if (own && strcmp(own, target) == 0) {
            m->batch = l->batch_count;
            l->batches[m->batch].size++;
        }
    }
    return strdup(target);
}

netcentral_status nci_http_request_page(lookup *l, size_t index, const char *target) {
    const batch *b = &l->batches[index];
    nci_http_request *r = &l->requests[index];
    r->call = l->call;
    r->first_target = b->first_target;
    r->target = strdup(target);
    r->key = nci_addon_format("%s %s", l->call->name, target);
    return r->target && r->key ? NETCENTRAL_OK : ADDON_NO_MEMORY(l->ctx);
}

static bool is_answered(const nci_http_journal *journal, const char *key) {
    for (size_t n = 0; (n = nci_http_journal_next_try(journal, key, n));)
        if (journal->entries[n - 1].answered && !journal->entries[n - 1].doubted)
            return true;
    return false;
}

/* A list that the journal holds under an earlier edition's URL is not paid for again. */
static netcentral_status keep_earlier_url(lookup *l, batch *b) {
    nci_http_session *s = l->session;
    const nci_http_edition *edition = s->journal.edition;
    if (!edition->lacked_parameter || !strstr(b->first_target, edition->lacked_parameter))
        return NETCENTRAL_OK;
    char *target = nci_http_replace(b->first_target, edition->lacked_parameter, "");
    char *key = target ? nci_addon_format("%s %s", l->call->name, target) : NULL;
    netcentral_status status = key ? NETCENTRAL_OK : ADDON_NO_MEMORY(l->ctx);
    bool held = key && is_answered(&s->journal, key);
    free(key);
    free(held ? b->first_target : target);
    if (!held)
        return status;
    b->first_target = target;
    if (!s->told_of_earlier_url)
        nci_notice(l->ctx,
                   "some lists lack %s, as an earlier edition of the profile read them; for "
                   "whole lists, begin a new `journal`",
                   edition->omitted);
    s->told_of_earlier_url = true;
    return NETCENTRAL_OK;
}

static netcentral_status open_batch(lookup *l, size_t first) {
    size_t index = l->batch_count;
    batch *b = &l->batches[index];
    member *m = &l->members[first];
    const char *earlier = earlier_batch(l, m);
    bool single = l->call->batch == 1;
    json_t *extra = single || earlier ? NULL : json_pack("{s:[]}", "asked");
    l->requests[index].extra = extra;
    b->pages = single ? m->open_list : &b->own_pages;
    b->first_target = earlier ? rejoin_batch(l, first, earlier)
                              : fill_batch(l, first, json_object_get(extra, "asked"));
    l->batch_count++;
    if (!b->first_target || (!single && !earlier && !extra))
        return ADDON_NO_MEMORY(l->ctx);
    NCI_TRY(keep_earlier_url(l, b));
    return nci_http_request_page(l, index, b->pages->next ? b->pages->next : b->first_target);
}

/* A hub would hold up all that is counted with it, so such batches start with one node, and grow
 * only while they fit in two pages. */
void nci_http_close_batch(lookup *l, size_t index) {
    const batch *b = &l->batches[index];
    l->closed++;
    json_int_t pages = (json_int_t)b->pages->pages;
    if (!counts_lists(l) || pages == 0)
        return;
    json_int_t size = pages == 1 ? 4 * b->size : 2 * b->size / pages;
    l->session->counting[l->direction].size = size;
    l->session->counting[l->direction].settled |= pages > 1 || size >= l->call->batch;
}

/* A batch gives no degrees before its last page, so a short budget must finish the first ones
 * rather than begin them all. The window depends on replies and the budget, never on timing. */
static uint64_t window(const lookup *l) {
    if (!l->call->is_paged || (!l->for_degrees && l->call->batch == 1))
        return UINT64_MAX;
    if (counts_lists(l) && l->call->batch > 1 && !l->session->counting[l->direction].settled)
        return 1;
    uint64_t likely_cost = (l->pages / (l->closed + 1) + 1) * (uint64_t)l->call->cost;
    uint64_t affordable = netcentral_reply_requests_left(l->reply) / (CAUTION * likely_cost);
    uint64_t proven = FIRST_WINDOW + l->closed / FIRST_WINDOW;
    return affordable == 0 ? 1 : affordable < proven ? affordable : proven;
}

netcentral_status nci_http_plan_round(lookup *l, size_t *count) {
    uint64_t room = window(l);
    *count = 0;
    for (size_t i = 0; i < l->batch_count && room > 0; i++) {
        if (l->requests[i].key) {
            *count = i + 1;
            room--;
        }
    }
    for (; l->placed < l->count && room > 0; l->placed++) {
        if (is_unplaced(&l->members[l->placed])) {
            NCI_TRY(open_batch(l, l->placed));
            *count = l->batch_count;
            room--;
        }
    }
    return NETCENTRAL_OK;
}
