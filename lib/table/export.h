/* A table as an Arrow stream. */
#ifndef NCI_TABLE_EXPORT_H
#define NCI_TABLE_EXPORT_H

#include "table/result.h"

#include <netcentral/arrow.h>

/* Retains the table. */
netcentral_status nci_result_stream(netcentral_context *ctx, const netcentral_result *table,
                                    struct ArrowArrayStream *stream);

#endif
