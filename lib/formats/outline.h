/* The nodes and edges of a file, held until its end. JSON and DOT need this, since what comes later
 * can change the meaning of what came before. */
#ifndef NCI_FORMATS_OUTLINE_H
#define NCI_FORMATS_OUTLINE_H

#include "formats/graph/document.h"

/* A list of values is the number, from 1, of its newest link; 0 is empty. Links never change, so
 * lists can share them. */
typedef uint32_t nci_value_list;
typedef struct nci_value_link nci_value_link;

typedef struct nci_outline_item {
    uint32_t names[2]; /* a node's is the first */
    nci_value_list values;
    nci_edge_type edge_type;
    uint64_t line;
} nci_outline_item;

typedef struct nci_outline_items {
    nci_outline_item *items;
    size_t count, capacity;
} nci_outline_items;

/* Zero it and set up the document. */
typedef struct nci_outline {
    nci_document document;
    nci_outline_items nodes, edges;
    nci_key_index names, keys;
    nci_texts texts;
    nci_value_link *links;
    size_t link_count, link_capacity;
    uint32_t *scratch;
    size_t scratch_capacity;
} nci_outline;

/* Numbers the names in order of arrival. */
netcentral_status nci_outline_name(netcentral_context *ctx, nci_outline *outline, nci_span text,
                                   uint32_t *name);
netcentral_status nci_outline_add(netcentral_context *ctx, nci_outline_items *items,
                                  nci_outline_item item);

netcentral_status nci_outline_add_value(netcentral_context *ctx, nci_outline *outline,
                                        nci_value_list *list, nci_span key, nci_span value);

/* Adds `values` to the list, in place of those with the same keys. */
netcentral_status nci_outline_merge(netcentral_context *ctx, nci_outline *outline,
                                    nci_value_list *list, nci_value_list values);

/* The newest value of a key, or an empty one. */
nci_span nci_outline_value(const nci_outline *outline, nci_value_list list, const char *key);

/* Gives the nodes and then the edges to the document, and finishes that. */
netcentral_status nci_outline_finish(netcentral_context *ctx, nci_outline *outline);
void nci_outline_free(nci_outline *outline);

#endif
