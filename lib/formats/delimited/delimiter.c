/* Finds the delimiter: the one that the most rows have equally often, outside quotes. Ties go to
 * the character that is rarer in names. Without one, cells are apart by spaces. */
#include "formats/delimited/dialect.h"

#include "os/text.h"

#include <string.h>

enum { TAB, SEMICOLON, COMMA, BAR, CANDIDATES };
enum { MAX_ROWS = 256, FEW_TITLES = 5 };

static const char candidates[] = "\t;,|";

typedef struct shape {
    uint32_t counts[CANDIDATES]; /* 0 if they only pad a row that something else splits */
    uint32_t words;              /* apart by spaces or tabs */
    bool numbers_only;           /* all those words are numbers */
    bool decimal_commas;         /* every comma stands in a number, among other cells */
} shape;

static bool is_blank(char c) {
    return c == ' ' || c == '\t';
}

/* The last byte of quotes, a dictionary or a tuple that open at `at`; else `at` itself. */
static size_t skip_group(nci_span text, size_t at) {
    bool may_open = at == 0 || strchr(" \t;,|\"", text.text[at - 1]);
    size_t tuple =
        may_open && text.text[at] == '(' ? nci_tuple_length(text.text + at, text.length - at) : 0;
    if (tuple > 0)
        return at + tuple - 1;
    if (!may_open || !strchr("\"{", text.text[at]))
        return at;
    const char *from = text.text + at + 1, *last = text.text + text.length - 2;
    if (text.text[at] == '{')
        return from[0] == '\'' ? at + strcspn(from, "\n") : at;
    const char *close = memchr(from, '"', text.length - at - 1);
    return (size_t)((close ? close : last) - text.text);
}

/* A tab beside a comma or a semicolon only lines things up. */
static bool is_padding_tab(nci_span text, size_t at) {
    return text.text[at] == '\t' &&
           ((at > 0 && strchr(",;", text.text[at - 1])) || strchr(",;", text.text[at + 1]));
}

static void count_words(nci_span line, shape *row) {
    row->numbers_only = true;
    for (nci_span word; nci_span_word(&line, &word); row->words++)
        row->numbers_only = row->numbers_only && nci_is_number(word);
}

static bool has_decimal_commas(nci_span line) {
    size_t cells = 0;
    bool starts_with_number = false, only_spaces = true;
    for (size_t at = 0, end; at < line.length; at = end + 1) {
        for (end = at; end < line.length && !strchr(" \t;|", line.text[end]);)
            end++;
        nci_span cell = {line.text + at, end - at};
        if (memchr(cell.text, ',', cell.length) && !nci_is_number(cell))
            return false;
        starts_with_number |= cells == 0 && nci_is_number(cell);
        only_spaces &= end == line.length || line.text[end] == ' ';
        cells += cell.length > 0;
    }
    return cells >= (starts_with_number || !only_spaces ? 2 : 3); /* not "Apollo 13,2" */
}

/* Takes one row off the front of `rest`. False if it is empty. */
static bool measure(nci_span *rest, shape *row) {
    bool before[CANDIDATES] = {0}, between[CANDIDATES] = {0}, filled = false;
    *row = (shape){0};
    size_t at = 0;
    for (; rest->text[at] != '\n'; at = skip_group(*rest, at) + 1) {
        const char *found = strchr(candidates, rest->text[at]);
        if (found && !is_padding_tab(*rest, at)) {
            row->counts[found - candidates]++;
            before[found - candidates] = filled;
        } else if (!is_blank(rest->text[at])) {
            filled = true;
            for (int c = 0; c < CANDIDATES; c++)
                between[c] |= before[c];
        }
    }

    nci_span line = {rest->text, at};
    count_words((nci_span){line.text, strcspn(line.text, "\n")}, row);
    bool lone_cell = row->words == 1 && !memchr(between, true, sizeof between);
    for (int c = 0; c < CANDIDATES; c++)
        row->counts[c] *= between[c] || (lone_cell && c != TAB);
    row->decimal_commas = row->counts[COMMA] > 0 && has_decimal_commas(line);
    *rest = (nci_span){rest->text + at + 1, rest->length - at - 1};
    return filled && row->words > 0;
}

static bool is_plain_comment(const nci_dialect *dialect, nci_span rest) {
    return nci_is_comment(dialect, rest) &&
           (!dialect->hashtag_names || strchr(" \t\n#%", rest.text[1]));
}

static size_t measure_all(const nci_dialect *dialect, nci_span rest, shape *rows) {
    size_t count = 0;
    for (nci_span line; rest.length > 0 && count < MAX_ROWS;) {
        if (is_plain_comment(dialect, rest))
            nci_span_line(&rest, &line);
        else
            count += measure(&rest, &rows[count]);
    }
    return count;
}

/* How many rows have a candidate equally often, or 0 if it cannot be the delimiter. */
static size_t agreement(const shape *rows, size_t count, int c) {
    size_t first = 0, split = 0, spaced = 0, decimal = 0, best = 0;
    bool data_before = false;
    for (; first < count && rows[first].counts[c] == 0; first++)
        data_before |= rows[first].numbers_only && rows[first].words > 1;
    for (size_t i = first; i < count; i++) {
        size_t same = 0;
        for (size_t j = i; j < count && rows[i].counts[c] > 0; j++)
            same += rows[j].counts[c] == rows[i].counts[c];
        best = NCI_MAX(best, same);
        split += rows[i].counts[c] > 0;
        spaced += rows[i].counts[c] == 0 && rows[i].words > 1;
        decimal += rows[i].decimal_commas;
    }
    bool titles_only =
        !data_before && (first <= count / 4 || (first <= FEW_TITLES && first <= split));
    bool header_agrees = best == count && decimal < split && rows[count - 1].counts[TAB] == 0 &&
                         rows[count - 1].counts[SEMICOLON] == 0;
    if (c == COMMA && 2 * decimal >= split && !header_agrees)
        return 0;
    bool widespread = 2 * split >= count - first && 2 * spaced < split + (c != TAB);
    return titles_only && widespread ? best : 0;
}

/* Numbers that are apart by spaces as well as by tabs, or lined up by several tabs. */
static bool tabs_are_spaces(const shape *rows, size_t count) {
    size_t numeric = 0, more_words = 0, more_tabs = 0;
    bool same_words = true;
    for (size_t i = 0; i < count; i++) {
        if (!rows[i].numbers_only)
            continue;
        numeric++;
        more_words += rows[i].counts[TAB] > 0 && rows[i].words > rows[i].counts[TAB] + 1;
        more_tabs += rows[i].counts[TAB] != rows[count - 1].counts[TAB];
        same_words &= rows[i].words == rows[count - 1].words;
    }
    return 10 * numeric >= 9 * (count - 1) && same_words && more_words + more_tabs > 0;
}

/* MovieLens writes "1::1193::5". One colon as the delimiter leaves empty columns, which are passed
 * over. */
static bool has_double_colons(nci_span head) {
    nci_span line;
    return nci_span_line(&head, &line) && strspn(line.text, "0123456789:.") == line.length &&
           nci_memmem(line.text, line.length, "::", 2);
}

char nci_find_delimiter(const nci_dialect *dialect, nci_span head) {
    if (has_double_colons(head))
        return ':';
    shape rows[MAX_ROWS];
    size_t count = measure_all(dialect, head, rows), best = 0;
    char delimiter = ' ';
    for (int c = 0; c < CANDIDATES && count > 0; c++) {
        size_t score = agreement(rows, count, c);
        if (score > best) {
            best = score;
            delimiter = candidates[c];
        }
    }
    return delimiter == '\t' && tabs_are_spaces(rows, count) ? ' ' : delimiter;
}
