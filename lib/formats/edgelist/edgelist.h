/* The readers of lists of edges and of neighbours, and of matrices, in text and in tables. */
#ifndef NCI_FORMATS_EDGELIST_EDGELIST_H
#define NCI_FORMATS_EDGELIST_EDGELIST_H

#include "formats/graph/reader.h"

#include <netcentral/arrow.h>

/* Ends with NULL. The first takes any text that no other reader claims. */
extern const nci_reader *const nci_edge_list_readers[];

/* Reads a table's rows, whose columns get their meaning as those of text do, and releases the
 * stream. `claims` is what its file says beside the table. */
netcentral_status nci_read_edge_stream(netcentral_context *ctx, nci_reading *reading,
                                       struct ArrowArrayStream *stream, nci_claims claims);

/* What netcentral_edge_columns returns. Releases the stream. */
netcentral_status nci_describe_edge_stream(netcentral_context *ctx, const nci_open_config *config,
                                           struct ArrowArrayStream *stream,
                                           netcentral_result **result);

#endif
