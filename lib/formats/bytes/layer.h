/* A stream from inside: a stack of layers, each of which pulls its bytes from the one below. */
#ifndef NCI_FORMATS_BYTES_LAYER_H
#define NCI_FORMATS_BYTES_LAYER_H

#include "formats/bytes/stream.h"

#define NCI_UNKNOWN_SIZE UINT64_MAX

/* A file or a block that can be read at any place. */
typedef struct nci_medium {
    int descriptor; /* -1 for a block */
    const char *bytes;
    uint64_t begin, size; /* a pipe has no known size, and is read in order */
} nci_medium;

typedef struct nci_zip nci_zip;

struct nci_stream {
    char *name;
    char *member; /* the file that was taken out of a zip, or NULL */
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
    nci_zip *zip;

    char *peeked; /* pulled, but not yet taken */
    size_t peek_begin, peek_end, peek_capacity;
};

netcentral_status nci_stream_from_medium(netcentral_context *ctx, const char *name,
                                         nci_medium medium, nci_stream **stream);

typedef enum nci_codec { NCI_STORED, NCI_DEFLATE, NCI_GZIP, NCI_ZSTD } nci_codec;

/* What a zip's directory says of a member. */
typedef struct nci_promise {
    uint64_t size;
    uint32_t checksum;
} nci_promise;

/* Puts a layer on *stream that unpacks it, and holds it to the promise if there is one. Whatever
 * the status, *stream is still to be freed. */
netcentral_status nci_stream_unpack(netcentral_context *ctx, nci_stream **stream, nci_codec codec,
                                    const nci_promise *promise);

/* Reads the directory of a zip, and if it holds one file replaces *stream by that. */
netcentral_status nci_zip_enter(netcentral_context *ctx, nci_stream **stream);
void nci_zip_free(nci_zip *zip);

/* Refuses a zip of several files, naming some. Passes any other stream. */
netcentral_status nci_zip_refuse(netcentral_context *ctx, const nci_stream *stream);

#endif
