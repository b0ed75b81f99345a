/* Opens an input, with its compression and archives taken off. layer.h reads it. */
#ifndef NCI_FORMATS_BYTES_STREAM_H
#define NCI_FORMATS_BYTES_STREAM_H

#include "formats/bytes/zip.h"

/* The path "-" is standard input. */
netcentral_status nci_stream_open(netcentral_context *ctx, const char *path, nci_stream **stream);

/* The same for a graph, at `path` or else in `bytes`, which are borrowed. `member` names a file of
 * the outermost archive, or is NULL. */
netcentral_status nci_stream_open_graph(netcentral_context *ctx, const char *path, nci_span bytes,
                                        const char *member, nci_stream **stream);

/* Borrows the bytes. `name` stands for the path in messages. */
netcentral_status nci_stream_from_memory(netcentral_context *ctx, const char *name,
                                         const void *bytes, size_t size, nci_stream **stream);

#endif
