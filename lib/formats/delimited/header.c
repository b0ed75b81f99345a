#include "formats/delimited/header.h"

#include "base/number.h"
#include "formats/delimited/cell_set.h"
#include "formats/delimited/dialect.h"

#include <string.h>

enum { MAX_TITLES = 20, MAX_TESTED_COLUMNS = 64, SHORTEST_STEM = 3, SMALLEST_MATRIX = 3 };

static bool is_significant(char c) {
    return nci_is_digit(c) || (nci_lower(c) >= 'a' && nci_lower(c) <= 'z') || (c & 0x80);
}

static bool is_same_name(nci_span a, nci_span b) {
    for (size_t i = 0, j = 0;; i++, j++) {
        while (i < a.length && !is_significant(a.text[i]))
            i++;
        while (j < b.length && !is_significant(b.text[j]))
            j++;
        if (i == a.length || j == b.length)
            return i == a.length && j == b.length;
        if (nci_lower(a.text[i]) != nci_lower(b.text[j]))
            return false;
    }
}

size_t nci_record_find(const nci_record *row, const char *names) {
    for (size_t length; names && *names; names += length + (names[length] == '|')) {
        length = strcspn(names, "|");
        for (size_t i = 0; i < row->count; i++)
            if (row->cells[i].length > 0 && is_same_name(row->cells[i], (nci_span){names, length}))
                return i;
    }
    return NCI_NO_COLUMN;
}

bool nci_is_headed(const nci_record *header, size_t column, const char *names) {
    nci_span heading = nci_record_cell(header, column);
    return nci_record_find(&(nci_record){&heading, 1, 0}, names) == 0;
}

size_t nci_commonest_width(const nci_record *rows, size_t count) {
    size_t width = 0, best = 0;
    for (size_t i = 0; i < count && best <= count - i; i++) {
        size_t same = 0;
        for (size_t j = i; j < count; j++)
            same += rows[j].count == rows[i].count;
        /* Of two that tie, a lone cell is the title or the mistake; else the later is data. */
        if (same > best || (same == best && rows[i].count > 1)) {
            best = same;
            width = rows[i].count;
        }
    }
    return width;
}

static bool is_dashes(nci_span cell) {
    for (size_t i = 0; i < cell.length; i++)
        if (!strchr("-:+", cell.text[i]))
            return false;
    return cell.length == 0 || memchr(cell.text, '-', cell.length);
}

static bool is_missing(nci_span cell) {
    return is_dashes(cell) || nci_is_missing_mark(cell) || nci_span_is(cell, "inf");
}

static bool is_filled(nci_span cell) {
    return cell.length > 0;
}

static bool is_word(nci_span cell) {
    return !nci_is_number(cell) && !is_missing(cell);
}

bool nci_column_is_numeric(const nci_record *rows, size_t count, size_t column) {
    bool any = false;
    for (size_t i = 0; i < count; i++) {
        nci_span cell = nci_record_cell(&rows[i], column);
        if (is_word(cell))
            return false;
        any = any || !is_missing(cell);
    }
    return any;
}

static bool is_integer(nci_span cell, uint64_t wanted) {
    uint64_t value;
    return nci_parse_plain_integer(cell.text, cell.length, &value) && value == wanted;
}

bool nci_first_column_counts_rows(const nci_record *rows, size_t count) {
    uint64_t first = count > 0 && is_integer(rows[0].cells[0], 1);
    for (size_t i = 0; i < count; i++)
        if (!is_integer(rows[i].cells[0], first + i))
            return false;
    return count > 0;
}

bool nci_first_column_has_keys(const nci_record *rows, size_t count) {
    for (size_t i = 0; i < count; i++) {
        uint64_t value;
        if (!nci_parse_plain_integer(rows[i].cells[0].text, rows[i].cells[0].length, &value))
            return false;
        for (size_t j = 0; j < i; j++)
            if (nci_span_equals(rows[i].cells[0], rows[j].cells[0]))
                return false;
    }
    return count > 0;
}

bool nci_heads_matrix(const nci_record *row, size_t first, const nci_record *rows, size_t count) {
    size_t order = row->count - NCI_MIN(first, row->count), in_order = 0, named = 0;
    if (order < 2 || count > order || count < NCI_MIN(order, NCI_MIN_SAMPLE) ||
        (first > 0 && nci_is_number(row->cells[0])))
        return false;
    /* ",0,1" also heads the two edges of a list that pandas wrote. */
    if (order < SMALLEST_MATRIX &&
        (first == 0 || is_filled(row->cells[0]) || !is_word(row->cells[1])))
        return false;
    nci_cell_set names = {0};
    nci_cell_set_add_column(&names, rows, count, 0);
    for (size_t i = 0; i < order; i++) {
        in_order += i < count && nci_span_equals(rows[i].cells[0], row->cells[first + i]);
        named += nci_cell_set_count(&names, row->cells[first + i]) == 1;
    }
    return in_order == count ||
           (named == count && names.size == count && nci_column_is_numeric(rows, count, 1) &&
            (first > 0 || is_word(row->cells[0])));
}

static size_t count_cells(const nci_record *row, bool (*is)(nci_span)) {
    size_t count = 0;
    for (size_t i = 0; i < row->count; i++)
        count += is(row->cells[i]);
    return count;
}

bool nci_is_rule(const nci_record *row) {
    return count_cells(row, is_dashes) == row->count;
}

static size_t count_known_words(const nci_sample *sample, const nci_record *row) {
    size_t count = 0;
    for (size_t i = 0; i < row->count; i++)
        count += nci_is_headed(row, i, sample->header_words);
    return count;
}

static nci_sample rows_after(const nci_sample *sample, size_t index) {
    nci_sample below = *sample;
    below.rows += index + 1;
    below.count -= index + 1;
    return below;
}

/* Whether one of a row's first two cells stands again in those columns, other than in a copy of
 * the row. Names of nodes do, and names of columns do not. */
static bool recurs(const nci_sample *below, const nci_record *row) {
    for (size_t i = 0; i < below->count; i++) {
        bool same[2][2];
        for (size_t a = 0; a < 2; a++)
            for (size_t b = 0; b < 2; b++)
                same[a][b] =
                    is_filled(nci_record_cell(row, a)) &&
                    nci_span_equals(nci_record_cell(row, a), nci_record_cell(&below->rows[i], b));
        if (same[0][0] != same[1][1] || same[0][1] || same[1][0])
            return true;
    }
    return false;
}

/* Such as "actor1,actor2" or "Gene A,Gene B", above names that do not start that way. */
static bool is_pair(const nci_sample *below, const nci_record *row) {
    nci_span a = nci_record_cell(row, 0), b = nci_record_cell(row, 1);
    size_t stem = a.length - 1;
    if (a.length <= SHORTEST_STEM || a.length != b.length || memcmp(a.text, b.text, stem) != 0 ||
        !is_word(a))
        return false;
    char endings[] = {nci_lower(a.text[stem]), nci_lower(b.text[stem])};
    if (!nci_span_is((nci_span){endings, 2}, "12|ab|ij|xy"))
        return false;
    for (size_t i = 0; i < below->count; i++) {
        nci_span cell = below->rows[i].cells[0];
        if (cell.length > stem && memcmp(cell.text, a.text, stem) == 0 && !nci_span_equals(cell, a))
            return false;
    }
    return !recurs(below, row);
}

/* The header that pandas makes up: ",0,1" or "label,0,1,2". */
static bool is_column_numbers(const nci_record *row) {
    for (size_t i = 1; i < row->count; i++)
        if (!is_integer(row->cells[i], i - 1))
            return false;
    return is_filled(row->cells[0]) ? row->count > 3 && is_word(row->cells[0]) : row->count > 2;
}

bool nci_names_columns(const nci_sample *sample, const nci_record *row) {
    size_t needed = NCI_MIN(2, count_cells(row, is_filled));
    return count_known_words(sample, row) >= needed ||
           (sample->count > 0 && is_pair(sample, row)) ||
           (sample->judge && sample->judge(sample, row) == NCI_ROW_HEADER);
}

/* A stray word among the numbers, such as a total's label, does not change what they are. */
static bool is_mostly_numeric(const nci_sample *below, size_t column) {
    size_t words = 0, numbers = 0;
    for (size_t i = 0; i < below->count; i++) {
        nci_span cell = nci_record_cell(&below->rows[i], column);
        words += is_word(cell);
        numbers += nci_is_number(cell);
    }
    return numbers > 0 && !is_word(nci_record_cell(below->rows, column)) &&
           words <= (numbers + 5) / 8;
}

static bool has_words_above_numbers(const nci_sample *below, const nci_record *row) {
    bool found = false;
    for (size_t i = 0; i < NCI_MIN(row->count, MAX_TESTED_COLUMNS); i++) {
        bool word = is_word(row->cells[i]);
        if ((word && found) || is_missing(row->cells[i]) || !is_mostly_numeric(below, i))
            continue;
        if (!word)
            return false;
        found = true;
    }
    bool corner =
        !is_filled(row->cells[0]) && below->count > 0 && is_filled(below->rows[0].cells[0]);
    return found && (corner || !recurs(below, row));
}

static nci_row_kind kind_of_row(const nci_sample *sample, size_t index) {
    const nci_record *row = &sample->rows[index];
    nci_sample below = rows_after(sample, index);
    size_t filled = count_cells(row, is_filled);
    if (nci_heads_matrix(row, row->count + 1 != sample->width, below.rows, below.count))
        return NCI_ROW_HEADER;
    if (filled < NCI_MIN(2, sample->width) || (sample->spaced && row->count > sample->width + 1))
        return NCI_ROW_DATA;
    bool words_only = count_cells(row, nci_is_number) == 0;
    if (words_only && nci_names_columns(&below, row))
        return NCI_ROW_HEADER;
    if (is_column_numbers(row) && (!is_filled(row->cells[0]) || is_mostly_numeric(&below, 0)))
        return NCI_ROW_HEADER;
    if (row->count != sample->width && sample->spaced &&
        !(row->count + 1 == sample->width && nci_first_column_has_keys(below.rows, below.count)))
        return NCI_ROW_DATA;
    nci_row_kind judged = sample->judge ? sample->judge(&below, row) : NCI_ROW_DATA;
    if (judged == NCI_ROW_HEADER)
        return judged;
    if (has_words_above_numbers(&below, row))
        return filled > 3 || count_known_words(sample, row) > 0 ? NCI_ROW_HEADER
                                                                : NCI_ROW_MAYBE_HEADER;
    bool named = words_only && count_known_words(sample, row) > 0 && !recurs(&below, row);
    return named && below.count > 0 ? NCI_ROW_MAYBE_HEADER : judged;
}

/* Whether a row above a header can be a title. A row of the right shape can only be one if the
 * data, unlike it, starts with a number. */
static bool can_be_title(const nci_sample *sample, size_t index, size_t first_data) {
    const nci_record *row = &sample->rows[index];
    if (count_cells(row, is_word) == 0)
        return false;
    nci_sample data = rows_after(sample, first_data - 1);
    if (count_cells(row, is_filled) != sample->width)
        return true;
    return is_word(row->cells[0]) && is_mostly_numeric(&data, 0) && !recurs(&data, row);
}

static bool is_title_alone(const nci_sample *sample, size_t index) {
    const nci_record *row = &sample->rows[index];
    if (index + 1 == sample->count || count_cells(row, is_word) == 0 || row->count == sample->width)
        return false;
    nci_sample rest = rows_after(sample, (index + sample->count - 1) / 2);
    bool set_apart = row[1].line > row->line + 1 && row->count > sample->width + 1;
    return count_cells(row, is_filled) == 1 || set_apart ||
           (is_word(row->cells[0]) && is_mostly_numeric(&rest, 0));
}

static bool are_titles(const nci_sample *sample, size_t count) {
    size_t full = 0;
    for (size_t i = 0; i < count; i++) {
        full += count_cells(&sample->rows[i], is_filled) == sample->width;
        if (!can_be_title(sample, i, count + 1))
            return false;
    }
    return full <= 2;
}

/* A title with as many words as there are columns is recognised by the certain header below it,
 * and by its words not recurring in the data. */
static bool is_title_of_named_header(const nci_sample *sample) {
    if (sample->count < 3 || count_cells(&sample->rows[0], is_word) == 0)
        return false;
    nci_sample below = rows_after(sample, 1);
    return count_known_words(sample, &sample->rows[1]) >= 2 &&
           kind_of_row(sample, 1) == NCI_ROW_HEADER && !recurs(&below, &sample->rows[1]) &&
           !recurs(&below, &sample->rows[0]) && count_known_words(sample, &sample->rows[0]) < 2;
}

nci_header_guess nci_guess_header(const nci_sample *sample, int header) {
    size_t limit = NCI_MIN(sample->count, MAX_TITLES), titles = 0;
    if (header != 0 && is_title_of_named_header(sample))
        return (nci_header_guess){1, true, false};
    for (size_t i = 0; i < limit && header != 0; i++) {
        nci_row_kind found = are_titles(sample, i) ? kind_of_row(sample, i) : NCI_ROW_DATA;
        if (found >= NCI_ROW_MAYBE_HEADER)
            return (nci_header_guess){i, true, header != 1 && found == NCI_ROW_MAYBE_HEADER};
    }
    while (titles < limit && is_title_alone(sample, titles))
        titles++;
    if (header != NCI_AUTO || titles == sample->count)
        return (nci_header_guess){titles, header == 1 && titles < sample->count, false};

    const nci_record *first = &sample->rows[titles];
    nci_sample below = rows_after(sample, titles);
    bool lone =
        below.count >= 3 && count_cells(first, is_word) == first->count && !recurs(&below, first);
    lone |= kind_of_row(sample, titles) == NCI_ROW_MAYBE_DATA;
    return (nci_header_guess){titles, false, lone || (below.count == 0 && is_pair(&below, first))};
}
