/* UTF-8, for the formats that spell characters by their numbers. */
#ifndef NCI_BASE_UTF8_H
#define NCI_BASE_UTF8_H

#include <stddef.h>
#include <stdint.h>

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

#endif
