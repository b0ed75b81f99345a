/* The direction of each edge, in formats that can mix arcs and undirected edges. What an edge
 * becomes depends on the whole file, so edges are kept as written and their reverses are added at
 * the end. */
#ifndef NCI_FORMATS_GRAPH_DIRECTIONS_H
#define NCI_FORMATS_GRAPH_DIRECTIONS_H

#include "formats/graph/spool.h"

/* What an edge says of its own direction. */
typedef enum nci_edge_type {
    NCI_EDGE_UNSTATED,
    NCI_EDGE_DIRECTED,   /* an arc */
    NCI_EDGE_UNDIRECTED, /* undirected: two arcs if the file has arcs too, else read as written */
    NCI_EDGE_MUTUAL      /* two arcs in any directed graph */
} nci_edge_type;

/* Zeroed, it is empty. It takes no memory while all edges have the same type. */
typedef struct nci_edge_types {
    nci_edge_type unstated; /* what the file makes of NCI_EDGE_UNSTATED; if it is unset, an arc */
    nci_edge_type first;
    unsigned seen;        /* a bit for each type */
    unsigned reversed;    /* a bit for each type that was given a reverse */
    uint8_t *differences; /* 2 bits for each edge: its type XOR the first; 0 beyond the capacity */
    size_t capacity;
} nci_edge_types;

netcentral_status nci_edge_types_set(netcentral_context *ctx, nci_edge_types *edge_types,
                                     uint64_t edge, nci_edge_type edge_type);

/* For a directed graph: appends the reverse of each edge that goes both ways. `has_arcs` is whether
 * the file itself is directed. */
netcentral_status nci_edge_types_add_reverses(netcentral_context *ctx, nci_edge_types *edge_types,
                                              bool has_arcs, nci_spool *spool);
bool nci_edge_types_is_reversed(const nci_edge_types *edge_types, uint64_t edge);
void nci_edge_types_free(nci_edge_types *edge_types);

#endif
