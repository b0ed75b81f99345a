/* The lists of one BVGraph: of a graph, or of its transpose. */
#ifndef NCI_STORAGE_BVGRAPH_LISTS_H
#define NCI_STORAGE_BVGRAPH_LISTS_H

#include "os/thread.h"
#include "storage/bvgraph/bits.h"
#include "storage/bvgraph/bvgraph.h"
#include "storage/file.h"

typedef enum nci_bv_field {
    NCI_BV_OUTDEGREES,
    NCI_BV_REFERENCES,
    NCI_BV_BLOCK_COUNT,
    NCI_BV_BLOCKS,
    NCI_BV_INTERVALS,
    NCI_BV_RESIDUALS,
    NCI_BV_OFFSETS,
    NCI_BV_FIELDS
} nci_bv_field;

typedef enum nci_bv_labels {
    NCI_NO_LABELS,
    NCI_GAMMA_LABELS,
    NCI_FIXED_LABELS,
    NCI_DOUBLE_LABELS,
    NCI_UNKNOWN_LABELS
} nci_bv_labels;

/* What the properties file says. */
typedef struct nci_bv_properties {
    char *graph_stem; /* the basename of the lists, which their labels need not share */
    uint64_t nodes, arcs, window, min_interval;
    bool little;
    nci_code codes[NCI_BV_FIELDS];
    nci_bv_labels labels;
    uint64_t label_width;

    /* Keys of our own. The digests are 0 in files from elsewhere. */
    uint64_t undirected, bipartite, left_count, has_names, first_name;
    uint64_t digest, reverse_digest, names_digest;
} nci_bv_properties;

/* Free graph_stem whether or not this succeeds. */
netcentral_status nci_bv_read_properties(netcentral_context *ctx, const char *stem,
                                         nci_bv_properties *properties);

/* A bit stream with a part per node, and where each part starts: 32 bits a node, counted from the
 * start of its group. */
enum { NCI_BV_GROUP = 64 };

typedef struct nci_bv_stream {
    nci_file file;
    uint64_t *group_starts;
    uint32_t *starts;
} nci_bv_stream;

static inline uint64_t nci_bv_start(const nci_bv_stream *stream, uint64_t node) {
    return stream->group_starts[node / NCI_BV_GROUP] + stream->starts[node];
}

typedef struct nci_bv_list {
    uint32_t *targets;
    size_t count, capacity;
    uint64_t owner; /* the node plus 1, or 0 */
} nci_bv_list;

/* One thread's workspace. It keeps the latest lists, which the next ones copy from. */
typedef struct nci_bv_decoder {
    struct nci_bv_decoder *next_idle;
    uint32_t *pieces, *chain;
    double *weights;
    size_t piece_capacity, chain_capacity, weight_capacity;
    size_t mask;
    nci_bv_list recent[]; /* node v's is at v & mask */
} nci_bv_decoder;

typedef struct nci_bv_lists {
    char *stem;
    nci_bv_properties properties;
    bool in_memory, weighted;
    nci_bv_stream graph, labels;
    nci_mutex idle_lock;
    nci_bv_decoder *idle;
} nci_bv_lists;

static inline nci_bits nci_bv_bits(const nci_bv_lists *lists, const nci_bv_stream *stream,
                                   uint64_t at) {
    return (nci_bits){stream->file.bytes, stream->file.size, at, lists->properties.little, false};
}

/* Reads the properties only. Free the lists whether or not this succeeds. */
netcentral_status nci_bv_new(netcentral_context *ctx, const char *stem, bool in_memory,
                             nci_bv_lists **lists);
void nci_bv_free(nci_bv_lists *lists);

/* Maps the streams and finds where each node starts: from the offsets, or else by decoding all.
 * May be tried again after a failure. The calls below need it, and are safe on any thread. */
netcentral_status nci_bv_index(netcentral_context *ctx, nci_bv_lists *lists);

netcentral_status nci_bv_borrow(netcentral_context *ctx, nci_bv_lists *lists,
                                nci_bv_decoder **decoder);
void nci_bv_return(nci_bv_lists *lists, nci_bv_decoder *decoder);

netcentral_status nci_bv_degree(netcentral_context *ctx, const nci_bv_lists *lists, uint32_t node,
                                uint64_t *degree);

/* The list rises strictly, and is lent until the decoder's next use. If the lists are weighted,
 * its weights are in the decoder. */
netcentral_status nci_bv_list_of(netcentral_context *ctx, const nci_bv_lists *lists,
                                 nci_bv_decoder *decoder, uint32_t node, const nci_bv_list **list);

/* For making the index: decode the next node's list, or its labels, and move *at past them. */
netcentral_status nci_bv_step(netcentral_context *ctx, const nci_bv_lists *lists,
                              nci_bv_decoder *decoder, uint32_t node, uint64_t *at);
netcentral_status nci_bv_step_labels(netcentral_context *ctx, const nci_bv_lists *lists,
                                     nci_bv_decoder *decoder, uint32_t node, uint64_t *at);

/* Decodes everything and checks it against the properties. Counts in-degrees unless NULL. */
netcentral_status nci_bv_scan(netcentral_context *ctx, nci_bv_lists *lists,
                              nci_fingerprint *fingerprint, uint32_t *in_degrees);

/* Checks that the degrees add up to the number of arcs. */
netcentral_status nci_bv_check_degrees(netcentral_context *ctx, const nci_bv_lists *lists);

/* names.c: appends the names in `stem`.names, and refuses any but those that were written. */
netcentral_status nci_bv_read_names(netcentral_context *ctx, const nci_bv_lists *lists,
                                    nci_texts *names);

#endif
