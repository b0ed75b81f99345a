/* One cell in each output format. Names come from strangers, so none may act as anything but text:
 * not as a formula, a delimiter or a terminal's escape sequence. */
#include "table.h"

#include "base/utf8.h"

#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

static void write_json_string(FILE *stream, const char *text) {
    putc_unlocked('"', stream);
    for (const unsigned char *next = (const unsigned char *)text; *next;) {
        size_t length = nci_utf8_length(next, NCI_UTF8_MOST);
        if (length == 0 || *next < ' ') {
            fprintf(stream, "\\u%04x", length ? *next : 0xfffdU);
            next++;
            continue;
        }
        if (*next == '"' || *next == '\\')
            putc_unlocked('\\', stream);
        while (length-- > 0)
            putc_unlocked(*next++, stream);
    }
    putc_unlocked('"', stream);
}

static void write_printable(FILE *stream, const char *text) {
    for (const unsigned char *next = (const unsigned char *)text; *next;) {
        size_t length = nci_utf8_length(next, NCI_UTF8_MOST);
        bool control = *next < ' ' || *next == 0x7f || (*next == 0xc2 && next[1] < 0xa0);
        if (length == 0 || control)
            putc_unlocked('?', stream);
        else
            fwrite(next, 1, length, stream);
        next += length ? length : 1;
    }
}

/* Apostrophes in front count too, so that a reader can always take exactly one away. */
static bool looks_like_formula(const char *text) {
    char first = text[strspn(text, "'")], *end;
    if (!first || !strchr("=+-@\t\r\n", first))
        return false;
    strtod(text, &end);
    return *end || text[strspn(text, "+-.0123456789eE")];
}

static bool has_blank_end(const char *text) {
    size_t length = strlen(text);
    return length == 0 || nci_utf8_space(text, length, false) || nci_utf8_space(text, length, true);
}

/* A pipe guards no formula, so a name such as '=a would lose its own apostrophe on reading. It
 * keeps it in quotes that it has no other need of, and else gets a guard after all. */
static void write_delimited(FILE *stream, table_format format, const char *text, bool quoted) {
    static const char csv_marks[] = ",;\"\t\r\n";
    bool guarded = looks_like_formula(text), padded = has_blank_end(text);
    quoted |= padded || strchr("\"#%", text[0]) ||
              text[strcspn(text, format == TABLE_CSV ? csv_marks : "\t\r\n")];
    if (format == TABLE_PIPE && guarded) {
        quoted |= text[0] == '\'';
        guarded = text[0] == '\'' && (padded || text[strcspn(text, csv_marks)]);
    }
    if (quoted)
        putc_unlocked('"', stream);
    if (guarded)
        putc_unlocked('\'', stream);
    for (; *text; text++) {
        if (quoted && *text == '"')
            putc_unlocked('"', stream);
        putc_unlocked(*text, stream);
    }
    if (quoted)
        putc_unlocked('"', stream);
}

void write_cell(FILE *stream, table_format format, const char *cell, bool is_text) {
    if (!cell)
        fputs(format == TABLE_JSON ? "null" : format == TABLE_ALIGNED ? "-" : "", stream);
    else if (!is_text)
        fputs(cell, stream);
    else if (format == TABLE_JSON)
        write_json_string(stream, cell);
    else if (format == TABLE_ALIGNED)
        write_printable(stream, cell);
    else
        write_delimited(stream, format, cell, false);
}

void write_json_list(FILE *stream, const char *const *items) {
    fputs(items ? "[" : "null", stream);
    for (size_t i = 0; items && items[i]; i++) {
        fputs(i > 0 ? ", " : "", stream);
        write_json_string(stream, items[i]);
    }
    fputs(items ? "]" : "", stream);
}

/* Readers skip a row that repeats the header, unless it has quotes. */
void write_name(FILE *stream, table_format format, const char *cell, const char *heading) {
    if (cell && format != TABLE_JSON && format != TABLE_ALIGNED)
        write_delimited(stream, format, cell, strcmp(cell, heading) == 0);
    else
        write_cell(stream, format, cell, true);
}

const char *name_fault(table_format format, const char *name) {
    if (!name || format == TABLE_ALIGNED)
        return NULL;
    for (const unsigned char *next = (const unsigned char *)name; *next;) {
        size_t length = nci_utf8_length(next, NCI_UTF8_MOST);
        if (length == 0)
            return "is not UTF-8";
        next += length;
    }
    if (format == TABLE_JSON || format == TABLE_COLUMNAR)
        return NULL;
    return !*name ? "is empty" : strchr(name, '\r') ? "has a carriage return" : NULL;
}

/* The program keeps the C locale, so only this look-up runs in a Unicode one. */
static size_t character_width(const unsigned char *text, size_t length) {
    static locale_t unicode;
    if (!unicode && !(unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0)))
        return 1;
    locale_t before = uselocale(unicode);
    int width = wcwidth((wchar_t)nci_utf8_get(text, length));
    uselocale(before);
    return width < 0 ? 1 : (size_t)width;
}

size_t cell_width(const char *cell) {
    size_t width = !cell;
    for (const unsigned char *next = (const unsigned char *)cell; next && *next;) {
        size_t length = nci_utf8_length(next, NCI_UTF8_MOST);
        width += length > 1 ? character_width(next, length) : 1;
        next += length ? length : 1;
    }
    return width;
}
