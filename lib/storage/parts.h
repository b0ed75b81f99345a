/* The arrays of a graph, wherever they live, and the backend that serves them. */
#ifndef NCI_STORAGE_PARTS_H
#define NCI_STORAGE_PARTS_H

#include "graph/graph.h"
#include "table/attribute.h"

/* At most one of `numbers` and `texts` is set. With neither, node v is named first + v. */
typedef struct nci_names {
    uint64_t first;
    const uint64_t *numbers; /* rising within each side */
    nci_texts texts;         /* set if its count is not 0 */
} nci_names;

/* The name of a node, if the names are not texts. */
static inline uint64_t nci_names_number(const nci_names *names, uint64_t node) {
    return names->numbers ? names->numbers[node] : names->first + node;
}

typedef struct nci_parts {
    uint64_t flags; /* directed, weighted, bipartite */
    uint64_t left_count;
    nci_late_left late_left;    /* the names are texts if there are any */
    nci_csr out;                /* rows rise; undirected edges stand at both ends */
    nci_csr in;                 /* optional, if directed */
    const uint32_t *in_degrees; /* if directed */
    nci_names names;
    nci_attribute *attributes;
    size_t attribute_count;
    nci_attribute *edge_attributes; /* see edge_attributes.h */
    size_t edge_attribute_count;
    nci_facts facts;
} nci_parts;

/* Frees parts whose arrays all came from nci_alloc. */
void nci_parts_free(nci_parts *parts);

/* What keeps the arrays alive, when they did not all come from nci_alloc. */
typedef struct nci_parts_owner {
    void *user;
    void (*release)(void *user, nci_parts *parts);
    netcentral_status (*verify)(netcentral_context *ctx, void *user, bool degrees_only);

    /* If not NULL, single rows and names are copied through this until `verify` has passed. With a
     * NULL `copy` it only checks the bytes, which may then be used where they lie. */
    netcentral_status (*read)(netcentral_context *ctx, void *user, const void *address, size_t size,
                              void *copy);
    nci_pages pages; /* of the out-rows, if `read` is set */
} nci_parts_owner;

/* Takes the parts over, also when it fails. Without an owner they are trusted, and freed by
 * nci_parts_free. With one, each row and name is bounds-checked when used. Its time does
 * not depend on the nodes or arcs. */
netcentral_status nci_graph_from_parts(netcentral_context *ctx, nci_parts *parts,
                                       const nci_parts_owner *owner, netcentral_graph **graph);

/* NULL if the graph has another backend. */
const nci_parts *nci_graph_parts(const netcentral_graph *graph);

/* Finds a name on one side, or gives NCI_NONE. A graph without sides has no left nodes. */
typedef netcentral_status nci_side_search(netcentral_context *ctx, const void *user, bool left,
                                          const char *name, uint32_t *node);

/* Such a search in a graph with parts. */
netcentral_status nci_graph_find_on_side(netcentral_context *ctx, const netcentral_graph *graph,
                                         bool left, const char *name, uint32_t *node);

/* Answers a backend's `find`, where the name may start with "left:" or "right:". */
netcentral_status nci_reply_with_search(netcentral_reply *reply, nci_side_search *search_side,
                                        const void *user, const char *text);

/* Answers for the attribute NCI_SIDE_KEY. */
netcentral_status nci_reply_with_late_side(netcentral_reply *reply, uint64_t node);

/* An attribute of the nodes of a graph with parts, or NULL. */
const nci_attribute *nci_graph_find_attribute(const netcentral_graph *graph, const char *key);

/* nci_attribute_type for an attribute of a graph's parts. The graph works it out once. */
netcentral_status nci_graph_attribute_type(netcentral_context *ctx, const netcentral_graph *graph,
                                           bool of_edges, size_t index, int32_t *type);

/* Gives parts, whose node v is the graph's ids[v], the graph's attributes. NULL ids are 0 to n-1.
 * They must rise if the graph has parts. Needs parts->out.node_count. */
netcentral_status nci_parts_copy_attributes(netcentral_context *ctx, netcentral_graph *graph,
                                            const uint64_t *ids, nci_parts *parts);

/* Sets what follows from `out` and the flags: the counts, and a directed graph's in-degrees and,
 * if asked, its transpose. */
netcentral_status nci_parts_derive(netcentral_context *ctx, nci_parts *parts, bool in_lists);

typedef enum nci_orientation {
    NCI_UNDIRECTED,
    NCI_DIRECTED,
    NCI_DIRECTED_UNLESS_SYMMETRIC,
    NCI_DIRECTED_UNLESS_MUTUAL /* the same, but an arc and its reverse may differ in weight */
} nci_orientation;

/* Tells that such a graph came out undirected, with those weights added. */
void nci_notice_mutual_arcs(netcentral_context *ctx);

/* Applies the graph rules to edges, which it frees: sets the rows, in-degrees and counts, and the
 * flags for direction and weights. `in_lists` also builds a directed graph's transpose. */
netcentral_status nci_parts_set_edges(netcentral_context *ctx, nci_parts *parts, nci_edges *edges,
                                      uint64_t node_count, nci_orientation orientation,
                                      bool in_lists);

#endif
