/* The bytes of an input, with gzip, zstd and a zip of one file taken off. */
#ifndef NCI_FORMATS_BYTES_STREAM_H
#define NCI_FORMATS_BYTES_STREAM_H

#include "base/context.h"

/* Lent bytes, without a terminator. */
typedef struct nci_span {
    const char *text;
    size_t length;
} nci_span;

typedef struct nci_stream nci_stream;

/* The path "-" is standard input. */
netcentral_status nci_stream_open(netcentral_context *ctx, const char *path, nci_stream **stream);

/* Borrows the bytes. `name` stands for the path in messages. */
netcentral_status nci_stream_from_memory(netcentral_context *ctx, const char *name,
                                         const void *bytes, size_t size, nci_stream **stream);
void nci_stream_free(nci_stream *stream);

const char *nci_stream_name(const nci_stream *stream);

/* Whether the name, less ".gz", ".zst" or ".zip", ends in `extension` (".net") in any case. */
bool nci_stream_has_extension(const nci_stream *stream, const char *extension);

/* Whether the bytes are those of a regular file as it stands on disk, so that it can be mapped. */
bool nci_stream_is_plain_file(const nci_stream *stream);

/* The number of bytes in all, or UINT64_MAX if only reading can tell. */
uint64_t nci_stream_size(const nci_stream *stream);

/* Lends the next `wanted` bytes, or all that are left, without taking them. */
netcentral_status nci_stream_peek(netcentral_context *ctx, nci_stream *stream, size_t wanted,
                                  nci_span *bytes);

/* Gives fewer than `size` bytes only at the end, where checksums are verified. Reports progress and
 * heeds a cancel, so a loop around it need not. */
netcentral_status nci_stream_read(netcentral_context *ctx, nci_stream *stream, void *buffer,
                                  size_t size, size_t *got);

/* Fails if the input ends first. */
netcentral_status nci_stream_read_exactly(netcentral_context *ctx, nci_stream *stream, void *buffer,
                                          size_t size);

/* All that is left, in a block for nci_free. It stops early once it has more than `most` bytes. */
netcentral_status nci_stream_read_all(netcentral_context *ctx, nci_stream *stream, uint64_t most,
                                      char **bytes, size_t *size);

/* A zip of several files is left as it is: its bytes start with "PK", and these calls reach its
 * members. A member is freed before its archive. A missing one is NETCENTRAL_ERROR_NOT_FOUND. */
bool nci_zip_has(const nci_stream *archive, const char *name);
netcentral_status nci_zip_open_member(netcentral_context *ctx, nci_stream *archive,
                                      const char *name, nci_stream **member);

#endif
