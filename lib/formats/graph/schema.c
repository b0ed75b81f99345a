#include "formats/graph/schema.h"

#include "base/number.h"

netcentral_status nci_schema_declare(netcentral_context *ctx, nci_schema *schema, nci_domain domain,
                                     nci_span id, nci_span name) {
    nci_declarations *known = &schema->domains[domain];
    if (id.length == 0)
        return NCI_DOCUMENT_FAIL(ctx, &schema->document, "an attribute is declared without an id");
    if (known->ids.count == NCI_MAX_ATTRIBUTES)
        return NCI_DOCUMENT_FAIL(ctx, &schema->document,
                                 "more attributes are declared than the limit of %d",
                                 NCI_MAX_ATTRIBUTES);
    name = name.length > 0 ? name : id;
    if (name.length > NCI_MAX_KEY_LENGTH)
        return NCI_DOCUMENT_FAIL(ctx, &schema->document,
                                 "the name of an attribute has %zu bytes; the limit is %d",
                                 name.length, NCI_MAX_KEY_LENGTH);
    uint32_t earlier = nci_text_index_find(&known->index, &known->ids, id.text, id.length);
    if (earlier != NCI_NONE) {
        nci_span other = nci_text_at(&known->names, earlier);
        if (other.length != name.length || memcmp(other.text, name.text, name.length) != 0)
            return NCI_DOCUMENT_FAIL(ctx, &schema->document, "two attributes have the id \"%.*s\"",
                                     NCI_SHOW(id));
    }
    NCI_TRY(nci_texts_append(ctx, &known->names, name.text, name.length));
    NCI_TRY(nci_texts_append(ctx, &known->ids, id.text, id.length));
    if (earlier != NCI_NONE)
        return NETCENTRAL_OK;
    return nci_text_index_add(ctx, &known->index, &known->ids, (uint32_t)known->ids.count - 1);
}

netcentral_status nci_schema_default(netcentral_context *ctx, nci_schema *schema, nci_domain domain,
                                     nci_span value) {
    nci_declarations *known = &schema->domains[domain];
    nci_span name = nci_text_at(&known->names, known->names.count - 1);
    if (value.length == 0)
        return NETCENTRAL_OK;
    if (known->defaults.count / 2 >= known->names.count)
        return NCI_DOCUMENT_FAIL(ctx, &schema->document, "an attribute has several defaults");
    NCI_TRY(nci_texts_append(ctx, &known->defaults, name.text, name.length));
    return nci_texts_append(ctx, &known->defaults, value.text, value.length);
}

nci_span nci_schema_name(const nci_schema *schema, nci_domain domain, nci_span id) {
    const nci_declarations *known = &schema->domains[domain];
    uint32_t position = nci_text_index_find(&known->index, &known->ids, id.text, id.length);
    return position == NCI_NONE ? id : nci_text_at(&known->names, position);
}

netcentral_status nci_schema_edge_type(netcentral_context *ctx, const nci_schema *schema,
                                       nci_span text, nci_edge_type *edge_type) {
    if (text.length == 0)
        return NETCENTRAL_OK;
    text = nci_span_trim(text);
    if (nci_span_is(text, "directed|dir|true|1"))
        *edge_type = NCI_EDGE_DIRECTED;
    else if (nci_span_is(text, "undirected|sim|false|0"))
        *edge_type = NCI_EDGE_UNDIRECTED;
    else if (nci_span_is(text, "mutual|dou"))
        *edge_type = NCI_EDGE_MUTUAL;
    else if (!nci_span_is(text, "mixed"))
        return NCI_DOCUMENT_FAIL(ctx, &schema->document,
                                 "\"%.*s\" says neither directed nor undirected", NCI_SHOW(text));
    return NETCENTRAL_OK;
}

netcentral_status nci_schema_expect(netcentral_context *ctx, nci_schema *schema, nci_domain domain,
                                    nci_span count) {
    uint64_t value = 0;
    if (!nci_parse_integer(count.text, count.length, &value))
        return NETCENTRAL_OK;
    schema->declared[domain] = value;
    return nci_reading_expect(ctx, schema->document.reading, domain == NCI_OF_NODES ? value : 0,
                              domain == NCI_OF_EDGES ? value : 0);
}

netcentral_status nci_schema_set(netcentral_context *ctx, nci_schema *schema, nci_domain domain,
                                 uint32_t node, nci_span name, nci_span value) {
    nci_document *document = &schema->document;
    if (domain == NCI_OF_NODES)
        return nci_document_node_value(ctx, document, node, name, value);
    if (domain == NCI_OF_EDGES)
        return nci_document_edge_value(ctx, document, name, value);
    if (!document->begun && nci_span_is(name, "netcentral.bipartite|bipartite"))
        document->claims.bipartite = nci_span_is(value, "true|1");
    return NETCENTRAL_OK;
}

/* Each default is applied once, whatever the number of nodes and edges. */
static netcentral_status apply_defaults(netcentral_context *ctx, nci_schema *schema,
                                        nci_domain domain) {
    nci_declarations *known = &schema->domains[domain];
    const nci_texts *defaults = &known->defaults;
    for (size_t i = known->applied; i < defaults->count; known->applied = i += 2) {
        nci_span name = nci_text_at(defaults, i), value = nci_text_at(defaults, i + 1);
        NCI_TRY(domain == NCI_OF_EDGES
                    ? nci_document_edge_default(ctx, &schema->document, name, value)
                    : nci_document_node_value(ctx, &schema->document, NCI_NONE, name, value));
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_schema_open_node(netcentral_context *ctx, nci_schema *schema,
                                       const nci_element *element, uint32_t *node) {
    nci_span id = nci_element_get(element, "id");
    NCI_TRY(nci_document_declare_node(ctx, &schema->document, id, node));
    return apply_defaults(ctx, schema, NCI_OF_NODES);
}

netcentral_status nci_schema_open_edge(netcentral_context *ctx, nci_schema *schema,
                                       const nci_element *element) {
    nci_document_open_edge(&schema->document);
    if (schema->domains[NCI_OF_EDGES].applied > 0)
        schema->document.edge = schema->default_edge;
    NCI_TRY(apply_defaults(ctx, schema, NCI_OF_EDGES));
    schema->default_edge = schema->document.edge;
    for (int end = 0; end < 2; end++) {
        nci_span id = nci_element_get(element, end ? "target" : "source");
        if (id.length > 0)
            NCI_TRY(nci_document_edge_end(ctx, &schema->document, end, id));
    }
    return NETCENTRAL_OK;
}

/* The closing tags show that the file is whole, so a wrong count only gets a notice. */
static netcentral_status finish(netcentral_context *ctx, nci_schema *schema) {
    nci_document *document = &schema->document;
    const char *name = nci_text_name(document->reading->text);
    if (schema->graphs == 0)
        return NCI_DOCUMENT_FAIL(ctx, document, "the file ends without a <graph>");
    if (schema->graphs > 1)
        nci_notice(ctx, "%s has %zu graphs; the first is read", name, schema->graphs);
    uint64_t found[] = {document->node_count, document->edge_count};
    for (size_t i = 0; i < NCI_LENGTH(found); i++)
        if (schema->declared[i] && schema->declared[i] != found[i])
            nci_notice(ctx, "%s declares %" PRIu64 " %s, but has %" PRIu64, name,
                       schema->declared[i], i ? "edges" : "nodes", found[i]);
    if (document->edge_count == 0 && schema->edge_type == NCI_EDGE_DIRECTED)
        NCI_TRY(nci_document_direct(ctx, document));
    return nci_document_finish(ctx, document);
}

netcentral_status nci_schema_read(netcentral_context *ctx, nci_reading *reading, nci_schema *schema,
                                  const nci_xml_dialect *dialect, void *user) {
    schema->document.reading = reading;
    schema->document.weight_keys = "weight";
    netcentral_status status = nci_xml_parse(ctx, &schema->document, dialect, user);
    if (status == NETCENTRAL_OK)
        status = finish(ctx, schema);
    nci_document_free(&schema->document);
    for (size_t i = 0; i < NCI_DOMAINS; i++) {
        nci_texts_free(&schema->domains[i].ids);
        nci_text_index_free(&schema->domains[i].index);
        nci_texts_free(&schema->domains[i].names);
        nci_texts_free(&schema->domains[i].defaults);
    }
    return status;
}
