/* What GML, GraphML and GEXF have in common: nodes that are declared by id, in any order with the
 * edges that name them, and named values on both. */
#ifndef NCI_FORMATS_GRAPH_DOCUMENT_H
#define NCI_FORMATS_GRAPH_DOCUMENT_H

#include "formats/graph/attributes.h"
#include "formats/text/entities.h"

typedef struct nci_document_node nci_document_node;
typedef struct nci_held_value nci_held_value;

typedef struct nci_document_edge {
    uint32_t ends[2];
    double weight;
    int rank;           /* of the key that gave the weight */
    char relation[256]; /* for `only_relation`; a longer one is cut */
} nci_document_edge;

/* Zero it and set the first group of fields. Keep `line` up to date, for messages. */
typedef struct nci_document {
    nci_reading *reading;
    bool strict;             /* every node must be declared, and just once */
    const char *weight_keys; /* "weight|value": of those that an edge has, "weight" wins */
    uint64_t line;

    nci_claims claims; /* the reader may set `bipartite` before the first node */
    bool begun;
    nci_document_node *nodes;
    size_t node_count, node_capacity;
    uint64_t edge_count;
    nci_key_index keys, edge_keys;

    /* What the defaults of the nodes say. */
    bool has_default_label, has_default_mode; /* the second is the attribute "bipartite" */
    bool has_default_side, default_side;

    nci_document_edge edge;
    bool has_own_weights;                 /* under a key that is meant for them */
    char other_key[64], other_values[96]; /* the first numeric edge attribute besides the weight */

    /* The builder wants a node's side first, and a file may tell it last. So a bipartite graph is
     * held here until the end. */
    struct {
        nci_texts ids, texts;
        nci_text_index index;
        nci_held_value *values;
        size_t value_capacity;
        nci_edges edges;
    } held;
} nci_document;

#define NCI_DOCUMENT_FAIL(ctx, document, ...)                                                      \
    nci_text_fail_at(ctx, (document)->reading->text, (document)->line, __VA_ARGS__)

netcentral_status nci_document_declare_node(netcentral_context *ctx, nci_document *document,
                                            nci_span id, uint32_t *node);

/* A "name" also serves as the label of a node that has no other. The node NCI_NONE sets a default,
 * which is kept once; a node must have been declared before. */
netcentral_status nci_document_node_value(netcentral_context *ctx, nci_document *document,
                                          uint32_t node, nci_span key, nci_span value);

/* An edge is opened, given its ends (0 is the source) and values in any order, and closed. */
void nci_document_open_edge(nci_document *document);
netcentral_status nci_document_edge_end(netcentral_context *ctx, nci_document *document, int end,
                                        nci_span id);
netcentral_status nci_document_edge_value(netcentral_context *ctx, nci_document *document,
                                          nci_span key, nci_span value);
netcentral_status nci_document_close_edge(netcentral_context *ctx, nci_document *document,
                                          nci_edge_type edge_type);

/* A value of the open edge that is also the default of all edges. */
netcentral_status nci_document_edge_default(netcentral_context *ctx, nci_document *document,
                                            nci_span key, nci_span value);

/* Makes the graph directed, as its first one-way edge does. */
netcentral_status nci_document_direct(netcentral_context *ctx, nci_document *document);

netcentral_status nci_document_finish(netcentral_context *ctx, nci_document *document);
void nci_document_free(nci_document *document);

#endif
