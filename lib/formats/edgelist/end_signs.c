/* What the cells of the first rows show about which columns are an edge's ends. */
#include "formats/edgelist/chooser.h"

enum { FEWEST_TRIPLES = 4 };

static size_t shared(const nci_chooser *c, size_t column, size_t other) {
    return nci_count_shared(c->rows, c->count, column, other);
}

static size_t distinct(const nci_chooser *c, size_t column) {
    return nci_count_distinct(c->rows, c->count, column);
}

static bool is_numeric(const nci_chooser *c, size_t column) {
    return nci_records_is_numeric(c->records, column);
}

static bool is_word(nci_span cell) {
    return cell.length > 0 && !nci_is_number(cell);
}

/* Ids such as Q42 or /m/027rn, which a large graph's first rows need not repeat. */
static bool have_one_prefix(const nci_chooser *c, size_t a, size_t b) {
    nci_span first = nci_record_cell(c->rows, a);
    for (size_t i = 0; i < 2 * c->count; i++) {
        nci_span cell = nci_record_cell(&c->rows[i / 2], i % 2 ? b : a);
        if (cell.length == 0 || cell.text[0] != first.text[0])
            return false;
    }
    return c->count > 2;
}

/* Such as "_hypernym", "wasBornIn", "part_of" or "knows". */
static bool is_predicate(nci_span cell) {
    if (cell.length < 2 || nci_lower(cell.text[0]) != cell.text[0] ||
        memchr(cell.text, ' ', cell.length))
        return false;
    return cell.text[0] == '_' ||
           nci_heading_has_word(cell,
                                "is|isa|has|was|of|in|by|to|at|with|knows|likes|follows|cites");
}

/* The outer columns then share names, and the middle one has few values, which are its own. In
 * "user item rating" the outer ones may share numbers too, but there the ratings are few. */
nci_certainty nci_holds_triples(const nci_chooser *c, size_t head, size_t middle, size_t tail) {
    if (!nci_every_row(c, middle, is_word) ||
        shared(c, middle, head) + shared(c, middle, tail) > c->count / 20)
        return NCI_NO;
    bool numeric = is_numeric(c, tail);
    if (numeric && (!is_numeric(c, head) || c->config->weighted == 1))
        return NCI_NO;
    if (2 * nci_count_in_column(c->rows, c->count, middle, is_predicate) > c->count)
        return NCI_YES;
    size_t links = shared(c, tail, head), relations = distinct(c, middle),
           tails = distinct(c, tail);
    bool few = 2 * relations <= c->count && relations < tails;
    if (links > 0 && (!numeric || relations == 1) &&
        (relations < c->count || c->count >= FEWEST_TRIPLES))
        return NCI_YES;
    if (numeric ? links > 0 && few && 3 * tails >= distinct(c, head)
                : have_one_prefix(c, head, tail) || (few && relations == 1 && !c->header->count))
        return NCI_YES;
    return few || 2 * links >= c->count ? NCI_PERHAPS : NCI_NO;
}

bool nci_leads_the_ends(const nci_chooser *c, size_t first, size_t second, size_t third) {
    if (c->count < 2 || shared(c, third, second) == 0 || shared(c, second, first) > 0)
        return false;
    bool keys = c->count > 2 && is_numeric(c, first) && distinct(c, first) == c->count;
    return nci_heading_has_word(nci_record_cell(c->header, first), "time|" NCI_TIME_WORDS) ||
           (keys && nci_every_row(c, second, is_word));
}

bool nci_find_word_columns(const nci_chooser *c, size_t first, size_t found[2]) {
    size_t width = NCI_MIN(c->width, (size_t)NCI_WIDEST_LIST), best = 0;
    for (size_t a = nci_free_column(c, first); a < width; a = nci_free_column(c, a + 1)) {
        if (!nci_every_row(c, a, is_word))
            continue;
        for (size_t b = nci_free_column(c, a + 1); b < width; b = nci_free_column(c, b + 1)) {
            size_t score = nci_every_row(c, b, is_word) ? 1 + shared(c, b, a) : 0;
            if (score > best) {
                best = score;
                found[0] = a;
                found[1] = b;
            }
        }
    }
    return best > 0;
}

bool nci_name_one_thing(const nci_chooser *c, size_t a, size_t b) {
    size_t things = distinct(c, a);
    if (2 * things > c->count || 2 * distinct(c, b) <= things || shared(c, b, a) > 0)
        return false;
    for (size_t i = 1; i < c->count; i++) {
        size_t j = i;
        while (j > 0 && !nci_span_equals(nci_record_cell(&c->rows[j - 1], a),
                                         nci_record_cell(&c->rows[i], a)))
            j--;
        if (j > 0 &&
            !nci_span_equals(nci_record_cell(&c->rows[j - 1], b), nci_record_cell(&c->rows[i], b)))
            return false;
    }
    return true;
}
