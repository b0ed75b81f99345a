#include "methods/tail/model.h"

#include "base/memory.h"
#include "table/result.h"

#include <netcentral/evt.h>

#define CLASS_GROWTH 0.05 /* a class is this share of the ranks above it */
#define LEAST_XI 0.05

enum { LEAST_KNOWN = 5, BEND_STEPS = 30 };

const nci_option nci_model_options[] = {
    NCI_OPTION(nci_model_config, nodes, NCI_INTEGER, "auto", "[1, inf)",
               "nodes in the graph; auto if all degrees are given"),
    NCI_OPTION(nci_model_config, xi, NCI_REAL, "auto", "(0, 10]",
               "the tail index; auto is Hill's estimate from the degrees given"),
    NCI_OPTION(nci_model_config, scale, NCI_REAL, "auto", "(0, inf)",
               "C in P(degree > x) = C x^(-1/xi), in place of any degrees"),
    NCI_OPTION(nci_model_config, mean_degree, NCI_REAL, "auto", "(0, inf)",
               "the mean degree, if known: extrapolated degrees are bent down to meet it"),
    NCI_OPTION(nci_model_config, found, NCI_REAL, "auto", "(0, 1]",
               "the recall of the search that gave the degrees; auto takes them as the true top"),
    NCI_OPTION(nci_model_config, order, NCI_INTEGER, "auto", "[2, inf)",
               "trust only this many of the largest degrees given"),
    NCI_OPTION(nci_model_config, extrapolation, NCI_CHOICE, "bent", "bent|straight",
               "how degrees go on below those given, on log scales; straight is a pure power law"),
    {0},
};

/* Appends nodes, in the last class while that is narrow enough. */
static netcentral_status append(netcentral_context *ctx, nci_model *model, nci_class next,
                                double fine) {
    double degree = next.degree, mass = next.mass;
    nci_class *last = model->count ? &model->classes[model->count - 1] : NULL;
    if (last && model->linked > fine && last->mass + mass <= CLASS_GROWTH * model->linked) {
        last->degree += (degree - last->degree) * mass / (last->mass + mass);
        last->mass += mass;
        last->tied = false;
    } else {
        NCI_TRY(NCI_RESERVE(ctx, model->classes, model->capacity, model->count + 1));
        model->classes[model->count++] = next;
    }
    model->linked += mass;
    model->volume += degree * mass;
    return NETCENTRAL_OK;
}

/* Degrees below the known ones. On log scales they start from (rank, degree) with the slope -xi and
 * follow a parabola: a straight line would give a real graph far too many middling nodes. */
typedef struct extension {
    double rank, degree, xi, bend;
} extension;

static double extended_degree(const extension *line, const nci_model *model, double rank) {
    double t = log(fmax(rank - 1, M_LN2) / line->rank);
    return fmin(line->degree * exp(-t * (line->xi + line->bend * fmax(t, 0))), model->nodes);
}

static double class_width(const nci_model *model, double rank, double fine) {
    return fmin(rank < fine ? 1 : ceil(CLASS_GROWTH * (rank + 1)), model->nodes - rank);
}

static double extended_volume(const extension *line, const nci_model *model) {
    double volume = model->volume, rank = model->linked;
    while (rank < model->nodes) {
        double width = class_width(model, rank, 0);
        volume += width * extended_degree(line, model, rank + (width + 1) / 2);
        rank += width;
    }
    return volume;
}

/* The bend that gives the mean degree or, if that is not known, the last node degree 1. */
static void choose_bend(extension *line, const nci_model *model, double mean_degree) {
    if (isnan(mean_degree)) {
        double t = log(model->nodes / line->rank);
        line->bend = model->count && t > 0 ? fmax(log(line->degree) / t - line->xi, 0) / t : 0;
        return;
    }
    double low = 0, high = 16;
    for (int step = 0; step < BEND_STEPS; step++) {
        line->bend = (low + high) / 2;
        *(extended_volume(line, model) > mean_degree * model->nodes ? &low : &high) = line->bend;
    }
}

static netcentral_status extend(netcentral_context *ctx, nci_model *model, extension line,
                                const nci_model_config *config, double fine) {
    if (config->extrapolation == NCI_BENT)
        choose_bend(&line, model, config->mean_degree);
    model->xi = line.xi;
    double ceiling = model->count ? line.degree : INFINITY;
    do {
        double width = class_width(model, model->linked, fine);
        double degree = extended_degree(&line, model, model->linked + (width + 1) / 2);
        NCI_TRY(append(ctx, model, (nci_class){fmin(degree, ceiling), width, false}, fine));
    } while (model->nodes - model->linked > 1e-9 * model->nodes);
    return NETCENTRAL_OK;
}

/* A search with recall r that lists L nodes has the true rank L at its position rL, and misses
 * ever fewer towards the top. So only that much of its list is used, with the ranks stretched. */
static netcentral_status append_known(netcentral_context *ctx, const nci_histogram *known,
                                      const nci_model_config *config, double fine,
                                      nci_model *model) {
    double found = isnan(config->found) ? 1 : config->found;
    double sound = fmin(fmax(found * known->mass, LEAST_KNOWN), known->mass);
    double used = fmin(sound, (double)config->order), stretch = known->mass / sound - 1;
    double position = 0;
    for (size_t i = 0; i < known->count && position < used; i++) {
        double from = position;
        position = fmin(position + known->levels[i].mass, used);
        double mass = (position - from) * (1 + stretch * (position + from) / sound);
        bool tied = known->levels[i].square == known->levels[i].mass && stretch == 0;
        NCI_TRY(append(ctx, model, (nci_class){known->levels[i].value, mass, tied}, fine));
    }
    return NETCENTRAL_OK;
}

static double hill_estimate(const nci_model *model) {
    double threshold = model->classes[model->count - 1].degree, sum = 0;
    for (size_t i = 0; i < model->count; i++)
        sum += model->classes[i].mass * log(model->classes[i].degree / threshold);
    return sum / (model->linked - 1);
}

static netcentral_status build_from_parameters(netcentral_context *ctx,
                                               const nci_model_config *config, double fine,
                                               nci_model *model) {
    if (config->nodes == NCI_AUTO_INTEGER || isnan(config->xi) || isnan(config->scale))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "without degrees, a prediction needs `nodes`, `xi` and `scale`");
    extension line = {1, nci_pareto_degree(config->scale * model->nodes, config->xi, 2), config->xi,
                      0};
    if (!isnormal(line.degree))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`xi` and `scale` give no usable degrees");
    return extend(ctx, model, line, config, fine);
}

netcentral_status nci_model_build(netcentral_context *ctx, const nci_histogram *known,
                                  const nci_model_config *config, double fine, nci_model *model) {
    double nodes = config->nodes == NCI_AUTO_INTEGER ? known->mass : (double)config->nodes;
    *model = (nci_model){.nodes = nodes, .xi = NAN};
    if (config->extrapolation == NCI_STRAIGHT && !isnan(config->mean_degree))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "`extrapolation=straight` cannot bend to meet a `mean_degree`");
    if (known->mass == 0)
        return build_from_parameters(ctx, config, fine, model);
    if (!isnan(config->scale))
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "give degrees or `scale`, not both");
    if (nodes < known->mass)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION, "`nodes` is below the %.0f degrees given",
                        known->mass);
    if (config->nodes == NCI_AUTO_INTEGER && config->found < 1)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "a list of the largest degrees needs `nodes`, the size of the graph");

    NCI_TRY(append_known(ctx, known, config, fine, model));
    if (!model->classes)
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA, "too little data: every degree is 0");
    /* If the degrees given go down to 0, so do all the others. */
    double positive = 0;
    for (size_t i = 0; i < known->count; i++)
        positive += known->levels[i].mass;
    bool ends = positive < known->mass - 0.5 && model->linked > positive - 0.5;
    if (ends || model->linked > nodes - 0.5)
        return NETCENTRAL_OK;

    if (isnan(config->xi) && model->linked < fmin(LEAST_KNOWN, (double)config->order))
        return nci_fail(ctx, NETCENTRAL_ERROR_DATA,
                        "too little data to extrapolate: %.0f degrees, of the %d needed",
                        model->linked, LEAST_KNOWN);
    extension line = {model->linked, model->classes[model->count - 1].degree,
                      isnan(config->xi) ? fmax(hill_estimate(model), LEAST_XI) : config->xi, 0};
    return extend(ctx, model, line, config, fine);
}

double nci_model_degree_at(const nci_model *model, double rank) {
    const nci_class *own = model->classes, *end = own + model->count;
    for (; own < end && rank > own->mass; own++)
        rank -= own->mass;
    if (own == end)
        return 0;
    double offset = rank - (own->mass + 1) / 2; /* from the middle, whose degree the class has */
    if (own->tied || own == (offset < 0 ? model->classes : end - 1))
        return own->degree;
    const nci_class *beside = offset < 0 ? own - 1 : own + 1;
    double distance = (own->mass + (beside->tied ? 1 : beside->mass)) / 2;
    return own->degree + (beside->degree - own->degree) * fabs(offset) / distance;
}

void nci_model_report(netcentral_context *ctx, const nci_model *model, netcentral_result *result) {
    nci_result_set_integer(ctx, result, "nodes", nci_whole(model->nodes));
    nci_result_set_real(ctx, result, "mean_degree", model->volume / model->nodes);
    nci_result_set_real(ctx, result, "largest", model->classes[0].degree);
    if (!isnan(model->xi))
        nci_result_set_real(ctx, result, "xi", model->xi);
}

static netcentral_result *list_degrees(netcentral_context *ctx, const nci_model *model,
                                       size_t rows) {
    netcentral_result *result = nci_result_new(ctx, rows);
    uint64_t *rank = nci_result_add_integers(ctx, result, "rank");
    double *degree = nci_result_add_reals(ctx, result, "degree");
    size_t next = 0;
    double above = 0;
    for (size_t i = 0; i < rows && rank && degree; i++) {
        double middle = (double)i + 0.5;
        while (above < middle && next < model->count)
            above += model->classes[next++].mass;
        rank[i] = i + 1;
        degree[i] = above < middle ? 0 : model->classes[next - 1].degree;
    }
    nci_model_report(ctx, model, result);
    return result;
}

netcentral_status netcentral_predict_degrees(netcentral_context *ctx, const double *degrees,
                                             const uint64_t *counts, size_t length, uint64_t k,
                                             const netcentral_options *options,
                                             netcentral_result **result) {
    NCI_CLEAR(result);
    NCI_REQUIRE(ctx, result && (degrees || length == 0) && k > 0);
    nci_model_config config;
    NCI_TRY(nci_options_read(ctx, options, nci_model_options, &config));

    nci_histogram known = {0};
    nci_model model = {0};
    netcentral_status status = nci_histogram_fill(ctx, &known, degrees, counts, length);
    k = NCI_MIN(k, config.nodes == NCI_AUTO_INTEGER ? nci_whole(known.mass) : config.nodes);
    if (!status && k > nci_memory_available(ctx) / (4 * sizeof(nci_class)))
        status =
            nci_fail(ctx, NETCENTRAL_ERROR_MEMORY, "%" PRIu64 " ranks do not fit in memory", k);
    if (!status)
        status = nci_model_build(ctx, &known, &config, (double)k, &model);
    if (!status)
        status = nci_result_finish(list_degrees(ctx, &model, (size_t)k), result);
    nci_histogram_free(&known);
    nci_free(model.classes);
    return status;
}
