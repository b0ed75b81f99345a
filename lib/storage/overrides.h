/* Applies the user's overrides to a store or BVGraph, whose file already states its kind. */
#ifndef NCI_STORAGE_OVERRIDES_H
#define NCI_STORAGE_OVERRIDES_H

#include "storage/mapped.h"

/* Empty if there are none. */
nci_texts nci_overrides_take_names(const nci_overrides *overrides);

/* Refuses what cannot be applied. `names` are the ones taken. The opener itself attaches those, and
 * leaves out unwanted weights. */
netcentral_status nci_overrides_check(netcentral_context *ctx, const nci_overrides *overrides,
                                      const nci_texts *names, const char *path, uint64_t flags,
                                      uint64_t node_count);

/* Replaces the graph by one in memory if another direction, or a transpose, is wanted. After a
 * failure it is freed and NULL. */
netcentral_status nci_overrides_reshape(netcentral_context *ctx, const nci_overrides *overrides,
                                        netcentral_graph **graph);

#endif
