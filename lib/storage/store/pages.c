/* Checksums, page by page: of what a sample reads, or of the whole store.
 *
 * One touch of a mapping makes the system map all that it has cached nearby, up to megabytes, so a
 * thousand scattered look-ups would hold much of a large file. The first look-ups are therefore
 * copied from the file, and cost the same at any size. A caller that keeps going is better served
 * by the mapping. */
#include "base/order.h"
#include "base/parallel.h"
#include "storage/store/store.h"

#include <string.h>

enum { COPIED_READS = 1 << 15, TASK_PAGES = 1024 };
_Static_assert((int)NCI_STORE_PAGE == NCI_PAGE_SIZE, "the graph tests the store's own bits");

static bool is_checked(const nci_store *store, uint64_t bit) {
    return atomic_load_explicit(&store->checked[bit / 64], memory_order_relaxed) >> bit % 64 & 1;
}

static netcentral_status fetch(netcentral_context *ctx, const nci_store *store, bool mapped,
                               uint64_t offset, void *copy, size_t size) {
    if (!mapped)
        return nci_file_copy(ctx, &store->file, offset, copy, size);
    memcpy(copy, store->file.bytes + offset, size);
    return NETCENTRAL_OK;
}

static netcentral_status check_page(netcentral_context *ctx, nci_store *store, size_t index,
                                    uint64_t page, bool mapped) {
    uint64_t bit = store->first_page[index] + page;
    if (is_checked(store, bit))
        return NETCENTRAL_OK;
    const nci_store_section *section = &store->sections[index];
    uint64_t start = section->offset + page * NCI_STORE_PAGE;
    size_t size = (size_t)NCI_MIN(NCI_STORE_PAGE, section->offset + section->size - start);
    unsigned char copy[NCI_STORE_PAGE];
    uint32_t stored;
    NCI_TRY(fetch(ctx, store, mapped, section->checksums + page * sizeof stored, &stored,
                  sizeof stored));
    if (!mapped)
        NCI_TRY(nci_file_copy(ctx, &store->file, start, copy, size));
    const unsigned char *bytes = mapped ? store->file.bytes + start : copy;
    if (!nci_checksums_match(nci_page_checksum(section->kind, page, bytes, size), stored))
        return nci_store_damaged(ctx, store->file.name,
                                 "bytes %" PRIu64 " to %" PRIu64 " (%s) fail their checksum", start,
                                 start + size - 1, nci_section_name(section->kind));
    atomic_fetch_or_explicit(&store->checked[bit / 64], (uint64_t)1 << bit % 64,
                             memory_order_relaxed);
    return NETCENTRAL_OK;
}

/* The last section that starts at or before `offset`. */
static size_t section_at(const nci_store *store, uint64_t offset) {
    size_t after;
    NCI_LOWER_BOUND(after, 1, (size_t)store->header.section_count,
                    store->sections[after].offset <= offset);
    return after - 1;
}

static netcentral_status check_bytes(netcentral_context *ctx, nci_store *store, uint64_t offset,
                                     size_t size, bool mapped) {
    size_t index = section_at(store, offset);
    const nci_store_section *section = &store->sections[index];
    uint64_t begin = offset - section->offset;
    if (begin > section->size || size > section->size - begin)
        return nci_store_damaged(ctx, store->file.name, "an entry leads out of its section (%s)",
                                 nci_section_name(section->kind));
    for (uint64_t page = begin / NCI_STORE_PAGE; page * NCI_STORE_PAGE < begin + size; page++)
        NCI_TRY(check_page(ctx, store, index, page, mapped));
    return NETCENTRAL_OK;
}

static netcentral_status check_in_place(netcentral_context *ctx, void *user, const void *address,
                                        size_t size) {
    nci_store *store = user;
    return check_bytes(ctx, store, (uintptr_t)address - (uintptr_t)store->file.bytes, size, true);
}

nci_pages nci_store_pages(nci_store *store) {
    uint64_t bits[NCI_SECTION_WEIGHTS + 1] = {0};
    for (size_t i = 0; i < store->header.section_count; i++)
        if (store->sections[i].kind < NCI_LENGTH(bits))
            bits[store->sections[i].kind] = store->first_page[i];
    return (nci_pages){.checked = store->checked,
                       .offsets = bits[NCI_SECTION_OFFSETS],
                       .targets = bits[NCI_SECTION_TARGETS],
                       .weights = bits[NCI_SECTION_WEIGHTS],
                       .user = store,
                       .check = check_in_place};
}

netcentral_status nci_store_read(netcentral_context *ctx, void *user, const void *address,
                                 size_t size, void *copy) {
    nci_store *store = user;
    uint64_t offset = (uintptr_t)address - (uintptr_t)store->file.bytes;
    if (size == 0)
        return NETCENTRAL_OK;
    if (offset >= store->file.size) { /* the user's names */
        if (copy)
            memcpy(copy, address, size);
        return NETCENTRAL_OK;
    }
    bool mapped =
        !copy || atomic_load_explicit(&store->reads, memory_order_relaxed) >= COPIED_READS;
    if (!mapped)
        atomic_fetch_add_explicit(&store->reads, 1, memory_order_relaxed);
    if (!copy)
        nci_file_expect(&store->file, false);
    NCI_TRY(check_bytes(ctx, store, offset, size, mapped));
    return copy ? fetch(ctx, store, mapped, offset, copy, size) : NETCENTRAL_OK;
}

typedef struct section_job {
    nci_store *store;
    size_t index;
} section_job;

static netcentral_status check_pages(netcentral_context *ctx, void *user, size_t task,
                                     size_t worker) {
    (void)worker;
    const section_job *job = user;
    uint64_t pages = nci_section_pages(&job->store->sections[job->index]);
    for (uint64_t page = task * TASK_PAGES; page < NCI_MIN(pages, (task + 1) * TASK_PAGES); page++)
        NCI_TRY(check_page(ctx, job->store, job->index, page, true));
    return NETCENTRAL_OK;
}

static netcentral_status check_zeros(netcentral_context *ctx, const nci_file *file, uint64_t begin,
                                     uint64_t end) {
    for (uint64_t at = begin; at < end; at++)
        if (!nci_checksums_match(0, file->bytes[at]))
            return nci_store_damaged(ctx, file->name, "byte %" PRIu64 " (padding) is not zero", at);
    return NETCENTRAL_OK;
}

static netcentral_status check_padding(netcentral_context *ctx, const nci_store *store) {
    uint64_t end = sizeof store->header;
    for (size_t i = 0; i < store->header.section_count; i++) {
        const nci_store_section *section = &store->sections[i];
        NCI_TRY(check_zeros(ctx, &store->file, end, section->offset));
        NCI_TRY(
            check_zeros(ctx, &store->file, section->offset + section->size, section->checksums));
        end = nci_section_end(section);
    }
    return check_zeros(ctx, &store->file, end, store->header.table_offset);
}

static bool holds_degrees(unsigned kind) {
    return kind == NCI_SECTION_OFFSETS || kind == NCI_SECTION_IN_OFFSETS ||
           kind == NCI_SECTION_IN_DEGREES;
}

netcentral_status nci_store_verify(netcentral_context *ctx, void *user, bool degrees_only) {
    nci_store *store = user;
    nci_file_expect(&store->file, false);
    atomic_store_explicit(&store->reads, COPIED_READS, memory_order_relaxed);
    for (size_t i = 0; i < store->header.section_count; i++) {
        const nci_store_section *section = &store->sections[i];
        size_t tasks = (size_t)nci_divide_up(nci_section_pages(section), TASK_PAGES);
        if (!degrees_only || holds_degrees(section->kind))
            NCI_TRY(nci_parallel(ctx, "checking", tasks, check_pages, &(section_job){store, i}));
    }
    if (degrees_only)
        return NETCENTRAL_OK;
    NCI_TRY(check_padding(ctx, store));
    return nci_store_audit(ctx, store);
}
