/* Meets the user's wishes for a graph whose file has already settled what it is. */
#ifndef NCI_STORAGE_OVERRIDES_H
#define NCI_STORAGE_OVERRIDES_H

#include "storage/mapped.h"

/* Empty if there are none. */
nci_texts nci_wishes_take_names(const nci_wishes *wishes);

/* Refuses what cannot be met. `names` are the ones taken. The opener itself attaches those, and
 * leaves out unwanted weights. */
netcentral_status nci_wishes_check(netcentral_context *ctx, const nci_wishes *wishes,
                                   const nci_texts *names, const char *path, uint64_t flags,
                                   uint64_t node_count);

/* Replaces the graph by one in memory if another direction, or a transpose, is wanted. After a
 * failure it is freed and NULL. */
netcentral_status nci_wishes_reshape(netcentral_context *ctx, const nci_wishes *wishes,
                                     netcentral_graph **graph);

#endif
