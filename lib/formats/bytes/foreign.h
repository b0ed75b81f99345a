/* Binary files that are recognised but not read, whether as a graph or as a table. */
#ifndef NCI_FORMATS_BYTES_FOREIGN_H
#define NCI_FORMATS_BYTES_FOREIGN_H

#include "formats/bytes/layer.h"

/* Fails with the name of the format and what to do. Passes any other stream, and takes nothing. */
netcentral_status nci_refuse_foreign(netcentral_context *ctx, nci_stream *stream);

#endif
