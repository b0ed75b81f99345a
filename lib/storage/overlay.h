/* A graph that shares the arrays of another and replaces some of them. */
#ifndef NCI_STORAGE_OVERLAY_H
#define NCI_STORAGE_OVERLAY_H

#include "storage/parts.h"

/* The graph itself, retained, if it has parts; else a copy in memory. */
netcentral_status nci_graph_with_parts(netcentral_context *ctx, netcentral_graph *graph,
                                       netcentral_graph **held);

/* The graph itself, retained, unless updates have mixed the ids of its sides. Then a copy in which
 * the left nodes come first, as files have them. Each side keeps its order. */
netcentral_status nci_graph_by_side(netcentral_context *ctx, netcentral_graph *graph,
                                    netcentral_graph **ordered);

typedef struct nci_overlay {
    netcentral_graph *base;
    nci_parts served; /* starts as the base's, but with a list of attributes of its own */
    nci_parts owned;  /* whatever is put here is freed with the overlay */
} nci_overlay;

/* Checks the whole graph, and loads it if it has no arrays. Makes room for `more_attributes`, both
 * served and owned. Pass the status on to nci_overlay_finish. */
netcentral_status nci_overlay_begin(netcentral_context *ctx, netcentral_graph *graph,
                                    size_t more_attributes, nci_overlay **overlay);

/* Takes the overlay over, and makes a graph of it if `status` is NETCENTRAL_OK. */
netcentral_status nci_overlay_finish(netcentral_context *ctx, netcentral_status status,
                                     nci_overlay *overlay, netcentral_graph **graph);

#endif
