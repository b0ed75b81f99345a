/* Counts the neighbours that one side's nodes share, row by row: Gustavson's sparse product. */
#ifndef NCI_PROJECT_OVERLAP_H
#define NCI_PROJECT_OVERLAP_H

#include "graph/csr.h"

/* A bipartite graph after its degree filters. The nodes are those of the side that is projected,
 * numbered from 0, and a group is the neighbourhood of a node of the other. All rows rise. */
typedef struct nci_incidence {
    nci_csr groups;  /* by node */
    nci_csr members; /* by group */
} nci_incidence;

static inline uint64_t nci_group_size(const nci_incidence *incidence, uint32_t group) {
    return incidence->members.offsets[group + 1] - incidence->members.offsets[group];
}

/* One thread's workspace. */
typedef struct nci_overlap {
    uint32_t *shared; /* by node; 0 but for those found */
    uint32_t *found, *spare;
    size_t count;
} nci_overlap;

netcentral_status nci_overlap_init(netcentral_context *ctx, nci_overlap *overlap,
                                   uint64_t node_count);
void nci_overlap_free(nci_overlap *overlap);

/* Finds the other nodes that are in at least `least` groups with this one, in no order. */
void nci_overlap_find(const nci_incidence *incidence, uint32_t node, uint64_t least,
                      nci_overlap *overlap);
void nci_overlap_sort(nci_overlap *overlap);

/* The sizes of a node's groups together: the cost of its row, and a bound on its length. */
uint64_t nci_overlap_work(const nci_incidence *incidence, uint32_t node);

/* Refuses, with advice, a projection that a sample of its rows shows to be too large. */
netcentral_status nci_projection_check_size(netcentral_context *ctx, const nci_incidence *incidence,
                                            uint64_t least, nci_overlap *overlap);

/* The same for one whose number of arcs is known. */
netcentral_status nci_projection_check_arcs(netcentral_context *ctx, const nci_incidence *incidence,
                                            uint64_t arcs);

#endif
