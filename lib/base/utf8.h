/* UTF-8. This needs nothing else of the core, so the command includes it too. */
#ifndef NCI_BASE_UTF8_H
#define NCI_BASE_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum { NCI_UTF8_MOST = 4 };

/* Writes a code point up to 0x10ffff, and returns how many bytes that took. */
static inline size_t nci_utf8_put(uint32_t code, char *bytes) {
    static const unsigned char leads[] = {0, 0, 0xc0, 0xe0, 0xf0};
    size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        bytes[i] = (char)(0x80 | (code & 0x3f));
    bytes[0] = (char)(leads[length] | code);
    return length;
}

/* The length of the character that starts at bytes[0], which may pass `size`; 0 if there is none.
 * Overlong forms, surrogates and values past U+10FFFF show in the second byte. */
static inline size_t nci_utf8_length(const unsigned char *bytes, size_t size) {
    unsigned lead = bytes[0];
    if (lead < 0x80)
        return 1;
    size_t length = lead < 0xc2 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : lead < 0xf5 ? 4 : 0;
    unsigned low = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
    unsigned high = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
    for (size_t i = 1; i < length && i < size; i++, low = 0x80, high = 0xbf)
        if (bytes[i] < low || bytes[i] > high)
            return 0;
    return length;
}

/* The code point of a well-formed character. */
static inline uint32_t nci_utf8_get(const unsigned char *bytes, size_t length) {
    uint32_t code = length == 1 ? bytes[0] : bytes[0] & 0x7fU >> length;
    for (size_t i = 1; i < length; i++)
        code = code << 6 | (bytes[i] & 0x3f);
    return code;
}

static inline bool nci_is_space(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}

/* The length of a space beyond ASCII that readers trim, at one end of a text; or 0. These are the
 * no-break spaces (plain and narrow), the zero-width space and the byte-order mark. */
static inline size_t nci_utf8_wide_space(const char *text, size_t length, bool at_end) {
    static const struct {
        char bytes[4];
        size_t size;
    } spaces[] = {{"\xc2\xa0", 2}, {"\xe2\x80\xaf", 3}, {"\xe2\x80\x8b", 3}, {"\xef\xbb\xbf", 3}};
    for (size_t i = 0; i < sizeof spaces / sizeof *spaces; i++) {
        size_t size = spaces[i].size;
        if (length >= size && !memcmp(text + (at_end ? length - size : 0), spaces[i].bytes, size))
            return size;
    }
    return 0;
}

/* The length of any space that readers trim, at one end of a text; or 0. */
static inline size_t nci_utf8_space(const char *text, size_t length, bool at_end) {
    if (length == 0)
        return 0;
    char c = text[at_end ? length - 1 : 0];
    return c & 0x80 ? nci_utf8_wide_space(text, length, at_end) : nci_is_space(c);
}

#endif
