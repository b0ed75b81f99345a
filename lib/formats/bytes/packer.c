#include "formats/bytes/packer.h"

#include "base/memory.h"
#include "config.h"
#include "formats/bytes/zlib_memory.h"
#include "os/file.h"
#include "os/text.h"

#include <string.h>

#if NCI_HAVE_ZLIB
#define ZLIB_CONST
#include <zlib.h>
#endif
#if NCI_HAVE_ZSTD
#include <zstd.h>
#endif

struct nci_packer {
    netcentral_context *ctx;
    const char *path;
    nci_packing packing;
#if NCI_HAVE_ZLIB
    z_stream gzip;
#endif
#if NCI_HAVE_ZSTD
    ZSTD_CCtx *zstd;
#endif
    unsigned char packed[1 << 16];
};

nci_packing nci_packing_of(const char *path, size_t *stem_length) {
    size_t length = strlen(path);
    nci_packing packing = nci_drop_suffix(path, &length, ".gz")    ? NCI_PACK_GZIP
                          : nci_drop_suffix(path, &length, ".zst") ? NCI_PACK_ZSTD
                                                                   : NCI_PACK_NONE;
    if (stem_length)
        *stem_length = length;
    return packing;
}

#if NCI_HAVE_ZLIB
static netcentral_status start_gzip(nci_packer *packer) {
    /* On lists of numbers, higher levels take several times as long and gain a few percent. */
    enum { LEVEL = 3, WINDOW_AND_GZIP_HEADER = 15 + 16, MEMORY_LEVEL = 8 };
    packer->gzip =
        (z_stream){.zalloc = nci_zlib_alloc, .zfree = nci_zlib_free, .opaque = packer->ctx};
    int result = deflateInit2(&packer->gzip, LEVEL, Z_DEFLATED, WINDOW_AND_GZIP_HEADER,
                              MEMORY_LEVEL, Z_DEFAULT_STRATEGY);
    if (result != Z_OK)
        return nci_fail(packer->ctx, NETCENTRAL_ERROR_MEMORY, "no memory to compress %s",
                        packer->path);
    return NETCENTRAL_OK;
}

static netcentral_status push_gzip(nci_packer *packer, int descriptor, const void *bytes,
                                   size_t size, bool last) {
    z_stream *stream = &packer->gzip;
    stream->next_in = bytes;
    stream->avail_in = (unsigned)size;
    do {
        stream->next_out = packer->packed;
        stream->avail_out = sizeof packer->packed;
        if (deflate(stream, last ? Z_FINISH : Z_NO_FLUSH) == Z_STREAM_ERROR)
            return nci_fail(packer->ctx, NETCENTRAL_ERROR_IO, "cannot compress %s", packer->path);
        if (!nci_os_write(descriptor, packer->packed, sizeof packer->packed - stream->avail_out))
            return nci_fail_errno(packer->ctx, "write", packer->path);
    } while (stream->avail_out == 0);
    return NETCENTRAL_OK;
}
#endif

#if NCI_HAVE_ZSTD
static netcentral_status start_zstd(nci_packer *packer) {
    packer->zstd = ZSTD_createCCtx();
    if (!packer->zstd)
        return nci_fail(packer->ctx, NETCENTRAL_ERROR_MEMORY, "no memory to compress %s",
                        packer->path);
    ZSTD_CCtx_setParameter(packer->zstd, ZSTD_c_checksumFlag, 1);
    return NETCENTRAL_OK;
}

static netcentral_status push_zstd(nci_packer *packer, int descriptor, const void *bytes,
                                   size_t size, bool last) {
    ZSTD_inBuffer in = {bytes, size, 0};
    size_t left;
    do {
        ZSTD_outBuffer out = {packer->packed, sizeof packer->packed, 0};
        left = ZSTD_compressStream2(packer->zstd, &out, &in, last ? ZSTD_e_end : ZSTD_e_continue);
        if (ZSTD_isError(left))
            return nci_fail(packer->ctx, NETCENTRAL_ERROR_IO, "cannot compress %s: %s",
                            packer->path, ZSTD_getErrorName(left));
        if (!nci_os_write(descriptor, packer->packed, out.pos))
            return nci_fail_errno(packer->ctx, "write", packer->path);
    } while (last ? left > 0 : in.pos < in.size);
    return NETCENTRAL_OK;
}
#endif

static netcentral_status start(nci_packer *packer) {
#if NCI_HAVE_ZLIB
    if (packer->packing == NCI_PACK_GZIP)
        return start_gzip(packer);
#endif
#if NCI_HAVE_ZSTD
    if (packer->packing == NCI_PACK_ZSTD)
        return start_zstd(packer);
#endif
    if (packer->packing == NCI_PACK_NONE)
        return NETCENTRAL_OK;
    return nci_fail(packer->ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                    "cannot write %s: this build has no %s", packer->path,
                    packer->packing == NCI_PACK_GZIP ? "zlib" : "zstd");
}

netcentral_status nci_packer_new(netcentral_context *ctx, nci_packing packing, const char *path,
                                 nci_packer **packer) {
    *packer = NCI_NEW(ctx, nci_packer, 1);
    if (!*packer)
        return NETCENTRAL_ERROR_MEMORY;
    (*packer)->ctx = ctx;
    (*packer)->path = path;
    (*packer)->packing = packing;
    return start(*packer);
}

void nci_packer_free(nci_packer *packer) {
    if (!packer)
        return;
#if NCI_HAVE_ZLIB
    deflateEnd(&packer->gzip);
#endif
#if NCI_HAVE_ZSTD
    ZSTD_freeCCtx(packer->zstd);
#endif
    nci_free(packer);
}

netcentral_status nci_packer_push(nci_packer *packer, int descriptor, const void *bytes,
                                  size_t size, bool last) {
#if NCI_HAVE_ZLIB
    if (packer->packing == NCI_PACK_GZIP)
        return push_gzip(packer, descriptor, bytes, size, last);
#endif
#if NCI_HAVE_ZSTD
    if (packer->packing == NCI_PACK_ZSTD)
        return push_zstd(packer, descriptor, bytes, size, last);
#endif
    (void)last;
    if (!nci_os_write(descriptor, bytes, size))
        return nci_fail_errno(packer->ctx, "write", packer->path);
    return NETCENTRAL_OK;
}
