/* Chooses the columns of an edge's ends: by the header's words, or else by what the columns hold,
 * or else by their place. */
#include "formats/edgelist/chooser.h"

#include "base/number.h"

enum { FEW_ROWS = 8, FEWEST_TRIPLES = 4 };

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

static bool find_named_ends(const nci_chooser *c, size_t *source, size_t *target) {
    const nci_columns *chosen = c->columns;
    *source = c->config->source ? chosen->source : nci_find_free_column(c, nci_source_headings);
    *target = c->config->target ? chosen->target : nci_find_free_column(c, nci_target_headings);
    if (*source != NCI_NO_COLUMN && *target != NCI_NO_COLUMN)
        return true;
    if (c->config->source || c->config->target)
        return false;
    *source = nci_find_free_column(c, nci_person_headings);
    *target = nci_find_free_column(c, nci_thing_headings);
    return *source != NCI_NO_COLUMN && *target != NCI_NO_COLUMN;
}

/* Ids such as Q42 or /m/027rn, which a large graph's first rows need not repeat. */
static bool have_one_prefix(const nci_chooser *c, size_t a, size_t b) {
    nci_span first = nci_record_cell(c->rows, a);
    for (size_t i = 0; i < 2 * c->count; i++) {
        nci_span cell = nci_record_cell(&c->rows[i / 2], i % 2 ? b : a);
        if (cell.length == 0 || cell.text[0] != first.text[0])
            return false;
    }
    return true;
}

typedef enum certainty { NO, PERHAPS, YES } certainty;

/* Whether three columns are "head relation tail". The outer ones then share names, and the middle
 * one has few values, which are its own. In "user item rating" the outer ones may share numbers
 * too, but there the ratings are fewer than the items. */
static certainty holds_triples(const nci_chooser *c, size_t head, size_t middle, size_t tail) {
    if (!nci_every_row(c, middle, is_word) ||
        shared(c, middle, head) + shared(c, middle, tail) > c->count / 20)
        return NO;
    bool numeric = is_numeric(c, tail);
    size_t links = shared(c, tail, head), relations = distinct(c, middle);
    size_t tails = distinct(c, tail);
    if (numeric && (!is_numeric(c, head) || c->config->weighted == 1))
        return NO;
    bool repeated = relations < c->count, few = 2 * relations <= c->count && relations < tails;
    if (links > 0 && (!numeric || relations == 1) && (repeated || c->count >= FEWEST_TRIPLES))
        return YES;
    if (numeric && links > 0 && relations < tails && 10 * tails >= distinct(c, head) &&
        (few || 2 * links >= c->count))
        return YES;
    if (!numeric && few &&
        (have_one_prefix(c, head, tail) || (relations == 1 && !c->header->count)))
        return YES;
    return few || 2 * links >= c->count ? PERHAPS : NO;
}

/* Finds the two columns of words from `first` on that share the most names, if there are two. */
static bool find_word_columns(const nci_chooser *c, size_t first, size_t found[2]) {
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

/* Such as an airline's code and its id, which as a graph would be separate pairs, many times. */
static bool name_one_thing(const nci_chooser *c, size_t a, size_t b) {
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

static void notice_ends(const nci_chooser *c, const char *remark) {
    char source[NCI_COLUMN_NAME_SIZE], target[NCI_COLUMN_NAME_SIZE];
    const size_t label = c->header->count > 0 ? sizeof "column" : 0;
    nci_column_name(c, c->columns->source, source);
    nci_column_name(c, c->columns->target, target);
    bool quoted = label && source[label] == '"' && target[label] == '"';
    nci_notice(c->ctx, "%s: edges run from %s to %s%s; `source` and `target` choose other columns",
               c->origin.name, source + (quoted ? label : 0), target + (quoted ? label : 0),
               remark);
}

/* Without a header, further columns of numbers are the usual weights and times. */
static void notice_places(const nci_chooser *c, certainty triples) {
    const nci_columns *chosen = c->columns;
    size_t other = nci_free_column(c, 0);
    if (other == NCI_NO_COLUMN)
        return;
    size_t text = other;
    while (text != NCI_NO_COLUMN && is_numeric(c, text))
        text = nci_free_column(c, text + 1);
    if (triples == PERHAPS)
        notice_ends(c, ", though the latter may hold a `relation`");
    else if (c->header->count > 0)
        notice_ends(c, "");
    else if (chosen->any_width || chosen->weight_key)
        return;
    else if (text != NCI_NO_COLUMN)
        nci_notice(c->ctx,
                   "%s: ignored the text in column %zu%s, so edges run from column %zu to column "
                   "%zu; `source`, `target`, `relation` and `delimiter` choose what is read, and "
                   "`format=adjlist` takes a row for a node and its neighbours",
                   c->origin.name, text + 1, c->width > text + 1 ? " and after" : "",
                   chosen->source + 1, chosen->target + 1);
    else if (chosen->source == 0 && c->count > FEW_ROWS &&
             nci_first_column_counts_rows(c->rows, c->count))
        nci_notice(c->ctx,
                   "%s: took column 1 for the sources, though it counts the rows; `source` and "
                   "`target` choose other columns",
                   c->origin.name);
}

/* The ends are the first two free columns so far. Looks for signs that they are others. */
static netcentral_status weigh_places(const nci_chooser *c) {
    nci_columns *chosen = c->columns;
    size_t first = chosen->source, second = chosen->target, third = nci_free_column(c, second);
    size_t words[2];
    bool may_be_triples = third != NCI_NO_COLUMN && chosen->relation == NCI_NO_COLUMN;
    bool headed = may_be_triples && nci_heads_triples(c->header, first, second, third);
    certainty triples = may_be_triples && !headed ? holds_triples(c, first, second, third) : NO;
    if (headed || triples == YES) {
        chosen->relation = second;
        chosen->target = third;
        if (!headed || nci_free_column(c, 0) != NCI_NO_COLUMN)
            notice_ends(c, ", and their relation stands between");
        return NETCENTRAL_OK;
    }
    if (first == 0 && c->count > 2 && nci_first_column_counts_rows(c->rows, c->count) &&
        nci_every_row(c, second, is_word) && shared(c, third, second) > 0) {
        chosen->source = second;
        chosen->target = third;
        notice_ends(c, ", as the first column counts the rows");
        return NETCENTRAL_OK;
    }
    if (find_word_columns(c, third, words) && name_one_thing(c, first, second))
        return nci_fail(c->ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s: columns %zu and %zu are two names for one thing, and not the ends of "
                        "an edge; name those, as in `source=%zu` `target=%zu`",
                        c->origin.name, first + 1, second + 1, words[0] + 1, words[1] + 1);
    if (nci_is_headed(c->header, first, nci_target_headings) ||
        nci_is_headed(c->header, second, nci_source_headings)) {
        chosen->source = second;
        chosen->target = first;
        notice_ends(c, "");
        return NETCENTRAL_OK;
    }
    notice_places(c, triples);
    return NETCENTRAL_OK;
}

/* What is left of "(1, 2)", "1 -> 2" or "1,2;" when it is split as a table. */
static bool is_stray_punctuation(nci_span cell) {
    if (cell.length == 0)
        return false;
    char first = cell.text[0], last = cell.text[cell.length - 1];
    bool opens = first == '(' || first == '[';
    bool closes = memchr(cell.text, ')', cell.length) || memchr(cell.text, ']', cell.length);
    return (opens && !closes) || last == ';' || last == ',' || last == ':' ||
           nci_span_is(cell, "->|--|-|<->|=>|>|=");
}

static bool is_tuple(nci_span cell) {
    return cell.length > 0 && nci_tuple_length(cell.text, cell.length) > 0;
}

static bool is_from_zero_to_one(nci_span cell) {
    double value;
    return nci_parse_real(cell.text, cell.length, &value) && value >= 0 && value <= 1;
}

static bool is_bit(nci_span cell) {
    return cell.length == 0 || nci_span_is(cell, "0|1");
}

/* Whether most headings stand in one column too, as they do in a matrix with a row of totals. */
static bool lists_its_headings(const nci_chooser *c) {
    size_t column = 0, listed = 0;
    while (column < c->width && is_numeric(c, column))
        column++;
    nci_cell_set names = {0};
    nci_cell_set_add_column(&names, c->rows, c->count, column);
    for (size_t i = 0; i < c->header->count; i++)
        listed += nci_cell_set_count(&names, c->header->cells[i]) == 1;
    return listed > 2 && 2 * listed >= NCI_MIN(c->header->count, c->count);
}

/* What nci_records_is_matrix does not dare to read as one, such as features, or a matrix with a
 * further column of text. */
static bool could_be_matrix(const nci_chooser *c) {
    size_t target = c->columns->target;
    if (c->header->count > 3 && lists_its_headings(c))
        return true;
    if (c->width <= NCI_WIDEST_LIST)
        return c->width > 3 && c->count > (c->header->count > 0 ? 2 : 8) &&
               nci_every_row(c, target, is_bit) && nci_every_row(c, target + 1, is_bit) &&
               (c->header->count > 0 || nci_every_row(c, target + 2, is_bit));
    return c->header->count == 0
               ? nci_every_row(c, c->width - 1, nci_is_number)
               : c->header->cells[0].length == 0 && nci_every_row(c, 2, is_from_zero_to_one);
}

static netcentral_status refuse_other_tables(const nci_chooser *c) {
    const nci_columns *chosen = c->columns;
    if (c->count == 0)
        return NETCENTRAL_OK;
    if (chosen->source <= 1 && nci_span_is(nci_record_cell(c->header, 0), "id|node") &&
        nci_span_is(nci_record_cell(c->header, 1), "label|name|class"))
        return nci_fail_at(c->ctx, c->origin, NCI_MAX(c->header->line, 1),
                           "this looks like a table of nodes; if it lists edges, name the "
                           "`source` and `target` columns");
    if (could_be_matrix(c))
        return nci_fail_at(c->ctx, c->origin, c->rows[0].line,
                           "%zu columns look like a matrix; set `format` to matrix, or if they "
                           "list edges, name the `source` and `target` columns",
                           c->width);
    size_t ends[] = {chosen->source, chosen->target};
    for (size_t i = 0; i < 2 && c->header->count == 0; i++)
        if (nci_every_row(c, ends[i], c->width == 1 ? is_tuple : is_stray_punctuation))
            return nci_fail_at(c->ctx, c->origin, c->rows[0].line,
                               "\"%.*s\" does not look like a node's name; set the `delimiter`, or "
                               "the `source` and `target` columns",
                               NCI_SHOW(c->rows[0].cells[ends[i]]));
    return NETCENTRAL_OK;
}

/* `open` is whether neither the user nor the file has said where an end is. */
static netcentral_status choose_by_place(const nci_chooser *c, bool open) {
    nci_columns *chosen = c->columns;
    if (chosen->source == NCI_NO_COLUMN)
        chosen->source = nci_free_column(c, 0);
    if (chosen->target == NCI_NO_COLUMN)
        chosen->target = nci_free_column(c, 0);
    bool found = chosen->source != NCI_NO_COLUMN && chosen->target != NCI_NO_COLUMN;
    /* If no row has both, each will be refused in its turn. */
    chosen->source = chosen->source == NCI_NO_COLUMN ? c->width : chosen->source;
    chosen->target = chosen->target == NCI_NO_COLUMN ? c->width + 1 : chosen->target;
    if (open)
        NCI_TRY(refuse_other_tables(c));
    if (found && open)
        return weigh_places(c);
    if (found)
        notice_places(c, NO);
    return NETCENTRAL_OK;
}

static void choose_sides(const nci_chooser *c) {
    nci_columns *chosen = c->columns;
    size_t person = nci_records_find(c->records, nci_person_headings),
           thing = nci_records_find(c->records, nci_thing_headings);
    bool rated = (person == chosen->source && thing == chosen->target) ||
                 (person == chosen->target && thing == chosen->source);
    /* This library writes "Left,Right,Type". */
    bool sides = nci_records_find(c->records, "type") == 2 &&
                 nci_records_find(c->records, "left") == chosen->source &&
                 nci_records_find(c->records, "right") == chosen->target;
    chosen->claims.bipartite |= rated || sides;
    if (rated && c->config->bipartite == NCI_AUTO)
        nci_notice(c->ctx,
                   "%s: took \"%.*s\" and \"%.*s\" for two kinds of node; `bipartite` settles that",
                   c->origin.name, NCI_SHOW(c->header->cells[chosen->source]),
                   NCI_SHOW(c->header->cells[chosen->target]));
}

netcentral_status nci_choose_ends(const nci_chooser *c) {
    nci_columns *chosen = c->columns;
    size_t source, target;
    bool open = !c->declared && !c->config->source && !c->config->target;
    bool named = find_named_ends(c, &source, &target);
    if (named || (open && nci_find_paired_columns(c->header, &source, &target) &&
                  !nci_column_is_taken(c, source) && !nci_column_is_taken(c, target))) {
        chosen->source = source;
        chosen->target = target;
        if (chosen->relation == NCI_NO_COLUMN && target == source + 2 &&
            !nci_column_is_taken(c, source + 1) &&
            nci_is_headed(c->header, source + 1,
                          NCI_RELATION_HEADINGS "|" NCI_WEAK_RELATION_HEADINGS))
            chosen->relation = source + 1;
        if (!named)
            notice_places(c, NO);
    } else {
        NCI_TRY(choose_by_place(c, open));
    }
    choose_sides(c);
    return NETCENTRAL_OK;
}
