/* The directory of a zip file, with the 64-bit extensions (PKWARE's APPNOTE, section 4.3). */
#include "formats/bytes/zip.h"

#include "base/memory.h"
#include "formats/bytes/unpack.h"

#include <string.h>

enum {
    END_SIZE = 22,
    MAX_COMMENT = 0xffff,
    LOCATOR_SIZE = 20,
    END64_SIZE = 56,
    ENTRY_SIZE = 46,
    LOCAL_SIZE = 30,
    UNIX = 3,
    LINK_TYPE = 0xa /* the top bits of a Unix mode */
};

typedef struct entry {
    nci_span name;
    unsigned flags, method;
    bool is_link;
    uint64_t packed_size, place;
    nci_zip_expected expected;
} entry;

struct nci_zip {
    nci_medium medium;
    char *copy; /* all of a zip that came through a pipe or was packed itself */
    char *directory;
    entry *entries;
    size_t count;
    nci_member_choice choice;
};

static uint64_t little_endian(const char *bytes, int size) {
    uint64_t value = 0;
    while (size-- > 0)
        value = value << 8 | (unsigned char)bytes[size];
    return value;
}

static netcentral_status damaged(netcentral_context *ctx, const nci_stream *archive) {
    return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s: the zip file is cut off or damaged",
                    archive->name);
}

static netcentral_status open_range(netcentral_context *ctx, const nci_stream *archive,
                                    uint64_t place, uint64_t size, nci_stream **range) {
    nci_medium medium = archive->zip->medium;
    if (place > medium.size || size > medium.size - place)
        return damaged(ctx, archive);
    medium.begin += place;
    medium.size = size;
    return nci_stream_from_medium(ctx, archive->name, medium, range);
}

static netcentral_status read_at(netcentral_context *ctx, const nci_stream *archive, uint64_t place,
                                 size_t size, char *buffer) {
    nci_stream *range;
    NCI_TRY(open_range(ctx, archive, place, size, &range));
    netcentral_status status = nci_stream_read_exactly(ctx, range, buffer, size);
    nci_stream_free(range);
    return status;
}

typedef struct extent {
    uint64_t count, size, place;
} extent;

static netcentral_status read_end_record(netcentral_context *ctx, const nci_stream *archive,
                                         const char *tail, size_t size, extent *directory) {
    for (size_t end = size; end >= END_SIZE; end--) {
        const char *record = tail + end - END_SIZE;
        if (memcmp(record, "PK\5\6", 4) != 0)
            continue;
        *directory = (extent){little_endian(record + 10, 2), little_endian(record + 12, 4),
                              little_endian(record + 16, 4)};
        if (end < END_SIZE + LOCATOR_SIZE || memcmp(record - LOCATOR_SIZE, "PK\6\7", 4) != 0)
            return NETCENTRAL_OK;
        char wide[END64_SIZE];
        NCI_TRY(
            read_at(ctx, archive, little_endian(record - LOCATOR_SIZE + 8, 8), sizeof wide, wide));
        *directory = (extent){little_endian(wide + 32, 8), little_endian(wide + 40, 8),
                              little_endian(wide + 48, 8)};
        return NETCENTRAL_OK;
    }
    return damaged(ctx, archive);
}

static netcentral_status find_directory(netcentral_context *ctx, const nci_stream *archive,
                                        extent *directory) {
    uint64_t total = archive->zip->medium.size;
    size_t size = NCI_MIN(total, LOCATOR_SIZE + END_SIZE + MAX_COMMENT);
    char *tail = NCI_NEW_RAW(ctx, char, size);
    if (!tail)
        return NETCENTRAL_ERROR_MEMORY;
    netcentral_status status = read_at(ctx, archive, total - size, size, tail);
    if (status == NETCENTRAL_OK)
        status = read_end_record(ctx, archive, tail, size, directory);
    nci_free(tail);
    if (status == NETCENTRAL_OK &&
        (directory->size > total || directory->count > directory->size / ENTRY_SIZE))
        return damaged(ctx, archive);
    return status;
}

/* A field that is all ones has its value in the extra block with the tag 1. */
static void widen(entry *member, const char *extra, size_t size) {
    uint64_t *fields[] = {&member->expected.size, &member->packed_size, &member->place};
    for (size_t at = 0, end; at + 4 <= size; at = end) {
        end = NCI_MIN(size, at + 4 + little_endian(extra + at + 2, 2));
        if (little_endian(extra + at, 2) != 1)
            continue;
        for (size_t i = 0, next = at + 4; i < NCI_LENGTH(fields) && next + 8 <= end; i++) {
            if (*fields[i] == UINT32_MAX) {
                *fields[i] = little_endian(extra + next, 8);
                next += 8;
            }
        }
    }
}

static netcentral_status read_directory(netcentral_context *ctx, const nci_stream *archive) {
    nci_zip *zip = archive->zip;
    extent directory;
    NCI_TRY(find_directory(ctx, archive, &directory));
    zip->directory = NCI_NEW_RAW(ctx, char, directory.size);
    zip->entries = NCI_NEW(ctx, entry, directory.count);
    if (!zip->directory || !zip->entries)
        return NETCENTRAL_ERROR_MEMORY;
    NCI_TRY(read_at(ctx, archive, directory.place, directory.size, zip->directory));

    for (uint64_t at = 0; zip->count < directory.count; zip->count++) {
        const char *record = zip->directory + at;
        if (at + ENTRY_SIZE > directory.size || memcmp(record, "PK\1\2", 4) != 0)
            return damaged(ctx, archive);
        size_t name_size = little_endian(record + 28, 2),
               extra_size = little_endian(record + 30, 2);
        at += ENTRY_SIZE + name_size + extra_size + little_endian(record + 32, 2);
        if (at > directory.size)
            return damaged(ctx, archive);
        zip->entries[zip->count] = (entry){
            .name = {record + ENTRY_SIZE, name_size},
            .flags = (unsigned)little_endian(record + 8, 2),
            .method = (unsigned)little_endian(record + 10, 2),
            .is_link = record[5] == UNIX && little_endian(record + 41, 1) >> 4 == LINK_TYPE,
            .packed_size = little_endian(record + 20, 4),
            .place = little_endian(record + 42, 4),
            .expected = {little_endian(record + 24, 4), (uint32_t)little_endian(record + 16, 4)},
        };
        widen(&zip->entries[zip->count], record + ENTRY_SIZE + name_size, extra_size);
    }
    return NETCENTRAL_OK;
}

static netcentral_status open_entry(netcentral_context *ctx, const nci_stream *archive,
                                    const entry *member, nci_stream **stream) {
    enum { ENCRYPTED = 1, STORED = 0, DEFLATED = 8, ZSTANDARD = 93 };
    unsigned method = member->method;
    if (member->flags & ENCRYPTED)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s is encrypted; unpack it first",
                        archive->name);
    if (method != STORED && method != DEFLATED && method != ZSTANDARD)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s uses zip method %u; unpack it first",
                        archive->name, method);
    char local[LOCAL_SIZE];
    NCI_TRY(read_at(ctx, archive, member->place, sizeof local, local));
    if (memcmp(local, "PK\3\4", 4) != 0)
        return damaged(ctx, archive);
    uint64_t place =
        member->place + LOCAL_SIZE + little_endian(local + 26, 2) + little_endian(local + 28, 2);
    NCI_TRY(open_range(ctx, archive, place, member->packed_size, stream));
    nci_codec codec = method == STORED ? NCI_STORED : method == DEFLATED ? NCI_DEFLATE : NCI_ZSTD;
    netcentral_status status = nci_stream_unpack(ctx, stream, codec, &member->expected);
    /* Messages about its content then name the member too. */
    if (status == NETCENTRAL_OK)
        status = nci_member_name_stream(ctx, *stream, member->name);
    if (status != NETCENTRAL_OK) {
        nci_stream_free(*stream);
        *stream = NULL;
    }
    return status;
}

static bool is_file(const entry *member) {
    nci_span name = member->name;
    return !member->is_link && name.length > 0 && name.text[name.length - 1] != '/';
}

/* A member that cannot be unpacked is judged by its name; it is refused if it is the one. */
static netcentral_status judge_content(netcentral_context *ctx, const nci_stream *archive,
                                       const entry *member, bool *fits) {
    nci_stream *stream = NULL;
    nci_span head;
    netcentral_status status = open_entry(ctx, archive, member, &stream);
    if (status == NETCENTRAL_OK)
        status = nci_stream_peek(ctx, stream, NCI_MEMBER_HEAD_SIZE, &head);
    if (status == NETCENTRAL_OK)
        *fits = nci_member_fits(archive->zip->choice.request, member->name, head);
    nci_stream_free(stream);
    bool unreadable = status == NETCENTRAL_ERROR_FORMAT || status == NETCENTRAL_ERROR_UNSUPPORTED;
    return unreadable ? NETCENTRAL_OK : status;
}

static netcentral_status list_candidates(netcentral_context *ctx, const nci_stream *archive,
                                         nci_member_request request, const entry **found) {
    enum { MOST_JUDGED = 8 };
    nci_zip *zip = archive->zip;
    zip->choice = (nci_member_choice){.request = request};
    for (size_t i = 0; i < zip->count; i++) {
        const entry *member = &zip->entries[i];
        if (!is_file(member))
            continue;
        bool fits = nci_member_fits(request, member->name, nci_span_of("")) ||
                    (zip->count == 1 && !request.name);
        if (fits && request.graph && zip->choice.candidates.count < MOST_JUDGED)
            NCI_TRY(judge_content(ctx, archive, member, &fits));
        nci_member_add(&zip->choice, member->name, fits);
        *found = fits ? member : *found;
    }
    return NETCENTRAL_OK;
}

/* The only file that is no note is read, whatever it seems to be. */
static netcentral_status choose(netcentral_context *ctx, const nci_stream *archive,
                                nci_member_request request, const entry **found) {
    nci_member_choice *choice = &archive->zip->choice;
    NCI_TRY(list_candidates(ctx, archive, (nci_member_request){.name = request.name}, found));
    if (choice->candidates.count != 1)
        NCI_TRY(list_candidates(ctx, archive, request, found));
    choice->request = request;
    if (choice->candidates.count == 1 && choice->others.count > 0)
        nci_member_announce(ctx, choice, archive->name);
    return request.name ? nci_member_settle(ctx, choice, archive->name) : NETCENTRAL_OK;
}

static void free_zip(nci_zip *zip) {
    nci_free(zip->copy);
    nci_free(zip->directory);
    nci_free(zip->entries);
    nci_free(zip);
}

netcentral_status nci_zip_enter(netcentral_context *ctx, nci_stream **stream,
                                nci_member_request request) {
    nci_stream *archive = *stream;
    nci_zip *zip = archive->zip = NCI_NEW(ctx, nci_zip, 1);
    if (!zip)
        return NETCENTRAL_ERROR_MEMORY;
    archive->free_zip = free_zip;
    zip->medium = archive->medium;
    if (archive->below || archive->size == NCI_UNKNOWN_SIZE) {
        size_t size;
        NCI_TRY(nci_stream_read_all(ctx, archive, UINT64_MAX, &zip->copy, &size));
        zip->medium = (nci_medium){.descriptor = -1, .bytes = zip->copy, .size = size};
        NCI_TRY(NCI_RESERVE(ctx, archive->peeked, archive->peek_capacity, 4));
        archive->peek_end = NCI_MIN(size, 4); /* so that a probe still sees the signature */
        memcpy(archive->peeked, zip->copy, archive->peek_end);
    }
    NCI_TRY(read_directory(ctx, archive));

    const entry *found = NULL;
    nci_stream *member;
    NCI_TRY(choose(ctx, archive, request, &found));
    if (!found || zip->choice.candidates.count > 1)
        return NETCENTRAL_OK;
    NCI_TRY(open_entry(ctx, archive, found, &member));
    member->below->below = archive;
    *stream = member;
    return NETCENTRAL_OK;
}

static const entry *find_entry(const nci_stream *archive, const char *name) {
    for (size_t i = 0; archive->zip && i < archive->zip->count; i++)
        if (nci_span_is(archive->zip->entries[i].name, name))
            return &archive->zip->entries[i];
    return NULL;
}

bool nci_zip_has(const nci_stream *archive, const char *name) {
    return find_entry(archive, name) != NULL;
}

netcentral_status nci_zip_open_member(netcentral_context *ctx, nci_stream *archive,
                                      const char *name, nci_stream **member) {
    const entry *found = find_entry(archive, name);
    *member = NULL;
    if (!found)
        return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND, "%s is not a zip file that holds %s",
                        archive->name, name);
    return open_entry(ctx, archive, found, member);
}

netcentral_status nci_zip_refuse(netcentral_context *ctx, const nci_stream *stream) {
    if (!stream->zip)
        return NETCENTRAL_OK;
    if (nci_zip_has(stream, "xl/workbook.xml|xl/workbook.bin|content.xml"))
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s is a spreadsheet (.xlsx or .ods); save it as CSV", stream->name);
    return nci_member_settle(ctx, &stream->zip->choice, stream->name);
}
