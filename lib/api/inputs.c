#include "api/inputs.h"

#include "api/registry.h"
#include "base/memory.h"
#include "base/number.h"
#include "formats/tables/roles.h"
#include "formats/tables/unknown.h"
#include "os/file.h"

#include <netcentral/estimate.h>
#include <netcentral/graph.h>
#include <netcentral/labels.h>
#include <netcentral/nodes.h>
#include <netcentral/save.h>

#include <stdio.h>
#include <string.h>

static const netcentral_options *options_for(const nci_request *request, const nci_input *input) {
    const nci_option *table = nci_input_options(input->type);
    return table ? nci_request_options(request, table) : NULL;
}

netcentral_status netcentral_nodes_from_arrays(netcentral_context *ctx, const uint64_t *nodes,
                                               const double *weights, size_t count,
                                               netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, (nodes || count == 0) && result);
    netcentral_result *made = nci_result_new(ctx, count);
    uint64_t *ids = nci_result_add_nodes(ctx, made, "node");
    double *shares = weights ? nci_result_add_reals(ctx, made, "weight") : NULL;
    if (ids && count > 0)
        memcpy(ids, nodes, count * sizeof *ids);
    if (shares)
        memcpy(shares, weights, count * sizeof *shares);
    return nci_result_finish(made, result);
}

static netcentral_status find_nodes(netcentral_context *ctx, const nci_request *request,
                                    const char *input, netcentral_result **table) {
    nci_named_nodes_config config;
    NCI_TRY(nci_request_config(ctx, request, nci_named_nodes_options, &config));
    size_t count = 0, kept = 0;
    for (const netcentral_input *value = request->inputs; value->name; value++)
        count += strcmp(value->name, input) == 0;
    netcentral_result *made = nci_result_new(ctx, count);
    uint64_t *ids = nci_result_add_nodes(ctx, made, "node");
    if (!ids)
        return nci_result_finish(made, table);
    netcentral_status status = NETCENTRAL_OK;
    nci_skipped skipped = {0};
    const char *merging = nci_request_option(request, "merge_lookalikes");
    bool merges = merging && nci_span_is(nci_span_of(merging), "true|yes|1");
    for (const netcentral_input *value = request->inputs; value->name && !status; value++) {
        if (strcmp(value->name, input) != 0)
            continue;
        status = merges || config.skip_unknown
                     ? nci_find_listed_node(ctx, request->graph, value->text, merges, &ids[kept])
                     : netcentral_graph_find_node(ctx, request->graph, value->text, &ids[kept]);
        kept += status == NETCENTRAL_OK;
        if (config.skip_unknown && nci_is_unknown(ctx, status)) {
            nci_skipped_add(&skipped, nci_span_of(value->text));
            status = NETCENTRAL_OK;
        }
    }
    char key[NCI_NUMBER_SIZE];
    snprintf(key, sizeof key, "`%s`", input);
    if (!status)
        status = nci_skipped_report(ctx, &skipped, key, kept > 0);
    nci_result_truncate(made, kept);
    if (config.skip_unknown)
        nci_result_set_integer(ctx, made, "skipped", skipped.count);
    return nci_result_finish_if(status, made, table);
}

/* One CLASS=SIZE of a list. A class may itself hold "=". */
static bool parse_size(const char *item, size_t length, size_t *name_length, double *size) {
    size_t start = length;
    while (start > 0 && item[start - 1] != '=')
        start--;
    *name_length = start - 1;
    size_t blanks = start > 0 ? strspn(item + start, " ") : 0;
    return start > 0 && nci_parse_real(item + start + blanks, length - start - blanks, size);
}

static netcentral_status parse_sizes(netcentral_context *ctx, const netcentral_input *value,
                                     netcentral_result **table) {
    size_t count = 1;
    for (const char *at = value->text; *at; at++)
        count += *at == ',';
    netcentral_result *made = nci_result_new(ctx, count);
    const char **classes = nci_result_add_texts(ctx, made, "class");
    double *sizes = nci_result_add_reals(ctx, made, "size");
    netcentral_status status = NETCENTRAL_OK;
    const char *item = value->text;
    for (size_t i = 0; sizes && i < count && !status; i++) {
        item += strspn(item, " ");
        size_t length = strcspn(item, ","), name_length;
        if (parse_size(item, length, &name_length, &sizes[i]))
            classes[i] = nci_result_keep_bytes(ctx, made, item, name_length);
        else
            status = nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                              "`%s` takes a file, CLASS=SIZE,CLASS=SIZE, equal, labels or truth; "
                              "\"%s\" is none of these",
                              value->name, value->text);
        item += length + 1;
    }
    return nci_result_finish_if(status, made, table);
}

/* The options that say what a class means hold for an attribute too. */
static netcentral_status read_attribute(netcentral_context *ctx, const nci_request *request,
                                        const char *key, netcentral_result **table) {
    static const char *const keys[] = {"missing_class", "merge_lookalikes"};
    netcentral_result *written = NULL;
    netcentral_options *options;
    NCI_TRY(netcentral_options_new(ctx, &options));
    netcentral_status status = netcentral_labels_from_attribute(ctx, request->graph, key, &written);
    for (size_t i = 0; !status && i < NCI_LENGTH(keys); i++)
        if (nci_request_option(request, keys[i]))
            status = netcentral_options_set_text(ctx, options, keys[i],
                                                 nci_request_option(request, keys[i]));
    if (!status)
        status = netcentral_labels_from_table(ctx, request->graph, written, options, table);
    netcentral_result_free(written);
    netcentral_options_free(options);
    return status;
}

static nci_role role_of(const nci_input *input) {
    return input->type == NCI_LABELS             ? NCI_ROLE_LABELS
           : input->type == NCI_DEGREES          ? NCI_ROLE_DEGREES
           : input->type == NCI_CLASS_SIZES      ? NCI_ROLE_SIZES
           : input->type == NCI_QUERIES          ? NCI_ROLE_QUERIES
           : input->flags & NCI_OR_EDGES         ? NCI_ROLE_RANKING
           : strcmp(input->name, "exclude") == 0 ? NCI_ROLE_EXCLUSIONS
                                                 : NCI_ROLE_NODES;
}

static netcentral_status read_text(netcentral_context *ctx, const nci_request *request,
                                   const nci_input *input, const netcentral_input *value,
                                   const netcentral_options *options, netcentral_result **table) {
    netcentral_graph *graph = input->type == NCI_NAMES ? NULL : request->graph;
    switch (input->type) {
    case NCI_NODE:
        return find_nodes(ctx, request, value->name, table);
    case NCI_LABELS:
        return netcentral_labels_read(ctx, graph, value->text, options, table);
    case NCI_ATTRIBUTE:
        return read_attribute(ctx, request, value->text, table);
    case NCI_DEGREES:
        return netcentral_degrees_read(ctx, value->text, options, table);
    case NCI_CLASS_SIZES:
        return nci_os_path_info(value->text, &(nci_file_info){0})
                   ? netcentral_labels_read_sizes(ctx, value->text, table)
                   : parse_sizes(ctx, value, table);
    default:
        return nci_table_read(ctx, graph, value->text, role_of(input), options, table);
    }
}

static netcentral_status interpret(netcentral_context *ctx, const nci_request *request,
                                   const nci_input *input, const netcentral_input *value,
                                   const netcentral_options *options, netcentral_result **table) {
    if (input->type == NCI_NAMES &&
        netcentral_result_type(value->table, "node") == NETCENTRAL_TYPE_NODE)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "`%s` takes names, since the ids of another graph may differ; "
                        "netcentral_result_export gives them",
                        value->name);
    if ((input->type == NCI_NODE || input->type == NCI_NODES) &&
        netcentral_result_rows(value->table) == 0)
        return netcentral_nodes_from_arrays(ctx, NULL, NULL, 0, table);
    return nci_table_interpret(ctx, input->type == NCI_NAMES ? NULL : request->graph, value->table,
                               role_of(input), options, table);
}

static bool gives_labels(const nci_input *input) {
    return input->type == NCI_LABELS || input->type == NCI_ATTRIBUTE;
}

/* A copy, since a list without weights must not take them from the seeds that are read after it. */
static netcentral_status options_for_reading(netcentral_context *ctx, const nci_request *request,
                                             const nci_input *input, netcentral_options **copy) {
    const netcentral_options *given = options_for(request, input);
    const char *key;
    NCI_TRY(netcentral_options_new(ctx, copy));
    for (size_t i = 0; (key = netcentral_options_key(given, i)); i++)
        NCI_TRY(netcentral_options_set_text(ctx, *copy, key, netcentral_options_get(given, key)));
    if (input->type == NCI_NODES && !(input->flags & NCI_WITH_WEIGHTS))
        return netcentral_options_set_text(ctx, *copy, "node_weight_column", "none");
    return NETCENTRAL_OK;
}

static netcentral_status read_input(netcentral_context *ctx, nci_request *request,
                                    const netcentral_input *value, netcentral_result **table) {
    const nci_input *input = nci_job_input(request->job, value->name);
    netcentral_options *options;
    netcentral_status status = options_for_reading(ctx, request, input, &options);
    if (!status)
        status = (value->table ? interpret : read_text)(ctx, request, input, value, options, table);
    netcentral_options_free(options);
    NCI_TRY(status);
    for (size_t i = 0; gives_labels(input) && request->inputs[i].name; i++)
        if (&request->inputs[i] != value && request->tables_read[i] &&
            gives_labels(nci_job_input(request->job, request->inputs[i].name)))
            NCI_TRY(nci_compare_class_spellings(ctx, request->tables_read[i], *table));
    return NETCENTRAL_OK;
}

netcentral_status nci_read_input(netcentral_context *ctx, nci_request *request,
                                 const netcentral_input *value, const netcentral_result **table) {
    *table = NULL;
    if (!value)
        return NETCENTRAL_OK;
    netcentral_result **kept = &request->tables_read[value - request->inputs];
    if (!*kept)
        NCI_TRY(read_input(ctx, request, value, kept));
    *table = *kept;
    return NETCENTRAL_OK;
}

static netcentral_status read_attributes(netcentral_context *ctx, nci_request *request,
                                         const netcentral_options *options) {
    const char **keys;
    NCI_TRY(nci_request_texts(ctx, request, "feature_attribute", &keys));
    netcentral_status status =
        netcentral_features_from_attributes(ctx, request->graph, keys, options, &request->features);
    nci_free((const void *)keys);
    return status;
}

netcentral_status nci_read_features(netcentral_context *ctx, nci_request *request) {
    const netcentral_input *value = nci_request_value(request, "features", 0);
    const netcentral_options *options =
        nci_request_options(request, nci_input_options(NCI_NODE_FEATURES));
    netcentral_graph *graph = request->graph;
    if (!value)
        return nci_request_has(request, "feature_attribute")
                   ? read_attributes(ctx, request, options)
                   : NETCENTRAL_OK;
    NCI_TRY(
        value->table
            ? netcentral_features_from_table(ctx, graph, value->table, options, &request->features)
            : netcentral_features_read(ctx, graph, value->text, options, &request->features));
    request->graph = netcentral_features_graph(request->features);
    return NETCENTRAL_OK;
}

netcentral_status nci_write_output(netcentral_context *ctx, nci_request *request,
                                   const char *output, netcentral_graph *graph,
                                   const netcentral_result *labels) {
    const nci_input *input = nci_job_input(request->job, output);
    const char *path = nci_request_value(request, output, 0)->text;
    if (input->type == NCI_GRAPH_OUTPUT)
        return netcentral_graph_save(ctx, graph, path, options_for(request, input));
    return netcentral_labels_write_blocks(ctx, graph, labels, path, NULL);
}
