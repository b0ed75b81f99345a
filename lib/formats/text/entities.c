#include "formats/text/entities.h"

#include "base/memory.h"
#include "base/utf8.h"

#include <string.h>

enum { LONGEST_NAME = 10, LAST_CODE = 0x10ffff };

netcentral_status nci_buffer_append(netcentral_context *ctx, nci_buffer *buffer, nci_span text) {
    NCI_TRY(NCI_RESERVE(ctx, buffer->bytes, buffer->capacity, buffer->length + text.length));
    memcpy(buffer->bytes + buffer->length, text.text, text.length);
    buffer->length += text.length;
    return NETCENTRAL_OK;
}

/* The position of a name, given with its semicolon, in a list of such; or -1. */
static int position_in(const char *list, const char *name, size_t length) {
    for (int position = 0; *list; list = strchr(list, ';') + 1, position++)
        if (strncmp(list, name, length) == 0)
            return position;
    return -1;
}

static uint32_t named_code(const char *name, size_t length) {
    static const char from_160[] =
        "nbsp;iexcl;cent;pound;curren;yen;brvbar;sect;uml;copy;ordf;laquo;not;shy;reg;macr;deg;"
        "plusmn;sup2;sup3;acute;micro;para;middot;cedil;sup1;ordm;raquo;frac14;frac12;frac34;"
        "iquest;Agrave;Aacute;Acirc;Atilde;Auml;Aring;AElig;Ccedil;Egrave;Eacute;Ecirc;Euml;Igrave;"
        "Iacute;Icirc;Iuml;ETH;Ntilde;Ograve;Oacute;Ocirc;Otilde;Ouml;times;Oslash;Ugrave;Uacute;"
        "Ucirc;Uuml;Yacute;THORN;szlig;agrave;aacute;acirc;atilde;auml;aring;aelig;ccedil;egrave;"
        "eacute;ecirc;euml;igrave;iacute;icirc;iuml;eth;ntilde;ograve;oacute;ocirc;otilde;ouml;"
        "divide;oslash;ugrave;uacute;ucirc;uuml;yacute;thorn;yuml;";
    int position = position_in("amp;quot;apos;lt;gt;", name, length);
    if (position >= 0)
        return (uint32_t) "&\"'<>"[position];
    position = position_in(from_160, name, length);
    return position < 0 ? 0 : 160 + (uint32_t)position;
}

static uint32_t numbered_code(const char *digits) {
    static const char values[] = "0123456789abcdef";
    uint32_t base = *digits == 'x' || *digits == 'X' ? 16 : 10, code = 0;
    for (digits += base == 16; *digits != ';'; digits++) {
        const char *value = memchr(values, *digits | ' ', base);
        if (!value || code > LAST_CODE)
            return 0;
        code = code * base + (uint32_t)(value - values);
    }
    return code > LAST_CODE || (code >= 0xd800 && code < 0xe000) ? 0 : code;
}

/* No reference is shorter than its character, so the text only shrinks. */
void nci_decode_entities(nci_buffer *text) {
    size_t kept = 0;
    for (size_t at = 0; at < text->length; at++) {
        const char *next = text->bytes + at + 1, *end = NULL;
        size_t left = text->length - at - 1;
        uint32_t code = 0;
        if (text->bytes[at] == '&')
            end = memchr(next, ';', NCI_MIN(left, (size_t)LONGEST_NAME));
        if (end)
            code =
                *next == '#' ? numbered_code(next + 1) : named_code(next, (size_t)(end - next) + 1);
        if (code) {
            kept += nci_utf8_put(code, text->bytes + kept);
            at = (size_t)(end - text->bytes);
        } else if (text->bytes[at] != '\\' || left == 0 || *next != '"') {
            text->bytes[kept++] = text->bytes[at];
        }
    }
    text->length = kept;
}
