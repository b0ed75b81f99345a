/* The profile of a graph from a sample: weighted totals, with intervals by a grouped jackknife. */
#include "methods/survey/profile.h"

#include "methods/survey/weights.h"
#include "numeric/laws.h"

#define ROUGH_COUNT 0.04

static double degree_of(const nci_weights *weights, uint32_t node, int direction) {
    return (double)nci_crawl_degree(weights->sample->crawl, node, direction);
}

static double total_degree(const nci_weights *weights, int direction) {
    double sum = 0;
    for (uint32_t node = 0; node < weights->node_count; node++)
        if (weights->of_node[node] > 0)
            sum += weights->of_node[node] * degree_of(weights, node, direction);
    return sum;
}

/* The number of arcs that each one read stands for, if only a part of the list was. */
static double list_scale(const nci_weights *weights, uint32_t node, const nci_list *list) {
    return list->complete ? 1 : degree_of(weights, node, NETCENTRAL_OUT) / (double)list->length;
}

typedef struct arc_sums {
    nci_mixing mixing;
    double loops;
    bool directed;
} arc_sums;

static void add_arc(arc_sums *sums, const nci_weights *weights, uint32_t source, uint32_t target,
                    double weight) {
    double x = degree_of(weights, source, NETCENTRAL_OUT);
    double y = degree_of(weights, target, NETCENTRAL_IN);
    nci_mixing_add(&sums->mixing, x, y, sums->directed ? weight : weight / 2);
    if (!sums->directed)
        nci_mixing_add(&sums->mixing, y, x, weight / 2);
}

/* How many times an arc with a census end counts when it is met in its source's list. An edge
 * counts twice at one end: the sampled one, or the smaller, whose list is more surely whole. */
static double times_counted(const nci_weights *weights, uint32_t source, uint32_t target) {
    bool from_census = nci_node_sample_member(weights->sample, source).census[NCI_LINKS];
    bool to_census = nci_node_sample_member(weights->sample, target).census[NCI_LINKS];
    if (nci_graph_is(weights->sample->crawl->graph, NETCENTRAL_DIRECTED))
        return from_census || to_census;
    if (!to_census || !from_census)
        return 2 * to_census;
    double x = degree_of(weights, source, NETCENTRAL_OUT);
    double y = degree_of(weights, target, NETCENTRAL_OUT);
    return 1 + (x < y) - (x > y);
}

static void add_list(arc_sums *sums, const nci_weights *weights, uint32_t source) {
    const nci_list *list = nci_crawl_list(weights->sample->crawl, source, NETCENTRAL_OUT);
    for (size_t i = 0; list && i < list->length; i++) {
        uint32_t target = list->nodes[i];
        double weight = weights->of_node[source] * list_scale(weights, source, list);
        sums->loops += target == source ? weight : 0;
        if (weights->of_node[target] > 0)
            add_arc(sums, weights, source, target,
                    weight * weights->of_node[target] * times_counted(weights, source, target));
    }
}

/* Arcs with no census end are represented by those from units to their partners. */
static void add_partners(arc_sums *sums, const nci_weights *weights) {
    const nci_node_sample *sample = weights->sample;
    double all = 0, paired = 0;
    for (size_t i = 0; i < sample->unit_count; i++) {
        all += weights->of_unit[i] > 0;
        paired += weights->of_unit[i] > 0 && sample->units[i].paired;
    }
    for (size_t i = 0; i < sample->unit_count; i++) {
        const nci_unit *unit = &sample->units[i];
        if (unit->partner == NCI_NONE || weights->of_unit[i] == 0 ||
            nci_crawl_is_lost(sample->crawl, unit->partner))
            continue;
        const nci_list *list = nci_crawl_list(sample->crawl, unit->node, NETCENTRAL_OUT);
        add_arc(sums, weights, unit->node, unit->partner,
                weights->of_unit[i] * unit->arcs_represented *
                    list_scale(weights, unit->node, list) * all / paired);
    }
}

static void evaluate(nci_weights *weights, size_t left_out, double values[NCI_QUANTITIES]) {
    const nci_node_sample *sample = weights->sample;
    const netcentral_graph *graph = sample->crawl->graph;
    arc_sums sums = {.directed = nci_graph_is(graph, NETCENTRAL_DIRECTED)};
    bool has_in = nci_graph_has_degrees(graph, NETCENTRAL_IN);

    nci_weights_compute(weights, NCI_LINKS, left_out);
    for (uint32_t node = 0; node < weights->node_count; node++)
        if (weights->of_node[node] > 0)
            add_list(&sums, weights, node);
    add_partners(&sums, weights);
    values[NCI_ASSORTATIVITY] =
        has_in && !sample->skips_hubs ? nci_mixing_correlation(&sums.mixing) : NAN;

    nci_weights_compute(weights, NETCENTRAL_OUT, left_out);
    double arcs = total_degree(weights, NETCENTRAL_OUT), nodes = weights->nodes;
    if (weights->regression.units && weights->sizing.possible) {
        /* The error of a rough count would pass into the mean. */
        bool rough = weights->sizing.error > ROUGH_COUNT && !weights->sizing.by_links;
        arcs = weights->ids *
               nci_regression_mean(&weights->regression, rough ? NAN : weights->ids, left_out);
    }
    /* In-degrees have the same total, and errors of their own, unless the hubs are left out. */
    if (sums.directed && has_in && !sample->skips_hubs && sample->design != NCI_DESIGN_FOUND) {
        nci_weights_compute(weights, NETCENTRAL_IN, left_out);
        arcs = (arcs + total_degree(weights, NETCENTRAL_IN)) / 2;
    }
    values[NCI_NODES] = nodes;
    values[NCI_EDGES] = sums.directed ? arcs : (arcs + sums.loops) / 2;
    values[NCI_MEAN_DEGREE] = arcs / nodes;
}

/* To and from the scale on which a quantity's error is most nearly normal. */
static double to_even_scale(int quantity, double value) {
    return quantity == NCI_ASSORTATIVITY ? atanh(value * (1 - 1e-9)) : log(value);
}

static double from_even_scale(int quantity, double value) {
    return quantity == NCI_ASSORTATIVITY ? tanh(value) : exp(value);
}

static void estimate_errors(netcentral_context *ctx, nci_weights *weights,
                            const double values[NCI_QUANTITIES], double errors[NCI_QUANTITIES]) {
    double squares[NCI_QUANTITIES] = {0};
    for (size_t group = 0; group < NCI_GROUPS && !weights->sample->whole; group++) {
        double without[NCI_QUANTITIES];
        evaluate(weights, group, without);
        for (int q = 0; q < NCI_QUANTITIES; q++) {
            double shift = to_even_scale(q, without[q]) - to_even_scale(q, values[q]);
            /* If one group is all that defines a quantity, little is known of it. */
            squares[q] += isfinite(shift) ? shift * shift : 1;
        }
        /* After a cancel this much is still done, so that the sample is not lost. */
        (void)netcentral_context_poll(ctx, "estimating errors", group, NCI_GROUPS);
    }
    for (int q = 0; q < NCI_QUANTITIES; q++)
        errors[q] = sqrt(squares[q] * (NCI_GROUPS - 1) / NCI_GROUPS);
    errors[NCI_NODES] = fmax(errors[NCI_NODES], weights->sizing.error);
    errors[NCI_EDGES] = fmax(errors[NCI_EDGES], weights->sizing.error);
}

static void estimate_quantities(netcentral_context *ctx, nci_weights *weights, double confidence,
                                nci_profile *profile) {
    double values[NCI_QUANTITIES], errors[NCI_QUANTITIES];
    evaluate(weights, NCI_NO_GROUP, values);
    estimate_errors(ctx, weights, values, errors);
    double width = nci_student_width(confidence, NCI_GROUPS - 1);
    for (int q = 0; q < NCI_QUANTITIES; q++) {
        double middle = to_even_scale(q, values[q]), margin = width * errors[q];
        nci_interval *interval = &profile->quantities[q];
        *interval = (nci_interval){values[q], values[q], values[q]};
        if (margin > 1e-9 && isfinite(middle)) {
            interval->low = from_even_scale(q, middle - margin);
            interval->high = from_even_scale(q, middle + margin);
        }
    }

    nci_interval *nodes = &profile->quantities[NCI_NODES];
    double declared = (double)weights->sample->crawl->graph->backend.node_count;
    nodes->high = declared > 0 ? fmin(nodes->high, declared) : nodes->high;
    *nodes = (nci_interval){round(nodes->value), round(nodes->low), round(nodes->high)};
    nci_interval *edges = &profile->quantities[NCI_EDGES];
    *edges = (nci_interval){round(edges->value), round(edges->low), round(edges->high)};
}

static bool is_on_ranked_side(const netcentral_graph *graph, uint64_t id, int direction) {
    return graph->backend.left_count == 0 ||
           nci_graph_is_left(graph, id) != (direction == NETCENTRAL_IN);
}

static netcentral_status collect_degrees(netcentral_context *ctx, nci_weights *weights,
                                         int direction, nci_profile *profile) {
    const nci_crawl *crawl = weights->sample->crawl;
    nci_weights_compute(weights, nci_graph_direction(crawl->graph, direction), NCI_NO_GROUP);
    for (uint32_t node = 0; node < weights->node_count; node++)
        if (weights->of_node[node] > 0 &&
            is_on_ranked_side(crawl->graph, nci_crawl_id(crawl, node), direction))
            NCI_TRY(nci_histogram_add(ctx, &profile->degrees, degree_of(weights, node, direction),
                                      1, weights->of_node[node]));
    nci_histogram_sort(&profile->degrees);
    profile->quantities[NCI_NODES].value = weights->nodes;
    return NETCENTRAL_OK;
}

static netcentral_status fill_profile(netcentral_context *ctx, const nci_node_sample *sample,
                                      int direction, bool links, double confidence,
                                      nci_weights *weights, nci_profile *profile) {
    NCI_TRY(nci_weights_init(ctx, weights, sample));
    if (nci_graph_has_degrees(sample->crawl->graph, direction))
        NCI_TRY(collect_degrees(ctx, weights, direction, profile));
    if (links)
        estimate_quantities(ctx, weights, confidence, profile);
    return NETCENTRAL_OK;
}

netcentral_status nci_profile_from_sample(netcentral_context *ctx, const nci_node_sample *sample,
                                          int direction, bool links, double confidence,
                                          nci_profile *profile) {
    nci_weights weights;
    netcentral_status status =
        fill_profile(ctx, sample, direction, links, confidence, &weights, profile);
    if (!weights.sizing.possible)
        profile->quantities[NCI_NODES].value = profile->quantities[NCI_EDGES].value = NAN;
    nci_weights_free(&weights);
    return status;
}
