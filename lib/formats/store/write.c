/* A graph into a store. Rows that are not lent as arrays are streamed, block by block. */
#include "formats/graph/writer.h"

#include "base/memory.h"
#include "formats/store/writer.h"

/* The kinds of one direction. */
typedef struct row_kinds {
    nci_section_kind offsets, targets, weights;
} row_kinds;

typedef struct stream_job {
    nci_store_writer *writer;
    row_kinds kinds;
    uint64_t arcs, loops;
    uint32_t *in_degrees; /* counted if not NULL */
} stream_job;

static netcentral_status append_block(netcentral_context *ctx, void *user, const nci_block *block,
                                      size_t worker) {
    (void)ctx;
    (void)worker;
    stream_job *job = user;
    uint64_t first = block->offsets[0];
    size_t count = (size_t)(block->offsets[block->count] - first);
    for (uint32_t i = 0; i < block->count; i++) {
        uint64_t end = job->arcs + (block->offsets[i + 1] - first);
        NCI_TRY(nci_store_append(job->writer, job->kinds.offsets, &end, sizeof end));
        for (uint64_t arc = block->offsets[i]; arc < block->offsets[i + 1]; arc++)
            job->loops += block->targets[arc] == block->first + i;
    }
    job->arcs += count;
    if (count == 0)
        return NETCENTRAL_OK;
    for (size_t i = 0; job->in_degrees && i < count; i++)
        job->in_degrees[block->targets[first + i]]++;
    if (block->weights)
        NCI_TRY(nci_store_append(job->writer, job->kinds.weights, block->weights + first,
                                 count * sizeof(double)));
    return nci_store_append(job->writer, job->kinds.targets, block->targets + first,
                            count * sizeof(uint32_t));
}

/* Both ways give the same bytes. */
static netcentral_status stream_rows(netcentral_context *ctx, const nci_rows *rows, bool weighted,
                                     stream_job *job) {
    NCI_TRY(nci_store_begin(job->writer, job->kinds.targets));
    NCI_TRY(nci_store_begin(job->writer, job->kinds.offsets));
    if (weighted)
        NCI_TRY(nci_store_begin(job->writer, job->kinds.weights));
    NCI_TRY(nci_store_append(job->writer, job->kinds.offsets, &job->arcs, sizeof job->arcs));
    NCI_TRY(nci_rows_sweep_in_order(ctx, rows, "writing", append_block, job));
    NCI_TRY(nci_store_end(job->writer, job->kinds.targets));
    NCI_TRY(nci_store_end(job->writer, job->kinds.offsets));
    return weighted ? nci_store_end(job->writer, job->kinds.weights) : NETCENTRAL_OK;
}

static netcentral_status put_rows(const nci_csr *csr, bool weighted, const stream_job *job) {
    size_t n = (size_t)csr->node_count, m = (size_t)csr->arc_count;
    NCI_TRY(nci_store_put(job->writer, job->kinds.targets, csr->targets, m * sizeof(uint32_t)));
    NCI_TRY(
        nci_store_put(job->writer, job->kinds.offsets, csr->offsets, (n + 1) * sizeof(uint64_t)));
    return weighted
               ? nci_store_put(job->writer, job->kinds.weights, csr->weights, m * sizeof(double))
               : NETCENTRAL_OK;
}

static netcentral_status write_out_rows(netcentral_context *ctx, const nci_saved_graph *saved,
                                        nci_store_writer *writer, uint64_t *loops) {
    stream_job job = {.writer = writer,
                      .kinds = {NCI_SECTION_OFFSETS, NCI_SECTION_TARGETS, NCI_SECTION_WEIGHTS}};
    const nci_parts *parts = nci_graph_parts(saved->graph);
    netcentral_status status;
    if (parts) {
        *loops = parts->facts.counted ? parts->facts.self_loops : nci_csr_count_loops(&parts->out);
        status = put_rows(&parts->out, saved->weighted, &job);
    } else {
        if (saved->directed && !(job.in_degrees = NCI_NEW(ctx, uint32_t, saved->node_count)))
            return NETCENTRAL_ERROR_MEMORY;
        status = stream_rows(ctx, &saved->rows, saved->weighted, &job);
        *loops = job.loops;
    }
    if (status == NETCENTRAL_OK && saved->directed)
        status = nci_store_put(writer, NCI_SECTION_IN_DEGREES,
                               parts ? parts->in_degrees : job.in_degrees,
                               saved->node_count * sizeof(uint32_t));
    nci_free(job.in_degrees);
    return status;
}

static netcentral_status write_in_rows(netcentral_context *ctx, const nci_saved_graph *saved,
                                       nci_store_writer *writer) {
    stream_job job = {
        .writer = writer,
        .kinds = {NCI_SECTION_IN_OFFSETS, NCI_SECTION_IN_TARGETS, NCI_SECTION_IN_WEIGHTS}};
    nci_rows rows;
    netcentral_status status = nci_rows_open(ctx, saved->graph, NCI_VIEW_IN, &rows);
    if (status == NETCENTRAL_OK)
        status = rows.csr.offsets ? put_rows(&rows.csr, saved->weighted, &job)
                                  : stream_rows(ctx, &rows, saved->weighted, &job);
    nci_rows_close(&rows);
    return status;
}

static netcentral_status fill(netcentral_context *ctx, const nci_saved_graph *saved, bool transpose,
                              nci_store_writer *writer) {
    nci_store_summary summary = {.flags = netcentral_graph_flags(saved->graph),
                                 .left_count = saved->left_count,
                                 .repeats = saved->graph->facts.repeats,
                                 .first_name = saved->names.first};
    NCI_TRY(write_out_rows(ctx, saved, writer, &summary.self_loops));
    if (transpose)
        NCI_TRY(write_in_rows(ctx, saved, writer));
    NCI_TRY(nci_store_put_names(writer, &saved->names, saved->node_count));
    NCI_TRY(nci_store_put_attributes(ctx, writer, saved->attributes, saved->attribute_count,
                                     saved->node_count));
    return nci_store_commit(writer, &summary);
}

netcentral_status nci_write_store(netcentral_context *ctx, const nci_saved_graph *saved,
                                  const nci_save_plan *plan, const char *path) {
    nci_store_writer *writer;
    netcentral_status status = nci_store_create(ctx, path, plan->packing, &writer);
    if (status == NETCENTRAL_OK)
        status = fill(ctx, saved, plan->transpose, writer);
    nci_store_writer_free(writer);
    return status;
}
