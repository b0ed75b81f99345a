#include "formats/bytes/stream.h"

#include "formats/bytes/libarchive.h"
#include "formats/bytes/unpack.h"
#include "os/file.h"

enum { MAX_WRAPPERS = 4, SIGNATURE_SIZE = 264 };

static bool has_at(nci_span head, size_t place, const char *signature) {
    size_t length = strlen(signature);
    return head.length >= place + length && memcmp(head.text + place, signature, length) == 0;
}

static bool is_zstd(nci_span head) {
    bool skippable_frame = has_at(head, 1, "\x2a\x4d\x18") && (head.text[0] & 0xf0) == 0x50;
    return skippable_frame || has_at(head, 0, "\x28\xb5\x2f\xfd");
}

/* A block follows the signature, or else the end of an empty file. */
static bool is_bzip2(nci_span head) {
    return has_at(head, 0, "BZh") && (has_at(head, 4, "1AY&SY") || has_at(head, 4, "\x17rE8P\x90"));
}

/* The oldest kind has no signature. */
static bool is_tar(const nci_stream *stream, nci_span head) {
    return (has_at(head, 257, "ustar") || nci_stream_has_extension(stream, ".tar")) &&
           memchr(head.text, 0, NCI_MIN(head.length, 257));
}

static netcentral_status take_off_wrappers(netcentral_context *ctx, nci_stream **stream,
                                           nci_member_request request) {
    for (int depth = 0; depth <= MAX_WRAPPERS; depth++) {
        nci_span head;
        if ((*stream)->zip)
            return NETCENTRAL_OK;
        if ((*stream)->member) /* `member` has been used up */
            request = (nci_member_request){.graph = request.graph, .nested = true};
        NCI_TRY(nci_stream_peek(ctx, *stream, SIGNATURE_SIZE, &head));
        if (has_at(head, 0, "\x1f\x8b"))
            NCI_TRY(nci_stream_unpack(ctx, stream, NCI_GZIP, NULL));
        else if (is_zstd(head))
            NCI_TRY(nci_stream_unpack(ctx, stream, NCI_ZSTD, NULL));
        else if (is_bzip2(head))
            NCI_TRY(nci_libarchive_enter(ctx, stream, NCI_BZIP2, request));
        else if (has_at(head, 0, "\xfd\x37zXZ"))
            NCI_TRY(nci_libarchive_enter(ctx, stream, NCI_XZ, request));
        else if (has_at(head, 0, "PK\3\4") || has_at(head, 0, "PK\5\6"))
            NCI_TRY(nci_zip_enter(ctx, stream, request));
        else if (is_tar(*stream, head))
            NCI_TRY(nci_libarchive_enter(ctx, stream, NCI_TAR, request));
        else if (request.name)
            return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                            "`member` is set, but %s is no zip or tar archive", (*stream)->name);
        else
            return NETCENTRAL_OK;
    }
    return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s is packed more than %d times over",
                    (*stream)->name, MAX_WRAPPERS);
}

static netcentral_status unwrap(netcentral_context *ctx, nci_stream **stream,
                                nci_member_request request) {
    netcentral_status status = take_off_wrappers(ctx, stream, request);
    if (status != NETCENTRAL_OK) {
        nci_stream_free(*stream);
        *stream = NULL;
    }
    return status;
}

static void close_medium(nci_stream *stream) {
    nci_os_close(stream->medium.descriptor);
}

static netcentral_status open_file(netcentral_context *ctx, const char *path, nci_stream **stream) {
    bool standard = strcmp(path, "-") == 0;
    const char *name = standard ? "standard input" : path;
    *stream = NULL;
    int descriptor = standard ? nci_os_duplicate(NCI_STDIN) : nci_os_open(path);
    if (descriptor < 0)
        return nci_fail_errno(ctx, "open", name);

    nci_medium medium = {.descriptor = descriptor, .size = NCI_UNKNOWN_SIZE};
    nci_file_info info;
    bool regular = nci_os_file_info(descriptor, &info) && info.regular && info.size > 0 &&
                   nci_os_position(descriptor) == 0;
    if (regular)
        medium.size = info.size;
    if (nci_stream_from_medium(ctx, name, medium, stream) != NETCENTRAL_OK) {
        nci_os_close(descriptor);
        return NETCENTRAL_ERROR_MEMORY;
    }
    (*stream)->release = close_medium;
    (*stream)->plain_file = regular && !standard;
    return NETCENTRAL_OK;
}

netcentral_status nci_stream_open(netcentral_context *ctx, const char *path, nci_stream **stream) {
    NCI_TRY(open_file(ctx, path, stream));
    return unwrap(ctx, stream, (nci_member_request){0});
}

netcentral_status nci_stream_open_graph(netcentral_context *ctx, const char *path, nci_span bytes,
                                        const char *member, nci_stream **stream) {
    nci_medium medium = {.descriptor = -1, .bytes = bytes.text, .size = bytes.length};
    NCI_TRY(path ? open_file(ctx, path, stream)
                 : nci_stream_from_medium(ctx, "the input", medium, stream));
    return unwrap(ctx, stream, (nci_member_request){.graph = true, .name = member});
}

netcentral_status nci_stream_from_memory(netcentral_context *ctx, const char *name,
                                         const void *bytes, size_t size, nci_stream **stream) {
    nci_medium medium = {.descriptor = -1, .bytes = bytes, .size = size};
    NCI_TRY(nci_stream_from_medium(ctx, name, medium, stream));
    return unwrap(ctx, stream, (nci_member_request){0});
}
