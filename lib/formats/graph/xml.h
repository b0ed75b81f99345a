/* XML through expat, for GraphML and GEXF. Entities are refused, nothing outside the file is read,
 * and nesting and the size of one tag are bounded. */
#ifndef NCI_FORMATS_GRAPH_XML_H
#define NCI_FORMATS_GRAPH_XML_H

#include "formats/graph/document.h"

/* An element, by its name without any prefix. */
typedef struct nci_element {
    nci_span name;
    const char **attributes; /* name, value, ..., NULL */
} nci_element;

/* In any letter case. Empty if it is absent. */
nci_span nci_element_get(const nci_element *element, const char *attribute);

/* What a reader knows of an open element. The reader defines the roles from NCI_XML_ROLES on. */
typedef struct nci_xml_frame {
    int role;
    uint32_t node;
    nci_edge_type edge_type;
    bool wants_text; /* cleared if it has elements inside, unless it is `mixed` */
    bool mixed;
} nci_xml_frame;

enum { NCI_XML_IGNORED, NCI_XML_ROOT, NCI_XML_ROLES };

typedef struct nci_xml_dialect {
    const char *root;

    /* `frame` starts with its parent's node and edge type. Set its role; the inside of an element
     * that is left NCI_XML_IGNORED is skipped. */
    netcentral_status (*open)(netcentral_context *ctx, void *user, int parent_role,
                              const nci_element *element, nci_xml_frame *frame);
    netcentral_status (*close)(netcentral_context *ctx, void *user, const nci_xml_frame *frame,
                               nci_span text);
} nci_xml_dialect;

bool nci_xml_has_root(nci_span head, const char *root);

netcentral_status nci_xml_parse(netcentral_context *ctx, nci_document *document,
                                const nci_xml_dialect *dialect, void *user);

#endif
