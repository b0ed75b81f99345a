/* Decompression, as a layer of a stream. */
#ifndef NCI_FORMATS_BYTES_UNPACK_H
#define NCI_FORMATS_BYTES_UNPACK_H

#include "formats/bytes/layer.h"

typedef enum nci_codec { NCI_STORED, NCI_DEFLATE, NCI_GZIP, NCI_ZSTD } nci_codec;

/* What a zip's directory says of a member. */
typedef struct nci_zip_expected {
    uint64_t size;
    uint32_t checksum;
} nci_zip_expected;

/* Puts a layer on *stream that unpacks it, and checks its size and checksum if `expected` is not
 * NULL. Whatever the status, *stream is still to be freed. */
netcentral_status nci_stream_unpack(netcentral_context *ctx, nci_stream **stream, nci_codec codec,
                                    const nci_zip_expected *expected);

#endif
