#include "http/body.h"

enum { SAFE_DIGITS = 18 };

/* Bytes in jansson 2.14 on 64 bits, with what malloc adds. A key is counted as a string. */
enum { OBJECT_SIZE = 224, ARRAY_SIZE = 128, STRING_SIZE = 88, NUMBER_SIZE = 32, ELEMENT_SIZE = 16 };

static bool is_surrogate(const char *escape, const char *second_digits) {
    return escape[0] == '\\' && escape[1] == 'u' && (escape[2] | 0x20) == 'd' && escape[3] &&
           strchr(second_digits, escape[3]) && escape[4] && escape[5];
}

/* A text cut in the middle of an emoji would make the whole reply unreadable. */
static void mend_surrogates(char *text) {
    for (char *c = text; (c = strchr(c, '\\')) && c[1]; c += 2) {
        if (is_surrogate(c, "89abAB") && is_surrogate(c + 6, "cdefCDEF"))
            c += 6;
        else if (is_surrogate(c, "89abcdefABCDEF"))
            memcpy(c + 2, (char[]){'f', 'f', 'f', 'd'}, 4);
    }
}

/* Just past the string, the number or the other byte that starts here. */
static const char *skip_token(const char *c) {
    size_t number = strspn(c, "-+.eE0123456789");
    if (*c != '"')
        return c + (number ? number : 1);
    for (c++; *c && *c != '"'; c++)
        c += *c == '\\' && c[1];
    return c + (*c == '"');
}

uint64_t nci_http_parsed_size(const char *text) {
    uint64_t size = 0;
    for (const char *end; text && *text; text = end) {
        end = skip_token(text);
        if (*text == '"')
            size += STRING_SIZE + (uint64_t)(end - text);
        else if (*text == '-' || (*text >= '0' && *text <= '9'))
            size += NUMBER_SIZE;
        else
            size += *text == '{'   ? OBJECT_SIZE
                    : *text == '[' ? ARRAY_SIZE
                    : *text == ',' ? ELEMENT_SIZE
                                   : 0;
    }
    return size;
}

static char *quote_long_integers(const char *text) {
    nci_string quoted = {0};
    for (const char *end; *text; text = end) {
        end = skip_token(text);
        const char *digits = text + (*text == '-');
        size_t length = strspn(digits, "0123456789");
        bool is_long = length > SAFE_DIGITS && digits + length == end;
        nci_string_add(&quoted, "\"", is_long);
        nci_string_add(&quoted, text, (size_t)(end - text));
        nci_string_add(&quoted, "\"", is_long);
    }
    return nci_string_take(&quoted);
}

json_t *nci_http_parse_body(const nci_string *body, json_error_t *error) {
    if (body->length == 0)
        return json_loads("", 0, error);
    mend_surrogates(body->bytes);
    json_t *value = json_loadb(body->bytes, body->length, JSON_ALLOW_NUL, error);
    if (value || json_error_code(error) != json_error_numeric_overflow)
        return value;
    char *quoted = quote_long_integers(body->bytes);
    error->text[0] = '\0';
    value = quoted ? json_loads(quoted, JSON_ALLOW_NUL, error) : NULL;
    free(quoted);
    return value;
}

json_t *nci_http_at(json_t *value, const char *path) {
    if (!path)
        return NULL;
    while (value && *path) {
        size_t length = strcspn(path, ".");
        if (json_is_array(value) && strspn(path, "0123456789") == length)
            value = json_array_get(value, strtoul(path, NULL, 10));
        else
            value = json_object_getn(value, path, length);
        path += length + (path[length] == '.');
    }
    return json_is_null(value) ? NULL : value;
}
