/* Checksums show that the bytes are the ones written. This shows that the writer kept the rules on
 * which the algorithms rely. The bounds and order of targets are left to nci_graph_verify. */
#include "base/memory.h"
#include "base/parallel.h"
#include "storage/fingerprint.h"
#include "storage/store/store.h"

#include <string.h>

enum { TASK_ROWS = 1 << 14 };

typedef struct fingerprint_job {
    const nci_csr *csr;
    const nci_store *store;
    nci_fingerprint *fingerprints; /* by worker */
} fingerprint_job;

static netcentral_status fingerprint_rows(netcentral_context *ctx, void *user, size_t task,
                                          size_t worker) {
    const fingerprint_job *job = user;
    const nci_csr *csr = job->csr;
    nci_fingerprint fingerprint = {0};
    for (uint64_t v = task * TASK_ROWS; v < NCI_MIN(csr->node_count, (task + 1) * TASK_ROWS); v++) {
        uint64_t begin = csr->offsets[v], end = csr->offsets[v + 1];
        if (begin > end || end > csr->arc_count)
            return nci_store_damaged(ctx, job->store->file.name,
                                     "the row of node %" PRIu64 " is out of bounds", v);
        nci_fingerprint_row(&fingerprint, (uint32_t)v, csr->targets + begin, (size_t)(end - begin),
                            job->store->header.left_count);
    }
    nci_fingerprint_merge(&job->fingerprints[worker], &fingerprint);
    return NETCENTRAL_OK;
}

static netcentral_status fingerprint_csr(netcentral_context *ctx, const nci_store *store,
                                         const nci_csr *csr, nci_fingerprint *sum) {
    size_t tasks = (size_t)nci_divide_up(csr->node_count, TASK_ROWS);
    size_t workers = nci_workers(ctx, tasks);
    fingerprint_job job = {csr, store, NCI_NEW(ctx, nci_fingerprint, workers)};
    if (!job.fingerprints)
        return NETCENTRAL_ERROR_MEMORY;
    netcentral_status status = nci_parallel(ctx, "checking", tasks, fingerprint_rows, &job);
    for (size_t worker = 0; worker < workers; worker++)
        nci_fingerprint_merge(sum, &job.fingerprints[worker]);
    nci_free(job.fingerprints);
    return status;
}

static uint64_t fingerprint_in_degrees(const nci_parts *parts) {
    uint64_t sum = 0;
    for (uint64_t v = 0; v < parts->out.node_count; v++)
        sum += parts->in_degrees[v] * nci_node_hash(v);
    return sum;
}

static netcentral_status audit_arcs(netcentral_context *ctx, const nci_store *store) {
    const nci_parts *parts = &store->parts;
    nci_fingerprint out = {0}, in = {0};
    NCI_TRY(fingerprint_csr(ctx, store, &parts->out, &out));
    if (parts->in.offsets)
        NCI_TRY(fingerprint_csr(ctx, store, &parts->in, &in));

    const char *fault = NULL;
    if (out.arcs != store->header.arc_count || out.loops != store->header.self_loops)
        fault = "its rows do not have the counts in its header";
    else if ((parts->flags & NETCENTRAL_BIPARTITE) && out.one_sided > 0)
        fault = "it is bipartite, but an edge stays within one side";
    else if (!(parts->flags & NETCENTRAL_DIRECTED) && out.forward != out.backward)
        fault = "it is undirected, but an edge is listed at one end only";
    else if (parts->in.offsets && out.forward != in.backward)
        fault = "its transpose does not match its rows";
    else if (parts->in_degrees && out.targets != fingerprint_in_degrees(parts))
        fault = "its in-degrees do not match its rows";
    return fault ? nci_store_damaged(ctx, store->file.name, "%s", fault) : NETCENTRAL_OK;
}

static netcentral_status audit_texts(netcentral_context *ctx, const nci_store *store,
                                     const nci_texts *texts, const char *what) {
    for (size_t v = 0, length; v < texts->count; v++)
        if (!nci_texts_get(texts, v, &length))
            return nci_store_damaged(ctx, store->file.name, "the %s of node %zu is out of bounds",
                                     what, v);
    if (texts->byte_count > 0 && memchr(texts->bytes, 0, texts->byte_count))
        return nci_store_damaged(ctx, store->file.name, "a node's %s has a zero byte", what);
    return NETCENTRAL_OK;
}

static netcentral_status audit_attribute(netcentral_context *ctx, const nci_store *store,
                                         const nci_attribute *attribute) {
    const uint32_t *nodes = attribute->rows;
    for (size_t i = 0; nodes && i < attribute->values.count; i++)
        if ((i > 0 && nodes[i] <= nodes[i - 1]) ||
            (nodes[i] >= store->header.node_count && nodes[i] != NCI_NONE))
            return nci_store_damaged(ctx, store->file.name,
                                     "pair %zu of an attribute is out of order or bounds", i);
    return audit_texts(ctx, store, &attribute->values, "attribute");
}

netcentral_status nci_store_audit(netcentral_context *ctx, const nci_store *store) {
    const nci_parts *parts = &store->parts;
    const uint64_t *numbers = parts->names.numbers;
    for (uint64_t v = 1; numbers && v < parts->out.node_count; v++)
        if (numbers[v] <= numbers[v - 1] && v != parts->left_count)
            return nci_store_damaged(ctx, store->file.name,
                                     "the name of node %" PRIu64 " is out of order", v);
    NCI_TRY(audit_texts(ctx, store, &parts->names.texts, "name"));
    for (size_t i = 0; i < parts->attribute_count; i++)
        NCI_TRY(audit_attribute(ctx, store, &parts->attributes[i]));
    return audit_arcs(ctx, store);
}
