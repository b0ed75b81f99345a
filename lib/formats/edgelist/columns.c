/* Decides what the columns of a list of edges mean, and refuses tables that are something else. */
#include "formats/edgelist/edgelist.h"

#include "base/number.h"
#include "formats/delimited/header.h"

#include <stdio.h>

#define SOURCES                                                                                    \
    "source|source id|source node|source node id|source name|src|src id|src nid|from|from "        \
    "id|from node|"                                                                                \
    "from node id|start id|start node|origin|sender|follower|follower id|citing|left"
#define TARGETS                                                                                    \
    "target|target id|target node|target node id|target name|dst|dst id|dst "                      \
    "nid|dest|destination|to|"                                                                     \
    "to id|to node|to node id|end id|end node|receiver|recipient|followee|followee id|followed|"   \
    "cited|right"
#define WEIGHTS "weight|weights|edge weight"
#define PEOPLE "user|user id|customer|customer id|reviewer id"
#define THINGS                                                                                     \
    "item|item id|movie|movie id|film|film id|product|product id|book|book id|isbn|asin|song|"     \
    "song id|track id|artist|artist id|business id|game id|anime id"

const char nci_edge_header_words[] = SOURCES "|" TARGETS "|" WEIGHTS "|" PEOPLE "|" THINGS "|type";

typedef struct chooser {
    netcentral_context *ctx;
    const nci_records *records;
    const nci_open_config *config;
    const char *name;
    const nci_record *header, *rows;
    size_t count, width;
    bool declared; /* a first line such as "% sym" says that the first two columns are the ends */
    nci_columns *columns;
} chooser;

static bool is_taken(const chooser *c, size_t column) {
    const nci_columns *chosen = c->columns;
    return column == chosen->source || column == chosen->target || column == chosen->weight ||
           column == chosen->type;
}

/* The first column without a role yet. An "id" ahead of two more columns numbers the edges. */
static size_t free_column(const chooser *c, bool numeric) {
    for (size_t column = 0; column < c->width; column++) {
        bool edge_id =
            c->width > 2 && nci_span_is(nci_record_cell(c->header, column), "id|edge_id|index");
        if (!is_taken(c, column) && !nci_records_is_filler(c->records, column) && !edge_id &&
            (!numeric || nci_records_is_numeric(c->records, column)))
            return column;
    }
    return NCI_NO_COLUMN;
}

static netcentral_status take_named(const chooser *c, const char *key, const char *choice,
                                    size_t *column) {
    size_t found;
    if (!choice)
        return NETCENTRAL_OK;
    NCI_TRY(nci_records_column(c->ctx, c->records, key, choice, &found));
    if (is_taken(c, found))
        return nci_fail(c->ctx, NETCENTRAL_ERROR_OPTION,
                        "`%s` names column %zu of %s, which has another role", key, found + 1,
                        c->name);
    *column = found;
    return NETCENTRAL_OK;
}

static size_t find_free(const chooser *c, const char *names) {
    size_t column = nci_records_find(c->records, names);
    return is_taken(c, column) ? NCI_NO_COLUMN : column;
}

static bool every_row(const chooser *c, size_t column, bool (*is)(nci_span)) {
    for (size_t i = 0; i < c->count; i++)
        if (!is(nci_record_cell(&c->rows[i], column)))
            return false;
    return c->count > 0;
}

static bool is_empty(nci_span cell) {
    return cell.length == 0;
}

static bool is_no_type(nci_span cell) {
    return !nci_span_is(cell, "directed|undirected|mutual");
}

/* The columns that a header's words make the ends, if there are both. */
static bool find_named_ends(const chooser *c, size_t *source, size_t *target) {
    const nci_columns *chosen = c->columns;
    *source = c->config->source ? chosen->source : find_free(c, SOURCES);
    *target = c->config->target ? chosen->target : find_free(c, TARGETS);
    if (*source != NCI_NO_COLUMN && *target != NCI_NO_COLUMN)
        return true;
    if (c->config->source || c->config->target)
        return false;
    *source = find_free(c, PEOPLE);
    *target = find_free(c, THINGS);
    return *source != NCI_NO_COLUMN && *target != NCI_NO_COLUMN;
}

static bool find_likely_ends(const chooser *c, size_t *source, size_t *target) {
    *source = 0;
    *target = 2;
    bool found = c->header->count > 0 ? nci_find_paired_columns(c->header, source, target)
                                      : c->width == 3 && nci_rows_are_triples(c->rows, c->count);
    return found && !c->declared && !c->config->source && !c->config->target &&
           !is_taken(c, *source) && !is_taken(c, *target);
}

/* Returns whether the ends are a guess. */
static bool choose_ends(const chooser *c) {
    nci_columns *chosen = c->columns;
    size_t source, target;
    bool named = find_named_ends(c, &source, &target);
    if (named || find_likely_ends(c, &source, &target)) {
        chosen->source = source;
        chosen->target = target;
        return !named;
    }
    if (chosen->source == NCI_NO_COLUMN)
        chosen->source = free_column(c, false);
    if (chosen->target == NCI_NO_COLUMN)
        chosen->target = free_column(c, false);
    if (chosen->source != NCI_NO_COLUMN && chosen->target != NCI_NO_COLUMN)
        return true;
    /* No row has both, so each will be refused in its turn. */
    chosen->source = chosen->source == NCI_NO_COLUMN ? c->width : chosen->source;
    chosen->target = chosen->target == NCI_NO_COLUMN ? c->width + 1 : chosen->target;
    return false;
}

static void notice_ends(const chooser *c) {
    enum { FEW_ROWS = 8 };
    const nci_columns *chosen = c->columns;
    if (free_column(c, false) == NCI_NO_COLUMN)
        return;
    if (c->header->count > 0)
        nci_notice(
            c->ctx,
            "%s: edges run from \"%.*s\" to \"%.*s\"; `source` and `target` choose other columns",
            c->name, NCI_SHOW(nci_record_cell(c->header, chosen->source)),
            NCI_SHOW(nci_record_cell(c->header, chosen->target)));
    else if (chosen->source == 0 && !chosen->any_width && !chosen->weight_key &&
             c->count > FEW_ROWS && nci_first_column_counts_rows(c->rows, c->count))
        nci_notice(c->ctx,
                   "%s: took column 1 for the sources, though it counts the rows; `source` and "
                   "`target` choose other columns",
                   c->name);
}

static void choose_sides(const chooser *c) {
    nci_columns *chosen = c->columns;
    size_t person = nci_records_find(c->records, PEOPLE),
           thing = nci_records_find(c->records, THINGS);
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
                   c->name, NCI_SHOW(c->header->cells[chosen->source]),
                   NCI_SHOW(c->header->cells[chosen->target]));
}

static bool has_dictionaries(const chooser *c) {
    for (size_t i = 0; i < c->count; i++)
        if (c->rows[i].count > 2 && nci_is_dictionary(c->rows[i].cells[c->rows[i].count - 1]))
            return true;
    return false;
}

static void describe_values(const chooser *c, size_t column) {
    nci_columns *chosen = c->columns;
    nci_span title = nci_record_cell(c->header, column);
    if (title.length > 0)
        snprintf(chosen->values, sizeof chosen->values, "column \"%.*s\"", NCI_SHOW(title));
    else
        snprintf(chosen->values, sizeof chosen->values, "column %zu", column + 1);
    chosen->claims.values = chosen->values;
}

static netcentral_status choose_weight(const chooser *c, const nci_preamble *preamble) {
    nci_columns *chosen = c->columns;
    bool wanted = c->config->weighted == 1;
    if (chosen->weight == NCI_NO_COLUMN && preamble->claims.weighted && !is_taken(c, 2) &&
        (c->width > 2 || c->count == 0))
        chosen->weight = 2;
    chosen->claims.weighted = chosen->weight != NCI_NO_COLUMN;
    if (chosen->claims.weighted || chosen->weight_key)
        return NETCENTRAL_OK;

    size_t values = free_column(c, true), other = free_column(c, false);
    if (values != NCI_NO_COLUMN)
        describe_values(c, values);
    else if (other != NCI_NO_COLUMN && c->header->count == 0 && !chosen->any_width && !wanted)
        nci_notice(c->ctx,
                   "%s: ignored the text in column %zu%s; `source`, `target` and `delimiter` "
                   "choose what is read",
                   c->name, other + 1, c->width > 3 ? " and after" : "");
    if (wanted)
        chosen->weight = values != NCI_NO_COLUMN ? values : other;
    if (wanted && chosen->weight == NCI_NO_COLUMN && c->count > 0)
        return nci_fail(c->ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s has no third column, so it cannot be `weighted`", c->name);
    chosen->claims.weighted = wanted;
    return NETCENTRAL_OK;
}

static bool is_integer(nci_span cell) {
    uint64_t value;
    return nci_parse_plain_integer(cell.text, cell.length, &value);
}

static bool is_whole_real(nci_span cell) {
    uint64_t value;
    return nci_parse_whole_real(cell, &value);
}

static bool is_integer_or_exponent(nci_span cell) {
    return is_integer(cell) || (nci_has_exponent(cell) && is_whole_real(cell));
}

/* Names stay as written, but for two spellings that programs force on integer ids: the exponents
 * of Matlab, NumPy and R, and the ".0" that pandas puts on one column of the two. */
static void choose_spellings(const chooser *c) {
    nci_columns *chosen = c->columns;
    size_t a = chosen->source, b = chosen->target;
    chosen->exponents =
        every_row(c, a, is_integer_or_exponent) && every_row(c, b, is_integer_or_exponent);
    chosen->fractions = (every_row(c, a, is_integer) && every_row(c, b, is_whole_real)) ||
                        (every_row(c, b, is_integer) && every_row(c, a, is_whole_real));
}

static bool is_zero_or_one(nci_span cell) {
    double value;
    return nci_parse_real(cell.text, cell.length, &value) && value >= 0 && value <= 1;
}

static bool is_matrix(const chooser *c) {
    size_t first = c->header->count > 0; /* a header has a cell above the rows' names */
    size_t last = c->width - 1;
    if (c->width > NCI_WIDEST_LIST)
        return !first ? every_row(c, last, nci_is_number)
                      : c->header->cells[0].length == 0 && every_row(c, 2, is_zero_or_one);
    return !first && c->width >= 3 && c->count == c->width && every_row(c, 0, is_zero_or_one) &&
           every_row(c, 1, is_zero_or_one) && every_row(c, last, is_zero_or_one);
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

static bool lists_nodes(const chooser *c) {
    return c->columns->source <= 1 && nci_span_is(nci_record_cell(c->header, 0), "id|node") &&
           nci_span_is(nci_record_cell(c->header, 1), "label|name|class");
}

static netcentral_status refuse_other_tables(const chooser *c, bool guessed) {
    const nci_columns *chosen = c->columns;
    if (c->count == 0 || c->declared || c->config->source || c->config->target)
        return NETCENTRAL_OK;
    nci_text *text = nci_records_text(c->records);
    if (guessed && lists_nodes(c))
        return nci_text_fail_at(c->ctx, text, c->header->line,
                                "this looks like a table of nodes; if it lists edges, name the "
                                "`source` and `target` columns");
    if (is_matrix(c))
        return nci_text_fail_at(
            c->ctx, text, c->rows[0].line,
            "%zu columns look like a matrix; set `format` to matrix, or if they "
            "list edges, name the `source` and `target` columns",
            c->width);
    size_t ends[] = {chosen->source, chosen->target};
    for (size_t i = 0; i < 2 && c->header->count == 0; i++)
        if (every_row(c, ends[i], is_stray_punctuation))
            return nci_text_fail_at(c->ctx, text, c->rows[0].line,
                                    "\"%.*s\" does not look like a node's name; set the "
                                    "`delimiter`, or the `source` and `target` columns",
                                    NCI_SHOW(c->rows[0].cells[ends[i]]));
    return NETCENTRAL_OK;
}

netcentral_status nci_choose_columns(netcentral_context *ctx, const nci_records *records,
                                     const nci_open_config *config, const nci_preamble *preamble,
                                     nci_columns *columns) {
    chooser c = {.ctx = ctx, .records = records, .config = config, .columns = columns};
    c.name = nci_text_name(nci_records_text(records));
    c.header = nci_records_header(records);
    c.declared = preamble->konect && preamble->stated && c.header->count == 0;
    c.rows = nci_records_sample(records, &c.count);
    c.width = NCI_MAX(nci_records_width(records), c.header->count);
    for (size_t i = 0; i < c.count && c.width < 3; i++)
        c.width = NCI_MAX(c.width, NCI_MIN(c.rows[i].count, 3));

    *columns = (nci_columns){NCI_NO_COLUMN, NCI_NO_COLUMN, NCI_NO_COLUMN, NCI_NO_COLUMN,
                             .claims = preamble->claims};
    columns->optional_weight = preamble->konect;
    columns->any_width = preamble->konect || nci_records_dialect(records)->most_cells > 0 ||
                         config->source || config->target;
    if (has_dictionaries(&c))
        columns->weight_key = config->weight ? config->weight : "weight";

    NCI_TRY(take_named(&c, "source", config->source, &columns->source));
    NCI_TRY(take_named(&c, "target", config->target, &columns->target));
    NCI_TRY(
        take_named(&c, "weight", columns->weight_key ? NULL : config->weight, &columns->weight));
    size_t weight = find_free(&c, WEIGHTS), type = find_free(&c, "type|edge type|direction");
    if (columns->weight == NCI_NO_COLUMN && !every_row(&c, weight, is_empty))
        columns->weight = weight;
    /* A column that is empty in the first rows may give directions, or anything else, further on.
     */
    bool undecided = type != NCI_NO_COLUMN && type > 1 && every_row(&c, type, is_empty);
    columns->any_type = config->directed != NCI_AUTO || undecided;
    if (undecided || (c.count > 0 && !every_row(&c, type, is_no_type)))
        columns->type = type;

    bool guessed = choose_ends(&c);
    NCI_TRY(refuse_other_tables(&c, guessed));
    if (guessed)
        notice_ends(&c);
    choose_sides(&c);
    choose_spellings(&c);
    NCI_TRY(choose_weight(&c, preamble));
    if (config->weighted == 0) {
        columns->weight = NCI_NO_COLUMN;
        columns->weight_key = columns->weight_key ? "" : NULL;
    }
    return NETCENTRAL_OK;
}
