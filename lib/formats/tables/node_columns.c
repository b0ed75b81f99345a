/* Lists of nodes in a table: which column has the nodes, and which their weights. A list of changes
 * also has rows for the nodes that left it, which are skipped. */
#include "formats/tables/node_list.h"

#include "formats/delimited/header.h"
#include "formats/tables/headings.h"
#include "graph/graph.h"

/* Columns of numbers that are no weights. */
#define KEY_HEADINGS NCI_LIST_HEADINGS "|index|index_level_0|row|rank|label|side"
#define ANY_WEIGHT "score|weight|" NCI_WEIGHT_HEADINGS
#define SEED_HEADINGS "entity|entity_id|item|item_id" /* in a file of queries */
#define HEADER_WORDS NCI_LIST_HEADINGS "|source|target|" ANY_WEIGHT

typedef struct layout {
    nci_node_list *list;
    const nci_records *records;
    const nci_record *header, *rows; /* the sample */
    size_t count, width;
    size_t node, side, weight, change, query;
} layout;

/* A remote graph would pay for guesses with requests. */
static bool can_ask(const nci_table_input *input) {
    return input->graph && !nci_graph_is(input->graph, NETCENTRAL_METERED);
}

static bool has_fractions(const layout *l, size_t column) {
    for (size_t i = 0; i < l->count; i++) {
        nci_span cell = nci_record_cell(&l->rows[i], column);
        double value;
        if (nci_is_number(cell) &&
            (!nci_parse_real(cell.text, cell.length, &value) || value != floor(value)))
            return true;
    }
    return false;
}

/* Whether at least half of a column's first cells are nodes, or could be. */
static netcentral_status has_nodes(netcentral_context *ctx, const layout *l, size_t column,
                                   bool *has) {
    size_t tried = NCI_MIN(l->count, (size_t)NCI_MIN_SAMPLE), found = 0;
    *has = !has_fractions(l, column);
    if (!can_ask(l->list->input))
        return NETCENTRAL_OK;
    for (size_t i = 0; i < tried; i++) {
        NCI_TRY(nci_names_a_node(ctx, l->list->input, nci_record_cell(&l->rows[i], column), has));
        found += *has;
    }
    *has = 2 * found >= tried;
    return NETCENTRAL_OK;
}

static bool counts_rows(const layout *l) {
    return nci_first_column_counts_rows(l->rows, l->count);
}

/* The index of pandas holds the nodes of a mapping, but only row numbers beside a column of nodes.
 */
static netcentral_status choose_beside_index(netcentral_context *ctx, layout *l) {
    size_t next = 1;
    while (nci_is_headed(l->header, next, ANY_WEIGHT "|" NCI_RESULT_HEADINGS))
        next++;
    if (next >= l->width)
        return NETCENTRAL_OK;
    bool in_index, in_next, numeric = nci_records_is_numeric(l->records, next);
    NCI_TRY(has_nodes(ctx, l, 0, &in_index));
    NCI_TRY(has_nodes(ctx, l, next, &in_next));
    bool numbered = counts_rows(l) && !has_fractions(l, next);
    if (in_next || (numbered && numeric) || (!in_index && !numeric))
        l->node = next;
    if (l->node == next && in_index && in_next && numeric && !(numbered && l->list->input->table))
        nci_notice(ctx,
                   "%s: the nodes are taken from column %zu, not from the index in column 1; "
                   "`node_column` settles that",
                   l->list->input->origin.name, next + 1);
    return NETCENTRAL_OK;
}

/* The first column, unless another evidently has the nodes. Small numbers are no evidence, as
 * weights would pass for nodes too. */
static netcentral_status guess_nodes(netcentral_context *ctx, layout *l) {
    l->node = 0;
    if (l->width < 2 || l->count == 0)
        return NETCENTRAL_OK;
    bool unnamed = l->header->count > 0 && (l->header->cells[0].length == 0 ||
                                            nci_is_headed(l->header, 0, "unnamed0|index"));
    if (unnamed && nci_records_is_numeric(l->records, 0))
        return choose_beside_index(ctx, l);
    if (nci_is_headed(l->header, 0, ANY_WEIGHT) && nci_records_is_numeric(l->records, 0) &&
        !nci_is_headed(l->header, 1, ANY_WEIGHT)) {
        l->node = 1;
        return NETCENTRAL_OK;
    }
    bool has;
    NCI_TRY(has_nodes(ctx, l, 0, &has));
    for (size_t column = 1; !has && column < l->width; column++) {
        if (unnamed ? nci_is_headed(l->header, column, ANY_WEIGHT)
                    : nci_records_is_numeric(l->records, column))
            continue;
        NCI_TRY(has_nodes(ctx, l, column, &has));
        l->node = has ? column : 0;
    }
    return NETCENTRAL_OK;
}

static bool is_data(const layout *l, size_t column) {
    return column != l->node && column != l->query && !nci_records_is_filler(l->records, column) &&
           !nci_is_headed(l->header, column, KEY_HEADINGS) && !(column == 0 && counts_rows(l));
}

/* A mistyped cell must not hide a column of numbers. */
static bool has_numbers(const layout *l, size_t column) {
    size_t numbers = 0;
    for (size_t i = 0; i < l->count; i++)
        numbers += nci_is_number(nci_record_cell(&l->rows[i], column));
    return nci_records_is_numeric(l->records, column) ||
           (l->header->count > 0 && numbers > 0 && 2 * numbers >= l->count);
}

static bool could_be_weights(const layout *l, size_t column) {
    if (nci_is_headed(l->header, column,
                      "p|pvalue|pval|padj|qvalue|fdr|year|time|timestamp|date|age|order"))
        return false;
    for (size_t i = 0; i < l->count; i++) {
        nci_span cell = nci_record_cell(&l->rows[i], column);
        if (!nci_is_number(cell) || cell.text[0] == '-')
            return false;
    }
    return true;
}

/* Saved results have numbers that were never weights, and stay lists of equals. */
static void guess_weights(netcentral_context *ctx, layout *l) {
    bool of_result = nci_is_headed(l->header, l->node, "node") &&
                     nci_records_find(l->records, NCI_RESULT_HEADINGS) != NCI_NO_COLUMN;
    size_t others = 0, numeric = NCI_NO_COLUMN;
    for (size_t column = l->width; column-- > 0;) {
        others += is_data(l, column);
        if (is_data(l, column) && has_numbers(l, column))
            numeric = column;
    }
    if (numeric == NCI_NO_COLUMN)
        return;
    size_t named = nci_records_find(l->records, NCI_WEIGHT_HEADINGS);
    if (!of_result && named != l->node && has_numbers(l, named)) {
        l->weight = named;
    } else if (!l->header->count && l->node == l->list->of_queries && numeric == l->node + 1) {
        l->weight = numeric;
    } else if (!of_result && l->list->input->graph && others == 1 && could_be_weights(l, numeric)) {
        l->weight = numeric;
        nci_notice(ctx,
                   "%s: the weights are taken from column %zu; `node_weight_column` names "
                   "another, or none",
                   l->list->input->origin.name, numeric + 1);
    } else if (l->header->count) {
        nci_notice_unused_numbers(ctx, l->list, nci_record_cell(l->header, numeric));
    }
}

/* The first column that has no role yet. Weights and the index of pandas are passed over. */
static size_t first_free(const layout *l) {
    for (size_t column = 0; column < l->width; column++)
        if (column != l->node && column != l->query && column != l->side &&
            !nci_records_is_filler(l->records, column) &&
            !nci_is_headed(l->header, column, ANY_WEIGHT "|rank|error"))
            return column;
    return NCI_NO_COLUMN;
}

/* Without headings that say so, the query comes before the node. */
static netcentral_status choose_query(netcentral_context *ctx, layout *l) {
    l->query = nci_records_find(l->records, NCI_QUERY_HEADINGS "|from");
    size_t seeds = nci_records_find(l->records, SEED_HEADINGS);
    if (seeds != NCI_NO_COLUMN && !l->list->config.node_column &&
        !nci_is_headed(l->header, l->node, "node|nodeid|vertex|seed"))
        l->node = seeds;
    size_t other = first_free(l);
    if (l->query == NCI_NO_COLUMN && !l->list->config.node_column && other != NCI_NO_COLUMN &&
        other > l->node && nci_is_headed(l->header, l->node, "id|name")) {
        l->query = l->node;
        l->node = other;
    }
    if (l->query == NCI_NO_COLUMN)
        l->query = other;
    if (l->query == NCI_NO_COLUMN && l->list->input->table && nci_records_is_filler(l->records, 0))
        l->query = 0; /* a Series of nodes, with the queries as its index */
    if (l->node == NCI_NO_COLUMN)
        l->node = first_free(l);
    if (l->count > 0 && (l->query == NCI_NO_COLUMN || l->node == NCI_NO_COLUMN))
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s must have the columns query and node, and may have weight",
                        l->list->input->origin.name);
    return NETCENTRAL_OK;
}

static bool has_two_ends(const layout *l) {
    return nci_records_find(l->records, "source") != NCI_NO_COLUMN &&
           nci_records_find(l->records, "target") != NCI_NO_COLUMN;
}

static netcentral_status choose_columns(netcentral_context *ctx, layout *l) {
    const nci_nodes_config *config = &l->list->config;
    l->node = nci_records_find(l->records, NCI_LIST_HEADINGS);
    l->side = nci_records_find(l->records, "side");
    l->weight = nci_records_find(l->records, "score|weight");
    l->change = nci_records_find(l->records, "change");
    if (config->node_column)
        NCI_TRY(nci_records_column(ctx, l->records, "node_column", config->node_column, &l->node));
    if (nci_is_headed(l->header, l->node, "from|source|target"))
        l->side = nci_records_find(l->records,
                                   nci_is_headed(l->header, l->node, "from")     ? "from_side"
                                   : nci_is_headed(l->header, l->node, "source") ? "source_side"
                                                                                 : "target_side");
    if (l->list->of_queries)
        NCI_TRY(choose_query(ctx, l));
    if (l->node == NCI_NO_COLUMN && has_two_ends(l))
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s lists edges, not nodes",
                        l->list->input->origin.name);
    if (l->node == NCI_NO_COLUMN)
        NCI_TRY(guess_nodes(ctx, l));
    if (!config->node_weight_column && l->weight == NCI_NO_COLUMN)
        guess_weights(ctx, l);
    if (!config->node_weight_column || strcmp(config->node_weight_column, "none") == 0)
        return NETCENTRAL_OK;
    return nci_records_column(ctx, l->records, "node_weight_column", config->node_weight_column,
                              &l->weight);
}

/* Whether the only row lists nodes, as "3,4,5" does. "3,4" stays a node and its weight. */
static netcentral_status is_one_line(netcentral_context *ctx, const layout *l, bool *is) {
    nci_table_input *input = l->list->input;
    const nci_nodes_config *config = &l->list->config;
    const nci_record *row = l->rows;
    *is = false;
    if (l->count != 1 || l->header->count > 0 || row->count < 2 || config->node_column ||
        l->list->of_queries)
        return NETCENTRAL_OK;
    bool number = nci_is_number(row->cells[1]), known = false;
    *is = row->count > 2 && number == nci_is_number(row->cells[0]);
    if (!*is && can_ask(input))
        NCI_TRY(nci_names_a_node(ctx, input, row->cells[1], &known));
    bool weighs = number && row->count == 2;
    *is |= known && !weighs;
    if (weighs && (known || (!can_ask(input) && nci_is_number(row->cells[0]))))
        nci_notice(ctx,
                   "%s: \"%.*s\" is taken for a weight; if it is a second node, give it a line "
                   "of its own",
                   input->origin.name, NCI_SHOW(row->cells[1]));
    return NETCENTRAL_OK;
}

/* A name among numbers looks like a header, unless the graph has a node of that name. */
static netcentral_status is_header_data(netcentral_context *ctx, const layout *l, bool *is) {
    nci_table_input *input = l->list->input;
    *is = input->text && input->graph && l->header->count > 0 && !l->list->config.node_column &&
          !nci_is_headed(l->header, l->node, NCI_LIST_HEADINGS) &&
          !nci_is_headed(l->header, l->query, NCI_QUERY_HEADINGS);
    for (size_t column = 0; *is && column < l->header->count; column++) {
        nci_span cell = l->header->cells[column];
        *is =
            column == l->node || column == l->query ||
            (cell.length > 0 && nci_is_number(cell) == nci_records_is_numeric(l->records, column));
    }
    if (*is && nci_has_digit(nci_record_cell(l->header, l->query)))
        return NETCENTRAL_OK;
    bool doubtful = *is && l->list->of_queries && !nci_is_headed(l->header, l->node, SEED_HEADINGS);
    if (*is)
        NCI_TRY(nci_names_a_node(ctx, input, nci_record_cell(l->header, l->node), is));
    if (doubtful && !*is)
        nci_notice_header(ctx, input->origin, l->header->line, nci_record_cell(l->header, l->node));
    return NETCENTRAL_OK;
}

static netcentral_status add_row(netcentral_context *ctx, const layout *l, const nci_record *row) {
    if (nci_span_is(nci_record_cell(row, l->change), "left"))
        return NETCENTRAL_OK;
    nci_node_row item = {row->line, nci_record_cell(row, l->node), nci_record_cell(row, l->side), 1,
                         nci_record_cell(row, l->query)};
    if (!item.name.length && !l->list->input->graph)
        return nci_fail_at(ctx, l->list->input->origin, row->line, "the row has no node");
    if (l->list->weighted)
        NCI_TRY(nci_records_real(ctx, l->records, nci_record_cell(row, l->weight), &item.weight));
    return nci_node_list_add(ctx, l->list, item);
}

/* Without a header, nothing says what other cells are. */
static bool has_unread_cell(const layout *l, const nci_record *row) {
    for (size_t column = 0; column < row->count; column++)
        if (column != l->node && column != l->weight && column != l->query &&
            row->cells[column].length > 0 && (column > 0 || is_data(l, 0)))
            return true;
    return false;
}

static netcentral_status read_rows(netcentral_context *ctx, layout *l, nci_records *records) {
    nci_node_list *list = l->list;
    bool one_line, first_is_data;
    NCI_TRY(is_one_line(ctx, l, &one_line));
    for (size_t i = 0; one_line && i < l->rows->count; i++)
        NCI_TRY(nci_node_list_add(ctx, list,
                                  (nci_node_row){l->rows->line, l->rows->cells[i], .weight = 1}));
    if (one_line)
        return NETCENTRAL_OK;
    if (list->may_have_edges && has_two_ends(l) && !list->config.node_column &&
        nci_records_find(records, NCI_LIST_HEADINGS) == NCI_NO_COLUMN)
        return nci_node_list_read_edges(ctx, list);
    NCI_TRY(choose_columns(ctx, l));
    list->has_ids = nci_table_input_has_ids(list->input, l->node);
    list->weighted = l->weight != NCI_NO_COLUMN;
    list->scored = list->weighted && l->weight == nci_records_find(records, "score");
    list->declared =
        list->config.node_column || nci_is_headed(l->header, l->node, NCI_LIST_HEADINGS);
    list->may_have_header = !l->header->count && !list->weighted;
    NCI_TRY(is_header_data(ctx, l, &first_is_data));
    if (first_is_data)
        NCI_TRY(add_row(ctx, l, l->header));
    bool watches = !l->header->count && !list->config.node_column;
    for (nci_record row;;) {
        NCI_TRY(nci_records_next(ctx, records, &row));
        if (!row.cells)
            return NETCENTRAL_OK;
        if (watches && !list->config.node_weight_column && has_unread_cell(l, &row)) {
            nci_notice(ctx,
                       "%s, line %" PRIu64 ": a row gives one node%s, and its other cells are "
                       "ignored; `node_column` and `node_weight_column` choose",
                       list->input->origin.name, row.line, list->weighted ? " and its weight" : "");
            watches = false;
        }
        NCI_TRY(add_row(ctx, l, &row));
    }
}

/* Whether each line is one name, although it has spaces or commas. That is so if the graph has a
 * node for one of the first such lines, or for any of them if unknown names are expected. */
static netcentral_status has_whole_lines(netcentral_context *ctx, nci_table_input *input,
                                         bool skips, bool *whole) {
    enum { HEAD_SIZE = 1 << 16, TRIES = 3 };
    nci_span head, line;
    *whole = false;
    NCI_TRY(nci_text_peek(ctx, input->text, HEAD_SIZE, &head));
    if (nci_starts_with_own_header(head))
        return NETCENTRAL_OK;
    for (int tries = 0; (tries < TRIES || skips) && !*whole && nci_span_line(&head, &line);) {
        line = nci_span_trim(line);
        NCI_TRY(nci_table_input_spell(ctx, input, (nci_span){0}, line));
        if (!strpbrk(input->name, " ,;|") || strchr("#%", input->name[0]))
            continue;
        tries++;
        NCI_TRY(nci_names_a_node(ctx, input, line, whole));
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_node_list_read_columns(netcentral_context *ctx, nci_node_list *list) {
    nci_table_input *input = list->input;
    bool whole = false, corner = false;
    if (input->text)
        NCI_TRY(nci_starts_with_corner(ctx, input->text, &corner));
    if (input->text && can_ask(input) && !list->config.node_column && !list->of_queries)
        NCI_TRY(has_whole_lines(ctx, input, list->config.skip_unknown, &whole));
    bool headed = corner || nci_picks_by_heading(list->config.node_column) ||
                  nci_picks_by_heading(list->config.node_weight_column);
    nci_records_config config = {.delimiter = whole ? "tab" : NULL,
                                 .header = headed ? 1 : NCI_AUTO,
                                 .of_results = true,
                                 .graph = input->graph};
    NCI_TRY(nci_table_input_begin(ctx, input, &config,
                                  list->of_queries ? NCI_QUERY_HEADINGS "|user|" SEED_HEADINGS
                                                                        "|" HEADER_WORDS
                                                   : HEADER_WORDS));
    layout l = {list, input->records, .header = nci_records_header(input->records),
                .query = NCI_NO_COLUMN};
    l.rows = nci_records_sample(input->records, &l.count);
    l.width = NCI_MAX(nci_records_width(input->records), l.header->count);
    return read_rows(ctx, &l, input->records);
}
