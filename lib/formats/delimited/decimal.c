/* Numbers as spreadsheets write them: with a decimal point or comma, and thousands set apart. */
#include "formats/delimited/dialect.h"

#include "base/number.h"

#include <string.h>

enum { LONGEST = 128 };

/* In this project's tables, where a name such as "1,5" says nothing of the decimal mark. */
#define NAME_COLUMNS "node|from|class|label|source|target|source_label|target_label|left|right"

/* The length of a thousands separator that stands at the front of `rest`, or 0. */
static size_t separator_length(nci_span rest, char decimal) {
    char c = rest.text[0];
    if (c == ' ' || c == '\'' || c == (decimal == '.' ? ',' : '.'))
        return 1;
    return nci_span_starts(rest, "\xc2\xa0") ? 2 : nci_span_starts(rest, "\xe2\x80\xaf") ? 3 : 0;
}

/* Reads a cell on the assumption that `decimal` is the decimal mark. */
static bool parse_with(nci_span cell, char decimal, double *value) {
    char plain[LONGEST];
    size_t length = 0, at = 0, run = 0, groups = 0;
    if (cell.length == 0 || cell.length > LONGEST)
        return false;
    if (nci_span_starts(cell, "\xe2\x88\x92") || cell.text[0] == '-' || cell.text[0] == '+') {
        plain[length++] = cell.text[0] == '+' ? '+' : '-';
        at = cell.text[0] & 0x80 ? 3 : 1;
    }
    bool leading_zero = at < cell.length && cell.text[at] == '0';
    while (at < cell.length) {
        size_t gap = separator_length((nci_span){cell.text + at, cell.length - at}, decimal);
        if (nci_is_digit(cell.text[at])) {
            plain[length++] = cell.text[at++];
            run++;
        } else if (gap == 0) {
            break;
        } else if (groups++ > 0 ? run != 3 : run < 1 || run > 3 || leading_zero) {
            return false;
        } else {
            at += gap;
            run = 0;
        }
    }
    if (groups > 0 && run != 3)
        return false;
    for (; at < cell.length; at++) {
        bool dangling = cell.text[at] == ',' && (run == 0 || at + 1 == cell.length);
        if (decimal == ',' && (cell.text[at] == '.' || dangling))
            return false;
        plain[length++] = cell.text[at] == decimal ? '.' : cell.text[at];
    }
    return nci_parse_real(plain, length, value);
}

static bool could_be_grouped(nci_span cell) {
    return cell.length >= 5 && cell.text[cell.length - 4] == '.';
}

bool nci_is_number(nci_span cell) {
    double value;
    cell = nci_span_trim(cell);
    if (cell.length == 0 || nci_lower(cell.text[0]) >= 'a') /* "Nan" and "Inf" are also names */
        return false;
    return nci_parse_real(cell.text, cell.length, &value) || parse_with(cell, '.', &value) ||
           parse_with(cell, ',', &value);
}

netcentral_status nci_read_number(netcentral_context *ctx, const nci_dialect *dialect,
                                  nci_span cell, double *value) {
    bool plain = nci_parse_real(cell.text, cell.length, value);
    if (plain && (dialect->point == NCI_MARK_DECIMAL || !could_be_grouped(cell)))
        return NETCENTRAL_OK;

    cell = nci_span_trim(cell);
    double by_point = 0, by_comma = 0;
    bool point = parse_with(cell, '.', &by_point), comma = parse_with(cell, ',', &by_comma);
    if (!point && !comma)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "\"%.*s\" is not a number", NCI_SHOW(cell));
    bool has_comma = memchr(cell.text, ',', cell.length) != NULL;
    if (point && comma && (has_comma || memchr(cell.text, '.', cell.length))) {
        nci_mark mark = has_comma ? dialect->comma : dialect->point;
        if (mark == NCI_MARK_DOUBTFUL)
            return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                            "\"%.*s\" may have decimals or thousands; set `decimal` to point or "
                            "comma",
                            NCI_SHOW(cell));
        point = has_comma == (mark == NCI_MARK_THOUSANDS);
    }
    *value = point ? by_point : by_comma;
    return NETCENTRAL_OK;
}

void nci_find_marks(nci_dialect *dialect, int decimal, const nci_record *rows, size_t count) {
    bool points = decimal == NCI_DECIMAL_POINT, commas = decimal == NCI_DECIMAL_COMMA;
    for (size_t i = 0; i < count && decimal == NCI_DECIMAL_AUTO; i++) {
        for (size_t j = 0; j < rows[i].count; j++) {
            double value;
            if (dialect->own && nci_span_is(nci_record_cell(&dialect->header, j), NAME_COLUMNS))
                continue;
            bool point = parse_with(rows[i].cells[j], '.', &value);
            bool comma = parse_with(rows[i].cells[j], ',', &value);
            points |= point && !comma;
            commas |= comma && !point;
        }
    }
    /* Semicolons are what spreadsheets use where the comma is taken. */
    bool leans_to_comma = !points && (commas || dialect->delimiter == ';');
    dialect->comma = leans_to_comma      ? NCI_MARK_DECIMAL
                     : points && !commas ? NCI_MARK_THOUSANDS
                                         : NCI_MARK_DOUBTFUL;
    dialect->point = decimal == NCI_DECIMAL_COMMA ? NCI_MARK_THOUSANDS
                     : leans_to_comma             ? NCI_MARK_DOUBTFUL
                                                  : NCI_MARK_DECIMAL;
}
