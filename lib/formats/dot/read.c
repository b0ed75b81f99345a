/* Graphviz's DOT:
 *   graph      [strict] (graph | digraph) [ID] { statements }
 *   statement  (graph | node | edge) attributes  |  ID = ID  |  end (-> end)... [attributes]
 *   end        ID[:port], ...  |  [subgraph [ID]] { statements }
 * A default holds for the nodes and edges that are made after it, to the end of its subgraph. */
#include "base/memory.h"
#include "base/order.h"
#include "formats/dot/lexer.h"
#include "formats/graph/readers.h"
#include "formats/outline.h"

#include <stdlib.h>

enum { OF_NODES, OF_EDGES };

typedef struct scope {
    nci_value_list defaults[2];
    nci_value_list own_defaults[2]; /* which it has again when it is reopened */
    uint32_t subgraph;              /* a number for its name, or NCI_NONE */
    size_t unnamed;                 /* without a name, its number among those */
    size_t depth;
} scope;

/* One { } of a subgraph. A named subgraph may have several. */
typedef struct block {
    size_t begin, end; /* in `mentions` */
    size_t earlier;    /* from 1; 0 for none */
    nci_value_list own_defaults[2];
} block;

typedef struct node_stack {
    uint32_t *nodes;
    size_t count, capacity;
} node_stack;

typedef struct dot {
    nci_dot_lexer lexer;
    nci_outline outline; /* node i has the name i */
    bool directed, strict;
    nci_buffer key;
    nci_idmap pairs; /* the ends of each edge, if strict */

    node_stack mentions; /* of nodes within subgraphs */
    node_stack ends;     /* of the open statements; NCI_NONE follows each end */
    nci_key_index subgraphs;
    block *blocks;
    size_t block_count, block_capacity, unnamed_count;
    size_t *last_blocks, last_capacity; /* by subgraph, from 1 */
} dot;

static netcentral_status advance(dot *file) {
    NCI_TRY(nci_dot_advance(&file->lexer));
    file->outline.document.line = file->lexer.line;
    return NETCENTRAL_OK;
}

static netcentral_status expect(dot *file, char token, const char *what) {
    return file->lexer.token == token ? advance(file) : nci_dot_refuse(&file->lexer, what);
}

static bool at_id(const dot *file) {
    return (file->lexer.token == NCI_DOT_WORD || file->lexer.token == NCI_DOT_STRING) &&
           !nci_dot_is_keyword(&file->lexer, "node|edge|graph|digraph|subgraph|strict");
}

static bool at_edge(const dot *file) {
    return file->lexer.token == NCI_DOT_EDGE || file->lexer.token == NCI_DOT_ARC;
}

/* Moves an id into file->key. */
static netcentral_status take_id(dot *file, const char *what) {
    if (!at_id(file))
        return nci_dot_refuse(&file->lexer, what);
    nci_buffer spare = file->key;
    file->key = file->lexer.spelling;
    file->lexer.spelling = spare;
    return advance(file);
}

static netcentral_status push(netcentral_context *ctx, node_stack *stack, uint32_t node) {
    NCI_TRY(NCI_RESERVE(ctx, stack->nodes, stack->capacity, stack->count + 1));
    stack->nodes[stack->count++] = node;
    return NETCENTRAL_OK;
}

static netcentral_status read_attribute(netcentral_context *ctx, dot *file, nci_value_list *list) {
    NCI_TRY(take_id(file, "an attribute or ]"));
    NCI_TRY(expect(file, '=', "= after an attribute"));
    if (file->lexer.token != NCI_DOT_WORD && file->lexer.token != NCI_DOT_STRING)
        return nci_dot_refuse(&file->lexer, "a value");
    nci_span key = nci_buffer_span(&file->key), value = nci_buffer_span(&file->lexer.spelling);
    if (nci_span_equals(value, nci_span_of("\\N"))) /* the label that Graphviz gives all nodes */
        value.length = 0;
    NCI_TRY(nci_outline_add_value(ctx, &file->outline, list, key, value));
    NCI_TRY(advance(file));
    return file->lexer.token == ',' || file->lexer.token == ';' ? advance(file) : NETCENTRAL_OK;
}

static netcentral_status read_attributes(netcentral_context *ctx, dot *file, nci_value_list *list) {
    for (*list = 0; file->lexer.token == '[';) {
        NCI_TRY(advance(file));
        while (file->lexer.token != ']')
            NCI_TRY(read_attribute(ctx, file, list));
        NCI_TRY(advance(file));
    }
    return NETCENTRAL_OK;
}

static netcentral_status read_defaults(netcentral_context *ctx, dot *file, scope *within) {
    bool of_graph = nci_dot_is_keyword(&file->lexer, "graph");
    int kind = nci_dot_is_keyword(&file->lexer, "edge") ? OF_EDGES : OF_NODES;
    nci_value_list values;
    NCI_TRY(advance(file));
    if (file->lexer.token != '[')
        return nci_dot_refuse(&file->lexer, "[ after node, edge or graph");
    NCI_TRY(read_attributes(ctx, file, &values));
    if (of_graph)
        return NETCENTRAL_OK;
    NCI_TRY(nci_outline_merge(ctx, &file->outline, &within->own_defaults[kind], values));
    return nci_outline_merge(ctx, &file->outline, &within->defaults[kind], values);
}

/* The first of the nodes is in file->key. */
static netcentral_status read_nodes(netcentral_context *ctx, dot *file, const scope *within) {
    for (nci_outline *outline = &file->outline;;) {
        nci_outline_item node = {.values = within->defaults[OF_NODES], .line = file->lexer.line};
        NCI_TRY(nci_outline_name(ctx, outline, nci_buffer_span(&file->key), &node.names[0]));
        if (node.names[0] == outline->nodes.count)
            NCI_TRY(nci_outline_add(ctx, &outline->nodes, node));
        NCI_TRY(push(ctx, &file->ends, node.names[0]));
        if (within->depth > 0)
            NCI_TRY(push(ctx, &file->mentions, node.names[0]));
        for (int parts = 0; parts < 2 && file->lexer.token == ':'; parts++) {
            NCI_TRY(advance(file));
            NCI_TRY(take_id(file, "a port"));
        }
        if (file->lexer.token != ',')
            return NETCENTRAL_OK;
        NCI_TRY(advance(file));
        NCI_TRY(take_id(file, "a node"));
    }
}

static int compare_nodes(const void *a, const void *b) {
    return NCI_COMPARE(*(const uint32_t *)a, *(const uint32_t *)b);
}

/* Pushes each node of a subgraph once. */
static netcentral_status push_members(netcentral_context *ctx, dot *file, size_t last_block) {
    node_stack *ends = &file->ends;
    size_t first = ends->count, kept = first;
    NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
    for (size_t b = last_block; b; b = file->blocks[b - 1].earlier)
        for (size_t i = file->blocks[b - 1].begin; i < file->blocks[b - 1].end; i++)
            NCI_TRY(push(ctx, ends, file->mentions.nodes[i]));
    if (ends->count > first)
        qsort(ends->nodes + first, ends->count - first, sizeof *ends->nodes, compare_nodes);
    for (size_t i = first; i < ends->count; i++)
        if (kept == first || ends->nodes[i] != ends->nodes[kept - 1])
            ends->nodes[kept++] = ends->nodes[i];
    ends->count = kept;
    return NETCENTRAL_OK;
}

/* A name means the same subgraph only within the same parent. */
static netcentral_status name_subgraph(netcentral_context *ctx, dot *file, const scope *parent,
                                       uint32_t *subgraph) {
    size_t place[] = {parent->subgraph, parent->unnamed};
    NCI_TRY(take_id(file, "a name"));
    NCI_TRY(nci_buffer_append(ctx, &file->key, (nci_span){(const char *)place, sizeof place}));
    NCI_TRY(nci_texts_intern(ctx, &file->subgraphs.texts, &file->subgraphs.index, file->key.bytes,
                             file->key.length, subgraph));
    return NCI_RESERVE_ZERO(ctx, file->last_blocks, file->last_capacity, (size_t)*subgraph + 1);
}

static netcentral_status read_block(netcentral_context *ctx, dot *file, scope *within);

static netcentral_status read_subgraph(netcentral_context *ctx, dot *file, const scope *parent,
                                       bool is_end) {
    scope inner = {{parent->defaults[OF_NODES], parent->defaults[OF_EDGES]},
                   .subgraph = NCI_NONE,
                   .depth = parent->depth + 1};
    block part = {.begin = file->mentions.count};
    if (inner.depth > NCI_MAX_DEPTH)
        return NCI_DOCUMENT_FAIL(ctx, &file->outline.document,
                                 "subgraphs are nested deeper than the limit of %d", NCI_MAX_DEPTH);
    if (file->lexer.token != '{')
        NCI_TRY(advance(file));
    if (at_id(file)) {
        NCI_TRY(name_subgraph(ctx, file, parent, &inner.subgraph));
        part.earlier = file->last_blocks[inner.subgraph];
    } else {
        inner.unnamed = ++file->unnamed_count;
    }
    for (int kind = OF_NODES; kind <= OF_EDGES && part.earlier; kind++) {
        inner.own_defaults[kind] = file->blocks[part.earlier - 1].own_defaults[kind];
        NCI_TRY(nci_outline_merge(ctx, &file->outline, &inner.defaults[kind],
                                  inner.own_defaults[kind]));
    }
    NCI_TRY(read_block(ctx, file, &inner));

    part.end = file->mentions.count;
    memcpy(part.own_defaults, inner.own_defaults, sizeof part.own_defaults);
    NCI_TRY(NCI_RESERVE(ctx, file->blocks, file->block_capacity, file->block_count + 1));
    file->blocks[file->block_count++] = part;
    if (inner.subgraph != NCI_NONE)
        file->last_blocks[inner.subgraph] = file->block_count;
    return is_end || at_edge(file) ? push_members(ctx, file, file->block_count) : NETCENTRAL_OK;
}

/* In a strict graph a repeat is the same edge, and its attributes replace the earlier ones. */
static netcentral_status add_edge(netcentral_context *ctx, dot *file, nci_outline_item edge,
                                  nci_value_list own) {
    nci_outline_items *edges = &file->outline.edges;
    bool turn = !file->directed && edge.names[0] > edge.names[1];
    uint32_t index = 0;
    if (file->strict)
        NCI_TRY(nci_idmap_add(ctx, &file->pairs,
                              (uint64_t)edge.names[turn] << 32 | edge.names[!turn], &index));
    if (file->strict && index < edges->count)
        return nci_outline_merge(ctx, &file->outline, &edges->items[index].values, own);
    return nci_outline_add(ctx, edges, edge);
}

/* Joins each node of an end to each of the next end. */
static netcentral_status add_edges(netcentral_context *ctx, dot *file, size_t first,
                                   nci_outline_item edge, nci_value_list own) {
    const uint32_t *nodes = file->ends.nodes;
    NCI_TRY(nci_outline_merge(ctx, &file->outline, &edge.values, own));
    for (size_t source = first, next = first; source < file->ends.count; source++) {
        while (next <= source || nodes[next - 1] != NCI_NONE)
            next++;
        NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
        if (nodes[source] == NCI_NONE || next == file->ends.count)
            continue;
        edge.names[0] = nodes[source];
        for (size_t target = next; (edge.names[1] = nodes[target]) != NCI_NONE; target++)
            NCI_TRY(add_edge(ctx, file, edge, own));
    }
    return NETCENTRAL_OK;
}

static bool at_subgraph(const dot *file) {
    return file->lexer.token == '{' || nci_dot_is_keyword(&file->lexer, "subgraph");
}

static netcentral_status read_statement(netcentral_context *ctx, dot *file, scope *within) {
    if (nci_dot_is_keyword(&file->lexer, "graph|node|edge"))
        return read_defaults(ctx, file, within);
    nci_outline_item edge = {.line = file->lexer.line};
    size_t first = file->ends.count, count = 0;
    for (;; count++) {
        bool is_subgraph = at_subgraph(file);
        if (!is_subgraph)
            NCI_TRY(take_id(file, count ? "a node" : "a statement or }"));
        if (!is_subgraph && count == 0 && file->lexer.token == '=') {
            NCI_TRY(advance(file));
            return take_id(file, "a value");
        }
        NCI_TRY(is_subgraph ? read_subgraph(ctx, file, within, count > 0)
                            : read_nodes(ctx, file, within));
        NCI_TRY(push(ctx, &file->ends, NCI_NONE));
        if (!at_edge(file))
            break;
        NCI_TRY(file->directed ? expect(file, NCI_DOT_ARC, "-> for an edge of a digraph")
                               : expect(file, NCI_DOT_EDGE, "-- for an edge of a graph"));
    }
    nci_value_list own;
    NCI_TRY(read_attributes(ctx, file, &own));
    edge.values = within->defaults[OF_EDGES];
    if (count > 0)
        NCI_TRY(add_edges(ctx, file, first, edge, own));
    for (size_t i = first; count == 0 && file->ends.nodes[i] != NCI_NONE; i++)
        NCI_TRY(nci_outline_merge(ctx, &file->outline,
                                  &file->outline.nodes.items[file->ends.nodes[i]].values, own));
    file->ends.count = first;
    return NETCENTRAL_OK;
}

static netcentral_status read_block(netcentral_context *ctx, dot *file, scope *within) {
    NCI_TRY(expect(file, '{', "{"));
    while (file->lexer.token != '}')
        NCI_TRY(file->lexer.token == ';' ? advance(file) : read_statement(ctx, file, within));
    return advance(file);
}

/* An edge goes the way that its arrows are drawn. */
static netcentral_status direct_edges(netcentral_context *ctx, dot *file) {
    nci_outline *outline = &file->outline;
    bool has_arrows = file->directed && outline->edges.count == 0;
    size_t changed = 0;
    for (size_t i = 0; i < outline->edges.count; i++) {
        nci_outline_item *edge = &outline->edges.items[i];
        nci_span way = nci_outline_value(outline, edge->values, "dir");
        bool back = nci_span_is(way, "back"), both = file->directed && nci_span_is(way, "both");
        bool one_way =
            file->directed ? !nci_span_is(way, "none|both") : back || nci_span_is(way, "forward");
        edge->edge_type = one_way ? NCI_EDGE_DIRECTED : NCI_EDGE_UNDIRECTED;
        has_arrows |= one_way || both;
        changed += back || one_way != file->directed;
        uint32_t source = edge->names[back];
        edge->names[1] = edge->names[!back];
        edge->names[0] = source;
    }
    if (changed > 0)
        nci_notice(ctx, "%s: %zu of the edges go as their attribute \"dir\" draws them, not as %s",
                   nci_text_name(file->lexer.text), changed, file->directed ? "->" : "--");
    return has_arrows ? nci_document_direct(ctx, &outline->document) : NETCENTRAL_OK;
}

static netcentral_status skip_later_graphs(netcentral_context *ctx, dot *file) {
    size_t graphs = 1, depth = 0;
    while (file->lexer.token == ';')
        NCI_TRY(advance(file));
    if (file->lexer.token != NCI_DOT_END &&
        !nci_dot_is_keyword(&file->lexer, "strict|graph|digraph"))
        return nci_dot_refuse(&file->lexer, "nothing after the closing }");
    while (file->lexer.token != NCI_DOT_END) {
        graphs += file->lexer.token == '{' && depth++ == 0;
        depth -= file->lexer.token == '}' && depth > 0;
        NCI_TRY(advance(file));
    }
    if (depth > 0)
        return nci_dot_refuse(&file->lexer, "}");
    if (graphs > 1)
        nci_notice(ctx, "%s has %zu graphs; the first is read", nci_text_name(file->lexer.text),
                   graphs);
    return NETCENTRAL_OK;
}

static netcentral_status read_file(netcentral_context *ctx, dot *file) {
    NCI_TRY(nci_dot_start(&file->lexer));
    file->strict = nci_dot_is_keyword(&file->lexer, "strict");
    if (file->strict)
        NCI_TRY(advance(file));
    if (!nci_dot_is_keyword(&file->lexer, "graph|digraph"))
        return nci_dot_refuse(&file->lexer, "graph or digraph");
    file->directed = nci_dot_is_keyword(&file->lexer, "digraph");
    NCI_TRY(advance(file));
    if (at_id(file))
        NCI_TRY(advance(file));
    NCI_TRY(read_block(ctx, file, &(scope){.subgraph = NCI_NONE}));
    NCI_TRY(skip_later_graphs(ctx, file));
    NCI_TRY(direct_edges(ctx, file));
    return nci_outline_finish(ctx, &file->outline);
}

static netcentral_status read_dot(netcentral_context *ctx, nci_reading *reading) {
    dot file = {.lexer = {.ctx = ctx, .text = reading->text},
                .outline.document = {reading, .weight_keys = "weight"}};
    netcentral_status status = read_file(ctx, &file);
    nci_outline_free(&file.outline);
    nci_free(file.lexer.spelling.bytes);
    nci_free(file.key.bytes);
    nci_idmap_free(&file.pairs);
    nci_free(file.mentions.nodes);
    nci_free(file.ends.nodes);
    nci_key_index_free(&file.subgraphs);
    nci_free(file.blocks);
    nci_free(file.last_blocks);
    return status;
}

const nci_reader nci_dot_reader = {"dot", false, nci_dot_probe, read_dot};
