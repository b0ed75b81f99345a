/* GraphML. Graphs inside nodes are flattened, and yEd's drawn labels are kept. */
#include "base/memory.h"
#include "formats/graph/readers.h"
#include "formats/graph/schema.h"

enum { KEY = NCI_XML_ROLES, DEFAULT, GRAPH, NODE, EDGE, DATA, DRAWING, DRAWN_LABEL };

typedef struct graphml {
    nci_schema schema;
    bool key_is_for[NCI_DOMAINS];
    nci_domain domain; /* of the open <data> */
    nci_buffer name;   /* of the open <data> */
    bool has_drawn_label;
} graphml;

static netcentral_status open_key(netcentral_context *ctx, graphml *file,
                                  const nci_element *element) {
    static const char *const owners[NCI_DOMAINS] = {"node|all", "edge|all", "graph|all"};
    nci_span owner = nci_element_get(element, "for");
    for (nci_domain domain = 0; domain < NCI_DOMAINS; domain++) {
        file->key_is_for[domain] = owner.length == 0 || nci_span_is(owner, owners[domain]);
        if (file->key_is_for[domain])
            NCI_TRY(nci_schema_declare(ctx, &file->schema, domain, nci_element_get(element, "id"),
                                       nci_element_get(element, "attr.name")));
    }
    return NETCENTRAL_OK;
}

static netcentral_status open_graph(netcentral_context *ctx, nci_schema *schema, bool outermost,
                                    const nci_element *element, nci_xml_frame *frame) {
    if (outermost && schema->graphs++ > 0)
        return NETCENTRAL_OK;
    frame->role = GRAPH;
    frame->edge_type = outermost ? NCI_EDGE_UNDIRECTED : frame->edge_type;
    NCI_TRY(nci_schema_edge_type(ctx, schema, nci_element_get(element, "edgedefault"),
                                 &frame->edge_type));
    if (!outermost) {
        schema->declared[NCI_OF_NODES] = schema->declared[NCI_OF_EDGES] = 0; /* of one level only */
        return NETCENTRAL_OK;
    }
    schema->edge_type = frame->edge_type;
    NCI_TRY(nci_schema_expect(ctx, schema, NCI_OF_NODES, nci_element_get(element, "parse.nodes")));
    return nci_schema_expect(ctx, schema, NCI_OF_EDGES, nci_element_get(element, "parse.edges"));
}

static netcentral_status open_data(netcentral_context *ctx, graphml *file, int parent,
                                   const nci_element *element, nci_xml_frame *frame) {
    frame->role = DATA;
    frame->wants_text = true;
    file->domain = parent == NODE ? NCI_OF_NODES : parent == EDGE ? NCI_OF_EDGES : NCI_OF_GRAPHS;
    file->has_drawn_label = false;
    file->name.length = 0;
    nci_span id = nci_element_get(element, "key");
    return nci_buffer_append(ctx, &file->name, nci_schema_name(&file->schema, file->domain, id));
}

static netcentral_status open_in_graph(netcentral_context *ctx, nci_schema *schema,
                                       const nci_element *element, nci_xml_frame *frame) {
    if (nci_span_is(element->name, "edge")) {
        frame->role = EDGE;
        NCI_TRY(nci_schema_edge_type(ctx, schema, nci_element_get(element, "directed"),
                                     &frame->edge_type));
        return nci_schema_open_edge(ctx, schema, element);
    }
    if (nci_span_is(element->name, "node")) {
        frame->role = NODE;
        return nci_schema_open_node(ctx, schema, element, &frame->node);
    }
    if (nci_span_is(element->name, "hyperedge|locator"))
        return NCI_DOCUMENT_FAIL(ctx, &schema->document, "a <%.*s> cannot be read",
                                 NCI_SHOW(element->name));
    return NETCENTRAL_OK;
}

static netcentral_status open_element(netcentral_context *ctx, void *user, int parent,
                                      const nci_element *element, nci_xml_frame *frame) {
    graphml *file = user;
    nci_span name = element->name;
    if ((parent == GRAPH || parent == NODE || parent == EDGE) && nci_span_is(name, "data"))
        return open_data(ctx, file, parent, element, frame);
    if (parent == GRAPH)
        return open_in_graph(ctx, &file->schema, element, frame);
    if (nci_span_is(name, "graph") && parent == EDGE)
        return NCI_DOCUMENT_FAIL(ctx, &file->schema.document,
                                 "a graph inside an edge cannot be read");
    if (nci_span_is(name, "graph") && (parent == NCI_XML_ROOT || parent == NODE))
        return open_graph(ctx, &file->schema, parent == NCI_XML_ROOT, element, frame);
    if (parent == NCI_XML_ROOT && nci_span_is(name, "key")) {
        frame->role = KEY;
        return open_key(ctx, file, element);
    }
    if (parent == KEY && nci_span_is(name, "default"))
        frame->role = DEFAULT;
    else if ((parent == DATA || parent == DRAWING) && file->domain == NCI_OF_NODES)
        frame->role = nci_span_is(name, "nodelabel|label.text") ? DRAWN_LABEL : DRAWING;
    frame->wants_text = frame->role == DEFAULT || frame->role == DRAWN_LABEL;
    frame->mixed = frame->role == DRAWN_LABEL;
    return NETCENTRAL_OK;
}

static netcentral_status close_element(netcentral_context *ctx, void *user,
                                       const nci_xml_frame *frame, nci_span text) {
    graphml *file = user;
    nci_schema *schema = &file->schema;
    if (frame->role == EDGE)
        return nci_document_close_edge(ctx, &schema->document, frame->edge_type);
    if (!frame->wants_text)
        return NETCENTRAL_OK;
    if (frame->role == DATA)
        return nci_schema_set(ctx, schema, file->domain, frame->node, nci_buffer_span(&file->name),
                              text);
    if (frame->role == DRAWN_LABEL && !file->has_drawn_label && text.length > 0) {
        file->has_drawn_label = true;
        return nci_schema_set(ctx, schema, NCI_OF_NODES, frame->node, nci_span_of("label"), text);
    }
    for (nci_domain domain = 0; frame->role == DEFAULT && domain < NCI_DOMAINS; domain++)
        if (file->key_is_for[domain])
            NCI_TRY(nci_schema_default(ctx, schema, domain, text));
    return NETCENTRAL_OK;
}

static const nci_xml_dialect dialect = {"graphml", open_element, close_element};

static bool probe_graphml(const nci_probe *probe) {
    return nci_xml_has_root(probe->head, dialect.root);
}

static netcentral_status read_graphml(netcentral_context *ctx, nci_reading *reading) {
    graphml file = {0};
    netcentral_status status = nci_schema_read(ctx, reading, &file.schema, &dialect, &file);
    nci_free(file.name.bytes);
    return status;
}

const nci_reader nci_graphml_reader = {"graphml", false, probe_graphml, read_graphml};
