#include "formats/text/encoding.h"

#include "base/utf8.h"
#include "os/text.h"

#include <string.h>

const char *nci_encoding_by_mark(nci_span head) {
    static const struct {
        nci_span mark;
        const char *name;
    } marks[] = {
        {{"\xef\xbb\xbf", 3}, "UTF-8"},    {{"\xff\xfe\0\0", 4}, "UTF-32LE"},
        {{"\0\0\xfe\xff", 4}, "UTF-32BE"}, {{"\xff\xfe", 2}, "UTF-16LE"},
        {{"\xfe\xff", 2}, "UTF-16BE"},
    };
    for (size_t i = 0; i < NCI_LENGTH(marks); i++)
        if (head.length >= marks[i].mark.length &&
            memcmp(head.text, marks[i].mark.text, marks[i].mark.length) == 0)
            return marks[i].name;

    /* Digits, delimiters and line ends put a zero in the high byte, whatever the script. */
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i + 1 < head.length; i += 2) {
        if (!head.text[i] && !head.text[i + 1])
            return NULL;
        zeros[0] += !head.text[i];
        zeros[1] += !head.text[i + 1];
    }
    for (int high = 0; high < 2; high++)
        if (zeros[high] >= 2 + head.length / 16 && zeros[high] > 4 * zeros[!high])
            return high ? "UTF-16LE" : "UTF-16BE";
    return NULL;
}

static nci_span declared_in_xml(nci_span head) {
    nci_span none = {"", 0};
    const char *end = nci_span_starts(head, "<?xml") ? memchr(head.text, '>', head.length) : NULL;
    const char *key = end ? nci_memmem(head.text, (size_t)(end - head.text), "encoding", 8) : NULL;
    if (!key)
        return none;
    const char *value = key + 8 + strspn(key + 8, " =\"'");
    size_t length = strcspn(value, " /\"'?>");
    return length < NCI_ENCODING_NAME_SIZE ? (nci_span){value, length} : none;
}

bool nci_encoding_fallback(nci_span head, char name[NCI_ENCODING_NAME_SIZE]) {
    nci_span found = declared_in_xml(head);
    bool declared =
        found.length > 0 && !nci_span_starts(found, "utf") && !nci_span_is(found, "us-ascii|ascii");
    /* As on the web, Latin-1 stands for its superset. */
    if (!declared || nci_span_is(found, "iso-8859-1|latin1"))
        found = (nci_span){"Windows-1252", 12};
    memcpy(name, found.text, found.length);
    name[found.length] = 0;
    return declared;
}

static bool is_ascii_run(const char *bytes) {
    uint64_t words[4];
    memcpy(words, bytes, sizeof words);
    return ((words[0] | words[1] | words[2] | words[3]) & 0x8080808080808080) == 0;
}

nci_utf8_scan nci_scan_utf8(const char *bytes, size_t size) {
    enum { RUN = 32 };
    nci_utf8_scan scan = {0};
    for (size_t i = 0; i < size;) {
        while (i + RUN <= size && is_ascii_run(bytes + i))
            i += RUN;
        while (i < size && !(bytes[i] & 0x80))
            i++;
        if (i == size)
            break;
        size_t length = nci_utf8_length((const unsigned char *)bytes + i, size - i);
        if (length > size - i)
            scan.unfinished = size - i;
        else if (length > 0)
            scan.sequences++;
        else if (scan.faults++ == 0)
            scan.first_fault = i;
        i += NCI_MAX(length, 1);
    }
    return scan;
}
