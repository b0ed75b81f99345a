#include "formats/dot/lexer.h"

#include "formats/graph/fields.h"
#include "os/text.h"

#define FAIL(lexer, ...) nci_text_fail_at((lexer)->ctx, (lexer)->text, (lexer)->line, __VA_ARGS__)

netcentral_status nci_dot_refuse(const nci_dot_lexer *lexer, const char *expected) {
    if (lexer->token == NCI_DOT_END)
        return FAIL(lexer, "the DOT file is cut off: expected %s", expected);
    return FAIL(lexer, "expected %s in the DOT file, not \"%.*s\"", expected,
                NCI_SHOW(nci_buffer_span(&lexer->spelling)));
}

static netcentral_status pass(nci_dot_lexer *lexer) {
    if (lexer->rest.length == 0)
        NCI_TRY(nci_text_piece(lexer->ctx, lexer->text, &lexer->rest));
    lexer->current_line += lexer->current == '\n' && lexer->next;
    lexer->current = lexer->next;
    lexer->next = NCI_DOT_END;
    if (lexer->rest.length > 0) {
        lexer->next = lexer->rest.text[0];
        lexer->rest = nci_span_after(lexer->rest, 1);
    }
    return NETCENTRAL_OK;
}

static netcentral_status keep(nci_dot_lexer *lexer) {
    if (lexer->spelling.length == NCI_MAX_TOKEN_LENGTH)
        return FAIL(lexer, "a word or string" NCI_PASSES_TOKEN_LIMIT);
    NCI_TRY(nci_buffer_append(lexer->ctx, &lexer->spelling, (nci_span){&lexer->current, 1}));
    return pass(lexer);
}

static bool is_at(const nci_dot_lexer *lexer, const char pair[2]) {
    return lexer->current == pair[0] && lexer->next == pair[1];
}

static netcentral_status skip_block_comment(nci_dot_lexer *lexer) {
    uint64_t line = lexer->current_line;
    NCI_TRY(pass(lexer));
    do {
        if (!lexer->current)
            return nci_text_fail_at(lexer->ctx, lexer->text, line,
                                    "a comment is not closed, or the file is cut off");
        NCI_TRY(pass(lexer));
    } while (!is_at(lexer, "*/"));
    return pass(lexer);
}

static netcentral_status skip_blanks(nci_dot_lexer *lexer) {
    for (bool in_comment = false; lexer->current;) {
        in_comment =
            (in_comment || lexer->current == '#' || is_at(lexer, "//")) && lexer->current != '\n';
        if (!in_comment && is_at(lexer, "/*"))
            NCI_TRY(skip_block_comment(lexer));
        else if (!in_comment && (unsigned char)lexer->current > ' ')
            break;
        NCI_TRY(pass(lexer));
    }
    return NETCENTRAL_OK;
}

/* The only escapes are those of a quote and of a line end. Two backslashes stay two. */
static netcentral_status scan_quoted(nci_dot_lexer *lexer) {
    NCI_TRY(pass(lexer));
    while (lexer->current != '"') {
        if (!lexer->current)
            return FAIL(lexer, "a quote is not closed, or the file is cut off");
        bool continued = is_at(lexer, "\\\n");
        if (continued || is_at(lexer, "\\\""))
            NCI_TRY(pass(lexer));
        else if (is_at(lexer, "\\\\"))
            NCI_TRY(keep(lexer));
        NCI_TRY(continued ? pass(lexer) : keep(lexer));
    }
    return pass(lexer);
}

static netcentral_status scan_html(nci_dot_lexer *lexer) {
    NCI_TRY(pass(lexer));
    for (size_t depth = 0; lexer->current != '>' || depth > 0;) {
        if (!lexer->current)
            return FAIL(lexer, "a < is not closed, or the file is cut off");
        depth = depth + (lexer->current == '<') - (lexer->current == '>');
        NCI_TRY(keep(lexer));
    }
    return pass(lexer);
}

static bool opens_string(char c) {
    return c == '"' || c == '<';
}

/* "a" + "b" is one string. */
static netcentral_status scan_string(nci_dot_lexer *lexer) {
    for (;;) {
        NCI_TRY(lexer->current == '"' ? scan_quoted(lexer) : scan_html(lexer));
        NCI_TRY(skip_blanks(lexer));
        if (lexer->current != '+')
            return NETCENTRAL_OK;
        NCI_TRY(pass(lexer));
        NCI_TRY(skip_blanks(lexer));
        if (!opens_string(lexer->current))
            return FAIL(lexer, "expected a string after +");
    }
}

static bool is_word_part(char c) {
    return nci_is_digit(c) || (nci_lower(c) >= 'a' && nci_lower(c) <= 'z') || c == '_' ||
           c == '.' || (unsigned char)c >= 0x80;
}

/* Graphviz splits 2a, 1.2.3 and 1e-05 in two, with a warning. Their writers mean one word. */
static netcentral_status scan_word(nci_dot_lexer *lexer) {
    bool numeric = lexer->current == '-' || lexer->current == '.' || nci_is_digit(lexer->current);
    for (bool more = true; more;) {
        bool exponent = numeric && nci_lower(lexer->current) == 'e';
        NCI_TRY(keep(lexer));
        bool sign = lexer->current == '-' || lexer->current == '+';
        more = is_word_part(lexer->current) || (exponent && sign && nci_is_digit(lexer->next));
    }
    if (lexer->current == '-' && is_word_part(lexer->next))
        return FAIL(lexer, "an id with a hyphen after \"%.*s\" needs double quotes",
                    NCI_SHOW(nci_buffer_span(&lexer->spelling)));
    return NETCENTRAL_OK;
}

netcentral_status nci_dot_advance(nci_dot_lexer *lexer) {
    NCI_TRY(skip_blanks(lexer));
    lexer->line = lexer->current_line;
    lexer->spelling.length = 0;
    lexer->token = lexer->current;
    if (!lexer->current)
        return NETCENTRAL_OK;
    if (opens_string(lexer->current)) {
        lexer->token = NCI_DOT_STRING;
        return scan_string(lexer);
    }
    if (is_word_part(lexer->current) ||
        (lexer->current == '-' && (nci_is_digit(lexer->next) || lexer->next == '.'))) {
        lexer->token = NCI_DOT_WORD;
        return scan_word(lexer);
    }
    if (is_at(lexer, "--") || is_at(lexer, "->")) {
        lexer->token = lexer->next;
        NCI_TRY(keep(lexer));
    } else if (!strchr("{}[]=:;,", lexer->current)) {
        lexer->token = '?';
    }
    return keep(lexer);
}

netcentral_status nci_dot_start(nci_dot_lexer *lexer) {
    lexer->current_line = 1;
    NCI_TRY(pass(lexer));
    NCI_TRY(pass(lexer));
    return nci_dot_advance(lexer);
}

/* What follows `mark`, which is looked for from the place `from` on. */
static nci_span past(nci_span text, size_t from, const char *mark) {
    const char *found = nci_memmem(text.text + from, text.length - from, mark, strlen(mark));
    return nci_span_after(text, found ? (size_t)(found - text.text) + strlen(mark) : text.length);
}

/* The next word, string or mark of a probe. */
static nci_span take_token(nci_span *rest) {
    for (*rest = nci_span_trim(*rest);; *rest = nci_span_trim(*rest)) {
        if (nci_span_starts(*rest, "/*"))
            *rest = past(*rest, 2, "*/");
        else if (nci_span_starts(*rest, "//") || nci_span_starts(*rest, "#"))
            *rest = past(*rest, 1, "\n");
        else
            break;
    }
    nci_span token = {rest->text, 0};
    if (nci_span_opens_with(*rest, "\"<")) {
        char close = rest->text[0] == '<' ? '>' : '"';
        for (token.length = 1; token.length < rest->length && token.text[token.length] != close;)
            token.length += 1 + (token.text[token.length] == '\\');
        token.length++;
    } else {
        while (token.length < rest->length &&
               (is_word_part(token.text[token.length]) || token.text[token.length] == '-'))
            token.length++;
    }
    token.length = NCI_MIN(NCI_MAX(token.length, 1), rest->length);
    *rest = nci_span_after(*rest, token.length);
    return token;
}

/* NetworkX's list of edges may start with "graph theory {}" or "graph x {'weight': 1}". */
bool nci_dot_probe(const nci_probe *probe) {
    nci_span rest = probe->head, keyword = take_token(&rest);
    if ((nci_stream_has_extension(probe->stream, ".dot") ||
         nci_stream_has_extension(probe->stream, ".gv")) &&
        memchr(probe->head.text, '{', probe->head.length))
        return true;
    if (nci_span_is(keyword, "strict"))
        keyword = take_token(&rest);
    if (!nci_span_is(keyword, "graph|digraph"))
        return false;
    /* A name that lacks its quotes may be many tokens; the reader then says what is wrong. */
    nci_span token = take_token(&rest);
    bool named = !nci_span_is(token, "{");
    if (named)
        token = take_token(&rest);
    const char *line_end =
        memchr(keyword.text, '\n', (size_t)(rest.text - keyword.text) + rest.length);
    while (token.length > 0 && line_end && token.text < line_end && !nci_span_is(token, "{"))
        token = take_token(&rest);
    if (!nci_span_is(token, "{"))
        return false;
    return !named || !nci_span_opens_with(rest, nci_span_is(keyword, "graph") ? "'}" : "'");
}
