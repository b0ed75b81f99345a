#include "methods/tail/degree_sequence.h"

#include "base/memory.h"
#include "table/result.h"

#include <netcentral/evt.h>

#define GROUP_GROWTH 0.05 /* a group is this share of the ranks above it */
#define LEAST_XI 0.05

enum { LEAST_KNOWN = 5, BEND_STEPS = 30 };

const nci_option nci_model_options[] = {
    NCI_OPTION(nci_degree_sequence_config, nodes, NCI_INTEGER, "auto", "[1, inf)",
               "nodes in the graph; auto if all degrees are given"),
    NCI_OPTION(nci_degree_sequence_config, xi, NCI_REAL, "auto", "(0, 10]",
               "the tail index; auto is Hill's estimate from the degrees given"),
    NCI_OPTION(nci_degree_sequence_config, scale, NCI_REAL, "auto", "(0, inf)",
               "C in P(degree > x) = C x^(-1/xi), in place of any degrees"),
    NCI_OPTION(nci_degree_sequence_config, mean_degree, NCI_REAL, "auto", "(0, inf)",
               "the mean degree, if known: extrapolated degrees are bent down to meet it"),
    NCI_OPTION(nci_degree_sequence_config, found, NCI_REAL, "auto", "(0, 1]",
               "the recall of the search that gave the degrees; auto takes them as the true top"),
    NCI_OPTION(nci_degree_sequence_config, order, NCI_INTEGER, "auto", "[2, inf)",
               "trust only this many of the largest degrees given"),
    NCI_OPTION(nci_degree_sequence_config, extrapolation, NCI_CHOICE, "bent", "bent|straight",
               "how degrees go on below those given, on log scales; straight is a pure power law"),
    {0},
};

/* Appends nodes, in the last group while that is narrow enough. */
static netcentral_status append(netcentral_context *ctx, nci_degree_sequence *sequence,
                                nci_degree_group next, double fine) {
    double degree = next.degree, mass = next.mass;
    nci_degree_group *last = sequence->count ? &sequence->groups[sequence->count - 1] : NULL;
    if (last && sequence->linked > fine && last->mass + mass <= GROUP_GROWTH * sequence->linked) {
        last->degree += (degree - last->degree) * mass / (last->mass + mass);
        last->mass += mass;
        last->tied = false;
    } else {
        NCI_TRY(NCI_RESERVE(ctx, sequence->groups, sequence->capacity, sequence->count + 1));
        sequence->groups[sequence->count++] = next;
    }
    sequence->linked += mass;
    sequence->volume += degree * mass;
    return NETCENTRAL_OK;
}

/* Degrees below the known ones. On log scales they start from (rank, degree) with the slope -xi and
 * follow a parabola: a straight line would give far too many nodes of middle degree.
 */
typedef struct extension {
    double rank, degree, xi, bend;
} extension;

static double extended_degree(const extension *line, const nci_degree_sequence *sequence,
                              double rank) {
    double t = log(fmax(rank - 1, M_LN2) / line->rank);
    return fmin(line->degree * exp(-t * (line->xi + line->bend * fmax(t, 0))), sequence->nodes);
}

static double group_width(const nci_degree_sequence *sequence, double rank, double fine) {
    return fmin(rank < fine ? 1 : ceil(GROUP_GROWTH * (rank + 1)), sequence->nodes - rank);
}

static double extended_volume(const extension *line, const nci_degree_sequence *sequence) {
    double volume = sequence->volume, rank = sequence->linked;
    while (rank < sequence->nodes) {
        double width = group_width(sequence, rank, 0);
        volume += width * extended_degree(line, sequence, rank + (width + 1) / 2);
        rank += width;
    }
    return volume;
}

/* The bend that gives the mean degree or, if that is not known, the last node degree 1. */
static void choose_bend(extension *line, const nci_degree_sequence *sequence, double mean_degree) {
    if (isnan(mean_degree)) {
        double t = log(sequence->nodes / line->rank);
        line->bend = sequence->count && t > 0 ? fmax(log(line->degree) / t - line->xi, 0) / t : 0;
        return;
    }
    double low = 0, high = 16;
    for (int step = 0; step < BEND_STEPS; step++) {
        line->bend = (low + high) / 2;
        *(extended_volume(line, sequence) > mean_degree * sequence->nodes ? &low : &high) =
            line->bend;
    }
}

static netcentral_status extend(netcentral_context *ctx, nci_degree_sequence *sequence,
                                extension line, const nci_degree_sequence_config *config,
                                double fine) {
    if (config->extrapolation == NCI_BENT)
        choose_bend(&line, sequence, config->mean_degree);
    sequence->xi = line.xi;
    double highest = sequence->count ? line.degree : INFINITY;
    do {
        double width = group_width(sequence, sequence->linked, fine);
        double degree = extended_degree(&line, sequence, sequence->linked + (width + 1) / 2);
        NCI_TRY(
            append(ctx, sequence, (nci_degree_group){fmin(degree, highest), width, false}, fine));
    } while (sequence->nodes - sequence->linked > 1e-9 * sequence->nodes);
    return NETCENTRAL_OK;
}

/* A search with recall r that lists L nodes has the true rank L at its position rL, and misses
 * ever fewer towards the top. So only that much of its list is used, with the ranks stretched. */
static netcentral_status append_known(netcentral_context *ctx, const nci_histogram *known,
                                      const nci_degree_sequence_config *config, double fine,
                                      nci_degree_sequence *sequence) {
    double found = isnan(config->found) ? 1 : config->found;
    double sound = fmin(fmax(found * known->mass, LEAST_KNOWN), known->mass);
    double used = fmin(sound, (double)config->order), stretch = known->mass / sound - 1;
    double position = 0;
    for (size_t i = 0; i < known->count && position < used; i++) {
        double from = position;
        position = fmin(position + known->levels[i].mass, used);
        double mass = (position - from) * (1 + stretch * (position + from) / sound);
        bool tied = known->levels[i].square == known->levels[i].mass && stretch == 0;
        NCI_TRY(
            append(ctx, sequence, (nci_degree_group){known->levels[i].value, mass, tied}, fine));
    }
    return NETCENTRAL_OK;
}

static double hill_estimate(const nci_degree_sequence *sequence) {
    double threshold = sequence->groups[sequence->count - 1].degree, sum = 0;
    for (size_t i = 0; i < sequence->count; i++)
        sum += sequence->groups[i].mass * log(sequence->groups[i].degree / threshold);
    return sum / (sequence->linked - 1);
}

static netcentral_status build_from_parameters(netcentral_context *ctx,
                                               const nci_degree_sequence_config *config,
                                               double fine, nci_degree_sequence *sequence) {
    if (config->nodes == NCI_AUTO_INTEGER || isnan(config->xi) || isnan(config->scale))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "without degrees, a prediction needs `nodes`, `xi` and `scale`");
    extension line = {1, nci_pareto_degree(config->scale * sequence->nodes, config->xi, 2),
                      config->xi, 0};
    if (!isnormal(line.degree))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`xi` and `scale` give no usable degrees");
    return extend(ctx, sequence, line, config, fine);
}

netcentral_status nci_degree_sequence_build(netcentral_context *ctx, const nci_histogram *known,
                                            const nci_degree_sequence_config *config, double fine,
                                            nci_degree_sequence *sequence) {
    double nodes = config->nodes == NCI_AUTO_INTEGER ? known->mass : (double)config->nodes;
    *sequence = (nci_degree_sequence){.nodes = nodes, .xi = NAN};
    if (config->extrapolation == NCI_STRAIGHT && !isnan(config->mean_degree))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "`extrapolation=straight` cannot bend to meet a `mean_degree`");
    if (known->mass == 0)
        return build_from_parameters(ctx, config, fine, sequence);
    if (!isnan(config->scale))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "give degrees or `scale`, not both");
    if (nodes < known->mass)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`nodes` is below the %.0f degrees given",
                        known->mass);
    if (config->nodes == NCI_AUTO_INTEGER && config->found < 1)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "a list of the largest degrees needs `nodes`, the size of the graph");

    NCI_TRY(append_known(ctx, known, config, fine, sequence));
    if (!sequence->groups)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "too little data: every degree is 0");
    /* If the degrees given go down to 0, so do all the others. */
    double positive = 0;
    for (size_t i = 0; i < known->count; i++)
        positive += known->levels[i].mass;
    bool ends = positive < known->mass - 0.5 && sequence->linked > positive - 0.5;
    if (ends || sequence->linked > nodes - 0.5)
        return NETCENTRAL_OK;

    if (isnan(config->xi) && sequence->linked < fmin(LEAST_KNOWN, (double)config->order))
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "too little data to extrapolate: %.0f degrees, of the %d needed",
                        sequence->linked, LEAST_KNOWN);
    extension line = {sequence->linked, sequence->groups[sequence->count - 1].degree,
                      isnan(config->xi) ? fmax(hill_estimate(sequence), LEAST_XI) : config->xi, 0};
    return extend(ctx, sequence, line, config, fine);
}

double nci_degree_sequence_at(const nci_degree_sequence *sequence, double rank) {
    const nci_degree_group *own = sequence->groups, *end = own + sequence->count;
    for (; own < end && rank > own->mass; own++)
        rank -= own->mass;
    if (own == end)
        return 0;
    double offset = rank - (own->mass + 1) / 2; /* from the middle, whose degree the group has */
    if (own->tied || own == (offset < 0 ? sequence->groups : end - 1))
        return own->degree;
    const nci_degree_group *beside = offset < 0 ? own - 1 : own + 1;
    double distance = (own->mass + (beside->tied ? 1 : beside->mass)) / 2;
    return own->degree + (beside->degree - own->degree) * fabs(offset) / distance;
}

void nci_degree_sequence_report(netcentral_context *ctx, const nci_degree_sequence *sequence,
                                netcentral_result *result) {
    nci_result_set_integer(ctx, result, "nodes", nci_whole(sequence->nodes));
    nci_result_set_real(ctx, result, "mean_degree", sequence->volume / sequence->nodes);
    nci_result_set_real(ctx, result, "largest", sequence->groups[0].degree);
    if (!isnan(sequence->xi))
        nci_result_set_real(ctx, result, "xi", sequence->xi);
}

static netcentral_result *list_degrees(netcentral_context *ctx, const nci_degree_sequence *sequence,
                                       size_t rows) {
    netcentral_result *result = nci_result_new(ctx, rows);
    uint64_t *rank = nci_result_add_integers(ctx, result, "rank");
    double *degree = nci_result_add_reals(ctx, result, "degree");
    size_t next = 0;
    double above = 0;
    for (size_t i = 0; i < rows && rank && degree; i++) {
        double middle = (double)i + 0.5;
        while (above < middle && next < sequence->count)
            above += sequence->groups[next++].mass;
        rank[i] = i + 1;
        degree[i] = above < middle ? 0 : sequence->groups[next - 1].degree;
    }
    nci_degree_sequence_report(ctx, sequence, result);
    return result;
}

static netcentral_status predict(netcentral_context *ctx, const nci_histogram *known,
                                 const nci_degree_sequence_config *config, uint64_t k,
                                 nci_degree_sequence *sequence, netcentral_result **result) {
    k = NCI_MIN(k, config->nodes == NCI_AUTO_INTEGER ? nci_whole(known->mass) : config->nodes);
    if (k > nci_memory_available(ctx) / (4 * sizeof(nci_degree_group)))
        return nci_fail(ctx, NETCENTRAL_ERROR_MEMORY, "%" PRIu64 " ranks do not fit in memory", k);
    NCI_TRY(nci_degree_sequence_build(ctx, known, config, (double)k, sequence));
    return nci_result_finish(list_degrees(ctx, sequence, (size_t)k), result);
}

netcentral_status netcentral_predict_degrees(netcentral_context *ctx, const double *degrees,
                                             const uint64_t *counts, size_t length, uint64_t k,
                                             const netcentral_options *options,
                                             netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, result && (degrees || length == 0) && k > 0);
    nci_degree_sequence_config config;
    NCI_TRY(nci_options_read(ctx, options, nci_model_options, &config));

    nci_histogram known = {0};
    nci_degree_sequence sequence = {0};
    netcentral_status status = nci_histogram_fill(ctx, &known, degrees, counts, length);
    if (!status)
        status = predict(ctx, &known, &config, k, &sequence, result);
    nci_histogram_free(&known);
    nci_free(sequence.groups);
    return status;
}
