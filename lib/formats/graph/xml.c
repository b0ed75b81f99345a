#include "formats/graph/xml.h"

#include "base/memory.h"
#include "config.h"
#include "os/text.h"

static nci_span local_name(nci_span name) {
    const char *colon = memchr(name.text, ':', name.length);
    return colon ? nci_span_after(name, (size_t)(colon - name.text) + 1) : name;
}

nci_span nci_element_get(const nci_element *element, const char *attribute) {
    for (const char **pair = element->attributes; *pair; pair += 2)
        if ((pair[0][0] | ' ') == attribute[0] && nci_span_is(nci_span_of(pair[0]), attribute))
            return nci_span_of(pair[1]);
    return nci_span_of("");
}

static nci_span skip_past(nci_span text, const char *mark) {
    const char *at = nci_memmem(text.text, text.length, mark, strlen(mark));
    return nci_span_after(text, at ? (size_t)(at - text.text) + strlen(mark) : text.length);
}

bool nci_xml_has_root(nci_span head, const char *root) {
    nci_span ahead = head, name;
    if (!nci_span_word(&ahead, &name) || name.text[0] != '<')
        return false;
    for (head = skip_past(head, "<"); nci_span_opens_with(head, "?!"); head = skip_past(head, "<"))
        if (nci_span_starts(head, "!--"))
            head = skip_past(head, "-->");
    name = (nci_span){head.text, 0};
    while (name.length < head.length && !strchr(" \t\n/>", head.text[name.length]))
        name.length++;
    return nci_span_is(local_name(name), root);
}

#if NCI_HAVE_EXPAT

#include <expat.h>

/* Expat holds a whole tag or comment in memory of its own, and may not look at one again until it
 * has twice as much. */
enum { MOST_SILENT_BYTES = 2 * NCI_MAX_TOKEN_LENGTH, LARGEST_PIECE = NCI_MAX_TOKEN_LENGTH / 2 };

#define LONG_TAG "a tag or comment" NCI_PASSES_TOKEN_LIMIT

typedef struct parsing {
    netcentral_context *ctx;
    nci_document *document;
    const nci_xml_dialect *dialect;
    void *user;
    XML_Parser parser;
    netcentral_status status;

    nci_xml_frame frames[NCI_MAX_DEPTH + 1]; /* by depth; 0 is outside the root */
    size_t depth;
    nci_buffer text;
    uint64_t text_line;

    uint64_t lines_before; /* blank ones, which XML does not allow before its declaration */
    size_t silent_bytes;   /* fed since the last event */
    char foreign_encoding[32];
} parsing;

static void note_line(parsing *state) {
    state->document->line = state->lines_before + XML_GetCurrentLineNumber(state->parser);
}

static void stop_on_failure(parsing *state, netcentral_status status) {
    state->status = status;
    if (status != NETCENTRAL_OK)
        XML_StopParser(state->parser, XML_FALSE);
}

/* Whether to handle an event: expat may send a few more after it is stopped. */
static bool should_handle(parsing *state) {
    state->silent_bytes = 0;
    note_line(state);
    if (state->status == NETCENTRAL_OK &&
        XML_GetCurrentByteCount(state->parser) > NCI_MAX_TOKEN_LENGTH)
        stop_on_failure(state, NCI_DOCUMENT_FAIL(state->ctx, state->document, LONG_TAG));
    return state->status == NETCENTRAL_OK;
}

static void XMLCALL on_comment(void *user, const char *text) {
    (void)text;
    should_handle(user);
}

static netcentral_status open_element(parsing *state, const nci_element *element) {
    if (state->depth == NCI_MAX_DEPTH)
        return NCI_DOCUMENT_FAIL(state->ctx, state->document,
                                 "elements are nested deeper than the limit of %d", NCI_MAX_DEPTH);
    nci_xml_frame *parent = &state->frames[state->depth++], *frame = parent + 1;
    parent->wants_text = parent->mixed;
    *frame = (nci_xml_frame){.role = state->depth == 1 ? NCI_XML_ROOT : NCI_XML_IGNORED,
                             .node = parent->node,
                             .edge_type = parent->edge_type};
    if (state->depth == 1 && !nci_span_is(element->name, state->dialect->root))
        return NCI_DOCUMENT_FAIL(state->ctx, state->document, "the root is <%.*s>, not <%s>",
                                 NCI_SHOW(element->name), state->dialect->root);
    if (parent->role == NCI_XML_IGNORED)
        return NETCENTRAL_OK;
    NCI_TRY(state->dialect->open(state->ctx, state->user, parent->role, element, frame));
    if (frame->wants_text) {
        state->text.length = 0;
        state->text_line = state->document->line;
    }
    return NETCENTRAL_OK;
}

static void XMLCALL on_open(void *user, const char *name, const char **attributes) {
    if (should_handle(user))
        stop_on_failure(
            user, open_element(user, &(nci_element){local_name(nci_span_of(name)), attributes}));
}

/* Text that is laid out over lines loses the layout; other blanks belong to it. */
static nci_span strip(nci_span text) {
    if (!memchr(text.text, '\n', text.length))
        return text;
    while (nci_span_opens_with(text, " \t\n"))
        text = nci_span_after(text, 1);
    while (text.length > 0 && strchr(" \t\n", text.text[text.length - 1]))
        text.length--;
    return text;
}

static void XMLCALL on_close(void *user, const char *name) {
    (void)name;
    parsing *state = user;
    if (!should_handle(state))
        return;
    const nci_xml_frame *frame = &state->frames[state->depth--];
    nci_span text = frame->wants_text ? strip(nci_buffer_span(&state->text)) : nci_span_of("");
    stop_on_failure(state, state->dialect->close(state->ctx, state->user, frame, text));
}

static void XMLCALL on_text(void *user, const char *text, int length) {
    parsing *state = user;
    state->silent_bytes = 0;
    if (state->status != NETCENTRAL_OK || !state->frames[state->depth].wants_text)
        return;
    if (state->text.length + (size_t)length > NCI_MAX_TOKEN_LENGTH)
        stop_on_failure(state, nci_text_fail_at(state->ctx, state->document->reading->text,
                                                state->text_line,
                                                "the text of an element" NCI_PASSES_TOKEN_LIMIT));
    else
        stop_on_failure(
            state, nci_buffer_append(state->ctx, &state->text, (nci_span){text, (size_t)length}));
}

static void XMLCALL on_doctype(void *user, const char *name, const char *system, const char *public,
                               int has_subset) {
    (void)name, (void)system, (void)public;
    parsing *state = user;
    if (should_handle(state) && has_subset)
        stop_on_failure(state, NCI_DOCUMENT_FAIL(state->ctx, state->document,
                                                 "a DOCTYPE with declarations of its own, such as "
                                                 "entities, is not read"));
}

static void XMLCALL on_unknown_entity(void *user, const char *name, int is_parameter) {
    (void)is_parameter;
    parsing *state = user;
    if (should_handle(state))
        stop_on_failure(state, NCI_DOCUMENT_FAIL(state->ctx, state->document,
                                                 "the entity &%.*s; is not defined",
                                                 NCI_SHOW(nci_span_of(name))));
}

/* The text is decoded before its declaration is seen, so another encoding must be asked for. */
static void XMLCALL on_declaration(void *user, const char *version, const char *encoding,
                                   int standalone) {
    (void)version, (void)standalone;
    parsing *state = user;
    const char *chosen = state->document->reading->config->table.encoding;
    if (!encoding || (chosen && !nci_span_is(nci_span_of(chosen), "auto")))
        return;
    nci_span name = nci_span_of(encoding);
    if (!nci_span_starts(name, "utf") &&
        !nci_span_is(name, "ascii|us-ascii|iso-8859-1|latin1|latin-1|windows-1252|cp1252"))
        memcpy(state->foreign_encoding, encoding,
               NCI_MIN(name.length, sizeof state->foreign_encoding - 1));
}

static bool is_ascii(nci_span text) {
    for (size_t i = 0; i < text.length; i++)
        if (text.text[i] & 0x80)
            return false;
    return true;
}

/* An empty piece is the end. */
static netcentral_status feed(parsing *state, nci_span piece) {
    netcentral_context *ctx = state->ctx;
    state->silent_bytes += piece.length;
    bool sound = XML_Parse(state->parser, piece.text, (int)piece.length, piece.length == 0);
    NCI_TRY(state->status);
    note_line(state);
    if (state->foreign_encoding[0] && !is_ascii(piece))
        return nci_text_fail_at(ctx, state->document->reading->text, state->lines_before + 1,
                                "the file says that it is in %s; set `encoding` to that",
                                state->foreign_encoding);
    if (state->silent_bytes > MOST_SILENT_BYTES)
        return NCI_DOCUMENT_FAIL(ctx, state->document, LONG_TAG);
    if (sound)
        return NETCENTRAL_OK;
    enum XML_Error error = XML_GetErrorCode(state->parser);
    if (error == XML_ERROR_NO_MEMORY)
        return nci_fail(ctx, NETCENTRAL_ERROR_MEMORY, "the XML parser ran out of memory");
    return NCI_DOCUMENT_FAIL(ctx, state->document, "%s: %s",
                             piece.length == 0 ? "the file is cut off" : "malformed XML",
                             XML_ErrorString(error));
}

static netcentral_status feed_all(parsing *state) {
    bool begun = false;
    for (nci_span piece;;) {
        /* Expat may scan an unfinished tag from its start for each piece, so the pieces grow. */
        nci_text *text = state->document->reading->text;
        NCI_TRY(
            nci_text_peek(state->ctx, text, NCI_MIN(state->silent_bytes, LARGEST_PIECE), &piece));
        NCI_TRY(nci_text_piece(state->ctx, text, &piece));
        if (piece.length == 0)
            return feed(state, nci_span_of(""));
        for (; !begun && nci_span_opens_with(piece, " \t\n"); piece = nci_span_after(piece, 1))
            state->lines_before += piece.text[0] == '\n';
        begun |= piece.length > 0;
        if (begun)
            NCI_TRY(feed(state, piece));
    }
}

netcentral_status nci_xml_parse(netcentral_context *ctx, nci_document *document,
                                const nci_xml_dialect *dialect, void *user) {
    parsing state = {ctx, document, dialect, user, .parser = XML_ParserCreate("UTF-8")};
    if (!state.parser)
        return nci_fail(ctx, NETCENTRAL_ERROR_MEMORY, "the XML parser ran out of memory");
    XML_SetUserData(state.parser, &state);
    XML_SetElementHandler(state.parser, on_open, on_close);
    XML_SetCharacterDataHandler(state.parser, on_text);
    XML_SetCommentHandler(state.parser, on_comment);
    XML_SetStartDoctypeDeclHandler(state.parser, on_doctype);
    XML_SetSkippedEntityHandler(state.parser, on_unknown_entity);
    XML_SetXmlDeclHandler(state.parser, on_declaration);
    netcentral_status status = feed_all(&state);
    XML_ParserFree(state.parser);
    nci_free(state.text.bytes);
    return status;
}

#else

netcentral_status nci_xml_parse(netcentral_context *ctx, nci_document *document,
                                const nci_xml_dialect *dialect, void *user) {
    (void)user;
    return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                    "%s: reading <%s> needs expat, and this library was built without it",
                    nci_text_name(document->reading->text), dialect->root);
}

#endif
