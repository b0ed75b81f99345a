/* GEXF 1.0 to 1.3. Nested nodes are flattened, and times are ignored: every node and edge is read,
 * and of a value that changes, the last. */
#include "formats/graph/readers.h"
#include "formats/graph/schema.h"

enum {
    GRAPH = NCI_XML_ROLES,
    DECLARATIONS,
    DECLARATION,
    DEFAULT,
    NODES,
    NODE,
    EDGES,
    EDGE,
    VALUES
};

typedef struct gexf {
    nci_schema schema;
    nci_domain domain; /* of the open <attributes> or <attvalues> */
} gexf;

static netcentral_status open_graph(netcentral_context *ctx, nci_schema *schema,
                                    const nci_element *element, nci_xml_frame *frame) {
    frame->role = GRAPH;
    frame->edge_type = NCI_EDGE_UNDIRECTED;
    NCI_TRY(nci_schema_edge_type(ctx, schema, nci_element_get(element, "defaultedgetype"),
                                 &frame->edge_type));
    schema->edge_type = frame->edge_type;
    return NETCENTRAL_OK;
}

static netcentral_status open_node(netcentral_context *ctx, nci_schema *schema,
                                   const nci_element *element, nci_xml_frame *frame) {
    frame->role = NODE;
    NCI_TRY(nci_schema_open_node(ctx, schema, element, &frame->node));
    return nci_schema_set(ctx, schema, NCI_OF_NODES, frame->node, nci_span_of("label"),
                          nci_element_get(element, "label"));
}

static netcentral_status open_edge(netcentral_context *ctx, nci_schema *schema,
                                   const nci_element *element, nci_xml_frame *frame) {
    frame->role = EDGE;
    NCI_TRY(nci_schema_edge_type(ctx, schema, nci_element_get(element, "type"), &frame->edge_type));
    NCI_TRY(nci_schema_open_edge(ctx, schema, element));
    NCI_TRY(nci_schema_set(ctx, schema, NCI_OF_EDGES, 0, nci_span_of("label"),
                           nci_element_get(element, "label")));
    return nci_schema_set(ctx, schema, NCI_OF_EDGES, 0, nci_span_of("weight"),
                          nci_element_get(element, "weight"));
}

static netcentral_status read_value(netcentral_context *ctx, gexf *file, const nci_element *element,
                                    uint32_t node) {
    nci_span id = nci_element_get(element, "for");
    if (id.length == 0)
        id = nci_element_get(element, "id"); /* version 1.0 */
    return nci_schema_set(ctx, &file->schema, file->domain, node,
                          nci_schema_name(&file->schema, file->domain, id),
                          nci_element_get(element, "value"));
}

/* <nodes> or <edges>, of the graph or of a node. */
static netcentral_status open_list(netcentral_context *ctx, nci_schema *schema, int parent,
                                   const nci_element *element, nci_xml_frame *frame) {
    nci_domain domain = nci_span_is(element->name, "nodes") ? NCI_OF_NODES : NCI_OF_EDGES;
    frame->role = domain == NCI_OF_NODES ? NODES : EDGES;
    if (parent == GRAPH)
        return nci_schema_expect(ctx, schema, domain, nci_element_get(element, "count"));
    schema->declared[domain] = 0; /* it was of one level only */
    return NETCENTRAL_OK;
}

static netcentral_status open_element(netcentral_context *ctx, void *user, int parent,
                                      const nci_element *element, nci_xml_frame *frame) {
    gexf *file = user;
    nci_schema *schema = &file->schema;
    nci_span name = element->name;
    if ((parent == EDGES || parent == GRAPH) && nci_span_is(name, "edge"))
        return open_edge(ctx, schema, element, frame);
    if ((parent == NODES || parent == GRAPH) && nci_span_is(name, "node"))
        return open_node(ctx, schema, element, frame);
    if (parent == VALUES && nci_span_is(name, "attvalue"))
        return read_value(ctx, file, element, frame->node);
    if ((parent == GRAPH || parent == NODE) && nci_span_is(name, "nodes|edges"))
        return open_list(ctx, schema, parent, element, frame);
    if (parent == NCI_XML_ROOT && nci_span_is(name, "graph") && schema->graphs++ == 0)
        return open_graph(ctx, schema, element, frame);
    if (parent == DECLARATIONS && nci_span_is(name, "attribute")) {
        frame->role = DECLARATION;
        return nci_schema_declare(ctx, schema, file->domain, nci_element_get(element, "id"),
                                  nci_element_get(element, "title"));
    }

    if ((parent == NODE || parent == EDGE) && nci_span_is(name, "attvalues")) {
        frame->role = VALUES;
        file->domain = parent == NODE ? NCI_OF_NODES : NCI_OF_EDGES;
    } else if (parent == GRAPH && nci_span_is(name, "attributes")) {
        frame->role = DECLARATIONS;
        bool of_edges = nci_span_is(nci_element_get(element, "class"), "edge");
        file->domain = of_edges ? NCI_OF_EDGES : NCI_OF_NODES;
    } else if (parent == DECLARATION && nci_span_is(name, "default")) {
        frame->role = DEFAULT;
        frame->wants_text = true;
    }
    return NETCENTRAL_OK;
}

static netcentral_status close_element(netcentral_context *ctx, void *user,
                                       const nci_xml_frame *frame, nci_span text) {
    gexf *file = user;
    if (frame->role == EDGE)
        return nci_document_close_edge(ctx, &file->schema.document, frame->edge_type);
    if (frame->role == DEFAULT)
        return nci_schema_default(ctx, &file->schema, file->domain, text);
    return NETCENTRAL_OK;
}

static const nci_xml_dialect dialect = {"gexf", open_element, close_element};

static bool probe_gexf(const nci_probe *probe) {
    return nci_xml_has_root(probe->head, dialect.root);
}

static netcentral_status read_gexf(netcentral_context *ctx, nci_reading *reading) {
    gexf file = {0};
    return nci_schema_read(ctx, reading, &file.schema, &dialect, &file);
}

const nci_reader nci_gexf_reader = {"gexf", false, probe_gexf, read_gexf};
