/* A probability sample of a graph's nodes, from which totals over all of them are estimated.
 *
 * Heavy tails ruin plain averages, because the few hubs hold much of every total. So a survey first
 * scouts for hubs by any means, and then freezes a frame of three strata:
 *   settled  nodes that were read: they count exactly;
 *   seen     nodes in the lists read: their number is known, and so are each one's hits, which
 *            predict its degree;
 *   unseen   all others: small, or they would have been seen.
 * Only what is drawn after the freeze is a sample, so nothing that the scout or an earlier search
 * did can bias an estimate. */
#ifndef NCI_SURVEY_SURVEY_H
#define NCI_SURVEY_SURVEY_H

#include "base/histogram.h"
#include "graph/crawl.h"

typedef enum nci_design {
    NCI_DESIGN_DRAWS, /* uniform nodes, and seen nodes in proportion to their hits */
    NCI_DESIGN_JUMPS, /* a walk with uniform jumps; the scout may choose it in place of draws */
    NCI_DESIGN_TOURS, /* walks that leave the settled nodes and end on coming back */
    NCI_DESIGN_FOUND  /* seen nodes alone: there is no fair way to the unseen */
} nci_design;

/* What may be known of a node: NETCENTRAL_OUT and NETCENTRAL_IN stand for those degrees, and
 * NCI_LINKS for both and its list. */
enum { NCI_LINKS = 2, NCI_FACTS };

enum { NCI_LANDINGS = 64, NCI_MOST_ROUND = 128 };

typedef struct nci_member {
    uint32_t hits;
    bool settled[NCI_FACTS]; /* a lost node is settled */
} nci_member;

typedef enum nci_unit_kind {
    NCI_UNIT_DRAW,  /* uniform */
    NCI_UNIT_PROBE, /* uniform, and never read: it only tells whether it had been seen */
    NCI_UNIT_PICK,  /* in proportion to hits */
    NCI_UNIT_STEP   /* of a tour */
} nci_unit_kind;

typedef struct nci_unit {
    uint32_t node;
    uint32_t partner; /* a random out-neighbour that is not settled, or NCI_NONE */
    uint32_t horizon; /* the nodes below this index had been met before it was chosen */
    float fan;        /* the number of arcs that the one to the partner stands for */
    uint8_t kind;
    bool paired; /* a partner was sought */
    bool opens;  /* a walk starts here, independent of all before */
} nci_unit;

typedef struct nci_survey {
    nci_crawl *crawl;
    nci_design requested, design;
    int goal; /* the fact that is sampled */
    nci_random random;
    uint64_t spent;
    uint64_t pace; /* the nodes that can share a request at every step, from draw to look-up */
    uint64_t sources, source_spent, source_arcs; /* of the random nodes that the scout read */
    size_t round; /* the draws that the last round's cost suggests for the next, or 0 */

    /* A service that counts a degree page by page can spend any budget on one hub. Once that has
     * shown, only uniform nodes are read: no more hubs, picks or partners. */
    bool hubs_are_dear;

    nci_member *frame; /* by crawl index; later nodes are unseen */
    size_t frame_count, frame_capacity;
    uint32_t *cut; /* each node that lacks the goal, once per hit */
    size_t cut_count;
    bool whole; /* every node is settled */

    nci_unit *units;
    size_t unit_count, unit_capacity;
    uint32_t horizon;                /* for the next units */
    uint32_t place;                  /* of the walk under way, or NCI_NONE */
    uint64_t tours;                  /* that have come back */
    double alpha;                    /* the weight of a jump; 0 on tours */
    uint32_t landings[NCI_LANDINGS]; /* uniform nodes in stock */
    size_t landing_count;

    uint32_t *batch;
    size_t batch_capacity;
} nci_survey;

typedef struct nci_survey_request {
    nci_design design;
    int goal;
    uint64_t seed;
    const uint64_t *starts; /* ids */
    size_t start_count;
} nci_survey_request;

/* Spends the rest of the crawl's budget on *survey, which may be NULL or be replaced. Returns
 * NETCENTRAL_OK only if nothing was left to learn. After any status the survey is consistent. */
netcentral_status nci_survey_run(netcentral_context *ctx, nci_crawl *crawl,
                                 const nci_survey_request *request, nci_survey **survey);
void nci_survey_free(nci_survey *survey);

/* The requests that it takes to draw a node that is not gone and to read its list. */
double nci_survey_source_cost(const nci_survey *survey);

/* For the scout and the designs. */

/* Learns a fact about each node. */
netcentral_status nci_survey_learn(netcentral_context *ctx, nci_survey *survey,
                                   const uint32_t *nodes, size_t count, int fact);

/* Makes the frame and the cut from all that the crawl knows, and drops the sample. */
netcentral_status nci_survey_freeze(netcentral_context *ctx, nci_survey *survey);

netcentral_status nci_survey_scout(netcentral_context *ctx, nci_survey *survey,
                                   const nci_survey_request *request);

/* Each adds a few units, or none if it fails. */
netcentral_status nci_survey_draw(netcentral_context *ctx, nci_survey *survey);
netcentral_status nci_survey_step(netcentral_context *ctx, nci_survey *survey);

/* Draws nodes, and if they come cheap and the count is hidden adds further ones as probes. */
netcentral_status nci_survey_draw_nodes(netcentral_context *ctx, nci_survey *survey, size_t count,
                                        uint32_t *nodes);

static inline bool nci_survey_walks(const nci_survey *survey) {
    return survey->design == NCI_DESIGN_JUMPS || survey->design == NCI_DESIGN_TOURS;
}

/* Whether the sample has uniform nodes, and so reaches all of the graph. */
static inline bool nci_survey_draws(const nci_survey *survey) {
    return survey->design == NCI_DESIGN_DRAWS || survey->design == NCI_DESIGN_JUMPS;
}

/* The lists that a tour may follow from a node: both, if the graph is directed. */
static inline int nci_survey_directions(const nci_survey *survey) {
    bool directed = nci_graph_is(survey->crawl->graph, NETCENTRAL_DIRECTED);
    return survey->design == NCI_DESIGN_TOURS && directed ? 2 : 1;
}

static inline size_t nci_survey_length(const nci_survey *survey, uint32_t node, int direction) {
    const nci_list *list = nci_crawl_list(survey->crawl, node, direction);
    return list && direction < nci_survey_directions(survey) ? list->length : 0;
}

static inline nci_member nci_survey_member(const nci_survey *survey, uint32_t node) {
    return node < survey->frame_count ? survey->frame[node] : (nci_member){0};
}

static inline bool nci_is_in_frame(nci_member member) {
    return member.hits > 0 || member.settled[NETCENTRAL_OUT] || member.settled[NETCENTRAL_IN];
}

/* How often a walk visits a node, up to a factor. A tour reaches a lost node only from the cut. */
static inline double nci_survey_walk_rate(const nci_survey *survey, uint32_t node) {
    size_t degree = nci_survey_length(survey, node, NETCENTRAL_OUT) +
                    nci_survey_length(survey, node, NETCENTRAL_IN);
    if (survey->design == NCI_DESIGN_TOURS && degree == 0)
        return NCI_MAX(nci_survey_member(survey, node).hits, 1);
    return (double)degree + survey->alpha;
}

/* Units fall into groups; leaving out one at a time shows the error of an estimate. The steps of a
 * walk depend on each other, so their groups are stretches. */
enum { NCI_GROUPS = 25, NCI_NO_GROUP = NCI_GROUPS };

static inline bool nci_survey_keeps(const nci_survey *survey, size_t unit, size_t left_out) {
    bool stretches = nci_survey_walks(survey);
    return (stretches ? unit * NCI_GROUPS / survey->unit_count : unit % NCI_GROUPS) != left_out;
}

/* Whether a node's price is the service's to set, and the sample could do without hubs. */
static inline bool nci_survey_may_shun_hubs(const nci_survey *survey) {
    return survey->design == NCI_DESIGN_DRAWS &&
           nci_graph_is(survey->crawl->graph, NETCENTRAL_METERED);
}

/* Whether draws are among a known number of ids. */
static inline bool nci_survey_knows_ids(const nci_survey *survey) {
    return nci_survey_draws(survey) && !survey->crawl->graph->backend.random_nodes;
}

static inline bool nci_graph_has_degrees(const netcentral_graph *graph, int direction) {
    return nci_graph_has_lists(graph, direction) || nci_graph_is(graph, NETCENTRAL_IN_DEGREES);
}

#endif
