/* The words with which a header names the columns of a list of edges. */
#include "formats/edgelist/chooser.h"

#include "os/text.h"

#define SOURCE_WORDS "source|source id|source node|source node id|source name|src|src id|src nid"
#define TARGET_WORDS                                                                               \
    "target|target id|target node|target node id|target name|dst|dst id|dst nid|dest|destination"
#define FROM_WORDS "from|from id|from node|from node id"
#define TO_WORDS "to|to id|to node|to node id"
#define OTHER_SOURCES "start id|start node|origin|sender|follower|follower id|citing|left"
#define OTHER_TARGETS "end id|end node|receiver|recipient|followee|followee id|followed|cited|right"
#define SOURCES SOURCE_WORDS "|" FROM_WORDS "|" OTHER_SOURCES
#define TARGETS TARGET_WORDS "|" TO_WORDS "|" OTHER_TARGETS
#define WEIGHTS "weight|weights|edge weight"
#define PEOPLE "user|user id|customer|customer id|reviewer id"
#define THINGS                                                                                     \
    "item|item id|movie|movie id|film|film id|product|product id|book|book id|isbn|asin|song|"     \
    "song id|track id|artist|artist id|business id|game id|anime id"

const char nci_edge_header_words[] = SOURCES "|" TARGETS "|" WEIGHTS "|" PEOPLE "|" THINGS "|type";

const char nci_source_headings[] = SOURCES, nci_target_headings[] = TARGETS,
           nci_weight_headings[] = WEIGHTS, nci_person_headings[] = PEOPLE,
           nci_thing_headings[] = THINGS;

const char *const nci_end_headings[][2] = {{SOURCE_WORDS, TARGET_WORDS},
                                           {FROM_WORDS, TO_WORDS},
                                           {OTHER_SOURCES, OTHER_TARGETS "|dest|destination"},
                                           {SOURCES, TARGETS},
                                           {PEOPLE, THINGS},
                                           {NULL, NULL}};

#define SHORT_NODE_WORDS "v|n|id|nodes|nodeid|endnodes|name|userid"
#define NODE_WORDS "node|vertex|user|person|actor|author|gene|protein|entity|interactor"

enum { LONGEST_WORD = 32 };

/* A cell's first letters and digits, in lower case. */
static nci_span plain_word(nci_span cell, char word[LONGEST_WORD]) {
    size_t length = 0;
    for (size_t i = 0; i < cell.length && length < LONGEST_WORD; i++) {
        char c = nci_lower(cell.text[i]);
        if (nci_is_digit(c) || (c >= 'a' && c <= 'z'))
            word[length++] = c;
    }
    return (nci_span){word, length};
}

/* Takes a word off the start or the end of a name. */
static bool take_affix(nci_span *name, const char *word, bool at_end) {
    size_t length = strlen(word);
    if (name->length <= length ||
        memcmp(name->text + (at_end ? name->length - length : 0), word, length) != 0)
        return false;
    *name = (nci_span){name->text + (at_end ? 0 : length), name->length - length};
    return true;
}

static bool is_about_time(nci_span stem) {
    static const char *const words[] = {"time", "date", "year", "month", "day", "valid"};
    for (size_t i = 0; i < NCI_LENGTH(words); i++)
        if (nci_memmem(stem.text, stem.length, words[i], strlen(words[i])))
            return true;
    return false;
}

/* Such as "source airport" and "destination airport", or "page_from" and "page_to". */
static bool are_opposites(nci_span a, nci_span b) {
    static const char *const words[][2] = {{"source", "target"}, {"source", "destination"},
                                           {"src", "dst"},       {"origin", "destination"},
                                           {"from", "to"},       {"startstation", "endstation"},
                                           {"head", "tail"},     {"subject", "object"}};
    for (size_t i = 0; i < 2 * NCI_LENGTH(words); i++) {
        nci_span from = a, to = b;
        if (take_affix(&from, words[i / 2][0], i % 2) && take_affix(&to, words[i / 2][1], i % 2) &&
            nci_span_equals(from, to) && !is_about_time(from))
            return true;
    }
    return false;
}

/* Also at the end of a longer stem, as in "Entrez Gene Interactor". */
static bool is_node_stem(nci_span stem) {
    for (size_t start = 0; start < stem.length; start++)
        if (nci_span_is((nci_span){stem.text + start, stem.length - start}, NODE_WORDS))
            return true;
    return nci_span_is(stem, SHORT_NODE_WORDS);
}

static bool is_pair(nci_span a, nci_span b) {
    static const char *const pairs[][2] = {{"u", "v"},
                                           {"i", "j"},
                                           {"a", "b"},
                                           {"head", "tail"},
                                           {"parent", "child"},
                                           {"subject", "object"},
                                           {"quelle", "ziel"},
                                           {"von", "nach"},
                                           {"origen", "destino"},
                                           {"origem", "destino"},
                                           {"source", "cible"},
                                           {"startstation", "endstation"},
                                           {"hometeam", "awayteam"}};
    for (size_t i = 0; i < NCI_LENGTH(pairs); i++)
        if (nci_span_is(a, pairs[i][0]) && nci_span_is(b, pairs[i][1]))
            return true;
    if (nci_span_starts(a, "startid") && nci_span_starts(b, "endid")) /* Neo4j adds a group */
        return true;
    if (are_opposites(a, b))
        return true;
    if (a.length < 2 || a.length != b.length)
        return false;
    if (nci_span_equals(a, b)) /* LDBC has "Person.id" twice */
        return a.length > 2 && nci_span_is((nci_span){a.text + a.length - 2, 2}, "id");
    nci_span stem = {a.text, a.length - 1};
    char endings[] = {a.text[stem.length], b.text[stem.length]};
    return memcmp(a.text, b.text, stem.length) == 0 && is_node_stem(stem) &&
           nci_span_is((nci_span){endings, 2}, "12|ab|ij");
}

bool nci_find_paired_columns(const nci_record *header, size_t *source, size_t *target) {
    size_t count = NCI_MIN(header->count, NCI_WIDEST_LIST);
    if (nci_record_find(header, "a") != NCI_NO_COLUMN &&
        nci_record_find(header, "c") != NCI_NO_COLUMN)
        return false; /* the letters of a spreadsheet's columns, or of a matrix's nodes */
    for (*source = 0; *source < count; ++*source) {
        for (*target = *source + 1; *target < count; ++*target) {
            char a[LONGEST_WORD], b[LONGEST_WORD];
            if (is_pair(plain_word(header->cells[*source], a),
                        plain_word(header->cells[*target], b)))
                return true;
        }
    }
    return false;
}

bool nci_heads_triples(const nci_record *header, size_t head, size_t middle, size_t tail) {
    static const char *const names[][3] = {
        {"h", "r", "t"}, {"s", "p", "o"}, {"start", NCI_WEAK_RELATION_HEADINGS, "end"}};
    for (size_t i = 0; i < NCI_LENGTH(names); i++)
        if (nci_is_headed(header, head, names[i][0]) &&
            nci_is_headed(header, middle, names[i][1]) && nci_is_headed(header, tail, names[i][2]))
            return true;
    return tail < header->count && nci_is_headed(header, middle, NCI_RELATION_HEADINGS);
}

static bool is_lower(char c) {
    return c >= 'a' && c <= 'z';
}

static bool is_letter(char c) {
    return is_lower(nci_lower(c)) || c & 0x80;
}

bool nci_heading_has_word(nci_span heading, const char *words) {
    const char *text = heading.text;
    for (size_t start = 0, end; start < heading.length; start = end) {
        end = start + 1;
        if (!is_letter(text[start]))
            continue;
        while (end < heading.length && is_letter(text[end]) &&
               !(is_lower(text[end - 1]) && nci_lower(text[end]) != text[end]))
            end++;
        if (nci_span_is((nci_span){text + start, end - start}, words))
            return true;
    }
    return false;
}
