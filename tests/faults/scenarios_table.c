/* Tables: Arrow in and out, and attributes in batches. */
#include "faults/scenario.h"
#include "support/arrow.h"
#include "support/harness.h"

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

const scenario table_scenarios[] = {
    {import_table, ""}, {export_table, "", MEMORY, WEIGHTED}, {export_table, "", PAGED}, {0}};
