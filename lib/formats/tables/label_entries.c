#include "formats/tables/label_entries.h"

#include "base/memory.h"

#include <string.h>

netcentral_status nci_label_entries_add(netcentral_context *ctx, nci_label_entries *entries,
                                        uint64_t node, nci_span name, nci_span class,
                                        uint64_t line) {
    if (class.length == 0)
        return NETCENTRAL_OK;
    nci_label_entry entry = {node, line, 0};
    NCI_TRY(nci_texts_intern(ctx, &entries->classes, &entries->class_index, class.text,
                             class.length, &entry.class));
    NCI_TRY(NCI_RESERVE(ctx, entries->items, entries->capacity, entries->count + 1));
    if (name.text)
        NCI_TRY(nci_append_name(ctx, &entries->names, name));
    entries->items[entries->count++] = entry;
    return NETCENTRAL_OK;
}

const char *nci_label_entry_name(const nci_label_entries *entries, size_t entry) {
    size_t length;
    return nci_texts_get(&entries->names, entry, &length);
}

void nci_label_entries_free(nci_label_entries *entries) {
    nci_free(entries->items);
    nci_texts_free(&entries->names);
    nci_texts_free(&entries->classes);
    nci_text_index_free(&entries->class_index);
}

static netcentral_status refuse_second_class(netcentral_context *ctx,
                                             const nci_label_entries *entries,
                                             const nci_origin *origin, const nci_label_entry *first,
                                             size_t second) {
    const nci_label_entry *entry = &entries->items[second];
    nci_span before = nci_text_at(&entries->classes, first->class);
    nci_span now = nci_text_at(&entries->classes, entry->class);
    if (!origin)
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT,
                        "node %" PRIu64 " is given two classes, \"%.*s\" and \"%.*s\"", entry->node,
                        NCI_SHOW(before), NCI_SHOW(now));
    const char *name = nci_label_entry_name(entries, second);
    return nci_fail_at(ctx, *origin, entry->line,
                       "node \"%.*s\" is given the class \"%.*s\", but %s %" PRIu64
                       " gave it \"%.*s\"; " NCI_ONE_CLASS,
                       NCI_SHOW(nci_span_of(name)), NCI_SHOW(now), origin->unit, first->line,
                       NCI_SHOW(before));
}

/* Moves the first entry of each node to the front, in order. */
static netcentral_status merge_repeats(netcentral_context *ctx, nci_label_entries *entries,
                                       const nci_origin *origin, nci_idmap *nodes) {
    for (size_t i = 0; i < entries->count; i++) {
        nci_label_entry entry = entries->items[i];
        if (entry.class == NCI_NONE)
            continue;
        size_t known = nodes->count;
        uint32_t place;
        NCI_TRY(nci_idmap_add(ctx, nodes, entry.node, &place));
        if (place == known)
            entries->items[place] = entry;
        else if (entries->items[place].class != entry.class)
            return refuse_second_class(ctx, entries, origin, &entries->items[place], i);
    }
    entries->count = nodes->count;
    return NETCENTRAL_OK;
}

static netcentral_status fill_result(netcentral_context *ctx, const nci_label_entries *entries,
                                     const char **kept, netcentral_result *result) {
    uint64_t *nodes = nci_result_add_nodes(ctx, result, "node"), class_count = 0;
    const char **classes = nci_result_add_texts(ctx, result, "class");
    if (!nodes || !classes || !kept)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < entries->count; i++) {
        uint32_t class = entries->items[i].class;
        if (!kept[class]) {
            kept[class] = nci_keep_span(ctx, result, nci_text_at(&entries->classes, class));
            class_count++;
        }
        nodes[i] = entries->items[i].node;
        classes[i] = kept[class];
    }
    nci_result_set_integer(ctx, result, "classes", class_count);
    nci_result_set_integer(ctx, result, "skipped", entries->skipped);
    return NETCENTRAL_OK;
}

netcentral_status nci_label_entries_finish(netcentral_context *ctx, nci_label_entries *entries,
                                           const nci_origin *origin, netcentral_result **labels) {
    nci_idmap nodes = {0};
    netcentral_status status = merge_repeats(ctx, entries, origin, &nodes);
    nci_idmap_free(&nodes);
    NCI_TRY(status);

    netcentral_result *result = nci_result_new(ctx, entries->count);
    const char **kept = NCI_NEW(ctx, const char *, entries->classes.count);
    status = fill_result(ctx, entries, kept, result);
    nci_free((void *)kept);
    return nci_result_finish_if(status, result, labels);
}
