/* A probability sample of a graph's nodes, and its frame.
 *
 * Plain averages fail on heavy tails, because the few hubs hold much of every total. So hubs are
 * first searched for by any means, and then a frame of three strata is frozen:
 *   census   nodes that were read: they count exactly;
 *   seen     nodes in the lists read: their number is known, and so are each one's hits, which
 *            predict its degree;
 *   unseen   all others: small, or they would have been seen.
 * Only what is drawn after the freeze is the sample, so nothing that the hub search or an
 * earlier call did can bias an estimate. */
#ifndef NCI_SURVEY_FRAME_H
#define NCI_SURVEY_FRAME_H

#include "base/histogram.h"
#include "graph/crawl.h"

typedef enum nci_design {
    NCI_DESIGN_DRAWS, /* uniform nodes, and seen nodes in proportion to their hits */
    NCI_DESIGN_JUMPS, /* a walk with uniform jumps, which may replace draws */
    NCI_DESIGN_TOURS, /* walks that leave the census nodes and end on coming back */
    NCI_DESIGN_FOUND  /* seen nodes alone: there is no fair way to the unseen */
} nci_design;

/* What may be known of a node: NETCENTRAL_OUT and NETCENTRAL_IN stand for those degrees, and
 * NCI_LINKS for both and its list. */
enum { NCI_LINKS = 2, NCI_FACTS };

enum { NCI_JUMP_TARGETS = 64, NCI_MOST_ROUND = 128, NCI_READ_BATCH = 1000 };

typedef struct nci_member {
    uint32_t hits;
    bool census[NCI_FACTS]; /* whether it is in the census stratum for each; a lost node is */
} nci_member;

typedef enum nci_unit_kind {
    NCI_UNIT_DRAW,  /* uniform */
    NCI_UNIT_PROBE, /* uniform, and never read: it only tells whether it had been seen */
    NCI_UNIT_PICK,  /* in proportion to hits */
    NCI_UNIT_STEP   /* of a tour */
} nci_unit_kind;

typedef struct nci_unit {
    uint32_t node;
    uint32_t partner;       /* a random out-neighbour that is not in the census, or NCI_NONE */
    uint32_t met_before;    /* the nodes below this index had been met before it was chosen */
    float arcs_represented; /* the number of arcs that the one to the partner stands for */
    uint8_t kind;
    bool paired;      /* a partner was sought */
    bool starts_walk; /* a walk starts here, independent of all before */
} nci_unit;

typedef struct nci_node_sample {
    nci_crawl *crawl;
    nci_design requested, design;
    int goal; /* the fact that is sampled */
    nci_random random;
    uint64_t spent;
    uint64_t batch_size; /* the nodes that share a request, from draw to look-up */
    uint64_t sources, source_spent, source_arcs; /* of the random nodes that the hub search read */
    size_t round; /* the draws that the last round's cost suggests for the next, or 0 */

    /* A service that counts a degree page by page can spend any budget on one hub. Once that has
     * shown, only uniform nodes are read: no more hubs, picks or partners. */
    bool skips_hubs;

    nci_member *frame; /* by crawl index; later nodes are unseen */
    size_t frame_count, frame_capacity;
    uint32_t *cut; /* each node that lacks the goal, once per hit */
    size_t cut_count;
    bool whole; /* every node is in the census */

    nci_unit *units;
    size_t unit_count, unit_capacity;
    uint32_t met_before;                     /* for the next units */
    uint32_t place;                          /* of the walk under way, or NCI_NONE */
    uint64_t tours;                          /* that have come back */
    double alpha;                            /* the weight of a jump; 0 on tours */
    uint32_t jump_targets[NCI_JUMP_TARGETS]; /* uniform nodes that were drawn ahead */
    size_t jump_target_count;

    uint32_t *batch;
    size_t batch_capacity;
} nci_node_sample;

/* Reads what it takes to know a fact about each node. */
netcentral_status nci_node_sample_read(netcentral_context *ctx, nci_node_sample *sample,
                                       const uint32_t *nodes, size_t count, int fact);

/* Makes the frame and the cut from all that the crawl knows, and drops the sample. */
netcentral_status nci_node_sample_freeze(netcentral_context *ctx, nci_node_sample *sample);

/* The requests that it takes to draw a node that is not gone and to read its list. */
static inline double nci_node_sample_source_cost(const nci_node_sample *sample) {
    return NCI_MAX((double)sample->source_spent / (double)NCI_MAX(sample->sources, 1),
                   1 / (double)sample->batch_size);
}

static inline bool nci_node_sample_walks(const nci_node_sample *sample) {
    return sample->design == NCI_DESIGN_JUMPS || sample->design == NCI_DESIGN_TOURS;
}

/* Whether the sample has uniform nodes, and so reaches all of the graph. */
static inline bool nci_node_sample_draws(const nci_node_sample *sample) {
    return sample->design == NCI_DESIGN_DRAWS || sample->design == NCI_DESIGN_JUMPS;
}

/* The lists that a tour may follow from a node: both, if the graph is directed. */
static inline int nci_node_sample_directions(const nci_node_sample *sample) {
    bool directed = nci_graph_is(sample->crawl->graph, NETCENTRAL_DIRECTED);
    return sample->design == NCI_DESIGN_TOURS && directed ? 2 : 1;
}

static inline size_t nci_node_sample_length(const nci_node_sample *sample, uint32_t node,
                                            int direction) {
    const nci_list *list = nci_crawl_list(sample->crawl, node, direction);
    return list && direction < nci_node_sample_directions(sample) ? list->length : 0;
}

static inline nci_member nci_node_sample_member(const nci_node_sample *sample, uint32_t node) {
    return node < sample->frame_count ? sample->frame[node] : (nci_member){0};
}

static inline bool nci_is_in_frame(nci_member member) {
    return member.hits > 0 || member.census[NETCENTRAL_OUT] || member.census[NETCENTRAL_IN];
}

/* How often a walk visits a node, up to a factor. A tour reaches a lost node only from the cut. */
static inline double nci_node_sample_walk_rate(const nci_node_sample *sample, uint32_t node) {
    size_t degree = nci_node_sample_length(sample, node, NETCENTRAL_OUT) +
                    nci_node_sample_length(sample, node, NETCENTRAL_IN);
    if (sample->design == NCI_DESIGN_TOURS && degree == 0)
        return NCI_MAX(nci_node_sample_member(sample, node).hits, 1);
    return (double)degree + sample->alpha;
}

/* Units fall into groups; leaving out one at a time shows the error of an estimate. The steps of a
 * walk depend on each other, so their groups are stretches. */
enum { NCI_GROUPS = 25, NCI_NO_GROUP = NCI_GROUPS };

static inline bool nci_node_sample_keeps(const nci_node_sample *sample, size_t unit,
                                         size_t left_out) {
    bool stretches = nci_node_sample_walks(sample);
    return (stretches ? unit * NCI_GROUPS / sample->unit_count : unit % NCI_GROUPS) != left_out;
}

/* Whether the service sets a node's cost, and the sample could do without hubs. */
static inline bool nci_node_sample_may_skip_hubs(const nci_node_sample *sample) {
    return sample->design == NCI_DESIGN_DRAWS &&
           nci_graph_is(sample->crawl->graph, NETCENTRAL_METERED);
}

/* Whether draws are among a known number of ids. */
static inline bool nci_node_sample_knows_ids(const nci_node_sample *sample) {
    return nci_node_sample_draws(sample) && !sample->crawl->graph->backend.random_nodes;
}

static inline bool nci_graph_has_degrees(const netcentral_graph *graph, int direction) {
    return nci_graph_has_lists(graph, direction) || nci_graph_is(graph, NETCENTRAL_IN_DEGREES);
}

#endif
