/* Parquet and Arrow files, with callbacks that stand in for the library that decodes them. */
#include "faults/scenario.h"
#include "support/arrow.h"
#include "support/harness.h"

#include "base/status.h"
#include "os/file.h"

#include <string.h>

static const char magic[] = "PAR1\x15";
static const int64_t numbers[] = {3, 1, 2}, others[] = {1, 2, 0};
static arrow_source source = {.rows = 3,
                              .columns = {{"node", "l", {NULL, numbers}},
                                          {"degree", "l", {NULL, others}},
                                          {"__index_level_0__", "l", {NULL, others}}}};

static netcentral_status read_file(void *user, netcentral_context *context,
                                   const netcentral_columnar_file *file,
                                   struct ArrowArrayStream *stream) {
    (void)context;
    REQUIRE(file->format == NETCENTRAL_PARQUET && file->descriptor >= 0 && file->threads > 0);
    *stream = *arrow_stream(user);
    return NETCENTRAL_OK;
}

/* The file gets the number of rows. */
static netcentral_status write_file(void *user, netcentral_context *context,
                                    const netcentral_columnar_file *file,
                                    struct ArrowArrayStream *stream) {
    (void)user;
    struct ArrowSchema schema;
    struct ArrowArray batch;
    int64_t rows = 0;
    int code = stream->get_schema(stream, &schema);
    if (code == 0)
        schema.release(&schema);
    while (code == 0 && (code = stream->get_next(stream, &batch)) == 0 && batch.release) {
        rows += batch.length;
        batch.release(&batch);
    }
    if (code != 0)
        return netcentral_context_fail(context, NETCENTRAL_ERROR_MEMORY,
                                       stream->get_last_error(stream));
    return nci_os_write(file->descriptor, &rows, sizeof rows)
               ? NETCENTRAL_OK
               : nci_fail_errno(context, "write", "the rows");
}

static void read_graph(const scenario *self) {
    (void)self;
    netcentral_context_set_columnar(ctx, read_file, write_file, &source);
    const char *path = scratch_file("in.parquet", magic, sizeof magic);
    CALL(netcentral_graph_open, ctx, path, NULL, &out.graph);
    CALL(netcentral_graph_parse, ctx, ALWAYS(magic), sizeof magic, NULL, &out.graph);
}

static void read_tables(const scenario *self) {
    netcentral_graph *graph = graph_of(self);
    netcentral_context_set_columnar(ctx, read_file, write_file, &source);
    const char *path = scratch_file("in.parquet", magic, sizeof magic);
    CALL(netcentral_degrees_read, ctx, path, NULL, &out.result);
    CALL(netcentral_graph_annotate_from_file, ctx, graph, path, NULL, &out.graph);
    const netcentral_options *nearest = options("k=1");
    CALL(netcentral_graph_from_feature_file, ctx, path, nearest, &out.graph, NULL);
}

static void write_graph(const scenario *self) {
    netcentral_graph *graph = graph_of(self);
    netcentral_context_set_columnar(ctx, read_file, write_file, &source);
    const char *path = scratch_file("out.parquet", "old", 3);
    guard_file(path);
    CALL(netcentral_graph_save, ctx, graph, path, NULL);
}

static void write_stream(const scenario *self) {
    (void)self;
    netcentral_context_set_columnar(ctx, read_file, write_file, &source);
    const char *path = scratch_file("out.arrow", "old", 3);
    guard_file(path);
    CALL(netcentral_stream_save, ctx, arrow_stream(&source), path);
}

const scenario columnar_scenarios[] = {
    {read_graph, ""},
    {read_tables, ""},
    {write_graph, "", MEMORY, WEIGHTED},
    {write_graph, "", PAGED, DIRECTED},
    {write_stream, ""},
    {0},
};
