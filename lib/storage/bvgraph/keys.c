#include "storage/bvgraph/keys.h"

#include "base/memory.h"
#include "base/utf8.h"

#include <string.h>

typedef struct cursor {
    const unsigned char *next, *end;
    char *out;
} cursor;

static bool is_at(const cursor *text, const char *set) {
    return text->next < text->end && *text->next && strchr(set, *text->next);
}

static void skip(cursor *text, const char *set) {
    while (is_at(text, set))
        text->next++;
}

/* The four digits after \u, as UTF-8. */
static void copy_code_point(cursor *text) {
    unsigned code = 0;
    for (int i = 0; i < 4 && is_at(text, "0123456789abcdefABCDEF"); i++, text->next++)
        code = code * 16 + (*text->next <= '9' ? *text->next - '0' : (*text->next | 32) - 'a' + 10);
    if (code > 0)
        text->out += nci_utf8_put(code, text->out);
}

/* What follows a backslash. */
static void copy_escape(cursor *text) {
    if (is_at(text, "\r\n")) { /* the line goes on */
        skip(text, "\r\n \t\f");
    } else if (is_at(text, "u")) {
        text->next++;
        copy_code_point(text);
    } else if (text->next < text->end && *text->next) {
        *text->out++ = (char)*text->next++;
    }
}

/* Copies up to one of `stops`, without the spaces before it. */
static void copy_word(cursor *text, const char *stops) {
    char *end = text->out;
    while (text->next < text->end && !is_at(text, stops)) {
        unsigned char c = *text->next++;
        if (c == '\\')
            copy_escape(text);
        else if (c != '\0')
            *text->out++ = (char)c;
        if (c != ' ' && c != '\t')
            end = text->out;
    }
    *end = '\0';
    text->out = end + 1;
}

netcentral_status nci_keys_read(netcentral_context *ctx, const char *stem, nci_keys *keys) {
    *keys = (nci_keys){0};
    NCI_TRY(nci_file_open(ctx, stem, ".properties", true, &keys->file));
    size_t size = keys->file.size;
    if (size > NCI_KEYS_MAX_SIZE)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s is too large for a properties file",
                        keys->file.name);
    keys->pairs = NCI_NEW_RAW(ctx, char, 3 * size + 2);
    if (!keys->pairs)
        return NETCENTRAL_ERROR_MEMORY;
    cursor text = {keys->file.bytes, keys->file.bytes + size, keys->pairs};
    if (size >= 3 && !memcmp(text.next, "\xef\xbb\xbf", 3))
        text.next += 3;
    for (skip(&text, " \t\f\r\n"); text.next < text.end; skip(&text, " \t\f\r\n")) {
        if (is_at(&text, "#!")) {
            while (text.next < text.end && !is_at(&text, "\r\n"))
                text.next++;
            continue;
        }
        copy_word(&text, "=: \t\f\r\n");
        skip(&text, " \t\f");
        text.next += is_at(&text, "=:");
        skip(&text, " \t\f");
        copy_word(&text, "\r\n");
    }
    keys->size = (size_t)(text.out - keys->pairs);
    return NETCENTRAL_OK;
}

void nci_keys_free(nci_keys *keys) {
    nci_file_close(&keys->file);
    nci_free(keys->pairs);
}

const char *nci_keys_get(const nci_keys *keys, const char *key) {
    const char *found = NULL;
    for (size_t at = 0; at < keys->size;) {
        const char *name = keys->pairs + at, *value = name + strlen(name) + 1;
        if (!strcmp(name, key))
            found = value;
        at = (size_t)(value - keys->pairs) + strlen(value) + 1;
    }
    return found;
}
