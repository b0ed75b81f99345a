/* Opens a store: the parts of the graph are pointers into the file, so it takes the same time at
 * any size. */
#include "base/memory.h"
#include "storage/overrides.h"
#include "storage/store/store.h"

#include <string.h>

static void close_store(void *user, nci_parts *served) {
    (void)served;
    nci_store *store = user;
    for (size_t i = 0; i < store->parts.attribute_count; i++)
        nci_free(store->parts.attributes[i].key);
    nci_free(store->parts.attributes);
    nci_texts_free(&store->names);
    nci_free((void *)store->checked);
    nci_free(store->first_page);
    nci_free(store->sections);
    nci_file_close(&store->file);
    nci_free(store);
}

static netcentral_status allocate(netcentral_context *ctx, nci_store *store) {
    store->first_page = NCI_NEW_RAW(ctx, uint64_t, store->header.section_count);
    if (!store->first_page)
        return NETCENTRAL_ERROR_MEMORY;
    uint64_t pages = 0;
    size_t attributes = 0;
    for (size_t i = 0; i < store->header.section_count; i++) {
        store->first_page[i] = pages;
        pages += nci_section_pages(&store->sections[i]);
        attributes += store->sections[i].kind == NCI_SECTION_ATTRIBUTE_KEY;
    }
    store->checked = NCI_NEW(ctx, atomic_uint_least64_t, pages / 64 + 1);
    store->parts.attributes = NCI_NEW(ctx, nci_attribute, attributes);
    if (!store->checked || !store->parts.attributes)
        return NETCENTRAL_ERROR_MEMORY;
    store->parts.attribute_count = attributes;
    return NETCENTRAL_OK;
}

static netcentral_status read_key(netcentral_context *ctx, nci_store *store,
                                  const nci_store_section *section) {
    char *key = NCI_NEW(ctx, char, section->size + 1);
    if (!key)
        return NETCENTRAL_ERROR_MEMORY;
    store->parts.attributes[section->index].key = key;
    return nci_store_read(ctx, store, store->file.bytes + section->offset, (size_t)section->size,
                          key);
}

static nci_texts *texts_of(nci_parts *parts, const nci_store_section *section) {
    bool names = section->kind == NCI_SECTION_NAME_ENDS || section->kind == NCI_SECTION_NAME_BYTES;
    return names ? &parts->names.texts : &parts->attributes[section->index].values;
}

static netcentral_status attach(netcentral_context *ctx, nci_store *store,
                                const nci_store_section *section) {
    nci_parts *parts = &store->parts;
    void *bytes = (void *)(store->file.bytes + section->offset);
    switch (section->kind) {
    case NCI_SECTION_OFFSETS:
    case NCI_SECTION_IN_OFFSETS: {
        nci_csr *csr = section->kind == NCI_SECTION_OFFSETS ? &parts->out : &parts->in;
        csr->node_count = store->header.node_count;
        csr->arc_count = store->header.arc_count;
        csr->offsets = bytes;
        break;
    }
    case NCI_SECTION_TARGETS:
        parts->out.targets = bytes;
        break;
    case NCI_SECTION_WEIGHTS:
        parts->out.weights = bytes;
        break;
    case NCI_SECTION_IN_DEGREES:
        parts->in_degrees = bytes;
        break;
    case NCI_SECTION_IN_TARGETS:
        parts->in.targets = bytes;
        break;
    case NCI_SECTION_IN_WEIGHTS:
        parts->in.weights = bytes;
        break;
    case NCI_SECTION_NUMBERS:
        parts->names.numbers = bytes;
        break;
    case NCI_SECTION_NAME_ENDS:
    case NCI_SECTION_ATTRIBUTE_ENDS:
        texts_of(parts, section)->ends = bytes;
        texts_of(parts, section)->count = (size_t)store->header.node_count;
        break;
    case NCI_SECTION_NAME_BYTES:
    case NCI_SECTION_ATTRIBUTE_BYTES:
        texts_of(parts, section)->bytes = bytes;
        texts_of(parts, section)->byte_count = (size_t)section->size;
        break;
    case NCI_SECTION_ATTRIBUTE_PAIRS: {
        nci_attribute *pairs = &parts->attributes[section->index];
        pairs->values.ends = bytes;
        pairs->values.count = (size_t)(section->size / NCI_STORE_PAIR_SIZE);
        pairs->rows = (const void *)(pairs->values.ends + pairs->values.count);
        break;
    }
    case NCI_SECTION_ATTRIBUTE_KEY:
        return read_key(ctx, store, section);
    default: /* from a later version, and not essential */
        break;
    }
    return NETCENTRAL_OK;
}

static netcentral_status find_parts(netcentral_context *ctx, nci_store *store) {
    NCI_TRY(nci_store_read_table(ctx, store));
    const nci_store_header *header = &store->header;
    uint64_t arcs = header->arc_count, loops = header->self_loops;
    store->parts = (nci_parts){
        .flags = header->flags & NCI_STORE_KNOWN_FLAGS,
        .left_count = header->left_count,
        .names.first = header->first_name,
        .facts = {.counted = true,
                  .edges = header->flags & NETCENTRAL_DIRECTED ? arcs : (arcs + loops) / 2,
                  .self_loops = loops,
                  .repeats = header->repeats,
                  .format = "ncg"},
    };
    NCI_TRY(allocate(ctx, store));
    for (size_t i = 0; i < header->section_count; i++)
        NCI_TRY(attach(ctx, store, &store->sections[i]));
    return NETCENTRAL_OK;
}

/* Takes over a store whose file was opened with this `status`. */
static netcentral_status serve(netcentral_context *ctx, netcentral_status status, nci_store *store,
                               const nci_overrides *overrides, netcentral_graph **graph) {
    if (status == NETCENTRAL_OK)
        status = find_parts(ctx, store);
    if (status == NETCENTRAL_OK)
        status = nci_overrides_check(ctx, overrides, &store->names, store->file.name,
                                     store->parts.flags, store->header.node_count);
    if (status != NETCENTRAL_OK) {
        close_store(store, NULL);
        return status;
    }
    nci_file_expect(&store->file, true);
    nci_parts parts = store->parts;
    if (overrides->weighted == 0) {
        parts.flags &= ~(uint64_t)NETCENTRAL_WEIGHTED;
        parts.out.weights = parts.in.weights = NULL;
    }
    if (overrides->names)
        parts.names = (nci_names){.texts = store->names};
    nci_parts_owner owner = {.user = store,
                             .release = close_store,
                             .verify = nci_store_verify,
                             .read = nci_store_read,
                             .pages = nci_store_pages(store)};
    NCI_TRY(nci_graph_from_parts(ctx, &parts, &owner, graph));
    return nci_overrides_reshape(ctx, overrides, graph);
}

static nci_store *new_store(netcentral_context *ctx, const nci_overrides *overrides) {
    nci_texts names = nci_overrides_take_names(overrides);
    nci_store *store = NCI_NEW(ctx, nci_store, 1);
    if (store)
        store->names = names;
    else
        nci_texts_free(&names);
    return store;
}

netcentral_status nci_store_open(netcentral_context *ctx, const char *path,
                                 const nci_overrides *overrides, netcentral_graph **graph) {
    *graph = NULL;
    nci_store *store = new_store(ctx, overrides);
    if (!store)
        return NETCENTRAL_ERROR_MEMORY;
    return serve(ctx, nci_file_open(ctx, path, "", overrides->in_memory, &store->file), store,
                 overrides, graph);
}

netcentral_status nci_store_open_bytes(netcentral_context *ctx, const char *name, void *bytes,
                                       size_t size, const nci_overrides *overrides,
                                       netcentral_graph **graph) {
    *graph = NULL;
    nci_store *store = new_store(ctx, overrides);
    if (!store) {
        nci_free(bytes);
        return NETCENTRAL_ERROR_MEMORY;
    }
    store->file =
        (nci_file){.name = nci_copy_text(ctx, name, strlen(name)), .bytes = bytes, .size = size};
    return serve(ctx, store->file.name ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY, store, overrides,
                 graph);
}
