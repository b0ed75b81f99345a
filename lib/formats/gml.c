/* GML: pairs of a key and a value, where a value is a word, a "string" or a [ list of pairs ]. */
#include "base/memory.h"
#include "formats/graph/document.h"
#include "formats/graph/readers.h"

typedef enum token { END, OPEN, CLOSE, WORD, STRING } token;

/* A document may be one line, which is then read in parts that each hold the longest token. */
enum { LOOK_AHEAD = NCI_MAX_TOKEN_LENGTH + 2, PART_SIZE = LOOK_AHEAD + LOOK_AHEAD / 4 };

typedef struct gml {
    nci_document document;
    nci_span rest; /* of the line */
    bool cut;      /* the line goes on after that */
    nci_buffer key, value;
    token kind;       /* of the value; CLOSE or END if there was no further pair */
    nci_texts fields; /* the keys and values of a node, which may give its id last */
} gml;

static bool is_blank(char c) {
    return (unsigned char)c <= ' ';
}

static size_t word_length(nci_span text) {
    size_t length = 0;
    while (length < text.length && !is_blank(text.text[length]) && text.text[length] != '[' &&
           text.text[length] != ']' && text.text[length] != '"')
        length++;
    return length;
}

static void skip_blanks(nci_span *text) {
    while (text->length > 0 && is_blank(text->text[0]))
        *text = nci_span_after(*text, 1);
}

/* Before "graph [" stand only comments and pairs such as Creator "yFiles". */
static bool probe_gml(const nci_probe *probe) {
    enum { MOST_TOKENS = 64 };
    nci_span rest = probe->head, word = {"", 0};
    for (int tokens = 0; tokens < MOST_TOKENS;) {
        skip_blanks(&rest);
        if (rest.length == 0 || rest.text[0] == '[' || rest.text[0] == ']')
            return nci_span_opens_with(rest, "[") && nci_span_is(word, "graph");
        size_t length = word_length(rest);
        if (nci_span_opens_with(rest, "#\"")) {
            const char *end = memchr(rest.text + 1, length ? '\n' : '"', rest.length - 1);
            length = end ? (size_t)(end - rest.text) + 1 : rest.length;
        }
        if (rest.text[0] != '#') {
            word = (nci_span){rest.text, length};
            tokens++;
        }
        rest = nci_span_after(rest, length);
    }
    return false;
}

/* More of a line that was cut, or else the next line. */
static netcentral_status read_on(netcentral_context *ctx, gml *file) {
    nci_text *text = file->document.reading->text;
    size_t unused = file->cut ? file->rest.length : 0;
    NCI_TRY(nci_text_line_part(ctx, text, PART_SIZE, unused, &file->rest, &file->cut));
    file->document.line = nci_text_line_number(text) + file->cut;
    return NETCENTRAL_OK;
}

/* GML has no escapes, so "C:\" is a whole string. But some programs write \" for a quote, which
 * shows in that the next quote on the line cannot open a string. */
static const char *closing_quote(nci_span text) {
    const char *end = text.text + text.length, *quote = memchr(text.text, '"', text.length);
    while (quote && quote > text.text && quote[-1] == '\\') {
        const char *next = memchr(quote + 1, '"', (size_t)(end - quote - 1));
        if (!next || (is_blank(next[-1]) && next + 1 < end && !is_blank(next[1])))
            break;
        quote = next;
    }
    return quote;
}

static netcentral_status take_string(netcentral_context *ctx, gml *file, nci_buffer *text) {
    uint64_t first_line = file->document.line;
    file->rest = nci_span_after(file->rest, 1);
    for (;;) {
        const char *quote = closing_quote(file->rest);
        size_t length = quote ? (size_t)(quote - file->rest.text) : file->rest.length;
        if (text->length + length > NCI_MAX_TOKEN_LENGTH)
            return nci_text_fail_at(ctx, file->document.reading->text, first_line,
                                    "a quote is not closed, or its string" NCI_PASSES_TOKEN_LIMIT);
        NCI_TRY(nci_buffer_append(ctx, text, (nci_span){file->rest.text, length}));
        if (quote) {
            file->rest = nci_span_after(file->rest, length + 1);
            nci_decode_entities(text);
            return NETCENTRAL_OK;
        }
        NCI_TRY(nci_buffer_append(ctx, text, nci_span_of("\n")));
        NCI_TRY(read_on(ctx, file));
        if (!file->rest.text)
            return nci_text_fail_at(ctx, file->document.reading->text, first_line,
                                    "a quote is not closed, or the file is cut off");
    }
}

static netcentral_status next_token(netcentral_context *ctx, gml *file, nci_buffer *text) {
    text->length = 0;
    for (;;) {
        skip_blanks(&file->rest);
        bool in_view = !file->cut || file->rest.length >= LOOK_AHEAD;
        if (in_view && file->rest.length > 0 && file->rest.text[0] != '#')
            break;
        if (in_view && file->rest.length > NCI_MAX_TOKEN_LENGTH)
            return NCI_DOCUMENT_FAIL(ctx, &file->document, "a comment" NCI_PASSES_TOKEN_LIMIT);
        NCI_TRY(read_on(ctx, file));
        if (!file->rest.text) {
            file->kind = END;
            return NETCENTRAL_OK;
        }
    }
    char first = file->rest.text[0];
    file->kind = first == '[' ? OPEN : first == ']' ? CLOSE : first == '"' ? STRING : WORD;
    if (file->kind == STRING)
        return take_string(ctx, file, text);
    nci_span word = {file->rest.text, file->kind == WORD ? word_length(file->rest) : 1};
    if (word.length > NCI_MAX_TOKEN_LENGTH)
        return NCI_DOCUMENT_FAIL(ctx, &file->document, "a word" NCI_PASSES_TOKEN_LIMIT);
    file->rest = nci_span_after(file->rest, word.length);
    return nci_buffer_append(ctx, text, word);
}

/* Reads a key and its value, or the end of the list; at depth 0 that is the end of the file. */
static netcentral_status next_pair(netcentral_context *ctx, gml *file, size_t depth) {
    nci_document *document = &file->document;
    NCI_TRY(next_token(ctx, file, &file->key));
    nci_span key = nci_buffer_span(&file->key);
    if (file->kind == (depth > 0 ? CLOSE : END))
        return NETCENTRAL_OK;
    if (file->kind != END) {
        if (file->kind != WORD)
            return NCI_DOCUMENT_FAIL(ctx, document, "expected a key, not \"%.*s\"", NCI_SHOW(key));
        NCI_TRY(next_token(ctx, file, &file->value));
    }
    if (file->kind == END && depth > 0)
        return NCI_DOCUMENT_FAIL(ctx, document, "the file is cut off: a [ is not closed");
    if (file->kind == END || file->kind == CLOSE)
        return NCI_DOCUMENT_FAIL(ctx, document, "the key \"%.*s\" has no value", NCI_SHOW(key));
    return NETCENTRAL_OK;
}

/* Skips the list that was just opened within one at `depth`. */
static netcentral_status skip_list(netcentral_context *ctx, gml *file, size_t depth) {
    for (size_t inner = depth + 1; inner > depth;) {
        if (inner > NCI_MAX_DEPTH)
            return NCI_DOCUMENT_FAIL(ctx, &file->document,
                                     "lists are nested deeper than the limit of %d", NCI_MAX_DEPTH);
        NCI_TRY(next_pair(ctx, file, inner));
        inner = inner + (file->kind == OPEN) - (file->kind == CLOSE);
    }
    return NETCENTRAL_OK;
}

/* The next pair of a node or edge that is no list, such as its graphics. */
static netcentral_status next_field(netcentral_context *ctx, gml *file, nci_span *key,
                                    nci_span *value) {
    NCI_TRY(next_pair(ctx, file, 2));
    while (file->kind == OPEN) {
        NCI_TRY(skip_list(ctx, file, 2));
        NCI_TRY(next_pair(ctx, file, 2));
    }
    *key = nci_buffer_span(&file->key);
    *value = nci_buffer_span(&file->value);
    return NETCENTRAL_OK;
}

/* The position of a node's value, or 0. The exact key wins over one in another letter case. */
static size_t find_field(const gml *file, const char *key) {
    size_t found = 0;
    for (size_t i = 0; i < file->fields.count; i += 2) {
        nci_span field = nci_text_at(&file->fields, i);
        if (nci_span_equals(field, nci_span_of(key)))
            return i + 1;
        if (!found && nci_span_is(field, key))
            found = i + 1;
    }
    return found;
}

static netcentral_status read_node(netcentral_context *ctx, gml *file) {
    nci_document *document = &file->document;
    uint64_t first_line = document->line;
    file->fields.count = file->fields.byte_count = 0;
    for (nci_span key, value;;) {
        NCI_TRY(next_field(ctx, file, &key, &value));
        if (file->kind == CLOSE)
            break;
        NCI_TRY(nci_texts_append(ctx, &file->fields, key.text, key.length));
        NCI_TRY(nci_texts_append(ctx, &file->fields, value.text, value.length));
    }
    uint64_t last_line = document->line;
    document->line = first_line;
    size_t id = find_field(file, "id"), name = id ? id : find_field(file, "label");
    uint32_t node = 0;
    NCI_TRY(nci_document_declare_node(
        ctx, document, name ? nci_text_at(&file->fields, name) : nci_span_of(""), &node));
    for (size_t i = 1; i < file->fields.count; i += 2)
        if (i != id)
            NCI_TRY(nci_document_node_value(ctx, document, node, nci_text_at(&file->fields, i - 1),
                                            nci_text_at(&file->fields, i)));
    document->line = last_line;
    return NETCENTRAL_OK;
}

static netcentral_status read_direction(netcentral_context *ctx, const gml *file,
                                        nci_edge_type *edge_type) {
    nci_span value = nci_buffer_span(&file->value);
    if (!nci_span_is(value, "0|1|false|true"))
        return NCI_DOCUMENT_FAIL(ctx, &file->document, "directed must be 0 or 1, not \"%.*s\"",
                                 NCI_SHOW(value));
    *edge_type = nci_span_is(value, "1|true") ? NCI_EDGE_DIRECTED : NCI_EDGE_UNDIRECTED;
    return NETCENTRAL_OK;
}

static netcentral_status read_edge(netcentral_context *ctx, gml *file) {
    nci_document *document = &file->document;
    nci_edge_type edge_type = NCI_EDGE_UNSTATED;
    nci_document_open_edge(document);
    for (nci_span key, value;;) {
        NCI_TRY(next_field(ctx, file, &key, &value));
        if (file->kind == CLOSE)
            return nci_document_close_edge(ctx, document, edge_type);
        int end = nci_span_is(key, "target");
        /* After the ends, "Source" in another case is an attribute. */
        if ((end || nci_span_is(key, "source")) &&
            (document->edge.ends[end] == NCI_NONE || key.text[0] >= 'a'))
            NCI_TRY(nci_document_edge_end(ctx, document, end, value));
        else if (nci_span_is(key, "directed"))
            NCI_TRY(read_direction(ctx, file, &edge_type));
        else
            NCI_TRY(nci_document_edge_value(ctx, document, key, value));
    }
}

static netcentral_status read_graph(netcentral_context *ctx, gml *file) {
    nci_edge_type *edge_type = &file->document.reading->edge_types.unstated;
    for (*edge_type = NCI_EDGE_UNDIRECTED;;) {
        NCI_TRY(next_pair(ctx, file, 1));
        nci_span key = nci_buffer_span(&file->key);
        if (file->kind == CLOSE)
            return NETCENTRAL_OK;
        bool node = nci_span_is(key, "node");
        if (node || nci_span_is(key, "edge")) {
            if (file->kind != OPEN)
                return NCI_DOCUMENT_FAIL(ctx, &file->document, "expected [ after \"%.*s\"",
                                         NCI_SHOW(key));
            NCI_TRY(node ? read_node(ctx, file) : read_edge(ctx, file));
        } else if (file->kind == OPEN) {
            NCI_TRY(skip_list(ctx, file, 1));
        } else if (nci_span_is(key, "directed")) {
            NCI_TRY(read_direction(ctx, file, edge_type));
            if (*edge_type == NCI_EDGE_DIRECTED)
                NCI_TRY(nci_document_direct(ctx, &file->document));
        }
    }
}

static netcentral_status read_file(netcentral_context *ctx, gml *file) {
    size_t graphs = 0;
    for (;;) {
        NCI_TRY(next_pair(ctx, file, 0));
        if (file->kind == END)
            break;
        if (file->kind != OPEN)
            continue;
        bool wanted = nci_span_is(nci_buffer_span(&file->key), "graph") && graphs++ == 0;
        NCI_TRY(wanted ? read_graph(ctx, file) : skip_list(ctx, file, 0));
    }
    if (graphs == 0)
        return NCI_DOCUMENT_FAIL(ctx, &file->document, "the file ends without \"graph [\"");
    if (graphs > 1)
        nci_notice(ctx, "%s has %zu graphs; the first is read",
                   nci_text_name(file->document.reading->text), graphs);
    return nci_document_finish(ctx, &file->document);
}

static netcentral_status read_gml(netcentral_context *ctx, nci_reading *reading) {
    gml file = {.document = {reading, .strict = true, .weight_keys = "weight|value"}};
    netcentral_status status = read_file(ctx, &file);
    nci_document_free(&file.document);
    nci_free(file.key.bytes);
    nci_free(file.value.bytes);
    nci_texts_free(&file.fields);
    return status;
}

const nci_reader nci_gml_reader = {"gml", false, probe_gml, read_gml};
