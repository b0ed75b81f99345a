/* Tables made of others. */
#ifndef NCI_TABLE_JOIN_H
#define NCI_TABLE_JOIN_H

#include "table/result.h"

/* The rows of one or more tables with the same columns, and the last one's scalars. */
netcentral_status nci_result_join_rows(netcentral_context *ctx, netcentral_result *const *parts,
                                       size_t count, netcentral_result **joined);

/* No rows, but a table's columns and scalars, and then those scalars of `more` that it lacks. */
netcentral_status nci_result_join_scalars(netcentral_context *ctx, const netcentral_result *table,
                                          const netcentral_result *more,
                                          netcentral_result **joined);

#endif
