/* Attributes of edges. An edge's row is the position of its arc among the out-rows; of an
 * undirected edge's two arcs, it is the one from the lower id. */
#ifndef NCI_STORAGE_EDGE_ATTRIBUTES_H
#define NCI_STORAGE_EDGE_ATTRIBUTES_H

#include "storage/parts.h"

/* Whether there is such an edge. The ids must be the graph's, and its rows sound. */
bool nci_parts_find_edge(const nci_parts *parts, uint32_t source, uint32_t target, uint64_t *arc);

/* The same for a graph that has parts, and any ids. It fails if there is no such edge. */
netcentral_status nci_graph_find_arc(netcentral_context *ctx, netcentral_graph *graph,
                                     uint64_t source, uint64_t target, uint64_t *arc);

/* Values on edges as a file lists them, before the graph rules apply. Zeroed, it is empty. */
typedef struct nci_edge_draft {
    nci_edges edges;
    bool *reversed;              /* by edge, or NULL: whether a directed graph has it as two arcs */
    nci_attribute_drafts values; /* whose rows count those edges */
} nci_edge_draft;

/* Gives the values to the parts, whose rows must be made, and whose ids the edges must have. Among
 * repeats of an edge the last value for each key holds. */
netcentral_status nci_edge_draft_finish(netcentral_context *ctx, nci_edge_draft *draft,
                                        nci_parts *parts);
void nci_edge_draft_free(nci_edge_draft *draft);

#endif
