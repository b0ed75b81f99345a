/* The Cauchy sketch: every edge's score to a relative error of sqrt(2 / solves).
 *
 * When little current reaches the target, the mean potential difference on edge (v, w) is the
 * 1-norm of a = C (e_v - e_w) over n. If (D - aW) y = r with standard Cauchy entries in r, then
 * y_v - y_w is Cauchy with that norm as its scale. The geometric mean over the first block of
 * solves estimates the scale, and each later block takes one step towards its maximum
 * likelihood.
 *
 * The largest entry of r affects all edges at once. So a block stratifies the largest entries of
 * its solves, which leaves each solve Cauchy and lowers the variance.
 *
 * At alpha = 1 all current reaches the target. Then the nodes stand in a random ring and each
 * sends its Cauchy current to the next, which makes the scale the sum of |a_s - a_t| over n
 * pairs in which every node is a source once and a target once. */
#include "base/memory.h"
#include "base/parallel.h"
#include "base/shuffle.h"
#include "methods/betweenness/flow.h"

#include <float.h>
#include <math.h>

enum { WIDTH = NCI_SOLVE_WIDTH, TASK_SIZE = 1 << 14 };

typedef struct sketch {
    nci_flow *flow;
    uint64_t seed, solves; /* of this block, and before it */
    double largest[WIDTH];
    double *currents, *potentials;
    uint32_t *ring;
} sketch;

/* The slope of a uniform point in a disc, given that it is no steeper than `limit`. */
static double draw_cauchy(nci_random *random, double limit) {
    for (;;) {
        uint64_t bits = nci_random_bits(random);
        double x = ((double)(uint32_t)bits + 0.5) * 0x1p-31 - 1;
        double y = ((double)(uint32_t)(bits >> 32) + 0.5) * 0x1p-31 - 1;
        if (x * x + y * y <= 1 && fabs(y) <= limit * fabs(x))
            return y / x;
    }
}

static netcentral_status draw_lesser(netcentral_context *ctx, void *user, size_t task,
                                     size_t worker) {
    (void)ctx, (void)worker;
    const sketch *job = user;
    nci_random random = nci_random_stream(job->seed, task);
    size_t end = NCI_MIN(job->flow->component->node_count, (task + 1) * TASK_SIZE);
    for (size_t i = task * TASK_SIZE * WIDTH; i < end * WIDTH; i++)
        job->currents[i] = draw_cauchy(&random, job->largest[i % WIDTH]);
    return NETCENTRAL_OK;
}

/* Draws the size of each solve's largest current, then the others below it, then its node. */
static netcentral_status draw_currents(netcentral_context *ctx, sketch *job) {
    uint32_t n = job->flow->component->node_count;
    nci_random random = nci_random_stream(job->seed, UINT64_MAX);
    for (int j = 0; j < WIDTH; j++) {
        double above = (j + nci_random_unit(&random)) / WIDTH;
        job->largest[j] = 1 / tan(-M_PI_2 * expm1(log1p(-above) / n));
    }
    NCI_TRY(nci_parallel(ctx, NULL, nci_divide_up(n, TASK_SIZE), draw_lesser, job));
    for (int j = 0; j < WIDTH; j++) {
        double *current = &job->currents[nci_random_below(&random, n) * WIDTH + j];
        *current = copysign(job->largest[j], *current);
    }
    return NETCENTRAL_OK;
}

static void pass_round_the_ring(const sketch *job) {
    uint32_t n = job->flow->component->node_count;
    double arriving[WIDTH];
    nci_random_order(job->ring, n, (nci_random){job->seed});
    for (size_t j = 0; j < WIDTH; j++)
        arriving[j] = job->currents[(size_t)job->ring[n - 1] * WIDTH + j];
    for (uint32_t i = 0; i < n; i++) {
        double *here = job->currents + (size_t)job->ring[i] * WIDTH;
        for (size_t j = 0; j < WIDTH; j++) {
            double leaving = here[j];
            here[j] -= arriving[j];
            arriving[j] = leaving;
        }
    }
}

/* A residual of r at every node moves no potential difference by more than the share r of its
 * scale. The solver's tolerance is relative to the currents, whose few huge entries say nothing
 * of the rest, so it is set to leave a mean residual far below the sketch's own error. */
static double allowed_loss(const nci_flow *flow) {
    return flow->component->node_count * 0.1 / sqrt((double)flow->wanted_solves);
}

static double choose_tolerance(const sketch *job) {
    const nci_system *system = &job->flow->component->system;
    double norms[WIDTH] = {0}, largest = 0;
    for (size_t v = 0; v < system->node_count; v++) {
        double inverse = 1 / system->degrees[v];
        for (size_t j = 0; j < WIDTH; j++)
            norms[j] += job->currents[v * WIDTH + j] * job->currents[v * WIDTH + j] * inverse;
    }
    for (size_t j = 0; j < WIDTH; j++)
        largest = fmax(largest, norms[j]);
    return allowed_loss(job->flow) / sqrt(system->volumes[0] * largest);
}

static double first_scale(const double *v, const double *w) {
    double sum = 0;
    /* A potential difference that rounding wiped out was about one unit in the last place. */
    for (size_t j = 0; j < WIDTH; j++)
        sum += log(fabs(v[j] - w[j]) + DBL_EPSILON * fabs(v[j]) + DBL_MIN);
    return exp(sum / WIDTH);
}

/* Fisher scoring on the logarithm of the scale, about which each potential difference has
 * information 1/2. */
static double next_scale(const double *v, const double *w, double scale, double solves) {
    double inverse = 1 / scale, slopes[WIDTH], sum = 0;
    for (size_t j = 0; j < WIDTH; j++) {
        double ratio = (v[j] - w[j]) * inverse;
        slopes[j] = 1 - 2 / (1 + ratio * ratio);
    }
    for (size_t j = 0; j < WIDTH; j++)
        sum += slopes[j];
    return NCI_MAX(DBL_MIN, scale * exp(2 * sum / solves));
}

static netcentral_status fit_scales(netcentral_context *ctx, void *user, size_t task,
                                    size_t worker) {
    (void)ctx, (void)worker;
    const sketch *job = user;
    const nci_edges *edges = &job->flow->component->edges;
    double *scales = job->flow->differences;
    size_t end = NCI_MIN(edges->count, (task + 1) * TASK_SIZE);
    for (size_t e = task * TASK_SIZE; e < end; e++) {
        const double *v = job->potentials + (size_t)edges->ends[e].source * WIDTH;
        const double *w = job->potentials + (size_t)edges->ends[e].target * WIDTH;
        const double *later =
            job->potentials + (size_t)edges->ends[NCI_MIN(e + 8, end - 1)].target * WIDTH;
        __builtin_prefetch(later);
        __builtin_prefetch(later + WIDTH / 2);
        scales[e] = job->solves ? next_scale(v, w, scales[e], (double)(job->solves + WIDTH))
                                : first_scale(v, w);
    }
    return NETCENTRAL_OK;
}

static netcentral_status sketch_block(netcentral_context *ctx, sketch *job) {
    nci_flow *flow = job->flow;
    const nci_component *component = flow->component;
    NCI_TRY(netcentral_context_poll(ctx, nci_flow_stage(flow, "sketching"), flow->solves,
                                    flow->wanted_solves));
    job->seed = nci_flow_block_seed(flow);
    NCI_TRY(draw_currents(ctx, job));
    if (flow->alpha == 1)
        pass_round_the_ring(job);
    nci_problem problem = {.alpha = flow->alpha,
                           .columns = WIDTH,
                           .dense = job->currents,
                           .tolerance = choose_tolerance(job)};
    nci_outcome outcome;
    NCI_TRY(nci_solve(ctx, &component->system, &problem, job->potentials, &outcome));
    flow->unconverged |= outcome.lost > allowed_loss(flow);

    /* A cancel in here leaves the edges with unequal numbers of solves, and nothing to return. */
    job->solves = flow->solves;
    flow->solves = 0;
    NCI_TRY(
        nci_parallel(ctx, NULL, nci_divide_up(component->edges.count, TASK_SIZE), fit_scales, job));
    flow->solves = job->solves + WIDTH;
    return NETCENTRAL_OK;
}

netcentral_status nci_flow_sketch(netcentral_context *ctx, nci_flow *flow) {
    uint64_t n = flow->component->node_count;
    sketch job = {.flow = flow,
                  .currents = NCI_NEW_RAW(ctx, double, (n * WIDTH)),
                  .potentials = NCI_NEW_RAW(ctx, double, (n * WIDTH)),
                  .ring = NCI_NEW_RAW(ctx, uint32_t, flow->alpha == 1 ? n : 0)};
    netcentral_status status =
        job.currents && job.potentials && job.ring ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
    while (status == NETCENTRAL_OK && flow->solves < flow->wanted_solves)
        status = sketch_block(ctx, &job);

    double targets = (double)((flow->alpha == 1 ? n : flow->all_nodes) - 1);
    double solves = (double)flow->solves, share = targets / nci_flow_all_pairs(flow);
    for (size_t e = 0; flow->solves && e < flow->component->edges.count; e++)
        flow->differences[e] *= share;
    flow->error = flow->solves ? sqrt(2 / solves) : NAN;
    nci_free(job.currents);
    nci_free(job.potentials);
    nci_free(job.ring);
    return status;
}
