/* A reply collects a backend's answers and refuses those that break the contract. backend_call.c
 * makes the calls. */
#ifndef NCI_GRAPH_REPLY_H
#define NCI_GRAPH_REPLY_H

#include "graph/graph.h"

#define NCI_UNKNOWN UINT64_MAX

typedef enum nci_node_state { NCI_PRESENT, NCI_GONE, NCI_FAILED } nci_node_state;

typedef enum nci_call_kind {
    NCI_CALL_DEGREES = 1 << 0,
    NCI_CALL_LISTS = 1 << 1,
    NCI_CALL_RANDOM = 1 << 2,
    NCI_CALL_SCAN = 1 << 3,
    NCI_CALL_TEXT = 1 << 4,
    NCI_CALL_NODE = 1 << 5,
    NCI_CALL_ARRAYS = 1 << 6,
    NCI_CALL_VERIFY = 1 << 7
} nci_call_kind;

typedef struct nci_answer {
    uint64_t node;
    uint64_t degree;     /* or NCI_UNKNOWN */
    uint64_t cursor;     /* where the list goes on; 0 at its end */
    size_t first, count; /* its neighbours in the reply's arrays */
    nci_node_state state;
    bool listed; /* neighbours came, if only an empty page */
} nci_answer;

typedef struct nci_hint {
    uint64_t node, degree;
    int direction;
} nci_hint;

/* Consecutive neighbours of one answer. */
typedef struct nci_run {
    size_t answer, count;
} nci_run;

typedef netcentral_status (*nci_scan_fn)(netcentral_context *ctx, void *job, uint64_t node,
                                         const uint64_t *neighbors, const double *weights,
                                         size_t count);

/* Zero it once; its buffers serve any number of calls. */
struct netcentral_reply {
    netcentral_context *ctx;
    netcentral_graph *graph;
    nci_call_kind kind;
    netcentral_status status; /* the first refusal */
    char earlier_message; /* the first byte of the context's, which is blank during a callback */
    uint64_t left, spent;
    uint64_t page_size; /* of the cost model, for our own backends to page by */

    nci_answer *answers;
    size_t answer_count, answer_capacity, latest;
    uint64_t *neighbors;
    double *weights; /* only on a weighted graph */
    size_t neighbor_count, neighbor_capacity, weight_capacity;
    nci_run *runs;
    size_t run_count, run_capacity;
    bool scattered; /* some answer has several runs */
    nci_hint *hints;
    size_t hint_count, hint_capacity;

    bool has_text; /* it is in ctx->lent_text */
    nci_csr arrays;
    nci_scan_fn visit;
    void *job;
};

/* Readies the reply for a call about `count` nodes, with `left` requests to spend. */
netcentral_status nci_reply_begin(netcentral_context *ctx, netcentral_reply *reply,
                                  netcentral_graph *graph, nci_call_kind kind,
                                  const uint64_t *nodes, size_t count, uint64_t left);

/* Appends to a list from 32-bit rows that are checked already. */
netcentral_status nci_reply_row(netcentral_reply *reply, size_t answer, const uint32_t *targets,
                                const double *weights, size_t count);

/* Makes each answer's neighbours consecutive. */
netcentral_status nci_reply_gather(netcentral_reply *reply);
void nci_reply_free(netcentral_reply *reply);

#endif
