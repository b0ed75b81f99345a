/* The index of the lists, their decoders, and scans of all of them. */
#include "storage/bvgraph/lists.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "os/file.h"

enum { TASK_NODES = 1 << 14 };

netcentral_status nci_bv_new(netcentral_context *ctx, const char *stem, bool in_memory,
                             nci_bv_lists **made) {
    nci_bv_lists *lists = *made = NCI_NEW(ctx, nci_bv_lists, 1);
    if (!lists)
        return NETCENTRAL_ERROR_MEMORY;
    nci_mutex_init(&lists->idle_lock);
    lists->in_memory = in_memory;
    lists->stem = nci_copy_text(ctx, stem, strlen(stem));
    if (!lists->stem)
        return NETCENTRAL_ERROR_MEMORY;
    return nci_bv_read_properties(ctx, lists->stem, &lists->properties);
}

static void close_stream(nci_bv_stream *stream) {
    nci_file_close(&stream->file);
    nci_free(stream->group_starts);
    nci_free(stream->starts);
    *stream = (nci_bv_stream){0};
}

static void close_streams(nci_bv_lists *lists) {
    while (lists->idle) {
        nci_bv_decoder *decoder = lists->idle;
        lists->idle = decoder->next_idle;
        for (size_t i = 0; i <= decoder->mask; i++)
            nci_free(decoder->recent[i].targets);
        nci_free(decoder->pieces);
        nci_free(decoder->chain);
        nci_free(decoder->weights);
        nci_free(decoder);
    }
    close_stream(&lists->graph);
    close_stream(&lists->labels);
}

void nci_bv_free(nci_bv_lists *lists) {
    if (!lists)
        return;
    close_streams(lists);
    nci_mutex_destroy(&lists->idle_lock);
    nci_free(lists->properties.graph_stem);
    nci_free(lists->stem);
    nci_free(lists);
}

netcentral_status nci_bv_borrow(netcentral_context *ctx, nci_bv_lists *lists,
                                nci_bv_decoder **decoder) {
    nci_mutex_lock(&lists->idle_lock);
    *decoder = lists->idle;
    if (*decoder)
        lists->idle = (*decoder)->next_idle;
    nci_mutex_unlock(&lists->idle_lock);
    if (*decoder)
        return NETCENTRAL_OK;

    uint64_t slots = 1;
    while (slots <= NCI_MIN(lists->properties.window, lists->properties.nodes))
        slots *= 2;
    *decoder = nci_alloc_zero(ctx, sizeof **decoder + slots * sizeof(nci_bv_list), 1);
    if (!*decoder)
        return NETCENTRAL_ERROR_MEMORY;
    (*decoder)->mask = (size_t)slots - 1;
    return NETCENTRAL_OK;
}

void nci_bv_return(nci_bv_lists *lists, nci_bv_decoder *decoder) {
    nci_mutex_lock(&lists->idle_lock);
    decoder->next_idle = lists->idle;
    lists->idle = decoder;
    nci_mutex_unlock(&lists->idle_lock);
}

static netcentral_status set_start(netcentral_context *ctx, nci_bv_stream *stream, uint64_t node,
                                   uint64_t nodes, uint64_t start) {
    if (node % NCI_BV_GROUP == 0)
        stream->group_starts[node / NCI_BV_GROUP] = start;
    uint64_t within = start - stream->group_starts[node / NCI_BV_GROUP];
    stream->starts[node] = (uint32_t)within;
    if (within > UINT32_MAX)
        return nci_fail(ctx, NETCENTRAL_ERROR_UNSUPPORTED,
                        "%s: %d nodes in a row, up to node %" PRIu64 ", take more than 512 MB",
                        stream->file.name, NCI_BV_GROUP, node);
    return node % (1 << 18) ? NETCENTRAL_OK
                            : netcentral_context_poll(ctx, node ? "indexing" : NULL, node, nodes);
}

/* The offsets are big-endian whatever the stream is. */
static netcentral_status read_offsets(netcentral_context *ctx, const nci_file *offsets,
                                      nci_code code, uint64_t nodes, nci_bv_stream *stream) {
    nci_bits bits = {offsets->bytes, offsets->size, 0, false, false};
    for (uint64_t v = 0, start = 0; v <= nodes; v++) {
        start += nci_bits_read(&bits, code);
        if (!nci_bits_are_sound(&bits) || (v == 0 && start != 0))
            return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                            "%s is cut off or damaged at node %" PRIu64 " of %" PRIu64
                            "; the graph can be read without that file",
                            offsets->name, v, nodes);
        if (start > (uint64_t)stream->file.size * 8)
            return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                            "%s is cut off at byte %zu, within node %" PRIu64 " of %" PRIu64
                            ", or %s does not belong with it",
                            stream->file.name, stream->file.size, v - 1, nodes, offsets->name);
        NCI_TRY(set_start(ctx, stream, v, nodes, start));
    }
    return NETCENTRAL_OK;
}

static netcentral_status decode_offsets(netcentral_context *ctx, nci_bv_lists *lists,
                                        nci_bv_decoder *decoder, nci_bv_stream *stream) {
    uint64_t nodes = lists->properties.nodes, at = 0;
    NCI_TRY(set_start(ctx, stream, 0, nodes, 0));
    for (uint32_t v = 0; v < nodes; v++) {
        NCI_TRY(stream == &lists->graph ? nci_bv_step(ctx, lists, decoder, v, &at)
                                        : nci_bv_step_labels(ctx, lists, decoder, v, &at));
        NCI_TRY(set_start(ctx, stream, v + 1ULL, nodes, at));
    }
    return NETCENTRAL_OK;
}

static netcentral_status find_offsets(netcentral_context *ctx, nci_bv_lists *lists,
                                      nci_bv_stream *stream) {
    nci_bv_decoder *decoder;
    NCI_TRY(nci_bv_borrow(ctx, lists, &decoder));
    netcentral_status status = decode_offsets(ctx, lists, decoder, stream);
    nci_bv_return(lists, decoder);
    return status;
}

static netcentral_status index_stream(netcentral_context *ctx, nci_bv_lists *lists,
                                      nci_bv_stream *stream, const char *stem, const char *suffix,
                                      nci_code code) {
    uint64_t nodes = lists->properties.nodes;
    stream->group_starts = NCI_NEW_RAW(ctx, uint64_t, nodes / NCI_BV_GROUP + 1);
    stream->starts = NCI_NEW_RAW(ctx, uint32_t, nodes + 1);
    if (!stream->group_starts || !stream->starts)
        return NETCENTRAL_ERROR_MEMORY;
    if (!nci_os_file_exists(stem, suffix))
        return find_offsets(ctx, lists, stream);
    nci_file offsets;
    netcentral_status status = nci_file_open(ctx, stem, suffix, lists->in_memory, &offsets);
    if (status == NETCENTRAL_OK)
        status = read_offsets(ctx, &offsets, code, nodes, stream);
    nci_file_close(&offsets);
    return status;
}

netcentral_status nci_bv_index(netcentral_context *ctx, nci_bv_lists *lists) {
    const nci_bv_properties *properties = &lists->properties;
    const nci_file *graph = &lists->graph.file;
    close_streams(lists);
    NCI_TRY(
        nci_file_open(ctx, properties->graph_stem, ".graph", lists->in_memory, &lists->graph.file));
    if (properties->nodes > (uint64_t)graph->size * 8)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s is cut off: its %zu bytes cannot hold %" PRIu64 " nodes", graph->name,
                        graph->size, properties->nodes);
    NCI_TRY(index_stream(ctx, lists, &lists->graph, properties->graph_stem, ".offsets",
                         properties->codes[NCI_BV_OFFSETS]));
    if (!lists->weighted)
        return NETCENTRAL_OK;
    NCI_TRY(nci_file_open(ctx, lists->stem, ".labels", lists->in_memory, &lists->labels.file));
    return index_stream(ctx, lists, &lists->labels, lists->stem, ".labeloffsets", NCI_GAMMA);
}

typedef struct scan_job {
    nci_bv_lists *lists;
    nci_fingerprint *fingerprints; /* by worker */
    uint32_t *in_degrees;
    bool shared; /* several workers count them */
} scan_job;

static netcentral_status scan_nodes(netcentral_context *ctx, const scan_job *job,
                                    nci_bv_decoder *decoder, uint64_t first,
                                    nci_fingerprint *fingerprint) {
    const nci_bv_properties *properties = &job->lists->properties;
    uint32_t *in_degrees = job->in_degrees;
    for (uint32_t v = (uint32_t)first; v < NCI_MIN(properties->nodes, first + TASK_NODES); v++) {
        const nci_bv_list *list;
        NCI_TRY(nci_bv_list_of(ctx, job->lists, decoder, v, &list));
        nci_fingerprint_row(fingerprint, v, list->targets, list->count, properties->left_count);
        nci_fingerprint_weights(fingerprint, v, list->targets, decoder->weights, list->count);
        for (size_t i = 0; in_degrees && i < list->count; i++) {
            if (job->shared)
                __atomic_fetch_add(&in_degrees[list->targets[i]], 1, __ATOMIC_RELAXED);
            else
                in_degrees[list->targets[i]]++;
        }
    }
    return NETCENTRAL_OK;
}

static netcentral_status scan_task(netcentral_context *ctx, void *user, size_t task,
                                   size_t worker) {
    const scan_job *job = user;
    nci_bv_decoder *decoder;
    nci_fingerprint fingerprint = {0};
    NCI_TRY(nci_bv_borrow(ctx, job->lists, &decoder));
    netcentral_status status =
        scan_nodes(ctx, job, decoder, (uint64_t)task * TASK_NODES, &fingerprint);
    nci_bv_return(job->lists, decoder);
    nci_fingerprint_merge(&job->fingerprints[worker], &fingerprint);
    return status;
}

static netcentral_status check_arcs(netcentral_context *ctx, const nci_bv_lists *lists,
                                    uint64_t arcs) {
    if (arcs == lists->properties.arcs)
        return NETCENTRAL_OK;
    return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                    "%s is damaged: it has %" PRIu64 " arcs, but its properties say %" PRIu64,
                    lists->graph.file.name, arcs, lists->properties.arcs);
}

static netcentral_status check_fingerprint(netcentral_context *ctx, const nci_bv_lists *lists,
                                           const nci_fingerprint *fingerprint) {
    const nci_bv_properties *properties = &lists->properties;
    bool all_read = lists->weighted || properties->labels == NCI_NO_LABELS;
    const char *fault = NULL;
    NCI_TRY(check_arcs(ctx, lists, fingerprint->arcs));
    if (properties->digest != 0 && all_read && fingerprint->forward != properties->digest)
        fault = "its arcs do not have the digest in its properties";
    else if (properties->undirected && fingerprint->forward != fingerprint->backward)
        fault = "it is undirected, but an edge is not listed alike at both ends";
    else if (properties->bipartite && fingerprint->one_sided > 0)
        fault = "it is bipartite, but an edge stays within one side";
    return fault ? nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s is damaged: %s",
                            lists->graph.file.name, fault)
                 : NETCENTRAL_OK;
}

netcentral_status nci_bv_scan(netcentral_context *ctx, nci_bv_lists *lists,
                              nci_fingerprint *fingerprint, uint32_t *in_degrees) {
    size_t tasks = (size_t)nci_divide_up(lists->properties.nodes, TASK_NODES);
    size_t workers = nci_workers(ctx, tasks);
    scan_job job = {lists, NCI_NEW(ctx, nci_fingerprint, workers), in_degrees, workers > 1};
    if (!job.fingerprints)
        return NETCENTRAL_ERROR_MEMORY;
    netcentral_status status =
        nci_parallel(ctx, in_degrees ? "counting in-degrees" : "checking", tasks, scan_task, &job);
    *fingerprint = (nci_fingerprint){0};
    for (size_t worker = 0; worker < workers; worker++)
        nci_fingerprint_merge(fingerprint, &job.fingerprints[worker]);
    nci_free(job.fingerprints);
    NCI_TRY(status);
    return check_fingerprint(ctx, lists, fingerprint);
}

netcentral_status nci_bv_check_degrees(netcentral_context *ctx, const nci_bv_lists *lists) {
    uint64_t arcs = 0, degree;
    for (uint32_t v = 0; v < lists->properties.nodes; v++) {
        if (v % TASK_NODES == 0)
            NCI_TRY(netcentral_context_poll(ctx, "checking", v, lists->properties.nodes));
        NCI_TRY(nci_bv_degree(ctx, lists, v, &degree));
        arcs += degree;
    }
    return check_arcs(ctx, lists, arcs);
}
