/* The graph handle from inside. Algorithms reach rows through rows.h (all of them) or crawl.h
 * (a few, within a budget). */
#ifndef NCI_GRAPH_GRAPH_H
#define NCI_GRAPH_GRAPH_H

#include "graph/pages.h"
#include "graph/patch.h"
#include "os/thread.h"

/* How a file was understood, in words. What does not apply to its format is empty. */
typedef struct nci_report {
    char encoding[40], delimiter[12];
    bool has_columns, header;
    char columns[512], skipped[192], first_edges[512];
} nci_report;

/* What a backend of ours knows without counting. */
typedef struct nci_facts {
    bool counted;
    bool summed; /* the builder added the weights of repeats */
    uint64_t edges, self_loops, repeats;
    char format[16];
    nci_report report;
} nci_facts;

/* The nodes that updates added to the left side, whose ids are not below the left count. Those at
 * or above `end` are in the graph's patch. */
typedef struct nci_late_left {
    uint64_t count, end;
    const bool *is_left; /* by id, below `end` */
} nci_late_left;

/* The unlisted attribute by which any added node tells its side. */
#define NCI_SIDE_KEY "netcentral.side"

struct netcentral_graph {
    netcentral_backend backend;
    void *user;
    void (*release)(void *);
    nci_csr lent[2]; /* by direction; not to be trusted before a row check or nci_graph_verify */
    nci_pages pages; /* of lent[NETCENTRAL_OUT] */
    const nci_patch *patch; /* set on a snapshot, which lends no arrays */
    nci_late_left late_left;
    nci_facts facts;
    atomic_size_t references;
    atomic_bool verified;        /* its stored data and lent arrays */
    atomic_bool audited[2];      /* the rows that its callbacks give, by direction */
    atomic_bool told_of_weights; /* that it gives without NETCENTRAL_WEIGHTED */
    nci_mutex callback_lock;     /* serialises the callbacks of a backend that is not concurrent */
};

static inline bool nci_graph_is(const netcentral_graph *graph, uint64_t flag) {
    return (graph->backend.flags & flag) != 0;
}

/* An undirected graph has only NETCENTRAL_OUT. */
static inline int nci_graph_direction(const netcentral_graph *graph, int direction) {
    return nci_graph_is(graph, NETCENTRAL_DIRECTED) ? direction : NETCENTRAL_OUT;
}

/* Whether the ids are 0 to n-1. Only a graph that lends its arrays can be known to be empty. */
static inline bool nci_graph_is_numbered(const netcentral_graph *graph) {
    return graph->backend.node_count > 0 || graph->lent[NETCENTRAL_OUT].offsets;
}

/* Whether single rows can be read without a callback. */
static inline bool nci_graph_is_local(const netcentral_graph *graph) {
    return graph->lent[NETCENTRAL_OUT].offsets || graph->patch;
}

/* Replaces a snapshot by a graph with the same content and ids that lends its arrays. The snapshot
 * makes that once, in O(n + m), and keeps it alive. Any other graph stays. */
static inline netcentral_status nci_graph_compact(netcentral_context *ctx,
                                                  netcentral_graph **graph) {
    return (*graph)->patch ? (*graph)->patch->compact(ctx, *graph, graph) : NETCENTRAL_OK;
}

/* For a graph with a left count. Ids alone do not tell the sides once it has been updated. */
static inline bool nci_graph_is_left(const netcentral_graph *graph, uint64_t node) {
    if (node < graph->backend.left_count || graph->late_left.count == 0)
        return node < graph->backend.left_count;
    if (node < graph->late_left.end)
        return graph->late_left.is_left[node];
    const nci_item *added =
        graph->patch ? nci_version_get(&graph->patch->version, NCI_ADDED_NODES, (uint32_t)node)
                     : NULL;
    return added && added->value;
}

static inline uint64_t nci_graph_left_size(const netcentral_graph *graph) {
    return graph->backend.left_count + graph->late_left.count;
}

static inline bool nci_graph_has_random_nodes(const netcentral_graph *graph) {
    return graph->backend.random_nodes || graph->backend.node_count > 0;
}

static inline bool nci_graph_has_lists(const netcentral_graph *graph, int direction) {
    return nci_graph_direction(graph, direction) == NETCENTRAL_OUT ||
           nci_graph_is(graph, NETCENTRAL_IN_NEIGHBORS);
}

/* What a reader of single lent rows must check each against, or NULL if there is no need. */
static inline const nci_pages *nci_graph_unverified_pages(const netcentral_graph *graph) {
    bool needed = graph->pages.checked && !atomic_load(&graph->verified) &&
                  !nci_pages_all_passed(&graph->pages, &graph->lent[NETCENTRAL_OUT]);
    return needed ? &graph->pages : NULL;
}

/* Makes all lent arrays safe to index: checksums, then bounds. Does the work once per graph. */
netcentral_status nci_graph_verify(netcentral_context *ctx, netcentral_graph *graph);

/* The backend's own check alone, of everything or of what degrees rest on. */
netcentral_status nci_graph_verify_stored(netcentral_context *ctx, netcentral_graph *graph,
                                          bool degrees_only);

/* Refuses an id beyond the node count. */
netcentral_status nci_graph_check_node(netcentral_context *ctx, const netcentral_graph *graph,
                                       uint64_t node);

static inline bool nci_weight_is_usable(double weight) {
    return weight >= 0 && weight <= 0x1.fffffffffffffp1023;
}

/* Fails with NETCENTRAL_ERROR_DATA, naming the edge. */
netcentral_status nci_graph_refuse_weight(netcentral_context *ctx, netcentral_graph *graph,
                                          uint64_t source, uint64_t target, double weight);

/* "left" or "right", or NULL if the graph has no sides or does not know this node's. */
netcentral_status nci_graph_side(netcentral_context *ctx, netcentral_graph *graph, uint64_t node,
                                 const char **side);

/* A node's name for a message, cut to fit. It cannot fail: the id stands in. */
enum { NCI_SHORT_NAME_SIZE = 96 };
const char *nci_graph_short_name(netcentral_context *ctx, netcentral_graph *graph, uint64_t node,
                                 char name[NCI_SHORT_NAME_SIZE]);

#endif
