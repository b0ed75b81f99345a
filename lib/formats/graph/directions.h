/* The direction of each edge, in formats that can mix arcs and undirected edges. What an edge
 * becomes depends on the whole file, so edges are kept as written and their reverses are added at
 * the end. */
#ifndef NCI_FORMATS_GRAPH_DIRECTIONS_H
#define NCI_FORMATS_GRAPH_DIRECTIONS_H

#include "formats/graph/spool.h"

/* What an edge says of its own direction. */
typedef enum nci_way {
    NCI_WAY_UNSAID,
    NCI_WAY_ONE,   /* an arc */
    NCI_WAY_BOTH,  /* undirected: two arcs if the file has arcs too, else read as written */
    NCI_WAY_MUTUAL /* two arcs in any directed graph */
} nci_way;

/* Zeroed, it is empty. It takes no memory while all edges have the same way. */
typedef struct nci_ways {
    nci_way unsaid; /* what the file makes of NCI_WAY_UNSAID; if it is unset, an arc */
    nci_way first;
    unsigned seen;        /* a bit for each way */
    uint8_t *differences; /* 2 bits for each edge: its way XOR the first; 0 beyond the capacity */
    size_t capacity;
} nci_ways;

netcentral_status nci_ways_set(netcentral_context *ctx, nci_ways *ways, uint64_t edge, nci_way way);

/* For a directed graph: appends the reverse of each edge that goes both ways. `has_arcs` is whether
 * the file itself is directed. */
netcentral_status nci_ways_add_reverses(netcentral_context *ctx, const nci_ways *ways,
                                        bool has_arcs, nci_spool *spool);
void nci_ways_free(nci_ways *ways);

#endif
