/* The erased configuration model with Pareto degrees, in one class or several.
 *
 * Each node gets as many stubs (ends of edges) as its degree, and the stubs of a class are paired
 * by a shuffle. Then some edges are cut, and their stubs paired again across all classes. All of
 * it happens within the list of edges, which is the only large array. */
#include "base/memory.h"
#include "base/parallel.h"
#include "methods/generate/model.h"

#include <math.h>

typedef struct pairing {
    const nci_model *model;
    double cut;      /* the share of edges that are paired again */
    uint32_t *stubs; /* source, target, source, target, ... */
} pairing;

/* The factor that makes the weights sum to `total`, once each is held to `cap`. Each round holds
 * more of them, and the factor only rises. */
static double scale_to_total(const double *weights, size_t count, double total, double cap) {
    double scale = 0;
    for (;;) {
        double free_weight = 0, held = 0;
        for (size_t i = 0; i < count; i++) {
            if (scale * weights[i] >= cap)
                held += cap;
            else
                free_weight += weights[i];
        }
        if (free_weight == 0 || (total - held) / free_weight <= scale)
            return scale;
        scale = (total - held) / free_weight;
    }
}

/* Assigns exactly `count` stubs to the nodes of a class. Rounding the running sum moves no
 * degree by a whole stub. */
static netcentral_status assign_stubs(netcentral_context *ctx, const pairing *job, size_t c,
                                      nci_draw draw, uint32_t *stubs, size_t count) {
    const nci_model *model = job->model;
    uint32_t size = nci_model_class_size(model, c);
    double *weights = NCI_NEW_RAW(ctx, double, size);
    if (!weights)
        return NETCENTRAL_ERROR_MEMORY;
    nci_random random = nci_model_stream(model, draw, c);
    double xi = model->directed && draw == NCI_DRAW_OUT_DEGREES ? model->out_xi : model->xi;
    for (uint32_t v = 0; v < size; v++)
        weights[v] = pow(nci_random_unit(&random), -xi);

    double cap = (double)(model->nodes - 1);
    if (job->cut < 1)
        cap = fmin(cap, (size - 1) / (1 - job->cut));
    cap = fmax(cap, (double)count / size);
    double scale = scale_to_total(weights, size, (double)count, cap), sum = 0.5;
    size_t stride = model->directed ? 2 : 1, assigned = 0;
    for (uint32_t v = 0; v < size; v++) {
        sum += fmin(scale * weights[v], cap);
        size_t end = v + 1 == size ? count : NCI_MIN(count, (size_t)sum);
        for (; assigned < end; assigned++)
            stubs[stride * assigned] = model->starts[c] + v;
    }
    nci_free(weights);
    return NETCENTRAL_OK;
}

static netcentral_status pair_stubs(netcentral_context *ctx, const nci_model *model,
                                    nci_random random, uint32_t *stubs, size_t edge_count) {
    return model->directed ? nci_shuffle(ctx, &random, stubs + 1, edge_count, 2)
                           : nci_shuffle(ctx, &random, stubs, 2 * edge_count, 1);
}

static size_t first_edge(const nci_model *model, size_t c) {
    return (size_t)((double)model->starts[c] / (double)model->nodes * (double)model->edges);
}

static netcentral_status draw_class(netcentral_context *ctx, void *user, size_t c, size_t worker) {
    (void)worker;
    const pairing *job = user;
    const nci_model *model = job->model;
    size_t begin = first_edge(model, c), count = first_edge(model, c + 1) - begin;
    if (count == 0)
        return NETCENTRAL_OK;
    uint32_t *stubs = job->stubs + 2 * begin;
    NCI_TRY(assign_stubs(ctx, job, c, NCI_DRAW_OUT_DEGREES, stubs,
                         model->directed ? count : 2 * count));
    if (model->directed)
        NCI_TRY(assign_stubs(ctx, job, c, NCI_DRAW_IN_DEGREES, stubs + 1, count));
    return pair_stubs(ctx, model, nci_model_stream(model, NCI_DRAW_EDGES, c), stubs, count);
}

static netcentral_status mix_classes(netcentral_context *ctx, const pairing *job, nci_edge *ends) {
    nci_random random = nci_model_stream(job->model, NCI_DRAW_MIXING, 0);
    size_t cut_count = 0;
    for (size_t e = 0; e < job->model->edges; e++) {
        if (nci_random_unit(&random) < job->cut) {
            nci_edge edge = ends[e];
            ends[e] = ends[cut_count];
            ends[cut_count++] = edge;
        }
    }
    return pair_stubs(ctx, job->model, random, job->stubs, cut_count);
}

netcentral_status nci_draw_configuration(netcentral_context *ctx, const nci_model *model,
                                         nci_edges *edges) {
    /* Some cut edges come to lie within a class again, so more are cut than are to leave. */
    double apart = nci_model_chance_apart(model);
    if (model->mixing > apart + 1e-9)
        return nci_fail(ctx, NETCENTRAL_ERROR_OPTION,
                        "with `xi`, `mixing` can be at most %.4g for these classes, which is "
                        "what chance alone gives",
                        apart);
    NCI_TRY(nci_edges_extend(ctx, edges, model->edges));
    pairing job = {model, model->mixing > 0 ? model->mixing / apart : 0, (uint32_t *)edges->ends};
    NCI_TRY(nci_parallel(ctx, NCI_MODEL_STAGE, model->class_count, draw_class, &job));
    return job.cut > 0 ? mix_classes(ctx, &job, edges->ends) : NETCENTRAL_OK;
}
