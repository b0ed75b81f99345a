#include "formats/outline.h"

#include "base/memory.h"

struct nci_value_link {
    uint32_t key, text;
    nci_value_list older;
};

netcentral_status nci_outline_name(netcentral_context *ctx, nci_outline *outline, nci_span text,
                                   uint32_t *name) {
    if (text.length > NCI_MAX_NAME_LENGTH)
        return NCI_DOCUMENT_FAIL(ctx, &outline->document, "an id has %zu bytes; the limit is %d",
                                 text.length, NCI_MAX_NAME_LENGTH);
    return nci_texts_intern(ctx, &outline->names.texts, &outline->names.index, text.text,
                            text.length, name);
}

netcentral_status nci_outline_add(netcentral_context *ctx, nci_outline_items *items,
                                  nci_outline_item item) {
    NCI_TRY(NCI_RESERVE(ctx, items->items, items->capacity, items->count + 1));
    items->items[items->count++] = item;
    return NETCENTRAL_OK;
}

static nci_value_link link_of(const nci_outline *outline, nci_value_list list) {
    return outline->links[list - 1];
}

static netcentral_status push(netcentral_context *ctx, nci_outline *outline, nci_value_list *list,
                              nci_value_link link) {
    if (outline->link_count == UINT32_MAX)
        return NCI_DOCUMENT_FAIL(ctx, &outline->document,
                                 "there are more values than the limit of %" PRIu32, UINT32_MAX);
    NCI_TRY(NCI_RESERVE(ctx, outline->links, outline->link_capacity, outline->link_count + 1));
    outline->links[outline->link_count++] = (nci_value_link){link.key, link.text, *list};
    *list = (nci_value_list)outline->link_count;
    return NETCENTRAL_OK;
}

netcentral_status nci_outline_add_value(netcentral_context *ctx, nci_outline *outline,
                                        nci_value_list *list, nci_span key, nci_span value) {
    nci_value_link link = {.text = (uint32_t)outline->texts.count};
    netcentral_status status = nci_attribute_keys_add(ctx, &outline->keys, key, false, &link.key);
    if (status == NETCENTRAL_ERROR_FORMAT)
        nci_text_locate(ctx, outline->document.reading->text, outline->document.line);
    NCI_TRY(status);
    NCI_TRY(nci_texts_append(ctx, &outline->texts, value.text, value.length));
    return push(ctx, outline, list, link);
}

/* Appends the links of a list to the scratch array, from the newest to the oldest. */
static netcentral_status gather(netcentral_context *ctx, nci_outline *outline, nci_value_list list,
                                size_t *count) {
    for (; list; list = link_of(outline, list).older) {
        NCI_TRY(NCI_RESERVE(ctx, outline->scratch, outline->scratch_capacity, *count + 1));
        outline->scratch[(*count)++] = list;
    }
    return netcentral_context_poll(ctx, NULL, 0, 0);
}

netcentral_status nci_outline_merge(netcentral_context *ctx, nci_outline *outline,
                                    nci_value_list *list, nci_value_list values) {
    uint8_t seen[NCI_MAX_ATTRIBUTES / 8 + 1];
    size_t count = 0, kept = 0;
    if (!values)
        return NETCENTRAL_OK;
    NCI_TRY(gather(ctx, outline, values, &count));
    NCI_TRY(gather(ctx, outline, *list, &count));
    memset(seen, 0, outline->keys.texts.count / 8 + 1);
    for (size_t i = 0; i < count; i++) {
        uint32_t key = link_of(outline, outline->scratch[i]).key;
        if (!(seen[key / 8] >> key % 8 & 1))
            outline->scratch[kept++] = outline->scratch[i];
        seen[key / 8] |= (uint8_t)(1 << key % 8);
    }
    /* Links are copied only from the first one that has lost its older ones. */
    for (*list = 0; kept-- > 0;) {
        nci_value_link link = link_of(outline, outline->scratch[kept]);
        if (link.older == *list)
            *list = outline->scratch[kept];
        else
            NCI_TRY(push(ctx, outline, list, link));
    }
    return NETCENTRAL_OK;
}

nci_span nci_outline_value(const nci_outline *outline, nci_value_list list, const char *key) {
    for (; list; list = link_of(outline, list).older)
        if (strcmp(nci_attribute_keys_get(&outline->keys, link_of(outline, list).key), key) == 0)
            return nci_text_at(&outline->texts, link_of(outline, list).text);
    return nci_span_of("");
}

/* The node NCI_NONE stands for the open edge. */
static netcentral_status give_values(netcentral_context *ctx, nci_outline *outline, uint32_t node,
                                     nci_value_list list) {
    size_t count = 0;
    NCI_TRY(gather(ctx, outline, list, &count));
    while (count-- > 0) {
        nci_value_link link = link_of(outline, outline->scratch[count]);
        nci_span key = nci_span_of(nci_attribute_keys_get(&outline->keys, link.key));
        nci_span value = nci_text_at(&outline->texts, link.text);
        if (value.length > 0)
            NCI_TRY(node == NCI_NONE
                        ? nci_document_edge_value(ctx, &outline->document, key, value)
                        : nci_document_node_value(ctx, &outline->document, node, key, value));
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_outline_finish(netcentral_context *ctx, nci_outline *outline) {
    nci_document *document = &outline->document;
    const nci_texts *names = &outline->names.texts;
    for (size_t i = 0; i < outline->nodes.count; i++) {
        const nci_outline_item *item = &outline->nodes.items[i];
        uint32_t node = 0;
        document->line = item->line;
        NCI_TRY(
            nci_document_declare_node(ctx, document, nci_text_at(names, item->names[0]), &node));
        NCI_TRY(give_values(ctx, outline, node, item->values));
    }
    for (size_t i = 0; i < outline->edges.count; i++) {
        const nci_outline_item *item = &outline->edges.items[i];
        document->line = item->line;
        nci_document_open_edge(document);
        for (int end = 0; end < 2; end++)
            NCI_TRY(
                nci_document_edge_end(ctx, document, end, nci_text_at(names, item->names[end])));
        NCI_TRY(give_values(ctx, outline, NCI_NONE, item->values));
        NCI_TRY(nci_document_close_edge(ctx, document, item->edge_type));
    }
    return nci_document_finish(ctx, document);
}

void nci_outline_free(nci_outline *outline) {
    nci_document_free(&outline->document);
    nci_free(outline->nodes.items);
    nci_free(outline->edges.items);
    nci_key_index_free(&outline->names);
    nci_key_index_free(&outline->keys);
    nci_texts_free(&outline->texts);
    nci_free(outline->links);
    nci_free(outline->scratch);
}
