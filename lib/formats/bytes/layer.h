/* A stream of bytes: a stack of layers, each of which pulls its bytes from the one below. */
#ifndef NCI_FORMATS_BYTES_LAYER_H
#define NCI_FORMATS_BYTES_LAYER_H

#include "base/context.h"
#include "formats/bytes/span.h"

#define NCI_UNKNOWN_SIZE UINT64_MAX

/* A file or a block that can be read at any place. */
typedef struct nci_medium {
    int descriptor; /* -1 for a block */
    const char *bytes;
    uint64_t begin, size; /* a pipe has no known size, and is read in order */
} nci_medium;

typedef struct nci_stream nci_stream;
typedef struct nci_zip nci_zip;

struct nci_stream {
    char *name;
    char *member; /* the file that was taken out of an archive, or NULL */
    uint64_t size;

    /* Gives at least one byte, unless the layer has ended. */
    netcentral_status (*pull)(netcentral_context *ctx, nci_stream *stream, char *buffer,
                              size_t size, size_t *got);
    void (*release)(nci_stream *stream);
    void *state;
    nci_stream *below; /* owned; NULL for a layer that reads the medium */
    nci_medium medium;
    uint64_t position;
    bool plain_file, ended;
    nci_zip *zip; /* the directory, if the layer is an archive */
    void (*free_zip)(nci_zip *zip);

    char *peeked; /* pulled, but not yet taken */
    size_t peek_begin, peek_end, peek_capacity;
};

netcentral_status nci_stream_from_medium(netcentral_context *ctx, const char *name,
                                         nci_medium medium, nci_stream **stream);

void nci_stream_free(nci_stream *stream);

const char *nci_stream_name(const nci_stream *stream);

/* The name of the file, or of the member if it came out of an archive, less ".gz" and its like. */
nci_span nci_stream_file_name(const nci_stream *stream);

/* Whether that name ends in `extension` (".net") in any case. */
bool nci_stream_has_extension(const nci_stream *stream, const char *extension);

/* Whether the bytes are those of a regular file as it stands on disk, so that it can be mapped. */
bool nci_stream_is_plain_file(const nci_stream *stream);

/* The number of bytes in all, or UINT64_MAX if only reading can tell. */
uint64_t nci_stream_size(const nci_stream *stream);

/* Lends the next `wanted` bytes, or all that are left, without taking them. */
netcentral_status nci_stream_peek(netcentral_context *ctx, nci_stream *stream, size_t wanted,
                                  nci_span *bytes);

/* Gives fewer than `size` bytes only at the end, where checksums are verified. Reports progress and
 * checks for a cancel, so a loop around it need not. */
netcentral_status nci_stream_read(netcentral_context *ctx, nci_stream *stream, void *buffer,
                                  size_t size, size_t *got);

/* Fails if the input ends first. */
netcentral_status nci_stream_read_exactly(netcentral_context *ctx, nci_stream *stream, void *buffer,
                                          size_t size);

/* Reads to the end, where the checksum is. */
netcentral_status nci_stream_drain(netcentral_context *ctx, nci_stream *stream);

/* All that is left, in a block for nci_free. It stops early once it has more than `most` bytes. */
netcentral_status nci_stream_read_all(netcentral_context *ctx, nci_stream *stream, uint64_t most,
                                      char **bytes, size_t *size);

#endif
