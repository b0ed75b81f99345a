/* GraphML as Gephi, igraph and NetworkX read it. An attribute whose values are all numbers is
 * declared as one, so that Gephi can rank by it. */
#include "formats/graph/writer.h"

#include "base/utf8.h"
#include "formats/text/text.h"

#include <netcentral/result.h>

#include <assert.h>

/* The attributes of the nodes, or of the edges. */
typedef struct domain {
    bool of_edges;
    const nci_attribute *attributes;
    size_t count;
    uint64_t rows;

    /* Unless the attributes are dense, defaults are declared as such, and this lists for each row
     * the attributes in which it has a value of its own. */
    nci_csr listed;
} domain;

typedef struct graphml {
    const nci_saved_graph *saved;
    nci_output *output;
    uint64_t replaced; /* characters that XML cannot hold */
    domain nodes, edges;
} graphml;

/* The length of the UTF-8 sequence at `text`, or 0 unless it is a character that XML allows. */
static size_t character_length(const unsigned char *text, size_t left) {
    size_t length = nci_utf8_length(text, left);
    if (length == 0 || length > left)
        return 0;
    uint32_t code = nci_utf8_get(text, length);
    return code >= ' ' && code != 0xfffe && code != 0xffff ? length : 0;
}

static void put_escaped(graphml *writer, const char *text, size_t length) {
    static const char *const entities[] = {
        ['\t'] = "&#9;", ['\n'] = "&#10;", ['\r'] = "&#13;", ['"'] = "&quot;",
        ['&'] = "&amp;", ['<'] = "&lt;",   ['>'] = "&gt;",
    };
    size_t written = 0;
    for (size_t at = 0; at < length;) {
        const unsigned char *next = (const unsigned char *)text + at;
        const char *entity = *next < NCI_LENGTH(entities) ? entities[*next] : NULL;
        size_t plain = entity ? 0 : character_length(next, length - at);
        at += plain;
        if (plain > 0)
            continue;
        writer->replaced += !entity;
        nci_output_write(writer->output, text + written, at - written);
        nci_output_text(writer->output, entity ? entity : "\xef\xbf\xbd");
        written = ++at;
    }
    nci_output_write(writer->output, text + written, length - written);
}

/* One name may stand on both sides of a bipartite graph, but an id must be unique. */
static void put_id(graphml *writer, uint32_t node) {
    char digits[NCI_NUMBER_SIZE];
    size_t length;
    const char *name = nci_saved_graph_name(writer->saved, node, digits, &length);
    if (writer->saved->bipartite)
        nci_output_text(writer->output, node < writer->saved->left_count ? "left:" : "right:");
    put_escaped(writer, name, length);
}

/* An empty value that overrides a declared default is no number. */
static const char *type_of(const nci_attribute *attribute, bool declares_default) {
    for (size_t i = 0, length; declares_default && i < attribute->values.count; i++) {
        nci_texts_get(&attribute->values, i, &length);
        if (length == 0)
            return "string";
    }
    int32_t type = nci_attribute_type(attribute);
    return type == NETCENTRAL_TYPE_SIGNED ? "long"
           : type == NETCENTRAL_TYPE_REAL ? "double"
                                          : "string";
}

/* Gephi knows a node's label by the id of its key. */
static void put_key_id(const graphml *writer, const domain *of, size_t index) {
    bool is_label = !of->of_edges && !strcmp(of->attributes[index].key, "label");
    nci_output_text(writer->output, is_label ? "label" : of->of_edges ? "e" : "d");
    if (!is_label)
        nci_output_integer(writer->output, index);
}

static void put_key(graphml *writer, const domain *of, size_t index) {
    const nci_attribute *attribute = &of->attributes[index];
    nci_output *output = writer->output;
    size_t length;
    const char *value = nci_attribute_get(attribute, NCI_NONE, &length);
    bool declares_default = of->listed.offsets && length > 0;
    nci_output_text(output, "  <key id=\"");
    put_key_id(writer, of, index);
    nci_output_text(output, of->of_edges ? "\" for=\"edge" : "\" for=\"node");
    nci_output_text(output, "\" attr.name=\"");
    put_escaped(writer, attribute->key, strlen(attribute->key));
    /* The weights may have come from another key, and must still read back as the weights. */
    if (of->of_edges && writer->saved->weighted &&
        nci_span_is(nci_span_of(attribute->key), "weight"))
        nci_output_text(output, "_");
    nci_output_text(output, "\" attr.type=\"");
    nci_output_text(output, type_of(attribute, declares_default));
    nci_output_text(output, declares_default ? "\"><default>" : "\"/>\n");
    if (declares_default) {
        put_escaped(writer, value, length);
        nci_output_text(output, "</default></key>\n");
    }
}

static void put_head(graphml *writer) {
    const nci_saved_graph *saved = writer->saved;
    nci_output *output = writer->output;
    nci_output_text(output, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                            "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n");
    if (saved->bipartite)
        nci_output_text(output, "  <key id=\"bipartite\" for=\"graph\" "
                                "attr.name=\"bipartite\" attr.type=\"boolean\"/>\n");
    for (size_t i = 0; i < saved->attribute_count; i++)
        put_key(writer, &writer->nodes, i);
    for (size_t i = 0; i < saved->edge_attribute_count; i++)
        put_key(writer, &writer->edges, i);
    if (saved->weighted)
        nci_output_text(
            output,
            "  <key id=\"weight\" for=\"edge\" attr.name=\"weight\" attr.type=\"double\"/>\n");
    nci_output_text(output, saved->directed ? "  <graph edgedefault=\"directed\">\n"
                                            : "  <graph edgedefault=\"undirected\">\n");
    if (saved->bipartite)
        nci_output_text(output, "    <data key=\"bipartite\">true</data>\n");
}

static void put_values(graphml *writer, const domain *of, uint32_t row) {
    const nci_csr *listed = &of->listed;
    uint64_t end = listed->offsets ? listed->offsets[row + 1] : of->count;
    for (uint64_t at = listed->offsets ? listed->offsets[row] : 0; at < end; at++) {
        size_t index = listed->offsets ? listed->targets[at] : (size_t)at, length;
        const char *value = nci_attribute_get(&of->attributes[index], row, &length);
        if (length == 0 && !listed->offsets)
            continue;
        nci_output_text(writer->output, "<data key=\"");
        put_key_id(writer, of, index);
        nci_output_text(writer->output, "\">");
        put_escaped(writer, value, length);
        nci_output_text(writer->output, "</data>");
    }
}

/* Replacing a character could make two names equal, so such a name is refused. */
static netcentral_status put_node(netcentral_context *ctx, graphml *writer, uint32_t node) {
    const nci_saved_graph *saved = writer->saved;
    uint64_t replaced = writer->replaced;
    char name[NCI_SHORT_NAME_SIZE];
    char digits[NCI_NUMBER_SIZE];
    size_t length;
    nci_saved_graph_name(saved, node, digits, &length);
    if (length == 0 || length > NCI_MAX_NAME_LENGTH - (saved->bipartite ? strlen("right:") : 0))
        return nci_fail(
            ctx, NETCENTRAL_ERROR_DATA,
            "the name of node %s is empty or too long for GraphML; the store can hold it",
            nci_graph_short_name(ctx, saved->graph, node, name));
    nci_output_text(writer->output, "    <node id=\"");
    put_id(writer, node);
    if (writer->replaced > replaced)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "the name of node %s has a control character or is not UTF-8, which "
                        "GraphML cannot hold",
                        nci_graph_short_name(ctx, saved->graph, node, name));
    nci_output_text(writer->output, saved->attribute_count > 0 ? "\">" : "\"/>\n");
    put_values(writer, &writer->nodes, node);
    if (saved->attribute_count > 0)
        nci_output_text(writer->output, "</node>\n");
    return nci_output_status(writer->output);
}

static void put_edge(graphml *writer, const nci_block *block, uint32_t source, uint64_t arc) {
    bool has_data = block->weights || writer->edges.count > 0;
    nci_output_text(writer->output, "    <edge source=\"");
    put_id(writer, source);
    nci_output_text(writer->output, "\" target=\"");
    put_id(writer, block->targets[arc]);
    nci_output_text(writer->output, has_data ? "\">" : "\"/>\n");
    if (block->weights) {
        nci_output_text(writer->output, "<data key=\"weight\">");
        nci_output_real(writer->output, block->weights[arc]);
        nci_output_text(writer->output, "</data>");
    }
    put_values(writer, &writer->edges, (uint32_t)arc);
    if (has_data)
        nci_output_text(writer->output, "</edge>\n");
}

static netcentral_status put_edges(netcentral_context *ctx, void *user, const nci_block *block,
                                   size_t worker) {
    (void)ctx;
    (void)worker;
    graphml *writer = user;
    assert(writer->edges.count == 0 || block->targets == writer->saved->rows.csr.targets);
    for (uint32_t i = 0; i < block->count; i++)
        for (uint64_t arc = block->offsets[i]; arc < block->offsets[i + 1]; arc++)
            if (writer->saved->directed || block->targets[arc] >= block->first + i)
                put_edge(writer, block, block->first + i, arc);
    return nci_output_status(writer->output);
}

static netcentral_status list_values(netcentral_context *ctx, domain *of, nci_edges *pairs) {
    if (of->count == 0 || nci_attributes_are_dense(of->attributes, of->count, of->rows))
        return NETCENTRAL_OK;
    for (uint32_t index = 0; index < of->count; index++) {
        const nci_attribute *attribute = &of->attributes[index];
        bool has_default = nci_attribute_has_default(attribute);
        for (size_t i = 0, length; i < attribute->values.count; i++) {
            uint32_t row = nci_attribute_row(attribute, i);
            nci_texts_get(&attribute->values, i, &length);
            if (row != NCI_NONE && (length > 0 || has_default))
                NCI_TRY(nci_edges_add(ctx, pairs, row, index, 1));
        }
    }
    return nci_csr_from_edges(ctx, pairs, NCI_MAX(of->rows, of->count), false, &of->listed);
}

static netcentral_status put_graph(netcentral_context *ctx, graphml *writer, nci_edges *pairs) {
    NCI_TRY(list_values(ctx, &writer->nodes, pairs));
    NCI_TRY(list_values(ctx, &writer->edges, pairs));
    put_head(writer);
    for (uint32_t v = 0; v < writer->saved->node_count; v++)
        NCI_TRY(put_node(ctx, writer, v));
    NCI_TRY(nci_rows_sweep_in_order(ctx, &writer->saved->rows, "writing", put_edges, writer));
    nci_output_text(writer->output, "  </graph>\n</graphml>\n");
    if (writer->replaced > 0)
        nci_notice(ctx, "characters that XML cannot hold became U+FFFD in attributes (%" PRIu64 ")",
                   writer->replaced);
    return NETCENTRAL_OK;
}

netcentral_status nci_write_graphml(netcentral_context *ctx, const nci_saved_graph *saved,
                                    const nci_save_plan *plan, nci_output *output) {
    (void)plan;
    graphml writer = {
        .saved = saved,
        .output = output,
        .nodes = {false, saved->attributes, saved->attribute_count, .rows = saved->node_count},
        .edges = {true, saved->edge_attributes, saved->edge_attribute_count,
                  .rows = saved->rows.csr.arc_count}};
    nci_edges pairs = {0};
    netcentral_status status = put_graph(ctx, &writer, &pairs);
    nci_edges_free(&pairs);
    nci_csr_free(&writer.nodes.listed);
    nci_csr_free(&writer.edges.listed);
    return status;
}
