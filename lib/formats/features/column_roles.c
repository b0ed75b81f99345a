/* What each column of a table of features is: the nodes, a number, a category, or none of these.
 * The options decide, else the heading, else the first cells. */
#include "formats/features/sources.h"

#include "base/memory.h"
#include "formats/delimited/header.h"
#include "formats/tables/features.h"
#include "formats/tables/headings.h"
#include "formats/tables/lookup.h"

#include <stdio.h>

/* "category" and "community", which may head labels, are as likely to be features. */
#define CLASS_HEADINGS "class|label|target"

const char *nci_feature_column_words(const nci_feature_table *table, size_t column,
                                     char words[NCI_COLUMN_WORDS_SIZE]) {
    nci_span heading = nci_feature_heading(table, column);
    if (table->of_attributes)
        snprintf(words, NCI_COLUMN_WORDS_SIZE, "\"%.*s\"", NCI_SHOW(heading));
    else if (heading.length)
        snprintf(words, NCI_COLUMN_WORDS_SIZE, "column %zu (\"%.*s\")", column + 1,
                 NCI_SHOW(heading));
    else
        snprintf(words, NCI_COLUMN_WORDS_SIZE, "column %zu", column + 1);
    return words;
}

static size_t count_below(const nci_sample *below, size_t column, nci_span cell) {
    size_t count = 0;
    for (size_t i = 0; i < below->count; i++)
        count += nci_span_equals(nci_record_cell(&below->rows[i], column), cell);
    return count;
}

nci_row_kind nci_judge_feature_header(const nci_sample *below, const nci_record *row) {
    if (row->count == 0)
        return NCI_ROW_DATA;
    if (below->count == 0)
        return nci_span_is(row->cells[0], NCI_NODE_HEADINGS) ? NCI_ROW_HEADER : NCI_ROW_DATA;
    nci_span under = nci_record_cell(below->rows, row->count - 1);
    if (nci_is_numbered_header(row, memchr(under.text, '.', under.length) ? 1 : 4))
        return row->count < 4 && nci_is_number(row->cells[0]) ? NCI_ROW_MAYBE_HEADER
                                                              : NCI_ROW_HEADER;
    /* Words above categories, none of which is a level. */
    bool repeats = false;
    for (size_t c = 0; c < row->count; c++) {
        if (nci_is_number(row->cells[c]) || count_below(below, c, row->cells[c]) > 0)
            return NCI_ROW_DATA;
        repeats |= count_below(below, c, nci_record_cell(below->rows, c)) > 1;
    }
    return repeats ? NCI_ROW_MAYBE_HEADER : NCI_ROW_DATA;
}

static bool is_headed(const nci_feature_table *t, size_t column, const char *names) {
    return !t->header_is_data && nci_is_headed(nci_records_header(t->input.records), column, names);
}

static bool ends_with_id(nci_span heading) {
    return heading.length >= 2 &&
           nci_span_is((nci_span){heading.text + heading.length - 2, 2}, "id");
}

/* The row names of pandas and R. */
static bool has_index(const nci_feature_table *t) {
    nci_span heading = nci_feature_heading(t, 0);
    return !t->header_is_data && nci_records_header(t->input.records)->count > 1 &&
           (heading.length == 0 || nci_span_is(heading, "unnamed: 0|__index_level_0__"));
}

static netcentral_status share_of_nodes(netcentral_context *ctx, nci_feature_table *t,
                                        size_t column, double *share) {
    size_t count, found = 0;
    const nci_record *rows = nci_records_sample(t->input.records, &count);
    for (size_t i = 0; t->input.graph && i < count; i++) {
        bool is_node;
        NCI_TRY(nci_names_a_node(ctx, &t->input, nci_record_cell(&rows[i], column), &is_node));
        found += is_node;
    }
    *share = found ? (double)found / (double)count : 0;
    return NETCENTRAL_OK;
}

static bool has_fractions(const nci_records *records, size_t column) {
    size_t count;
    const nci_record *rows = nci_records_sample(records, &count);
    for (size_t i = 0; i < count; i++) {
        nci_span cell = nci_record_cell(&rows[i], column);
        double value;
        if (nci_parse_real(cell.text, cell.length, &value) && value > floor(value))
            return true;
    }
    return false;
}

/* How a column shows that it has the nodes, from the weakest sign to the strongest. */
typedef enum sign {
    NO_SIGN,
    COUNTING_INDEX,
    FIRST_WORDS,   /* the first column has a word of its own in each row, but no node's name */
    HEADED_NAME,   /* a heading such as "name", above no node's name */
    FIRST_KEYS,    /* the first column has a value of its own in each row, and names of nodes */
    OTHER_INDEX,   /* an index that does not count the rows */
    HEADED_ID,     /* a heading such as "id", above no node's name */
    NAMES_NODES,   /* words, or a heading such as "paper_id", and mostly names of nodes */
    HEADED_NODES,  /* a heading for nodes, above names of nodes */
    TYPED_AS_NODES /* a table's ids */
} sign;

static netcentral_status sign_of(netcentral_context *ctx, nci_feature_table *t, size_t column,
                                 sign *found) {
    const nci_records *records = t->input.records;
    size_t count;
    const nci_record *rows = nci_records_sample(records, &count);
    bool headed = is_headed(t, column, NCI_NODE_HEADINGS), first = column == has_index(t);
    bool words = !nci_records_is_numeric(records, column), distinct = false;
    bool like_id = ends_with_id(nci_feature_heading(t, column));
    double share = 0;
    *found = NO_SIGN;
    if (column == 0 && has_index(t)) {
        *found = nci_first_column_counts_rows(rows, count) ? COUNTING_INDEX : OTHER_INDEX;
        return NETCENTRAL_OK;
    }
    if (t->input.graph && (words || ((first || like_id) && !has_fractions(records, column))))
        NCI_TRY(nci_column_is_distinct(ctx, records, column, &distinct));
    if (headed || distinct)
        NCI_TRY(share_of_nodes(ctx, t, column, &share));
    if (nci_table_input_has_ids(&t->input, column))
        *found = TYPED_AS_NODES;
    else if (headed)
        *found = share > 0 ? HEADED_NODES : is_headed(t, column, "name") ? HEADED_NAME : HEADED_ID;
    else if (distinct && (words || like_id) && share > 0.5)
        *found = NAMES_NODES;
    else if (distinct && first && share > (words || like_id || count >= NCI_MIN_SAMPLE ? 0 : 0.5))
        *found = FIRST_KEYS;
    else if (distinct && first && (words || like_id) && count >= NCI_MIN_SAMPLE)
        *found = FIRST_WORDS;
    return NETCENTRAL_OK;
}

static netcentral_status guess_node_column(netcentral_context *ctx, nci_feature_table *t) {
    char words[NCI_COLUMN_WORDS_SIZE];
    size_t usual = nci_records_find(t->input.records, NCI_NODE_HEADINGS);
    sign best = NO_SIGN, found;
    for (size_t column = 0; column < t->width; column++) {
        if (t->roles[column] != NCI_ROLE_OPEN)
            continue;
        NCI_TRY(sign_of(ctx, t, column, &found));
        if (found > best || (found == best && found != NO_SIGN && column == usual)) {
            best = found;
            t->node = column;
        }
    }
    if (best != NO_SIGN && best < HEADED_NODES && t->input.graph)
        nci_notice(ctx,
                   "%s: %s is taken for the nodes, not for a feature; `feature_node_column` "
                   "settles that",
                   t->input.origin.name, nci_feature_column_words(t, t->node, words));
    return NETCENTRAL_OK;
}

static netcentral_status choose_node_column(netcentral_context *ctx, nci_feature_table *t) {
    const char *choice = t->config->feature_node_column;
    bool numbered = t->config->feature_first_node != NETCENTRAL_UNLIMITED;
    t->node = t->of_attributes ? 0 : NCI_NO_COLUMN;
    if (t->of_attributes || (choice ? strcmp(choice, "none") == 0 : numbered))
        return NETCENTRAL_OK;
    if (!choice)
        return guess_node_column(ctx, t);
    if (numbered)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "give `feature_node_column` or `feature_first_node`, not both");
    NCI_TRY(nci_records_column(ctx, t->input.records, "feature_node_column", choice, &t->node));
    if (t->node >= t->width || t->roles[t->node] != NCI_ROLE_OPEN)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "`feature_node_column`: column %s has another use", choice);
    return NETCENTRAL_OK;
}

/* A name above numbers looks like a header, unless the graph has a node of that name. */
static netcentral_status recover_first_row(netcentral_context *ctx, nci_feature_table *t) {
    const nci_record *header = nci_records_header(t->input.records);
    if (!t->input.text || !t->input.graph || t->node >= header->count ||
        t->config->feature_header != NCI_AUTO || nci_is_numbered_header(header, 1) ||
        is_headed(t, t->node, NCI_NODE_HEADINGS) || header->cells[t->node].length == 0 ||
        nci_picks_by_heading(t->config->feature_node_column))
        return NETCENTRAL_OK;
    for (size_t c = 0; c < header->count; c++)
        if (c != t->node && nci_records_is_numeric(t->input.records, c) &&
            !nci_is_number(header->cells[c]) && !nci_is_gap(header->cells[c]))
            return NETCENTRAL_OK;
    return nci_names_a_node(ctx, &t->input, header->cells[t->node], &t->header_is_data);
}

/* Numbers and words are counted once each, so that a few words for "unknown" among measurements
 * are errors however often they come. A table is searched for its first values. */
static netcentral_status judge_cells(netcentral_context *ctx, const nci_feature_table *t,
                                     size_t column, uint8_t *role) {
    enum { ENOUGH = 200 };
    const netcentral_result *table = t->input.table;
    size_t count, values = 0, numbers = 0;
    const nci_record *rows = nci_records_sample(t->input.records, &count);
    nci_texts seen = {0};
    nci_text_index index = {0};
    netcentral_status status = NETCENTRAL_OK;
    for (size_t i = 0; !status && i < (table ? table->rows : count) && values < ENOUGH; i++) {
        char digits[NCI_NUMBER_SIZE];
        nci_span cell = table ? nci_span_of(nci_column_text(&table->columns[column], i, digits))
                              : nci_record_cell(&rows[i], column);
        if (nci_is_gap(cell))
            continue;
        size_t had = seen.count;
        status = nci_texts_intern(ctx, &seen, &index, cell.text, cell.length, &(uint32_t){0});
        numbers += seen.count > had &&
                   (nci_is_number(cell) || nci_span_is(cell, "true|false|inf|infinity"));
        values++;
    }
    *role = numbers < seen.count && 2 * numbers <= seen.count ? NCI_ROLE_CATEGORY : NCI_ROLE_NUMBER;
    nci_texts_free(&seen);
    nci_text_index_free(&index);
    return status;
}

/* Why a column is no feature, or NULL. */
static const char *objection(const nci_feature_table *t, size_t column) {
    if (t->input.table && t->input.table->columns[column].items)
        return "it holds lists of text";
    if (t->of_attributes)
        return NULL;
    if (is_headed(t, column, CLASS_HEADINGS))
        return "it seems to hold the classes; `feature_categories` keeps it";
    if (is_headed(t, column, "node|node_id|id|vertex|vertex_id") ||
        nci_table_input_has_ids(&t->input, column))
        return "it seems to hold ids; `feature_categories` keeps it";
    return NULL;
}

static netcentral_status guess_role(netcentral_context *ctx, nci_feature_table *t, size_t column) {
    char words[NCI_COLUMN_WORDS_SIZE];
    const nci_records *records = t->input.records;
    const char *reason = objection(t, column);
    int32_t type = nci_records_type(records, column);
    uint8_t *role = &t->roles[column];
    if (reason)
        nci_notice(ctx, "%s: %s is left out of the features, as %s", t->input.origin.name,
                   nci_feature_column_words(t, column, words), reason);
    if (reason || (column == 0 && has_index(t)))
        *role = NCI_ROLE_LEFT_OUT;
    else if (t->input.text && column + 1 == t->width && nci_records_is_filler(records, column))
        *role = NCI_ROLE_EMPTY;
    else if (t->input.text ? nci_records_is_numeric(records, column) : type != NETCENTRAL_TYPE_TEXT)
        *role = NCI_ROLE_NUMBER;
    else
        return judge_cells(ctx, t, column, role);
    return NETCENTRAL_OK;
}

netcentral_status nci_assign_feature_roles(netcentral_context *ctx, nci_feature_table *t) {
    const nci_records *records = t->input.records;
    if (!(t->roles = NCI_NEW(ctx, uint8_t, t->width)))
        return NETCENTRAL_ERROR_MEMORY;
    NCI_TRY(nci_assign_columns(ctx, records, "feature_ignore", t->config->feature_ignore,
                               NCI_ROLE_LEFT_OUT, t->roles, t->width));
    NCI_TRY(nci_assign_columns(ctx, records, "feature_categories", t->config->feature_categories,
                               NCI_ROLE_CHOSEN_CATEGORY, t->roles, t->width));
    NCI_TRY(choose_node_column(ctx, t));
    NCI_TRY(recover_first_row(ctx, t));
    bool sided = netcentral_graph_flags(t->input.graph) & NETCENTRAL_BIPARTITE &&
                 t->node != NCI_NO_COLUMN && !t->of_attributes;
    t->side = sided ? nci_records_find(records, "side") : NCI_NO_COLUMN;
    if (t->side != NCI_NO_COLUMN && t->roles[t->side] != NCI_ROLE_OPEN)
        t->side = NCI_NO_COLUMN;
    for (size_t column = 0; column < t->width; column++) {
        if (column == t->node || column == t->side)
            t->roles[column] = NCI_ROLE_LEFT_OUT;
        else if (t->roles[column] == NCI_ROLE_OPEN)
            NCI_TRY(guess_role(ctx, t, column));
    }
    return NETCENTRAL_OK;
}
