/* The header and the table of sections. Once they pass, every section lies inside the file. */
#include "base/memory.h"
#include "storage/mapped.h"
#include "storage/store/store.h"

#include <string.h>

const char *nci_section_name(unsigned kind) {
    static const char *const names[NCI_SECTION_KINDS] = {
        [NCI_SECTION_OFFSETS] = "offsets",
        [NCI_SECTION_TARGETS] = "targets",
        [NCI_SECTION_WEIGHTS] = "weights",
        [NCI_SECTION_IN_DEGREES] = "in-degrees",
        [NCI_SECTION_IN_OFFSETS] = "in-offsets",
        [NCI_SECTION_IN_TARGETS] = "in-targets",
        [NCI_SECTION_IN_WEIGHTS] = "in-weights",
        [NCI_SECTION_NUMBERS] = "numbers",
        [NCI_SECTION_NAME_ENDS] = "name ends",
        [NCI_SECTION_NAME_BYTES] = "name bytes",
        [NCI_SECTION_ATTRIBUTE_KEY] = "attribute key",
        [NCI_SECTION_ATTRIBUTE_ENDS] = "attribute ends",
        [NCI_SECTION_ATTRIBUTE_BYTES] = "attribute bytes",
        [NCI_SECTION_ATTRIBUTE_PAIRS] = "attribute pairs",
    };
    return kind < NCI_SECTION_KINDS && names[kind] ? names[kind] : "unknown";
}

bool nci_store_is(const void *head, size_t length) {
    return length >= 4 && !memcmp(head, NCI_STORE_MAGIC, 4);
}

netcentral_status nci_store_check_machine(netcentral_context *ctx) {
    const uint16_t one = 1;
    if (*(const unsigned char *)&one)
        return NETCENTRAL_OK;
    return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED, "a store needs a little-endian machine");
}

static bool has_size(const nci_store_header *header, const nci_store_section *section) {
    uint64_t n = header->node_count, m = header->arc_count;
    switch (section->kind) {
    case NCI_SECTION_OFFSETS:
    case NCI_SECTION_IN_OFFSETS:
        return section->size == (n + 1) * 8;
    case NCI_SECTION_TARGETS:
    case NCI_SECTION_IN_TARGETS:
        return section->size == m * 4;
    case NCI_SECTION_WEIGHTS:
    case NCI_SECTION_IN_WEIGHTS:
        return section->size == m * 8;
    case NCI_SECTION_IN_DEGREES:
        return section->size == n * 4;
    case NCI_SECTION_NUMBERS:
    case NCI_SECTION_NAME_ENDS:
    case NCI_SECTION_ATTRIBUTE_ENDS:
        return section->size == n * 8;
    case NCI_SECTION_ATTRIBUTE_PAIRS:
        return section->size % NCI_STORE_PAIR_SIZE == 0;
    default:
        return true;
    }
}

static netcentral_status check_counts(netcentral_context *ctx, const char *name,
                                      const nci_store_header *header) {
    uint64_t n = header->node_count, m = header->arc_count;
    bool directed = header->flags & NETCENTRAL_DIRECTED;
    if (n > NCI_MAX_NODES || m > UINT64_MAX / 8 || m > n * n)
        return nci_store_damaged(ctx, name, "it declares %" PRIu64 " nodes and %" PRIu64 " arcs", n,
                                 m);
    if (header->left_count > (header->flags & NETCENTRAL_BIPARTITE ? n : 0) ||
        header->self_loops > NCI_MIN(n, m) || (!directed && (m - header->self_loops) % 2 != 0) ||
        (n > 0 && header->first_name > UINT64_MAX - (n - 1)))
        return nci_store_damaged(ctx, name, "the counts in its header contradict each other");
    return NETCENTRAL_OK;
}

static netcentral_status check_kinds(netcentral_context *ctx, const char *name, uint32_t flags,
                                     const uint32_t counts[NCI_SECTION_KINDS]) {
    bool directed = flags & NETCENTRAL_DIRECTED, weighted = flags & NETCENTRAL_WEIGHTED;
    bool transposed = directed && counts[NCI_SECTION_IN_OFFSETS];
    bool numbered = counts[NCI_SECTION_NUMBERS], named = !numbered && counts[NCI_SECTION_NAME_ENDS];
    uint32_t attributes = counts[NCI_SECTION_ATTRIBUTE_KEY];
    bool paired = counts[NCI_SECTION_ATTRIBUTE_PAIRS];
    const uint32_t wanted[NCI_SECTION_KINDS] = {
        [NCI_SECTION_OFFSETS] = 1,
        [NCI_SECTION_TARGETS] = 1,
        [NCI_SECTION_WEIGHTS] = weighted,
        [NCI_SECTION_IN_DEGREES] = directed,
        [NCI_SECTION_IN_OFFSETS] = transposed,
        [NCI_SECTION_IN_TARGETS] = transposed,
        [NCI_SECTION_IN_WEIGHTS] = transposed && weighted,
        [NCI_SECTION_NUMBERS] = numbered,
        [NCI_SECTION_NAME_ENDS] = named,
        [NCI_SECTION_NAME_BYTES] = named,
        [NCI_SECTION_ATTRIBUTE_KEY] = attributes,
        [NCI_SECTION_ATTRIBUTE_ENDS] = paired ? 0 : attributes,
        [NCI_SECTION_ATTRIBUTE_BYTES] = attributes,
        [NCI_SECTION_ATTRIBUTE_PAIRS] = paired ? attributes : 0,
    };
    for (unsigned kind = 0; kind < NCI_SECTION_KINDS; kind++)
        if (counts[kind] != wanted[kind])
            return nci_store_damaged(ctx, name, "it has %u sections \"%s\" and needs %u",
                                     counts[kind], nci_section_name(kind), wanted[kind]);
    return NETCENTRAL_OK;
}

netcentral_status nci_store_check_contents(netcentral_context *ctx, const char *name,
                                           const nci_store_header *header,
                                           const nci_store_section *sections) {
    NCI_TRY(check_counts(ctx, name, header));
    if (header->section_count > NCI_STORE_MAX_SECTIONS)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED, "%s: a store has at most %d sections",
                        name, NCI_STORE_MAX_SECTIONS);
    uint32_t counts[NCI_SECTION_KINDS] = {0};
    for (size_t i = 0; i < header->section_count; i++) {
        const nci_store_section *section = &sections[i];
        if (section->kind >= NCI_SECTION_KINDS && (section->flags & NCI_SECTION_ESSENTIAL))
            return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                            "%s has a section of kind %u, which needs a later netcentral", name,
                            section->kind);
        if (section->kind >= NCI_SECTION_KINDS)
            continue;
        if (section->index != counts[section->kind]++ || !has_size(header, section))
            return nci_store_damaged(ctx, name, "section %zu (%s) has the wrong size or index", i,
                                     nci_section_name(section->kind));
    }
    return check_kinds(ctx, name, header->flags, counts);
}

static netcentral_status check_header(netcentral_context *ctx, const char *name,
                                      const nci_store_header *header, size_t present) {
    if (!nci_store_is(header, present))
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s is not a netcentral store", name);
    if (present < sizeof *header)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s is cut off at byte %zu, in its header",
                        name, present);
    if (memcmp(header->magic, NCI_STORE_MAGIC, sizeof header->magic) != 0)
        return nci_store_damaged(ctx, name, "its signature has changed, as by a copy in text mode");
    if (!nci_checksums_match(nci_checksum(header, offsetof(nci_store_header, checksum), 0),
                             header->checksum))
        return nci_store_damaged(ctx, name, "its header fails its checksum");
    if (header->major != NCI_STORE_MAJOR ||
        (header->flags & NCI_STORE_ESSENTIAL_FLAGS & ~NCI_STORE_KNOWN_FLAGS))
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "%s is a store of version %u.%u, which needs a later netcentral", name,
                        header->major, header->minor);
    return NETCENTRAL_OK;
}

netcentral_status nci_store_size(netcentral_context *ctx, const char *name, const void *head,
                                 size_t length, uint64_t *size) {
    nci_store_header header = {0};
    _Static_assert(sizeof header == NCI_STORE_HEAD_SIZE, "the head is the header");
    length = NCI_MIN(length, sizeof header);
    memcpy(&header, head, length);
    *size = header.file_size;
    NCI_TRY(nci_store_check_machine(ctx));
    return check_header(ctx, name, &header, length);
}

static netcentral_status read_header(netcentral_context *ctx, const nci_file *file,
                                     nci_store_header *header) {
    const char *name = file->name;
    size_t present = NCI_MIN(file->size, sizeof *header);
    NCI_TRY(nci_file_copy(ctx, file, 0, header, present));
    NCI_TRY(check_header(ctx, name, header, present));
    if (file->size < header->file_size)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s is cut off at byte %zu of %" PRIu64, name,
                        file->size, header->file_size);
    if (file->size > header->file_size)
        return nci_store_damaged(ctx, name, "it goes on after its end at byte %" PRIu64,
                                 header->file_size);
    return NETCENTRAL_OK;
}

/* Sections come in the order of the file, and do not overlap. */
static netcentral_status check_places(netcentral_context *ctx, const nci_store *store) {
    uint64_t free_from = sizeof store->header, limit = store->header.table_offset;
    for (size_t i = 0; i < store->header.section_count; i++) {
        const nci_store_section *section = &store->sections[i];
        if (section->offset < free_from || section->offset % NCI_STORE_ALIGNMENT != 0 ||
            section->checksums < section->offset || section->checksums > limit ||
            section->size > section->checksums - section->offset ||
            nci_section_end(section) > limit)
            return nci_store_damaged(ctx, store->file.name, "section %zu (%s) is out of place", i,
                                     nci_section_name(section->kind));
        free_from = nci_section_end(section);
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_store_read_table(netcentral_context *ctx, nci_store *store) {
    const char *name = store->file.name;
    const nci_store_header *header = &store->header;
    NCI_TRY(nci_store_check_machine(ctx));
    NCI_TRY(read_header(ctx, &store->file, &store->header));

    size_t table_size = (size_t)header->section_count * sizeof *store->sections;
    if (header->section_count > NCI_STORE_MAX_SECTIONS || table_size > header->file_size ||
        header->table_offset != header->file_size - table_size)
        return nci_store_damaged(ctx, name, "its table of sections is out of place");
    store->sections = NCI_NEW_RAW(ctx, nci_store_section, header->section_count);
    if (!store->sections)
        return NETCENTRAL_ERROR_MEMORY;
    NCI_TRY(nci_file_copy(ctx, &store->file, header->table_offset, store->sections, table_size));
    if (!nci_checksums_match(nci_checksum(store->sections, table_size, 0), header->table_checksum))
        return nci_store_damaged(ctx, name,
                                 "its table of sections at byte %" PRIu64 " fails its checksum",
                                 header->table_offset);
    NCI_TRY(check_places(ctx, store));
    return nci_store_check_contents(ctx, name, header, store->sections);
}
