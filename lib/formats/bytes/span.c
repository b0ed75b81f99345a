#include "formats/bytes/span.h"

#include "base/utf8.h"

int nci_span_shown(nci_span span) {
    enum { MOST = 60 };
    size_t length = NCI_MIN(span.length, MOST);
    while (length > 0 && length < span.length && (span.text[length] & 0xc0) == 0x80)
        length--;
    for (size_t i = 0; i < length; i++) /* control codes have no place in a message */
        if ((unsigned char)span.text[i] < ' ' && span.text[i] != '\t')
            return (int)i;
    return (int)length;
}

nci_span nci_span_trim(nci_span span) {
    for (size_t size; (size = nci_utf8_space(span.text, span.length, false)) > 0;
         span.length -= size)
        span.text += size;
    for (size_t size; (size = nci_utf8_space(span.text, span.length, true)) > 0;)
        span.length -= size;
    return span;
}

bool nci_span_word(nci_span *rest, nci_span *word) {
    size_t begin = 0;
    while (begin < rest->length && nci_is_space(rest->text[begin]))
        begin++;
    size_t end = begin;
    while (end < rest->length && !nci_is_space(rest->text[end]))
        end++;
    if (end == begin) {
        *word = (nci_span){"", 0};
        return false;
    }
    *word = (nci_span){rest->text + begin, end - begin};
    *rest = (nci_span){rest->text + end, rest->length - end};
    return true;
}

bool nci_span_line(nci_span *rest, nci_span *line) {
    if (rest->length == 0)
        return false;
    const char *end = memchr(rest->text, '\n', rest->length);
    *line = (nci_span){rest->text, end ? (size_t)(end - rest->text) : rest->length};
    size_t taken = line->length + (end != NULL);
    *rest = (nci_span){rest->text + taken, rest->length - taken};
    return true;
}

static bool same_letters(const char *a, const char *b, size_t length) {
    for (size_t i = 0; i < length; i++)
        if (nci_lower(a[i]) != nci_lower(b[i]))
            return false;
    return true;
}

bool nci_span_is(nci_span span, const char *words) {
    for (size_t length;; words += length + 1) {
        length = strcspn(words, "|");
        if (length == span.length && same_letters(span.text, words, length))
            return true;
        if (!words[length])
            return false;
    }
}

bool nci_span_starts(nci_span span, const char *prefix) {
    size_t length = strlen(prefix);
    return span.length >= length && same_letters(span.text, prefix, length);
}
