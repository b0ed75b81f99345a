/* Degree lists, degree histograms and the saved results of searches. */
#include "base/histogram.h"
#include "base/memory.h"
#include "formats/tables/degree_columns.h"
#include "formats/tables/degree_pairs.h"
#include "formats/tables/lookup.h"
#include "formats/text/json.h"

extern const nci_option nci_degrees_options[];
const nci_option nci_degrees_options[] = {
    NCI_OPTION(nci_degrees_config, degree_column, NCI_TEXT, NULL, NULL,
               "the column of degrees, by name or by number from 1"),
    NCI_OPTION(nci_degrees_config, count_column, NCI_TEXT, NULL, NULL,
               "the column that says how many nodes have each"),
    NCI_OPTION_GROUP(nci_degrees_config, table, nci_records_options),
    {0},
};

typedef struct degree_list {
    nci_origin origin;
    nci_histogram histogram;
    double last;
    bool rises, names_nodes;
    double nodes, requests, recall; /* from a search's summary, or 0 */
    bool adaptive;                  /* its method */
    nci_number_pair *pairs;         /* the rows, while their meaning is open */
    size_t pair_count, pair_capacity;
} degree_list;

static netcentral_status add_degree(netcentral_context *ctx, degree_list *list, uint64_t line,
                                    double degree, double count) {
    if (!isfinite(degree) || degree < 0)
        return nci_fail_at(ctx, list->origin, line, "a degree cannot be %g", degree);
    if (!(count >= 0) || count != floor(count))
        return nci_fail_at(ctx, list->origin, line, "a count is a whole number, not %g", count);
    if (list->histogram.mass + count > 0x1p53)
        return nci_fail_at(ctx, list->origin, line, "the counts add up to more than 2^53");
    list->rises |= list->histogram.mass > 0 && degree > list->last;
    list->last = degree;
    return nci_histogram_add(ctx, &list->histogram, degree, count, 1);
}

/* In JSON a row is an object, or a number alone. */
typedef struct json_row {
    double degree, count;
    bool names_node;
} json_row;

static netcentral_status read_json_cell(nci_json *json, const char *key, void *user) {
    json_row *cells = user;
    if (strcmp(key, "degree") == 0)
        return nci_json_number(json, &cells->degree);
    cells->names_node |= strcmp(key, "node") == 0;
    return strcmp(key, "count") == 0 ? nci_json_number(json, &cells->count) : nci_json_skip(json);
}

static netcentral_status read_json_row(nci_json *json, void *user) {
    degree_list *list = user;
    uint64_t line = json->line;
    json_row cells = {.degree = NAN, .count = 1};
    NCI_TRY(json->token == '{' ? nci_json_object(json, read_json_cell, &cells)
                               : nci_json_number(json, &cells.degree));
    if (isnan(cells.degree))
        return nci_text_fail_at(json->ctx, json->text, line, "this row has no \"degree\"");
    list->names_nodes |= cells.names_node;
    return add_degree(json->ctx, list, line, cells.degree, cells.count);
}

static netcentral_status read_bounded(nci_json *json, const char *key, double most, double *value) {
    if (nci_json_is(json, NCI_JSON_WORD, "null"))
        return nci_json_skip(json);
    uint64_t line = json->line;
    NCI_TRY(nci_json_number(json, value));
    if (!(*value >= 0 && *value <= most))
        return nci_text_fail_at(json->ctx, json->text, line, "\"%s\" cannot be %g", key, *value);
    return NETCENTRAL_OK;
}

static netcentral_status read_json_scalar(nci_json *json, const char *key, void *user) {
    degree_list *list = user;
    if (strcmp(key, "nodes") == 0)
        return read_bounded(json, key, 0x1p63, &list->nodes);
    if (strcmp(key, "requests") == 0)
        return read_bounded(json, key, 0x1p63, &list->requests);
    if (strcmp(key, "recall_estimate") == 0)
        return read_bounded(json, key, 1, &list->recall);
    list->adaptive |= strcmp(key, "method") == 0 && nci_json_is(json, NCI_JSON_STRING, "adaptive");
    return nci_json_skip(json);
}

static netcentral_status keep_pair(netcentral_context *ctx, degree_list *list,
                                   nci_number_pair pair) {
    if (!isfinite(pair.first) || !isfinite(pair.second))
        return nci_fail_at(ctx, list->origin, pair.line, "a degree or a count cannot be %g",
                           isfinite(pair.first) ? pair.second : pair.first);
    NCI_TRY(NCI_RESERVE(ctx, list->pairs, list->pair_capacity, list->pair_count + 1));
    list->pairs[list->pair_count++] = pair;
    return NETCENTRAL_OK;
}

/* Gives the message that a shape calls for, and leaves a sure one. */
static netcentral_status settle_shape(netcentral_context *ctx, const nci_degree_layout *columns,
                                      nci_origin origin, nci_pair_shape *shape) {
    size_t first = columns->degree + 1, second = columns->count + 1;
    bool of_histogram = *shape == NCI_HISTOGRAM || *shape == NCI_LIKELY_HISTOGRAM;
    bool of_nodes = *shape == NCI_NODE_DEGREES || *shape == NCI_LIKELY_NODE_DEGREES;
    if (columns->doubt == NCI_INDEX_IS_DEGREE && *shape != NCI_HISTOGRAM) {
        if (of_nodes) {
            *shape = NCI_NODE_DEGREES;
            return NETCENTRAL_OK;
        }
        *shape = NCI_LIKELY_NODE_DEGREES;
    }
    if (*shape == NCI_UNKNOWN_PAIRS)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s: cannot tell whether a row is a node and its degree, or a degree and "
                        "its count; give `degree_column=%zu` for the first, or `count_column=%zu` "
                        "for the second",
                        origin.name, second, second);
    if (*shape == NCI_LIKELY_NODE_DEGREES)
        nci_notice(ctx,
                   "%s: a row is taken for a node and its degree; for a degree and its count, "
                   "give `degree_column=%zu` and `count_column=%zu`",
                   origin.name, first, second);
    else if (*shape == NCI_COUNTS_FIRST)
        nci_notice(ctx,
                   "%s: a row is taken for a count and its degree; `degree_column` and "
                   "`count_column` settle that",
                   origin.name);
    else if (of_histogram && (*shape != NCI_HISTOGRAM || columns->doubt == NCI_INDEX_IS_DEGREE))
        nci_notice(ctx,
                   "%s: a row is taken for a degree and its count; for a node and its degree, "
                   "give `degree_column=%zu`",
                   origin.name, second);
    return NETCENTRAL_OK;
}

static netcentral_status add_pairs(netcentral_context *ctx, const nci_degree_layout *columns,
                                   degree_list *list) {
    nci_pair_shape shape = nci_shape_of_pairs(list->pairs, list->pair_count);
    bool uncounted = columns->doubt == NCI_OTHER_IS_COUNT && shape != NCI_HISTOGRAM &&
                     shape != NCI_LIKELY_HISTOGRAM;
    if (columns->doubt != NCI_OTHER_IS_COUNT)
        NCI_TRY(settle_shape(ctx, columns, list->origin, &shape));
    else if (uncounted)
        nci_notice_uncounted(ctx, list->origin);
    else
        nci_notice(ctx,
                   "%s: the counts are taken from column %zu; `degree_column` alone takes none",
                   list->origin.name, columns->count + 1);
    for (const nci_number_pair *pair = list->pairs; pair < list->pairs + list->pair_count; pair++) {
        double degree = pair->first, count = pair->second;
        if (uncounted)
            count = 1;
        else if (shape == NCI_COUNTS_FIRST)
            degree = pair->second, count = pair->first;
        else if (shape == NCI_NODE_DEGREES || shape == NCI_LIKELY_NODE_DEGREES)
            degree = pair->second, count = 1;
        NCI_TRY(add_degree(ctx, list, pair->line, degree, count));
    }
    return NETCENTRAL_OK;
}

static netcentral_status read_row(netcentral_context *ctx, const nci_records *records,
                                  const nci_degree_layout *columns, size_t most_cells,
                                  const nci_record *row, degree_list *list) {

    if (row->count > most_cells)
        return nci_fail_at(ctx, list->origin, row->line, "%zu cells, where other rows have %zu",
                           row->count, most_cells);
    double degree, count = 1;
    if (columns->count != NCI_NO_COLUMN)
        NCI_TRY(nci_records_real(ctx, records, nci_record_cell(row, columns->count), &count));
    size_t end = columns->single_row ? row->count : columns->degree + 1;
    for (size_t column = columns->degree; column < end; column++) {
        NCI_TRY(nci_records_real(ctx, records, nci_record_cell(row, column), &degree));
        NCI_TRY(columns->doubt ? keep_pair(ctx, list, (nci_number_pair){degree, count, row->line})
                               : add_degree(ctx, list, row->line, degree, count));
    }
    return NETCENTRAL_OK;
}

static netcentral_status read_rows(netcentral_context *ctx, nci_records *records,
                                   const nci_degrees_config *config, degree_list *list) {
    nci_degree_layout columns;
    NCI_TRY(nci_find_degree_columns(ctx, records, config, &columns));
    list->names_nodes = columns.node != NCI_NO_COLUMN;
    bool by_position = nci_records_header(records)->count == 0 && !config->degree_column;
    size_t most_cells = by_position ? nci_records_width(records) : SIZE_MAX;
    for (;;) {
        nci_record row;
        NCI_TRY(nci_records_next(ctx, records, &row));
        if (!row.cells)
            return list->pair_count > 0 ? add_pairs(ctx, &columns, list) : NETCENTRAL_OK;
        NCI_TRY(read_row(ctx, records, &columns, most_cells, &row, list));
    }
}

/* The scalars of a search that read_json_scalar takes from its file. */
static void take_summary(const netcentral_result *table, degree_list *list) {
    const char *method = netcentral_result_text(table, "method");
    list->nodes = (double)netcentral_result_integer(table, "nodes");
    list->requests = (double)netcentral_result_integer(table, "requests");
    list->recall = netcentral_result_real(table, "recall_estimate");
    list->adaptive = method && strcmp(method, "adaptive") == 0;
}

static netcentral_status read_list(netcentral_context *ctx, nci_table_input *input,
                                   const nci_degrees_config *config, degree_list *list) {
    bool is_json = false;
    NCI_TRY(nci_table_input_open(ctx, input, config->table.encoding));
    list->origin = input->origin;
    if (input->text)
        NCI_TRY(nci_json_detect(ctx, input->text, &is_json));
    else
        take_summary(input->table, list);
    if (is_json)
        return nci_json_read_result(ctx, input->text, read_json_row, read_json_scalar, list);
    nci_records_config table = config->table;
    bool corner = false;
    if (input->text && table.header == NCI_AUTO)
        NCI_TRY(nci_starts_with_corner(ctx, input->text, &corner));
    table.header = corner ? 1 : table.header;
    NCI_TRY(nci_table_input_begin(
        ctx, input, &table, NCI_DEGREE_HEADINGS "|" NCI_COUNT_HEADINGS "|" NCI_OWNER_HEADINGS));
    return read_rows(ctx, input->records, config, list);
}

static netcentral_result *tabulate(netcentral_context *ctx, degree_list *list) {
    nci_histogram *histogram = &list->histogram;
    nci_histogram_sort(histogram);
    double zeros = histogram->mass;
    for (size_t i = 0; i < histogram->count; i++)
        zeros -= histogram->levels[i].mass;

    size_t rows = histogram->count + (zeros > 0);
    netcentral_result *result = nci_result_new(ctx, rows);
    double *degree = nci_result_add_reals(ctx, result, "degree");
    uint64_t *count = nci_result_add_integers(ctx, result, "count");
    for (size_t i = 0; i < rows && degree && count; i++) {
        degree[i] = i < histogram->count ? histogram->levels[i].value : 0;
        count[i] = (uint64_t)(i < histogram->count ? histogram->levels[i].mass : zeros);
    }
    nci_result_set_boolean(ctx, result, "ranked", list->names_nodes && !list->rises);
    if (list->nodes > 0)
        nci_result_set_integer(ctx, result, "nodes", (uint64_t)list->nodes);
    if (list->recall > 0)
        nci_result_set_real(ctx, result, "found", list->recall);
    if (list->recall > 0 && list->adaptive && list->requests >= 2)
        nci_result_set_integer(ctx, result, "spent", (uint64_t)list->requests);
    return result;
}

static netcentral_status read_degrees(netcentral_context *ctx, nci_table_input *input,
                                      const nci_degrees_config *config, degree_list *list,
                                      netcentral_result **result) {
    NCI_TRY(read_list(ctx, input, config, list));
    if (list->histogram.mass == 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "too little data: %s has no degrees",
                        input->origin.name);
    return nci_result_finish(tabulate(ctx, list), result);
}

netcentral_status nci_read_degrees(netcentral_context *ctx, nci_table_input *input,
                                   const netcentral_options *options, netcentral_result **result) {
    nci_degrees_config config = {.table.of_results = true};
    NCI_TRY(nci_options_read(ctx, options, nci_degrees_options, &config));
    degree_list list = {0};
    netcentral_status status = read_degrees(ctx, input, &config, &list, result);
    nci_histogram_free(&list.histogram);
    nci_free(list.pairs);
    return status;
}
