#include "formats/tables/label_entries.h"

#include "formats/tables/advice.h"
#include "graph/graph.h"

#include <netcentral/labels.h>

#include <stdio.h>
#include <string.h>

/* The keys for the text have a prefix, as a command line also has those of the graph's file. */
#define OPTION(...) NCI_OPTION(nci_labels_config, __VA_ARGS__)
const nci_option nci_labels_options[] = {
    OPTION(label_format, NCI_CHOICE, "auto", "auto|table|blocks|from-0|from-1",
           "a row for each node, a block of lines for each class, or classes alone in node order"),
    OPTION(node_column, NCI_TEXT, NULL, NULL, "the labels' column of nodes, by name or from 1"),
    OPTION(class_column, NCI_TEXT, NULL, NULL, "the labels' column of classes, by name or from 1"),
    OPTION(missing_class, NCI_TEXT, NULL, NULL,
           "a class that means there is none, or several, such as NA,-1"),
    NCI_LOOKALIKES_OPTION(nci_labels_config),
    OPTION(label_by, NCI_CHOICE, "auto", "auto|name|label",
           "whether the labels give nodes by name or by readable label"),
    OPTION(label_side, NCI_CHOICE, "auto", "auto|left|right",
           "the side of a bipartite graph that the labels are for"),
    OPTION(skip_unknown, NCI_BOOLEAN, "false", NULL, "leave out labels of nodes not in the graph"),
    OPTION(label_header, NCI_BOOLEAN, "auto", NULL, "whether the labels' first row is a header"),
    OPTION(label_delimiter, NCI_TEXT, NULL, NULL, "what separates the labels' columns"),
    OPTION(label_comments, NCI_TEXT, NULL, NULL,
           "the characters that start a comment among the labels, or none"),
    OPTION(label_encoding, NCI_TEXT, NULL, NULL, "the labels' character encoding"),
    {0}};

typedef netcentral_status entry_reader(netcentral_context *ctx, nci_labels_reading *reading);

static netcentral_status choose_reader(netcentral_context *ctx, nci_labels_reading *reading,
                                       entry_reader **reader) {
    const nci_labels_config *config = &reading->config;
    const nci_table_input *input = reading->input;
    bool guesses =
        config->label_format == NCI_LABELS_AUTO && !config->node_column && !config->class_column;
    bool ordered = config->label_format >= NCI_LABELS_FROM_0;
    bool blocks = input->text && config->label_format == NCI_LABELS_BLOCKS;
    if (guesses)
        NCI_TRY(nci_labels_look_ordered(ctx, reading, &ordered));
    if (guesses && !ordered && input->text && !nci_stream_has_extension(input->stream, ".csv") &&
        !nci_stream_has_extension(input->stream, ".tsv"))
        NCI_TRY(nci_labels_look_like_blocks(ctx, reading, &blocks));
    *reader = ordered  ? nci_labels_read_ordered
              : blocks ? nci_labels_read_blocks
                       : nci_labels_read_columns;
    return NETCENTRAL_OK;
}

static netcentral_status read_entries(netcentral_context *ctx, nci_labels_reading *reading,
                                      netcentral_result **labels) {
    nci_table_input *input = reading->input;
    entry_reader *reader;
    NCI_TRY(nci_table_input_open(ctx, input, reading->config.label_encoding));
    NCI_TRY(choose_reader(ctx, reading, &reader));
    NCI_TRY(reader(ctx, reading));
    NCI_TRY(nci_labels_settle_classes(ctx, reading));
    if (!reading->has_ids)
        NCI_TRY(nci_labels_find_nodes(ctx, reading));

    for (size_t i = 0; i < reading->entries.count; i++)
        if (reading->entries.items[i].class != NCI_NONE)
            return nci_label_entries_finish(ctx, &reading->entries, &input->origin, labels);
    const char *why =
        reading->entries.skipped ? " for any node of the graph" : "; each needs a node and a class";
    if (!input->text)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "the table has no labels%s", why);
    return nci_fail_at(ctx, input->origin, NCI_MAX(nci_text_line_number(input->text), 1),
                       "the file ends with no labels%s", why);
}

netcentral_status nci_read_labels(netcentral_context *ctx, nci_table_input *input,
                                  const netcentral_options *options, netcentral_result **result) {
    nci_labels_reading reading = {.input = input};
    NCI_TRY(nci_options_read(ctx, options, nci_labels_options, &reading.config));
    if (reading.config.label_side != NCI_SIDE_AUTO &&
        !nci_graph_is(input->graph, NETCENTRAL_BIPARTITE))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`label_side` needs a `bipartite` graph");

    nci_advice advice = {.of_labels = true};
    nci_advice_begin(ctx, &advice);
    netcentral_status status = nci_advice_end(ctx, &advice, read_entries(ctx, &reading, result));
    nci_label_entries_free(&reading.entries);
    nci_label_index_free(&reading.labels);
    return status;
}

static netcentral_status add_known(netcentral_context *ctx, nci_label_entries *entries,
                                   uint64_t node, const char *class) {
    return nci_label_entries_add(ctx, entries, node, (nci_span){0}, nci_span_of(class ? class : ""),
                                 0);
}

static netcentral_status check_key(netcentral_context *ctx, netcentral_graph *graph,
                                   const char *wanted) {
    char keys[256] = "";
    for (size_t index = 0;; index++) {
        const char *key;
        NCI_TRY(netcentral_graph_attribute_key(ctx, graph, index, &key));
        if (!key)
            return nci_fail(ctx, NETCENTRAL_ERROR_NOT_FOUND,
                            "the nodes have no attribute \"%s\"; they have %s", wanted,
                            index ? keys : "none");
        if (strcmp(key, wanted) == 0)
            return NETCENTRAL_OK;
        size_t used = strlen(keys);
        if (used + strlen(key) + 2 < sizeof keys)
            snprintf(keys + used, sizeof keys - used, "%s%s", used ? ", " : "", key);
    }
}

static netcentral_status collect_attribute(netcentral_context *ctx, netcentral_graph *graph,
                                           const char *key, nci_label_entries *entries,
                                           netcentral_result **labels) {
    NCI_TRY(check_key(ctx, graph, key));
    if (!nci_graph_is_numbered(graph))
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "labels from an attribute need a graph with the ids 0 to n-1; load the "
                        "graph first, or give the labels in a file");
    for (uint64_t node = 0; node < netcentral_graph_node_count(graph); node++) {
        const char *value;
        NCI_TRY(netcentral_context_poll(ctx, NULL, 0, 0));
        NCI_TRY(netcentral_graph_attribute(ctx, graph, node, key, &value));
        NCI_TRY(add_known(ctx, entries, node, value));
    }
    if (entries->count == 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "there are no labels: no node has a value for \"%s\"", key);
    return nci_label_entries_finish(ctx, entries, NULL, labels);
}

netcentral_status netcentral_labels_from_attribute(netcentral_context *ctx, netcentral_graph *graph,
                                                   const char *key, netcentral_result **labels) {
    NCI_CLEAR(labels);
    NCI_REQUIRE(ctx, graph && key && labels);
    nci_label_entries entries = {0};
    netcentral_status status = collect_attribute(ctx, graph, key, &entries, labels);
    nci_label_entries_free(&entries);
    return status;
}

static netcentral_status collect_arrays(netcentral_context *ctx, const uint64_t *nodes,
                                        const char *const *classes, size_t count,
                                        nci_label_entries *entries, netcentral_result **labels) {
    for (size_t i = 0; i < count; i++)
        NCI_TRY(add_known(ctx, entries, nodes[i], classes[i]));
    return nci_label_entries_finish(ctx, entries, NULL, labels);
}

netcentral_status netcentral_labels_from_arrays(netcentral_context *ctx, const uint64_t *nodes,
                                                const char *const *classes, size_t count,
                                                netcentral_result **labels) {
    NCI_CLEAR(labels);
    NCI_REQUIRE(ctx, labels && (count == 0 || (nodes && classes)));
    nci_label_entries entries = {0};
    netcentral_status status = collect_arrays(ctx, nodes, classes, count, &entries, labels);
    nci_label_entries_free(&entries);
    return status;
}
