/* Tables: Arrow in and out, and attributes in batches. */
#include "faults/scenario.h"
#include "formats/tables/roles.h"
#include "support/arrow.h"
#include "support/harness.h"

#include <string.h>

static void import_table(const scenario *self) {
    (void)self;
    static const int64_t ids[] = {-1, 2, 3};
    static const int32_t offsets[] = {0, 3, 3, 7};
    static const uint8_t bits = 5;
    static arrow_source source = {.rows = 3,
                                  .columns = {{"id", "l", {NULL, ids}},
                                              {"class", "u", {&bits, offsets, "redblue"}},
                                              {"known", "b", {&bits, &bits}}},
                                  .batches = 2};
    source.unreleased = 0;
    CALL(netcentral_result_import, ctx, arrow_stream(&source), &out.result);
    REQUIRE(source.unreleased == 0);
    CALL(netcentral_result_import_array, ctx, &source.schema, arrow_batch(&source), &out.result);
    REQUIRE(source.unreleased == 1);
}

static void edge_table(const scenario *self) {
    static const int64_t ids[] = {-1, 2, 3};
    static const int32_t offsets[] = {0, 3, 5, 7};
    static arrow_source source = {.rows = 3,
                                  .columns = {{"head", "l", {NULL, ids}},
                                              {"relation", "u", {NULL, offsets, "redblue"}},
                                              {"tail",
                                               "u",
                                               {NULL, offsets,
                                                "e\xcc\x81\xc3\xa9"
                                                "ab"}}},
                                  .batches = 2};
    const netcentral_options *settings = options("%s", self->settings);
    source.unreleased = 0;
    CALL(netcentral_edge_columns, ctx, arrow_stream(&source), settings, &out.result);
    REQUIRE(source.unreleased == 0);
    CALL(netcentral_graph_from_arrow, ctx, 0, arrow_stream(&source), settings, &out.graph);
    REQUIRE(source.unreleased == 0);
}

static void interpret(const scenario *self) {
    static const uint64_t numbers[] = {3, 1};
    static arrow_source source = {
        .rows = 2, .columns = {{"node", "L", {NULL, numbers}}, {"value", "L", {NULL, numbers}}}};
    netcentral_graph *graph = graph_of(self);
    CALL(netcentral_result_import, ctx, arrow_stream(&source), &out.result);
    const netcentral_result *table = out.result;
    for (nci_role role = NCI_ROLE_NODES; role <= NCI_ROLE_SIZES; role++)
        CALL(nci_table_interpret, ctx, ALWAYS(graph), table, role, NULL, &out.result);
    CALL(netcentral_nodes_from_table, ctx, OPTIONAL(graph), table, NULL, &out.result);
    CALL(nci_table_interpret, ctx, ALWAYS(graph), table, NCI_ROLE_EXCLUSIONS, NULL, &out.result);
    const netcentral_input seeds[] = {{"from_set", NULL, table}, {0}};
    CALL(netcentral_run_input, ctx, "pagerank", graph, seeds, NULL, &out.result);
    CALL(netcentral_labels_from_table, ctx, graph, table, NULL, &out.result);
    CALL(netcentral_degrees_from_table, ctx, table, NULL, &out.result);
}

static void release_stream(void *stream) {
    ((struct ArrowArrayStream *)stream)->release(stream);
}

static void export_table(const scenario *self) {
    static struct ArrowArrayStream stream;
    netcentral_graph *graph = graph_of(self);
    CALL(netcentral_graph_neighbors, ctx, graph, 1, NETCENTRAL_OUT, &out.result);
    const netcentral_result *table = out.result;
    CALL(netcentral_result_export, ctx, table, ALWAYS(graph), &stream);
    keep(&stream, release_stream);
}

static void node_attributes(const scenario *self) {
    static const uint64_t nodes[] = {3, 1}, beyond[] = {3, UINT32_MAX};
    static const char *const keys[] = {"class", NULL}, *const unknown[] = {"no key", NULL};
    netcentral_graph *graph = graph_of(self);
    CALL(netcentral_graph_node_attributes, ctx, graph, OR_BAD(nodes, beyond), 2,
         OPTIONAL(OR_BAD(keys, unknown)), &out.result);
}

static void edge_attributes(const scenario *self) {
    static const char text[] = "graph [ node [ id 2 age 7 ] node [ id 1 ] edge [ source 1 target 2 "
                               "kind \"a\" directed 0 ] edge [ source 1 target 1 year 3 ] ]";
    static const uint64_t ends[] = {0, 1}, beyond[] = {2, 2};
    const netcentral_options *settings = options("%s", self->settings);
    CALL(netcentral_graph_parse, ctx, text, strlen(text), settings, &out.graph);
    netcentral_graph *graph = out.graph;
    CALL(netcentral_graph_edge_attributes, ctx, graph, OR_BAD(ends, beyond), ends + 1, 1, NULL,
         &out.result);
    CALL(netcentral_graph_edge_attributes, ctx, graph, NULL, NULL, NETCENTRAL_UNLIMITED, NULL,
         &out.result);
    const char *store = scratch_path("out.ncg"), *path = scratch_file("out.graphml", "old", 3);
    guard_file(path);
    CALL(netcentral_graph_save, ctx, graph, path, NULL);
    OK(netcentral_graph_save(ctx, graph, store, NULL));
    CALL(netcentral_graph_open, ctx, store, NULL, &out.graph);
    graph = out.graph;
    CALL(netcentral_graph_node_attributes, ctx, graph, NULL, NETCENTRAL_UNLIMITED, NULL,
         &out.result);
}

const scenario table_scenarios[] = {
    {import_table, ""},
    {edge_table, "count_repeats=1"},
    {edge_table, "merge_lookalikes=1 only_relation=red"},
    {interpret, ""},
    {export_table, "", MEMORY, WEIGHTED},
    {export_table, "", PAGED},
    {node_attributes, "", PAGED},
    {edge_attributes, "edge_attributes=1"},
    {edge_attributes, "edge_attributes=1 directed=1"},
    {0},
};
