/* Whether a first row of words is a header or an edge, where it has no known heading.
 *
 * If it is an edge, it is a row like the others. So the chance that it is the only one of n + 1
 * with some trait is at most 1 / (n + 1). The traits are the shape of each end's name, and that
 * neither name occurs again. For a shape n counts distinct names, since a sorted list repeats one.
 */
#include "formats/edgelist/chooser.h"

#include "formats/edgelist/matrix.h"

/* The odds against an edge from which a row is a header, with and without the evidence of its
 * shape, and those from which an edge gets a notice. */
enum { ODDS_WITH_SHAPE = 60, ODDS_WITHOUT_SHAPE = 200, ODDS_FOR_DOUBT = 3 };

enum { LONGEST_HEADING = 40, MOST_SPACES = 3, DIGITS_IN_ID = 2 };

/* Nouns for kinds of node and for their parts in an edge. */
#define NOUNS                                                                                      \
    "id|name|node|vertex|source|target|from|to|start|end|head|tail|subject|object|entity|parent|"  \
    "child|user|username|person|people|member|friend|follower|following|sender|receiver|"          \
    "recipient|caller|callee|employee|manager|boss|supervisor|student|teacher|advisor|mentor|"     \
    "course|author|coauthor|paper|book|actor|character|hero|comic|movie|film|artist|song|player|"  \
    "team|winner|loser|home|away|company|investor|supplier|customer|buyer|seller|lender|borrower|" \
    "report|item|product|group|tag|hashtag|category|page|site|url|domain|package|dependency|"      \
    "module|city|country|station|airport|origin|destination|exporter|importer|donor|gene|"         \
    "protein|disease|drug|symptom|compound|tf|regulator|ligand|receptor|bait|prey|predator|"       \
    "species|plant|pollinator|host|pathogen|word|term|concept|ego|alter|cause|effect|"             \
    "date|time"

enum {
    HAS_DIGIT = 1,
    HAS_SPACE = 2,
    HAS_MARK = 4,
    ALL_CAPITALS = 8,
    CAPITALIZED = 16,
    HAS_UNDERSCORE = 32
};

static unsigned shape_of(nci_span cell) {
    unsigned shape = ALL_CAPITALS;
    for (size_t i = 0; i < cell.length; i++) {
        char c = cell.text[i];
        shape |= (nci_is_digit(c) ? HAS_DIGIT : 0) | (c == ' ' ? HAS_SPACE : 0) |
                 (c == '_' ? HAS_UNDERSCORE : 0) | (strchr("@#/:.", c) ? HAS_MARK : 0) |
                 (i == 0 && nci_lower(c) != c ? CAPITALIZED : 0);
        shape &= (c >= 'a' && c <= 'z') || c & 0x80 ? ~(unsigned)ALL_CAPITALS : ~0U;
    }
    return shape;
}

static bool could_be_heading(nci_span cell) {
    size_t digits = 0, spaces = 0;
    for (size_t i = 0; i < cell.length; i++) {
        digits += nci_is_digit(cell.text[i]);
        spaces += cell.text[i] == ' ';
    }
    return cell.length <= LONGEST_HEADING && spaces <= MOST_SPACES && digits < DIGITS_IN_ID &&
           !nci_is_number(cell) && !memchr(cell.text, '@', cell.length) &&
           !nci_is_missing_mark(cell);
}

static bool is_noun(nci_span cell) {
    return nci_heading_has_word(cell, NOUNS);
}

/* Whether the cells below agree in a trait, or in their length, where the heading differs. */
static bool stands_out(const nci_sample *below, nci_span heading, size_t column) {
    nci_span first = nci_record_cell(below->rows, column);
    unsigned shape = shape_of(heading);
    unsigned differences = CAPITALIZED | HAS_UNDERSCORE | ~shape;
    bool other_length = first.length != heading.length && below->count > 2;
    for (size_t i = 0; i < below->count; i++) {
        nci_span cell = nci_record_cell(&below->rows[i], column);
        differences &= shape_of(cell) ^ shape;
        other_length &= cell.length == first.length;
    }
    return differences != 0 || other_length;
}

/* How much rarer it is than among the rows below that neither name occurs again; 0 if one does. */
static double odds_of_being_alone(const nci_sample *below, const nci_record *row, size_t source,
                                  size_t target) {
    nci_cell_set names = {0};
    size_t copies = 0, alone = 0;
    nci_span a = nci_record_cell(row, source), b = nci_record_cell(row, target);
    nci_cell_set_add_column(&names, below->rows, below->count, source);
    nci_cell_set_add_column(&names, below->rows, below->count, target);
    for (size_t i = 0; i < below->count; i++) {
        nci_span from = nci_record_cell(&below->rows[i], source);
        nci_span to = nci_record_cell(&below->rows[i], target);
        copies += nci_span_equals(from, a) && nci_span_equals(to, b);
        alone += nci_cell_set_count(&names, from) == 1 && nci_cell_set_count(&names, to) == 1;
    }
    bool recurs = nci_span_equals(a, b) ||
                  nci_cell_set_count(&names, a) + nci_cell_set_count(&names, b) > 2 * copies;
    return recurs || copies == below->count ? 0 : (double)(below->count + 1) / (double)(alone + 1);
}

/* A relation or a class that the first row shares with others shows that it is one of them. */
static bool shares_a_value(const nci_sample *below, const nci_record *row) {
    for (size_t i = 0; i < below->count; i++)
        for (size_t j = 1; j < NCI_MIN(row->count, (size_t)NCI_WIDEST_LIST); j++)
            if (row->cells[j].length > 0 &&
                nci_span_equals(row->cells[j], nci_record_cell(&below->rows[i], j)) &&
                !nci_span_equals(row->cells[0], below->rows[i].cells[0]))
                return true;
    return false;
}

/* A heading may be the stem of the names below it, as "user" is of "user7". */
static bool heads_by_nouns(const nci_sample *below, nci_span heading, size_t column) {
    size_t alike = 0;
    for (size_t i = 0; i < NCI_MIN(below->count, (size_t)NCI_MIN_SAMPLE); i++) {
        nci_span cell = nci_record_cell(&below->rows[i], column);
        alike += is_noun(cell) && (shape_of(cell) & HAS_DIGIT) == (shape_of(heading) & HAS_DIGIT);
    }
    return is_noun(heading) && 4 * alike <= NCI_MIN(below->count, (size_t)NCI_MIN_SAMPLE);
}

nci_row_kind nci_judge_edge_header(const nci_sample *below, const nci_record *row) {
    if (nci_numbers_matrix_columns(row, below))
        return NCI_ROW_HEADER;
    if (below->count == 0 || row->count < 2 || row->count + 1 < below->width)
        return NCI_ROW_DATA;
    if (nci_span_is(row->cells[0], "0") && nci_counts_columns(row) &&
        nci_count_in_column(below->rows, below->count, 0, nci_is_number) +
                nci_count_in_column(below->rows, below->count, 1, nci_is_number) ==
            0)
        return NCI_ROW_MAYBE_HEADER;
    for (size_t i = 0; i < row->count; i++)
        if (!could_be_heading(row->cells[i]))
            return NCI_ROW_DATA;
    size_t ends[2];
    bool paired = nci_find_paired_columns(row, &ends[0], &ends[1]);
    if (!paired && nci_heads_triples(row, 0, 1, 2)) {
        paired = true;
        ends[0] = 0;
        ends[1] = 2;
    } else if (!paired) {
        ends[0] = row->cells[0].length == 0 && row->count > 2;
        ends[1] = ends[0] + 1;
    }
    double alone = odds_of_being_alone(below, row, ends[0], ends[1]), shape = 1;
    if (alone == 0 || shares_a_value(below, row))
        return NCI_ROW_DATA;
    size_t nouns = 0;
    for (int i = 0; i < 2; i++) {
        nouns += heads_by_nouns(below, row->cells[ends[i]], ends[i]);
        if (stands_out(below, row->cells[ends[i]], ends[i]))
            shape *= (double)nci_count_distinct(below->rows, below->count, ends[i]) + 1;
    }
    /* "a b" and "user1 user2" are also the first edge of many a small example. */
    bool like_names = row->cells[ends[0]].length == 1 || shape_of(row->cells[ends[0]]) & HAS_DIGIT;
    if (paired && (!like_names || shape > 1))
        return like_names ? NCI_ROW_MAYBE_HEADER : NCI_ROW_HEADER;
    if (nouns == 2 || (nouns == 1 && shape > 1 && below->count > 1) ||
        alone * shape >= (shape > 1 ? ODDS_WITH_SHAPE : ODDS_WITHOUT_SHAPE))
        return NCI_ROW_MAYBE_HEADER;
    return nouns > 0 || (below->count > 1 && alone * shape >= ODDS_FOR_DOUBT) ? NCI_ROW_MAYBE_DATA
                                                                              : NCI_ROW_DATA;
}
