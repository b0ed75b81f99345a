/* Node-link JSON, as D3, NetworkX and Cytoscape write it:
 *   {"directed": true, "nodes": [{"id": "a"}, ...], "links": [{"source": "a", "target": "b"}, ...]}
 * Cytoscape has the two lists, or one of both, under "elements", and the fields under "data". */
#include "base/memory.h"
#include "base/number.h"
#include "formats/graph/readers.h"
#include "formats/outline.h"
#include "formats/text/json.h"

typedef enum element_kind { NODE, EDGE, EITHER } element_kind;

/* The fields of an element. Each value starts with its first token, which tells "1" from 1. */
typedef struct field_list {
    nci_texts keys, values;
} field_list;

typedef struct node_link {
    nci_outline outline;
    field_list outer, inner, *fields; /* `inner` is the object under "data" */
    nci_buffer value;
    element_kind kind; /* of the list that is being read */
    bool directed, has_edge_list;
    size_t nodes_with_id;
    bool has_other_ends; /* an end is not a bare integer, so the ends are no positions */
} node_link;

static bool is_key(const char *key, const char *words) {
    return nci_span_is(nci_span_of(key), words);
}

static netcentral_status put(nci_json *json, node_link *file, const char *text) {
    if (file->value.length > NCI_MAX_TOKEN_LENGTH)
        return nci_text_fail_at(json->ctx, json->text, json->line, "an id" NCI_PASSES_TOKEN_LIMIT);
    return nci_buffer_append(json->ctx, &file->value, nci_span_of(text));
}

/* NetworkX writes a tuple as a list. It is spelled as Python does: (0, 'a'). */
static netcentral_status spell_tuple(nci_json *json, node_link *file) {
    size_t depth = 0;
    bool single = false; /* the innermost tuple has had no comma */
    char previous = 0;
    do {
        char token = json->token;
        const char *quote = token == NCI_JSON_STRING ? "'" : "";
        bool closes = token == ']', between = previous && previous != '[' && previous != ',';
        if (token == NCI_JSON_END || strchr("{}:", token) || (!closes && between != (token == ',')))
            return nci_json_refuse(json, "a list of names or numbers");
        NCI_TRY(put(json, file, quote));
        NCI_TRY(put(json, file,
                    token == '['        ? "("
                    : token == ','      ? ", "
                    : !closes           ? json->spelling
                    : single && between ? ",)"
                                        : ")"));
        NCI_TRY(put(json, file, quote));
        single = token == '[' || (single && token != ',' && !closes);
        depth = depth + (token == '[') - closes;
        previous = token;
        NCI_TRY(nci_json_advance(json));
    } while (depth > 0);
    return NETCENTRAL_OK;
}

/* Puts the next value into file->value, unless it is null, an object, or a list that is no id. */
static netcentral_status spell_value(nci_json *json, node_link *file, bool is_id) {
    bool scalar = json->token == NCI_JSON_STRING || json->token == NCI_JSON_WORD;
    if (nci_json_is(json, NCI_JSON_WORD, "null") || !(scalar || (is_id && json->token == '[')))
        return nci_json_skip(json);
    file->value.length = 0;
    NCI_TRY(nci_buffer_append(json->ctx, &file->value, (nci_span){&json->token, 1}));
    if (!scalar)
        return spell_tuple(json, file);
    NCI_TRY(put(json, file, json->spelling));
    return nci_json_advance(json);
}

/* After a simulation, D3 has put the nodes themselves at the ends of a link. */
static netcentral_status read_end_field(nci_json *json, const char *key, void *user) {
    node_link *file = user;
    bool wanted = is_key(key, "id") || (is_key(key, "index") && file->value.length == 0);
    return wanted ? spell_value(json, file, true) : nci_json_skip(json);
}

static netcentral_status read_field(nci_json *json, const char *key, void *user) {
    node_link *file = user;
    if (json->token == '{' && is_key(key, "data") && file->fields == &file->outer) {
        file->fields = &file->inner;
        NCI_TRY(nci_json_object(json, read_field, file));
        file->fields = &file->outer;
        return NETCENTRAL_OK;
    }
    bool is_end = file->kind != NODE && is_key(key, "source|target");
    file->value.length = 0;
    NCI_TRY(is_end && json->token == '{'
                ? nci_json_object(json, read_end_field, file)
                : spell_value(json, file, is_end || (file->kind != EDGE && is_key(key, "id"))));
    if (file->value.length == 0)
        return NETCENTRAL_OK;
    NCI_TRY(nci_texts_append(json->ctx, &file->fields->keys, key, strlen(key)));
    return nci_texts_append(json->ctx, &file->fields->values, file->value.bytes,
                            file->value.length);
}

/* The position of a field, or SIZE_MAX. The exact key wins over one in another letter case. */
static size_t find_field(const field_list *fields, const char *key) {
    size_t found = SIZE_MAX;
    for (size_t i = fields->keys.count; i-- > 0;) {
        if (nci_span_equals(nci_text_at(&fields->keys, i), nci_span_of(key)))
            return i;
        found = nci_span_is(nci_text_at(&fields->keys, i), key) ? i : found;
    }
    return found;
}

static bool has_field(const field_list *fields, const char *key) {
    return find_field(fields, key) != SIZE_MAX;
}

static netcentral_status hold_element(netcentral_context *ctx, node_link *file) {
    nci_outline *outline = &file->outline;
    const char *mark = file->kind == EDGE ? "source" : "id";
    bool wrapped =
        file->kind == EITHER || (!has_field(&file->outer, mark) && has_field(&file->inner, mark));
    const field_list *fields = wrapped ? &file->inner : &file->outer;
    size_t ids[2] = {find_field(fields, "source"), find_field(fields, "target")};
    size_t group = find_field(&file->outer, "group");
    bool is_edge =
        file->kind == EDGE ||
        (file->kind == EITHER &&
         (group == SIZE_MAX ? ids[0] != SIZE_MAX && ids[1] != SIZE_MAX
                            : nci_span_is(nci_text_at(&file->outer.values, group), "\"edges")));
    if (is_edge && (ids[0] == SIZE_MAX || ids[1] == SIZE_MAX))
        return NCI_DOCUMENT_FAIL(ctx, &outline->document, "an edge in the JSON has no \"%s\"",
                                 ids[0] == SIZE_MAX ? "source" : "target");
    if (!is_edge) {
        ids[0] = find_field(fields, "id");
        ids[1] = SIZE_MAX;
        file->nodes_with_id += ids[0] != SIZE_MAX;
    }
    if (!is_edge && file->kind == EITHER && ids[0] == SIZE_MAX)
        return NCI_DOCUMENT_FAIL(ctx, &outline->document,
                                 "an element has no \"data\" with an \"id\", so the JSON is no "
                                 "graph of Cytoscape; export the edges as CSV");

    nci_outline_item item = {.names = {NCI_NONE, NCI_NONE}, .line = outline->document.line};
    for (size_t i = 0; i < fields->keys.count; i++) {
        nci_span marked = nci_text_at(&fields->values, i), value = nci_span_after(marked, 1);
        uint64_t position;
        if (i != ids[0] && i != ids[1]) {
            NCI_TRY(nci_outline_add_value(ctx, outline, &item.values, nci_text_at(&fields->keys, i),
                                          value));
            continue;
        }
        NCI_TRY(nci_outline_name(ctx, outline, value, &item.names[i == ids[1]]));
        file->has_other_ends |=
            is_edge && (marked.text[0] != NCI_JSON_WORD ||
                        !nci_parse_integer(value.text, value.length, &position));
    }
    return nci_outline_add(ctx, is_edge ? &outline->edges : &outline->nodes, item);
}

static netcentral_status read_element(nci_json *json, void *user) {
    node_link *file = user;
    nci_texts *lists[] = {&file->outer.keys, &file->outer.values, &file->inner.keys,
                          &file->inner.values};
    for (size_t i = 0; i < NCI_LENGTH(lists); i++)
        lists[i]->count = lists[i]->byte_count = 0;
    file->fields = &file->outer;
    file->outline.document.line = json->line;
    if (file->kind == NODE && json->token != '{')
        NCI_TRY(read_field(json, "id", file));
    else if (json->token == '{')
        NCI_TRY(nci_json_object(json, read_field, file));
    else
        return nci_json_refuse(json, "an object with \"source\" and \"target\"");
    return hold_element(json->ctx, file);
}

static netcentral_status read_list(nci_json *json, node_link *file, element_kind kind) {
    uint64_t line = json->line;
    size_t earlier_edges = file->outline.edges.count;
    file->kind = kind;
    file->has_edge_list |= kind != NODE;
    NCI_TRY(nci_json_array(json, read_element, file));
    if (earlier_edges > 0 && file->outline.edges.count > earlier_edges)
        return nci_text_fail_at(json->ctx, json->text, line,
                                "the JSON has a second list of edges; remove one of the two");
    return NETCENTRAL_OK;
}

static netcentral_status read_part(nci_json *json, const char *key, void *user) {
    node_link *file = user;
    if (is_key(key, "directed")) {
        if (!is_key(json->spelling, "true|false|1|0"))
            return nci_json_refuse(json, "true or false after \"directed\"");
        file->directed = is_key(json->spelling, "true|1");
    } else if (is_key(key, "elements") && json->token == '{' && !file->has_edge_list) {
        file->has_edge_list = true; /* Cytoscape leaves out an empty one */
        return nci_json_object(json, read_part, file);
    } else if (is_key(key, "nodes|links|edges|elements") && json->token == '[') {
        return read_list(json, file,
                         is_key(key, "nodes")      ? NODE
                         : is_key(key, "elements") ? EITHER
                                                   : EDGE);
    } else if (is_key(key, "nodes|links|edges") && json->token == '{') {
        return nci_json_refuse(json, "a list of nodes or of edges");
    }
    return nci_json_skip(json);
}

static netcentral_status read_top(nci_json *json, void *user) {
    return json->token == '[' ? read_list(json, user, EITHER)
                              : nci_json_object(json, read_part, user);
}

/* How the ends of the edges refer to the nodes. */
typedef enum reference { BY_ID, BY_NAME, BY_POSITION } reference;

static uint32_t name_field(const nci_outline *outline, size_t node) {
    nci_span text = nci_outline_value(outline, outline->nodes.items[node].values, "name");
    return nci_text_index_find(&outline->names.index, &outline->names.texts, text.text,
                               text.length);
}

/* Fills `node_of`, which is by name, and says whether that gives every end exactly one node. */
static bool match(const node_link *file, reference way, uint32_t *node_of) {
    const nci_outline *outline = &file->outline;
    size_t count = outline->nodes.count;
    for (size_t name = 0; name < outline->names.texts.count; name++) {
        nci_span text = nci_text_at(&outline->names.texts, name);
        uint64_t position = 0;
        bool is_position = way == BY_POSITION && !file->has_other_ends &&
                           nci_parse_integer(text.text, text.length, &position) && position < count;
        node_of[name] = is_position ? (uint32_t)position : NCI_NONE;
    }
    for (size_t node = 0; node < count && way != BY_POSITION; node++) {
        uint32_t name =
            way == BY_ID ? outline->nodes.items[node].names[0] : name_field(outline, node);
        if (name != NCI_NONE && node_of[name] != NCI_NONE)
            return way == BY_ID; /* the document refuses a repeated id */
        if (name != NCI_NONE)
            node_of[name] = (uint32_t)node;
    }
    for (size_t i = 0; i < outline->edges.count; i++)
        for (int end = 0; end < 2; end++)
            if (node_of[outline->edges.items[i].names[end]] == NCI_NONE)
                return false;
    return true;
}

/* Nodes without ids go by their "name" if each has its own, and else by their position. */
static netcentral_status name_nodes(netcentral_context *ctx, nci_outline *outline) {
    nci_outline_item *nodes = outline->nodes.items;
    nci_idmap distinct = {0};
    netcentral_status status = NETCENTRAL_OK;
    for (size_t i = 0; i < outline->nodes.count && status == NETCENTRAL_OK; i++) {
        nci_span text = nci_outline_value(outline, nodes[i].values, "name");
        uint32_t index;
        if (text.length == 0 || text.length > NCI_MAX_NAME_LENGTH)
            break;
        status = nci_outline_name(ctx, outline, text, &nodes[i].names[0]);
        if (status == NETCENTRAL_OK)
            status = nci_idmap_add(ctx, &distinct, nodes[i].names[0], &index);
    }
    bool named = distinct.count == outline->nodes.count;
    nci_idmap_free(&distinct);
    for (size_t i = 0; i < outline->nodes.count && !named && status == NETCENTRAL_OK; i++) {
        char text[NCI_NUMBER_SIZE];
        status = nci_outline_name(ctx, outline, (nci_span){text, nci_format_integer(i, text)},
                                  &nodes[i].names[0]);
    }
    return status;
}

static bool names_other_nodes(const nci_outline *outline, const uint32_t *node_of) {
    for (size_t i = 0; i < outline->edges.count; i++) {
        const uint32_t *ends = outline->edges.items[i].names;
        for (int end = 0; end < 2; end++)
            if (outline->nodes.items[node_of[ends[end]]].names[0] != ends[end])
                return true;
    }
    return false;
}

/* Ids come first, then the positions of D3 and NetworkX 1, then names. If none fits, the document
 * finds the edge with an unknown id. */
static netcentral_status resolve_ends(netcentral_context *ctx, node_link *file, uint32_t *node_of) {
    nci_outline *outline = &file->outline;
    const char *name = nci_text_name(outline->document.reading->text);
    bool has_ids = file->nodes_with_id > 0;
    if (has_ids && match(file, BY_ID, node_of)) {
        if (match(file, BY_POSITION, node_of) && names_other_nodes(outline, node_of))
            nci_notice(ctx,
                       "%s: the ends of the edges are taken as ids, though they could be positions "
                       "in \"nodes\"",
                       name);
        return NETCENTRAL_OK;
    }
    bool by_position = match(file, BY_POSITION, node_of);
    if (!by_position && !match(file, BY_NAME, node_of))
        return has_ids ? NETCENTRAL_OK
                       : nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                                  "%s: the nodes in the JSON have no \"id\", and the ends of the "
                                  "edges are neither their positions nor their \"name\"",
                                  name);
    if (has_ids)
        nci_notice(ctx, "%s: the ends of the edges are not all ids, so they are taken as %s", name,
                   by_position ? "positions in \"nodes\", from 0" : "the nodes' \"name\"");
    else
        NCI_TRY(name_nodes(ctx, outline));
    for (size_t i = 0; i < outline->edges.count; i++) {
        uint32_t *ends = outline->edges.items[i].names;
        for (int end = 0; end < 2; end++)
            ends[end] = outline->nodes.items[node_of[ends[end]]].names[0];
    }
    return NETCENTRAL_OK;
}

static netcentral_status resolve(netcentral_context *ctx, node_link *file) {
    nci_outline *outline = &file->outline;
    for (size_t i = 0; i < outline->nodes.count && file->nodes_with_id > 0; i++)
        if (outline->nodes.items[i].names[0] == NCI_NONE)
            return nci_text_fail_at(ctx, outline->document.reading->text,
                                    outline->nodes.items[i].line,
                                    "a node has no \"id\", though others have");
    uint32_t *node_of = NCI_NEW(ctx, uint32_t, outline->names.texts.count);
    netcentral_status status = node_of ? resolve_ends(ctx, file, node_of) : NETCENTRAL_ERROR_MEMORY;
    nci_free(node_of);
    return status;
}

/* A list of edges may stand alone. Its ends are then the nodes. */
static netcentral_status imply_nodes(netcentral_context *ctx, nci_outline *outline) {
    for (uint32_t name = 0; name < outline->names.texts.count; name++)
        NCI_TRY(nci_outline_add(ctx, &outline->nodes,
                                (nci_outline_item){{name}, .line = outline->document.line}));
    return NETCENTRAL_OK;
}

static netcentral_status read_file(netcentral_context *ctx, node_link *file) {
    nci_outline *outline = &file->outline;
    nci_text *text = outline->document.reading->text;
    NCI_TRY(nci_json_read(ctx, text, read_top, file));
    if (!file->has_edge_list)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s is " NCI_OTHER_JSON, nci_text_name(text));
    NCI_TRY(outline->nodes.count > 0 ? resolve(ctx, file) : imply_nodes(ctx, outline));
    if (file->directed)
        NCI_TRY(nci_document_direct(ctx, &outline->document));
    return nci_outline_finish(ctx, outline);
}

static netcentral_status read_json(netcentral_context *ctx, nci_reading *reading) {
    node_link file = {.outline.document = {reading, .strict = true, .weight_keys = "weight|value"}};
    netcentral_status status = read_file(ctx, &file);
    nci_outline_free(&file.outline);
    nci_texts_free(&file.outer.keys);
    nci_texts_free(&file.outer.values);
    nci_texts_free(&file.inner.keys);
    nci_texts_free(&file.inner.values);
    nci_free(file.value.bytes);
    return status;
}

static bool take_mark(nci_span *rest, const char *marks) {
    *rest = nci_span_trim(*rest);
    bool found = nci_span_opens_with(*rest, marks);
    *rest = nci_span_after(*rest, found);
    return found;
}

/* Whether the text has one of the keys before a list or an object. */
static bool has_part(nci_span rest, const char *keys) {
    for (const char *quote; (quote = memchr(rest.text, '"', rest.length));) {
        nci_span key = {rest.text, (size_t)(quote - rest.text)};
        nci_span after = rest = nci_span_after(rest, key.length + 1);
        if (nci_span_is(key, keys) && take_mark(&after, ":") && take_mark(&after, "[{"))
            return true;
    }
    return false;
}

static bool probe_json(const nci_probe *probe) {
    nci_span rest = probe->head;
    bool is_list = take_mark(&rest, "[");
    if (!take_mark(&rest, "{") || !take_mark(&rest, "\""))
        return false;
    return has_part(rest, is_list ? "data" : "nodes|links|edges|elements") ||
           (!is_list && !probe->whole &&
            (nci_stream_has_extension(probe->stream, ".json") ||
             nci_stream_has_extension(probe->stream, ".cyjs")));
}

const nci_reader nci_json_reader = {"json", false, probe_json, read_json};
