/* The public calls that read features from a file, a table or attributes. */
#include "formats/features/sources.h"

#include "base/memory.h"
#include "formats/tables/advice.h"
#include "formats/tables/features.h"
#include "formats/tables/lookup.h"

#include <netcentral/attributes.h>

/* The keys have a prefix, as a command line also has those of the graph and of the labels. */
#define OPTION(...) NCI_OPTION(nci_node_features_config, __VA_ARGS__)
const nci_option nci_node_features_options[] = {
    OPTION(feature_node_column, NCI_TEXT, NULL, NULL,
           "the features' column of nodes, by name or from 1, or none"),
    OPTION(feature_first_node, NCI_INTEGER, "auto", "[0, 1e15]",
           "without such a column, the name of the first row's node; auto is 0"),
    OPTION(feature_ignore, NCI_TEXT, NULL, NULL, "columns that are no features, as a,b,c"),
    OPTION(feature_categories, NCI_TEXT, NULL, NULL,
           "columns that are categories whatever they look like, as a,b,c"),
    OPTION(feature_header, NCI_BOOLEAN, "auto", NULL,
           "whether the features' first row is a header"),
    NCI_LOOKALIKES_OPTION(nci_node_features_config),
    {0}};

static netcentral_status read_source(netcentral_context *ctx, nci_feature_loader *loader,
                                     nci_feature_table *table) {
    nci_table_input *input = &table->input;
    bool is_npy = false;
    NCI_TRY(nci_feature_loader_begin(ctx, loader));
    if (input->path) {
        NCI_TRY(nci_feature_input_open(ctx, input, &is_npy));
        loader->name = nci_stream_name(input->stream);
        if (is_npy || input->stream->zip)
            return nci_features_read_numpy(ctx, loader, table->config, input->stream);
    }
    NCI_TRY(nci_table_input_open(ctx, input, NULL));
    if (!input->path)
        input->origin.name = table->of_attributes ? "the attributes" : "the table of features";
    loader->name = input->origin.name;
    return nci_features_read_table(ctx, loader, table);
}

static netcentral_status read_features(netcentral_context *ctx, nci_feature_table table,
                                       const netcentral_options *options,
                                       netcentral_features **features) {
    nci_node_features_config config;
    NCI_TRY(nci_options_read(ctx, options, nci_node_features_options, &config));
    table.config = &config;
    nci_feature_loader loader = {.graph = table.input.graph, .merges = config.merge_lookalikes};
    nci_advice advice = {.of_features = true};
    nci_advice_begin(ctx, &advice);
    netcentral_status status = nci_advice_end(ctx, &advice, read_source(ctx, &loader, &table));
    status = nci_feature_loader_end(ctx, &loader, status, features);
    nci_free(table.roles);
    nci_table_input_close(&table.input);
    return status;
}

netcentral_status netcentral_features_read(netcentral_context *ctx, netcentral_graph *graph,
                                           const char *path, const netcentral_options *options,
                                           netcentral_features **features) {
    NCI_CLEAR(features);
    NCI_REQUIRE(ctx, path && features);
    return read_features(ctx, (nci_feature_table){.input = {.path = path, .graph = graph}}, options,
                         features);
}

netcentral_status netcentral_features_from_table(netcentral_context *ctx, netcentral_graph *graph,
                                                 const netcentral_result *table,
                                                 const netcentral_options *options,
                                                 netcentral_features **features) {
    NCI_CLEAR(features);
    NCI_REQUIRE(ctx, table && features);
    return read_features(ctx, (nci_feature_table){.input = {.table = table, .graph = graph}},
                         options, features);
}

netcentral_status netcentral_features_from_attributes(netcentral_context *ctx,
                                                      netcentral_graph *graph,
                                                      const char *const *keys,
                                                      const netcentral_options *options,
                                                      netcentral_features **features) {
    NCI_CLEAR(features);
    NCI_REQUIRE(ctx, graph && keys && keys[0] && features);
    netcentral_result *values;
    NCI_TRY(
        netcentral_graph_node_attributes(ctx, graph, NULL, NETCENTRAL_UNLIMITED, keys, &values));
    nci_feature_table table = {.input = {.table = values, .graph = graph}, .of_attributes = true};
    netcentral_status status = read_features(ctx, table, options, features);
    netcentral_result_free(values);
    return status;
}
