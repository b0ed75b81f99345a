/* A journal may hold replies that this run never asks for, as other flags or an earlier release
 * searched in another way. They count towards the budget, so when that is spent, all degrees in
 * the journal are passed on as hints. */
#include "http/lookup.h"

typedef struct surplus {
    nci_http_session *session;
    netcentral_reply *reply;
    nci_id_list counted[2]; /* by direction: nodes whose degree is the length of a paged list */
} surplus;

static bool is_of(const json_t *record, const nci_http_call *call) {
    const char *key = nci_http_text(record, "key");
    return key && call->name && strncmp(key, call->name, strlen(call->name)) == 0 &&
           key[strlen(call->name)] == ' ';
}

static netcentral_status hint_node(surplus *u, const nci_http_call *call, int32_t direction,
                                   const json_t *node) {
    nci_http_session *s = u->session;
    const json_t *list = json_object_get(node, "list"), *neighbor;
    bool right = s->profile.bipartite && !call->about_right;
    uint64_t id;
    for (size_t i = 0; (neighbor = json_array_get(list, i)); i++)
        NCI_TRY(nci_http_intern_node(s, u->reply, neighbor, right, &id));
    if (!nci_http_text(node, "id") || json_object_get(node, "gone"))
        return NETCENTRAL_OK;
    NCI_TRY(nci_http_intern_node(s, u->reply, node, call->about_right, &id));
    if (!call->neighbors || call != nci_http_degree_call(&s->profile, direction))
        return NETCENTRAL_OK;
    return nci_id_list_add(netcentral_reply_context(u->reply), &u->counted[direction], id);
}

static netcentral_status hint_record(surplus *u, const json_t *record) {
    const nci_http_profile *profile = &u->session->profile;
    const json_t *nodes = json_object_get(record, "nodes"), *node;
    for (int32_t direction = NETCENTRAL_OUT; direction <= NETCENTRAL_IN; direction++) {
        const nci_http_call *call = &profile->degree[direction];
        call = is_of(record, call) ? call : &profile->list[direction];
        for (size_t i = 0; is_of(record, call) && (node = json_array_get(nodes, i)); i++)
            NCI_TRY(hint_node(u, call, direction, node));
    }
    return NETCENTRAL_OK;
}

static netcentral_status hint_all(surplus *u) {
    const nci_http_journal *journal = &u->session->journal;
    for (size_t number = 1; number <= journal->count; number++) {
        json_t *record;
        if (!journal->entries[number - 1].answered)
            continue;
        NCI_TRY(
            nci_http_journal_read(netcentral_reply_context(u->reply), journal, number, &record));
        netcentral_status status = hint_record(u, record);
        json_decref(record);
        NCI_TRY(status);
    }
    for (int32_t direction = NETCENTRAL_OUT; direction <= NETCENTRAL_IN; direction++) {
        const nci_id_list *nodes = &u->counted[direction];
        netcentral_status status =
            nodes->count ? nci_http_hint_degrees(u->session, nodes, direction, u->reply)
                         : NETCENTRAL_OK;
        if (status != NETCENTRAL_BUDGET_SPENT)
            NCI_TRY(status);
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_http_hint_surplus(nci_http_session *session, netcentral_reply *reply,
                                        netcentral_status status) {
    if ((status != NETCENTRAL_OK && status != NETCENTRAL_BUDGET_SPENT) ||
        !session->told_of_surplus || session->charged < session->paid || session->hinted_surplus)
        return status;
    session->hinted_surplus = true;
    surplus u = {.session = session, .reply = reply};
    netcentral_status hinted = hint_all(&u);
    nci_id_list_free(&u.counted[NETCENTRAL_OUT]);
    nci_id_list_free(&u.counted[NETCENTRAL_IN]);
    return hinted == NETCENTRAL_OK ? status : hinted;
}
