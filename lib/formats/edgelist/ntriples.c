/* N-Triples and N-Quads (RDF 1.1): a statement on each line. One about two resources is an arc,
 * whose relation is the predicate. A literal is a value and no node. */
#include "formats/edgelist/readers.h"

#include "base/memory.h"
#include "base/utf8.h"
#include "formats/graph/fields.h"

enum { SUBJECT, PREDICATE, OBJECT, GRAPH, TERMS };

#define RDFS_LABEL "http://www.w3.org/2000/01/rdf-schema#label"

typedef struct statement {
    nci_span terms[TERMS]; /* without their brackets or quotes */
    bool literal;          /* the object is one */
} statement;

static nci_span take(nci_span *rest, size_t skip, size_t length, size_t end) {
    nci_span term = {rest->text + skip, length};
    *rest = nci_span_after(*rest, end);
    return term;
}

static bool take_resource(nci_span *rest, nci_span *term) {
    size_t end = 1;
    bool blank_node = nci_span_starts(*rest, "_:");
    while (end < rest->length && !strchr(blank_node ? " \t<" : " \t<>", rest->text[end]))
        end++;
    if (blank_node) {
        end -= end == rest->length && rest->text[end - 1] == '.';
        *term = take(rest, 0, end, end);
        return true;
    }
    if (!nci_span_opens_with(*rest, "<") || end < 2 || end == rest->length ||
        rest->text[end] != '>')
        return false;
    *term = take(rest, 1, end - 1, end + 1);
    return true;
}

/* Its language or datatype is passed over. */
static bool take_literal(nci_span *rest, nci_span *term) {
    size_t end = 1;
    while (end < rest->length && rest->text[end] != '"')
        end += 1 + (rest->text[end] == '\\');
    if (end >= rest->length)
        return false;
    *term = take(rest, 1, end - 1, end + 1);
    if (nci_span_starts(*rest, "^^")) {
        *rest = nci_span_after(*rest, 2);
        return take_resource(rest, &(nci_span){0});
    }
    for (bool tagged = nci_span_opens_with(*rest, "@");
         tagged && rest->length > 0 && !nci_span_opens_with(*rest, " \t.");)
        *rest = nci_span_after(*rest, 1);
    return true;
}

static bool parse(nci_span rest, statement *s) {
    s->literal = false;
    for (int term = SUBJECT; term < TERMS; term++) {
        rest = nci_span_trim(rest);
        if (term == GRAPH && nci_span_opens_with(rest, "."))
            break;
        bool literal = term == OBJECT && nci_span_opens_with(rest, "\"");
        s->literal |= literal;
        if (!(literal ? take_literal : take_resource)(&rest, &s->terms[term]))
            return false;
    }
    rest = nci_span_trim(rest);
    if (!nci_span_opens_with(rest, "."))
        return false;
    rest = nci_span_trim(nci_span_after(rest, 1));
    return rest.length == 0 || rest.text[0] == '#';
}

static bool parse_hex(nci_span digits, uint32_t *point) {
    static const char hex[] = "0123456789abcdef";
    *point = 0;
    for (size_t i = 0; i < digits.length; i++) {
        const char *digit = strchr(hex, nci_lower(digits.text[i]));
        if (!digit)
            return false;
        *point = *point << 4 | (uint32_t)(digit - hex);
    }
    return *point > 0 && *point <= 0x10ffff && (*point < 0xd800 || *point > 0xdfff);
}

/* An escape that stands for no character is kept as it is. No text grows. */
static size_t unescape(nci_span text, char *out) {
    static const char letters[] = "tbnrf\"'\\", meanings[] = "\t\b\n\r\f\"'\\";
    size_t length = 0;
    for (size_t at = 0; at < text.length;) {
        char next = text.text[at] == '\\' && at + 1 < text.length ? text.text[at + 1] : 'x';
        size_t digits = next == 'u' ? 4 : next == 'U' ? 8 : 0;
        uint32_t point;
        if (digits && at + 2 + digits <= text.length &&
            parse_hex((nci_span){text.text + at + 2, digits}, &point)) {
            length += nci_utf8_put(point, out + length);
            at += 2 + digits;
        } else if (strchr(letters, next)) {
            out[length++] = meanings[strchr(letters, next) - letters];
            at += 2;
        } else {
            out[length++] = text.text[at++];
        }
    }
    return length;
}

static netcentral_status add_node(netcentral_context *ctx, nci_reading *reading, int side,
                                  nci_span name, uint32_t *node) {
    if (name.length > NCI_MAX_NAME_LENGTH)
        return NCI_MALFORMED(ctx, reading, "a name passes the limit of %d bytes",
                             NCI_MAX_NAME_LENGTH);
    return nci_builder_node(ctx, &reading->builder, side, name.text, name.length, node);
}

static netcentral_status add_statement(netcentral_context *ctx, nci_reading *reading,
                                       const statement *s, uint64_t *literals) {
    const nci_span *terms = s->terms;
    const char *wanted = reading->config->only_relation;
    nci_edge ends;
    if (!s->literal && !nci_relation_is_wanted(wanted, terms[PREDICATE], &reading->relations))
        return NETCENTRAL_OK;
    bool is_label = s->literal && nci_span_equals(terms[PREDICATE], nci_span_of(RDFS_LABEL));
    *literals += s->literal && !is_label;
    if (s->literal && wanted && !is_label)
        return NETCENTRAL_OK;
    NCI_TRY(add_node(ctx, reading, 0, terms[SUBJECT], &ends.source));
    if (s->literal)
        return is_label ? nci_builder_attribute(ctx, &reading->builder, 0, ends.source, "label",
                                                terms[OBJECT].text, terms[OBJECT].length)
                        : NETCENTRAL_OK;
    NCI_TRY(add_node(ctx, reading, 1, terms[OBJECT], &ends.target));
    NCI_TRY(nci_reading_relation(ctx, reading, ends, terms[PREDICATE]));
    return nci_reading_edge(ctx, reading, ends.source, ends.target, 1);
}

/* `plain` is scratch space for the caller to free. */
static netcentral_status read_statements(netcentral_context *ctx, nci_reading *reading,
                                         char **plain, uint64_t *literals) {
    size_t capacity = 0;
    for (nci_span line;;) {
        statement s;
        NCI_TRY(nci_next_record(ctx, reading, "#", &line));
        if (!line.text)
            return NETCENTRAL_OK;
        if (!parse(line, &s))
            return NCI_MALFORMED(ctx, reading,
                                 "N-Triples has \"<subject> <predicate> <object> .\" on each "
                                 "line, not \"%.*s\"",
                                 NCI_SHOW(line));
        NCI_TRY(NCI_RESERVE(ctx, *plain, capacity, line.length));
        bool escapes = memchr(line.text, '\\', line.length);
        for (size_t term = SUBJECT, used = 0; escapes && term < GRAPH;
             used += s.terms[term++].length)
            s.terms[term] = (nci_span){*plain + used, unescape(s.terms[term], *plain + used)};
        NCI_TRY(add_statement(ctx, reading, &s, literals));
    }
}

static netcentral_status read_ntriples(netcentral_context *ctx, nci_reading *reading) {
    NCI_TRY(nci_require_weights(ctx, reading, false));
    NCI_TRY(nci_reading_declare(ctx, reading, (nci_claims){.orientation = NCI_DIRECTED}));
    reading->has_relations = true;
    char *plain = NULL;
    uint64_t literals = 0;
    netcentral_status status = read_statements(ctx, reading, &plain, &literals);
    nci_free(plain);
    if (status == NETCENTRAL_OK && literals > 0) {
        nci_notice(ctx, "%s: skipped %" PRIu64 " statements whose object is a value, not a node",
                   nci_text_name(reading->text), literals);
        NCI_REPORT_ADD(reading->report.skipped, "%" PRIu64 " literals", literals);
    }
    return status;
}

static bool is_ntriples(const nci_probe *probe) {
    nci_span rest = nci_probe_lines(probe), line;
    return nci_stream_has_extension(probe->stream, ".nt") ||
           nci_stream_has_extension(probe->stream, ".nq") ||
           (nci_span_record(&rest, "#", &line) && parse(line, &(statement){0}));
}

const nci_reader nci_ntriples_reader = {"ntriples", false, is_ntriples, read_ntriples};
