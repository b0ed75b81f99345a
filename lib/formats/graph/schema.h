/* What GraphML and GEXF share beyond XML: attributes that are declared with an id, a name and
 * perhaps a default, and the elements <graph>, <node> and <edge>. */
#ifndef NCI_FORMATS_GRAPH_SCHEMA_H
#define NCI_FORMATS_GRAPH_SCHEMA_H

#include "formats/graph/xml.h"

typedef enum nci_domain { NCI_OF_NODES, NCI_OF_EDGES, NCI_OF_GRAPHS, NCI_DOMAINS } nci_domain;

typedef struct nci_declarations {
    nci_texts ids;
    nci_text_index index;
    nci_texts names;    /* by id */
    nci_texts defaults; /* name, value, name, value, ... */
    size_t applied;     /* how many of those texts the document has been given */
} nci_declarations;

typedef struct nci_schema {
    nci_document document;
    nci_declarations domains[NCI_DOMAINS];
    nci_document_edge default_edge; /* once a default of the edges is applied */
    size_t graphs;
    nci_edge_type edge_type; /* the default of the first graph */
    uint64_t declared[2];    /* how many nodes and edges the file declares; 0 if it does not */
} nci_schema;

/* An empty name means the id. */
netcentral_status nci_schema_declare(netcentral_context *ctx, nci_schema *schema, nci_domain domain,
                                     nci_span id, nci_span name);

/* Gives the attribute that was declared last a default. */
netcentral_status nci_schema_default(netcentral_context *ctx, nci_schema *schema, nci_domain domain,
                                     nci_span value);

/* An id that was not declared is its own name. */
nci_span nci_schema_name(const nci_schema *schema, nci_domain domain, nci_span id);

/* Reads "directed", "undirected" and their like. Empty text leaves the way as it is. */
netcentral_status nci_schema_edge_type(netcentral_context *ctx, const nci_schema *schema,
                                       nci_span text, nci_edge_type *edge_type);

/* Notes how many nodes or edges are declared, and refuses more than memory holds. */
netcentral_status nci_schema_expect(netcentral_context *ctx, nci_schema *schema, nci_domain domain,
                                    nci_span count);

/* Each takes the element's ids and applies the defaults. */
netcentral_status nci_schema_open_node(netcentral_context *ctx, nci_schema *schema,
                                       const nci_element *element, uint32_t *node);
netcentral_status nci_schema_open_edge(netcentral_context *ctx, nci_schema *schema,
                                       const nci_element *element);

netcentral_status nci_schema_set(netcentral_context *ctx, nci_schema *schema, nci_domain domain,
                                 uint32_t node, nci_span name, nci_span value);

/* Reads the whole file with a zeroed schema, and frees that. */
netcentral_status nci_schema_read(netcentral_context *ctx, nci_reading *reading, nci_schema *schema,
                                  const nci_xml_dialect *dialect, void *user);

#endif
