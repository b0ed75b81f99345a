/* The connected parts of a graph, each as a small graph of its own for the solver. */
#ifndef NCI_BETWEENNESS_COMPONENT_H
#define NCI_BETWEENNESS_COMPONENT_H

#include "numeric/solver.h"

/* All rows at once, with a notice if that takes making the graph symmetric. Close them whether or
 * not this succeeds. */
netcentral_status nci_hold_undirected(netcentral_context *ctx, netcentral_graph *graph,
                                      nci_rows *rows);

/* The nodes of each component. A node without an edge of positive weight to another is in none. */
typedef struct nci_partition {
    nci_rows rows;
    uint32_t count, largest;
    uint32_t *starts, *members; /* component c is members[starts[c]] up to members[starts[c + 1]] */
    uint32_t *positions;        /* by id: its place within its component, or NCI_NONE */
} nci_partition;

/* Refuses bad weights. Close it whether or not this succeeds. */
netcentral_status nci_partition_open(netcentral_context *ctx, netcentral_graph *graph,
                                     nci_partition *partition);
void nci_partition_close(nci_partition *partition);

static inline uint32_t nci_partition_size(const nci_partition *partition, uint32_t index) {
    return partition->starts[index + 1] - partition->starts[index];
}

/* Nodes are numbered from 0 in order of id. Self-loops and edges of weight 0 are left out, and the
 * weights are scaled to at most 1, which changes no current. It must not move once it is open. */
typedef struct nci_component {
    uint32_t node_count;
    const uint32_t *ids;
    nci_edges edges; /* each once, with its lower end first */
    nci_rows rows;
    nci_system system;
} nci_component;

/* Close it whether or not this succeeds. */
netcentral_status nci_component_open(netcentral_context *ctx, const nci_partition *partition,
                                     uint32_t index, nci_component *component);
void nci_component_close(nci_component *component);

#endif
