/* The stream layer that undoes gzip, zstd and the methods of a zip. */
#include "formats/bytes/unpack.h"

#include "base/memory.h"
#include "config.h"
#include "formats/bytes/zlib_memory.h"

#include <string.h>

#if NCI_HAVE_ZLIB
#define ZLIB_CONST
#include <zlib.h>
#endif
#if NCI_HAVE_ZSTD
#include <zstd.h>
#endif

enum { INPUT_SIZE = 1 << 16, MAX_STEP = 1 << 24 };

typedef struct unpacker unpacker;

/* Turns some input into some output, and says whether the data could end here. */
typedef netcentral_status (*step_fn)(netcentral_context *ctx, unpacker *u, char *buffer,
                                     size_t size, size_t *got);

struct unpacker {
    nci_codec codec;
    step_fn step;
    bool at_boundary, has_expected;
    nci_zip_expected expected, found;
    size_t begin, end;
#if NCI_HAVE_ZLIB
    z_stream zlib;
#endif
#if NCI_HAVE_ZSTD
    ZSTD_DCtx *zstd;
#endif
    char input[INPUT_SIZE];
};

static netcentral_status step_stored(netcentral_context *ctx, unpacker *u, char *buffer,
                                     size_t size, size_t *got) {
    (void)ctx;
    *got = NCI_MIN(size, u->end - u->begin);
    memcpy(buffer, u->input + u->begin, *got);
    u->begin += *got;
    u->at_boundary = true;
    return NETCENTRAL_OK;
}

#if NCI_HAVE_ZLIB
/* A gzip file may be several in a row, and be padded with zeros. */
static netcentral_status step_zlib(netcentral_context *ctx, unpacker *u, char *buffer, size_t size,
                                   size_t *got) {
    z_stream *z = &u->zlib;
    z->opaque = ctx;
    if (u->at_boundary) {
        while (u->begin < u->end && u->input[u->begin] == 0)
            u->begin++;
        if (u->begin == u->end)
            return NETCENTRAL_OK;
        inflateReset(z);
    }
    z->next_in = (const Bytef *)u->input + u->begin;
    z->avail_in = (uInt)(u->end - u->begin);
    z->next_out = (Bytef *)buffer;
    z->avail_out = (uInt)size;
    int outcome = inflate(z, Z_NO_FLUSH);
    u->begin = u->end - z->avail_in;
    *got = size - z->avail_out;
    u->at_boundary = outcome == Z_STREAM_END;
    if (outcome == Z_OK || outcome == Z_STREAM_END || outcome == Z_BUF_ERROR)
        return NETCENTRAL_OK;
    if (outcome == Z_MEM_ERROR)
        return NETCENTRAL_ERROR_MEMORY;
    return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s", z->msg ? z->msg : "bad data");
}

static netcentral_status start_zlib(netcentral_context *ctx, unpacker *u) {
    u->zlib = (z_stream){.zalloc = nci_zlib_alloc, .zfree = nci_zlib_free, .opaque = ctx};
    if (inflateInit2(&u->zlib, u->codec == NCI_GZIP ? MAX_WBITS + 16 : -MAX_WBITS) != Z_OK)
        return NETCENTRAL_ERROR_MEMORY;
    u->step = step_zlib;
    return NETCENTRAL_OK;
}
#endif

#if NCI_HAVE_ZSTD
static netcentral_status step_zstd(netcentral_context *ctx, unpacker *u, char *buffer, size_t size,
                                   size_t *got) {
    if (u->at_boundary && u->begin == u->end)
        return NETCENTRAL_OK;
    ZSTD_inBuffer in = {u->input, u->end, u->begin};
    ZSTD_outBuffer out = {buffer, size, 0};
    size_t outcome = ZSTD_decompressStream(u->zstd, &out, &in);
    u->begin = in.pos;
    *got = out.pos;
    u->at_boundary = outcome == 0;
    if (ZSTD_isError(outcome))
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s", ZSTD_getErrorName(outcome));
    return NETCENTRAL_OK;
}

/* zstd allocates its window itself, so the memory limit is kept by capping that. */
static netcentral_status start_zstd(netcentral_context *ctx, unpacker *u) {
    u->zstd = ZSTD_createDCtx();
    if (!u->zstd)
        return nci_fail(ctx, NETCENTRAL_ERROR_MEMORY, "out of memory for unpacking zstd");
    ZSTD_bounds bounds = ZSTD_dParam_getBounds(ZSTD_d_windowLogMax);
    uint64_t room = nci_memory_available(ctx) / 2;
    int bits = bounds.upperBound;
    while (bits > bounds.lowerBound && room >> bits == 0)
        bits--;
    ZSTD_DCtx_setParameter(u->zstd, ZSTD_d_windowLogMax, bits);
    u->step = step_zstd;
    return NETCENTRAL_OK;
}
#endif

static const char *codec_name(const unpacker *u) {
    return u->has_expected ? "zip" : u->codec == NCI_GZIP ? "gzip" : "zstd";
}

static netcentral_status check_expected(netcentral_context *ctx, unpacker *u, const char *bytes,
                                        size_t size) {
    u->found.size += size;
#if NCI_HAVE_ZLIB
    u->found.checksum = (uint32_t)crc32(u->found.checksum, (const Bytef *)bytes, (uInt)size);
#else
    (void)bytes;
#endif
    if (u->found.size > u->expected.size || (size == 0 && u->found.size < u->expected.size))
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "its size is not the one declared");
#ifndef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
    if (u->found.size == u->expected.size && u->found.checksum != u->expected.checksum)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "its checksum does not match");
#endif
    return NETCENTRAL_OK;
}

static netcentral_status pull_unpacked(netcentral_context *ctx, nci_stream *stream, char *buffer,
                                       size_t size, size_t *got) {
    unpacker *u = stream->state;
    netcentral_status status = NETCENTRAL_OK;
    bool input_ended = false;
    NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
    for (*got = 0; status == NETCENTRAL_OK && *got == 0 && !input_ended;) {
        if (u->begin == u->end) {
            u->begin = 0;
            NCI_TRY(nci_stream_read(ctx, stream->below, u->input, INPUT_SIZE, &u->end));
            input_ended = u->end == 0;
        }
        status = u->step(ctx, u, buffer, NCI_MIN(size, MAX_STEP), got);
    }
    stream->position += *got;
    if (status == NETCENTRAL_OK && *got == 0 && !u->at_boundary)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s is cut off: its %s data is truncated after %" PRIu64 " unpacked bytes",
                        stream->name, codec_name(u), stream->position);
    if (status == NETCENTRAL_OK && u->has_expected)
        status = check_expected(ctx, u, buffer, *got);
    if (status == NETCENTRAL_ERROR_FORMAT)
        nci_set_message(ctx, "%s: cannot unpack the %s data after %" PRIu64 " bytes: %s",
                        stream->name, codec_name(u), stream->position, ctx->message);
    return status;
}

static void release_unpacker(nci_stream *stream) {
    unpacker *u = stream->state;
    (void)u;
#if NCI_HAVE_ZLIB
    inflateEnd(&u->zlib);
#endif
#if NCI_HAVE_ZSTD
    ZSTD_freeDCtx(u->zstd);
#endif
}

static netcentral_status start(netcentral_context *ctx, const char *name, unpacker *u) {
    bool needs_zlib = u->has_expected || u->codec == NCI_GZIP;
    if ((needs_zlib && !NCI_HAVE_ZLIB) || (u->codec == NCI_ZSTD && !NCI_HAVE_ZSTD))
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "%s is packed by %s, and this library was built without %s", name,
                        codec_name(u), u->codec == NCI_ZSTD && !NCI_HAVE_ZSTD ? "zstd" : "zlib");
#if NCI_HAVE_ZLIB
    if (u->codec == NCI_GZIP || u->codec == NCI_DEFLATE)
        return start_zlib(ctx, u);
#endif
#if NCI_HAVE_ZSTD
    if (u->codec == NCI_ZSTD)
        return start_zstd(ctx, u);
#endif
    u->step = step_stored;
    return NETCENTRAL_OK;
}

netcentral_status nci_stream_unpack(netcentral_context *ctx, nci_stream **stream, nci_codec codec,
                                    const nci_zip_expected *expected) {
    nci_stream *layer;
    nci_medium none = {.descriptor = -1, .size = expected ? expected->size : NCI_UNKNOWN_SIZE};
    NCI_TRY(nci_stream_from_medium(ctx, (*stream)->name, none, &layer));
    layer->below = *stream;
    *stream = layer;

    unpacker *u = NCI_NEW(ctx, unpacker, 1);
    if (!u)
        return NETCENTRAL_ERROR_MEMORY;
    layer->state = u;
    layer->pull = pull_unpacked;
    layer->release = release_unpacker;
    u->codec = codec;
    u->has_expected = expected != NULL;
    if (expected)
        u->expected = *expected;
    return start(ctx, layer->name, u);
}
