/* From the nodes in a journal's record to ids, labels and hints. */
#include "http/session.h"

netcentral_status nci_http_intern_node(nci_http_session *session, netcentral_reply *reply,
                                       const json_t *node, bool right, uint64_t *id) {
    const char *name = json_is_string(node) ? json_string_value(node) : nci_http_text(node, "id");
    const char *label = nci_http_text(node, "label");
    if (!name)
        return netcentral_reply_error(reply, "the journal has a node without an id");
    netcentral_context *ctx = netcentral_reply_context(reply);
    NCI_TRY(nci_name_table_add(ctx, &session->names, name, right, id));
    if (label)
        NCI_TRY(nci_name_table_set_label(ctx, &session->names, *id, label));
    for (int32_t direction = NETCENTRAL_OUT; direction <= NETCENTRAL_IN; direction++) {
        const json_t *degree = json_object_get(node, direction == NETCENTRAL_IN ? "in" : "out");
        if (degree && (session->profile.directed || direction == NETCENTRAL_OUT))
            NCI_TRY(
                netcentral_reply_hint(reply, *id, direction, (uint64_t)json_integer_value(degree)));
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_http_intern_neighbors(nci_http_session *session, netcentral_reply *reply,
                                            const json_t *node, bool right, nci_id_table *seen,
                                            nci_id_list *neighbors) {
    const json_t *list = json_object_get(node, "list"), *neighbor;
    netcentral_context *ctx = netcentral_reply_context(reply);
    bool has_stubs = session->profile.fields[right].stub;
    for (size_t i = 0; (neighbor = json_array_get(list, i)); i++) {
        uint64_t id = 0;
        NCI_TRY(nci_http_intern_node(session, reply, neighbor, right, &id));
        if (nci_id_table_get(seen, id))
            continue;
        NCI_TRY(nci_id_table_set(ctx, seen, id, 1));
        NCI_TRY(nci_id_list_add(ctx, neighbors, id));
        if (has_stubs)
            NCI_TRY(nci_id_table_set(ctx, &session->linked, id, 1));
    }
    return NETCENTRAL_OK;
}
