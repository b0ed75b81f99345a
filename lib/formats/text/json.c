#include "formats/text/json.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/utf8.h"

#define BLANKS " \t\n"

enum { HEAD_SIZE = 256, HIGH_HALVES = 0xd800, LOW_HALVES = 0xdc00, HALVES = 0x400 };

netcentral_status nci_json_refuse(const nci_json *json, const char *expected) {
    return nci_text_fail_at(json->ctx, json->text, json->line, "expected %s in the JSON%s",
                            expected, json->token == NCI_JSON_END ? ", which ends here" : "");
}

static netcentral_status peek(nci_json *json, char *c) {
    if (json->rest.length == 0)
        NCI_TRY(nci_text_piece(json->ctx, json->text, &json->rest));
    *c = NCI_JSON_END;
    if (json->rest.length > 0)
        *c = json->rest.text[0];
    return NETCENTRAL_OK;
}

/* Passes the character that was peeked at, and peeks at the next. */
static netcentral_status pass(nci_json *json, char *c) {
    json->line += *c == '\n';
    json->rest.text++;
    json->rest.length--;
    return peek(json, c);
}

static netcentral_status spell(nci_json *json, const char *bytes, size_t count) {
    if (json->length + count > NCI_MAX_TOKEN_LENGTH)
        return nci_text_fail_at(json->ctx, json->text, json->line,
                                "a JSON value" NCI_PASSES_TOKEN_LIMIT);
    NCI_TRY(NCI_RESERVE(json->ctx, json->spelling, json->capacity, json->length + count + 1));
    memcpy(json->spelling + json->length, bytes, count);
    json->length += count;
    json->spelling[json->length] = '\0';
    return NETCENTRAL_OK;
}

/* A u and four hexadecimal digits. */
static netcentral_status scan_unit(nci_json *json, char *c, uint32_t *unit) {
    static const char digits[] = "0123456789abcdef";
    *unit = 0;
    if (*c != 'u')
        return nci_json_refuse(json, "a known escape");
    for (int i = 0; i < 4; i++) {
        NCI_TRY(pass(json, c));
        const char *digit = *c ? strchr(digits, nci_lower(*c)) : NULL;
        if (!digit)
            return nci_json_refuse(json, "four digits after \\u");
        *unit = *unit * 16 + (uint32_t)(digit - digits);
    }
    return pass(json, c);
}

/* A character beyond the first 65,536 is written as two halves. */
static netcentral_status scan_code_point(nci_json *json, char *c) {
    uint32_t code, low;
    NCI_TRY(scan_unit(json, c, &code));
    if (code - HIGH_HALVES < HALVES && *c == '\\') {
        NCI_TRY(pass(json, c));
        NCI_TRY(scan_unit(json, c, &low));
        if (low - LOW_HALVES < HALVES)
            code = 0x10000 + (code - HIGH_HALVES) * HALVES + (low - LOW_HALVES);
    }
    if (code == 0 || code - HIGH_HALVES < 2 * HALVES)
        return nci_json_refuse(json, "a character after \\u");
    char bytes[NCI_UTF8_MOST];
    return spell(json, bytes, nci_utf8_put(code, bytes));
}

static netcentral_status scan_escape(nci_json *json, char *c) {
    static const char written[] = "\"\\/bfnrt", meant[] = "\"\\/\b\f\n\r\t";
    NCI_TRY(pass(json, c));
    const char *plain = *c ? strchr(written, *c) : NULL;
    if (!plain)
        return scan_code_point(json, c);
    NCI_TRY(spell(json, &meant[plain - written], 1));
    return pass(json, c);
}

static netcentral_status keep(nci_json *json, char *c) {
    NCI_TRY(spell(json, c, 1));
    return pass(json, c);
}

static netcentral_status scan_string(nci_json *json, char *c) {
    NCI_TRY(pass(json, c));
    while (*c != '"') {
        if (*c == '\n' || *c == NCI_JSON_END)
            return nci_json_refuse(json, "a closing quote");
        NCI_TRY(*c == '\\' ? scan_escape(json, c) : keep(json, c));
    }
    return pass(json, c);
}

netcentral_status nci_json_advance(nci_json *json) {
    char c;
    NCI_TRY(peek(json, &c));
    while (c && strchr(BLANKS, c))
        NCI_TRY(pass(json, &c));
    json->length = 0;
    NCI_TRY(spell(json, "", 0));
    json->token = c;
    if (c == NCI_JSON_END) {
        json->line -= json->line > 1; /* the last line end starts no line */
        return NETCENTRAL_OK;
    }
    if (c == NCI_JSON_STRING)
        return scan_string(json, &c);
    if (strchr("{}[]:,", c))
        return pass(json, &c);
    json->token = NCI_JSON_WORD;
    while (!strchr("{}[]:,\"" BLANKS, c))
        NCI_TRY(keep(json, &c));
    return NETCENTRAL_OK;
}

static netcentral_status expect(nci_json *json, char token, const char *what) {
    return json->token == token ? nci_json_advance(json) : nci_json_refuse(json, what);
}

netcentral_status nci_json_skip(nci_json *json) {
    uint64_t depth = 0;
    do {
        if (json->token == NCI_JSON_END || (depth == 0 && strchr("}]:,", json->token)))
            return nci_json_refuse(json, "a value");
        depth += json->token == '{' || json->token == '[';
        depth -= json->token == '}' || json->token == ']';
        NCI_TRY(nci_json_advance(json));
    } while (depth > 0);
    return NETCENTRAL_OK;
}

netcentral_status nci_json_number(nci_json *json, double *value) {
    if (json->token != NCI_JSON_WORD || !nci_parse_real(json->spelling, json->length, value))
        return nci_json_refuse(json, "a number");
    return nci_json_advance(json);
}

static netcentral_status read_pair(nci_json *json, const char *key, nci_json_member_fn read_member,
                                   void *user) {
    NCI_TRY(expect(json, NCI_JSON_STRING, "a key"));
    NCI_TRY(expect(json, ':', "`:`"));
    return read_member(json, key, user);
}

netcentral_status nci_json_object(nci_json *json, nci_json_member_fn read_member, void *user) {
    NCI_TRY(expect(json, '{', "an object"));
    for (bool first = true; json->token != '}'; first = false) {
        if (!first)
            NCI_TRY(expect(json, ',', "`,` or `}`"));
        char *key = nci_copy_text(json->ctx, json->spelling, json->length);
        netcentral_status status =
            key ? read_pair(json, key, read_member, user) : NETCENTRAL_ERROR_MEMORY;
        nci_free(key);
        NCI_TRY(status);
    }
    return nci_json_advance(json);
}

netcentral_status nci_json_array(nci_json *json, nci_json_value_fn read_item, void *user) {
    NCI_TRY(expect(json, '[', "an array"));
    for (bool first = true; json->token != ']'; first = false) {
        if (!first)
            NCI_TRY(expect(json, ',', "`,` or `]`"));
        NCI_TRY(read_item(json, user));
    }
    return nci_json_advance(json);
}

netcentral_status nci_json_read(netcentral_context *ctx, nci_text *text,
                                nci_json_value_fn read_value, void *user) {
    nci_json json = {.ctx = ctx, .text = text, .line = 1};
    netcentral_status status = nci_json_advance(&json);
    if (status == NETCENTRAL_OK)
        status = read_value(&json, user);
    if (status == NETCENTRAL_OK && json.token != NCI_JSON_END)
        status = nci_json_refuse(&json, "nothing more");
    nci_free(json.spelling);
    return status;
}

typedef struct readers {
    nci_json_value_fn row;
    nci_json_member_fn scalar;
    void *user;
} readers;

static netcentral_status read_part(nci_json *json, const char *key, void *user) {
    const readers *read = user;
    if (strcmp(key, "rows") == 0)
        return nci_json_array(json, read->row, read->user);
    if (strcmp(key, "summary") == 0 && read->scalar)
        return nci_json_object(json, read->scalar, read->user);
    return nci_json_skip(json);
}

static netcentral_status read_result(nci_json *json, void *user) {
    return json->token == '[' ? read_part(json, "rows", user)
                              : nci_json_object(json, read_part, user);
}

netcentral_status nci_json_read_result(netcentral_context *ctx, nci_text *text,
                                       nci_json_value_fn read_row, nci_json_member_fn read_scalar,
                                       void *user) {
    return nci_json_read(ctx, text, read_result, &(readers){read_row, read_scalar, user});
}

/* The second mark counts too, since a plain list may start with a name such as [deleted]. */
netcentral_status nci_json_detect(netcentral_context *ctx, nci_text *text, bool *found) {
    nci_span head;
    char marks[2] = {0};
    NCI_TRY(nci_text_peek(ctx, text, HEAD_SIZE, &head));
    for (size_t i = 0, count = 0; i < head.length && count < sizeof marks; i++)
        if (!strchr(BLANKS, head.text[i]))
            marks[count++] = head.text[i];
    *found = (marks[0] == '{' && strchr("\"}", marks[1])) ||
             (marks[0] == '[' && strchr("{[]\"-0123456789", marks[1]));
    return NETCENTRAL_OK;
}
