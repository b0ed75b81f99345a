/* Solves on one process's part of a graph, by the cluster's solver. Every call is collective. */
#ifndef NCI_NUMERIC_DISTRIBUTED_SOLVE_H
#define NCI_NUMERIC_DISTRIBUTED_SOLVE_H

#include "numeric/distributed/part.h"
#include "numeric/system.h"

/* Makes a system for nci_solve from an undirected part, and takes the part's degrees over. Only the
 * components that hold one of the `named` nodes, which must have places, are numbered; the others
 * are NCI_NONE and get 0. Free the system whether or not this succeeds. */
netcentral_status nci_system_init_part(netcentral_context *ctx, nci_system *system, nci_part *part,
                                       const uint64_t *named, size_t named_count);

#endif
