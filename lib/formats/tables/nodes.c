/* Lists of nodes, such as seeds and rankings. The names are looked up once all are read, since it
 * takes the whole list to tell a header or a vector of weights from names that the graph lacks. */
#include "formats/tables/node_list.h"

#include "base/memory.h"
#include "formats/tables/advice.h"
#include "formats/text/json.h"
#include "table/ranking.h"

#include <netcentral/graph.h>

#define OPTION(...) NCI_OPTION(nci_nodes_config, __VA_ARGS__)
const nci_option nci_nodes_options[] = {
    OPTION(node_column, NCI_TEXT, NULL, NULL,
           "column of the nodes in a list, by name or by number from 1"),
    OPTION(node_weight_column, NCI_TEXT, NULL, NULL,
           "column of the seeds' weights, or none for no column but weight or score"),
    NCI_LOOKALIKES_OPTION(nci_nodes_config),
    NCI_SKIP_UNKNOWN_OPTION(nci_nodes_config),
    {0}};

static const char *name_at(const nci_node_list *list, size_t row) {
    return list->names.bytes + (row > 0 ? list->names.ends[row - 1] : 0);
}

/* A number for each of n nodes is a vector of weights if it has fractions, or more repeats than n
 * nodes drawn at random would. A longer list counts if it has only zeros and ones, as a graph from
 * an edge list lacks its isolated nodes. */
static netcentral_status is_vector(netcentral_context *ctx, const nci_node_list *list, size_t first,
                                   bool *is) {
    enum { FEW_NODES = 20 };
    uint64_t nodes = netcentral_graph_node_count(list->input->graph);
    size_t count = list->count - first;
    *is = false;
    if (list->weighted || list->declared || list->of_queries || nodes < 3 || count < nodes)
        return NETCENTRAL_OK;
    nci_idmap values = {0};
    netcentral_status status = NETCENTRAL_OK;
    bool fits = true;
    size_t fraction = SIZE_MAX;
    for (size_t i = first; fits && !status && i < list->count; i++) {
        double value;
        fits = nci_parse_real(name_at(list, i), strlen(name_at(list, i)), &value) && value >= 0 &&
               value < 0x1p53 && (count == nodes || value <= 1);
        if (fits && value != floor(value))
            fraction = i;
        else if (fits)
            status = nci_idmap_add(ctx, &values, (uint64_t)value, &(uint32_t){0});
    }
    *is = fits && (count <= FEW_NODES ? values.count < count : 2 * values.count <= count);
    nci_idmap_free(&values);
    if (status || !fits || fraction == SIZE_MAX)
        return status;
    NCI_TRY(nci_names_a_node(ctx, list->input, nci_span_of(name_at(list, fraction)), is));
    *is = !*is;
    return NETCENTRAL_OK;
}

/* A first name that is no node, above one that is. A number is a heading only above words, where
 * pandas puts a 0. No heading recurs as a query. */
static netcentral_status starts_with_header(netcentral_context *ctx, const nci_node_list *list,
                                            bool *starts) {
    enum { TRIED_ROWS = 4 };
    nci_span first = nci_span_of(name_at(list, 0));
    *starts = list->may_have_header && list->count > 1 && !nci_is_gap(first) &&
              (!nci_is_number(first) ||
               (nci_span_is(first, "0") && !nci_is_number(nci_span_of(name_at(list, 1)))));
    *starts = *starts && !(list->of_queries && nci_has_digit(nci_text_at(&list->queries, 0)));
    for (size_t i = 1; *starts && list->of_queries && i < list->count; i++)
        *starts = list->rows[i].query != list->rows[0].query;
    bool known = false;
    if (*starts)
        NCI_TRY(nci_names_a_node(ctx, list->input, first, &known));
    size_t end = *starts && !known ? NCI_MIN(list->count, (size_t)TRIED_ROWS) : 0;
    *starts = false;
    for (size_t i = 1; i < end && !*starts; i++)
        NCI_TRY(nci_names_a_node(ctx, list->input, nci_span_of(name_at(list, i)), starts));
    return NETCENTRAL_OK;
}

static netcentral_status find_nodes(netcentral_context *ctx, nci_node_list *list) {
    nci_origin origin = list->input->origin;
    bool vector, numbers = nci_are_numbers(&list->names);
    NCI_TRY(is_vector(ctx, list, 0, &vector));
    if (!vector && list->may_have_header && !nci_is_number(nci_span_of(name_at(list, 0))))
        NCI_TRY(is_vector(ctx, list, 1, &vector));
    if (vector)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "%s looks like a vector with a weight for each node, but it must list "
                        "nodes; give a mapping from node to weight, or the columns node and weight",
                        origin.name);
    bool keeps_rows = list->of_queries || list->of_edges;
    size_t kept = 0;
    uint64_t gaps = 0, first_gap = 0;
    for (size_t i = 0; i < list->count; i++) {
        nci_listed_node row = list->rows[i];
        nci_span name = nci_span_of(name_at(list, i));
        NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
        netcentral_status status = nci_find_listed_node(ctx, list->input->graph, name.text,
                                                        list->config.merge_lookalikes, &row.id);
        bool unknown = status == NETCENTRAL_ERROR_NOT_FOUND, header = false;
        bool skips = list->config.skip_unknown && nci_is_unknown(ctx, status);
        if (unknown && !name.length)
            status = nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "the row has no node");
        if (unknown && numbers && nci_is_gap(name) && !keeps_rows) {
            first_gap = gaps++ ? first_gap : row.line;
            continue;
        }
        if (skips) { /* also a first name that could be a heading, so that none goes uncounted */
            nci_skipped_add(&list->skipped, name);
            row.unknown = true;
            list->rows[kept] = row;
            kept += keeps_rows;
            continue;
        }
        if (unknown && i == 0) {
            char cause[NCI_MESSAGE_SIZE];
            memcpy(cause, ctx->message, sizeof cause);
            NCI_TRY(starts_with_header(ctx, list, &header));
            nci_set_message(ctx, "%s", cause);
        }
        if (header) {
            nci_notice_header(ctx, origin, row.line, name);
            continue;
        }
        NCI_TRY(nci_locate_query(ctx, status, list, row));
        list->rows[kept++] = row;
    }
    list->count = kept;
    nci_notice_gaps(ctx, origin, gaps, first_gap);
    bool any = kept > (keeps_rows ? list->skipped.count : 0);
    return nci_skipped_report(ctx, &list->skipped, origin.name, any || list->may_be_empty);
}

static netcentral_status tabulate(netcentral_context *ctx, const nci_node_list *list,
                                  netcentral_result **output) {
    nci_origin origin = list->input->origin;
    if (!list->count && !list->may_be_empty)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "%s lists no node", origin.name);
    bool named = !list->input->graph && !list->has_ids, by_score = list->scored && !named;
    nci_ranking order;
    NCI_TRY(nci_ranking_init(ctx, &order, by_score ? list->count : 0));
    for (size_t i = 0; i < order.k; i++)
        nci_ranking_offer(&order, i, list->rows[i].weight);
    nci_ranking_sort(&order);

    netcentral_result *result = nci_result_new(ctx, list->count);
    uint64_t *nodes = named ? NULL : nci_result_add_nodes(ctx, result, "node");
    const char **names = named ? nci_result_add_texts(ctx, result, "node") : NULL;
    double *weights = list->weighted ? nci_result_add_reals(ctx, result, "weight") : NULL;
    for (size_t i = 0; (nodes || names) && i < list->count; i++) {
        nci_listed_node item = list->rows[by_score ? order.items[i].id : i];
        if (nodes)
            nodes[i] = item.id;
        else
            names[i] = nci_keep_span(ctx, result, nci_span_of(name_at(list, i)));
        if (weights)
            weights[i] = item.weight;
    }
    nci_ranking_free(&order);
    if (list->config.skip_unknown)
        nci_result_set_integer(ctx, result, "skipped", list->skipped.count);
    return nci_result_finish(result, output);
}

static netcentral_status read_list(netcentral_context *ctx, nci_node_list *list,
                                   netcentral_result **result) {
    nci_table_input *input = list->input;
    bool is_json = false;
    NCI_TRY(nci_table_input_open(ctx, input, NULL));
    if (input->text)
        NCI_TRY(nci_json_detect(ctx, input->text, &is_json));
    NCI_TRY((is_json ? nci_node_list_read_json : nci_node_list_read_columns)(ctx, list));
    if (input->graph && !list->has_ids && list->count > 0)
        NCI_TRY(find_nodes(ctx, list));
    if (list->of_edges && list->count > 0)
        return nci_tabulate_edges(ctx, list, result);
    return (list->of_queries ? nci_tabulate_queries : tabulate)(ctx, list, result);
}

static netcentral_status read_as(netcentral_context *ctx, nci_node_list list,
                                 const netcentral_options *options, netcentral_result **result) {
    NCI_TRY(nci_options_read(ctx, options, nci_nodes_options, &list.config));
    nci_advice advice = {.settles_header = list.input->graph != NULL};
    nci_advice_begin(ctx, &advice);
    netcentral_status status = nci_advice_end(ctx, &advice, read_list(ctx, &list, result));
    nci_texts_free(&list.names);
    nci_texts_free(&list.queries);
    nci_text_index_free(&list.query_index);
    nci_free(list.rows);
    return status;
}

netcentral_status nci_read_nodes(netcentral_context *ctx, nci_table_input *input,
                                 const netcentral_options *options, netcentral_result **result) {
    return read_as(ctx, (nci_node_list){.input = input}, options, result);
}

netcentral_status nci_read_exclusions(netcentral_context *ctx, nci_table_input *input,
                                      const netcentral_options *options,
                                      netcentral_result **result) {
    return read_as(ctx, (nci_node_list){.input = input, .may_be_empty = true}, options, result);
}

netcentral_status nci_read_ranking(netcentral_context *ctx, nci_table_input *input,
                                   const netcentral_options *options, netcentral_result **result) {
    return read_as(ctx, (nci_node_list){.input = input, .may_have_edges = true}, options, result);
}

netcentral_status nci_read_queries(netcentral_context *ctx, nci_table_input *input,
                                   const netcentral_options *options, netcentral_result **result) {
    return read_as(ctx, (nci_node_list){.input = input, .of_queries = true}, options, result);
}
