#include "formats/graph/document.h"

#include "base/memory.h"

#include <stdio.h>

enum { NO_SIDE = 2 };

struct nci_document_node {
    uint32_t line;   /* of its first mention */
    uint32_t number; /* in the builder, if it was held */
    uint8_t side;
    bool declared, labelled;
};

struct nci_held_value {
    uint32_t node, key;
};

static bool is_held(const nci_document *document) {
    return document->reading->builder.bipartite;
}

static netcentral_status declare(netcentral_context *ctx, nci_document *document) {
    document->begun = true;
    return nci_reading_declare(ctx, document->reading, document->claims);
}

netcentral_status nci_document_direct(netcentral_context *ctx, nci_document *document) {
    if (document->claims.orientation == NCI_DIRECTED)
        return NETCENTRAL_OK;
    document->claims.orientation = NCI_DIRECTED;
    return declare(ctx, document);
}

static netcentral_status mention(netcentral_context *ctx, nci_document *document, nci_span id,
                                 uint32_t *node) {
    if (!document->begun)
        NCI_TRY(declare(ctx, document));
    if (id.length == 0)
        return NCI_DOCUMENT_FAIL(ctx, document, "the id of a node is missing or empty");
    if (id.length > NCI_MAX_NAME_LENGTH)
        return NCI_DOCUMENT_FAIL(ctx, document, "an id has %zu bytes; the limit is %d", id.length,
                                 NCI_MAX_NAME_LENGTH);
    if (is_held(document))
        NCI_TRY(nci_texts_intern(ctx, &document->held.ids, &document->held.index, id.text,
                                 id.length, node));
    else
        NCI_TRY(nci_builder_node(ctx, &document->reading->builder, 0, id.text, id.length, node));
    if (*node == document->node_count) {
        NCI_TRY(NCI_RESERVE(ctx, document->nodes, document->node_capacity, (size_t)*node + 1));
        document->nodes[document->node_count++] = (nci_document_node){
            .line = (uint32_t)NCI_MIN(document->line, UINT32_MAX), .side = NO_SIDE};
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_document_declare_node(netcentral_context *ctx, nci_document *document,
                                            nci_span id, uint32_t *node) {
    NCI_TRY(mention(ctx, document, id, node));
    if (document->nodes[*node].declared)
        return NCI_DOCUMENT_FAIL(ctx, document, "a second node has the id \"%.*s\"", NCI_SHOW(id));
    document->nodes[*node].declared = true;
    return NETCENTRAL_OK;
}

static netcentral_status number_key(netcentral_context *ctx, nci_document *document, bool of_edges,
                                    nci_span key, uint32_t *number) {
    netcentral_status status = nci_attribute_keys_add(
        ctx, of_edges ? &document->edge_keys : &document->keys, key, of_edges, number);
    if (status == NETCENTRAL_ERROR_FORMAT)
        nci_text_locate(ctx, document->reading->text, document->line);
    return status;
}

static netcentral_status set_value(netcentral_context *ctx, nci_document *document, uint32_t node,
                                   nci_span key, nci_span value) {
    uint32_t number = 0;
    NCI_TRY(number_key(ctx, document, false, key, &number));
    if (!is_held(document))
        return nci_builder_attribute(ctx, &document->reading->builder, 0, node,
                                     nci_attribute_keys_get(&document->keys, number), value.text,
                                     value.length);
    size_t count = document->held.texts.count;
    NCI_TRY(NCI_RESERVE(ctx, document->held.values, document->held.value_capacity, count + 1));
    document->held.values[count] = (nci_held_value){node, number};
    return nci_texts_append(ctx, &document->held.texts, value.text, value.length);
}

/* NetworkX calls the side "bipartite", which wins, and igraph "type". */
static void note_side(nci_document *document, uint32_t node, nci_span key, bool side) {
    bool is_mode = nci_span_is(key, "bipartite");
    if (!is_mode && (document->has_default_mode || !nci_span_is(key, "type")))
        return;
    if (node == NCI_NONE) {
        document->has_default_mode = is_mode;
        document->has_default_side = true;
        document->default_side = side;
    } else if (is_mode || document->nodes[node].side == NO_SIDE) {
        document->nodes[node].side = side;
    }
}

netcentral_status nci_document_node_value(netcentral_context *ctx, nci_document *document,
                                          uint32_t node, nci_span key, nci_span value) {
    bool *labelled =
        node == NCI_NONE ? &document->has_default_label : &document->nodes[node].labelled;
    if (key.length == 0)
        return NETCENTRAL_OK;
    if (nci_span_is(key, "label")) {
        if (value.length == 0)
            return NETCENTRAL_OK;
        *labelled = true;
    } else if (!*labelled && !document->has_default_label && nci_span_is(key, "name")) {
        NCI_TRY(set_value(ctx, document, node, nci_span_of("label"), value));
    }
    if (is_held(document) && nci_span_is(value, "0|1|false|true"))
        note_side(document, node, key, nci_span_is(value, "1|true"));
    return set_value(ctx, document, node, key, value);
}

void nci_document_open_edge(nci_document *document) {
    document->edge.ends[0] = document->edge.ends[1] = NCI_NONE;
    document->edge.weight = 1;
    document->edge.rank = 0;
    document->edge.relation[0] = 0;
}

netcentral_status nci_document_edge_end(netcentral_context *ctx, nci_document *document, int end,
                                        nci_span id) {
    if (document->edge.ends[end] != NCI_NONE)
        return NCI_DOCUMENT_FAIL(ctx, document, "an edge has two %ss", end ? "target" : "source");
    return mention(ctx, document, id, &document->edge.ends[end]);
}

static bool is_key(nci_span key, const char *name) {
    return key.length == strlen(name) && nci_span_starts(key, name);
}

static void note_other_key(nci_document *document, nci_span key) {
    if (key.length == 0 || key.length >= sizeof document->other_key)
        return;
    memcpy(document->other_key, key.text, key.length);
    snprintf(document->other_values, sizeof document->other_values, "the edge attribute \"%s\"",
             document->other_key);
}

/* How good a key is for the weight. Any numeric attribute will do if the user wants weights. */
enum { NO_WEIGHT, OTHER_KEY, USUAL_KEY, NAMED_KEY };

static netcentral_status weigh_edge(netcentral_context *ctx, nci_document *document, nci_span key,
                                    nci_span value) {
    const nci_open_config *config = document->reading->config;
    value = nci_span_trim(value);
    if (value.length == 0 || config->weighted == 0)
        return NETCENTRAL_OK;
    double number = 0;
    bool numeric = nci_field_is_real(document->reading, value, &number);
    int rank = NO_WEIGHT;
    if (is_key(key, config->weight ? config->weight : "weight")) {
        if (!numeric)
            return NCI_DOCUMENT_FAIL(ctx, document,
                                     "the weight \"%.*s\" is not a number; to read the graph "
                                     "without weights, turn `weighted` off",
                                     NCI_SHOW(value));
        rank = NAMED_KEY;
    } else if (numeric && !config->weight && nci_span_is(key, document->weight_keys)) {
        rank = USUAL_KEY;
    } else if (numeric && !nci_span_is(key, "id|key|label|edge label|edge id|networkx_key|suid")) {
        if (!document->other_key[0])
            note_other_key(document, key);
        if (config->weighted == 1 && !config->weight && is_key(key, document->other_key))
            rank = OTHER_KEY;
    }
    if (rank != NO_WEIGHT && rank >= document->edge.rank) {
        document->edge.rank = rank;
        document->edge.weight = number;
    }
    return NETCENTRAL_OK;
}

/* Cytoscape calls it "interaction". */
static bool is_relation(const nci_open_config *config, nci_span key) {
    return config->relation ? is_key(key, config->relation)
                            : config->only_relation && nci_span_is(key, "relation|interaction");
}

static bool keeps_edge_values(const nci_open_config *config) {
    return config->edge_attributes || config->relation || config->only_relation;
}

static void note_relation(nci_document *document, nci_span key, nci_span value) {
    if (!is_relation(document->reading->config, key))
        return;
    document->reading->has_relations = true;
    snprintf(document->edge.relation, sizeof document->edge.relation, "%.*s",
             (int)NCI_MIN(value.length, sizeof document->edge.relation), value.text);
}

/* Takes back the values of the open edge. */
static void drop_edge_values(nci_document *document) {
    nci_attribute_drafts *drafts = &document->reading->builder.edge_values.values;
    for (size_t i = 0; i < drafts->keys.texts.count; i++) {
        nci_texts *values = &drafts->items[i].values;
        while (values->count > 0 &&
               drafts->items[i].rows[values->count - 1] == document->edge_count)
            values->count--;
        values->byte_count = values->count ? (size_t)values->ends[values->count - 1] : 0;
    }
}

/* The weight is the graph's already. An empty value only matters under a key that has others. */
static netcentral_status keep_edge_value(netcentral_context *ctx, nci_document *document,
                                         uint32_t edge, nci_span key, nci_span value) {
    const nci_open_config *config = document->reading->config;
    nci_attribute_drafts *drafts = &document->reading->builder.edge_values.values;
    note_relation(document, key, value);
    if (!(config->edge_attributes || is_relation(config, key)) || key.length == 0 ||
        (config->weighted != 0 && is_key(key, config->weight ? config->weight : "weight")))
        return NETCENTRAL_OK;
    uint32_t number = 0;
    NCI_TRY(number_key(ctx, document, true, key, &number));
    const char *kept = nci_attribute_keys_get(&document->edge_keys, number);
    if (value.length == 0 &&
        nci_text_index_find(&drafts->keys.index, &drafts->keys.texts, kept, key.length) == NCI_NONE)
        return NETCENTRAL_OK;
    return nci_attribute_drafts_add(ctx, drafts, kept, edge, value.text, value.length);
}

netcentral_status nci_document_edge_value(netcentral_context *ctx, nci_document *document,
                                          nci_span key, nci_span value) {
    NCI_TRY(keep_edge_value(ctx, document, (uint32_t)document->edge_count, key, value));
    return weigh_edge(ctx, document, key, value);
}

netcentral_status nci_document_edge_default(netcentral_context *ctx, nci_document *document,
                                            nci_span key, nci_span value) {
    NCI_TRY(keep_edge_value(ctx, document, NCI_NONE, key, value));
    return weigh_edge(ctx, document, key, value);
}

/* The ends are the builder's numbers, and edges come in the file's order. */
static netcentral_status keep_edge_ends(netcentral_context *ctx, nci_reading *reading,
                                        uint32_t source, uint32_t target) {
    if (!keeps_edge_values(reading->config))
        return NETCENTRAL_OK;
    return nci_edges_add(ctx, &reading->builder.edge_values.edges, source, target, 1);
}

netcentral_status nci_document_close_edge(netcentral_context *ctx, nci_document *document,
                                          nci_edge_type edge_type) {
    nci_reading *reading = document->reading;
    uint32_t source = document->edge.ends[0], target = document->edge.ends[1];
    if (source == NCI_NONE || target == NCI_NONE)
        return NCI_DOCUMENT_FAIL(ctx, document, "an edge has no %s",
                                 source == NCI_NONE ? "source" : "target");
    if (!nci_relation_is_wanted(reading->config->only_relation,
                                nci_span_of(document->edge.relation), &reading->relations)) {
        drop_edge_values(document);
        return NETCENTRAL_OK;
    }
    document->edge_count++;
    if (document->edge.rank > OTHER_KEY && !document->has_own_weights) {
        /* Another attribute stands in only if no edge has a weight, so earlier edges weigh 1. */
        document->has_own_weights = true;
        document->held.edges.weight_count = 0;
        nci_spool_reset_weights(&reading->spool);
    }
    bool ignored = document->edge.rank == OTHER_KEY && document->has_own_weights;
    double weight = ignored ? 1 : document->edge.weight;
    if (document->edge.rank != NO_WEIGHT && !document->claims.weighted) {
        document->claims.weighted = true;
        NCI_TRY(declare(ctx, document));
    }
    if (edge_type == NCI_EDGE_DIRECTED)
        NCI_TRY(nci_document_direct(ctx, document));
    if (is_held(document)) {
        document->held.edges.weighted = true;
        return nci_edges_add(ctx, &document->held.edges, source, target, weight);
    }
    NCI_TRY(keep_edge_ends(ctx, reading, source, target));
    return nci_reading_typed_edge(ctx, reading, (nci_edge){source, target}, weight, edge_type);
}

static nci_span held_id(const nci_document *document, uint32_t node) {
    return nci_text_at(&document->held.ids, node);
}

static const char *const side_prefixes[] = {"left:", "right:"};

/* Where the file does not say, a source is on the left. */
static netcentral_status choose_sides(netcentral_context *ctx, nci_document *document) {
    nci_document_node *nodes = document->nodes;
    for (uint32_t v = 0; v < document->node_count; v++) {
        if (nodes[v].declared && nodes[v].side == NO_SIDE && document->has_default_side)
            nodes[v].side = document->default_side;
        for (uint8_t side = 0; side < 2; side++)
            if (nci_span_starts(held_id(document, v), side_prefixes[side]))
                nodes[v].side = side;
    }
    bool directed = document->reading->builder.orientation != NCI_UNDIRECTED;
    for (size_t e = 0; e < document->held.edges.count; e++) {
        nci_edge edge = document->held.edges.ends[e];
        nci_document_node *source = &nodes[edge.source], *target = &nodes[edge.target];
        if (source->side == NO_SIDE)
            source->side = target->side == 0;
        if (target->side == NO_SIDE)
            target->side = !source->side;
        if (source->side == target->side || (directed && source->side == 1))
            return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                            "%s: the edge from \"%.*s\" to \"%.*s\" does not go from the left side "
                            "to the right; turn %s off, or give every node the attribute "
                            "\"bipartite\" as 0 or 1",
                            nci_text_name(document->reading->text),
                            NCI_SHOW(held_id(document, edge.source)),
                            NCI_SHOW(held_id(document, edge.target)),
                            source->side == target->side ? "`bipartite`" : "`directed`");
    }
    return NETCENTRAL_OK;
}

static netcentral_status release_held(netcentral_context *ctx, nci_document *document) {
    nci_builder *builder = &document->reading->builder;
    nci_document_node *nodes = document->nodes;
    NCI_TRY(choose_sides(ctx, document));
    for (uint32_t v = 0; v < document->node_count; v++) {
        int side = nodes[v].side = nodes[v].side == 1;
        nci_span id = held_id(document, v);
        if (id.length > strlen(side_prefixes[side]) && nci_span_starts(id, side_prefixes[side]))
            id = nci_span_after(id, strlen(side_prefixes[side]));
        NCI_TRY(nci_builder_node(ctx, builder, side, id.text, id.length, &nodes[v].number));
    }
    for (size_t i = 0; i < document->held.texts.count; i++) {
        nci_held_value value = document->held.values[i];
        size_t length = 0;
        const char *text = nci_texts_get(&document->held.texts, i, &length);
        nci_document_node node =
            value.node == NCI_NONE ? (nci_document_node){.number = NCI_NONE} : nodes[value.node];
        NCI_TRY(nci_builder_attribute(ctx, builder, node.side, node.number,
                                      nci_attribute_keys_get(&document->keys, value.key), text,
                                      length));
    }
    const nci_edges *edges = &document->held.edges;
    for (size_t e = 0; e < edges->count; e++) {
        uint32_t ends[2] = {edges->ends[e].source, edges->ends[e].target};
        int left = nodes[ends[0]].side;
        uint32_t source = nodes[ends[left]].number, target = nodes[ends[!left]].number;
        NCI_TRY(keep_edge_ends(ctx, document->reading, source, target));
        NCI_TRY(nci_reading_edge(ctx, document->reading, source, target, edges->weights[e]));
    }
    return NETCENTRAL_OK;
}

static netcentral_status check_declared(netcentral_context *ctx, const nci_document *document) {
    size_t count = 0;
    uint32_t line = 0;
    for (size_t v = document->node_count; v-- > 0;) {
        if (!document->nodes[v].declared) {
            count++;
            line = document->nodes[v].line;
        }
    }
    if (count > 0 && document->strict)
        return nci_text_fail_at(ctx, document->reading->text, line,
                                "an edge names a node that is not declared");
    if (count > 0)
        nci_notice(ctx, "%s: %zu nodes are named by edges but not declared, first on line %" PRIu32,
                   nci_text_name(document->reading->text), count, line);
    return NETCENTRAL_OK;
}

static netcentral_status check_weights(netcentral_context *ctx, const nci_document *document) {
    const nci_open_config *config = document->reading->config;
    const char *name = nci_text_name(document->reading->text);
    bool other = document->other_key[0];
    if (config->weight && config->weighted != 0 && !document->claims.weighted)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s: no edge has the attribute \"%s\" that `weight` names%s%s", name,
                        config->weight, other ? "; there is " : "", document->other_values);
    if (other && !document->claims.weighted && !config->edge_attributes)
        nci_notice(ctx, "%s: %s is ignored; name it with `weight` to use it", name,
                   document->other_values);
    else if (other && document->claims.weighted && !document->has_own_weights)
        nci_notice(ctx, "%s: %s is taken as the weight", name, document->other_values);
    return config->weight ? NETCENTRAL_OK
                          : nci_require_weights(ctx, document->reading, document->claims.weighted);
}

netcentral_status nci_document_finish(netcentral_context *ctx, nci_document *document) {
    if (!document->begun)
        NCI_TRY(declare(ctx, document));
    NCI_TRY(check_declared(ctx, document));
    NCI_TRY(check_weights(ctx, document));
    return is_held(document) ? release_held(ctx, document) : NETCENTRAL_OK;
}

void nci_document_free(nci_document *document) {
    nci_free(document->nodes);
    nci_key_index_free(&document->keys);
    nci_key_index_free(&document->edge_keys);
    nci_texts_free(&document->held.ids);
    nci_texts_free(&document->held.texts);
    nci_text_index_free(&document->held.index);
    nci_free(document->held.values);
    nci_edges_free(&document->held.edges);
}
