#include "base/lookalike.h"

#include "base/memory.h"
#include "config.h"

#include <string.h>

#if NCI_HAVE_UTF8PROC
#include <utf8proc.h>
#endif

/* The length of the first of these characters that the text starts with, or 0. */
static size_t starts_with_any(const char *text, size_t length, const char *const *characters) {
    for (; *characters; characters++)
        if (strlen(*characters) <= length && memcmp(text, *characters, strlen(*characters)) == 0)
            return strlen(*characters);
    return 0;
}

static size_t space_length(const char *text, size_t length) {
    static const char *const spaces[] = {" ",        u8"\u00a0", u8"\u2002", u8"\u2003", u8"\u2007",
                                         u8"\u2009", u8"\u202f", u8"\u3000", NULL};
    return starts_with_any(text, length, spaces);
}

/* Soft hyphen, zero-width space, marks of direction, word joiner and byte-order mark. The
 * zero-width joiners are not among them, since they change how Persian and emoji look. */
static size_t invisible_length(const char *text, size_t length) {
    static const char *const marks[] = {u8"\u00ad", u8"\u200b", u8"\u200e", u8"\u200f",
                                        u8"\u2060", u8"\ufeff", NULL};
    return starts_with_any(text, length, marks);
}

static size_t copy_with_plain_spaces(const char *name, size_t length, char *copy) {
    size_t size = 0;
    for (size_t at = 0; at < length;) {
        bool special = name[at] == ' ' || (unsigned char)name[at] >= 0xc2;
        size_t space = special ? space_length(name + at, length - at) : 0;
        size_t skipped = special && !space ? invisible_length(name + at, length - at) : space;
        if (space && size > 0 && copy[size - 1] != ' ')
            copy[size++] = ' ';
        if (!skipped)
            copy[size++] = name[at++];
        at += skipped;
    }
    return size - (size > 0 && copy[size - 1] == ' ');
}

static size_t without_zero_fraction(const char *name, size_t length) {
    size_t sign = length > 0 && name[0] == '-', point = sign, end;
    while (point < length && name[point] >= '0' && name[point] <= '9')
        point++;
    for (end = point + 1; end < length && name[end] == '0';)
        end++;
    return point > sign && end == length && end > point + 1 && name[point] == '.' ? point : length;
}

/* Text that is not UTF-8 stays as it is. */
static netcentral_status compose(netcentral_context *ctx, nci_spelling *plain) {
#if NCI_HAVE_UTF8PROC
    const utf8proc_option_t nfc = UTF8PROC_STABLE | UTF8PROC_COMPOSE;
    utf8proc_ssize_t length = (utf8proc_ssize_t)plain->length;
    utf8proc_ssize_t count =
        utf8proc_decompose((const utf8proc_uint8_t *)plain->buffer, length, NULL, 0, nfc);
    if (count <= 0)
        return NETCENTRAL_OK;
    utf8proc_int32_t *points = NCI_NEW_RAW(ctx, utf8proc_int32_t, (size_t)count + 1);
    if (!points)
        return NETCENTRAL_ERROR_MEMORY;
    utf8proc_decompose((const utf8proc_uint8_t *)plain->buffer, length, points, count, nfc);
    plain->length = (size_t)utf8proc_reencode(points, count, nfc);
    nci_free(plain->buffer);
    plain->buffer = (char *)points;
    plain->capacity = (size_t)count * sizeof *points;
#else
    (void)ctx, (void)plain;
#endif
    return NETCENTRAL_OK;
}

netcentral_status nci_spell_plainly(netcentral_context *ctx, const char *name, size_t length,
                                    nci_spelling *plain) {
    NCI_TRY(NCI_RESERVE(ctx, plain->buffer, plain->capacity, length + 1));
    plain->length = copy_with_plain_spaces(name, length, plain->buffer);
    plain->length = without_zero_fraction(plain->buffer, plain->length);
    bool composable = false; /* all below U+0300 is in NFC */
    for (size_t i = 0; i < plain->length; i++)
        composable |= (unsigned char)plain->buffer[i] >= 0xcc;
    if (composable)
        NCI_TRY(compose(ctx, plain));
    plain->text = plain->length > 0 ? plain->buffer : name;
    plain->length = plain->length > 0 ? plain->length : length;
    return NETCENTRAL_OK;
}

void nci_spelling_free(nci_spelling *plain) {
    nci_free(plain->buffer);
    *plain = (nci_spelling){0};
}
