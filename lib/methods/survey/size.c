/* A uniform node meets something of known size at the rate size / n, and that rate is counted. */
#include "methods/survey/size.h"

#include <math.h>

enum { LEAST_EVENTS = 3 };

typedef struct encounters {
    double exposure; /* the sum of the sizes */
    double trials, events, square;
} encounters;

/* A step of a walk is a uniform node once it is weighted. */
static void record(encounters *e, const nci_node_sample *sample, const nci_unit *unit, double size,
                   double events) {
    double weight = 1;
    if (unit->kind == NCI_UNIT_STEP)
        weight = fmax(sample->alpha, 1) / fmax(nci_node_sample_walk_rate(sample, unit->node), 1);
    e->exposure += weight * size;
    e->trials += weight;
    e->events += weight * events;
    e->square += weight * events * weight * events;
}

/* The relative variance of the rate. Even if every trial is an event it is not quite 0. */
static double uncertainty(const encounters *e) {
    if (e->events == 0)
        return INFINITY;
    double binomial = e->square / (e->events * e->events) * fmax(1 - e->events / e->trials, 0);
    double excess = e->square / (e->events * e->events) - 1 / e->trials;
    return fmax(binomial, excess) + 1 / (e->trials * e->trials);
}

typedef struct frame_sizes {
    double all;
    double out_of_reach; /* which no unit can be */
    double live_share;   /* of the others: below 1 if lists have dead ids that draws do not */
} frame_sizes;

static frame_sizes measure_frame(const nci_node_sample *sample, size_t left_out) {
    const nci_crawl *crawl = sample->crawl;
    frame_sizes sizes = {0, 0, 1};
    double dead = 0, seen = 0, picked = 0, picked_dead = 0;
    for (uint32_t node = 0; node < sample->frame_count; node++) {
        nci_member member = sample->frame[node];
        sizes.all += nci_is_in_frame(member);
        sizes.out_of_reach += sample->design == NCI_DESIGN_TOURS && member.census[NCI_LINKS];
        dead += member.census[sample->goal] && nci_crawl_is_lost(crawl, node);
        seen += member.hits > 0 && !member.census[sample->goal];
    }
    if (sample->design != NCI_DESIGN_DRAWS || nci_node_sample_knows_ids(sample))
        return sizes;
    for (size_t i = 0; i < sample->unit_count; i++) {
        const nci_unit *unit = &sample->units[i];
        bool lost = nci_crawl_is_lost(crawl, unit->node);
        if (lost && unit->kind != NCI_UNIT_PICK)
            return sizes;
        if (unit->kind == NCI_UNIT_PICK && nci_node_sample_keeps(sample, i, left_out)) {
            picked += 1.0 / sample->frame[unit->node].hits;
            picked_dead += lost ? 1.0 / sample->frame[unit->node].hits : 0;
        }
    }
    dead += picked > 0 ? seen * picked_dead / picked : 0;
    sizes.live_share = 1 - dead / fmax(sizes.all, 1);
    return sizes;
}

/* Units that had been met before they were chosen, in any list that was paid for (Schnabel). */
static encounters count_recaptures(const nci_node_sample *sample, frame_sizes frame,
                                   size_t left_out) {
    encounters e = {0};
    for (size_t i = 0; i < sample->unit_count; i++) {
        const nci_unit *unit = &sample->units[i];
        if (unit->kind != NCI_UNIT_PICK && nci_node_sample_keeps(sample, i, left_out))
            record(&e, sample, unit, (unit->met_before - frame.out_of_reach) * frame.live_share,
                   unit->node < unit->met_before);
    }
    return e;
}

static bool has_known_in_degree(const nci_node_sample *sample, uint32_t node) {
    return nci_node_sample_member(sample, node).census[NETCENTRAL_IN] &&
           !nci_crawl_is_lost(sample->crawl, node);
}

/* Arcs from units to nodes of known in-degree. The hubs of a huge graph have enough of these long
 * before any node is met twice. */
static encounters count_links(const nci_node_sample *sample, size_t left_out) {
    const nci_crawl *crawl = sample->crawl;
    encounters e = {0};
    double size = 0;
    for (uint32_t node = 0; node < sample->frame_count; node++)
        size += has_known_in_degree(sample, node)
                    ? (double)nci_crawl_degree(crawl, node, NETCENTRAL_IN)
                    : 0;
    for (size_t i = 0; i < sample->unit_count; i++) {
        const nci_unit *unit = &sample->units[i];
        if (unit->kind == NCI_UNIT_PICK || unit->kind == NCI_UNIT_PROBE ||
            !nci_node_sample_keeps(sample, i, left_out))
            continue;
        const nci_list *list = nci_crawl_list(crawl, unit->node, NETCENTRAL_OUT);
        uint64_t degree = nci_crawl_degree(crawl, unit->node, NETCENTRAL_OUT);
        double links = 0;
        for (size_t j = 0; list && j < list->length; j++)
            links += has_known_in_degree(sample, list->nodes[j]);
        bool partial = list && links > 0 && !list->complete && degree != NCI_UNKNOWN;
        record(&e, sample, unit, size,
               partial ? links * (double)degree / (double)list->length : links);
    }
    return e;
}

nci_size nci_node_sample_size(const nci_node_sample *sample, bool by_links, size_t left_out) {
    frame_sizes frame = measure_frame(sample, left_out);
    double declared = (double)sample->crawl->graph->backend.node_count;
    double known = fmax(frame.all * frame.live_share, 1), ids = known;
    if (nci_node_sample_knows_ids(sample)) {
        ids = declared;
    } else if (sample->design != NCI_DESIGN_FOUND && !sample->whole) {
        encounters e =
            by_links ? count_links(sample, left_out) : count_recaptures(sample, frame, left_out);
        ids = fmax(frame.out_of_reach + e.exposure / (e.events > 0 ? e.events : 0.5), known);
        ids = declared > 0 ? fmin(ids, declared) : ids;
    }
    return (nci_size){ids, fmax(ids - known, 0)};
}

nci_sizing nci_node_sample_sizing(const nci_node_sample *sample) {
    if (sample->whole || sample->design == NCI_DESIGN_FOUND)
        return (nci_sizing){false, true, 0};
    encounters met = count_recaptures(sample, measure_frame(sample, NCI_NO_GROUP), NCI_NO_GROUP);
    if (nci_node_sample_knows_ids(sample)) {
        /* Only a graph with local rows is known to have no dead ids. */
        bool local = nci_graph_is_local(sample->crawl->graph);
        return (nci_sizing){false, true, local ? 0 : 1 / fmax(met.trials, 1)};
    }
    /* The first step of a tour is always a recapture: only those that end are counted. */
    if (sample->design == NCI_DESIGN_TOURS)
        return (nci_sizing){false, sample->tours >= LEAST_EVENTS,
                            1 / sqrt((double)sample->tours + 1)};

    /* A node may have any number of links, so their variance is more easily underrated. */
    encounters links = count_links(sample, NCI_NO_GROUP);
    bool by_links = 2 * uncertainty(&links) < uncertainty(&met);
    /* Draws that are not uniform, or come in runs, meet each other far too often. */
    by_links |= nci_graph_is(sample->crawl->graph, NETCENTRAL_BIASED) && links.events > 0;
    double variance = uncertainty(by_links ? &links : &met);
    return (nci_sizing){by_links, variance * (LEAST_EVENTS - 1) < 1, sqrt(variance)};
}
