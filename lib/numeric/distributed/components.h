/* The connected components of a graph that is split among processes. */
#ifndef NCI_NUMERIC_DISTRIBUTED_COMPONENTS_H
#define NCI_NUMERIC_DISTRIBUTED_COMPONENTS_H

#include "numeric/system.h"

/* Sets the components and volumes of a part's system. Only components with a `named` node are
 * numbered, which keeps the tables that every process holds small. Collective. */
netcentral_status nci_part_find_components(netcentral_context *ctx, nci_system *system,
                                           const uint64_t *named, size_t named_count);

#endif
