/* Collects named nodes, attributes and edges in any order, and makes a graph of them. */
#ifndef NCI_STORAGE_BUILDER_H
#define NCI_STORAGE_BUILDER_H

#include "base/lookalike.h"
#include "storage/edge_attributes.h"
#include "storage/numbering.h"

/* Numbers the names of one side in order of arrival. It keeps them as integers for as long as all
 * are plain ones, and keeps none at all for as long as they come as first, first + 1, ... */
typedef struct nci_namer {
    uint64_t first;
    uint32_t run;
    nci_idmap numbers;
    nci_texts texts;
    nci_text_index index;
    bool textual;
} nci_namer;

/* Zero it, set the first group of fields (`bipartite` before the first node), add, finish. */
typedef struct nci_builder {
    nci_orientation orientation;
    bool bipartite; /* sources are on side 0, the left, and targets on side 1 */
    bool in_lists;
    bool merges_lookalikes;     /* names get their plain spelling */
    nci_edges edges;            /* between the numbers that the calls below return */
    nci_edge_draft edge_values; /* the same edges again, if any has attributes */

    nci_namer sides[2];
    nci_attribute_drafts node_values;
    nci_spelling plain;
} nci_builder;

/* The number of a node, which is new if its name is. `side` matters only if bipartite. */
netcentral_status nci_builder_node(netcentral_context *ctx, nci_builder *builder, int side,
                                   const char *name, size_t length, uint32_t *node);
netcentral_status nci_builder_numbered_node(netcentral_context *ctx, nci_builder *builder, int side,
                                            uint64_t name, uint32_t *node);

/* The number of a node that the builder has, or NCI_NONE. Threads may ask at the same time. */
uint32_t nci_builder_find(const nci_builder *builder, int side, const char *name, size_t length);
uint32_t nci_builder_find_numbered(const nci_builder *builder, int side, uint64_t name);

/* A later value for the same node and key replaces the earlier. The node NCI_NONE sets the key's
 * default. */
netcentral_status nci_builder_attribute(netcentral_context *ctx, nci_builder *builder, int side,
                                        uint32_t node, const char *key, const char *value,
                                        size_t length);

/* Gives the final ids: left side first, integer names in rising order, other names as they came.
 * Free the builder afterwards, whatever the status. */
netcentral_status nci_builder_finish(netcentral_context *ctx, nci_builder *builder,
                                     nci_parts *parts);

/* Its two halves, for edges that lie elsewhere or are numbered another way. The first sets the
 * parts' names, attributes and sides; the second makes rows of the builder's edges. The caller
 * frees the parts and the numbering, also after a failure. */
netcentral_status nci_builder_settle_nodes(netcentral_context *ctx, nci_builder *builder,
                                           nci_parts *parts, nci_numbering *numbering);
netcentral_status nci_builder_settle_edges(netcentral_context *ctx, nci_builder *builder,
                                           nci_parts *parts, nci_numbering *numbering);
void nci_builder_free(nci_builder *builder);

#endif
