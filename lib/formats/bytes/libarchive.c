/* libarchive takes off one wrapper at a time, and sees only the bytes of the layer below. */
#include "formats/bytes/libarchive.h"

#include "base/memory.h"
#include "config.h"
#include "os/library.h"

static const char *const wrapper_names[] = {"bzip2", "xz", "tar"};

static netcentral_status refuse_missing(netcentral_context *ctx, const nci_stream *stream,
                                        nci_wrapper wrapper, const char *missing) {
    return nci_fail(
        ctx, NETCENTRAL_ERROR_FORMAT,
        "%s is %s%s%s, and this library was built without %s; unpack it first, or through a pipe",
        stream->name, wrapper == NCI_TAR ? "a " : "packed by ", wrapper_names[wrapper],
        wrapper == NCI_TAR ? " archive" : "", missing);
}

#if NCI_HAVE_ARCHIVE
#include <archive.h>
#include <archive_entry.h>
#include <errno.h>

enum { INPUT_SIZE = 1 << 16, MAX_STEP = 1 << 20 };

/* It is loaded when a file needs it. Linked, it would bring libxml2 and ICU into the start of every
 * program, and into the command line of every static link. */
#define LIBRARY "libarchive.so.13"
/* clang-format off */
#define FUNCTIONS(X)                                                                               \
    X(archive_entry_filetype) X(archive_entry_hardlink) X(archive_entry_pathname)                  \
    X(archive_entry_pathname_utf8) X(archive_entry_size) X(archive_errno) X(archive_error_string)  \
    X(archive_filter_bytes) X(archive_filter_count) X(archive_read_data) X(archive_read_free)      \
    X(archive_read_header_position) X(archive_read_new) X(archive_read_next_header)                \
    X(archive_read_open) X(archive_read_set_format_option) X(archive_read_support_filter_bzip2)    \
    X(archive_read_support_filter_xz) X(archive_read_support_format_empty)                         \
    X(archive_read_support_format_raw) X(archive_read_support_format_tar)
/* clang-format on */

typedef struct functions {
#define DECLARE(name) __typeof__(name) *(name);
    FUNCTIONS(DECLARE)
} functions;

static bool load(functions *lib) {
    void *library = nci_os_load_library(LIBRARY);
    bool complete = library != NULL;
#define FIND(name) complete = complete && nci_os_find_function(library, #name, &lib->name);
    FUNCTIONS(FIND)
    return complete;
}

typedef struct unpacker {
    functions lib;
    struct archive *archive;
    nci_wrapper wrapper;
    nci_stream *below;
    netcentral_context *ctx;  /* of the call in progress */
    netcentral_status status; /* of the layer below, which libarchive cannot pass on */
    uint64_t fed;
    bool finished;

    nci_member_choice choice;
    nci_span name; /* of the current member; lent by libarchive */
    uint64_t size;
    nci_span unread; /* of `head` */
    char head[NCI_MEMBER_HEAD_SIZE];
    char input[INPUT_SIZE];
} unpacker;

static la_ssize_t feed(struct archive *archive, void *user, const void **bytes) {
    (void)archive;
    unpacker *u = user;
    size_t got = 0;
    if (u->status == NETCENTRAL_OK)
        u->status = nci_stream_read(u->ctx, u->below, u->input, INPUT_SIZE, &got);
    u->fed += got;
    *bytes = u->input;
    return u->status == NETCENTRAL_OK ? (la_ssize_t)got : ARCHIVE_FATAL;
}

static netcentral_status damaged(const unpacker *u, const char *cause) {
    return nci_fail(u->ctx, NETCENTRAL_ERROR_FORMAT, "%s is cut off or damaged: %s (%s)",
                    u->below->name, cause ? cause : "bad data", wrapper_names[u->wrapper]);
}

static netcentral_status check(const unpacker *u, bool succeeded) {
    if (succeeded || u->status != NETCENTRAL_OK)
        return u->status;
    if (u->lib.archive_errno(u->archive) == ENOMEM)
        return nci_fail(u->ctx, NETCENTRAL_ERROR_MEMORY, "out of memory for unpacking %s",
                        u->below->name);
    return damaged(u, u->lib.archive_error_string(u->archive));
}

static netcentral_status read_data(unpacker *u, char *buffer, size_t size, size_t *got) {
    NCI_TRY(netcentral_context_poll(u->ctx, NULL, 0, 0));
    la_ssize_t count = u->lib.archive_read_data(u->archive, buffer, NCI_MIN(size, MAX_STEP));
    *got = count > 0 ? (size_t)count : 0;
    return check(u, count >= 0);
}

/* A warning is about a name that the locale cannot spell, or the like. */
static netcentral_status next_header(unpacker *u, struct archive_entry **entry) {
    int outcome = u->lib.archive_read_next_header(u->archive, entry);
    if (outcome == ARCHIVE_EOF)
        *entry = NULL;
    return check(u, outcome == ARCHIVE_OK || outcome == ARCHIVE_WARN || outcome == ARCHIVE_EOF);
}

/* Goes on to the next member that fits, or to the end. */
static netcentral_status next_candidate(unpacker *u, bool *found) {
    for (*found = false; !*found;) {
        struct archive_entry *entry;
        NCI_TRY(next_header(u, &entry));
        if (!entry) /* libarchive does not miss the blocks of zeros that close an archive */
            return u->lib.archive_filter_bytes(u->archive, 0) >
                           u->lib.archive_read_header_position(u->archive)
                       ? NETCENTRAL_OK
                       : damaged(u, "its closing mark is missing");
        if (u->lib.archive_entry_filetype(entry) != AE_IFREG ||
            u->lib.archive_entry_hardlink(entry))
            continue;
        const char *name = u->lib.archive_entry_pathname(entry);
        name = name ? name : u->lib.archive_entry_pathname_utf8(entry);
        u->name = nci_span_of(name ? name : "");
        u->size = (uint64_t)u->lib.archive_entry_size(entry);
        u->unread.text = u->head;
        NCI_TRY(read_data(u, u->head, sizeof u->head, &u->unread.length));
        *found = nci_member_fits(u->choice.request, u->name, u->unread);
        nci_member_add(&u->choice, u->name, *found);
    }
    return NETCENTRAL_OK;
}

static netcentral_status finish_tar(unpacker *u) {
    for (bool found = true; found;)
        NCI_TRY(next_candidate(u, &found));
    return nci_member_settle(u->ctx, &u->choice, u->below->name);
}

/* A bzip2 file may be several in a row. libarchive stops in silence at one whose start is damaged.
 */
static netcentral_status finish_compressed(unpacker *u) {
    nci_span rest;
    NCI_TRY(nci_stream_peek(u->ctx, u->below, 1, &rest));
    if (rest.length > 0 || (uint64_t)u->lib.archive_filter_bytes(u->archive, -1) < u->fed)
        return damaged(u, "other bytes follow the packed data");
    return NETCENTRAL_OK;
}

static netcentral_status pull(netcentral_context *ctx, nci_stream *stream, char *buffer,
                              size_t size, size_t *got) {
    unpacker *u = stream->state;
    u->ctx = ctx;
    *got = 0;
    if (u->finished)
        return NETCENTRAL_OK;
    if (u->unread.length > 0) {
        *got = NCI_MIN(size, u->unread.length);
        memcpy(buffer, u->unread.text, *got);
        u->unread = (nci_span){u->unread.text + *got, u->unread.length - *got};
    } else {
        NCI_TRY(read_data(u, buffer, size, got));
    }
    stream->position += *got;
    if (*got > 0 && stream->position < stream->size)
        return NETCENTRAL_OK;
    u->finished = true;
    if (u->wrapper != NCI_TAR)
        return finish_compressed(u);
    return stream->position == stream->size ? finish_tar(u)
                                            : damaged(u, "a member is not of the declared size");
}

static void release(nci_stream *stream) {
    unpacker *u = stream->state;
    if (u->archive)
        u->lib.archive_read_free(u->archive);
}

/* libarchive allocates the dictionary itself and takes no limit, so the size is looked up in the
 * header of the first block (The .xz File Format, sections 3.1 and 5.3.1). */
static netcentral_status check_dictionary(netcentral_context *ctx, nci_stream *stream) {
    enum { BLOCK = 12, LONGEST_HEADER = 1024, CHECKSUM = 4, LZMA2 = 0x21, LARGEST = 40 };
    nci_span head;
    NCI_TRY(nci_stream_peek(ctx, stream, BLOCK + LONGEST_HEADER, &head));
    const unsigned char *bytes = (const unsigned char *)head.text;
    size_t end = head.length > BLOCK ? BLOCK + 4 * (size_t)bytes[BLOCK] : BLOCK;
    if (end + CHECKSUM > head.length)
        return NETCENTRAL_OK;
    /* The last filter is its id, the length 1 and a code for the size. Zeros pad it. */
    while (end > BLOCK && bytes[end - 1] == 0)
        end--;
    unsigned code = bytes[end - 1];
    if (bytes[end - 3] != LZMA2 || bytes[end - 2] != 1 || code > LARGEST)
        return NETCENTRAL_OK;
    uint64_t size = (uint64_t)(2 + code % 2) << (code / 2 + 11);
    if (size <= nci_memory_available(ctx))
        return NETCENTRAL_OK;
    return nci_fail(ctx, NETCENTRAL_ERROR_MEMORY,
                    "%s needs %.1f MiB of memory to undo xz, and %.1f MiB are available",
                    stream->name, (double)size / 0x1p20,
                    (double)nci_memory_available(ctx) / 0x1p20);
}

static netcentral_status start_compressed(unpacker *u) {
    if (u->wrapper == NCI_XZ)
        NCI_TRY(check_dictionary(u->ctx, u->below));
    int outcome = u->wrapper == NCI_XZ ? u->lib.archive_read_support_filter_xz(u->archive)
                                       : u->lib.archive_read_support_filter_bzip2(u->archive);
    if (outcome == ARCHIVE_WARN) /* it would run an external program */
        return refuse_missing(u->ctx, u->below, u->wrapper, "a libarchive that unpacks it");
    NCI_TRY(check(u, outcome == ARCHIVE_OK &&
                         u->lib.archive_read_support_format_raw(u->archive) == ARCHIVE_OK &&
                         u->lib.archive_read_support_format_empty(u->archive) == ARCHIVE_OK &&
                         u->lib.archive_read_open(u->archive, u, NULL, feed, NULL) == ARCHIVE_OK));
    /* It passes on as they are the bytes that it does not know, and unpacks again those it does. */
    if (u->lib.archive_filter_count(u->archive) < 2)
        return damaged(u, "its header is not whole");
    if (u->lib.archive_filter_count(u->archive) > 2)
        return nci_fail(u->ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s is packed by %s twice over; unpack it first", u->below->name,
                        wrapper_names[u->wrapper]);
    struct archive_entry *entry;
    NCI_TRY(next_header(u, &entry));
    u->finished = !entry;
    return entry ? NETCENTRAL_OK : finish_compressed(u);
}

/* It is read past a closing mark, so that no member hides there and the layers below reach their
 * checksums. */
static netcentral_status start_tar(unpacker *u, nci_stream *layer) {
    NCI_TRY(check(u, u->lib.archive_read_support_format_tar(u->archive) == ARCHIVE_OK &&
                         u->lib.archive_read_set_format_option(
                             u->archive, "tar", "read_concatenated_archives", "1") == ARCHIVE_OK &&
                         u->lib.archive_read_open(u->archive, u, NULL, feed, NULL) == ARCHIVE_OK));
    bool found;
    NCI_TRY(next_candidate(u, &found));
    if (!found)
        return nci_member_settle(u->ctx, &u->choice, u->below->name);
    nci_member_announce(u->ctx, &u->choice, u->below->name);
    layer->size = u->size;
    return nci_member_name_stream(u->ctx, layer, u->name);
}

netcentral_status nci_libarchive_enter(netcentral_context *ctx, nci_stream **stream,
                                       nci_wrapper wrapper, nci_member_request request) {
    nci_stream *layer;
    nci_medium none = {.descriptor = -1, .size = NCI_UNKNOWN_SIZE};
    NCI_TRY(nci_stream_from_medium(ctx, (*stream)->name, none, &layer));
    layer->below = *stream;
    *stream = layer;

    unpacker *u = layer->state = NCI_NEW(ctx, unpacker, 1);
    if (!u)
        return NETCENTRAL_ERROR_MEMORY;
    layer->pull = pull;
    layer->release = release;
    u->ctx = ctx;
    u->wrapper = wrapper;
    u->below = layer->below;
    u->choice.request = request;
    if (!load(&u->lib))
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "%s needs " LIBRARY " for its %s; install that, or unpack the file first",
                        layer->name, wrapper_names[wrapper]);
    u->archive = u->lib.archive_read_new();
    if (!u->archive)
        return nci_fail(ctx, NETCENTRAL_ERROR_MEMORY, "out of memory for unpacking %s",
                        layer->name);
    return wrapper == NCI_TAR ? start_tar(u, layer) : start_compressed(u);
}

#else

netcentral_status nci_libarchive_enter(netcentral_context *ctx, nci_stream **stream,
                                       nci_wrapper wrapper, nci_member_request request) {
    (void)request;
    return refuse_missing(ctx, *stream, wrapper, "libarchive");
}

#endif
