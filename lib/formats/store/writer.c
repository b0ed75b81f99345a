#include "formats/store/writer.h"

#include "base/memory.h"
#include "os/file.h"
#include "storage/store/store.h"

enum { BUFFER_SIZE = 16 * NCI_STORE_PAGE };

/* A section that is not yet wholly in the file. */
typedef struct draft {
    nci_store_section section;
    bool ended;
    int spool; /* -1 if it goes straight to the file */
    uint32_t *checksums;
    size_t page_count, page_capacity;
    size_t used;
    unsigned char buffer[BUFFER_SIZE];
} draft;

struct nci_store_writer {
    netcentral_context *ctx;
    char *path;
    nci_output *output;
    draft *drafts[NCI_SECTION_KINDS];
    bool file_is_busy; /* a draft is going straight to it */
    nci_store_section *sections;
    size_t section_count, section_capacity;
    uint32_t counts[NCI_SECTION_KINDS]; /* of the sections begun */
};

netcentral_status nci_store_create(netcentral_context *ctx, const char *path, nci_packing packing,
                                   nci_store_writer **created) {
    *created = NULL;
    NCI_TRY(nci_store_check_machine(ctx));
    nci_store_writer *writer = *created = NCI_NEW(ctx, nci_store_writer, 1);
    if (!writer)
        return NETCENTRAL_ERROR_MEMORY;
    writer->ctx = ctx;
    writer->path = nci_copy_text(ctx, path, strlen(path));
    if (!writer->path)
        return NETCENTRAL_ERROR_MEMORY;
    NCI_TRY(nci_output_open_patchable(ctx, path, packing, &writer->output));
    nci_output_write(writer->output, &(nci_store_header){0}, sizeof(nci_store_header));
    return NETCENTRAL_OK;
}

static void discard(nci_store_writer *writer, size_t kind) {
    draft *draft = writer->drafts[kind];
    if (!draft)
        return;
    nci_os_close(draft->spool);
    nci_free(draft->checksums);
    nci_free(draft);
    writer->drafts[kind] = NULL;
}

void nci_store_writer_free(nci_store_writer *writer) {
    if (!writer)
        return;
    for (size_t kind = 0; kind < NCI_SECTION_KINDS; kind++)
        discard(writer, kind);
    nci_output_free(writer->output);
    nci_free(writer->sections);
    nci_free(writer->path);
    nci_free(writer);
}

/* Pads the file, and returns the new position. */
static uint64_t align(nci_output *output, size_t alignment) {
    static const char zeros[NCI_STORE_ALIGNMENT] = {0};
    nci_output_write(output, zeros, (size_t)(-nci_output_position(output) % alignment));
    return nci_output_position(output);
}

netcentral_status nci_store_begin(nci_store_writer *writer, nci_section_kind kind) {
    NCI_REQUIRE(writer->ctx, !writer->drafts[kind]);
    draft *begun = writer->drafts[kind] = NCI_NEW_RAW(writer->ctx, draft, 1);
    if (!begun)
        return NETCENTRAL_ERROR_MEMORY;
    memset(begun, 0, offsetof(draft, buffer));
    begun->section = (nci_store_section){
        .kind = (uint16_t)kind, .flags = NCI_SECTION_ESSENTIAL, .index = writer->counts[kind]++};
    begun->spool = -1;
    if (writer->file_is_busy)
        return nci_scratch_open(writer->ctx, writer->path, &begun->spool);
    writer->file_is_busy = true;
    begun->section.offset = align(writer->output, NCI_STORE_ALIGNMENT);
    return NETCENTRAL_OK;
}

/* Sends on whole pages, or a section's last bytes. */
static netcentral_status emit(nci_store_writer *writer, draft *draft, const unsigned char *bytes,
                              size_t size) {
    NCI_TRY(NCI_RESERVE(writer->ctx, draft->checksums, draft->page_capacity,
                        draft->page_count + size / NCI_STORE_PAGE + 1));
    for (size_t at = 0; at < size; at += NCI_STORE_PAGE, draft->page_count++)
        draft->checksums[draft->page_count] = nci_page_checksum(
            draft->section.kind, draft->page_count, bytes + at, NCI_MIN(NCI_STORE_PAGE, size - at));
    draft->section.size += size;
    if (draft->spool < 0)
        nci_output_write(writer->output, bytes, size);
    else if (!nci_os_write(draft->spool, bytes, size))
        return nci_fail_errno(writer->ctx, "write a scratch file for", writer->path);
    return nci_output_status(writer->output);
}

netcentral_status nci_store_append(nci_store_writer *writer, nci_section_kind kind,
                                   const void *bytes, size_t size) {
    draft *draft = writer->drafts[kind];
    NCI_REQUIRE(writer->ctx, draft && !draft->ended);
    for (const unsigned char *next = bytes; size > 0;) {
        size_t part = NCI_MIN(size, BUFFER_SIZE - draft->used);
        if (part < BUFFER_SIZE)
            memcpy(draft->buffer + draft->used, next, part);
        draft->used = (draft->used + part) % BUFFER_SIZE;
        if (draft->used == 0)
            NCI_TRY(emit(writer, draft, part < BUFFER_SIZE ? draft->buffer : next, BUFFER_SIZE));
        next += part;
        size -= part;
    }
    return NETCENTRAL_OK;
}

/* Completes an ended section in the file, and lists it. */
static netcentral_status place(nci_store_writer *writer, size_t kind) {
    draft *draft = writer->drafts[kind];
    if (draft->spool >= 0) {
        draft->section.offset = align(writer->output, NCI_STORE_ALIGNMENT);
        nci_output_copy(writer->output, draft->spool);
    }
    draft->section.checksums = align(writer->output, sizeof(uint32_t));
    nci_output_write(writer->output, draft->checksums, draft->page_count * sizeof(uint32_t));
    NCI_TRY(NCI_RESERVE(writer->ctx, writer->sections, writer->section_capacity,
                        writer->section_count + 1));
    writer->sections[writer->section_count++] = draft->section;
    discard(writer, kind);
    return nci_output_status(writer->output);
}

netcentral_status nci_store_end(nci_store_writer *writer, nci_section_kind kind) {
    draft *draft = writer->drafts[kind];
    NCI_REQUIRE(writer->ctx, draft && !draft->ended);
    NCI_TRY(emit(writer, draft, draft->buffer, draft->used));
    draft->ended = true;
    if (draft->spool < 0) {
        NCI_TRY(place(writer, kind));
        writer->file_is_busy = false;
    }
    for (size_t waiting = 0; waiting < NCI_SECTION_KINDS && !writer->file_is_busy; waiting++)
        if (writer->drafts[waiting] && writer->drafts[waiting]->ended)
            NCI_TRY(place(writer, waiting));
    return NETCENTRAL_OK;
}

netcentral_status nci_store_put(nci_store_writer *writer, nci_section_kind kind, const void *bytes,
                                size_t size) {
    enum { STEP = 256 * BUFFER_SIZE };
    NCI_TRY(nci_store_begin(writer, kind));
    for (size_t done = 0; done < size; done += STEP) {
        NCI_TRY(netcentral_context_poll(writer->ctx, done ? "writing" : NULL, done, size));
        NCI_TRY(
            nci_store_append(writer, kind, (const char *)bytes + done, NCI_MIN(STEP, size - done)));
    }
    return nci_store_end(writer, kind);
}

netcentral_status nci_store_put_names(nci_store_writer *writer, const nci_names *names,
                                      uint64_t node_count) {
    if (names->numbers)
        return nci_store_put(writer, NCI_SECTION_NUMBERS, names->numbers,
                             (size_t)node_count * sizeof(uint64_t));
    const nci_texts *texts = &names->texts;
    if (texts->count == 0)
        return NETCENTRAL_OK;
    NCI_TRY(
        nci_store_put(writer, NCI_SECTION_NAME_ENDS, texts->ends, texts->count * sizeof(uint64_t)));
    return nci_store_put(writer, NCI_SECTION_NAME_BYTES, texts->bytes, texts->byte_count);
}

static nci_store_header describe(const nci_store_writer *writer, const nci_store_summary *summary) {
    nci_store_header header = {
        .major = NCI_STORE_MAJOR,
        .minor = writer->counts[NCI_SECTION_ATTRIBUTE_PAIRS] ? NCI_STORE_PAIRS_MINOR : 0,
        .flags = (uint32_t)summary->flags & NCI_STORE_KNOWN_FLAGS,
        .left_count = summary->left_count,
        .self_loops = summary->self_loops,
        .repeats = summary->repeats,
        .first_name = summary->first_name,
        .section_count = writer->section_count,
    };
    memcpy(header.magic, NCI_STORE_MAGIC, sizeof header.magic);
    for (size_t i = 0; i < writer->section_count; i++) {
        const nci_store_section *section = &writer->sections[i];
        if (section->kind == NCI_SECTION_OFFSETS)
            header.node_count = section->size / sizeof(uint64_t) - 1;
        if (section->kind == NCI_SECTION_TARGETS)
            header.arc_count = section->size / sizeof(uint32_t);
    }
    return header;
}

netcentral_status nci_store_commit(nci_store_writer *writer, const nci_store_summary *summary) {
    for (size_t kind = 0; kind < NCI_SECTION_KINDS; kind++)
        NCI_REQUIRE(writer->ctx, !writer->drafts[kind]);
    nci_store_header header = describe(writer, summary);
    NCI_TRY(nci_store_check_contents(writer->ctx, writer->path, &header, writer->sections));

    size_t table_size = writer->section_count * sizeof *writer->sections;
    header.table_offset = align(writer->output, sizeof(uint64_t));
    header.table_checksum = nci_checksum(writer->sections, table_size, 0);
    header.file_size = header.table_offset + table_size;
    header.checksum = nci_checksum(&header, offsetof(nci_store_header, checksum), 0);
    nci_output_write(writer->output, writer->sections, table_size);
    nci_output_patch(writer->output, 0, &header, sizeof header);
    return nci_output_commit(writer->output);
}
